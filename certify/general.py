"""Decides any encounter with no lemma: two robots on arcs, or yields against anything.

Intervals discard the cases and times that are strictly clear. For the rest: the times of overlap
form an open set, and at a boundary point of it some case holds with a gap that is zero there but
not everywhere. So the roots of those gaps cut time into stretches that overlap throughout or not
at all, and one exact evaluation settles each. The same roots bound the times of contact.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from kernel import Enclosure, Polynomial, Real, RealRoot, distance
from kernel.boxes import Array
from kernel.intervals import Intervals
from kernel.polynomial import covering_roots, distinct

from .formulas import Case, Formulas, Measure, Stretch
from .motion import Stint
from .surds import Surd

# Cells are halves of halves of [0, 1], so their ends are exact floats.
_FIRST_CELLS, _SPLIT, _LEVELS, _MOST_CELLS = 64, 16, 5, 1024


class _Gap(NamedTuple):
    """One case, exactly. Outside [low, high] it is clear or does not hold."""

    value: Surd
    conditions: list[Surd]
    low: Fraction
    high: Fraction


def overlap_time(stretch: Stretch) -> Real | None:
    """A time at which the two overlap, or None if they never do."""
    live, guesses = _filter(stretch)
    gaps = _gaps(stretch, live)

    def times() -> Iterator[Fraction]:
        yield from guesses
        yield from (_between(before, after) for before, after in pairwise(_cuts(gaps)))

    found = (s for s in times() if _sign_at(gaps, RealRoot.of(s)) < 0)
    return next((stretch.time(Real(s)) for s in found), None) if gaps else None


def contact_times(stretch: Stretch) -> Iterator[tuple[RealRoot, RealRoot]]:
    """The instants and intervals of contact, in order, on a stretch with no overlap."""
    if not (gaps := _gaps(stretch, _filter(stretch)[0])):
        return
    cuts = _cuts(gaps)
    since = None
    for k, cut in enumerate(cuts):
        lasts = k + 1 < len(cuts) and not _sign_at(gaps, RealRoot.of(_between(cut, cuts[k + 1])))
        if since is None and (lasts or not _sign_at(gaps, cut)):
            since = cut
        if since is not None and not lasts:
            span = stretch.end - stretch.start
            yield since.mapped(stretch.start, span), cut.mapped(stretch.start, span)
            since = None


@np.errstate(all="ignore")
def least_distance(stretch: Stretch, cutoff: Real) -> Enclosure | None:
    """Bounds on the least distance, by branch and bound; None if it is surely past `cutoff`."""
    cells, cases, high = _first_cells(), stretch.cases(), np.inf
    for _ in range(_LEVELS + 2):
        formulas, lows = (
            Formulas(stretch, cells, Intervals.of),
            np.zeros((len(cases), len(cells.low))),
        )
        for row, case in enumerate(cases):
            m = formulas.measure(case)
            beyond = (m.above / m.below).sqrt() - Intervals.of(m.base)
            beyond = beyond if m.side > 0 else -beyond
            lows[row] = np.where(_may_hold(m), np.fmax(beyond.low, 0), np.inf)
            sure = np.all(
                [np.broadcast_to(c.low, len(cells.low)) >= 0 for c in m.conditions], axis=0
            )
            high = np.fmin.reduce(np.where(sure, beyond.high, np.inf), axis=None, initial=high)
        kept = ~(lows > np.fmin(high, Intervals.of(cutoff).high))
        if not kept.any():
            return None
        middle = Fraction(cells.low[lows.min(axis=0).argmin()])
        if kept.any(axis=0).sum() > _MOST_CELLS:
            break
        cells, cases = _split(cells[kept.any(axis=0)]), list(compress(cases, kept.any(axis=1)))
    # Both results are proven enclosures. The threshold only says when a tighter one is worth it.
    if not high - lows.min() < 1e-6 * high:
        bits = 64 + int(1 / stretch.reach).bit_length()
        return Enclosure(Fraction(lows.min()), _distance_at(stretch, middle).enclosure(bits).high)
    return Enclosure(Fraction(lows.min()), Fraction(high))


def _distance_at(stretch: Stretch, s: Fraction) -> Real:
    time, other = stretch.time(Real(s)), stretch.other
    return distance(stretch.stint.at(time), other.at(time) if isinstance(other, Stint) else other)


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


def _gaps(stretch: Stretch, live: dict[Case, tuple[Fraction, Fraction]]) -> list[_Gap]:
    if not live:
        return []
    s = Surd({frozenset(): Polynomial([0, 1])}, [])
    formulas = Formulas(stretch, s, lambda x: s.constant(Polynomial([x])))
    measures = ((formulas.measure(case), span) for case, span in live.items())
    return [_Gap(formulas.gap(measure), measure.conditions, *span) for measure, span in measures]


def _sign_at(gaps: list[_Gap], s: RealRoot) -> int:
    """The sign of the clearance: the least among the cases that hold."""
    near = (gap for gap in gaps if gap.low <= s <= gap.high)
    holding = (gap for gap in near if all(c.sign_at(s) >= 0 for c in gap.conditions))
    return min((gap.value.sign_at(s) for gap in holding), default=1)


def _cuts(gaps: list[_Gap]) -> list[RealRoot]:
    """0, 1 and the zeros of the gaps, in order."""
    cuts = [RealRoot.of(0), RealRoot.of(1)]
    for gap in gaps:
        if (polynomial := gap.value.vanishing()) is not None:
            cuts += covering_roots(polynomial, gap.low, gap.high)
    return distinct(cuts)


def _between(before: RealRoot, after: RealRoot) -> Fraction:
    """A short rational near the middle of two different roots."""
    bits = 8
    while (low := before.enclosure(bits).high) >= (high := after.enclosure(bits).low):
        bits *= 2
    scale = 1 << (8 // (high - low)).bit_length()
    return Fraction(round((low + high) / 2 * scale), scale)
