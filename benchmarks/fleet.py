"""Many robots in one scan, each moving and sending its status over loopback from another process.

The robots are the stand-ins of `_stand_in`: hundreds of emulated ones could not keep real time.
"""

import contextlib
import logging
import subprocess
import sys
import time
from pathlib import Path

from benchmarks._figure import Figure
from benchmarks._stand_in import BROADCAST_PERIOD, MOVE_SECONDS
from fblib import Connect, Joints, MoveAbsolute, ReadPosition, ReadStatus, Robot, SoftPLC

SMALL, LARGE = (32, 0.004), (256, 0.01)
SECONDS, WARM_UP_SECONDS, CONNECT_SECONDS = 4, 1, 20
#: On Windows one process can wait for 512 sockets, and each robot has two.
ROBOTS_PER_SERVER = 128
SPREAD_SECONDS = 1
OPEN_FILES = 1024
TARGETS = Joints(60, 10, 80, 0, 90, 0), Joints(-60, 10, 80, 0, 90, 0)


class Station:
    """One robot's part of the scan. Its move starts again in the scan after it is done."""

    def __init__(self, ports, reader, wait=0):
        self.robot = Robot()
        self.wait = wait  # so many scans pass before it connects
        self.port, self.status_port = ports
        self.connect, self.move = Connect(self.robot), MoveAbsolute(self.robot)
        self.read = reader(self.robot)
        self.moves = 0

    def scan(self):
        if self.wait:
            self.wait -= 1
            return
        connect, move = self.connect, self.move
        connect(execute=True, host="127.0.0.1", port=self.port, status_port=self.status_port)
        self.read(enable=connect.status_online)
        move(execute=connect.connected and not move.done, target=TARGETS[self.moves % 2])
        self.moves += move.done

    @property
    def working(self):
        return self.connect.connected and self.read.valid and not self.move.error

    @property
    def counts(self):
        """The moves done, and the broadcasts whose checksum the library has verified."""
        _, status_link = self.robot._driver._feed._wire
        return self.moves, status_link.broadcasts


def allow_open_files():
    """macOS starts with a limit of 256. Windows has neither the limit nor the module."""
    with contextlib.suppress(ImportError):
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= soft < OPEN_FILES:
            resource.setrlimit(resource.RLIMIT_NOFILE, (OPEN_FILES, hard))


@contextlib.contextmanager
def server():
    command = [sys.executable, "-m", "benchmarks._stand_in"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=Path(__file__).parent.parent, **pipes) as process:
        try:
            yield tuple(map(int, process.stdout.readline().split()))
        finally:
            process.terminate()


@contextlib.contextmanager
def fleet(robots, period, reader):
    """Give a PLC and its stations, once all of them are at work."""
    allow_open_files()
    # The servers end first, so that no robot waits for the answer to its stop as it is closed.
    with contextlib.ExitStack() as stack, contextlib.ExitStack() as serving:
        logging.disable(logging.ERROR)  # the end of the run stops each robot, and says so
        stack.callback(logging.disable, logging.NOTSET)
        servers = [serving.enter_context(server()) for _ in range(0, robots, ROBOTS_PER_SERVER)]
        scans = SPREAD_SECONDS / period
        stations = [
            Station(servers[n // ROBOTS_PER_SERVER], reader, wait=int(n / robots * scans))
            for n in range(robots)
        ]
        for station in stations:
            stack.enter_context(station.robot)

        def scan():
            for station in stations:
                station.scan()

        yield SoftPLC(scan, period, watchdog=None), stations  # a busy machine is only a miss


class Meter:
    """Runs a PLC once, as the end of a run stops the moves, and measures its last `SECONDS`."""

    def __init__(self, plc, stations):
        self._plc, self._stations = plc, stations
        self._steps = self._measure()
        plc._attach(lambda: next(self._steps, None))
        plc.run()

    def _measure(self):
        deadline = time.perf_counter() + CONNECT_SECONDS
        while not all(station.working for station in self._stations):
            if time.perf_counter() > deadline:
                raise TimeoutError("the robots did not connect")
            yield
        yield from self._wait(WARM_UP_SECONDS)
        before = [station.counts for station in self._stations]
        self._plc.reset_statistics()
        yield from self._wait(SECONDS)
        self.statistics = self._plc.statistics
        if not all(station.working for station in self._stations):
            raise RuntimeError("a robot has failed")
        after = [station.counts for station in self._stations]
        self.fewest_moves, self.fewest_broadcasts = (
            min(new[kind] - old[kind] for new, old in zip(after, before, strict=True))
            for kind in range(2)
        )
        self._plc.stop()

    def _wait(self, seconds):
        end = time.perf_counter() + seconds
        while time.perf_counter() < end:
            yield


def figures(robots, period, reader):
    """Yield the rows of one fleet, and return its microseconds per robot and scan."""
    with fleet(robots, period, reader) as (plc, stations):
        meter = Meter(plc, stations)
    name, mean = f"{robots} moving robots with `{reader.__name__}`", meter.statistics.mean
    load = 0.25 if (robots, period) == SMALL else 1
    yield Figure(f"{name}, mean scan", mean * 1e3, "the period", period * 1e3, "ms", at_most=load)
    broadcasts, moves = meter.fewest_broadcasts / SECONDS, meter.fewest_moves / SECONDS
    due = "due", 1 / BROADCAST_PERIOD, "/s"
    yield Figure("... broadcasts, slowest robot", broadcasts, *due, at_least=0.97)
    due = "without a pause", 1 / MOVE_SECONDS, "/s"
    yield Figure("... moves done, slowest robot", moves, *due, at_least=0.75)
    return mean / robots * 1e6


def cost_per_robot(robots, period, reader):
    with fleet(robots, period, reader) as (plc, stations):
        return Meter(plc, stations).statistics.mean / robots * 1e6


def measure():
    for reader in (ReadStatus, ReadPosition):
        small = yield from figures(*SMALL, reader)
        large = yield from figures(*LARGE, reader)
        name = f"Cost per robot and scan at {LARGE[0]} with `{reader.__name__}`"
        yield Figure(name, large, f"at {SMALL[0]}", small, "us", at_most=1.5)
        if reader is ReadStatus:
            alike = cost_per_robot(SMALL[0], LARGE[1], reader)
            yield Figure("... at the same period", large, f"at {SMALL[0]}", alike, "us")
