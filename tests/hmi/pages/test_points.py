import pytest
from playwright.sync_api import expect

from fblib import Pose, parse_points
from hmi._panel import ROBOT_FRAMES, Frame, Frames, TaughtPoint
from tests.hmi.chromium import PANEL
from tests.hmi.pages.hands import (
    HOSTILE,
    assert_no_markup,
    choose,
    in_control,
    key,
    let_time_pass,
    moving,
)
from tests.waiting import until

HOME = Pose(417.5, -122.3, 361.05, 180, 0, 90)
ASIDE = Pose(400, -100, 340, 180, 0, 90)
HEADER = "name,x,y,z,rx,ry,rz\n"


def names(page):
    return page.get_by_test_id("point")


def select(page, name):
    names(page).get_by_text(name, exact=True).click()
    expect(page.get_by_test_id("chosen")).to_have_text(name)


def in_dialog(page, name):
    return key(page.get_by_role("dialog"), name)


def save_as(page, name):
    page.get_by_role("textbox", name="Name", exact=True).fill(name)
    in_dialog(page, "Save").click()


def upload(page, data):
    with page.expect_file_chooser() as chooser:
        key(page, "Import").click()
    chooser.value.set_files({"name": "points.csv", "mimeType": "text/csv", "buffer": data})


def move_to(hmi, page, name, pose, path):
    select(page, name)
    key(page, "Move to\u2026").click()
    choose(page, path)
    in_dialog(page, "Move").click()
    until(lambda: hmi.arm(lambda arm: arm.pose.is_close(pose, 0.01, 0.01) and not arm.moving))
    expect(page.get_by_test_id("status")).to_have_text("Done")


def test_the_arm_comes_back_to_a_taught_point(hmi, visit):
    hmi.store.save_point("aside", TaughtPoint(ASIDE, ROBOT_FRAMES))
    page = in_control(visit, "/points", size=PANEL)
    until(lambda: hmi.panel.state.at_rest)
    key(page, "Teach here").click()
    save_as(page, "home")
    expect(names(page)).to_have_text(["aside", "home"])
    move_to(hmi, page, "aside", ASIDE, "PTP")
    move_to(hmi, page, "home", HOME, "Line")


def test_teaching_over_a_name_asks_first(hmi, visit):
    hmi.store.save_point("pick", TaughtPoint(ASIDE))
    page = visit("/points")
    until(lambda: hmi.panel.state.at_rest)
    key(page, "Teach here").click()
    save_as(page, "pick")
    expect(in_dialog(page, "Replace")).to_be_visible()
    assert hmi.store.points["pick"].target == ASIDE
    in_dialog(page, "Replace").click()
    until(lambda: hmi.store.points["pick"].target.is_close(HOME, 0.01, 0.01))


def test_a_name_is_typed_at_once_and_saved_by_enter(hmi, visit):
    hmi.store.save_point("pick", TaughtPoint(ASIDE))
    page = visit("/points", size=PANEL)
    name = page.get_by_role("textbox", name="Name", exact=True)
    until(lambda: hmi.panel.state.at_rest)
    key(page, "Teach here").focus()
    page.keyboard.down("Enter")
    expect(name).to_be_focused()
    page.keyboard.down("Enter")  # the key is still held, and repeats
    page.keyboard.up("Enter")
    page.keyboard.type("home\n")
    expect(names(page)).to_have_text(["home", "pick"])
    expect(page.get_by_role("dialog")).to_have_count(0)

    key(page, "Teach here").click()
    expect(name).to_be_focused()
    page.keyboard.type("pick\n")
    expect(in_dialog(page, "Replace")).to_be_visible()
    page.keyboard.press("Enter")
    let_time_pass(hmi)
    assert hmi.store.points["pick"].target == ASIDE


def test_a_point_of_another_base_is_not_moved_to(hmi, visit):
    table = Frames(base=Frame("table", Pose(100, 0, 0, 0, 0, 0)))
    hmi.store.save_point("pick", TaughtPoint(ASIDE, table))
    page = in_control(visit, "/points")
    expect(page.get_by_text("For another base or tool")).to_be_visible()
    select(page, "pick")
    key(page, "Move to\u2026").click()
    expect(page.get_by_test_id("notice")).to_contain_text("meant for the base table")
    assert not moving(hmi)


