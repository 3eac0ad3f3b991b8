"""The paths of EECBS, CBSH2-RTC, PBS and MAPF-LNS2: `Agent 0: (row,column)->(row,column)->`."""

from __future__ import annotations

import re

from ..kinds import LogFormat, Opened
from ..logs import Log
from ..options import Options
from ..text.document import Document
from ..text.places import at, fault, quoted
from .steps import CELL, MAPS, cell_tracks, cells, with_given_task

_AGENT = r"agent\s*([0-9]{1,9})\s*:"


def _read(document: Document, chart: Opened, options: Options) -> Log:
    paths: list[tuple[str, list[tuple[str, str]]]] = []
    with at(document.name):
        for place, line in document.lines():
            match = re.match(_AGENT, line, re.IGNORECASE)
            if not match or int(match[1]) != len(paths):
                raise fault(place, f"expected 'Agent {len(paths)}:', found {quoted(line)}")
            paths.append((place, cells(line[match.end() :], place)))
    tracks = cell_tracks(document, paths, len(paths), by_agent=True)
    return with_given_task(document, tracks, "(row, column)", chart, options)


FORMAT = LogFormat(
    "an EECBS path file",
    "planner-logs.md#grid-planners",
    lambda document: document.begins(rf"({_AGENT}\s*)+{CELL}"),
    _read,
    MAPS,
)
