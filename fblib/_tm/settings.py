"""The base, TCP and load that blocks have set, and which of them the robot may have lost."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from fblib._tm.step import Setting

_FRAMES = ("base", "tcp")


class Settings:
    def __init__(self, on_frame_change: Callable[[], None]) -> None:
        self._on_frame_change = on_frame_change
        self._accepted: dict[str, Setting] = {}
        self._doubtful: set[str] = set()

    def get(self, name: str) -> Setting | None:
        return self._accepted.get(name)

    def to_restore(self) -> list[Setting]:
        """Give the settings that must be sent again before the arm moves."""
        if not self._doubtful:
            return []
        return [s for s in self._accepted.values() if s.line and s.name in self._doubtful]

    def accept(self, settings: Iterable[Setting]) -> None:
        for setting in settings:
            if setting.name in _FRAMES and setting is not self.get(setting.name):
                self._on_frame_change()
            self._accepted[setting.name] = setting
            self._doubtful.discard(setting.name)

    def doubt(self) -> None:
        self._doubtful.update(self._accepted)

    def doubt_named_base(self) -> None:
        """A vision job or a script may have given its name a new value, which moves should use."""
        base = self.get("base")
        if base is not None and isinstance(base.frame, str) and base.frame != "RobotBase":
            self._doubtful.add(base.name)

    def forget(self) -> None:
        self._accepted.clear()
        self._doubtful.clear()
