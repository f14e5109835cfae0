import pytest
from playwright.sync_api import expect

from tests.hmi.chromium import PANEL
from tests.hmi.pages.hands import choose, in_control, key
from tests.waiting import until


@pytest.mark.parametrize(
    ("label", "module", "other"),
    [("Control box", "ControlBox", "EndModule"), ("End module", "EndModule", "ControlBox")],
)
def test_an_output_goes_on_and_off_and_inputs_are_shown(hmi, visit, label, module, other):
    hmi.arm(lambda arm: arm.set_digital_input(1, True, module))
    hmi.arm(lambda arm: arm.set_analog_input(0, 3.25, module))
    page = in_control(visit, "/io", size=PANEL)
    choose(page, label)
    expect(page.get_by_test_id("di-1")).to_have_attribute("data-level", "on")
    expect(page.get_by_test_id("ai-0")).to_have_text("3.25 V")
    for level, value in (("on", 1), ("off", 0)):
        page.get_by_test_id("do-2").click()
        expect(page.get_by_test_id("do-2")).to_have_attribute("data-level", level)
        expect(page.get_by_test_id("status")).to_have_text("Done")
        assert hmi.arm(lambda arm: arm.io(module).do[2]) == value
        assert not any(hmi.arm(lambda arm: arm.io(other).do))


def test_an_analogue_output_takes_a_decimal_comma_but_not_an_empty_field(hmi, visit):
    page = in_control(visit, "/io")
    key(page, "Set AO 0\u2026").click()
    key(page, "Set").click()
    expect(page.get_by_role("dialog")).to_contain_text("type a number")
    page.get_by_role("textbox", name="Voltage").fill("2,5")
    key(page, "Set").click()
    expect(page.get_by_test_id("ao-0")).to_have_text("2.50 V")
    assert hmi.arm(lambda arm: arm.io("ControlBox").ao[0]) == 2.5


def test_without_control_nothing_is_set(hmi, visit):
    page = visit("/io")
    page.get_by_test_id("do-0").click()
    expect(page.get_by_test_id("notice")).to_contain_text("Take control first")
    assert not any(hmi.arm(lambda arm: arm.io("ControlBox").do))


def test_the_override_is_set_and_stepped(hmi, visit):
    page = in_control(visit, "/io")
    for label, percent in (("25%", 25), ("+5", 30), ("\u22125", 25)):
        key(page, label).click()
        expect(page.get_by_test_id("override")).to_have_text(f"{percent} %")
        expect(page.get_by_test_id("status")).to_have_text("Done")
        assert hmi.arm(lambda arm: arm.project_speed) == percent


def test_the_project_is_stopped_and_played_after_a_question(hmi, visit):
    page = in_control(visit, "/io")
    key(page, "Stop project").click()
    expect(key(page, "Stop it")).to_be_visible()
    assert hmi.arm(lambda arm: arm.running)
    key(page, "Stop it").click()
    expect(page.get_by_test_id("project")).to_have_text("Stopped")
    assert not hmi.arm(lambda arm: arm.running)
    key(page, "Play project").click()
    key(page, "Play it").click()
    until(lambda: hmi.arm(lambda arm: arm.listening))
    expect(page.get_by_test_id("project")).to_have_text("Running")


def test_pins_are_not_shown_as_off_when_they_are_unknown(hmi, visit):
    page = visit("/io")
    expect(page.get_by_test_id("di-0")).to_be_visible()
    hmi.arm(lambda arm: arm.faults.silence())
    expect(page.get_by_text("The pins are not known")).to_be_visible()
    expect(page.get_by_test_id("di-0")).to_have_count(0)
