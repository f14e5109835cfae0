"""Follows the client's calls on one connection from their turn to their end. It does no I/O."""

from __future__ import annotations

import itertools
import logging
from asyncio import Future
from collections import deque
from dataclasses import dataclass

from tmprotocol._client_errors import (
    AbortedError,
    ClientError,
    LinkError,
    NotListeningError,
    RejectedError,
)
from tmprotocol._frames import CommErrorCode
from tmprotocol._link import (
    REPLY_LIMIT,
    Answer,
    CommandLink,
    Left,
    Refused,
    TagReached,
    Unanswered,
)
from tmprotocol._messages import Script, ScriptReply
from tmprotocol._user_script import UserScript
from tmprotocol.script import call, join

MAX_OPEN_CALLS = 1000
MAX_SHOWN_LINES = 5
MAX_SHOWN_CHARACTERS = 200

log = logging.getLogger("tmprotocol.client")


@dataclass(slots=True, eq=False)
class Call:
    script: UserScript
    future: Future[ScriptReply]
    #: It ends with its motion, not with its reply.
    tagged: bool = False
    tag: int | None = None

    def finish(self, reply: ScriptReply) -> None:
        if not self.future.done():
            self.future.set_result(reply)

    def fail(self, error: ClientError) -> None:
        if not self.future.done():
            self.future.set_exception(error)
        elif not isinstance(error, AbortedError):
            log.warning("a cancelled call, %.80a, has failed: %s", self.script.text, error)


