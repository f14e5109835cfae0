import pytest

from tests.fblib.listen_node import cut, frame
from tmprotocol import Script
from tmprotocol._link import CommandLink, Entered, Left, Lost, Refused, TagReached, Unanswered

# From the manual, 14.4 to 14.6.
QUESTION = b"$TMSTA,2,00,*41\r\n"
INSIDE = b"$TMSTA,15,00,true,Listen1,*79\r\n"
OUTSIDE = b"$TMSTA,9,00,false,,*37\r\n"
GREETING = b"$TMSCT,9,0,Listen1,*4C\r\n"
OK_1, OK_2 = b"$TMSCT,4,1,OK,*5C\r\n", b"$TMSCT,4,2,OK,*5F\r\n"
TAG_1 = b"$TMSTA,10,01,01,true,*64\r\n"
BAD_DATA, NOT_IN_NODE = b"$CPERR,2,04,*4C\r\n", b"$CPERR,2,F1,*3F\r\n"


@pytest.fixture
def link():
    link = CommandLink(0)
    link.take_output()
    assert link.update(INSIDE, 0) == [Entered("Listen1")]
    return link


def send(link, *ids, **options):
    for script_id in ids:
        link.send(Script(script_id, "Pause()"), 0, **options)


def summary(events):
    return [(type(event).__name__, getattr(event, "id", None)) for event in events]


def live(link, seconds):
    """Answer every heartbeat and nothing else."""
    return [e for now in range(1, seconds + 1) for e in link.update(INSIDE, now)]


def test_a_new_link_only_asks():
    link = CommandLink(0)
    frames, rest = cut(link.take_output())
    assert frames == [*(("TMSTA", f"01,{tag:02}") for tag in range(1, 16)), ("TMSTA", "00")]
    assert (rest, link.take_output(), link.listening) == (b"", b"", False)


def test_it_asks_again_each_second(link):
    link.update(b"", 0.99)
    assert link.take_output() == b""
    link.update(b"", 1)
    assert link.take_output() == QUESTION


def test_only_changes_of_the_node_are_events(link):
    events = link.update(INSIDE + OUTSIDE + OUTSIDE + GREETING + INSIDE + GREETING, 0)
    assert events == [Left(), Entered("Listen1"), Left(), Entered("Listen1")]


def test_replies_match_by_id_in_any_order_in_pieces_and_once(link):
    send(link, "1", "2")
    data = frame("TMSCT", "12,OK") + OK_2 + OK_2 + OK_1
    events = [event for byte in data for event in link.update(bytes([byte]), 0)]
    assert summary(events) == [("ScriptReply", "2"), ("ScriptReply", "1")]


def test_cperr_belongs_to_the_oldest_unanswered_frame(link):
    send(link, "1")
    link.update(b"", 1)
    send(link, "2")
    assert [summary(link.update(BAD_DATA, 1)) for _ in range(4)] == [
        [("Refused", "1")],
        [],
        [("Refused", "2")],
        [],
    ]


def test_cperr_f1_belongs_to_a_script_because_queries_work_outside_the_node(link):
    link.update(b"", 1)
    send(link, "1")
    left, refused = link.update(NOT_IN_NODE, 1)
    assert (left, type(refused), refused.id) == (Left(), Refused, "1")


def test_scripts_that_a_stop_has_flushed_are_not_waited_for(link):
    send(link, "1")
    send(link, "2", flushes=True)
    link.update(OK_2, 0)
    assert live(link, 10) == []


def test_a_live_robot_has_five_seconds_to_answer(link):
    send(link, "1")
    send(link, "2", patient=True)
    assert live(link, 4) == []
    assert link.update(INSIDE, 5) == [Unanswered("1")]
    assert link.update(OK_1, 5) == []


def test_a_paused_robot_may_hold_back_any_answer_but_that_to_a_stop(link):
    link.paused = True
    send(link, "1")
    send(link, "2", flushes=True)
    assert live(link, 20) == [Unanswered("2")]


def test_the_first_tag_is_reached_once_the_robot_confirms_it(link):
    send(link, "1", tag=link.take_tag())
    link.take_output()
    assert summary(link.update(OK_1 + TAG_1, 0)) == [("ScriptReply", "1")]
    assert link.take_output() == frame("TMSTA", "01,01") + QUESTION
    assert link.update(TAG_1 + INSIDE, 0) == [TagReached(1)]


def test_three_seconds_of_silence_lose_the_link(link):
    assert [link.update(b"", now) for now in (1, 2, 2.99)] == [[], [], []]
    assert summary(link.update(b"", 3)) == [("Lost", None)]


@pytest.mark.parametrize(
    "data",
    [b"$TMSCT,4,1,OK,*00\r\n", frame("TMSVR", "0,1,A=1"), frame("TMSTA", "01,01,maybe")],
)
def test_nothing_is_believed_after_bad_data(link, data):
    send(link, "1", "2")
    assert [type(event) for event in link.update(data + OK_1, 0)] == [Lost]
    assert (link.update(OK_2, 0), link.listening) == ([], False)


def test_unanswered_frames_are_bounded(link):
    send(link, *map(str, range(1, 1026)))
    assert summary(link.update(b"", 0)) == [("Lost", None)]


def test_a_claim_is_not_believed_because_its_audit_went_unanswered(link):
    link.send(Script("1", "QueueTag(1)"), 0, tag=link.take_tag())
    link.update(OK_1 + TAG_1, 0)
    audit = link.take_output()[-len(frame("TMSTA", "01,01") + QUESTION) :]
    assert link.update(INSIDE, 0) == []
    assert link.take_output() == audit
    assert link.update(TAG_1 + INSIDE, 0) == [TagReached(1)]


@pytest.mark.parametrize("answers", [BAD_DATA + INSIDE, BAD_DATA * 2], ids=["query", "both"])
def test_a_claim_is_not_believed_because_its_audit_was_refused(link, answers):
    link.send(Script("1", "QueueTag(1)"), 0, tag=link.take_tag())
    link.update(OK_1 + TAG_1, 0)
    audit = link.take_output()[-len(frame("TMSTA", "01,01") + QUESTION) :]
    assert link.update(answers, 0) == []
    assert link.take_output() == audit
    assert link.update(frame("TMSTA", "01,01,false") + INSIDE, 0) == []


def test_a_peer_that_refuses_every_tag_query_is_believed_in_the_end(link):
    link.send(Script("1", "QueueTag(1)"), 0, tag=link.take_tag())
    link.update(OK_1 + TAG_1, 0)
    assert [link.update(BAD_DATA + INSIDE, 0) for _ in range(4)] == [[], [], [], [TagReached(1)]]


def test_missed_heartbeats_delay_an_audit_by_round_trips_only(link):
    for now in (1, 2):
        link.update(b"", now)
    link.send(Script("1", "QueueTag(1)"), 2, tag=link.take_tag())
    link.take_output()
    link.update(OK_1 + TAG_1, 2)
    events = link.update(TAG_1, 2)
    while QUESTION in link.take_output():
        events += link.update(INSIDE, 2)
    assert events == [TagReached(1)]
