"""What the readers of a status link wait for. Most broadcasts are no news to any of them."""

from __future__ import annotations

import math
from collections.abc import Mapping

from tmprotocol._selection import Selection
from tmprotocol.status import Value


class Interest:
    """A reader says what it waits for each time it reads, and reads again after any news."""

    def __init__(self) -> None:
        self._names: set[str] = set()  # only names out of broadcasts, so it stays small
        self._selection = Selection(())
        self._seen: object = None
        self._time = math.inf

    def in_items(self, items: Mapping[str, Value]) -> None:
        """From now on, a broadcast is news if one of these has changed."""
        if not self._names.issuperset(items):
            self._names.update(items)
            self._selection = Selection(tuple(self._names))

    def in_time(self, time: float) -> None:
        """The first broadcast from `time` on is news, unless an earlier one is."""
        if time < self._time:
            self._time = time

    def is_news(self, broadcast: Mapping[str, Value], now: float) -> bool:
        """A new table always is, and so is text, whose changes take as long to find as to read."""
        mark = self._selection.mark(broadcast)
        if mark is not None and mark == self._seen and now < self._time:
            return False
        self._seen, self._time = mark, math.inf
        return True
