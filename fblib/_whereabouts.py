"""Where the tool will be when the next command starts: from earlier targets, or from the status."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from fblib import _commands as c
from fblib._driver import Driver, Job, JobState
from fblib._errors import ErrorID, Refusal
from fblib._route import ORIGIN, UNKNOWN_ROUTE, Route, needs_start, route_of
from fblib._world import current_world
from tmprotocol import Pose

#: For so many seconds after a change of tool, the status may still show the one before.
TOOL_LAG = 0.5

#: Gives the tool's pose in the robot's base, or None while the arm moves or is paused.
#: It raises `Refusal` if the status does not tell.
Standstill = Callable[[Driver], Pose | None]


class _Plan(NamedTuple):
    """The last command that moves the tool."""

    job: Job
    end: Pose | None = None
    #: Whether the arm may go on after the job has ended, as it does in a blended move.
    open_ended: bool = False
    #: The plan is void once this has ended: at a stop, a fault or the loss of the node.
    witness: Job | None = None


class Whereabouts:
    def __init__(self, standstill: Standstill) -> None:
        self._standstill = standstill
        self._plan = _Plan(Job(state=JobState.DONE, ended=True))
        self._status_from = 0.0

    def route(self, driver: Driver, command: c.Command) -> Route:
        """Give the route of a command that is about to be sent."""
        if isinstance(command, c.SetTCP):
            old, new, start = driver.planned_frame("tcp"), command.tcp, self._current(driver).end
            if start is not None and isinstance(old, Pose) and isinstance(new, Pose):
                return Route(start, start @ old.inverse() @ new)
        if not isinstance(command, c.MotionCommand):
            return UNKNOWN_ROUTE
        base = driver.planned_frame("base")
        start = self._start(driver, command) if needs_start(command) else None
        return route_of(command, start, None if isinstance(base, str) else base or ORIGIN)

    def note(self, driver: Driver, command: c.Command, job: Job, route: Route) -> None:
        """Take a command that the driver has accepted."""
        if isinstance(command, c.MotionCommand):
            end, open_ended = route.end, _open_ended(command)
        elif isinstance(command, c.StopMotion):
            end, open_ended = None, False
        elif isinstance(command, c.AwaitMotion):
            end, open_ended = self._current(driver).end, False
        elif isinstance(command, c.SetTCP):
            end, open_ended = route.end, self._current(driver).open_ended
            self._status_from = current_world.get().now() + TOOL_LAG
        else:
            return
        self._plan = _Plan(job, end, open_ended, driver.witness)

    def _current(self, driver: Driver) -> _Plan:
        plan = self._plan
        if plan.witness is None or plan.witness.ended:
            return _Plan(plan.job)
        if plan.job.state in (JobState.ABORTED, JobState.FAILED):
            return plan._replace(end=None)
        return plan

    def _start(self, driver: Driver, command: c.MotionCommand) -> Pose | None:
        plan = self._current(driver)
        ended = plan.job.ended and not plan.open_ended and not driver.motion_busy
        if plan.end is not None and (ended or not command.aborting):
            return plan.end
        is_jog = isinstance(command, c.Move) and command.jog_step
        if is_jog and driver.motion_busy:  # its own steps, whose end is not known
            return None
        try:
            pose = self._standstill(driver)
        except Refusal:
            return None
        if pose is not None and ended and current_world.get().now() >= self._status_from:
            return pose
        if is_jog:  # or all of this jog would go unchecked, for the sake of a moment
            raise Refusal(
                ErrorID.ROBOT_OCCUPIED,
                "the arm is not yet known to be at rest, so the workspace cannot be checked: "
                "try again, and after a blended move or a script execute WaitMotion first",
            )
        return None


def _open_ended(command: c.MotionCommand) -> bool:
    if isinstance(command, c.NativeScript):
        return not command.wait_for_motion
    if isinstance(command, c.Move):
        return command.dynamics.blend is not None and not command.jog_step
    return isinstance(command, c.Arc) and command.dynamics.blend is not None
