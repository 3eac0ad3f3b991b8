"""Turns a grid of blocked cells into a boundary and few, long walls."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, TypeAlias

from unitdisk._kernel import InputError, LimitError, Point, Ring
from unitdisk._kernel.geometry.shapes import PointLike
from unitdisk._kernel.model.scene import MAX_VERTICES

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

Mask: TypeAlias = "NDArray[np.bool_]"
Corner: TypeAlias = tuple[int, int]  # (y, x), the order in which arrays are indexed

MAX_SIDE = 4096
# The offset that puts the centre of cell (x, y) at the point (x, y).
CENTRED = ("-1/2", "-1/2")
# The headings +x, +y, −x, −y as steps in (y, x). Each is a left turn from the one before.
_STEPS = ((0, 1), (1, 0), (0, -1), (-1, 0))


def check_size(width: int, height: int) -> None:
    if min(width, height) < 1:
        raise InputError(f"a map of {width}×{height} has no cells")
    if max(width, height) > MAX_SIDE:
        raise LimitError(f"{width}×{height} is past the limit of {MAX_SIDE}×{MAX_SIDE} cells")


def grid_rings(
    blocked: ArrayLike, offset: PointLike = (0, 0), step: PointLike = (1, 0)
) -> tuple[Ring, list[Ring]]:
    """The grid's rectangle, and one ring for each 4-connected group of blocked cells.

    `blocked[y][x]` stands for the square [x, x+1]×[y, y+1], turned and scaled so that (1, 0)
    becomes `step`, then moved by `offset`. Each hole is joined to its group's ring by a slit along
    a grid line, walked once each way. Rings may touch themselves and each other, but never cross.

    >>> boundary, obstacles = grid_rings([[1, 1, 1], [1, 0, 0]])
    >>> [len(ring.edges) for ring in (boundary, *obstacles)]
    [4, 6]
    """
    import numpy as np

    cells = np.asarray(blocked, dtype=bool)
    height, width = cells.shape
    # A frame of free cells: entry [y, x] is now the cell whose greatest corner is (y, x).
    cells = np.pad(cells, 1)
    slits = np.zeros((height + 1, width + 1), dtype=bool)
    outlines = _outlines(cells, slits)
    # An outline runs round a hole exactly when the cell at its least corner is free.
    if holes := [(y, x) for y, x in map(min, outlines) if not cells[y + 1, x + 1]]:
        _cut_slits(cells, holes, slits)
        outlines = _outlines(cells, slits)

    origin, along = Point.of(offset), Point.of(step)
    column, row = cache(lambda x: origin + along * x), cache(lambda y: along.left() * y)
    frame = [(0, 0), (0, width), (height, width), (height, 0)]
    boundary, *obstacles = (Ring(column(x) + row(y) for y, x in o) for o in [frame, *outlines])
    return boundary, obstacles


def _cut_slits(cells: Mask, holes: list[Corner], slits: Mask) -> None:
    """Cuts from each hole's least corner towards −y, for as long as both sides are blocked.

    The cut ends on an outline of the same group that reaches a smaller y. So the slits join a
    group's outlines into a tree, and never cut the group in two. `slits[y, x]` marks the unit edge
    from corner (y, x) to (y + 1, x).
    """
    inner = cells[:, :-1] & cells[:, 1:]
    for y, x in holes:
        length = int(inner[y::-1, x].argmin())
        slits[y - length : y, x] = True


def _outlines(cells: Mask, slits: Mask) -> list[list[Corner]]:
    """The closed walks that keep blocked cells on their left and turn left wherever they can."""
    walls = _walls(cells, slits)
    outlines, seen = [], set()
    for wall in sorted(walls):
        corners = []
        while wall not in seen:
            seen.add(wall)
            (start, heading), end = wall, walls[wall]
            corners.append(start)
            left = end, (heading + 1) % 4
            wall = left if left in walls else (end, (heading - 1) % 4)
        if corners:
            outlines.append(corners)
    return outlines


def _walls(cells: Mask, slits: Mask) -> dict[tuple[Corner, int], Corner]:
    """The end of every longest straight stretch of those walks, by its start and heading."""
    import numpy as np

    # The four cells about each corner, with north for +y and east for +x.
    sw, se, nw, ne = cells[:-1, :-1], cells[:-1, 1:], cells[1:, :-1], cells[1:, 1:]
    slit_south = np.roll(slits, 1, axis=0)
    leaves = [ne & ~se, nw & (~ne | slits), sw & ~nw, se & (~sw | slit_south)]
    walls: dict[tuple[Corner, int], Corner] = {}
    for heading, step in enumerate(_STEPS):
        arrives = np.roll(leaves[heading], step, axis=(0, 1))
        passes = arrives & leaves[heading] & ~leaves[(heading + 1) % 4]
        starts, ends = leaves[heading] & ~passes, arrives & ~passes
        if len(walls) + np.count_nonzero(starts) > MAX_VERTICES:
            raise LimitError(f"the map's outlines are past the limit of {MAX_VERTICES:,} vertices")
        # Listed along the grid lines, the k-th start and the k-th end belong together.
        by_column = step[0] != 0
        keys = [(start, heading) for start in _corners(starts, by_column)]
        walls.update(zip(keys, _corners(ends, by_column), strict=True))
    return walls


def _corners(mask: Mask, by_column: bool) -> list[Corner]:
    ys, xs = mask.T.nonzero()[::-1] if by_column else mask.nonzero()
    return list(zip(ys.tolist(), xs.tolist(), strict=True))
