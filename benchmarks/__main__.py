"""Run the benchmarks: ``python -m benchmarks [NAME ...]``. It exits 1 if a target is missed."""

import argparse
import importlib
import os
import pkgutil
import platform
import sys

import benchmarks
from benchmarks._figure import HEAD

NAMES = [each.name for each in pkgutil.iter_modules(benchmarks.__path__) if each.name[0] != "_"]
NAMES.sort(key="memory".__eq__)  # last, as it takes minutes


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=benchmarks.__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(NAMES)}")
    names = parser.parse_args().names or NAMES
    if unknown := set(names) - set(NAMES):
        parser.error(f"there is no benchmark {unknown.pop()!r}; there are {', '.join(NAMES)}")
    try:
        modules = [importlib.import_module(f"benchmarks.{name}") for name in names]
    except ModuleNotFoundError as error:
        parser.error(f'{error.name} is missing; install it with: python -m pip install ".[test]"')
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"Python {platform.python_version()}, {machine}\n\n{HEAD}")
    missed = False
    for module in modules:
        for figure in module.measure():
            print(figure.row(), flush=True)
            missed |= not figure.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
