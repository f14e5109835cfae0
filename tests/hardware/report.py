"""What the suite says before it starts, and the report."""

import re
from collections import Counter
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

from tests.hardware.bench import FENCE_DEGREES, FENCE_MM, JOINT_PERCENT, MM_PER_S, REACH_MM
from tests.hardware.suite import CHECKS, Verdict, left_out

FIRST_LINE = "tm-hardware-report 1"
DOCS = Path(__file__).parents[2] / "docs"

_FURTHER = {
    "point": "read the point {!a}, without going there",
    "allow_output": "SWITCH DIGITAL OUTPUT {} of the control box on and off",
    "allow_project_stop": "END THE PROJECT, last of all",
    "allow_fault": "PROVOKE A ROBOT ERROR with a target out of reach, last of all",
}


def plan(where, only, given):
    count = sum(not left_out(check, only, given) for check in CHECKS)
    steps = [
        f"move the tool up to {REACH_MM} mm from where it stands, and back after each check",
        f"use {MM_PER_S} mm/s or {JOINT_PERCENT} % of joint speed, scaled by the project speed",
        "stop, pause and resume those moves, and disconnect once while the arm moves",
        "change the base, and put yours back at the end",
        *(_FURTHER[name].format(value) for name, value in given.items()),
        f"stop the arm on Ctrl-C, on any failure, and beyond {FENCE_MM} mm or {FENCE_DEGREES} deg",
    ]
    return "\n".join(
        [
            f"Checks on {where}: {count}. They will:",
            *(f"  - {each}" for each in steps),
            "Keep 100 mm clear all round the arm and the tool, and the emergency stop in reach.",
        ]
    )


def progress(finding):
    return _plain(f"{finding.verdict:12} {finding.check.name}: {finding.seen}")


def summary(outcome):
    counts = Counter(finding.verdict for finding in outcome.findings)
    lines = [", ".join(f"{counts[verdict]} {verdict.lower()}" for verdict in Verdict) + "."]
    if outcome.aborted:
        lines.append(_plain(f"THE RUN ENDED EARLY: {outcome.aborted}."))
    return "\n".join([*lines, outcome.left])


def report(outcome):
    facts = {"TMflow_Version": "unknown"} | outcome.facts
    lines = [
        FIRST_LINE,
        _plain(f"tm-fblib {version('tm-fblib')} on {outcome.where}"),
        f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
        *(_plain(f"{name}: {value}") for name, value in facts.items()),
        "",
        summary(outcome),
    ]
    for verdict in Verdict:
        for finding in (each for each in outcome.findings if each.verdict is verdict):
            check = finding.check
            lines += ["", f"{verdict}: {check.name} (docs/{check.page})", f"  {check.assumption}"]
            lines.append(
                _plain(f"  {'Why' if verdict is Verdict.UNTESTED else 'Seen'}: {finding.seen}")
            )
    lines += ["", "untested: these assumptions in docs/emulated.md have no check"]
    lines += [_plain(f"  - {row}") for row in unchecked()]
    return "\n".join(lines) + "\n"


def unchecked():
    rows = re.findall(r"^\| (.*) \| Assumed \|$", (DOCS / "emulated.md").read_text("utf-8"), re.M)
    return [row for row in rows if not any(check.quote in row for check in CHECKS)]


def _plain(text):
    """The robot's text stays on its line, and suits any console."""
    return "".join(each if " " <= each <= "~" else ascii(each)[1:-1] for each in text)
