"""TMscript as a Listen node runs it. Nothing here knows about robots, frames or sockets.

The host registers its functions and objects, and drives each program as a generator::

    library = standard_library(seed=1)

    def check_format(letters, *rest):  # None stands for an argument that is not a constant
        if letters not in (None, "JPP", "CPP"):
            raise ScriptError(f"unknown format {letters!r}")

    def wait_for_tag(tag):  # a generator blocks the script
        yield Wait(condition=lambda: tag in finished, deadline=clock() + 5.0)
        return tag in finished

    library.function("bool PTP(string, float[], int, int, int, bool)", ptp, check=check_format)
    library.function("bool WaitQueueTag(int)", wait_for_tag)
    library.function("int ListenSend(int, ?)", lambda code, data: send(code, data.to_bytes()))
    library.attribute("byte[] IO[string].DO", get=outputs, set=set_all, set_element=set_one)

    session = Session(library, clock)  # a new one each time the node is entered
    script = parse(text)
    script.literal_calls("StopAndClearBuffer")  # [(2,)] for StopAndClearBuffer(2)
    result = session.compile(script)
    if result.program is None:
        reply("ERROR", result.error_lines)
    else:
        for wait in result.program.run():  # may raise ScriptError; close() aborts it
            while not wait.ready(clock()):
                do_other_work()
        reply("OK", result.warning_lines)

Values are ``int`` (byte and int), ``float`` (float and double), ``bool``, ``str`` and tuples of
these. A host function or getter may return any sequence or number that fits its declared type.
"""

from .diagnostics import Diagnostic, ScriptError
from .library import Library
from .parser import parse
from .session import Compilation, Program, Session
from .standard import standard_library
from .syntax import Script
from .values import Type, Typed, Value
from .waiting import END_OF_SLICE, Blocking, Wait

__all__ = [
    "END_OF_SLICE",
    "Blocking",
    "Compilation",
    "Diagnostic",
    "Library",
    "Program",
    "Script",
    "ScriptError",
    "Session",
    "Type",
    "Typed",
    "Value",
    "Wait",
    "parse",
    "standard_library",
]
