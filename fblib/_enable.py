"""The life cycle of every Enable block, written once."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, ClassVar

from fblib._block import Block, checked_robot
from fblib._errors import ErrorID, Refusal
from fblib._readings import Query, Reader, Reading
from fblib._robot import Robot
from fblib._scan import report
from fblib._truth import is_high


class EnableBlock(Block):
    """A block that shows values for as long as ``enable`` is high.

    An error ends by itself when its cause does. Whenever ``valid`` is false, the values are None.
    """

    #: The values are fresh.
    valid: bool

    #: The outputs that the fields of a reading go to, in their order.
    _VALUES: ClassVar[tuple[str, ...]] = ()

    def __init__(self, robot: Robot) -> None:
        super().__init__()
        self.robot = checked_robot(robot)
        self._given: Mapping[str, Any] | None = None  # None while it is not enabled
        self._reader: Reader | None = None
        self._version: int | None = None
        self._show(None)

    def _query(self, *_: Any, **inputs: Any) -> Query:
        raise NotImplementedError

    def _cycle(self, enable: object, **given: Any) -> None:
        if enable is not True and not is_high(enable):
            if self._given is not None:
                self._given = self._reader = None
                self._show(None)
            return
        driver = self.robot._driver
        try:
            if self._given is None or (given and not self._has(given)):
                self._given, self._reader, self._version = given, None, None
                self.error_id, self.error_description = ErrorID.NONE, ""
                self._reader = driver.reader(self._query(**self._checked(given)))
            if self._reader is not None and self._version != (version := driver.status_version()):
                self._version = version
                if (reading := self._reader()) is not self._reading or self.error:
                    self._show(reading)
        except Refusal as refusal:
            self._fail(refusal)

    def _has(self, given: Mapping[str, Any]) -> bool:
        try:
            return given == self._given
        except ValueError:  # an array, which the check will refuse
            return False

    def _show(self, reading: Reading | None) -> None:
        self._reading = reading
        self.valid, self.error = reading is not None, False
        if reading is None:
            vars(self).update(dict.fromkeys(self._VALUES))
        else:
            vars(self).update(zip(self._VALUES, reading, strict=True))
            self.error_id, self.error_description = ErrorID.NONE, ""

    def _fail(self, refusal: Refusal) -> None:
        was_error = self.error
        self._show(None)
        self.error = True
        self.error_id, self.error_description = refusal.error_id, refusal.description
        if not was_error:
            report(self)
