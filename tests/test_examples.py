"""Every example, run as a user would run it, and judged by what the emulated arm did."""

import importlib
import pkgutil
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

from fblib import Pose
from tests import example_checks
from tests.example_checks import CELL, TIME_SCALE, functions, is_at, scripts
from tmprotocol.emulator import Emulator, ScriptOutcome

ROOT = Path(__file__).parent.parent
EXAMPLES = sorted(path.stem for path in (ROOT / "examples").glob("[!_]*.py"))
RUN_LIMIT = 60


def python(*arguments):
    command = [sys.executable, "-W", "error", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=RUN_LIMIT)


def run(name, *arguments):
    return python(ROOT / "examples" / f"{name}.py", *arguments)


def connect(robot, start, output):
    assert robot.moves == ()
    assert "Listen1" in output


def move_absolute(robot, start, output):
    assert functions(robot) == ["PTP", "Line"]
    assert is_at(robot.pose, 420, 0, 300)


def move_relative(robot, start, output):
    # The tool points down, so its 20 mm come off the 50.
    assert functions(robot) == ["Move_Line", "Move_Line"]
    assert is_at(robot.pose, start.x, start.y, start.z + 30)


def move_circle(robot, start, output):
    assert functions(robot) == ["PTP", "Circle"]
    assert is_at(robot.pose, 420, 50, 300)


def change_base(robot, start, output):
    assert is_at(robot.world_pose, 400 + 20, -100 + 40, 200 + 100)
    assert robot.base.is_close(Pose(0, 0, 0, 0, 0, 0))


def change_tcp(robot, start, output):
    assert is_at(robot.pose, 420, -120, 200)
    assert robot.tcp.is_close(Pose(0, 0, 120, 0, 0, 0))
    assert robot.tool.mass == pytest.approx(1.2)


def program_control(robot, start, output):
    assert re.findall("Pause|Resume|ScriptExit", scripts(robot)) == [
        "Pause",
        "Resume",
        "ScriptExit",
    ]
    assert [move.finished for move in robot.moves] == [True]
    assert is_at(robot.pose, start.x, start.y, start.z + 50)
    assert not robot.listening


def stop(robot, start, output):
    assert [move.stopped for move in robot.moves] == [True]
    assert start.z < robot.pose.z < start.z + 100
    assert "command_aborted = True" in output


def plain_loop(robot, start, output):
    assert functions(robot) == ["PTP"]
    assert is_at(robot.pose, 420, 0, 300)


def pick_and_place(robot, start, output):
    moves = robot.moves
    assert functions(robot) == ["PTP"] + ["Line"] * 5
    assert all(move.finished for move in moves)
    assert moves[2].start - moves[1].end >= 0.49 * TIME_SCALE
    assert moves[5].start - moves[4].end >= 0.49 * TIME_SCALE
    assert is_at(robot.pose, 420, 150, 350)


def timers(robot, start, output):
    moves = robot.moves
    assert functions(robot) == ["Move_Line"] * 3
    assert moves[1].start - moves[0].end >= 0.19 * TIME_SCALE
    assert is_at(robot.pose, start.x, start.y, start.z + 30)


CHECKS = {
    check.__name__: check
    for check in (
        connect,
        move_absolute,
        move_relative,
        move_circle,
        change_base,
        change_tcp,
        program_control,
        stop,
        plain_loop,
        pick_and_place,
        timers,
    )
}
for module in pkgutil.iter_modules(example_checks.__path__, "tests.example_checks."):
    pytest.register_assert_rewrite(module.name)
    CHECKS |= {check.__name__: check for check in importlib.import_module(module.name).CHECKS}


def test_no_checked_example_has_gone_missing():
    assert set(CHECKS) <= set(EXAMPLES)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_does_what_it_says(name):
    with Emulator(replace(CELL, reenter_after=None), time_scale=TIME_SCALE) as emulator:
        with emulator.locked() as robot:
            start = robot.pose
        result = run(name, emulator.host, emulator.port, emulator.status_port)
        assert (result.returncode, result.stderr) == (0, "")
        assert result.stdout.strip()
        assert result.stdout.isascii()
        with emulator.locked() as robot:
            assert robot.error_code == 0
            assert all(script.outcome is ScriptOutcome.OK for script in robot.scripts)
            if name in CHECKS:
                CHECKS[name](robot, start, result.stdout)


def test_the_project_control_example_starts_a_stopped_project():
    with Emulator() as emulator:
        with emulator.locked() as robot:
            robot.stop_project()
        result = run("project_control", emulator.host, emulator.port, emulator.status_port)
        assert (result.returncode, result.stderr) == (0, "")
        with emulator.locked() as robot:
            assert robot.listening


def test_without_arguments_an_example_starts_its_own_emulator():
    result = run("move_absolute")
    assert (result.returncode, result.stderr) == (0, "")
    assert "emulator" in result.stdout
    assert "Arrived" in result.stdout


def test_every_example_ends_with_the_description_of_a_block_error():
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda name: run(name, "127.0.0.1", 0), CHECKS))
    for result in results:
        assert result.returncode == 1, result.args
        assert result.stderr.startswith("port = 0"), result.args


def test_the_program_in_the_readme_moves_the_arm():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    program = re.search(r"```python\n(.*?)```", readme, re.DOTALL)[1]
    assert program.count('host="127.0.0.1"') == 1
    with Emulator(time_scale=TIME_SCALE) as emulator:
        address = (
            f'host="{emulator.host}", port={emulator.port}, status_port={emulator.status_port}'
        )
        result = python("-c", program.replace('host="127.0.0.1"', address))
        assert (result.returncode, result.stderr, result.stdout) == (0, "", "Arrived.\n")
        with emulator.locked() as robot:
            assert is_at(robot.pose, 417.5, -122.3, 343.9)
