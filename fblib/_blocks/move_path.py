from __future__ import annotations

from collections.abc import Sequence
from operator import attrgetter
from typing import Annotated, Any

from fblib._blocks import motion as m
from fblib._blocks.move_absolute import MoveAbsolute
from fblib._commands import Dynamics, Path
from fblib._errors import ErrorID, Refusal
from fblib._inputs import Pin
from fblib._values import BufferMode, Motion, Percent, Radius, Waypoint
from tmprotocol import Joints, Pose

MAX_WAYPOINTS = 100_000

_INPUTS = {declared.name: declared for declared in MoveAbsolute.inputs()}

Waypoints = Annotated[
    Sequence[Waypoint | Pose | Joints | str] | None,
    Pin(
        f"1 to {MAX_WAYPOINTS} targets. A Waypoint can have its own motion, speed, ramp and blend.",
        {list: None},
        required=True,
    ),
]
Blend = Annotated[
    Percent | Radius | None,
    Pin("Round each corner. The arm always stops at the last point.", m.BLENDS),
]


class MovePath(m.StreamBlock):
    """Move through a list of points. It is ``done`` when the arm has reached the last one."""

    def __call__(
        self,
        execute: bool = False,
        *,
        waypoints: Waypoints = None,
        motion: m.Path = Motion.LINE,
        speed: m.Speed = m.DEFAULT_SPEED,
        accel_ms: m.AccelMs = m.DEFAULT_ACCEL_MS,
        blend: Blend = None,
        precise: m.Precise = True,
        buffer_mode: m.Buffering = BufferMode.BUFFERED,
        exit_node: m.ExitNode = False,
    ) -> None:
        if execute is not self._settled and self._rises(execute):
            self._start(locals())

    def _command(
        self,
        *,
        waypoints: Sequence[Any],
        buffer_mode: BufferMode,
        exit_node: bool,
        precise: bool,
        **defaults: Any,
    ) -> Path:
        if not 0 < len(waypoints) <= MAX_WAYPOINTS:
            raise Refusal(
                ErrorID.INVALID_INPUT,
                f"waypoints has {len(waypoints)} points; it takes 1 to {MAX_WAYPOINTS}",
            )
        styles = _Styles(defaults, precise)
        goals, chosen = [], []
        try:
            for point in waypoints:
                own = isinstance(point, Waypoint)
                goal = point.target if own else point
                _INPUTS["target"].check(goal)
                chosen.append(styles.of(point) if own else styles.plain)
                goals.append(goal)
        except Refusal as refusal:
            raise refusal.within(f"waypoints[{len(goals)}]") from None
        motion, dynamics = chosen[-1]
        chosen[-1] = motion, dynamics._replace(blend=None)
        return Path(goals, chosen, **m.queue_fields(buffer_mode, exit_node))


class _Styles:
    """Checks a waypoint's own settings as `MoveAbsolute` would, and each combination only once."""

    def __init__(self, defaults: dict[str, Any], precise: bool) -> None:
        self._defaults, self._precise = defaults, precise
        self._own = attrgetter(*defaults)
        self._known: dict[object, tuple[Motion, Dynamics]] = {}
        self.plain = self._style(**defaults)

    def of(self, point: Waypoint) -> tuple[Motion, Dynamics]:
        own = self._own(point)
        try:
            return self._known[own]
        except (KeyError, TypeError):  # what has no hash is of a wrong type, and is refused below
            pairs = zip(self._defaults, own, strict=True)
        given = {name: value for name, value in pairs if value is not None}
        for name, value in given.items():
            _INPUTS[name].check(value)
        style = self._known[own] = self._style(**self._defaults | given)
        return style

    def _style(self, motion: Motion, **dynamics: Any) -> tuple[Motion, Dynamics]:
        return motion, m.dynamics_of(precise=self._precise, **dynamics)
