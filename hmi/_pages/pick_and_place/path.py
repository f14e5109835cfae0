"""The six segments, as a sketch of the path and as a button each."""

from __future__ import annotations

from functools import partial

from nicegui import ui

import fblib as fb
from hmi import _widgets as w
from hmi._pages.pick_and_place.loaded import LoadedRecipe, why_locked
from hmi._panel import (
    PRESET_SEGMENTS,
    SEGMENT_COUNT,
    FieldError,
    PanelState,
    Segment,
    caption,
    segment_fields,
)

#: For each segment its line, its arrowhead, and the middle of its number. It is not to scale.
_SKETCH = (
    ("M22 62Q50 22 128 22", "M138 22l-12-6v12z", (66, 30)),
    ("M146 28V92", "M146 102l-6-12h12z", (146, 60)),
    ("M178 102V38", "M178 28l-6 12h12z", (178, 70)),
    ("M186 22H364", "M374 22l-12-6v12z", (280, 22)),
    ("M382 28V92", "M382 102l-6-12h12z", (382, 60)),
    ("M414 102V30", "M414 20l-6 12h12z", (414, 70)),
)
_STATIONS = (("Pick", 162), ("Place", 398))


def sketch(screen: w.Screen) -> None:
    with _shape("svg", "hmi-sketch", viewBox="0 4 480 130", role="img") as drawing:
        w.set_attribute(drawing, "aria-label", "The path of the six segments, not to scale")
        _shape("path", "hmi-table", d="M8 129H472")
        _shape("circle", "hmi-station", cx=20, cy=66, r=5)
        _caption("Start", 22, 84)
        for name, x in _STATIONS:
            _shape("rect", "hmi-station", x=x - 32, y=107, width=64, height=22, rx=2)
            _caption(name, x, 118)
        for index, (line, head, (x, y)) in enumerate(_SKETCH):
            with _shape("g", "hmi-segment") as segment:
                _shape("path", "hmi-line", d=line)
                _shape("path", "hmi-head", d=head)
                _shape("circle", "", cx=x, cy=y, r=11)
                _caption(str(index + 1), x, y)
            w.follow(screen, segment, "data-live", partial(_is_live, index))


def segment_buttons(screen: w.Screen, recipe: LoadedRecipe) -> None:
    def add(index: int) -> None:
        tile = w.button(screen, "", lambda press: _edit(screen, recipe, index))
        with tile.classes("hmi-item hmi-step"):
            w.set_attribute(tile, "aria-label", f"Edit segment {index + 1}")
            w.remark(screen, lambda state: recipe.title(index), "hmi-name")
            w.remark(screen, lambda state: _target(recipe.segments[index]))
            w.remark(screen, lambda state: _pace(recipe.segments[index]))
            ui.icon("edit")
        w.follow(screen, tile, "data-live", partial(_is_live, index))

    with w.grid().classes("hmi-steps"):
        for index in range(SEGMENT_COUNT):
            add(index)


def _is_live(index: int, state: PanelState) -> str | None:
    return "true" if state.cycle.segment == index else None


def _shape(tag: str, classes: str, **attributes: object) -> ui.element:
    element = w.box(classes, tag)
    element.props.update(attributes)
    return element


def _caption(words: str, x: int, y: int) -> None:
    w.text(words, "", "text").props.update(x=x, y=y)


def _pace(segment: Segment | None) -> str:
    if segment is None:
        return ""
    unit = "%" if isinstance(segment.speed, fb.Percent) else "mm/s"
    return f"{caption(segment.motion)}, {segment.speed.value:g} {unit}"


def _target(segment: Segment | None) -> str:
    if segment is None:
        return "Empty"
    if isinstance(pose := segment.target, fb.Pose):
        return f"X {pose.x:.0f}  Y {pose.y:.0f}  Z {pose.z:.0f}"
    return w.place_in_words(segment.target)


def _edit(screen: w.Screen, recipe: LoadedRecipe, index: int) -> None:
    before = recipe.segments[index]
    form = w.Form(screen, segment_fields(), keep=False)

    def apply(press: w.Press) -> None:
        values = form.read(press)
        name = (before or PRESET_SEGMENTS[index]).name
        segment = Segment(name, **values, frames=form.frames(values)[0])
        if fault := segment.fault():
            raise FieldError(fault)
        recipe.replace(index, segment)
        dialog.close()

    with w.Dialog(screen, f"Segment {recipe.title(index)}", width=760) as dialog:
        form.target("target")
        form.card(
            "Motion", ["motion", "speed", "accel_ms", "blend"], ["precise", "dwell", "config"]
        )
    with dialog.actions:
        w.button(screen, "Apply", apply, primary=True, blocked=partial(why_locked, screen))
    if before:
        form.fill({**before.inputs(), "dwell": before.dwell}, before.frames)
