"""An audit as lines for people, as CSV and as JUnit XML. Names and paths stay inert text."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from unitdisk._certify import Episode
from unitdisk._certify.evidence.report import downwash_line
from unitdisk._kernel import Real
from unitdisk._kernel.model.scene import called

from ..printable import printable
from .results import COLUMNS, Audit, PlanAudit


def details(plan: PlanAudit, margin: Real) -> dict[str, str]:
    """The rows of a short table about one plan."""
    rows = {"error": plan.error} if plan.error else {}
    if plan.violation is not None:
        rows["fault"] = str(plan.violation)
    if plan.error is None and "episodes" not in plan.omitted:
        rows["episodes"] = f"{plan.episode_count:,} with a gap below {margin.decimal()}"
        rows["episodes"] += f", of which the first {len(plan.episodes):,} are kept" * plan.truncated
    if plan.episodes:
        rows["first"] = _sentence(plan, plan.episodes[0])
    if plan.worst is not None:
        rows["worst"] = _sentence(plan, plan.worst)
        often = Counter(dict(enumerate(plan.involvement))).most_common(3)
        rows["most often"] = ", ".join(f"{_name(plan, k)} ({n:,})" for k, n in often if n)
    figures = {"least gap": plan.least_gap, "makespan": plan.makespan, "flowtime": plan.flowtime}
    rows |= {name: _figure(x) for name, x in figures.items() if x is not None}
    if plan.downwash != 1:
        rows["downwash"] = downwash_line(_figure(plan.downwash))
    rows |= {name.replace("_", " "): f"not known: {why}" for name, why in plan.omitted.items()}
    return {name: printable(text) for name, text in rows.items()}


def headline(plan: PlanAudit) -> str:
    """The most telling facts about a plan, in one line."""
    if plan.error is not None:
        return printable(plan.error.removeprefix(f"{plan.file}: "))
    parts = []
    if plan.violation and not (plan.worst and plan.violation.kind.startswith("robot-")):
        parts.append(str(plan.violation))
    if "episodes" in plan.omitted:
        parts.append(plan.omitted["episodes"])
    elif plan.worst is not None:
        count = f"{plan.episode_count:,} episode{'s' * (plan.episode_count != 1)}"
        parts.append(f"{count}, worst: {_sentence(plan, plan.worst)}")
    elif plan and plan.least_gap is not None:
        parts.append(f"least gap {_figure(plan.least_gap)}")
    return printable("; ".join(parts))


def _sentence(plan: PlanAudit, x: Episode) -> str:
    parties = [_name(plan, robot) for robot in x.robots]
    if x.kind == "robot-obstacle":
        parties.append("the boundary" if x.obstacle is None else f"obstacle {x.obstacle}")
    when = f"from {_figure(x.start)} " + ("on" if x.end is None else f"to {_figure(x.end)}")
    return f"{' and '.join(parties)} {when}, gap {x.gap:.6g} at {_figure(x.time)}"


def _name(plan: PlanAudit, robot: int) -> str:
    return called(plan.names[robot] if plan.names else robot)


def _figure(x: float) -> str:
    """Six digits, but a time since 1970 keeps its milliseconds."""
    return f"{x:.3f}".rstrip("0").rstrip(".") if 1000 <= abs(x) < 1e20 else f"{x:.6g}"


def csv_text(result: Audit) -> str:
    """One row for each episode."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(COLUMNS)
    writer.writerows(map(_cell, row.values()) for row in result.rows())
    return text.getvalue()


def _cell(value: object) -> object:
    """An apostrophe keeps a spreadsheet from running text as a formula.

    One that splits at semicolons would begin a cell after each, so those get an apostrophe too.
    """
    if not isinstance(value, str):
        return value
    return re.sub(r"""(^|;)(?=['"\s]*[-=+@])""", r"\1'", printable(value))


def junit_text(result: Audit) -> str:
    """A test case for each plan. An invalid one fails, and a bad or undecided one is an error."""
    verdicts = Counter(plan.verdict for plan in result.plans)
    counts = {
        "tests": str(len(result.plans)),
        "failures": str(verdicts["invalid"]),
        "errors": str(verdicts[None] + verdicts["undecided"]),
    }
    root = Element("testsuites", counts)
    suite = SubElement(root, "testsuite", {"name": "unitdisk audit", **counts})
    for plan in result.plans:
        case = SubElement(suite, "testcase", classname="unitdisk.audit", name=printable(plan.file))
        if plan:
            body = SubElement(case, "system-out")
        elif plan.violation is not None:
            body = SubElement(case, "failure", type=plan.violation.kind, message=headline(plan))
        else:
            kind = plan.verdict or "bad-input"
            body = SubElement(case, "error", type=kind, message=headline(plan))
        body.text = "\n".join(f"{name}: {x}" for name, x in details(plan, result.margin).items())
    indent(root)
    # These two are the only characters that XML forbids and `printable` lets through.
    text = tostring(root, "unicode").replace("\ufffe", r"\ufffe").replace("\uffff", r"\uffff")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'
