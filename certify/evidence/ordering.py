"""Whether a valid plan is monotone, weakly monotone, or neither."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import Literal, TypeAlias

import numpy as np

from unitdisk._kernel import (
    Arc,
    Bezier,
    Circle,
    Point,
    Real,
    closest_point,
    compare_distance,
    distance,
)
from unitdisk._kernel.filters.batch import ShapeArray, distance_bounds, first_equal
from unitdisk._kernel.filters.floats import SLACK
from unitdisk._kernel.model.phases import Phase
from unitdisk._kernel.model.timeline import Timeline
from unitdisk._kernel.runtime.arrays import Array

from ..exact import general
from ..exact.formulas import Stretch
from ..filters.broad_phase import BroadPhase
from .clearance import most_pushed

Ordering: TypeAlias = Literal["monotone", "weakly-monotone", "neither"]


def ordering(motion: Timeline, sweep: BroadPhase) -> Ordering:
    """Classifies the plan by whole moves and yields.

    A robot's journey runs from its first motion to its last. The plan is monotone if no two
    journeys overlap in time. It is weakly monotone if that holds once we leave out the motions at
    the start that stay in the start's revolving area, and those at the end that stay in the
    target's. A position's revolving area is the largest disk about it that is free of obstacles
    and of robots standing on the other starts and targets. A robot that stands on the position
    counts as inside, however little room there is.
    """
    s, count = motion.columns, len(motion.scene.starts)
    stirs, pushes = s.moves & ~s.mover, {g: most_pushed(g) is not None for g in motion.groups}
    for k in np.flatnonzero(s.yields).tolist():
        group = s.phase(k).group
        stirs[k] = group is not None and pushes[group]
    rows = np.flatnonzero(stirs)
    rows = rows[np.argsort(s.body[rows], kind="stable")]
    active = [x for x in np.split(rows, np.flatnonzero(np.diff(s.body[rows])) + 1) if len(x)]

    def one_at_a_time(journeys: Iterable[tuple[int, int]]) -> bool:
        spans = np.array(sorted((s.first[a], s.last[b]) for a, b in journeys)).reshape(-1, 2)
        return bool((spans[:-1, 1] <= spans[1:, 0]).all())

    if one_at_a_time((x[0], x[-1]) for x in active):
        return "monotone"
    areas, journeys = _Areas(motion, sweep), []
    for own in active:
        robot = int(s.body[own[0]])
        own = own[areas.staying(own, robot) :]
        if len(own := own[: len(own) - areas.staying(own[::-1], count + robot)]):
            journeys.append((own[0], own[-1]))
            if len(journeys).bit_count() == 1 and not one_at_a_time(journeys):
                return "neither"
    return "weakly-monotone" if one_at_a_time(journeys) else "neither"


class _Areas:
    """The revolving areas of the starts, and then of the robots' last positions."""

    def __init__(self, motion: Timeline, sweep: BroadPhase) -> None:
        self.motion, self.walls, scene = motion, sweep.walls, motion.scene
        self.places = [*scene.starts, *motion.final_positions()]
        self.radii = [scene.radius_of(k) for k in range(len(scene.starts))] * 2
        self.labels = np.array(first_equal(self.places, motion.frame))
        self.points = ShapeArray(self.places, motion.frame)
        self.robots = ShapeArray(self.places, motion.frame, self.radii)
        self.boxes = self.walls.boxes(), self.robots.boxes()

    @np.errstate(all="ignore")
    def staying(self, rows: Array, place: int) -> int:
        """How many of the first of these phases stay in the area of a position."""
        s, center = self.motion.columns, self.points.floats.a[place]
        f, radius = s.paths.chords.floats[rows], self.robots.pad[place]
        far = np.maximum(abs(f.a - center), abs(f.b - center))
        slack = f.slack + self.robots.floats.slack[place] + SLACK * radius
        least = np.where(s.yields[rows], 0, far - slack) + radius
        most = far + f.bulge + s.stray[rows] + slack + radius
        near = self._in_the_way(place, most.max(initial=0))
        low, high = np.array([x[:2] for x in near]).reshape(-1, 2).min(axis=0, initial=np.inf)
        room = cache(lambda: min(x[2]() for x in near if not x[0] > high) - self.radii[place])
        for n in np.flatnonzero(~(most < low) & bool(near)).tolist():
            if least[n] > max(high, radius):
                return n
            if not _within(s.phase(rows[n]), self.places[place], max(room(), Real(0))):
                return n
        return len(rows)

    def _in_the_way(
        self, place: int, reach: float
    ) -> list[tuple[float, float, Callable[[], Real]]]:
        """The nearest walls and robots, if within reach: bounds on each distance, and its value."""
        found, point = list[tuple[float, float, Callable[[], Real]]](), self.places[place]
        box = self.boxes[1][:, :, place, None] + np.array([-reach, reach])[:, None, None]
        for shapes, boxes in zip((self.walls, self.robots), self.boxes, strict=True):
            rows = np.flatnonzero(~((boxes[0] > box[1]) | (boxes[1] < box[0])).any(axis=0))
            if shapes is self.robots:
                rows = rows[(self.labels[rows] != self.labels[place])]
            low, high = distance_bounds(self.points, np.full(len(rows), place), shapes, rows)
            for k in np.flatnonzero(low <= high.min(initial=np.inf)).tolist():
                found.append((low[k], high[k], partial(_gap, point, shapes, rows[k])))
        return found


def _gap(point: Point, shapes: ShapeArray, row: int) -> Real:
    return distance(point, shapes.shapes[row]) - (shapes.thickness[row] if shapes.thickness else 0)


def _within(phase: Phase, center: Point, limit: Real) -> bool:
    shape, group = phase.shape, phase.group
    area = Circle(center, limit)
    if isinstance(shape, Bezier):
        return general.overlap_time(Stretch(phase, area, phase.start, phase.end, Real(0))) is None
    if not isinstance(shape, Point):
        farthest = [shape.start, shape.end]
        if isinstance(shape, Arc):
            farthest.append(closest_point(shape, shape.center * 2 - center))
        return all(compare_distance(p, center, limit) <= 0 for p in farthest)
    assert group is not None
    if compare_distance(shape, center, limit - group.depth) <= 0:
        return True
    pieces = [leg.shape for leg in group.legs if not isinstance(leg.shape, Bezier)]
    if shape == center and len(pieces) == len(group.legs):
        # The push is at least the robot's own overlap, and at taper 1 it is no more.
        own = group.diameter - min(distance(shape, piece) for piece in pieces)
        if own > limit or group.spec.taper == 1:
            return own <= limit
    parts = (Stretch(phase, area, leg.start, leg.end, Real(0)) for leg in group.legs)
    return all(general.overlap_time(part) is None for part in parts)
