"""The taught points: a list to search, and what can be done with the chosen one."""

from __future__ import annotations

import re
from collections.abc import Iterable

from fblib import Joints, MoveAbsolute
from hmi import _widgets as w
from hmi._pages import point_dialogs, point_files
from hmi._pages.styles import add_styles
from hmi._panel import AXES, PanelState, TaughtPoint

#: So many points are in the browser at a time.
ROWS_PER_PAGE = 25


class _Points:
    def __init__(self, screen: w.Screen) -> None:
        self._screen, self._store = screen, screen.store
        self._chosen = ""
        self._page = self._listed = 0
        add_styles()
        with w.main():
            self._tools()
            w.remark(screen, lambda _: self._store.error, "hmi-fault", test="store-error")
            self._list = w.box("list-body", test="points")
            self._pager()
        with w.side():
            self._actions()
            w.command_status(screen, lambda state: state.status(MoveAbsolute))
        with self._list:
            screen.watch(lambda _: (self._store.revision, self._find.value, self._page), self._draw)

    def _tools(self) -> None:
        screen = self._screen
        with w.box("list-tools list-bare"):
            w.button(screen, "Teach here", lambda _: point_dialogs.teach(screen, self._reveal))
            self._find = w.Entry(
                screen, "find", "Find", placeholder="Find a name", on_change=lambda _: self._turn(0)
            )
            w.file_button(screen, "Import", lambda data: point_files.offer_import(screen, data))
            w.button(screen, "Export", lambda _: point_files.offer_export(screen))

    def _pager(self) -> None:
        screen = self._screen

        def first(state: PanelState) -> str:
            return "This is the first page." * (self._page == 0)

        def last(state: PanelState) -> str:
            return "This is the last page." * ((self._page + 1) * ROWS_PER_PAGE >= self._listed)

        with w.box("list-tools") as self._pages:
            self._count = w.text("", "hmi-note", test="point-count")
            w.button(screen, "Previous", lambda _: self._turn(self._page - 1), blocked=first)
            w.button(screen, "Next", lambda _: self._turn(self._page + 1), blocked=last)

    def _actions(self) -> None:
        screen = self._screen

        def unchosen(state: PanelState) -> str:
            return "" if self._chosen in self._store.points else "Choose a point in the list first."

        def unreachable(state: PanelState) -> str:
            point = self._store.points.get(self._chosen)
            return point.frames.mismatch(state.frames) if point else unchosen(state)

        def move(press: w.Press) -> None:
            point_dialogs.move(screen, self._chosen)

        def rename(press: w.Press) -> None:
            point_dialogs.rename(screen, self._chosen, self._reveal)

        def delete(press: w.Press) -> None:
            point_dialogs.delete(screen, self._chosen)

        with w.card():
            w.remark(
                screen,
                lambda state: "No point chosen" if unchosen(state) else self._chosen,
                "point-name",
                test="chosen",
            )
            w.button(screen, "Move to\u2026", move, control=True, primary=True, blocked=unreachable)
            with w.row(even=True):
                w.button(screen, "Rename", rename, blocked=unchosen)
                w.button(screen, "Delete", delete, blocked=unchosen)

    def _found(self) -> list[str]:
        sought = self._find.value.strip().casefold()
        names = (name for name in self._store.points if sought in name.casefold())
        return sorted(names, key=_natural)

    def _turn(self, page: int) -> None:
        self._page = max(0, min(page, (len(self._found()) - 1) // ROWS_PER_PAGE))

    def _reveal(self, name: str) -> None:
        if self._list.is_deleted:
            return
        self._chosen = name
        self._find.fill("")
        names = self._found()
        self._turn(names.index(name) // ROWS_PER_PAGE if name in names else 0)

    def _draw(self, _: object) -> None:
        self._turn(self._page)
        points, names, first = self._store.points, self._found(), self._page * ROWS_PER_PAGE
        shown = [name for name in names[first : first + ROWS_PER_PAGE] if name in points]
        self._listed = len(names)
        self._count.set_text(f"{first + 1} to {first + len(shown)} of {len(names)} points")
        w.set_attribute(self._pages, "hidden", None if len(names) > ROWS_PER_PAGE else True)
        # A new key makes the browser start the list afresh, at its top.
        w.set_attribute(self._list, "key", f"{self._page} {self._find.value}")
        with self._list.clear():
            if not shown:
                empty = (
                    "No points yet. Jog the arm to a position and teach it, or import a CSV file."
                )
                w.text("No name has that in it." if points else empty, "list-empty")
                return
            with w.box("point-head"):
                w.text("Name")
                _cells(AXES)
            for name in shown:
                self._row(name, points[name])

    def _row(self, name: str, point: TaughtPoint) -> None:
        def choose(press: w.Press) -> None:
            self._chosen = name

        def remark(state: PanelState) -> str:
            if point.frames.mismatch(state.frames):
                known = state.frames.base and state.frames.tool
                return "For another base or tool" if known else "Present base or tool not known"
            return "Joint angles J1 to J6" if isinstance(point.target, Joints) else ""

        with w.button(self._screen, "", choose).classes("point") as row:
            with w.box():
                w.text(name, "", "span", test="point")
                w.remark(self._screen, remark, "point-remark")
            _cells(w.figure(number) or "" for number in point.target)
        w.follow(self._screen, row, "aria-pressed", lambda _: self._chosen == name)


def _natural(name: str) -> list[str | int]:
    """A sorting key that puts P2 before P10."""
    pieces = re.split(r"([0-9]+)", name.casefold())
    return [int(piece) if index % 2 else piece for index, piece in enumerate(pieces)]


def _cells(texts: Iterable[str]) -> None:
    with w.box("point-numbers"):
        for each in texts:
            w.text(each, "", "span")


def _build(screen: w.Screen) -> None:
    _Points(screen)


PAGE = w.Page("/points", "Points", "place", w.Area.MOTION, _build, "Teach, keep and move to them")
