"""LaCAM's result file: a header of `key=value` lines, then everybody's cell at each step."""

from __future__ import annotations

from kernel import InputError

from ..kinds import LogFormat, Opened
from ..logs import Agent, Log
from ..options import Options
from ..text.document import Document
from ..text.places import at, fault, quoted
from ..text.printed import whole
from .steps import MAPS, centres, step_tracks, with_own_task


def _read(document: Document, chart: Opened, options: Options) -> Log:
    with at(document.name):
        agents = _agents(document)
    return with_own_task(document, agents, chart, options)


def _agents(document: Document) -> list[Agent]:
    lines, header = document.lines(), {}
    for place, line in lines:
        key, equals, value = map(str.strip, line.partition("="))
        if not equals and ":" in line and "internal_info" in header:
            continue  # TSWAP's timings
        if not equals or (key == "solution" and value):
            raise fault(place, f"expected 'key=value' or 'solution=', found {quoted(line)}")
        if key in header:
            raise fault(place, f"{quoted(key)} is given twice")
        header[key] = value, place
        if key == "solution":
            break
    for key in ("agents", "starts", "goals", "solution"):
        if key not in header:
            raise InputError(f"the line '{key}=' is missing; is this a short log?")
    count = whole(*header["agents"])
    starts, goals = (centres(*header[key], count) for key in ("starts", "goals"))
    rows = zip(starts, goals, step_tracks(lines, count), strict=True)
    return [Agent(f"agent {k}", *row) for k, row in enumerate(rows)]


FORMAT = LogFormat(
    "a LaCAM result",
    "planner-logs.md#grid-planners",
    lambda document: document.begins(r"(agents|instance|map_file)[ \t]*="),
    _read,
    MAPS,
)
