"""Seeks, holds and closes the command link, from an edge of `Connect` to its result."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from fblib._commands import Command, StopMotion
from fblib._dialer import Dialer, Unresolvable
from fblib._driver import Endpoint, Job, LinkState
from fblib._errors import ErrorID, Refusal
from fblib._tm.cable import Cable, Tap
from fblib._tm.condition import Condition
from fblib._tm.session import Session
from fblib._tm.step import Step
from fblib._world import World
from tmprotocol._link import SILENCE_LIMIT
from tmprotocol._trace import TracePort

#: How long a closing connection waits for the answer to its stop.
CLOSE_LIMIT = 2.0
#: The two links do not keep step. After a fault shows on one, so long is waited for the other.
FAULT_LIMIT = 0.5

_OUTSIDE_NODE = "the robot has not said that it is in a Listen node: wait for Connect.connected"

log = logging.getLogger("fblib")


@dataclass(frozen=True, slots=True)
class _Loss:
    """A link that has ended, and whose commands still wait to be told why."""

    session: Session
    problem: str
    until: float


class Connection:
    def __init__(
        self,
        endpoint: Endpoint,
        world: World,
        *,
        new_session: Callable[[float], Session],
        condition: Condition,
        tap: Tap,
        before: LinkState,
    ) -> None:
        self.job = Job()
        self.link = before
        self.address = f"{endpoint.host}:{endpoint.port}"
        self._endpoint, self._world = endpoint, world
        self._new_session, self._condition, self._tap = new_session, condition, tap
        self._dialer = Dialer(world, endpoint.host, endpoint.port, endpoint.port)
        self._refreshed = world.now()
        #: When seeking ends. None once a Listen node has answered.
        self._deadline: float | None = self._refreshed + endpoint.timeout
        self._wire: tuple[Cable, Session] | None = None
        self._loss: _Loss | None = None
        #: A fault that has begun, and until when reports of moves before it may still arrive.
        self._fault: tuple[str, float] | None = None
        #: What was wrong with a peer that took the connection, if one did.
        self._wrong_peer: str | None = None
        #: The stop that closing waits for, and until when.
        self._closing: tuple[Job, float] | None = None

    @property
    def session(self) -> Session | None:
        return self._wire[1] if self._wire else None

    def refresh(self) -> None:
        now = self._refreshed = self._world.now()
        if self._wire is None and self._loss is None and not self._closing:
            self._dial(now)
        if self._wire is not None:
            self._exchange(self._wire, now)
        if self._loss is not None:
            fault = self._fault[0] if self._fault else self._condition.fatal_fault
            if fault or now >= self._loss.until:
                self._settle_loss(self._loss, fault, now)
        elif self._fault is not None and now >= self._fault[1]:
            self._settle_fault(self._fault[0])
        if self._closing:
            self._finish_closing(*self._closing, now)
        elif self._deadline is not None and now >= self._deadline:
            self._time_out()

    def note_fault(self, fault: str) -> None:
        if self._wire is not None or self._loss is not None:
            until = self._fault[1] if self._fault else self._world.now() + FAULT_LIMIT
            self._fault = fault, until

    def submit(self, job: Job, command: Command, steps: Iterable[Step]) -> None:
        # A stop is always tried: the node may have been entered since the last refresh.
        is_stop = isinstance(command, StopMotion)
        if self._wire is None or (self._closing and not is_stop):
            raise not_connected()
        cable, session = self._wire
        if not session.link.listening and not is_stop:
            raise Refusal.explained(ErrorID.NOT_LISTENING, _OUTSIDE_NODE)
        now = self._world.now()
        if now - self._refreshed > SILENCE_LIMIT and not is_stop:
            raise not_connected(f"Connect has not been called for {now - self._refreshed:.0f} s")
        session.submit(job, command, steps, now)
        cable.write(session.link.take_output())

    def close(self) -> None:
        if self._closing:
            return
        if self.session and self.session.motion_busy:
            stop = Job()
            self.submit(stop, StopMotion(), ())
            self._closing = stop, self._world.now() + CLOSE_LIMIT
        else:
            self._end()

    def _dial(self, now: float) -> None:
        try:
            channel = self._dialer.poll(now)
        except Unresolvable as error:
            cause = f"host = {self._endpoint.host!r} cannot be resolved ({error})"
            self._end(ErrorID.BAD_ADDRESS, cause)
            return
        if channel is not None:
            self._wire = Cable(channel, TracePort.COMMAND, self._tap), self._new_session(now)
            self._wrong_peer = "it does not say that it is in a Listen node"
            self.link = replace(self.link, link_up=True)

    def _exchange(self, wire: tuple[Cable, Session], now: float) -> None:
        cable, session = wire
        link = session.link
        if self._condition.paused is not None:
            link.paused = self._condition.paused
        try:
            data = cable.read()
        except OSError as error:
            problem: str | None = error.strerror or str(error)
        else:
            if not data and link.is_idle(now):
                return
            problem = session.update(data, now)
        if problem is not None:
            may_be_fault = self._condition.observable and session.may_be_moving
            self._loss = _Loss(session, problem, now + (FAULT_LIMIT if may_be_fault else 0))
            self._hang_up()
            return
        if output := link.take_output():
            cable.write(output)
        if link.listening != self.link.connected or link.message != self.link.listen_message:
            self._show_node(link.listening, link.message)

    def _show_node(self, listening: bool, message: str) -> None:
        if listening:
            log.info("%s: in the Listen node %r", self.address, message)
            self._deadline = None
            self._dialer.succeeded()
            self.link = replace(self.link, last_connected=self._world.date())
        else:
            log.info("%s: the project left the Listen node", self.address)
            self.link = replace(self.link, last_lost=self._world.date())
        self.link = replace(self.link, connected=listening, listen_message=message)

    def _settle_fault(self, fault: str) -> None:
        """The link has outlived the fault, and so may the moves that the robot holds."""
        self._fault = None
        if session := self.session:
            moving = session.may_be_moving
            session.fail_queue(ErrorID.MOTION_FAILED, fault)
            if moving:
                self.submit(Job(), StopMotion(), ())

    def _settle_loss(self, loss: _Loss, fault: str | None, now: float) -> None:
        self._loss = self._fault = None
        stopped = "the robot's project has stopped" if self._condition.running is False else None
        cause = f"the link to {self.address} was lost: {fault or stopped or loss.problem}"
        if fault:
            loss.session.fail_queue(ErrorID.MOTION_FAILED, fault)
        loss.session.fail_all(ErrorID.LINK_LOST, cause)
        if self._deadline is None and not self._endpoint.reconnect:
            self._end(ErrorID.LINK_LOST, cause)
            return
        if self._deadline is None and loss.session.has_listened:
            log.warning("%s", cause)  # no block shows it
        self._wrong_peer = loss.problem
        self._dialer.retry(now, loss.problem)

    def _time_out(self) -> None:
        within = f"within {self._endpoint.timeout:g} s"
        if not self._dialer.resolved:
            cause = f"host = {self._endpoint.host!r} was not resolved {within}"
            self._end(ErrorID.BAD_ADDRESS, cause)
        elif self._wrong_peer is None:
            cause = f"no connection to {self.address} {within} ({self._dialer.problem})"
            self._end(ErrorID.CONNECT_TIMEOUT, cause)
        else:
            cause = f"{self.address} took the connection, but {self._wrong_peer}"
            self._end(ErrorID.NOT_LISTENING, cause)

    def _finish_closing(self, stop: Job, until: float, now: float) -> None:
        if stop.error_id:
            self._end(stop.error_id, "the stop before closing failed")
        elif stop.ended:
            self._end()
        elif now >= until:
            self._end(ErrorID.NO_REPLY, "the stop before closing was not answered")

    def _hang_up(self) -> None:
        if self._wire is not None:
            self._wire[0].close()
        self._wire = None
        last_lost = self._world.date() if self.link.connected else self.link.last_lost
        self.link = LinkState(last_connected=self.link.last_connected, last_lost=last_lost)

    def _end(self, error_id: ErrorID = ErrorID.NONE, cause: str = "") -> None:
        if self._loss is not None:
            lost = f"the link to {self.address} was lost: {self._loss.problem}"
            self._loss.session.fail_all(ErrorID.LINK_LOST, lost)
        if self.session is not None:
            self.session.fail_all(ErrorID.NOT_CONNECTED, "the connection was closed")
        self._hang_up()
        self._dialer.close()
        if error_id:
            self.job.fail(error_id, cause)
        else:
            self.job.finish()


def not_connected(cause: str = "the robot is not connected") -> Refusal:
    return Refusal.explained(ErrorID.NOT_CONNECTED, cause)
