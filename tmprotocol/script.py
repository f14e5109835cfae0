"""Writes TMscript. A value that cannot be written safely is refused, never altered to fit.

>>> call("PTP", "JPP", [0.0, 90.0], 10, False)
'PTP("JPP",{0.0000,90.0000},10,false)'
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

__all__ = ["Expression", "ScriptError", "assign", "call", "integer", "join", "literal", "member"]

_INT32_END = 2**31
# A thousand kilometres in millimetres: anything larger is a mistake.
_MAX_FLOAT = 1e9
# Strings have no escapes for control characters, and 'name' inserts a variable (manual 2.2).
_UNSAFE = re.compile(r"['\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


class ScriptError(ValueError):
    """A value or a name that cannot be written as TMscript."""


@dataclass(frozen=True, slots=True)
class Expression:
    """TMscript that is sent as it is, unchecked. Never make one from a user's text."""

    text: str


def literal(value: object) -> str:
    """Write a bool, an int, a float, a str, an :class:`Expression`, or a list or tuple of them.

    Floats get four decimals. numpy's scalars and one-dimensional arrays work too.
    """
    if isinstance(value, list | tuple):
        return "{" + ",".join([_PLAIN.get(type(item), _scalar)(item) for item in value]) + "}"
    if getattr(value, "ndim", 0) == 1 and hasattr(value, "tolist"):
        return literal(value.tolist())
    return _scalar(value)


def integer(x: float) -> int:
    """Round to the nearest integer, halves away from zero: ``0.29 * 100`` gives 29."""
    if isinstance(x, int):
        return int(x)
    if not math.isfinite(x):
        raise ScriptError(f"{x} is not a finite number")
    fraction, whole = math.modf(x)
    return int(whole) + int(2 * fraction)


def call(name: str, *args: object) -> str:
    """Write a function call, with each argument as by :func:`literal`."""
    name = _identifier(name)
    return f"{name}({','.join([_PLAIN.get(type(arg), literal)(arg) for arg in args])})"


def member(
    item: str, index: str | int | Expression, attribute: str, element: int | None = None
) -> Expression:
    """Name a parameterised object's attribute, such as ``IO["ControlBox"].DO[3]``."""
    key = literal(index) if isinstance(index, str | Expression) else _subscript(index)
    text = f"{_identifier(item)}[{key}].{_identifier(attribute)}"
    return Expression(text if element is None else f"{text}[{_subscript(element)}]")


def assign(target: Expression, value: object) -> str:
    """Write an assignment, with the value as by :func:`literal`."""
    if not isinstance(target, Expression):
        raise ScriptError(f"the target must be an Expression, not {type(target).__name__}")
    return f"{target.text}={literal(value)}"


def join(*lines: str) -> str:
    """Make one script of several lines (manual 14.4)."""
    return "\r\n".join(lines)


def _scalar(value: object) -> str:
    if isinstance(value, float):
        return _float(value)
    if isinstance(value, bool):
        return _bool(value)
    if isinstance(value, str):
        return _string(value)
    if isinstance(value, int | Integral):
        return _int(int(value))
    if isinstance(value, Expression):
        return value.text
    if isinstance(value, Real):
        return _float(float(value))
    # numpy's bool is neither a bool nor a number.
    if getattr(value, "ndim", None) == 0 and hasattr(value, "item"):
        return _scalar(value.item())
    raise ScriptError(f"cannot write a {type(value).__name__} as a single TMscript value")


def _bool(value: bool) -> str:
    return "true" if value else "false"


def _int(value: int) -> str:
    if not -_INT32_END <= value < _INT32_END:
        # Python itself refuses to print an integer of thousands of digits.
        shown = value if value.bit_length() <= 64 else "the number"
        raise ScriptError(f"{shown} does not fit a 32-bit integer")
    return str(value)


def _float(value: float) -> str:
    if -_MAX_FLOAT <= value <= _MAX_FLOAT:
        return f"{value:z.4f}"
    if not math.isfinite(value):
        raise ScriptError(f"{value} is not a finite number")
    raise ScriptError(f"{value} is beyond the limit of +/-{_MAX_FLOAT:.0f}")


def _string(value: str) -> str:
    unsafe = _UNSAFE.search(value)
    if unsafe is None:
        return '"' + value.replace('"', '""') + '"'
    if unsafe[0] == "'":
        reason = "a single quote, which the robot may replace with a variable's value"
    else:
        reason = f"the character U+{ord(unsafe[0]):04X}, which a TMscript string cannot carry"
    raise ScriptError(f"{value[:60]!a} holds {reason}")


#: The writers of the usual types, which saves asking a value what it is.
_PLAIN: dict[type, Callable[[Any], str]] = {float: _float, int: _int, bool: _bool, str: _string}


def _identifier(name: str) -> str:
    if not isinstance(name, str) or not (name.isascii() and name.isidentifier()):
        raise ScriptError(f"{name!a:.60} is not a name of letters, digits and underscores")
    # The text that was checked: a str enum would otherwise be formatted as Class.MEMBER.
    return str.__str__(name)


def _subscript(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 0:
        raise ScriptError(f"an index must be a whole number from 0 up, not {value!a:.60}")
    return _int(int(value))
