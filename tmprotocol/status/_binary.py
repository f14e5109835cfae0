"""Items in binary: each name and each value follows its length in two bytes (modes 1 and 11)."""

import struct
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice
from math import isfinite
from operator import itemgetter
from typing import Any

from tmprotocol.status._items import EITHER_WIDTH, type_of
from tmprotocol.status._stencil import MAX_CONTENT_BYTES, Stencil
from tmprotocol.status._values import (
    MAX_FIELD_BYTES,
    MAX_ITEMS,
    ItemType,
    Kind,
    Raw,
    Types,
    Value,
    check_count,
    infer,
)

#: How many tables are kept compiled, their items in all, and the size of the largest.
MAX_TABLES = 512
MAX_TABLE_ITEMS = 32768
MAX_TABLE_BYTES = 16384
_MAX_TABLES_OF_ONE_SIZE = 8

_CODES = {Kind.BOOL: "?", Kind.BYTE: "B", Kind.INT: "i", Kind.FLOAT: "f", Kind.DOUBLE: "d"}
_BY_WIDTH = {1: ItemType(Kind.BYTE), 4: ItemType(Kind.INT)}
_BETWEEN_STRINGS = "\0\0"


def write_names(names: Iterable[str]) -> bytes:
    return b"".join([_prefixed(name.encode()) for name in names])


def write_items(items: Iterable[tuple[str, Any, Kind]]) -> bytes:
    return b"".join([_prefixed(n.encode()) + _prefixed(_pack(v, kind)) for n, v, kind in items])


def guess_type(value: object) -> ItemType:
    guess = infer(value)
    if guess.kind is not Kind.DOUBLE:
        return guess
    # A whole number that is too large is refused, not sent as the bits of a float.
    parts = value if isinstance(value, tuple | list) else (value,)
    whole = all(isinstance(part, int) for part in parts)
    return ItemType(Kind.INT if whole else Kind.FLOAT, guess.count)


def _pack(value: Any, kind: Kind) -> bytes:
    if isinstance(value, Raw):
        return value.data
    parts = value if isinstance(value, tuple) else (value,)
    if kind is not Kind.STRING:
        return struct.pack(f"<{len(parts)}{_CODES[kind]}", *parts)
    if isinstance(value, tuple) and any("\0" in part for part in parts):
        raise ValueError("a string in a binary array cannot hold a zero byte")
    return _BETWEEN_STRINGS.join(parts).encode()


def _prefixed(field: bytes) -> bytes:
    if len(field) > MAX_FIELD_BYTES:
        raise ValueError(f"{len(field)} bytes are over the limit of {MAX_FIELD_BYTES} for an item")
    return len(field).to_bytes(2, "little") + field


def _spans(content: bytes) -> Iterator[slice]:
    end = 0
    while end < len(content):
        start = end + 2
        end = start + int.from_bytes(content[end:start], "little")
        if end > len(content):
            raise ValueError("a length reaches past the end of the data")
        yield slice(start, end)


def read_names(content: bytes) -> tuple[str, ...]:
    spans = list(islice(_spans(content), MAX_ITEMS + 1))
    check_count(len(spans))
    return tuple([content[span].decode(errors="replace") for span in spans])


class _Field:
    """Where one value lies in a table, and how it is read."""

    __slots__ = ("array", "code", "count", "declared", "real", "span", "unpack")

    def __init__(self, name: str, span: slice, declared: ItemType | None) -> None:
        size = span.stop - span.start
        self.span, self.declared = span, declared
        if name in EITHER_WIDTH and declared in _BY_WIDTH.values():
            declared = _BY_WIDTH.get(size)
        self.array = declared is not None and declared.count != 1
        self.code = ""  # for struct; empty unless the value is numbers of the right length
        self.count = 0
        if declared is not None and declared.kind in _CODES:
            count, rest = divmod(size, struct.calcsize("<" + _CODES[declared.kind]))
            if not rest and declared.count in (0, count):
                self.code, self.count = f"{count}{_CODES[declared.kind]}", count
        self.real = self.code.endswith(("f", "d"))
        self.unpack = struct.Struct("<" + self.code).unpack_from

    def read(self, content: bytes) -> Value:
        if not self.code:
            return self._read_text(content[self.span])
        numbers = self.unpack(content, self.span.start)
        if self.real and not isfinite(sum(numbers)) and not all(map(isfinite, numbers)):
            return Raw(content[self.span])
        return numbers if self.array else numbers[0]

    def _read_text(self, data: bytes) -> Value:
        if self.declared is None or self.declared.kind is not Kind.STRING:
            return Raw(data)
        try:
            text = data.decode()
        except UnicodeDecodeError:
            return Raw(data)
        if not self.array:
            return text
        parts = tuple(text.split(_BETWEEN_STRINGS)) if text else ()
        return parts if self.declared.count in (0, len(parts)) else Raw(data)


