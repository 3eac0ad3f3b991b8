"""How near the robots come to each other and to walls, and when they touch."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import get_args

import numpy as np

from unitdisk._kernel import (
    Bezier,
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
from unitdisk._kernel.filters.batch import ShapeArray, nearest
from unitdisk._kernel.filters.intervals import Intervals
from unitdisk._kernel.model.phases import Group
from unitdisk._kernel.model.timeline import Timeline

from ..exact import general
from ..exact.encounter import Encounter, Passage
from ..exact.formulas import Stretch, stretches
from ..exact.violations import is_short
from ..filters.broad_phase import Against, BroadPhase, Pairs

# Of a long trace's pairs that floats cannot tell apart, so many are measured exactly.
_MOST_TIES = 2000


@dataclass(frozen=True)
class Clearance:
    """The least gap between two robots, or a robot and a wall, and who comes that near.

    `exact` is None when the nearest approach is on curves whose least distance need not be a
    `Real`, or is too long to find or write. Contact is always found, and is exactly zero.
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


def least_clearance(
    motion: Timeline, sweep: BroadPhase, walls: bool, valid: bool
) -> Clearance | None:
    """The least clearance from obstacles, or between robots; None if there is no such pair.

    A plan that is not known to be `valid` must have no yields. Its result may be negative.
    """
    search = _Search(motion, sweep, valid, _at_starts(motion, sweep, walls))
    for group in () if walls or search.touching else motion.groups:
        # The member that is overlapped most is pushed to exactly 2R from the leader.
        if (robot := most_pushed(group)) is not None:
            return _exactly(Real(0), tuple(sorted((robot, group.spec.leader))), None, motion)
    if not walls:
        search.run("robots")
    if walls and motion.scene.walls:
        search.run("walls")
    if walls and motion.scene.movers:
        search.run("movers")
    if (best := search.best) is None:
        return None
    floor = best.bounds.low if search.floor is None else search.floor
    if best.exact is not None and (search.touching or search.floor is None or floor >= best.exact):
        return best if is_short(best.exact) else replace(best, exact=None)
    low = min(floor, best.bounds.low)
    bounds = Enclosure(max(low, Fraction(0)) if valid else low, best.bounds.high)
    return Clearance(bounds, None, best.robots, best.wall)


def most_pushed(group: Group) -> int | None:
    """The nearest member at some time when the leader overlaps one; None if it never does."""
    pieces = [(k, leg.shape) for k, leg in group.nearest if not isinstance(leg.shape, Bezier)]
    if len(pieces) == len(group.nearest):
        pushes = group.depth > 0
        return min(pieces, key=lambda x: distance(group.members[x[0]], x[1]))[0] if pushes else None
    for robot, leg in group.nearest:
        past = Stretch(leg.phase, group.members[robot], leg.start, leg.end, group.diameter)
        if (time := general.overlap_time(past)) is not None:
            leader = leg.phase.at(time)
            return min(leg.near, key=lambda k: (group.members[k] - leader).norm_squared())
    return None


def _at_starts(motion: Timeline, sweep: BroadPhase, walls: bool) -> Clearance | None:
    scene = motion.scene
    if scene.transient:
        return None
    starts = ShapeArray(scene.starts, motion.frame, scene.radii)
    if (first := nearest(starts, sweep.walls if walls else starts)) is None:
        return None
    gap = first.distance - (0 if scene.radii else scene.radius * (1 if walls else 2))
    robots = (first.first,) if walls else (first.first, first.second)
    return _exactly(gap, robots, scene.walls[first.second] if walls else None, motion)


