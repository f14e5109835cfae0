"""What every page has: control, Stop, marks on stale values, and a gate against stray presses."""

import pytest
from playwright.sync_api import expect

from tests.hmi.chromium import PANEL, wait_until_live
from tests.hmi.pages.forms import (
    execute,
    field,
    moves,
    near,
    open_from_main,
    operate,
    position,
    shows,
    take_control,
    type_pose,
)
from tests.hmi.pages.hands import assert_stays_still, key, let_time_pass, moving
from tests.waiting import until

#: Notes each press that the page sends in ``presses``, and keeps it back if asked to.
TAP_PRESSES = """(keepBack) => {
    const send = socket.emit.bind(socket);
    window.presses = [];
    window.sendAgain = () => presses.forEach((press) => send("event", press));
    socket.emit = (kind, message, ...rest) => {
        const isPress = kind === "event" && String(message.args).includes("ticket");
        if (isPress) presses.push(message);
        if (!isPress || !keepBack) send(kind, message, ...rest);
    };
}"""
#: As socket.io would by itself, but from an earlier message, so that old changes are sent again.
RECONNECT = "() => { socket.io.opts.query.next_message_id = nextMessageId - 1; socket.connect(); }"


def ready_to_step(visit):
    page = operate(visit, "/move-relative")
    type_pose(page, "Distance", 0, 0, -5, 0, 0, 0)
    return page


def on_a_long_move(hmi, visit):
    page = operate(visit, "/move-absolute")
    type_pose(page, "Target", 0, 450, 300, 180, 0, 90)
    field(page, "Speed").fill("1")
    execute(page)
    until(lambda: moving(hmi))
    return page


def assert_stopped(hmi):
    until(lambda: not moving(hmi))
    assert [move.stopped for move in moves(hmi)] == [True]


def is_struck_out(page, test_id):
    expect(page.get_by_test_id(test_id)).to_have_css("text-decoration-line", "line-through")


@pytest.mark.parametrize(("real", "word"), [(False, "EMULATOR"), (True, "REAL ROBOT")])
def test_the_bar_tells_which_robot_it_is(start_hmi, visit, real, word):
    start_hmi(real=real)
    page = visit("/", size=PANEL)
    shows(page, "mode", word)
    assert page.get_by_test_id("mode").evaluate("(e) => e.scrollWidth <= e.clientWidth")
    shows(page, "link", "Connected")
    shows(page, "base", "RobotBase")
    shows(page, "position-x", "417.5")
    expect(page.get_by_role("link", name="Faults")).to_have_count(0 if real else 1)
    assert "emergency" not in page.locator("body").inner_text().lower()


def test_control_and_typed_text_survive_a_change_of_page(hmi, visit):
    page = ready_to_step(visit)
    x, y, z = position(hmi)
    open_from_main(page, "Change Base")
    page.go_back()
    page.go_back()
    expect(field(page, "Distance Z")).to_have_value("-5")
    execute(page)
    shows(page, "status", "Done")
    assert position(hmi) == near(x, y, z - 5)


def test_a_second_browser_gets_control_only_once_it_is_released(hmi, visit):
    first, second = ready_to_step(visit), visit("/move-relative", size=PANEL)
    type_pose(second, "Distance", 7, 0, 0, 0, 0, 0)
    x, y, z = position(hmi)
    shows(second, "holder", "127.0.0.1")
    key(second, "Take control").click()
    shows(second, "notice", "has control")
    key(second, "Execute").click()
    assert_stays_still(hmi)

    key(first, "Release control").click()
    shows(second, "holder", "Nobody")
    take_control(second)
    execute(second)
    shows(first, "status", "Done")
    assert position(hmi) == near(x + 7, y, z)


def test_a_tab_opened_from_the_one_in_control_has_none(hmi, visit):
    page = ready_to_step(visit)
    with page.expect_popup() as opened:
        page.evaluate("() => { window.open(location.href); }")
    wait_until_live(opened.value)
    shows(opened.value, "holder", "127.0.0.1")
    expect(key(opened.value, "Execute")).to_have_attribute("data-blocked", "true")
    expect(key(page, "Release control")).to_be_visible()


def test_stop_acts_on_pointer_down_without_control_and_above_a_dialog(hmi, visit):
    onlooker = visit("/pick-and-place", size=PANEL)
    key(onlooker, "Edit segment 1").click()
    expect(onlooker.get_by_role("dialog")).to_be_visible()
    page = on_a_long_move(hmi, visit)
    key(onlooker, "Stop").hover()
    onlooker.mouse.down()
    assert_stopped(hmi)
    shows(page, "status", "Aborted")


def test_stop_works_from_the_keyboard(hmi, visit):
    key(on_a_long_move(hmi, visit), "Stop").press("Enter")
    assert_stopped(hmi)