class _Table:
    """The names and lengths of one frame, compiled to read every frame that has the same."""

    def __init__(self, content: bytes, types: Types | None) -> None:
        spans = list(islice(_spans(content), 2 * (MAX_ITEMS + 1)))
        check_count(len(spans) // 2)
        if len(spans) % 2:
            raise ValueError("the last item has no value")
        self.fields: dict[str, _Field] = {}
        labels, end = "<", 0
        for name_span, span in zip(spans[::2], spans[1::2], strict=True):
            name = content[name_span].decode(errors="replace")
            self.fields[name] = _Field(name, span, type_of(name, types))
            labels += f"{span.start - end}s{span.stop - span.start}x"
            end = span.stop
        self.types = dict(types or {})
        self.read_labels = struct.Struct(labels).unpack
        self.labels = self.read_labels(content)
        self._compile_numbers()
        self._stencil: Stencil | None = None

    def stencil(self, content: bytes) -> Stencil | None:
        """Give what recognises this table's broadcasts, of which `content` is one."""
        if self._stencil is None and len(content) <= MAX_CONTENT_BYTES:
            self._stencil = Stencil(content, [field.span for field in self.fields.values()])
        return self._stencil

    def _compile_numbers(self) -> None:
        """Prepare one call that unpacks all numbers, and one that deals them out to the items."""
        codes, end, taken = ["<"], 0, 0
        places: dict[str, int | slice] = {}
        for name, field in sorted(self.fields.items(), key=lambda item: item[1].span.start):
            if field.code:
                codes.append(f"{field.span.start - end}x{field.code}")
                places[name] = slice(taken, taken + field.count) if field.array else taken
                end, taken = field.span.stop, taken + field.count
        self._unpack = struct.Struct("".join(codes)).unpack_from
        # With two more places itemgetter gives a tuple, however few items there are.
        nothing = slice(0)
        self._deal: Callable[[Any], Any] = itemgetter(*places.values(), nothing, nothing)
        self._numeric = tuple(places)
        self._others = [(name, field) for name, field in self.fields.items() if not field.code]
        self._order: dict[str, Any] = dict.fromkeys(self.fields)

    def read(self, content: bytes) -> dict[str, Value]:
        numbers = self._unpack(content)
        if not isfinite(sum(numbers)):
            return {name: field.read(content) for name, field in self.fields.items()}
        items = self._order.copy()
        items.update(zip(self._numeric, self._deal(numbers), strict=False))
        for name, field in self._others:
            items[name] = field.read(content)
        return items


# By size of content. Threads may share it: an entry is only ever replaced whole.
_tables: dict[int, tuple[_Table, ...]] = {}


def _table_of(content: bytes, types: Types | None) -> _Table:
    known = _tables.get(len(content), ())
    for table in known:
        if table.read_labels(content) == table.labels and table.types == (types or {}):
            return table
    table = _Table(content, types)
    if len(content) <= MAX_TABLE_BYTES:
        sizes = [len(each.labels) for entry in list(_tables.values()) for each in entry]
        if len(sizes) >= MAX_TABLES or sum(sizes) + len(table.labels) > MAX_TABLE_ITEMS:
            _tables.clear()
            known = ()
        _tables[len(content)] = (table, *known)[:_MAX_TABLES_OF_ONE_SIZE]
    return table


def read_items(content: bytes, types: Types | None) -> dict[str, Value]:
    return _table_of(content, types).read(content)


class LazyItems(Mapping[str, Value]):
    """The items of one frame, each decoded when it is asked for."""

    __slots__ = ("content", "table")

    def __init__(self, content: bytes, table: _Table | None = None) -> None:
        self.content = content
        self.table = table or _table_of(content, None)

    def __getitem__(self, name: str) -> Value:
        return self.table.fields[name].read(self.content)

    def get(self, name: str, default: Any = None, /) -> Any:
        field = self.table.fields.get(name)
        return default if field is None else field.read(self.content)

    def __contains__(self, name: object) -> bool:
        return name in self.table.fields

    def __iter__(self) -> Iterator[str]:
        return iter(self.table.fields)

    def __len__(self) -> int:
        return len(self.table.fields)
