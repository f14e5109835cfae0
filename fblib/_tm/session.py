"""One connection's commands: stop, pause and resume at once, and the others through the queue."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from fblib._commands import Command, MotionCommand, Pause, Resume, SetOutput, StopMotion
from fblib._driver import Job
from fblib._errors import ErrorID
from fblib._readings import MessageLog
from fblib._tm.answers import accepted, failure
from fblib._tm.queue import CommandQueue
from fblib._tm.step import Step
from fblib._tm.steps import RESULT_CHANNEL, RESULT_PREFIX, output_script
from tmprotocol import Script, UserData
from tmprotocol._link import Answer, CommandLink, Entered, Left, LinkEvent, Lost, TagReached
from tmprotocol.script import call

PAUSE, RESUME = call("Pause"), call("Resume")
_OVERTAKING = StopMotion, Pause, Resume


def overtakes(command: Command) -> bool:
    return command.instant if isinstance(command, SetOutput) else isinstance(command, _OVERTAKING)


@dataclass(slots=True)
class _Stop:
    script: Script
    jobs: list[Job]
    #: The overtaking scripts that had no answer when it was sent. It may discard them.
    passes: list[str]


class Session:
    def __init__(
        self, queue: CommandQueue, ids: Iterator[int], messages: MessageLog, now: float
    ) -> None:
        self.link = CommandLink(now, first_tag=next(ids))
        self.has_listened = False
        self._queue = queue
        self._messages = messages
        self._ids = ids
        self._stop: _Stop | None = None
        self._overtaking: dict[str, tuple[Job, str]] = {}
        self._held_resumes: list[Job] = []

    @property
    def motion_busy(self) -> bool:
        """A stop without an answer counts too: it may still need its plain form."""
        return self._stop is not None or self._queue.motion_busy

    @property
    def may_be_moving(self) -> bool:
        return self._queue.may_be_moving

    def submit(self, job: Job, command: Command, steps: Iterable[Step], now: float) -> None:
        if isinstance(command, MotionCommand):
            if command.aborting:
                self._queue.abort_motion()
                self._send_stop(now)
            self._queue.add(job, steps, is_motion=True)
        elif isinstance(command, StopMotion):
            self._queue.abort_all()
            for other in self._take_overtaking():
                other.abort()
            self._send_stop(now).jobs.append(job)
        elif isinstance(command, Pause):
            while self._held_resumes:
                self._held_resumes.pop().abort()
            self._overtake(job, PAUSE, now)
        elif isinstance(command, Resume):
            self._held_resumes.append(job)
        elif isinstance(command, SetOutput) and command.instant:
            self._overtake(job, output_script(command), now)
        else:
            self._queue.add(job, steps, is_motion=False)
        self._send_due(now)

    def update(self, data: bytes, now: float) -> str | None:
        """Take what has arrived. A result is the reason why the link is lost."""
        events = self.link.update(data, now)
        for event in events:
            if isinstance(event, Lost):
                return event.reason
            self._take(event, now)
        if events:
            self._send_due(now)
        return None

    def fail_queue(self, error_id: ErrorID, cause: str) -> None:
        self._queue.fail_all(error_id, cause)
        self.link.abandon_tags()

    def fail_all(self, error_id: ErrorID, cause: str) -> None:
        self._queue.fail_all(error_id, cause)
        stop, self._stop = self._stop, None
        for job in [*self._take_overtaking(), *(stop.jobs if stop else ())]:
            job.fail(error_id, cause)

    def _take(self, event: LinkEvent, now: float) -> None:
        if isinstance(event, TagReached):
            self._queue.take_tag(event.tag)
        elif isinstance(event, Answer):
            self._take_answer(event, now)
        elif isinstance(event, Left):
            self.fail_all(ErrorID.NOT_LISTENING, "the robot's project left the Listen node")
        elif isinstance(event, UserData):
            self._take_message(event)
        elif isinstance(event, Entered):
            self.has_listened = True
            if self.link.foreign_motion:
                self._queue.assume_motion()

    def _take_message(self, message: UserData) -> None:
        if message.channel == RESULT_CHANNEL and message.data.startswith(RESULT_PREFIX):
            self._queue.take_result(message.data)
        else:
            self._messages.add(message.channel, message.data)

    def _take_answer(self, answer: Answer, now: float) -> None:
        if self._stop and answer.id == self._stop.script.id:
            self._take_stop_answer(self._stop, answer, now)
        elif answer.id in self._overtaking:
            job, text = self._overtaking.pop(answer.id)
            if accepted(answer):
                if text in (PAUSE, RESUME):
                    self.link.paused = text == PAUSE
                job.finish()
            else:
                job.fail(*failure(answer, text))
        elif self._queue.take_answer(answer):
            self._queue.abort_all()
            self._send_stop(now)

    def _take_stop_answer(self, stop: _Stop, answer: Answer, now: float) -> None:
        if not accepted(answer) and (text := self.link.stop_instead(stop.script, answer)):
            stop.script = self._send(next(self._ids), text, now, flushes=True)
            stop.passes = list(self._overtaking)
            return
        self._stop = None
        if accepted(answer):
            self._queue.assume_rest()
            for script_id in self._overtaking.keys() & stop.passes:
                self._overtaking.pop(script_id)[0].abort()
            for job in stop.jobs:
                job.finish()
            return
        error_id, cause = failure(answer, stop.script.text)
        for job in stop.jobs:
            job.fail(error_id, f"the arm may still be moving: {cause}")
        self._queue.fail_all(error_id, f"the stop before this command failed: {cause}")
        while self._held_resumes:
            self._held_resumes.pop().abort()

    def _send_stop(self, now: float) -> _Stop:
        """Send a stop, unless one is on its way: nothing that moves is sent behind that."""
        if self._stop is None:
            self.link.abandon_tags()
            script = self._send(next(self._ids), self.link.stop_text, now, flushes=True)
            self._stop = _Stop(script, [], list(self._overtaking))
        return self._stop

    def _send_due(self, now: float) -> None:
        # Resume waits for the stop as well: were that refused, the stopped moves would go on.
        if self._stop is None and self.link.listening:
            while self._held_resumes:
                self._overtake(self._held_resumes.pop(0), RESUME, now)
            self._queue.send_next(self.link, now)

    def _overtake(self, job: Job, text: str, now: float) -> None:
        self._overtaking[self._send(job.id, text, now).id] = job, text

    def _take_overtaking(self) -> list[Job]:
        jobs = [*(job for job, _ in self._overtaking.values()), *self._held_resumes]
        self._overtaking.clear()
        self._held_resumes.clear()
        return jobs

    def _send(self, script_id: int, text: str, now: float, *, flushes: bool = False) -> Script:
        script = Script(str(script_id), text)
        self.link.send(script, now, flushes=flushes)
        return script
