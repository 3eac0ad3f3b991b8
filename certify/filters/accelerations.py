"""Leaves out the rows of a long trace whose acceleration floats prove to be within its limit.

Each number of a table is within one rounding of its double, and all arithmetic on those is on
`Intervals`. Phases that are not rows of a table are all left to the exact check.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from operator import add

import numpy as np

from unitdisk._kernel import Real
from unitdisk._kernel.filters.clock import Times
from unitdisk._kernel.filters.intervals import Intervals
from unitdisk._kernel.model.phases import Phase
from unitdisk._kernel.model.timeline import Timeline
from unitdisk._kernel.model.waypoints import Decimals, Waypoints
from unitdisk._kernel.runtime.arrays import Array

from ..exact.acceleration import Join, find_accelerating, find_sudden, joins
from .shifts import classes, millionths
from .stretches import doubts

_ROWS_AT_ONCE = 2**15


def limit_columns(limits: Sequence[Real]) -> tuple[Intervals, Array]:
    """Bounds on each robot's limit, and labels that are equal only where the limits are."""
    known: dict[object, int] = {}
    labels = np.array([known.setdefault(x.spelling(), k) for k, x in enumerate(limits)], dtype=int)
    low, high = np.zeros((2, len(limits)))
    for k in known.values():
        bounds = Intervals.of(limits[k])
        low[k], high[k] = bounds.low, bounds.high
    return Intervals(low, high)[labels], labels


