"""A :class:`Cell` from a TOML file."""

from __future__ import annotations

import os
from collections.abc import Collection
from dataclasses import replace

from .._geometry import Joints, Pose
from .._toml import Table, read_toml
from ..kinematics import MODELS
from ._cell import (
    DEFAULT_CELL,
    MAX_COORDINATE,
    MAX_KILOGRAMS,
    MAX_MESSAGE_CHARACTERS,
    MIN_NODE_TIMEOUT,
    NO_TOOL,
    ORIGIN,
    ROBOT_BASE,
    STATUS_FORMATS,
    VISION_BASE_PREFIX,
    Cell,
    Point,
    Tool,
    VisionJob,
    check_joints,
    check_pose,
    checked_inputs,
)
from ._firmware import FIRMWARES
from ._io import CONTROL_BOX, END_MODULE
from ._status_items import check_table, first_value

FORMAT_VERSION = 1

_ROBOT_KEYS = ("version", "model", "firmware", "joints", "project_speed", "auto_mode")
_TABLES = ("node", "bases", "tools", "points", "vision_jobs", "inputs", "status")
_STATUS_KEYS = ("enabled", "writable", "format", "items")
_TOP = "above the first [table]"
_NEVER = "never"


def load_cell(path: str | os.PathLike[str], encoding: str | None = None) -> Cell:
    """Read a cell file.

    :param encoding: the code page, such as ``"cp1252"``, of a file that is not Unicode.
    :raises ValueError: if the file is missing, unreadable or wrong. The message names the file,
        the key or line, and the cause.
    """
    top = read_toml(path, encoding, version=FORMAT_VERSION).allow(*_ROBOT_KEYS, *_TABLES)
    with top.blame():
        cell = _with_node(_robot(top), top.table("node"))
        cell = _with_inputs(cell, top.table("inputs"))
        return _with_status(_with_names(cell, top), top.table("status"))


def _robot(top: Table) -> Cell:
    return Cell(
        model=top.choice("model", MODELS, DEFAULT_CELL.model),
        firmware=top.choice("firmware", FIRMWARES, DEFAULT_CELL.firmware),
        joints=Joints(*top.numbers("joints", 6, DEFAULT_CELL.joints)),
        project_speed=top.number("project_speed", DEFAULT_CELL.project_speed, low=1, high=100),
        auto_mode=top.boolean("auto_mode", DEFAULT_CELL.auto_mode),
    )


def _with_node(cell: Cell, node: Table) -> Cell:
    node.allow("message", "reenter_after", "connection_timeout", "data_timeout")
    message = node.text("message", cell.listen_message)
    if len(message) > MAX_MESSAGE_CHARACTERS:
        raise node.error("message", f"it is over {MAX_MESSAGE_CHARACTERS} characters")
    return replace(
        cell,
        listen_message=message,
        reenter_after=_seconds(node, "reenter_after", cell.reenter_after, 0),
        connection_timeout=_seconds(node, "connection_timeout", None, MIN_NODE_TIMEOUT),
        data_timeout=_seconds(node, "data_timeout", None, MIN_NODE_TIMEOUT),
    )


def _with_inputs(cell: Cell, inputs: Table) -> Cell:
    inputs.allow("on", "end_on")
    return replace(
        cell,
        inputs_on=_pins(inputs, "on", CONTROL_BOX),
        end_inputs_on=_pins(inputs, "end_on", END_MODULE),
    )


def _pins(table: Table, key: str, module: str) -> tuple[int, ...]:
    with table.blame(key):
        return checked_inputs("it", module, table.raw(key) if key in table else ())


def _seconds(table: Table, key: str, default: float | None, low: float) -> float | None:
    if key in table and isinstance(table.raw(key), str):
        if table.raw(key) != _NEVER:
            raise table.error(key, f'expected seconds without quotes, or "{_NEVER}"')
        return None
    return table.number(key, default, low=low, high=MAX_COORDINATE)


