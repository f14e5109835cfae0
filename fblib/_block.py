"""The life cycle of every Execute block, written once."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from fblib._commands import Command
from fblib._driver import Job, JobState
from fblib._errors import ErrorID, Refusal
from fblib._inputs import Input, inputs_of
from fblib._robot import Robot
from fblib._scan import report
from fblib._truth import is_high

_UNSETTLED = object()


class Block:
    """What all blocks have."""

    #: The block has failed.
    error: bool
    #: Why it last failed. It stays until the next edge.
    error_id: ErrorID
    #: The same in words: the cause, and what to do.
    error_description: str

    def __init__(self) -> None:
        self.error = False
        self.error_id = ErrorID.NONE
        self.error_description = ""

    @classmethod
    def inputs(cls) -> tuple[Input, ...]:
        """Describe the inputs after ``execute`` or ``enable``, for a form or a table."""
        return inputs_of(cls.__call__)

    @classmethod
    def _checked(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        """Give the declared inputs out of `given`, or raise `Refusal` for the first bad one."""
        values = {}
        for declared in cls.inputs():
            value = values[declared.name] = given[declared.name]
            if value is not declared.default or declared.required:
                declared.check(value)
        return values


class ExecuteBlock(Block):
    """A block that starts on a rising ``execute``, and ends in exactly one result.

    A subclass declares its inputs in ``__call__``, whose body is always the same two lines, and
    starts its work in ``_begin``. Testing ``_settled`` there saves an idle block a second call.
    """

    #: The block is at work.
    busy: bool
    #: The work has ended well.
    done: bool

    def __init__(self) -> None:
        super().__init__()
        self.busy = self.done = False
        self._high = False
        self._job: Job | None = None
        #: The state and progress of the job, as the outputs show them.
        self._shown: tuple[JobState, int] | None = None
        #: The value of ``execute`` at which a call changes nothing, if there is one.
        self._settled: object = False
        #: A sequence is awaiting it. Calls from the scan then start nothing and show nothing.
        self._lent = False

    def _rises(self, execute: object) -> bool:
        """Bring the outputs up to date, and say whether this call is an edge that counts."""
        if execute is self._settled:
            return False
        was_high, self._high = self._high, execute is True or is_high(execute)
        if self._lent:
            return False
        if (job := self._job) is not None:
            if job.ended or (job.state, job.progress) != self._shown:
                self._follow(job)
        elif self._high and not was_high:
            return True
        else:
            if not self._high:
                self._show(None)
            self._settled = self._high
        return False

    def _start(self, given: Mapping[str, Any]) -> None:
        self._settled = _UNSETTLED
        try:
            job = self._begin(**self._checked(given))
        except Refusal as refusal:
            job = Job()
            job.refuse(refusal)
        self._job = job
        self._follow(job)
        if self.busy:
            report(self)

    def _begin(self, *_: Any, **inputs: Any) -> Job:
        raise NotImplementedError

    def _lend(self) -> None:
        """Keep the command that has just had its edge for a sequence, and lower ``execute``."""
        self._lent, self._high, self._settled = True, False, _UNSETTLED

    def _poll(self) -> None:
        """Bring the outputs of a busy block up to date, without a call."""
        if self._job is not None:
            self._follow(self._job)

    def _give_back(self) -> None:
        self._lent = False
        if self._high and not self.busy:  # the scan must not take the sequence's done for its own
            job = Job()
            cause = "execute rose while a Sequence awaited this block: give each a block of its own"
            job.refuse(Refusal(ErrorID.ROBOT_OCCUPIED, cause))
            self._follow(job)

    def _follow(self, job: Job) -> None:
        if job.ended:
            self._job = None
        self._shown = job.state, job.progress
        self._show(job)
        if self._job is None:
            report(self)

    def _show(self, job: Job | None) -> None:
        """Set the outputs from the job, or clear the results if there is none."""
        if job is None:
            self.busy = self.done = self.error = False
            return
        self.busy = self._job is not None
        self.done = not self.busy and job.state is JobState.DONE
        self.error = not self.busy and job.state is JobState.FAILED
        self.error_id, self.error_description = job.error_id, job.description


class CommandBlock(ExecuteBlock):
    """A block that gives its robot one command on each edge."""

    #: A stop, an aborting move or the refusal of an earlier command has ended this one.
    command_aborted: bool

    def __init__(self, robot: Robot) -> None:
        super().__init__()
        self.robot = checked_robot(robot)
        self.command_aborted = False

    def _command(self, *_: Any, **inputs: Any) -> Command:
        raise NotImplementedError

    def _begin(self, *_: Any, **inputs: Any) -> Job:
        return self.robot._submit(self._command(**inputs))

    def _show(self, job: Job | None) -> None:
        super()._show(job)
        self.command_aborted = job is not None and not self.busy and job.state is JobState.ABORTED


def checked_robot(robot: Robot) -> Robot:
    if not isinstance(robot, Robot):
        raise TypeError(f"a block is built with its Robot, not with {robot!r}")
    return robot
