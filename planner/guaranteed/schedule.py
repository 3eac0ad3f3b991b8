"""Turns rounds into a plan: times for the moves, and a yield wherever a path overlaps a robot."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate

import numpy as np

from unitdisk._kernel import Arc, Move, Plan, Real, Scene, Yield
from unitdisk._kernel.filters.batch import (
    ShapeArray,
    compare_distances,
    distance_bounds,
    frame_of,
    near_pairs,
)
from unitdisk._kernel.filters.boxes import meeting_pairs
from unitdisk._kernel.runtime.arrays import Array

from ..setting.problem import Positions, Round

_TAPER_STEPS = 120


def schedule(
    scene: Scene, positions: Positions, rounds: Sequence[Round], epsilon: Real, taper: Real | None
) -> Plan:
    """One round after another, at a speed of at most 1. No path may overlap a robot by over ε.

    `taper` fixes the taper of every yield. By default each takes about the largest that is safe.
    """
    frame = frame_of(scene)
    pieces = [piece for turn in rounds for piece in turn.pieces]
    paths, points = ShapeArray(pieces, frame), ShapeArray(positions.points, frame)
    times = [Real(t) for t in accumulate(durations(paths), initial=Fraction(0))]
    overlaps = _overlaps(scene, positions, rounds, paths, points)
    neighbours = _neighbours(points, scene.radius * (2 + epsilon)) if overlaps else {}
    moves: list[Move] = []
    yields = []
    for turn, occupant in _occupancy(positions, rounds):
        touched: set[int] = set()
        depth, since = 0.0, len(moves)
        for number, piece in enumerate(turn.pieces, 1):
            k = len(moves)
            bend = (piece.center, piece.turn) if isinstance(piece, Arc) else (None, None)
            moves.append(Move(turn.robot, times[k], times[k + 1], piece.end, *bend))
            since = since if touched else k
            for position, overlap in overlaps.get(k, ()):
                touched.add(position)
                depth = max(depth, overlap)
            # A yield can end once the next piece overlaps nobody: then nobody is pushed.
            if touched and (number == len(turn.pieces) or k + 1 not in overlaps):
                listed, own_taper = _group(touched, depth, neighbours, occupant)
                robots = sorted(int(occupant[position]) for position in listed)
                yields.append(
                    Yield(
                        turn.robot,
                        robots,
                        times[since],
                        times[k + 1],
                        own_taper if taper is None else taper,
                    )
                )
                touched, depth = set(), 0.0
    return Plan(moves, yields)


def _occupancy(positions: Positions, rounds: Sequence[Round]) -> Iterator[tuple[Round, Array]]:
    """Each round, with the robot at each position (or -1) while its mover is under way."""
    occupant, place = np.full(len(positions.points), -1), list(positions.starts)
    occupant[place] = np.arange(len(place))
    for turn in rounds:
        occupant[place[turn.robot]] = -1
        yield turn, occupant
        occupant[turn.goal], place[turn.robot] = turn.robot, turn.goal


def durations(paths: ShapeArray) -> list[Fraction]:
    """Short decimals, each at least the piece's greatest speed in the share u of the way.

    On an arc that is 2r·tan(σ/2), at its start.
    """
    f, radii = paths.floats, 1 / paths.frame.scale.to_fraction()
    lengths = (abs(f.b - f.a) + f.slack) * np.where(f.curved, f.radius + f.slack, 1)
    lengths /= np.where(f.curved, np.maximum(f.radius - f.bulge - f.slack, f.radius / 2), 1)
    tick = Fraction(10) ** (
        math.floor(math.log10(radii.numerator) - math.log10(radii.denominator)) - 3
    )
    return [tick * math.ceil(x) for x in (lengths * float(radii / tick)).tolist()]


def _overlaps(
    scene: Scene,
    positions: Positions,
    rounds: Sequence[Round],
    paths: ShapeArray,
    points: ShapeArray,
) -> dict[int, list[tuple[int, float]]]:
    """For each piece, the occupied positions that it overlaps, and upper bounds on how far."""
    i, j = meeting_pairs(paths.boxes(2), points.boxes())
    occupied = np.zeros(len(i), dtype=bool)
    ends = np.searchsorted(i, list(accumulate((len(turn.pieces) for turn in rounds), initial=0)))
    for k, (_, occupant) in enumerate(_occupancy(positions, rounds)):
        occupied[ends[k] : ends[k + 1]] = occupant[j[ends[k] : ends[k + 1]]] >= 0
    i, j = i[occupied], j[occupied]
    inside = compare_distances(paths, i, points, j, 2 * scene.radius) < 0
    i, j = i[inside], j[inside]
    found = defaultdict(list)
    for piece, position, low in zip(
        i.tolist(), j.tolist(), distance_bounds(paths, i, points, j)[0], strict=True
    ):
        found[piece].append((position, 2 - low))
    return dict(found)


def _neighbours(points: ShapeArray, reach: Real) -> dict[int, list[tuple[int, float]]]:
    """For each position, those nearer than `reach`, with lower bounds on the distances."""
    i, j, sign = near_pairs(points, points, reach)
    i, j = i[sign < 0], j[sign < 0]
    found = defaultdict(list)
    for p, q, low in zip(
        i.tolist(), j.tolist(), distance_bounds(points, i, points, j)[0], strict=True
    ):
        found[p].append((q, low))
        found[q].append((p, low))
    return dict(found)


def _group(
    touched: set[int], depth: float, neighbours: dict[int, list[tuple[int, float]]], occupant: Array
) -> tuple[set[int], Real]:
    """The overlapped robots and all that are nearer than 2 + D to a listed one, and their taper.

    Listing a robot too many, or taking a smaller taper, is safe, so one-sided bounds are enough.
    """
    listed, frontier, least = set(touched), list(touched), math.inf
    while frontier:
        for other, distance in neighbours.get(frontier.pop(), ()):
            if occupant[other] >= 0 and distance < 2 + depth:
                least = min(least, distance)
                if other not in listed:
                    listed.add(other)
                    frontier.append(other)
    steps = math.floor((1 - 2 / max(least, 2)) * _TAPER_STEPS)
    return listed, Real(Fraction(steps, _TAPER_STEPS))
