"""How near the robots come to each other and to walls, and when they touch."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import pairwise

import numpy as np

from unitdisk._kernel import (
    Bezier,
    Enclosure,
    Real,
    Wall,
    compare_distance,
    distance,
)
from unitdisk._kernel.filters.batch import nearest
from unitdisk._kernel.filters.floats import Frame, ShapeArray
from unitdisk._kernel.filters.intervals import Intervals
from unitdisk._kernel.filters.windows import Window
from unitdisk._kernel.geometry.space import flat
from unitdisk._kernel.model.phases import Group

from ..exact.encounter import Encounter
from ..exact.formulas import Stretch, stretches
from ..exact.roots import overlap_time
from ..filters.broad_phase import BroadPhase, Pairs
from ..filters.stage import Against
from ..filters.stretches import doubts
from ..filters.suspects import Filtered
from .approach import Passage, least_distance
from .contacts import touches
from .violations import is_short

# Of a long trace's pairs that floats cannot tell apart, so many are measured exactly.
_MOST_TIES = 2000
_WINDOWS_AT_ONCE = 16


@dataclass(frozen=True)
class Clearance:
    """The least gap between two robots, or a robot and a wall, and who comes that near.

    `exact` is None when the nearest approach is on curves whose least distance need not be a
    `Real`, or is too long to find or write. Contact is always found, and is exactly zero.
    Between robots with a z, the difference in height is divided by the scene's downwash.
    """

    bounds: Enclosure
    exact: Real | None
    robots: tuple[int, ...]
    wall: Wall | None = None


def least_clearance(filtered: Filtered, walls: bool, valid: bool) -> Clearance | None:
    """The least clearance from obstacles, or between robots; None if there is no such pair.

    A plan that is not known to be `valid` must have no yields. Its result may be negative.
    """
    timeline, frame = filtered.timeline, filtered.frame
    search = _Search(frame, valid, _at_starts(filtered, walls))
    for group in () if walls or search.touching else timeline.groups:
        # The member that is overlapped most is pushed to exactly 2R from the leader.
        if (robot := most_pushed(group)) is not None:
            return _exactly(Real(0), tuple(sorted((robot, group.spec.leader))), None, frame)
    kinds = [against for against in filtered.kinds if (against != "robots") == walls]
    # The best so far bounds the search of the next few windows, however many threads there are.
    count = len(filtered.windows)
    for begin, end in pairwise([0, *range(1, count, _WINDOWS_AT_ONCE), count]):
        if kinds and not search.touching:
            enough = None if search.best is None else search.best.exact
            look = partial(_look, filtered, kinds, search.limit(), enough)
            for window, pairs in filtered.windows.map(look, "measuring gaps", range(begin, end)):
                for against, near in zip(kinds, pairs, strict=True):
                    search.run(window, against, near)
    if (best := search.best) is None:
        return None
    floor = best.bounds.low if search.floor is None else search.floor
    if best.exact is not None and (search.touching or search.floor is None or floor >= best.exact):
        return best if is_short(best.exact) else replace(best, exact=None)
    low = min(floor, best.bounds.low)
    bounds = Enclosure(max(low, Fraction(0)) if valid else low, best.bounds.high)
    return Clearance(bounds, None, best.robots, best.wall)


def _look(
    filtered: Filtered, kinds: Sequence[Against], limit: float, enough: Real | None, window: Window
) -> tuple[BroadPhase, list[Pairs]]:
    """For each kind, the pairs of a window that may be the nearest, and nearer than the limit."""
    found, pairs = filtered.broad_phase(window), []
    for against in kinds:
        # In NumPy a wide margin lets in many pairs, so the margin grows step by step.
        margin = limit if found.is_large(against) else 0.0
        while True:
            near = found.near(against, min(margin, limit), least=True, enough=enough)
            if margin >= limit or (near.high <= margin).any():
                break
            margin = max(4 * margin, 0.25) if margin < 1e4 else margin * margin * margin
        pairs.append(near)
    return found, pairs


def most_pushed(group: Group) -> int | None:
    """The nearest member at some time when the leader overlaps one; None if it never does."""
    pieces = [(k, leg.shape) for k, leg in group.nearest if not isinstance(leg.shape, Bezier)]
    if len(pieces) == len(group.nearest):
        pushes = group.depth > 0
        return min(pieces, key=lambda x: distance(group.members[x[0]], x[1]))[0] if pushes else None
    for robot, leg in group.nearest:
        past = Stretch(leg.phase, group.members[robot], leg.start, leg.end, group.diameter)
        if (time := overlap_time(past, doubts)) is not None:
            leader = leg.phase.at(time)
            return min(leg.near, key=lambda k: (group.members[k] - leader).norm_squared())
    return None


def _at_starts(filtered: Filtered, walls: bool) -> Clearance | None:
    scene, frame = filtered.timeline.scene, filtered.frame
    # The two starts that are nearest from above may be far apart in space.
    if scene.transient or (filtered.timeline.has_height and not walls):
        return None
    starts = ShapeArray([*map(flat, scene.starts)], frame, scene.radii)
    if (first := nearest(starts, filtered.walls if walls else starts)) is None:
        return None
    gap = first.distance - (0 if scene.radii else scene.radius * (1 if walls else 2))
    robots = (first.first,) if walls else (first.first, first.second)
    return _exactly(gap, robots, scene.walls[first.second] if walls else None, frame)


@dataclass
class _Search:
    """The `best` pair so far, and a `floor` under those that are known only by their bounds."""

    frame: Frame
    valid: bool
    best: Clearance | None
    floor: Fraction | None = None
    measured: int = 0

    @property
    def touching(self) -> bool:
        return self.valid and self.best is not None and self.best.exact == 0

    def limit(self) -> float:
        if self.best is None:
            return np.inf
        return float(np.fmin(Intervals.of(self.best.bounds.high * self.frame.scale).high, np.inf))

    def run(self, window: BroadPhase, against: Against, pairs: Pairs) -> None:
        s, pairs = window.columns, pairs.take(~(pairs.low > self.limit()))
        if self.touching or not len(pairs.i):
            return
        like = window.alike(pairs.i, pairs.j, against)
        i, j, low, high = pairs.take(like == np.arange(len(like)))
        other = i if against == "walls" else j
        # Yields come last: they cost the most, and a bound from the others rules most of them out.
        order = np.lexsort((low, s.yields[i] | s.yields[other]))
        unit, limit = 1 / self.frame.scale.to_fraction(), self.limit()
        for k in order.tolist():
            if self.touching:
                break
            if low[k] > limit:
                continue
            self.measured += 1
            if self.measured > _MOST_TIES and s.steps is not None and 0 < low[k] < np.inf:
                self.add_floor(Fraction(low[k]) * unit)
                break
            e, box = window.encounter(i[k], j[k], against), None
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
        best, frame = self.best, self.frame
        if (passage := Passage.of(e)) is not None:
            shapes, known = (passage.path, passage.obstacle), best.exact if best else None
            if known is not None and compare_distance(*shapes, e.reach + known) >= 0:
                return None
            return _exactly(distance(*shapes) - e.reach, e.robots, e.wall, frame)
        if box is None:
            cutoff = None if best is None else e.reach + best.bounds.high
            found = (least_distance(x, cutoff) for x in stretches(e))
            if not (parts := [part for part in found if part is not None]):
                return None
            reach = e.reach.enclosure(64 + int(frame.scale).bit_length())
            low, high = min(p.low for p in parts), min(p.high for p in parts)
            box = Enclosure(low - reach.high, high - reach.low)
        if self.valid and box.low <= 0 and touches(e):
            return _exactly(Real(0), e.robots, e.wall, frame)
        return Clearance(box, None, e.robots, e.wall)


def _nearer(a: Clearance, b: Clearance) -> bool:
    if a.exact is not None and b.exact is not None:
        return a.exact < b.exact
    return a.bounds.high < b.bounds.high


def _exactly(gap: Real, robots: tuple[int, ...], wall: Wall | None, frame: Frame) -> Clearance:
    bits = 64 + int(frame.scale).bit_length()
    gap = gap or Real(0)
    return Clearance(gap.enclosure(bits), gap, robots, wall)
