"""The benchmarks run at tiny sizes. What they measure is not judged here."""

import importlib
import math
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks import __main__ as command
from benchmarks._figure import Figure


def run_small(name, prepare, usual):
    """Only run it: Windows counts processor time so coarsely that this may take none."""
    prepare(usual // 100)()
    return Figure(name, 1, "usual", 1, "ms")


def in_this_process(*_):
    return ThreadPoolExecutor(1)


#: For each benchmark, the least number of figures that it gives, and its constants made small.
TINY = {
    "bridge": (7, {"COMMANDS": 2}),
    "decoding": (2, {"ROUNDS": 1, "FRAMES": 5}),
    "fleet": (
        7,
        {
            "SMALL": (1, 0.004),
            "LARGE": (2, 0.01),
            "SECONDS": 0.2,
            "WARM_UP_SECONDS": 0.1,
            "ROUNDS": 1,
            "SPREAD_SECONDS": 0.05,
        },
    ),
    "growth": (4, {"compared": run_small}),
    "idle": (7, {"ROUNDS": 1, "CALLS": 10}),
    "lateness": (2, {"ROUNDS": 1, "SECONDS": 0.02, "has_browser": lambda: False}),
    "memory": (4, {"COMMANDS": 200, "WARM_UP": 100, "ProcessPoolExecutor": in_this_process}),
    "round_trip": (3, {"ROUNDS": 1, "MOVES": 20}),
    "scans": (3, {"MOVES": 3}),
    "simulation": (1, {"CYCLES": 1}),
}


@pytest.mark.parametrize("name", command.NAMES)
def test_a_benchmark_gives_its_figures(name, monkeypatch):
    module = importlib.import_module(f"benchmarks.{name}")
    count, constants = TINY[name]
    for constant, value in constants.items():
        monkeypatch.setattr(module, constant, value)
    figures = list(module.measure())
    assert len(figures) >= count
    assert all(math.isfinite(figure.ratio) for figure in figures)


def test_a_missing_peer_is_named_before_anything_runs(monkeypatch, capsys):
    monkeypatch.delitem(sys.modules, "benchmarks.decoding", raising=False)
    monkeypatch.setitem(sys.modules, "techmanpy", None)
    monkeypatch.setattr("sys.argv", ["benchmarks", "scans", "decoding"])
    with pytest.raises(SystemExit, match="2"):
        command.main()
    output = capsys.readouterr()
    assert (output.out, "techmanpy is missing" in output.err) == ("", True)


@pytest.mark.parametrize(
    ("figure", "row", "exit_code"),
    [
        (Figure("a", 3, "b", 2, "us", at_most=1.5), "3 us | b: 2 us | 1.5 | at most 1.5 | met", 0),
        (Figure("a", 4000, "b", 2000, "us", at_most=1), "4000 us | b: 2000 us | 2 |", 1),
        (Figure("a", 1, "b", 4, "s", at_least=5, speedup=True), "as fast | at least 5 | MISSED", 1),
    ],
)
def test_the_command_fails_only_if_a_target_is_missed(figure, row, exit_code, monkeypatch, capsys):
    monkeypatch.setattr("benchmarks.simulation.measure", lambda: [figure])
    monkeypatch.setattr("sys.argv", ["benchmarks", "simulation"])
    assert command.main() == exit_code
    assert row in capsys.readouterr().out
