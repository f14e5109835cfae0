"""Turns a command into the scripts that carry it out (manual, chapter 12)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import singledispatch
from itertools import chain, islice

import numpy as np

from fblib import _commands as c
from fblib._errors import ErrorID, Refusal
from fblib._tm.moves import AXES, arc_script, check_move, move_script, named
from fblib._tm.step import EXIT, Planned, Setting, Step
from fblib._values import IOModule, Space, Volts
from tmprotocol import Pose
from tmprotocol._user_script import for_send
from tmprotocol.script import Expression, assign, call, integer, join, literal, member

#: A script holds so many points of a long path at most. Fewer make its progress finer.
MAX_PATH_BATCH = 8
PATH_BATCHES = 32
#: One script asks for so many of a path's named points.
NAME_BATCH = 64
#: A trajectory must never run dry, so a script holds more time than a slow scan takes.
TRAJECTORY_BATCH = 16
#: The TMSTA channel and the start of the messages in which the robot sends results to blocks.
RESULT_CHANNEL = 99
RESULT_PREFIX = b"fblib:"

_TIME_DECIMALS = 4
_MODULES = {IOModule.CONTROL_BOX: "ControlBox", IOModule.END_MODULE: "EndModule"}
_SETTERS = {"base": "ChangeBase", "tcp": "ChangeTCP", "load": "ChangeLoad"}


def steps_for(command: c.Command, planned: Planned, job_id: int) -> Iterable[Step]:
    """Give the steps of a command, or raise `Refusal` now if a TM robot has no such command."""
    if isinstance(command, c.Look):
        steps: Iterable[Step] = _look(command, job_id)
    else:
        steps = translate.dispatch(type(command))(command, planned)
    return chain(steps, [EXIT]) if command.exit_node else steps


def output_script(output: c.SetOutput) -> str:
    value = output.value
    attribute = ("Instant" if output.instant else "") + ("AO" if isinstance(value, Volts) else "DO")
    pin = member("IO", _MODULES[output.module], attribute, output.pin)
    return assign(pin, float(value.value) if isinstance(value, Volts) else int(value))


@singledispatch
def translate(command: c.Command, planned: Planned) -> Iterable[Step]:
    raise Refusal(ErrorID.UNSUPPORTED, f"a TM robot has no command {type(command).__name__}")


@translate.register
def _exit(command: c.Exit, planned: Planned) -> Iterable[Step]:
    return [EXIT]


@translate.register
def _move(move: c.Move, planned: Planned) -> Iterable[Step]:
    script, tagged = move_script(move, planned), move.dynamics.blend is None or move.jog_step
    return [Step(script, moves=1, tagged=tagged, reads_frames=isinstance(move.goal, str))]


@translate.register
def _arc(arc: c.Arc, planned: Planned) -> Iterable[Step]:
    script, tagged = arc_script(arc, planned), arc.dynamics.blend is None
    return [Step(script, moves=1, tagged=tagged, reads_frames=_any_named(arc.via, arc.end))]


@translate.register
def _await_motion(command: c.AwaitMotion, planned: Planned) -> Iterable[Step]:
    return [Step("", tagged=True)]


@translate.register
def _output(output: c.SetOutput, planned: Planned) -> Iterable[Step]:
    return [Step(output_script(output), tagged=True)]  # OK would only say that it is queued


@translate.register
def _base(command: c.SetBase, planned: Planned) -> Iterable[Step]:
    return _set_frame("base", command.base)


@translate.register
def _tcp(command: c.SetTCP, planned: Planned) -> Iterable[Step]:
    load = [] if command.mass is None else [command.mass]
    if command.inertia is not None or command.mass_center is not None:
        load += command.inertia or (0, 0, 0)
        load += (0,) * AXES if command.mass_center is None else command.mass_center
    return _set_frame("tcp", command.tcp, *load)


@translate.register
def _load(command: c.SetLoad, planned: Planned) -> Iterable[Step]:
    line = call(_SETTERS["load"], float(command.mass))
    return [Step(line, sets=(Setting("load", line),))]


@translate.register
def _path(path: c.Path, planned: Planned) -> Iterable[Step]:
    kinds: set[object] = set()
    names: dict[str, int] = {}
    for index, (goal, style) in enumerate(zip(path.goals, path.styles, strict=True)):
        kind = id(style), type(goal), goal if isinstance(goal, str) else len(goal)
        if kind in kinds:
            continue
        kinds.add(kind)
        try:
            check_move(path.move(index))
        except Refusal as refusal:
            raise refusal.within(f"waypoints[{index}]") from None
        if isinstance(goal, str):
            names.setdefault(goal, index)
    frames = {name: planned(name) for name in _SETTERS}  # as they are now, not when it is written
    return chain(_look_up(names), _path_steps(path, frames.get))


@translate.register
def _trajectory(trajectory: c.Trajectory, planned: Planned) -> Iterable[Step]:
    if trajectory.positions.shape[1] != AXES:
        raise Refusal(ErrorID.INVALID_INPUT, f"positions needs {AXES} columns on a TM robot")
    try:
        return _trajectory_steps(trajectory, move_script(trajectory.approach, planned))
    except Refusal as refusal:
        raise refusal.within("approach_speed") from None


@translate.register
def _native(command: c.NativeScript, planned: Planned) -> Iterable[Step]:
    try:
        script = for_send(command.text)
    except ValueError as error:
        raise Refusal(ErrorID.INVALID_INPUT, f"script cannot be sent: {error}") from None
    if script.stops or script.exits:
        raise Refusal(
            ErrorID.INVALID_INPUT,
            "script calls StopAndClearBuffer or ScriptExit, which would leave other blocks busy "
            "for ever; use Stop, or exit_node",
        )
    unknown = tuple(Setting(name) for name, setter in _SETTERS.items() if setter in script.text)
    step = Step(script.text, moves=1, sets=unknown, patient=True, users=True, own_tags=script.tags)
    # The tag goes in a script of its own, where no comment or branch can swallow it.
    return [step, Step("", tagged=True)] if command.wait_for_motion else [step]


def _look(look: c.Look, job_id: int) -> list[Step]:
    name = named("job", look.job)
    if look.speed is None:
        run = call("Vision_DoJob", name)
    else:
        run = call("Vision_DoJob_PTP", name, integer(look.speed.value), integer(look.accel_ms))
    prefix = RESULT_PREFIX + b"%d:" % job_id
    message = Expression(f"{literal(prefix.decode())}+{call('GetString', Expression(run))}")
    script = call("ListenSend", RESULT_CHANNEL, message)
    return [Step(script, moves=1, tagged=True, at_rest=True, patient=True, result_prefix=prefix)]


def _set_frame(setting: str, frame: Pose | str, *more: float) -> list[Step]:
    if isinstance(frame, str):
        line = call(_SETTERS[setting], named(setting, frame))
    else:
        line = call(_SETTERS[setting], *map(float, (*frame, *more)))
    return [Step(line, sets=(Setting(setting, line, frame),))]


def _look_up(names: dict[str, int]) -> Iterator[Step]:
    """Make the robot refuse a point that it does not know before the arm has set off."""
    lines = (
        f"{call('Length', member('Point', name, 'Value'))} // waypoints[{index}]"
        for name, index in names.items()
    )
    while batch := list(islice(lines, NAME_BATCH)):
        yield Step(join(*batch))


def _path_steps(path: c.Path, planned: Planned) -> Iterator[Step]:
    count = len(path.goals)
    size = max(1, min(count // PATH_BATCHES, MAX_PATH_BATCH))
    for start in range(0, count, size):
        moves = [path.move(index) for index in range(start, min(start + size, count))]
        step = _batch([move_script(move, planned) for move in moves], len(moves), start)
        yield step._replace(reads_frames=_any_named(*(move.goal for move in moves)))


def _trajectory_steps(trajectory: c.Trajectory, approach: str) -> Iterator[Step]:
    count = len(trajectory.positions)
    # Rounding the clock, and not each duration, keeps the wire's decimals from adding up.
    clock = np.concatenate([[0], trajectory.durations.cumsum()]).round(_TIME_DECIMALS)
    columns = (trajectory.positions, trajectory.velocities, np.diff(clock, prepend=0))
    for start in range(0, count, TRAJECTORY_BATCH):
        rows = [column[start : start + TRAJECTORY_BATCH].tolist() for column in columns]
        lines = [call("PVTPoint", *p, *v, t) for p, v, t in zip(*rows, strict=True)]
        points = len(lines)
        if not start:
            lines[:1] = approach, call("PVTEnter", int(trajectory.space is Space.CARTESIAN))
        if start + points == count:
            lines.append(call("PVTExit"))
        yield _batch(lines, points, start)


def _batch(lines: list[str], points: int, start: int) -> Step:
    return Step(join(*lines), moves=points, tagged=True, progress=points, vital=start > 0)


def _any_named(*goals: object) -> bool:
    return any(isinstance(goal, str) for goal in goals)
