"""Sends commands to a Listen node one at a time, and follows each to its end. It does no I/O."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from operator import attrgetter

from fblib._driver import Job, JobState
from fblib._errors import ErrorID
from fblib._tm.answers import failure
from fblib._tm.settings import Settings
from fblib._tm.step import CHECKPOINT, Setting, Step
from tmprotocol import Script, ScriptReply
from tmprotocol._link import Answer, CommandLink
from tmprotocol._tags import TAGS
from tmprotocol.script import call, join

MAX_UNCONFIRMED_MOVES = 64
#: Blended moves carry no tag. A tag of its own follows so many, so that the stream never runs dry.
MAX_UNTAGGED_MOVES = MAX_UNCONFIRMED_MOVES // 2

_TAG_OF = attrgetter("tag")
_QUEUE_TAG = {tag: call("QueueTag", tag) for tag in TAGS}


class _Run:
    """A job and its steps. The job is done when none is left to send or to complete."""

    __slots__ = ("_rest", "incomplete", "is_motion", "job", "next", "started")

    def __init__(self, job: Job, steps: Iterable[Step], *, is_motion: bool) -> None:
        self.job, self.is_motion = job, is_motion
        self.incomplete = 0
        self.started = False
        self._rest = iter(steps)  # a long path is written as it is sent
        self.next = next(self._rest, None)

    def pop(self) -> None:
        self.next = next(self._rest, None)
        self.incomplete += 1
        self.started = True

    def put_back(self, step: Step) -> None:
        if self.next is not None:
            self._rest = chain([self.next], self._rest)
        self.next = step
        self.incomplete -= 1

    def complete(self, step: Step) -> None:
        if step.result_prefix and self.job.result is None:
            self.job.fail(ErrorID.NO_REPLY, "the robot ran the job, but sent no result")
        self.incomplete -= 1
        if not self.job.ended:
            self.job.progress += step.progress
        if not self.incomplete and self.next is None:
            self.job.finish()


@dataclass(slots=True, eq=False)
class _Sent:
    run: _Run
    step: Step
    script: Script
    #: The count of moves sent, this step's included.
    moves: int
    tag: int | None
    restores: list[Setting]

    def own_lines(self, reply: ScriptReply) -> tuple[int, ...]:
        """Give the lines that `reply` names, as they are numbered in the step's own script."""
        return tuple(line - len(self.restores) for line in reply.lines if line > len(self.restores))


