"""``fblib doctor``: why blocks cannot command a robot, and what to do about it."""

from __future__ import annotations

import argparse
from collections import Counter
from collections.abc import Callable

from fblib._cli.options import FAILED, INTERRUPTED, port_number
from fblib._doctor import Verdict, examine


def add_to(add_parser: Callable[..., argparse.ArgumentParser]) -> None:
    parser = add_parser(
        "doctor",
        help="check a robot's set-up, without moving it",
        description="Check whether blocks can command the robot at HOST, and name the remedy for "
        "each fault. It only asks: nothing moves and nothing is written.",
    )
    parser.add_argument("host", metavar="HOST", help="the robot's IP address or name")
    parser.add_argument(
        "--port", type=port_number, default=5890, help="the Listen node's (default: 5890)"
    )
    parser.add_argument(
        "--status-port", type=port_number, default=5891, help="the Ethernet Slave's (default: 5891)"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    counts: Counter[Verdict] = Counter()
    try:
        for finding in examine(arguments.host, arguments.port, arguments.status_port):
            counts[finding.verdict] += 1
            print(finding, flush=True)
    except KeyboardInterrupt:
        return INTERRUPTED
    if counts[Verdict.FAIL]:
        print("Blocks cannot command this robot. Mend each FAIL, and check again.")
        return FAILED
    print("Blocks can command this robot." + (" Mind each WARN." if counts[Verdict.WARN] else ""))
    return 0
