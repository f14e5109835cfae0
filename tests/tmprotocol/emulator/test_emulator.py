"""The emulator over real sockets, on loopback."""

import asyncio
import gc
import socket
from contextlib import suppress

import pytest

from tests.tmprotocol.emulator.test_bench import OUT_OF_REACH, TO_AWAY, contents, frame
from tmprotocol.emulator import Cell, Emulator

PATIENCE = 20


class Client:
    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port), PATIENCE)
        self._lines = self.socket.makefile("rb")

    def __enter__(self):
        return self

    def __exit__(self, *exc_info):
        self._lines.close()
        self.socket.close()

    def script(self, *lines, id="1"):
        self.socket.sendall(frame("TMSCT", id + "," + "\r\n".join(lines)))

    def read(self, count=1):
        return contents(b"".join(self._lines.readline() for _ in range(count)))

    def listening(self):
        self.socket.sendall(frame("TMSTA", "00"))
        return self.read() == ["00,true,Listen1"]


@pytest.fixture
def emulator():
    with Emulator(time_scale=50) as running:
        yield running


def test_a_move_reports_its_tag_to_two_clients(emulator):
    with Client(emulator.port) as first, Client(emulator.port) as second:
        assert second.listening()
        first.script(TO_AWAY, "QueueTag(1)")
        assert first.read(2) == ["1,OK", "01,01,true"]
        assert second.read() == ["01,01,true"]
    with emulator.locked() as robot:
        assert robot.joints[0] == pytest.approx(30)


def test_an_action_from_another_thread_reaches_the_clients(emulator):
    with Client(emulator.port) as client:
        assert client.listening()
        with emulator.locked() as robot:
            robot.leave_node()
        assert client.read() == ["0,Listen1"]


def test_a_fault_closes_the_port_and_a_start_opens_the_same_one(emulator):
    port = emulator.port
    for _ in range(3):
        with Client(port) as client:
            client.script(OUT_OF_REACH, "QueueTag(1)")
            assert client.read(2) == ["1,OK"]
        with pytest.raises((ConnectionRefusedError, TimeoutError)):
            socket.create_connection(("127.0.0.1", port), 3)
        with emulator.locked() as robot:
            assert robot.error_code == 1
            robot.start_project()
    assert emulator.port == port


def test_a_stop_gets_past_a_busy_script_at_any_time_scale():
    with Emulator(time_scale=1000) as emulator, Client(emulator.port) as client:
        client.script('ListenSend(90, "go")', "int i = 0", "while (true) {", "i++", "Sleep(1)", "}")
        assert client.read() == ["90,go"]
        client.script("StopAndClearBuffer(2)", id="2")
        assert client.read(2) == ["1,OK", "2,OK"]


def test_a_client_that_never_reads_stalls_nobody(emulator, caplog):
    caplog.set_level("INFO", "tmprotocol.emulator")
    with Client(emulator.port) as deaf, Client(emulator.port) as client:
        assert deaf.listening()
        client.script(f'string text = "{"x" * 30_000}"')
        client.read()
        for _ in range(3000):
            client.script("ListenSend(90, text)")
            assert client.read(2)[1] == "1,OK"
            if "was dropped" in caplog.text:
                break
        assert "was dropped" in caplog.text
        assert client.listening()


def test_leaving_the_block_hangs_up_and_frees_the_port():
    with Emulator() as emulator:
        client = Client(emulator.port)
        assert client.listening()
    with client, Emulator(port=emulator.port) as second, Client(second.port) as again:
        assert again.listening()


def test_a_port_in_use_raises(emulator):
    with pytest.raises(OSError, match=r"(?i)address"), Emulator(port=emulator.port):
        pass


def test_it_runs_on_the_callers_loop():
    async def talk():
        async with Emulator(Cell(listen_message="here"), time_scale=50) as emulator:
            reader, writer = await asyncio.open_connection(emulator.host, emulator.port)
            writer.write(frame("TMSCT", "1,ScriptExit()"))
            heard = await reader.readline() + await reader.readline()
            writer.close()
            await writer.wait_closed()
        return contents(heard), len(asyncio.all_tasks())

    assert asyncio.run(talk()) == (["1,OK", "0,here"], 1)


@pytest.mark.parametrize(
    "option", [{"port": 65536}, {"port": "5890"}, {"time_scale": 0}, {"host": ""}]
)
def test_a_bad_option_is_named(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        Emulator(**option)


@pytest.mark.parametrize("turns", range(5))
def test_a_client_that_arrives_as_the_emulator_ends_is_not_left_connected(turns):
    async def arrive():
        async with Emulator() as emulator:
            await asyncio.sleep(0.01)
            client = socket.create_connection(("127.0.0.1", emulator.port), PATIENCE)
            for _ in range(turns):
                await asyncio.sleep(0)
        return client

    with asyncio.run(arrive()) as client, suppress(ConnectionResetError):
        while client.recv(4096):
            pass
    gc.collect()  # an unclosed socket would now warn, which is an error here
