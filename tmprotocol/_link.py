"""The state of one connection to a Listen node. It takes bytes and a time, and does no I/O."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from tmprotocol._frames import CommErrorCode, Damage, Frame, FrameDecoder
from tmprotocol._messages import (
    CommError,
    Greeting,
    ListenQuery,
    ListenState,
    MessageError,
    Script,
    ScriptReply,
    TagQuery,
    TagState,
    UserData,
    encode,
    parse_response,
)
from tmprotocol._tags import TAGS, TagLedger
from tmprotocol.script import call

HEARTBEAT_PERIOD = 1.0
#: The link is lost after this long without a frame from the robot.
SILENCE_LIMIT = 3.0
#: A script that a live robot leaves unanswered this long is given up.
REPLY_LIMIT = 5.0
MAX_UNANSWERED = 1024

# Mode 2 also discards scripts that the robot has received and not yet run (manual 14.7). With
# mode 0 or 1, a move that the stop overtakes on the robot would start after it.
PRIORITY_STOP = call("StopAndClearBuffer", 2)
PLAIN_STOP = call("StopAndClearBuffer")

_LISTEN_QUERY = encode(ListenQuery())


@dataclass(frozen=True, slots=True)
class Entered:
    """The project is in a Listen node."""

    message: str


@dataclass(frozen=True, slots=True)
class Left:
    """The project has left its Listen node. No tag taken so far will be reported as reached."""


@dataclass(frozen=True, slots=True)
class Refused:
    """The robot answered a script with CPERR."""

    id: str
    error: CommError


@dataclass(frozen=True, slots=True)
class Unanswered:
    """The robot is alive, but has not answered a script. It may still run it."""

    id: str


@dataclass(frozen=True, slots=True)
class TagReached:
    """The motion before one of our tags has ended. Earlier tags still out were cleared."""

    tag: int


@dataclass(frozen=True, slots=True)
class Lost:
    """The link can no longer be believed. It is the last event."""

    reason: str


Answer = ScriptReply | Refused | Unanswered
LinkEvent = Entered | Left | Answer | TagReached | UserData | Lost

_reached = cache(TagReached)  # there are 15


@dataclass(slots=True, eq=False)
class _SentScript:
    id: str
    sent: float
    tag: int | None
    patient: bool
    flushes: bool
    exits: bool
    moves: bool


@dataclass(slots=True, eq=False)
class _SentQuery:
    sent: float
    tag: int | None = None  # None asks whether the node listens
    ends_audit: int | None = None
    refused: bool = False


class CommandLink:
    """Matches a robot's answers to what was sent, keeps the heartbeat, and owns the queue tags."""

    def __init__(self, now: float, *, first_tag: int = 0) -> None:
        self.listening = False
        self.message = ""
        #: A paused robot may hold its answers back, so no script is given up while this is set.
        self.paused = False
        #: The form in which to send a stop.
        self.stop_text = PRIORITY_STOP
        self._decoder = FrameDecoder()
        self._tags = TagLedger(first_tag)
        self._unanswered: list[_SentScript | _SentQuery] = []
        self._output: list[bytes] = []
        self._lost = False
        self._heard = self._next_heartbeat = now
        for tag in TAGS:  # learn which numbers an earlier connection left in the queue
            self._ask_tag(tag, now)
        self._ask_listening(now)

    @property
    def foreign_motion(self) -> bool:
        """Whether the robot was found with another connection's moves in its queue."""
        return self._tags.foreign

    def take_tag(self) -> int | None:
        """Reserve a queue tag for the next script, or give None while none is free."""
        return self._tags.take()

    def avoid_tags(self, tags: Iterable[int]) -> None:
        """Note the tags that a user's script queues by itself, so that none passes for ours."""
        for tag in tags:
            self._tags.avoid(tag)

    def abandon_tags(self) -> None:
        """Give up every tag taken so far, because the robot's queue is being cleared."""
        self._tags.abandon_all()
        for sent in self._unanswered:
            if isinstance(sent, _SentScript):
                sent.tag = None  # its late answer says nothing about the number's next use
                sent.moves = False
                sent.patient = False  # and a script that is cut off may never be answered

    def send(
        self,
        script: Script,
        now: float,
        *,
        tag: int | None = None,
        patient: bool = False,
        flushes: bool = False,
        exits: bool = False,
        moves: bool = False,
    ) -> None:
        """Queue a script for the socket.

        `tag` is the tag that it queues. A `patient` script may take any time to answer. One that
        `flushes` makes the robot drop earlier scripts without an answer (manual 14.7). The OK to
        one that `exits` means that the node is left (manual 14.2). One that `moves` is known to.
        """
        self._output.append(encode(script))
        self._unanswered.append(_SentScript(script.id, now, tag, patient, flushes, exits, moves))
        if moves:
            self._tags.expect_move(tag)

    def stop_instead(self, failed: Script, answer: Answer) -> str | None:
        """Give the stop to send in place of one that was not accepted, if there is another form."""
        if failed.text != PRIORITY_STOP:
            return None
        if isinstance(answer, ScriptReply):  # firmware before 1.82 has no priority commands
            self.stop_text = PLAIN_STOP
        return PLAIN_STOP

    def take_output(self) -> bytes:
        """Give the bytes to write to the socket, once."""
        if not self._output:
            return b""
        output, self._output = self._output, []
        return b"".join(output)

    def is_idle(self, now: float) -> bool:
        """Say whether `update` has nothing to do unless bytes arrive."""
        return now < self._next_heartbeat and not self._unanswered

    def update(self, data: bytes, now: float) -> list[LinkEvent]:
        """Take the bytes that have arrived, if any, and the passing of time."""
        if self._lost or (not data and self.is_idle(now)):
            return []
        events: list[LinkEvent] = []
        for frame in self._decoder.feed(data) if data else ():
            events += self._take(frame, now)
            if self._lost:
                return events
        if data and (tag := self._tags.begin_audit()) is not None:
            self._ask_for_audit(tag, now)
        if now >= self._next_heartbeat:
            for tag in self._tags.overdue():
                self._ask_tag(tag, now)
            self._ask_listening(now)
        return events + self._check_waits(now) if self._unanswered else events

    def _ask_for_audit(self, tag: int, now: float) -> None:
        for sent in self._unanswered:
            if isinstance(sent, _SentQuery):
                sent.ends_audit = None  # or the end of an audit that was given up would end this
        self._ask_tag(tag, now)
        self._ask_listening(now, ends_audit=tag)

    def _ask_tag(self, tag: int, now: float) -> None:
        self._output.append(encode(TagQuery(tag)))
        self._unanswered.append(_SentQuery(now, tag))

    def _ask_listening(self, now: float, ends_audit: int | None = None) -> None:
        self._output.append(_LISTEN_QUERY)
        self._unanswered.append(_SentQuery(now, ends_audit=ends_audit))
        self._next_heartbeat = now + HEARTBEAT_PERIOD

    def _take(self, frame: Frame | Damage, now: float) -> list[LinkEvent]:
        if isinstance(frame, Damage):
            return self._lose(f"damaged data arrived ({frame.detail})")
        if frame.header == "TMSVR":
            return self._lose("this is the status port (Ethernet Slave), not the Listen node's")
        try:
            message = parse_response(frame)
        except MessageError as error:
            return self._lose(f"a frame arrived that no Listen node sends ({error})")
        self._heard = now
        if isinstance(message, ScriptReply):
            return self._take_reply(message, now)
        if isinstance(message, TagState):
            return self._take_tag_state(message)
        if isinstance(message, ListenState):
            return self._take_listen_state(message, now)
        if isinstance(message, Greeting):
            # A greeting to a listener means that the node was left between two heartbeats.
            return self._leave() + self._enter(message.message)
        if isinstance(message, CommError):
            return self._take_comm_error(message)
        return [message]

    def _take_reply(self, reply: ScriptReply, now: float) -> list[LinkEvent]:
        for index, sent in enumerate(self._unanswered):
            if isinstance(sent, _SentScript) and sent.id == reply.id:
                del self._unanswered[index]
                if sent.tag is not None:
                    (self._tags.accept if reply.ok else self._tags.abandon)(sent.tag)
                if sent.moves and reply.ok:
                    self._tags.accept_move()
                if sent.flushes and reply.ok:
                    self._forget(_SentScript, before=index)
                return [reply, *self._leave()] if sent.exits and reply.ok else [reply]
        if reply.id == "0":  # a greeting that reads "OK", or another client's script
            self._ask_listening(now)
        return []

    def _take_tag_state(self, state: TagState) -> list[LinkEvent]:
        for sent in self._unanswered:
            if isinstance(sent, _SentQuery) and sent.tag == state.tag:
                self._unanswered.remove(sent)
                break
        return [*map(_reached, self._tags.hear(state.tag, state.complete))]

    def _take_listen_state(self, state: ListenState, now: float) -> list[LinkEvent]:
        events: list[LinkEvent] = []
        for index, sent in enumerate(self._unanswered):
            if isinstance(sent, _SentQuery) and sent.tag is None:
                events += self._end_queries(sent, index)
                break
        if any(isinstance(s, _SentQuery) and s.ends_audit for s in self._unanswered):
            # If an answer was ever missed, each now counts for the question before its own. The
            # audit must not wait a heartbeat for every one.
            self._ask_listening(now)
        return events + (self._enter(state.message) if state.listening else self._leave())

    def _end_queries(self, last: _SentQuery, index: int) -> list[LinkEvent]:
        """Queries are answered in order, so those before `last` will get no answer any more."""
        for sent in self._unanswered[:index]:
            if isinstance(sent, _SentQuery) and sent.tag is not None:
                self._tags.repeat_audit(sent.tag)
        self._forget(_SentQuery, before=index + 1)
        if last.ends_audit is None:
            return []
        return [*map(_reached, self._tags.end_audit(last.ends_audit))]

    def _take_comm_error(self, error: CommError) -> list[LinkEvent]:
        # CPERR has no ID. It belongs to the oldest unanswered frame that can have caused it.
        outside_node = error.code == CommErrorCode.NOT_LISTENING
        events = self._leave() if outside_node else []
        for index, sent in enumerate(self._unanswered):
            if isinstance(sent, _SentScript):
                self._give_up(sent)
                return [*events, Refused(sent.id, error)]
            if outside_node or sent.refused:
                continue
            if sent.tag is None:
                return self._end_queries(sent, index)
            sent.refused = True  # it stays unanswered, so that an audit is repeated
            break
        return events

    def _check_waits(self, now: float) -> list[LinkEvent]:
        if len(self._unanswered) > MAX_UNANSWERED:
            return self._lose(f"more than {MAX_UNANSWERED} frames have no answer")
        if now - self._heard >= SILENCE_LIMIT:
            # If it was the caller that stalled, the robot still gets its time to answer.
            asked = min(
                (s.sent for s in self._unanswered if isinstance(s, _SentQuery)), default=now
            )
            if now - asked >= SILENCE_LIMIT - HEARTBEAT_PERIOD:
                return self._lose(f"the robot has not answered for {SILENCE_LIMIT:g} s")
        events: list[LinkEvent] = []
        for sent in self._unanswered.copy():
            if not isinstance(sent, _SentScript) or sent.patient:
                continue
            if self.paused and not sent.flushes:
                sent.sent = now
            elif self._heard - sent.sent >= REPLY_LIMIT:
                self._give_up(sent)
                events.append(Unanswered(sent.id))
        return events

    def _give_up(self, sent: _SentScript) -> None:
        self._unanswered.remove(sent)
        if sent.tag is not None:
            self._tags.abandon(sent.tag)

    def _forget(self, kind: type, before: int) -> None:
        self._unanswered[:before] = [s for s in self._unanswered[:before] if type(s) is not kind]

    def _enter(self, message: str) -> list[LinkEvent]:
        was_listening, self.listening, self.message = self.listening, True, message
        return [] if was_listening else [Entered(message)]

    def _leave(self) -> list[LinkEvent]:
        if not self.listening:
            return []
        self.listening, self.message = False, ""
        self.abandon_tags()
        return [Left()]

    def _lose(self, reason: str) -> list[LinkEvent]:
        self._lost, self.listening = True, False
        return [Lost(reason)]
