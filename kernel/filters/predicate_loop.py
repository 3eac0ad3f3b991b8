"""The compiled path of `arrays.py`: floats, then integers for ties among short decimals."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..numbers.real import Real
from ..runtime.arrays import Array
from ..runtime.compiled import compiled, inlined
from ..runtime.threads import ordered_map
from .predicates import ORIENTATION, TO_POINT, TO_SEGMENT, UNKNOWN, formula, is_sure
from .wide import LARGEST_COORDINATE, LARGEST_FACTOR, compare_products, compare_to_segment

_ROWS_AT_ONCE = 131_072
# A block stays in the processor's cache until its ties are settled.
_BLOCK = 1024
# 10^22 is the last power of ten that is a double.
_MOST_PLACES = 22
_NO_LEVEL = -1

Row = tuple[float, float, float, float, float, float]


def compiled_signs(kind: int, points: Sequence[Array], level: Real) -> Array:
    """The signs of formula − level, or `UNKNOWN`."""
    signs = np.empty(len(points[0]), dtype=np.int8)
    (value, error), levels = level.approximate(), _whole_levels(level)

    def fill(begin: int) -> None:
        part = slice(begin, begin + _ROWS_AT_ONCE)
        flat = [_flat(x[part]) for x in points]
        _fill(kind, flat[0], flat[1], flat[-1], value, error, levels, signs[part])

    list(ordered_map(fill, range(0, len(signs), _ROWS_AT_ONCE)))
    return signs


def _flat(points: Array) -> Array:
    """x, y, x, y, … as the one type of array that the loop is compiled for."""
    flat: Array = np.require(points, float, ["C", "A"]).reshape(-1)
    flat.flags.writeable = False
    return flat


def _whole_levels(level: Real) -> Array:
    """For each number of decimal places, the level in those units, if `wide` can take it."""
    levels = np.full(_MOST_PLACES + 1, _NO_LEVEL, dtype=np.int64)
    if level.is_rational():
        above, below = level.to_fraction().as_integer_ratio()
        for places in range(len(levels)):
            whole, rest = divmod(above * 100**places, below)
            if rest == 0 and 0 <= whole <= LARGEST_FACTOR:
                levels[places] = whole
    return levels


@compiled
def _fill(
    kind: int, a: Array, b: Array, c: Array, value: float, error: float, levels: Array, signs: Array
) -> None:
    for begin in range(0, len(signs), _BLOCK):
        block, p, q, r = (
            signs[begin : begin + _BLOCK],
            a[2 * begin :],
            b[2 * begin :],
            c[2 * begin :],
        )
        # With a constant for the kind, each loop has no branch, and does several rows at a time.
        if kind == ORIENTATION:
            _filter(ORIENTATION, p, q, r, value, error, block)
        elif kind == TO_POINT:
            _filter(TO_POINT, p, q, q, value, error, block)
        else:
            _filter(TO_SEGMENT, p, q, r, value, error, block)
        for k in range(len(block)):
            if block[k] == UNKNOWN:
                block[k] = _decimal_sign(kind, _row(p, q, r, k), levels)


@inlined
def _row(a: Array, b: Array, c: Array, k: int) -> Row:
    return a[2 * k], a[2 * k + 1], b[2 * k], b[2 * k + 1], c[2 * k], c[2 * k + 1]


@inlined
def _filter(
    kind: int, a: Array, b: Array, c: Array, value: float, error: float, signs: Array
) -> None:
    for k in range(len(signs)):
        ax, ay, bx, by, cx, cy = _row(a, b, c, k)
        result = formula(kind, ax, ay, bx, by, cx, cy) - value
        size = max(abs(ax), abs(ay), abs(bx), abs(by), abs(cx), abs(cy))
        signs[k] = (1 if result > 0 else -1) if is_sure(result, size, error) else UNKNOWN


@inlined
def _decimal_sign(kind: int, row: Row, levels: Array) -> int:
    """The exact sign, if some power of ten makes short integers of the row and the level."""
    scale = 1.0
    for places in range(len(levels)):
        if levels[places] != _NO_LEVEL and _is_whole(row, scale):
            ax, ay, bx, by, cx, cy = row
            x, y = _whole(ax, scale), _whole(ay, scale)
            ux, uy = _whole(bx, scale) - x, _whole(by, scale) - y
            vx, vy = _whole(cx, scale) - x, _whole(cy, scale) - y
            if kind == ORIENTATION:
                return _cross_sign(ux, uy, vx, vy)
            if max(abs(ux), abs(uy), abs(vx), abs(vy)) > LARGEST_COORDINATE:
                break
            return compare_to_segment(ux, uy, vx, vy, int(levels[places]))
        scale *= 10
    return UNKNOWN


@inlined
def _whole(x: float, scale: float) -> int:
    return int(np.rint(x * scale))


@inlined
def _is_whole(row: Row, scale: float) -> bool:
    """Whether the shortest decimal of each x is n/scale, where n is `_whole(x, scale)`.

    Both n and the scale are exact, so their quotient in doubles is the double nearest to n/scale.
    If that is x and n has at most 15 digits, then n/scale is the shortest decimal of x, because no
    two decimals of 15 digits share a normal double. An integer that was rounded to x has more.
    """
    for x in row:
        n = np.rint(x * scale)
        if not (abs(n) < 1e15 and n / scale == x):
            return False
    return True


@inlined
def _cross_sign(ux: int, uy: int, vx: int, vy: int) -> int:
    """The sign of ux·vy − uy·vx."""
    left, right = int(np.sign(ux) * np.sign(vy)), int(np.sign(uy) * np.sign(vx))
    if left != right:
        return int(np.sign(left - right))
    return left * compare_products(abs(ux), abs(vy), abs(uy), abs(vx))
