"""ReadPosition, ReadStatus, ReadInputs and ReadItem."""

import struct

import numpy as np
import pytest

from fblib import (
    ChangeBase,
    ChangeTCP,
    ErrorID,
    IOModule,
    Joints,
    MoveAbsolute,
    Pose,
    ReadInputs,
    ReadItem,
    ReadPosition,
    ReadStatus,
)
from tests.fblib.status.rig import FIRMWARES, FORMATS, TABLES, Rig, Slave
from tmprotocol.emulator import Port
from tmprotocol.status import Format, Values, encode

POSE, JOINTS = "{1,2,3,180,0,90}", "{0,0,90,0,90,0}"
tables = pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)


@tables
@pytest.mark.parametrize("firmware", FIRMWARES)
@pytest.mark.parametrize("form", FORMATS)
def test_every_robot_gives_the_same_values(form, firmware, table):
    rig = Rig(firmware=firmware, status_format=form, status_items=table, project_speed=35)
    rig.controller.set_digital_input(3, True)
    rig.controller.set_analog_input(0, -2.5)
    rig.controller.set_digital_input(1, True, "EndModule")
    position, status, box = rig.add(ReadPosition), rig.add(ReadStatus), rig.add(ReadInputs)
    end = rig.add(ReadInputs, module=IOModule.END_MODULE)
    blocks = position, status, box, end
    rig.until(lambda: all(b.valid for b in blocks) or any(b.error for b in blocks), 1)
    assert list(position.joints) == pytest.approx([0, 0, 90, 0, 90, 0], abs=1e-4)
    assert position.pose.is_close(rig.controller.pose, mm=0.001, degrees=0.001)
    assert (status.running, status.paused, status.robot_error) == (True, False, False)
    assert (status.estop, status.safeguard, status.auto_mode) == (False, False, True)
    assert (status.robot_error_code, status.robot_error_text, status.speed_override) == (0, "", 35)
    assert box.digital == tuple(pin == 3 for pin in range(16))
    assert (box.analog[0], end.digital[:3]) == (-2.5, (False, True, False))
    with pytest.raises(TimeoutError):
        rig.until(lambda: not all(block.valid for block in blocks), 0.3)


@pytest.mark.parametrize("firmware", FIRMWARES)
def test_status_follows_the_pendant_the_safeguard_and_errors(firmware):
    rig = Rig(firmware=firmware, auto_mode=False).online()
    status = rig.read(ReadStatus)
    assert status.auto_mode is False
    rig.controller.pause_project()
    rig.until(lambda: status.paused and status.running, 0.2)
    rig.faults.open_safeguard()
    rig.until(lambda: status.safeguard, 0.2)
    rig.faults.robot_error(0x1C)
    rig.until(lambda: status.robot_error and not status.running, 0.2)
    assert status.robot_error_code == 0x1C
    rig.faults.clear_error()
    rig.until(lambda: status.robot_error is False, 0.2)
    assert (status.robot_error_code, rig.controller.status_item("Error_Code")) == (0, 0x1C)


@tables
@pytest.mark.parametrize("form", FORMATS)
def test_a_move_to_the_first_pose_read_in_a_new_base_or_tool_goes_nowhere(form, table):
    rig = Rig(status_format=form, status_items=table).online()
    position = rig.read(ReadPosition)
    for kind, inputs in (
        (ChangeBase, {"base": Pose(300, -100, 50, 10, 20, 30)}),
        (ChangeTCP, {"tcp": Pose(10, 20, 150, 0, 45, 0)}),
    ):
        assert rig.do(kind, **inputs).done
        if not position.valid:
            rig.until(lambda: position.valid or position.error, 0.2)
        assert rig.do(MoveAbsolute, target=position.pose).done
        assert list(rig.controller.joints) == pytest.approx([0, 0, 90, 0, 90, 0], abs=0.002)


def test_pose_and_joints_are_never_from_different_frames():
    slave = Slave({"Joint_Angle": JOINTS})
    rig = Rig(slave)
    position, seen = rig.add(ReadPosition), set()
    for n in range(100):
        slave.table["Joint_Angle"] = slave.more["Coord_Base_Tool"] = f"{{{n},0,0,0,0,0}}"
        rig.run(0.004)
        if position.valid:
            seen.add((position.pose.x, next(iter(position.joints))))
    assert len(seen) > 5
    assert all(x == angle for x, angle in seen)


