"""Writes single moves as TMscript (manual 12.4 to 12.10), and refuses the forms that it lacks."""

from __future__ import annotations

from fblib._commands import Arc, Dynamics, Move
from fblib._errors import ErrorID, Refusal
from fblib._inputs import shown
from fblib._tm.step import Planned
from fblib._values import MmPerS, Motion, Percent, Radius, Reference
from tmprotocol import Joints, Pose
from tmprotocol.script import Expression, ScriptError, call, integer, literal, member

AXES = 6
MAX_NAME_LENGTH = 255

_FUNCTIONS = {Motion.PTP: "PTP", Motion.LINE: "Line", Motion.PLINE: "PLine"}


def move_script(move: Move, planned: Planned) -> str:
    check_move(move)
    goal = move.goal
    function = _FUNCTIONS[move.motion]
    space = "J" if isinstance(goal, Joints) else "C"
    if move.relative_to is not None:
        function = "Move_" + function
        space = "T" if move.relative_to is Reference.TOOL else space
    arguments: list[object] = [_point(goal, planned)] if isinstance(goal, str) else _floats(goal)
    arguments += _profile(move.dynamics)
    if move.motion is not Motion.PLINE:
        arguments.append(not move.dynamics.precise)  # true *disables* it (manual 12.4)
    if config := move.config:
        numbers = (config.shoulder.value, config.elbow.value, config.wrist.value)
        arguments += [numbers] if isinstance(goal, str) else numbers
    elif isinstance(goal, str) and move.motion is Motion.PTP:
        arguments.append(member("Point", goal, "Pose"))
    return call(function, space + _units(move.dynamics), *arguments)


def arc_script(arc: Arc, planned: Planned) -> str:
    dynamics = arc.dynamics
    if isinstance(dynamics.blend, Radius):
        raise _wrong_format("blend", dynamics.blend, "an arc", "Percent")
    points: list[object]
    if isinstance(arc.via, Pose) and isinstance(arc.end, Pose):
        points = _floats(arc.via) + _floats(arc.end)
    else:
        points = [
            _point(named(name, point), planned) if isinstance(point, str) else _floats(point)
            for name, point in (("via", arc.via), ("end", arc.end))
        ]
    profile = (*_profile(dynamics), integer(arc.angle), not dynamics.precise)
    return call("Circle", "C" + _units(dynamics), *points, *profile)


def named(input_name: str, name: str) -> str:
    """Give `name` back if it can stand in a script as the name of something in the project."""
    try:
        if not 0 < len(name.strip()) <= len(name) <= MAX_NAME_LENGTH:
            raise ScriptError(f"a name has 1 to {MAX_NAME_LENGTH} characters")
        literal(name)
    except ScriptError as error:
        description = f"{input_name} = {shown(name)} cannot be sent: {error}"
        raise Refusal(ErrorID.INVALID_INPUT, description) from None
    return name


def check_move(move: Move) -> None:
    goal, speed, blend = move.goal, move.dynamics.speed, move.dynamics.blend
    goal_name = "target" if move.relative_to is None else "distance"
    in_joints = isinstance(goal, Joints)
    if isinstance(goal, str):
        named(goal_name, goal)
    elif in_joints and len(goal) != AXES:
        description = f"{goal_name} = {shown(goal)} needs {AXES} angles on a TM robot"
        raise Refusal(ErrorID.INVALID_INPUT, description)
    if move.motion is Motion.PTP:
        if isinstance(speed, MmPerS):
            raise _wrong_format("speed", speed, "Motion.PTP", "Percent", ErrorID.PTP_FORMAT)
        if isinstance(blend, Radius):
            raise _wrong_format("blend", blend, "Motion.PTP", "Percent", ErrorID.PTP_FORMAT)
    elif move.motion is Motion.LINE:
        if in_joints:
            raise _wrong_format(goal_name, goal, "Motion.LINE", "a Pose")
    elif isinstance(speed, Percent):
        raise _wrong_format("speed", speed, "Motion.PLINE", "MmPerS")
    elif isinstance(blend, Radius):
        raise _wrong_format("blend", blend, "Motion.PLINE", "Percent")
    if in_joints and move.relative_to is Reference.TOOL:
        raise _wrong_format("distance", goal, "relative_to = Reference.TOOL", "a Pose")


def _point(name: str, planned: Planned) -> Expression:
    """Give the target that brings the arm to where a point was taught.

    A point's value is in its own base and for its own TCP (manual 10.1). The robot converts it to
    those that the move will run in, which changes none of its state and breaks no blend.
    """

    def of_point(attribute: str) -> Expression:
        return member("Point", name, attribute)

    def apply(function: str, *arguments: object) -> Expression:
        return Expression(call(function, *arguments))

    taught_tcp = member("TCP", of_point("TCPName"), "Value")
    flange = apply("applytrans", of_point("Value"), apply("inversetrans", taught_tcp, True), True)
    tool = apply("applytrans", flange, _frame("TCP", planned), True)
    taught_base = member("Base", of_point("BaseName"), "Value")
    return apply("changeref", tool, taught_base, _frame("Base", planned))


def _frame(item: str, planned: Planned) -> object:
    setting = planned(item.lower())
    frame = setting.frame if setting else None
    if isinstance(frame, Pose):
        return _floats(frame)
    return member(item, frame or member("Robot", 0, f"{item}Name"), "Value")


def _floats(numbers: Pose | Joints) -> list[object]:
    return [*map(float, numbers)]


def _units(dynamics: Dynamics) -> str:
    speed = "P" if isinstance(dynamics.speed, Percent) else "A"
    return speed + ("R" if isinstance(dynamics.blend, Radius) else "P")


def _profile(dynamics: Dynamics) -> tuple[int, int, int]:
    blend = 0 if dynamics.blend is None else integer(dynamics.blend.value)
    return integer(dynamics.speed.value), integer(dynamics.accel_ms), blend


def _wrong_format(
    name: str, value: object, path: str, allowed: str, error: ErrorID = ErrorID.LINE_FORMAT
) -> Refusal:
    return Refusal(error, f"{name} = {shown(value)} does not go with {path}, which takes {allowed}")
