"""The XML grid maps of Continuous-CBS and AA-SIPP(m)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..kinds import WorkspaceFormat
from ..scene_file import Workspace
from ..text.document import Document
from ..text.places import at, fault, quoted
from ..text.printed import whole
from ..text.xml import attribute, children, only, optional
from .grid import CENTRED, check_size, grid_rings
from .xml_obstacles import moving_obstacles

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element


def _recognises(document: Document) -> bool:
    root = document.xml
    return root is not None and root.find("map" if root.tag == "root" else "map/grid") is not None


def grid_workspace(document: Document, only_ones: bool = False) -> Workspace:
    """Row y and column x is the unit square about (x, y).

    In AA-SIPP(m) every cell but 0 is blocked. In Continuous-CBS only 1 is: see `only_ones`.
    """
    root = document.xml
    assert root is not None
    chart = only(root, "map", "")
    grid = only(chart, "grid", "map")
    width, height = (_side(chart, grid, name) for name in ("width", "height"))
    with at("map"):
        check_size(width, height)
    rows = [_row(row, width, place) for row, place in children(grid, "row", "map/grid")]
    if len(rows) != height:
        raise fault("map/grid", f"{len(rows)} rows, but the height is {height}")
    if others := sorted(set().union(*rows) - {0, 1}):
        taken = "free, as Continuous-CBS blocks only 1" if only_ones else "blocked"
        document.note(f"cells of value {quoted(', '.join(map(str, others)))} are taken as {taken}")
    if (size := chart.findtext("cellsize", "1").strip()) not in ("1", "1.0"):
        document.note(f"the cellsize {quoted(size)} is not used: cells are unit squares")
    if root.find("obstacles/obstacle") is not None:
        document.note("the polygons in <obstacles> are not read: only the grid's cells block")
    blocked = [[cell == 1 if only_ones else cell != 0 for cell in row] for row in rows]
    boundary, walls = grid_rings(blocked, CENTRED)
    return Workspace(boundary, [*walls, *moving_obstacles(document)])


def _read_alone(document: Document) -> Workspace:
    """Reads the map alone, with a note on where cells lie, as positions may assume otherwise."""
    document.note("x is the column and y the row from the top; the first cell's centre is (0, 0)")
    return grid_workspace(document)


def _side(chart: Element, grid: Element, name: str) -> int:
    # Elements come first: Continuous-CBS ignores the attributes, and ships maps with them swapped.
    if (element := optional(chart, name, "map")) is not None:
        return whole(element.text, f"map/{name}")
    return attribute(whole, grid, name, "map/grid")


def _row(row: Element, width: int, place: str) -> list[int]:
    cells = (row.text or "").split()
    if len(cells) == 1 and width > 1:
        cells = list(cells[0])
    if len(cells) != width:
        raise fault(place, f"a row of {len(cells)} cells, but the width is {width}")
    values = {cell: whole(cell, place) for cell in dict.fromkeys(cells)}
    return [values[cell] for cell in cells]


FORMAT = WorkspaceFormat("an XML grid map", "maps.md#grids", _recognises, _read_alone, is_grid=True)
