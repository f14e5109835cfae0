"""Stand-ins for the time that a program runs, and the threads that it starts meanwhile."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from contextvars import ContextVar
from functools import partial
from types import FrameType
from typing import Any

_LIBRARY = ("fblib.", "tmprotocol.")


class Ended(SystemExit):
    """The command ends the program. Like any exit from a scan, this stops the robots."""


def in_library(frame: FrameType) -> bool:
    return str(frame.f_globals.get("__name__")).startswith(_LIBRARY)


class Patches(ExitStack):
    def put(self, owner: object, name: str, value: object) -> None:
        """Set an attribute until this closes."""
        self.callback(setattr, owner, name, getattr(owner, name))
        setattr(owner, name, value)

    def set(self, variable: ContextVar[Any], value: object) -> None:
        """Set a context variable until this closes, also in the threads that the program starts."""
        self.callback(variable.reset, variable.set(value))

        def inherit(thread: threading.Thread, start: Callable[[], None]) -> None:
            body, inherited = thread.run, variable.get()

            def run() -> None:
                variable.set(inherited)
                body()

            vars(thread)["run"] = run
            start()

        self.on_thread(inherit)

    def on_thread(self, starter: Callable[[threading.Thread, Callable[[], None]], None]) -> None:
        """Have `starter` start each thread of the program. The library's own are left alone."""
        inner = threading.Thread.start
        original = getattr(inner, "original", inner)
        onward = getattr(inner, "through", partial(_start_quietly, original))

        def through(thread: threading.Thread) -> None:
            starter(thread, partial(onward, thread))

        def start(thread: threading.Thread) -> None:
            (original if in_library(sys._getframe(1)) else through)(thread)

        vars(start).update(original=original, through=through)
        self.put(threading.Thread, "start", start)


def _start_quietly(start: Callable[[threading.Thread], None], thread: threading.Thread) -> None:
    """`Ended` is not left to the excepthook, which may be Python's own again by then."""
    body = thread.run

    def run() -> None:
        with suppress(Ended):
            body()

    vars(thread)["run"] = run
    start(thread)
