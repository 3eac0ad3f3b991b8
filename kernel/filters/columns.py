"""Stints as arrays. Those of a long trace become objects only when a filter leaves them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, TypeVar

import numpy as np

from .. import Move, Point, Real, Scene, Segment
from ..model.phases import Phase
from ..model.waypoints import Decimals, Waypoints
from ..runtime.arrays import Array
from .batch import Frame
from .chords import Outlines, chord_of
from .clock import Clock
from .floats import SLACK, Floats

T = TypeVar("T")

# Whole millionths below 2^32 have doubles of their own, and their differences fit in 53 bits.
_STEPS, _LARGEST = 10**6, 2**32


class Steps:
    """The phases of a table of waypoints, from each robot's first move to its last."""

    def __init__(self, table: Waypoints, scene: Scene, clock: Clock) -> None:
        self.table, self.scene, self.clock = table, scene, clock
        first, last = self._ends(table)
        marks = np.zeros(len(table.robot) + 1, dtype=int)
        marks[first], marks[last] = 1, -1
        self.rows = np.flatnonzero(np.cumsum(marks))
        self.robot = table.robot[self.rows]
        self.first, self.last = clock.column_ranks[self.rows], clock.column_ranks[self.rows + 1]
        self.cut_off = scene.transient & (marks[self.rows + 1] < 0)

    @staticmethod
    def fit(table: Waypoints, scene: Scene) -> bool:
        """Whether each robot's first point is its start in this scene, or a `from`."""
        starts, rows = scene.starts, table.firsts.tolist()
        pairs = zip(table.robot[rows].tolist(), map(table.point, rows), strict=True)
        return all(0 <= k < len(starts) and (k in table.jumps or p == starts[k]) for k, p in pairs)

    @staticmethod
    def _ends(table: Waypoints) -> tuple[Array, Array]:
        """For each robot that moves, the rows at which it sets out and arrives."""
        rows, robots = table.rows, table.robot[table.rows]
        return rows[np.diff(robots, prepend=-1) != 0], rows[np.diff(robots, append=-1) != 0] + 1

    @staticmethod
    def runs(table: Waypoints) -> list[Move]:
        """For each robot that moves, one move with the ends and the times of them all."""
        ends = zip(*(rows.tolist() for rows in Steps._ends(table)), strict=True)
        return [table.between(*pair) for pair in ends]

    def phase(self, k: int) -> Phase:
        row, robot, ranks = (
            self.rows[k],
            int(self.robot[k]),
            (int(self.first[k]), int(self.last[k])),
        )
        here = self.table.point(row)
        shape = Segment(here, self.table.point(row + 1)) if self.table.goes[row] else here
        start, end, radius = self.clock[ranks[0]], self.clock[ranks[1]], self.scene.radius_of(robot)
        return Phase(robot, start, end, ranks, shape, radius=radius, cut_off=bool(self.cut_off[k]))

    def floats(self, frame: Frame) -> Floats:
        points, more = frame.points(self.table.x.floats, self.table.y.floats)
        size = 1 + abs(points) + more
        a, b = self.rows, self.rows + 1
        return Floats.of_segments(points[a], points[b], SLACK * np.maximum(size[a], size[b]))

    def millionths(self, which: Array) -> Array:
        rows, table = self.rows[which], self.table
        columns = (table.x, table.y, table.time)
        return np.array([_column_millionths(c, rows + k) for k in (0, 1) for c in columns]).T


