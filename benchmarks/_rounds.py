"""Taking turns, so that whatever else the machine does affects every contender alike."""

import os
import statistics
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

ROOT = Path(__file__).parent.parent
EXIT_LIMIT = 20


def in_turns(rounds, contenders):
    """Call each function of the mapping in turn, `rounds` times, and give a figure for each.

    The first gets its median. Each other is set beside the first round by round, and gets that
    median times the median of their ratios: a change of the machine's speed then cancels out.
    """
    results = [[run() for run in contenders.values()] for _ in range(rounds)]
    first = statistics.median(row[0] for row in results)
    return {
        name: first * statistics.median(row[place] / row[0] for row in results)
        for place, name in enumerate(contenders)
    }


@contextmanager
def _on_cores(cores):
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, cores)
    try:
        yield
    finally:
        os.sched_setaffinity(0, before)


@contextmanager
def apart(starting):
    """Enter the context manager `starting`, and leave the processes that it starts a core.

    A robot is another computer. Linux likes to wake a local peer on the core of the scan, which
    then waits for it. Other systems are left to themselves.
    """
    cores = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []
    with ExitStack() as stack:
        if len(cores) < 2:
            yield stack.enter_context(starting)
            return
        with _on_cores(cores[-1:]):
            started = stack.enter_context(starting)
        with _on_cores(cores[:-1]):
            yield started


@contextmanager
def elsewhere(manager, *arguments):
    """Enter the context manager ``manager(*arguments)`` in another process. Give its words."""
    program = (
        f"import sys, {manager.__module__} as module\n"
        f"with module.{manager.__name__}(*{arguments!r}) as words:\n"
        "    print(*words, flush=True)\n"
        "    sys.stdin.read()\n"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], cwd=ROOT, text=True, **pipes) as process:
        try:
            if not (line := process.stdout.readline()):
                raise RuntimeError(f"{manager.__name__} did not start")
            yield line.split()
        finally:
            process.stdin.close()
            try:
                process.wait(EXIT_LIMIT)
            finally:
                process.kill()
