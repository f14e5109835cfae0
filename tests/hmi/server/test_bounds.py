"""No client, however slow or many, makes the server grow."""

import socket
from contextlib import ExitStack, suppress

import pytest
from nicegui import Client, core
from websockets.exceptions import InvalidStatus

from hmi._server import site as site_module
from hmi._server import thread
from tests.hmi.server.plain_site import POLLING, plain_site
from tests.waiting import until


@pytest.fixture
def site(faults):
    with plain_site() as site:
        yield site


def test_pages_that_never_connect_do_not_pile_up_or_push_out_a_live_one(site):
    with site.live_page() as live:
        click = site.click
        for _ in range(40):
            assert site.ask().status == 200
        assert len(Client.instances) == 1 + site_module.MAX_WAITING_PAGES
        site.click = click
        site.press(live)
        assert until(lambda: site.clicks) == ["go"]


def test_a_window_too_many_is_told_so_until_another_closes(site, monkeypatch):
    monkeypatch.setattr(site_module, "MAX_SOCKETS", 3)
    with ExitStack() as stack:
        for _ in range(3):
            stack.enter_context(site.live_page())
        assert "open in 3 windows" in site.ask().text
        assert site.ask(POLLING, Origin=site.origin).status == 503
        with pytest.raises(InvalidStatus), site.socket():
            pass
    until(lambda: site.ask().status == 200)


@pytest.mark.parametrize(
    "sent",
    [
        "",
        "GET / HTTP/1.1\r\nHost: 127",
        "POST {path} HTTP/1.1\r\nHost: localhost\r\nOrigin: http://localhost\r\n"
        "Content-Type: multipart/form-data; boundary=b\r\nContent-Length: 99\r\n\r\n--b",
    ],
)
def test_an_unfinished_request_is_cut(site, monkeypatch, sent):
    site.ask()
    monkeypatch.setattr(thread, "STALL_SECONDS", 0.2)
    with socket.create_connection(("127.0.0.1", site.port), timeout=30) as link:
        link.sendall(sent.format(path=site.upload_path).encode())
        rest = b""
        with suppress(ConnectionResetError):
            rest = link.recv(100)
        assert rest == b""


def test_a_connection_too_many_is_closed(site, monkeypatch):
    monkeypatch.setattr(thread, "MAX_CONNECTIONS", 3)
    monkeypatch.setattr(thread, "STALL_SECONDS", 1000)
    with ExitStack() as stack:
        address = "127.0.0.1", site.port
        links = [stack.enter_context(socket.create_connection(address, 30)) for _ in range(4)]
        assert links[3].recv(1) == b""
        links[0].sendall(b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n")
        assert links[0].recv(12) == b"HTTP/1.1 200"


def test_a_page_that_stops_reading_is_dropped(site, monkeypatch):
    with site.live_page(options={"max_queue": 1, "close_timeout": 0}) as stalled:
        monkeypatch.setattr(thread, "STALL_SECONDS", 0.2)
        (client,) = Client.instances.values()

        def is_dropped():
            core.loop.call_soon_threadsafe(client.run_javascript, "/" * 500_000)
            with suppress(Exception):
                stalled.send("3")  # It still claims to be alive.
            return not client.has_socket_connection

        assert until(is_dropped)
