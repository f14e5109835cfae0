"""Puts Python's own clocks and waits on the virtual clock, for the program's threads."""

from __future__ import annotations

import asyncio
import math
import queue
import selectors
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from types import FrameType
from typing import Any

from fblib._cli.hosting.patches import Patches, in_library
from fblib._cli.virtual.world import SharedWorld
from fblib._world import current_world

#: How often a wait looks whether it is over, in virtual seconds.
POLL = 0.004
#: Longer than a float's last digit, so that any sleep moves the clock.
MIN_SLEEP = 1e-6
#: What the monotonic clocks show at first. Programs use 0 for "never".
MONOTONIC_START = 1000.0


class Clocks:
    def __init__(self, world: SharedWorld, patches: Patches) -> None:
        self._world, self._patches = world, patches
        for name in ("time", "monotonic", "perf_counter"):
            start = time.time() if name == "time" else MONOTONIC_START
            self._clock(name, start, float)
            self._clock(f"{name}_ns", start, lambda seconds: round(seconds * 1e9))
        self._divert(time, "sleep", self._sleep)
        self._divert(threading.Event, "wait", self._wait)
        self._divert(threading.Thread, "join", self._join)
        self._divert(queue.Queue, "get", self._get)
        self._divert(selectors.DefaultSelector, "select", self._select)
        # Windows would choose a loop that has no selector.
        patches.put(asyncio.events, "new_event_loop", asyncio.SelectorEventLoop)
        patches.put(asyncio, "new_event_loop", asyncio.SelectorEventLoop)
        patches.on_thread(self._start)
        patches.set(current_world, world)

    def _clock(self, name: str, start: float, unit: Callable[[float], float]) -> None:
        real, world = getattr(time, name), self._world

        def read() -> Any:
            if current_world.get() is not world or in_library(sys._getframe(1)):
                return real()
            return unit(start + world.now())

        # A plain function would become a method in a class that keeps it, as the real does not.
        self._patches.put(time, name, partial(read))

    def _divert(self, owner: object, name: str, virtual: Callable[..., Any]) -> None:
        real = getattr(owner, name)

        def call(*args: Any, **named: Any) -> Any:
            if current_world.get() is not self._world or _waits_in_real_time(sys._getframe(1)):
                return real(*args, **named)
            return virtual(real, *args, **named)

        self._patches.put(owner, name, call if isinstance(owner, type) else partial(call))

    def _start(self, thread: threading.Thread, start: Callable[[], None]) -> None:
        world, body = self._world, thread.run

        def run() -> None:
            try:
                world.sleep(0)
                body()
            finally:
                vars(thread)["_fblib_ended"] = True
                world.leave(thread)

        if thread.ident is not None:  # for the usual error
            start()
        vars(thread)["run"] = run
        world.expect(thread)
        try:
            start()
        except RuntimeError:
            world.leave(thread)
            raise

    def _until(self, condition: Callable[[], object], timeout: float | None) -> bool:
        left = math.inf if timeout is None else timeout
        while not condition():
            if left <= 0:
                return False
            self._world.sleep(max(MIN_SLEEP, min(POLL, left)))
            left -= POLL
        return True

    def _sleep(self, real: Any, seconds: float) -> None:
        if not seconds >= 0:
            real(seconds)  # for the usual error
        self._world.sleep(max(seconds, MIN_SLEEP) if seconds else POLL / 4)

    def _wait(self, real: Any, event: threading.Event, timeout: float | None = None) -> bool:
        return self._until(event.is_set, timeout)

    def _join(self, real: Any, thread: threading.Thread, timeout: float | None = None) -> None:
        if "run" not in vars(thread) or thread is threading.current_thread():
            real(thread, timeout)
        elif self._until(lambda: "_fblib_ended" in vars(thread), timeout):
            real(thread)

    def _get(
        self, real: Any, items: queue.Queue[Any], block: bool = True, timeout: float | None = None
    ) -> Any:
        if block:
            self._until(items.qsize, timeout)
        return real(items, block and timeout is None)

    def _select(self, real: Any, selector: object, timeout: float | None = None) -> Any:
        events: list[Any] = []

        def ready() -> bool:
            events.extend(real(selector, 0))
            return bool(events)

        self._until(ready, timeout)
        return events


def _waits_in_real_time(caller: FrameType) -> bool:
    """The library waits for threads of its own, and `Thread.start` for the system."""
    module = str(caller.f_globals.get("__name__"))
    if module == "threading":
        return caller.f_code.co_name == "start"
    return in_library(caller) and not module.startswith("fblib._cli")
