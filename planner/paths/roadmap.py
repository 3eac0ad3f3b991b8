"""The tangent graph of a workspace and some positions in it.

It holds every free tangent and arc, and may hold a few that are blocked by less than floats can
see. So its distances are lower bounds. When a path fails its exact check, the roadmap learns the
wall that it hit.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from unitdisk._kernel import Arc, Circle, Point, Real, Scene, closest_points
from unitdisk._kernel.filters.batch import ShapeArray, compare_distances, frame_of, walls_of
from unitdisk._kernel.filters.floats import float_segment_distance
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

from ..setting.errors import TooLargeError
from .corners import Corner, corners, float_angle
from .lines import Lines
from .obstruction import ANGLE_ERROR, Obstruction
from .sites import TANGENT, Sites, Tangent

MAX_TANGENTS = 4_000_000

_PAIRS_AT_ONCE = 100_000
_CACHED_TANGENTS = 1_000_000


class Roadmap:
    """Sites are the corners, then the positions, then a disk about each position.

    The disks are no part of the graph until a search asks for one.
    """

    def __init__(
        self,
        scene: Scene,
        positions: Sequence[Point],
        disks: Sequence[Real],
    ) -> None:
        self.scene, self.frame = scene, frame_of(scene)
        self.walls = walls_of(scene, self.frame)
        check_time()
        self.positions = ShapeArray(positions, self.frame)
        self.disks = ShapeArray(positions, self.frame, disks)
        if np.isnan(self.walls.floats.slack).any() or np.isnan(self.disks.floats.slack).any():
            raise TooLargeError("the scene is past the planner's limit of 10^100 radii across")
        fixed = corners(scene, self.walls)
        self.corner_count, self.first_disk = len(fixed), len(fixed) + len(positions)
        rounds = [*(Circle(p, 0) for p in positions), *map(Circle, positions, disks)]
        self.sites = Sites([*fixed, *map(Corner, rounds)], self.frame)
        self.lines = Lines(self.sites, self.corner_count)
        check_time()
        self.obstruction = Obstruction(self.walls, self.sites.radius.max(initial=1))
        check_time()
        self.lessons = 0
        self._learnt_walls: set[int] = set()
        circles = np.flatnonzero(self.sites.radius)
        which, angles = self.obstruction.cuts(
            self.sites.center[circles], self.sites.radius[circles]
        )
        order = np.argsort(which, kind="stable")
        self.cut_site, self.cut_angle = circles[which[order]], angles[order]
        self.learnt_cuts: list[tuple[int, float]] = []
        self._store(self._free_tangents())

    def _store(self, tangents: Array) -> None:
        self.tangents = tangents[np.argsort(tangents["source"], kind="stable")]
        self._first = np.searchsorted(self.tangents["source"], np.arange(2 * self.first_disk + 1))
        self._direct: dict[tuple[int, int], list[Tangent]] = {}
        self._cuts: dict[int, list[float]] = {}
        self._empty_caches()

    def _empty_caches(self) -> None:
        self._leaving: dict[int, list[Tangent]] = {}
        self._arriving: dict[int, list[Tangent]] = {}
        self._disks: dict[int, Array] = {}
        self._cached = 0

    def _make_room(self, rows: Array) -> Array:
        """Counts rows that are about to be cached, and starts afresh when there are too many."""
        if self._cached + len(rows) > _CACHED_TANGENTS:
            self._empty_caches()
        self._cached += len(rows)
        return rows

    def _free_tangents(self) -> Array:
        """The tangents between corners, both ways, and from the positions to the corners."""
        found, count = [np.empty(0, TANGENT)], self.corner_count
        step, total = max(1, _PAIRS_AT_ONCE // max(1, count)), 0
        for low, high in ((0, count), (count, self.first_disk)) if count else ():
            for begin in range(low, high, step):
                check_time(min(step, high - begin) * count // 20)
                these, mutual = np.arange(begin, min(begin + step, high)), begin < count
                source, sink = self.sites.facing_sides(these, np.arange(begin * mutual, count))
                if mutual:
                    kept = (source >> 1 < sink >> 1) & ~self.lines.implied(source, sink)
                    source, sink = source[kept], sink[kept]
                rows = self._unblocked(source, sink)
                found += [rows, self.sites.reversed(rows)] if mutual else [rows]
                if (total := total + len(rows) * (1 + mutual)) > MAX_TANGENTS:
                    raise TooLargeError(
                        f"the scene is past the planner's limit of {MAX_TANGENTS:,} tangents"
                    )
        return np.concatenate(found)

    def _unblocked(self, source: Array, sink: Array) -> Array:
        """The tangents between these sides that no wall is known to block."""
        rows = self.sites.tangents(source, sink, self.obstruction.bitmap)
        columns = (np.ascontiguousarray(rows[name]) for name in ("start", "heading", "length"))
        rows = rows[~self.obstruction.blocks_segments(*columns)]
        for end, side in (("start", "source"), ("end", "sink")):
            if self.sites.radius[rows[side] >> 1].any():
                rows = rows[~self.obstruction.blocks_points(rows[end])]
        for wall in self._learnt_walls:
            rows = self._clear_of(rows, wall)
        return rows

    # What a search reads

    def side_of(self, position: int) -> int:
        return 2 * (self.corner_count + position)

    def leaving(self, side: int) -> list[Tangent]:
        """The tangents from a corner or a position to the corners."""
        if side not in self._leaving:
            rows = self._make_room(self.tangents[self._first[side] : self._first[side + 1]])
            self._leaving[side] = _as_tuples(rows)
        return self._leaving[side]

    def arriving(self, position: int) -> list[Tangent]:
        """The tangents from the corners to a position."""
        if position not in self._arriving:
            side = self.side_of(position)
            rows = self._make_room(self.tangents[self._first[side] : self._first[side + 1]])
            self._arriving[position] = _as_tuples(self.sites.reversed(rows))
        return self._arriving[position]

    def look(self, pairs: Sequence[tuple[int, int]]) -> None:
        """Prepares `direct` for many pairs in one batch."""
        if new := [pair for pair in pairs if pair not in self._direct]:
            self._direct.update({pair: [] for pair in new})
            i, j = self.corner_count + np.array(new).T
            for t in _as_tuples(self._unblocked(2 * i, 2 * j)):
                self._direct[t.source // 2 - self.corner_count, t.sink // 2 - self.corner_count] = [
                    t
                ]

    def direct(self, start: int, goal: int) -> list[Tangent]:
        """The straight way between two positions, if it is open."""
        self.look([(start, goal)])
        return self._direct[start, goal]

    def around(self, disk: int, wanted: Array) -> list[Tangent]:
        """The tangents, both ways, between a position's disk and the sites marked as wanted."""
        if disk not in self._disks:
            others = np.delete(
                np.arange(len(wanted)), [self.corner_count + disk, self.first_disk + disk]
            )
            check_time(50 + len(others) // 20)
            sides = self.sites.facing_sides(np.array([self.first_disk + disk]), others)
            self._disks[disk] = self._make_room(self._unblocked(*sides))
        rows = self._disks[disk]
        rows = rows[wanted[rows["sink"] >> 1]]
        return _as_tuples(np.concatenate([rows, self.sites.reversed(rows)]))

    def cuts(self, site: int) -> list[float]:
        """Angles at which the site's circle is blocked by a wall."""
        if site not in self._cuts:
            first, last = np.searchsorted(self.cut_site, [site, site + 1])
            learnt = [angle for k, angle in self.learnt_cuts if k == site]
            self._cuts[site] = self.cut_angle[first:last].tolist() + learnt
        return self._cuts[site]

    def straight_distances(self, starts: Array, goals: Array) -> Array:
        """The matrix of distances between positions, infinite where a wall is in the way."""
        result = np.empty((len(starts), len(goals)))
        step = max(1, _PAIRS_AT_ONCE // 4 // max(1, len(goals)))
        for begin in range(0, len(starts), step):
            check_time(min(step, len(starts)) * len(goals) // 20)
            rows = starts[begin : begin + step]
            found = self.straight_between(np.repeat(rows, len(goals)), np.tile(goals, len(rows)))
            result[begin : begin + step] = found.reshape(len(rows), len(goals))
        return result

    def straight_between(self, starts: Array, goals: Array) -> Array:
        """As `straight_distances`, from each start to its own goal."""
        origin = self.positions.floats.a[starts]
        vector = self.positions.floats.a[goals] - origin
        length = abs(vector)
        blocked, k = (
            np.ones(len(length), dtype=bool),
            self.obstruction.bitmap.unblocked(origin, vector),
        )
        blocked[k] = self.obstruction.blocks_segments(
            origin[k], vector[k] / np.maximum(length[k], 1e-100), length[k]
        )
        for wall in self._learnt_walls:
            k = np.flatnonzero(~blocked & (length > 0))
            i, j = self.corner_count + starts[k], self.corner_count + goals[k]
            blocked[k] = self._hits(origin[k], origin[k] + vector[k], 2 * i, 2 * j, wall)
        return np.where(blocked, np.inf, length)

    # Learning from a failed exact check

    def learn_wall(self, wall: int) -> None:
        """Removes every tangent that overlaps this wall, however slightly."""
        self.lessons += 1
        self._learnt_walls.add(wall)
        self._store(self._clear_of(self.tangents, wall))

    def learn_cut(self, site: int, arc: Arc, wall: int) -> None:
        """Cuts the site's circle where this arc of it overlaps the wall most."""
        self.lessons += 1
        deepest = closest_points(arc, self.scene.walls[wall].shape)[0]
        self.learnt_cuts.append((site, float_angle(deepest - arc.center, self.frame)))
        self._cuts.pop(site, None)

    def _clear_of(self, rows: Array, wall: int) -> Array:
        kept: Array = rows[
            ~self._hits(rows["start"], rows["end"], rows["source"], rows["sink"], wall)
        ]
        return kept

    def _hits(self, start: Array, end: Array, source: Array, sink: Array, wall: int) -> Array:
        """Exactly which tangents overlap one wall."""
        f = self.walls.floats
        a, b = f.a[wall : wall + 1], f.b[wall : wall + 1]
        reach = 2 + abs(b - a) / 2 + f.bulge[wall] + self.walls.pad[wall] + f.slack[wall]
        reach = reach + ANGLE_ERROR * (abs(start) + abs(end) + self.sites.radius.max())
        near = np.flatnonzero(float_segment_distance((a + b) / 2, start, end) < reach)
        segments = list(map(self.sites.exact, source[near].tolist(), sink[near].tolist()))
        i, j = np.arange(len(near)), np.full(len(near), wall)
        hits = np.zeros(len(start), dtype=bool)
        hits[near] = (
            compare_distances(ShapeArray(segments, self.frame), i, self.walls, j, self.scene.radius)
            < 0
        )
        return hits


def _as_tuples(rows: Array) -> list[Tangent]:
    return list(map(Tangent._make, rows.tolist()))
