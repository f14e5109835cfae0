import pytest
from playwright.sync_api import expect

from fblib import Jog
from tests.hmi.chromium import PANEL, wait_until_live
from tests.hmi.pages.hands import (
    assert_stays_still,
    choose,
    go,
    in_control,
    joints,
    key,
    let_time_pass,
    moving,
)
from tests.waiting import until

READY = (0, 0, 90, 0, 90, 0)

# Keeps the pad's events back, as a stalled network would, while the rest still passes.
STALL = """() => {
  const emit = window.socket.emit.bind(window.socket), pad = document.querySelector('.jog-pad').id;
  window.kept = [];
  window.socket.emit = (...all) => 'ng-' + all[1]?.id === pad ? kept.push(all) : emit(...all);
  window.deliver = () => { window.socket.emit = emit; kept.forEach((all) => emit(...all)); };
}"""
RECORD = """() => {
  window.kept = [];
  window.socket.onAnyOutgoing((...all) => kept.push(all));
}"""
HIDE = """() => {
  Object.defineProperty(document, 'hidden', { value: true });
  document.dispatchEvent(new Event('visibilitychange'));
}"""


class Mouse:
    def __init__(self, page):
        self.page = page

    def down(self, name):
        key(self.page, name).hover()
        self.page.mouse.down()

    def up(self):
        self.page.mouse.up()


class Fingers:
    def __init__(self, page):
        self.page, self.session = page, page.context.new_cdp_session(page)

    def send(self, kind, *names):
        boxes = [key(self.page, name).bounding_box() for name in names]
        points = [{"x": b["x"] + 20, "y": b["y"] + 20, "id": n} for n, b in enumerate(boxes)]
        self.session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    def down(self, name):
        self.send("touchStart", name)

    def up(self):
        self.send("touchEnd")


def hold(hmi, hand, name, enough=lambda: True):
    """Hold a key until the arm moves. If a busy machine ends the jog, press again."""
    button = key(hand.page, name)

    def under_way():
        return moving(hmi) and enough()

    def pressed():
        until(lambda: not hmi.panel.state.status(Jog).busy)
        expect(button).to_have_attribute("aria-disabled", "false")
        hand.down(name)
        until(lambda: under_way() or button.get_attribute("aria-pressed") == "false")
        if under_way():
            return True
        hand.up()
        return False

    until(pressed)


def assert_ends(hmi):
    until(lambda: not hmi.panel.state.status(Jog).busy and not moving(hmi))
    assert_stays_still(hmi)
    # A jog that only ran out of reach would have stopped the project.
    assert hmi.arm(lambda arm: arm.listening)


def jog(hmi, page, name, enough):
    hold(hmi, Mouse(page), name, enough)
    page.mouse.up()
    until(lambda: not hmi.panel.state.status(Jog).busy and not moving(hmi))


def test_a_joint_key_turns_that_joint_alone_and_shows_its_angle(hmi, visit):
    page = in_control(visit, "/jog")
    choose(page, "Joint")
    jog(hmi, page, "J1-", lambda: joints(hmi)[0] < -1)
    first, *others = joints(hmi)
    assert others == pytest.approx(READY[1:])
    shown = page.locator('[data-axis="J1"] span')
    until(lambda: float(shown.inner_text()) == pytest.approx(first, abs=0.011))


@pytest.mark.parametrize(("axes", "sign"), [("Base", 1), ("Tool", -1)])
def test_z_is_up_in_the_base_and_down_for_a_tool_that_points_down(hmi, visit, axes, sign):
    page = in_control(visit, "/jog")
    choose(page, axes)
    jog(hmi, page, "Z+", lambda: abs(hmi.arm(lambda arm: arm.pose.z) - 361.05) > 5)
    pose = hmi.arm(lambda arm: arm.pose)
    assert (pose.z - 361.05) * sign > 5
    assert (pose.x, pose.y) == pytest.approx((417.5, -122.3), abs=0.01)


def test_the_chosen_speed_is_the_one_that_the_robot_is_sent(hmi, visit):
    page = in_control(visit, "/jog")
    choose(page, "2")
    expect(page.get_by_text("move at 5 mm/s")).to_be_visible()
    jog(hmi, page, "Y+", lambda: True)
    lines = [line for frame in hmi.panel.diagnostics.wire() for line in frame.lines]
    assert any("speed: 5 mm/s" in line for line in lines)


