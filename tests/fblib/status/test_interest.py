"""Blocks are not woken for a broadcast that is no news to them. No output may tell."""

import random

import pytest

from fblib import (
    ChangeBase,
    MoveAbsolute,
    Percent,
    Pose,
    ReadInputs,
    ReadItem,
    ReadPosition,
    ReadStatus,
)
from fblib._tm.interest import Interest
from tests.fblib.status.rig import FIRMWARES, NEAR, OUT_OF_REACH, PERIOD, TABLES, Rig
from tmprotocol.emulator import Port

EVENTS = 20


def events(rig, chance):
    robot, faults = rig.controller, rig.faults
    readers = [
        rig.add(ReadStatus, False),
        rig.add(ReadPosition, False),
        rig.add(ReadInputs, False),
        *(rig.add(ReadItem, False, name=name) for name in ("TCP_Mass", "Ctrl_DI9", "No_Such")),
    ]
    for reader in chance.sample(readers[:-1], 2):
        rig.set(reader, True)
    move, base = rig.add(MoveAbsolute, False, speed=Percent(50)), rig.add(ChangeBase, False)

    def edge(block, **inputs):
        rig.set(block, False)
        rig.set(block, True, **inputs)

    return [
        *[lambda: rig.set(chance.choice(readers), chance.random() < 0.7)] * 6,
        lambda: edge(move, target=chance.choice([NEAR, NEAR, OUT_OF_REACH])),
        lambda: edge(base, base=Pose(chance.randrange(9), 0, 0, 0, 0, 0)),
        lambda: robot.set_digital_input(chance.choice([1, 9]), chance.random() < 0.5),
        lambda: robot.set_project_speed(chance.randrange(5, 101, 5)),
        lambda: (faults.clear(), robot.start_project()),
        lambda: faults.delay_frames(chance.choice([0.1, 0.9, 1.2]), Port.STATUS),
        lambda: faults.silence(Port.STATUS, deaf=chance.random() < 0.5),
        lambda: faults.drop_link(Port.STATUS),
        faults.restore_link,
        faults.open_safeguard,
        faults.close_safeguard,
    ]


def outputs_of_each_scan(seed):
    chance = random.Random(seed)
    table = chance.choice(list(TABLES.values()))
    rig = Rig(connect={"reconnect": True}, firmware=chance.choice(FIRMWARES), status_items=table)
    choices, shown = events(rig.online(), chance), []
    for _ in range(EVENTS):
        chance.choice(choices)()
        for _ in range(round(chance.choice([0.02, 0.1, 0.3, 1.3]) / PERIOD)):
            rig.run(PERIOD)
            shown.append([outputs(block) for block in rig.calls])
    return shown


def outputs(block):
    hidden = ("_", "last_")
    return {
        name: value
        for name, value in vars(block).items()
        if not name.startswith(hidden) and name != "robot"
    }


@pytest.mark.parametrize("seed", range(8))
def test_each_scan_shows_what_it_would_if_every_broadcast_were_read(seed, monkeypatch):
    shown = outputs_of_each_scan(seed)
    assert any(each.get("valid") for scan in shown for each in scan)
    monkeypatch.setattr(Interest, "is_news", lambda *_: True)
    for scan, pair in enumerate(zip(shown, outputs_of_each_scan(seed), strict=True)):
        assert pair[0] == pair[1], scan


def test_a_pose_comes_back_after_a_change_of_base_although_no_broadcast_changes():
    state = ("Robot_Error", "Error_Code", "ESTOP", "Project_Pause", "Project_Run")
    rig = Rig(status_items=(*TABLES["pose"], *state)).online()  # so that nothing is asked for
    position = rig.read(ReadPosition)
    rig.do(ChangeBase, base="RobotBase")
    assert not position.valid
    assert rig.until(lambda: position.valid) < 0.08


def test_a_late_answer_goes_stale_on_time_although_the_next_request_is_not_due():
    rig = Rig().online()
    status = rig.read(ReadStatus)
    rig.run(0.2)
    rig.faults.delay_frames(0.9, Port.STATUS)
    rig.until(lambda: status.safeguard is None)
    rig.until(lambda: status.safeguard is False)
    assert rig.until(lambda: status.safeguard is None) < 0.13
