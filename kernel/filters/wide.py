"""Exact signs in 64-bit integers, so that a compiled loop can settle ties among short decimals.

No sum or product here passes 2^63, so each function gives the same answer compiled and in Python.
"""

from __future__ import annotations

from ..runtime.jitable import jitable

# The greatest coordinate that `compare_to_segment` takes, and the greatest factor of a product.
LARGEST_COORDINATE, LARGEST_FACTOR = 2**29, 2**62 - 1
_LIMB = 2**31 - 1


@jitable
def _product(a: int, b: int) -> tuple[int, int]:
    """a·b as (high, low) in base 2^62, from limbs of 31 bits."""
    a1, a0, b1, b0 = a >> 31, a & _LIMB, b >> 31, b & _LIMB
    low = a0 * b0
    middle = a1 * b0 + a0 * b1 + (low >> 31)
    return a1 * b1 + (middle >> 31), ((middle & _LIMB) << 31) | (low & _LIMB)


@jitable
def compare_products(a: int, b: int, c: int, d: int) -> int:
    """The sign of a·b − c·d, for factors from 0 to `LARGEST_FACTOR`."""
    (high, low), (other_high, other_low) = _product(a, b), _product(c, d)
    return _sign(high - other_high if high != other_high else low - other_low)


@jitable
def compare_to_segment(ax: int, ay: int, bx: int, by: int, square: int) -> int:
    """The sign of d² − square, where d is the distance from the origin to the segment ab.

    >>> compare_to_segment(-9, 5, 9, 5, 25), compare_to_segment(3, 4, 9, 9, 26)
    (0, -1)
    """
    vx, vy = bx - ax, by - ay
    if ax * vx + ay * vy >= 0:
        return _sign(ax * ax + ay * ay - square)
    if bx * vx + by * vy <= 0:
        return _sign(bx * bx + by * by - square)
    cross = abs(ax * by - ay * bx)
    return compare_products(cross, cross, square, vx * vx + vy * vy)


@jitable
def compare_in_space(a: tuple[int, int, int], b: tuple[int, int, int], square: int) -> int:
    """`compare_to_segment` with three coordinates. Between the ends, d² is a² − (a·v)²/v².

    >>> compare_in_space((-9, 3, 4), (9, 3, 4), 25), compare_in_space((1, 2, 2), (9, 9, 9), 10)
    (0, -1)
    """
    v = b[0] - a[0], b[1] - a[1], b[2] - a[2]
    along, spare = _dot(a, v), _dot(a, a) - square
    if along >= 0 or spare < 0:
        return _sign(spare)
    if _dot(b, v) <= 0:
        return _sign(_dot(b, b) - square)
    return compare_products(spare, _dot(v, v), -along, -along)


@jitable
def _dot(a: tuple[int, int, int], b: tuple[int, int, int]) -> int:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@jitable
def _sign(x: int) -> int:
    return int(x > 0) - int(x < 0)
