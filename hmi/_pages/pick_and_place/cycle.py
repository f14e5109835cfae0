"""The page itself: the path, the number of cycles, and Execute, Pause and Resume."""

from __future__ import annotations

from functools import partial

from hmi import _widgets as w
from hmi._pages.desktop_arm import desktop_arm
from hmi._pages.pick_and_place import path, recipes
from hmi._pages.pick_and_place.loaded import LoadedRecipe, why_locked
from hmi._panel import PRESET_SEGMENTS, FieldError, PanelState, Receipt

MAX_CYCLES = 9999

_COUNTED, _ENDLESS = "Count", "Endless"


def page() -> w.Page:
    build = partial(_build, LoadedRecipe())
    summary = "Six segments, in cycles"
    return w.Page("/pick-and-place", "Pick and Place", "move_down", w.Area.MOTION, build, summary)


def _build(recipe: LoadedRecipe, screen: w.Screen) -> None:
    panel, locked = screen.panel, partial(why_locked, screen)

    def obstacle(state: PanelState) -> str:
        return locked(state) or w.lack_of_link(state)

    def preset(press: w.Press) -> None:
        recipes.load(screen, recipe, "", PRESET_SEGMENTS)

    def execute(press: w.Press) -> Receipt:
        if press.fields.get("revision") != str(recipe.revision):
            raise FieldError("The segments have just changed. Check them, and press again.")
        cycles = None if repeat.read(press) == _ENDLESS else _cycles(count, press)
        return panel.run_cycle(screen.client, press.ticket, recipe.complete(), cycles)

    with w.main():
        with w.card(grow=True).classes("hmi-path"):
            w.remark(screen, lambda state: _heading(screen, recipe), "hmi-heading", test="recipe")
            path.sketch(screen)
            path.segment_buttons(screen, recipe)
        with w.row().classes("hmi-ends"):
            repeat = w.Entry(screen, "repeat", "Repeat", _COUNTED, choices=[_COUNTED, _ENDLESS])
            repeat.classes("hmi-repeat")
            count = w.Entry(screen, "cycles", "Cycles", "1", keypad="numeric").classes("hmi-cycles")
            w.set_attribute(count, "hint", f"1 to {MAX_CYCLES}")
            w.show_if(screen, count, lambda state: repeat.value != _ENDLESS)
            w.box("hmi-grow")
            w.button(screen, "Preset values", preset, blocked=locked)
            w.button(screen, "Recipes", lambda press: recipes.RecipeDialog(screen, recipe))
    with w.side():
        shown = w.box("", "input").props("type=hidden data-field=revision")
        w.follow(screen, shown, "value", lambda state: str(recipe.revision))
        w.button(screen, "Execute", execute, primary=True, blocked=obstacle)
        with w.row(even=True):
            w.button(screen, "Pause", lambda press: panel.pause())
            w.resume_button(screen)
        with w.command_status(screen, lambda state: state.cycle.status):
            w.readout(screen, "Cycles done", _progress, test="cycles-done")
            w.readout(screen, "Last cycle", _cycle_time)
            w.remark(screen, lambda state: recipe.slant_warning(), "hmi-remedy", test="slant")
        desktop_arm(screen)


def _cycles(count: w.Entry, press: w.Press) -> int:
    number = count.number(press)
    if not number.is_integer() or not 1 <= number <= MAX_CYCLES:
        count.complain("Not allowed")
        raise FieldError(f"Cycles takes a whole number from 1 to {MAX_CYCLES}.")
    return int(number)


def _heading(screen: w.Screen, recipe: LoadedRecipe) -> str:
    if not recipe.name and recipe.segments == PRESET_SEGMENTS:
        return "Preset values"
    changed = ", not saved" if recipes.has_unsaved_changes(screen, recipe) else ""
    return (f"Recipe {recipe.name}" if recipe.name else "No recipe") + changed


def _progress(state: PanelState) -> str:
    cycle = state.cycle
    return f"{cycle.cycles_done} of {cycle.cycles}" if cycle.cycles else str(cycle.cycles_done)


def _cycle_time(state: PanelState) -> str | None:
    seconds = state.cycle.cycle_time
    return None if seconds is None else f"{seconds:.1f} s"
