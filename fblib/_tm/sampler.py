"""Keeps a set of status items fresh: from the broadcast, and by request where that lacks them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from fblib._tm.feed import Request, StatusFeed
from tmprotocol._selection import Selection
from tmprotocol._status_link import STALE_LIMIT
from tmprotocol.status import Raw, Result, ResultCode, Value, Values

#: Seconds between requests for items that the broadcast lacks.
POLL_PERIOD = 0.05
#: The same while it lacks only `slow` items, which a person changes, and the others stay the same.
SLOW_POLL_PERIOD = 0.25
#: The same for a needed item that the robot does not have. A project may yet create it.
ABSENT_PERIOD = 1.0


class Sampler:
    """With `together`, all values come from one frame, even if the broadcast has some of them.

    Unless the items are `needed`, those that the robot does not have are left out from then on.
    """

    def __init__(
        self,
        feed: StatusFeed,
        names: Sequence[str],
        *,
        together: bool,
        needed: bool = False,
        slow: Sequence[str] = (),
    ) -> None:
        #: Whether the first answer to a request is still due.
        self.waiting = False
        #: Why the last request failed.
        self.problem = ""
        self._feed = feed
        self._names = tuple(names)
        self._together, self._needed = together, needed
        self._slow = frozenset(slow)
        self._selection = Selection(self._names)
        #: What the broadcast has, that part of it whose type is known, and the other names.
        self._values: Mapping[str, Value] | None = None
        self._typed: Mapping[str, Value] = {}
        self._lacking: Sequence[str] = ()
        self._merged: Mapping[str, Value] | None = None
        self._request: Request | None = None
        self._asked = self._due = feed.now
        self._answer: Mapping[str, Value] | None = None
        self._answer_asked = 0.0

    def sample(self) -> Mapping[str, Value]:
        """Give the items that are known. Call it only while the feed is online.

        If it gives the same object as before, nothing has changed.
        """
        feed = self._feed
        values = self._selection.of(feed.items)
        if values is not self._values:
            self._take_broadcast(values)
        self.waiting = False
        if self._lacking and self._request is not None:
            self._follow_request(self._request)
        if not self._lacking or (not self._needed and feed.absent.issuperset(self._lacking)):
            feed.interest.in_items(values)
            return self._typed
        answer = self._poll()
        self.waiting = answer is None and not self.problem
        if self._together and (answer is not None or self.waiting):
            return {} if answer is None else answer
        feed.interest.in_items(values)
        if answer is None:
            return values
        if self._merged is None:
            self._merged = {**answer, **self._typed}
        return self._merged

    def _poll(self) -> Mapping[str, Value] | None:
        """Ask for the lacking items if that is due, and give the last answer while it is fresh."""
        feed = self._feed
        if self._request is None and feed.now >= self._due:
            self._ask()
        feed.interest.in_time(self._due)
        if self._answer is None or not feed.is_fresh(self._answer_asked):
            return None
        feed.interest.in_time(self._answer_asked + STALE_LIMIT)
        return self._answer

    def _take_broadcast(self, values: Mapping[str, Value]) -> None:
        if self._slow and values != self._values:  # a safeguard that opens pauses the project
            self._due = min(self._due, self._asked + POLL_PERIOD)
        self._values, self._merged = values, None
        # A binary broadcast does not say what type a user's item has. An answer, in text, does.
        self._typed = {name: value for name, value in values.items() if not isinstance(value, Raw)}
        self._lacking = [name for name in self._names if name not in self._typed]

    def _ask(self) -> None:
        feed = self._feed
        lacking = [name for name in self._lacking if self._needed or name not in feed.absent]
        period = SLOW_POLL_PERIOD if self._slow.issuperset(lacking) else POLL_PERIOD
        self._request = feed.read([*self._typed, *lacking] if self._together else lacking)
        self._asked, self._due = feed.now, feed.now + period

    def _follow_request(self, request: Request) -> None:
        if request.outcome is not None:
            self._take_answer(request.outcome)
        elif self._feed.now - self._asked > STALE_LIMIT:
            self._answer, self.problem = None, "the robot does not answer the request in time"

    def _take_answer(self, outcome: Values | Result | str) -> None:
        self._request = None
        answer = outcome.items if isinstance(outcome, Values) else None
        if answer != self._answer:
            self._answer, self._merged = answer, None
        if isinstance(outcome, Values):
            self._answer_asked = self._asked
            if self._feed.is_fresh(self._asked):
                self.problem = ""
        elif not isinstance(outcome, Result):
            self.problem = outcome
        elif outcome.code is not ResultCode.NOT_EXIST or outcome.item not in self._names:
            self.problem = outcome.code.meaning
        elif self._needed:
            self.problem = f"the robot has no item {outcome.item}"
            self._due = self._asked + ABSENT_PERIOD
        else:
            self._feed.absent.add(outcome.item)
            self._due = self._asked  # the others are asked for again at once
