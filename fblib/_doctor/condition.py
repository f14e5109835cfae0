"""The checks of what the Ethernet Slave tells about the robot."""

from __future__ import annotations

import re
from collections.abc import Iterator

from fblib._doctor.finding import Finding, Verdict, quoted
from fblib._doctor.probe import Probe
from fblib._tm.condition import _ITEMS as _FAULT_ITEMS
from fblib._tm.readers import _MODES, _POSITION, _SAFEGUARDS, _STATE, Items, _state

LOW_SPEED = 25
#: The first version with StopAndClearBuffer(2).
PRIORITY_STOP_SINCE = (1, 82)
TABLE = (
    "Choose the items in TMflow under Setting > Connection > Ethernet Slave > Data Table Setting."
)

_OK, _WARN, _FAIL, _SKIP = Verdict.OK, Verdict.WARN, Verdict.FAIL, Verdict.SKIP
#: Who uses which items. Of the names in one group, any will do.
_NEEDS: dict[str, list[tuple[str, ...]]] = {
    "ReadPosition": [(name,) for name in _POSITION],
    "ReadStatus": [*((name,) for name in _STATE), _SAFEGUARDS, tuple(_MODES)],
    "ReadInputs": [("Ctrl_DI0",), ("End_DI0",)],
    "the moves' fault report": [(name,) for name in _FAULT_ITEMS],
}
ITEMS = (
    "TMflow_Version",
    *dict.fromkeys(name for groups in _NEEDS.values() for group in groups for name in group),
)


def judge(slave: Probe) -> Iterator[Finding]:
    state = _state(slave.items)
    if slave.broadcast is not None:
        yield _table(slave.broadcast.items, slave.items)
    yield _firmware(slave.items.get("TMflow_Version"))
    yield _either(
        "emergency stop",
        state.estop,
        "Released.",
        "It is pressed. Release it, reset the robot with the stick, and press Play.",
    )
    yield _either(
        "robot error",
        state.robot_error,
        "None.",
        f"Error {state.robot_error_text or 'of unknown code'}. Remove the cause, clear the error "
        "in TMflow, and press Play on the robot stick.",
    )
    yield _either(
        "safeguard",
        state.safeguard,
        "Closed.",
        "It is open, so the arm stands still. Close the door or clear the light curtain at the "
        "Safeguard input. With manual reset, press Play as well.",
    )
    yield _either(
        "pause",
        state.paused,
        "Not paused.",
        "The project is paused: moves are accepted and wait. Press Play on the robot stick; the "
        "arm then goes on with them.",
    )
    yield _either(
        "mode",
        None if state.auto_mode is None else not state.auto_mode,
        "Auto Mode.",
        "Manual Mode: the robot limits its speed, and may refuse SetOverride and ProjectControl. "
        "For production, change to Auto Mode with the M/A button on the robot stick.",
        _WARN,
    )
    speed = state.speed_override
    yield _either(
        "project speed",
        None if speed is None else speed < LOW_SPEED,
        f"{speed} %.",
        f"Only {speed} %, which scales every move: MmPerS(100) is {speed} mm/s. Once that is "
        "safe, raise it with the + button on the robot stick.",
        _WARN,
    )


def _either(check: str, bad: bool | None, fine: str, text: str, how: Verdict = _FAIL) -> Finding:
    if bad is None:
        return Finding(_SKIP, check, "The robot does not tell.")
    return Finding(how, check, text) if bad else Finding(_OK, check, fine)


def _firmware(version: object) -> Finding:
    numbers = re.search(r"(\d{1,4})\.(\d{1,4})", version) if isinstance(version, str) else None
    if numbers is None:
        return Finding(_SKIP, "firmware", "The robot does not tell its version of TMflow.")
    if (int(numbers[1]), int(numbers[2])) >= PRIORITY_STOP_SINCE:
        return Finding(_OK, "firmware", f"TMflow {quoted(version)}.")
    return Finding(
        _WARN,
        "firmware",
        f"TMflow {quoted(version)} is old and has no priority stop: Stop takes its turn behind "
        "the scripts that the robot has received, so one that waits delays it. Update TMflow to "
        "1.82 or later.",
    )


def _table(sent: Items, known: Items) -> Finding:
    slow: dict[str, list[str]] = {}
    lost: dict[str, list[str]] = {}
    for user, groups in _NEEDS.items():
        for group in groups:
            if not any(name in sent for name in group):
                readable = next((name for name in group if name in known), None)
                (slow if readable else lost).setdefault(user, []).append(readable or group[0])
    if not slow and not lost:
        return Finding(_OK, "data table", "It has the items that the blocks use.")
    parts = [
        f"{cause}: {_names(lacks)}. That {effect} {', '.join(lacks)}."
        for lacks, cause, effect in (
            (lost, "Missing, and not readable by request", "fails or leaves gaps in"),
            (slow, "Missing, so read by request", "slows"),
        )
        if lacks
    ]
    return Finding(_WARN, "data table", " ".join([*parts, TABLE]))


def _names(lacks: dict[str, list[str]]) -> str:
    return ", ".join(dict.fromkeys(name for names in lacks.values() for name in names))
