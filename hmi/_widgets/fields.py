"""Boxes to type in, and rows of choices. Their texts are kept while another page is shown."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Literal

from nicegui import ui
from nicegui.events import GenericEventArguments

from hmi._panel import FieldError, capitalised, parse_number
from hmi._widgets.layout import set_attribute
from hmi._widgets.screen import Press, Screen

MAX_TEXT_CHARACTERS = 256


class Entry(ui.element, component="field.js"):
    """A field. In an action, read it from the `Press`: that is what the operator saw.

    `name` is unique on its page. With `choices` it is a row of buttons, of which one is down.
    `check` raises `FieldError` for a text that is to be marked when the operator leaves the box.
    """

    def __init__(
        self,
        screen: Screen,
        name: str,
        label: str,
        value: str = "",
        *,
        keypad: Literal["text", "decimal", "numeric"] = "text",
        signed: bool = False,
        unit: str = "",
        hint: str = "",
        title: str = "",
        placeholder: str = "",
        choices: Iterable[str] = (),
        keep: bool = True,
        check: Callable[[str], object] | None = None,
        on_change: Callable[[str], object] | None = None,
    ) -> None:
        super().__init__()
        self.name, self.title = name, title or label
        self._drafts = screen.drafts if keep else {}
        self._key = (screen.path, name)
        self._check, self._on_change = check, on_change
        self._drafts.setdefault(self._key, value)
        self.props.update(
            name=name,
            label=label,
            title=self.title,
            hint=hint,
            unit=unit,
            keypad=keypad,
            signed=signed,
            placeholder=placeholder,
            limit=MAX_TEXT_CHARACTERS,
            options=list(choices),
            fill=[0, self.value],
        )
        self.on("edit", self._edited)
        self.on("settle", self._settled)

    @property
    def value(self) -> str:
        """The text that the server last heard of."""
        return str(self._drafts[self._key])

    def fill(self, value: str) -> None:
        """Replace the text."""
        self.props["fill"] = [self.props["fill"][0] + 1, value]
        self._changed(value)

    def enter_presses(self, button: ui.element) -> None:
        """Have Enter in the box press `button`, which must be one that moves nothing."""
        self.props["presses"] = button.html_id

    def read(self, press: Press) -> str:
        return str(press.fields.get(self.name, ""))

    def number(self, press: Press) -> float:
        """Give the number in it, or mark it and raise `FieldError`."""
        try:
            return parse_number(self.read(press), self.title)
        except FieldError as error:
            self.complain(str(error))
            raise

    def complain(self, problem: str) -> None:
        """Mark the field, with the reason below it, until it is edited."""
        short = problem.removeprefix(f"{self.title} is ")
        set_attribute(self, "problem", capitalised(short))

    def _edited(self, event: GenericEventArguments) -> None:
        self._changed(str(event.args)[:MAX_TEXT_CHARACTERS])

    def _changed(self, value: str) -> None:
        self._drafts[self._key] = value
        set_attribute(self, "problem", None)
        if self._on_change:
            self._on_change(value)

    def _settled(self) -> None:
        try:
            if self._check:
                self._check(self.value)
        except FieldError as error:
            self.complain(str(error))
