"""What pages are made of. A page is a module with a ``PAGE``, listed in `hmi._pages`::

    from hmi import _widgets as w

    def build(screen: w.Screen) -> None:
        def execute(press: w.Press) -> Receipt:
            inputs = {"percent": percent.number(press)}  # marks the field if it is unreadable
            return screen.panel.command(screen.client, press.ticket, SetOverride, inputs)

        with w.main(), w.card("Speed"), w.grid(3):
            percent = w.Entry(screen, "percent", "Override", keypad="decimal", unit="%")
            w.Entry(screen, "axes", "Axes", "Base", choices=["Base", "Tool"], on_change=print)
            w.readout(screen, "Now", lambda state: w.figure(state.robot.speed_override, 0))
        with w.side():
            w.button(screen, "Execute", execute, control=True, primary=True)
            w.command_status(screen, lambda state: state.status(SetOverride))

    PAGE = w.Page("/speed", "Speed", "speed", w.Area.MOTION, build, "Slow every move down")

`build` fills a flex row of fixed height (784 x 378 px on the smallest panel) on each visit. Pages
change inside one document, so that Stop never leaves the screen and control stays with the tab:

* Link with `link`. A page load (``ui.navigate``, a test's ``goto``) is a new party without control.
* Leaving a page deletes its elements, with their timers and `Screen.watch` calls.
* ``screen.watch(read, show)`` calls `show` only when the value has changed.
* Use `Dialog`, `confirm` and `pick`, which leave Stop free, and `Screen.say` for notices.
* In the browser, ``hmi.up()`` tells whether the link to the server stands.
* ``theme.css`` has the colours as variables, and the classes ``hmi-live`` (struck out while
  stale), ``hmi-warn``, ``hmi-fault``, ``hmi-note`` and ``hmi-grow``.
"""

from hmi._widgets.buttons import (
    button,
    file_button,
    lack_of_control,
    lack_of_link,
    link,
    resume_button,
)
from hmi._widgets.dialog import Dialog, confirm, pick
from hmi._widgets.fields import Entry
from hmi._widgets.form import BlockForm, Form
from hmi._widgets.frame import Area, Page, serve
from hmi._widgets.layout import box, card, grid, main, note, row, set_attribute, side, text
from hmi._widgets.live import UNKNOWN, figure, follow, live, readout, remark, show_if
from hmi._widgets.screen import Action, Press, Screen
from hmi._widgets.status import command_status
from hmi._widgets.target import place_in_words

__all__ = [
    "UNKNOWN",
    "Action",
    "Area",
    "BlockForm",
    "Dialog",
    "Entry",
    "Form",
    "Page",
    "Press",
    "Screen",
    "box",
    "button",
    "card",
    "command_status",
    "confirm",
    "figure",
    "file_button",
    "follow",
    "grid",
    "lack_of_control",
    "lack_of_link",
    "link",
    "live",
    "main",
    "note",
    "pick",
    "place_in_words",
    "readout",
    "remark",
    "resume_button",
    "row",
    "serve",
    "set_attribute",
    "show_if",
    "side",
    "text",
]
