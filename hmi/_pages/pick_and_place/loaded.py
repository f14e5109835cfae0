"""The recipe that Execute would run. All browsers see the same one."""

from __future__ import annotations

import math
from collections.abc import Iterable

from fblib import Pose
from hmi import _widgets as w
from hmi._panel import PRESET_SEGMENTS, SEGMENT_COUNT, FieldError, PanelState, Segment, capitalised

#: Two targets count as one above the other if they are no further apart than this, seen from above.
UPRIGHT_MM = 1.0


class LoadedRecipe:
    def __init__(self) -> None:
        #: The name that it was last loaded from or saved under.
        self.name = ""
        #: None is a segment that has no target yet.
        self.segments: tuple[Segment | None, ...] = (None,) * SEGMENT_COUNT
        #: It rises with each change.
        self.revision = 0

    def load(self, name: str, segments: Iterable[Segment | None]) -> None:
        self.name, self.segments = name, tuple(segments)
        self.revision += 1

    def replace(self, index: int, segment: Segment) -> None:
        self.load(self.name, (*self.segments[:index], segment, *self.segments[index + 1 :]))

    def title(self, index: int) -> str:
        name = (self.segments[index] or PRESET_SEGMENTS[index]).name
        return f"{index + 1} {capitalised(name)}"

    def slant_warning(self) -> str:
        """The sketch always goes straight down to Pick and Place. Say if the arm would not."""
        targets = [segment and segment.target for segment in self.segments]
        slanted = [
            str(index + 1)
            for index in (1, 2, 4, 5)
            if isinstance(start := targets[index - 1], Pose)
            and isinstance(end := targets[index], Pose)
            and math.hypot(end.x - start.x, end.y - start.y) > UPRIGHT_MM
        ]
        return f"Not vertical as drawn: segment {', '.join(slanted)}." if slanted else ""

    def complete(self) -> list[Segment]:
        """Give all six, or raise `FieldError`."""
        if None in self.segments:
            number = self.segments.index(None) + 1
            raise FieldError(f"Segment {number} is empty: edit it, or load a recipe or the preset.")
        return [segment for segment in self.segments if segment]


def why_locked(screen: w.Screen, state: PanelState) -> str:
    """Say why this tab may not change the loaded recipe, or give ""."""
    if state.cycle.status.busy:
        return "The pick and place is running. Wait for its end, or stop it."
    return w.lack_of_control(screen, state)
