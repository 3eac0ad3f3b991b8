"""One move of one body, and a disk that makes such moves."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from itertools import pairwise
from operator import eq, index
from typing import Any

from ..geometry.bezier import Bezier, Path, check_degree
from ..geometry.shapes import Arc, Circle, Piece, Point, PointLike, Segment, Turn
from ..geometry.space import Point3, flat, position_of
from ..numbers.real import Number, Real, located
from ..runtime.errors import InputError


@dataclass(frozen=True, init=False)
class Move:
    """A robot goes to `to` between two times: straight, along an arc about `center`, or along the
    Bézier curve whose inner control points are `via`.

    `from_` is where the move begins, if not where the robot stands. The points of a move that is no
    arc may all have a z.
    """

    robot: int
    start: Real
    end: Real
    to: Point
    center: Point | None
    turn: Turn | None
    via: tuple[Point, ...] = ()
    from_: Point | None = None

    def __init__(
        self,
        robot: int,
        start: Number,
        end: Number,
        to: PointLike,
        center: PointLike | None = None,
        turn: Turn | None = None,
        via: Iterable[PointLike] | None = None,
        from_: PointLike | None = None,
    ) -> None:
        vars(self).update(
            robot=index(robot),
            start=Real(start),
            end=Real(end),
            to=position_of(to),
            center=None if center is None else Point.of(center),
            turn=turn,
            via=() if via is None else tuple(map(position_of, via)),
            from_=None if from_ is None else position_of(from_),
        )
        check_times(self.start, self.end)
        if (center is None) != (turn is None) or turn not in (None, "ccw", "cw"):
            raise InputError('an arc needs both a center and a turn of "ccw" or "cw"')
        if self.via:
            check_degree(len(self.via) + 1)
            if center is not None:
                raise InputError("a move is an arc or a curve: give either center or via")
        if self.via or from_ is not None or center is not None:
            self._check_heights()

    def _check_heights(self) -> None:
        others = (*self.via, self.from_ or self.to)
        if self.center is not None and (self.has_height or isinstance(self.center, Point3)):
            raise InputError("an arc stays in the plane; give it no z, or use --from-above")
        if any(isinstance(point, Point3) != self.has_height for point in others):
            raise InputError("some points of the move have a z, and some have none")

    @property
    def has_height(self) -> bool:
        return isinstance(self.to, Point3)

    def path(self, origin: Point) -> Path:
        """What the robot follows if it stands at `origin` when the move starts."""
        origin = self.from_ or origin
        if isinstance(origin, Point3) != self.has_height:
            this, other = ("a z", "none") if self.has_height else ("no z", "one")
            raise InputError(
                f"the move has {this}, but the point that it begins on has {other}; "
                "give both a z, or use --from-above"
            )
        if self.via:
            return Bezier([origin, *self.via, self.to])
        if self.center is None or self.turn is None or origin == self.to:
            return Segment(origin, self.to)
        return Arc(origin, self.to, self.center, self.turn)

    def piece(self, origin: Point) -> Piece:
        """The `path` of a move that is straight or an arc."""
        if isinstance(path := self.path(origin), Bezier):
            raise InputError("via: a curve is neither a segment nor an arc")
        return path

    def mapped(self, place: Callable[[Point], Point]) -> Move:
        """The move with each of its points sent through a function, such as a similarity."""
        center, origin = (None if p is None else place(p) for p in (self.center, self.from_))
        via = map(place, self.via)
        return Move(
            self.robot, self.start, self.end, place(self.to), center, self.turn, via, origin
        )


def hermite_via(
    here: Point, leaving: Point, there: Point, arriving: Point, duration: Real
) -> tuple[Point, Point]:
    """The inner control points of the cubic with these velocities at its ends."""
    third = duration / 3
    return here + leaving * third, there - arriving * third


class MoveTable(Sequence[Move]):
    """Moves that are made on demand. It stands in for a tuple of them."""

    jumps: frozenset[int]
    """The robots whose first move has a `from`."""
    curved: bool
    """Whether the moves are curves. Otherwise they are straight."""

    has_height: bool = False

    @abstractmethod
    def move(self, k: int) -> Move: ...

    @abstractmethod
    def last_moves(self) -> Sequence[Move]:
        """The last move of each robot that has one."""

    @abstractmethod
    def runs(self, starts: Sequence[Point]) -> dict[int, range] | None:
        """For each robot that moves, the rows from which it sets out, first to last.

        None if the table's first points are not these starts.
        """

    @abstractmethod
    def between(self, first: int, last: int) -> Move:
        """One straight move between two rows of a robot, which stands in for those between."""

    @abstractmethod
    def step(self, row: int) -> tuple[Real, Real, Point | Path]:
        """The times of a row and of the next, and the path or the rest point between them."""

    def __getitem__(self, k: Any) -> Any:
        rows = range(len(self))[k]
        return tuple(map(self.move, rows)) if isinstance(rows, range) else self.move(rows)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, tuple | MoveTable):
            return NotImplemented
        return self is other or (len(self) == len(other) and all(map(eq, self, other)))

    def __add__(self, other: Sequence[Move]) -> tuple[Move, ...]:
        return (*self, *other)

    def __radd__(self, other: Sequence[Move]) -> tuple[Move, ...]:
        return (*other, *self)


@dataclass(frozen=True, init=False)
class MovingDisk:
    """An obstacle that starts at `center`, and rests before, between and after its `moves`.

    The moves' `robot` means nothing here, and becomes 0. Rows of (time, x, y) serve too, as a list
    or an array. The first is at `center`, and straight moves join them.

    >>> MovingDisk((0, 0), 1, [(2, 0, 0), (5, 9, 0)]).moves == (Move(0, 2, 5, (9, 0)),)
    True
    """

    center: Point
    radius: Real
    moves: tuple[Move, ...]

    def __init__(
        self, center: PointLike, radius: Number, moves: Iterable[Move] | Iterable[Iterable[Number]]
    ) -> None:
        disk = Circle(center, radius)
        if not _is_list(moves):
            raise InputError(f"moves: expected Moves or rows of (time, x, y), found {moves!r:.60}")
        given: tuple[Any, ...] = tuple(moves)
        if any(isinstance(item, Move) for item in given):
            require_all(Move, given, "moves")
            moves = tuple(replace(move, robot=0) if move.robot else move for move in given)
        else:
            moves = tuple(_joined(disk.center, given))
        # A moving disk is an endless column, so its height means nothing.
        moves = tuple(move.mapped(flat) if move.has_height else move for move in moves)
        vars(self).update(center=disk.center, radius=disk.radius, moves=moves)
        place, busy_until = disk.center, Real(0)
        for k, move in sorted(enumerate(moves), key=lambda item: item[1].start):
            try:
                if move.start < busy_until:
                    raise InputError("the disk is busy with another move, and cannot do two things")
                place, busy_until = move.path(place).end, move.end
            except InputError as error:
                raise type(error)(f"moves[{k}]: {error}") from None


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _joined(center: Point, rows: Sequence[Any]) -> Iterator[Move]:
    """The straight moves between rows of (time, x, y). A repeated row counts once."""
    stops = [_stop(row, f"moves[{k}]") for k, row in enumerate(rows)]
    if stops and stops[0][1] != center:
        first, start_at = (f"({located(p.x)}, {located(p.y)})" for p in (stops[0][1], center))
        raise InputError(
            f"moves[0]: the first row is at {first}, but the disk starts at {start_at}; "
            "begin with a row that says when it leaves its center"
        )
    for k, ((start, here), (end, there)) in enumerate(pairwise(stops), 1):
        if start < end:
            yield Move(0, start, end, there)
        elif (start, here) != (end, there):
            times = f"{located(end)} follows {located(start)}"
            raise InputError(f"moves[{k}]: the times of the rows must increase, but {times}")


def _stop(row: Any, place: str) -> tuple[Real, Point]:
    values = list(row) if _is_list(row) and not isinstance(row, Set) else []
    if len(values) != 3:
        raise InputError(f"{place}: expected a Move or a row of (time, x, y), found {row!r:.60}")
    try:
        time, x, y = map(Real, values)
    except (InputError, TypeError) as error:
        raise InputError(f"{place}: {error}") from None
    if time < 0:
        raise InputError(f"{place}: {time.decimal()} is a negative time")
    return time, Point(x, y)


def require_all(kind: type, items: Sequence[object], name: str, advice: str = "") -> None:
    for k, item in enumerate(items):
        if not isinstance(item, kind):
            raise InputError(f"{name}[{k}]: expected a {kind.__name__}, found {item!r:.60}{advice}")


def check_times(start: Real, end: Real) -> None:
    if start.sign() < 0:
        raise InputError(f"start is a negative time, {start.decimal()}")
    if start >= end:
        raise InputError(f"start ({located(start)}) must come before end ({located(end)})")
