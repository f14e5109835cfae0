"""Recognises the binary broadcasts of a known table, which come 64 times a second from each robot.

They differ only in their ID, their values and their checksum. Taken as one integer, a frame is
compared with a model in all other bytes at once. What does not fit is left to the frame decoder.
"""

from collections.abc import Iterable

from tmprotocol._frames import FOLD_BYTES, build_frame, xor_of_bytes

#: A larger table gets no stencil: with its envelope, it would not be summed in one piece.
MAX_CONTENT_BYTES = FOLD_BYTES - 32

_START = b"0,1,"  # an ID of one digit, as robots send it, and the binary mode
_DIGITS = b"0123456789"
_ENDINGS = [b"*%02X\r\n" % checksum for checksum in range(256)]
_ENDING_BYTES = len(_ENDINGS[0])


class Stencil:
    def __init__(self, content: bytes, values: Iterable[slice]) -> None:
        """Take the content of one broadcast, and where its values lie in that."""
        model = build_frame("TMSVR", _START + content)[:-_ENDING_BYTES]
        self._size = len(model)
        start = self._size - len(content) - len(b",")
        self._content, self._id = slice(start, start + len(content)), start - len(_START)
        mask = bytearray(b"\xff" * self._size)
        mask[self._id] = 0
        for value in values:
            mask[start + value.start : start + value.stop] = bytes(value.stop - value.start)
        self._mask = int.from_bytes(mask, "little")
        self._fixed = int.from_bytes(model, "little") & self._mask

    def take(self, data: bytes) -> tuple[list[bytes], bytes]:
        """Give the content of each sound broadcast that `data` starts with, and the rest."""
        contents, start = [], 0
        while (end := start + self._size) < len(data):
            body = data[start:end]
            number = int.from_bytes(body, "little")
            if number & self._mask != self._fixed or body[self._id] not in _DIGITS:
                break
            if not data.startswith(_ENDINGS[xor_of_bytes(number) ^ body[0]], end):  # less the "$"
                break
            contents.append(body[self._content])
            start = end + _ENDING_BYTES
        return contents, data[start:]
