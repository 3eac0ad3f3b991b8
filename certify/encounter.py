"""One robot against one wall or one other body, for a stretch of time."""

from __future__ import annotations

from dataclasses import dataclass

from kernel import Bezier, Piece, Point, Real, Segment, Wall, closest_points, distance

from .stints import Stint, is_straight


@dataclass(frozen=True)
class Encounter:
    """The centre of `stint` must stay `reach` from the other's centre, or from the wall's shape."""

    stint: Stint
    other: Stint | Wall
    start: Real
    end: Real
    reach: Real

    @staticmethod
    def of(stint: Stint, other: Stint | Wall) -> Encounter:
        if isinstance(other, Wall):
            return Encounter(stint, other, stint.start, stint.end, stint.radius + other.thickness)
        start = (stint if stint.ranks[0] >= other.ranks[0] else other).start
        end = (stint if stint.ranks[1] <= other.ranks[1] else other).end
        if isinstance(stint.shape, Point) and stint.group is None:
            stint, other = other, stint
        return Encounter(stint, other, start, end, stint.radius + other.radius)

    @property
    def bodies(self) -> list[Stint]:
        """The robots in order, then a moving disk."""
        both = (x for x in (self.stint, self.other) if isinstance(x, Stint))
        return sorted(both, key=lambda stint: stint.robot)

    @property
    def robots(self) -> tuple[int, ...]:
        return tuple(stint.robot for stint in self.bodies if stint.wall is None)

    @property
    def wall(self) -> Wall | None:
        return self.other if isinstance(self.other, Wall) else self.bodies[-1].wall

    def gap_at(self, time: Real) -> Real:
        """The clearance at one time: negative in an overlap, zero in contact."""
        other = self.other.shape if isinstance(self.other, Wall) else self.other.at(time)
        return distance(self.stint.at(time), other) - self.reach

    def as_passage(self) -> Passage | None:
        """The encounter as a distance between two fixed shapes, if it is one, and cheaply so.

        It is one when only one thing moves, on a segment or an arc. When two bodies move straight,
        the difference of their positions moves straight too, and must stay away from the origin.
        """
        stint, other, start, end = self.stint, self.other, self.start, self.end
        if stint.group is not None or isinstance(stint.shape, Bezier):
            return None
        if isinstance(other, Wall):
            return Passage(stint.shape, other.shape, stint, start)
        if other.group or not all(x.is_short_at(t) for x in (stint, other) for t in (start, end)):
            return None
        if isinstance(other.shape, Point):
            path = stint.during(start, end)
            assert not isinstance(path, Bezier)
            return Passage(path, other.shape, stint, start)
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
