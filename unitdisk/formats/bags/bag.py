"""The poses in a ROS bag."""

from __future__ import annotations

from kernel import InputError

from ..kinds import PlanFormat
from ..options import Options
from ..text.document import Document
from ..tracks import Trace


def _recognises(document: Document) -> bool:
    return document.container in ("bag", "mcap")


def _read(document: Document, options: Options) -> Trace:
    raise InputError("this is a ROS bag; export its poses as CSV")


FORMAT = PlanFormat(
    "a ROS bag",
    "bags.md",
    _recognises,
    _read,
    takes=("topic", "frame", "child", "from_above"),
    binary=True,
)
