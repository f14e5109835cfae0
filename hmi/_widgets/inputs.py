"""A block's inputs as fields. Types, units and ranges all come from the block's declaration."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from enum import Enum
from functools import partial
from typing import Any

import fblib as fb
from fblib._inputs import COORDINATE
from hmi._panel import Field, FieldError, Option, Part, caption, parse_number
from hmi._widgets.fields import Entry
from hmi._widgets.layout import box, set_attribute
from hmi._widgets.screen import Press, Screen

#: As many as go on the wire.
DECIMALS = 4

_NOTHING = Option(type(None), "None", (), None, {})
_POSTURE: tuple[type[Enum], ...] = (fb.Shoulder, fb.Elbow, fb.Wrist)
_SWITCH = {"Off": False, "On": True}
_UNITS = {"degrees": "\u00b0", "kg mm^2": "kg\u00b7mm\u00b2"}
_LABELS = {"precise": "Precise point", "mass_center": "Centre of mass", "host": "Robot address"}


def typed(number: float) -> str:
    """Give a number as the operator would type it."""
    return f"{round(number, DECIMALS) + 0.0:.{DECIMALS}f}".rstrip("0").rstrip(".")


class InputFields:
    """The fields of one input, as cells of the enclosing grid.

    Each type that the input takes has fields of its own, so 100 mm/s never turns into 100 %.
    """

    def __init__(self, screen: Screen, field: Field, *, keep: bool = True) -> None:
        self.field = field
        self._label = _LABELS.get(field.name, field.label)
        self._entry = partial(Entry, screen, keep=keep)
        self._options = _options_of(field)
        first = self._caption_for(field.default) or next(iter(self._options))
        self._selector: Entry | None = None
        if len(self._options) > 1:
            self._selector = self._entry(
                field.name, self._label, first, choices=self._options, on_change=self._choose
            )
            set_attribute(self._selector, "title", f"{self._label} as")
        #: Where further cells go that belong beside the selector.
        self.beside = box("hmi-cells")
        self._cells = {name: box("hmi-cells") for name in self._options}
        self._entries: dict[str, list[Entry]] = {}
        for name, option in self._options.items():
            with self._cells[name]:
                self._entries[name] = self._build(option, field.default if name == first else None)
        self._choose(self._selector.value if self._selector else first)

    def read(self, press: Press) -> Any:
        """Give the value that was shown, or mark the fields at fault and raise `FieldError`."""
        name = self._selector.read(press) if self._selector else next(iter(self._options))
        if name not in self._options:
            raise FieldError(f"{self._label} is not filled in")
        option, entries = self._options[name], self._entries[name]
        texts = [entry.read(press) for entry in entries]
        if option.kind is type(None):
            return None
        if option.parts:
            self._mark_each(option, entries, texts)
        try:
            return self.field.parse(_joined(option, texts), option.kind)
        except FieldError as error:
            entries[0].complain(str(error).replace(self.field.label, entries[0].title, 1))
            raise

    def fill(self, value: object) -> None:
        """Show a value. None empties an input that must be given."""
        name = self._caption_for(value)
        if name is None:
            for entries in self._entries.values():
                for entry in entries:
                    entry.fill("")
            return
        if self._selector:
            self._selector.fill(name)
        for entry, text in zip(self._entries[name], _texts(value), strict=False):
            entry.fill(text)

    @property
    def kind(self) -> type:
        """The type that is chosen."""
        chosen = self._options.get(self._selector.value) if self._selector else None
        return (chosen or next(iter(self._options.values()))).kind

    def _caption_for(self, value: object) -> str | None:
        for name, option in self._options.items():
            if isinstance(value, option.kind) or (option.kind is float and type(value) is int):
                return name
        return None

    def _choose(self, chosen: str) -> None:
        for name, cells in self._cells.items():
            set_attribute(cells, "hidden", None if name == chosen else True)

    def _build(self, option: Option, default: object) -> list[Entry]:
        name, texts = f"{self.field.name}.{option.kind.__name__}", _texts(default)
        if option.parts:
            texts = texts or [""] * len(option.parts)
            return [
                self._number(name, option, *pair) for pair in zip(option.parts, texts, strict=True)
            ]
        if option.kind is fb.ArmConfig:
            with box("hmi-grid hmi-wide"):
                return [
                    self._entry(
                        f"{name}.{kind.__name__}", kind.__name__, choices=map(caption, kind)
                    )
                    for kind in _POSTURE
                ]
        if option.kind is type(None):
            return []
        if option.kind is str and self._selector:
            title, hint = f"{self._label} name", "As in the robot's own project"
            return [self._entry(name, "Name", title=title, hint=hint).classes("hmi-wide")]
        choices = _SWITCH if option.kind is bool else option.choices
        return [self._entry(name, self._label, "".join(texts), choices=choices)]

    def _number(self, name: str, option: Option, part: Part, text: str) -> Entry:
        span, title = option.span, f"{self._label} {part.label}".rstrip()
        entry = self._entry(
            f"{name}.{part.label}",
            part.label or ("Value" if self._selector else self._label),
            text,
            title=title,
            keypad="numeric" if option.kind is int else "decimal",
            signed=span is None or -1 in span,
            unit=_UNITS.get(part.unit, part.unit),
            hint=_allowed(span),
            check=partial(_check, title, span),
        )
        if len(option.parts) > 1 and part is option.parts[0]:
            entry.classes("hmi-first")
        return entry

    def _mark_each(self, option: Option, entries: list[Entry], texts: list[str]) -> None:
        errors = []
        for entry, text in zip(entries, texts, strict=True):
            try:
                _check(entry.title, option.span, text)
            except FieldError as error:
                entry.complain(str(error))
                errors.append(error)
        if errors:
            raise errors[0]


def read_all(inputs: Iterable[InputFields], press: Press) -> dict[str, Any]:
    """Give the values by name. If any is wrong, mark all that are, and raise for the first."""
    values, errors = {}, []
    for each in inputs:
        try:
            values[each.field.name] = each.read(press)
        except FieldError as error:
            errors.append(error)
    if errors:
        raise FieldError(f"{errors[0]}. Nothing was sent.")
    return values


def fill_all(inputs: Iterable[InputFields], values: Mapping[str, object]) -> None:
    """Show the values, and the default of each input that has none among them."""
    for each in inputs:
        each.fill(values.get(each.field.name, each.field.default))


def _options_of(field: Field) -> dict[str, Option]:
    options = [option for option in field.options if option.kind is not type(None)]
    if not field.optional and len(options) == len(field.options):
        return {option.label: option for option in options}
    if len(options) == 1:
        return {"None": _NOTHING, "Set": options[0]}
    return {"None": _NOTHING, **{option.label: option for option in options}}


def _check(title: str, span: fb.Range | None, text: str) -> None:
    number = parse_number(text, title)
    if span is not None and number not in span:
        raise FieldError(f"{title} is out of range: {span}")


def _allowed(span: fb.Range | None) -> str:
    """A coordinate's range only keeps absurd numbers out. It tells nothing of the arm's reach."""
    if span is None or span is COORDINATE:
        return ""
    words = str(span).removesuffix(span.unit).strip()
    return words.replace("above ", ">").replace(" and at most ", " to ")


def _joined(option: Option, texts: list[str]) -> object:
    if option.parts:
        return texts
    return _SWITCH.get(texts[0]) if option.kind is bool else ", ".join(texts)


def _texts(value: object) -> list[str]:
    match value:
        case bool():
            return ["On" if value else "Off"]
        case Enum():
            return [caption(value)]
        case str():
            return [value]
        case int() | float():
            return [typed(value)]
        case fb.ArmConfig():
            return [caption(each) for each in (value.shoulder, value.elbow, value.wrist)]
        case fb.Percent() | fb.MmPerS() | fb.Radius():
            return [typed(value.value)]
        case fb.Pose() | fb.Joints() | tuple():
            return [typed(number) for number in value]
    return []
