"""Lets the parts of a one-at-a-time plan run together wherever they cannot interfere.

A block is a move, or a yield with the moves that it spans. Its footprint is its path, and a disk
about each yielder's rest point as wide as the deepest push. A block waits for every earlier one
whose footprint comes within 2 radii of its own, and for nothing else.

That is safe. Blocks that run together are far apart. A robot that rests near a running block is
there between two of its own blocks, which are both near too and so keep their order with that
block: it rested there during that block in the given plan as well. If each wait for
another robot is longer by some pause, the same holds for robots that are late by up to that pause.
"""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass, field, replace

import numpy as np

from unitdisk._kernel import Move, Number, Piece, Plan, Point, Real, Scene, Yield
from unitdisk._kernel.filters.batch import ShapeArray, distance_bounds, frame_of
from unitdisk._kernel.filters.boxes import meeting_pairs
from unitdisk._kernel.filters.floats import SLACK
from unitdisk._kernel.runtime.arrays import Array

_SHAPES_AT_ONCE = 512


@dataclass
class _Block:
    group: Yield | None
    moves: list[Move] = field(default_factory=list)
    pieces: list[Piece] = field(default_factory=list)
    rests: list[Point] = field(default_factory=list)


def overlap_rounds(scene: Scene, plan: Plan) -> Plan:
    """The same moves and yields, each as long as before and as early as it can be.

    The plan must be one of `solve`'s: moves in order of time, and yields that span whole moves.

    >>> from ..solve import solve
    >>> scene = Scene(starts=[(0, 0), (4, 0)], targets=[(0, 9), (4, 9)])
    >>> plan = solve(scene).plan
    >>> int(plan.makespan), int(overlap_rounds(scene, plan).makespan)
    (18, 9)
    """
    return overlap_with_pauses(scene, plan, 0)


def overlap_with_pauses(scene: Scene, plan: Plan, pause: Number) -> Plan:
    """`overlap_rounds`, where a block that waits for another robot's waits `pause` longer."""
    scene.require_plain("the planner")
    plan.require_plain("running rounds together")
    blocks = _blocks(scene, plan)
    ends: list[Real] = []
    moves, yields = [], []
    for block, earlier in zip(blocks, _conflicts(scene, blocks), strict=True):
        robot = block.moves[0].robot
        waits = (
            ends[k] + pause if pause and blocks[k].moves[0].robot != robot else ends[k]
            for k in earlier
        )
        shift = max(waits, default=0) - block.moves[0].start
        ends.append(block.moves[-1].end + shift)
        moves += [
            Move(m.robot, m.start + shift, m.end + shift, m.to, m.center, m.turn)
            for m in block.moves
        ]
        if (y := block.group) is not None:
            yields.append(Yield(y.leader, y.robots, y.start + shift, y.end + shift, y.taper))
    return Plan(sorted(moves, key=lambda m: m.start), sorted(yields, key=lambda y: y.start))


def within_speed(plan: Plan) -> Plan:
    """One of the paper's plans, slowed down if a push could be faster than 1.

    A push is at most as fast as its leader away from it, and as fast again across. With a taper of
    1 the two make up the leader's speed, and otherwise at most √2 times that.
    """
    if all(y.taper == 1 for y in plan.yields):
        return plan
    slow = Real("3/2")
    return Plan(
        (replace(m, start=m.start * slow, end=m.end * slow) for m in plan.moves),
        (replace(y, start=y.start * slow, end=y.end * slow) for y in plan.yields),
    )


def _blocks(scene: Scene, plan: Plan) -> list[_Block]:
    places, blocks = list(scene.starts), list[_Block]()
    for move in plan.moves:
        k = bisect_right(plan.yields, move.start, key=lambda y: y.end)
        group = next((y for y in plan.yields[k : k + 1] if y.start <= move.start), None)
        if group is None or not blocks or blocks[-1].group is not group:
            blocks.append(_Block(group, rests=[places[k] for k in group.robots] if group else []))
        blocks[-1].moves.append(move)
        blocks[-1].pieces.append(move.piece(places[move.robot]))
        places[move.robot] = move.to
    return blocks


def _conflicts(scene: Scene, blocks: list[_Block]) -> list[list[int]]:
    """For each block, the earlier ones that floats cannot prove to be far enough away."""
    parts: list[list[Piece | Point]] = [[*block.pieces, *block.rests] for block in blocks]
    shapes = ShapeArray([shape for part in parts for shape in part], frame_of(scene))
    owner = np.repeat(np.arange(len(blocks)), [len(part) for part in parts]).astype(int)
    stray = _strays(shapes, blocks)
    boxes, found = shapes.boxes(1 + stray), [np.zeros(0, dtype=int)]
    for begin in range(0, len(shapes), _SHAPES_AT_ONCE):
        end = begin + _SHAPES_AT_ONCE
        i, j = meeting_pairs(boxes[:, :, begin:end], boxes[:, :, :end])
        i, j = (x[owner[i + begin] > owner[j]] for x in (i + begin, j))
        near = distance_bounds(shapes, i, shapes, j)[0] < 2 + stray[i] + stray[j] + SLACK
        found.append(np.unique(owner[i[near]] * len(blocks) + owner[j[near]]))
    later, earlier = np.divmod(np.concatenate(found), max(1, len(blocks)))
    order = np.argsort(later, kind="stable")
    cuts = np.searchsorted(later[order], np.arange(1, len(blocks) + 1))
    return [part.tolist() for part in np.split(earlier[order], cuts)[:-1]]


def _strays(shapes: ShapeArray, blocks: list[_Block]) -> Array:
    """For each shape, an upper bound on how far its robot is pushed from it."""
    stray, first = np.zeros(len(shapes)), 0
    for block in blocks:
        middle = first + len(block.pieces)
        last = middle + len(block.rests)
        if block.rests:
            i, j = (x.ravel() for x in np.mgrid[first:middle, middle:last])
            stray[middle:last] = np.clip(2 - distance_bounds(shapes, i, shapes, j)[0].min(), 0, 2)
        first = last
    return stray
