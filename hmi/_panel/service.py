"""What a panel does in each scan: stops, control, requests, its blocks, and then the state."""

from __future__ import annotations

import math
from weakref import WeakSet

import fblib as fb
from fblib._block import Block
from fblib._control import Party, PartyKind, acting_as
from hmi._panel import exchange as x
from hmi._panel.alarms import Alarms
from hmi._panel.blocks import Blocks
from hmi._panel.diagnostics import Diagnostics
from hmi._panel.gauges import Gauges
from hmi._panel.link import Connection
from hmi._panel.state import Address, Controller, PanelState
from hmi._panel.wording import capitalised

PUBLISH_PERIOD = 0.05

#: The panel acts as this between leases, so that it can never pass for the program.
_NOBODY = Party(PartyKind.BROWSER, "a browser")


class Service:
    def __init__(
        self,
        plc: fb.SoftPLC,
        robot: fb.Robot,
        exchange: x.Exchange,
        diagnostics: Diagnostics,
        address: Address | None,
        emulator: Address | None,
    ) -> None:
        self._plc, self._robot, self._exchange = plc, robot, exchange
        self._diagnostics, self._first = diagnostics, exchange.state
        self._connection = Connection(robot, address, emulator, owned=self._first.owns_connection)
        self._gauges = Gauges(robot)
        self._blocks = Blocks(
            robot, self._connection, self._gauges.mismatch, lambda: exchange.state.robot.paused
        )
        self._alarms = Alarms(plc.events, robot.name)
        self._party = _NOBODY
        self._stops = self._pauses = 0
        self._due = -math.inf
        self._sequences: WeakSet[fb.Sequence] = WeakSet()
        robot._control.program_runs = self._program_runs
        plc._observe(self._observe)
        self._detach = plc._attach(self._scan, during_halt=True)

    def _scan(self) -> None:
        exchange, blocks = self._exchange, self._blocks
        now = exchange.now()
        self._connection.scan()
        if exchange.stops != self._stops:
            self._stops = exchange.stops
            blocks.stop()
        blocks.supervise()
        if self._plc.halted:
            blocks.end_jog()
        if lease := exchange.lease:
            self._supervise(lease, now)
        with acting_as(self._party):
            blocks.scan(now)
        for _ in range(len(exchange.requests)):
            self._take(exchange.requests.popleft())
        if exchange.pauses != self._pauses:  # last, so that no resume from before it undoes it
            self._pauses = exchange.pauses
            blocks.pause()
        if now >= self._due:
            self._publish(now)
        if exchange.closing:
            self._close()

    def _supervise(self, lease: x.Lease, now: float) -> None:
        silent = now - lease.beat > x.CONTROL_TIMEOUT
        if not (silent or lease.released or self._exchange.closing):
            return
        if self._blocks.at_work:
            self._blocks.stop()
            cause = "stopped answering" if silent else "left, or gave up control"
            self._log(fb.Severity.WARNING, f"Told to stop: {lease.name} has {cause}.")
        self._log(fb.Severity.INFO, f"{capitalised(lease.name)} no longer has control.")
        self._robot._control.release(self._party)
        self._party, self._exchange.lease, self._due = _NOBODY, None, -math.inf

    def _take(self, request: x.Request) -> None:
        if not request.receipt.claim():
            return
        refusal = "The scan has failed."
        try:
            refusal = self._act(request)
            if not refusal:  # whoever reads the receipt finds its effect in the state
                self._publish(self._exchange.now())
        finally:
            request.receipt.settle(refusal)

    def _act(self, request: x.Request) -> str:
        exchange, action = self._exchange, request.action
        if isinstance(action, x.TakeControl):
            return self._grant(action.lease)
        if request.lease is None or request.lease is not exchange.lease or request.lease.released:
            return x.NO_CONTROL
        if self._plc.halted:
            return x.HALTED
        if request.epoch != exchange.epoch() or request.last_stop != self._robot._last_stop:
            return x.OUTDATED
        with acting_as(self._party):
            return self._blocks.run(action)

    def _grant(self, lease: x.Lease) -> str:
        held, control = self._exchange.lease, self._robot._control
        if lease.released or self._exchange.closing:
            return x.NO_CONTROL
        if held is not None and held.client == lease.client:
            return ""
        party = Party(PartyKind.BROWSER, lease.name)
        if not control.take(party):
            return f"{capitalised(control.obstacle())}."
        self._party, self._exchange.lease = party, lease
        self._log(fb.Severity.INFO, f"{capitalised(lease.name)} has taken control.")
        return ""

    def _publish(self, now: float) -> None:
        exchange, halted = self._exchange, self._plc.halted
        self._due = now + PUBLISH_PERIOD
        for _ in range(len(exchange.acknowledged)):
            self._alarms.acknowledge(exchange.acknowledged.popleft())
        readings, link = self._gauges.read(now), self._connection.state()
        self._diagnostics.serve(now)
        exchange.state = PanelState(
            emulated=self._connection.emulated,
            owns_connection=self._first.owns_connection,
            serial=exchange.state.serial + 1,
            clock=now,
            halted=halted,
            link=link,
            paused=link.connected and self._blocks.is_paused(readings["robot"].paused),
            control=self._controller(),
            commands=self._blocks.statuses(),
            cycle=self._blocks.cycle.state(readings["pose"]),
            alarms=self._alarms.update(link, readings["robot"], halted, now),
            **readings,
        )

    def _controller(self) -> Controller | None:
        party, lease = self._robot._control.party, self._exchange.lease
        if party is None:
            return None
        return Controller(party.kind, party.name, lease.client if lease else None)

    def _close(self) -> None:
        if self._exchange.lease is not None:
            return
        self._connection.close()
        if not (self._connection.owned and self._connection.latch.busy):
            self._plc._task.observers.remove(self._observe)
            self._sequences.clear()
            self._detach()

    def _observe(self, block: Block) -> None:
        if isinstance(block, fb.Sequence) and block is not self._blocks.cycle.sequence:
            if block.busy:
                self._sequences.add(block)
            else:
                self._sequences.discard(block)

    def _program_runs(self) -> bool:
        for sequence in tuple(self._sequences):
            root = sequence._root
            watch = root.run.guard._watches.get(self._robot) if root else None
            # One that the program no longer calls never ends, but after a Stop it cannot go on.
            if root and watch and (root.cancelled or self._robot._last_stop <= watch.since):
                return True
        return False

    def _log(self, severity: fb.Severity, text: str) -> None:
        self._plc.events._add("hmi", severity, text)
