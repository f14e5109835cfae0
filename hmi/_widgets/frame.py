"""What surrounds every page: the top bar with Stop, the title strip and the list of pages."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum
from importlib.resources import files

from nicegui import ui

from hmi._context import Context
from hmi._panel import AXES, PanelState
from hmi._widgets.bar import top_bar
from hmi._widgets.buttons import link, resume_button
from hmi._widgets.layout import box, text
from hmi._widgets.live import figure, follow, live, show_if
from hmi._widgets.screen import Screen

_HUNG = "The scan is not running. Nothing shown is up to date, and Stop may not reach the robot."
_OFFLINE = (
    "No link to the HMI server. Stop cannot reach the robot, and nothing shown is up to date."
)


class Area(Enum):
    """Where the Main page lists a page."""

    CONFIGURATION = "Configuration"
    MOTION = "Motion"
    MONITOR = "Monitor"


@dataclass(frozen=True, slots=True)
class Page:
    path: str
    title: str
    #: The name of a Material icon. NiceGUI serves that font itself.
    icon: str
    #: None for the Main page.
    area: Area | None
    build: Callable[[Screen], None]
    #: A few words for its tile on the Main page.
    summary: str = ""
    emulator_only: bool = False


def serve(context: Context, pages: Sequence[Page]) -> None:
    """Give each page its address."""
    theme = files(__package__).joinpath("theme.css").read_text("utf-8")

    def add(first: Page) -> None:
        @ui.page(first.path, title=f"{first.title} - Robot HMI")
        def open_frame() -> None:
            ui.add_head_html(f"<style>{theme}</style>")
            _Frame(Screen(context), pages).show(first.path)

    for page in pages:
        add(page)


class _Frame:
    def __init__(self, screen: Screen, pages: Sequence[Page]) -> None:
        self._screen = screen
        self._pages = {page.path: page for page in pages}
        with box("hmi-top", "header") as top:
            top_bar(screen)
            with box("hmi-strip"):
                self._title = text("", "", "h1")
                resume = resume_button(screen).classes("hmi-resume")
                show_if(screen, resume, lambda state: state.paused)
                _position(screen)
                text(_HUNG, "hmi-banner hmi-hung", test="hung")
                text(_OFFLINE, "hmi-banner hmi-offline", test="offline")
        follow(screen, top, "data-scan", lambda state: "hung" if screen.panel.stale else None)
        _rail(screen, pages)
        self._content = box("hmi-page", test="page")
        screen.on_visit(self.show)

    def show(self, path: object) -> None:
        page = self._pages.get(str(path))
        if page is None or page.path == self._screen.path:
            return
        self._screen.path = page.path
        self._screen.say("")
        self._screen.overlay.clear()
        self._title.set_text(page.title)
        ui.page_title(f"{page.title} - Robot HMI")
        with self._content.clear():
            page.build(self._screen)


def _position(screen: Screen) -> None:
    def axis(index: int) -> None:
        def read(state: PanelState) -> str | None:
            return None if state.pose is None else figure(tuple(state.pose)[index])

        with box():
            text(AXES[index], "", "small")
            live(screen, read, tag="b", test=f"position-{AXES[index].lower()}")

    with box("hmi-position").props('title="The tool in the present base, in mm and degrees"'):
        for index in range(len(AXES)):
            axis(index)


def _rail(screen: Screen, pages: Sequence[Page]) -> None:
    def entry(page: Page) -> None:
        with link(page.path, "") as element:
            ui.icon(page.icon)
            text(page.title, "", "span")
        follow(
            screen, element, "aria-current", lambda _: "page" if screen.path == page.path else None
        )

    with box("hmi-rail", "nav"):
        for area in Area:
            text(area.value, "", "small")
            for page in pages:
                if page.area is area:
                    entry(page)
