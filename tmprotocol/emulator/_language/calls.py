"""Chooses the overload for a call (manual 2.2), and writes Sleep and WaitFor (5.4, 5.5)."""

import math
from collections.abc import Sequence

from . import syntax
from .conversions import fitter
from .diagnostics import ScriptError, quoted
from .instructions import Code, Op, Operand
from .library import Library, Overload
from .operands import constants, joined, match_cost, mismatch, passed
from .values import Type
from .variables import Variable
from .waiting import Blocking, Wait

POLL_INTERVAL = 0.001
"""Seconds between two evaluations of WaitFor's condition."""


def call(library: Library, node: syntax.Call, arguments: Sequence[Operand]) -> Operand:
    if node.name in ("Sleep", "WaitFor"):
        return _wait(node, arguments)
    overload, parameters = _best(library.overloads(node.name), node.name, arguments)
    result = overload.result
    if not isinstance(result, Type):
        result = result([argument.type for argument in arguments])
    arguments = passed(arguments, parameters, node.line)
    if overload.check is not None:
        overload.check(*constants(arguments))
    if overload.result_by_value is not None:
        result = overload.result_by_value(*constants(arguments))
    code = joined(arguments)
    code.append((Op.CALL, (overload.run, len(arguments), fitter(result)), node.line))
    return Operand(result, code)


def require_function(library: Library, name: str) -> None:
    if name not in ("Sleep", "WaitFor") and not library.overloads(name):
        raise ScriptError(f"function {quoted(name)} is unknown or not emulated")


def _best(
    overloads: Sequence[Overload], name: str, arguments: Sequence[Operand]
) -> tuple[Overload, Sequence[Type | None]]:
    best, lowest = None, math.inf
    for overload in overloads:
        parameters = overload.parameters
        if overload.variadic:
            parameters += parameters[-1:] * (len(arguments) - len(parameters))
        cost = match_cost(arguments, parameters)
        if cost is not None and cost < lowest:
            best, lowest = (overload, parameters), cost
    if best is None:
        raise mismatch(name, arguments)
    return best


def _wait(node: syntax.Call, arguments: Sequence[Operand]) -> Operand:
    line = node.line
    if match_cost(arguments, [Type.INT]) is not None:
        sleep: Code = [(Op.NOW, None, line), (Op.CALL, (_sleep, 2, None), line)]
        return Operand(Type.BOOL, arguments[0].code + sleep)
    if node.name != "WaitFor" or match_cost(arguments, [Type.BOOL, Type.INT]) is None:
        raise mismatch(node.name, arguments)
    condition, timeout = arguments
    deadline = Variable("", Type.DOUBLE)
    code: Code = [
        *timeout.code,
        (Op.NOW, None, line),
        (Op.APPLY, (_deadline, 2), line),
        (Op.SAVE, deadline, line),
        *condition.code,
        (Op.JUMP_IF, 6, line),
        (Op.LOAD, deadline, line),
        (Op.NOW, None, line),
        (Op.CALL, (_until_next_poll, 2, None), line),
        (Op.JUMP_IF, -len(condition.code) - 5, line),
        (Op.PUSH, False, line),
        (Op.JUMP, 1, line),
        (Op.PUSH, True, line),
    ]
    return Operand(Type.BOOL, code)


def _sleep(milliseconds: int, now: float) -> Blocking[bool]:
    if milliseconds < 0:
        return False
    yield Wait(now + milliseconds / 1000)
    return True


def _deadline(milliseconds: int, now: float) -> float:
    return math.inf if milliseconds < 0 else now + milliseconds / 1000


def _until_next_poll(deadline: float, now: float) -> Blocking[bool]:
    if now >= deadline:
        return False
    yield Wait(min(deadline, now + POLL_INTERVAL))
    return True
