"""Taking turns, so that whatever else the machine does affects every contender alike."""

import statistics
import subprocess
import sys
from contextlib import contextmanager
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
