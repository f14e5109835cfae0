"""The dialog in which recipes are saved, loaded, deleted, imported and exported."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Iterable
from functools import partial

from nicegui import ui

from hmi import _widgets as w
from hmi._pages.pick_and_place.loaded import LoadedRecipe, why_locked
from hmi._panel import PRESET_SEGMENTS, FieldError, Segment
from hmi._store import MAX_NAME_CHARACTERS, StoreError


def has_unsaved_changes(screen: w.Screen, recipe: LoadedRecipe) -> bool:
    known = (screen.store.recipes.get(recipe.name), PRESET_SEGMENTS)
    return any(recipe.segments) and recipe.segments not in known


def load(
    screen: w.Screen,
    recipe: LoadedRecipe,
    name: str,
    segments: Iterable[Segment],
    then: Callable[[], None] = lambda: None,
) -> None:
    """Load the segments, after a question if edits would be lost."""

    def go_on(press: w.Press | None = None) -> None:
        if reason := why_locked(screen, screen.state):
            raise FieldError(reason)
        recipe.load(name, segments)
        then()

    if has_unsaved_changes(screen, recipe):
        w.confirm(
            screen,
            "Discard the changes?",
            "Discard",
            go_on,
            "The segments were edited and not saved.",
        )
    else:
        go_on()


class RecipeDialog:
    def __init__(self, screen: w.Screen, recipe: LoadedRecipe) -> None:
        self._screen, self._store, self._recipe = screen, screen.store, recipe
        with w.Dialog(screen, "Recipes", width=640, leave="Close") as self._dialog:
            w.remark(screen, lambda state: self._store.error, "hmi-fault")
            with w.card(), w.row().classes("hmi-ends"):
                self._name = w.Entry(
                    screen,
                    "recipe",
                    "Recipe name",
                    recipe.name,
                    hint=f"Up to {MAX_NAME_CHARACTERS} characters",
                    keep=False,
                ).classes("hmi-grow")
                self._name.enter_presses(w.button(screen, "Save", self._save))
            with w.card("Saved recipes"), w.box("hmi-list") as self._list:
                screen.watch(lambda state: tuple(self._store.recipes), self._show)
        with self._dialog.actions:
            w.file_button(screen, "Import CSV", self._import)
            w.button(screen, "Export CSV", self._export)

    def _show(self, names: tuple[str, ...]) -> None:
        screen = self._screen
        with self._list.clear():
            for name in names:
                with w.row():
                    w.text(name, "hmi-text hmi-grow")
                    locked = partial(why_locked, screen)
                    load_it = w.button(screen, "Load", partial(self._load, name), blocked=locked)
                    delete_it = w.button(screen, "Delete", partial(self._delete, name))
                w.set_attribute(load_it, "aria-label", f"Load {name}")
                w.set_attribute(delete_it, "aria-label", f"Delete {name}")
            if not names:
                w.note("None yet.")

    async def _save(self, press: w.Press) -> None:
        name, segments = self._name.read(press).strip(), self._recipe.complete()

        async def write(press: w.Press, replace: bool = True) -> None:
            await asyncio.to_thread(self._store.save_recipe, name, segments, replace=replace)
            self._recipe.name = name
            self._screen.say(f"Saved the recipe {name}.")

        if name in self._store.recipes:
            w.confirm(self._screen, f"Replace the recipe {name}?", "Replace", write)
        else:
            await write(press, replace=False)

    def _load(self, name: str, press: w.Press) -> None:
        if (segments := self._store.recipes.get(name)) is None:
            raise StoreError(f"The recipe {name} has been deleted.")
        load(self._screen, self._recipe, name, segments, self._dialog.close)

    def _delete(self, name: str, press: w.Press) -> None:
        async def delete(press: w.Press) -> None:
            await asyncio.to_thread(self._store.delete_recipe, name)

        w.confirm(self._screen, f"Delete the recipe {name}?", "Delete", delete)

    async def _import(self, data: bytes) -> None:
        count = await asyncio.to_thread(self._store.import_recipes, data)
        self._screen.say(f"Imported {count} {'recipe' if count == 1 else 'recipes'}.")

    def _export(self, press: w.Press) -> None:
        if not self._store.recipes:
            raise StoreError("There is no recipe to export: save one first.")
        ui.download.content(self._store.export_recipes(), "recipes.csv", "text/csv")
