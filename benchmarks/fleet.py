"""Many robots in one scan, each moving and sending its status over loopback from another process.

The robots are the stand-ins of `_stand_in`: hundreds of emulated ones could not keep real time.
"""

import contextlib
import logging
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from benchmarks._figure import Figure
from benchmarks._stand_in import BROADCAST_PERIOD, MOVE_SECONDS
from fblib import Connect, Joints, MoveAbsolute, ReadPosition, ReadStatus, Robot, SoftPLC

SMALL, LARGE = (32, 0.004), (256, 0.01)
SECONDS, WARM_UP_SECONDS, CONNECT_SECONDS = 4, 1, 20
ROUNDS = 5
#: The robots connect within this time, so that their moves and heartbeats do not keep step.
SPREAD_SECONDS = 1
#: On Windows one process can wait for 512 sockets, and each robot has two.
ROBOTS_PER_SERVER = 128
OPEN_FILES = 1024
TARGETS = Joints(60, 10, 80, 0, 90, 0), Joints(-60, 10, 80, 0, 90, 0)


class Result(NamedTuple):
    mean: float
    #: Of the robot that had the fewest.
    broadcasts: int
    moves: int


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
def fleet(robots, period, reader, spread):
    """Give a PLC and its stations, once all of them are at work."""
    allow_open_files()
    # The servers end first, so that no robot waits for the answer to its stop as it is closed.
    with contextlib.ExitStack() as stack, contextlib.ExitStack() as serving:
        logging.disable(logging.ERROR)  # the end of the run stops each robot, and says so
        stack.callback(logging.disable, logging.NOTSET)
        servers = [serving.enter_context(server()) for _ in range(0, robots, ROBOTS_PER_SERVER)]
        scans = spread / period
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


def run(robots, period, reader=ReadStatus, spread=SPREAD_SECONDS):
    with fleet(robots, period, reader, spread) as (plc, stations):
        meter = Meter(plc, stations)
    return Result(meter.statistics.mean, meter.fewest_broadcasts, meter.fewest_moves)


def middle_runs(*fleets):
    """Run the fleets in turn, `ROUNDS` times, and give for each its run of the median load."""
    rounds = [[run(*each) for each in fleets] for _ in range(ROUNDS)]
    return [sorted(runs)[ROUNDS // 2] for runs in zip(*rounds, strict=True)]


def load(name, period, result, at_most=None):
    return Figure(name, result.mean * 1e3, "the period", period * 1e3, "ms", at_most=at_most)


def work_done(result):
    broadcasts, moves = result.broadcasts / SECONDS, result.moves / SECONDS
    due = "due", 1 / BROADCAST_PERIOD, "/s"
    yield Figure("... broadcasts, slowest robot", broadcasts, *due, at_least=0.97)
    due = "without a pause", 1 / MOVE_SECONDS, "/s"
    yield Figure("... moves done, slowest robot", moves, *due, at_least=0.75)


def measure():
    (few, short), (many, long) = SMALL, LARGE
    small, large, alike, in_step, small_position, large_position = middle_runs(
        SMALL,
        LARGE,
        (few, long),
        (*LARGE, ReadStatus, 0),
        (*SMALL, ReadPosition),
        (*LARGE, ReadPosition),
    )
    yield load(f"{few} moving robots with `ReadStatus`, mean scan", short, small, at_most=0.25)
    yield from work_done(small)
    yield load(f"{many} moving robots with `ReadStatus`, mean scan", long, large, at_most=1)
    yield from work_done(large)
    name, cost = f"Cost per robot and scan at {many}", large.mean / many * 1e6
    yield Figure(name, cost, f"at {few}", small.mean / few * 1e6, "us", at_most=1.5)
    yield Figure("... at the same period", cost, f"at {few}", alike.mean / few * 1e6, "us")
    yield load(f"{many} robots with `ReadStatus` that all move in step", long, in_step)
    yield load(f"{few} moving robots with `ReadPosition` by request", short, small_position)
    yield load(f"{many} moving robots with `ReadPosition` by request", long, large_position)
