"""``python -m tests.hardware``."""

import argparse
import sys
from contextlib import ExitStack, suppress
from datetime import datetime
from pathlib import Path

from tests.hardware import report, suite
from tests.hardware.sites import Network, Virtual
from tmprotocol.emulator import Cell, Controller
from tmprotocol.script import literal

FLAG = "--move-the-robot"
_FURTHER = ("point", "allow_output", "allow_project_stop", "allow_fault")


def parser():
    made = argparse.ArgumentParser(
        "python -m tests.hardware",
        description="Report which of our assumptions a robot confirms. Without --host and"
        f" {FLAG} it runs on an emulator of its own.",
        allow_abbrev=False,
    )
    option = made.add_argument
    option("--host", help="the robot's address; there is no default")
    option(FLAG, action="store_true", help="allow small, slow moves of that robot")
    option("--port", type=port, help="the Listen node's, if not 5890")
    option("--status-port", type=port, help="the Ethernet Slave's, if not 5891")
    option("--point", type=name, help="a point of the project to read; the arm does not go there")
    option("--allow-output", type=int, choices=range(16), metavar="PIN", help="may be switched")
    last = made.add_mutually_exclusive_group().add_argument
    last("--allow-project-stop", action="store_true", default=None, help="end the project")
    last("--allow-fault", action="store_true", default=None, help="provoke a robot error")
    names = [check.name for check in suite.CHECKS]
    option("--only", nargs="+", choices=names, default=(), metavar="CHECK", help=", ".join(names))
    option("--out", type=Path, help="a new folder for the report and the trace")
    return made


def port(text):
    if not 0 < int(text) < 65536:
        raise ValueError(text)
    return int(text)


def name(text):
    literal(text)
    return text


def main(arguments=None):
    options = parser().parse_args(arguments)
    given = {name: value for name in _FURTHER if (value := getattr(options, name)) is not None}
    for_a_robot = options.move_the_robot or options.port or options.status_port
    if options.host == "" or (for_a_robot and options.host is None):
        return _refuse("give the robot's address with --host")
    for check in suite.CHECKS:
        if check.name in options.only and (why := suite.left_out(check, options.only, given)):
            return _refuse(f"{check.name} {why}")
    if options.host is None:
        site = _emulator(options.point)
    else:
        site = Network(options.host, options.port or 5890, options.status_port or 5891)
    print(report.plan(site.name, options.only, given), flush=True)
    if options.host and not options.move_the_robot:
        return _refuse(f"nothing was sent. Add {FLAG} to do this")
    if options.host and not _agreed():
        return _refuse("the answer was not yes, so nothing was sent")
    folder = options.out or Path(f"hardware-report-{datetime.now():%Y%m%d-%H%M%S}")
    with ExitStack() as files:
        try:  # before anything moves, and never over an earlier report
            folder.mkdir(parents=True, exist_ok=True)
            text, trace = (
                files.enter_context(open(folder / name, "x", encoding="ascii", newline="\n"))
                for name in ("report.txt", "wire.trace")
            )
        except OSError as error:
            return _refuse(f"cannot write the report: {error}")
        outcome = suite.run(site, trace, only=options.only, given=given, tell=_tell)
        print(report.summary(outcome))
        text.write(report.report(outcome))
    print(f"The report and the wire trace are in {str(folder)!a}.")
    verdicts = {each.verdict for each in outcome.findings}
    if outcome.aborted or verdicts == {suite.Verdict.UNTESTED}:
        return 2
    return int(suite.Verdict.CONTRADICTED in verdicts)


def _emulator(point):
    return Virtual(Controller(Cell(points={point: Cell().joints} if point else {})))


def _agreed():
    with suppress(EOFError, KeyboardInterrupt):
        return input("Type yes to start: ").strip().lower() == "yes"
    return False


def _tell(finding):
    print(report.progress(finding), flush=True)


def _refuse(why):
    print(f"error: {why}", file=sys.stderr)
    return 2
