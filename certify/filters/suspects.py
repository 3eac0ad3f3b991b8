"""Leaves out of the exact decision all that floats can prove clear."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from unitdisk._kernel import Point, Real
from unitdisk._kernel.filters.batch import (
    compare_distances,
    distance_bounds,
    enclosing_obstacles,
    first_equal,
    near_pairs,
)
from unitdisk._kernel.filters.floats import SLACK, ShapeArray
from unitdisk._kernel.filters.heights import Upright
from unitdisk._kernel.filters.intervals import Intervals
from unitdisk._kernel.filters.windows import Window, Windows
from unitdisk._kernel.geometry.space import Point3, flat
from unitdisk._kernel.model.phases import Phase
from unitdisk._kernel.model.timeline import Timeline
from unitdisk._kernel.runtime.arrays import Array

from ..exact.acceleration import Join
from ..exact.decision import Buried, Suspects
from ..exact.encounter import Encounter
from ..exact.limits import find_speeding
from ..exact.overlaps import find_overlap
from .accelerations import TraceFilter, limit_columns
from .broad_phase import BroadPhase, Pairs
from .lateness import late_windows
from .shifts import classes, height_decimals, millionths, phase_decimals
from .stage import Stage
from .stretches import doubts


class Filtered(Suspects):
    doubts = staticmethod(doubts)

    def __init__(self, timeline: Timeline, lemmas: bool = True) -> None:
        super().__init__(timeline)
        self.lemmas, self.windows = lemmas, Windows(timeline)
        self.frame = self.windows.frame
        self.stage = Stage(timeline.scene, self.frame, sum(map(len, timeline.bodies)))
        self.walls, self.kinds = self.stage.walls, self.stage.kinds
        table = self.windows.table
        self.trace = None if table is None else TraceFilter(timeline, table)
        self._only: BroadPhase | None = None

    def broad_phase(self, window: Window) -> BroadPhase:
        """A plan with one window keeps its boxes for the next question."""
        if self._only is not None:
            return self._only
        found = BroadPhase(self.stage, window)
        self._only = found if len(self.windows) == 1 else None
        return found

    def starts(self) -> Iterable[Buried]:
        scene = self.timeline.scene
        found = enclosing_obstacles(scene, self.walls, self._from_above(scene.starts))
        return [Buried(robot, wall.obstacle) for robot, wall in sorted(found.items())]

    def _from_above(self, points: Sequence[Point]) -> ShapeArray:
        return ShapeArray([*map(flat, points)], self.frame)

    def encounters(self) -> Iterable[Encounter]:
        def search(window: Window) -> tuple[BroadPhase, list[Pairs]]:
            found = self.broad_phase(window)
            return found, doubtful_pairs(found, earliest=True)

        for found, pairs in self.windows.map(search, "certifying") if self.kinds else ():
            yield from undecided(found, pairs, self.lemmas)
            # Whoever asks on past the earliest overlap gets the pairs that were put off.
            if found.is_partial:
                yield from undecided(found, doubtful_pairs(found, earliest=False), self.lemmas)

    def near_encounters(self) -> Iterator[Encounter]:
        """All that may hold a contact."""
        for window in self.windows.map(self.broad_phase, "finding contacts"):
            for against in self.kinds:
                i, j, _, _ = window.near(against)
                for k in np.lexsort((j, i, window.columns.span[0, i])).tolist():
                    yield window.encounter(i[k], j[k], against)

    def moves(self, limits: Sequence[Real]) -> Iterable[Phase]:
        copies = limit_columns(limits)
        found = self.windows.map(
            lambda x: (x.columns, _maybe_too_fast(x, limits, *copies)), "checking speeds"
        )
        return (columns.phase(k) for columns, rows in found for k in rows)

    def curves(self, limits: Sequence[Real]) -> Iterable[Phase]:
        return super().curves(limits) if self.trace is None else self.trace.curves(limits)

    def joins(self, tolerance: Real) -> Iterable[Join]:
        return super().joins(tolerance) if self.trace is None else self.trace.joins(tolerance)

    def targets(self, tolerance: Real) -> Sequence[Sequence[int]]:
        ends, targets = self.timeline.final_positions(), self.timeline.scene.targets
        near: dict[int, list[int]] = defaultdict(list)
        # Unless all have a z, the choice is made from above, which leaves out no target in reach.
        in_space = all(isinstance(point, Point3) for point in (*targets, *ends))
        if tolerance:
            i, j, _ = near_pairs(self._from_above(ends), self._from_above(targets), tolerance)
            if in_space:
                mine, theirs = (ShapeArray(x, Upright(self.frame)) for x in (ends, targets))
                low, _ = distance_bounds(mine, i, theirs, j)
                level = ~(low > self.frame.length(tolerance) * (1 + SLACK))
                i, j = i[level], j[level]
            for robot, target in zip(i.tolist(), j.tolist(), strict=True):
                near[robot].append(target)
            return [near[robot] for robot in range(len(ends))]
        labels = first_equal([x if in_space else flat(x) for x in (*targets, *ends)], self.frame)
        for target, label in enumerate(labels[: len(targets)]):
            near[label].append(target)
        return [near[label] for label in labels[len(targets) :]]

    def late_pairs(self, delay: Real) -> Iterable[tuple[Phase, Phase]]:
        for window in late_windows(self.stage, self.windows, delay):
            phase = window.columns.phase
            yield from ((phase(i), phase(j)) for i, j in window.all_doubtful().tolist())


def doubtful_pairs(window: BroadPhase, earliest: bool) -> list[Pairs]:
    return [window.near(x, earliest=earliest, enough=Real(0)) for x in window.stage.kinds]


def undecided(window: BroadPhase, pairs: Sequence[Pairs], lemmas: bool) -> Iterator[Encounter]:
    """The `doubtful_pairs` that no batch of exact tests clears, by starting time."""
    first, kinds, rows = window.columns.span[0], window.stage.kinds, [np.zeros((6, 0))]
    for kind, (against, (i, j, _, high)) in enumerate(zip(kinds, pairs, strict=True)):
        if not len(i):
            continue
        like = np.arange(len(i))
        ties = np.flatnonzero(~(high < 0))
        like[ties] = ties[window.alike(i[ties], j[ties], against)]
        heads = ties[like[ties] == ties]
        clear = np.zeros(len(i), dtype=bool)
        if against == "walls":
            clear[heads] = _clear_of_walls(window, i[heads], j[heads])
            when, other = first[i], j
        else:
            # A shape that many pairs share is decided here, once. The others wait their turn.
            for k in heads[np.bincount(like, minlength=len(i))[heads] > 1].tolist():
                clear[k] = not find_overlap(window.encounter(i[k], j[k], against), lemmas, doubts)
            i, j = np.where(first[i] <= first[j], [i, j], [j, i])
            when = other = first[j]
        rows.append(np.array([j, other, i, first[i], np.full(len(i), kind), when])[:, ~clear[like]])
    table = np.concatenate(rows, axis=1)
    for k in np.lexsort(table):
        j, _, i, _, kind, _ = table[:, k].tolist()
        yield window.encounter(int(i), int(j), kinds[int(kind)])


def _clear_of_walls(window: BroadPhase, i: Array, j: Array) -> Array:
    """True where a rest, a segment or an arc keeps clear of its wall, decided exactly."""
    s, clear = window.columns, np.zeros(len(i), dtype=bool)
    rigid, size = ~s.yields[i] & (s.paths.degree[i] == 0), window.stage.size[s.body[i]]
    for own in np.unique(size[rigid]).tolist():
        k, radius = rigid & (size == own), window.stage.radii[own]
        clear[k] = compare_distances(s.paths.chords, i[k], window.walls, j[k], radius) >= 0
    return clear


@np.errstate(all="ignore")
def _maybe_too_fast(
    window: Window, limits: Sequence[Real], bounds: Intervals, labels: Array
) -> list[int]:
    """The rows of the robots' moves that floats do not prove slow enough, by starting time."""
    s = window.columns
    duration = Intervals.around(*s.end) - Intervals.around(*s.start)
    robot = np.where(s.mover, 0, s.body)
    allowed = duration * (bounds * Intervals.of(s.frame.scale))[robot]
    # Each control point is within a 16th of its slack, and a speed is up to 15 differences of them.
    slow = s.polynomial & (s.speed * (1 + SLACK) + 2 * s.slack < allowed.low)
    if not len(rows := np.flatnonzero(s.moves & ~s.mover & ~slow & window.fresh)):
        return []
    rows = rows[np.argsort(s.span[0, rows], kind="stable")]
    ends, z = millionths(phase_decimals(s, rows)), millionths(height_decimals(s, rows))
    like = classes(np.column_stack([ends[:, 3:] - ends[:, :3], np.diff(z), labels[robot[rows]]]))
    shared = np.flatnonzero(np.bincount(like, minlength=len(rows)) > 1).tolist()
    phases = ((k, s.phase(rows[k])) for k in shared)
    fine = [k for k, x in phases if find_speeding(x, limits[x.robot], doubts) is None]
    return list(rows[~np.isin(like, fine)].tolist())
