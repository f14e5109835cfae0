"""Checks of frames, postures and timing."""

import tmprotocol as tm
from fblib._tm.moves import _point
from tests.hardware.bench import (
    JOINT_PERCENT,
    MM_PER_S,
    RAMP_MS,
    TOLERANCE_MM,
    queue_tag,
    step,
)
from tests.hardware.check import check
from tests.hardware.links import Untested
from tmprotocol.script import call, member

TOLERANCE_DEGREES = 0.05


def _compare(found, expected):
    mm, degrees = found.distance_to(expected), found.angle_to(expected)
    held = mm < TOLERANCE_MM and degrees < TOLERANCE_DEGREES
    return held, f"{mm:.2f} mm and {degrees:.3f} deg from the expected pose"


def _arrives(bench, expected, *lines):
    bench.run(*lines)
    bench.under_way()
    bench.rest()
    return _compare(bench.pose, expected)


@check("emulated.md", "Relative moves compose as `applytrans` does")
def relative_in_base(bench):
    """A relative move in C follows the current base's axes, and turns the tool about its TCP."""
    home = bench.home
    turned = tm.Pose(0, 0, 0, 0, 0, 0.2) @ home
    expected = tm.Pose(home.x, home.y + 6, home.z + 4, *turned[3:])
    quarter_turn = call("ChangeBase", [0.0, 0.0, 0.0, 0.0, 0.0, 90.0])
    return _arrives(bench, expected, quarter_turn, step(x=6, z=4, rz=0.2))


@check("emulated.md", "Relative moves compose as `applytrans` does")
def relative_in_tool(bench):
    """A relative move in T follows the tool's axes."""
    expected = bench.home @ tm.Pose(3, 0, -6, 0, 0, 0.2)
    return _arrives(bench, expected, step(x=3, z=-6, rz=0.2, axes="T"))


@check("blocks/read_position.md", "Coord_Base_Tool")
def frame_of_targets(bench):
    """Coord_Base_Tool is in the frame of targets: the tool, in the current base."""
    # The base is shifted so little that the move is short even if the robot ignores it.
    bench.run(call("ChangeBase", [5.0, 0.0, 0.0, 0.0, 0.0, 0.0]))
    bench.wait(0.5)
    here = tm.Pose(*bench.item("Coord_Base_Tool"))
    held, seen = _compare(here, bench.home.offset(x=-5))
    if not held:
        return False, f"Coord_Base_Tool is {seen}, so no move was sent"
    line = call("Line", "CAP", *map(float, here.offset(z=6)), MM_PER_S, RAMP_MS, 0, True)
    return _arrives(bench, bench.home.offset(z=6), line)


@check("blocks/move_absolute.md", "changeref", needs="point")
def named_point(bench, point):
    """The expression that converts a named point gives its place. The arm does not go there."""

    def pose(expression):
        return tm.Pose(*bench.numbers(expression.text))

    _require(bench, point)
    base = pose(member("Base", member("Point", point, "BaseName"), "Value"))
    taught_tcp = pose(member("TCP", member("Point", point, "TCPName"), "Value"))
    flange = base @ pose(member("Point", point, "Value")) @ taught_tcp.inverse()
    expected = flange @ tm.Pose(*bench.item("TCP_Value"))
    return _compare(pose(_point(point, lambda setting: None)), expected)


@check("emulated.md", "The rule that numbers postures", needs="point")
def posture_numbers(bench, point):
    """Our rule gives the posture that the robot has stored with a point. Nothing moves."""
    if bench.model is None:
        raise Untested("we have no kinematics for this model")
    _require(bench, point)
    joints = bench.numbers(member("Point", point, "Joint").text)
    stored = [round(each) for each in bench.numbers(member("Point", point, "Pose").text)]
    config = bench.model.config(joints)
    ours = [config.shoulder.value, config.elbow.value, config.wrist.value]
    return stored == ours, f"at joints {joints} the robot has {stored}, and we have {ours}"


@check("emulated.md", "A PTP keeps the arm's posture if it can")
def posture_kept(bench):
    """A relative PTP to a pose keeps the arm's posture."""
    move = call("Move_PTP", "CPP", 0.0, 0.0, 6.0, 0.0, 0.0, 0.0, JOINT_PERCENT, RAMP_MS, 0, True)
    held, seen = _arrives(bench, bench.home.offset(z=6), move)
    return held and bench.turned < 5, f"{seen}; no joint turned over {bench.turned:.2f} deg"


@check("emulated.md", "Each model's dimensions")
def dimensions(bench):
    """Our dimensions put the flange within 6 mm of where the robot says that it is."""
    if bench.model is None:
        raise Untested("we have no kinematics for this model")
    flange = tm.Pose(*bench.item("Coord_Robot_Flange"))
    off = bench.model.forward(bench.joints).distance_to(flange)
    return off <= 6, f"{off:.2f} mm apart"


@check("emulated.md", "The speed profile is a trapezoid")
def profile_timing(bench):
    """A line takes its length over its speed plus one ramp time, stretched by the project speed."""
    held, seen = True, []
    for z, ramp_ms in ((15, 200), (-15, 800)):
        [tag] = bench.tags(1)
        start = bench.site.now()
        bench.run(step(z=z, ramp_ms=ramp_ms), queue_tag(tag))
        if not bench.reached(tag):
            raise Untested("the tag was not reported")
        took = bench.site.now() - start
        expected = (15 / MM_PER_S + ramp_ms / 1000) / bench.scale
        held &= abs(took / expected - 1) < 0.1
        seen.append(f"{took:.2f} s for {expected:.2f} s with a ramp of {ramp_ms} ms")
    return held, "; ".join(seen)


def _require(bench, point):
    try:
        bench.numbers(member("Point", point, "Value").text)
    except Untested as reason:
        raise Untested(f"does the project have a point {point!a}? {reason}") from None
