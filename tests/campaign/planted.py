"""Bugs to plant in the library, to show that the campaign can fail. Each takes `monkeypatch`."""

from dataclasses import replace

from fblib._block import ExecuteBlock
from fblib._commands import StopMotion
from fblib._driver import Job
from fblib._tm import queue, session, settings
from fblib.bridge import _executor
from tmprotocol import _tags


def wrap(monkeypatch, owner, name, bug):
    """Put `bug` in place of a method. It is given the sound one first."""
    sound = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *a, **k: bug(sound, *a, **k))


def resend_after_a_lost_link(monkeypatch):
    def fail_all(sound, self, error_id, cause):
        again = [sent for sent in self._sent() if sent.run.next is None and sent.step.moves]
        for sent in again:
            self._tagged.remove(sent) if sent in self._tagged else setattr(self, "_in_flight", None)
        sound(self, error_id, cause)
        for sent in again:
            self.add(sent.run.job, [sent.step], is_motion=True)

    wrap(monkeypatch, queue.CommandQueue, "fail_all", fail_all)


def done_on_acceptance(monkeypatch):
    def accept(sound, self, sent, reply):
        sound(self, sent, reply)
        sent.run.job.finish()

    wrap(monkeypatch, queue.CommandQueue, "_accept", accept)


def stale_tag_believed(monkeypatch):
    def hear(sound, self, tag, complete):
        if complete and tag in self._suspects and self._uses:
            return self._reach(next(iter(self._uses)))
        return sound(self, tag, complete)

    wrap(monkeypatch, _tags.TagLedger, "hear", hear)


def stop_waits_for_the_answer_before_it(monkeypatch):
    def submit(sound, self, job, command, steps, now):
        if isinstance(command, StopMotion) and self._queue._in_flight:
            self._queue.add(job, [queue.Step(self.link.stop_text)], is_motion=False)
        else:
            sound(self, job, command, steps, now)

    wrap(monkeypatch, session.Session, "submit", submit)


def stop_leaves_the_waiting_moves(monkeypatch):
    def abort_all(sound, self):
        waiting = [run for run in self._waiting if not run.started]
        self._waiting = type(self._waiting)(run for run in self._waiting if run.started)
        sound(self)
        self._waiting.extend(waiting)

    wrap(monkeypatch, queue.CommandQueue, "abort_all", abort_all)


def lost_link_ends_no_block(monkeypatch):
    monkeypatch.setattr(queue.CommandQueue, "fail_all", lambda self, *why: self._clear())


def base_not_restored(monkeypatch):
    monkeypatch.setattr(settings.Settings, "doubt", lambda self: None)


def last_in_first_out(monkeypatch):
    def add(sound, self, job, steps, *, is_motion):
        sound(self, job, steps, is_motion=is_motion)
        self._waiting.rotate()

    wrap(monkeypatch, queue.CommandQueue, "add", add)


def aborted_moves_still_sent(monkeypatch):
    def abort_motion(sound, self):
        waiting = list(self._waiting)
        sound(self)
        self._waiting.extend(run for run in waiting if run.job.ended)

    wrap(monkeypatch, queue.CommandQueue, "abort_motion", abort_motion)


def result_outlasts_execute(monkeypatch):
    wrap(monkeypatch, ExecuteBlock, "_show", lambda sound, self, job: job and sound(self, job))


def abort_raises(monkeypatch):
    monkeypatch.setattr(Job, "abort", lambda self: replace(self, no_such_field=True))


def bridge_repeats_a_command(monkeypatch):
    def take(sound, self, image):
        free = self._slots[image["slot"]].block is None
        if self.has_commanded and free and image["sequence"] == self._sequence:
            self._slots[image["slot"]] = self._start_ordered(image)
        sound(self, image)

    wrap(monkeypatch, _executor.Executor, "take", take)
