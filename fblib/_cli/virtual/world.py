"""A virtual world that all threads of a program share. They take turns, the earliest first."""

from __future__ import annotations

import itertools
import math
import threading
from collections.abc import Callable

from fblib._cli.hosting.cells import Cells
from fblib._cli.hosting.patches import Ended
from fblib._robot import STOP_LIMIT
from fblib.testing import SimulatedRobot
from fblib.testing._world import MemoryChannel, VirtualWorld

#: A thread that takes this many real seconds is taken to wait for something unseen, such as a
#: lock, and time goes on without it. Less would let a busy computer change the result.
PATIENCE = 2.0
#: A loop that reads the clock this often without a sleep is waiting for it to move.
SPIN_AFTER = 1000
READS_PER_TICK = 8
SPIN_TICK = 0.001
#: After the limit, the virtual time that the program has to stop its robots.
WIND_DOWN = 3 * STOP_LIMIT
#: A long sleep is taken in steps, so that what happens in it has its own time.
MAX_STEP = 0.02


class SharedWorld(VirtualWorld):
    def __init__(self, cells: Cells, limit: float) -> None:
        super().__init__(cells.default, math.inf)
        self.robots.clear()  # each is made when its address is first called
        self._cells = cells
        self.limit = limit
        #: Called after each step of time.
        self.on_step: Callable[[], object] = int
        self.lock = threading.Condition()
        self._awake = {threading.current_thread()}
        self._sleepers: dict[threading.Thread, tuple[float, int]] = {}
        self._order = itertools.count()
        self._told: set[threading.Thread] = set()
        self._reads = 0
        self._over = False

    @property
    def time(self) -> float:
        """The time, for an onlooker whose reading is not to move it."""
        return self._now

    def now(self) -> float:
        self._reads += 1
        if self._reads >= SPIN_AFTER:
            self.sleep(SPIN_TICK)
            self._reads = SPIN_AFTER - READS_PER_TICK
        return self._now

    def sleep(self, seconds: float) -> None:
        me = threading.current_thread()
        with self.lock:
            end = self.limit + WIND_DOWN if me in self._told else self.limit
            wake = max(self._now, min(self._now + seconds, end))
            self._awake.discard(me)
            try:
                if self._awake or self._sleepers:
                    self._wait_for_turn(me, wake)
                while self._now < wake and not self._over:
                    super().sleep(min(wake - self._now, MAX_STEP))
                    self._reads = 0
                    self.on_step()
            finally:
                self._awake.add(me)
            if self._now >= end or self._over:
                self._told.add(me)
                raise Ended

    def dial(self, address: str, port: int, command_port: int) -> MemoryChannel:
        with self.lock:
            return _LockedChannel(super().dial(address, port, command_port), self.lock)

    def expect(self, thread: threading.Thread) -> None:
        """Hold time back until a new thread has had its first turn."""
        with self.lock:
            self._sleepers[thread] = self._now, next(self._order)

    def leave(self, thread: threading.Thread) -> None:
        with self.lock:
            self._awake.discard(thread)
            self._sleepers.pop(thread, None)
            self.lock.notify_all()

    def end(self) -> None:
        """Stop time for good. A thread that is left ends at its next sleep."""
        with self.lock:
            self._over = True
            self.lock.notify_all()

    def addresses(self) -> dict[int, str]:
        return {id(robot): f"{host}:{port}" for (host, port), robot in self._at.items()}

    def _robot_at(self, host: str, port: int) -> SimulatedRobot:
        return self._at.get((host, port)) or self.add(host, port, self._cells.at(host, port))

    def _wait_for_turn(self, me: threading.Thread, wake: float) -> None:
        ticket = self._sleepers.setdefault(me, (wake, next(self._order)))
        try:
            if self._awake or ticket != min(self._sleepers.values()):
                self.lock.notify_all()
            while not self._over and (self._awake or ticket != min(self._sleepers.values())):
                if not self.lock.wait(PATIENCE) and ticket == min(self._sleepers.values()):
                    self._awake.clear()
        finally:
            del self._sleepers[me]


class _LockedChannel(MemoryChannel):
    """For a thread that has come back while time went on without it."""

    def __init__(self, channel: MemoryChannel, lock: threading.Condition) -> None:
        super().__init__(channel._connection)
        self._lock = lock

    def read(self) -> bytes:
        with self._lock:
            return super().read()

    def write(self, data: bytes) -> None:
        with self._lock:
            super().write(data)

    def close(self) -> None:
        with self._lock:
            super().close()
