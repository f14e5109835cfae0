from __future__ import annotations

from typing import Annotated, Any

from fblib._blocks import motion as m
from fblib._commands import Move
from fblib._inputs import COORDINATE, Pin
from fblib._values import BufferMode, Motion, Reference
from tmprotocol import Joints, Pose

Distance = Annotated[
    Pose | Joints | None,
    Pin(
        "How far to go: a shift and turn of the tool, or a turn of each joint.",
        {Pose: COORDINATE, Joints: COORDINATE},
        required=True,
    ),
]
RelativeTo = Annotated[Reference, Pin("The axes that the distance is in.", {Reference: None})]


class MoveRelative(m.MoveBlock):
    """Move by a distance from where the move before it ends."""

    def __call__(
        self,
        execute: bool = False,
        *,
        distance: Distance = None,
        motion: m.Path = Motion.PTP,
        relative_to: RelativeTo = Reference.BASE,
        speed: m.Speed = m.DEFAULT_SPEED,
        accel_ms: m.AccelMs = m.DEFAULT_ACCEL_MS,
        blend: m.Blend = None,
        precise: m.Precise = True,
        buffer_mode: m.Buffering = BufferMode.BUFFERED,
        exit_node: m.ExitNode = False,
    ) -> None:
        if execute is not self._settled and self._rises(execute):
            self._start(locals())

    def _command(
        self, *, distance: Pose | Joints, motion: Motion, relative_to: Reference, **shared: Any
    ) -> Move:
        return Move(distance, motion, relative_to=relative_to, **m.shared_fields(shared))