@tables
def test_stale_values_are_withdrawn_and_stay_so_after_enabling_again(table):
    rig = Rig(status_items=table).online()
    position = rig.read(ReadPosition)
    rig.faults.silence(Port.STATUS)
    rig.until(lambda: not position.valid, 1.02)
    rig.run(0.1)
    rig.set(position, False)
    assert (position.valid, position.error, position.error_id) == (False, False, ErrorID.NO_STATUS)
    rig.set(position, True)
    assert (position.error, position.pose, position.joints) == (True, None, None)
    rig.faults.restore_link()
    rig.until(lambda: position.valid, 0.2)
    assert (position.error, position.error_id) == (False, ErrorID.NONE)


@tables
@pytest.mark.parametrize("kind", [ReadPosition, ReadStatus, ReadInputs])
def test_nothing_is_valid_once_connect_is_no_longer_called(kind, table):
    rig = Rig(status_items=table).online()
    block = rig.read(kind)
    calls, rig.calls = rig.calls, {block: rig.calls[block]}
    rig.until(lambda: not block.valid, 1.02)
    assert "Call Connect" in block.error_description
    assert rig.read(kind).error_id is ErrorID.NO_STATUS
    rig.calls = calls
    rig.until(lambda: block.valid, 0.2)


def test_broadcasts_that_piled_up_during_a_breakpoint_are_not_fresh():
    rig = Rig(status_items=TABLES["pose"]).online()
    position = rig.read(ReadPosition)
    rig.simulation.advance(0.1)
    rig.faults.silence(Port.STATUS)
    rig.simulation.advance(2)
    rig.until(lambda: position.valid or position.error)
    assert position.error


@tables
def test_the_slowest_scan_gets_values_in_every_call(table):
    rig = Rig(status_items=table).online()
    position = rig.add(ReadPosition)
    rig.simulation.run(rig.scan, until=lambda: position.valid, period=1, seconds=3)
    with pytest.raises(TimeoutError):
        rig.simulation.run(rig.scan, until=lambda: not position.valid, period=1, seconds=5)


def test_a_missing_item_is_named_fails_nothing_else_and_may_come_later():
    slave = Slave({"Joint_Angle": JOINTS, "Project_Run": "true"})
    rig = Rig(slave)
    position, status = rig.read(ReadPosition), rig.read(ReadStatus)
    assert position.error_id is ErrorID.NO_STATUS
    assert "no item Coord_Base_Tool" in position.error_description
    assert (status.valid, status.running) == (True, True)
    assert {status.paused, status.estop, status.robot_error_code, status.auto_mode} == {None}
    slave.requests.clear()
    with pytest.raises(TimeoutError):
        rig.until(lambda: not position.error, 3)
    assert len(slave.requests) <= 4
    slave.more["Coord_Base_Tool"] = POSE
    rig.until(lambda: position.valid, 1.1)


def test_a_robot_that_stops_answering_reads_loses_only_what_is_not_broadcast():
    slave = Slave({"Joint_Angle": JOINTS, "ESTOP": "false"}, {"Coord_Base_Tool": POSE})
    rig = Rig(slave)
    position = rig.read(ReadPosition)
    slave.answers = False
    rig.until(lambda: not position.valid, 1.02)
    rig.run(0.2)
    status = rig.read(ReadStatus)
    with pytest.raises(TimeoutError):
        rig.until(lambda: not (position.error and status.valid), 5)
    assert "Coord_Base_Tool" in position.error_description
    assert (status.estop, slave.dials) == (False, 1)


def test_a_table_that_changes_is_followed():
    slave = Slave({"Coord_Base_Tool": POSE, "Joint_Angle": JOINTS})
    rig = Rig(slave)
    position = rig.read(ReadPosition)
    slave.table, slave.more = {"Joint_Angle": JOINTS}, {"Coord_Base_Tool": "{7,2,3,180,0,90}"}
    rig.until(lambda: position.error or (position.valid and position.pose.x == 7), 0.1)
    assert position.valid


def test_numbers_as_real_robots_write_them():
    table = {"Joint_Angle": "{5.605194E-45,-1.2E+01,90,0,90,0}", "Coord_Base_Tool": POSE}
    assert Rig(Slave(table)).read(ReadPosition).joints == Joints(5.605194e-45, -12, 90, 0, 90, 0)


