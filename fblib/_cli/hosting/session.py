"""One run of a program: its PLCs, robots and blocks, and how it ended."""

from __future__ import annotations

import logging
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from fblib import Connect, Robot, SoftPLC, _scan
from fblib._block import Block
from fblib._cli.hosting.naming import Named, callers_variables, find_blocks, label
from fblib._cli.hosting.patches import Ended, Patches
from fblib._cli.hosting.program import Program, users_traceback
from fblib._cli.options import BAD_USAGE, FAILED, INTERRUPTED, UsageError
from fblib._plc import on_new_plc
from fblib._robot import STOP_LIMIT, stop_and_wait
from fblib._signals import exit_on_termination
from fblib._world import current_world

MAX_PLCS = 64
MAX_VARIABLES = 2000
MAX_FAILED = 1000
JOIN_POLL = 0.1


@dataclass(frozen=True, slots=True)
class Outcome:
    status: int = 0
    message: str = ""


class Session:
    def __init__(self, program: Program, period: float | None) -> None:
        self.program = program
        self.plcs: list[SoftPLC] = []
        #: An ordered set.
        self.robots: dict[Robot, None] = {}
        #: The blocks that were found, with their names, by `id`. It is replaced, never changed.
        self.blocks: dict[int, tuple[str, object]] = {}
        #: A scan has run, or a block has been started.
        self.active = False
        #: Once set, the next scan of each PLC is its last.
        self.ending = False
        self.on_plc: list[Callable[[SoftPLC], object]] = []
        #: Each is told of a block whose command has begun or ended, in the program's thread.
        self.on_block: list[Callable[[Block], object]] = []
        #: Called when the program has ended, before what it has left running is stopped.
        self.on_end: Callable[[], object] = int
        self._period = period
        self._variables: dict[int, tuple[str, object]] = {}
        self._threads: list[threading.Thread] = []
        self._failed: dict[int, Block] = {}
        self._thread_failed = False

    def run(self, patches: Patches) -> Outcome:
        """Run the program to its end. By then no robot of it moves."""
        self._listen(patches)
        try:
            with exit_on_termination():
                outcome = self._run(patches)
        except Ended:
            outcome = Outcome()
        except KeyboardInterrupt:
            outcome = Outcome(INTERRUPTED, "interrupted")
        except UsageError as error:
            outcome = Outcome(BAD_USAGE, str(error))
        except SystemExit as error:
            outcome = _exit_outcome(error.code)
        except BaseException as error:
            outcome = Outcome(FAILED, f"the program failed\n{users_traceback(error)}")
        self.on_end()
        with suppress(KeyboardInterrupt, Ended):
            self._stop_robots()
        if self._thread_failed and not outcome.status:
            return Outcome(FAILED, "a thread of the program failed")
        return outcome

    def search(self, breathe: Callable[[], object] = int) -> None:
        """Look for the program's blocks again. Any thread may."""
        roots: Named = list(vars(self.program.module).copy().items())
        for plc in self.plcs:
            roots += plc._task.watched._watched.items()
        roots += self._variables.copy().values()
        roots += [("scan", plc._task._program) for plc in self.plcs]
        self.blocks = find_blocks(roots, breathe)

    def name_of(self, block: object) -> str:
        known = self.blocks.get(id(block))
        return known[0] if known else label(block)

    def in_error(self) -> list[Block]:
        return [block for block in self._failed.copy().values() if block.error]

    def _run(self, patches: Patches) -> Outcome:
        try:
            self.program.execute(patches)
        except SystemExit as error:
            if error.code or isinstance(error, Ended):
                raise
            self._join()
            return Outcome()
        self._join()
        if not self.active:
            plc = self.program.left_to_run(self._period)
            if plc is None:
                return Outcome(0, "the program ended without running its scan; plc.run() does that")
            plc.run()
        if self._period is not None and any(plc.period != self._period for plc in self.plcs):
            return Outcome(0, "--period was not used: the program's SoftPLC has its own")
        return Outcome()

    def _join(self) -> None:
        """Python waits for such threads too. Those of a pool idle until it is shut down."""
        while thread := next(filter(self._keeps_alive, self._threads), None):
            thread.join(JOIN_POLL)

    def _keeps_alive(self, thread: threading.Thread) -> bool:
        pooled = thread.name.startswith(("ThreadPoolExecutor", "asyncio_"))
        return thread.is_alive() and not thread.daemon and (not pooled or self._scanning())

    def _scanning(self) -> bool:
        return any(plc.running for plc in self.plcs)

    def _stop_robots(self) -> None:
        self.ending = True
        world = current_world.get()
        stop_and_wait([robot for robot in list(self.robots) if robot._driver.motion_busy], world)
        deadline = world.now() + 2 * STOP_LIMIT
        while self._scanning() and world.now() < deadline:
            world.sleep(JOIN_POLL)
        for robot in list(self.robots):
            robot.close()

    def _listen(self, patches: Patches) -> None:
        patches.set(on_new_plc, self._adopt)
        patches.on_thread(self._start)
        patches.put(threading, "excepthook", self._thread_error)
        # It stays, because asyncio speaks only when such a task is collected.
        logging.getLogger("asyncio").addFilter(_is_no_exit)
        report = _scan.report

        def report_anywhere(block: Block) -> None:
            if _scan.current_scan.get() is None:
                self._see_in_plain_loop(block)
            report(block)

        for name, module in list(sys.modules.items()):
            if name.startswith("fblib.") and vars(module).get("report") is report:
                patches.put(module, "report", report_anywhere)

    def _start(self, thread: threading.Thread, start: Callable[[], None]) -> None:
        start()
        self._threads = [*(each for each in self._threads if each.is_alive()), thread]

    def _thread_error(self, details: threading.ExceptHookArgs) -> None:
        error = details.exc_value
        if isinstance(error, SystemExit):
            if not isinstance(error.code, int | None):
                print(error.code, file=sys.stderr)
            self._thread_failed |= bool(error.code)
        elif error is not None:
            self._thread_failed = True
            print(users_traceback(error), file=sys.stderr)

    def _adopt(self, plc: SoftPLC) -> None:
        self.plcs = [*self.plcs, plc][-MAX_PLCS:]
        self._note_variables()
        plc._observe(self._see)
        for listener in self.on_plc:
            listener(plc)
        plc._attach(self._after_scan, during_halt=True)

    def _after_scan(self) -> None:
        self.active = True
        if self.ending:
            raise Ended

    def _see_in_plain_loop(self, block: Block) -> None:
        if id(block) not in self.blocks and isinstance(block, Connect):
            self._note_variables()
        self._see(block)

    def _note_variables(self) -> None:
        for name, item in callers_variables():
            if len(self._variables) < MAX_VARIABLES:
                self._variables.setdefault(id(item), (name, item))
        self.search()

    def _see(self, block: Block) -> None:
        self.active = True
        if isinstance(block, Connect):
            self.robots[block.robot] = None
        if not block.error:
            self._failed.pop(id(block), None)
        elif len(self._failed) < MAX_FAILED:
            self._failed[id(block)] = block
        for listener in self.on_block:
            listener(block)


def _is_no_exit(record: logging.LogRecord) -> bool:
    """A task that was ended by an exit is no error, though nobody has asked for its result."""
    return not (record.exc_info and isinstance(record.exc_info[1], SystemExit | KeyboardInterrupt))


def _exit_outcome(code: object) -> Outcome:
    if code is None or isinstance(code, int):
        return Outcome(code or 0)
    return Outcome(FAILED, str(code))
