"""Waits for what another thread brings about."""

import time

#: Seconds after which a test gives up. Generous, because only a failing test waits this long.
PATIENCE = 30.0


def until(condition, timeout=PATIENCE):
    """Give the first true value of `condition()`."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"{condition} was not true within {timeout:g} s"
        time.sleep(0.002)
    return value
