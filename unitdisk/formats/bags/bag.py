"""Reads a ROS bag as a plan. NumPy and `rosbags` are imported only when a bag is read."""

from __future__ import annotations

from pathlib import Path

from ..kinds import PlanFormat
from ..options import Options
from ..text.document import Document
from ..tracks import Trace
from .storage import METADATA_KEY, is_bag_folder, open_bag


def _recognises(document: Document) -> bool:
    if document.container == "folder":
        return is_bag_folder(Path(document.name))
    return document.container in ("bag", "mcap", "sqlite")


def _is_metadata(document: Document) -> bool:
    return document.begins(rf"(#.*\n|---\n|\n)*{METADATA_KEY}:")


def _read(document: Document, options: Options) -> Trace:
    from .poses import trace_of
    from .robots import robots_in

    with open_bag(document) as bag:
        robots = robots_in(bag, options, document.note)
    return trace_of(robots, options.from_above)


_TAKES = ("topic", "frame", "child")
FORMAT = PlanFormat("a ROS bag", "bags.md", _recognises, _read, takes=_TAKES, binary=True)
METADATA = PlanFormat("a ROS bag's metadata.yaml", "bags.md", _is_metadata, _read, takes=_TAKES)