@dataclass
class _Search:
    """The `best` pair so far, and a `floor` under those that are known only by their bounds."""

    motion: Timeline
    sweep: BroadPhase
    valid: bool
    best: Clearance | None
    floor: Fraction | None = None

    @property
    def touching(self) -> bool:
        return self.valid and self.best is not None and self.best.exact == 0

    def limit(self) -> float:
        if self.best is None:
            return np.inf
        return float(
            np.fmin(Intervals.of(self.best.bounds.high * self.motion.frame.scale).high, np.inf)
        )

    def near(self, against: Against) -> Pairs:
        """Looks within growing margins, since a wide one lets in many pairs."""
        margin, limit = 0.0, self.limit()
        while True:
            pairs = self.sweep.near(against, min(margin, limit), least=True)
            if margin >= limit or (pairs.high <= margin).any():
                return pairs
            margin = max(4 * margin, 0.25) if margin < 1e4 else margin * margin * margin

    def run(self, against: Against) -> None:
        if self.touching:
            return
        s, pairs = self.sweep.phases, self.near(against)
        like = self.sweep.alike(pairs.i, pairs.j, against)
        i, j, low, high = pairs.take(like == np.arange(len(like)))
        other = i if against == "walls" else j
        # Yields come last: they cost the most, and a bound from the others rules most of them out.
        order = np.lexsort((low, s.yields[i] | s.yields[other]))
        unit, limit = 1 / self.motion.frame.scale.to_fraction(), self.limit()
        for count, k in enumerate(order.tolist()):
            if self.touching:
                break
            if low[k] > limit:
                continue
            if count >= _MOST_TIES and s.steps is not None and 0 < low[k] < np.inf:
                self.add_floor(Fraction(low[k]) * unit)
                break
            e, box = self.sweep.encounter(i[k], j[k], against), None
            if s.polynomial[i[k]] and s.polynomial[other[k]] and high[k] - low[k] < 1e-4:
                box = Enclosure(Fraction(low[k]) * unit, Fraction(high[k]) * unit)
            if (found := self.measure(e, box)) is not None:
                if found.exact is None:
                    self.add_floor(found.bounds.low)
                if self.best is None or _nearer(found, self.best):
                    self.best = found
                    limit = self.limit()

    def add_floor(self, low: Fraction) -> None:
        self.floor = low if self.floor is None else min(self.floor, low)

    def measure(self, e: Encounter, box: Enclosure | None) -> Clearance | None:
        """The least clearance in one encounter, unless it is plainly no less than the best."""
        best, motion = self.best, self.motion
        if (passage := e.as_passage()) is not None:
            shapes, known = (passage.path, passage.obstacle), best.exact if best else None
            if known is not None and compare_distance(*shapes, e.reach + known) >= 0:
                return None
            return _exactly(distance(*shapes) - e.reach, e.robots, e.wall, motion)
        if box is None:
            cutoff = None if best is None else e.reach + best.bounds.high
            found = (general.least_distance(x, cutoff) for x in stretches(e))
            if not (parts := [part for part in found if part is not None]):
                return None
            reach = e.reach.enclosure(64 + int(motion.frame.scale).bit_length())
            low, high = min(p.low for p in parts), min(p.high for p in parts)
            box = Enclosure(low - reach.high, high - reach.low)
        if self.valid and box.low <= 0 and any(map(general.touches, stretches(e))):
            return _exactly(Real(0), e.robots, e.wall, motion)
        return Clearance(box, None, e.robots, e.wall)


def _nearer(a: Clearance, b: Clearance) -> bool:
    if a.exact is not None and b.exact is not None:
        return a.exact < b.exact
    return a.bounds.high < b.bounds.high


def _exactly(gap: Real, robots: tuple[int, ...], wall: Wall | None, motion: Timeline) -> Clearance:
    bits = 64 + int(motion.frame.scale).bit_length()
    gap = gap or Real(0)
    return Clearance(gap.enclosure(bits), gap, robots, wall)


def contacts(sweep: BroadPhase, horizon: Real, yields: bool = True) -> list[Contact]:
    """Every contact in a plan with no overlap, each as long as it lasts, by starting time.

    Without `yields`, those of robots as they yield are left out.
    """
    found: dict[Hashable, list[tuple[RealRoot, RealRoot]]] = defaultdict(list)
    who: dict[Hashable, Encounter] = {}
    for against in get_args(Against):
        i, j, _, _ = sweep.near(against)
        for k in np.lexsort((j, i, sweep.phases.first[i])).tolist():
            e = sweep.encounter(i[k], j[k], against)
            if not yields and any(phase.group for phase in e.bodies):
                continue
            key = e.robots, e.wall and (e.wall.obstacle, e.wall.edge)
            who[key] = e
            found[key] += _contact_times(e)
    result = []
    for pair, spans in found.items():
        merged: list[tuple[RealRoot, RealRoot]] = []
        for start, end in sorted((start, min(end, RealRoot.of(horizon))) for start, end in spans):
            if merged and start <= merged[-1][1]:
                merged[-1] = merged[-1][0], max(end, merged[-1][1])
            else:
                merged.append((start, end))
        result += [Contact(who[pair].robots, who[pair].wall, *span) for span in merged]
    return sorted(result, key=lambda contact: (contact.start, contact.robots, bool(contact.wall)))


def _contact_times(encounter: Encounter) -> Iterator[tuple[RealRoot, RealRoot]]:
    if (passage := encounter.as_passage()) is None:
        for stretch in stretches(encounter):
            if not stretch.is_instant:
                yield from general.contact_times(stretch)
            elif general.touches(stretch):
                yield RealRoot.of(stretch.start), RealRoot.of(stretch.start)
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
