"""The stream of choices, and the numbers and motions of the plane made from it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeVar

from unitdisk._kernel import Number, Point, Real, sqrt

T = TypeVar("T")


@dataclass(frozen=True)
class Choices:
    """`below(n)` gives an integer from 0 to n − 1. With `doubles`, every number is a double."""

    below: Callable[[int], int]
    doubles: bool = False

    def pick(self, options: Sequence[T]) -> T:
        return options[self.below(len(options))]

    def among(self, dyadic: Sequence[T], others: Sequence[T]) -> T:
        """One of `dyadic`, which doubles hold exactly, or without `doubles` one of either list."""
        return self.pick([*dyadic, *(() if self.doubles else others)])

    def number(self, dyadic: Sequence[Number], others: Sequence[Number] = ()) -> Real:
        return Real(self.among(dyadic, others))

    def length(self, least: int) -> Real:
        """From `least` to `least` + 5."""
        return least + self.below(4) + self.number([0, 0.5, 0.25], ["1/3", "sqrt(2)", "sqrt(3)"])

    def at_least(self, x: Real) -> Real:
        """x, or with `doubles` the next multiple of 1/64."""
        return Real(Fraction(math.ceil(64 * x), 64)) if self.doubles else x

    def placement(self) -> dict[str, Any]:
        """Arguments for `transformed`: a rotation, a scale and a shift."""
        turns = [(1, 0), (1, 0), (0, 1)], [("3/5", "4/5"), ("sqrt(3)/2", "1/2")]
        cos, sin = self.among(*turns)
        far = 2**10 if self.doubles else 10**9
        shift = self.pick([Point(0, 0), Point(0, 0), Point(7, -3), Point(far, -far)])
        return {"cos": cos, "sin": sin, "shift": shift, "scale": self.number([1, 1, 0.5], ["1/3"])}


def real(choose: Choices, depth: int) -> Real:
    """A number with roots nested at most `depth` deep."""
    value = Real(choose.below(21) * choose.pick([1, -1])) / choose.number([1, 2, 8], [3, 7, 1000])
    for _ in range(0 if choose.doubles or not depth else choose.below(3)):
        term = sqrt(abs(real(choose, depth - 1)) + choose.pick([2, 3, 5]))
        value += term * choose.number([1, -1, 0.5, -3])
    return value


def hidden_zero(choose: Choices) -> Real:
    """Zero, spelt with roots that do not cancel term by term."""
    a = choose.pick([2, 3, 5]) + sqrt(choose.pick([7, 11, 13]))
    b = choose.pick([17, 19]) + choose.below(2) * sqrt(choose.pick([23, 29]))
    if choose.below(2):
        return sqrt(a) * sqrt(a + b) - sqrt(a * (a + b))
    return sqrt(a) + sqrt(b) - sqrt(a + b + 2 * sqrt(a) * sqrt(b))


def hair(choose: Choices) -> Real:
    """A tiny positive number."""
    if choose.doubles:
        return Real(2) ** -choose.pick([20, 26, 32])
    return Real(10) ** -choose.pick([6, 12, 20, 30, 50, 100])