def test_a_pause_is_resumed_from_any_page_but_only_with_control(hmi, visit):
    onlooker = visit("/alarms", size=PANEL)
    page = on_a_long_move(hmi, visit)
    expect(key(page, "Resume")).to_be_hidden()
    hmi.panel.pause()
    key(onlooker, "Resume").click()
    shows(onlooker, "notice", "has control")
    until(lambda: not moving(hmi))
    assert_stays_still(hmi)
    expect(key(page, "Resume")).to_be_visible()
    resume, content = key(page, "Resume").bounding_box(), page.get_by_test_id("page").bounding_box()
    assert resume["y"] + resume["height"] <= content["y"]

    key(page, "Resume").click()
    until(lambda: moving(hmi))
    expect(key(page, "Resume")).to_be_hidden()
    assert len(moves(hmi)) == 1


def test_resume_after_a_stop_moves_nothing(hmi, visit):
    page = on_a_long_move(hmi, visit)
    hmi.panel.pause()
    shows(page, "status", "Paused")
    key(page, "Stop").click()
    shows(page, "status", "Aborted")
    execute(page)
    shows(page, "notice", "Press Resume")
    key(page, "Resume").click()
    expect(key(page, "Resume")).to_be_hidden()
    assert not hmi.arm(lambda arm: arm.paused)
    assert_stays_still(hmi)
    assert_stopped(hmi)


def test_a_reload_stops_the_move_and_starts_nothing(hmi, visit):
    page = on_a_long_move(hmi, visit)
    page.reload()
    wait_until_live(page)
    shows(page, "holder", "Nobody")
    assert_stopped(hmi)
    expect(field(page, "Target X")).to_have_value("")
    assert_stays_still(hmi)


def test_a_press_without_a_link_is_not_sent_after_the_reconnect(hmi, visit):
    page = ready_to_step(visit)
    page.evaluate("() => { socket.disconnect(); }")
    expect(page.get_by_test_id("offline")).to_be_visible()
    shows(page, "offline", "Stop cannot reach the robot")
    is_struck_out(page, "position-x")
    key(page, "Execute").click()
    assert page.evaluate("socket.sendBuffer.every((p) => !JSON.stringify(p).includes('ticket'))")

    page.evaluate(RECONNECT)
    expect(key(page, "Take control")).to_be_visible()
    wait_until_live(page)
    expect(page.get_by_test_id("offline")).to_be_hidden()
    take_control(page)
    let_time_pass(hmi)
    assert moves(hmi) == ()


def test_a_link_that_falls_silent_is_shown_and_control_ends(hmi, visit):
    page = ready_to_step(visit)
    page.evaluate("() => { socket.off('update'); }")
    expect(page.get_by_test_id("offline")).to_be_visible()
    key(page, "Execute").click()
    until(lambda: hmi.panel.state.control is None)
    assert moves(hmi) == ()


def test_a_replayed_press_moves_the_arm_once(hmi, visit):
    page = ready_to_step(visit)
    page.evaluate(TAP_PRESSES, False)
    execute(page)
    shows(page, "status", "Done")
    page.evaluate("sendAgain()")
    expect(page.get_by_test_id("notice")).to_be_visible()
    assert_stays_still(hmi)
    assert len(moves(hmi)) == 1


def test_a_press_that_was_held_up_starts_nothing(hmi, visit):
    page = ready_to_step(visit)
    page.evaluate(TAP_PRESSES, True)
    execute(page)
    for _ in range(3):
        let_time_pass(hmi)
    page.evaluate("sendAgain()")
    shows(page, "notice", "late")
    assert moves(hmi) == ()


def test_neither_a_double_click_nor_the_space_bar_repeats_a_move(hmi, visit):
    page = ready_to_step(visit)
    execute(page)
    shows(page, "status", "Done")
    page.keyboard.press("Space")
    page.mouse.down(click_count=2)
    page.mouse.up(click_count=2)
    let_time_pass(hmi)
    assert len(moves(hmi)) == 1


def test_values_are_marked_while_the_scan_does_not_run(hmi, visit):
    page = visit("/", size=PANEL)
    expect(page.get_by_test_id("hung")).to_be_hidden()
    hmi.end_scan()
    expect(page.get_by_test_id("hung")).to_be_visible()
    is_struck_out(page, "link")


def test_a_page_at_rest_is_sent_nothing_but_the_sign_of_life(hmi, visit):
    page = visit("/pick-and-place", size=PANEL)
    until(lambda: hmi.panel.state.at_rest)
    let_time_pass(hmi)
    page.evaluate("() => { window.sent = []; socket.on('update', (m) => sent.push(m)); }")
    page.wait_for_function("sent.length >= 3")
    changed = page.evaluate("sent.flatMap((message) => Object.values(message))")
    assert all("beat" in element["props"] for element in changed)
