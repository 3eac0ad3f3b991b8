"""One robot against one wall or one other body, for a stretch of time."""

from __future__ import annotations

from dataclasses import dataclass

from unitdisk._kernel import Bezier, Piece, Point, Real, Segment, Wall, closest_points, distance
from unitdisk._kernel.model.phases import Phase, is_straight


@dataclass(frozen=True)
class Encounter:
    """The centre of `phase` must stay `reach` from the other's centre, or from the wall's shape."""

    phase: Phase
    other: Phase | Wall
    start: Real
    end: Real
    reach: Real

    @staticmethod
    def of(phase: Phase, other: Phase | Wall) -> Encounter:
        if isinstance(other, Wall):
            return Encounter(phase, other, phase.start, phase.end, phase.radius + other.thickness)
        start = (phase if phase.ranks[0] >= other.ranks[0] else other).start
        end = (phase if phase.ranks[1] <= other.ranks[1] else other).end
        if isinstance(phase.shape, Point) and phase.group is None:
            phase, other = other, phase
        return Encounter(phase, other, start, end, phase.radius + other.radius)

    @property
    def bodies(self) -> list[Phase]:
        """The robots in order, then a moving disk."""
        both = (x for x in (self.phase, self.other) if isinstance(x, Phase))
        return sorted(both, key=lambda phase: phase.robot)

    @property
    def robots(self) -> tuple[int, ...]:
        return tuple(phase.robot for phase in self.bodies if phase.wall is None)

    @property
    def wall(self) -> Wall | None:
        return self.other if isinstance(self.other, Wall) else self.bodies[-1].wall

    def gap_at(self, time: Real) -> Real:
        """The clearance at one time: negative in an overlap, zero in contact."""
        other = self.other.shape if isinstance(self.other, Wall) else self.other.at(time)
        return distance(self.phase.at(time), other) - self.reach

    def as_passage(self) -> Passage | None:
        """The encounter as a distance between two fixed shapes, if it is one, and cheaply so.

        It is one when only one thing moves, on a segment or an arc. When two bodies move straight,
        the difference of their positions moves straight too, and must stay away from the origin.
        """
        phase, other, start, end = self.phase, self.other, self.start, self.end
        if phase.group is not None or isinstance(phase.shape, Bezier):
            return None
        if isinstance(other, Wall):
            return Passage(phase.shape, other.shape, phase, start)
        if other.group or not all(x.is_short_at(t) for x in (phase, other) for t in (start, end)):
            return None
        if isinstance(other.shape, Point):
            path = phase.during(start, end)
            assert not isinstance(path, Bezier)
            return Passage(path, other.shape, phase, start)
        if not (is_straight(phase) and is_straight(other)):
            return None
        line = Segment(phase.at(start) - other.at(start), phase.at(end) - other.at(end))
        return Passage(line, _ORIGIN, Phase(phase.robot, start, end, (0, 0), line), start)


@dataclass(frozen=True)
class Passage:
    """A point that follows `path` on the timing of `clock`, from time `start`, past `obstacle`."""

    path: Point | Piece
    obstacle: Point | Piece
    clock: Phase
    start: Real

    def time_at(self, point: Point) -> Real:
        return self.start if isinstance(self.path, Point) else self.clock.time_at(point)

    def nearest_time(self) -> Real:
        return self.time_at(closest_points(self.path, self.obstacle)[0])


_ORIGIN = Point(0, 0)
