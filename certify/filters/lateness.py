"""Leaves out the pairs of phases that floats prove clear under a delay."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np

from unitdisk._kernel import Real
from unitdisk._kernel.filters.batch import distance_bounds
from unitdisk._kernel.filters.clock import Times
from unitdisk._kernel.filters.floats import SLACK
from unitdisk._kernel.filters.windows import Window, Windows
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.progress import progress

from .bounds import clearance, share
from .broad_phase import BroadPhase
from .stage import Stage


def late_windows(stage: Stage, windows: Windows, delay: Real) -> Iterator[LatePairs]:
    """Each window, with the phases that end up to the delay before it."""
    if len(windows) == 1:
        yield from windows.map(lambda window: LatePairs(stage, window, delay), "")
        return
    reach = _above(delay)
    for done, (begin, end) in enumerate(pairwise(windows.cuts), 1):
        columns = windows.between(begin - reach if reach < np.inf else -np.inf, end).columns
        yield LatePairs(stage, Window(columns, columns.start.value >= begin), delay)
        progress("checking delays", done, len(windows))


def _above(delay: Real) -> float:
    value, error = delay.approximate()
    return (value + error) * (1 + SLACK)


class LatePairs(BroadPhase):
    """Pairs of rows, in which the first is of the robot that is late."""

    def __init__(self, stage: Stage, window: Window, delay: Real) -> None:
        super().__init__(stage, window)
        self.delay = delay

    @cached_property
    @np.errstate(all="ignore")
    def boxes(self) -> Array:
        """Each phase lasts longer by the delay. Twice an error pays for rounding the sums too."""
        s, boxes = self.columns, np.empty((2, 3, len(self.columns)))
        boxes[:, :2] = s.paths.chords.boxes(s.radius + s.stray)
        boxes[0, 2] = s.start.value - 2 * s.start.error
        boxes[1, 2] = s.end.value + 2 * s.end.error + _above(self.delay)
        return boxes

    def all_doubtful(self) -> Array:
        """Rows of pairs, with one for all that differ only by a shift in space and time."""
        found = [np.zeros((0, 2), dtype=int)]
        for against in (kind for kind in self.stage.kinds if kind != "walls"):
            for i, j in self.candidates(against, 0.0):
                pairs = np.column_stack([i, j])[self.fresh[i] | self.fresh[j]]
                both = np.vstack([pairs, pairs[:, ::-1]]) if against == "robots" else pairs
                found.append(self.doubtful(both, self.delay))
        pairs = np.concatenate(found)
        heads = self.alike(pairs[:, 0], pairs[:, 1], "robots") == np.arange(len(pairs))
        return self.doubtful(pairs[heads], self.delay)

    @np.errstate(all="ignore")
    def doubtful(self, pairs: Array, delay: Real) -> Array:
        """Those that may overlap under a delay, with the likeliest first."""
        s, lag = self.columns, Times.of([delay])
        i, j = pairs.T
        # A corner's time is chosen among the four, with the delay added or taken at most twice.
        # With the two ends of a phase, which `share` asks for, that is under four of each error.
        error = 4 * (
            s.start.error[i] + s.end.error[i] + s.start.error[j] + s.end.error[j] + lag.error
        )
        meet = (s.span[0, i] < s.span[1, j]) & ~(
            s.start.value[j] - s.end.value[i] > lag.value + error
        )
        pairs, (i, j) = pairs[meet], pairs[meet].T
        low = self._least_distance(i, j, lag.value, error[meet])
        bent = np.flatnonzero(~(s.straight[i] & s.straight[j]))
        apart = distance_bounds(s.paths.chords, i[bent], s.paths.chords, j[bent])[0]
        low[bent] = np.fmax(low[bent], apart - s.stray[i[bent]] - s.stray[j[bent]])
        low = clearance(low, np.inf, s.radius[i] + s.radius[j])[0]
        found: Array = pairs[low <= 0][np.argsort(low[low <= 0], kind="stable")]
        return found

    def _least_distance(self, i: Array, j: Array, delay: Array, error: Array) -> Array:
        """A lower bound over the polygon of times (s, t), which has up to six corners.

        On chords, the difference of the positions is linear in (s, t). So along any direction it
        is least at a corner. The best direction is that of the nearest point of the outline.
        """
        columns = self.columns
        (a, c), (b, d) = columns.start.value[[i, j]], columns.end.value[[i, j]]
        first, last = np.maximum(a, c - delay), np.minimum(b, d)
        s = np.array(
            [first, np.clip(c, first, last), last, last, np.clip(d - delay, first, last), first]
        )
        t = np.concatenate([np.maximum(c, s[:3]), np.minimum(d, s[3:] + delay)])
        (p, more), (q, most) = self._on_chords(i, s, error), self._on_chords(j, t, error)
        corners = p - q
        sides = np.roll(corners, -1, axis=0) - corners
        along = -(sides.conjugate() * corners).real / np.maximum(abs(sides) ** 2, 1e-200)
        feet = corners + np.clip(along, 0, 1) * sides
        nearest = np.take_along_axis(feet, abs(feet).argmin(axis=0)[None], axis=0)
        low: Array = (corners * (nearest / abs(nearest)).conjugate()).real.min(axis=0) - more - most
        return low

    def _on_chords(self, rows: Array, times: Array, error: Array) -> tuple[Array, Array]:
        """Points that run evenly along the chords, and how far from those the bodies may be.

        A curve keeps within an eighth of its `bend`. An arc is within its bulge of some point of
        its chord.
        """
        s, f = self.columns, self.columns.paths.chords.floats[rows]
        u, doubt = share(times, s.start.value[rows], s.end.value[rows], error, False, False)
        off = np.where(f.curved, abs(f.b - f.a) + f.bulge, s.paths.bend[rows] / 8)
        return f.a + u * (f.b - f.a), off + doubt * s.paths.speed[rows] + f.slack
