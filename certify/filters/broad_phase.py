"""Finds the pairs that may come near, with proven bounds on the clearance of each.

Lengths here are floats, in radii. A pair that is left out is proved to stay clear. Between two
robots that have a z they are measured in space, with heights squashed by the downwash.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from unitdisk._kernel import Real
from unitdisk._kernel.filters.batch import distance_bounds
from unitdisk._kernel.filters.boxes import Runs, descend, meeting_pairs
from unitdisk._kernel.filters.chords import Aim, Outlines, refine
from unitdisk._kernel.filters.clock import Times
from unitdisk._kernel.filters.floats import SLACK, float_segment_distance, point_bounds
from unitdisk._kernel.filters.heights import distance_in_space
from unitdisk._kernel.filters.windows import Window
from unitdisk._kernel.runtime.arrays import Array

from ..exact.encounter import Encounter
from .bounds import clearance, share
from .shifts import classes, height_decimals, millionths, phase_decimals, wall_decimals
from .stage import Against, Stage

if TYPE_CHECKING:
    from .box_tree import Tree
    from .pair_search import Phases

# NumPy bounds about so many pairs in the time that it takes to load the compiled search.
_MANY_PAIRS, _SAMPLES = 500_000, 24


class Pairs(NamedTuple):
    """Rows of phases, the phases or walls that they meet, and bounds on the least clearances."""

    i: Array
    j: Array
    low: Array
    high: Array

    def take(self, rows: Array) -> Pairs:
        return Pairs(*(column[rows] for column in self))


class BroadPhase:
    """The pairs of one window that were in no earlier one."""

    def __init__(self, stage: Stage, window: Window) -> None:
        self.stage, self.scene, self.walls = stage, stage.scene, stage.walls
        self.columns, self.fresh = window
        self.is_partial = False

    def encounter(self, i: int, j: int, against: Against) -> Encounter:
        other = self.scene.walls[j] if against == "walls" else self.columns.phase(j)
        return Encounter.of(self.columns.phase(i), other)

    def handle(self, i: int, j: int, against: Against) -> Callable[[], Encounter]:
        """Makes an `encounter` later on, without keeping the window in memory."""
        first = self.columns.handle(i)
        if against == "walls":
            wall = self.scene.walls[j]
            return lambda: Encounter.of(first(), wall)
        second = self.columns.handle(j)
        return lambda: Encounter.of(first(), second())

    def near(
        self,
        against: Against,
        margin: float = 0.0,
        *,
        least: bool = False,
        earliest: bool = False,
        enough: Real | None = None,
    ) -> Pairs:
        """Every pair whose clearance may be `margin` or less; with `least`, may also be the least.

        Curves are cut until their bounds tell that, if floats can. A pair may be left out if its
        clearance is proved to be at least `enough`. With `earliest`, so may one that begins no
        sooner than a pair that surely overlaps, and then `is_partial` is set.
        """
        none = np.zeros(0, dtype=int)
        found = [Pairs(none, none, np.zeros(0), np.zeros(0))]
        if self.is_large(against):
            batches = self._compiled_candidates(against, margin, least, earliest, enough)
        else:
            batches = self.candidates(against, max(margin, 0.0))
        for i, j in batches:
            new = self.fresh[i] if against == "walls" else self.fresh[i] | self.fresh[j]
            if new.any():
                pairs = self._bounded(i[new], j[new], against, margin, least)
                margin = min(margin, pairs.high.min()) if least else margin
                found.append(pairs.take(~(pairs.low > margin)))
        pairs = Pairs(*map(np.concatenate, zip(*found, strict=True)))
        return pairs.take(~(pairs.low > margin))

    def is_large(self, against: Against) -> bool:
        """Whether the compiled search pays: for a long trace, or if a sample shows a crowd."""
        return self.stage.is_long or (against == "robots" and self._is_crowded)

    @cached_property
    def _is_crowded(self) -> bool:
        count = len(self.columns)
        if count * count < 2 * _MANY_PAIRS:
            return False
        low, high = self.boxes
        # Steps of the golden ratio fall into no pattern that the phases may have.
        sample = self.boxes[:, :, (np.arange(_SAMPLES) * 0.618034 % 1 * count).astype(int), None]
        meet = ((sample[0] <= high[:, None]) & (low[:, None] <= sample[1])).all(axis=0)
        return bool(meet.sum(axis=1).mean() * count > 2 * _MANY_PAIRS)

    def _compiled_candidates(
        self, against: Against, margin: float, least: bool, earliest: bool, enough: Real | None
    ) -> Iterator[tuple[Array, Array]]:
        from .pair_search import MOVERS, ROBOTS, WALLS, Query, Search

        kind = {"robots": ROBOTS, "movers": MOVERS, "walls": WALLS}[against]
        query = Query(kind, float(margin), least, earliest)
        search = Search(*self._compiled, *self.stage.compiled_walls, query)
        for i, j in search if len(self.columns) else ():
            if against != "walls":
                i, j = np.where(self.columns.body[i] < self.columns.body[j], [i, j], [j, i])
            left = slice(None) if enough is None else ~self._keep_clear(i, j, against, enough)
            yield i[left], j[left]
        self.is_partial |= search.query.until < np.inf

    @cached_property
    def _compiled(self) -> tuple[Phases, Tree]:
        from .box_tree import tree_of
        from .pair_search import Phases

        window = Window(self.columns, self.fresh)
        return Phases.of(window), tree_of(self.boxes, self.columns.body)

    def _keep_clear(self, i: Array, j: Array, against: Against, enough: Real) -> Array:
        """Where integers prove that a pair's clearance is at least `enough`."""
        from .ties import bodies_apart, walls_apart

        s, stage = self.columns, self.stage
        if not len(i):
            return np.zeros(0, dtype=bool)
        mine, size = phase_decimals(s, i), stage.size[s.body[i]]
        if against == "walls":
            walls = wall_decimals(self.scene.walls, j)
            squares = stage.squares(size, np.full(len(i), -1), enough)
            found: Array = walls_apart(mine, walls, squares) & (walls[:, 2] == 0)
            return found
        first, last = s.span
        same_times = (first[i] == first[j]) & (last[i] == last[j])
        squares = stage.squares(size, stage.size[s.body[j]], enough)
        other = phase_decimals(s, j)
        # With no ratio for the downwash, integers can still prove a pair apart from above.
        if s.heights is not None and stage.downwash is not None:
            z = self._heights(i, j)
            mine, other = np.hstack([mine, z[:, :2]]), np.hstack([other, z[:, 2:]])
        return bodies_apart(mine, other, same_times, squares, stage.downwash or (1, 1))

    def alike(self, i: Array, j: Array, against: Against) -> Array:
        """For each pair, the first that is the same but for a shift in space and time."""
        if len(i) < 50:
            return np.arange(len(i))
        s, size = self.columns, self.stage.size
        mine = millionths(phase_decimals(s, i))
        if against == "walls":
            other = millionths(wall_decimals(self.scene.walls, j))
            ends = other[:, [0, 1, 3, 4]] - np.tile(mine[:, :2], 2)
            keys = [mine[:, 3:5] - mine[:, :2], ends, other[:, 2]]
        else:
            other = millionths(phase_decimals(s, j))
            keys = [mine[:, 3:] - mine[:, :3], other - np.tile(mine[:, :3], 2), size[s.body[j]]]
            if s.heights is not None:
                z = millionths(self._heights(i, j))
                keys.append(z[:, 1:] - z[:, :1])
        return classes(np.column_stack([*keys, size[s.body[i]]]))

    def _heights(self, i: Array, j: Array) -> Array:
        """The `height_decimals` of both sides, or zeros for a pair that is judged from above."""
        s = self.columns
        found = np.hstack([height_decimals(s, i), height_decimals(s, j)])
        found[~(s.has_height[i] & s.has_height[j])] = 0
        return found

    @cached_property
    def boxes(self) -> Array:
        """Boxes in x, y, time and, if any row has one, z. Phases meet as in `all_encounters`."""
        s = self.columns
        boxes = np.empty((2, 3 if s.heights is None else 4, len(s)))
        if s.heights is not None:
            z = s.heights.chords.floats
            pad = s.heights.stray * s.squash + z.slack + s.radius * (1 + SLACK)
            pad[~s.has_height] = np.inf
            boxes[0, 3] = np.minimum(z.a.real, z.b.real) * s.squash - pad
            boxes[1, 3] = np.maximum(z.a.real, z.b.real) * s.squash + pad
        boxes[:, :2] = s.paths.chords.boxes(s.radius + s.stray)
        # Keys are not negative, so the next integer in their bits is the next float.
        bits = (s.span + 0.0).view(np.int64)
        boxes[:, 2].view(np.int64)[:] = bits[0] + 1, bits[1] + s.cut_off
        return boxes

    @cached_property
    def _runs(self) -> Runs:
        return Runs(self.boxes, self.columns.body)

    @np.errstate(all="ignore")
    def candidates(self, against: Against, margin: float) -> Iterator[tuple[Array, Array]]:
        runs, count = self._runs, len(self.scene.starts)
        top, owner = runs.levels[-1], runs.top_owners
        robots = np.flatnonzero(owner < count)
        grown = top[:, :, robots]
        margins = (margin, margin, 0.0, margin)[: top.shape[1]]
        grown[0] -= np.array(margins)[:, None]
        grown[1] += np.array(margins)[:, None]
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
        return descend(runs, runs, (i[kept], j[kept]), margins)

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
        return Pairs(i, j, *clearance(low, high, reach))

    def _timed_bounds(self, i: Array, j: Array, aim: Aim) -> tuple[Array, Array]:
        """Bounds on the least distance between two bodies on polynomial paths.

        The difference of their positions is a polynomial path too, over the time that they share.
        """
        s, (_, _, sides, slack) = self.columns, self.shared_parts(i, j)
        bend = np.sum([s.bend[rows] * length**2 for rows, _, length in sides], axis=0)

        def apart(paths: Outlines, pair: Array, time: Array) -> Array:
            p, q = (paths.at(k[pair], u[pair] + time * du[pair]) for k, u, du in sides)
            return p - q

        def measure(pair: Array, begin: Array, width: float) -> tuple[Array, Array, Array]:
            times = begin, begin + width
            ends = [apart(s.paths, pair, time) for time in times]
            if s.heights is None:
                middle = float_segment_distance(0j, *ends)
            else:
                squash = np.minimum(s.squash[i[pair]], s.squash[j[pair]])
                heights = [apart(s.heights, pair, time).real * squash for time in times]
                middle = distance_in_space(*ends, *heights)
            sag = bend[pair] * (width * width / 8)
            return middle - sag - slack[pair], middle + sag + slack[pair], sag - slack[pair]

        return refine(measure, len(i), aim)

    def shared_parts(
        self, i: Array, j: Array
    ) -> tuple[Array, Array, list[tuple[Array, Array, Array]], Array]:
        """The time that pairs share: whose start and whose end it has, and two more things.

        For each side, its rows with the share at which that time begins and the share that it
        lasts. And a bound on the error of a difference of positions at those shares.
        """
        s = self.columns
        first, last = s.span
        later, earlier = np.where(first[i] < first[j], j, i), np.where(last[j] < last[i], j, i)
        shared = (first[later], s.start, later), (last[earlier], s.end, earlier)
        slack, sides = s.slack[i] + s.slack[j], []
        for rows in (i, j):
            (u, doubt), (v, more) = (self._share(rows, *time) for time in shared)
            slack = slack + np.maximum(doubt, more) * s.speed[rows]
            sides.append((rows, u, v - u))
        return later, earlier, sides, slack

    def _share(self, rows: Array, key: Array, times: Times, of: Array) -> tuple[Array, Array]:
        """How far through phases the `times` `of` some others are, and a bound on the error."""
        s = self.columns
        first, last = s.span[:, rows]
        error = times.error[of] + s.start.error[rows] + s.end.error[rows]
        ends = s.start.value[rows], s.end.value[rows]
        return share(times.value[of], *ends, error, key == first, key == last)
