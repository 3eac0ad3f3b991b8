"""A motion plan as a plain value. What it means is decided in `certify`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from operator import index

from .display import Displayed
from .errors import InputError
from .real import Number, Real, located
from .scene import similarity
from .shapes import Arc, Piece, Point, PointLike, Segment, Turn

__all__ = ["Move", "Plan", "Yield"]


@dataclass(frozen=True, init=False)
class Move:
    """A robot goes to `to` between two times: straight, or along an arc about `center`."""

    robot: int
    start: Real
    end: Real
    to: Point
    center: Point | None
    turn: Turn | None

    def __init__(
        self,
        robot: int,
        start: Number,
        end: Number,
        to: PointLike,
        center: PointLike | None = None,
        turn: Turn | None = None,
    ) -> None:
        center = None if center is None else Point.of(center)
        vars(self).update(robot=index(robot), start=Real(start), end=Real(end))
        vars(self).update(to=Point.of(to), center=center, turn=turn)
        _check_times(self.start, self.end)
        if (center is None) != (turn is None) or turn not in (None, "ccw", "cw"):
            raise InputError('an arc needs both a center and a turn of "ccw" or "cw"')

    def piece(self, origin: Point) -> Piece:
        """The curve that the robot follows if it stands at `origin` when the move starts."""
        if self.center is None or self.turn is None or origin == self.to:
            return Segment(origin, self.to)
        return Arc(origin, self.to, self.center, self.turn)


@dataclass(frozen=True, init=False)
class Yield:
    """Between two times, `robots` give way to `leader`, each straight away from it.

    With R the radius, r the distance from the leader to a robot's rest point, c the taper and
    δ = max(0, 2R − the least r), that robot is pushed by max(0, c·(2R − r) + (1 − c)·δ).
    """

    leader: int
    robots: tuple[int, ...]
    start: Real
    end: Real
    taper: Real

    def __init__(
        self, leader: int, robots: Iterable[int], start: Number, end: Number, taper: Number = 1
    ) -> None:
        vars(self).update(leader=index(leader), robots=tuple(map(index, robots)))
        vars(self).update(start=Real(start), end=Real(end), taper=Real(taper))
        _check_times(self.start, self.end)
        if not 0 <= self.taper <= 1:
            raise InputError(f"the taper must be from 0 to 1, not {self.taper.decimal()}")


@dataclass(frozen=True, init=False)
class Plan(Displayed):
    """Moves and yields, in any order. A robot rests whenever it has neither.

    >>> Plan([Move(robot=0, start=0, end="sqrt(2)", to=(1, 1))]).makespan
    Real('sqrt(2)')
    """

    moves: tuple[Move, ...]
    yields: tuple[Yield, ...]

    def __init__(self, moves: Iterable[Move] = (), yields: Iterable[Yield] = ()) -> None:
        vars(self).update(moves=tuple(moves), yields=tuple(yields))

    @property
    def makespan(self) -> Real:
        """The time at which the last move or yield ends."""
        return max([m.end for m in self.moves] + [y.end for y in self.yields], default=Real(0))

    def transformed(
        self, cos: Number = 1, sin: Number = 0, shift: PointLike = (0, 0), scale: Number = 1
    ) -> Plan:
        """The same motion, at the same times, in the scene that `Scene.transformed` gives."""
        move = similarity(cos, sin, shift, scale)
        moves = [
            Move(m.robot, m.start, m.end, move(m.to), m.center and move(m.center), m.turn)
            for m in self.moves
        ]
        return Plan(moves, self.yields)


def _check_times(start: Real, end: Real) -> None:
    if start.sign() < 0:
        raise InputError(f"start is a negative time, {start.decimal()}")
    if start >= end:
        raise InputError(f"start ({located(start)}) must come before end ({located(end)})")
