"""The command status: a block's outputs, with its last result kept in view."""

from __future__ import annotations

from collections.abc import Callable

from nicegui import ui

from hmi._panel import CommandStatus, PanelState, Result, capitalised
from hmi._widgets.layout import card
from hmi._widgets.live import follow, live, remark
from hmi._widgets.screen import Screen

_TONES = {Result.NONE: "idle", Result.DONE: "done", Result.ABORTED: "warn", Result.ERROR: "fault"}


def command_status(
    screen: Screen,
    read: Callable[[PanelState], CommandStatus],
    busy_word: Callable[[PanelState], str] | None = None,
) -> ui.element:
    """A card for the side column, where it takes the height that is left."""

    def headline(state: PanelState) -> tuple[str, str]:
        status = read(state)
        if status.busy and busy_word:
            return busy_word(state), "done"
        if status.busy:
            return ("Paused", "warn") if state.paused else ("Busy", "busy")
        return status.result.value or "No command yet", _TONES[status.result]

    def told(part: Callable[[CommandStatus], str]) -> Callable[[PanelState], str]:
        return lambda state: "" if read(state).busy else capitalised(part(read(state)))

    with card("Command status").classes("hmi-status") as element:
        word = live(screen, lambda state: headline(state)[0], "hmi-state", test="status")
        follow(screen, word, "data-tone", lambda state: headline(state)[1])
        remark(screen, told(lambda status: status.description), "", test="description")
        remark(screen, told(lambda status: status.remedy), "hmi-remedy", test="remedy")
        remark(screen, lambda state: _details(read(state)), test="details")
    return element


def _details(status: CommandStatus) -> str:
    parts = []
    if status.result is Result.ERROR and not status.busy:
        parts.append(f"0x{status.error_id:02X} {status.error_id.name}")
    if status.time and not status.busy:
        parts.append(f"{status.time.astimezone():%H:%M:%S}")
    if status.command_id:
        parts.append(f"ID {status.command_id}")
    return " \u00b7 ".join(parts)
