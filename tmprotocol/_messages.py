"""What the frames of the command link say: TMSCT, TMSTA and CPERR (manual 14.4 to 14.6)."""

import re
from dataclasses import dataclass
from functools import lru_cache

from construct import Const, ConstructError, GreedyBytes

from tmprotocol._frames import CommErrorCode, Frame, build_frame
from tmprotocol._layout import Layout, Token


class MessageError(ValueError):
    """A message that cannot be read or written. ``code`` is the CPERR that a robot would send."""

    def __init__(self, code: CommErrorCode, detail: str) -> None:
        super().__init__(code, detail)
        self.code = code

    def __str__(self) -> str:
        return str(self.args[1])


@dataclass(frozen=True, slots=True)
class Script:
    """TMscript to run. The reply repeats ``id``: letters and digits, but avoid the greeting's 0."""

    id: str
    text: str


@dataclass(frozen=True, slots=True)
class ListenQuery:
    """Asks whether the project is in a Listen node."""


@dataclass(frozen=True, slots=True)
class TagQuery:
    """Asks whether the motion queue has reached a queue tag."""

    tag: int


@dataclass(frozen=True, slots=True)
class ScriptReply:
    """A script was accepted, which is not finished, or refused.

    ``lines`` count from 1 and mark warnings if ``ok``, otherwise errors.
    """

    id: str
    ok: bool
    lines: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Greeting:
    """The project has entered a Listen node, whose author chose the message."""

    message: str


@dataclass(frozen=True, slots=True)
class ListenState:
    """The answer to :class:`ListenQuery`, with the node's greeting while it listens."""

    listening: bool
    message: str = ""


@dataclass(frozen=True, slots=True)
class TagState:
    """A queue tag's state, asked for or not. ``complete`` is None if the robot has no such tag."""

    tag: int
    complete: bool | None


@dataclass(frozen=True, slots=True)
class UserData:
    """What ``ListenSend()`` sent on a channel from 90 to 99 (manual 4.50)."""

    channel: int
    data: bytes


@dataclass(frozen=True, slots=True)
class CommError:
    """The robot refused a frame. ``code`` is an :class:`CommErrorCode` if the manual lists it."""

    code: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "code", _KNOWN_CODES.get(self.code, self.code))

    @property
    def meaning(self) -> str:
        """The code in plain words."""
        if isinstance(self.code, CommErrorCode):
            return self.code.meaning
        return f"unknown error code {self.code:02X}"


Request = Script | ListenQuery | TagQuery
Response = ScriptReply | Greeting | ListenState | TagState | UserData | CommError

_KNOWN_CODES: dict[int, CommErrorCode] = {code.value: code for code in CommErrorCode}
_STATES = {b"true": True, b"false": False, b"none": None}
_WORDS = {state: word for word, state in _STATES.items()}
_VERDICT = rb"(?:OK|ERROR)(?:;[0-9]{1,9})*\Z"
_IS_VERDICT = re.compile(_VERDICT).match


def _read_verdict(text: bytes) -> tuple[bool, tuple[int, ...]]:
    if text == b"OK":
        return True, ()
    word, *lines = text.split(b";")
    return word == b"OK", tuple(map(int, lines))


def _write_verdict(verdict: tuple[bool, tuple[int, ...]]) -> bytes:
    ok, lines = verdict
    return (b"OK" if ok else b"ERROR") + b"".join([b";%d" % line for line in lines])


def _read_label(text: bytes) -> str:
    # A label in another encoding must not hide that the node was entered.
    return text.decode(errors="replace")


def _write_number(number: int) -> bytes:
    # Unlike %d, this refuses a float instead of cutting it to another tag.
    return f"{number:02d}".encode()


def _state(expected: str, pattern: bytes) -> Token:
    return Token(expected, pattern, lambda word: _STATES[word.lower()], _WORDS.__getitem__)


_COMMA = Const(b",")
_ID = Token("an ID of letters and digits", rb"[A-Za-z0-9]*(?![^,])", bytes.decode, str.encode)
_LABEL = Token("text", rb".*", _read_label, str.encode)
# Tags run from 1 to 15, but a robot answers a query for any other number too.
_TAG = rb"-?[0-9]{1,9}"

