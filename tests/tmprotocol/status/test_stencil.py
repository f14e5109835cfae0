"""A broadcast of a known table takes a short cut, which must let through nothing new."""

import struct

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.fblib.status.rig import frame
from tmprotocol._status_link import Lost, StatusLink
from tmprotocol.status._stencil import MAX_CONTENT_BYTES, Stencil


def item(name, value):
    """As in the manual, 16.6: the name and the value each follow their length."""
    return b"".join(struct.pack("<H", len(field)) + field for field in (name, value))


def content(speed=5, mass=1.5):
    return item(b"Project_Speed", bytes([speed])) + item(b"TCP_Mass", struct.pack("<f", mass))


def broadcast(id_=b"3", **values):
    return frame(id_ + b",1," + content(**values))


STENCIL = Stencil(content(), [slice(17, 18), slice(30, 34)])


def link_after(*chunks):
    link = StatusLink(0)
    return link, [event for chunk in chunks for event in link.update(chunk, 0)]


def test_broadcasts_fit_whatever_their_id_and_values():
    stream = b"".join(broadcast(b"%d" % n, speed=n, mass=n / 3) for n in range(10))
    contents = [content(n, n / 3) for n in range(10)]
    assert STENCIL.take(stream + b"$TMSVR") == (contents, b"$TMSVR")


def test_no_flipped_bit_and_no_part_of_a_frame_fits():
    sound = broadcast()
    flipped = [
        sound[:place] + bytes([sound[place] ^ 1 << bit]) + sound[place + 1 :]
        for place in range(len(sound))
        for bit in range(8)
    ]
    for damaged in [*flipped, *(sound[:size] for size in range(len(sound)))]:
        assert STENCIL.take(damaged) == ([], damaged)


@pytest.mark.parametrize(
    "data",
    [b"3,1," + content().replace(b"TCP", b"TCQ"), b"3,2," + content(), b",,1," + content()],
    ids=["name", "mode", "id"],
)
def test_a_sound_frame_of_the_same_size_that_says_something_else_does_not_fit(data):
    assert STENCIL.take(frame(data)) == ([], frame(data))


def test_a_wrong_checksum_still_ends_a_link_that_knows_the_table():
    damaged = broadcast(speed=10).replace(b"\x01\x00\x0a", b"\x01\x00\x0b")
    link, events = link_after(broadcast(), broadcast(), damaged)
    assert ([type(event) for event in events], link.items["Project_Speed"]) == ([Lost], 5)


def test_a_broadcast_inside_an_unfinished_frame_is_not_taken():
    outer = frame(b"4,1," + item(b"blob", broadcast(speed=99)))
    start = outer.index(b"$", 1)
    link, events = link_after(broadcast(), outer[:start], outer[start:])
    assert (events, list(link.items), link.broadcasts) == ([], ["blob"], 2)


@pytest.mark.parametrize("size", [MAX_CONTENT_BYTES, MAX_CONTENT_BYTES + 1, 20_000])
def test_large_tables_are_verified_to_their_last_byte(size):
    first, second = (frame(b"0,1," + item(b"blob", fill * (size - 8))) for fill in (b"a", b"b"))
    link, events = link_after(first, first, second)
    assert (events, link.broadcasts, link.items["blob"].data[-1:]) == ([], 3, b"b")
    assert [type(e) for e in link.update(second.replace(b"b,*", b"c,*"), 0)] == [Lost]


broadcasts = st.builds(
    broadcast,
    id_=st.sampled_from([b"0", b"9", b"A", b"10"]),
    speed=st.integers(0, 255),
    mass=st.floats(width=32, allow_nan=False),
)
others = st.sampled_from([frame(b"0,2,Project_Speed=7"), frame(b"R0,0,00,OK")])


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(broadcasts | others, min_size=1), st.integers(1, 200))
def test_the_result_is_that_of_the_frame_decoder(frames, size):
    stream = b"".join([broadcast(), *frames])
    whole, _ = link_after(stream)  # no table is known yet, so the decoder reads all of it
    link, events = link_after(*(stream[n : n + size] for n in range(0, len(stream), size)))
    assert (events, link.broadcasts, dict(link.items)) == ([], whole.broadcasts, dict(whole.items))
