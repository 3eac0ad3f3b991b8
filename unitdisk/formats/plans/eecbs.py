"""The paths of EECBS, CBSH2-RTC, PBS and MAPF-LNS: `Agent 0: (row,column)->(row,column)->`."""

from __future__ import annotations

import re

from kernel import Real

from ..kinds import LogFormat, Opened
from ..logs import Log
from ..scene_file import Options
from ..text.document import Document
from ..text.places import at, fault, quoted
from ..tracks import Track, Waypoint
from .steps import CELL, MAPS, Cells, with_given_task

_AGENT = r"agent\s*([0-9]{1,9})\s*:"


def _read(document: Document, chart: Opened, options: Options) -> Log:
    cells, tracks = Cells(row_first=True), list[Track]()
    with at(document.name):
        for place, line in document.lines():
            match = re.match(_AGENT, line, re.IGNORECASE)
            if not match or int(match[1]) != len(tracks):
                raise fault(place, f"expected 'Agent {len(tracks)}:', found {quoted(line)}")
            points = cells(line[match.end() :], place)
            tracks.append([Waypoint(place, Real(step), p) for step, p in enumerate(points)])
    return with_given_task(document, tracks, chart, options)


FORMAT = LogFormat(
    "an EECBS path file",
    "#grid-planners",
    lambda document: document.begins(rf"({_AGENT}\s*)+{CELL}"),
    _read,
    MAPS,
)
