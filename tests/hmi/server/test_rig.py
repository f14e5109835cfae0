"""The fixtures notice what they promise to."""

import logging

import pytest

from tests.hmi import chromium
from tests.hmi.server.plain_site import plain_site
from tests.waiting import until


def test_faults_of_the_page_and_the_server_are_noted(visit, faults):
    with plain_site() as site:
        page = visit(site.origin)
        page.evaluate("console.error('one'); setTimeout(() => { throw new Error('two') })")
        logging.getLogger("nicegui").error("three")

        def noted():
            page.evaluate("0")
            return len(faults.unexpected()) == 3

        until(noted)
        page.close()
    faults.allow("console error: one|page error: Error: two|server: three")


@pytest.mark.parametrize(
    ("required", "outcome"), [("", pytest.skip.Exception), ("1", pytest.fail.Exception)]
)
def test_a_missing_browser_skips_unless_it_is_required(monkeypatch, tmp_path, required, outcome):
    monkeypatch.setenv(chromium.SETTING, str(tmp_path / "nothing"))
    monkeypatch.setenv(chromium.REQUIRED, required)
    with pytest.raises(outcome, match="Chromium is missing"):
        chromium.executable()
