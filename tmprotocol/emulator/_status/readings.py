"""The present value of every item of the Ethernet Slave."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from enum import Enum, auto
from functools import partial
from math import hypot, radians, sin
from operator import add

from ...kinematics import MODELS, Model
from .._io import CONTROL_BOX, END_MODULE
from .._machine import Hold
from .._project import Project, RaisedError
from .._status_items import LINK, Item, StatusValue, predefined_items, user_item

Reader = Callable[[], StatusValue]

MAX_NAME_CHARACTERS = 256
POWER_ON = datetime(2025, 1, 1)
"""What the robot's calendar shows at time 0, so that every run is the same."""

# Logs of real robots show speeds at rest that are tiny, but not zero.
_SPEED_NOISE = (1.2e-4, -2.3e-4, 3.1e-5, 5.605194e-45, -4.7e-6, 8.9e-6)
_MILLINEWTON_METRES_PER_KG_MM = 9.81
_ARM_KG = 6.0

_PIN = re.compile(r"(Ctrl|End)_([AD][IO])(\d+)")
_MODULES = {"Ctrl": CONTROL_BOX, "End": END_MODULE}

_CONSTANTS: dict[str, StatusValue] = {
    LINK: 1,
    "Project_Name": "Emulator",
    "ControlBox_SN": "EMULATOR",
    "Stick_Power": True,
    "Speed_Adjust_Enable": True,
    "Auto_Remote_Enable": True,
    "Auto_Remote_Active": True,
    "Controller_Temperature": 38.5,
    "Manipulator_Voltage": 48.0,
    "Manipulator_Current": 1.5,
    "Manipulator_Consumption": 72.0,
    "Joint_Temperature": (35.0,) * 6,
    "HandCamera_Value": (0.0, 75.0, 45.0, 0.0, 0.0, 180.0),
    "Safety_TCP_Speed": 1.5,
    "Safety_TCP_Speed_HandGuide": 1.5,
    "Safety_TCP_Force": 150.0,
    "Safety_Joint_Torque": (87.0, 87.0, 87.0, 15.0, 15.0, 15.0),
    "Col_TCP_Speed": 0.25,
    "Col_TCP_Speed_HandGuide": 0.25,
    "Col_TCP_Force": 130.0,
    "Col_Joint_Speed": (190.0,) * 6,
    "Col_Joint_Torque": (65.0, 65.0, 65.0, 15.0, 15.0, 15.0),
    "Col_Motion_Speed": 250.0,
    "Col_PTP_Speed": 10.0,
    "Col_Deceleration_Time": 500,
    "Col_Contact_Area": 1.0,
}


class Changes(Enum):
    """What an item's value changes with."""

    STATE = auto()
    MOTION = auto()
    CLOCK = auto()


def pin_of(name: str) -> tuple[str, str, int] | None:
    """The module, kind and number of the pin that an item stands for."""
    found = _PIN.fullmatch(name)
    return None if found is None else (_MODULES[found[1]], found[2], int(found[3]))


