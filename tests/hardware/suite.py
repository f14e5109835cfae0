"""Runs the checks: looks before it moves, returns after each, and stops whatever happens."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from enum import StrEnum

import tmprotocol as tm
from tests.hardware import clients, geometry, intrusive, stops, tags
from tests.hardware.bench import FENCE_DEGREES, STILL_MM, Bench
from tests.hardware.check import Check, checks_in
from tests.hardware.links import Abort, Trace, Untested
from tmprotocol.kinematics import MODELS
from tmprotocol.script import ScriptError, call

CHECKS = [each for part in (tags, stops, clients, geometry, intrusive) for each in checks_in(part)]
#: How far the elbow and the wrist must be from straight, and the flange from the axis of J1.
SINGULAR_DEGREES, SINGULAR_MM = 20, 250

_FACTS = ("TMflow_Version", "Robot_Model", "Project_Speed", "Base_Name", "TCP_Name", "Joint_Angle")


class Verdict(StrEnum):
    CONTRADICTED = "CONTRADICTED"
    CONFIRMED = "confirmed"
    UNTESTED = "untested"


@dataclass(frozen=True)
class Finding:
    check: Check
    verdict: Verdict
    seen: str


@dataclass
class Outcome:
    where: str
    facts: dict = field(default_factory=dict)
    findings: list = field(default_factory=list)
    #: Why the run ended early, if it did.
    aborted: str = ""
    #: What state the robot was left in.
    left: str = "No script was sent."


def option_for(check):
    return "--" + check.needs.replace("_", "-")


def left_out(check, only, given):
    """Why a check is not to run, or nothing."""
    if only and check.name not in only:
        return "not chosen"
    return f"needs {option_for(check)}" if check.needs and check.needs not in given else ""


def run(site, trace_file, *, only=(), given=None, tell=lambda finding: None):
    """`given` has the value of each option that allows a further check."""
    given, outcome = given or {}, Outcome(site.name)
    bench, commanding = Bench(site, Trace(site, trace_file)), False
    try:
        _look(bench, outcome.facts)
        commanding = True
        bench.go_home()
        for check in CHECKS:
            if not left_out(check, only, given):
                outcome.findings.append(_try(check, bench, given))
                if not bench.ending:
                    bench.go_home()
                tell(outcome.findings[-1])
    except (Abort, Untested) as reason:
        outcome.aborted = str(reason)
    except KeyboardInterrupt:
        outcome.aborted = "interrupted"
    except Exception as error:  # A robot may answer anything, and the report must still be written.
        outcome.aborted = f"the suite failed with {error!r}"
    finally:
        if commanding:
            outcome.left = _leave(bench, outcome)
        bench.close()
    tried = {finding.check for finding in outcome.findings}
    outcome.findings += [
        Finding(check, Verdict.UNTESTED, left_out(check, only, given) or "the run ended early")
        for check in CHECKS
        if check not in tried
    ]
    return outcome


def _try(check, bench, given):
    try:
        held, seen = check.run(bench, *([given[check.needs]] if check.needs else []))
    except Untested as reason:
        return Finding(check, Verdict.UNTESTED, str(reason))
    except Abort as reason:
        raise Abort(f"{reason} (during {check.name})") from None
    return Finding(check, Verdict.CONFIRMED if held else Verdict.CONTRADICTED, seen)


def _look(bench, facts):
    """Only ask, and refuse to start unless the robot is idle and small moves are harmless."""
    bench.open()
    for name in _FACTS:
        with suppress(Untested):
            facts[name] = bench.item(name)
    state = bench.ask(tm.ListenQuery(), tm.ListenState)
    if not (state and state.listening):
        raise Abort("the project is not in a Listen node")
    bench.scale = bench.item("Project_Speed") / 100
    if not 0 < bench.scale <= 1:
        raise Abort(f"the project speed reads {bench.scale * 100:g} %")
    bench.model = MODELS.get(facts.get("Robot_Model"))
    bench.take_home()
    bench.wait(1)
    if bench.away > STILL_MM or "false" in map(bench.tag_state, range(1, 16)):
        raise Abort("the arm is moving, or a tag is pending: restart the project")
    _check_posture(bench)
    bench.undo.append(_base_again(facts.get("Base_Name"), bench.item("Base_Value")))


def _check_posture(bench):
    for joint in (3, 5):
        if abs(math.remainder(bench.joints[joint - 1], 180)) < SINGULAR_DEGREES:
            raise Abort(f"J{joint} is near a singularity: jog it to about 90 deg")
    if math.hypot(*bench.item("Coord_Robot_Flange")[:2]) < SINGULAR_MM:
        raise Abort(f"the flange is within {SINGULAR_MM} mm of the axis of J1: jog it outwards")
    for joint, limit in enumerate(bench.model.joint_limits if bench.model else (), 1):
        if abs(bench.joints[joint - 1]) > limit - FENCE_DEGREES:
            raise Abort(f"J{joint} is within {FENCE_DEGREES} deg of its limit")


def _base_again(name, value):
    with suppress(ScriptError):
        if name:
            return call("ChangeBase", name)
    return call("ChangeBase", [*map(float, value)])


def _leave(bench, outcome):
    if bench.ending and bench.main.pipe.closed:
        return f"The project has stopped.{_trouble(bench)}"
    stopped = False
    with suppress(KeyboardInterrupt):
        stopped = bench.halt()
    if not stopped:
        warning = "THE ROBOT DID NOT CONFIRM THE STOP. Stop its project before you go near the arm."
        return warning + _trouble(bench)
    if not outcome.aborted:
        return "The arm is back at its start."
    paused = " The project may still be paused." * bench.pausing
    return f"The arm was stopped where it was, and has not gone back to its start.{paused}"


def _trouble(bench):
    """The status link outlives the project, and may tell why that has stopped."""
    bench.ending, bench.home = True, None  # nothing is watched any more
    with suppress(Abort, Untested, KeyboardInterrupt):
        if bench.item("ESTOP"):
            return " Its emergency stop is pressed."
        if bench.item("Robot_Error"):
            error = tm.describe_robot_error(bench.item("Error_Code"))
            return f" The robot shows error {error}. Clear it before the next start."
    return ""
