"""What blocks ask of a robot, as plain values. Nothing here knows a maker's language."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fblib._values import IOModule, MmPerS, Motion, Percent, Radius, Reference, Space, Volts
from tmprotocol import ArmConfig, Joints, Pose


@dataclass(frozen=True, slots=True, kw_only=True)
class Command:
    """Anything that a driver can be given."""

    #: Whether the robot's program goes on once this and all motion before it has ended.
    exit_node: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class MotionCommand(Command):
    """A command that can move the arm, and so is refused while Stop is held."""

    #: Whether earlier motion is stopped first.
    aborting: bool = False


class Dynamics(NamedTuple):
    speed: Percent | MmPerS
    accel_ms: float
    blend: Percent | Radius | None
    precise: bool


@dataclass(frozen=True, slots=True)
class Move(MotionCommand):
    """A move to `goal`, or by it if `relative_to` is given."""

    #: Text is the name of a point in the robot's project.
    goal: Pose | Joints | str
    motion: Motion
    dynamics: Dynamics
    relative_to: Reference | None = None
    config: ArmConfig | None = None
    #: A jog's step is followed to its end although it blends, and keeps other moves out.
    jog_step: bool = False


@dataclass(frozen=True, slots=True)
class Arc(MotionCommand):
    via: Pose | str
    end: Pose | str
    angle: float
    dynamics: Dynamics


@dataclass(frozen=True, slots=True)
class SetBase(Command):
    base: Pose | str


@dataclass(frozen=True, slots=True)
class SetTCP(Command):
    tcp: Pose | str
    mass: float | None
    inertia: tuple[float, ...] | None
    mass_center: Pose | None


@dataclass(frozen=True, slots=True)
class Exit(Command):
    """Hand control back to the robot's own program, once motion has ended."""


@dataclass(frozen=True, slots=True)
class Pause(Command):
    pass


@dataclass(frozen=True, slots=True)
class Resume(Command):
    pass


@dataclass(frozen=True, slots=True)
class StopMotion(Command):
    pass


@dataclass(frozen=True, slots=True)
class Path(MotionCommand):
    """Moves in a row. Its job's progress is the number of them that have ended."""

    goals: Sequence[Pose | Joints | str]
    #: How to move to each goal. Goals share these objects, so that each is checked only once.
    styles: Sequence[tuple[Motion, Dynamics]]

    def move(self, index: int) -> Move:
        return Move(self.goals[index], *self.styles[index])


@dataclass(frozen=True, slots=True, eq=False)
class Trajectory(MotionCommand):
    """Rows of positions and velocities, and the seconds between rows. Progress counts rows."""

    #: An ordinary move to the first row, since the arm may stand anywhere.
    approach: Move
    space: Space
    positions: NDArray[np.float64]
    velocities: NDArray[np.float64]
    durations: NDArray[np.float64]


@dataclass(frozen=True, slots=True)
class Look(MotionCommand):
    """Run a vision job, from its own position if a speed is given. The result is a bool."""

    job: str
    speed: Percent | None
    accel_ms: float


@dataclass(frozen=True, slots=True)
class NativeScript(MotionCommand):
    """Text in the robot's own language."""

    text: str
    wait_for_motion: bool


@dataclass(frozen=True, slots=True)
class AwaitMotion(Command):
    pass


@dataclass(frozen=True, slots=True)
class SetLoad(Command):
    mass: float


@dataclass(frozen=True, slots=True)
class SetOutput(Command):
    module: IOModule
    pin: int
    value: bool | Volts
    instant: bool


@dataclass(frozen=True, slots=True)
class SetProjectSpeed(Command):
    speed: Percent


@dataclass(frozen=True, slots=True)
class PlayProject(MotionCommand):
    pass


@dataclass(frozen=True, slots=True)
class StopProject(Command):
    pass
