"""The functions and parameterized objects (manual 10) that scripts may use."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from .values import Type

HostFunction: TypeAlias = Callable[..., Any]
Check: TypeAlias = Callable[..., object]
ResultType: TypeAlias = Callable[[Sequence[Type]], Type]

_FUNCTION = re.compile(r"(\S+) (\w+)\((.*)\)")
_ATTRIBUTE = re.compile(r"(\S+) (\w+)\[(.+)\]\.(\w+)")


@dataclass(frozen=True, slots=True)
class Overload:
    """One signature of a function. A parameter of None takes any type."""

    result: Type | ResultType
    parameters: tuple[Type | None, ...]
    variadic: bool
    run: HostFunction
    check: Check | None
    result_by_value: Callable[..., Type] | None


@dataclass(frozen=True, slots=True)
class Attribute:
    """One attribute of a parameterized object. Its parameters are the object's indices."""

    type: Type
    parameters: tuple[Type | None, ...]
    get: HostFunction | None
    set: HostFunction | None
    set_element: HostFunction | None
    check: Check | None


class Library:
    """What a host offers to scripts.

    Any function, getter or setter may be a generator that yields ``Wait``, and may raise
    ``ScriptError`` to end the script.
    """

    def __init__(self) -> None:
        self._functions: dict[str, list[Overload]] = {}
        self._attributes: dict[tuple[str, str], list[Attribute]] = {}
        self.variables: dict[str, tuple[Type, HostFunction, HostFunction]] = {}

    def function(
        self,
        signature: str,
        run: HostFunction,
        *,
        check: Check | None = None,
        result: ResultType | None = None,
        result_by_value: Callable[..., Type] | None = None,
    ) -> None:
        """Add an overload, such as ``"bool PTP(string, float[], int, int, int, bool)"``.

        ``run`` gets the arguments by position, converted to the parameters' types. A ``?``
        parameter arrives as ``Typed``, and a final ``...`` repeats the parameter before it.
        The result may be ``void``, or ``?`` if ``result`` derives it from the arguments' types,
        or ``result_by_value`` from the arguments as ``check`` gets them.

        ``check`` is called before anything runs, with the same arguments but None for each that
        is not a constant. It refuses the script by raising ``ScriptError``.
        """
        match = _FUNCTION.fullmatch(signature)
        if match is None:
            raise ValueError(f"not a function signature: {signature!r}")
        returns, name, listed = match.groups()
        parameters = _parameters(listed.removesuffix(", ..."))
        variadic = listed.endswith(", ...")
        overloads = self._functions.setdefault(name, [])
        if any(known.parameters == parameters for known in overloads):
            raise ValueError(f"already registered: {signature!r}")
        kind = result or (Type.VOID if result_by_value else Type(returns))
        overloads.append(Overload(kind, parameters, variadic, run, check, result_by_value))

    def variable(self, name: str, kind: Type, get: HostFunction, set: HostFunction) -> None:
        """Add a variable that every later session has. ``get()`` and ``set(value)`` never block."""
        self.variables[name] = kind, get, set

    def attribute(
        self,
        signature: str,
        *,
        get: HostFunction | None = None,
        set: HostFunction | None = None,
        set_element: HostFunction | None = None,
        check: Check | None = None,
    ) -> None:
        """Add an attribute: ``"byte[] IO[string].DO"`` or ``"float[] Base[string, int].Value"``.

        The calls are ``get(*indices)``, ``set(*indices, value)``,
        ``set_element(*indices, position, value)`` and ``check(*indices)``, the last as for a
        function. With no setter the attribute is read-only. With no ``set_element``, writing an
        element reads the array and sets all of it. ``set_element`` must itself refuse a position
        past the end; it never gets a negative one.
        """
        match = _ATTRIBUTE.fullmatch(signature)
        if match is None:
            raise ValueError(f"not an attribute signature: {signature!r}")
        kind, item, indices, name = match.groups()
        self._attributes.setdefault((item, name), []).append(
            Attribute(Type(kind), _parameters(indices), get, set, set_element, check)
        )

    def overloads(self, name: str) -> Sequence[Overload]:
        return self._functions.get(name, ())

    def attributes(self, item: str, name: str) -> Sequence[Attribute]:
        return self._attributes.get((item, name), ())


def _parameters(listed: str) -> tuple[Type | None, ...]:
    names = listed.replace(",", " ").split()
    return tuple(None if name == "?" else Type(name) for name in names)
