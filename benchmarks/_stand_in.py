"""Robots that cost far less than emulated ones: a server, and its parts.

``python -m benchmarks._stand_in GROUPS [ITEM ...]`` serves them.

Each connection is a robot of its own. It answers scripts and queries, and reports each tag when
its moves have taken their time. The status of all is that of one emulated arm, which never rests.
"""

import heapq
import itertools
import re
import selectors
import socket
import sys
import threading
import time
from collections import deque
from contextlib import suppress

from tmprotocol import Frame, FrameDecoder, Script, encode
from tmprotocol.emulator import Cell, Controller, Port
from tmprotocol.emulator._status_items import default_table

BROADCAST_PERIOD = 0.0156
MOVE_SECONDS = 0.5
#: A script that names this is refused.
UNKNOWN_NAME = "Nowhere"

_TAG = re.compile(rb"QueueTag\((\d+)")
_MOVE = re.compile(rb"^(?:Move_)?(?:PTP|Line)\(", re.MULTILINE)


def frame(header, data):
    return Frame(header, data).encode()


class Node:
    """A Listen node without I/O."""

    def __init__(self, move_seconds=MOVE_SECONDS):
        self._move_seconds, self._decoder = move_seconds, FrameDecoder()
        self._tags = deque()  # when each is reached, and its number
        self._reached = deque(maxlen=4)
        self._rests_at = 0.0

    @property
    def next_report(self):
        return self._tags[0][0] if self._tags else None

    def answers(self, data, now):
        return b"".join([self._answer(each, now) for each in self._decoder.feed(data)])

    def reports(self, now):
        output = b""
        while self._tags and self._tags[0][0] <= now:
            self._reached.append(self._tags.popleft()[1])
            output += frame("TMSTA", b"01,%02d,true" % self._reached[-1])
        return output

    def _answer(self, request, now):
        first, _, rest = request.data.partition(b",")
        if request.header == "TMSCT":
            return frame("TMSCT", b"%b,%b" % (first, self._run(rest, now)))
        if first == b"00":
            return frame("TMSTA", b"00,true,Listen1")
        tag = int(rest)
        queued = any(tag == each for _, each in self._tags)
        state = b"false" if queued else b"true" if tag in self._reached else b"none"
        return frame("TMSTA", b"01,%02d,%b" % (tag, state))

    def _run(self, script, now):
        if UNKNOWN_NAME.encode() in script:
            return b"ERROR;1"
        if script.startswith(b"StopAndClearBuffer"):
            self._tags.clear()
            self._rests_at = now
        seconds = self._move_seconds * len(_MOVE.findall(script))
        self._rests_at = max(self._rests_at, now) + seconds
        self._tags.extend((self._rests_at, int(tag)) for tag in _TAG.findall(script))
        return b"OK"


class Slave:
    """The Ethernet Slave of an emulated arm that swings to and fro."""

    def __init__(self, more_items=()):
        """Its table is the vendor's default, and `more_items`."""
        table = (*default_table(Cell().firmware), *more_items)
        self._controller = Controller(Cell(status_items=table))
        self._commands = self._controller.connect()
        self._status = self._controller.connect(Port.STATUS)
        self._sides = itertools.cycle((60, -60))
        self._answers = {}

    def next_broadcast(self):
        controller = self._controller
        if not controller.moving:
            move = f'PTP("JPP",{next(self._sides)},10,80,0,90,0,10,200,0,false)'
            self._commands.send(encode(Script("1", move)))
            self._commands.receive()
        self._answers.clear()
        while not (broadcast := self._status.receive()):
            controller.advance(controller.next_event)
        return broadcast

    def answer(self, request):
        """The emulator is asked once per broadcast for each set of items."""
        id_, _, question = request.data.partition(b",")
        if question not in self._answers:
            self._status.send(request.encode())
            (reply,) = FrameDecoder().feed(self._status.receive())
            self._answers[question] = reply.data.partition(b",")[2]
        return frame("TMSVR", b"%b,%b" % (id_, self._answers[question]))


class Server:
    def __init__(self, groups=1, more_items=()):
        """The robots take turns to broadcast, in so many `groups`."""
        self._selector, self._slave = selectors.DefaultSelector(), Slave(more_items)
        self._groups = groups
        self._audience = []
        self._reports, self._order = [], itertools.count()
        self.ports = self._listen(self._new_node), self._listen(self._new_status_client)

    def serve(self, ended):
        due = time.perf_counter()
        turns = itertools.cycle(range(self._groups))
        while not ended.is_set():
            now = time.perf_counter()
            if now >= due:
                due += BROADCAST_PERIOD / self._groups
                if not (group := next(turns)):
                    broadcast = self._slave.next_broadcast()
                for client in self._audience[group :: self._groups]:
                    self._send(client, broadcast)
            while self._reports and self._reports[0][0] <= now:
                *_, client, node = heapq.heappop(self._reports)
                self._send(client, node.reports(now))
            for key, _ in self._selector.select(max(0, due - time.perf_counter())):
                key.data(key.fileobj)

    def _listen(self, welcome):
        def accept(listener):
            client = listener.accept()[0]
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            answers = welcome(client)
            self._selector.register(client, selectors.EVENT_READ, lambda _: serve(client, answers))

        def serve(client, answers):
            try:
                data = client.recv(4096)
            except ConnectionError:
                data = b""
            if data:
                self._send(client, answers(data))
            else:
                if client in self._audience:
                    self._audience.remove(client)
                self._selector.unregister(client)
                client.close()

        listener = socket.create_server(("127.0.0.1", 0), backlog=512)
        self._selector.register(listener, selectors.EVENT_READ, accept)
        return listener.getsockname()[1]

    def _new_node(self, client):
        node = Node()

        def answers(data):
            waited_for = node.next_report
            output = node.answers(data, time.perf_counter())
            if node.next_report not in (None, waited_for):
                heapq.heappush(self._reports, (node.next_report, next(self._order), client, node))
            return output

        return answers

    def _new_status_client(self, client):
        decoder = FrameDecoder()
        self._audience.append(client)
        return lambda data: b"".join(map(self._slave.answer, decoder.feed(data)))

    def _send(self, client, data):
        with suppress(OSError):  # it has hung up, which reading will show
            client.sendall(data)


def main():
    """Print the two ports, and serve until standard input ends."""
    groups, *more_items = sys.argv[1:]
    server, ended = Server(int(groups), more_items), threading.Event()
    threading.Thread(target=lambda: (sys.stdin.read(), ended.set()), daemon=True).start()
    print(*server.ports, flush=True)
    server.serve(ended)


if __name__ == "__main__":
    main()
