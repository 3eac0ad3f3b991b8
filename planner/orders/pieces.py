"""Cuts a plan's moves into pieces, such that no two that come near each other overlap in time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from unitdisk._kernel import Plan, Point, Real, Scene, Segment, UndecidedError, distance_squared
from unitdisk._kernel.model.timeline import Timeline
from unitdisk._kernel.runtime.jitable import jitable

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]

MAX_CUTS = 500_000
# The cuts of one piece. Finding and checking the waits takes time with the square of their number.
MAX_CUTS_TOGETHER = 1000
# A move is halved at most this often, so that a float holds each fraction of it exactly.
_MAX_HALVINGS = 50
_TOO_TIGHT = "robots follow each other too closely in this plan: an order would need"


@dataclass(frozen=True)
class Moves:
    """All the straight moves, by robot and then by time, exactly and in floats."""

    scene: Scene
    segments: list[Segment]
    robot: Integers
    tail: Floats  # rows of x, y and time
    head: Floats

    @classmethod
    def of(cls, scene: Scene, plan: Plan) -> Moves:
        segments, robots, rows = [], [], []
        # Times are counted from here, since a log's clock may be too large for floats.
        epoch = None
        for track in Timeline(scene, plan).tracks:
            for phase in track:
                if isinstance(line := phase.shape, Segment):
                    if epoch is None:
                        epoch = phase.start if phase.start > 10**6 else Real(0)
                    start, end = phase.start, phase.end
                    if epoch:
                        start, end = start - epoch, end - epoch
                    segments.append(line)
                    robots.append(track.body)
                    rows.append((line.start.x, line.start.y, start, line.end.x, line.end.y, end))
        table = np.array([[float(x) for x in row] for row in rows]).reshape(-1, 6)
        return cls(scene, segments, np.array(robots, np.int64), table[:, :3], table[:, 3:])

    def point(self, move: int, fraction: float) -> Point:
        line = self.segments[move]
        if fraction in (0, 1):
            return line.end if fraction else line.start
        numerator, denominator = float(fraction).as_integer_ratio()
        return line.start + (line.end - line.start) * (Real(numerator) / denominator)


class Pieces(NamedTuple):
    """Parts of moves, by robot and then by time. Each array has an entry for each piece."""

    move: Integers
    low: Floats  # the fractions of its move at which it begins and ends
    high: Floats
    robot: Integers
    radius: Floats
    line: Floats  # rows of x and y at its tail, and x and y at its head
    start: Floats
    end: Floats


class Grid(NamedTuple):
    """The pieces by the cell of their middle. Near pieces are in the same or adjacent cells."""

    cell: Integers  # of each piece
    around: Integers  # what to add to a cell's number for itself and its eight neighbours
    by_time: Integers  # the pieces in the order in which they start
    rank: Integers  # each piece's place in `by_time`
    members: Integers  # the pieces by cell, and then by rank
    keys: Integers  # cell * pieces + rank, for each of the members


@jitable
def gap(a: Any, b: Any) -> Any:
    """The distance between two lines of `Pieces`, in floats. They may be columns of many lines."""
    to_ends = np.minimum(
        np.minimum(_to_line(a[0], a[1], b), _to_line(a[2], a[3], b)),
        np.minimum(_to_line(b[0], b[1], a), _to_line(b[2], b[3], a)),
    )
    return np.sqrt(to_ends) * (1 - (_straddles(a, b) & _straddles(b, a)))


@jitable
def _to_line(x: Any, y: Any, line: Any) -> Any:
    """The squared distance from a point."""
    x, y, dx, dy = x - line[0], y - line[1], line[2] - line[0], line[3] - line[1]
    along = np.minimum(np.maximum((x * dx + y * dy) / (dx * dx + dy * dy + 1e-300), 0.0), 1.0)
    return (x - along * dx) ** 2 + (y - along * dy) ** 2


@jitable
def _straddles(a: Any, b: Any) -> Any:
    """Whether the ends of a are on opposite sides of b, by more than rounding could put them."""
    dx, dy = b[2] - b[0], b[3] - b[1]
    first = dx * (a[1] - b[1]) - dy * (a[0] - b[0])
    second = dx * (a[3] - b[1]) - dy * (a[2] - b[0])
    return first * second < -((1e-7 * (dx * dx + dy * dy)) ** 2)


def rounding(moves: Moves) -> float:
    """A gap this close to the sum of two radii is a tie, which floats cannot decide."""
    return 1e-14 * (float(np.abs(moves.head[:, :2]).max()) + 10 * float(moves.scene.radius))


def longest_piece(moves: Moves) -> float:
    """A robot's width, or more if the paths are so long that there would be too many pieces."""
    total = float(np.hypot(*(moves.head - moves.tail).T[:2]).sum())
    return max(2 * float(moves.scene.radius), total / (4000 + 50 * len(moves.scene.starts)))


