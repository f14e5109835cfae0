"""What a robot's answer to a script means for the block that sent it."""

from __future__ import annotations

from fblib._errors import ErrorID
from fblib._inputs import shown
from tmprotocol import CommErrorCode, ScriptReply
from tmprotocol._link import REPLY_LIMIT, Answer, Refused, Unanswered


def accepted(answer: Answer) -> bool:
    return isinstance(answer, ScriptReply) and answer.ok


def failure(answer: Answer, script: str) -> tuple[ErrorID, str]:
    """Give the error and its cause for a script that was not accepted."""
    lines = script.split("\r\n")
    if isinstance(answer, Unanswered):
        return ErrorID.NO_REPLY, f"no answer to {shown(lines[0])} within {REPLY_LIMIT:g} s"
    if isinstance(answer, Refused):
        error = answer.error
        cause = f"the robot answered CPERR {error.code:02X} ({error.meaning})"
        outside_node = error.code == CommErrorCode.NOT_LISTENING
        return ErrorID.NOT_LISTENING if outside_node else ErrorID.REJECTED, cause
    refused = [lines[number - 1] for number in answer.lines if 0 < number <= len(lines)] or lines
    return ErrorID.REJECTED, f"the robot answered ERROR to {shown(refused[0])}"