class TraceFilter:
    """The suspects of a timeline whose moves are rows of a table.

    Straight steps have no acceleration of their own. Cubic steps have no sudden change between
    them, since both take their velocity from the row that they share.
    """

    def __init__(self, timeline: Timeline, table: Waypoints) -> None:
        self.timeline, self.table = timeline, table
        self.places = [x for x in (table.x, table.y, table.z) if x is not None]
        self.velocities = [x for x in (table.vx, table.vy, table.vz) if x is not None]

    def curves(self, limits: Sequence[Real]) -> Iterator[Phase]:
        """The phases that may accelerate past their robots' limits, by starting time."""
        bounds, labels = limit_columns(limits)

        def is_fine(robot: int, row: int) -> bool:
            return find_accelerating(self._step(robot, row), limits[robot], doubts) is None

        found = []
        for robots, rows in self._batches(skip=0) if self.table.curved else ():
            robots, rows = (x[self.table.goes(rows)] for x in (robots, rows))
            doubtful, tied = _compare(self._accelerations(rows), bounds[robots])
            own = rows[tied]
            keys = [_exact(v, own + k) for v in self.velocities for k in (0, 1)]
            keys += [*self._differences(own), labels[robots[tied]]]
            doubtful[tied] = ~_fine_alike(keys, robots[tied], own, is_fine)
            found.append((robots[doubtful], rows[doubtful]))
        return (self._step(*x) for x in self._by_time(found))

    def joins(self, tolerance: Real) -> Iterable[Join]:
        """The joins at which a velocity may change by more than the tolerance, by time."""

        def is_fine(robot: int, row: int) -> bool:
            return find_sudden(self._join(robot, row), tolerance) is None

        found = []
        for robots, rows in self._corners():
            doubtful, tied = _compare(self._changes(rows), Intervals.of(tolerance))
            own = rows[tied]
            keys = [*self._differences(own - 1), *self._differences(own)]
            doubtful[tied] = ~_fine_alike(keys, robots[tied], own, is_fine)
            found.append((robots[doubtful], rows[doubtful]))
        inner = (self._join(*x) for x in self._by_time(found))
        return heapq.merge(sorted(self._outer_joins(), key=_when), inner, key=_when)

    def sure_change(self) -> Real:
        """A size that the largest sudden change of velocity is sure to reach."""
        lows = (self._changes(rows).low for _, rows in self._corners())
        return Real(max((float(x[np.isfinite(x)].max(initial=0)) for x in lows), default=0.0))

    def _step(self, robot: int, row: int) -> Phase:
        return self.timeline.tracks[robot].step(row)

    def _join(self, robot: int, row: int) -> Join:
        return Join(self._step(robot, row - 1), self._step(robot, row))

    def _outer_joins(self) -> Iterator[Join]:
        """Those before each robot's first row, and after its last."""
        for track in self.timeline.tracks:
            if track.rows:
                yield from joins(track[: track.split + 1], from_rest=not track.leaves)
                yield from joins(track[track.split + len(track.rows) - 1 :], from_rest=False)
            else:
                yield from joins(track, from_rest=not track.leaves)

    def _batches(self, skip: int) -> Iterator[tuple[Array, Array]]:
        """Robots and the rows at which their steps begin, less the first `skip` of each robot."""
        runs = [track.rows[skip:] for track in self.timeline.tracks]
        firsts, ends = np.array([x.start for x in runs]), np.cumsum([len(x) for x in runs])
        shifts = firsts - np.append(0, ends[:-1])
        for begin in range(0, ends[-1], _ROWS_AT_ONCE):
            counted = np.arange(begin, min(begin + _ROWS_AT_ONCE, ends[-1]))
            robots = np.searchsorted(ends, counted, "right")
            yield robots, counted + shifts[robots]
            self.table.release()

    def _corners(self) -> Iterator[tuple[Array, Array]]:
        """Robots and their rows between two straight steps that are not both rests."""
        for robots, rows in () if self.table.curved else self._batches(skip=1):
            moving = self.table.goes(rows - 1) | self.table.goes(rows)
            yield robots[moving], rows[moving]

    def _by_time(self, found: list[tuple[Array, Array]]) -> Iterator[tuple[int, int]]:
        robots, rows = np.concatenate([np.zeros((2, 0), dtype=int), *found], axis=1)
        for k in np.argsort(self.table.time.floats[rows], kind="stable"):
            yield int(robots[k]), int(rows[k])

    @np.errstate(all="ignore")
    def _mean_velocity(self, rows: Array) -> list[Intervals]:
        duration = _rise(self.table.time, rows)
        return [_rise(place, rows) / duration for place in self.places]

    @np.errstate(all="ignore")
    def _changes(self, rows: Array) -> Intervals:
        pairs = zip(self._mean_velocity(rows), self._mean_velocity(rows - 1), strict=True)
        return _norm(after - before for after, before in pairs)

    @np.errstate(all="ignore")
    def _accelerations(self, rows: Array) -> Intervals:
        """The greatest in each cubic step. It is linear in time, and so greatest at an end.

        Let the velocities at this end and the other be m + p and m + q, where m is the mean
        velocity. Then the acceleration here is 2·|2p + q| over the duration.
        """
        pairs = list(zip(self.velocities, self._mean_velocity(rows), strict=True))
        offsets = [(_bounds(v, rows) - m, _bounds(v, rows + 1) - m) for v, m in pairs]
        start, end = _norm(p + p + q for p, q in offsets), _norm(p + q + q for p, q in offsets)
        most = Intervals(np.maximum(start.low, end.low), np.maximum(start.high, end.high))
        return (most + most) / _rise(self.table.time, rows)

    def _differences(self, rows: Array) -> list[Array]:
        return [_exact(x, rows + 1) - _exact(x, rows) for x in (self.table.time, *self.places)]


def _when(join: Join) -> Real:
    return join.after.start


def _bounds(column: Decimals, rows: Array) -> Intervals:
    return Intervals.around(*Times.of_nearest(column.floats[rows]))


def _rise(column: Decimals, rows: Array) -> Intervals:
    return _bounds(column, rows + 1) - _bounds(column, rows)


def _norm(vector: Iterable[Intervals]) -> Intervals:
    square: Intervals = reduce(add, (x * x for x in vector))
    return square.sqrt()


def _exact(column: Decimals, rows: Array) -> Array:
    """In whole millionths, or NaN."""
    return np.where(column.short(rows), millionths(column.floats[rows]), np.nan)


def _compare(size: Intervals, limit: Intervals) -> tuple[Array, Array]:
    """Where a size may be past its limit, and where floats cannot tell."""
    doubtful = ~(size.high <= limit.low)
    return doubtful, doubtful & ~(size.low > limit.high)


def _fine_alike(
    keys: list[Array], robots: Array, rows: Array, is_fine: Callable[[int, int], bool]
) -> Array:
    """Decides one row for all that have the same keys. A row like no other is not decided."""
    like = classes(np.array(keys).T)
    shared = np.flatnonzero(np.bincount(like, minlength=len(rows)) > 1).tolist()
    return np.isin(like, [k for k in shared if is_fine(int(robots[k]), int(rows[k]))])
