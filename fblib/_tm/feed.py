"""The status link of a TM robot: seeks it for as long as it is wanted, and carries its bytes."""

from __future__ import annotations

import logging
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fblib._dialer import Dialer, Unresolvable
from fblib._driver import Endpoint
from fblib._errors import ErrorID, Refusal
from fblib._tm.cable import Cable, Tap
from fblib._tm.interest import Interest
from fblib._world import REAL_WORLD, World
from tmprotocol._status_link import STALE_LIMIT, Lost, Refused, StatusEvent, StatusLink, Unanswered
from tmprotocol._trace import TracePort
from tmprotocol.status import Result, Value, Values

#: For so long after `Connect`'s edge, a missing status link is no error of the blocks that read it.
FIRST_STATUS_LIMIT = 1.0
#: What has piled up during a longer pause between refreshes is of unknown age.
BACKLOG_LIMIT = 1.5
#: A link that ends sooner after coming online is flapping, and is kept out of the log.
STEADY_AFTER = 5.0
#: Seconds for a change of base or TCP to show in the status: three broadcasts.
FRAME_SETTLING = 0.05
NEGLECTED = -1

log = logging.getLogger("fblib")


@dataclass(slots=True, eq=False)
class Request:
    """A read or write, and its outcome once there is one. Text says why there is no answer."""

    outcome: Values | Result | str | None = None


