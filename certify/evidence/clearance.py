"""How near the robots come to each other and to walls, and when they touch."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from kernel import (
    Enclosure,
    Point,
    Real,
    RealRoot,
    Segment,
    Wall,
    closest_point,
    compare_distance,
    distance,
)
from kernel.batch import ShapeArray, nearest
from kernel.boxes import Array
from kernel.intervals import Intervals

from .. import general
from ..encounter import Encounter, Passage
from ..formulas import stretches
from ..motion import Motion
from ..sweep import Sweep


@dataclass(frozen=True)
class Clearance:
    """The least gap between two robots, or a robot and a wall, and who comes that near.

    `exact` is None when the nearest approach is on curves whose least distance need not be a
    `Real`. Contact is always found, and reported as exactly zero.
    """

    bounds: Enclosure
    exact: Real | None
    robots: tuple[int, ...]
    wall: Wall | None = None


@dataclass(frozen=True)
class Contact:
    """Two robots, or a robot and a wall, touch from `start` to `end`, which may be equal."""

    robots: tuple[int, ...]
    wall: Wall | None
    start: RealRoot
    end: RealRoot


def least_clearance(motion: Motion, sweep: Sweep, walls: bool, valid: bool) -> Clearance | None:
    """The least clearance from walls, or between robots; None if there is no such pair.

    A plan that is not known to be `valid` must have only straight moves. Its result may be
    negative.
    """
    scene = motion.scene
    starts = ShapeArray(scene.starts, motion.frame)
    if (first := nearest(starts, sweep.walls if walls else starts)) is None:
        return None
    gap = first.distance - scene.radius * (1 if walls else 2)
    robots = (first.first,) if walls else (first.first, first.second)
    best = _exactly(gap, robots, scene.walls[first.second] if walls else None, motion)
    for group in motion.groups:
        if not walls and gap > 0 and group.depth > 0:
            # The member that is overlapped most is pushed to exactly 2R from the leader.
            robot = min(group.nearest, key=lambda x: distance(group.members[x[0]], x[1].shape))[0]
            return _exactly(Real(0), tuple(sorted((robot, group.spec.leader))), None, motion)

    def margin() -> float:
        return float(Intervals.of(best.bounds.high * motion.frame.scale).high)

    i, j, low = _near(sweep, walls, max(margin(), 0))
    floor, limit = best.bounds.high, margin()
    # Yields come last: they cost the most, and a bound from the others rules most of them out.
    yields = (sweep.leader[i] >= 0) | (not walls and sweep.leader[j] >= 0)
    for k in np.lexsort((low, yields)).tolist():
        if valid and best.exact == 0:
            break
        if low[k] > limit:
            continue
        found = _least(sweep.encounter(i[k], j[k], walls), best, motion)
        if found is not None:
            floor = floor if found.exact is not None else min(floor, found.bounds.low)
            if _nearer(found, best):
                best = found
                limit = margin()
    if best.exact is not None and (best.exact == 0 or floor >= best.exact):
        return best
    bounds = Enclosure(min(floor, best.bounds.low), best.bounds.high)
    return Clearance(bounds, None, best.robots, best.wall)


def _near(sweep: Sweep, walls: bool, margin: float) -> tuple[Array, Array, Array]:
    if not walls:
        return sweep.near_robots(margin)
    i, j = sweep.wall_candidates(margin)
    low = sweep.wall_bounds(i, j)
    near = ~(low > margin)
    return i[near], j[near], low[near]


def _nearer(a: Clearance, b: Clearance) -> bool:
    if a.exact is not None and b.exact is not None:
        return a.exact < b.exact
    return a.bounds.high < b.bounds.high


def _exactly(gap: Real, robots: tuple[int, ...], wall: Wall | None, motion: Motion) -> Clearance:
    bits = 64 + int(motion.frame.scale).bit_length()
    gap = gap or Real(0)
    return Clearance(gap.enclosure(bits), gap, robots, wall)


def _least(encounter: Encounter, best: Clearance, motion: Motion) -> Clearance | None:
    """The least clearance in one encounter, unless it is plainly no less than `best`."""
    e = encounter
    if (passage := e.as_passage()) is not None:
        shapes = passage.path, passage.obstacle
        if best.exact is not None and compare_distance(*shapes, e.reach + best.exact) >= 0:
            return None
        return _exactly(distance(*shapes) - e.reach, e.robots, e.wall, motion)
    found = (general.least_distance(x, e.reach + best.bounds.high) for x in stretches(e))
    if not (parts := [part for part in found if part is not None]):
        return None
    reach = e.reach.enclosure(64 + int(motion.frame.scale).bit_length())
    low, high = min(p.low for p in parts) - reach.high, min(p.high for p in parts) - reach.low
    if low <= 0 and next(_contact_times(e), None) is not None:
        return _exactly(Real(0), e.robots, e.wall, motion)
    return Clearance(Enclosure(max(low, Fraction(0)), high), None, e.robots, e.wall)


def contacts(sweep: Sweep, makespan: Real) -> list[Contact]:
    """Every contact in a plan with no overlap, each as long as it lasts, by starting time."""
    found: dict[tuple[tuple[int, ...], int], list[tuple[RealRoot, RealRoot]]] = defaultdict(list)
    for walls in (False, True):
        for i, j in zip(*_near(sweep, walls, 0)[:2], strict=True):
            encounter = sweep.encounter(i, j, walls)
            found[encounter.robots, j if walls else -1] += _contact_times(encounter)
    result = []
    for (robots, wall), spans in found.items():
        merged: list[tuple[RealRoot, RealRoot]] = []
        for start, end in sorted((start, min(end, RealRoot.of(makespan))) for start, end in spans):
            if merged and start <= merged[-1][1]:
                merged[-1] = merged[-1][0], max(end, merged[-1][1])
            else:
                merged.append((start, end))
        result += [
            Contact(robots, sweep.scene.walls[wall] if wall >= 0 else None, *x) for x in merged
        ]
    return sorted(result, key=lambda contact: (contact.start, contact.robots))


def _contact_times(encounter: Encounter) -> Iterator[tuple[RealRoot, RealRoot]]:
    if (passage := encounter.as_passage()) is None:
        for stretch in stretches(encounter):
            yield from general.contact_times(stretch)
    elif compare_distance(passage.path, passage.obstacle, encounter.reach) == 0:
        for start, end in _passage_contacts(passage, encounter):
            yield RealRoot.of(start), RealRoot.of(end)


def _passage_contacts(passage: Passage, encounter: Encounter) -> Iterator[tuple[Real, Real]]:
    """A contact begins and ends at an end of a shape, or on a normal common to both."""
    path, other, reach = passage.path, passage.obstacle, encounter.reach
    if isinstance(path, Point) or path.start == path.end:
        yield encounter.start, encounter.end
        return
    marks = [other] if isinstance(other, Point) else [other.start, other.end]
    if not isinstance(other, Point | Segment):
        marks.append(other.center)
    if not isinstance(path, Segment):
        marks += [closest_point(other, path.center), path.center * 2 - marks[-1]]
    points = [path.start, path.end, *(closest_point(path, mark) for mark in marks)]
    times = sorted(passage.time_at(p) for p in points if compare_distance(p, other, reach) == 0)
    for start, end in zip(times, [*times[1:], times[-1]], strict=True):
        lasts = start < end and not encounter.gap_at((start + end) / 2)
        yield start, end if lasts else start