class CommandQueue:
    """The ordered commands of one robot. It outlives connections, to remember the settings."""

    def __init__(self, ids: Iterator[int], settings: Settings) -> None:
        self.settings = settings
        #: It is cleared with the commands, so it tells of that even when none is busy.
        self.witness = Job()
        self._ids = ids
        self._waiting: deque[_Run] = deque()
        self._in_flight: _Sent | None = None
        self._tagged: deque[_Sent] = deque()  # accepted, and waiting for their tags
        self._moves_sent = self._moves_confirmed = 0
        #: Until so many moves are confirmed, the robot may hold a base or TCP that no block set.
        self._frames_unknown_until = 0

    @property
    def motion_busy(self) -> bool:
        return any(run.is_motion and not run.job.ended for run in self._runs())

    @property
    def may_be_moving(self) -> bool:
        return self._moves_sent > self._moves_confirmed

    def planned(self, name: str) -> Setting | None:
        """Give a setting as it will be once all commands so far have been accepted."""
        steps = [run.next for run in reversed(self._waiting) if run.next]
        steps += [self._in_flight.step] if self._in_flight else []
        pending = (setting for step in steps for setting in step.sets if setting.name == name)
        return next(pending, self.settings.get(name))

    def add(self, job: Job, steps: Iterable[Step], *, is_motion: bool) -> None:
        self._waiting.append(_Run(job, steps, is_motion=is_motion))

    def send_next(self, link: CommandLink, now: float) -> None:
        """Send the next step, if the one before it was accepted and the robot has room."""
        if self._in_flight or not self._waiting:
            return
        run = self._waiting[0]
        step = run.next and self._due(run.next)
        if step is None:
            return
        if step.own_tags:
            link.avoid_tags(step.own_tags)
        tag = link.take_tag() if step.tagged else None
        if step.tagged and tag is None:
            return
        self._in_flight = self._compose(run, step, tag)
        if step is not CHECKPOINT:
            run.pop()
            if run.next is None:
                self._waiting.popleft()
        moves = step.moves > 0 and not step.patient  # a user's script or a vision job may not
        link.send(
            self._in_flight.script,
            now,
            tag=tag,
            exits=step.exits,
            patient=step.patient,
            moves=moves,
        )

    def take_answer(self, answer: Answer) -> bool:
        """Take the robot's answer to a script. True means that the arm must now be stopped."""
        sent = self._in_flight
        if sent is None or sent.script.id != answer.id:
            return False
        self._in_flight = None
        if isinstance(answer, ScriptReply) and answer.ok:
            self._accept(sent, answer)
            return False
        error_id, cause = failure(answer, sent.script.text)
        if isinstance(answer, ScriptReply) and sent.step.users and sent.own_lines(answer):
            cause += f" in line {sent.own_lines(answer)[0]}"
        if sent.step.patient:  # it may have run in part
            self.settings.accept(sent.step.sets)
            self.settings.doubt_named_base()
        elif error_id is not ErrorID.NO_REPLY:
            self._moves_sent -= sent.step.moves
        sent.run.job.fail(error_id, cause)
        self.abort_waiting()  # or a move would skip a waypoint, or run in the wrong base
        return sent.step.vital

    def take_tag(self, tag: int) -> None:
        if tag not in map(_TAG_OF, self._tagged):
            return
        while (sent := self._tagged.popleft()).tag != tag:
            sent.run.job.abort()  # someone else cleared it from the robot's queue
            if sent.run.next is not None:
                self.abort_waiting()
        self._moves_confirmed = sent.moves
        sent.run.complete(sent.step)
        if self._tagged:
            self._tagged[0].run.job.advance(JobState.ACTIVE)

    def take_result(self, message: bytes) -> None:
        for sent in self._sent():
            prefix = sent.step.result_prefix
            if prefix and message.startswith(prefix):
                sent.run.job.result = message[len(prefix) :].lower() == b"true"

    def assume_motion(self) -> None:
        """Note that the arm may be moving, though on no command that is followed here."""
        self._moves_sent += 1
        self._frames_unknown_until = self._moves_sent

    def assume_rest(self) -> None:
        """Note that the robot's queue is empty."""
        self._moves_confirmed = self._moves_sent

    def abort_waiting(self) -> None:
        while self._waiting:
            self._waiting.popleft().job.abort()

    def abort_all(self) -> None:
        for run in self._clear():
            run.job.abort()

    def abort_motion(self) -> None:
        """Abort all but the settings, which the move that follows relies on."""
        sent = self._in_flight
        if sent and sent.step.is_setting:  # the stop may discard it, and twice does no harm
            sent.run.put_back(sent.step)
        for run in self._clear():
            if run.next and run.next.is_setting:
                self._waiting.append(run)
            else:
                run.job.abort()

    def fail_all(self, error_id: ErrorID, cause: str) -> None:
        for run in self._clear():
            run.job.fail(error_id, cause)

    def _due(self, step: Step) -> Step | None:
        """Give `step`, or the checkpoint that must go before it, or None if it has to wait."""
        unconfirmed = self._moves_sent - self._moves_confirmed
        untagged = self._moves_sent - self._tagged[-1].moves if self._tagged else unconfirmed
        if step.own_tags and any(sent.tag in step.own_tags for sent in self._tagged):
            return None  # asked about a number, the robot answers for its newest use only
        too_early = step.reads_frames and self._moves_confirmed < self._frames_unknown_until
        if too_early or (step.at_rest and (unconfirmed or self._tagged)):
            return CHECKPOINT if untagged else None
        if step.moves and untagged + step.moves > MAX_UNTAGGED_MOVES:
            return CHECKPOINT
        return None if unconfirmed + step.moves > MAX_UNCONFIRMED_MOVES else step

    def _compose(self, run: _Run, step: Step, tag: int | None) -> _Sent:
        restores = self.settings.to_restore() if step.moves else []
        lines = [setting.line for setting in restores] if restores else []
        if step.script:
            lines.append(step.script)
        if tag is not None:
            lines.append(_QUEUE_TAG[tag])
        script_id = next(self._ids) if run.started or step is CHECKPOINT else run.job.id
        self._moves_sent += step.moves
        if step.sets and any(not setting.line for setting in step.sets):
            self._frames_unknown_until = self._moves_sent
        script = Script(str(script_id), join(*lines))
        return _Sent(run, step, script, self._moves_sent, tag, restores)

    def _accept(self, sent: _Sent, reply: ScriptReply) -> None:
        if sent.step is CHECKPOINT:  # the command that it went before does not wait for its tag
            sent.run = _Run(Job(), (), is_motion=False)
        if sent.restores or sent.step.sets:
            self.settings.accept((*sent.restores, *sent.step.sets))
        if sent.step.patient:
            self.settings.doubt_named_base()
        job = sent.run.job
        if job.state is JobState.QUEUED:
            job.warnings = sent.own_lines(reply) if reply.lines else ()
            job.advance(JobState.ACCEPTED if self._tagged else JobState.ACTIVE)
        if sent.tag is None:
            sent.run.complete(sent.step)
        else:
            self._tagged.append(sent)

    def _sent(self) -> Iterable[_Sent]:
        return [*self._tagged, self._in_flight] if self._in_flight else self._tagged

    def _runs(self) -> list[_Run]:
        return list(dict.fromkeys([*(sent.run for sent in self._sent()), *self._waiting]))

    def _clear(self) -> list[_Run]:
        """Let go of every run. Whatever caused this may also have undone the settings."""
        runs = [*self._runs(), _Run(self.witness, (), is_motion=False)]
        self.witness = Job()
        self._waiting.clear()
        self._tagged.clear()
        self._in_flight = None
        self.settings.doubt()
        return runs
