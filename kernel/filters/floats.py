"""Float copies of exact shapes, and proven bounds on the distances between them.

Points are complex numbers, so `v.conj() * w` holds v·w and v×w. Every bound is widened by
`SLACK` times the sizes of its two shapes, a size being 1 plus the largest magnitude that
describes the shape. That is enough because:

- each copied number is within 2^-47 sizes of the truth (`Frame.number`), and the distances used
  here move no further than the points and radii that define them;
- each formula takes under 40 roundings of at most 2^-53 times 4 sizes.

Together that is under 2^-44 sizes. A number too large to copy becomes NaN. Every test is written
so that NaN fails it, and a failed test means "undecided".
"""

from __future__ import annotations

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from gmpy2 import mpq

from ..geometry.shapes import Arc, Piece, Point, Segment
from ..geometry.space import Point3, flat
from ..numbers.real import Real
from ..runtime.arrays import Array
from ..runtime.jitable import jitable

SLACK = 2.0**-43


class Frame:
    """Float coordinates with the origin near `origin` and a length of `unit` near 1.

    The shift and scale are exact, so a far or tiny scene is filtered as well as any other. Points
    are copied as seen from above. `heights.Upright` copies their z, about the origin's `level`.
    """

    def __init__(self, origin: Point | None = None, unit: Real | None = None) -> None:
        unit, bits = Real(1) if unit is None else unit, 80
        while (box := unit.enclosure(bits)).width * 2**70 > box.low:
            bits *= 2
        self.scale = Real(1 / box.low)
        self.shift = [Real(math.floor(x * self.scale)) for x in flat(origin or Point(0, 0))]
        self.level = origin.z if isinstance(origin, Point3) else Real(0)
        self._copies: dict[int, tuple[Point, complex]] = {}

    @staticmethod
    def number(x: Real) -> float:
        """x to within 2^-48·(1 + |x|), or NaN if it is past 10^100."""
        value, error = x.approximate()
        if not error <= 7.5 * 2.0**-51 * (1 + abs(value)):
            middle = x.enclosure(60).low
            value = float(middle) if abs(middle) < _LARGE else math.nan
        return value if abs(value) < 1e100 else math.nan

    def length(self, length: Real) -> float:
        return self.number(length * self.scale)

    def point(self, point: Point) -> complex:
        if (known := self._copies.get(id(point))) is None or known[0] is not point:
            z = complex(self._coordinate(point.x, 0), self._coordinate(point.y, 1))
            known = self._copies[id(point)] = point, z
        return known[1]

    def copies(self, points: Sequence[Point]) -> Array:
        """`point` for many that are mostly different, with less work for each."""
        found = np.empty(len(points), dtype=complex)
        found.real = self._coordinates([point.x for point in points], 0)
        found.imag = self._coordinates([point.y for point in points], 1)
        return found

    def _coordinates(self, numbers: Sequence[Real], axis: int) -> Array:
        scale, shift = self.scale._q, self.shift[axis]._q
        try:
            # A number that is not rational has no `_q`, and a huge one no float.
            found = np.array([float(x._q * scale - shift) for x in numbers])
        except (TypeError, OverflowError):
            found = np.full(len(numbers), np.nan)
        for k in np.flatnonzero(~(abs(found) < 1e99)).tolist():
            found[k] = self._coordinate(numbers[k], axis)
        return found

    def _coordinate(self, x: Real, axis: int) -> float:
        # The usual case is a rational: exact arithmetic with no `Real` between, and one rounding.
        if (
            x._q is not None
            and -_LARGE < (q := x._q * self.scale._q - self.shift[axis]._q) < _LARGE
        ):
            return float(q)
        return self.number(x * self.scale - self.shift[axis])

    @np.errstate(all="ignore")
    def points(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Copies of points that are given by their nearest doubles, and the size that this adds.

        The shift comes after the rounding here. The double, the scale, their product and the shift
        are each within 2^-53 of themselves, which is under 2^-47 of the added size.
        """
        shift, scaled = complex(*map(self.number, self.shift)), self.vectors(x, y)
        return scaled - shift, (size_of(scaled) + abs(shift)) / 8

    @np.errstate(all="ignore")
    def vectors(self, x: Array, y: Array) -> Array:
        """Like `points`, with no shift."""
        scale = float(self.scale) if 1 / _LARGE < self.scale._q < _LARGE else math.nan
        scaled: Array = np.empty(x.shape, dtype=complex)
        np.multiply(x, scale, out=scaled.real)
        np.multiply(y, scale, out=scaled.imag)
        if not abs(scaled.view(float)).max(initial=0) < 1e100:
            scaled[~(abs(scaled) < 1e100)] = np.nan
        return scaled

    def exact(self, z: complex) -> Point:
        """The exact point that has these float coordinates."""
        return (
            Point(self.shift[0] + Fraction(z.real), self.shift[1] + Fraction(z.imag)) / self.scale
        )


_LARGE = mpq(10**100)


def size_of(points: Array) -> Array:
    """From the length of each to √2 times that, and much quicker to find."""
    found: Array = abs(points.real) + abs(points.imag)
    return found


@dataclass(frozen=True)
class Floats:
    """Columns that describe shapes. A point is a segment of length zero.

    An arc runs counterclockwise from `a` to `b` about `center`, at most `bulge` from its chord.
    """

    a: Array
    b: Array
    center: Array
    curved: Array
    radius: Array
    bulge: Array
    slack: Array

    def __getitem__(self, rows: Array) -> Floats:
        return Floats(*(column[rows] for column in vars(self).values()))

    def joined(self, more: Floats) -> Floats:
        columns = zip(vars(self).values(), vars(more).values(), strict=True)
        return Floats(*map(np.concatenate, columns))

    def boxes(self, reach: float | Array = 0.0, pad: float | Array = 0.0) -> Array:
        """Boxes, as `meeting_pairs` takes them, that hold everything within `reach` of a shape.

        `reach` may be a copy, off by 2^-48·(1 + reach). The shape's slack pays for the 1.
        """
        margin = self.bulge + pad + self.slack + reach * (1 + SLACK)
        boxes = np.empty((2, 2, len(margin)))
        for axis, (a, b) in enumerate(((self.a.real, self.b.real), (self.a.imag, self.b.imag))):
            np.subtract(np.minimum(a, b), margin, out=boxes[0, axis])
            np.add(np.maximum(a, b), margin, out=boxes[1, axis])
        return boxes

    @staticmethod
    def of_pieces(
        a: Array, b: Array, center: Array, curved: Array, pad: float | Array = 0.0
    ) -> Floats:
        """From copies of the defining points. A `pad` is a thickness, and adds to the size."""
        radius = abs(a - center)
        bulge = np.where(curved, radius - abs((a + b) / 2 - center), 0)
        size = 1 + np.maximum(abs(a), abs(b)) + np.where(curved, abs(center) + radius, 0) + pad
        return Floats(a, b, center, curved, radius, bulge, SLACK * size)

    @staticmethod
    def of_segments(a: Array, b: Array, slack: Array) -> Floats:
        zero = np.zeros(len(a))
        return Floats(a, b, a, zero.astype(bool), zero, zero, slack)


class ShapeArray:
    """Exact points, segments and arcs, each with a thickness, beside their float copies.

    Distances are measured from the thickened shapes, so a disk is its centre with a thickness.
    Arrays that are compared must share a frame.
    """

    def __init__(
        self,
        shapes: Sequence[Point | Piece],
        frame: Frame,
        thickness: Sequence[Real] | None = None,
    ) -> None:
        self.shapes, self.frame = shapes, frame
        self.thickness = thickness if thickness is not None and any(thickness) else None
        self.only_points = all(isinstance(shape, Point) for shape in shapes)
        rows = [_defining_points(shape, frame) for shape in shapes]
        a, b, center = np.array(rows, dtype=complex).reshape(-1, 3).T
        curved = np.array([isinstance(shape, Arc) for shape in shapes], dtype=bool)
        self.pad = np.zeros(len(shapes))
        if self.thickness is not None:
            self.pad = np.array([frame.length(x) if x else 0.0 for x in self.thickness])
        self.floats = Floats.of_pieces(a, b, center, curved, self.pad)

    def __len__(self) -> int:
        return len(self.shapes)

    def extended(self, segments: Floats, shapes: Sequence[Point | Piece]) -> ShapeArray:
        """With more rows, whose copies are given. `shapes` holds all rows, perhaps on demand."""
        result = copy.copy(self)
        result.shapes, result.floats = shapes, self.floats.joined(segments)
        result.pad, result.only_points = np.concatenate([self.pad, segments.radius]), False
        return result

    def boxes(self, reach: float | Array = 0.0) -> Array:
        """Boxes that hold everything within `reach` of the thickened shapes."""
        return self.floats.boxes(reach, self.pad)


def _defining_points(shape: Point | Piece, frame: Frame) -> tuple[complex, complex, complex]:
    if isinstance(shape, Point):
        return (frame.point(shape),) * 3
    a, b = frame.point(shape.start), frame.point(shape.end)
    if isinstance(shape, Segment):
        return a, b, a
    center = frame.point(shape.center)
    return (a, b, center) if shape.turn == "ccw" else (b, a, center)


@jitable
def float_segment_distance(p: Any, a: Any, b: Any) -> Array:
    """From points to segments. An error in the foot's place costs only its own length."""
    v, w = b - a, p - a
    along = (v.conjugate() * w).real / np.maximum(v.real**2 + v.imag**2, 1e-200)
    result: Array = abs(w - np.minimum(np.maximum(along, 0), 1) * v)
    return result


@jitable
def side(a: Any, b: Any, p: Any, slack: Any) -> Array:
    """1 where p is surely left of the exact line ab, -1 where surely right, else 0.

    Moving each point by e changes (b − a)×(p − a) by at most 2e(|b − a| + |p − a|) + 4e².
    """
    v, w = b - a, p - a
    cross, bound = (v.conjugate() * w).imag, slack * (abs(v) + abs(w) + slack)
    result: Array = (cross > bound) * 1 - (cross < -bound)
    return result


def point_bounds(p: Array, shapes: Floats, slack: Array) -> tuple[Array, Array]:
    """Bounds on the distances from points to shapes."""
    chord = float_segment_distance(p, shapes.a, shapes.b)
    low, high = chord - shapes.bulge, chord + shapes.bulge
    if (rows := np.flatnonzero(shapes.curved)).size:
        q, arc, error = p[rows], shapes[rows], slack[rows]
        to_circle = abs(abs(q - arc.center) - arc.radius)
        to_end = np.minimum(abs(q - arc.a), abs(q - arc.b))
        facing = np.minimum(side(arc.center, arc.a, q, error), -side(arc.center, arc.b, q, error))
        low[rows] = np.maximum(low[rows], np.where(facing < 0, to_end, to_circle))
        high[rows] = np.minimum(high[rows], np.where(facing > 0, to_circle, to_end))
    return low - slack, high + slack


def interior_bounds(first: Floats, second: Floats, slack: Array) -> tuple[Array, Array]:
    """A lower bound on each distance that no end attains, and an upper bound on every distance."""
    views = ((first, second), (second, first))
    sides = [[side(f.a, f.b, p, slack) for p in (g.a, g.b)] for f, g in views]
    straddles = [before * after for before, after in sides]
    chords = np.minimum.reduce(
        [float_segment_distance(p, f.a, f.b) for f, g in views for p in (g.a, g.b)]
    )
    # Chords miss each other if one lies to one side of the other's line, or their spans along
    # the first one's direction are apart. Otherwise they may cross, and the lower bound is 0.
    v = (first.b - first.a).conj()
    along = [(v * (p - first.a)).real for p in (second.a, second.b)]
    # Any direction will do, so v counts as exact, and a projection is off by under slack·|v|.
    margin = 4 * slack * abs(v)
    apart = (straddles[0] > 0) | (straddles[1] > 0) | (np.maximum(*along) < -margin)
    apart |= (np.minimum(*along) > abs(v) ** 2 + margin) | (chords > abs(v) + slack)
    apart |= chords > abs(second.b - second.a) + slack
    bulge = first.bulge + second.bulge
    high = np.where((straddles[0] < 0) & (straddles[1] < 0), 0, chords) + bulge
    low = np.where(apart, np.where(first.curved | second.curved, chords - bulge, np.inf), 0)
    for (f, g), (before, after) in zip(views, sides, strict=True):
        if (rows := np.flatnonzero(f.curved)).size:
            arc, other = f[rows], g[rows]
            # The distance to the whole circle, from outside or from inside.
            outside = float_segment_distance(arc.center, other.a, other.b) - arc.radius
            inside = arc.radius - np.maximum(abs(other.a - arc.center), abs(other.b - arc.center))
            bound = np.maximum(low[rows], np.maximum(outside, inside) - other.bulge)
            # A segment on the centre's side of the chord is nearest to the arc at an end.
            behind = (before[rows] > 0) & (after[rows] > 0) & ~other.curved
            low[rows] = np.where(behind, np.inf, bound)
    return low - slack, high + slack
