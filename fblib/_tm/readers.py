"""Answers the blocks' queries from a TM robot's status items, whose names differ by firmware."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from fblib import _readings as r
from fblib._errors import ErrorID, Refusal
from fblib._inputs import shown
from fblib._tm.feed import StatusFeed
from fblib._tm.moves import AXES
from fblib._tm.sampler import Sampler
from fblib._values import IOModule
from tmprotocol import Joints, Pose, describe_robot_error
from tmprotocol.status import Raw, Value

Items = Mapping[str, Value]

# Coord_Base_Tool is the frame that targets use, so a move to the pose just read goes nowhere.
_POSITION = ("Coord_Base_Tool", "Joint_Angle")
_SAFEGUARDS = ("Ext_Safeguard", "Safeguard_A")
#: Each item has 1 for automatic. Manual is 0 in the first and 2 in the others, where 0 is neither.
_MODES = {"Operation_Mode": 0, "MA_Mode": 2, "Robot_Mode": 2}
_STATE = ("Project_Run", "Project_Pause", "Robot_Error", "Error_Code", "ESTOP", "Project_Speed")
#: The items' prefix, and how many DI, AI, DO and AO a module can have.
_PINS = {IOModule.CONTROL_BOX: ("Ctrl", 16, 2, 16, 2), IOModule.END_MODULE: ("End", 4, 1, 4, 1)}
_NUMBER = (int, float)
_ITEM_NAME = re.compile(r"\w{1,255}")


def reader_for(query: r.Query, feed: StatusFeed) -> r.Reader:
    if isinstance(query, r.PositionQuery):
        return _PositionReader(feed)
    if isinstance(query, r.StateQuery):
        slow = (*_SAFEGUARDS, *_MODES)
        return _Reader(feed, (*_STATE, *slow), _state, needed=False, slow=slow)
    if isinstance(query, r.PinsQuery):
        prefix, *counts = _PINS[query.module]
        kinds = zip(("DI", "AI", "DO", "AO"), counts, strict=True)
        groups = [[f"{prefix}_{kind}{pin}" for pin in range(count)] for kind, count in kinds]
        names = [name for group in groups for name in group]
        return _Reader(feed, names, partial(_pins, groups), needed=False)
    if not _ITEM_NAME.fullmatch(query.name):
        raise Refusal(
            ErrorID.INVALID_INPUT,
            f"name = {shown(query.name)} is no item's name; it takes letters, digits and _",
        )
    return _Reader(feed, [query.name], partial(_item, query.name), needed=True)


class _Reader:
    """`needed` items must all be there, and come from one frame. Others may be unknown."""

    def __init__(
        self,
        feed: StatusFeed,
        names: Sequence[str],
        interpret: Callable[[Items], r.Reading],
        *,
        needed: bool,
        slow: Sequence[str] = (),
    ) -> None:
        self._feed = feed
        self._needed = names if needed else ()
        self._interpret = interpret
        self._new_sampler = partial(Sampler, feed, names, together=needed, needed=needed, slow=slow)
        self._sampler: Sampler | None = None
        self._items: Items | None = None
        self._reading: r.Reading | None = None

    def __call__(self) -> r.Reading | None:
        if not self._feed.online:
            self._sampler = None  # what it holds is from before the gap
        if not self._feed.ready():
            return None
        sampler = self._sampler = self._sampler or self._new_sampler()
        items = sampler.sample()
        if sampler.waiting:
            return None
        if items is self._items:
            return self._reading
        if lacking := [name for name in self._needed if name not in items]:
            why = sampler.problem or "the robot's answer lacks it"
            raise _no_status(f"{' and '.join(lacking)} cannot be read: {why}")
        self._reading, self._items = self._interpret(items), items
        return self._reading


class _PositionReader(_Reader):
    """It gives no pose from before a change of base or TCP: as a target, that is elsewhere."""

    def __init__(self, feed: StatusFeed) -> None:
        super().__init__(feed, _POSITION, _position, needed=True)
        self._frames_settle = feed.frames_settle

    def __call__(self) -> r.Reading | None:
        feed = self._feed
        if self._frames_settle != feed.frames_settle:
            self._frames_settle, self._sampler = feed.frames_settle, None
        if feed.now < feed.frames_settle and feed.ready():
            feed.interest.in_time(feed.frames_settle)
            return None
        return super().__call__()


def flag(value: Value | None) -> bool | None:
    return bool(value) if isinstance(value, int) else None


def _whole(value: Value | None) -> int | None:
    return value if isinstance(value, int) else None


def _real(value: Value | None) -> float | None:
    return float(value) if isinstance(value, _NUMBER) else None


def _position(items: Items) -> r.Position:
    pose, joints = [_six_numbers(name, items[name]) for name in _POSITION]
    return r.Position(Pose(*pose), Joints(*joints))


def _six_numbers(name: str, value: Value) -> list[float]:
    numbers = [n for n in value if isinstance(n, _NUMBER)] if isinstance(value, tuple) else []
    if len(numbers) != AXES or not math.isfinite(sum(numbers)):
        raise _no_status(f"{name} is {shown(value)}, not {AXES} finite numbers")
    return numbers


def _state(items: Items) -> r.State:
    running, paused, error, code, estop, speed = map(items.get, _STATE)
    # Error_Code is the last error, and stays when that has been cleared.
    present = 0 if flag(error) is False else _whole(code)
    text = describe_robot_error(present) if present else None if present is None else ""
    safeguard = next((flag(items[name]) for name in _SAFEGUARDS if name in items), None)
    flags = flag(running), flag(paused), flag(error)
    return r.State(*flags, present, text, flag(estop), safeguard, _is_auto(items), _whole(speed))


def _is_auto(items: Items) -> bool | None:
    for name, manual in _MODES.items():
        if items.get(name) in (1, manual):
            return items[name] == 1
    return None


def _pins(groups: Sequence[Sequence[str]], items: Items) -> r.Pins:
    di, ai, do, ao = (map(items.get, names) for names in groups)
    return r.Pins(
        tuple(map(flag, di)), tuple(map(_real, ai)), tuple(map(flag, do)), tuple(map(_real, ao))
    )


def _item(name: str, items: Items) -> r.Item:
    value = items[name]
    return r.Item(value.data if isinstance(value, Raw) else value)


def _no_status(cause: str) -> Refusal:
    return Refusal.explained(ErrorID.NO_STATUS, cause)
