"""One move and the wait for its tag, against a minimal server in another process."""

import asyncio
import socket
import statistics
from contextlib import ExitStack, contextmanager
from functools import partial
from time import perf_counter

import pytmrobot
import techmanpy

from benchmarks._figure import Figure
from benchmarks._instant_robot import frame, instant_robot
from benchmarks._rounds import elsewhere, in_turns
from fblib import Connect, MoveAbsolute, Pose, Robot

HOST = "127.0.0.1"
ROUNDS, MOVES = 600, 50
PATIENCE = 20


def targets():
    """No two moves of a round are alike."""
    return [(400.25 + n, -100.5, 350.125, 180.0, 0.0, 90.0) for n in range(MOVES)]


@contextmanager
def blocks(port):
    """The scan runs without a pause: with a period, Done would wait for the next scan."""
    with Robot() as robot:
        connect, move = Connect(robot), MoveAbsolute(robot)

        def moves():
            for target in [Pose(*each) for each in targets()]:
                connect(execute=True)
                move(execute=False)
                began = perf_counter()
                move(execute=True, target=target)
                while move.busy:
                    connect(execute=True)
                    move(execute=True, target=target)
                yield perf_counter() - began
                if not move.done:
                    raise RuntimeError(move.error_description)

        while not connect.connected:
            connect(execute=True, host=HOST, port=port, status_port=None, timeout=PATIENCE)
            if connect.error:
                raise RuntimeError(connect.error_description)
        yield moves


@contextmanager
def with_techmanpy(port):
    """Its quickest way: one script with a tag that the robot waits for, and no polling."""

    async def moves(connection):
        times = []
        for n, target in enumerate([list(each) for each in targets()]):
            began = perf_counter()
            script = connection.start_transaction()
            script.move_to_point_ptp(target, 0.1, 200)
            script.set_queue_tag(n % 15 + 1, wait_for_completion=True)
            await script.submit()
            times.append(perf_counter() - began)
        return times

    class Client(techmanpy.TMSCT_client):
        PORT = port

    client = Client(robot_ip=HOST, conn_timeout=PATIENCE)
    with asyncio.Runner() as runner:
        connection = runner.run(client.__aenter__())
        try:
            yield lambda: runner.run(moves(connection))
        finally:
            runner.run(client.__aexit__(None, None, None))


@contextmanager
def with_pytmrobot(port):
    with pytmrobot.TMRobot(HOST, port=port) as robot:

        def moves():
            for target in [pytmrobot.CartPoint(*each) for each in targets()]:
                began = perf_counter()
                robot.move.ptp(target)
                yield perf_counter() - began

        yield moves


@contextmanager
def bare_socket(port):
    """The floor: frames that were made beforehand, and no look at the answer but for its end."""
    script = b'%d,PTP("CPP",%.4f,%.4f,%.4f,%.4f,%.4f,%.4f,10,200,0,false)\r\nQueueTag(1)'
    frames = [frame(b"TMSCT", script % (10**8 + n, *each)) for n, each in enumerate(targets())]
    report = frame(b"TMSTA", b"01,01,true")
    with socket.create_connection((HOST, port)) as link:
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

        def moves():
            for each in frames:
                began = perf_counter()
                link.sendall(each)
                received = b""
                while not received.endswith(report):
                    if not (chunk := link.recv(4096)):
                        raise ConnectionError("the server has gone")
                    received += chunk
                yield perf_counter() - began

        yield moves


def median_us(moves):
    return statistics.median(moves()) * 1e6


def measure():
    clients = blocks, with_techmanpy, with_pytmrobot, bare_socket
    with elsewhere(instant_robot) as (port,), ExitStack() as stack:
        runs = {each: partial(median_us, stack.enter_context(each(int(port)))) for each in clients}
        times = in_turns(ROUNDS, runs)
    name, ours = "A move's round trip, edge to Done", times[blocks]
    yield Figure(name, ours, "techmanpy", times[with_techmanpy], "us", at_most=0.75)
    yield Figure(name, ours, "a bare socket", times[bare_socket], "us", at_most=2.5)
    yield Figure(name, ours, "pytmrobot", times[with_pytmrobot], "us")
