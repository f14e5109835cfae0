"""Connect, Change Base and Change TCP."""

from playwright.sync_api import expect

from fblib import Connect, Pose
from tests.hmi.chromium import PANEL
from tests.hmi.pages.forms import execute, field, near, operate, select, shows, type_pose
from tests.hmi.pages.hands import HOSTILE, assert_no_markup, key
from tests.waiting import until
from tmprotocol.emulator import Cell


def test_connect_shows_the_greeting_as_text_and_disconnects(start_hmi, visit):
    hmi = start_hmi(cell=Cell(listen_message=HOSTILE), connected=False)
    page = operate(visit, "/connect")
    shows(page, "link", "Disconnected")
    field(page, "Robot address").fill(hmi.emulator.host)
    field(page, "Port").fill(str(hmi.emulator.port))
    field(page, "Status port").fill(str(hmi.emulator.status_port))
    key(page, "Connect").click()
    shows(page, "status", "Connected")
    shows(page, "greeting", HOSTILE)
    assert_no_markup(page)
    shows(page, "position-x", "417.5")

    key(page, "Disconnect").click()
    shows(page, "link", "Disconnected")
    shows(page, "position-x", "\u2014")
    key(page, "Stop").click()
    shows(page, "notice", "not connected")


def test_a_program_s_own_connection_is_only_shown(start_hmi, visit):
    def program(robot, emulator):
        connect = Connect(robot)
        ports = {"port": emulator.port, "status_port": emulator.status_port}
        return lambda: connect(execute=True, host=emulator.host, **ports)

    start_hmi(program=program)
    page = visit("/connect", size=PANEL)
    shows(page, "greeting", "Listen1")
    expect(key(page, "Disconnect")).to_have_count(0)


def test_a_base_by_pose_by_name_and_from_the_preset(start_hmi, visit):
    hmi = start_hmi(cell=Cell(bases={"Table": Pose(0, 50, 0, 0, 0, 0)}))
    page = operate(visit, "/change-base")

    def has_base(*numbers):
        until(lambda: hmi.arm(lambda arm: tuple(arm.base)) == near(*numbers))

    type_pose(page, "Base", 100, 0, "12,5", 0, 0, 0)
    execute(page)
    has_base(100, 0, 12.5, 0, 0, 0)
    shows(page, "base", "X 100, Z 12.5")
    shows(page, "position-x", "317.5")

    select(page, "Base as", "Name")
    field(page, "Base name").fill("Table")
    execute(page)
    has_base(0, 50, 0, 0, 0, 0)
    shows(page, "base", "Table")

    key(page, "Preset: robot base").click()
    expect(field(page, "Base X")).to_have_value("0")
    execute(page)
    has_base(0, 0, 0, 0, 0, 0)


def test_a_tool_with_its_load(hmi, visit):
    page = operate(visit, "/change-tcp")
    type_pose(page, "TCP", 0, 0, 150, 0, 0, 0)
    for group in ("Mass as", "Inertia as", "Centre of mass as"):
        select(page, group, "Set")
    field(page, "Mass").fill("1,5")
    for moment, value in ("Ixx", "10"), ("Iyy", "20"), ("Izz", "30"):
        field(page, f"Inertia {moment}").fill(value)
    type_pose(page, "Centre of mass", 0, 0, 60, 0, 0, 0)
    execute(page)
    shows(page, "status", "Done")
    shows(page, "tool", "Z 150")
    tool = hmi.arm(lambda arm: arm.tool)
    assert (tool.tcp.z, tool.mass, tool.inertia, tool.mass_center.z) == (150, 1.5, (10, 20, 30), 60)
