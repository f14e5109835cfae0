"""Buttons, and links to other pages."""

from __future__ import annotations

from collections.abc import Awaitable, Callable

from nicegui import ui
from nicegui.elements.mixins.text_element import TextElement
from nicegui.events import UploadEventArguments

from hmi._context import MAX_REQUEST_BYTES
from hmi._panel import LinkPhase, PanelState, Receipt, capitalised
from hmi._widgets.layout import box, set_attribute, text
from hmi._widgets.live import follow
from hmi._widgets.screen import Action, Press, Screen


def button(
    screen: Screen,
    label: str,
    action: Action,
    *,
    control: bool = False,
    primary: bool = False,
    blocked: Callable[[PanelState], str] = lambda state: "",
) -> TextElement:
    """A button that runs `action`.

    It is greyed while it needs `control` and lacks it, or while `blocked` gives a reason. A press
    then only shows why. Such a button also takes a double click for one.
    """

    def reason(state: PanelState) -> str:
        return (control and lack_of_control(screen, state)) or blocked(state)

    def pressed(press: Press) -> object:
        if refusal := reason(screen.state):
            screen.say(refusal, warn=True)
            return None
        return action(press)

    element = text(label, "hmi-button hmi-action", "button").props("type=button")
    if primary:
        element.classes("hmi-primary")
    if control or primary:
        set_attribute(element, "data-once", "true")
    follow(screen, element, "data-blocked", lambda state: "true" if reason(state) else None)
    screen.on_press(element, pressed)
    return element


def resume_button(screen: Screen) -> TextElement:
    def resume(press: Press) -> Receipt:
        return screen.panel.resume(screen.client, press.ticket)

    def not_paused(state: PanelState) -> str:
        return "The robot is not paused." if state.robot.paused is False else ""

    return button(screen, "Resume", resume, control=True, blocked=not_paused)


def lack_of_control(screen: Screen, state: PanelState) -> str:
    """Say why this tab may not command the robot, or give ""."""
    if state.in_control(screen.client):
        return ""
    if state.control is None:
        return "Take control first, in the bar at the top."
    name = state.control.name
    return f"{capitalised(name)} has control."


def lack_of_link(state: PanelState) -> str:
    """Say why the robot can take no command, or give ""."""
    if state.link.phase is LinkPhase.NOT_LISTENING:
        return "The robot's project is not in its Listen node."
    if state.link.phase is LinkPhase.LOST:
        return "The robot is not connected. The Alarms page tells why."
    return "" if state.link.connected else "The robot is not connected. See the Connect page."


def link(path: str, classes: str = "hmi-button") -> ui.element:
    """A link to another page, which keeps control. Put its text inside."""
    element = box(classes, "a")
    element.props.update({"href": path, "data-page": ""})
    return element


def file_button(screen: Screen, label: str, take: Callable[[bytes], Awaitable[object]]) -> None:
    """A button that lets the operator choose a CSV file, and runs `take` as an `Action` is run."""

    async def arrived(event: UploadEventArguments) -> None:
        data = await event.file.read()
        upload.reset()
        await screen.attempt(lambda: take(data))

    upload = ui.upload(
        auto_upload=True,
        on_upload=arrived,
        max_file_size=MAX_REQUEST_BYTES // 2,
        on_rejected=lambda: screen.say("That file is too large to be imported.", warn=True),
    ).style("display: none")
    # A browser opens its file chooser only from within the click itself.
    pick = f"() => hmi.up() && runMethod({upload.id}, 'pickFiles', [])"
    text(label, "hmi-button hmi-action", "button").props("type=button").on("click", js_handler=pick)
