"""``fblib-hmi``, as a process."""

import os
import re
import signal
import socket
import ssl
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from hmi import _cli
from tests.hmi.server.plain_site import PASSWORD, Site, certificate
from tests.waiting import until
from tmprotocol.emulator import Emulator

ROOT = Path(__file__).parent.parent.parent

posix_only = pytest.mark.skipif(os.name == "nt", reason="Windows cannot send these signals")


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    (tmp_path / "current").mkdir()
    monkeypatch.chdir(tmp_path / "current")
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "user"))
    monkeypatch.delenv(_cli.PASSWORD_VARIABLE, raising=False)
    yield
    assert list((tmp_path / "current").iterdir()) == []


@pytest.fixture(autouse=True)
def ctrl_c_allowed():
    """A test run in the background ignores SIGINT, and a child would inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@contextmanager
def started(*arguments):
    # NiceGUI behaves differently under pytest, and this is about how it behaves for users.
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTEST")}
    environment["PYTHONPATH"] = str(ROOT)
    command = [sys.executable, "-m", "hmi", "--port", "0", "--no-browser", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=environment, **pipes) as process:
        try:
            process.said = [process.stdout.readline() for _ in range(4)]
            assert "The HMI is at" in process.said[0], process.stderr.read()
            yield process, int(process.said[0].rpartition(":")[2])
        finally:
            process.kill()


@posix_only
def test_emulate_serves_pages_until_ctrl_c(tmp_path):
    with started("--emulate", "--model", "TM12") as (process, port):
        assert "an emulated TM12" in process.said[1]
        assert str(tmp_path / "user" / "tm-fblib" / "hmi-emulator-tm12.json") in process.said[2]
        with Site(port).live_page():
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60) == ("The HMI has ended.\n", "")
        assert process.returncode == 0


@posix_only
def test_a_robot_is_connected_to_and_sent_nothing_but_the_stop_at_the_end():
    with Emulator() as emulator:

        def arm(read):
            with emulator.locked() as controller:
                return read(controller)

        robot = "--robot", f"127.0.0.1:{emulator.port}", "--status-port", emulator.status_port
        with started(*robot) as (process, port):
            assert "hmi-robot-127.0.0.1" in process.said[2]
            until(lambda: "Connected" in Site(port).ask().text)
            assert arm(lambda controller: controller.scripts) == ()
            process.terminate()
            assert process.communicate(timeout=60) == ("The HMI has ended.\n", "")
            assert process.returncode == 0
        (script,) = arm(lambda controller: controller.scripts)
        assert "StopAndClearBuffer" in script.text


def test_a_password_file_from_powershell_and_a_certificate_are_used(tmp_path):
    files = certificate(tmp_path)
    (tmp_path / "password").write_text(PASSWORD + "\r\n", encoding="utf-16")
    tls = "--cert", files["cert"], "--key", files["key"]
    with started("--emulate", "--password-file", tmp_path / "password", *tls) as (process, port):
        assert process.said[0] == f"The HMI is at https://127.0.0.1:{port}\n"
        site = Site(port, ssl.create_default_context(cafile=files["cert"]))
        assert site.ask().status == 303
        assert site.ask(Cookie=site.log_in()).status == 200


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "--emulate --robot is required"),
        ("--emulate --robot 127.0.0.1", "not allowed with"),
        ("--emulate --port 65536", "not a port"),
        ("--emulate --host 0.0.0.0", "needs a password: use --password-file"),
        ("--emulate --password-file nothing", "cannot read the password file"),
        ("--emulate --cert nothing", "cannot use nothing for TLS"),
        ("--emulate --key nothing", "without its certificate"),
        ("--emulate --model TM99", "TM99"),
        ("--emulate --cell nothing", "nothing"),
        ("--emulate --status-port 1", "needs --robot"),
        ("--emulate --data .", "is a folder"),
        ("--robot 127.0.0.1:x", "not a port"),
        ("--robot http://127.0.0.1", "is not like"),
        ("--robot 127.0.0.1 --model TM12", "need --emulate"),
    ],
)
def test_a_bad_option_is_explained_and_nothing_starts(arguments, cause, capsys, monkeypatch):
    monkeypatch.setattr(_cli, "running", lambda *_, **__: pytest.fail("it started"))
    with pytest.raises(SystemExit, match=r"^2$"):
        sys.exit(_cli.main(arguments.split()))
    assert cause in capsys.readouterr().err


def test_an_empty_password_variable_is_no_way_to_have_none(capsys, monkeypatch):
    monkeypatch.setenv(_cli.PASSWORD_VARIABLE, "")
    assert _cli.main(["--emulate", "--no-browser", "--port", "0"]) == 2
    assert "0 characters" in capsys.readouterr().err


def test_a_busy_port_is_explained(capsys):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        assert _cli.main(["--emulate", "--no-browser", "--port", str(port)]) == 1
    assert f"cannot listen on port {port} of 127.0.0.1" in capsys.readouterr().err


def test_a_missing_extra_is_explained(capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "nicegui", None)
    assert _cli.main(["--emulate", "--no-browser", "--port", "0"]) == 1
    assert 'pip install ".[hmi]"' in capsys.readouterr().err


def test_the_manual_lists_every_option():
    page = (ROOT / "docs" / "hmi.md").read_text(encoding="utf-8")
    options = set(re.findall(r"--[\w-]+", _cli._parser().format_usage()))
    assert set(re.findall(r"^\| `(--[\w-]+)` \|", page, re.M)) == options


@posix_only
def test_the_example_serves_until_ctrl_c():
    command = [sys.executable, ROOT / "examples" / "hmi_demo" / "demo.py", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            port = int(re.search(r":(\d+)\.", process.stdout.readline())[1])
            until(lambda: "Connected" in Site(port).ask().text)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60) == ("Ended.\n", None)
        finally:
            process.kill()
