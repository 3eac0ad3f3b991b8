"""Curves that only speed up or slow down along a straight line, as moves of steady speed."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from unitdisk._kernel import Bezier, Move, Plan, Point, Real, Scene
from unitdisk._kernel.model.moves import MoveTable


def is_steady(plan: Plan) -> bool:
    """Whether no move is an arc or a curve."""
    if isinstance(plan.moves, MoveTable):
        return not plan.moves.curved
    return not any(move.via or move.center is not None for move in plan.moves)


def first_bend(scene: Scene, plan: Plan) -> int | None:
    """The index of the first arc, or of the first curve that leaves its line or may turn back."""
    if is_steady(plan):
        return None
    bends = (k for k, move, origin in _with_origins(scene, plan) if _bends(move, origin))
    return min(bends, default=None)


def at_steady_speeds(scene: Scene, plan: Plan, cuts: int) -> Plan:
    """A plan with no bend, with each of its curves cut into so many equally long spans of time."""
    moves, shares = [], [Real(k) / cuts for k in range(cuts + 1)]
    for _, move, origin in _with_origins(scene, plan):
        if not move.via:
            moves.append(move)
            continue
        curve, lasts = Bezier([origin, *move.via, move.to]), move.end - move.start
        moves += [
            Move(move.robot, move.start + lasts * low, move.start + lasts * high, curve.at(high))
            for low, high in pairwise(shares)
        ]
    return Plan(moves)


def _with_origins(scene: Scene, plan: Plan) -> Iterator[tuple[int, Move, Point]]:
    """The moves in order of time, with their indices. Those of unknown robots begin anywhere."""
    places = dict(enumerate(scene.starts))
    for k, move in sorted(enumerate(plan.moves), key=lambda item: item[1].start):
        yield k, move, move.from_ or places.get(move.robot, move.to)
        places[move.robot] = move.to


def _bends(move: Move, origin: Point) -> bool:
    """A curve keeps to its chord, and goes forward, if each step of its control points does."""
    if not move.via:
        return move.center is not None
    chord, steps = move.to - origin, [b - a for a, b in pairwise([origin, *move.via, move.to])]
    return any(step.cross(chord) != 0 or step.dot(chord) < 0 for step in steps) or (
        move.to == origin and any(point != origin for point in move.via)
    )
