"""Interval arithmetic on NumPy arrays, rounded outwards."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..numbers.real import Real


@dataclass(frozen=True, slots=True)
class Intervals:
    """Arrays of bounds. A NaN bound is no bound, and fails every comparison made with it.

    IEEE 754 rounds + − × ÷ and √ to the nearest float, so one step outwards is always enough.
    Overflow makes NumPy warn; callers that allow it use `np.errstate`.

    >>> root = Intervals.of(Real(2)).sqrt()
    >>> bool(root.low < 2**0.5 < root.high)
    True
    """

    low: Any
    high: Any

    @staticmethod
    def of(x: Real) -> Intervals:
        value, error = x.approximate()
        if not error <= 2.0**-40 * abs(value):
            try:
                value, error = float(x), 0.0
            except OverflowError:
                value = np.nan
        return _outwards(value - error, value + error)

    @staticmethod
    def around(value: Any, error: Any) -> Intervals:
        return _outwards(value - error, value + error)

    def __getitem__(self, rows: Any) -> Intervals:
        return Intervals(self.low[rows], self.high[rows])

    def __add__(self, other: Intervals) -> Intervals:
        return _outwards(self.low + other.low, self.high + other.high)

    def __sub__(self, other: Intervals) -> Intervals:
        return _outwards(self.low - other.high, self.high - other.low)

    def __neg__(self) -> Intervals:
        return Intervals(-self.high, -self.low)

    def __mul__(self, other: Intervals) -> Intervals:
        if other is self:
            least = np.maximum(np.maximum(self.low, -self.high), 0)
            most = np.maximum(-self.low, self.high)
            return _outwards(least * least, most * most)
        a, b = self.low * other.low, self.low * other.high
        c, d = self.high * other.low, self.high * other.high
        return _outwards(
            np.minimum(np.minimum(a, b), np.minimum(c, d)),
            np.maximum(np.maximum(a, b), np.maximum(c, d)),
        )

    def __truediv__(self, other: Intervals) -> Intervals:
        """Division by numbers that are known to be positive."""
        return self * _outwards(1 / other.high, 1 / np.where(other.low > 0, other.low, np.nan))

    def sqrt(self) -> Intervals:
        """Roots of numbers that are known not to be negative."""
        return _outwards(np.sqrt(np.maximum(self.low, 0)), np.sqrt(self.high))


def _outwards(low: Any, high: Any) -> Intervals:
    # |x|·2^-52 is at least one step between floats at x, and 10^-300 is one below that range.
    return Intervals(low - (abs(low) * 2.0**-52 + 1e-300), high + (abs(high) * 2.0**-52 + 1e-300))
