"""Whether a valid plan is monotone, weakly monotone, or neither."""

from __future__ import annotations

from functools import cache
from itertools import pairwise
from typing import Literal, TypeAlias

import numpy as np

from kernel import Arc, Circle, Point, Real, closest_point, compare_distance, distance
from kernel.batch import ShapeArray, first_equal, near_pairs, nearest

from .. import general
from ..formulas import Stretch
from ..motion import Motion, Stint
from ..sweep import Sweep

Ordering: TypeAlias = Literal["monotone", "weakly-monotone", "neither"]


def ordering(motion: Motion, sweep: Sweep) -> Ordering:
    """Classifies the plan by whole moves and yields.

    A robot's journey runs from its first motion to its last. The plan is monotone if no two
    journeys overlap in time. It is weakly monotone if that holds once we leave out the motions at
    the start that stay in the start's revolving area, and those at the end that stay in the
    target's. A position's revolving area is the largest disk about it that is free of obstacles
    and of robots standing on the other starts and targets. A robot that stands on the position
    counts as inside, however little room there is.
    """
    active = [[s for s in track if _stirs(s)] for track in motion.tracks]
    if _one_at_a_time(active):
        return "monotone"
    scene, count = motion.scene, len(motion.tracks)
    places = [*scene.starts, *motion.final_positions()]
    labels = first_equal(places, motion.frame)
    kept = sorted(set(labels))
    everyone = ShapeArray([places[k] for k in kept], motion.frame)

    def room(label: int) -> Real | None:
        """How far a centre may stray from the position; None for any distance."""
        here = ShapeArray([places[label]], motion.frame)
        others = ShapeArray([places[k] for k in kept if k != label], motion.frame)
        found = (nearest(here, sweep.walls), 1), (nearest(here, others), 2)
        return min((x.distance - k * scene.radius for x, k in found if x is not None), default=None)

    # Most pushes are plainly small enough: only positions near a wall or another one need `room`.
    deepest = max((group.depth for group in motion.groups), default=Real(0))
    i, _, sign = near_pairs(everyone, sweep.walls, scene.radius + deepest)
    tight = {kept[k] for k in i[sign < 0]}
    i, j, sign = near_pairs(everyone, everyone, 2 * scene.radius + deepest)
    tight |= {kept[k] for k in np.concatenate([i[sign < 0], j[sign < 0]])}
    known_room = cache(room)

    def stays(stint: Stint, label: int) -> bool:
        if stint.group is not None and label not in tight and stint.shape == places[label]:
            return True
        limit = known_room(label)
        return limit is None or _within(stint, places[label], max(limit, Real(0)))

    journeys = []
    for robot, stints in enumerate(active):
        first = next((k for k, s in enumerate(stints) if not stays(s, labels[robot])), len(stints))
        rest = stints[first:]
        while rest and stays(rest[-1], labels[count + robot]):
            rest.pop()
        journeys.append(rest or stints[first : first + 1])
    return "weakly-monotone" if _one_at_a_time(journeys) else "neither"


def _stirs(stint: Stint) -> bool:
    if stint.group is None:
        return not isinstance(stint.shape, Point)
    return stint.group.depth > 0


def _one_at_a_time(journeys: list[list[Stint]]) -> bool:
    spans = sorted((stints[0].ranks[0], stints[-1].ranks[1]) for stints in journeys if stints)
    return all(before[1] <= after[0] for before, after in pairwise(spans))


def _within(stint: Stint, center: Point, limit: Real) -> bool:
    shape, group = stint.shape, stint.group
    if not isinstance(shape, Point):
        farthest = [shape.start, shape.end]
        if isinstance(shape, Arc):
            farthest.append(closest_point(shape, shape.center * 2 - center))
        return all(compare_distance(p, center, limit) <= 0 for p in farthest)
    assert group is not None
    if compare_distance(shape, center, limit - group.depth) <= 0:
        return True
    if shape == center:
        # The push is at least the robot's own overlap, and at taper 1 it is no more.
        own = group.diameter - min(distance(shape, leg.shape) for leg in group.legs)
        if own > limit or group.spec.taper == 1:
            return own <= limit
    area = Circle(center, limit)
    parts = (Stretch(stint, area, leg.start, leg.end, Real(0)) for leg in group.legs)
    return all(general.overlap_time(part) is None for part in parts)
