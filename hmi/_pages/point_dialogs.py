"""Teaching, renaming, deleting and moving to a point. The store is changed in a worker thread."""

from __future__ import annotations

from asyncio import to_thread
from collections.abc import Awaitable, Callable
from itertools import count

from fblib import Joints, Motion, MoveAbsolute, Percent
from hmi import _widgets as w
from hmi._panel import Receipt, TaughtPoint
from hmi._store import StoreError

_PATHS = {"PTP": Motion.PTP, "Line": Motion.LINE}
_SPEEDS = ("5", "10", "25", "50")


def teach(screen: w.Screen, done: Callable[[str], None]) -> None:
    """Ask for a name for where the arm stands now, which is what the dialog shows."""
    point, store = screen.panel.teach(), screen.store

    async def keep(name: str, *, replace: bool) -> None:
        await to_thread(store.save_point, name, point, replace=replace)
        done(name)

    async def save(name: str) -> None:
        if name not in store.points:
            await keep(name, replace=False)
            return
        detail = f"It is at {_place(store.points[name])}, and would be at {_place(point)}."
        w.confirm(screen, f"Replace {name}?", "Replace", lambda _: keep(name, replace=True), detail)

    free = next(name for number in count(1) if (name := f"P{number}") not in store.points)
    _ask_name(screen, "Teach this position", free, save, point)


def rename(screen: w.Screen, old: str, done: Callable[[str], None]) -> None:
    def change(new: str) -> None:
        # The copy comes first, so that a failure in between loses nothing.
        screen.store.save_point(new, _point(screen, old))
        screen.store.delete_point(old)

    async def save(new: str) -> None:
        if new != old:
            await to_thread(change, new)
        done(new)

    _ask_name(screen, f"Rename {old}", old, save)


def delete(screen: w.Screen, name: str) -> None:
    def agreed(press: w.Press) -> Awaitable[None]:
        return to_thread(screen.store.delete_point, name)

    w.confirm(screen, f"Delete {name}?", "Delete", agreed, "This cannot be undone.")


def move(screen: w.Screen, name: str) -> None:
    """The arm goes to the figures in the dialog, even if the point is changed meanwhile."""
    point = _point(screen, name)

    def go(press: w.Press) -> Receipt:
        inputs = {
            "target": point.target,
            "motion": _PATHS[path.read(press)],
            "speed": Percent(speed.number(press)),
        }
        dialog.close()
        return screen.panel.command(
            screen.client, press.ticket, MoveAbsolute, inputs, frames=point.frames
        )

    with w.Dialog(screen, f"Move to {name}") as dialog:
        _describe(point)
        with w.grid(2):
            paths = ["PTP"] if isinstance(point.target, Joints) else list(_PATHS)
            path = w.Entry(screen, "path", "Path", "PTP", choices=paths, keep=False)
            speed = w.Entry(screen, "speed", "Speed", "10", choices=_SPEEDS, hint="%")
        w.button(screen, "Move", go, control=True, primary=True)


def _ask_name(
    screen: w.Screen,
    title: str,
    first: str,
    save: Callable[[str], Awaitable[None]],
    point: TaughtPoint | None = None,
) -> None:
    async def pressed(press: w.Press) -> None:
        try:
            await save(entry.read(press).strip())
        except StoreError as error:
            entry.complain(str(error))
        else:
            dialog.close()

    with w.Dialog(screen, title) as dialog:
        entry = w.Entry(screen, "name", "Name", first, keep=False).props("focused")
        if point is not None:
            _describe(point)
        entry.enter_presses(w.button(screen, "Save", pressed, primary=True))


def _point(screen: w.Screen, name: str) -> TaughtPoint:
    if (point := screen.store.points.get(name)) is None:
        raise StoreError(f"The point {name!r} has been deleted meanwhile.")
    return point


def _place(point: TaughtPoint) -> str:
    return ", ".join(w.figure(number, 2) or "" for number in point.target)


def _describe(point: TaughtPoint) -> None:
    lines = {
        "Joints" if isinstance(point.target, Joints) else "Pose": _place(point),
        "Base": str(point.frames.base or "Any"),
        "Tool": str(point.frames.tool or "Any"),
    }
    with w.card():
        for label, value in lines.items():
            with w.box("hmi-readout"):
                w.text(label, "", "span")
                w.text(value, "", "b")
