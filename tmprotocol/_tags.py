"""Which queue tags are ours, and whether a report of one can be believed.

A robot has 15 tag numbers for all its clients and reports them in queue order. A report carries
nothing but the number, so a tag left by a stopped move or by another connection looks like ours.
Two defences keep it from completing a move:

* A number that may still be reported is *suspect*, and is not used until a later tag has been
  reached, which shows that the robot's queue has moved past it.
* While leftovers are unknown, and whenever a report comes out of turn, the report is only a
  *claim*. An audit then asks the robot for the state of that number (manual 14.5).
"""

from __future__ import annotations

from dataclasses import dataclass, field

TAGS = range(1, 16)
#: All numbers in turn, from the one after each.
_AFTER: list[tuple[int, ...]] = [(*TAGS[last:], *TAGS[:last]) for last in range(len(TAGS) + 1)]
#: The robot answers for its last four tags only (manual 14.5), so no more can be audited.
AUDITABLE_TAGS = 4
#: After so many heartbeats without its report, the robot is asked about a tag with each one.
OVERDUE_HEARTBEATS = 3
#: A peer that has never answered a tag query is asked so many more times, and then believed.
MAX_REPEATED_AUDITS = 3


@dataclass(slots=True)
class _Use:
    serial: int
    accepted: bool = False
    claimed: bool = False
    heartbeats: int = 0
    repeated_audits: int = 0
    #: Its report is a claim, however well the link is trusted.
    doubted: bool = False


@dataclass(slots=True)
class _Audit:
    tag: int
    answers: list[bool | None] = field(default_factory=list)


class TagLedger:
    """The tags of one connection. Methods that return a list give the tags now known reached."""

    def __init__(self, start: int = 0) -> None:
        self._last = start % len(TAGS)
        self._serial = 0
        self._uses: dict[int, _Use] = {}  # in queue order
        self._suspects: dict[int, int] = {}  # tag -> serial of its use, 0 if not ours
        self._trusted = False
        self._audit: _Audit | None = None
        self._answers_queries = False
        #: The numbers that the robot remembered as reached before our first tag.
        self._remembered: set[int] = set()
        #: The robot has accepted a move since the connection began, or a tag was abandoned.
        self._moved = False
        #: A tag was reached before such a move, so leftovers may be unknown and still to come.
        self._reached_at_rest = False

    @property
    def foreign(self) -> bool:
        """Whether the robot holds unreached tags that another connection queued."""
        return 0 in self._suspects.values()

    def take(self) -> int | None:
        """Reserve a tag for the next script, or give None while none is free."""
        if not self._trusted and len(self._uses) >= AUDITABLE_TAGS:
            return None
        tag = self._next_clean()
        if tag is None:
            if self._uses:
                return None  # reaching one of these clears the suspects
            tag = min(self._suspects, key=self._suspects.__getitem__)
            del self._suspects[tag]
            self._trusted = False
        self._last = tag
        self._serial += 1
        self._uses[tag] = _Use(self._serial)
        return tag

    def accept(self, tag: int) -> None:
        """Note that the script which queues `tag` was answered with OK."""
        if use := self._uses.get(tag):
            use.accepted = True

    def expect_move(self, tag: int | None) -> None:
        """Note that a move is about to be sent, with `tag` behind it.

        A robot can keep leftovers until its next move, however many tags are reached meanwhile.
        """
        if self._reached_at_rest or (not self._moved and self._uses.keys() - {tag}):
            for use in self._uses.values():
                use.doubted = True

    def accept_move(self) -> None:
        self._moved, self._reached_at_rest = True, False

    def abandon(self, tag: int) -> None:
        """Stop waiting for `tag`. The robot may report it all the same."""
        if use := self._uses.pop(tag, None):
            self._suspects[tag] = use.serial
            self._moved = False
        if self._audit and self._audit.tag == tag:
            self._audit = None

    def abandon_all(self) -> None:
        for tag in list(self._uses):
            self.abandon(tag)

    def avoid(self, tag: int) -> None:
        """Note that a script about to be sent queues `tag` by itself."""
        if tag in TAGS:
            self._suspects[tag] = self._serial + 1  # until the next tag of ours is reached
        self._trusted = False

    def hear(self, tag: int, complete: bool | None) -> list[int]:
        """Take a TMSTA 01 frame: a report or the answer to a query, which look alike."""
        use = self._uses.get(tag)
        self._answers_queries |= not complete  # a report is always "true"
        if self._audit and self._audit.tag == tag:
            self._audit.answers.append(complete)
        elif use is None:
            self._hear_foreign(tag, complete)
        elif complete:
            believable = self._trusted and use.accepted and not use.doubted
            if believable and tag == next(iter(self._uses)):
                return self._reach(tag)
            use.claimed = True
        return []

    def overdue(self) -> list[int]:
        """Count a heartbeat, and give the tags to ask about in case their reports were missed.

        They are the oldest and the newest, since the robot may have forgotten the oldest.
        """
        for use in self._uses.values():
            use.heartbeats += use.accepted
        tags = [tag for tag, use in self._uses.items() if use.heartbeats >= OVERDUE_HEARTBEATS]
        return tags[:1] + tags[1:][-1:]

    def begin_audit(self) -> int | None:
        """Give the tag to ask about now, if a claim waits and no audit is under way."""
        if self._audit is None:
            for tag, use in self._uses.items():
                # Before its script has run, the robot would answer for the number's last use.
                if use.claimed and use.accepted:
                    use.claimed = False
                    self._audit = _Audit(tag)
                    return tag
        return None

    def repeat_audit(self, tag: int) -> None:
        """Note that the answer about `tag` has gone missing, so that its claim still stands."""
        if self._audit is None or self._audit.tag != tag:
            return
        use = self._uses[tag]
        if self._answers_queries or use.repeated_audits < MAX_REPEATED_AUDITS:
            use.repeated_audits += 1
            use.claimed, self._audit = True, None

    def end_audit(self, tag: int) -> list[int]:
        """Judge the audit of `tag`, once the robot has answered a frame sent after the query."""
        if self._audit is not None and not self._audit.answers:
            self.repeat_audit(tag)
        if self._audit is None or self._audit.tag != tag:
            return []
        answers, self._audit = self._audit.answers, None
        if False in answers:
            self._uses[tag].claimed = answers[-1] is True  # a new report followed the answer
            self._trusted = False
            return []
        if True in answers or tag == next(iter(self._uses)):
            self._trusted = True
            return self._reach(tag)
        return []

    def _next_clean(self) -> int | None:
        fallback = None
        for tag in _AFTER[self._last]:
            if tag not in self._uses and tag not in self._suspects:
                # Asked about a number that it has twice in memory, a robot might tell of the old.
                if self._serial >= AUDITABLE_TAGS or tag not in self._remembered:
                    return tag
                fallback = fallback or tag
        return fallback

    def _hear_foreign(self, tag: int, complete: bool | None) -> None:
        if tag not in TAGS or tag in self._suspects:
            return
        if complete is False:
            self._suspects[tag] = 0
        elif complete and not self._serial:
            self._remembered.add(tag)
        if complete is not None:
            self._trusted = False  # someone else queues tags on this robot

    def _reach(self, tag: int) -> list[int]:
        serial = self._uses[tag].serial
        self._reached_at_rest |= not self._moved
        # Earlier tags that were never reported were cleared, say by another client's stop.
        self._uses = {later: use for later, use in self._uses.items() if use.serial > serial}
        if self._audit and self._audit.tag not in self._uses:
            self._audit = None
        if self._suspects:
            self._suspects = {t: s for t, s in self._suspects.items() if s > serial}
        return [tag]
