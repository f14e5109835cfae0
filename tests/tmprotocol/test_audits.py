"""A stale report arrives for a tag that is never reached, while the robot's answers go astray."""

import random

import pytest

from tests.fblib.listen_node import cut, frame
from tmprotocol import Script
from tmprotocol._link import CommandLink, TagReached

SEEDS = 1000
SECONDS = 8
#: Now and then a scan is so late that a heartbeat falls into an audit.
PERIODS = (0.05, 0.05, 0.05, 0.05, 1.05)
MISHAPS = {"refused": frame("CPERR", "04"), "lost": b""}


def answer(header, data, pending):
    """As in the manual, 14.4 and 14.5."""
    if header == "TMSCT":
        return frame(header, "1,OK")
    if data == "00":
        return frame(header, "00,true,Listen1")
    return frame(header, f"{data},{'false' if int(data[3:]) == pending else 'none'}")


def is_believed(seed, mishap, subcommands):
    chance, link = random.Random(seed), CommandLink(0)
    now, tag, on_the_way, stale_at = 0, None, [], chance.uniform(0.1, 6)
    while now < SECONDS:
        for header, data in cut(link.take_output())[0]:
            astray = tag and header == "TMSTA" and data[:2] in subcommands and chance.random() < 0.4
            on_the_way.append(mishap if astray else answer(header, data, tag))
        if tag and now > stale_at:
            on_the_way.append(frame("TMSTA", f"01,{tag:02},true"))
            stale_at = SECONDS
        now += chance.choice(PERIODS)
        count = chance.randint(0, len(on_the_way)) if tag else len(on_the_way)
        arrived, on_the_way = b"".join(on_the_way[:count]), on_the_way[count:]
        if TagReached(tag) in link.update(arrived, now):
            return True
        if link.listening and not tag:
            tag = link.take_tag()
            link.send(Script("1", f"QueueTag({tag})"), now, tag=tag, moves=True)
    return False


@pytest.mark.parametrize("subcommands", [("01",), ("00", "01")], ids=["tags", "all"])
@pytest.mark.parametrize("mishap", MISHAPS.values(), ids=MISHAPS)
def test_no_lost_or_refused_query_lets_it_pass(mishap, subcommands):
    assert [seed for seed in range(SEEDS) if is_believed(seed, mishap, subcommands)] == []
