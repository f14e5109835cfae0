"""TMSVR frames to messages and back: ``ID,MODE,CONTENT`` (manual 16.6)."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, Protocol

from construct import Const, ConstructError, GreedyBytes

from tmprotocol import _messages as command_messages
from tmprotocol._frames import CommErrorCode, Frame, build_frame
from tmprotocol._layout import Layout, Token
from tmprotocol._messages import CommError, MessageError
from tmprotocol.status import _binary, _json, _string
from tmprotocol.status._items import type_of
from tmprotocol.status._messages import Format, Read, RequestError, Result, ResultCode, Values
from tmprotocol.status._values import ItemType, Kind, Raw, Types, Value, check_count, conform

HEADER = "TMSVR"
_RESULT_MODE = 0
_READ_OFFSET = 10


class _Notation(Protocol):
    """What the module of each format offers. All of it raises ValueError."""

    def guess_type(self, value: object) -> ItemType: ...
    def write_names(self, names: tuple[str, ...]) -> bytes: ...
    def write_items(self, items: Iterator[tuple[str, Any, Kind]]) -> bytes: ...
    def read_names(self, content: bytes) -> tuple[str, ...]: ...
    def read_items(self, content: bytes, types: Types | None) -> dict[str, Value]: ...


_NOTATIONS: dict[Format, _Notation] = {
    Format.BINARY: _binary,
    Format.STRING: _string,
    Format.JSON: _json,
}
# The format of each mode, and whether it belongs to a read.
_MODES = {b"%d" % (f + _READ_OFFSET * read): (f, read) for f in Format for read in (False, True)}

_ID = rb"[A-Za-z0-9]*"
_COMMA = Const(b",")
_DATA = Layout(
    Token("an ID of letters and digits", _ID, bytes.decode, str.encode),
    _COMMA,
    Token("a mode", rb"[0-9]+", int, b"%d".__mod__),
    _COMMA,
    GreedyBytes,
)
# Broadcasts come 64 times a second, so the way in is one match.
_HEAD = re.compile(rb"(%b),([^,]*)(?:,|\Z)" % _ID)
_RESULT = Layout(
    Token("a result code from 00 to 07", rb"0[0-7]", lambda x: ResultCode(int(x)), b"%02X".__mod__),
    _COMMA,
    Token("a description", rb".*", lambda text: text.decode(errors="replace"), str.encode),
)


def encode(
    message: Values | Read | Result | CommError, types: Mapping[str, ItemType] | None = None
) -> bytes:
    """The whole frame for a message. ``types`` adds to or overrides :data:`ITEM_TYPES`.

    Raises :class:`~tmprotocol.MessageError` if a value does not fit its item's type.
    """
    if isinstance(message, CommError):
        return command_messages.encode(message)
    try:
        mode, content = _build(message, types)
        return build_frame(HEADER, _DATA.build(message.id, mode, content))
    except (ConstructError, ValueError) as error:
        detail = f"cannot send this {type(message).__name__}: {error}"
        raise MessageError(CommErrorCode.DATA, detail) from None


def _build(message: Values | Read | Result, types: Types | None) -> tuple[int, bytes]:
    match message:
        case Values():
            notation = _NOTATIONS[Format(message.format)]
            content = notation.write_items(_typed(message.items, types, notation))
            if Raw in map(type, message.items.values()):
                _check_raw(message.items, content, types, notation)
            return message.format + _READ_OFFSET * message.answer, content
        case Read():
            if isinstance(message.names, str) or not message.names:
                raise ValueError("expected a sequence of one or more names")
            names = tuple(map(_checked, message.names))
            check_count(len(names))
            content = _NOTATIONS[Format(message.format)].write_names(names)
            return message.format + _READ_OFFSET, content
        case Result():
            code = ResultCode(message.code)
            text = f"{code.text};{message.item}" if message.item else code.text
            return _RESULT_MODE, _RESULT.build(code, text)
    raise TypeError(f"expected Values, Read, Result or CommError, not {type(message).__name__}")


def _check_raw(
    items: Mapping[str, Value], content: bytes, types: Types | None, notation: _Notation
) -> None:
    """Raw bytes go out as they are, so they must not add an item or swallow one."""
    for name, value in items.items():
        if isinstance(value, Raw):
            alone = notation.write_items(_typed({name: value}, types, notation))
            if list(notation.read_items(alone, types)) != [name]:
                raise ValueError(f"{name:.60}: its raw bytes would be read as other items")
    if list(notation.read_items(content, types)) != list(items):
        raise ValueError("the raw bytes of one item would run on into another")


def _checked(name: object) -> str:
    if not isinstance(name, str) or not name:
        raise ValueError(f"expected an item's name, not {name!a:.60}")
    return name


def _typed(
    items: Mapping[str, Value], types: Types | None, notation: _Notation
) -> Iterator[tuple[str, Any, Kind]]:
    check_count(len(items))
    for name, value in items.items():
        item_type = type_of(_checked(name), types) or notation.guess_type(value)
        try:
            fitted = value if isinstance(value, Raw) else conform(value, item_type, sending=True)
        except ValueError as error:
            raise ValueError(f"{name:.60}: {error}") from None
        yield name, fitted, item_type.kind


def parse_request(frame: Frame, types: Mapping[str, ItemType] | None = None) -> Values | Read:
    """Read a frame that was sent to a robot. Raises :class:`RequestError`."""
    if frame.header != HEADER:
        raise RequestError(CommErrorCode.HEADER, f"expected TMSVR, not {frame.header}")
    head = _HEAD.match(frame.data)
    if head is None:
        raise RequestError(CommErrorCode.DATA, _bad_data(frame, "expected an ID and a mode"))
    id_, content = head[1].decode(), frame.data[head.end() :]
    if head[2] not in _MODES:
        detail = _bad_data(frame, "expected mode 1, 2, 3, 11, 12 or 13")
        raise RequestError(CommErrorCode.DATA, detail, id_, ResultCode.NOT_SUPPORTED)
    try:
        return _read_request(id_, *_MODES[head[2]], content, types)
    except ValueError as error:
        detail = _bad_data(frame, error)
        raise RequestError(CommErrorCode.DATA, detail, id_, ResultCode.INVALID_DATA) from None


def _read_request(
    id_: str, format_: Format, read: bool, content: bytes, types: Types | None
) -> Values | Read:
    if read:
        if names := _NOTATIONS[format_].read_names(content):
            return Read(id_, format_, names)
    elif items := _NOTATIONS[format_].read_items(content, types):
        if format_ is Format.STRING and Raw(b"") in items.values():
            raise ValueError("expected name=value on every line")
        return Values(id_, format_, items)
    raise ValueError("expected at least one item")


def parse_response(
    frame: Frame, types: Mapping[str, ItemType] | None = None
) -> Values | Result | CommError:
    """Read a frame that a robot sent. Raises :class:`~tmprotocol.MessageError`."""
    if frame.header != HEADER:
        error = command_messages.parse_response(frame) if frame.header == "CPERR" else None
        if isinstance(error, CommError):
            return error
        raise MessageError(CommErrorCode.HEADER, f"expected TMSVR or CPERR, not {frame.header}")
    try:
        return _read_response(frame.data, types)
    except (ConstructError, ValueError) as reason:
        raise MessageError(CommErrorCode.DATA, _bad_data(frame, reason)) from None


def _read_response(data: bytes, types: Types | None) -> Values | Result:
    head = _HEAD.match(data)
    if head is None:
        raise ValueError("expected an ID and a mode")
    id_, mode = head.groups()
    content = data[head.end() :]
    if mode in _MODES:
        format_, answer = _MODES[mode]
        return Values(id_.decode(), format_, _NOTATIONS[format_].read_items(content, types), answer)
    if mode != b"%d" % _RESULT_MODE:
        raise ValueError("expected mode 0, 1, 2, 3, 11, 12 or 13")
    code, text = _RESULT.parse(content)
    return Result(id_.decode(), code, text.partition(";")[2])


def _bad_data(frame: Frame, reason: object) -> str:
    # A compiled Const fails without a text, and only a comma can be the one that failed.
    return f"bad TMSVR data {frame.data[:60]!r}: {str(reason) or 'expected a comma'}"
