import pytest
from playwright.sync_api import expect

from hmi._pages import faults as fault_page
from tests.hmi.pages.hands import choose, go, in_control, key
from tests.waiting import until
from tmprotocol._commands.operator_console import perform
from tmprotocol.emulator import Controller


@pytest.mark.parametrize("line", [*fault_page._ROBOT.values(), *fault_page._LINKS.values()])
def test_each_key_is_a_command_of_the_console(line):
    assert perform(Controller(), line)[0] == "ok"


def test_an_injected_error_is_an_alarm_with_a_remedy_until_it_is_over(hmi, visit):
    page = in_control(visit, "/faults")
    key(page, "Robot error").click()
    until(lambda: hmi.arm(lambda arm: arm.error_code == 0x1C and not arm.running))
    go(page, "/alarms")
    alarm = page.get_by_test_id("alarm").filter(has_text="The robot has an error")
    expect(alarm).to_contain_text("0x0000001C")
    expect(alarm.get_by_test_id("remedy")).to_contain_text("start its project again")
    key(alarm, "Acknowledge").click()
    expect(alarm).to_contain_text("acknowledged")
    expect(alarm).to_contain_text("Still active")

    go(page, "/faults")
    key(page, "Restart project").click()
    expect(page.get_by_test_id("emulated-project")).to_have_text("Listening")
    go(page, "/connect")
    key(page, "Connect").click()
    expect(page.get_by_test_id("link")).to_have_text("Connected")
    go(page, "/alarms")
    expect(page.get_by_test_id("alarm-summary")).to_contain_text("0 active")
    key(page, "Acknowledge all").click()
    expect(page.get_by_test_id("alarm-count")).to_have_text("0")


def test_the_project_does_not_restart_while_the_emergency_stop_is_pressed(hmi, visit):
    page = visit("/faults")
    key(page, "Press E\u2011stop").click()
    expect(page.get_by_test_id("emulated-project")).to_have_text("Stopped")
    key(page, "Restart project").click()
    expect(page.get_by_test_id("notice")).to_contain_text("release it first")
    key(page, "Clear all faults").click()
    until(lambda: not hmi.arm(lambda arm: arm.status_item("ESTOP")))


def test_inputs_are_set(hmi, visit):
    page = visit("/faults")
    page.get_by_test_id("set-di-9").click()
    until(lambda: hmi.arm(lambda arm: arm.io("ControlBox").di[9]))
    choose(page, "End module")
    expect(page.get_by_test_id("set-di-9")).to_have_count(0)
    page.get_by_test_id("set-di-1").click()
    until(lambda: hmi.arm(lambda arm: arm.io("EndModule").di[1]))
    key(page, "Analogue input\u2026").click()
    page.get_by_role("textbox", name="Voltage").fill("-1,5")
    key(page, "Set").click()
    until(lambda: hmi.arm(lambda arm: arm.io("EndModule").ai[0]) == -1.5)


def test_with_a_real_robot_there_is_no_fault_page(start_hmi, visit):
    start_hmi()  # its route must not outlive it
    hmi = start_hmi(real=True)
    page = visit("/alarms")
    expect(page.locator('a[href="/faults"]')).to_have_count(0)
    assert page.request.get(hmi.url + "/faults").status == 404
