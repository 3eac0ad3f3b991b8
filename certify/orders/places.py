"""The points and legs of an order, and which of them come too near each other or a wall."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator

import numpy as np

from unitdisk._kernel import Order, Point, Real, Ring, Scene, Segment, compare_distance
from unitdisk._kernel.filters import batch
from unitdisk._kernel.filters.boxes import meeting_pairs
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

_PAIRS_AT_ONCE, _FEWEST_ROWS, _MOST_ROWS = 2_000_000, 1024, 32_768


class Places:
    """Where a robot's centre may be during each step. Every test here is exact, with no filter.

    A place is a shape with the radius of the robot on it. Step s ends on the place `end[s]`, and
    covers `whole[s]`. Robots often share lanes, so places that are written alike are kept once.
    """

    def __init__(self, scene: Scene, order: Order) -> None:
        self.scene = scene
        self.shapes: list[Point | Segment] = []
        self.radii: list[Real] = []
        known: dict[Hashable, int] = {}

        def place(key: Hashable, shape: Point | Segment, radius: Real) -> int:
            if (number := known.setdefault(key, len(known))) == len(self.shapes):
                self.shapes.append(shape)
                self.radii.append(radius)
            return number

        end, whole = list[int](), list[int]()
        for robot, path in enumerate(order.paths):
            check_time(len(path))
            radius = scene.radius_of(robot)
            size = None if scene.radii is None else radius.spelling()
            ends = [place(("point", size, point.spelling()), point, radius) for point in path]
            end += ends
            whole.append(ends[0])
            for a, b, p, q in zip(ends, ends[1:], path, path[1:], strict=False):
                key = "leg", min(a, b), max(a, b)
                whole.append(b if a == b else place(key, Segment(p, q), radius))
        self.end, self.whole = np.array(end, dtype=int), np.array(whole, dtype=int)

    def step_pairs(self) -> Iterator[tuple[Array, Array]]:
        """In batches, the pairs of steps s < t that may come too near. Here that is all of them."""
        for step in range(count := len(self.whole)):
            yield np.full(count - step - 1, step), np.arange(step + 1, count)

    def overlap(self, first: Array, second: Array) -> Array:
        """For each pair of places, whether robots on them can overlap."""
        found = np.zeros(len(first), dtype=bool)
        for k, (p, q) in enumerate(zip(first.tolist(), second.tolist(), strict=True)):
            check_time()
            reach = self.radii[p] + self.radii[q]
            found[k] = compare_distance(self.shapes[p], self.shapes[q], reach) < 0
        return found

    def wall_overlaps(self) -> Iterator[tuple[int, int]]:
        """Each place, with each wall that a robot on it can overlap."""
        for p, (shape, radius) in enumerate(zip(self.shapes, self.radii, strict=True)):
            for k, wall in enumerate(self.scene.walls):
                check_time()
                if compare_distance(shape, wall.shape, radius + wall.thickness) < 0:
                    yield p, k

    def enclosures(self) -> Iterable[tuple[int, int | None]]:
        """Each robot, with each polygon whose wrong side it may start on. None is the boundary."""
        scene = self.scene
        rings: list[int | None] = [None] * (scene.boundary is not None)
        rings += [k for k, shape in enumerate(scene.obstacles) if isinstance(shape, Ring)]
        return ((robot, k) for robot in range(len(scene.starts)) for k in rings)


class FilteredPlaces(Places):
    """Gives the same answers through the kernel's float filters, and adds no margin of its own."""

    def __init__(self, scene: Scene, order: Order) -> None:
        super().__init__(scene, order)
        self._frame = frame = batch.frame_of(scene)
        # One radius for all is quicker as a reach than as a thickness of each shape.
        self._reach = scene.radius if scene.radii is None else Real(0)
        self._array = batch.ShapeArray(self.shapes, frame, scene.radii and self.radii)
        self._boxes = self._array.boxes(frame.length(self._reach))
        self._walls = batch.walls_of(scene, frame)
        # Pairs of places that just touch take exact numbers, so each is decided only once.
        self._touching: Array = np.zeros(0, dtype=int)

    def step_pairs(self) -> Iterator[tuple[Array, Array]]:
        boxes = self._boxes[:, :, self.whole]
        return _meeting(boxes, boxes)

    def overlap(self, first: Array, second: Array) -> Array:
        keys = np.minimum(first, second) * len(self.shapes) + np.maximum(first, second)
        pairs, back = np.unique(keys, return_inverse=True)
        new = ~np.isin(pairs, self._touching)
        p, q = np.divmod(pairs[new], len(self.shapes))
        signs = np.zeros(len(pairs), dtype=int)
        signs[new] = batch.compare_distances(self._array, p, self._array, q, 2 * self._reach)
        self._touching = np.append(self._touching, pairs[new & (signs == 0)])
        found: Array = signs[back] < 0
        return found

    def wall_overlaps(self) -> Iterator[tuple[int, int]]:
        for p, k in _meeting(self._boxes, self._walls.boxes()):
            hit = batch.compare_distances(self._array, p, self._walls, k, self._reach) < 0
            yield from zip(p[hit].tolist(), k[hit].tolist(), strict=True)

    def enclosures(self) -> Iterable[tuple[int, int | None]]:
        starts = batch.ShapeArray(self.scene.starts, self._frame)
        found = batch.enclosing_obstacles(self.scene, self._walls, starts)
        return [(robot, wall.obstacle) for robot, wall in sorted(found.items())]


def _meeting(first: Array, second: Array) -> Iterator[tuple[Array, Array]]:
    """`meeting_pairs` in batches that fit in memory. One array twice gives the pairs i < j."""
    begin, rows = 0, _FEWEST_ROWS
    while begin < first.shape[2]:
        check_time(rows)
        skipped = begin if first is second else 0
        i, j = meeting_pairs(first[:, :, begin : begin + rows], second[:, :, skipped:])
        kept = i < j if first is second else slice(None)
        yield i[kept] + begin, j[kept] + skipped
        begin += rows
        fitting = rows * _PAIRS_AT_ONCE // (1 + len(i))
        rows = max(_FEWEST_ROWS, min(fitting, 4 * rows, _MOST_ROWS))
