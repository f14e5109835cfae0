"""The bridge's stops. One that cannot reach the robot is sent again when the robot is back."""

from __future__ import annotations

import logging

import fblib as fb
from fblib.bridge._slot import Slot

#: After these, the robot may have gone on with its queue.
_UNHEARD = (fb.ErrorID.NOT_CONNECTED, fb.ErrorID.LINK_LOST, fb.ErrorID.NO_REPLY)

log = logging.getLogger("fblib.bridge")


class Stops:
    def __init__(self, robot: fb.Robot) -> None:
        self._robot = robot
        self._last = Slot()

    def send(self, sequence: int = 0) -> Slot:
        """Stop the robot now. `follow` keeps the result up to date."""
        self._last = Slot.started(sequence, self._robot, lambda: (_PulsedStop, {}))
        return self._last

    def follow(self) -> None:
        """Call it in every scan, before any command can start."""
        self._last.follow()
        if self._last.error in _UNHEARD and self._robot._driver.link.connected:
            self.send()

    def give_up(self) -> None:
        if self._last.error in _UNHEARD:
            log.error("%s did not get its stop: the arm may still be moving", self._robot.name)
        self._last = Slot()


class _PulsedStop(fb.Stop):
    """Stops the robot, without the hold that a raised `execute` would keep up."""

    def __call__(self, execute: bool = False) -> None:
        super().__call__(execute)
        self.robot._stops_held.discard(self)
