"""Decides any stretch by the real roots of polynomials.

The times of overlap form an open set. At a boundary point of that set, some case holds with a gap
that is zero there but not everywhere. So the roots of those gaps cut time into intervals that
overlap throughout or not at all, and one exact evaluation settles each.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from unitdisk._kernel import Enclosure, Polynomial, Real, RealRoot
from unitdisk._kernel.numbers.polynomial import covering_roots, distinct

from .formulas import Formulas, Live, Stretch
from .surds import Surd


class Doubts(NamedTuple):
    """What a filter leaves of a stretch.

    It may have found a cell of time that is `sure` to overlap. Otherwise all is clear but for the
    `live` cases, and its `guesses` are the times to try first.
    """

    live: Live
    sure: Enclosure | None = None
    guesses: Sequence[Fraction] = ()


Filter: TypeAlias = Callable[[Stretch], Doubts]


def unfiltered(stretch: Stretch) -> Doubts:
    return Doubts(dict.fromkeys(stretch.cases(), Enclosure(Fraction(0), Fraction(1))))


class Gap(NamedTuple):
    """One case, exactly. Outside [low, high] it is clear or does not hold."""

    value: Surd
    conditions: list[Surd]
    low: Fraction
    high: Fraction


def overlap_time(stretch: Stretch, doubts: Filter) -> Real | None:
    """A time at which the two overlap, or None if they never do."""
    live, sure, guesses = doubts(stretch)
    if sure is not None:
        return _time_within(stretch, sure)
    gaps = gaps_of(stretch, live)

    def times() -> Iterator[Fraction]:
        yield from guesses
        yield from (between(before, after) for before, after in pairwise(cuts_of(gaps)))

    found = (s for s in times() if sign_at(gaps, RealRoot.of(s)) < 0)
    return next((stretch.time(Real(s)) for s in found), None) if gaps else None


def gaps_of(stretch: Stretch, live: Live) -> list[Gap]:
    if not live:
        return []
    s = Surd({frozenset(): Polynomial([0, 1])}, [])
    formulas = Formulas(stretch, s, lambda x: s.constant(Polynomial([x])))
    measures = ((formulas.measure(case), span) for case, span in live.items())
    return [Gap(formulas.gap(m), m.conditions, span.low, span.high) for m, span in measures]


def sign_at(gaps: list[Gap], s: RealRoot) -> int:
    """The sign of the clearance: the least among the cases that hold."""
    near = (gap for gap in gaps if gap.low <= s <= gap.high)
    holding = (gap for gap in near if all(c.sign_at(s) >= 0 for c in gap.conditions))
    return min((gap.value.sign_at(s) for gap in holding), default=1)


def cuts_of(gaps: list[Gap]) -> list[RealRoot]:
    """0, 1 and the zeros of the gaps, in order."""
    cuts = [RealRoot.of(0), RealRoot.of(1)]
    for gap in gaps:
        if (polynomial := gap.value.vanishing()) is not None:
            cuts += covering_roots(polynomial, gap.low, gap.high)
    return distinct(cuts)


def between(before: RealRoot | Real, after: RealRoot | Real) -> Fraction:
    """A short rational near the middle of two different numbers."""
    bits = 8
    while (low := before.enclosure(bits).high) >= (high := after.enclosure(bits).low):
        bits *= 2
    scale = 1 << (8 // (high - low)).bit_length()
    return Fraction(round((low + high) / 2 * scale), scale)


def _time_within(stretch: Stretch, cell: Enclosure) -> Real:
    """A time within a cell, which is rational unless the stretch is an instant."""
    middle = stretch.time(Real((cell.low + cell.high) / 2))
    if stretch.is_instant or middle.is_rational():
        return middle
    return Real(between(*(stretch.time(Real(s)) for s in (cell.low, cell.high))))
