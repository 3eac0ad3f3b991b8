"""Decides any encounter, with no closed form and no lemma, on a ladder of three rungs.

Intervals of doubles discard the cases and times that are strictly clear, or find a cell of time
that overlaps throughout. Balls do the same at a higher precision, where exact numbers would be
slow. What is left is decided exactly: the times of overlap form an open set, and at a boundary
point of it some case holds with a gap that is zero there but not everywhere. So the roots of those
gaps cut time into stretches that overlap throughout or not at all, and one exact evaluation
settles each. The same roots bound the times of contact.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from unitdisk._kernel import Bezier, Enclosure, Point, Polynomial, Real, RealRoot, Segment
from unitdisk._kernel.filters.intervals import Intervals
from unitdisk._kernel.model.phases import is_straight
from unitdisk._kernel.numbers.polynomial import covering_roots, distinct
from unitdisk._kernel.runtime.arrays import Array

from ..filters import taylor_models as balls
from .formulas import Formulas, Live, Measure, Stretch
from .surds import Surd

# Cells are halves of halves of [0, 1], so their ends are exact floats.
_FIRST_CELLS, _SPLIT, _LEVELS, _MOST_CELLS = 64, 16, 5, 1024
# Up to this many different roots in a stretch's numbers, exact arithmetic is quicker than balls.
_FEW_ROOTS = 3


class _Gap(NamedTuple):
    """One case, exactly. Outside [low, high] it is clear or does not hold."""

    value: Surd
    conditions: list[Surd]
    low: Fraction
    high: Fraction


def overlap_time(stretch: Stretch) -> Real | None:
    """A time at which the two overlap, or None if they never do."""
    live, sure, guesses = _filter(stretch)
    if live and sure is None and _is_straight(stretch):
        if straight_sign(stretch) >= 0:
            return None
        bits = _precision(stretch)
        while (sure := balls.narrow(stretch, live, bits)[1]) is None:
            bits *= 2
    if live and sure is None and _is_costly(stretch):
        live, sure = balls.narrow(stretch, live, _precision(stretch))
    if sure is not None:
        return _rational_time(stretch, sure)
    gaps = _gaps(stretch, live)

    def times() -> Iterator[Fraction]:
        yield from guesses
        yield from (_between(before, after) for before, after in pairwise(_cuts(gaps)))

    found = (s for s in times() if _sign_at(gaps, RealRoot.of(s)) < 0)
    return next((stretch.time(Real(s)) for s in found), None) if gaps else None


def touches(stretch: Stretch) -> bool:
    """Whether there is a contact, on a stretch with no overlap."""
    if _is_straight(stretch):
        return bool(_filter(stretch)[0]) and straight_sign(stretch) == 0
    return next(contact_times(stretch), None) is not None


def straight_sign(stretch: Stretch) -> int:
    """The sign of the least clearance of two bodies that rest or move straight, with no division.

    Times the w of both paces, their difference is d + v·(t − start). It is least at the start if
    it grows there, at the end if it shrinks there, and otherwise at the foot of the normal.
    """
    parts = []
    for phase in stretch.bodies:
        if isinstance(phase.shape, Segment):
            (k, w), line = phase.pace, phase.shape
            v = line.vector * k
            parts.append((line.start * w + v * (stretch.start - phase.start), v, w))
        else:
            assert isinstance(phase.shape, Point)
            parts.append((phase.shape, Point(0, 0), Real(1)))
    (p, pv, pw), (q, qv, qw) = parts
    d, v, reach = p * qw - q * pw, pv * qw - qv * pw, stretch.reach * pw * qw
    if d.dot(v) >= 0 or (d := d + v * (stretch.end - stretch.start)).dot(v) <= 0:
        return d.norm_squared().compare(reach * reach)
    return (d.cross(v) ** 2).compare(reach * reach * v.norm_squared())


def _is_straight(stretch: Stretch) -> bool:
    return len(stretch.bodies) == 2 and all(map(is_straight, stretch.bodies))


def _is_costly(stretch: Stretch) -> bool:
    curved = any(isinstance(phase.shape, Bezier) for phase in stretch.drivers)
    pushed = any(phase.group is not None for phase in stretch.bodies)
    return (curved and pushed) or stretch.size().roots > _FEW_ROOTS


def _precision(stretch: Stretch) -> int:
    """Enough for a miss as near as the length of the numbers suggests."""
    return 128 + min(3 * stretch.size().bits // 2, 2000)


def _rational_time(stretch: Stretch, cell: Enclosure) -> Real:
    """A time within a cell, which is rational unless the stretch is an instant."""
    middle = stretch.time(Real((cell.low + cell.high) / 2))
    if stretch.is_instant or middle.is_rational():
        return middle
    return Real(_between(*(stretch.time(Real(s)) for s in (cell.low, cell.high))))


def contact_times(stretch: Stretch) -> Iterator[tuple[RealRoot, RealRoot]]:
    """The instants and intervals of contact, in order, on a stretch with no overlap."""
    if (live := _filter(stretch)[0]) and _is_costly(stretch):
        live = balls.narrow(stretch, live, _precision(stretch))[0]
    if not (gaps := _gaps(stretch, live)):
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
def least_distance(stretch: Stretch, cutoff: Real | None) -> Enclosure | None:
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
            high = np.fmin.reduce(np.where(_holds(m), beyond.high, np.inf), None, initial=high)
        kept = ~(lows > np.fmin(high, np.inf if cutoff is None else Intervals.of(cutoff).high))
        if not kept.any():
            return None
        middle = Fraction(cells.low[lows.min(axis=0).argmin()])
        if kept.any(axis=0).sum() > _MOST_CELLS:
            break
        cells, cases = _split(cells[kept.any(axis=0)]), list(compress(cases, kept.any(axis=1)))
    # Both results are proven enclosures. The threshold only says when a tighter one is worth it.
    if not high - lows.min() < 1e-6 * high:
        bits = 128 + int(1 / stretch.reach).bit_length() if stretch.reach else 128
        return Enclosure(Fraction(lows.min()), balls.snapshot(stretch, middle, bits)[0].high)
    return Enclosure(Fraction(lows.min()), Fraction(high))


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


def _holds(measure: Measure[Intervals]) -> Array:
    result = np.array(True)
    for condition in measure.conditions:
        result = result & np.greater_equal(condition.low, 0)
    return result


@np.errstate(all="ignore")
def _filter(stretch: Stretch) -> tuple[Live, Enclosure | None, list[Fraction]]:
    """What is in doubt; the deepest cell that surely overlaps, if any; and times that may."""
    cells, cases, most = _first_cells(), stretch.cases(), _MOST_CELLS
    for level in range(1, _LEVELS + 1):
        formulas = Formulas(stretch, cells, Intervals.of)
        live: Live = {}
        kept, depth = np.zeros(len(cells.low), dtype=bool), np.zeros(len(cells.low))
        for case in cases:
            measure = formulas.measure(case)
            gap = formulas.gap(measure)
            doubtful = np.broadcast_to(~np.greater(gap.low, 0) & _may_hold(measure), kept.shape)
            if doubtful.any():
                ends = cells.low[doubtful][0], cells.high[doubtful][-1]
                live[case] = Enclosure(*map(Fraction, ends))
                kept |= doubtful
                inside = np.less(gap.high, 0) & _holds(measure)
                depth = np.fmin(depth, np.where(inside, gap.high / measure.below.high, 0))
        # Cells that do not thin out are a lasting contact, which doubles cannot settle.
        if level == _LEVELS or not kept.any() or kept.sum() > most:
            break
        most = min(_MOST_CELLS, int(kept.sum()) * _SPLIT // 2)
        cells, cases = _split(cells[kept]), list(live)
    if depth[k := depth.argmin()] < 0:
        return live, Enclosure(Fraction(cells.low[k]), Fraction(cells.high[k])), []
    rows = np.flatnonzero(kept)
    likely = rows[len(rows) // 8 :: len(rows) // 4 + 1]
    return live, None, [Fraction(cells.low[k] + cells.high[k]) / 2 for k in likely]


def _gaps(stretch: Stretch, live: Live) -> list[_Gap]:
    if not live:
        return []
    s = Surd({frozenset(): Polynomial([0, 1])}, [])
    formulas = Formulas(stretch, s, lambda x: s.constant(Polynomial([x])))
    measures = ((formulas.measure(case), span) for case, span in live.items())
    return [_Gap(formulas.gap(m), m.conditions, span.low, span.high) for m, span in measures]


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


def _between(before: RealRoot | Real, after: RealRoot | Real) -> Fraction:
    """A short rational near the middle of two different numbers."""
    bits = 8
    while (low := before.enclosure(bits).high) >= (high := after.enclosure(bits).low):
        bits *= 2
    scale = 1 << (8 // (high - low)).bit_length()
    return Fraction(round((low + high) / 2 * scale), scale)
