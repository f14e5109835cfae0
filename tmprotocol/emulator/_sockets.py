"""TCP for one port of the controller: a door that opens and shuts, and its clients."""

from __future__ import annotations

import asyncio
import os
import socket
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import cast

from ._connection import Connection, Port
from ._controller import Controller
from ._log import log

BACKLOG = 64
FLOOD_BYTES = 16 * 1024
"""After a read of this size more is gathered first, so that a stop behind a flood is seen."""
MAX_GATHERED_BYTES = 4 * 1024 * 1024
GATHER_SECONDS = 0.02

Access = Callable[[], AbstractContextManager[Controller]]
"""Gives the controller, locked and up to date, and passes its output on afterwards."""


class Door:
    """A TCP port that accepts clients only while the controller's port is open.

    While shut it stays bound, so the system gives its number to no other program.
    The caller holds the controller's lock for every method but `close`.
    """

    def __init__(self, port: Port, host: str, number: int, access: Access) -> None:
        self.port = port
        self.access = access
        self.clients: set[Client] = set()
        family, _, _, _, address = socket.getaddrinfo(host, number, type=socket.SOCK_STREAM)[0]
        self._family: socket.AddressFamily = family
        self._address = address
        self._socket: socket.socket | None = None
        self._opening: asyncio.Task[asyncio.Server] | None = None
        self._failed = False
        self._address = self.listen().getsockname()
        self.number: int = cast(int, self._address[1])

    def listen(self) -> socket.socket:
        """Let the system accept clients at once. Any thread may call this."""
        if self._socket is None:
            self._socket = self._bind()
        if self._opening is None:
            try:
                self._socket.listen(BACKLOG)
            except OSError:
                self._socket.close()
                self._socket = None
                raise
        return self._socket

    def follow(self, is_open: bool) -> bool:
        """Open or shut, on the loop's thread. False means: call again shortly."""
        try:
            if is_open and self._opening is None:
                self._open()
            elif not is_open and self._opening is not None:
                if not self._opening.done():
                    return False
                self._shut()
                self._socket = self._bind()
        except OSError as error:
            if not self._failed:
                log.error("cannot use port %d, and will keep trying: %s", self.number, error)
            self._failed = True
            return False
        self._failed = False
        return True

    async def close(self) -> None:
        if self._opening is not None:
            await asyncio.wait([self._opening])
        self._shut()
        # A client accepted in the last turns of the loop has yet to reach `connection_made`.
        for _ in range(3):
            await asyncio.sleep(0)
        while self.clients:
            for client in list(self.clients):
                client.abort()
            await asyncio.sleep(0)

    def _bind(self) -> socket.socket:
        bound = socket.socket(self._family, socket.SOCK_STREAM)
        try:
            # On Windows this option would let two servers share the port.
            if os.name == "posix":
                bound.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            bound.bind(self._address)
        except OSError:
            bound.close()
            raise
        return bound

    def _open(self) -> None:
        loop = asyncio.get_running_loop()
        opening = loop.create_server(lambda: Client(self), sock=self.listen(), backlog=BACKLOG)
        self._opening = loop.create_task(opening)

    def _shut(self) -> None:
        opening, self._opening = self._opening, None
        if opening is not None and not opening.cancelled() and opening.exception() is None:
            loop = opening.get_loop()
            if isinstance(loop, asyncio.SelectorEventLoop) and self._socket is not None:
                # Closing the server would make asyncio lose a client that it has just accepted,
                # with its socket open.
                loop.remove_reader(self._socket)
            else:
                opening.result().close()
        if self._socket is not None:
            self._socket.close()
            self._socket = None


class Client(asyncio.Protocol):
    """Carries bytes between one socket and one `Connection`."""

    _transport: asyncio.Transport

    def __init__(self, door: Door) -> None:
        self._door = door
        self._connection: Connection | None = None
        self._congested = False
        self._gathered = bytearray()
        self._gathering: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._door.clients.add(self)
        peer = transport.get_extra_info("peername")
        try:
            transport.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        except OSError:
            peer = None
        if peer is not None:
            with self._door.access() as controller:
                self._connection = controller.connect(self._door.port, peer[0])
        if self._connection is None:
            self.abort()

    def data_received(self, data: bytes) -> None:
        self._gathered += data
        if not FLOOD_BYTES <= len(self._gathered) < MAX_GATHERED_BYTES:
            self._deliver()
        elif self._gathering is None:
            self._gathering = asyncio.get_running_loop().call_later(GATHER_SECONDS, self._deliver)

    def eof_received(self) -> None:
        self._deliver()

    def _deliver(self) -> None:
        if self._gathering is not None:
            self._gathering.cancel()
        data, self._gathered, self._gathering = bytes(self._gathered), bytearray(), None
        if data and self._connection is not None:
            with self._door.access():
                self._connection.send(data)

    def connection_lost(self, exc: Exception | None) -> None:
        self._deliver()
        self._door.clients.discard(self)
        if self._connection is not None:
            with self._door.access():
                self._connection.close()

    def pause_writing(self) -> None:
        # Output now piles up in the connection, where it has a bound.
        self._congested = True

    def resume_writing(self) -> None:
        with self._door.access():
            self._congested = False

    def flush(self) -> None:
        if self._connection is None or self._transport.is_closing():
            return
        if not self._congested and (data := self._connection.receive()):
            self._transport.write(data)
        if self._connection.closed:
            if self._congested:
                self.abort()
            else:
                self._transport.close()

    def abort(self) -> None:
        self._transport.abort()
