"""Cuts frames out of bytes or pasted text, and says what is wrong with each.

`FrameDecoder` serves a live link: it trusts the length and drops what is damaged. Here a bad frame
is kept, and its real end is sought, so that the report can compare the two.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from .._frames import _NUMBER, MAX_FRAME_BYTES, _length, _xor
from .._trace import Direction

_OPENING = re.compile(rb"\$([A-Za-z]{5}),([^,\s$]{0,34})(,?)|\$(?:TM|CP)[A-Z]{0,3}(?=\s*\Z)")
_TRAILER = re.compile(rb",\*([0-9A-Fa-f]{2})")
_ESCAPE = re.compile(rb"""\\(x[0-9A-Fa-f]{2}|[rnt"'\\])""")
_ESCAPED = {b"r": b"\r", b"n": b"\n", b"t": b"\t"}
_WRITTEN_END = rb"(?:\\{1,2}r\\{1,2}n|<CR><LF>|\[CR\]\[LF\]|\$R\$[LN])"
# The manual indents a script's lines, and puts remarks behind their \r\n.
_WRITTEN_BREAK = re.compile(_WRITTEN_END + rb"(?:[ \t]*(?://[^\n]*)?\n(?:\s*//[^\n]*\n)*+\s*)?")
_TO_ROBOT = rb"(?<!\S)<+\s*\Z|\b(?:tx|sen[dt]|sending)\b"
_FROM_ROBOT = rb"(?:\A|\n)\s*>\s*\Z|\b(?:rx|recv|received?)\b"
_MARK = re.compile(rb"(%b)|%b" % (_TO_ROBOT, _FROM_ROBOT), re.IGNORECASE)
_MAX_PREFIX_BYTES = 120


@dataclass(frozen=True, slots=True)
class Found:
    """A frame, or with no header a run of other bytes."""

    offset: int
    header: str
    data: bytes
    faults: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    #: It breaks off, so its data cannot be explained.
    truncated: bool = False
    direction: Direction | None = None
    #: Where and when it was seen.
    origin: str = ""


def unescape(text: bytes) -> bytes:
    def meaning(found: re.Match[bytes]) -> bytes:
        code = found[1]
        return bytes([int(code[1:], 16)]) if len(code) == 3 else _ESCAPED.get(code, code)

    return _ESCAPE.sub(meaning, text)


def marked_direction(prefix: bytes) -> Direction | None:
    """The direction that the text before a frame gives, as seen from the client."""
    mark = _MARK.search(prefix[-_MAX_PREFIX_BYTES:].rpartition(b"\n")[2])
    return mark and (Direction.TO_ROBOT if mark[1] else Direction.FROM_ROBOT)


def cut_exact(stream: bytes) -> Iterator[Found]:
    """For bytes as they were on the wire, where each one counts."""
    position = 0
    while position < len(stream):
        opening = _OPENING.search(stream, position)
        start = opening.start() if opening else len(stream)
        if start > position:
            junk = stream[position:start]
            fault = f"{len(junk)} bytes belong to no frame"
            yield Found(position, "", junk, (fault,), truncated=junk in (b"$", b"$T", b"$C"))
        if opening is None:
            return
        found, position = _cut(stream, opening, pasted=False)
        if not found.truncated and stream.startswith(b"\r\n", position):
            position += 2
        elif not found.truncated:
            position += stream[position : position + 1] in (b"\r", b"\n")
            fault = "CR LF must follow the checksum"
            cut_off = position == len(stream) and not found.faults and stream[-1:] != b"\n"
            found = replace(found, faults=(*found.faults, fault), truncated=cut_off)
        yield found


def cut_pasted(text: bytes) -> Iterator[Found]:
    """For text with LF line ends, in which anything may stand between the frames."""
    position = 0
    while opening := _OPENING.search(text, position):
        direction = marked_direction(text[position : opening.start()])
        found, position = _cut(text, opening, pasted=True)
        yield replace(found, direction=direction)


def _cut(stream: bytes, opening: re.Match[bytes], *, pasted: bool) -> tuple[Found, int]:
    """Give the frame and where it ends, which is before its CR LF."""
    start = opening.end()
    length = _length(opening[2]) if opening[2] and _NUMBER.fullmatch(opening[2]) else None
    trailer = None
    if length is not None and length <= MAX_FRAME_BYTES:
        trailer = _TRAILER.match(stream, start + length)
    if trailer is None:
        following = _OPENING.search(stream, start)
        end = following.start() if following else len(stream)
        trailer = _TRAILER.search(stream, start - 1, end)
        if trailer is None:
            return _unfinished(opening, stream[start:end], length, pasted=pasted), end
    raw = stream[start : trailer.start()]
    checksum = int(trailer[1], 16)
    head = opening[0][1:]
    readings = _readings(raw) if pasted else [raw]
    data = max(readings, key=lambda d: (len(d) == length, _xor(head + d + b",") == checksum))
    faults = _faults(opening, data, length, checksum)
    notes = []
    if pasted and b"\n" in data and b"\r" not in data and opening[1] != b"TMSVR":
        notes.append("by the length, its lines end in LF alone; the manual asks for CR LF")
    return Found(opening.start(), opening[1].decode(), data, faults, tuple(notes)), trailer.end()


def _readings(raw: bytes) -> list[bytes]:
    """What the data may have been before it was logged and pasted, the likeliest first."""
    lines = re.sub(rb"\r?\n", b"\r\n", _WRITTEN_BREAK.sub(b"\n", raw))
    unindented = re.sub(rb"(?<![ \t])[ \t]*+\r\n\s*", b"\r\n", lines)
    unwrapped = _WRITTEN_BREAK.sub(b"\r\n", raw.replace(b"\n", b""))
    likeliest = [unescape(lines), lines] if b'\\"' in raw or b"\\x" in raw else [lines]
    # A CSV file doubles every quote.
    return [*likeliest, unescape(raw), unindented, unwrapped, lines.replace(b'""', b'"'), raw]


def _faults(
    opening: re.Match[bytes], data: bytes, length: int | None, checksum: int
) -> tuple[str, ...]:
    faults = []
    if length is None or not opening[3]:
        faults.append(_bad_length(opening))
    elif length != len(data):
        faults.append(f"the length announced is {length}, but the data has {len(data)} bytes")
        if length == len(data.decode(errors="replace")):
            faults[-1] += "; count UTF-8 bytes, not characters"
    expected = _xor(opening[0][1:] + data + b",")
    if checksum != expected:
        faults.append(f"the checksum is {checksum:02X}, expected {expected:02X}")
    if faults and length != len(data):
        corrected = _xor(b"%b,%d,%b," % (opening[1], len(data), data))
        faults.append(f"for this data the length is {len(data)} and the checksum {corrected:02X}")
    return tuple(faults)


def _bad_length(opening: re.Match[bytes]) -> str:
    shown = opening[2].decode(errors="replace")
    return f"the length is {shown!r}; expected a whole number from 0 up and a comma"


def _unfinished(
    opening: re.Match[bytes], rest: bytes, length: int | None, *, pasted: bool
) -> Found:
    header = (opening[1] or opening[0][1:]).decode()
    if pasted:  # the text goes on with the next frame's prefix, if one follows
        rest = _readings(rest.rpartition(b"\n")[0] or rest)[0].rstrip()
    if length is None and opening[3]:
        fault = _bad_length(opening)
    elif length is None or not opening[3]:
        fault = "the frame is truncated before its data"
    elif len(rest) < length:
        fault = f"the frame is truncated: {length} bytes of data are announced, {len(rest)} follow"
    else:
        rest = rest[:length]
        expected = _xor(opening[0][1:] + rest + b",")
        fault = f"the trailer is missing: ,*{expected:02X} and CR LF must follow the data"
    return Found(opening.start(), header, rest, (fault,), truncated=True)
