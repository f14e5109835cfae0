"""The hardware suite, on emulators that these tests start themselves."""

import io
import re
import socket
from dataclasses import replace

import pytest

from tests.hardware import command, report, suite
from tests.hardware.bench import FENCE_MM, REACH_MM
from tests.hardware.sites import Virtual
from tmprotocol import Joints, Pose
from tmprotocol._decode.report import explain
from tmprotocol._decode.sources import find_frames
from tmprotocol.emulator import Cell, Controller, Emulator, Point, Port, _machine

CELL = Cell(
    status_items=["Robot_Error"],
    bases={"Tray": Pose(400, -200, 0, 0, 0, 90)},
    tools={"Grip": Pose(0, 10, 150, 0, 0, 30)},
    points={"Pick": Point(Pose(25, 40, 100, 180, 0, 0), "Tray", "Grip")},
)


class Watched(Virtual):
    """Measures the arm from outside, and does `then` once it has gone 3 mm."""

    def __init__(self, cell=CELL, then=None, script=None, **options):
        super().__init__(Controller(cell, **options))
        if script:
            self.operator(script)
        self.start, self.farthest, self.fastest = self.controller.world_pose, 0, 0
        self.then = then

    def operator(self, script):
        link = self.controller.connect()
        link.send(suite.tm.encode(suite.tm.Script("1", script)))
        link.close()

    def idle(self):
        before, time = self.controller.world_pose, self.now()
        super().idle()
        moved = self.controller.world_pose.distance_to(before)
        self.fastest = max(self.fastest, moved / (self.now() - time))
        self.farthest = max(self.farthest, self.away)
        if self.then and self.away > 3:
            then, self.then = self.then, None
            then(self.controller)

    @property
    def away(self):
        return self.controller.world_pose.distance_to(self.start)


def run(site, *only, **given):
    return suite.run(site, io.StringIO(), only=only, given=given)


def named(outcome, verdict):
    return {each.check.name for each in outcome.findings if each.verdict.name == verdict}


def test_the_emulator_confirms_all_in_small_slow_moves_and_is_left_as_it_was():
    site = Watched(script='ChangeBase("Tray")\r\nChangeTCP("Grip")')
    outcome = run(site, point="Pick")
    robot = site.controller
    assert (outcome.aborted, named(outcome, "CONTRADICTED")) == ("", set())
    assert named(outcome, "UNTESTED") == {"output-in-order", "project-stop", "bad-target"}
    assert 15 < site.farthest <= REACH_MM
    assert site.fastest < 25
    assert site.away < 0.05
    assert (robot.status_item("Base_Name"), robot.status_item("TCP_Name")) == ("Tray", "Grip")
    assert (robot.listening, robot.paused, robot.error_code) == (True, False, 0)
    assert not any(re.search(r"IO\[|\bExit|ScriptExit", each.text) for each in robot.scripts)


def test_a_low_project_speed_changes_no_verdict():
    chosen = ("pending-tag", "priority-stop", "tag-in-pvt", "profile-timing")
    outcome = run(Watched(replace(CELL, project_speed=30)), *chosen)
    assert named(outcome, "CONFIRMED") == set(chosen)


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("output-in-order", {"allow_output": 0}),
        ("project-stop", {"allow_project_stop": True}),
        ("bad-target", {"allow_fault": True}),
    ],
)
def test_each_further_option_allows_its_own_check(name, given):
    site = Watched()
    outcome = run(site, "output-in-order", "project-stop", "bad-target", **given)
    assert (named(outcome, "CONFIRMED"), outcome.aborted) == ({name}, "")
    assert not any(site.controller.io().do)


STOPS = ("priority-stop", "plain-stop", "stale-tag-priority", "stale-tag-plain")


