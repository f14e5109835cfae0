"""What an operator does on the jog, points, I/O and monitoring pages."""

from playwright.sync_api import expect

from tests.waiting import until

HOSTILE = '<img src=x onerror="window.hacked=1"> {{7*7}} & <b>'
#: So many of the panel's states take longer than any heartbeat or stamp stays good.
LONG_STATES = 25

WITHOUT_WEBGL = "() => { HTMLCanvasElement.prototype.getContext = () => null; }"


def key(page, name):
    return page.get_by_role("button", name=name, exact=True)


def go(page, path):
    """Change the page as a link does, which keeps control."""
    page.locator(f'nav a[href="{path}"]').dispatch_event("click")
    expect(page.locator(f'nav a[href="{path}"]')).to_have_attribute("aria-current", "page")


def in_control(visit, path, **options):
    """Open a page with control, and without the 3D view, which software draws slowly."""
    page = visit("/alarms", **options)
    page.evaluate(WITHOUT_WEBGL)
    go(page, path)
    key(page, "Take control").click()
    expect(key(page, "Release control")).to_be_visible()
    return page


def choose(page, name):
    key(page, name).click()
    expect(key(page, name)).to_have_attribute("aria-pressed", "true")


def let_time_pass(hmi):
    later = hmi.panel.state.serial + LONG_STATES
    until(lambda: hmi.panel.state.serial > later)


def joints(hmi):
    return hmi.arm(lambda arm: tuple(arm.joints))


def moving(hmi):
    return hmi.arm(lambda arm: arm.moving)


def assert_stays_still(hmi):
    where = joints(hmi)
    let_time_pass(hmi)
    assert not moving(hmi)
    assert joints(hmi) == where


def assert_no_markup(page):
    assert page.locator("img").count() == 0
    assert page.evaluate("window.hacked") is None
