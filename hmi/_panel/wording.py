"""A block's error in an operator's words. The event log keeps the programmer's."""

from __future__ import annotations

import re

from fblib import ErrorID

_REMEDIES = {
    ErrorID.NOT_CONNECTED: "See the Alarms page for the cause, and the Connect page for the link.",
    ErrorID.ROBOT_OCCUPIED: "Try again when the robot is free.",
    ErrorID.CONFIG_NOT_ALLOWED: "Set Arm configuration to None, or use PTP to a pose.",
    ErrorID.INVALID_INPUT: "Correct that, and try again.",
    ErrorID.PTP_FORMAT: "Give the speed and the blend in %, or choose Line.",
    ErrorID.NO_REPLY: "Press Stop before going on. Another computer may be keeping the robot busy.",
}
#: The pages' captions for the names in an error about a move's format.
_CAPTIONS = {
    "Motion.PTP": "PTP",
    "Motion.LINE": "Line",
    "Motion.PLINE": "Pline",
    "Percent": "%",
    "MmPerS": "mm/s",
    "Radius": "mm",
}
_QUANTITY = re.compile(r"\b(Percent|MmPerS|Radius)\(([^()]*)\)")
#: Where in its source a sequence has failed: after the name of its step, or in place of one.
_SOURCE_LINE = re.compile(r" \((?:[^(),]*, )?line \d+\)(?=: )|^(?:[^(),:]*, )?line \d+: ")


def for_operator(description: str, error_id: ErrorID) -> tuple[str, str]:
    """Give the cause, and the remedy unless the cause tells it already."""
    if not error_id:
        return description, ""
    remedy = _REMEDIES.get(error_id, error_id.remedy)
    cause = _SOURCE_LINE.sub("", description, count=1).replace(error_id.remedy, remedy)
    if error_id in (ErrorID.PTP_FORMAT, ErrorID.LINE_FORMAT):
        cause = _QUANTITY.sub(r"\2 \1", cause)
        for name, caption in _CAPTIONS.items():
            cause = cause.replace(name, caption)
    return cause, "" if remedy in cause else remedy


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the names in the text as they are."""
    return text[:1].upper() + text[1:]
