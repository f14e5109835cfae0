"""The state of one connection to an Ethernet Slave. It takes bytes and a time, and does no I/O."""

import re
from collections.abc import Callable, Iterable, Mapping
from types import MappingProxyType

from tmprotocol._frames import Damage, Frame, FrameDecoder
from tmprotocol._link import Lost, Refused, Unanswered
from tmprotocol._messages import CommError
from tmprotocol.status import (
    Format,
    Read,
    Result,
    Value,
    Values,
    _binary,
    _json,
    _string,
    encode,
    parse_response,
)

__all__ = ["Lost", "Refused", "StatusEvent", "StatusLink", "Unanswered"]

#: The values are stale after this long without a broadcast.
STALE_LIMIT = 1.0
#: A read or write that has no answer after this long is given up.
REQUEST_LIMIT = 2.0
#: The link is lost after this long without a frame from the robot.
SILENCE_LIMIT = 3.0
MAX_UNANSWERED = 1024

#: ``Values`` answers a read, and ``Result`` a write or a read that was refused.
StatusEvent = Values | Result | Refused | Unanswered | Lost

_BROADCAST = re.compile(rb"[A-Za-z0-9]*,([123]),")
_LAZY: dict[bytes, tuple[Format, Callable[[bytes], Mapping[str, Value]]]] = {
    b"1": (Format.BINARY, _binary.LazyItems),
    b"2": (Format.STRING, _string.LazyItems),
    b"3": (Format.JSON, _json.LazyItems),
}
_NO_ITEMS: Mapping[str, Value] = MappingProxyType({})
_PROBE = encode(Read("Probe", Format.STRING, ("Robot_Link",)))
_SWAPPED = "this is the Listen node's port, not the status port (Ethernet Slave)"


class StatusLink:
    """Keeps the newest broadcast, and matches a robot's answers to reads and writes."""

    def __init__(self, now: float) -> None:
        self.online = False
        self.format: Format | None = None
        self.broadcasts = 0
        #: The newest broadcast, which is old unless ``online``. Each one gets a new mapping.
        self.items = _NO_ITEMS
        self._decoder = FrameDecoder()
        self._unanswered: dict[str, float] = {}  # when each was sent, oldest first
        self._requests = 0
        self._output: list[bytes] = []
        self._lost = self._probed = self._confirmed = False
        self._heard = self._broadcast_heard = now

    def read(self, names: Iterable[str], now: float) -> str:
        """Ask for items, and give the ID of the event that will answer. Raises MessageError."""
        names = (names,) if isinstance(names, str) else tuple(names)
        return self._send(Read(f"R{self._requests}", Format.STRING, names), now)

    def write(self, items: Mapping[str, Value], now: float) -> str:
        """Write items, and give the ID of the event that will answer. Raises MessageError."""
        return self._send(Values(f"W{self._requests}", Format.STRING, items), now)

    def take_output(self) -> bytes:
        """Give the bytes to write to the socket, once."""
        if not self._output:
            return b""
        output, self._output = self._output, []
        return b"".join(output)

    def update(self, data: bytes, now: float) -> list[StatusEvent]:
        """Take the bytes that have arrived, if any, and the passing of time.

        ``Lost`` is the last event, and stands for every request that has no answer yet.
        """
        if self._lost:
            return []
        if data and type(self.items) is _binary.LazyItems and not self._decoder.buffered:
            data = self._take_repeats(self.items, data, now)
        events = self._take_all(self._decoder.feed(data), now) if data else []
        if (self._unanswered or now - self._broadcast_heard >= STALE_LIMIT) and not self._lost:
            events += self._check_waits(now)
        return events

    def _send(self, request: Read | Values, now: float) -> str:
        frame = encode(request)
        self._requests += 1
        if not self._lost:
            self._output.append(frame)
            self._unanswered[request.id] = now
        return request.id

    def _take_repeats(self, last: _binary.LazyItems, data: bytes, now: float) -> bytes:
        """Take the broadcasts of the last table that `data` starts with, and give the rest."""
        stencil = last.table.stencil(last.content)
        if stencil is None:
            return data
        contents, rest = stencil.take(data)
        if contents:
            self.broadcasts += len(contents)
            self.items = _binary.LazyItems(contents[-1], last.table)
            self.online, self._heard, self._broadcast_heard = True, now, now
        return rest

    def _take_all(self, frames: list[Frame | Damage], now: float) -> list[StatusEvent]:
        events: list[StatusEvent] = []
        newest = None
        try:
            for frame in frames:
                if isinstance(frame, Damage):
                    return events + self._lose(f"damaged data arrived ({frame.detail})")
                self._heard = now
                if frame.header == "TMSVR" and (head := _BROADCAST.match(frame.data)):
                    newest, self._confirmed = head, True
                    self.broadcasts += 1
                    continue
                events += self._take_reply(frame)
                if self._lost:
                    return events
            if newest is not None:
                self._take_broadcast(newest, now)
        except ValueError as error:
            events += self._lose(f"a frame arrived that no Ethernet Slave sends ({error})")
        return events

    def _take_broadcast(self, head: re.Match[bytes], now: float) -> None:
        format_, lazy = _LAZY[head[1]]
        if format_ is not self.format:  # The first is read whole, to see that it is valid.
            parse_response(Frame("TMSVR", head.string))
        self.items = lazy(head.string[head.end() :])
        self.format, self.online, self._broadcast_heard = format_, True, now

    def _take_reply(self, frame: Frame) -> list[StatusEvent]:
        if frame.header in ("TMSCT", "TMSTA"):
            return self._lose(_SWAPPED)
        reply = parse_response(frame)
        if not isinstance(reply, CommError):
            self._confirmed = True
            return [] if self._unanswered.pop(reply.id, None) is None else [reply]
        if not self._confirmed:  # A Listen node answers every TMSVR frame with CPERR.
            return self._lose(_SWAPPED)
        # CPERR has no ID. It belongs to the oldest unanswered request.
        oldest = next(iter(self._unanswered), None)
        if oldest is None:
            return []
        del self._unanswered[oldest]
        return [Refused(oldest, reply)]

    def _check_waits(self, now: float) -> list[StatusEvent]:
        if len(self._unanswered) > MAX_UNANSWERED:
            return self._lose(f"more than {MAX_UNANSWERED} requests have no answer")
        if now - self._heard >= SILENCE_LIMIT:
            return self._lose(f"the robot has sent no status for {SILENCE_LIMIT:g} s")
        if now - self._broadcast_heard >= STALE_LIMIT:
            self.online = False
            if not self._confirmed and not self._probed:
                # A Listen node says nothing unasked, and would pass for a silent robot.
                self._probed = True
                self._output.append(_PROBE)
        overdue = [id_ for id_, sent in self._unanswered.items() if now - sent >= REQUEST_LIMIT]
        for id_ in overdue:
            del self._unanswered[id_]
        return [Unanswered(id_) for id_ in overdue]

    def _lose(self, reason: str) -> list[StatusEvent]:
        self._lost, self.online = True, False
        self._unanswered.clear()
        self._output.clear()  # A write that is reported lost must not go out afterwards.
        return [Lost(reason)]
