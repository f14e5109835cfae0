"""The error IDs of all blocks, each with its meaning and its remedy."""

from __future__ import annotations

from enum import IntEnum


class ErrorID(IntEnum):
    """Why a block shows ``error``. The block's ``error_description`` has the particulars."""

    #: The condition, in one sentence.
    meaning: str
    #: What to do about it.
    remedy: str

    def __new__(cls, value: int, meaning: str = "", remedy: str = "") -> ErrorID:
        member = int.__new__(cls, value)
        member._value_ = value
        member.meaning = meaning
        member.remedy = remedy
        return member

    NONE = 0x00, "No error.", ""
    NOT_CONNECTED = (
        0x10,
        "There is no link to the robot.",
        "Call Connect first in every scan, and wait for its connected output.",
    )
    ROBOT_OCCUPIED = (
        0x11,
        "Stop is held, or someone else has control.",
        "Lower the execute input of Stop, or wait until control is free.",
    )
    TIMEOUT_RANGE = 0x15, "The timeout is out of range.", "Give more than 0 and at most 300 s."
    BAD_ADDRESS = (
        0x20,
        "The host or port is invalid, or the name cannot be resolved.",
        "Give the IP address that TMflow shows under System, Network.",
    )
    CONNECT_TIMEOUT = (
        0x21,
        "No TCP connection came about in time.",
        "Is a project with a Listen node running? The port is closed until one runs. "
        "Check the address, the cable and the firewall too.",
    )
    SPEED_RANGE = 0x25, "The speed in mm/s is out of range.", "Give 1 to 4500 mm/s."
    SPEED_PERCENT_RANGE = 0x26, "The speed in percent is out of range.", "Give 1 to 100 %."
    ACCEL_RANGE = 0x27, "The ramp time is out of range.", "Give 150 to 9999 ms."
    CONFIG_NOT_ALLOWED = (
        0x29,
        "An arm configuration was given for a move that cannot take one.",
        "Use config only for a PTP move to a Pose.",
    )
    PAYLOAD_RANGE = 0x2A, "The mass is out of range.", "Give 0 to 35 kg."
    BLEND_RANGE = 0x2B, "The blend is out of range.", "Give 0 to 100 %, or 0 to 1000 mm."
    INVALID_INPUT = (
        0x2C,
        "An input is missing, of the wrong type or not finite, or is a name that cannot be sent.",
        "Correct the input that the description names.",
    )
    OUTSIDE_LIMITS = (
        0x2D,
        "The command is beyond the cell's own limits.",
        "Correct the command, or the limits.",
    )
    PTP_FORMAT = (
        0x35,
        "A PTP move was given a speed in mm/s or a blend radius.",
        "Use Percent for both, or move with Motion.LINE.",
    )
    LINE_FORMAT = (
        0x36,
        "The path does not have this combination of target, speed and blend.",
        "Use one of the combinations that the description names.",
    )
    NOT_LISTENING = (
        0x70,
        "Something answers, but no Listen node does.",
        "Is a project with a Listen node running, and has its flow reached that node? "
        "The Listen node's port is 5890.",
    )
    REJECTED = (
        0x80,
        "The robot refused the command.",
        "Check that the names in it exist in the running project, and read the log in TMflow.",
    )
    LINK_LOST = (
        0x90,
        "The link closed, was damaged or fell silent. The robot may still be moving.",
        "If the project has stopped, as it does on a fault such as a target out of reach, remove "
        "the cause and start it again; if not, check the cable. Find out where the arm is before "
        "moving it again: nothing is resent.",
    )
    MOTION_FAILED = (
        0x110,
        "The robot faulted.",
        "Remove the cause, clear the error on the robot and start its project again.",
    )
    NO_REPLY = (
        0x120,
        "The robot is alive but did not answer. It may still run the command.",
        "Execute Stop before going on, and check whether another client keeps the node busy.",
    )
    UNSUPPORTED = (
        0x121,
        "This robot or firmware does not have the function.",
        "Update TMflow, or do without the function.",
    )
    NO_STATUS = (
        0x122,
        "The status link is down or stale, or lacks the item.",
        "Enable the Ethernet Slave in TMflow (port 5891), and check the item's name.",
    )
    WAIT_TIMEOUT = (
        0x130,
        "A condition that a sequence waits for did not come true in time.",
        "Check the sensor or the machine that the named step waits for.",
    )
    SEQUENCE_FAILED = (
        0x131,
        "The function of a sequence has reported a fault of its own.",
        "Read the description: its words are the program's.",
    )


class Refusal(Exception):
    """A command that is not sent. It becomes a block's error outputs, and never leaves a block."""

    def __init__(self, error_id: ErrorID, description: str) -> None:
        super().__init__(description)
        self.error_id = error_id
        self.description = description

    @classmethod
    def explained(cls, error_id: ErrorID, cause: str) -> Refusal:
        """Make one whose description is `cause` and the error's remedy."""
        return cls(error_id, f"{cause}. {error_id.remedy}")

    def within(self, place: str) -> Refusal:
        """Give the same refusal, for one element of a list."""
        return Refusal(self.error_id, f"{place}: {self.description}")
