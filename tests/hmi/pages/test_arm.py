import pytest
from playwright.sync_api import expect

from tests.hmi.chromium import PANEL
from tests.hmi.pages.hands import in_control, key, let_time_pass
from tests.waiting import until
from tmprotocol import Script, encode

STATE = "getElement(document.querySelector('.arm-view')).state"


def run(hmi, script):
    hmi.arm(lambda arm: arm.connect().send(encode(Script("1", script))))


def counted(page, what):
    return int(page.locator("canvas").get_attribute(f"data-{what}") or 0)


def test_the_arm_follows_with_a_trail_and_is_not_drawn_at_rest(hmi, visit):
    page = visit("/arm", size=PANEL)
    until(lambda: counted(page, "trail") == 1)
    run(hmi, 'PTP("JPP",90,0,90,0,90,0,50,200,0,false)')
    expect(page.get_by_test_id("j1")).to_have_text("90.00\u00b0")
    until(lambda: counted(page, "trail") > 1)
    # A quarter turn takes (417.5, -122.3) to (122.3, 417.5).
    flange = pytest.approx([122.3, 417.5, 361.05], abs=0.2)
    until(lambda: page.evaluate(STATE)["frames"][6][:3] == flange)
    assert page.evaluate(STATE)["tool"][:3] == flange

    def rests():
        pictures = counted(page, "pictures")
        let_time_pass(hmi)
        return counted(page, "pictures") == pictures

    until(rests)
    key(page, "Clear trail").click()
    until(lambda: counted(page, "trail") == 0)


def test_base_and_tool_are_drawn_where_the_robot_has_them(hmi, visit):
    page = visit("/arm", size=PANEL)
    run(hmi, "ChangeBase(300,100,0,0,0,90)\r\nChangeTCP(0,0,150,0,0,0)")
    until(lambda: page.evaluate(STATE)["base"] == pytest.approx([300, 100, 0, 0, 0, 90]))
    tool = pytest.approx([417.5, -122.3, 211.05], abs=0.2)
    until(lambda: page.evaluate(STATE)["tool"][:3] == tool)


@pytest.mark.parametrize("lost", ["status", "scan", "server"])
def test_an_arm_that_is_not_up_to_date_is_grey_and_says_so(hmi, visit, lost):
    page = visit("/arm", size=PANEL)
    expect(page.get_by_test_id("arm")).to_have_attribute("data-stale", "false")
    if lost == "status":
        hmi.arm(lambda arm: arm.faults.silence())
    elif lost == "scan":
        hmi.end_scan()
    else:
        page.evaluate("void socket.disconnect()")
    expect(page.locator(".arm-note:visible")).to_have_text("Not up to date")
    expect(page.locator("canvas")).to_have_css("filter", "grayscale(1)")


def test_without_webgl_the_page_says_so_and_shows_the_joints(visit):
    page = in_control(visit, "/arm")
    expect(page.get_by_test_id("arm")).to_contain_text("no WebGL")
    expect(page.get_by_test_id("j3")).to_have_text("90.00\u00b0")
