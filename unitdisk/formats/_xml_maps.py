"""The maps of Continuous-CBS and AA-SIPP(m): XML grids and GraphML roadmaps."""

from __future__ import annotations

from typing import TYPE_CHECKING

from kernel import Point, Real

from ._grid import CENTRED, check_size, grid_rings
from ._logs import Workspace
from ._places import at, fault, quoted
from ._printed import decimal, whole
from ._values import expected
from ._xml import attribute, children, only, optional

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element


def grid_workspace(root: Element) -> Workspace:
    """Row y and column x is the unit square about (x, y). Every cell but 0 is blocked."""
    refuse_moving_obstacles(root)
    chart = only(root, "map", "")
    grid = only(chart, "grid", "map")
    width, height = (_side(chart, grid, name) for name in ("width", "height"))
    with at("map"):
        check_size(width, height)
    rows = [_row(row, width, place) for row, place in children(grid, "row", "map/grid")]
    if len(rows) != height:
        raise fault("map/grid", f"{len(rows)} rows, but the height is {height}")
    return Workspace(*grid_rings(rows, CENTRED))


def refuse_moving_obstacles(root: Element) -> None:
    cause = "moving obstacles are not supported, and the plan cannot be judged without them"
    if root.find(".//dynamicobstacles/obstacle") is not None:
        raise fault("dynamicobstacles", cause)
    if name := root.findtext("log/obstaclesfilename", "").strip():
        raise fault("log/obstaclesfilename", f"{quoted(name)}: {cause}")


def _side(chart: Element, grid: Element, name: str) -> int:
    # Elements come first: Continuous-CBS ignores the attributes, and ships maps with them swapped.
    if (element := optional(chart, name, "map")) is not None:
        return whole(element.text, f"map/{name}")
    return attribute(whole, grid, name, "map/grid")


def _row(row: Element, width: int, place: str) -> list[bool]:
    cells = (row.text or "").split()
    if len(cells) == 1 and width > 1:
        cells = list(cells[0])
    if len(cells) != width:
        raise fault(place, f"a row of {len(cells)} cells, but the width is {width}")
    blocked = {cell: whole(cell, place) != 0 for cell in dict.fromkeys(cells)}
    return [blocked[cell] for cell in cells]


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
    """The planner holds a node as doubles, and its log prints those."""
    decimal(word, place)
    return decimal(repr(float(word)), place)
