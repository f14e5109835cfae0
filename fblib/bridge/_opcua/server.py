"""One OPC UA server for several robots, and each robot's station on it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import fblib as fb
from fblib.bridge._opcua.panel import Panel
from fblib.bridge._opcua.runner import Runner
from fblib.bridge._opcua.settings import File, Settings
from fblib.bridge._robot_link import RobotAddress, RobotLink
from fblib.bridge._station import DEFAULT_LIFE_SIGN_TIMEOUT
from fblib.bridge._transport import TransportError

if TYPE_CHECKING:
    from fblib.bridge._opcua.service import Service


class OpcUaServer:
    """Serves the blocks of one or more robots as OPC UA objects. It needs the ``opcua`` extra.

    `users` maps names to passwords, and `certificate` and `private_key` are PEM or DER files.
    On any but a loopback address it does not start without all three. Port 0 takes a free one.
    """

    def __init__(
        self,
        host: str = "127.0.0.1",
        port: int = 4840,
        *,
        users: Mapping[str, str] | None = None,
        certificate: File | None = None,
        private_key: File | None = None,
    ) -> None:
        self._settings = Settings.checked(host, port, users, certificate, private_key)
        self.host = host
        #: Once it has started, the port that it listens on.
        self.port = port
        self._robots: list[str] = []
        self._served: set[str] = set()
        self._service: Service | None = None

    def station(
        self,
        robot: fb.Robot,
        address: RobotAddress,
        *,
        life_sign_timeout: float = DEFAULT_LIFE_SIGN_TIMEOUT,
    ) -> OpcUaStation:
        """Give the robot an object under its name.

        :meta private:
        """
        if not (isinstance(life_sign_timeout, int | float) and 0 < life_sign_timeout < math.inf):
            raise ValueError(f"life_sign_timeout = {life_sign_timeout!r}; it takes seconds above 0")
        if not robot.name:
            raise ValueError("a robot needs a name, which its node IDs begin with")
        for other in self._robots:
            shorter, longer = sorted((f"{other}.", f"{robot.name}."), key=len)
            if longer.startswith(shorter):
                raise ValueError(f"the node IDs of robots {other!r} and {robot.name!r} would clash")
        self._robots.append(robot.name)
        return OpcUaStation(self, robot, address, life_sign_timeout)

    def _serve(self, name: str, panel: Panel) -> None:
        if self._service is None:
            self._service = _started(self._settings)
            self.port = self._service.port
        self._served.add(name)
        try:
            self._service.attach(name, panel)
        except BaseException:
            self._withdraw(name)
            raise

    def _withdraw(self, name: str) -> None:
        self._served.discard(name)
        if self._service is not None and self._served:
            self._service.detach(name)
        elif self._service is not None:
            service, self._service = self._service, None
            service.close()


class OpcUaStation:
    def __init__(
        self, server: OpcUaServer, robot: fb.Robot, address: RobotAddress, timeout: float
    ) -> None:
        self.robot = robot
        self._server, self._name, self._timeout = server, robot.name, timeout
        self._link = RobotLink(robot, address)
        self._runner: Runner | None = None

    def start(self) -> None:
        """Raise `TransportError` if the server cannot start. It waits: not for a scan."""
        if self._runner is None:
            runner = Runner(self.robot, self._link, self._timeout)
            self._server._serve(self._name, Panel(self._name, runner.exchange))
            self._runner = runner

    def scan(self) -> None:
        (self._runner or self._link).scan()

    def close(self) -> None:
        runner, self._runner = self._runner, None
        if runner is not None:
            try:
                runner.close()
            finally:
                self._server._withdraw(self._name)


def _started(settings: Settings) -> Service:
    settings.require_protection()
    try:
        from fblib.bridge._opcua.service import Service
    except ImportError as error:
        advice = 'pip install "tm-fblib[opcua]"'
        raise TransportError(f"OPC UA needs the opcua extra ({error}): {advice}") from error
    service = Service(settings)
    service.start()
    return service
