"""The Pick and Place page and its recipes."""

from playwright.sync_api import expect

from hmi._panel import PRESET_SEGMENTS
from tests.hmi.chromium import PANEL
from tests.hmi.pages.forms import execute, field, moves, near, operate, position, select, shows
from tests.hmi.pages.hands import HOSTILE, assert_no_markup, assert_stays_still, key, moving
from tests.waiting import until


def with_preset(visit):
    page = operate(visit, "/pick-and-place")
    key(page, "Preset values").click()
    shows(page, "recipe", "Preset values")
    return page


def edit(page, number, title, text):
    key(page, f"Edit segment {number}").click()
    field(page, title).fill(text)
    key(page, "Apply").click()


def test_two_cycles_with_an_edited_segment(start_hmi, visit):
    hmi = start_hmi(time_scale=20)
    page = with_preset(visit)
    edit(page, 6, "Target Z", "380,5")
    shows(page, "recipe", "not saved")
    field(page, "Cycles").fill("2")
    execute(page)
    shows(page, "status", "Done")
    shows(page, "cycles-done", "2 of 2")
    assert [move.function for move in moves(hmi)] == ["PTP", *["Line"] * 5] * 2
    assert position(hmi) == near(420, 150, 380.5)


def test_pause_holds_the_live_segment_and_resume_goes_on(start_hmi, visit):
    hmi = start_hmi(time_scale=5)
    page, onlooker = with_preset(visit), visit("/pick-and-place", size=PANEL)
    edit(page, 4, "Speed", "2")
    select(page, "Repeat", "Endless")
    execute(page)
    expect(key(onlooker, "Edit segment 4")).to_have_attribute("data-live", "true")
    key(onlooker, "Pause").click()
    shows(page, "status", "Paused")
    until(lambda: not moving(hmi))
    assert_stays_still(hmi)
    expect(page.locator("svg [data-live]")).to_have_text("4")

    held = position(hmi)[1]
    key(page.get_by_test_id("page"), "Resume").click()
    until(lambda: position(hmi)[1] > held + 1)
    key(page, "Stop").click()
    shows(page, "status", "Aborted")
    expect(page.locator("[data-live]")).to_have_count(0)


def test_empty_segments_bad_cycles_and_a_bad_edit_start_nothing(hmi, visit):
    page = operate(visit, "/pick-and-place")
    execute(page)
    shows(page, "notice", "Segment 1 is empty")
    key(page, "Preset values").click()
    for text, complaint in ("", "Cycles is empty"), ("0", "whole number"):
        field(page, "Cycles").fill(text)
        execute(page)
        shows(page, "notice", complaint)
    edit(page, 1, "Dwell", "1")
    shows(page, "notice", "remove the blend or the dwell")
    key(page, "Cancel").click()
    shows(page, "recipe", "Preset values")
    assert moves(hmi) == ()


def test_only_the_browser_in_control_changes_the_segments(hmi, visit):
    page, onlooker = with_preset(visit), visit("/pick-and-place", size=PANEL)
    edit(onlooker, 2, "Target Z", "1")
    shows(onlooker, "notice", "has control")
    expect(key(page, "Edit segment 2")).to_contain_text("Z 250")


def test_enter_saves_a_recipe_but_starts_no_cycle(hmi, visit):
    page = with_preset(visit)
    field(page, "Cycles").press("Enter")
    key(page, "Recipes").click()
    field(page, "Recipe name").fill("boxes")
    field(page, "Recipe name").press("Enter")
    expect(key(page, "Load boxes")).to_be_visible()
    assert hmi.store.recipes["boxes"] == PRESET_SEGMENTS
    assert moves(hmi) == ()


def test_a_recipe_is_saved_exported_deleted_imported_and_loaded(hmi, visit, tmp_path):
    page = with_preset(visit)
    edit(page, 2, "Target Z", "240")
    key(page, "Recipes").click()
    field(page, "Recipe name").fill(HOSTILE)
    key(page, "Save").click()
    expect(key(page, f"Load {HOSTILE}")).to_be_visible()
    assert_no_markup(page)
    saved = hmi.store.recipes[HOSTILE]
    assert saved[1].target.z == 240
    assert saved[2:] == PRESET_SEGMENTS[2:]

    with page.expect_download() as download:
        key(page, "Export CSV").click()
    download.value.save_as(tmp_path / "recipes.csv")
    key(page, f"Delete {HOSTILE}").click()
    key(page, "Delete").click()
    until(lambda: not hmi.store.recipes)
    key(page, "Close").click()
    key(page, "Preset values").click()
    key(page, "Discard").click()
    expect(key(page, "Edit segment 2")).to_contain_text("Z 250")

    key(page, "Recipes").click()
    with page.expect_file_chooser() as chooser:
        key(page, "Import CSV").click()
    chooser.value.set_files(tmp_path / "recipes.csv")
    key(page, f"Load {HOSTILE}").click()
    expect(key(page, "Edit segment 2")).to_contain_text("Z 240")
    shows(page, "recipe", HOSTILE)
