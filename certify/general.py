"""Decides any encounter with no lemma: two robots on arcs, or yields against anything.

Intervals discard the cases and times that are strictly clear. For the rest: the times of overlap
form an open set, and at a boundary point of it some case holds with a gap that is zero there but
not everywhere. So the roots of those gaps cut time into stretches that overlap throughout or not
at all, and one exact evaluation settles each. The same roots bound the times of contact.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

import numpy as np

from kernel import Circle, Enclosure, Polynomial, Real, RealRoot, compare_distance, distance
from kernel.boxes import Array
from kernel.intervals import Intervals
from kernel.roots import covering_roots, distinct

from .formulas import Case, Formulas, Measure, Stretch
from .motion import Stint
from .surds import Surd

# Cells are halves of halves of [0, 1], so their ends are exact floats.
_FIRST_CELLS, _SPLIT, _LEVELS, _MOST_CELLS = 64, 16, 5, 1024


def overlap_time(stretch: Stretch) -> Real | None:
    """A time at which the two overlap, or None if they never do."""
    live, guesses = _filter(stretch)
    for s in guesses:
        if _sign_at(stretch, s) < 0:
            return stretch.time(Real(s))
    if live:
        for before, after in pairwise(_cuts(stretch, live)[0]):
            if _sign_at(stretch, s := _between(before, after)) < 0:
                return stretch.time(Real(s))
    return None


def contact_times(stretch: Stretch) -> Iterator[tuple[RealRoot, RealRoot]]:
    """The instants and intervals of contact, in order, on a stretch with no overlap."""
    if not (live := _filter(stretch)[0]):
        return
    cuts, cases = _cuts(stretch, live)

    def touches(s: RealRoot) -> bool:
        if s.exact is not None:
            return _sign_at(stretch, s.exact) == 0
        return any(
            all(condition.sign_at(s) >= 0 for condition in conditions) and gap.sign_at(s) == 0
            for gap, conditions in cases
        )

    since = None
    for k, cut in enumerate(cuts):
        lasts = k + 1 < len(cuts) and _sign_at(stretch, _between(cut, cuts[k + 1])) == 0
        if since is None and (lasts or touches(cut)):
            since = cut
        if since is not None and not lasts:
            span = stretch.end - stretch.start
            yield since.mapped(stretch.start, span), cut.mapped(stretch.start, span)
            since = None


@np.errstate(all="ignore")
def least_distance(stretch: Stretch) -> Enclosure:
    """Bounds on the least distance, by branch and bound on intervals."""
    cells, best = _first_cells(), None
    for _ in range(_LEVELS + 2):
        formulas, low = Formulas(stretch, cells, Intervals.of), np.full(len(cells.low), np.inf)
        for case in stretch.cases():
            m = formulas.measure(case)
            beyond = (m.above / m.below).sqrt() - Intervals.of(m.base)
            bound = np.fmax(beyond.low if m.side > 0 else -beyond.high, 0)
            low = np.minimum(low, np.where(_may_hold(m), bound, np.inf))
        k = int(low.argmin())
        found = min(_distance_at(stretch, Fraction(end[k])) for end in (cells.low, cells.high))
        best = found if best is None else min(best, found)
        kept = low <= Intervals.of(best).high
        if not 0 < kept.sum() <= _MOST_CELLS:
            break
        cells = _split(cells[kept])
    assert best is not None
    return Enclosure(Fraction(low.min()), best.enclosure(64).high)


def _distance_at(stretch: Stretch, s: Fraction) -> Real:
    time, other = stretch.time(Real(s)), stretch.other
    return distance(stretch.stint.at(time), other.at(time) if isinstance(other, Stint) else other)


def _sign_at(stretch: Stretch, s: Fraction | Real) -> int:
    """The sign of the clearance, from the positions alone."""
    time, other = stretch.time(Real(s)), stretch.other
    here = stretch.stint.at(time)
    if isinstance(other, Circle):
        return -compare_distance(here, other.center, other.radius - stretch.reach)
    there = other.at(time) if isinstance(other, Stint) else other
    return compare_distance(here, there, stretch.reach)


def _first_cells() -> Intervals:
    ends = np.arange(_FIRST_CELLS + 1) / _FIRST_CELLS
    return Intervals(ends[:-1], ends[1:])


def _split(cells: Intervals) -> Intervals:
    ends = cells.low[:, None] + np.outer(cells.high - cells.low, np.arange(_SPLIT + 1) / _SPLIT)
    return Intervals(ends[:, :-1].ravel(), ends[:, 1:].ravel())


def _may_hold(measure: Measure[Intervals]) -> Array:
    result = np.array(True)
    for condition in measure.conditions:
        result = result & ~np.less(condition.high, 0)
    return result


@np.errstate(all="ignore")
def _filter(stretch: Stretch) -> tuple[dict[Case, tuple[Fraction, Fraction]], list[Fraction]]:
    """The cases that may reach contact, each with the times when; and likely times of overlap."""
    cells, cases, most = _first_cells(), stretch.cases(), _MOST_CELLS
    for level in range(1, _LEVELS + 1):
        formulas = Formulas(stretch, cells, Intervals.of)
        live: dict[Case, tuple[Fraction, Fraction]] = {}
        kept, depth = np.zeros(len(cells.low), dtype=bool), np.zeros(len(cells.low))
        for case in cases:
            measure = formulas.measure(case)
            gap = formulas.gap(measure)
            doubtful = np.broadcast_to(~np.greater(gap.low, 0) & _may_hold(measure), kept.shape)
            if doubtful.any():
                live[case] = Fraction(cells.low[doubtful][0]), Fraction(cells.high[doubtful][-1])
                kept |= doubtful
                depth = np.fmin(depth, np.where(doubtful, gap.high / measure.below.high, 0))
        # Cells that do not thin out are a lasting contact, which only exact numbers can settle.
        if level == _LEVELS or not kept.any() or kept.sum() > most:
            break
        most = min(_MOST_CELLS, int(kept.sum()) * _SPLIT // 2)
        cells, cases = _split(cells[kept]), list(live)
    rows = np.flatnonzero(kept)
    likely = [depth.argmin()] if depth.min() < 0 else rows[len(rows) // 8 :: len(rows) // 4 + 1]
    return live, [Fraction(cells.low[k] + cells.high[k]) / 2 for k in likely]


def _cuts(
    stretch: Stretch, live: dict[Case, tuple[Fraction, Fraction]]
) -> tuple[list[RealRoot], list[tuple[Surd, list[Surd]]]]:
    """0, 1 and the zeros of the gaps, in order; and each case's gap and conditions."""
    s = Surd({frozenset(): Polynomial([0, 1])}, [])
    formulas = Formulas(stretch, s, lambda x: s.constant(Polynomial([x])))
    cuts, cases = [RealRoot.of(0), RealRoot.of(1)], []
    for case, (low, high) in live.items():
        measure = formulas.measure(case)
        gap = formulas.gap(measure)
        cases.append((gap, measure.conditions))
        if (polynomial := gap.vanishing()) is not None:
            cuts += covering_roots(polynomial, low, high)
    return distinct(cuts), cases


def _between(before: RealRoot, after: RealRoot) -> Fraction:
    """A short rational near the middle of two different roots."""
    bits = 8
    while (low := before.enclosure(bits).high) >= (high := after.enclosure(bits).low):
        bits *= 2
    scale = 1 << (8 // (high - low)).bit_length()
    return Fraction(round((low + high) / 2 * scale), scale)
