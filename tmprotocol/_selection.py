"""A few items out of each broadcast, decoded only when their bytes have changed."""

from collections.abc import Callable, Mapping, Sequence
from operator import itemgetter

from tmprotocol.status import Value, _binary


class Selection:
    def __init__(self, names: Sequence[str]) -> None:
        self._names = names
        self._values: Mapping[str, Value] = {}
        self._mark: object = None
        #: The layout of the last binary broadcast, and what cuts our items out of it.
        self._fields: object = None
        self._cut: Callable[[bytes], object] = bytes

    def mark(self, items: Mapping[str, Value]) -> object:
        """Give a value that stays equal while the table and our items do, or None for text."""
        if type(items) is not _binary.LazyItems:
            return None
        if (fields := items.table.fields) is not self._fields:
            spans = [fields[name].span for name in self._names if name in fields]
            self._fields, self._cut = fields, itemgetter(slice(0), *spans)
        return self._cut, self._cut(items.content)

    def of(self, items: Mapping[str, Value]) -> Mapping[str, Value]:
        """Give those that `items` has. A binary table gives the same object until one changes."""
        mark = self.mark(items)
        if mark is None or mark != self._mark:
            self._mark, get = mark, items.get
            self._values = {name: value for name in self._names if (value := get(name)) is not None}
        return self._values