class StatusFeed:
    def __init__(self, tap: Tap) -> None:
        self.online = False
        #: The newest broadcast, while online.
        self.items: Mapping[str, Value] = {}
        #: It changes whenever a reader may get another answer.
        self.version = 0
        #: Which broadcasts change it.
        self.interest = Interest()
        #: The time of the last refresh.
        self.now = 0.0
        #: The items that this robot has said it does not have.
        self.absent: set[str] = set()
        #: A pose from before this time may be in another base, or of another TCP.
        self.frames_settle = -math.inf
        self._tap = tap
        self._interval = 0.0  # between the last two refreshes
        self._backlog = 0  # so many broadcasts of this link do not count as fresh
        self._steady = True
        self._online_since = 0.0
        self._world: World = REAL_WORLD
        self._address = ""
        self._dialer: Dialer | None = None
        self._wire: tuple[Cable, StatusLink] | None = None
        self._requests: dict[str, Request] = {}
        self._problem = "Connect is not busy"
        self._patience_ends: float | None = None

    @property
    def expected(self) -> bool:
        """Whether it is online, or connected with its first broadcast still due."""
        return self.online or (self._wire is not None and self._patience_ends is not None)

    def version_now(self) -> int:
        """Give `version`, or `NEGLECTED` if all it knows is stale for want of a refresh."""
        if self._dialer is not None and self._world.now() - self.now > STALE_LIMIT:
            return NEGLECTED
        return self.version

    def is_fresh(self, asked: float) -> bool:
        """Whether the answer to a request of that time still counts. It is seen a scan late."""
        return self.now - asked <= STALE_LIMIT + min(self._interval, BACKLOG_LIMIT)

    def note_frame_change(self) -> None:
        self.frames_settle = self.now + FRAME_SETTLING
        self.version += 1

    def open(self, world: World, endpoint: Endpoint) -> None:
        if endpoint.status_port is None:
            self.close("Connect has status_port=None")
            return
        self.close("no broadcast has arrived")
        self._world, self._address = world, f"{endpoint.host}:{endpoint.status_port}"
        self._dialer = Dialer(world, endpoint.host, endpoint.status_port, endpoint.port)
        self.now, self.frames_settle, self._steady = world.now(), -math.inf, True
        self._patience_ends = self.now + FIRST_STATUS_LIMIT

    def close(self, why: str = "Connect is not busy") -> None:
        self._hang_up(why)
        if self._dialer is not None:
            self._dialer.close()
        self._dialer = self._patience_ends = None
        self._address = ""

    def refresh(self) -> None:
        if self._dialer is None:
            return
        now = self._world.now()
        self._interval, self.now = now - self.now, now
        if self._wire is None:
            self._dial(self._dialer, now)
        if self._wire is not None:
            self._exchange(self._dialer, self._wire, now)
        if self._patience_ends is not None and (self.online or now >= self._patience_ends):
            self._patience_ends = None
            self.version += 1

    def ready(self) -> bool:
        """Say whether there is fresh status, or False while the first is due. Else refuse."""
        if self.version_now() == NEGLECTED:
            raise Refusal(
                ErrorID.NO_STATUS,
                "the status is stale, because Connect is not being called. "
                "Call Connect first in every scan.",
            )
        if not self.online and self._patience_ends is None:
            raise self.refusal()
        return self.online

    def refusal(self) -> Refusal:
        if self._address:
            where = f" from {self._address}"
            remedy = "Check the cable, the port, and that the Ethernet Slave is enabled in TMflow."
        else:
            where, remedy = "", "It needs a busy Connect with the robot's host and a status_port."
        return Refusal(ErrorID.NO_STATUS, f"there is no status{where}: {self._problem}. {remedy}")

    def read(self, names: Sequence[str]) -> Request:
        return self._request(self._link().read(names, self.now))

    def write(self, items: Mapping[str, Value]) -> Request:
        return self._request(self._link().write(items, self.now))

    def _link(self) -> StatusLink:
        if self._wire is None or not self.online:
            raise self.refusal()
        return self._wire[1]

    def _request(self, request_id: str) -> Request:
        request = self._requests[request_id] = Request()
        if self._wire is not None:
            self._wire[0].write(self._wire[1].take_output())
        return request

    def _dial(self, dialer: Dialer, now: float) -> None:
        try:
            channel = dialer.poll(now)
        except Unresolvable:
            self.close("the host cannot be resolved")
            return
        if channel is not None:
            self._wire = Cable(channel, TracePort.STATUS, self._tap), StatusLink(now)
            self._backlog = 0
        elif dialer.problem != self._problem:
            self._problem = dialer.problem
            self.version += 1

    def _exchange(self, dialer: Dialer, wire: tuple[Cable, StatusLink], now: float) -> None:
        cable, link = wire
        try:
            data = cable.read()
        except OSError as error:
            events: list[StatusEvent] = [Lost(error.strerror or str(error))]
        else:
            events = link.update(data, now)
            if not (data or events) and link.online and self._interval <= BACKLOG_LIMIT:
                return
        for event in events:
            if isinstance(event, Lost):
                self._hang_up(event.reason)
                dialer.retry(now, event.reason)
                return
            self._take(event)
        if output := link.take_output():
            cable.write(output)
        if self._interval > BACKLOG_LIMIT:
            self._backlog = link.broadcasts
            if self.online:
                self._patience_ends = now + FIRST_STATUS_LIMIT
        if self.online != (link.online and link.broadcasts > self._backlog):
            self._show_online(not self.online)
        if self.online and not self._steady and now - self._online_since >= STEADY_AFTER:
            self._steady = True
            self._log("the status is online")
            dialer.succeeded()
        if link.items is not self.items:
            self.items = link.items
            self.version += self.interest.is_news(link.items, now)

    def _show_online(self, online: bool) -> None:
        self._log(f"the status is {'online' if online else 'stale'}")
        self._steady &= online
        self.online, self._online_since = online, self.now
        self._problem = "the broadcasts have stopped"
        self.version += 1

    def _log(self, text: str) -> None:
        log.log(logging.INFO if self._steady else logging.DEBUG, "%s: %s", self._address, text)

    def _take(self, event: StatusEvent) -> None:
        request = None if isinstance(event, Lost) else self._requests.pop(event.id, None)
        if request is None:
            return
        if isinstance(event, Values | Result):
            request.outcome = event
        elif isinstance(event, Refused):
            request.outcome = f"the robot answered CPERR ({event.error.meaning})"
        elif isinstance(event, Unanswered):
            request.outcome = "the robot did not answer the request"
        self.version += 1

    def _hang_up(self, problem: str) -> None:
        if self.online:
            self._log(f"the status link has ended: {problem}")
            self._steady = False
        if self._wire is not None:
            self._wire[0].close()
        for request in self._requests.values():
            request.outcome = f"the status link was lost: {problem}"
        self._wire, self._problem, self.online = None, problem, False
        self._requests.clear()
        self.absent.clear()
        self.interest = Interest()
        self.version += 1
