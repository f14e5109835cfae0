"""A user's own program serves the HMI."""

import asyncio
import socket
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import hmi
from fblib import Connect, MoveAbsolute, Percent, Pose, Robot, SoftPLC
from fblib.bridge import Bridge, ModbusServer
from tests.hmi.server.plain_site import PASSWORD, Site
from tests.waiting import until
from tmprotocol.emulator import Emulator

pytestmark = pytest.mark.usefixtures("faults")

TARGET = Pose(417.5, -122.3, 300, 180, 0, 90)


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    (tmp_path / "current").mkdir()
    monkeypatch.chdir(tmp_path / "current")
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "user"))
    yield
    assert list((tmp_path / "current").iterdir()) == []


def idle():
    return SoftPLC(lambda: None, watchdog=None), Robot()


@pytest.mark.parametrize("run", [SoftPLC.run, lambda plc, s: asyncio.run(plc.run_async(s))])
def test_the_program_moves_while_pages_are_served(run):
    with Emulator(time_scale=10) as emulator, Robot() as robot:
        connect, move, answers = Connect(robot), MoveAbsolute(robot), []

        def scan():
            connect(True, host=emulator.host, port=emulator.port, status_port=emulator.status_port)
            move(connect.connected, target=TARGET, speed=Percent(50))
            if move.done or move.error:
                # The scan waits here, and so would a server that ran in it.
                answers.append(Site(server.port).ask().status)
                plc.stop()

        plc = SoftPLC(scan, watchdog=None)
        with hmi.serve(plc, robot, port=0, emulator=emulator) as server:
            run(plc, 60)
        assert (move.done, answers) == (True, [200])


def test_it_serves_beside_a_bridge(monkeypatch):
    contexts = []
    monkeypatch.setattr("hmi._pages.register", contexts.append)
    with Emulator() as emulator:
        robot, bridge = Robot(), Bridge()
        ports = {"port": emulator.port, "status_port": emulator.status_port}
        bridge.add(robot, ModbusServer(port=0), host=emulator.host, **ports)
        with pytest.raises(ValueError, match="not one of the bridge's"), hmi.serve(bridge, Robot()):
            pass
        with bridge, hmi.serve(bridge, robot, port=0, emulator=emulator):
            (context,) = contexts
            until(lambda: bridge.run(0.05) or context.panel.state.link.connected)


def test_it_leaves_the_process_as_it_was_and_starts_again_on_the_same_port():
    interval, port = sys.getswitchinterval(), 0
    for _ in range(3):
        with hmi.serve(*idle(), port=port) as server:
            port = server.port
            assert server.url == f"http://127.0.0.1:{port}"
            with Site(port).live_page():
                pass
        assert sys.getswitchinterval() == interval
        assert "HMI server" not in [thread.name for thread in threading.enumerate()]


def test_a_second_hmi_in_one_process_is_refused_and_the_first_goes_on():
    with hmi.serve(*idle(), port=0) as server:
        with pytest.raises(RuntimeError, match="only one"), hmi.serve(*idle(), port=0):
            pass
        assert Site(server.port).ask().status == 200


def test_a_busy_port_is_named_and_nothing_is_left_in_the_scan():
    plc, robot = idle()
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        with pytest.raises(OSError, match=f"port {port} of"), hmi.serve(plc, robot, port=port):
            pass
    assert plc._task._services == ()


def test_swapped_arguments_are_named():
    with pytest.raises(TypeError, match="a SoftPLC and then a Robot"), hmi.serve(*idle()[::-1]):
        pass


def test_a_password_without_tls_is_warned_of(caplog):
    with hmi.serve(*idle(), port=0, password=PASSWORD):
        assert "no TLS" in caplog.text


def test_an_emulators_points_are_kept_apart(tmp_path):
    files = set()
    for emulator in (None, Emulator()):
        with hmi.serve(*idle(), port=0, emulator=emulator) as server:
            files.add(server.data)
    assert [file.parent for file in files] == [tmp_path / "user" / "tm-fblib"] * 2


def test_the_pages_are_stale_once_the_scan_has_ended(start_hmi):
    rig = start_hmi()
    until(lambda: not rig.panel.stale)
    rig.end_scan()
    until(lambda: rig.panel.stale)
    rig.start_scan()
    assert until(lambda: not rig.panel.stale)


def test_importing_the_package_does_not_load_the_web_framework():
    code = "import sys, hmi, hmi._cli; sys.exit(bool({'nicegui', 'starlette'} & set(sys.modules)))"
    root = Path(hmi.__file__).parent.parent
    assert subprocess.run([sys.executable, "-c", code], cwd=root).returncode == 0
