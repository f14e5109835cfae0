"""One open browser tab: its live values, its notices, and the gate that its actions pass."""

from __future__ import annotations

import inspect
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from nicegui import ui
from nicegui.events import GenericEventArguments

from hmi._context import Context
from hmi._panel import FieldError, PanelState, Receipt, TeachError, capitalised
from hmi._store import StoreError
from hmi._widgets.layout import set_attribute, text

#: Seconds between two looks at the panel's state.
REFRESH = 0.1
#: Seconds between two signs of life to the browser, which answers each.
BEAT = 0.5
#: A press that was made on an older sign of life, in seconds, was held up on its way.
MAX_PRESS_AGE = 2.5
#: Seconds for which a notice is shown.
NOTICE_TIME = 6.0

Value = TypeVar("Value")
_NEVER = object()


@dataclass(frozen=True, slots=True)
class Press:
    """A press of a button, with what the browser showed at that moment."""

    #: For the `Panel` method that the button calls.
    ticket: str
    #: The text of each field that was not hidden, by its name.
    fields: Mapping[str, str]


#: It may be a coroutine function. The refusal of a `Receipt` that it gives is shown as a notice,
#: as is the text of a `FieldError`, `StoreError` or `TeachError` that it raises.
Action = Callable[[Press], object]


@dataclass(slots=True)
class _Watch:
    owner: ui.element
    read: Callable[[PanelState], Any]
    show: Callable[[Any], object]
    shown: object = _NEVER

    def refresh(self, state: PanelState) -> None:
        value = self.read(state)
        if value != self.shown:
            self.shown = value
            self.show(value)


class _Gate(ui.element, component="frame.js"):
    pass


class Screen:
    """It lasts while the tab goes from page to page. A reload makes a new one, without control."""

    def __init__(self, context: Context) -> None:
        self.context, self.panel, self.store = context, context.panel, context.store
        client = ui.context.client
        #: The `client` of the `Panel`'s methods.
        self.client = client.id
        #: The path of the page that is shown.
        self.path = ""
        #: Whether the window is as large as a desktop's.
        self.roomy = False
        #: What pages keep while another one is shown. Fields keep their texts here.
        self.drafts: dict[object, Any] = {}
        #: Dialogs are made in here, and go when the page changes.
        self.overlay = ui.element()
        self._watches: list[_Watch] = []
        self._born = time.monotonic()
        self._notice_ends = 0.0
        self._was_lost = False
        self._notice = text("", "hmi-notice", test="notice").props("role=status hidden")
        self._gate = _Gate()
        self._gate.props.update(beat=0.0, ticket="")
        self._gate.on("pulse", self._pulse)
        self._gate.on("room", lambda event: setattr(self, "roomy", event.args is True))
        client.on_disconnect(self._lost)
        ui.timer(REFRESH, self.refresh)

    @property
    def state(self) -> PanelState:
        return self.panel.state

    @property
    def in_control(self) -> bool:
        return self.state.in_control(self.client)

    def watch(self, read: Callable[[PanelState], Value], show: Callable[[Value], object]) -> None:
        """Call `show` now, and whenever what `read` gives has changed.

        It ends when the element of the enclosing ``with`` is deleted.
        """
        watch = _Watch(ui.context.slot.parent, read, show)
        self._watches.append(watch)
        watch.refresh(self.state)

    def refresh(self) -> None:
        state, now = self.state, self._now()
        for watch in list(self._watches):
            if not watch.owner.is_deleted:
                watch.refresh(state)
        self._watches = [watch for watch in self._watches if not watch.owner.is_deleted]
        set_attribute(self._gate, "ticket", self.panel.ticket(self.client))
        if now - self._gate.props["beat"] >= BEAT:
            set_attribute(self._gate, "beat", round(now, 3))
        if now > self._notice_ends:
            set_attribute(self._notice, "hidden", True)

    def say(self, message: str, *, warn: bool = False) -> None:
        """Show a notice for a few seconds. An empty one takes the last away."""
        self._notice.set_text(capitalised(message))
        set_attribute(self._notice, "data-tone", "warn" if warn else None)
        set_attribute(self._notice, "hidden", None if message else True)
        self._notice_ends = self._now() + NOTICE_TIME

    def on_visit(self, show: Callable[[object], None]) -> None:
        """Call `show` with the path that a link or the Back button leads to."""
        self._gate.on("visit", lambda event: show(event.args))

    def on_press(self, element: ui.element, action: Action) -> None:
        """Have a click run `action`, unless it was made without a link or was held up."""

        async def pressed(event: GenericEventArguments) -> None:
            if self._is_fresh(event.args["beat"]):
                await self.attempt(
                    lambda: action(Press(event.args["ticket"], event.args["fields"]))
                )
            else:
                self.say("That press reached the server late, and was ignored.", warn=True)

        element.on("click", pressed, js_handler="(event) => hmi.act(event, emit)")

    async def attempt(self, action: Callable[[], object]) -> None:
        """Run something as an `Action` is run."""
        self.say("")
        try:
            result = action()
            if inspect.isawaitable(result):
                result = await result
            if isinstance(result, Receipt) and (refusal := await result.outcome()):
                self.say(refusal, warn=True)
        except (FieldError, StoreError, TeachError) as error:
            self.say(str(error), warn=True)
        self.refresh()

    def _lost(self) -> None:
        self._was_lost = True
        self.panel.client_gone(self.client)

    def _pulse(self, event: GenericEventArguments) -> None:
        if self._is_fresh(event.args):
            self.panel.heartbeat(self.client)
        if self._was_lost:
            # After a break NiceGUI sends the newest changes first, and then the older ones that
            # were missed, which overwrite them. So the whole page is sent once more.
            self._was_lost = False
            for element in event.client.elements.values():
                element.update()

    def _is_fresh(self, beat: object) -> bool:
        return isinstance(beat, int | float) and abs(self._now() - beat) <= MAX_PRESS_AGE

    def _now(self) -> float:
        return time.monotonic() - self._born
