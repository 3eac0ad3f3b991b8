"""Proven float bounds on distances along polynomial paths, in batches, by cutting them into chords.

Where the second derivative is at most M, a curve stays within M·h²/8 of the point that runs along
its chord, over a width h of the parameter. So bounds close in with the square of the width.

The copied control points define a curve within 2^-46 sizes of the true one, since a curve is a
weighted mean of them. Evaluating it takes 15 rounds of 4 roundings. Its M has 4 roundings of 4
sizes, times 210/8, and a share is rounded 4 times at a speed of up to 30 sizes. Together that is
under 2^-43 sizes. A curve's slack is that, on top of a segment's.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, reduce
from math import comb
from typing import Any, TypeAlias, TypeVar

import numpy as np

from ..geometry.bezier import Bezier, Path
from ..geometry.shapes import Piece, Point, Segment
from ..runtime.arrays import Array
from .batch import Frame, ShapeArray, distance_bounds
from .floats import SLACK, Floats, float_segment_distance

T = TypeVar("T")
# Given the upper bounds so far and whose they are: the distances above which no more is asked.
Aim: TypeAlias = Callable[[Array, Array], Array]
# For cells (pair, begin, width): bounds on the distance, and how much of that a cut can remove.
Measure: TypeAlias = Callable[[Array, Array, float], tuple[Array, Array, Array]]

_SPLIT, _LEVELS, _CELLS_PER_PAIR, _MOST_CELLS = 4, 14, 64, 100_000


class Outlines:
    """Paths as arrays. In `chords` a curve stands as its chord, from which it `stray`s so far.

    `speed` and `bend` bound the first two derivatives of a polynomial path.
    """

    def __init__(self, shapes: Sequence[Point | Path], frame: Frame) -> None:
        # The ends of curves are copied below, with their other control points.
        blank = Segment(Point(0, 0), Point(0, 0))
        self.chords = ShapeArray([blank if isinstance(s, Bezier) else s for s in shapes], frame)
        self.chords.shapes = OnDemand(lambda k: chord_of(shapes[k]), len(shapes))
        f = self.chords.floats
        self.degree = np.array([s.degree if isinstance(s, Bezier) else 0 for s in shapes], int)
        self.stray, self.bend = np.zeros((2, len(shapes)))
        self.speed: Array = abs(f.b - f.a)
        self._slot, self._control = np.zeros(len(shapes), dtype=int), dict[int, Array]()
        for n in np.unique(self.degree[self.degree > 0]).tolist():
            rows = np.flatnonzero(self.degree == n)
            curves = (s for k in rows.tolist() if isinstance(s := shapes[k], Bezier))
            points = (
                frame.copies([point for s in curves for point in s.points]).reshape(-1, n + 1).T
            )
            f.a[rows], f.b[rows], f.center[rows] = points[0], points[-1], points[0]
            f.radius[rows] = 0
            self._add_curves(rows, points[1:-1], 0.0)

    def _add_curves(self, rows: Array, inner: Array, error: Array | float) -> None:
        """Gives rows their inner control points, which may be `error` farther off than others."""
        f, n = self.chords.floats, len(inner) + 1
        points = np.array([f.a[rows], *inner, f.b[rows]])
        known = self._control.get(n, points[:, :0])
        self._slot[rows] = known.shape[1] + np.arange(len(rows))
        self._control[n], self.degree[rows] = np.hstack([known, points]), n
        f.slack[rows] = 2 * SLACK * (1 + abs(points).max(axis=0)) + 32 * error
        self.stray[rows] = float_segment_distance(inner, points[0], points[-1]).max(
            axis=0, initial=0
        )
        self.speed[rows] = n * abs(np.diff(points, axis=0)).max(axis=0)
        self.bend[rows] = n * (n - 1) * abs(np.diff(points, 2, axis=0)).max(axis=0, initial=0)

    def bend_last(self, inner: Array, error: Array) -> None:
        """Makes cubics of the last rows, from their inner control points."""
        f, rows = self.chords.floats, np.arange(len(self.degree) - len(error), len(self.degree))
        self._add_curves(rows, inner, error + f.slack[rows] / 16)

    def extend(self, segments: Floats, shapes: Sequence[Point | Piece]) -> None:
        """Adds straight rows; see `ShapeArray.extended`."""
        self.chords = self.chords.extended(segments, shapes)
        self.speed = np.concatenate([self.speed, abs(segments.b - segments.a)])
        more = 0, len(segments.a)
        self.degree, self.stray, self.bend, self._slot = (
            np.pad(x, more) for x in (self.degree, self.stray, self.bend, self._slot)
        )

    def at(self, rows: Array, u: Array) -> Array:
        """Points of polynomial paths."""
        f = self.chords.floats
        a = f.a[rows]
        found: Array = a + u * (f.b[rows] - a)
        for n, control in self._control.items():
            here = np.flatnonzero(self.degree[rows] == n)
            points, share = control[:, self._slot[rows[here]]], u[here]
            while len(points) > 1:
                points = points[:-1] + share * (points[1:] - points[:-1])
            found[here] = points[0]
        return found

    def samples(self, rows: Array, count: int) -> Array:
        """For each of some curves, its points at `count` + 1 even shares. `count` is a power of 2.

        Each is a mean of the control points. Each weight is off by under 2^-48 of itself.
        """
        found = np.empty((count + 1, len(rows)), dtype=complex)
        u = np.arange(count + 1)[:, None] / count
        for n, control in self._control.items():
            here = np.flatnonzero(self.degree[rows] == n)
            points = control.take(self._slot[rows[here]], axis=1).view(float)
            terms = (comb(n, k) * u**k * (1 - u) ** (n - k) * points[k] for k in range(n + 1))
            found[:, here] = reduce(np.add, terms).view(complex)
        return found.T

    def bounds(self, i: Array, others: ShapeArray, j: Array, aim: Aim) -> tuple[Array, Array]:
        """Bounds on the distances from paths to shapes that stand still."""
        low, high = distance_bounds(self.chords, i, others, j)
        curved = np.flatnonzero(self.degree[i] > 0)
        blank = ShapeArray([], others.frame)

        def measure(pair: Array, begin: Array, width: float) -> tuple[Array, Array, Array]:
            rows = i[curved[pair]]
            slack, sag = self.chords.floats.slack[rows], self.bend[rows] * (width * width / 8)
            ends = Floats.of_segments(self.at(rows, begin), self.at(rows, begin + width), slack)
            cells = blank.extended(ends, ())
            low, high = distance_bounds(cells, np.arange(len(rows)), others, j[curved[pair]])
            return low - sag, high + sag, sag - slack

        if len(curved):
            low[curved], high[curved] = refine(measure, len(curved), lambda x, k: aim(x, curved[k]))
        return low, high


def chord_of(shape: Point | Path) -> Point | Piece:
    return Segment(shape.start, shape.end) if isinstance(shape, Bezier) else shape


@np.errstate(all="ignore")
def refine(measure: Measure, count: int, aim: Aim) -> tuple[Array, Array]:
    """Bounds on the least distance of each pair. Cells are cut while they may be below the aim.

    The limits only steer the effort: the bounds of a cell hold whether it is cut or not.
    """
    everyone = np.arange(count)
    pair: Array = everyone
    begin: Array = np.zeros(count)
    low, high = np.full((2, count), np.inf)
    for level in range(_LEVELS + 1):
        width = float(_SPLIT) ** -level
        below, above, gain = measure(pair, begin, width)
        np.fmin.at(high, pair, above)
        cut = (gain > 0) & (level < _LEVELS)
        if cut.any():
            cut &= below <= aim(high, everyone)[pair]
            cells = np.bincount(pair[cut], minlength=count)[pair]
            cut &= cells <= (_CELLS_PER_PAIR if cut.sum() < _MOST_CELLS else 2)
        np.minimum.at(low, pair[~cut], np.where(np.isnan(below), -np.inf, below)[~cut])
        if not cut.any():
            break
        pair = np.repeat(pair[cut], _SPLIT)
        begin = (begin[cut, None] + np.arange(_SPLIT) * (width / _SPLIT)).ravel()
    return low, high


class OnDemand(Sequence[T]):
    """Items that are made when first asked for, and then kept."""

    def __init__(self, make: Callable[[int], T], count: int) -> None:
        self._make, self._count = cache(make), count

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, k: Any) -> Any:
        return self._make(range(self._count)[k])