@pytest.mark.parametrize("pose", ["{1,2,3}", "{NaN,2,3,4,5,6}", '"here"', "7"])
def test_a_pose_that_is_not_six_numbers_is_an_error(pose):
    position = Rig(Slave({"Joint_Angle": JOINTS, "Coord_Base_Tool": pose})).read(ReadPosition)
    assert (position.error_id, position.pose) == (ErrorID.NO_STATUS, None)
    assert "Coord_Base_Tool" in position.error_description


@pytest.mark.parametrize("broadcast", [True, False])
@pytest.mark.parametrize("form", FORMATS)
def test_a_users_item_has_its_type_in_every_format(form, broadcast):
    items = {"g_parts": 7, "g_name": "a,b", "g_gaps": (1.5, 2.5), "g_ok": True}
    rig = Rig(status_format=form, user_items=items, status_items=[*items] if broadcast else None)
    assert {name: rig.read(ReadItem, name=name).value for name in items} == items


def test_an_item_of_unknown_type_is_bytes_if_the_robot_will_not_say_more():
    slave = Slave({})
    slave.content = b"0,1," + struct.pack("<H3sHi", 3, b"g_n", 4, 7)
    slave.answers = False
    assert Rig(slave).read(ReadItem, name="g_n").value == b"\x07\0\0\0"


def test_a_new_name_never_shows_the_old_items_value():
    rig = Rig(user_items={"g_a": 1, "g_b": 2}).online()
    item = rig.read(ReadItem, name="g_a")
    rig.set(item, True, name="g_b")
    assert item.value is None
    rig.until(lambda: item.value == 2, 0.1)
    rig.set(item, True, name="g_\u96f6\u4ef6")
    rig.until(lambda: "no item g_\u96f6\u4ef6" in item.error_description, 0.1)


@pytest.mark.parametrize("name", [None, "", "a b", "a\r\nb", "a=1", "x" * 256, 5, np.zeros(3)])
def test_a_bad_name_is_refused_at_once(name):
    rig = Rig().online()
    item = rig.add(ReadItem, name=name)
    for _ in range(2):
        rig.run(0.004)
        assert (item.error, item.error_id) == (True, ErrorID.INVALID_INPUT)


def binary_table(**items):
    return encode(Values("0", Format.BINARY, items)).split(b",", 2)[2][: -len(b",*00\r\n")]


def test_a_change_shows_in_the_scan_of_its_broadcast_after_many_without_one():
    state = {"Project_Run": True, "Project_Pause": False, "Robot_Error": False, "ESTOP": False}
    slave = Slave({})
    slave.content = binary_table(**state, Error_Code=0, Ctrl_DI0=0)
    rig = Rig(slave).online()
    pin = rig.read(ReadItem, name="Ctrl_DI0")
    rig.run(0.5)
    version = rig.robot._driver.status_version()
    rig.run(0.5)
    assert (pin.value, rig.robot._driver.status_version()) == (0, version)
    slave.content = binary_table(**state, Error_Code=0, Ctrl_DI0=1)
    rig.scan()
    assert pin.value == 1


def test_requests_go_on_and_their_answers_go_stale_while_the_broadcast_never_changes():
    slave = Slave({}, more={"TCP_Mass": 1.5})
    slave.content = binary_table(Robot_Link=1)
    rig = Rig(slave).online()
    mass = rig.read(ReadItem, name="TCP_Mass")
    rig.run(2)
    slave.more["TCP_Mass"] = 2.5
    assert rig.until(lambda: mass.value == 2.5) < 0.07
    slave.answers = False
    assert 0.9 < rig.until(lambda: mass.error) < 1.05


def test_a_safeguard_that_the_table_lacks_shows_soon_after_the_pause_that_it_causes():
    for phase in range(5):
        rig = Rig().online()
        status = rig.read(ReadStatus)
        rig.run(0.5 + phase * 0.05)
        rig.faults.open_safeguard()
        rig.until(lambda status=status: status.paused)
        assert rig.until(lambda status=status: status.safeguard) < 0.07


def test_the_remedy_for_a_missing_status_fits_its_cause():
    rig = Rig().online()
    status = rig.read(ReadStatus)
    rig.faults.drop_link(Port.STATUS, stay_down=True)
    rig.until(lambda: status.error)
    assert "Check the cable" in status.error_description
    rig.set(rig.connect, False)
    assert "Connect is not busy. It needs a busy Connect" in status.error_description
