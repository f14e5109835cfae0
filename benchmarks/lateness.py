"""How late a 1 ms scan starts, beside a loop of nothing but `time.sleep`.

The emulated robot, the browser and the bridge's PLC each have a process of their own.
"""

import logging
import math
import os
import shutil
import struct
import sys
import tempfile
import threading
import time
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from pyModbusTCP.client import ModbusClient

import hmi
from benchmarks._figure import Figure
from benchmarks._rounds import apart, elsewhere, in_turns
from fblib import Connect, Joints, MoveAbsolute, ReadPosition, Robot, SoftPLC
from fblib.bridge import Bridge, ModbusServer
from tests.fblib.bridge.plc_model import PlcModel
from tests.hmi import chromium
from tmprotocol.emulator import Emulator

HOST, PERIOD, POLL = "127.0.0.1", 0.001, 0.01
ROUNDS, SECONDS, PATIENCE = 15, 0.5, 60
ENDS = (0, 0, 90, 0, 90, 0), (5, 0, 90, 0, 90, 0)


@contextmanager
def emulated_robot():
    with Emulator() as emulator:
        yield emulator.port, emulator.status_port


@contextmanager
def browser(url):
    with chromium.chromium() as opened:
        page = opened.new_page()
        page.goto(url)
        chromium.wait_until_live(page)
        yield ["open"]


@contextmanager
def modbus_plc(port):
    """Poll the bridge, and keep a move busy."""
    ended = threading.Event()

    def poll():
        plc, move, count = PlcModel(), None, 0
        with closing(ModbusClient(HOST, port)) as client:
            while not ended.wait(POLL):
                registers = client.read_holding_registers(1000, 120)
                if plc.ready and (move is None or move.ended):
                    move, count = plc.move_joints(*ENDS[count % 2]), count + 1
                words = struct.unpack(">60i", struct.pack(">120H", *registers))
                words = struct.pack(">60i", *plc.scan(words, time.monotonic()))
                client.write_multiple_registers(0, list(struct.unpack(">120H", words)))

    thread = threading.Thread(target=poll)
    thread.start()
    yield ["polling"]
    ended.set()
    thread.join()


class TimedPLC:
    """Notes how long after its due time each scan reaches the program's first line."""

    def __init__(self, program):
        def scan():
            self._late.append(time.perf_counter() - self._due)
            program()

        def noting_cycle(due):
            self._due = due
            return cycle(due)

        self.plc = SoftPLC(scan, PERIOD, watchdog=PATIENCE)
        cycle, self.plc._task.cycle = self.plc._task.cycle, noting_cycle

    def run(self, seconds):
        self._late = []
        self.plc.run(seconds)
        return self._late

    def run_until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            if time.monotonic() > deadline:
                raise TimeoutError("the scan did not get to work")
            self.run(0.1)


def bare_loop(seconds):
    late, start, tick = [], time.perf_counter(), 0
    while tick * PERIOD < seconds:
        now = time.perf_counter()
        late.append(now - start - tick * PERIOD)
        tick = max(tick + 1, math.ceil((now - start) / PERIOD))
        time.sleep(max(0.0, start + tick * PERIOD - time.perf_counter()))
    return late


def shuttle(robot, address):
    """Give a program that moves to and fro and reads the position, once it is under way."""
    connect, position, move = Connect(robot), ReadPosition(robot), MoveAbsolute(robot)
    targets = [Joints(*each) for each in ENDS]

    def program():
        connect(execute=True, reconnect=True, **address)
        position(enable=connect.connected)
        if move.done:
            targets.reverse()
        ended = move.done or move.error or move.command_aborted
        move(execute=connect.connected and not ended, target=targets[0])

    timed = TimedPLC(program)
    timed.run_until(lambda: position.valid and move.command_id)
    return timed


@contextmanager
def alone(robot, address):
    yield shuttle(robot, address)


@contextmanager
def with_hmi(robot, address):
    timed = shuttle(robot, address)
    with (
        tempfile.TemporaryDirectory() as folder,
        hmi.serve(timed.plc, robot, port=0, data=Path(folder, "hmi.json")) as server,
        elsewhere(browser, server.url),
    ):
        timed.run(2 * SECONDS)
        yield timed


@contextmanager
def with_bridge(robot, address):
    bridge, transport = Bridge(), ModbusServer(HOST, 0)
    bridge.add(robot, transport, life_sign_timeout=PATIENCE, **address)
    timed, moved = TimedPLC(bridge.scan), []
    timed.plc._observe(lambda block: isinstance(block, MoveAbsolute) and moved.append(block))
    with bridge, elsewhere(modbus_plc, transport.port):
        timed.run_until(lambda: moved)
        yield timed


def percentile_99(loop):
    late = sorted(loop(SECONDS)[1:])  # the first is the start of the loop, not a wake-up
    return late[len(late) * 99 // 100] * 1e6


@contextmanager
def no_warnings():
    """Each round ends by stopping the arm, which is logged."""
    logging.disable(logging.WARNING)
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)


def has_browser():
    return any(map(shutil.which, (os.environ.get(chromium.SETTING, ""), *chromium.NAMES)))


def figure(words, case, emulator, at_most=None):
    with emulator as (port, status_port), no_warnings(), Robot() as robot:
        address = {"host": HOST, "port": int(port), "status_port": int(status_port)}
        with case(robot, address) as timed:
            loops = {each: partial(percentile_99, each) for each in (timed.run, bare_loop)}
            ours, bare = in_turns(ROUNDS, loops).values()
    name = f"Lateness of a 1 ms scan, 99th percentile{words}"
    return Figure(name, ours, "a `time.sleep` loop", bare, "us", at_most=at_most)


def measure():
    yield figure("", alone, apart(elsewhere(emulated_robot)), at_most=1.5)
    yield figure(", with the emulator on any core", alone, elsewhere(emulated_robot))
    yield figure(", with the bridge running", with_bridge, elsewhere(emulated_robot))
    if has_browser():
        yield figure(", with the HMI open", with_hmi, elsewhere(emulated_robot))
    else:
        print("Chromium is not on PATH, so the HMI is left out.", file=sys.stderr)