class Calls:
    """Sends each script once the one before it was accepted. A stop overtakes them all."""

    def __init__(self, now: float, first_id: int) -> None:
        self.link = CommandLink(now, first_tag=first_id)
        self._ids = itertools.count(first_id)
        self._waiting: deque[Call] = deque()
        self._sent: dict[str, Call] = {}
        self._moving: deque[tuple[Call, ScriptReply]] = deque()
        self._stop: Script | None = None
        self._stoppers: list[Call] = []

    @property
    def busy(self) -> bool:
        return bool(self._waiting or self._sent or self._moving or self._stop)

    def add(self, new: Call, now: float) -> None:
        script = new.script
        if not self.link.listening:
            raise NotListeningError("not sent: the robot's project is not in a Listen node")
        if self._stop:  # a task that was made before the stop may get its first turn only now
            raise AbortedError("not sent: a stop is under way")
        if script.stops:
            self._end_all(AbortedError, "a later script has cleared the robot's queue")
        if len(self._waiting) + len(self._sent) >= MAX_OPEN_CALLS:
            raise ClientError(f"not sent: {MAX_OPEN_CALLS} calls are waiting already")
        if script.holds and not new.tagged and not any(c.script.stops for c in self._sent.values()):
            self._send(new, now)  # moves that wait for a tag would keep Resume() out for ever
        else:
            self._waiting.append(new)

    def withdraw(self, cancelled: Call) -> None:
        """Drop a call that has not been sent, and those behind it: none may skip a waypoint."""
        if cancelled in self._waiting:
            while (last := self._waiting.pop()) is not cancelled:
                last.fail(AbortedError("not sent: a call before it was cancelled"))

    def stop(self, stopper: Call, now: float) -> None:
        self._end_all(AbortedError, "ended by a stop")
        self._stoppers = [each for each in self._stoppers if not each.future.done()] + [stopper]
        if self._stop is None:
            self._send_stop(self.link.stop_text, now)

    def fail_all(self, kind: type[ClientError], cause: str) -> None:
        self._end_all(kind, cause)
        self._end_stop(kind(f"the arm may still be moving: {cause}"))

    def take(self, event: Answer | TagReached | Left, now: float) -> None:
        if isinstance(event, Left):
            self.fail_all(NotListeningError, "the robot's project has left the Listen node")
        elif isinstance(event, TagReached):
            self._take_tag(event.tag)
        elif self._stop and event.id == self._stop.id:
            self._take_stop_answer(self._stop, event, now)
        elif event.id in self._sent:
            self._take_answer(self._sent.pop(event.id), event)

    def send_due(self, now: float) -> None:
        if not self._waiting or self._sent or not self.link.listening:
            return
        due = self._waiting[0]
        if due.future.cancelled():
            self.withdraw(due)
            return
        # Outside the node no stop is accepted, and a script's own tags might pass for ours.
        if self._moving and (due.script.exits or due.script.tags):
            return
        self.link.avoid_tags(due.script.tags)
        due.tag = self.link.take_tag() if due.tagged else None
        if due.tag is not None or not due.tagged:
            self._send(self._waiting.popleft(), now)

    def _send(self, due: Call, now: float) -> None:
        user = due.script
        lines = [user.text] if user.text else []
        if due.tag is not None:
            lines.append(call("QueueTag", due.tag))
        script = Script(str(next(self._ids)), join(*lines))
        self._sent[script.id] = due
        self.link.send(
            script, now, tag=due.tag, patient=True, flushes=user.flushes, exits=user.exits
        )

    def _send_stop(self, text: str, now: float) -> None:
        self._stop = Script(str(next(self._ids)), text)
        self.link.send(self._stop, now, flushes=True)

    def _take_answer(self, answered: Call, answer: Answer) -> None:
        if not (isinstance(answer, ScriptReply) and answer.ok):
            answered.fail(_failure(answer, answered.script.lines))
            while self._waiting:  # or a move would skip a waypoint, or run in the wrong base
                self._waiting.popleft().fail(AbortedError("not sent: a call before it failed"))
        elif answered.tagged:
            self._moving.append((answered, answer))
        else:
            answered.finish(answer)

    def _take_tag(self, tag: int) -> None:
        while any(move.tag == tag for move, _ in self._moving):
            move, reply = self._moving.popleft()
            if move.tag == tag:
                move.finish(reply)
            else:
                move.fail(AbortedError("someone else has cleared it from the robot's queue"))

    def _take_stop_answer(self, stop: Script, answer: Answer, now: float) -> None:
        if isinstance(answer, ScriptReply) and answer.ok:
            self._end_stop(answer)
        elif text := self.link.stop_instead(stop, answer):
            self._send_stop(text, now)
        else:
            error = _failure(answer, (stop.text,))
            error.args = (f"the arm may still be moving: {error}", *error.args[1:])
            self._end_stop(error)

    def _end_stop(self, outcome: ScriptReply | ClientError) -> None:
        stoppers, self._stoppers, self._stop = self._stoppers, [], None
        for stopper in stoppers:
            if isinstance(outcome, ScriptReply):
                stopper.finish(outcome)
            else:
                stopper.fail(outcome)

    def _end_all(self, kind: type[ClientError], cause: str) -> None:
        doubt = "; what was sent may still run" if kind is LinkError else ""
        for sent in [*(move for move, _ in self._moving), *self._sent.values()]:
            sent.fail(kind(cause + doubt))
        for unsent in self._waiting:
            unsent.fail(kind(f"not sent: {cause}"))
        self._moving.clear()
        self._sent.clear()
        self._waiting.clear()
        self.link.abandon_tags()


def _failure(answer: Answer, lines: tuple[str, ...]) -> ClientError:
    if isinstance(answer, Unanswered):
        return LinkError(f"the robot has not answered the script within {REPLY_LIMIT:g} s")
    if isinstance(answer, Refused):
        cause = f"the robot answered CPERR {answer.error.code:02X}: {answer.error.meaning}"
        if answer.error.code == CommErrorCode.NOT_LISTENING:
            return NotListeningError(cause)
        return RejectedError(cause, answer.error)
    named = {number: lines[number - 1] for number in answer.lines if 0 < number <= len(lines)}
    places = [f"line {n}: {text[:MAX_SHOWN_CHARACTERS]!r}" for n, text in named.items()]
    if len(places) > MAX_SHOWN_LINES:
        places[MAX_SHOWN_LINES:] = [f"{len(places) - MAX_SHOWN_LINES} more"]
    where = f" to {'; '.join(places)}" if places else ""
    return RejectedError(f"the robot answered ERROR{where}", answer, named)
