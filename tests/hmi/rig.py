"""A whole HMI in this process: an emulator, the scan on a thread, and the web server."""

import threading
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field

from fblib import Robot, SoftPLC
from hmi._context import Context
from hmi._server.access import Access
from hmi._server.embedding import running
from tests.waiting import PATIENCE, until
from tmprotocol.emulator import Cell, Emulator


@dataclass
class Rig:
    url: str
    context: Context
    robot: Robot
    emulator: Emulator
    _scan: Future | None = field(default=None, repr=False)

    @property
    def panel(self):
        return self.context.panel

    @property
    def store(self):
        return self.context.store

    @property
    def plc(self):
        return self.context.plc

    def arm(self, read):
        """Give what `read` makes of the emulated controller: ``rig.arm(lambda c: c.pose)``."""
        with self.emulator.locked() as controller:
            return read(controller)

    def start_scan(self):
        self._scan = ended = Future()

        def scan():
            try:
                ended.set_result(self.plc.run())
            except BaseException as error:
                ended.set_exception(error)

        threading.Thread(target=scan, name="scan", daemon=True).start()
        until(lambda: self.plc.running or ended.done())

    def end_scan(self):
        """Stop the scan, and raise what it has died of, if anything."""
        scan, self._scan = self._scan, None
        if scan is not None:
            if not scan.done():
                self.plc.stop()
            scan.result(PATIENCE)


@contextmanager
def rig(data, *, cell=None, time_scale=1.0, connected=True, real=False, program=None, **access):
    """Run an HMI, by default connected and with the arm's position known.

    :param real: hide the emulator from the pages, as ``--robot`` would.
    :param program: takes the robot and the emulator, and gives a scan. The HMI is then embedded,
        so that scan calls ``Connect``.
    :param access: ``password``, ``cert``, ``key``, ``allowed_hosts``.
    """
    from hmi._panel import Address

    with ExitStack() as stack:
        emulator = stack.enter_context(Emulator(cell or Cell(), time_scale=time_scale))
        robot = stack.enter_context(Robot())
        scan = program(robot, emulator) if program else lambda: None
        plc = SoftPLC(scan, 0.01, watchdog=None)  # A busy machine is no hung scan.
        address = Address(emulator.host, emulator.port, emulator.status_port)
        hmi = running(
            plc,
            robot,
            Access(**access),
            data,
            emulator=None if real else emulator,
            address=address if connected and not program else None,
            owns_connection=not program,
        )
        server, context = stack.enter_context(hmi)
        started = Rig(server.url, context, robot, emulator)
        started.start_scan()
        stack.callback(started.end_scan)
        if connected:
            until(lambda: _is_ready(context.panel.state, emulator) or started._scan.done())
        yield started


def _is_ready(state, emulator):
    return state.link.connected and (state.pose is not None or emulator.status_port is None)
