r"""The envelope of every message, ``$HEADER,LENGTH,DATA,*CS\r\n`` (manual 14.3)."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from io import BytesIO

from construct import Bytes, ChecksumError, Const, Construct, ValidationError, this

from tmprotocol._layout import Layout, Token

MAX_FRAME_BYTES = 1 << 20
"""The most data that one frame may carry."""

_MAX_HEADER_CHARS = 16
_MAX_LENGTH_CHARS = 34  # "0b" and 32 bits
_HEADER = rb"[A-Za-z]\w{0,%d}" % (_MAX_HEADER_CHARS - 1)
_LENGTH = rb"0[xX][0-9A-Fa-f]+|0[bB][01]+|[0-9]+"
_RADIX = {b"0x": 16, b"0X": 16, b"0b": 2, b"0B": 2}


class CommErrorCode(IntEnum):
    """The codes of a CPERR message (manual 14.6)."""

    NONE = 0x00
    PACKET = 0x01
    CHECKSUM = 0x02
    HEADER = 0x03
    DATA = 0x04
    NOT_LISTENING = 0xF1

    @property
    def meaning(self) -> str:
        """The code in plain words."""
        return _MEANINGS[self]


_MEANINGS = {
    CommErrorCode.NONE: "no error",
    CommErrorCode.PACKET: "the frame is malformed",
    CommErrorCode.CHECKSUM: "the frame's checksum is wrong",
    CommErrorCode.HEADER: "the frame's header is unknown",
    CommErrorCode.DATA: "the frame's data is not valid for its header",
    CommErrorCode.NOT_LISTENING: "the project is not in a Listen node",
}

# Below this size a plain loop is quicker than folding.
_FOLD_FROM_BYTES = 48
#: The most bytes that are folded as one integer.
FOLD_BYTES = 4096
# Halves of that, in bits, down to one byte; and those that an integer below 2**n bits needs.
_HALVES = [(bits, (1 << bits) - 1) for bits in (8 << n for n in range(11, -1, -1))]
_FOLDS = [[half for half in _HALVES if half[0] < 1 << n] for n in range(17)]


def xor_of_bytes(number: int) -> int:
    """XOR of the bytes of an integer of up to `FOLD_BYTES`, folded in halves at the speed of C."""
    for bits, mask in _FOLDS[number.bit_length().bit_length()]:
        number = (number >> bits) ^ (number & mask)
    return number


def _xor(data: bytes) -> int:
    value = 0
    if len(data) < _FOLD_FROM_BYTES:
        for byte in data:
            value ^= byte
        return value
    if len(data) <= FOLD_BYTES:
        return xor_of_bytes(int.from_bytes(data, "little"))
    for start in range(0, len(data), FOLD_BYTES):
        value ^= int.from_bytes(data[start : start + FOLD_BYTES], "little")
    return xor_of_bytes(value)


def _length(text: bytes) -> int:
    return int(text) if text.isdigit() else int(text, _RADIX.get(text[:2], 10))


class _Checksum(Construct):  # type: ignore[misc]
    """Two hexadecimal digits: the XOR of everything between ``$`` and ``*``."""

    def __init__(self) -> None:
        super().__init__()
        self.flagbuildnone = True

    def _parse(self, stream: BytesIO, context: object, path: str) -> int:
        expected = _xor(stream.getvalue()[1 : stream.tell() - 1])
        found = int(stream.read(2), 16)
        if found != expected:
            raise ChecksumError(f"the checksum is {found:02X}, expected {expected:02X}")
        return found

    def _build(self, obj: None, stream: BytesIO, context: object, path: str) -> None:
        stream.write(b"%02X" % _xor(stream.getvalue()[1:-1]))


_FRAME = Layout(
    Const(b"$"),
    Token("a header such as TMSCT", _HEADER, bytes.decode, str.encode),
    Const(b","),
    "length" / Token("a length", _LENGTH, _length, b"%d".__mod__),
    Const(b","),
    Bytes(this.length),
    Const(b",*"),
    _Checksum(),
    Const(b"\r\n"),
)


def build_frame(header: str, data: bytes) -> bytes:
    """The bytes of ``Frame(header, data)``, without making the object."""
    if len(data) > MAX_FRAME_BYTES:
        raise ValueError(_oversize(len(data)))
    try:
        return _FRAME.build(header, len(data), data)
    except ValidationError as error:
        raise ValueError(str(error)) from None


def _oversize(length: int) -> str:
    return f"{length} bytes of data are over the limit of {MAX_FRAME_BYTES}"


@dataclass(frozen=True, slots=True)
class Frame:
    """One frame, without its length and checksum."""

    header: str
    data: bytes

    def encode(self) -> bytes:
        """The bytes to send. Raises ValueError for a malformed header or too much data."""
        return build_frame(self.header, self.data)


@dataclass(frozen=True, slots=True)
class Damage:
    """A bad frame or a run of junk, with the code that a robot would answer it with."""

    code: CommErrorCode
    detail: str


def _read_frame(raw: bytes) -> Frame | Damage:
    try:
        header, _, data = _FRAME.parse(raw)
    except ChecksumError as error:
        return Damage(CommErrorCode.CHECKSUM, str(error))
    return Frame(header, data)


# Every move ends with one of the same 15 reports. Only the very same bytes share a result.
_TAG_FRAME = b"$TMSTA,10,01,"
_read_tag_frame = lru_cache(maxsize=64)(_read_frame)

# These only find where a frame starts and ends, in bounded time; _FRAME reads it.
# An opening is strict enough not to turn up by chance in the data of a damaged frame.
_OPENING = re.compile(rb"\$(?:[A-Za-z]{5},|%b,[0-9])" % _HEADER)
_UNFINISHED_OPENING = re.compile(rb"\$(?:%b,?)?\Z" % _HEADER)
_HEAD = re.compile(rb"\$%b,([-+.\w]{0,%d})(.?)" % (_HEADER, _MAX_LENGTH_CHARS), re.DOTALL)
_USUAL_HEAD = re.compile(rb"\$[A-Z]{5},([0-9]{1,6}),")  # six digits are within the limit
_NUMBER = re.compile(_LENGTH)
_TRAILER = re.compile(rb",\*[0-9A-Fa-f]{2}\r\n")
_TRAILER_BYTES = 6


def _take_whole_frames(data: bytes, events: list[Frame | Damage]) -> bytes:
    """Read the whole frames that `data` starts with, which need no buffer, and give the rest."""
    start = 0
    while start < len(data) and (head := _USUAL_HEAD.match(data, start)):
        trailer = _TRAILER.match(data, head.end() + int(head[1]))
        if trailer is None:
            break
        end = trailer.end()
        raw, start = data[start:end], end
        events.append(_read_tag_frame(raw) if raw.startswith(_TAG_FRAME) else _read_frame(raw))
    return data[start:]


class FrameDecoder:
    """Cuts one connection's byte stream into frames. Use a new decoder for each connection.

    The events do not depend on how the stream is split. After damage, everything up to the
    next ``$HEADER,`` belongs to the same :class:`Damage`.
    """

    def __init__(self) -> None:
        self._buffer = bytearray()
        self._needed = 0  # The buffer is not looked at again before it has this size.
        self._skipping = False

    @property
    def buffered(self) -> int:
        """Bytes held of an unfinished frame: at most ``MAX_FRAME_BYTES`` and the envelope."""
        return len(self._buffer)

    def feed(self, data: bytes) -> list[Frame | Damage]:
        """Take the next bytes and return what they complete. No content makes this raise."""
        buffer = self._buffer
        events: list[Frame | Damage] = []
        if not buffer and not self._skipping:
            data = _take_whole_frames(bytes(data), events)
            if not data:
                return events
        buffer += data
        while len(buffer) >= self._needed and buffer:
            self._needed = 0
            if self._skipping and not self._skip():
                break
            event = self._cut()
            if event is None:
                break
            events.append(event)
        return events

    def _skip(self) -> bool:
        """Drop bytes up to the next opening, and say whether there is one."""
        buffer = self._buffer
        opening = _OPENING.search(buffer)
        self._skipping = opening is None
        keep = opening or _UNFINISHED_OPENING.search(buffer)
        # A bytearray drops its first bytes without moving the rest.
        del buffer[: keep.start() if keep else len(buffer)]
        return not self._skipping

    def _cut(self) -> Frame | Damage | None:
        """Take one event off the front of the buffer, or None if that needs more bytes."""
        buffer = self._buffer
        head = _HEAD.match(buffer)
        if head is None:
            if _UNFINISHED_OPENING.match(buffer):
                return None
            return self._refuse(f"bytes that are no frame, beginning with 0x{buffer[0]:02X}")
        text, separator = head.groups()
        if not separator:
            return None
        if separator != b"," or not (text.isdigit() or _NUMBER.fullmatch(text)):
            return self._refuse(f"expected a length and a comma, not {text + separator!r}")
        length = _length(text)
        if length > MAX_FRAME_BYTES:
            return self._refuse(_oversize(length))
        end = head.end() + length + _TRAILER_BYTES
        if len(buffer) < end:
            self._needed = end
            return None
        # The trailer is checked before any data is read, and a frame that has one is taken
        # whole. So no byte is summed twice, however many false headers are nested.
        if _TRAILER.match(buffer, end - _TRAILER_BYTES) is None:
            return self._refuse(f"no checksum and CR LF follow the {length} bytes announced")
        raw = bytes(buffer[:end])
        del buffer[:end]
        return _read_frame(raw)

    def _refuse(self, detail: str) -> Damage:
        # The length cannot be trusted, so the next frame may start at any later byte.
        del self._buffer[:1]
        self._skipping = True
        return Damage(CommErrorCode.PACKET, detail)
