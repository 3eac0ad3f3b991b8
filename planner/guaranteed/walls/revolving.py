"""Revolving areas (Agarwal, Geft, Halperin and Taylor): step in, plan between centres, step out.

In radii, a robot that steps stays within 1 of its position and of its centre. Other positions are
3 from that centre, and other centres 3 from that position, so robots may step in any order. Centres
are 2 from the walls and from each other, which is all that the paper's algorithms need.
"""

from __future__ import annotations

from dataclasses import replace

from unitdisk._kernel import Move, Number, Piece, Plan, Point, Real, Scene, Segment
from unitdisk._kernel.filters.batch import ShapeArray, first_equal, frame_of, near_pairs

from ...setting.problem import Positions, Progress, Solution
from ..schedule import durations
from ..solve import shortest_paths, solve


def by_revolving_areas(
    scene: Scene,
    centres: list[Point],
    epsilon: Number | None,
    alpha: Number | None,
    progress: Progress | None,
) -> Solution:
    """`centres` has one for each of the scene's distinct positions."""
    positions, frame = Positions.of(scene), frame_of(scene)
    starts, targets = ([centres[k] for k in ks] for ks in (positions.starts, positions.targets))
    inner = solve(
        scene.replace(starts=starts, targets=targets),
        epsilon=epsilon,
        alpha=alpha,
        progress=progress,
    )
    ends, pieces = list(starts), list[Piece]()
    for move in inner.plan.moves:
        pieces.append(move.piece(ends[move.robot]))
        ends[move.robot] = move.to
    # A robot that is home, and that nobody comes near, need not step at all.
    passed, _, sign = near_pairs(
        ShapeArray(scene.starts, frame), ShapeArray(pieces, frame), 2 * scene.radius
    )
    busy = {move.robot for move in inner.plan.moves}.union(
        passed[sign < 0].tolist(), *(y.robots for y in inner.plan.yields)
    )
    homes = [positions.points[k] for k in first_equal([*centres, *ends], frame)[len(centres) :]]
    opening = _steps(scene, {k: Segment(scene.starts[k], starts[k]) for k in sorted(busy)}, Real(0))
    wait = opening[-1].end if opening else Real(0)
    last = wait + inner.plan.makespan
    closing = _steps(scene, {k: Segment(ends[k], homes[k]) for k in sorted(busy)}, last)
    moves = (replace(m, start=m.start + wait, end=m.end + wait) for m in inner.plan.moves)
    yields = (replace(y, start=y.start + wait, end=y.end + wait) for y in inner.plan.yields)
    plan = Plan([*opening, *moves, *closing], yields)
    return replace(
        inner, plan=plan, lower_bound=shortest_paths(scene, positions)[1], guaranteed=False
    )


def _steps(scene: Scene, steps: dict[int, Segment], time: Real) -> list[Move]:
    steps, moves = {k: step for k, step in steps.items() if step.start != step.end}, []
    spans = durations(ShapeArray(list(steps.values()), frame_of(scene)))
    for (robot, step), span in zip(steps.items(), spans, strict=True):
        moves.append(Move(robot, time, time := time + span, step.end))
    return moves
