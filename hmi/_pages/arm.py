"""The live arm, large, beside its joint angles."""

from __future__ import annotations

from functools import partial

from hmi import _widgets as w
from hmi._panel import PanelState
from hmi._scene.view import ArmView

_JOINTS = 6


def _build(screen: w.Screen) -> None:
    with w.main():
        ArmView(screen, buttons=True)
    with w.side():
        with w.card("Joints"):
            for index in range(_JOINTS):
                w.readout(screen, f"J{index + 1}", partial(_angle, index), test=f"j{index + 1}")
        with w.card("The view", grow=True):
            w.note("The long arrows are the base, the short ones the tool. Dots are its trail.")
            w.note("Drag to turn. Pinch or scroll to zoom.")
            w.note("The drawing is approximate, so judge clearances at the robot.")


def _angle(index: int, state: PanelState) -> str | None:
    return None if state.joints is None else f"{w.figure(tuple(state.joints)[index], 2)}\u00b0"


PAGE = w.Page("/arm", "Arm", "view_in_ar", w.Area.MONITOR, _build, "The arm in 3D, live")
