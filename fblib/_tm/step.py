"""One script for a Listen node, and how the queue treats it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from tmprotocol import Pose
from tmprotocol.script import call


@dataclass(frozen=True, slots=True)
class Setting:
    """A piece of robot state that is set again if it may have been lost."""

    name: str
    #: The line that sets it. It is empty after a user's script, whose effect is unknown.
    line: str = ""
    #: What a base or TCP is set to.
    frame: Pose | str | None = None


#: Gives the setting of that name as it will be after all commands so far, if a block has set it.
Planned = Callable[[str], Setting | None]


class Step(NamedTuple):
    script: str
    #: How many moves it adds to the robot's queue.
    moves: int = 0
    #: Whether it is complete when a queue tag after it is reached, rather than on OK.
    tagged: bool = False
    #: What its completion adds to the job's progress.
    progress: int = 0
    #: Whether it is sent only once all motion has ended.
    at_rest: bool = False
    #: Whether it may ask the robot for its base or TCP, and so must not overtake a change of them.
    reads_frames: bool = False
    exits: bool = False
    sets: tuple[Setting, ...] = ()
    #: Whether the robot may take any time to answer, and may fail half way through.
    patient: bool = False
    #: Whether a user wrote it, and so knows its lines by number.
    users: bool = False
    #: The queue tags that the script uses by itself.
    own_tags: frozenset[int] = frozenset()
    #: Whether the arm is stopped if it fails, because the steps before it have set the arm off.
    vital: bool = False
    #: The start of the message in which the robot sends this step's result.
    result_prefix: bytes | None = None

    @property
    def is_setting(self) -> bool:
        return bool(self.sets) and not self.moves


# The robot refuses even a stop after this (manual 14.2).
EXIT = Step(call("ScriptExit"), at_rest=True, exits=True)
#: A tag by itself, which the queue puts in to confirm the moves before it.
CHECKPOINT = Step("", tagged=True)
