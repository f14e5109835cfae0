"""With a password, nothing but the login page is reachable."""

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from hmi._server import sessions
from tests.hmi.server.plain_site import PASSWORD, POLLING, STATIC, certificate, plain_site
from tests.waiting import until

pytestmark = pytest.mark.usefixtures("faults")


@pytest.fixture(params=["plain", "tls"])
def site(request, tmp_path):
    files = certificate(tmp_path) if request.param == "tls" else {}
    with plain_site(password=PASSWORD, **files) as site:
        yield site


def test_without_a_session_there_is_only_the_login_page(site):
    made_up = site.log_in().partition("=")[0] + "=made-up"
    for cookie in ("", made_up):
        own = {"Origin": site.origin, "Cookie": cookie}
        for path in ("/", "/favicon.ico", "/nothing", "/login/../", "/login/"):
            response = site.ask(path, **own)
            assert (response.status, response.headers["Location"]) == (303, "/login")
        assert [site.ask(path, **own).status for path in (STATIC, POLLING)] == [401, 401]
        assert site.ask("/", "POST", **own).status == 401
        assert 'type="password"' in site.ask("/login", **own).text
        with pytest.raises(InvalidStatus, match="403"), site.socket(Cookie=cookie):
            pass


def test_the_password_opens_pages_files_uploads_and_the_socket(site):
    cookie = site.log_in()
    assert site.ask(STATIC, Cookie=cookie).status == 200
    with site.live_page(Cookie=cookie) as socket:
        site.press(socket)
        assert until(lambda: site.clicks) == ["go"]
        assert site.upload(Origin=site.origin).status == 401
        assert site.upload(Origin=site.origin, Cookie=cookie).status == 200
    with pytest.raises(InvalidStatus, match="403"), site.socket("http://a.example", Cookie=cookie):
        pass


def test_the_cookie_is_random_and_kept_from_scripts_and_other_sites(site):
    first, second = (site.try_password(PASSWORD).headers["Set-Cookie"].split("; ") for _ in "12")
    assert first[0] != second[0]
    expected = {"HttpOnly", "Max-Age=43200", "Path=/", "SameSite=strict"}
    assert set(first[1:]) == expected | ({"Secure"} if site.tls else set())


def test_a_wrong_password_gives_no_cookie_and_a_wait(site, monkeypatch):
    monkeypatch.setattr(sessions, "FIRST_WAIT", 30.0)
    wrong, right = site.try_password("<b>guess</b>"), site.try_password(PASSWORD)
    assert (wrong.status, right.status) == (403, 429)
    assert "guess" not in wrong.text
    assert "Set-Cookie" not in wrong.headers
    assert "Set-Cookie" not in right.headers


def test_the_form_is_small_and_from_the_login_page(site):
    assert site.try_password("x" * 5000).status == 413
    assert site.ask("/login", "POST", "password=x", Origin="http://a.example").status == 403
    assert site.ask("/login", "POST", b"\xff&=&", Origin=site.origin).status == 403


def test_logging_out_ends_a_socket_that_is_already_open(site):
    cookie = site.log_in()
    with site.live_page(Cookie=cookie) as socket:
        assert site.ask("/logout", "POST", Origin=site.origin, Cookie=cookie).status == 303
        with pytest.raises(ConnectionClosed):
            press_and_listen(site, socket)
    assert site.clicks == []
    assert site.ask(Cookie=cookie).status == 303


def press_and_listen(site, socket):
    site.press(socket)
    while True:
        socket.recv(30)