ENDINGS = {
    "release": lambda page: page.mouse.up(),
    "leave": lambda page: page.mouse.move(700, 600),
    "blur": lambda page: page.evaluate("window.dispatchEvent(new Event('blur'))"),
    "hidden tab": lambda page: page.evaluate(HIDE),
    "page change": lambda page: go(page, "/alarms"),
    "reload": lambda page: page.reload(),
    "closed socket": lambda page: page.evaluate("void window.socket.disconnect()"),
    "no heartbeat": lambda page: page.evaluate(STALL),
    "stop": lambda page: page.get_by_test_id("stop").press("Enter"),
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_jog_ends_and_stays_ended(hmi, visit, ending):
    page = in_control(visit, "/jog")
    hold(hmi, Mouse(page), "Y+")
    ENDINGS[ending](page)
    assert_ends(hmi)
    expect(page.locator('.jog-key[aria-pressed="true"]')).to_have_count(0)


TOUCH_ENDINGS = {
    "lift": lambda fingers: fingers.up(),
    "cancel": lambda fingers: fingers.send("touchCancel"),
    "slide to another key": lambda fingers: fingers.send("touchMove", "Z+"),
    "second finger": lambda fingers: fingers.send("touchStart", "Y+", "Z+"),
}


@pytest.mark.parametrize("ending", TOUCH_ENDINGS)
def test_a_touch_ends_and_starts_no_other_axis(hmi, visit, ending):
    fingers = Fingers(in_control(visit, "/jog", size=PANEL, has_touch=True))
    hold(hmi, fingers, "Y+")
    TOUCH_ENDINGS[ending](fingers)
    assert_ends(hmi)
    assert hmi.arm(lambda arm: arm.pose.z) == pytest.approx(361.05)


def test_heartbeats_that_were_held_up_do_not_revive_a_jog(hmi, visit):
    page = in_control(visit, "/jog")
    hold(hmi, Mouse(page), "Y+")
    page.evaluate(STALL)
    assert_ends(hmi)
    page.evaluate("deliver()")
    assert_stays_still(hmi)


def test_a_press_that_was_held_up_starts_nothing(hmi, visit):
    page = in_control(visit, "/jog")
    page.evaluate(STALL)
    Mouse(page).down("Y+")
    let_time_pass(hmi)
    # The press arrives alone: not even its release is there to end it.
    page.evaluate("kept.length = 1; deliver()")
    assert_stays_still(hmi)
    assert hmi.panel.state.status(Jog).count == 0


def test_a_reconnect_with_the_key_still_down_and_a_replay_start_nothing(hmi, visit):
    page = in_control(visit, "/jog")
    page.evaluate(RECORD)
    hold(hmi, Mouse(page), "Y+")
    sent = page.evaluate("kept")  # kept here, since a slow reconnect reloads the page
    page.evaluate("socket.disconnect(); void socket.connect()")
    assert_ends(hmi)
    wait_until_live(page)
    key(page, "Take control").press("Enter")
    expect(key(page, "Release control")).to_be_visible()
    page.evaluate("(sent) => sent.forEach((all) => socket.emit(...all))", sent)
    assert_stays_still(hmi)


def test_keys_and_other_mouse_buttons_start_nothing(hmi, visit):
    page = in_control(visit, "/jog")
    key(page, "Y+").focus()
    for name in ("Enter", "Enter", "Space", "Space"):  # the second of each is a repeat
        page.keyboard.down(name)
    key(page, "Y+").hover()
    page.mouse.down(button="right")
    assert_stays_still(hmi)
    assert joints(hmi) == pytest.approx(READY)


def test_without_control_a_key_says_why_and_moves_nothing(hmi, visit):
    page = in_control(visit, "/jog")
    key(page, "Release control").click()
    expect(key(page, "Y+")).to_have_attribute("aria-disabled", "true")
    key(page, "Y+").hover(force=True)
    page.mouse.down()
    expect(page.get_by_test_id("notice")).to_contain_text("Take control first")
    assert joints(hmi) == pytest.approx(READY)


def test_all_keys_fit_the_small_panel_and_offer_no_menu_or_selection(visit):
    page = in_control(visit, "/jog", size=PANEL)
    expect(page.locator(".jog-key")).to_have_count(12)
    for button in page.locator(".hmi-page button").all():
        expect(button).to_be_in_viewport(ratio=0.99)
        assert button.bounding_box()["height"] >= 44
    allowed = "(key, type) => key.dispatchEvent(new Event(type, {bubbles: true, cancelable: true}))"
    assert not key(page, "X+").evaluate(allowed, "contextmenu")
    assert not key(page, "X+").evaluate(allowed, "selectstart")
