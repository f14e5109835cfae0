"""Only the HMI's own pages, under its own names, are answered."""

import pytest
from websockets.exceptions import InvalidStatus

from tests.hmi.server.plain_site import POLLING, STATIC, plain_site
from tests.waiting import until

pytestmark = pytest.mark.usefixtures("faults")


@pytest.fixture(scope="module")
def site():
    with plain_site(allowed_hosts=("Cell7.example",)) as site:
        yield site


@pytest.mark.parametrize("host", ["127.0.0.1:80", "LOCALHOST", "[::1]:8080", "cell7.example.:1"])
def test_its_own_names_are_answered(site, host):
    assert site.ask(Host=host).status == 200


@pytest.mark.parametrize("path", ["/", STATIC, POLLING, "/favicon.ico", "/nothing"])
@pytest.mark.parametrize(
    "host",
    ["other.example", "localhost.example", "127.0.0.1.example", "a@localhost", "0.0.0.0", ""],
)
def test_any_other_name_is_refused_on_every_route(site, host, path):
    response = site.ask(path, Host=host, Origin=f"http://{host}")
    assert response.status == 403
    assert "--allow-host" in response.text


def test_its_own_page_can_press_a_button(site):
    before = len(site.clicks)
    with site.live_page() as socket:
        site.press(socket)
        until(lambda: len(site.clicks) == before + 1)


@pytest.mark.parametrize(
    "origin",
    [None, "null", "http://other.example", "http://127.0.0.1:1", "https://127.0.0.1:{port}"],
)
def test_a_websocket_from_another_origin_is_refused(site, origin):
    with (
        pytest.raises(InvalidStatus, match="403"),
        site.socket(origin and origin.format(**vars(site))),
    ):
        pass


def test_polling_needs_proof_of_its_origin(site):
    assert site.ask(POLLING).status == 403
    assert site.ask(POLLING + "&j=0", Referer="http://other.example/").status == 403
    assert site.ask(POLLING, Referer=site.origin + "0/").status == 403
    assert site.ask(POLLING, Origin="http://other.example", Referer=site.origin + "/").status == 403
    assert site.ask(POLLING, "OPTIONS", Origin="http://other.example").status == 403
    assert site.ask(POLLING, Referer=site.origin + "/").text.startswith('0{"sid"')


def test_an_upload_is_taken_only_from_its_own_origin(site):
    with site.live_page():
        assert site.upload().status == 403
        assert site.upload(Origin="http://other.example").status == 403
        assert site.uploads == []
        assert site.upload(Origin=site.origin).status == 200
        assert until(lambda: site.uploads) == ["p.csv"]


def test_another_site_may_link_to_a_page_but_not_embed_it(site):
    def status(destination):
        return site.ask(Sec_Fetch_Site="cross-site", Sec_Fetch_Dest=destination).status

    assert [status(d) for d in ("document", "iframe", "image")] == [200, 403, 403]


@pytest.mark.parametrize("path", ["/", STATIC, "/nothing"])
def test_no_answer_may_be_framed(site, path):
    headers = site.ask(path).headers
    assert headers["X-Frame-Options"] == "DENY"
    assert "frame-ancestors 'none'" in headers["Content-Security-Policy"]


def test_a_large_or_unmeasured_body_is_refused_before_it_is_read(site):
    assert site.ask("/", "POST", Origin=site.origin, Content_Length=str(2**21 + 1)).status == 413
    assert site.ask("/", "POST", Origin=site.origin, Transfer_Encoding="chunked").status == 411


def test_a_forwarded_prefix_does_not_reach_the_page(site):
    assert "elsewhere" not in site.ask(X_Forwarded_Prefix="/elsewhere").text


@pytest.mark.parametrize("path", ["/docs", "/openapi.json", "/<b>"])
def test_there_are_no_other_pages(site, path):
    response = site.ask(path)
    assert (response.status, response.text) == (404, "The HMI has no such page.")