def _with_names(cell: Cell, top: Table) -> Cell:
    bases, tools, points, jobs = map(top.table, ("bases", "tools", "points", "vision_jobs"))
    _refuse_misplaced(bases, _ROBOT_KEYS, _TOP)
    vision_bases = [VISION_BASE_PREFIX + job for job in jobs]
    _refuse_built_in(bases, [ROBOT_BASE, *vision_bases])
    _refuse_built_in(tools, [NO_TOOL])
    base_names = dict.fromkeys([ROBOT_BASE, *bases, *vision_bases])
    tool_names = dict.fromkeys([NO_TOOL, *tools])
    return replace(
        cell,
        bases={name: _pose(bases, name) for name in bases},
        tools={name: _tool(tools.table(name)) for name in tools},
        points={name: _point(cell, points.table(name), base_names, tool_names) for name in points},
        vision_jobs={name: _vision_job(jobs.table(name)) for name in jobs},
    )


def _refuse_misplaced(table: Table, keys: Collection[str], place: str) -> None:
    """A line that is added at the end of a file lands in its last table, which takes any name."""
    for name in table:
        if name in keys:
            raise table.error(name, f"this key is in the wrong table; move the line up, {place}")


def _refuse_built_in(table: Table, names: Collection[str]) -> None:
    for name in names:
        if name in table:
            raise table.error(name, "it exists already and cannot be redefined")


def _joints(cell: Cell, table: Table) -> Joints:
    with table.blame("joints"):
        joints = Joints(*table.numbers("joints", 6))
        check_joints(cell.model, "the point", joints)
    return joints


def _pose(table: Table, key: str) -> Pose:
    with table.blame(key):
        pose = Pose(*table.numbers(key, 6))
        check_pose("the pose", pose)
    return pose


def _tool(table: Table) -> Tool:
    table.allow("tcp", "mass", "inertia", "mass_center")
    with table.blame():
        return Tool(
            _pose(table, "tcp"),
            table.number("mass", 0.0, low=0, high=MAX_KILOGRAMS),
            table.numbers("inertia", 3, (0.0, 0.0, 0.0)),
            _pose(table, "mass_center") if "mass_center" in table else ORIGIN,
        )


def _point(cell: Cell, table: Table, bases: Collection[str], tools: Collection[str]) -> Point:
    table.allow("pose", "joints", "base", "tool")
    if ("pose" in table) == ("joints" in table):
        raise table.error(None, "give exactly one of the keys pose and joints")
    with table.blame():
        return Point(
            _pose(table, "pose") if "pose" in table else _joints(cell, table),
            table.choice("base", bases, ROBOT_BASE),
            table.choice("tool", tools, NO_TOOL),
        )


def _vision_job(table: Table) -> VisionJob:
    table.allow("passes", "found", "taught", "start", "duration")
    default = VisionJob()
    with table.blame():
        return VisionJob(
            passes=table.boolean("passes", default.passes),
            found=tuple(Pose(*row) for row in table.rows("found", 6, ())),
            taught=_pose(table, "taught") if "taught" in table else default.taught,
            start=_pose(table, "start") if "start" in table else default.start,
            duration=table.number("duration", default.duration, low=0, high=MAX_COORDINATE),
        )


def _with_status(cell: Cell, status: Table) -> Cell:
    status.allow(*_STATUS_KEYS, "user_items")
    user_items = status.table("user_items")
    _refuse_misplaced(user_items, _ROBOT_KEYS, _TOP)
    _refuse_misplaced(user_items, _STATUS_KEYS, "under [status]")
    for name in user_items:
        with user_items.blame(name):
            first_value(cell.firmware, name, user_items.raw(name))
    check_table(cell.firmware, status.texts("items", ()), user_items, "status.items")
    with status.blame():
        return replace(
            cell,
            status_enabled=status.boolean("enabled", cell.status_enabled),
            status_writable=status.boolean("writable", cell.status_writable),
            status_format=status.choice("format", STATUS_FORMATS, cell.status_format),
            status_items=status.texts("items", None),
            user_items={name: user_items.raw(name) for name in user_items},
        )
