"""``fblib demo``: the pick and place, on the bundled emulator or on a robot."""

from __future__ import annotations

import argparse
import math
import sys
import time
from collections.abc import Callable

from fblib import Connect, Robot, SoftPLC
from fblib._cli.options import FAILED, INTERRUPTED
from fblib._demo import BRISK, SEGMENTS, SLOW, BlockFailed, Pace, PickAndPlace, Segment, check

LOCAL_HOST = "127.0.0.1"
LISTEN_PORT = 5890
STATUS_PORT = 5891
#: Short enough that, with start-up, a missing robot is reported within ten seconds.
CONNECT_TIMEOUT = 5.0
EMULATOR_CYCLES = 3
ROBOT_CYCLES = 1
MAX_CYCLES = 1_000_000
STALL_HINT_AFTER = 10.0


def add_to(add_parser: Callable[..., argparse.ArgumentParser]) -> None:
    parser = add_parser(
        "demo",
        help="run a pick and place, on the bundled emulator or on a robot",
        description="Run a six-segment pick and place on the bundled emulator. With --host or "
        "--port it moves the robot there instead, at low speed and after asking.",
    )
    parser.add_argument("--host", help=f"the robot's address (default with --port: {LOCAL_HOST})")
    parser.add_argument(
        "--port",
        type=_whole_number(65535),
        help=f"the port of its Listen node (default with --host: {LISTEN_PORT})",
    )
    parser.add_argument(
        "--status-port",
        type=_whole_number(65535),
        help="the port of its Ethernet Slave, which tells why a move failed "
        f"(default: {STATUS_PORT}, or none with --port)",
    )
    parser.add_argument(
        "--cycles",
        type=_whole_number(MAX_CYCLES),
        help=f"how many (default: {EMULATOR_CYCLES} on the emulator, {ROBOT_CYCLES} on a robot)",
    )
    parser.add_argument("--yes", "-y", action="store_true", help="move the robot without asking")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    try:
        if arguments.host is None and arguments.port is None:
            return _on_emulator(arguments.cycles or EMULATOR_CYCLES)
        host = LOCAL_HOST if arguments.host is None else arguments.host
        port, cycles = arguments.port or LISTEN_PORT, arguments.cycles or ROBOT_CYCLES
        # Beside another port, the usual status port may well be another robot's.
        status_port = arguments.status_port or (None if arguments.port else STATUS_PORT)
        return _on_robot(host, port, status_port, cycles, ask=not arguments.yes)
    except KeyboardInterrupt:
        _complain("interrupted")
        return INTERRUPTED
    except (BlockFailed, OSError) as error:
        _complain(str(error))
        return FAILED


def _on_emulator(cycles: int) -> int:
    # Imported here: it is slow to load, and a run on a robot has no use for it.
    from tmprotocol.emulator import Cell, Emulator

    cell = Cell()
    with Emulator(cell, port=0) as emulator:
        _say(f"Started an emulated {cell.model}. No real robot moves.")
        _drive(emulator.host, emulator.port, emulator.status_port, cycles, BRISK)
    return 0


def _on_robot(host: str, port: int, status_port: int | None, cycles: int, *, ask: bool) -> int:
    _say(_plan(host, port, cycles))
    if ask and not _confirmed():
        _complain("not confirmed, so nothing was sent. Answer yes, or give --yes.")
        return FAILED
    _drive(host, port, status_port, cycles, SLOW)
    return 0


def _plan(host: str, port: int, cycles: int) -> str:
    points = "\n".join(f"    {_row(segment)}" for segment in SEGMENTS)
    return f"""\
This MOVES THE ROBOT at {host!a}, port {port}.
A project with a Listen node must run on it.

  Cycles  {cycles}
  Speed   low: {SLOW.ptp.value:g} % on PTP moves and {SLOW.line.value:g} mm/s on lines, \
times the project speed
  Base    is set to the robot's own base, and stays so
  Tool    is not changed: the TCP that the project has selected goes to the points
  Points  x, y, z in mm; rx, ry, rz in degrees

{points}

The first move starts from wherever the arm is. Clear the space, and keep the emergency stop in
reach: Ctrl-C sends a stop, but that is no safety function.
"""


def _row(segment: Segment) -> str:
    numbers = "".join(f"{value:7g}" for value in segment.target)
    return f"{segment.name:<9}{segment.motion.name:<5}{numbers}"


def _confirmed() -> bool:
    try:
        return input("Move the robot? [y/N] ").strip().lower() in ("y", "yes")
    except (EOFError, OSError, RuntimeError, ValueError):  # stdin is at its end, closed or binary
        _say("")
        return False


class _StallWatch:
    """Gives a hint, once, when the program stands still. No timer may end the move itself."""

    def __init__(self) -> None:
        self._state: object = None
        self._hint_at = math.inf

    def see(self, state: object) -> None:
        if state != self._state:
            self._state, self._hint_at = state, time.monotonic() + STALL_HINT_AFTER
        elif time.monotonic() >= self._hint_at:
            self._hint_at = math.inf
            _say("  Still waiting. Is the robot paused, or its project speed very low?")


def _drive(host: str, port: int, status_port: int | None, cycles: int, pace: Pace) -> None:
    """Run the program to its end. An exception has stopped the robot by the time it leaves."""
    robot = Robot()
    connect = Connect(robot)
    program = PickAndPlace(robot, cycles=cycles, pace=pace, report=_say)
    started = False
    watch = _StallWatch()

    def scan() -> None:
        nonlocal started
        connect(True, host=host, port=port, status_port=status_port, timeout=CONNECT_TIMEOUT)
        check(connect)
        if connect.connected and not started:
            _say(f"Connected to the Listen node at {host}:{port}.")
            started = True
        program(execute=started)
        check(program)
        watch.see((program.cycles_done, program.step))
        if program.done:
            plc.stop()

    plc = SoftPLC(scan)
    try:
        plc.run()
    except KeyboardInterrupt:
        if connect.link_up:
            _complain("a stop was sent to the robot")
        raise
    finally:
        robot.close()
    scans = plc.statistics
    _say(f"Done: {cycles} of {cycles} cycles, mean cycle time {program.mean_cycle_time:.2f} s.")
    _say(f"Scans: {scans.scans}, {scans.mean * 1e3:.2f} ms of each {plc.period * 1e3:g} ms.")


def _whole_number(most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        try:
            if 1 <= (number := int(text)) <= most:
                return number
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"{text!a} is not a whole number from 1 to {most}")

    return parse


def _say(text: str) -> None:
    print(text, flush=True)


def _complain(text: str) -> None:
    print(f"fblib demo: {text}", file=sys.stderr, flush=True)
