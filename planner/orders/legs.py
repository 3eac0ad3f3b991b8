"""Joins pieces into legs, and makes the order of them."""

from __future__ import annotations

from collections import defaultdict
from itertools import pairwise

import numpy as np

from unitdisk._kernel import Order, Plan, Scene, Wait

from .pieces import Integers, Moves, Pieces, cut, lengths, longest_piece, rounding
from .waits import near_waits, needed_waits


def order_of(scene: Scene, plan: Plan, *, exact_ties: bool = False) -> Order:
    """An order for a plan of straight moves whose safe delay is above 0. It is not certified.

    Every wait is between two legs that come near each other, and no other waits imply it, so none
    can be spared. The plan's own timing obeys all of them.

    Robots that floats cannot tell from touching are taken to touch. If they do overlap, the order
    is invalid. `exact_ties` is then slower but safe, and may add waits that are not needed.
    """
    moves, paths = Moves.of(scene, plan), [[start] for start in scene.starts]
    if not moves.segments:
        return Order(paths, [])
    longest = longest_piece(moves)
    pieces, grid = cut(moves, longest, exact_ties)
    waits = near_waits(pieces, grid, rounding(moves) * (1 if exact_ties else -1))
    corners = _corners(moves, pieces)

    firsts = _first_pieces(pieces, corners, waits)
    firsts = _joined(pieces, firsts, corners, waits, slack=1.5 * longest)
    by_time = np.argsort(pieces.start[firsts], kind="stable")
    waits = needed_waits(pieces.robot[firsts], by_time, _leg_of(firsts, waits))
    waits = np.column_stack([firsts[waits[:, 0]], _last_pieces(pieces, firsts)[waits[:, 1]]])

    firsts = _first_pieces(pieces, corners, waits)
    robots, lasts = pieces.robot[firsts], _last_pieces(pieces, firsts)
    for robot, move, high in zip(robots, pieces.move[lasts], pieces.high[lasts], strict=True):
        paths[robot].append(moves.point(move, high))
    numbers = np.arange(len(firsts)) - np.searchsorted(robots, robots)
    names = list(zip(robots.tolist(), numbers.tolist(), strict=True))
    pairs = sorted(_leg_of(firsts, waits).tolist())
    return Order(paths, [Wait(names[k][0], names[k][1], names[other]) for k, other in pairs])


def _corners(moves: Moves, pieces: Pieces) -> Integers:
    """The pieces with which a robot sets out, turns or reverses."""
    step = (moves.head - moves.tail)[:, :2]
    size = np.hypot(*step.T)
    cross = step[:-1, 0] * step[1:, 1] - step[:-1, 1] * step[1:, 0]
    may_be_straight = abs(cross) <= rounding(moves) * (size[:-1] + size[1:])
    turns = np.ones(len(step), bool)
    for k in np.flatnonzero(may_be_straight & (np.diff(moves.robot) == 0)).tolist():
        before, after = (line.end - line.start for line in moves.segments[k : k + 2])
        turns[k + 1] = before != after and (before.cross(after) != 0 or before.dot(after) < 0)
    return np.flatnonzero(turns[pieces.move] & (pieces.low == 0))


def _first_pieces(pieces: Pieces, corners: Integers, waits: Integers) -> Integers:
    """The first piece of each leg, if only corners and the points that waits mention are kept."""
    firsts: Integers = np.unique(np.concatenate([corners, waits[:, 0], waits[:, 1] + 1]))
    return firsts[: np.searchsorted(firsts, len(pieces.move))]


def _last_pieces(pieces: Pieces, firsts: Integers) -> Integers:
    return np.append(firsts[1:] - 1, len(pieces.move) - 1)


def _leg_of(firsts: Integers, pieces: Integers) -> Integers:
    return np.searchsorted(firsts, pieces, side="right") - 1


def _joined(
    pieces: Pieces, firsts: Integers, corners: Integers, waits: Integers, slack: float
) -> Integers:
    """Joins legs in a line, so that a run of waits becomes one. Returns the new first pieces.

    A joined leg takes all its waits at its start, and releases the others only at its end. The
    plan's timing must allow that. And no wait moves by more than `slack` along the path, except
    through a run of waits between the same two robots.
    """
    start = pieces.start[firsts].tolist()
    end = pieces.end[_last_pieces(pieces, firsts)].tolist()
    robot = pieces.robot[firsts].tolist()
    place = [0.0, *np.cumsum(np.add.reduceat(lengths(pieces), firsts)).tolist()]
    awaited, released = defaultdict(list), defaultdict(list)
    for leg, other in _leg_of(firsts, waits).tolist():
        awaited[leg].append(other)
        released[other].append(leg)

    def extent(first: int, stop: int) -> int:
        """The leg after the last one that can be joined to `first`, and at most `stop`."""
        waited_at: dict[int, float] = {}
        released_at: dict[int, float] = {}
        deadline = np.inf
        for leg in range(first, stop):
            if leg > first and (
                end[leg] > deadline
                or any(place[leg + 1] - at > slack for at in released_at.values())
                or any(
                    end[other] > start[first]
                    or place[leg] - waited_at.get(robot[other], place[first]) > slack
                    for other in awaited[leg]
                )
            ):
                return leg
            waited_at.update((robot[other], place[leg]) for other in awaited[leg])
            released_at.update((robot[other], place[leg + 1]) for other in released[leg])
            deadline = min([deadline, *(start[other] for other in released[leg])])
        return stop

    kept = []
    for first, stop in pairwise([*_leg_of(firsts, corners).tolist(), len(firsts)]):
        while first < stop:
            kept.append(first)
            after = extent(first, stop) if first + 1 < stop else stop
            for leg in range(first, after):
                start[leg], end[leg] = start[first], end[after - 1]
            first = after
    return firsts[kept]
