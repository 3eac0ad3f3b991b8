"""How near the two parties of one encounter come, and when."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress

import numpy as np

from unitdisk._kernel import (
    Enclosure,
    Piece,
    Point,
    Real,
    RealRoot,
    Segment,
    Wall,
    closest_points,
    distance,
)
from unitdisk._kernel.filters.intervals import Intervals
from unitdisk._kernel.model.phases import Phase
from unitdisk._kernel.runtime.arrays import Array

from ..exact.encounter import Encounter
from ..exact.formulas import Formulas, Stretch
from ..exact.overlaps import fixed_shapes
from ..exact.roots import between, cuts_of, gaps_of, sign_at
from ..filters import taylor_models
from ..filters.stretches import (
    LEVELS,
    MOST_CELLS,
    by_intervals,
    doubts,
    first_cells,
    holds,
    may_hold,
    split,
)


@dataclass(frozen=True)
class Passage:
    """A point that follows `path` on the timing of `clock`, from time `start`, past `obstacle`."""

    path: Point | Piece
    obstacle: Point | Piece
    clock: Phase
    start: Real

    @staticmethod
    def of(e: Encounter) -> Passage | None:
        """The encounter as a distance between two fixed shapes, if it is one, and cheaply so.

        When two bodies move straight, their difference moves straight too, past the origin.
        """
        if (shapes := fixed_shapes(e)) is not None:
            return Passage(*shapes, e.phase, e.start)
        ends = e.start, e.end
        if not e.is_straight or not all(x.is_short_at(t) for x in e.bodies for t in ends):
            return None
        assert isinstance(e.other, Phase)
        line = Segment(
            e.phase.at(e.start) - e.other.at(e.start), e.phase.at(e.end) - e.other.at(e.end)
        )
        return Passage(line, line.start * 0, Phase(e.phase.robot, *ends, line), e.start)

    def time_at(self, point: Point) -> Real:
        return self.start if isinstance(self.path, Point) else self.clock.time_at(point)

    def nearest_time(self) -> Real:
        return self.time_at(closest_points(self.path, self.obstacle)[0])


def gap_at(e: Encounter, time: Real) -> Real:
    """The clearance at one time: negative in an overlap, zero in contact."""
    other = e.other.shape if isinstance(e.other, Wall) else e.other.at(time)
    return distance(e.phase.at(time), other) - e.reach


@np.errstate(all="ignore")
def least_distance(stretch: Stretch, cutoff: Real | None) -> Enclosure | None:
    """Bounds on the least distance, by branch and bound; None if it is surely past `cutoff`."""
    cells, cases, high = first_cells(), stretch.cases(), np.inf
    for _ in range(LEVELS + 2):
        formulas, lows = (
            Formulas(stretch, cells, Intervals.of),
            np.zeros((len(cases), len(cells.low))),
        )
        for row, case in enumerate(cases):
            m = formulas.measure(case)
            beyond = (m.above / m.below).sqrt() - Intervals.of(m.base)
            beyond = beyond if m.side > 0 else -beyond
            lows[row] = np.where(may_hold(m), np.fmax(beyond.low, 0), np.inf)
            high = np.fmin.reduce(np.where(holds(m), beyond.high, np.inf), None, initial=high)
        kept = ~(lows > np.fmin(high, np.inf if cutoff is None else Intervals.of(cutoff).high))
        if not kept.any():
            return None
        middle = Fraction(cells.low[lows.min(axis=0).argmin()])
        if kept.any(axis=0).sum() > MOST_CELLS:
            break
        cells, cases = split(cells[kept.any(axis=0)]), list(compress(cases, kept.any(axis=1)))
    # Both results are proven enclosures. The threshold only says when a tighter one is worth it.
    if not high - lows.min() < 1e-6 * high:
        bits = 128 + int(1 / stretch.reach).bit_length() if stretch.reach else 128
        return Enclosure(
            Fraction(lows.min()), taylor_models.snapshot(stretch, middle, bits)[0].high
        )
    return Enclosure(Fraction(lows.min()), Fraction(high))


@np.errstate(all="ignore")
def float_distances(stretch: Stretch, shares: Array) -> Array:
    """About how far apart the two are, at some shares of a stretch."""
    formulas, least = Formulas(stretch, Intervals(shares, shares), Intervals.of), np.inf + shares
    for m in map(formulas.measure, stretch.cases()):
        beyond = m.side * ((m.above / m.below).sqrt() - Intervals.of(m.base)).high
        least = np.fmin(least, np.where(may_hold(m), beyond, np.inf))
    return least


def sign_runs(stretch: Stretch, sign: int) -> Iterator[tuple[RealRoot, RealRoot, bool, bool]]:
    """The maximal runs of shares in which the clearance has this sign, which is -1 or 0.

    Each is its first and last share, and whether the clearance has the sign at those two.
    """
    found = doubts(stretch)
    if found.sure is not None and sign < 0 and _overlaps_throughout(stretch):
        yield RealRoot.of(0), RealRoot.of(int(not stretch.is_instant)), True, True
        return
    if not (
        gaps := gaps_of(stretch, (found if found.sure is None else by_intervals(stretch)).live)
    ):
        return
    cuts = [RealRoot.of(0)] if stretch.is_instant else cuts_of(gaps)
    since = None
    for k, cut in enumerate(cuts):
        here = sign_at(gaps, cut) == sign
        after = k + 1 < len(cuts) and sign_at(gaps, RealRoot.of(between(cut, cuts[k + 1]))) == sign
        if since is not None and not here:
            yield since[0], cut, since[1], False
            since = None
        since = since or ((cut, here) if here or after else None)
        if since is not None and not after:
            yield since[0], cut, since[1], True
            since = None


@np.errstate(all="ignore")
def _overlaps_throughout(stretch: Stretch) -> bool:
    formulas, inside = Formulas(stretch, first_cells(), Intervals.of), np.array(False)
    for m in map(formulas.measure, stretch.cases()):
        inside = inside | (np.less(formulas.gap(m).high, 0) & holds(m))
    return bool(inside.all())