_SCRIPT = Layout(_ID, _COMMA, Token("text", rb".*", bytes.decode, str.encode))
_SCRIPT_REPLY = Layout(
    _ID, _COMMA, Token("OK or ERROR and line numbers", _VERDICT, _read_verdict, _write_verdict)
)
_GREETING = Layout(Const(b"0,"), _LABEL)
# Clients in the field send a comma after the subcommand.
_LISTEN_QUERY = Layout(Const(b"00"), Token("nothing after 00", rb",?\Z", bytes, bytes))
_LISTEN_STATE = Layout(
    Const(b"00,"),
    _state("true or false", rb"(?i:true|false)"),
    Token("a comma", rb",|\Z", bytes, bytes),
    _LABEL,
)
_TAG_QUERY = Layout(Const(b"01,"), Token("a tag number", _TAG + rb"\Z", int, _write_number))
_TAG_STATE = Layout(
    Const(b"01,"),
    Token("a tag number", _TAG, int, _write_number),
    _COMMA,
    _state("true, false or none", rb"(?i:true|false|none)\Z"),
)
_USER_DATA = Layout(
    Token("a channel from 90 to 99", rb"9[0-9]", int, _write_number), _COMMA, GreedyBytes
)
_COMM_ERROR = Layout(
    Token("a code from 00 to FF", rb"[0-9A-Fa-f]{2}\Z", lambda x: int(x, 16), b"%02X".__mod__)
)


def encode(message: Request | Response) -> bytes:
    """The whole frame for a message. Raises :class:`MessageError` if a field does not fit."""
    try:
        return build_frame(*_build(message))
    except (ConstructError, ValueError) as error:
        detail = f"cannot send this {type(message).__name__}: {error}"
        raise MessageError(CommErrorCode.DATA, detail) from None


def _build(message: Request | Response) -> tuple[str, bytes]:
    match message:
        case Script():
            return "TMSCT", _SCRIPT.build(message.id, message.text)
        case ScriptReply():
            return "TMSCT", _SCRIPT_REPLY.build(message.id, (message.ok, message.lines))
        case TagState():
            return "TMSTA", _TAG_STATE.build(message.tag, message.complete)
        case TagQuery():
            return "TMSTA", _TAG_QUERY.build(message.tag)
        case ListenQuery():
            return "TMSTA", _LISTEN_QUERY.build(b"")
        case ListenState():
            return "TMSTA", _LISTEN_STATE.build(message.listening, b",", message.message)
        case Greeting():
            return "TMSCT", _GREETING.build(message.message)
        case UserData():
            return "TMSTA", _USER_DATA.build(message.channel, message.data)
        case CommError():
            return "CPERR", _COMM_ERROR.build(message.code)
    raise TypeError(f"expected a request or a response, not {type(message).__name__}")


def parse_request(frame: Frame) -> Request:
    """Read a frame that was sent to a robot. Raises :class:`MessageError`."""
    try:
        if frame.header == "TMSCT":
            return Script(*_SCRIPT.parse(frame.data))
        if frame.header == "TMSTA":
            return _parse_query(frame.data)
    except (ConstructError, UnicodeDecodeError) as error:
        raise _bad_data(frame, error) from None
    raise MessageError(CommErrorCode.HEADER, f"expected TMSCT or TMSTA, not {frame.header}")


def parse_response(frame: Frame) -> Response:
    """Read a frame that a robot sent. Raises :class:`MessageError`."""
    try:
        if frame.header == "TMSCT":
            return _parse_reply(frame.data)
        if frame.header == "TMSTA":
            return _parse_state(frame.data)
        if frame.header == "CPERR":
            return CommError(_COMM_ERROR.parse(frame.data)[0])
    except ConstructError as error:
        raise _bad_data(frame, error) from None
    raise MessageError(CommErrorCode.HEADER, f"expected TMSCT, TMSTA or CPERR, not {frame.header}")


def _parse_query(data: bytes) -> ListenQuery | TagQuery:
    if data.startswith(b"01"):
        return TagQuery(_TAG_QUERY.parse(data)[0])
    if data.startswith(b"00"):
        _LISTEN_QUERY.parse(data)
        return ListenQuery()
    raise ConstructError("expected subcommand 00 or 01")


def _parse_reply(data: bytes) -> ScriptReply | Greeting:
    if data.startswith(b"0,") and not _IS_VERDICT(data, 2):
        return Greeting(_GREETING.parse(data)[0])
    script_id, (ok, lines) = _SCRIPT_REPLY.parse(data)
    return ScriptReply(script_id, ok, lines)


def _parse_state(data: bytes) -> ListenState | TagState | UserData:
    if data.startswith(b"01"):
        return _parse_tag_state(bytes(data))
    if data.startswith(b"00"):
        listening, _, message = _LISTEN_STATE.parse(data)
        return ListenState(listening, message)
    if data.startswith(b"9"):
        return UserData(*_USER_DATA.parse(data))
    raise ConstructError("expected subcommand 00, 01 or 90 to 99")


@lru_cache(maxsize=64)  # 15 tags in three states; what raises is not kept
def _parse_tag_state(data: bytes) -> TagState:
    return TagState(*_TAG_STATE.parse(data))


def _bad_data(frame: Frame, error: Exception) -> MessageError:
    # A compiled Const fails without a text, and only a comma can be the one that failed.
    reason = str(error) or "expected a comma"
    detail = f"bad {frame.header} data {frame.data[:60]!r}: {reason}"
    return MessageError(CommErrorCode.DATA, detail)
