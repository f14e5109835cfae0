"""What the scan publishes. Nothing in it changes afterwards, so any thread may read it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum

from fblib import ErrorID, Joints, Pose, Severity
from fblib._control import PartyKind as PartyKind
from fblib._readings import Pins as Pins
from fblib._readings import State
from hmi._panel.places import Frames

#: running, paused, robot_error, robot_error_code, robot_error_text, estop, safeguard, auto_mode
#: and speed_override, as ``ReadStatus`` has them. Each is None if the robot does not tell.
RobotStatus = State
NO_STATUS = RobotStatus(None, None, None, None, None, None, None, None, None)


@dataclass(frozen=True, slots=True)
class Address:
    """The inputs of ``Connect``, which checks them."""

    host: str
    port: int = 5890
    status_port: int | None = 5891
    timeout: float = 10.0
    reconnect: bool = False


class LinkPhase(Enum):
    """The value is the word for a page."""

    DISCONNECTED = "Disconnected"
    CONNECTING = "Connecting"
    #: The link stands, but the robot's project is not in a Listen node.
    NOT_LISTENING = "Not listening"
    CONNECTED = "Connected"
    LOST = "Link lost"


@dataclass(frozen=True, slots=True)
class Link:
    phase: LinkPhase = LinkPhase.DISCONNECTED
    #: Where the robot is, or was last sought.
    address: Address | None = None
    status_online: bool = False
    listen_message: str = ""
    last_connected: datetime | None = None
    last_lost: datetime | None = None

    @property
    def connected(self) -> bool:
        return self.phase is LinkPhase.CONNECTED


class Result(Enum):
    """The value is the word for a page."""

    NONE = ""
    DONE = "Done"
    ABORTED = "Aborted"
    ERROR = "Error"


@dataclass(frozen=True, slots=True)
class CommandStatus:
    """A block's outputs. The result stays until the block's next command."""

    busy: bool = False
    active: bool = False
    result: Result = Result.NONE
    #: When the result came.
    time: datetime | None = None
    error_id: ErrorID = ErrorID.NONE
    description: str = ""
    #: What to do about the error. Empty if the description says that already.
    remedy: str = ""
    #: The script ID on the wire, or 0.
    command_id: int = 0
    #: How many commands the block has been given.
    count: int = 0


@dataclass(frozen=True, slots=True)
class CycleState:
    """The pick and place. Whether it is paused is in `PanelState.paused`."""

    status: CommandStatus = CommandStatus()
    #: The index of the segment that the arm is on, from 0. None while it does not run.
    segment: int | None = None
    cycles_done: int = 0
    #: How many were asked for. None is endless.
    cycles: int | None = None
    #: Seconds that the last whole cycle took.
    cycle_time: float | None = None


@dataclass(frozen=True, slots=True)
class Controller:
    """The party that has control."""

    kind: PartyKind
    #: It fits into a sentence: "the program", "the PLC", or the name that a browser was given.
    name: str
    #: The client, if it is a browser of this panel. Compare it, and never show it.
    client: str | None = None


@dataclass(frozen=True, slots=True)
class Alarm:
    id: int
    #: When it last came.
    time: datetime
    source: str
    severity: Severity
    text: str
    remedy: str = ""
    error_id: ErrorID = ErrorID.NONE
    #: Its cause still stands. One that tells of a moment, as a block's error does, is never active.
    active: bool = False
    acknowledged: bool = False
    #: How often it has come without being acknowledged.
    count: int = 1


@dataclass(frozen=True, slots=True)
class PanelState:
    """One moment. A value that is unknown or stale is None; `Panel.stale` tells of the scan."""

    emulated: bool = False
    #: Whether the pages can connect and disconnect.
    owns_connection: bool = False
    #: It rises with each state. 0 is before the first scan.
    serial: int = 0
    #: When it was published, on the PLC's clock. See `Panel.age`.
    clock: float = 0.0
    halted: bool = False
    link: Link = Link()
    control: Controller | None = None
    #: Such as "TM5-700".
    model: str | None = None
    #: The present base and tool.
    frames: Frames = field(default_factory=Frames)
    #: The tool in the present base.
    pose: Pose | None = None
    joints: Joints | None = None
    #: The tool in the robot's own base.
    world_pose: Pose | None = None
    #: Pose, base and tool have been the same for a moment, so they belong together.
    at_rest: bool = False
    robot: RobotStatus = NO_STATUS
    #: As the robot tells, or else as a pause that was sent from this panel has left it.
    paused: bool = False
    control_box: Pins | None = None
    end_module: Pins | None = None
    #: By block class. Read it through `status`.
    commands: Mapping[type, CommandStatus] = field(default_factory=dict)
    cycle: CycleState = CycleState()
    #: The newest first.
    alarms: tuple[Alarm, ...] = ()

    def status(self, block: type) -> CommandStatus:
        """Give the status of a block that `Panel.command` takes, or of Connect, Jog or Stop."""
        return self.commands.get(block, CommandStatus())

    def in_control(self, client: str) -> bool:
        return self.control is not None and self.control.client == client
