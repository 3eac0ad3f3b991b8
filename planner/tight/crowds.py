"""A scene in which only some robots are in tight rooms: those are planned first, on their own."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from unitdisk._kernel import Circle, Plan, Point, Scene
from unitdisk._kernel.filters.batch import frame_of
from unitdisk._kernel.runtime.graphs import sparse_graph

from ..guaranteed.solve import require_plannable
from ..setting.problem import Solution
from ..task import Task
from . import MOST_ROBOTS

# In radii: positions this near belong to one crowd, and no position of it is farther from another.
_NEAR, _WIDEST = 5.0, 30.0
_BATCHES = 60


def crowd_plans(
    task: Task, others: Callable[[Task], Iterator[Solution | None]]
) -> Iterator[Solution | None]:
    """Each crowd moves while all other robots stand still. Then `others` plans what is left."""
    scene, first = task.scene, Plan()
    goals = [task.cover.positions.points[k] for k in task.assignment[0]]
    for crowd in _crowds(scene, goals):
        from .search import pushed_plans  # It loads Numba, which most scenes can do without.

        for plan in islice(pushed_plans(_alone(scene, crowd, goals)), _BATCHES):
            if plan is not None:
                plan = Plan(replace(move, robot=crowd[move.robot]) for move in plan.moves)
                ends = {move.robot: move.to for move in plan.moves}
                scene = scene.replace(starts=[ends.get(*x) for x in enumerate(scene.starts)])
                first = _in_turn(first, plan)
                break
            yield None
    if first.moves:
        for found in others(replace(task, scene=scene, separation=require_plannable(scene))):
            yield found and task.solution(_in_turn(first, found.plan), found.epsilon)


def _crowds(scene: Scene, goals: list[Point]) -> Iterator[list[int]]:
    """Small groups of robots that start and end near each other, and far from all the rest."""
    count = len(goals)
    z = frame_of(scene).copies([*scene.starts, *goals])
    points = np.column_stack([z.real, z.imag])
    i, j = KDTree(points).query_pairs(_NEAR, output_type="ndarray").T % count
    groups, group = connected_components(sparse_graph(np.ones(len(i)), i, j, count), False)
    for number in range(groups if groups > 1 else 0):
        robots = np.flatnonzero(group == number)
        width = np.ptp(points[[*robots, *(robots + count)]], axis=0).max()
        if 1 < len(robots) <= MOST_ROBOTS and width <= _WIDEST:
            yield robots.tolist()


def _alone(scene: Scene, crowd: list[int], goals: list[Point]) -> Scene:
    """The scene of a crowd, in which the other robots are obstacles."""
    standing = [Circle(p, scene.radius) for k, p in enumerate(scene.starts) if k not in crowd]
    return scene.replace(
        starts=[scene.starts[k] for k in crowd],
        targets=[goals[k] for k in crowd],
        obstacles=[*scene.obstacles, *standing],
    )


def _in_turn(first: Plan, second: Plan) -> Plan:
    wait = first.makespan
    moves = (replace(m, start=m.start + wait, end=m.end + wait) for m in second.moves)
    yields = (replace(y, start=y.start + wait, end=y.end + wait) for y in second.yields)
    return Plan([*first.moves, *moves], [*first.yields, *yields])
