"""Finds the pairs that may come near, with proven bounds on the clearance of each.

Lengths here are floats, in radii. A pair that is left out is proved to stay clear.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from unitdisk._kernel import Arc, Scene
from unitdisk._kernel.filters.batch import distance_bounds, walls_of
from unitdisk._kernel.filters.boxes import Runs, descend, meeting_pairs
from unitdisk._kernel.filters.chords import Aim, refine
from unitdisk._kernel.filters.columns import Columns, classes, ends_of, millionths
from unitdisk._kernel.filters.floats import SLACK, float_segment_distance, point_bounds
from unitdisk._kernel.runtime.arrays import Array

from ..exact.encounter import Encounter

Against: TypeAlias = Literal["walls", "robots", "movers"]


class Pairs(NamedTuple):
    """Rows of phases, the phases or walls that they meet, and bounds on the least clearances."""

    i: Array
    j: Array
    low: Array
    high: Array

    def take(self, rows: Array) -> Pairs:
        return Pairs(*(column[rows] for column in self))


class BroadPhase:
    def __init__(self, scene: Scene, phases: Columns) -> None:
        self.scene, self.phases = scene, phases
        self.walls = walls_of(scene, phases.frame)

    def encounter(self, i: int, j: int, against: Against) -> Encounter:
        other = self.scene.walls[j] if against == "walls" else self.phases.phase(j)
        return Encounter.of(self.phases.phase(i), other)

    def near(self, against: Against, margin: float = 0.0, least: bool = False) -> Pairs:
        """Every pair whose clearance may be `margin` or less; with `least`, may also be the least.

        Curves are cut until their bounds tell that, if floats can.
        """
        none = np.zeros(0, dtype=int)
        found = [Pairs(none, none, np.zeros(0), np.zeros(0))]
        for i, j in self._candidates(against, max(margin, 0.0)):
            pairs = self._bounded(i, j, against, margin, least)
            margin = min(margin, pairs.high.min(initial=np.inf)) if least else margin
            found.append(pairs.take(~(pairs.low > margin)))
        pairs = Pairs(*map(np.concatenate, zip(*found, strict=True)))
        return pairs.take(~(pairs.low > margin))

    def alike(self, i: Array, j: Array, against: Against) -> Array:
        """For each pair, the first that is the same but for a shift in space and time.

        Grids and lanes have many ties of few shapes. Differences of millionths are exact.
        """
        if len(i) < 50:
            return np.arange(len(i))
        s = self.phases
        mine = s.millionths(i)
        if against == "walls":
            walls, back = np.unique(j, return_inverse=True)
            other = np.array([self._wall_millionths(k) for k in walls.tolist()])[back]
            keys = [mine[:, 3:5] - mine[:, :2], other[:, :4] - np.tile(mine[:, :2], 2), other[:, 4]]
        else:
            other = s.millionths(j)
            keys = [mine[:, 3:] - mine[:, :3], other - np.tile(mine[:, :3], 2), s.size[j]]
        return classes(np.column_stack([*keys, s.size[i]]))

    def _wall_millionths(self, k: int) -> list[float]:
        wall = self.scene.walls[k]
        a, b = ends_of(wall.shape)
        return [np.nan] * 5 if isinstance(wall.shape, Arc) else millionths(*a, *b, wall.thickness)

    @cached_property
    def _runs(self) -> Runs:
        """Boxes in space and time.

        A phase that ends as another starts need not meet it: its body goes on from the same point
        in a phase that does. One that is cut off meets all that hold its last instant.
        """
        s = self.phases
        first, last = s.first + 0.25, s.last + np.where(s.cut_off, 0.25, -0.25)
        space = s.paths.chords.boxes(s.radius + s.stray)
        return Runs(np.concatenate([space, np.array([[first], [last]])], axis=1), s.body)

    @np.errstate(all="ignore")
    def _candidates(self, against: Against, margin: float) -> Iterator[tuple[Array, Array]]:
        runs, count = self._runs, len(self.scene.starts)
        top, owner = runs.levels[-1], runs.top_owners
        robots = np.flatnonzero(owner < count)
        grown = top[:, :, robots]
        grown[0, :2] -= margin
        grown[1, :2] += margin
        if against == "walls":
            walls = Runs(self.walls.boxes(), np.arange(len(self.walls)))
            i, j = meeting_pairs(grown[:, :2], walls.levels[-1])

            def keep(boxes: Array, j: Array) -> Array:
                """A box holds whole bodies, so a wall past half its diagonal touches none."""
                low, high = (boxes[k, 0] + 1j * boxes[k, 1] for k in (0, 1))
                f = self.walls.floats[j]
                # The box's middle is a point like any other, of no more than this size.
                slack = f.slack + SLACK * (1 + abs(low) + abs(high))
                with np.errstate(all="ignore"):
                    away = point_bounds((low + high) / 2, f, slack)[0] - self.walls.pad[j]
                    kept: Array = ~(away - abs(high - low) / 2 > margin)
                return kept

            return descend(runs, walls, (robots[i], j), (margin, margin), keep)
        others = robots if against == "robots" else np.flatnonzero(owner >= count)
        i, j = meeting_pairs(grown, top[:, :, others])
        i, j = robots[i], others[j]
        kept = owner[i] < owner[j]
        return descend(runs, runs, (i[kept], j[kept]), (margin, margin, 0.0))

    @np.errstate(all="ignore")
    def _bounded(self, i: Array, j: Array, against: Against, margin: float, least: bool) -> Pairs:
        s = self.phases
        reach = s.radius[i] if against == "walls" else s.radius[i] + s.radius[j]

        def aim(rows: Array) -> Aim:
            def distances(high: Array, k: Array) -> Array:
                gap = high - (own := reach[rows[k]])
                if least:
                    return own + min(margin, gap.min(initial=np.inf))  # type: ignore[no-any-return]
                return np.where(gap < 0, -np.inf, own + margin)

            return distances

        if against == "walls":
            low, high = s.paths.bounds(i, self.walls, j, aim(np.arange(len(i))))
            pushed = np.where(s.yields[i], s.stray[i], 0)
            low, high = low - pushed, high + pushed
        else:
            low, high = np.full(len(i), -np.inf), np.full(len(i), np.inf)
            timed = np.flatnonzero(s.polynomial[i] & s.polynomial[j])
            low[timed], high[timed] = self._timed_bounds(i[timed], j[timed], aim(timed))
            # Where time tells little, the paths may still be apart.
            k = np.flatnonzero(~(low > reach + margin) & ~(high - low < 1e-3) & ~(high < reach))
            apart = distance_bounds(s.paths.chords, i[k], s.paths.chords, j[k])[0]
            low[k] = np.fmax(low[k], apart - s.stray[i[k]] - s.stray[j[k]])
        # Each radius is within 2^-48·(1 + itself), and may be far larger than its path's size.
        slack = SLACK * (1 + reach)
        low, high = low - reach - slack, high - reach + slack
        return Pairs(i, j, np.where(np.isnan(low), -np.inf, low), np.fmin(high, np.inf))

    def _timed_bounds(self, i: Array, j: Array, aim: Aim) -> tuple[Array, Array]:
        """Bounds on the least distance between two bodies on polynomial paths.

        The difference of their positions is a polynomial path too, over the time that they share.
        """
        s, paths = self.phases, self.phases.paths
        ranks = np.maximum(s.first[i], s.first[j]), np.minimum(s.last[i], s.last[j])
        slack = paths.chords.floats.slack[i] + paths.chords.floats.slack[j]
        bend, sides = np.zeros(len(i)), []
        for rows in (i, j):
            (u, doubt), (v, more) = (self._share(rows, rank) for rank in ranks)
            slack = slack + np.maximum(doubt, more) * paths.speed[rows]
            bend = bend + paths.bend[rows] * (v - u) ** 2
            sides.append((rows, u, v - u))

        def measure(pair: Array, begin: Array, width: float) -> tuple[Array, Array, Array]:
            ends = []
            for time in (begin, begin + width):
                p, q = (paths.at(k[pair], u[pair] + time * du[pair]) for k, u, du in sides)
                ends.append(p - q)
            middle, sag = float_segment_distance(0j, *ends), bend[pair] * (width * width / 8)
            return middle - sag - slack[pair], middle + sag + slack[pair], sag - slack[pair]

        return refine(measure, len(i), aim)

    def _share(self, rows: Array, rank: Array) -> tuple[Array, Array | float]:
        """How far through phases a time is, and a bound on the error of that.

        Each time is known to within its error e, so a share u = (t − start)/(end − start) in
        [0, 1] is known to within 2(e(t) + e(start) + e(end))/(end − start), and never worse than 1.
        For if the times are off by δ, the copies have t − start − u·(end − start) equal to
        δ(t) − (1 − u)·δ(start) − u·δ(end). The factor 2 pays for rounding the bound itself.
        """
        first, last = self.phases.first[rows], self.phases.last[rows]
        share, doubt = (rank == last).astype(float), np.zeros(len(rows))
        k = np.flatnonzero((first < rank) & (rank < last))
        (time, error), first, last, rank = self.phases.times, first[k], last[k], rank[k]
        span = time[last] - time[first]
        share[k] = np.clip(np.nan_to_num((time[rank] - time[first]) / span), 0, 1)
        doubt[k] = np.fmin(2 * (error[rank] + error[first] + error[last]) / abs(span), 1)
        return share, doubt
