"""Trajectories that are flown from wherever their robots stand."""

from __future__ import annotations

from collections.abc import Callable

from unitdisk._kernel import Move, Plan, Point, Scene
from unitdisk._kernel.geometry.space import Point3, at_height_of, flat
from unitdisk._kernel.model.moves import MoveTable

ADVICE = "--relative shifts each trajectory so that it begins on its robot's start"


def from_starts(scene: Scene, plan: Plan) -> Plan:
    """The plan, with each robot's moves shifted so that the first begins on its start.

    A start with no z leaves the heights as they are. Moves with no z keep that of their start.

    >>> flight = Plan([Move(0, 0, 1, to=(1, 0, 2), from_=(0, 0, 0))])
    >>> from_starts(Scene([(5, 5, 1)], [(6, 5, 3)]), flight).moves == (Move(0, 0, 1, (6, 5, 3)),)
    True
    """
    lacks_z = scene.has_height and not plan.has_height
    if isinstance(plan.moves, MoveTable) and not plan.moves.jumps and not lacks_z:
        return plan
    moves, firsts = list(plan.moves), dict[int, int]()
    for k, move in enumerate(moves):
        if move.start < moves[firsts.setdefault(move.robot, k)].start:
            firsts[move.robot] = k
    shifts = {
        robot: _shift(moves[firsts[robot]].from_ or start, start)
        for robot, start in enumerate(scene.starts)
        if robot in firsts
    }
    moves = [m.mapped(shifts[m.robot]) if m.robot in shifts else m for m in moves]
    for robot in shifts:
        if (m := moves[firsts[robot]]).from_ == scene.starts[robot]:
            moves[firsts[robot]] = Move(robot, m.start, m.end, m.to, m.center, m.turn, m.via)
    return Plan(moves, plan.yields)


def _shift(origin: Point, start: Point) -> Callable[[Point], Point]:
    aside = flat(start) - flat(origin)
    up = start.z - origin.z if isinstance(start, Point3) and isinstance(origin, Point3) else 0

    def shifted(point: Point) -> Point:
        if isinstance(point, Point3):
            return point + Point3(aside.x, aside.y, up)
        return at_height_of(point + aside, start)

    return shifted
