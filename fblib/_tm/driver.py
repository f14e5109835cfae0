"""The driver for TM robots: gives each command and query to the link that carries it."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import replace

from fblib._commands import Command, StopMotion
from fblib._driver import Endpoint, Job, LinkState
from fblib._errors import ErrorID, Refusal
from fblib._readings import MessageLog, Query, Reader, Reading
from fblib._tm.condition import Condition
from fblib._tm.connection import Connection, not_connected
from fblib._tm.feed import StatusFeed
from fblib._tm.project import PROJECT_COMMANDS, ProjectTasks
from fblib._tm.queue import CommandQueue
from fblib._tm.readers import reader_for
from fblib._tm.session import Session, overtakes
from fblib._tm.settings import Settings
from fblib._tm.steps import steps_for
from fblib._world import MAX_COMMAND_ID, current_world
from tmprotocol import Pose
from tmprotocol._trace import Direction, TracePort

_ORIGIN = Pose(0, 0, 0, 0, 0, 0)


class _CommandIDs:
    def __init__(self) -> None:
        self.last = 0

    def __iter__(self) -> _CommandIDs:
        return self

    def __next__(self) -> int:
        self.last = self.last % MAX_COMMAND_ID + 1
        return self.last


class TMDriver:
    def __init__(self) -> None:
        self.link = self._command_link = LinkState()
        self.trace: Callable[[TracePort, Direction, bytes], None] | None = None
        self.messages = MessageLog()
        self._lock = threading.RLock()
        self._ids = _CommandIDs()
        self._feed = StatusFeed(self)
        self.status_version = self._feed.version_now
        self._queue = CommandQueue(self._ids, Settings(self._feed.note_frame_change))
        self._condition = Condition(self._feed)
        self._project = ProjectTasks(self._feed)
        self._connection: Connection | None = None
        self._last_address = ""

    @property
    def motion_busy(self) -> bool:
        with self._lock:
            session = self._session
            return session is not None and session.motion_busy

    @property
    def may_be_moving(self) -> bool:
        with self._lock:
            return self.motion_busy or (self._session is not None and self._queue.may_be_moving)

    @property
    def witness(self) -> Job:
        return self._queue.witness

    def planned_frame(self, setting: str) -> Pose | str | None:
        with self._lock:
            planned = self._queue.planned(setting)
        if planned is None:
            return None
        return _ORIGIN if planned.frame in ("RobotBase", "NOTOOL") else planned.frame or ""

    def open(self, endpoint: Endpoint) -> Job:
        with self._lock:
            if self._connection is not None:
                raise Refusal(
                    ErrorID.ROBOT_OCCUPIED,
                    "another Connect block holds this Robot; use one Connect for each Robot",
                )
            world = current_world.get()
            connection = self._connection = Connection(
                endpoint,
                world,
                new_session=lambda now: Session(self._queue, self._ids, self.messages, now),
                condition=self._condition,
                tap=self,
                before=self._command_link,
            )
            if connection.address != self._last_address:
                self._queue.settings.forget()
            self._last_address = connection.address
            self._ids.last = world.first_command_id()
            self._feed.close()
            self._project.update()  # what waited on the old link must not go on with the new one
            self._feed.open(world, endpoint)
            self._condition.forget()
            self.refresh()
            return connection.job

    def close(self) -> None:
        with self._lock:
            self._feed.close()
            self._project.update()
            if self._connection is not None:
                self._connection.close()
            self._show_links()

    def refresh(self) -> None:
        with self._lock:
            self.messages.first_fresh = self.messages.total
            self._feed.refresh()
            new_fault = self._condition.update()
            if self._connection is not None:
                if new_fault:
                    self._connection.note_fault(self._condition.fault or "")
                self._connection.refresh()
            if self._project.tasks:
                self._project.update()
            self._show_links()

    def submit(self, command: Command) -> Job:
        with self._lock:
            job = Job(next(self._ids))
            if isinstance(command, PROJECT_COMMANDS):
                self._project.start(job, command)
                return job
            steps = () if overtakes(command) else steps_for(command, self._queue.planned, job.id)
            if isinstance(command, StopMotion):
                self._project.abort_all()
            if self._connection is None:
                raise not_connected()
            self._connection.submit(job, command, steps)
            return job

    def reader(self, query: Query) -> Reader:
        unlocked = reader_for(query, self._feed)

        def read() -> Reading | None:
            with self._lock:
                return unlocked()

        return read

    @property
    def _session(self) -> Session | None:
        return self._connection.session if self._connection else None

    def _show_links(self) -> None:
        connection, shown = self._connection, self._command_link
        if connection is not None:
            self._command_link = connection.link
            if connection.job.ended:
                self._connection = None
        if self._command_link is not shown or self.link.status_online != self._feed.online:
            self.link = replace(self._command_link, status_online=self._feed.online)
