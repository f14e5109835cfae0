"""The blocks on real loopback sockets. The test plays the peer in the thread of the scan."""

import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress

import pytest

from fblib import Connect, ErrorID, MoveAbsolute, Robot
from fblib._sockets import TcpChannel
from tests.fblib.cell import HERE
from tests.fblib.listen_node import PLAIN_STOP, PRIORITY_STOP, frame

PATIENCE = 30


def until(condition, *steps):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        for step in steps:
            step()
        time.sleep(0.001)


class Server:
    def __init__(self, listener, node):
        self.listener, self.node, self.peer = listener, node, None
        self.port = listener.getsockname()[1]
        listener.setblocking(False)

    def poll(self):
        with suppress(BlockingIOError, ConnectionError):
            if self.peer is None:
                self.peer, _ = self.listener.accept()
                self.peer.setblocking(False)
            output, self.node.output = self.node.output, b""
            self.peer.sendall(output)
            self.node.receive(self.peer.recv(65536))


@pytest.fixture
def server(node):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        server = Server(listener, node)
        yield server
        if server.peer:
            server.peer.close()


@pytest.fixture
def connect():
    with Robot() as robot:
        yield Connect(robot)


def calling(connect, port, host="127.0.0.1", **inputs):
    return lambda: connect(True, host=host, port=port, status_port=None, **inputs)


@pytest.mark.parametrize("as_on_windows", [False, True])
def test_a_plain_loop_makes_a_move_and_sees_the_peer_close(
    server, node, connect, monkeypatch, as_on_windows
):
    if as_on_windows:
        monkeypatch.delattr("select.poll", raising=False)
    node.prompt = True
    move = MoveAbsolute(connect.robot)
    steps = [calling(connect, server.port), lambda: move(connect.connected, target=HERE)]
    until(lambda: move.active, *steps, server.poll)
    node.arrive()
    until(lambda: move.done, *steps, server.poll)
    server.peer.close()
    until(lambda: connect.error, *steps)
    assert (node.calls, connect.error_id) == (["PTP QueueTag"], ErrorID.LINK_LOST)


def test_a_refused_port_times_out_with_a_hint(connect):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        until(lambda: connect.error, calling(connect, closed.getsockname()[1], timeout=0.2))
    assert connect.error_id == ErrorID.CONNECT_TIMEOUT
    assert "Listen node" in connect.error_description


@pytest.mark.parametrize(
    "words", [b"", b"HTTP/1.1 400 Bad Request\r\n\r\n", frame("TMSVR", "0,1,Robot_Link=1")]
)
def test_a_peer_that_is_no_robot_is_not_listening(server, node, connect, words):
    node.silent, node.output = True, words
    until(lambda: connect.error, calling(connect, server.port, timeout=0.5), server.poll)
    assert (connect.error_id, node.scripts) == (ErrorID.NOT_LISTENING, [])


def test_a_peer_that_never_reads_fails_the_channel_and_holds_no_write(server):
    channel = TcpChannel("127.0.0.1", server.port)
    until(channel.ready)
    with pytest.raises(ConnectionError, match="does not read"):
        until(lambda: False, lambda: channel.write(bytes(1 << 20)))
    channel.close()


def test_bytes_that_did_not_fit_the_socket_follow_in_order(server):
    channel = TcpChannel("127.0.0.1", server.port)
    channel._socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4096)
    until(channel.ready)
    data, received = b"".join(b"%07d," % n for n in range(40_000)), bytearray()
    server.node.receive = received.extend
    channel.write(data)
    until(lambda: len(received) >= len(data), server.poll, channel.read)
    channel.close()
    assert received == data


@pytest.fixture
def name_server(monkeypatch):
    """Look-ups hang until the event is set. Only the name `robot` is known."""
    answer = threading.Event()

    def getaddrinfo(host, *_, **__):
        assert threading.current_thread() is not threading.main_thread()
        answer.wait(PATIENCE)
        if host != "robot":
            raise socket.gaierror(socket.EAI_NONAME, "unknown name")
        return [(socket.AF_INET, socket.SOCK_STREAM, 6, "", ("127.0.0.1", 0))]

    monkeypatch.setattr(socket, "getaddrinfo", getaddrinfo)
    yield answer
    answer.set()


def test_the_scan_goes_on_during_a_slow_look_up(server, connect, name_server):
    call = calling(connect, server.port, "robot")
    for _ in range(100):
        call()
    assert (connect.busy, connect.link_up) == (True, False)
    name_server.set()
    until(lambda: connect.connected, call, server.poll)


@pytest.mark.parametrize("answers", [True, False])
def test_a_look_up_that_fails_or_hangs_is_a_bad_address(server, connect, name_server, answers):
    if answers:
        name_server.set()
    until(lambda: connect.error, calling(connect, server.port, "typo", timeout=0.2))
    assert connect.error_id == ErrorID.BAD_ADDRESS
    assert "typo" in connect.error_description


PROGRAM = """
import asyncio, pathlib, signal, sys
from fblib import *
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits SIG_IGN
robot = Robot()
connect, move = Connect(robot), MoveAbsolute(robot)
def scan():
    connect(True, host="127.0.0.1", port=int(sys.argv[1]), status_port=None)
    move(connect.connected, target=Joints(0, 0, 90, 0, 90, 0))
    if move.active:
        pathlib.Path(sys.argv[2]).touch()
plc = SoftPLC(scan)
"""
RUN, RUN_ASYNC = "plc.run()", "asyncio.run(plc.run_async())"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot signal a single process")
@pytest.mark.parametrize(
    ("run", "number", "old_firmware"),
    [
        (RUN, signal.SIGINT, False),
        (RUN, signal.SIGINT, True),
        (RUN, signal.SIGTERM, True),
        (RUN_ASYNC, signal.SIGINT, True),
        (RUN_ASYNC, signal.SIGTERM, True),
    ],
)
def test_a_signal_stops_the_robot(server, node, tmp_path, run, number, old_firmware):
    node.prompt, node.old_firmware = True, old_firmware
    moving = tmp_path / "moving"
    command = [sys.executable, "-c", PROGRAM + run, str(server.port), str(moving)]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as program:
        try:
            until(moving.exists, server.poll)
            program.send_signal(number)
            until(lambda: program.poll() is not None, server.poll)
        finally:
            program.kill()
    assert node.texts[1:] == [PRIORITY_STOP, PLAIN_STOP][: 1 + old_firmware]
    assert program.returncode != 0
