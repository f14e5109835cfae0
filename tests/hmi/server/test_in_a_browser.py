"""Access, and the end of the scan or the server, as an operator meets them."""

import pytest
from playwright.sync_api import expect

from tests.hmi.chromium import wait_until_live
from tests.hmi.server.plain_site import PASSWORD, certificate, plain_site
from tests.waiting import until


@pytest.mark.parametrize("tls", [False, True])
def test_an_operator_logs_in_and_out(start_hmi, visit, tmp_path, tls):
    hmi = start_hmi(password=PASSWORD, **(certificate(tmp_path) if tls else {}))
    page = visit(live=False, ignore_https_errors=True)
    assert page.url == hmi.url + "/login"
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Log in").click()
    wait_until_live(page)
    assert page.evaluate("document.cookie") == ""
    page.get_by_role("button", name="Log out").click()
    expect(page.get_by_label("Password")).to_be_visible()
    page.goto(hmi.url)
    assert page.url == hmi.url + "/login"


def test_a_page_of_another_origin_gets_no_socket(visit, faults):
    faults.allow("WebSocket connection .* 403|request to another origin")
    with plain_site() as site:
        page = visit(f"http://localhost:{site.port}", bypass_csp=True)
        outcome = """host => new Promise(resolve => {
            const socket = new WebSocket(`ws://${host}/_nicegui_ws/socket.io/?EIO=4&transport=websocket`);
            socket.onopen = () => resolve("open");
            socket.onerror = () => resolve("refused");
        })"""
        assert page.evaluate(outcome, f"localhost:{site.port}") == "open"
        assert page.evaluate(outcome, f"127.0.0.1:{site.port}") == "refused"
        page.close()


def test_a_browser_without_websockets_polls(visit):
    with plain_site() as site:
        page = visit(site.origin)
        page.evaluate(
            "socket.disconnect(); socket.io.opts.transports = ['polling']; void socket.connect()"
        )
        wait_until_live(page)
        assert page.evaluate("socket.io.engine.transport.name") == "polling"
        page.get_by_role("button", name="Go").click()
        assert until(lambda: site.clicks) == ["go"]
        page.close()


def test_a_page_does_not_look_live_once_the_scan_has_ended(hmi, visit):
    page = visit()
    hung = page.locator("[data-scan=hung]")
    expect(hung).to_have_count(0)
    hmi.end_scan()
    expect(hung).to_have_count(1)
    hmi.start_scan()
    expect(hung).to_have_count(0)


def test_a_page_shows_that_the_server_has_gone_and_returns_with_it(start_hmi, visit, faults):
    faults.allow("console error: (WebSocket connection|Failed to load resource)")
    port = int(start_hmi().url.rpartition(":")[2])
    page = visit()
    link = page.locator("html")
    expect(link).to_have_attribute("data-link", "up")
    start_hmi.end()
    expect(link).to_have_attribute("data-link", "down")
    again = start_hmi(port=port)
    expect(link).to_have_attribute("data-link", "up")
    assert again.arm(lambda controller: controller.scripts) == ()
