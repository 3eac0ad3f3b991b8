"""The formulas of `arrays.py` and their error bound.

Each runs on columns of doubles, on columns of rationals, and on single doubles in compiled code.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..runtime.jitable import jitable

ORIENTATION, TO_POINT, TO_SEGMENT = range(3)
UNKNOWN = 2
"""Stands for a sign that is not yet settled."""


@jitable
def formula(kind: int, ax: Any, ay: Any, bx: Any, by: Any, cx: Any, cy: Any) -> Any:
    """Twice the area of abc, or the squared distance from a to b, or from a to the segment bc."""
    wx, wy = ax - bx, ay - by
    if kind == TO_POINT:
        return wx * wx + wy * wy
    vx, vy = cx - bx, cy - by
    if kind == ORIENTATION:
        return vx * wy - vy * wx
    length = vx * vx + vy * vy
    share = np.minimum(np.maximum((vx * wx + vy * wy) / (length + (length == 0)), 0), 1)
    dx, dy = wx - share * vx, wy - share * vy
    return dx * dx + dy * dy


@jitable
def is_sure(result: Any, size: Any, error: float) -> Any:
    """Whether formula − level, found in doubles, has its true sign. The level is off by `error`.

    Let M be `size`, which bounds the coordinates, and u = 2^-53. Each formula is a sum of two
    products of lengths of at most 4M, and each length is within 64uM of the truth, input rounding
    included. (An error in the foot of a normal moves it by no more than that.) So the sum is within
    2^11·uM², and the bound is twice that. Underflow costs less than its last term. Overflow, and a
    coordinate that is not finite, fail the test.
    """
    return (abs(result) > size * size * 2.0**-41 + (2 * error + 1e-150)) & (size < 1e100)
