from __future__ import annotations

from typing import Annotated, Any

from fblib._blocks import motion as m
from fblib._commands import Arc
from fblib._errors import ErrorID, Refusal
from fblib._inputs import COORDINATE, Pin, Range, shown
from fblib._values import BufferMode
from tmprotocol import Pose

#: Points closer than this are one point on the wire.
_SAME_POINT_MM = 0.001

_POINT = {Pose: COORDINATE, str: None}

Via = Annotated[Pose | str | None, Pin("A pose or named point on the arc.", _POINT, required=True)]
End = Annotated[Pose | str | None, Pin("The same, at its end.", _POINT, required=True)]
ArcAngle = Annotated[
    float,
    Pin(
        "0 stops at the end pose. Any other angle sweeps that far around the same circle, and "
        "keeps the tool's orientation.",
        {float: Range(0, 360, "degrees")},
    ),
]


class MoveCircle(m.MoveBlock):
    """Move along the circle through the present position and two more poses."""

    def __call__(
        self,
        execute: bool = False,
        *,
        via: Via = None,
        end: End = None,
        arc_angle: ArcAngle = 0,
        speed: m.Speed = m.DEFAULT_SPEED,
        accel_ms: m.AccelMs = m.DEFAULT_ACCEL_MS,
        blend: m.Blend = None,
        precise: m.Precise = True,
        buffer_mode: m.Buffering = BufferMode.BUFFERED,
        exit_node: m.ExitNode = False,
    ) -> None:
        if execute is not self._settled and self._rises(execute):
            self._start(locals())

    def _command(self, *, via: Pose | str, end: Pose | str, arc_angle: float, **shared: Any) -> Arc:
        if _same(via, end):
            raise Refusal(
                ErrorID.INVALID_INPUT,
                f"via = {shown(via)} and end are the same point; a circle needs three that differ",
            )
        if 0 < arc_angle < 0.5:  # it would round to 0, which means the whole way to the end pose
            raise Refusal(
                ErrorID.INVALID_INPUT,
                f"arc_angle = {arc_angle} is too small; it takes 0, or 1 to 360 whole degrees",
            )
        return Arc(via, end, arc_angle, **m.shared_fields(shared))


def _same(via: Pose | str, end: Pose | str) -> bool:
    if isinstance(via, Pose) and isinstance(end, Pose):
        return via.distance_to(end) < _SAME_POINT_MM
    return via == end
