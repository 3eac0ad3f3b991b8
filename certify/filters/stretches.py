"""Narrows a stretch down to the cases and times that exact roots have to decide.

Intervals of doubles discard what is strictly clear, or find a cell of time that overlaps
throughout. Taylor models do the same at a higher precision, where exact numbers would be slow.
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from unitdisk._kernel import Bezier, Enclosure
from unitdisk._kernel.filters.intervals import Intervals
from unitdisk._kernel.runtime.arrays import Array

from ..exact.formulas import Formulas, Live, Measure, Stretch
from ..exact.roots import Doubts
from . import taylor_models

# Cells are halves of halves of [0, 1], so their ends are exact floats.
_FIRST_CELLS, _SPLIT, LEVELS, MOST_CELLS = 64, 16, 5, 1024
# Up to this many different roots in a stretch's numbers, exact arithmetic is quicker than balls.
_FEW_ROOTS = 3


def doubts(stretch: Stretch) -> Doubts:
    found = by_intervals(stretch)
    if found.live and found.sure is None and _is_costly(stretch):
        return Doubts(*taylor_models.narrow(stretch, found.live, precision(stretch)), found.guesses)
    return found


def precision(stretch: Stretch) -> int:
    """Enough bits for a miss as near as the length of the numbers suggests."""
    return 128 + min(3 * stretch.size().bits // 2, 2000)


def _is_costly(stretch: Stretch) -> bool:
    """Whether exact roots would take longer than Taylor models.

    Each group that pushes brings square roots of its own, and each of those doubles the degree.
    """
    curved = any(isinstance(phase.shape, Bezier) for phase in stretch.drivers)
    groups = {id(phase.group) for phase in stretch.bodies if phase.group is not None}
    return len(groups) + curved > 1 or stretch.size().roots > _FEW_ROOTS


def first_cells() -> Intervals:
    ends = np.arange(_FIRST_CELLS + 1) / _FIRST_CELLS
    return Intervals(ends[:-1], ends[1:])


def split(cells: Intervals) -> Intervals:
    ends = cells.low[:, None] + np.outer(cells.high - cells.low, np.arange(_SPLIT + 1) / _SPLIT)
    return Intervals(ends[:, :-1].ravel(), ends[:, 1:].ravel())


def may_hold(measure: Measure[Intervals]) -> Array:
    result = np.array(True)
    for condition in measure.conditions:
        result = result & ~np.less(condition.high, 0)
    return result


def holds(measure: Measure[Intervals]) -> Array:
    result = np.array(True)
    for condition in measure.conditions:
        result = result & np.greater_equal(condition.low, 0)
    return result


@np.errstate(all="ignore")
def by_intervals(stretch: Stretch) -> Doubts:
    """What is in doubt; the deepest cell that surely overlaps, if any; and times that may."""
    cells, cases, most = first_cells(), stretch.cases(), MOST_CELLS
    for level in range(1, LEVELS + 1):
        formulas = Formulas(stretch, cells, Intervals.of)
        live: Live = {}
        kept, depth = np.zeros(len(cells.low), dtype=bool), np.zeros(len(cells.low))
        for case in cases:
            measure = formulas.measure(case)
            gap = formulas.gap(measure)
            doubtful = np.broadcast_to(~np.greater(gap.low, 0) & may_hold(measure), kept.shape)
            if doubtful.any():
                ends = cells.low[doubtful][0], cells.high[doubtful][-1]
                live[case] = Enclosure(*map(Fraction, ends))
                kept |= doubtful
                inside = np.less(gap.high, 0) & holds(measure)
                depth = np.fmin(depth, np.where(inside, gap.high / measure.below.high, 0))
        # Cells that do not thin out are a lasting contact, which doubles cannot settle.
        if level == LEVELS or not kept.any() or kept.sum() > most:
            break
        most = min(MOST_CELLS, int(kept.sum()) * _SPLIT // 2)
        cells, cases = split(cells[kept]), list(live)
    if depth[k := depth.argmin()] < 0:
        return Doubts(live, Enclosure(Fraction(cells.low[k]), Fraction(cells.high[k])))
    rows = np.flatnonzero(kept)
    likely = rows[len(rows) // 8 :: len(rows) // 4 + 1]
    return Doubts(live, None, [Fraction(cells.low[k] + cells.high[k]) / 2 for k in likely])
