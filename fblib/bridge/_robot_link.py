"""The bridge's own connection to a robot, which it holds whether or not a PLC is there."""

from __future__ import annotations

import logging
import math
from dataclasses import asdict, dataclass
from typing import Any

import fblib as fb
from fblib._blocks.connect import _is_host
from fblib._scan import scan_time

#: Seconds between a failed search for the robot and the next.
RETRY_PAUSE = 1.0
#: The first search is short, to tell soon what is wrong. Each new one interrupts the status link.
FIRST_SEARCH, LATER_SEARCH = 3.0, 300.0

log = logging.getLogger("fblib.bridge")


@dataclass(frozen=True, slots=True)
class RobotAddress:
    """Where a robot is. ``status_port=None`` turns its status link off."""

    host: str
    port: int = 5890
    status_port: int | None = 5891

    def __post_init__(self) -> None:
        if not isinstance(self.host, str) or not _is_host(self.host):
            raise ValueError(
                f"host = {self.host!a} is no IP address or host name; "
                "it takes one such as '192.168.1.10', without a port"
            )
        status = {} if self.status_port is None else {"status_port": self.status_port}
        for name, port in {"port": self.port, **status}.items():
            if type(port) is not int or not 1 <= port <= 65535:
                raise ValueError(f"{name} = {port!a}; it takes a whole number from 1 to 65535")
        if self.port == self.status_port:
            raise ValueError(f"port and status_port are both {self.port}; they must differ")


class RobotLink:
    def __init__(self, robot: fb.Robot, address: RobotAddress) -> None:
        self.connect = fb.Connect(robot)
        self.position, self.status = fb.ReadPosition(robot), fb.ReadStatus(robot)
        self.pins = {module: fb.ReadInputs(robot) for module in fb.IOModule}
        #: It advances whenever one of those blocks may show something new.
        self.changes = 0
        self._robot = robot
        self._seen: object = None
        self._inputs: dict[str, Any] = asdict(address) | {
            "reconnect": True,
            "timeout": FIRST_SEARCH,
        }
        self._retry_at: float | None = None
        self._status_due = math.inf  # when a missing status is worth a warning
        self._logged: dict[str, str] = {}

    def scan(self) -> None:
        connect = self.connect
        if not connect.error:
            self._retry_at = None
        elif self._retry_at is None:
            self._retry_at = scan_time() + RETRY_PAUSE
        elif scan_time() >= self._retry_at:
            self._retry_at = None
            self._inputs["timeout"] = LATER_SEARCH
            connect(execute=False)
        connect(execute=True, **self._inputs)
        driver = self._robot._driver
        if (seen := (driver.status_version(), driver.link, connect.error)) != self._seen:
            self._seen = seen
            self._read()
        self._log_changes()

    def _read(self) -> None:
        self.changes += 1
        self.position(enable=True)
        self.status(enable=True)
        for module, pins in self.pins.items():
            pins(enable=True, module=module)

    def _log_changes(self) -> None:
        connect = self.connect
        if connect.connected:
            self._log("robot", "connected", "connected to the Listen node")
        elif connect.error:
            self._log("robot", "down", connect.error_description)
        elif self._logged.get("robot") == "connected":
            if connect.link_up:
                self._log("robot", "outside", "left the Listen node")
            else:
                self._logged["robot"] = "lost"  # the connection logs that, with its cause
        if connect.status_online:
            self._status_due = 0.0
            self._log("status", "connected", "status online")
        elif not connect.connected or self._inputs["status_port"] is None:
            self._status_due = scan_time() + FIRST_SEARCH
        elif scan_time() >= self._status_due:
            self._log("status", "down", "no status: check that the robot's Ethernet Slave is on")

    def _log(self, link: str, state: str, text: str) -> None:
        if self._logged.get(link) != state:
            self._logged[link] = state
            level = logging.INFO if state in ("connected", "outside") else logging.WARNING
            log.log(level, "%s: %s", self._robot.name, text)
