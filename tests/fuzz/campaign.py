"""Runs the targets for a time, and prints the seed and the input of each kind of failure."""

import argparse
import faulthandler
import random
import sys
import time
import traceback
from contextlib import suppress

from tests.fuzz import controller, files, mailbox, wire
from tests.fuzz.target import MAX_MEMORY_BYTES, OverCap

TARGETS = wire.TARGETS | controller.TARGETS | mailbox.TARGETS | files.TARGETS
#: The last resorts of the command, for an input that the caps of an attempt cannot interrupt.
HANG_SECONDS = 600
MAX_ADDRESS_SPACE = 4 << 30
SHOWN_BYTES = 2000


def describe(name, seed, data):
    more = f" and {len(data) - SHOWN_BYTES} bytes more" * (len(data) > SHOWN_BYTES)
    return (
        f"{name} fails at seed {seed}, on {data[:SHOWN_BYTES]!r}{more}\n"
        f"Repeat it with: python -m tests.fuzz --seconds 0 --seed {seed} {name}"
    )


def fuzz(name, first_seed, seconds, memory=MAX_MEMORY_BYTES):
    """Try at least one input, and give the number of places at which any failed."""
    target, deadline = TARGETS[name], time.monotonic() + seconds
    places, accepted = set(), 0
    for seed, data in target.inputs(first_seed):
        try:
            accepted += bool(target.attempt(data, memory=memory))
        except (Exception, OverCap) as error:
            last = traceback.extract_tb(error.__traceback__)[-1]
            if (place := (type(error), last.filename, last.lineno)) not in places:
                places.add(place)
                story = "".join(traceback.format_exception(error, limit=-6))[-3000:]
                print(describe(name, seed, data), ascii(story)[1:-1].replace("\\n", "\n"), sep="\n")
        if time.monotonic() >= deadline:
            break
    tried = seed - first_seed + 1
    print(
        f"{name}: tried {tried}, read as valid {accepted}, kinds of failure {len(places)}",
        flush=True,
    )
    return len(places)


def main(arguments=None):
    parser = argparse.ArgumentParser("python -m tests.fuzz", description=__doc__)
    parser.add_argument("--seconds", type=float, default=10, help="for each target")
    parser.add_argument("--seed", type=int, default=random.randrange(10**12), help="the first")
    parser.add_argument("--fast", action="store_true", help="do not measure each input's memory")
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=", ".join(TARGETS))
    options = parser.parse_args(arguments)
    if unknown := [name for name in options.targets if name not in TARGETS]:
        parser.error(f"there is no target {unknown[0]!a}; choose from {', '.join(TARGETS)}")
    if not 0 <= options.seconds <= 10**6:
        parser.error("--seconds is from 0 to 1000000")
    print(f"seed {options.seed}; {_limit_address_space()}")
    failures, memory = 0, None if options.fast else MAX_MEMORY_BYTES
    for name in options.targets or TARGETS:
        faulthandler.dump_traceback_later(options.seconds + HANG_SECONDS, exit=True)
        failures += fuzz(name, options.seed, options.seconds, memory)
    faulthandler.cancel_dump_traceback_later()
    print("FAILED" if failures else "No input made a target fail.")
    return int(failures > 0)


def _limit_address_space():
    if sys.platform == "linux":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (MAX_ADDRESS_SPACE, MAX_ADDRESS_SPACE))
            return f"the process may take {MAX_ADDRESS_SPACE >> 30} GiB"
    return "this system sets no limit on memory, so it is only judged after each input"