def test_renaming_never_overwrites_and_deleting_asks(hmi, visit):
    hmi.store.save_point("a", TaughtPoint(HOME))
    hmi.store.save_point("b", TaughtPoint(ASIDE))
    page = visit("/points")
    select(page, "a")
    key(page, "Rename").click()
    save_as(page, "b")
    expect(page.get_by_role("dialog")).to_contain_text("already")
    save_as(page, "c")
    expect(names(page)).to_have_text(["b", "c"])
    key(page, "Delete").click()
    in_dialog(page, "Cancel").click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert {name: each.target for name, each in hmi.store.points.items()} == {"b": ASIDE, "c": HOME}
    key(page, "Delete").click()
    in_dialog(page, "Delete").click()
    expect(names(page)).to_have_text(["b"])
    assert list(hmi.store.points) == ["b"]


def test_points_survive_export_and_import(hmi, visit):
    hmi.store.save_point("=Gr\u00f6\u00dfe; 1", TaughtPoint(HOME, ROBOT_FRAMES))
    hmi.store.save_point("aside", TaughtPoint(ASIDE, ROBOT_FRAMES))
    before = dict(hmi.store.points)
    page = visit("/points")
    key(page, "Export").click()
    choose(page, "Decimal comma")
    with page.expect_download() as download:
        in_dialog(page, "Download").click()
    data = download.value.path().read_bytes()
    assert b"417,5" in data
    assert parse_points(data)["aside"] == ASIDE
    hmi.store.delete_point("aside")
    upload(page, data)
    expect(page.get_by_role("dialog")).to_contain_text("This replaces 1 point")
    in_dialog(page, "Import and replace").click()
    expect(page.get_by_test_id("notice")).to_have_text("Imported 2 points.")
    assert dict(hmi.store.points) == before


def test_a_bad_file_shows_the_importers_message_and_adds_nothing(hmi, visit):
    page = visit("/points")
    upload(page, f"{HEADER}good,1,2,3,4,5,6\nbad,1,,3,4,5,6\n".encode())
    expect(page.get_by_test_id("import-error")).to_contain_text("row 3: y is empty")
    assert not hmi.store.points


def test_an_unclear_decimal_mark_is_asked_for(hmi, visit):
    page = visit("/points")
    upload(page, b"name;x;y;z;rx;ry;rz\npick;1,234;0;0;0;0;0\n")
    in_dialog(page, "Read with a decimal comma").click()
    in_dialog(page, "Import").click()
    assert until(lambda: hmi.store.points.get("pick")).target.x == 1.234


def test_a_long_list_comes_in_pages_and_can_be_searched(hmi, visit):
    rows = "".join(f"P{number},400,0,300,180,0,90\n" for number in range(1, 501))
    hmi.store.import_points((HEADER + rows).encode(), ROBOT_FRAMES)
    page = visit("/points", size=PANEL)
    expect(names(page)).to_have_text([f"P{number}" for number in range(1, 26)])
    names(page).last.scroll_into_view_if_needed()
    key(page, "Next").click()
    expect(page.get_by_test_id("point-count")).to_have_text("26 to 50 of 500 points")
    expect(names(page).first).to_be_in_viewport()
    page.get_by_role("textbox", name="Find").fill("p499")
    expect(names(page)).to_have_text(["P499"])


@pytest.mark.parametrize("action", ["Move to\u2026", "Rename", "Delete"])
def test_a_name_is_text_wherever_it_is_shown(hmi, visit, action):
    hmi.store.save_point(HOSTILE, TaughtPoint(ASIDE))
    page = in_control(visit, "/points")
    select(page, HOSTILE)
    key(page, action).click()
    expect(page.get_by_role("dialog")).to_contain_text(HOSTILE)
    assert_no_markup(page)
