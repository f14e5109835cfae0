"""Move Absolute, Move Relative and Move Circle, and how their fields read."""

import pytest
from playwright.sync_api import expect

from fblib import Pose
from hmi._panel import ROBOT_FRAMES, Frame, Frames, TaughtPoint
from tests.hmi.pages.forms import (
    AXES,
    execute,
    field,
    moves,
    near,
    open_from_main,
    operate,
    position,
    select,
    shows,
    type_pose,
)
from tests.hmi.pages.hands import HOSTILE, assert_no_markup, joints, key, let_time_pass
from tests.waiting import until


@pytest.fixture
def hmi(start_hmi):
    return start_hmi(time_scale=10)


def last_move_script(hmi):
    wanted = moves(hmi)[-1].script_id
    return next(each.text for each in hmi.arm(lambda arm: arm.scripts) if each.id == wanted)


def test_a_decimal_comma_and_the_sign_key_reach_the_arm(hmi, visit):
    page = operate(visit, "/move-absolute", has_touch=True)
    type_pose(page, "Target", "400,25", "100,5", "300.75", 180, 0, 90)
    expect(field(page, "Target Y")).to_have_attribute("inputmode", "decimal")
    key(page, "Change the sign of Target Y").tap()
    select(page, "Motion", "Line")
    select(page, "Speed as", "mm/s")
    expect(field(page, "Speed")).to_have_value("")  # 10 % has not become 10 mm/s
    field(page, "Speed").fill("250")
    execute(page)
    shows(page, "status", "Done")
    assert position(hmi) == near(400.25, -100.5, 300.75)
    assert last_move_script(hmi).startswith('Line("CA')
    assert ",250,200," in last_move_script(hmi)


def test_empty_unreadable_and_excessive_fields_are_marked_and_nothing_moves(hmi, visit):
    page = operate(visit, "/move-absolute")
    for axis in AXES:
        expect(field(page, f"Target {axis}")).to_have_value("")
    type_pose(page, "Target", 400, "", "3OO", "1,234", 0, 90)
    field(page, "Speed").fill("101")
    execute(page)
    shows(page, "notice", "Target Y is empty")
    for title in ("Target Y", "Target Z", "Target RX", "Speed"):
        expect(field(page, title)).to_have_attribute("aria-invalid", "true")
    expect(field(page, "Target X")).to_have_attribute("aria-invalid", "false")
    expect(page.get_by_text("Out of range: 1 to 100 %")).to_be_visible()
    let_time_pass(hmi)
    assert moves(hmi) == ()


def test_a_pose_field_shows_only_its_unit_and_is_still_checked(hmi, visit):
    page = operate(visit, "/move-absolute")
    box = page.locator(".hmi-field").filter(has=field(page, "Target X"))
    expect(box).to_have_text("X\u00b1mm")
    expect(page.get_by_text("1 to 100", exact=True)).to_be_visible()
    type_pose(page, "Target", 100_001, 0, 300, 180, 0, 90)
    execute(page)
    expect(box).to_contain_text("Out of range: -100000 to 100000")
    assert moves(hmi) == ()


def test_execute_sends_what_is_shown_even_if_the_server_has_not_heard_of_it(hmi, visit):
    page = operate(visit, "/move-absolute")
    key(page, "Preset values").click()
    expect(field(page, "Target X")).to_have_value("420")
    page.evaluate("""() => {
        const send = socket.emit.bind(socket);
        socket.emit = (kind, message) => String(message?.args) === '"333"' || send(kind, message);
    }""")
    field(page, "Target Z").fill("333")
    execute(page)
    shows(page, "status", "Done")
    assert position(hmi) == near(420, -150, 333)


def test_the_present_position_fills_a_pose_or_joints(hmi, visit):
    page = operate(visit, "/move-absolute")
    until(lambda: hmi.panel.state.at_rest)
    key(page, "Present position").click()
    expect(field(page, "Target X")).to_have_value("417.5")
    select(page, "Target as", "Joints")
    key(page, "Present position").click()
    expect(field(page, "Target J3")).to_have_value("90")
    field(page, "Target J1").fill("-12,5")
    execute(page)
    shows(page, "status", "Done")
    assert joints(hmi) == near(-12.5, 0, 90, 0, 90, 0)


def test_a_taught_point_is_a_target_and_its_name_stays_text(hmi, visit):
    hmi.store.save_point(HOSTILE, TaughtPoint(Pose(380, 40, 280, 180, 0, 90), ROBOT_FRAMES))
    page = operate(visit, "/move-absolute")
    key(page, "Taught point").click()
    expect(page.get_by_role("dialog")).to_contain_text(HOSTILE)
    assert_no_markup(page)
    page.get_by_role("button", name="onerror").click()
    expect(field(page, "Target X")).to_have_value("380")
    execute(page)
    shows(page, "status", "Done")
    assert position(hmi) == near(380, 40, 280)


def test_a_point_of_another_base_is_an_error_that_stays_readable(hmi, visit):
    table = Frames(Frame("Table", Pose(100, 0, 0, 0, 0, 0)))
    hmi.store.save_point("Corner", TaughtPoint(Pose(380, 40, 280, 180, 0, 90), table))
    page = operate(visit, "/move-absolute")
    key(page, "Taught point").click()
    page.get_by_role("button", name="Corner").click()
    field(page, "Target Z").fill("290")
    open_from_main(page, "Move Absolute")
    execute(page)
    shows(page, "status", "Error")
    let_time_pass(hmi)
    shows(page, "description", "change the base")
    assert moves(hmi) == ()


def test_an_arm_configuration_goes_with_the_move(hmi, visit):
    page = operate(visit, "/move-absolute")
    type_pose(page, "Target", 400, 0, 300, 180, 0, 90)
    select(page, "Arm configuration as", "Set")
    for group, choice in ("Shoulder", "Righty"), ("Elbow", "Above"), ("Wrist", "No flip"):
        select(page, group, choice)
    execute(page)
    shows(page, "status", "Done")
    assert "0,2,4" in last_move_script(hmi)


def test_a_relative_move_along_the_tool(hmi, visit):
    page = operate(visit, "/move-relative")
    x, y, z = position(hmi)
    key(page, "Preset values").click()
    expect(field(page, "Distance X")).to_have_value("0")
    select(page, "Relative to", "Tool")
    field(page, "Distance Z").fill("20")
    execute(page)
    shows(page, "status", "Done")
    assert position(hmi) == near(x, y, z - 20)  # the tool points down


def test_the_preset_circle_ends_above_the_place_point(hmi, visit):
    page = operate(visit, "/move-circle")
    key(page, "Preset values").click()
    expect(field(page, "End Y")).to_have_value("150")
    execute(page)
    shows(page, "status", "Done")
    assert [move.function for move in moves(hmi)] == ["Circle"]
    assert position(hmi) == near(420, 150, 350)
