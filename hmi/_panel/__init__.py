"""The scan's side of the HMI. Nothing here imports the web framework.

Pages read ``panel.state``, an immutable `PanelState`, and act through the methods of `Panel`::

    panel = Panel(plc, robot, address=Address("127.0.0.1"), owns_connection=True)
    refusal = await panel.take_control(client, "the browser at 127.0.0.1").outcome()
    panel.heartbeat(client)                  # about once a second, from the browser
    ticket = panel.ticket(client)            # goes to the browser, and comes back with a click
    panel.command(client, ticket, MoveAbsolute, {"target": pose}, frames=point.frames)
    panel.state.status(MoveAbsolute).result
    panel.stop()

Points and recipes are kept by `hmi._store.Store`.
"""

from hmi._panel.diagnostics import Diagnostics, WireFrame
from hmi._panel.exchange import CONTROL_TIMEOUT, JOG_TIMEOUT, Receipt
from hmi._panel.forms import Field, FieldError, Option, Part, caption, fields, parse_number
from hmi._panel.panel import Panel
from hmi._panel.places import AXES, ORIGIN, ROBOT_FRAMES, Frame, Frames, TaughtPoint, TeachError
from hmi._panel.segments import PRESET_SEGMENTS, SEGMENT_COUNT, Segment, segment_fields
from hmi._panel.state import (
    Address,
    Alarm,
    CommandStatus,
    Controller,
    Link,
    LinkPhase,
    PanelState,
    PartyKind,
    Pins,
    Result,
)
from hmi._panel.wording import capitalised

__all__ = [
    "AXES",
    "CONTROL_TIMEOUT",
    "JOG_TIMEOUT",
    "ORIGIN",
    "PRESET_SEGMENTS",
    "ROBOT_FRAMES",
    "SEGMENT_COUNT",
    "Address",
    "Alarm",
    "CommandStatus",
    "Controller",
    "Diagnostics",
    "Field",
    "FieldError",
    "Frame",
    "Frames",
    "Link",
    "LinkPhase",
    "Option",
    "Panel",
    "PanelState",
    "Part",
    "PartyKind",
    "Pins",
    "Receipt",
    "Result",
    "Segment",
    "TaughtPoint",
    "TeachError",
    "WireFrame",
    "capitalised",
    "caption",
    "fields",
    "parse_number",
    "segment_fields",
]
