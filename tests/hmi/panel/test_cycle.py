"""The pick and place."""

from dataclasses import replace
from itertools import groupby

import pytest

import fblib as fb
from hmi._panel import PRESET_SEGMENTS, Address, Result
from tests.hmi.panel.bench import TURN, Bench

FAST = tuple(
    replace(each, speed=fb.Percent(100) if each.motion is fb.Motion.PTP else fb.MmPerS(400))
    for each in PRESET_SEGMENTS
)


def start(bench, segments=FAST, cycles=1):
    assert bench.answer(bench.ask(bench.panel.run_cycle, segments, cycles)) == ""


def finish(bench):
    bench.until(lambda: not bench.state.cycle.status.busy)
    return bench.state.cycle


def test_the_presets_run_and_show_the_segment_that_the_arm_is_on(bench):
    start(bench, PRESET_SEGMENTS, 2)
    seen = []
    bench.until(lambda: seen.append(bench.state.cycle.segment) or seen[-1] is None)
    assert [index for index, _ in groupby(seen)] == [*range(6), *range(6), None]
    cycle, moves = bench.state.cycle, bench.controller.moves
    assert (cycle.status.result, cycle.cycles_done) == (Result.DONE, 2)
    assert [move.function for move in moves] == ["PTP", *["Line"] * 5] * 2
    assert cycle.cycle_time == pytest.approx(moves[11].end - moves[5].end, abs=0.05)
    assert moves[2].start - moves[1].end >= 0.5
    assert bench.controller.pose.is_close(fb.Pose(420, 150, 350, 180, 0, 90))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"speed": fb.MmPerS(9999)}, "speed"),
        ({"motion": fb.Motion.PTP}, "PTP"),
        ({"dwell": -1}, "dwell"),
        ({"dwell": 1, "blend": fb.Percent(20)}, "blend"),
        ({"target": fb.Pose(420, 150, 20, 180, 0, 90)}, "workspace"),
    ],
)
def test_a_fault_in_the_last_segment_moves_nothing(change, cause):
    limits = fb.Limits(workspace=fb.Box(x=(-900, 900), y=(-900, 900), z=(100, 1200)))
    bench = Bench(robot=fb.Robot(limits=limits)).ready()
    start(bench, (*FAST[:5], replace(FAST[5], **change)))
    bench.run()
    description = bench.state.cycle.status.description
    assert description.startswith("segment 6 (retract)")
    assert cause in description
    assert not bench.controller.moves


@pytest.mark.parametrize(("segments", "cycles"), [(FAST[:5], 1), (FAST, 0), (FAST, 1.5)])
def test_a_wrong_count_moves_nothing(bench, segments, cycles):
    start(bench, segments, cycles)
    assert finish(bench).status.result is Result.ERROR
    assert not bench.controller.moves


def test_the_presets_do_not_run_in_another_base(bench):
    bench.finish(fb.ChangeBase, {"base": fb.Pose(0, 0, -200, 0, 0, 0)})
    start(bench)
    assert "RobotBase" in finish(bench).status.description
    assert not bench.controller.moves


def test_endless_runs_through_a_pause_until_stop(bench):
    start(bench, cycles=None)
    bench.until(lambda: bench.state.cycle.segment == 3)
    assert "Stop it first" in bench.answer(bench.send(fb.MoveRelative, TURN))
    bench.panel.pause()
    bench.run(0.6)
    pose = bench.controller.pose
    bench.run(1)
    assert bench.controller.pose == pose
    assert bench.state.cycle.status.busy
    bench.ask(bench.panel.resume)
    bench.until(lambda: bench.state.cycle.cycles_done == 2)
    bench.panel.stop()
    assert bench.comes_to_rest()
    assert bench.state.cycle.status.result is Result.ABORTED


def test_losing_control_in_a_dwell_ends_the_cycle(bench):
    start(bench)
    bench.until(lambda: len(bench.controller.moves) == 2 and not bench.controller.moving)
    bench.run(0.1)
    bench.panel.client_gone("a")
    bench.run(2)
    assert len(bench.controller.moves) == 2
    assert bench.state.cycle.status.result is Result.ABORTED


def test_a_cycle_that_ends_in_a_blend_is_done_when_the_arm_has_arrived(bench):
    start(bench, (*FAST[:5], replace(FAST[5], blend=fb.Percent(50))))
    assert finish(bench).status.result is Result.DONE
    assert not bench.controller.moving


@pytest.mark.parametrize("status_port", [5891, None])
def test_no_move_is_left_waiting_for_a_resume(status_port):
    bench = Bench(address=Address("robot", status_port=status_port)).ready()
    bench.long_move()
    bench.panel.pause()
    bench.run(0.6)
    bench.panel.stop()
    bench.run(1)
    assert bench.state.paused
    assert "paused" in bench.answer(bench.send(fb.MoveRelative, TURN))
    assert "paused" in bench.answer(bench.ask(bench.panel.run_cycle, FAST))
    assert "Resume" in bench.answer(bench.ask(bench.panel.jog_press, "p", axis=fb.Axis.X))
    joints = bench.controller.joints
    bench.ask(bench.panel.resume)
    bench.run(2)
    assert not bench.state.paused
    assert bench.controller.joints == joints
    assert bench.finish(fb.MoveRelative, TURN).result is Result.DONE
