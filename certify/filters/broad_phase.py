"""Finds the pairs that may come near, with proven bounds on the clearance of each.

Lengths here are floats, in radii. A pair that is left out is proved to stay clear.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from unitdisk._kernel import Scene
from unitdisk._kernel.filters.batch import distance_bounds, walls_of
from unitdisk._kernel.filters.boxes import Runs, descend, meeting_pairs
from unitdisk._kernel.filters.chords import Aim, refine
from unitdisk._kernel.filters.clock import Times
from unitdisk._kernel.filters.floats import SLACK, Frame, float_segment_distance, point_bounds
from unitdisk._kernel.filters.windows import Window
from unitdisk._kernel.runtime.arrays import Array

from ..exact.encounter import Encounter
from .shifts import classes, phase_millionths, wall_millionths

Against: TypeAlias = Literal["walls", "robots", "movers"]


class Pairs(NamedTuple):
    """Rows of phases, the phases or walls that they meet, and bounds on the least clearances."""

    i: Array
    j: Array
    low: Array
    high: Array

    def take(self, rows: Array) -> Pairs:
        return Pairs(*(column[rows] for column in self))


class Stage:
    """What all windows share: the float copies of a scene's walls, and its robots' sizes."""

    def __init__(self, scene: Scene, frame: Frame) -> None:
        self.scene, self.walls = scene, walls_of(scene, frame)
        # Bodies whose radii are written alike have the same size.
        radii = [*map(scene.radius_of, range(len(scene.starts)))]
        radii += [disk.radius for disk in scene.movers.values()]
        self.radii = list({x.spelling(): x for x in radii}.values())
        index = {x.spelling(): k for k, x in enumerate(self.radii)}
        self.size = np.array([index[x.spelling()] for x in radii], dtype=int)

    @cached_property
    def wall_tree(self) -> Runs:
        return Runs(self.walls.boxes(), np.arange(len(self.walls)))


class BroadPhase:
    """The pairs of one window that were in no earlier one."""

    def __init__(self, stage: Stage, window: Window) -> None:
        self.stage, self.scene, self.walls = stage, stage.scene, stage.walls
        self.columns, self.fresh = window

    def encounter(self, i: int, j: int, against: Against) -> Encounter:
        other = self.scene.walls[j] if against == "walls" else self.columns.phase(j)
        return Encounter.of(self.columns.phase(i), other)

    def near(self, against: Against, margin: float = 0.0, least: bool = False) -> Pairs:
        """Every pair whose clearance may be `margin` or less; with `least`, may also be the least.

        Curves are cut until their bounds tell that, if floats can.
        """
        none = np.zeros(0, dtype=int)
        found = [Pairs(none, none, np.zeros(0), np.zeros(0))]
        for i, j in self._candidates(against, max(margin, 0.0)):
            new = self.fresh[i] if against == "walls" else self.fresh[i] | self.fresh[j]
            pairs = self._bounded(i[new], j[new], against, margin, least)
            margin = min(margin, pairs.high.min(initial=np.inf)) if least else margin
            found.append(pairs.take(~(pairs.low > margin)))
        pairs = Pairs(*map(np.concatenate, zip(*found, strict=True)))
        return pairs.take(~(pairs.low > margin))

    def alike(self, i: Array, j: Array, against: Against) -> Array:
        """For each pair, the first that is the same but for a shift in space and time."""
        if len(i) < 50:
            return np.arange(len(i))
        s, size = self.columns, self.stage.size
        mine = phase_millionths(s, i)
        if against == "walls":
            walls, back = np.unique(j, return_inverse=True)
            other = np.array([wall_millionths(self.scene.walls[k]) for k in walls.tolist()])[back]
            keys = [mine[:, 3:5] - mine[:, :2], other[:, :4] - np.tile(mine[:, :2], 2), other[:, 4]]
        else:
            other = phase_millionths(s, j)
            keys = [mine[:, 3:] - mine[:, :3], other - np.tile(mine[:, :3], 2), size[s.body[j]]]
        return classes(np.column_stack([*keys, size[s.body[i]]]))

    @cached_property
    def _runs(self) -> Runs:
        """Boxes in space and time. Phases meet as in `all_encounters`."""
        s = self.columns
        first, after = np.nextafter(s.span, np.inf)
        last = np.where(s.cut_off, after, s.span[1])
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
            walls = self.stage.wall_tree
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
        s = self.columns
        reach = s.radius[i] if against == "walls" else s.radius[i] + s.radius[j]

        def aim(rows: Array) -> Aim:
            def distances(high: Array, k: Array) -> Array:
                gap = high - (own := reach[rows[k]])
                if least:
                    return own + min(margin, gap.min(initial=np.inf))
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
        s, paths = self.columns, self.columns.paths
        first, last = s.span
        later, earlier = np.where(first[i] < first[j], j, i), np.where(last[j] < last[i], j, i)
        shared = (first[later], s.start, later), (last[earlier], s.end, earlier)
        slack = paths.chords.floats.slack[i] + paths.chords.floats.slack[j]
        bend, sides = np.zeros(len(i)), []
        for rows in (i, j):
            (u, doubt), (v, more) = (self._share(rows, *time) for time in shared)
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

    def _share(self, rows: Array, key: Array, times: Times, of: Array) -> tuple[Array, Array]:
        """How far through phases the `times` `of` some others are, and a bound on the error.

        Each time is known to within its error e, so a share u = (t − start)/(end − start) in
        [0, 1] is known to within 2(e(t) + e(start) + e(end))/(end − start), and never worse than 1.
        For if the times are off by δ, the copies have t − start − u·(end − start) equal to
        δ(t) − (1 − u)·δ(start) − u·δ(end). The factor 2 pays for rounding the bound itself.
        """
        s = self.columns
        first, last = s.span[:, rows]
        share, doubt = (key == last).astype(float), np.zeros(len(rows))
        k = np.flatnonzero((first < key) & (key < last))
        rows, of = rows[k], of[k]
        span = s.end.value[rows] - s.start.value[rows]
        share[k] = np.clip(np.nan_to_num((times.value[of] - s.start.value[rows]) / span), 0, 1)
        error = times.error[of] + s.start.error[rows] + s.end.error[rows]
        doubt[k] = np.fmin(2 * error / abs(span), 1)
        return share, doubt
