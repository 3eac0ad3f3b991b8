"""LaCAM's result file: a header of `key=value` lines, then everybody's cell at each step."""

from __future__ import annotations

import re

from unitdisk._kernel import InputError

from ..kinds import LogFormat, Opened
from ..logs import Agent, Log
from ..maps import movingai
from ..maps.named_files import note_other_map
from ..options import Options
from ..text.document import Document
from ..text.places import at, fault, quoted
from ..text.printed import whole
from .steps import MAPS, centres, step_tracks, with_own_task


def _read(document: Document, chart: Opened, options: Options) -> Log:
    with at(document.name):
        agents = _agents(document, chart)
    return with_own_task(document, agents, chart, options)


def _agents(document: Document, chart: Opened) -> list[Agent]:
    lines, header, in_block = document.lines(), {}, False
    for place, line in lines:
        key, equals, value = map(str.strip, line.partition("="))
        if not equals and ":" in line and in_block:
            continue  # TSWAP's solvers follow a key that has no value with lines of name:value
        in_block = not value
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
    stated = {key: value for key, (value, _) in header.items()}
    if stated.get("solved") == "0":
        document.note("it says that the planner found no solution")
    if chart.format is movingai.MAP:
        note_other_map(document, stated.get("map_file", ""), chart.document)
    rows = zip(starts, goals, step_tracks(document, lines, count, stated), strict=True)
    return [Agent(f"agent {k}", *row) for k, row in enumerate(rows)]


def _named_map(document: Document) -> str:
    found = re.search(r"^[ \t]*map_file[ \t]*=(.*)", document.text, re.MULTILINE)
    return found[1].strip() if found else ""


FORMAT = LogFormat(
    "a LaCAM result",
    "planner-logs.md#grid-planners",
    lambda document: document.begins(r"(agents|instance|map_file)[ \t]*="),
    _read,
    MAPS,
    _named_map,
)
