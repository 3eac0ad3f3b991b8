"""Polygons just inside and just outside the free space, in floats on a fine decimal grid.

The forbidden space is a union of pieces: a rectangle along each straight wall, a disk about each
end, post and disk, and a band along each curved wall. Round sides become chords, which are cut
finer only where a search asks for it.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np
import shapely

from unitdisk._kernel import Arc, Point, Real, Scene, Segment, UndecidedError
from unitdisk._kernel.filters.batch import Frame, ShapeArray, frame_of, walls_of
from unitdisk._kernel.filters.floats import float_segment_distance
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

# The polygons keep this many steps of the grid off the true border, more than rounding moves.
MARGIN = 8.0
_GRID_DIGITS, _FIRST_ANGLE, _PARTS = 11, math.pi / 4 + 1e-9, 4


@dataclass
class _Round:
    """A disk, or the band along an arc of radius `bend`, with the angles at which its chords meet.

    The `normals` are those of the walls that end at a disk's centre.
    """

    center: complex
    reach: float
    angles: Array
    bend: float = 0.0
    normals: tuple[complex, ...] = ()

    def errors(self) -> Array:
        """For each chord, about how far the two polygons are from the truth."""
        return np.asarray((3 * self.bend + self.reach) * (1 / np.cos(np.diff(self.angles) / 2) - 1))

    def errors_near(self, a: Array, b: Array) -> Array:
        """The same for the chords that are near some segments, and 0 for the others."""
        errors, steps = self.errors(), np.diff(self.angles)
        ways = np.exp(1j * (self.angles[:-1] + steps / 2))
        near = np.zeros(len(steps), dtype=bool)
        for size in (self.bend + self.reach, self.bend - self.reach)[: 2 if self.bend else 1]:
            middles = self.center + max(size, 0) * ways[:, None]
            gaps = float_segment_distance(middles, a, b).min(axis=1)
            near |= gaps < 0.51 * abs(size) * steps + 3 * errors + 2 * MARGIN
        return np.where(near, errors, 0)

    def polygon(self, outer: bool) -> Array:
        """For the outer mesh it lies within the piece, and for the inner one around it."""
        reach, ways = self.reach + (-MARGIN if outer else MARGIN), np.exp(1j * self.angles)
        if self.bend:
            errors = np.pad(self.errors(), 1)
            widths = reach + np.maximum(errors[:-1], errors[1:]) * (-1 if outer else 1)
            sides = (self.bend + widths) * ways, (np.maximum(self.bend - widths, 0) * ways)[::-1]
            return np.asarray(self.center + np.concatenate(sides))
        half, ways = np.diff(self.angles) / 2, ways[:-1]
        shared = np.zeros(len(ways), dtype=bool)
        for normal in self.normals:
            # The very same floats as in the wall's rectangle, so that no sliver lies between.
            k = abs(ways - normal).argmin()
            ways[k], shared[k] = normal, True
        if not outer:
            both = np.column_stack([ways, ways * np.exp(1j * half) / np.cos(half)])
            ways = both[np.column_stack([shared, np.ones_like(shared)])]
        return np.asarray(self.center + reach * ways)


class Outline:
    def __init__(self, scene: Scene) -> None:
        self.scene, places = scene, [*scene.starts, *scene.targets]
        rough = frame_of(scene)
        boxes = [x.boxes(8) for x in (walls_of(scene, rough), ShapeArray(places, rough))]
        if not (size := abs(np.concatenate(boxes, axis=2)).max()) < 1e7:
            raise UndecidedError("the scene is over 10^7 radii across, too large for a mesh")
        unit = Fraction(size) / rough.scale.to_fraction()
        digits = math.ceil(math.log10(unit.numerator) - math.log10(unit.denominator))
        self.frame = frame = Frame(places[0], Real(10) ** (digits - _GRID_DIGITS))
        self.radius, self.walls = frame.length(scene.radius), walls_of(scene, frame)
        self.places = ShapeArray(places, frame).floats.a
        boxes = [self.walls.boxes(), ShapeArray(places, frame).boxes()]
        low, high = np.concatenate(boxes, axis=2)
        margin = 8 * self.radius
        self.box = np.rint([*(low.min(axis=1) - margin), *(high.max(axis=1) + margin)])
        self._lines: list[tuple[complex, complex, complex]] = []
        self._rounds = list(self._pieces())

    def _pieces(self) -> Iterator[_Round]:
        frame, f = self.frame, self.walls.floats
        ends: dict[Hashable, tuple[complex, list[complex]]] = {}
        for k, wall in enumerate(self.scene.walls):
            a, b, center = (complex(x[k]) for x in (f.a, f.b, f.center))
            if isinstance(shape := wall.shape, Point):
                yield _disk(a, self.radius + frame.length(wall.thickness), [])
                continue
            normal = 1j * (b - a) / abs(b - a) if a != b else 1
            if isinstance(shape, Segment):
                self._lines.append((a, b, normal))
            elif isinstance(shape, Arc):
                sweep = abs(float(np.angle((b - center) / (a - center))))
                step = min(_FIRST_ANGLE / 2, math.sqrt(self.radius / f.radius[k]) / 2)
                angles = np.linspace(0, sweep, 1 + math.ceil(sweep / step)) + np.angle(a - center)
                yield _Round(center, self.radius, angles, f.radius[k])
            for end in (a, b):
                way = normal if isinstance(shape, Segment) else (end - center) / f.radius[k]
                ends.setdefault(end, (end, []))[1].extend([way, -way])
        for end, normals in ends.values():
            yield _disk(end, self.radius, normals)

    def regions(self, outer: bool) -> Array:
        """The parts of the polygon that holds the free space, or that lies within it."""
        reach = self.radius + (-MARGIN if outer else MARGIN)
        rings = [piece.polygon(outer) for piece in self._rounds]
        for a, b, n in self._lines:
            rings.append(np.array([a + reach * n, b + reach * n, b + reach * -n, a + reach * -n]))
        pieces = [shapely.Polygon(np.rint(np.column_stack([z.real, z.imag]))) for z in rings]
        valid = shapely.make_valid(pieces, method="structure", keep_collapsed=False)
        check_time()
        forbidden = shapely.union_all(valid, grid_size=1)
        check_time()
        free = shapely.difference(shapely.box(*self.box), forbidden, grid_size=1)
        parts = shapely.get_parts(free)
        return np.asarray(parts[shapely.get_type_id(parts) == shapely.GeometryType.POLYGON])

    def refine(self, a: Array, b: Array, finest: float) -> bool:
        """Cuts the coarser of the chords near some segments, if any errs by more than `finest`."""
        errors = [piece.errors_near(a, b) for piece in self._rounds]
        worst = max((x.max() for x in errors), default=0)
        for piece, error in zip(self._rounds, errors, strict=True):
            cut = error > max(finest, MARGIN, worst / _PARTS**3)
            more = np.outer(np.diff(piece.angles)[cut], np.arange(1, _PARTS) / _PARTS)
            piece.angles = np.sort(np.append(piece.angles, piece.angles[:-1][cut, None] + more))
        return bool(worst > max(finest, MARGIN))


def _disk(center: complex, reach: float, normals: list[complex]) -> _Round:
    marks = np.sort(np.angle(normals or [1]))
    marks = marks[np.diff(marks, append=marks[0] + math.tau) > 1e-12]
    spans = pairwise([*marks, marks[0] + math.tau])
    parts = [np.linspace(x, y, math.ceil((y - x) / _FIRST_ANGLE), endpoint=False) for x, y in spans]
    angles = np.append(np.concatenate(parts), marks[0] + math.tau)
    return _Round(center, reach, angles, normals=tuple(normals))
