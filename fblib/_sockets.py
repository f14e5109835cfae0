"""TCP and name look-up that never make the scan wait."""

from __future__ import annotations

import ipaddress
import os
import select
import selectors
import socket
import sys
import threading
import weakref
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

READ_SIZE = 65536
#: So much is read in one call at most, so that a flood cannot hold the scan.
MAX_READ_BYTES = 4 * READ_SIZE
MAX_UNSENT_BYTES = 2 << 20


def resolve(host: str) -> Future[list[str]]:
    """Look up the addresses of `host`, IPv4 first. A name is looked up on a thread of its own."""
    future: Future[list[str]] = Future()

    def look_up() -> None:
        try:
            found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
        except (OSError, UnicodeError) as error:
            future.set_exception(error)
        else:
            future.set_result(list(dict.fromkeys(str(entry[4][0]) for entry in sorted(found))))

    try:
        future.set_result([str(ipaddress.ip_address(host))])
    except ValueError:
        threading.Thread(target=look_up, name="fblib-resolve", daemon=True).start()
    return future


def _arrivals(sock: socket.socket) -> Callable[[], object] | None:
    """Give what says whether to read `sock`, on systems where that costs less than a vain read."""
    if sys.platform == "win32" or not hasattr(select, "poll"):
        return None
    poller = select.poll()
    poller.register(sock, select.POLLIN)
    return partial(poller.poll, 0)


class TcpChannel:
    def __init__(self, address: str, port: int) -> None:
        self._socket = socket.socket(socket.AF_INET6 if ":" in address else socket.AF_INET)
        self._close = weakref.finalize(self, self._socket.close)
        self._unsent = b""
        self._arrivals = _arrivals(self._socket)
        self._socket.setblocking(False)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        try:
            self._socket.connect((address, port))
        except BlockingIOError:
            pass
        except OSError:
            self.close()
            raise

    def ready(self) -> bool:
        with selectors.DefaultSelector() as selector:
            selector.register(self._socket, selectors.EVENT_WRITE)
            if not selector.select(0):
                return False
        if code := self._socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR):
            raise OSError(code, os.strerror(code))
        return True

    def read(self) -> bytes:
        if self._unsent:
            self.write(b"")
        data = b""
        if self._arrivals is not None and not self._arrivals():
            return data
        try:
            data = chunk = self._socket.recv(READ_SIZE)
            while len(chunk) == READ_SIZE and len(data) < MAX_READ_BYTES:
                chunk = self._socket.recv(READ_SIZE)
                data += chunk
        except BlockingIOError:
            return data
        if not data:
            raise ConnectionError("the robot closed the connection")
        return data

    def write(self, data: bytes) -> None:
        # The bytes leave the buffer first: Ctrl-C in here may lose some, but cannot repeat any.
        data, self._unsent = self._unsent + data, b""
        if not data:
            return
        try:
            self._unsent = data[self._socket.send(data) :]
        except BlockingIOError:
            self._unsent = data
        if len(self._unsent) > MAX_UNSENT_BYTES:
            raise ConnectionError("the robot does not read what is sent")

    def close(self) -> None:
        self._close()
