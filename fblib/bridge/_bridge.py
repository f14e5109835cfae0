"""Several robots, each with its station, on one `SoftPLC`."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Protocol, Self

from fblib._plc import SoftPLC
from fblib._robot import Robot, stop_and_wait
from fblib._world import current_world
from fblib.bridge._ethernet_ip import EtherNetIP
from fblib.bridge._layout import MAX_COUNT
from fblib.bridge._opcua import OpcUaServer
from fblib.bridge._robot_link import RobotAddress
from fblib.bridge._station import DEFAULT_LIFE_SIGN_TIMEOUT, MailboxStation
from fblib.bridge._transport import Transport
from tmprotocol.script import literal

DEFAULT_PERIOD = 0.004
MIN_LIFE_SIGN_TIMEOUT, MAX_LIFE_SIGN_TIMEOUT = 0.02, 60.0
#: With fewer scans in a life-sign time, one late scan would end the session.
MIN_SCANS_PER_LIFE_SIGN = 4


class Station(Protocol):
    def start(self) -> None: ...

    def scan(self) -> None: ...

    def close(self) -> None: ...


@dataclass(frozen=True, slots=True)
class Served:
    robot: Robot
    address: RobotAddress
    transport: Transport | OpcUaServer
    station: Station


class Bridge:
    """Lets PLCs command robots. `add` each robot, and then call `run`.

    To serve from a ``SoftPLC`` of your own, enter a ``with`` statement and call `scan` in that.
    """

    def __init__(self, period: float = DEFAULT_PERIOD) -> None:
        self._plc = SoftPLC(self.scan, period)
        self._served: list[Served] = []
        self._opened: ExitStack | None = None
        self._used = False

    @property
    def robots(self) -> tuple[Robot, ...]:
        """The robots, in the order in which they were added."""
        return tuple(served.robot for served in self._served)

    def add(
        self,
        robot: Robot,
        transport: Transport | OpcUaServer,
        *,
        host: str,
        port: int = 5890,
        status_port: int | None = 5891,
        names: Mapping[int, str] | None = None,
        life_sign_timeout: float = DEFAULT_LIFE_SIGN_TIMEOUT,
    ) -> None:
        """Serve the robot at `host` through `transport`. A bad argument is a `ValueError`.

        The bridge holds the robot's ``Connect``. `names` gives the bases, TCPs and points that the
        PLC can choose by number. The robot is stopped when the PLC's life sign has stood still
        for `life_sign_timeout` seconds.
        """
        if self._used:
            raise RuntimeError("robots are added before the bridge starts")
        if not isinstance(robot, Robot):
            raise TypeError(f"robot = {robot!r}; it takes a Robot")
        address = RobotAddress(host, port, status_port)
        names = _checked_names(names or {})
        self._check_timeout(life_sign_timeout)
        if isinstance(transport, EtherNetIP) and 2 * transport.poll > life_sign_timeout:
            raise ValueError(
                f"poll = {transport.poll:g} is over half of life_sign_timeout = "
                f"{life_sign_timeout:g}, so the PLC would be taken for dead"
            )
        shared = isinstance(transport, OpcUaServer)
        for other in self._served:
            if robot.name == other.robot.name:
                raise ValueError(f"there is a robot named {robot.name!a} already")
            if (place(host), port) == (place(other.address.host), other.address.port):
                raise ValueError(f"{host}:{port} is the address of {other.robot.name!a} already")
            if status_port is not None and (place(host), status_port) == (
                place(other.address.host),
                other.address.status_port,
            ):
                raise ValueError(
                    f"{host}:{status_port} gives the position and state of {other.robot.name!a} "
                    "already; give each robot a status_port of its own"
                )
            if transport is other.transport and not shared:
                raise ValueError(f"that transport serves {other.robot.name!a} already")
        station: Station
        if isinstance(transport, OpcUaServer):
            station = transport.station(robot, address, life_sign_timeout=life_sign_timeout)
        else:
            station = MailboxStation(
                robot, address, transport, names=names, life_sign_timeout=life_sign_timeout
            )
        self._served.append(Served(robot, address, transport, station))

    def __enter__(self) -> Self:
        """Start every transport, or raise `TransportError` and leave none started."""
        if self._used:
            raise RuntimeError("this bridge has been started before: make a new one")
        self._used = True
        with ExitStack() as opened:
            for served in self._served:
                opened.callback(served.robot.close)
                opened.callback(served.station.close)
                served.station.start()
            opened.callback(self._stop_robots)
            self._opened = opened.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        """Stop each robot that may be moving, and close all links."""
        opened, self._opened = self._opened, None
        if opened is not None:
            opened.close()

    def scan(self) -> None:
        """Serve every robot once. It never waits."""
        if self._opened is None:
            raise RuntimeError("the bridge is not started: call scan() inside 'with bridge:'")
        for served in self._served:
            served.station.scan()

    def run(self, duration: float | None = None) -> None:
        """Scan until `stop` is called, or for `duration` seconds, and then stop what is moving.

        Outside a ``with`` statement, it also starts and closes the bridge.
        """
        with ExitStack() as stack:
            if self._opened is None:
                stack.enter_context(self)
            self._plc.run(duration)
            self._stop_robots()

    def stop(self) -> None:
        """Make `run` return. Any thread or signal handler may call it."""
        self._plc.stop()

    def _stop_robots(self) -> None:
        # A blended move is done before it has ended, so no block is busy for it.
        moving = [robot for robot in self.robots if robot._driver.may_be_moving]
        stop_and_wait(moving, current_world.get())

    def _check_timeout(self, seconds: float) -> None:
        low = max(MIN_LIFE_SIGN_TIMEOUT, MIN_SCANS_PER_LIFE_SIGN * self._plc.period)
        if not isinstance(seconds, int | float) or not low <= seconds <= MAX_LIFE_SIGN_TIMEOUT:
            raise ValueError(
                f"life_sign_timeout = {seconds!a}; with a period of {self._plc.period:g} s it "
                f"takes {low:g} to {MAX_LIFE_SIGN_TIMEOUT:g} seconds (0.5 is 500 ms)"
            )


def place(host: str) -> str:
    """Give one spelling for hosts that are plainly the same."""
    return "127.0.0.1" if host.casefold() == "localhost" else host.casefold()


def _checked_names(names: Mapping[int, str]) -> dict[int, str]:
    for number, name in names.items():
        if type(number) is not int or not 1 <= number <= MAX_COUNT:
            raise ValueError(
                f"names has the number {number!a}; it takes 1 to {MAX_COUNT}, "
                "since 0 is RobotBase or NOTOOL"
            )
        if not isinstance(name, str) or not name.strip():
            raise ValueError(f"name {number} is {name!a}; it takes a name in the robot's project")
        literal(name)  # raises for what no script can carry
    return dict(names)
