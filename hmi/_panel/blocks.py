"""The blocks that the pages operate, and what each order does to them."""

from __future__ import annotations

from collections.abc import Callable

import fblib as fb
from fblib._errors import Refusal
from hmi._panel import exchange as x
from hmi._panel.cycle import Cycle
from hmi._panel.latch import Latch
from hmi._panel.link import Connection
from hmi._panel.places import Frames
from hmi._panel.state import CommandStatus, Result

#: After these, the robot may have gone on with its queue.
_UNHEARD = (fb.ErrorID.NOT_CONNECTED, fb.ErrorID.LINK_LOST, fb.ErrorID.NO_REPLY)
_CYCLE_RUNS = "The pick and place is running: Stop it first."
#: The robot would keep the move, and make it whenever someone resumes.
_PAUSED = "Nothing was started: the robot is paused. Press Resume first."


class Blocks:
    def __init__(
        self,
        robot: fb.Robot,
        connection: Connection,
        mismatch: Callable[[Frames], str],
        reports_pause: Callable[[], bool | None],
    ) -> None:
        self.cycle = Cycle(robot, mismatch)
        self._robot, self._connection, self._mismatch = robot, connection, mismatch
        self._commands = {kind: Latch(kind(robot)) for kind in x.COMMAND_BLOCKS}
        self._stop, self._jog = Latch(fb.Stop(robot)), Latch(fb.Jog(robot))
        self._pause = Latch(fb.ProgramControl(robot))
        self._paused_last, self._reports_pause = False, reports_pause
        self._press: x.Press | None = None
        self._pulsed = (*self._commands.values(), self._pause, self._stop, self.cycle.latch)

    @property
    def at_work(self) -> bool:
        """Whether a command has not ended, or the arm may be moving."""
        busy = any(each.busy for each in (*self._commands.values(), self._jog, self.cycle.latch))
        # A move whose link has failed may still be under way.
        cut_off = self._connection.lost
        return busy or cut_off or self._robot._driver.may_be_moving

    def is_paused(self, reported: bool | None) -> bool:
        """Without the robot's report, only a pause that was sent from here is known."""
        if reported is not None:
            return reported
        return self._paused_last and self._pause.status.result is Result.DONE

    @property
    def _paused(self) -> bool:
        return self._pause.busy or self.is_paused(self._reports_pause())

    def statuses(self) -> dict[type, CommandStatus]:
        found: dict[type, CommandStatus] = {k: each.status for k, each in self._commands.items()}
        if self._paused_last:
            found[fb.ProgramControl] = self._pause.status
        own = {fb.Stop: self._stop, fb.Jog: self._jog, fb.Connect: self._connection.latch}
        return found | {kind: each.status for kind, each in own.items()}

    def scan(self, now: float) -> None:
        """Call the blocks that are busy. A call would change nothing in the others."""
        if (press := self._press) and (press.released or now - press.beat > x.JOG_TIMEOUT):
            self.end_jog()
        if self._jog.busy:
            self._jog.call(self._press is not None)
        for each in self._pulsed:
            if each.block.busy:
                each.call()

    def supervise(self) -> None:
        """Send a stop again that has not reached the robot, before any command can start.

        Not on another's connection: the program may have begun a move on the new link by now.
        """
        unheard = self._connection.owned and self._stop.status.error_id in _UNHEARD
        if unheard and self._robot._driver.link.connected:
            self.stop()

    def stop(self) -> None:
        self._stop.start({})
        self._stop.call()  # it must not stay held, which would refuse the program's moves
        self.cycle.sequence.cancel()
        self.end_jog()

    def pause(self) -> None:
        self._pause.block = fb.ProgramControl(self._robot)  # the last may still be busy
        self._pause.start({"command": fb.ProgramCommand.PAUSE})
        self._paused_last = True

    def end_jog(self) -> None:
        if self._press is not None:
            self._press.released, self._press = True, None

    def run(self, order: x.Order) -> str:
        """Carry an order out, or say why not."""
        match order:
            case x.SetLink():
                return self._set_link(order)
            case x.RunBlock():
                return self._run_block(order)
            case x.RunCycle():
                return self._run_cycle(order)
            case x.StartJog():
                return self._start_jog(order)

    def _set_link(self, order: x.SetLink) -> str:
        if not self._connection.owned:
            return "The program holds the connection, so it cannot be changed here."
        if order.address is None:
            if self.at_work:
                self.stop()
            self._connection.close()
        elif self._connection.latch.busy:
            return "There is a connection already, or one is being sought: disconnect first."
        elif objection := self._connection.objection(order.address):
            return objection
        else:
            self._connection.open(order.address)
        return ""

    def _run_block(self, order: x.RunBlock) -> str:
        latch = self._commands[order.block]
        if latch.busy:
            return "The last command is still busy: wait for it, or Stop."
        if self.cycle.latch.busy and order.block in (*x.MOVE_BLOCKS, *x.FRAME_BLOCKS):
            return _CYCLE_RUNS
        if order.block in x.MOVE_BLOCKS and self._paused:
            return _PAUSED
        if cause := next(filter(None, map(self._mismatch, order.frames)), ""):
            latch.refuse(Refusal(fb.ErrorID.INVALID_INPUT, cause))
        else:
            latch.start(order.inputs)
        self._paused_last &= order.block is not fb.ProgramControl
        return ""

    def _run_cycle(self, order: x.RunCycle) -> str:
        if self.cycle.latch.busy:
            return _CYCLE_RUNS
        if self._robot._driver.motion_busy:
            return "A move is still busy: wait for it, or Stop."
        if self._paused:
            return _PAUSED
        self.cycle.start(order.segments, order.cycles)
        return ""

    def _start_jog(self, order: x.StartJog) -> str:
        if order.press.released:
            return x.RELEASED
        if self.cycle.latch.busy:
            return _CYCLE_RUNS
        if self._jog.busy:
            return "The last jog has not ended yet: press again."
        if self._paused:
            return _PAUSED
        self._press = order.press
        self._jog.start(order.inputs)
        return ""
