"""How near the two parties of one encounter come, and when."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from itertools import compress

import numpy as np

from unitdisk._kernel import Enclosure, Piece, Point, Real, Segment, Wall, closest_points, distance
from unitdisk._kernel.filters.intervals import Intervals
from unitdisk._kernel.model.phases import Phase

from ..exact.encounter import Encounter
from ..exact.formulas import Formulas, Stretch
from ..exact.overlaps import fixed_shapes
from ..filters import taylor_models
from ..filters.stretches import LEVELS, MOST_CELLS, first_cells, holds, may_hold, split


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
        return Passage(line, Point(0, 0), Phase(e.phase.robot, *ends, line), e.start)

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