class Columns:
    """Each body's phases in a row: first those that are `listed`, then the `steps` of a trace.

    Lengths are floats in the frame's units. A body is within `stray` of its row in
    `paths.chords`; for a yielding robot, that row is its rest point.
    """

    def __init__(
        self,
        listed: Sequence[Phase],
        frame: Frame,
        times: tuple[Array, Array],
        steps: Steps | None = None,
    ) -> None:
        self.listed, self.steps, self.frame, self.times = listed, steps, frame, times
        self.paths = Outlines([s.shape for s in listed], frame)
        self.phase: Callable[[int], Phase] = listed.__getitem__
        sizes = {s.robot: s.radius for s in listed}

        def column(values: Iterable[Any], kind: type, more: Callable[[Steps], Any]) -> Array:
            own: Array = np.fromiter(values, kind, len(listed))
            if steps is None:
                return own
            return np.concatenate([own, np.broadcast_to(more(steps), len(steps.rows))])

        self.body = column((s.robot for s in listed), int, lambda x: x.robot)
        self.first = column((s.ranks[0] for s in listed), int, lambda x: x.first)
        self.last = column((s.ranks[1] for s in listed), int, lambda x: x.last)
        self.cut_off = column((s.cut_off for s in listed), bool, lambda x: x.cut_off)
        self.mover = column((s.wall is not None for s in listed), bool, lambda _: False)
        self.yields = column((s.group is not None for s in listed), bool, lambda _: False)
        moving = (not isinstance(s.shape, Point) for s in listed)
        self.moves = column(moving, bool, lambda x: x.table.goes[x.rows])
        self.stray = column((s.group.float_depth if s.group else 0 for s in listed), float, _zero)
        if steps is not None:
            made = cache(steps.phase)
            self.phase = lambda k: listed[k] if k < len(listed) else made(k - len(listed))
            chords = OnDemand(cache(lambda k: chord_of(self.phase(k).shape)), len(self))
            self.paths.extend(steps.floats(frame), chords)
            sizes |= {k: steps.scene.radius_of(k) for k in range(len(steps.scene.starts))}
        self.stray += self.paths.stray
        self.polynomial = ~self.yields & ~self.paths.chords.floats.curved
        self.straight = self.polynomial & (self.paths.degree == 0)
        # Bodies whose radii are written alike share an index into `radii`.
        self.radii = list({x.spelling(): x for x in sizes.values()}.values())
        index = {x.spelling(): k for k, x in enumerate(self.radii)}
        size_of = np.zeros(max(sizes, default=0) + 1, dtype=int)
        size_of[list(sizes)] = [index[x.spelling()] for x in sizes.values()]
        self.size = size_of[self.body]
        self.radius = np.array([frame.length(x) for x in self.radii])[self.size]

    def __len__(self) -> int:
        return len(self.body)

    def millionths(self, rows: Array) -> Array:
        """(x, y, time) at both ends of straight phases, in whole millionths; else NaN."""
        wanted, back = np.unique(rows, return_inverse=True)
        found = np.full((len(wanted), 6), np.nan)
        count = int(np.searchsorted(wanted, len(self.listed)))
        for n in np.flatnonzero(self.straight[wanted[:count]]).tolist():
            phase = self.listed[wanted[n]]
            a, b = ends_of(chord_of(phase.shape))
            found[n] = millionths(*a, phase.start, *b, phase.end)
        if self.steps is not None:
            found[count:] = self.steps.millionths(wanted[count:] - len(self.listed))
        return found[back]


class OnDemand(Sequence[T]):
    def __init__(self, make: Callable[[int], T], count: int) -> None:
        self._make, self._count = make, count

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, k: Any) -> Any:
        return self._make(range(self._count)[k])


def ends_of(shape: Any) -> tuple[Point, Point]:
    return (shape, shape) if isinstance(shape, Point) else (shape.start, shape.end)


def millionths(*numbers: Real) -> list[float]:
    scaled = (None if x._q is None else x._q * _STEPS for x in numbers)
    return [
        float(q) if q is not None and q.denominator == 1 and abs(q) < _LARGEST * _STEPS else np.nan
        for q in scaled
    ]


@np.errstate(all="ignore")
def _column_millionths(column: Decimals, rows: Array) -> Array:
    """A shortest decimal has no more places than any other that rounds to its double."""
    values = column.floats[rows]
    whole = np.rint(values * _STEPS)
    sure = (whole / _STEPS == values) & (abs(values) < _LARGEST) & column.short(rows)
    return np.where(sure, whole, np.nan)


def classes(keys: Array) -> Array:
    """For each row, the first row that equals it. A row with a NaN equals no other."""
    new = np.concatenate([[True], (keys[1:] != keys[:-1]).any(axis=1)])[: len(keys)]
    heads = np.flatnonzero(new)
    order = heads[np.lexsort(keys[heads].T)]
    fresh = np.concatenate([[True], (keys[order[1:]] != keys[order[:-1]]).any(axis=1)])[
        : len(order)
    ]
    first = np.zeros(len(keys), dtype=int)
    first[order] = order[fresh][np.cumsum(fresh) - 1]
    found: Array = first[heads[np.cumsum(new) - 1]]
    return found


def _zero(_: Steps) -> float:
    return 0.0
