"""One robot against one wall or one other robot, for a stretch of time."""

from __future__ import annotations

from dataclasses import dataclass

from kernel import Piece, Point, Real, Segment, Wall, closest_points, distance

from .motion import Stint, is_straight


@dataclass(frozen=True)
class Encounter:
    """The centre of `stint` must stay `reach` from the other's centre, or from the wall's shape."""

    stint: Stint
    other: Stint | Wall
    start: Real
    end: Real
    reach: Real

    @staticmethod
    def of(stint: Stint, other: Stint | Wall, radius: Real) -> Encounter:
        if isinstance(other, Wall):
            return Encounter(stint, other, stint.start, stint.end, radius + other.thickness)
        start = (stint if stint.ranks[0] >= other.ranks[0] else other).start
        end = (stint if stint.ranks[1] <= other.ranks[1] else other).end
        if isinstance(stint.shape, Point) and stint.group is None:
            stint, other = other, stint
        return Encounter(stint, other, start, end, 2 * radius)

    @property
    def robots(self) -> tuple[int, ...]:
        if isinstance(self.other, Wall):
            return (self.stint.robot,)
        return tuple(sorted((self.stint.robot, self.other.robot)))

    @property
    def wall(self) -> Wall | None:
        return self.other if isinstance(self.other, Wall) else None

    def gap_at(self, time: Real) -> Real:
        """The clearance at one time: negative in an overlap, zero in contact."""
        other = self.other.shape if isinstance(self.other, Wall) else self.other.at(time)
        return distance(self.stint.at(time), other) - self.reach

    def as_passage(self) -> Passage | None:
        """The encounter as a distance between two fixed shapes, if it is one.

        It is one when only one thing moves. When two robots move straight, the difference of
        their positions moves straight too, and must stay away from the origin.
        """
        stint, other, start, end = self.stint, self.other, self.start, self.end
        if stint.group is not None:
            return None
        if isinstance(other, Wall) or (isinstance(other.shape, Point) and other.group is None):
            return Passage(stint.during(start, end), other.shape, stint, start)
        if not (is_straight(stint) and is_straight(other)):
            return None
        line = Segment(stint.at(start) - other.at(start), stint.at(end) - other.at(end))
        return Passage(line, _ORIGIN, Stint(stint.robot, start, end, (0, 0), line), start)


@dataclass(frozen=True)
class Passage:
    """A point that follows `path` on the timing of `clock`, from time `start`, past `obstacle`."""

    path: Point | Piece
    obstacle: Point | Piece
    clock: Stint
    start: Real

    def time_at(self, point: Point) -> Real:
        return self.start if isinstance(self.path, Point) else self.clock.time_at(point)

    def nearest_time(self) -> Real:
        return self.time_at(closest_points(self.path, self.obstacle)[0])


_ORIGIN = Point(0, 0)