@pytest.mark.parametrize(
    ("fault", "chosen", "contradicted"),
    [
        (lambda faults: faults.stale_tags(), STOPS, {"stale-tag-plain"}),
        (lambda faults: faults.stale_tags(priority_stops=True), STOPS, set(STOPS[2:])),
        (
            lambda f: f.reply_to_all(),
            ("replies-to-sender", "reports-to-all"),
            {"replies-to-sender"},
        ),
        (lambda f: f.delay_frames(0.1, Port.STATUS), ("read-rate", "pending-tag"), {"read-rate"}),
    ],
)
def test_a_fault_contradicts_the_matching_assumption(fault, chosen, contradicted):
    site = Watched()
    fault(site.controller.faults)
    outcome = run(site, *chosen)
    assert named(outcome, "CONTRADICTED") == contradicted
    assert named(outcome, "CONFIRMED") == set(chosen) - contradicted
    assert site.away < 0.05


def test_old_firmware_contradicts_the_priority_stop():
    outcome = run(Watched(replace(CELL, firmware="1.80")), *STOPS)
    assert named(outcome, "CONTRADICTED") == {"priority-stop"}
    assert named(outcome, "CONFIRMED") == {"plain-stop", "stale-tag-plain"}
    assert "TMflow_Version: 1.80" in report.report(outcome)


def test_another_broadcast_period_is_contradicted():
    outcome = run(Watched(status_period=0.05), "broadcast-period")
    assert named(outcome, "CONTRADICTED") == {"broadcast-period"}


def test_a_robot_that_answers_for_the_oldest_use_of_a_tag_is_found_out(monkeypatch):
    def oldest(machine, number):
        return next((mark for mark in machine._tags if mark.tag == number), None)

    monkeypatch.setattr(_machine.Machine, "find_tag", oldest)
    assert named(run(Watched(), "pending-tag", "reused-tag"), "CONTRADICTED") == {"reused-tag"}


def interrupt(controller):
    raise KeyboardInterrupt


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        (interrupt, "interrupted"),
        (lambda robot: 1 / 0, "ZeroDivisionError"),
        (lambda robot: robot.faults.drop_link(), "closed the connection"),
        (lambda robot: robot.faults.damage_frames(1, Port.STATUS), "damaged"),
        (lambda robot: robot.faults.silence(Port.STATUS), "position has not come"),
        (lambda robot: robot.pause_project(), "paused"),
    ],
)
@pytest.mark.parametrize("firmware", ["1.80", "2.x"])
def test_any_failure_stops_the_arm_for_good(event, cause, firmware):
    site = Watched(replace(CELL, firmware=firmware, project_speed=50), then=event)
    outcome = run(site, "profile-timing", "dimensions", "posture-numbers")
    assert cause in outcome.aborted
    assert "stopped where it was" in outcome.left
    assert site.controller.paused == (cause == "paused")
    site.controller.resume_project()
    site.controller.advance(site.now() + 10)
    assert [move.outcome.name for move in site.controller.moves] == ["STOPPED"]


def test_an_arm_that_goes_too_far_is_stopped_at_the_fence():
    site = Watched()
    site.then = lambda robot: site.operator('Move_Line("CAP",0,0,-200,0,0,0,10,200,0,true)')
    assert "from its start" in run(site, "pending-tag").aborted
    site.controller.advance(site.now() + 10)
    assert FENCE_MM < site.away < FENCE_MM + 3


def test_a_stop_that_cannot_be_sent_is_not_claimed():
    site = Watched(then=lambda robot: robot.faults.drop_link(stay_down=True))
    assert "DID NOT CONFIRM" in run(site, "pending-tag").left


@pytest.mark.parametrize(
    ("changes", "prepare", "cause"),
    [
        ({"joints": Joints(0, 0, 90, 0, 5, 0)}, None, "J5 is near a singularity"),
        ({"joints": Joints(0, 30, 10, 0, 90, 0)}, None, "J3 is near a singularity"),
        ({"joints": Joints(265, 0, 90, 0, 90, 0)}, None, "J1 is within"),
        ({"status_enabled": False}, None, "Ethernet Slave"),
        ({}, lambda site: site.controller.pause_project(), "paused"),
        ({}, lambda site: site.controller.faults.leave_node(), "not in a Listen node"),
        ({}, lambda site: site.operator('Move_PTP("JPP",3,0,0,0,0,0,1,200,0,true)'), "moving"),
    ],
)
def test_no_script_goes_to_a_robot_that_is_not_ready(changes, prepare, cause):
    site = Watched(replace(CELL, **changes))
    if prepare:
        prepare(site)
    before = site.controller.scripts
    assert cause in run(site).aborted
    assert len(site.controller.scripts) == len(before)


