"""Numbers as people and spreadsheets spell them. Where two readings differ, there is none."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from fblib._points.format import PointsError, plain, shown

_MAX_CHARACTERS = 64
_LENGTH_UNITS = frozenset({"mm", "millimeter", "millimeters", "millimetre", "millimetres"})
_ANGLE_UNITS = frozenset({"\u00b0", "\u00ba", "deg", "deg.", "degree", "degrees", "\u5ea6"})
_ASCII = {
    **{wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)},
    **dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013"), ord("-")),
    0x2019: ord("'"),
}
_NUMBER = re.compile(
    r"'?(?P<sign>[-+]?)(?P<digits>[.,]?[0-9](?:[0-9.,]|[ '][0-9])*)(?P<exponent>[eE][-+]?[0-9]+)?"
    r" ?(?P<unit>[A-Za-z\u00b0\u00ba\u5ea6]*)"
)
_DIGITS = {
    mark: re.compile(rf"([0-9]*|[1-9][0-9]{{0,2}}[{other} '][0-9]{{3}})(?:[{mark}]([0-9]*))?")
    for mark, other in (".,", ",.")
}
_TWO_READINGS = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_DAY_AND_MONTH = re.compile(r"0[1-9]\.(?:0[1-9]|1[0-2]|20[0-9][0-9])")
_DATE_LIKE = re.compile(r"-?[0-9]{1,4}[-./:] ?\w|\w{3}[-. ][0-9]")
_DATE_SERIALS = range(36526, 73051)  # How a spreadsheet counts the days of 2000 to 2099.


def unit_of(axis: str) -> str:
    return "mm" if axis in ("x", "y", "z") else "degrees"


def units_for(axis: str) -> frozenset[str]:
    return _LENGTH_UNITS if unit_of(axis) == "mm" else _ANGLE_UNITS


def looks_numeric(cell: str) -> bool:
    found = _match(cell)
    return found is not None and (
        not found["unit"] or found["unit"].lower() in _LENGTH_UNITS | _ANGLE_UNITS
    )


def settled_mark(cells: Iterable[str], separator: str) -> str | None:
    """The decimal mark of a file, if its coordinates show exactly one."""
    marks = set()
    for cell in cells:
        if ("." in cell or "," in cell) and (found := _match(cell)):
            digits = found["digits"]
            if found["exponent"] or not _TWO_READINGS.fullmatch(digits):
                marks.add(_last_mark(digits))
    if not marks and separator == ",":
        return "."
    return marks.pop() if len(marks) == 1 else None


def read_number(cell: str, axis: str, given: str | None, settled: str | None) -> float:
    """The value of a cell. ``given`` is the user's decimal mark, ``settled`` the file's."""
    found = _match(cell)
    if found is None:
        raise _no_number(cell, axis)
    digits, exponent = found["digits"], found["exponent"] or ""
    if found["unit"] and found["unit"].lower() not in units_for(axis):
        raise PointsError(f"{axis} is {shown(cell)}, which is no number of {unit_of(axis)}")
    # Even in a file of decimal commas, 417.500 is more often pasted in than meant as 417500.
    doubt = None if given or exponent else _TWO_READINGS.fullmatch(digits)
    if doubt and doubt[1] != settled:
        raise PointsError(
            f"{axis} is {shown(cell)}, where {doubt[1]!r} may mark decimals or thousands; "
            "give decimal='.' or decimal=','"
        )
    mark = given or _last_mark(digits)
    parts = _DIGITS[mark].fullmatch(digits)
    if parts is None or _DAY_AND_MONTH.fullmatch(found[0]):
        raise _no_number(cell, axis, given)
    whole = parts[1] if parts[1].isdigit() else re.sub("[^0-9]", "", parts[1])
    value = float(f"{found['sign']}{whole}.{parts[2] or ''}{exponent}")
    if not math.isfinite(value):
        raise _no_number(cell, axis)
    if found[0].isdigit() and int(whole) in _DATE_SERIALS:
        raise PointsError(
            f"{axis} is {whole}, which looks like a spreadsheet's number for a date; "
            f"if it is meant, write {whole}{given or settled or '.'}0"
        )
    return value


def write_number(value: float, decimal: str) -> str:
    """The shortest spelling that gives ``value`` back, and has one reading in any file."""
    text = repr(value)
    if _TWO_READINGS.fullmatch(text.lstrip("-")):
        text += "0"
    return text.replace(".", decimal)


def _last_mark(digits: str) -> str:
    return "," if digits.rfind(",") > digits.rfind(".") else "."


def _match(cell: str) -> re.Match[str] | None:
    cell = cell.strip()
    if len(cell) > _MAX_CHARACTERS:
        return None
    return _NUMBER.fullmatch(cell if cell.isascii() else plain(cell).translate(_ASCII))


def _no_number(cell: str, axis: str, given: str | None = None) -> PointsError:
    if not cell.strip():
        return PointsError(f"{axis} is empty")
    if given:
        return PointsError(f"{axis} is {shown(cell)}, which is no number with decimal={given!r}")
    hint = " (a spreadsheet may have made a date of it, or regrouped its digits)"
    dated = _DATE_LIKE.match(cell.strip())
    return PointsError(f"{axis} is {shown(cell)}, which is no finite number{hint if dated else ''}")
