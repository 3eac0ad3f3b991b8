"""Convex cells that cover the free space, in floats, and how they are cut finer.

Straight cuts divide the free space into connected parts, and a cell is the convex hull of a part.
So each edge of a cell lies on a cut, where the neighbour shares all of it that is free, or else
within the walls' reach. A cell is cut again if its hull runs through some other part.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from unitdisk._kernel import UndecidedError
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

from .walls import Walls, coordinates, nearest_point, points, polygon

MAX_CELLS = 2_000
# Floats that are this near each other stand for the same point.
HAIR = 1e-9

# The normals of cuts. A point of a cut is a short decimal if one of its coordinates is.
_SLOPES = [Fraction(k, 5) for k in (0, 5, -5, 1, -1, 2, -2, 3, -3, 4, -4)]
_NORMALS = [(Fraction(1), t) for t in _SLOPES] + [(t, Fraction(1)) for t in _SLOPES if abs(t) < 1]
_WAYS = np.array(_NORMALS, dtype=float).T
_ANY_WAY = np.eye(2)


class Cut(NamedTuple):
    """The half-plane a·x + b·y ≤ c."""

    a: Fraction
    b: Fraction
    c: Fraction


@dataclass(frozen=True, eq=False)
class Cell:
    """The hull of `part`, which is what the `cuts` and the walls of this `level` leave."""

    part: BaseGeometry
    cuts: tuple[Cut, ...]
    level: int

    @cached_property
    def hull(self) -> BaseGeometry:
        return shapely.convex_hull(self.part)

    @cached_property
    def corners(self) -> Array:
        """Counterclockwise."""
        return coordinates(self.hull)[:0:-1]

    @cached_property
    def middle(self) -> complex:
        """The point of the part that is nearest to its centroid."""
        return nearest_point(self.part, complex(coordinates(self.part.centroid)[0]))

    @cached_property
    def waste(self) -> float:
        """The area of the hull that is not in the part."""
        return float(self.hull.area - self.part.area)

    def best_cut(self, matters: Array) -> Cut:
        """The cut through the middle that most lessens the spread, as a 2×2 form measures it."""
        centre = coordinates(self.hull.centroid)[0]
        p, q = self.corners - centre, np.roll(self.corners, -1) - centre
        spokes = np.concatenate([p, q, p + q])
        xy = np.array([spokes.real, spokes.imag])
        areas = np.tile((p.conj() * q).imag, 3)
        spread = (xy * areas) @ xy.T / areas.sum()
        shifts = spread @ _WAYS
        gains = (shifts * (matters @ shifts)).sum(axis=0) / (shifts * _WAYS).sum(axis=0)
        best = int(np.argmax(gains > 0.98 * gains.max()))  # The simpler normals come first.
        heights = _WAYS[:, best] @ xy[:, : len(p)]
        step = Fraction(10) ** math.floor(math.log10(np.ptp(heights) / 5))
        height = _WAYS[:, best] @ [centre.real, centre.imag]
        return Cut(*_NORMALS[best], round(height / step) * step)


class Space:
    """The connected parts of the free space within a window, with the coarsest walls."""

    def __init__(self, walls: Walls, box: tuple[int, int, int, int]) -> None:
        self.walls, self.window = walls, shapely.box(*box)
        self._coarse = walls.forbidden(self.window, 0)
        shapely.prepare(self._coarse)
        one, zero, (left, low, right, high) = Fraction(1), Fraction(0), map(Fraction, box)
        self.rim = (
            *(Cut(-one, zero, -left), Cut(one, zero, right)),
            *(Cut(zero, -one, -low), Cut(zero, one, high)),
        )
        self._tree = shapely.STRtree(_polygons(self.window - self._coarse))
        self._cells: dict[int, list[Cell]] = {}

    def first_cells(self, starts: Array) -> list[Cell]:
        """Cells for the parts that robots can reach. From outside, that is any part on the rim."""
        parts = set(self._tree.query(points(starts), "intersects")[1].tolist())
        on_rim = set(self._tree.query(self.window.exterior, "intersects").tolist())
        if parts & on_rim or not shapely.intersects(self.window, points(starts)).all():
            parts |= on_rim
        for part in sorted(parts - self._cells.keys()):
            self._cells[part] = self.cells(self._tree.geometries[part], self.rim, 0)
        return [cell for part in sorted(parts) for cell in self._cells[part]]

    def cells(self, shape: BaseGeometry, cuts: tuple[Cut, ...], level: int) -> list[Cell]:
        """Cells for the parts of a shape."""
        return self._sound(Cell(part, cuts, level) for part in _polygons(shape))

    def split(self, cell: Cell, matters: Array = _ANY_WAY) -> list[Cell]:
        return self._sound(_halves(cell, matters))

    def tightened(self, cell: Cell) -> list[Cell]:
        """The same cell with the walls of the next level."""
        level = cell.level + 1
        return self.cells(cell.part - self.walls.forbidden(cell.hull, level), cell.cuts, level)

    def _sound(self, cells: Iterable[Cell]) -> list[Cell]:
        found, pending = list[Cell](), list(cells)
        while pending:
            check_time(40)
            if self._strays(cell := pending.pop()):
                pending += _halves(cell, _ANY_WAY)
            else:
                found.append(cell)
            if len(found) + len(pending) > MAX_CELLS:
                raise UndecidedError(f"a cover is past the limit of {MAX_CELLS:,} cells")
        return found

    def _strays(self, cell: Cell) -> bool:
        """Whether the border of a cell runs through free space that is not its own."""
        if cell.waste <= HAIR * cell.part.area:
            return False
        check_time(40)
        apart = cell.hull.boundary - shapely.buffer(cell.part, HAIR, quad_segs=1)
        if apart.is_empty or self._coarse.covers(apart):
            return False
        if cell.level:
            apart -= self.walls.forbidden(apart, cell.level)
        return bool((apart - self._coarse).length > 10 * HAIR)


def _halves(cell: Cell, matters: Array) -> Iterator[Cell]:
    cut = cell.best_cut(matters)
    normal, z = complex(cut.a, cut.b), cell.corners[0]
    foot = z + normal * (float(cut.c) - (z * normal.conjugate()).real) / abs(normal) ** 2
    for sign in (1, -1):
        half = polygon(
            foot + sign * normal * cell.hull.length * np.array([1j, -1 + 1j, -1 - 1j, -1j])
        )
        for part in _polygons(cell.part & half):
            yield Cell(part, (*cell.cuts, Cut(*(sign * x for x in cut))), cell.level)


def _polygons(shape: BaseGeometry) -> list[BaseGeometry]:
    """The connected parts, less the slivers that rounding leaves along a cut."""
    return [part for part in shapely.get_parts(shape) if part.area > HAIR * part.length / 100]


class Cover:
    """Cells with the tables that a flood needs. They err towards letting the robots through.

    If the free space reaches the window's rim, the cover is `open`, and the tables have a last row
    for the rest of the plane.
    """

    def __init__(self, space: Space, cells: list[Cell]) -> None:
        self.space, self.cells = space, cells
        while len(false := self._find_touching()):
            self.cells = [
                new
                for k, cell in enumerate(self.cells)
                for new in (space.split(cell) if k in false else [cell])
            ]
        exits = shapely.dwithin(self._tree.geometries, space.window.exterior, HAIR)
        self.open = bool(exits.any())
        self.touching: Array = np.pad(self._touching, (0, int(self.open)))
        if self.open:
            self.touching[-1, :-1] = self.touching[:-1, -1] = exits
        self.middles = np.array([cell.middle for cell in self.cells] + [np.nan] * self.open)
        self._measure()

    def _find_touching(self) -> set[int]:
        """Returns the cells to cut because they touch another only within the walls' reach."""
        cells = self.cells
        check_time(3 * len(cells))
        if len(cells) > MAX_CELLS:
            raise UndecidedError(f"a cover is past the limit of {MAX_CELLS:,} cells")
        self.rounding = np.array([10.0 ** -self.space.walls.digits(c.level) for c in cells])
        self._tree = shapely.STRtree([cell.hull for cell in cells])
        i, j = self._tree.query(self._tree.geometries, "dwithin", 2 * self.rounding)
        i, j = i[i != j], j[i != j]
        near = self.rounding[i] + self.rounding[j]
        kept = shapely.dwithin(self._tree.geometries[i], self._tree.geometries[j], near)
        i, j, near = i[kept], j[kept], near[kept]
        self._touching = np.zeros((len(cells),) * 2, dtype=bool)
        self._touching[i, j] = self._touching[j, i] = True
        parts = np.array([cell.part for cell in cells])
        waste = np.array([cell.waste for cell in cells])
        i, j = np.where(waste[i] > waste[j], [i, j], [j, i])
        false = ~shapely.dwithin(parts[i], parts[j], 4 * near) & (waste[i] > near**2)
        return set(i[false].tolist())

    def _measure(self) -> None:
        """`farthest` is between two cells, and `from_middle` from the middle of the first."""
        corners = np.concatenate([cell.corners for cell in self.cells])
        begins = np.cumsum([0, *(len(cell.corners) for cell in self.cells[:-1])])
        farthest, from_middle = [], []
        for cell in self.cells:
            check_time(2 + len(cell.corners) * len(corners) // 2000)
            reach = abs(cell.corners[:, None] - corners).max(axis=0)
            farthest.append(np.maximum.reduceat(reach, begins))
            from_middle.append(np.maximum.reduceat(abs(cell.middle - corners), begins))
        self.farthest, self.from_middle = np.array(farthest), np.array(from_middle)
        slack = self.rounding[:, None] + self.rounding
        compatible = self.farthest + slack >= 2 * self.space.walls.radius
        self.compatible = np.pad(compatible, (0, int(self.open)), constant_values=True)

    def homes(self, places: Array) -> list[int | None]:
        """A cell that holds each place. In an open cover, the rest of the plane has the others."""
        place, cell = self._tree.query(points(places), "dwithin", HAIR).tolist()
        found = dict(zip(place, cell, strict=True))
        return [found.get(k, len(self.cells) if self.open else None) for k in range(len(places))]