def cut(moves: Moves, longest: float, exact_ties: bool) -> tuple[Pieces, Grid]:
    """Halves pieces that are too long, and the slower of two that are near at the same time.

    Without `exact_ties`, a tie is taken for a touch, which is allowed.
    """
    count = len(moves.segments)
    pieces = _pieces(moves, np.arange(count), np.zeros(count), np.ones(count))
    while (long := lengths(pieces) > longest).any():
        pieces = _halved(moves, pieces, long)
    origin = np.arange(count := len(pieces.move))
    while len(origin) <= count + MAX_CUTS:
        grid = _grid(pieces, lengths(pieces).max() + 2 * float(moves.scene.radius))
        duration, chosen = pieces.end - pieces.start, np.zeros(len(pieces.move), bool)
        for a, b in _at_the_same_time(pieces, grid):
            near = _near(moves, pieces, a, b, exact_ties)
            chosen[np.where(duration[a] >= duration[b], a, b)[near]] = True
        if not chosen.any():
            return pieces, grid
        if (pieces.high - pieces.low)[chosen].min() <= 2.0**-_MAX_HALVINGS:
            raise UndecidedError(f"{_TOO_TIGHT} legs shorter than 2^-{_MAX_HALVINGS} of a move")
        pieces, origin = _halved(moves, pieces, chosen), np.repeat(origin, 1 + chosen)
        if (added := np.bincount(origin) - 1).max() > MAX_CUTS_TOGETHER:
            name = moves.scene.name_of(int(pieces.robot[np.searchsorted(origin, added.argmax())]))
            limit = f"{MAX_CUTS_TOGETHER:,} added points on one short stretch"
            raise UndecidedError(f"{_TOO_TIGHT} more than the limit of {limit}, for {name}")
    raise UndecidedError(f"{_TOO_TIGHT} more than the limit of {MAX_CUTS:,} added points")


def lengths(pieces: Pieces) -> Floats:
    found: Floats = np.hypot(*(pieces.line[:, 2:] - pieces.line[:, :2]).T)
    return found


def _pieces(moves: Moves, move: Integers, low: Floats, high: Floats) -> Pieces:
    tail, head = moves.tail[move], moves.head[move]
    first, last = (
        np.where(x == 1, head, tail + x * (head - tail)) for x in (low[:, None], high[:, None])
    )
    radii = np.array([float(moves.scene.radius_of(k)) for k in range(len(moves.scene.starts))])
    robot, line = moves.robot[move], np.hstack([first[:, :2], last[:, :2]])
    return Pieces(move, low, high, robot, radii[robot], line, first[:, 2].copy(), last[:, 2].copy())


def _halved(moves: Moves, pieces: Pieces, chosen: NDArray[np.bool_]) -> Pieces:
    where = np.flatnonzero(chosen)
    middle = (pieces.low[where] + pieces.high[where]) / 2
    move = np.insert(pieces.move, where, pieces.move[where])
    low, high = np.insert(pieces.low, where + 1, middle), np.insert(pieces.high, where, middle)
    return _pieces(moves, move, low, high)


def _grid(pieces: Pieces, side: float) -> Grid:
    count, middle = len(pieces.move), (pieces.line[:, :2] + pieces.line[:, 2:]) / 2
    middle -= middle.min(axis=0)
    side = max(1.001 * side, middle.max() / 2**18)  # which keeps the keys within 64 bits
    column, row = (middle // side).astype(np.int64).T + 1
    height = row.max() + 2
    around = np.array([x * height + y for x in (-1, 0, 1) for y in (-1, 0, 1)])
    by_time = np.argsort(pieces.start, kind="stable")
    rank, cell = np.argsort(by_time), column * height + row
    members = np.argsort(keys := cell * count + rank)
    return Grid(cell, around, by_time, rank, members, keys[members])


def _at_the_same_time(pieces: Pieces, grid: Grid) -> Iterator[tuple[Integers, Integers]]:
    """Pairs of pieces in adjacent cells, of which the second starts during the first."""
    count = len(pieces.move)
    until = np.maximum(np.searchsorted(pieces.start[grid.by_time], pieces.end), grid.rank + 1)
    for step in grid.around:
        first = np.searchsorted(grid.keys, grid.keys + step * count, side="right")
        last = np.searchsorted(grid.keys, ((grid.cell + step) * count + until)[grid.members])
        sizes = last - first
        a = np.repeat(grid.members, sizes)
        b = grid.members[np.arange(len(a)) + np.repeat(last - np.cumsum(sizes), sizes)]
        others = pieces.robot[a] != pieces.robot[b]
        yield a[others], b[others]


def _near(
    moves: Moves, pieces: Pieces, a: Integers, b: Integers, exact_ties: bool
) -> NDArray[np.bool_]:
    def exact(k: int) -> Segment:
        return Segment(*(moves.point(pieces.move[k], x[k]) for x in (pieces.low, pieces.high)))

    room = gap(pieces.line[a].T, pieces.line[b].T) - pieces.radius[a] - pieces.radius[b]
    tie = rounding(moves)
    near: NDArray[np.bool_] = room < -tie
    for k in np.flatnonzero(abs(room) <= tie) if exact_ties else ():
        first, second = (moves.scene.radius_of(pieces.robot[x[k]]) for x in (a, b))
        near[k] = distance_squared(exact(a[k]), exact(b[k])) < (first + second) ** 2
    return near
