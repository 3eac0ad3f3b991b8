"""The GraphML roadmaps of Continuous-CBS."""

from __future__ import annotations

from typing import TYPE_CHECKING

from unitdisk._kernel import InputError, Point, Real

from ..kinds import SceneFormat
from ..options import Options
from ..scene_file import SceneFile
from ..text.document import Document
from ..text.printed import decimal
from ..text.values import expected
from ..text.xml import children, only

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element


def roadmap_nodes(root: Element) -> list[Point]:
    """The nodes in the file's order, which is how a task counts them."""
    nodes = []
    for node, place in children(only(root, "graph", ""), "node", "graph"):
        words = (text := node.findtext("data")) and text.split(",")
        if not words or len(words) != 2:
            raise expected("coordinates 'x,y' in the first <data>", text, place)
        nodes.append(Point(*(_as_double(word, place) for word in words)))
    return nodes


def _as_double(word: str, place: str) -> Real:
    """Rounds a coordinate as Continuous-CBS does, which stores doubles and prints those."""
    decimal(word, place)
    return decimal(repr(float(word)), place)


def _alone(document: Document, options: Options) -> SceneFile:
    raise InputError("this is a GraphML roadmap, which is read only with its planner's log")


FORMAT = SceneFormat(
    "a GraphML roadmap",
    "planner-logs.md#continuous-cbs",
    lambda document: document.xml is not None and document.xml.tag == "graphml",
    _alone,
)
