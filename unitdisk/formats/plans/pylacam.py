"""The steps that pylacam and pypibt save: `0:(x,y),(x,y),` with no header."""

from __future__ import annotations

from ..kinds import LogFormat, Opened
from ..logs import Log
from ..options import Options
from ..text.document import Document
from ..text.places import at
from .steps import CELL, MAPS, step_tracks, with_given_task


def _read(document: Document, chart: Opened, options: Options) -> Log:
    with at(document.name):
        tracks = step_tracks(document, document.lines(), None)
    return with_given_task(document, tracks, "(column, row)", chart, options)


FORMAT = LogFormat(
    "a pylacam result",
    "planner-logs.md#grid-planners",
    lambda document: document.begins(rf"[0-9]+\s*:\s*{CELL}"),
    _read,
    MAPS,
)
