"""What has gone wrong, and what to do about it."""

from __future__ import annotations

from fblib import Severity
from hmi import _widgets as w
from hmi._pages.styles import add_styles
from hmi._panel import Alarm, PanelState, capitalised


def _build(screen: w.Screen) -> None:
    drawn: list[Alarm] = []

    def draw(alarms: tuple[Alarm, ...]) -> None:
        drawn[:] = alarms
        with body.clear():
            for alarm in sorted(alarms, key=lambda each: (not each.active, each.acknowledged)):
                _row(screen, alarm)
            if not alarms:
                w.text("No alarms.", "list-empty")

    def acknowledge_all(press: w.Press) -> None:
        for alarm in drawn:
            screen.panel.acknowledge(alarm.id)

    def nothing_new(state: PanelState) -> str:
        return "Nothing to acknowledge." * all(alarm.acknowledged for alarm in state.alarms)

    add_styles()
    with w.main():
        with w.box("list-tools"):
            w.live(screen, _summary, "hmi-text", test="alarm-summary")
            w.button(screen, "Acknowledge all", acknowledge_all, blocked=nothing_new)
        with w.box("list-body") as body:
            screen.watch(lambda state: state.alarms, draw)


def _summary(state: PanelState) -> str:
    active = sum(alarm.active for alarm in state.alarms)
    new = sum(not alarm.acknowledged for alarm in state.alarms)
    return f"{active} active, {new} not acknowledged"


def _row(screen: w.Screen, alarm: Alarm) -> None:
    with w.box("alarm", test="alarm") as row:
        with w.box():
            w.text(capitalised(alarm.text), "hmi-text", "b")
            if alarm.remedy:
                w.text(capitalised(alarm.remedy), test="remedy")
            w.note(_details(alarm))
        if not alarm.acknowledged:
            w.button(screen, "Acknowledge", lambda _: screen.panel.acknowledge(alarm.id))
    if alarm.active or not alarm.acknowledged:
        w.set_attribute(row, "data-tone", "fault" if alarm.severity >= Severity.ERROR else "warn")
    w.set_attribute(row, "data-new", not alarm.acknowledged)


def _details(alarm: Alarm) -> str:
    parts = (
        "Still active" * alarm.active,
        f"{alarm.time.astimezone():%Y-%m-%d %H:%M:%S}",
        alarm.source,
        f"0x{alarm.error_id:02X} {alarm.error_id.name}" * bool(alarm.error_id),
        f"{alarm.count} times" * (alarm.count > 1),
        "acknowledged" * alarm.acknowledged,
    )
    return " \u00b7 ".join(filter(None, parts))


PAGE = w.Page("/alarms", "Alarms", "notifications", w.Area.MONITOR, _build, "Causes and remedies")
