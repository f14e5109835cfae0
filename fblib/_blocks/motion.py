"""The inputs and outputs that all moves share."""

from __future__ import annotations

from collections.abc import Mapping
from operator import itemgetter
from typing import Annotated, Any

from fblib._block import CommandBlock
from fblib._commands import Dynamics
from fblib._driver import Job, JobState
from fblib._errors import ErrorID
from fblib._inputs import Pin, Range
from fblib._robot import Robot
from fblib._values import BufferMode, MmPerS, Motion, Percent, Radius

DEFAULT_SPEED = Percent(10)
DEFAULT_ACCEL_MS = 200
PERCENT_SPEED = Range(1, 100, "%", ErrorID.SPEED_PERCENT_RANGE)
MM_PER_S_SPEED = Range(1, 4500, "mm/s", ErrorID.SPEED_RANGE)
BLENDS: dict[type, Range] = {
    Percent: Range(0, 100, "%", ErrorID.BLEND_RANGE),
    Radius: Range(0, 1000, "mm", ErrorID.BLEND_RANGE),
}
_DYNAMICS = itemgetter("speed", "accel_ms", "blend", "precise")

Path = Annotated[Motion, Pin("The path.", {Motion: None})]
Speed = Annotated[
    Percent | MmPerS,
    Pin(
        "The top speed, which the robot scales by its project speed.",
        {Percent: PERCENT_SPEED, MmPerS: MM_PER_S_SPEED},
    ),
]
AccelMs = Annotated[
    float,
    Pin("The time to reach the top speed.", {float: Range(150, 9999, "ms", ErrorID.ACCEL_RANGE)}),
]
Blend = Annotated[
    Percent | Radius | None,
    Pin(
        "Round the corner into the next move. The block is then done as soon as the robot has "
        "accepted the move, before the arm arrives. A blend of zero is no blend.",
        BLENDS,
    ),
]
Precise = Annotated[bool, Pin("Settle at the target before going on.", {bool: None})]
Buffering = Annotated[
    BufferMode, Pin("Queue behind earlier moves, or stop them first.", {BufferMode: None})
]
ExitNode = Annotated[
    bool,
    Pin("Leave the Listen node once motion has ended, and be done only then.", {bool: None}),
]


class MoveBlock(CommandBlock):
    """A block that moves the arm."""

    #: The robot has accepted the move, and no earlier move is known to be unfinished.
    active: bool
    #: The ID of the last command, which is its script ID on the wire. 0 if it was refused.
    command_id: int

    def __init__(self, robot: Robot) -> None:
        super().__init__(robot)
        self.active = False
        self.command_id = 0

    def _show(self, job: Job | None) -> None:
        super()._show(job)
        self.active = job is not None and job.state is JobState.ACTIVE
        if job is not None:
            self.command_id = job.id


class StreamBlock(MoveBlock):
    """A move through many points, which are sent as the robot has room for them."""

    #: How many of the points the arm has reached. It stays until the next edge.
    progress: int

    def __init__(self, robot: Robot) -> None:
        super().__init__(robot)
        self.progress = 0

    def _show(self, job: Job | None) -> None:
        super()._show(job)
        if job is not None:
            self.progress = job.progress


def dynamics_of(
    speed: Percent | MmPerS, accel_ms: float, blend: Percent | Radius | None, precise: bool
) -> Dynamics:
    if blend is not None and blend.value < 0.5:
        # It rounds to 0 on the wire. The arm stops there, so the block waits for it to arrive.
        blend = None
    return Dynamics(speed, accel_ms, blend, bool(precise))


def shared_fields(inputs: Mapping[str, Any]) -> dict[str, Any]:
    """Turn the inputs that all moves share into fields of their command."""
    fields = queue_fields(inputs["buffer_mode"], inputs["exit_node"])
    fields["dynamics"] = dynamics_of(*_DYNAMICS(inputs))
    return fields


def queue_fields(buffer_mode: BufferMode, exit_node: bool) -> dict[str, Any]:
    return {"aborting": buffer_mode is BufferMode.ABORTING, "exit_node": bool(exit_node)}
