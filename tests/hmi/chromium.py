"""The system's Chromium, driven by Playwright, and what counts as a fault in a page."""

import os
import shutil
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest

from tests.waiting import PATIENCE

#: The path of the browser, if it is not on PATH.
SETTING = "FBLIB_CHROMIUM"
#: If set, a missing browser fails the tests that need one.
REQUIRED = "FBLIB_REQUIRE_BROWSER"

NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
FLAGS = (
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
)
PANEL = (800, 480)
DESKTOP = (1280, 800)

_CONNECTED = "() => window.did_handshake && window.socket.connected"


def executable():
    names = [os.environ[SETTING]] if os.environ.get(SETTING) else NAMES
    for name in names:
        if path := shutil.which(name):
            return path
    give_up = pytest.fail if os.environ.get(REQUIRED) else pytest.skip
    give_up(f"Chromium is missing: put it on PATH, or its path in {SETTING}")


@contextmanager
def chromium():
    path = executable()
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=FLAGS)
        try:
            yield browser
        finally:
            browser.close()


def wait_until_live(page):
    """Wait for the page's socket, as after a reload. Clicks before that go nowhere."""
    page.wait_for_function(_CONNECTED)


class Visitors:
    """Opens pages, each in a browser profile of its own, and notes their faults."""

    def __init__(self, browser, faults):
        self._browser = browser
        self._faults = faults
        self._profiles = []
        self._closing = False

    def open(self, url, size=DESKTOP, live=True, **options):
        viewport = {"width": size[0], "height": size[1]}
        profile = self._browser.new_context(viewport=viewport, **options)
        self._profiles.append(profile)
        profile.set_default_timeout(PATIENCE * 1000)
        profile.on("console", self._on_console)
        profile.on("weberror", lambda event: self._note(f"page error: {event.error.stack}"))
        profile.on("request", lambda request: self._on_request(request.url, url))
        page = profile.new_page()
        page.on("websocket", lambda socket: self._on_request(socket.url, url))
        page.goto(url)
        if live:
            wait_until_live(page)
        return page

    def close(self):
        for profile in self._profiles:
            profile.cookies()  # A round trip, which delivers the events still on their way.
        self._closing = True
        for profile in self._profiles:
            profile.close()

    def _on_console(self, message):
        if message.type == "error":
            self._note(f"console error: {message.text} ({message.location['url']})")

    def _on_request(self, url, home):
        parts = urlsplit(url)
        if parts.scheme not in ("data", "blob") and parts.netloc != urlsplit(home).netloc:
            self._note(f"request to another origin: {url}")

    def _note(self, text):
        if not self._closing:
            self._faults.note(text)
