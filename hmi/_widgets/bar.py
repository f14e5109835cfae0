"""The top bar: which robot, its link, base and tool, who has control, alarms, and Stop."""

from __future__ import annotations

from nicegui import ui

from hmi._panel import AXES, Frame, LinkPhase, PanelState, capitalised
from hmi._widgets.buttons import link
from hmi._widgets.layout import box, set_attribute, text
from hmi._widgets.live import follow, live, show_if
from hmi._widgets.screen import Action, Screen

_ABNORMAL = (LinkPhase.LOST, LinkPhase.NOT_LISTENING)


def top_bar(screen: Screen) -> None:
    with box("hmi-bar"):
        with link("/", "hmi-cell hmi-home"):
            ui.icon("apps")
            text("Main", "", "small")
        _mode(screen)
        _link(screen)
        with box("hmi-cell hmi-frames"):
            with box():
                text("Base", "", "small")
                live(screen, lambda state: _name(state.frames.base), tag="b", test="base")
            with box():
                text("Tool", "", "small")
                live(screen, lambda state: _name(state.frames.tool), tag="b", test="tool")
        _control(screen)
        _alarms(screen)
        _stop(screen)


def _name(frame: Frame | None) -> str | None:
    """The bar has little room, so a frame without a name is told by its offsets that are not 0."""
    if frame is None or frame.name or frame.pose is None:
        return frame.name if frame else None
    offsets = zip(AXES, (round(number, 2) for number in frame.pose), strict=True)
    return ", ".join(f"{axis} {number:g}" for axis, number in offsets if number) or "No offset"


def _mode(screen: Screen) -> None:
    """It can change: an HMI that has an emulator may be connected to another address."""

    def which(state: PanelState) -> str | None:
        if state.emulated or state.link.address is None:
            return state.model
        return state.link.address.host

    with box("hmi-cell hmi-mode") as cell:
        word = text("", "", "b", test="mode")
        screen.watch(lambda state: "EMULATOR" if state.emulated else "REAL ROBOT", word.set_text)
        live(screen, which, tag="small")
    follow(screen, cell, "data-mode", lambda state: "emulator" if state.emulated else "real")


def _condition(state: PanelState) -> tuple[str, bool]:
    """Give the most pressing thing to know of the robot, and whether it is abnormal."""
    robot = state.robot
    for holds, words in (
        (state.halted, "PLC halted"),
        (robot.estop, "Robot's E-stop"),
        (robot.robot_error, "Robot error"),
        (robot.safeguard, "Safeguard open"),
        (robot.paused or state.paused, "Paused"),
        (state.link.connected and not state.link.status_online, "No status link"),
    ):
        if holds:
            return words, True
    override = robot.speed_override
    return "Robot link" if override is None else f"Speed {override:g} %", False


def _link(screen: Screen) -> None:
    def tone(state: PanelState) -> str | None:
        return "warn" if state.link.phase in _ABNORMAL or _condition(state)[1] else None

    with link("/connect", "hmi-cell hmi-link") as cell:
        live(screen, lambda state: state.link.phase.value, tag="b", test="link")
        live(screen, lambda state: _condition(state)[0], tag="small", test="condition")
    follow(screen, cell, "data-tone", tone)


def _control(screen: Screen) -> None:
    """Two buttons in one place, so that a late press of one can never act as the other."""
    panel, peer = screen.panel, ui.context.client.ip

    def holder(state: PanelState) -> str:
        if state.control is None:
            return "Nobody has it"
        name = state.control.name.removeprefix("the ")
        return "You have control" if screen.in_control else capitalised(name)

    def face(label: str, action: Action, mine: bool) -> None:
        with box("hmi-cell hmi-control hmi-action", "button") as cell:
            cell.props.update({"data-holder": "me" if mine else "other", "data-once": "true"})
            set_attribute(cell, "aria-label", label)
            text(label, "", "b")
            live(screen, holder, tag="small", test="mine" if mine else "holder")
        show_if(screen, cell, lambda state: state.in_control(screen.client) is mine)
        screen.on_press(cell, action)

    face(
        "Take control", lambda _: panel.take_control(screen.client, f"the browser at {peer}"), False
    )
    face("Release control", lambda _: panel.release_control(screen.client), True)


def _alarms(screen: Screen) -> None:
    def count(state: PanelState) -> int:
        return sum(alarm.active or not alarm.acknowledged for alarm in state.alarms)

    with link("/alarms", "hmi-cell hmi-alarms") as cell:
        live(screen, lambda state: str(count(state)), tag="b", test="alarm-count")
        text("Alarms", "", "small")
    follow(screen, cell, "data-tone", lambda state: "warn" if count(state) else None)


def _stop(screen: Screen) -> None:
    """It passes no gate: a Stop that arrives late is still better than none."""

    def stop() -> None:
        screen.panel.stop()
        if screen.state.link.connected:
            screen.say("Stop was pressed.")
        else:
            screen.say("The robot is not connected, so Stop may not reach it.", warn=True)

    element = text("Stop", "hmi-stop", "button", test="stop").props("type=button")
    element.on("pointerdown", stop, js_handler="() => emit()")
    # A key or a screen reader makes a click without a pointer.
    element.on("click", stop, js_handler="(event) => event.detail === 0 && emit()")
