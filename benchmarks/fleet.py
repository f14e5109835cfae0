"""Many robots in one scan, each moving and sending its status over loopback from another process.

The robots are the stand-ins of `_stand_in`: hundreds of emulated ones could not keep real time.
"""

import contextlib
import logging
import math
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from benchmarks._figure import Figure
from benchmarks._rounds import apart
from benchmarks._stand_in import BROADCAST_PERIOD, MOVE_SECONDS
from fblib import Connect, Joints, MoveAbsolute, ReadPosition, ReadStatus, Robot, SoftPLC

SMALL, LARGE = (32, 0.004), (256, 0.01)
SECONDS, WARM_UP_SECONDS, CONNECT_SECONDS = 4, 1, 20
ROUNDS = 5
#: Robots that do not keep step connect within this time, and broadcast in so many groups.
SPREAD_SECONDS, GROUPS = 1, 4
#: What each block reads and the vendor's default table lacks.
LACKING = {ReadStatus: ("Ext_Safeguard", "Operation_Mode"), ReadPosition: ("Coord_Base_Tool",)}
#: On Windows one process can wait for 512 sockets, and each robot has two.
ROBOTS_PER_SERVER = 128
OPEN_FILES = 1024
TARGETS = Joints(60, 10, 80, 0, 90, 0), Joints(-60, 10, 80, 0, 90, 0)


class Fleet(NamedTuple):
    robots: int
    period: float
    reader: type = ReadStatus
    #: Whether the table is left as the vendor's default, so that the reader has to ask.
    asks: bool = False
    in_step: bool = False


class Result(NamedTuple):
    mean: float
    #: The share of the scans that ended after the next was due.
    overruns: float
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
def server(fleet):
    groups, items = 1 if fleet.in_step else GROUPS, () if fleet.asks else LACKING[fleet.reader]
    command = [sys.executable, "-m", "benchmarks._stand_in", str(groups), *items]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=Path(__file__).parent.parent, **pipes) as process:
        try:
            yield tuple(map(int, process.stdout.readline().split()))
        finally:
            process.terminate()


@contextlib.contextmanager
def servers_of(fleet):
    with contextlib.ExitStack() as stack:
        count = math.ceil(fleet.robots / ROBOTS_PER_SERVER)
        yield [stack.enter_context(server(fleet)) for _ in range(count)]


@contextlib.contextmanager
def at_work(fleet):
    """Give a PLC and its stations, with their robots served."""
    robots, period, reader = fleet.robots, fleet.period, fleet.reader
    allow_open_files()
    # The servers end first, so that no robot waits for the answer to its stop as it is closed.
    with contextlib.ExitStack() as stack, contextlib.ExitStack() as serving:
        logging.disable(logging.ERROR)  # the end of the run stops each robot, and says so
        stack.callback(logging.disable, logging.NOTSET)
        servers = serving.enter_context(apart(servers_of(fleet)))
        scans = 0 if fleet.in_step else SPREAD_SECONDS / period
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


def run(fleet):
    with at_work(fleet) as (plc, stations):
        meter = Meter(plc, stations)
    cycles = meter.statistics
    return Result(
        cycles.mean, cycles.overruns / cycles.scans, meter.fewest_broadcasts, meter.fewest_moves
    )


def middle_runs(fleets):
    """Run the fleets in turn, `ROUNDS` times, and give for each its run of the median load."""
    rounds = [{fleet: run(fleet) for fleet in fleets} for _ in range(ROUNDS)]
    return {fleet: sorted(each[fleet] for each in rounds)[ROUNDS // 2] for fleet in fleets}


def load(fleet, result, at_most=None):
    name = f"{fleet.robots} moving robots with `{fleet.reader.__name__}`"
    name += ", default table" * fleet.asks + ", in step" * fleet.in_step
    period = "the period", fleet.period * 1e3, "ms"
    return Figure(f"{name}, mean scan", result.mean * 1e3, *period, at_most=at_most)


def work_done(result):
    yield Figure("... scans that overran", result.overruns * 100, "all scans", 100, "%")
    broadcasts, moves = result.broadcasts / SECONDS, result.moves / SECONDS
    due = "due", 1 / BROADCAST_PERIOD, "/s"
    yield Figure("... broadcasts, slowest robot", broadcasts, *due, at_least=0.97)
    due = "without a pause", 1 / MOVE_SECONDS, "/s"
    yield Figure("... moves done, slowest robot", moves, *due, at_least=0.75)


def measure():
    small, large = Fleet(*SMALL), Fleet(*LARGE)
    alike = small._replace(period=large.period)
    harder = [
        fleet._replace(**change)
        for change in ({"asks": True, "in_step": True}, {"reader": ReadPosition})
        for fleet in (small, large)
    ]
    results = middle_runs([small, large, alike, *harder])
    for fleet, target in ((small, 0.25), (large, 1)):
        yield load(fleet, results[fleet], at_most=target)
        yield from work_done(results[fleet])
    cost = {fleet: result.mean / fleet.robots * 1e6 for fleet, result in results.items()}
    name, peer = f"Cost per robot and scan at {large.robots}", f"at {small.robots}"
    yield Figure(name, cost[large], peer, cost[small], "us", at_most=1.5)
    yield Figure(
        f"... with the {large.period * 1e3:g} ms scan for both",
        cost[large],
        peer,
        cost[alike],
        "us",
    )
    for fleet in harder:
        yield load(fleet, results[fleet])
