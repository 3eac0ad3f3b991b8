"""TSWAP's result file, which is LaCAM's for robots that may take any goal."""

from __future__ import annotations

import re

from ..kinds import LogFormat, Opened
from ..logs import Log
from ..options import Options
from ..text.document import Document
from . import lacam

# The solvers of TSWAP's repository, all of which are unlabeled.
_SOLVER = re.compile(r"^\s*solver\s*=\s*((Naive)?TSWAP|FlowNetwork)", re.MULTILINE | re.IGNORECASE)


def _recognises(document: Document) -> bool:
    return lacam.FORMAT.recognises(document) and _SOLVER.search(document.head) is not None


def _read(document: Document, chart: Opened, options: Options) -> Log:
    if options.labeled is None:
        document.note("TSWAP lets any robot take any goal, so the scene is unlabeled")
    return lacam.FORMAT.read(document, chart, options)._replace(labeled=False)


FORMAT = LogFormat(
    "a TSWAP result",
    "planner-logs.md#grid-planners",
    _recognises,
    _read,
    lacam.FORMAT.maps,
    lacam.FORMAT.named_map,
)