class Readings:
    """Reads items from a settled project. Those that act on nothing are simply stored."""

    def __init__(self, project: Project) -> None:
        cell = project.cell
        self._project, self._machine, self._arm = project, project.machine, project.machine.arm
        self._model = MODELS[cell.model]
        self.predefined = predefined_items(cell.firmware)
        self.items: dict[str, Item] = dict(self.predefined)
        self.items.update((name, user_item(name, each)) for name, each in cell.user_items.items())
        self._stored = {**_CONSTANTS, **_nameplate(project, self._model)}
        for name, value in cell.user_items.items():
            self._stored[name] = self.items[name].convert(value)
        self._stores = 0
        self._velocity: tuple[object, tuple[float, ...]] = None, ()
        self._readers = {
            Changes.STATE: self._state_readers(),
            Changes.MOTION: self._motion_readers(),
            Changes.CLOCK: self._clock_readers(),
        }

    def reader(self, name: str) -> tuple[Changes, Reader]:
        if name in self.predefined:
            for changes, readers in self._readers.items():
                if name in readers:
                    return changes, readers[name]
            if (pin := pin_of(name)) is not None:
                module, kind, number = pin
                return Changes.STATE, lambda: self._machine.pins.read(module, kind)[number]
        if name not in self._stored:
            self._stored[name] = self.items[name].blank
        return Changes.STATE, partial(self._stored.__getitem__, name)

    def read(self, name: str) -> StatusValue:
        return self.reader(name)[1]()

    def store(self, name: str, value: StatusValue) -> None:
        self._stored[name] = value
        self._stores += 1

    def state_key(self) -> object:
        """Differs whenever an item of ``Changes.STATE`` may."""
        project, machine, arm = self._project, self._machine, self._arm
        return (
            project.phase, project.error_code, self._shown_error(), project.emergency_stop,
            frozenset(machine.holds), machine.pins.writes, machine.pins.camera_light,
            machine.base_name, machine.tool_name, machine.tool, arm.base, arm.tool,
            arm.project_speed, self._stores,
        )  # fmt: skip

    def motion_key(self) -> object:
        """Differs whenever an item of ``Changes.MOTION`` may."""
        arm = self._arm
        return arm.moving and arm.now, arm.angles, arm.base, arm.tool, self._machine.load

    def _state_readers(self) -> dict[str, Reader]:
        project, machine, arm = self._project, self._machine, self._arm
        return {
            "Robot_Error": self._in_error,
            "Error_Code": self._error_code,
            "Error_Time": self._error_time,
            "Project_Run": lambda: project.running,
            "Project_Pause": lambda: project.paused,
            "Project_Speed": lambda: round(arm.project_speed),
            "Safeguard_A": lambda: Hold.SAFEGUARD in machine.holds,
            "Ext_Safeguard": lambda: Hold.SAFEGUARD in machine.holds,
            "ESTOP": lambda: project.emergency_stop,
            "Stick_ESTOP": lambda: project.emergency_stop,
            "Robot_State": lambda: 4 if project.emergency_stop else 3 if self._in_error() else 0,
            "Robot_Light": self._light,
            "Camera_Light": lambda: machine.pins.camera_light,
            "Base_Name": lambda: _name(machine.base_name),
            "Base_Value": lambda: _floats(arm.base),
            "TCP_Name": lambda: _name(machine.tool_name),
            "TCP_Value": lambda: _floats(arm.tool),
            "TCP_Mass": lambda: float(machine.tool.mass),
            "TCP_MOI": lambda: _floats(machine.tool.inertia),
            "TCP_MCF": lambda: _floats(machine.tool.mass_center),
        }

    def _motion_readers(self) -> dict[str, Reader]:
        arm = self._arm
        torques = ("", "_Average", "_Min", "_Max", "_EST")
        return {
            "Joint_Angle": lambda: arm.angles,
            "Coord_Robot_Flange": lambda: tuple(arm.flange_in_robot),
            "Coord_Robot_Tool": lambda: tuple(arm.tool_in_robot),
            "Coord_Base_Flange": lambda: tuple(arm.flange_in_base),
            "Coord_Base_Tool": lambda: tuple(arm.tool_in_base),
            "Joint_Speed": lambda: tuple(map(add, arm.joint_speeds, _SPEED_NOISE)),
            "TCP_Speed": self._tcp_velocity,
            "TCP_Speed3D": lambda: hypot(*self._tcp_velocity()[:3]),
            "Joint_Current": lambda: tuple(torque / 10 for torque in self._torques()),
            **{f"Joint_Torque{suffix}": self._torques for suffix in torques},
        }

    def _clock_readers(self) -> dict[str, Reader]:
        project, clock = self._project, self._project.clock
        return {
            "Current_Time": lambda: _date(clock()),
            "System_Uptime": lambda: _span(clock()),
            "Project_Run_Time": lambda: _span(project.running * (clock() - project.started_at)),
        }

    def _tcp_velocity(self) -> tuple[float, ...]:
        key = self.motion_key()
        if key != self._velocity[0]:
            self._velocity = key, tuple(map(add, self._arm.tcp_velocity, _SPEED_NOISE))
        return self._velocity[1]

    def _torques(self) -> tuple[float, ...]:
        """A rough figure for gravity on the shoulder and the elbow. There is no dynamics."""
        _, shoulder, elbow, *_ = self._arm.angles
        links = self._model.links
        weight = -_MILLINEWTON_METRES_PER_KG_MM * (_ARM_KG + self._machine.load)
        forearm = weight * links[2].a_mm * sin(radians(shoulder + elbow))
        return (
            0.0,
            forearm + weight * links[1].a_mm * sin(radians(shoulder)),
            forearm,
            0.0,
            0.0,
            0.0,
        )

    def _shown_error(self) -> RaisedError | None:
        project = self._project
        if project.last_error is None or project.clock() >= project.last_error.shown_at:
            return project.last_error
        return project.error_before

    def _in_error(self) -> bool:
        return self._project.error_code != 0 and self._shown_error() is self._project.last_error

    def _error_code(self) -> int:
        error = self._shown_error()
        return 0 if error is None else (error.code + 2**31) % 2**32 - 2**31

    def _error_time(self) -> str:
        error = self._shown_error()
        return "" if error is None else _date(error.time)

    def _light(self) -> int:
        """Off, or one colour for each mode: steady, flashing while running, with red in error."""
        project = self._project
        steady, flashing, with_red = (3, 4, 9) if project.cell.auto_mode else (5, 6, 10)
        if project.emergency_stop:
            return 0
        return with_red if self._in_error() else flashing if project.running else steady


def _nameplate(project: Project, model: Model) -> dict[str, StatusValue]:
    limits = _floats(model.joint_limits)
    rows = (
        (link.offset_deg, link.alpha_deg, link.a_mm, link.d_mm, 0, -limit, limit)
        for link, limit in zip(model.links, limits, strict=True)
    )
    return {
        "Robot_Model": model.name,
        "TMflow_Version": project.firmware.version,
        "DHTable": tuple(float(value) for row in rows for value in row),
        "MA_Mode": 1 if project.cell.auto_mode else 2,
        "Operation_Mode": int(project.cell.auto_mode),
        "Safety_Joint_Speed": _floats(model.joint_speeds),
        "Safety_Joint_Angle_Min": tuple(-limit for limit in limits),
        "Safety_Joint_Angle_Max": limits,
    }


def _floats(values: Iterable[float]) -> tuple[float, ...]:
    return tuple(map(float, values))


def _name(text: str) -> str:
    return text[:MAX_NAME_CHARACTERS].encode(errors="replace").decode()


def _date(seconds: float) -> str:
    return (POWER_ON + timedelta(seconds=seconds)).isoformat(timespec="milliseconds")


def _span(seconds: float) -> str:
    whole = int(seconds)
    return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}"
