"""Finds the pairs that may come near, with a proven lower bound on the clearance of each.

Lengths here are floats, in radii. A pair that is left out is proved to stay clear.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from kernel import Scene, Segment
from kernel.batch import Frame, ShapeArray, distance_bounds, walls_of
from kernel.boxes import Array, meeting_pairs
from kernel.floats import SLACK, float_segment_distance

from .encounter import Encounter
from .motion import Stint, is_straight


class Sweep:
    """Stints and walls as arrays. A yielding robot is a disk of radius D about its rest point."""

    def __init__(self, scene: Scene, stints: Sequence[Stint], frame: Frame) -> None:
        self.scene, self.stints = scene, stints
        self.walls = walls_of(scene, frame)
        self.paths = ShapeArray([s.shape for s in stints], frame)
        self.robot = np.array([s.robot for s in stints], dtype=int)
        self.leader = np.array([s.group.spec.leader if s.group else -1 for s in stints], dtype=int)
        self.stray = np.array([s.group.float_depth if s.group else 0.0 for s in stints])
        self.first, self.last = np.array([s.ranks for s in stints], dtype=int).reshape(-1, 2).T

    def encounter(self, i: int, j: int, wall: bool) -> Encounter:
        other = self.scene.walls[j] if wall else self.stints[j]
        return Encounter.of(self.stints[i], other, self.scene.radius)

    def wall_candidates(self, margin: float = 0.0) -> tuple[Array, Array]:
        """(stint, wall) for every pair whose clearance may be `margin` or less."""
        return meeting_pairs(self.paths.boxes(1 + margin + self.stray), self.walls.boxes())

    def wall_bounds(self, i: Array, j: Array) -> Array:
        """Lower bounds on the clearances of stints from walls."""
        low: Array = distance_bounds(self.paths, i, self.walls, j)[0] - self.stray[i] - (1 + SLACK)
        return low

    def near_robots(self, margin: float = 0.0) -> tuple[Array, Array, Array]:
        """(i, j, lower bound) for stints that share some time and may come within `margin`.

        Stints that share only an instant are left out: the motion is continuous, so what happens
        then also happens in a pair that shares more.
        """
        when = np.array([[self.first + 0.25], [self.last - 0.25]])
        boxes = np.concatenate([self.paths.boxes(1 + margin / 2 + self.stray), when], axis=1)
        i, j = meeting_pairs(boxes, boxes)
        i, j = i[i < j], j[i < j]
        low = np.full(len(i), -np.inf)
        straight = np.array([is_straight(s) for s in self.stints], dtype=bool)
        timed = straight[i] & straight[j]
        low[timed] = self._straight_bound(i[timed], j[timed])
        rest = ~(low > 2 + margin + SLACK)
        low[rest] = np.fmax(low[rest], distance_bounds(self.paths, i[rest], self.paths, j[rest])[0])
        low -= self.stray[i] + self.stray[j] + (2 + SLACK)
        near = ~(low > margin)
        return i[near], j[near], low[near]

    @np.errstate(all="ignore")
    def _straight_bound(self, i: Array, j: Array) -> Array:
        """A lower bound on the distance between two robots that rest or move straight.

        Each time is known to within its error e, so a share u = (t − start)/(end − start) in
        [0, 1] is known to within 2(e(t) + e(start) + e(end))/(end − start), and never worse than 1.
        """
        known = {s.ranks[0]: s.start for s in self.stints} | {
            s.ranks[1]: s.end for s in self.stints
        }
        time, error = np.zeros((2, max(known, default=0) + 1))
        for k, t in known.items():
            time[k], error[k] = t.approximate()
        f, moves = self.paths.floats, np.array([isinstance(s.shape, Segment) for s in self.stints])
        ends, slack = [], f.slack[i] + f.slack[j]
        for k in (np.maximum(self.first[i], self.first[j]), np.minimum(self.last[i], self.last[j])):
            places = []
            for s in (i, j):
                first, last, vector = self.first[s], self.last[s], f.b[s] - f.a[s]
                span = time[last] - time[first]
                share = np.clip(np.nan_to_num((time[k] - time[first]) / span), 0, 1)
                doubt = np.fmin(2 * (error[k] + error[first] + error[last]) / abs(span), 1)
                places.append(f.a[s] + share * vector)
                slack = slack + np.where(moves[s], doubt * abs(vector), 0)
            ends.append(places[0] - places[1])
        result: Array = float_segment_distance(0j, ends[0], ends[1]) - slack
        return result
