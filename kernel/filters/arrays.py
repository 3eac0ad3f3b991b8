"""Exact predicates on NumPy arrays of coordinates.

Each argument is an array of shape (n, 2), or one point, of integers or floats. As everywhere, a
float means its shortest decimal. For irrational coordinates and for arcs, see `kernel.batch`.

>>> orientations([[0, 0], [0, 0]], [0.1, 0.2], [[0.3, 0.6], [0.3, 0.7]]).tolist()
[0, 1]
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

import numpy as np
from gmpy2 import mpq
from numpy.typing import ArrayLike

from ..numbers.real import Number, Real
from ..runtime.arrays import Array
from ..runtime.errors import InputError
from .batch import counters
from .predicates import ORIENTATION, TO_POINT, TO_SEGMENT, UNKNOWN, formula, is_sure

_ROWS_AT_ONCE = 16_384
# Loading the compiled loop takes about as long as NumPy needs for `_HUGE` rows, or as rationals
# need for `_LARGE` ties. So a single large batch is better off without it.
_LARGE, _HUGE = 50_000, 10_000_000
_large_batches = count()


def orientations(a: ArrayLike, b: ArrayLike, c: ArrayLike) -> Array:
    """1 where a, b, c turn left, -1 where they turn right, and 0 where they are collinear."""
    return _signs(ORIENTATION, _broadcast(a, b, c), Real(0))


def compare_point_distances(p: ArrayLike, q: ArrayLike, reach: Number) -> Array:
    """The signs of distance(p, q) − reach."""
    return _signs(TO_POINT, _broadcast(p, q), Real(reach) * abs(Real(reach)))


def compare_segment_distances(p: ArrayLike, a: ArrayLike, b: ArrayLike, reach: Number) -> Array:
    """The signs of distance(p, the segment from a to b) − reach."""
    return _signs(TO_SEGMENT, _broadcast(p, a, b), Real(reach) * abs(Real(reach)))


@np.errstate(all="ignore")
def _signs(kind: int, points: Sequence[Array], level: Real) -> Array:
    """The signs of formula − level: by a filter where that is sure, and otherwise in rationals."""
    asked = len(points[0])
    compile_now = asked >= _LARGE and (next(_large_batches) > 0 or asked >= _HUGE)
    signs = (_compiled_signs if compile_now else _float_signs)(kind, points, level)
    rows = np.flatnonzero(signs == UNKNOWN)
    if not compile_now and len(rows) >= _LARGE:
        signs = _compiled_signs(kind, points, level)
        rows = np.flatnonzero(signs == UNKNOWN)
    finite = np.isfinite([x[rows] for x in points]).all(axis=(0, 2))
    if not finite.all():
        raise InputError(f"row {rows[finite.argmin()]}: a coordinate is not finite")
    counters.update(asked=asked, exact=len(rows))
    for begin in range(0, len(rows), _ROWS_AT_ONCE):
        part = rows[begin : begin + _ROWS_AT_ONCE]
        signs[part] = _exact_signs(kind, [x[part] for x in points], level)
    return signs


def _compiled_signs(kind: int, points: Sequence[Array], level: Real) -> Array:
    from .predicate_loop import compiled_signs

    return compiled_signs(kind, points, level)


def _float_signs(kind: int, points: Sequence[Array], level: Real) -> Array:
    value, error = level.approximate()
    signs = np.empty(len(points[0]), dtype=np.int8)
    for begin in range(0, len(signs), _ROWS_AT_ONCE):
        part = slice(begin, begin + _ROWS_AT_ONCE)
        columns = np.array([column for x in points for column in x[part].T], dtype=float)
        result = formula(kind, *columns[:4], *columns[-2:]) - value
        sure = is_sure(result, abs(columns).max(axis=0), error)
        signs[part] = np.where(sure, (result > 0).view(np.int8) * 2 - 1, UNKNOWN)
    return signs


def _exact_signs(kind: int, points: Sequence[Array], level: Real) -> Array:
    columns = [rationals(column) for x in points for column in x.T]
    exact = formula(kind, *columns[:4], *columns[-2:])
    if not level.is_rational():
        return np.array([Real(x).compare(level) for x in exact])
    exact = exact - mpq(*level.to_fraction().as_integer_ratio())
    return np.asarray((exact > 0).astype(int) - (exact < 0))


def _broadcast(*points: ArrayLike) -> list[Array]:
    arrays = [np.atleast_2d(np.asarray(p)) for p in points]
    if any(
        x.ndim != 2 or x.shape[1] != 2 or not (x.dtype.kind in "iu" or x.dtype == float)
        for x in arrays
    ):
        raise InputError("expected arrays of integers or doubles, of shape (n, 2) or (2,)")
    if len({len(x) for x in arrays} - {1}) > 1:
        raise InputError("the arrays differ in length")
    return [np.broadcast_to(x, np.broadcast(*arrays).shape) for x in arrays]


def rationals(values: Array) -> Array:
    whole = (values == np.rint(values)) & (abs(values) < 2.0**53)
    pairs = zip(values.tolist(), whole.tolist(), strict=True)
    return np.fromiter((mpq(int(x) if plain else repr(x)) for x, plain in pairs), dtype=object)
