"""The pages Change Base and Change TCP."""

from __future__ import annotations

import fblib as fb
from hmi import _widgets as w
from hmi._pages.desktop_arm import desktop_arm
from hmi._panel import ORIGIN


def _base(screen: w.Screen) -> None:
    form = w.BlockForm(screen, fb.ChangeBase)
    with w.main():
        form.card("", ["base"])
        with w.card("In use"):
            w.readout(screen, "Base", lambda s: str(s.frames.base) if s.frames.base else None)
            w.note("A pose is measured in the robot's own base. The arm does not move.")
    with form.commands("Preset: robot base", {"base": ORIGIN}):
        desktop_arm(screen)


def _tcp(screen: w.Screen) -> None:
    form = w.BlockForm(screen, fb.ChangeTCP)
    with w.main():
        form.card("", ["tcp"])
        form.card("Load", ["mass"], ["inertia"], ["mass_center"])
        with w.card("In use"):
            w.readout(screen, "Tool", lambda s: str(s.frames.tool) if s.frames.tool else None)
            w.note("A pose is measured on the flange. The arm does not move.")
    with form.commands("Preset: no tool", {"tcp": ORIGIN, "mass": 0}):
        desktop_arm(screen)


BASE = w.Page(
    "/change-base",
    "Change Base",
    "grid_4x4",
    w.Area.CONFIGURATION,
    _base,
    "The axes that targets are in",
)
TCP = w.Page(
    "/change-tcp",
    "Change TCP",
    "hardware",
    w.Area.CONFIGURATION,
    _tcp,
    "The tool's centre point and load",
)
