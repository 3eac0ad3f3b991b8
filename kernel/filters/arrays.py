"""Exact predicates on NumPy arrays of coordinates, at nearly NumPy's speed.

Each argument is an array of shape (n, 2), or one point, of integers or floats. As everywhere, a
float means its shortest decimal. For irrational coordinates and for arcs, see `kernel.batch`.

>>> orientations([[0, 0], [0, 0]], [0.1, 0.2], [[0.3, 0.6], [0.3, 0.7]]).tolist()
[0, 1]
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy.typing import ArrayLike

from ..numbers.real import Number, Real
from ..runtime.arrays import Array
from ..runtime.errors import InputError
from .batch import counters

_ROWS_AT_ONCE = 16_384


def orientations(a: ArrayLike, b: ArrayLike, c: ArrayLike) -> Array:
    """1 where a, b, c turn left, -1 where they turn right, and 0 where they are collinear."""

    def area(ax: Any, ay: Any, bx: Any, by: Any, cx: Any, cy: Any) -> Any:
        return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)

    return _signs(area, [a, b, c], Real(0))


def compare_point_distances(p: ArrayLike, q: ArrayLike, reach: Number) -> Array:
    """The signs of distance(p, q) − reach."""

    def square(px: Any, py: Any, qx: Any, qy: Any) -> Any:
        dx, dy = px - qx, py - qy
        return dx * dx + dy * dy

    return _signs(square, [p, q], Real(reach) * abs(Real(reach)))


def compare_segment_distances(p: ArrayLike, a: ArrayLike, b: ArrayLike, reach: Number) -> Array:
    """The signs of distance(p, the segment from a to b) − reach."""

    def square(px: Any, py: Any, ax: Any, ay: Any, bx: Any, by: Any) -> Any:
        vx, vy, wx, wy = bx - ax, by - ay, px - ax, py - ay
        length = vx * vx + vy * vy
        share = np.minimum(np.maximum((vx * wx + vy * wy) / np.where(length > 0, length, 1), 0), 1)
        dx, dy = wx - share * vx, wy - share * vy
        return dx * dx + dy * dy

    return _signs(square, [p, a, b], Real(reach) * abs(Real(reach)))


@np.errstate(all="ignore")
def _signs(formula: Callable[..., Any], points: Sequence[ArrayLike], level: Real) -> Array:
    """The sign of formula − level: in floats where that is sure, and otherwise in rationals.

    Let M bound the coordinates, and u = 2^-53. Each formula is a sum of two products of lengths
    of at most 4M, and each length is within 64uM of the truth, input rounding included. (An error
    in the foot of a normal moves it by no more than that.) So the sum is within 2^11·uM², and the
    bound is twice that. Underflow costs less than its last term, and overflow fails the test.
    """
    columns = _columns(points)
    value, error = level.approximate()
    signs, doubtful = np.empty(len(columns[0]), dtype=np.int8), [np.zeros(0, dtype=int)]
    for begin in range(0, len(signs), _ROWS_AT_ONCE):
        part = np.array([x[begin : begin + _ROWS_AT_ONCE] for x in columns], dtype=float)
        size = abs(part).max(axis=0)
        if not np.isfinite(size).all():
            raise InputError(
                f"row {begin + np.isfinite(size).argmin()}: a coordinate is not finite"
            )
        result = formula(*part) - value
        sure = (abs(result) > size * size * 2.0**-41 + (2 * error + 1e-150)) & (size < 1e100)
        signs[begin : begin + _ROWS_AT_ONCE] = (result > 0).view(np.int8) * 2 - 1
        doubtful.append(begin + np.flatnonzero(~sure))
    rows = np.concatenate(doubtful)
    counters.update(asked=len(signs), exact=len(rows))
    exact = formula(*(rationals(column[rows]) for column in columns))
    if level.is_rational():
        exact = exact - mpq(*level.to_fraction().as_integer_ratio())
        signs[rows] = (exact > 0).astype(int) - (exact < 0)
    else:
        signs[rows] = [Real(x).compare(level) for x in exact]
    return signs


def _columns(points: Sequence[ArrayLike]) -> list[Array]:
    arrays = [np.atleast_2d(np.asarray(p)) for p in points]
    if any(
        x.ndim != 2 or x.shape[1] != 2 or not (x.dtype.kind in "iu" or x.dtype == float)
        for x in arrays
    ):
        raise InputError("expected arrays of integers or doubles, of shape (n, 2) or (2,)")
    if len({len(x) for x in arrays} - {1}) > 1:
        raise InputError("the arrays differ in length")
    return [column for x in np.broadcast_arrays(*arrays) for column in x.T]


def rationals(values: Array) -> Array:
    whole = (values == np.rint(values)) & (abs(values) < 2.0**53)
    pairs = zip(values.tolist(), whole.tolist(), strict=True)
    return np.fromiter((mpq(int(x) if plain else repr(x)) for x, plain in pairs), dtype=object)
