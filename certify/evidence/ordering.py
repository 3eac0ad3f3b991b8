"""Whether a valid plan is monotone, weakly monotone, or neither."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, partial
from itertools import pairwise
from typing import Literal, TypeAlias

import numpy as np

from unitdisk._kernel import (
    Arc,
    Bezier,
    Circle,
    Point,
    Real,
    UndecidedError,
    closest_point,
    compare_distance,
    distance,
)
from unitdisk._kernel.filters.batch import ShapeArray, distance_bounds, first_equal
from unitdisk._kernel.filters.columns import Columns
from unitdisk._kernel.filters.floats import SLACK
from unitdisk._kernel.model.phases import Phase
from unitdisk._kernel.runtime.arrays import Array

from ..exact.formulas import Stretch
from ..exact.roots import overlap_time
from ..filters.stretches import doubts
from ..filters.suspects import Filtered
from .clearance import most_pushed

Ordering: TypeAlias = Literal["monotone", "weakly-monotone", "neither"]


def ordering(filtered: Filtered) -> Ordering:
    """Classifies the plan by whole moves and yields.

    A robot's journey runs from its first motion to its last. The plan is monotone if no two
    journeys overlap in time. It is weakly monotone if that holds once we leave out the motions at
    the start that stay in the start's revolving area, and those at the end that stay in the
    target's. A position's revolving area is the largest disk about it that is free of obstacles
    and of robots standing on the other starts and targets. A robot that stands on the position
    counts as inside, however little room there is. Revolving areas are defined only in the plane.
    """
    timeline = filtered.timeline
    pushes = {group: most_pushed(group) is not None for group in timeline.groups}

    def stirs(phase: Phase) -> bool:
        return not phase.rests and (phase.group is None or pushes[phase.group])

    firsts = {
        k: x for k, track in enumerate(timeline.tracks) if (x := next(filter(stirs, track), None))
    }
    lasts = (next(filter(stirs, reversed(timeline.tracks[k]))) for k in firsts)
    if _one_at_a_time(zip(firsts.values(), lasts, strict=True)):
        return "monotone"
    if timeline.has_height:
        raise UndecidedError(
            "not monotone, and weakly monotone is defined only in the plane (--from-above)"
        )
    areas, journeys = _Areas(filtered), []
    for robot in firsts:
        s, own = filtered.windows.of_robot(robot)
        stirring = s.moves[own]
        stirring[s.yields[own]] = [stirs(s.phase(k)) for k in own[s.yields[own]]]
        own = own[stirring]
        own = own[areas.staying(s, own, robot) :]
        if len(own := own[: len(own) - areas.staying(s, own[::-1], len(timeline.tracks) + robot)]):
            journeys.append((s.phase(own[0]), s.phase(own[-1])))
            if len(journeys).bit_count() == 1 and not _one_at_a_time(journeys):
                return "neither"
    return "weakly-monotone" if _one_at_a_time(journeys) else "neither"


def _one_at_a_time(journeys: Iterable[tuple[Phase, Phase]]) -> bool:
    spans = sorted((first.start, last.end) for first, last in journeys)
    return all(earlier[1] <= later[0] for earlier, later in pairwise(spans))


class _Areas:
    """The revolving areas of the starts, and then of the robots' last positions."""

    def __init__(self, filtered: Filtered) -> None:
        self.walls, frame, scene = filtered.walls, filtered.frame, filtered.timeline.scene
        self.places = [*scene.starts, *filtered.timeline.final_positions()]
        self.radii = [scene.radius_of(k) for k in range(len(scene.starts))] * 2
        self.labels = np.array(first_equal(self.places, frame))
        self.points = ShapeArray(self.places, frame)
        self.robots = ShapeArray(self.places, frame, self.radii)
        self.boxes = self.walls.boxes(), self.robots.boxes()

    @np.errstate(all="ignore")
    def staying(self, s: Columns, rows: Array, place: int) -> int:
        """How many of the first of these phases stay in the area of a position."""
        center = self.points.floats.a[place]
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
        return overlap_time(Stretch(phase, area, phase.start, phase.end, Real(0)), doubts) is None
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
    return all(overlap_time(part, doubts) is None for part in parts)
