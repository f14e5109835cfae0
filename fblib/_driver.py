"""The seam between blocks and makes of robot: a driver takes commands and moves their jobs on."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto
from typing import Protocol

from fblib._commands import Command
from fblib._errors import ErrorID, Refusal
from fblib._readings import MessageLog, Query, Reader
from tmprotocol import Pose
from tmprotocol._trace import Direction, TracePort


class JobState(Enum):
    QUEUED = auto()
    ACCEPTED = auto()
    ACTIVE = auto()
    DONE = auto()
    ABORTED = auto()
    FAILED = auto()


@dataclass(slots=True, eq=False)
class Job:
    """The progress of one command. It ends once, and then never changes."""

    id: int = 0
    state: JobState = JobState.QUEUED
    ended: bool = False
    error_id: ErrorID = ErrorID.NONE
    description: str = ""
    #: How many of its points have been reached.
    progress: int = 0
    #: Whether a vision job has passed.
    result: bool | None = None
    #: The lines of a script that the robot warns of.
    warnings: tuple[int, ...] = ()

    def advance(self, state: JobState) -> None:
        if not self.ended:
            self.state = state

    def finish(self) -> None:
        self._end(JobState.DONE)

    def abort(self) -> None:
        self._end(JobState.ABORTED)

    def fail(self, error_id: ErrorID, cause: str) -> None:
        """End with an error whose description is `cause` and the remedy."""
        self.refuse(Refusal.explained(error_id, cause))

    def refuse(self, refusal: Refusal) -> None:
        if not self.ended:
            self.error_id, self.description = refusal.error_id, refusal.description
            self._end(JobState.FAILED)

    def end_like(self, other: Job) -> None:
        """Take over the result of `other`, if it has one."""
        if other.ended and not self.ended:
            self.error_id, self.description = other.error_id, other.description
            self._end(other.state)

    def _end(self, state: JobState) -> None:
        if not self.ended:
            self.state, self.ended = state, True


@dataclass(frozen=True, slots=True)
class Endpoint:
    """Where a robot is, and how long to seek it."""

    host: str
    port: int
    status_port: int | None
    timeout: float
    reconnect: bool


@dataclass(frozen=True, slots=True)
class LinkState:
    """What `Connect` shows."""

    link_up: bool = False
    connected: bool = False
    status_online: bool = False
    listen_message: str = ""
    last_connected: datetime | None = None
    last_lost: datetime | None = None


class Driver(Protocol):
    """One robot's connection. No method waits, and any thread may call them."""

    #: If set, it is given every chunk of bytes that passes a socket.
    trace: Callable[[TracePort, Direction, bytes], None] | None

    messages: MessageLog

    #: Gives a number that changes whenever a reader may give something new.
    status_version: Callable[[], int]

    @property
    def link(self) -> LinkState: ...

    @property
    def motion_busy(self) -> bool:
        """Whether the job of a motion command has not ended, or a stop is unanswered."""

    @property
    def may_be_moving(self) -> bool:
        """The same, or a blended move is done and not yet known to have ended."""

    @property
    def witness(self) -> Job:
        """A job that ends as a busy move would, at the next stop, fault or loss of the node."""

    def open(self, endpoint: Endpoint) -> Job:
        """Start to seek the robot. The job lasts until the command link is closed or fails.

        The status link lasts until `close`, so that it can tell what became of the robot.
        """

    def close(self) -> None:
        """Stop the arm if motion is busy, then close. Later calls of `refresh` finish this."""

    def refresh(self) -> None:
        """Take in what the robot has sent, and send what is due."""

    def submit(self, command: Command) -> Job:
        """Start a command, or raise `Refusal` and send nothing."""

    def reader(self, query: Query) -> Reader:
        """Start to follow some of the robot's status, or raise `Refusal`."""

    def planned_frame(self, setting: str) -> Pose | str | None:
        """Give the "base" or "tcp" that the next command would run in.

        That is a pose if it is known, else a name or "", and None if no block has set it.
        """
