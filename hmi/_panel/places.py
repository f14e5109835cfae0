"""Bases, tools and the points that were taught with them."""

from __future__ import annotations

from dataclasses import dataclass

from fblib import Joints, Pose

#: Frames that differ by less are the same: the status has only the digits of a 32-bit float.
SAME_MM = SAME_DEGREES = 0.01

AXES = ("X", "Y", "Z", "RX", "RY", "RZ")
ORIGIN = Pose(0, 0, 0, 0, 0, 0)


class TeachError(ValueError):
    """No point can be taught now. The text says why."""


@dataclass(frozen=True, slots=True)
class Frame:
    """A base in the robot's own base, or a tool on the flange. It has a name, a pose or both."""

    name: str = ""
    pose: Pose | None = None

    def __str__(self) -> str:
        if self.pose is None or (self.name and self.pose == ORIGIN):
            return self.name
        numbers = ", ".join(f"{round(number, 2) + 0.0:g}" for number in self.pose)
        return f"{self.name} ({numbers})".lstrip()

    def matches(self, other: Frame) -> bool:
        """The numbers count where both have them, since a name can be taught anew."""
        if self.pose is not None and other.pose is not None:
            return self.pose.is_close(other.pose, SAME_MM, SAME_DEGREES)
        return bool(self.name) and self.name == other.name


@dataclass(frozen=True, slots=True)
class Frames:
    """A base and a tool. Of the robot, None is unknown; of a point, it is any."""

    base: Frame | None = None
    tool: Frame | None = None

    def mismatch(self, present: Frames) -> str:
        """Say why a point of these frames cannot be used in the `present` ones, or give ""."""
        pairs = ("base", self.base, present.base), ("tool", self.tool, present.tool)
        for what, taught, now in pairs:
            if taught is not None and (now is None or not taught.matches(now)):
                return (
                    f"the point is meant for the {what} {taught}, but the present {what} is "
                    f"{now or 'not known'}: change the {what}, or teach the point again"
                )
        return ""


#: The robot's own base, with any tool.
ROBOT_FRAMES = Frames(base=Frame("RobotBase", ORIGIN))


@dataclass(frozen=True, slots=True)
class TaughtPoint:
    """Give `frames` to the command that has `target` as an input."""

    #: Joint angles only if it was imported as such.
    target: Pose | Joints
    frames: Frames = Frames()
    #: The joint angles when it was taught.
    joints: Joints | None = None