@pytest.mark.parametrize(
    ("arguments", "status"),
    [([], 0), (["--host", "127.0.0.1"], 2), (["--move-the-robot"], 2), (["--host", ""], 2)],
)
def test_no_socket_is_made_without_both_host_and_flag(arguments, status, monkeypatch, tmp_path):
    made = []
    monkeypatch.setattr(socket, "create_connection", lambda *given: made.append(given))
    assert command.main([*arguments, "--only", "dimensions", "--out", str(tmp_path)]) == status
    assert not made


def test_over_sockets_it_writes_a_report_and_a_trace_that_decodes(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("tests.hardware.bench.WATCH_LIMIT", 30)  # a busy machine is no finding
    monkeypatch.setattr("tests.hardware.bench.ANSWER_LIMIT", 30)
    monkeypatch.setattr("sys.stdin", io.StringIO("yes\nyes\n"))
    with Emulator(CELL) as emulator:
        arguments = ["--host", emulator.host, "--move-the-robot", "--out", str(tmp_path)]
        arguments += ["--port", str(emulator.port), "--status-port", str(emulator.status_port)]
        assert command.main([*arguments, "--only", "sixteen-queries"]) == 0
        text = (tmp_path / "report.txt").read_text()
        assert command.main(arguments) == 2
    assert (tmp_path / "report.txt").read_text() == text
    assert "They will:" in capsys.readouterr().out
    assert "TMflow_Version: 2." in text
    assert "confirmed: sixteen-queries" in text
    assert "Precise positioning adds 20 ms" in text
    frames = list(find_frames((tmp_path / "wire.trace").read_text()))
    assert len(frames) > 32
    assert not any(explain(frame).faults for frame in frames)


@pytest.mark.parametrize("typed", ["", "no\n", "y\n"])
def test_without_a_yes_nothing_is_sent_even_if_there_is_no_terminal(typed, tmp_path, monkeypatch):
    made = []
    monkeypatch.setattr(socket, "create_connection", lambda *given: made.append(given))
    monkeypatch.setattr("sys.stdin", io.StringIO(typed))
    assert command.main(["--host", "127.0.0.1", "--move-the-robot", "--out", str(tmp_path)]) == 2
    assert not made


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(["--only", "bad-target"], "bad-target needs --allow-fault"), (["--port", "1"], "--host")],
)
def test_options_that_would_do_nothing_are_refused(arguments, words, tmp_path, capsys):
    assert command.main([*arguments, "--out", str(tmp_path)]) == 2
    assert words in capsys.readouterr().err


def test_a_run_that_could_check_nothing_fails_and_names_the_point(tmp_path, monkeypatch):
    monkeypatch.setattr(command, "_emulator", lambda point: Virtual(Controller()))
    assert command.main(["--only", "named-point", "--point", "P9", "--out", str(tmp_path)]) == 2
    assert "a point 'P9'?" in " ".join((tmp_path / "report.txt").read_text().split())


def test_an_emergency_stop_is_named():
    controller = Controller()
    outcome = suite.run(
        Virtual(controller), io.StringIO(), tell=lambda _: controller.faults.emergency_stop()
    )
    assert outcome.aborted
    assert outcome.left.endswith("Its emergency stop is pressed.")


def test_each_check_quotes_its_page_and_the_manual_lists_it_and_each_option():
    def words(page):
        return " ".join((report.DOCS / page).read_text("utf-8").split())

    assert [each.name for each in suite.CHECKS if each.quote not in words(each.page)] == []
    names = [each.name for each in suite.CHECKS]
    names += re.findall(r"\[?(--[a-z-]+)", command.parser().format_usage())
    assert [name for name in names if f"`{name}" not in words("hardware.md")] == []
