"""The arm with all that waits in its queue: moves, tags, frames, loads and outputs."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import TypeAlias

from .._geometry import Pose
from ..kinematics import MODELS
from ._cell import NO_TOOL, ORIGIN, ROBOT_BASE, Cell, Tool
from ._history import History, MoveOutcome, MoveRecord
from ._io import CONTROL_BOX, END_MODULE, Pins
from ._language import ScriptError
from ._motion import (
    MAX_QUEUED,
    Arm,
    Command,
    Event,
    EventKind,
    Marker,
    Move,
    PvtPoint,
    SetBase,
    SetTool,
)

REMEMBERED_TAGS = 4  # Manual 12.2 and 14.5.


class Hold(Enum):
    """A reason for the arm to stay paused."""

    PROJECT = auto()
    PVT = auto()
    SAFEGUARD = auto()


class PvtMode(Enum):
    """The value is the argument of PVTEnter."""

    JOINTS = 0
    CARTESIAN = 1


@dataclass(slots=True)
class Mark:
    """A place in the queue. ``reached`` is False while it waits, and None once it was flushed."""

    effect: Callable[[], object] | None = None
    reached: bool | None = False
    tag: int | None = None

    def reach(self) -> None:
        self.reached = True
        if self.effect is not None:
            self.effect()


@dataclass(slots=True)
class Motion:
    """A move in the queue. It enters the history when it starts."""

    script_id: str
    function: str
    recorded: tuple[int, MoveRecord] | None = None


_Owner: TypeAlias = Mark | Motion


@dataclass(frozen=True, slots=True)
class Fault:
    code: int
    reason: str


class Machine:
    """Gives meaning to the arm's events. The attributes hold what is in effect, not queued."""

    def __init__(self, cell: Cell) -> None:
        self.arm: Arm[_Owner] = Arm(MODELS[cell.model], cell.joints)
        self.arm.set_project_speed(cell.project_speed)
        self.pins = Pins()
        for module, pins in ((CONTROL_BOX, cell.inputs_on), (END_MODULE, cell.end_inputs_on)):
            for pin in pins:
                self.pins.write(module, "DI", pin, 1)
        self.moves: History[MoveRecord] = History()
        self.base_name = ROBOT_BASE
        self.tool_name = NO_TOOL
        self.tool = Tool(ORIGIN)
        self.load = 0.0
        self.pvt_mode: PvtMode | None = None
        self.moves_queued = 0
        self.holds: set[Hold] = set()
        self._tags: deque[Mark] = deque(maxlen=REMEMBERED_TAGS)

    def advance(self, now: float) -> Fault | None:
        fault = None
        for event in self.arm.advance(now):
            if event.kind is EventKind.FAULT:
                self._flush((event.owner, *event.dropped))
                fault = Fault(event.code, _blame(event.owner) + event.reason)
            else:
                self._handle(event)
        return fault

    def reset(self) -> None:
        """Stand still, in the state in which a project begins."""
        self.halt()
        self.release(Hold.PROJECT, Hold.PVT)
        self._tags.clear()
        self.pvt_mode = None
        self.load = 0.0
        self.change_base(ROBOT_BASE, ORIGIN)
        self.change_tool(NO_TOOL, Tool(ORIGIN))

    def halt(self) -> None:
        """Stand still at once, and flush all that is queued."""
        self._flush(self.arm.halt())

    def stop(self) -> list[Mark]:
        """Brake, flush all that is queued, and return the tags among it."""
        flushed = self.arm.stop()
        self._flush(flushed)
        self.pvt_mode = None
        self.release(Hold.PVT)
        return [each for each in flushed if isinstance(each, Mark) and each.tag is not None]

    def hold(self, reason: Hold) -> None:
        if not self.holds:
            self.arm.pause()
        self.holds.add(reason)

    def release(self, *reasons: Hold) -> None:
        self.holds.difference_update(reasons)
        if not self.holds and self.arm.paused:
            self.arm.resume()

    def move(self, command: Move | PvtPoint, script_id: str, function: str) -> None:
        self._enqueue(command, Motion(script_id, function))
        self.moves_queued += 1

    def mark(self, effect: Callable[[], object] | None = None) -> Mark:
        """Have ``effect`` called once the motion queued so far has ended."""
        mark = Mark(effect)
        self._enqueue(Marker(), mark)
        return mark

    def tag(self, number: int, report: Callable[[], object]) -> Mark:
        mark = self.mark(report)
        mark.tag = number
        self._tags.append(mark)
        return mark

    def find_tag(self, number: int) -> Mark | None:
        """The latest use of a tag number, if it is among the last ones queued."""
        return next((mark for mark in reversed(self._tags) if mark.tag == number), None)

    def change_base(self, name: str, base: Pose) -> None:
        def take_effect() -> None:
            self.base_name = name

        self._enqueue(SetBase(base), Mark(take_effect))

    def change_tool(self, name: str, tool: Tool) -> None:
        def take_effect() -> None:
            self.tool_name, self.tool = name, tool

        self._enqueue(SetTool(tool.tcp), Mark(take_effect))

    def change_load(self, kilograms: float) -> None:
        def take_effect() -> None:
            self.load = kilograms

        self.mark(take_effect)

    def _enqueue(self, command: Command, owner: _Owner) -> None:
        if not self.arm.room:
            raise ScriptError(f"the motion queue is at its limit of {MAX_QUEUED} commands")
        self.arm.enqueue(command, owner)

    def _handle(self, event: Event[_Owner]) -> None:
        owner = event.owner
        if isinstance(owner, Mark):
            owner.reach()
        elif event.kind is EventKind.STARTED:
            record = MoveRecord(owner.script_id, owner.function, event.time)
            owner.recorded = self.moves.add(record), record
        else:
            self._end(owner, event.time, MoveOutcome.FINISHED)

    def _flush(self, owners: Iterable[_Owner]) -> None:
        for owner in owners:
            if isinstance(owner, Mark):
                owner.reached = None
            else:
                self._end(owner, self.arm.now, MoveOutcome.STOPPED)

    def _end(self, motion: Motion, time: float, outcome: MoveOutcome) -> None:
        if motion.recorded is not None:
            key, record = motion.recorded
            self.moves.replace(key, replace(record, end=time, outcome=outcome))


def _blame(owner: _Owner) -> str:
    if isinstance(owner, Mark):
        return ""
    return f"{owner.function} of script {owner.script_id:.40}: "
