"""The robots of a mixed fleet that could not reach a target even if they were alone.

Each robot is held to the free space of its own radius. A part of the free space for one radius lies
within a single part for any smaller radius. So unlabeled robots may choose their targets in turn,
the largest first, and that gives a largest matching.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from unitdisk._kernel import Point, Real, Scene
from unitdisk._kernel.filters.batch import ShapeArray, first_equal, frame_of, near_pairs, walls_of
from unitdisk._kernel.runtime.limits import check_time

from .mixed import plain_at
from .overlaps import OverlapGraph

_MOST_NAMED = 3


class Stranded(NamedTuple):
    """A robot that no plan brings to a target, and a sentence that says why."""

    robot: int
    reason: str


def by_radius(scene: Scene) -> list[tuple[Real, list[int]]]:
    """Each radius with the robots that have it, the largest first."""
    robots = sorted(range(len(scene.starts)), key=scene.radius_of, reverse=True)
    return [(radius, list(group)) for radius, group in groupby(robots, scene.radius_of)]


def stranded_robots(scene: Scene) -> list[Stranded]:
    """Those that a largest matching to the targets leaves out. All must fit on their starts."""
    return sorted(_stranded(scene))


def reasons_of(stranded: Sequence[Stranded]) -> str:
    """The first few reasons, in one line."""
    others = len(stranded) - _MOST_NAMED
    more = [f"and {others:,} more cannot reach a target"] * (others > 0)
    return "; ".join([x.reason for x in stranded[:_MOST_NAMED]] + more)


def _stranded(scene: Scene) -> Iterator[Stranded]:
    left, count = set(range(len(scene.targets))), len(scene.starts)
    parts: list[int | None] = [None] * (2 * count)
    fixed = _fixed_robots(scene)
    for robot, target in fixed.items():
        if target is None:
            why = "cannot move, as a limit of its own is 0, and does not start on its target"
            yield Stranded(robot, f"{scene.name_of(robot)} {why}")
    left -= set(fixed.values())

    def is_joined(robot: int) -> bool:
        return parts[robot] is not None and parts[robot] == parts[count + robot]

    for radius, alike in by_radius(scene):
        check_time()
        robots = [robot for robot in alike if robot not in fixed]
        # Labeled robots need no parts of their own if the last, larger radius joins their ends.
        if not (scene.labeled and all(map(is_joined, robots))):
            parts = _parts(scene, radius)
        covered = _covered_targets(scene, radius)
        homes, goals = [parts[k] for k in robots], parts[count:]
        open_targets: dict[int | None, list[int]] = {}
        for target in sorted(left - covered.keys()):
            open_targets.setdefault(goals[target], []).append(target)
        for robot, home in zip(robots, homes, strict=True):
            if scene.labeled and robot in covered:
                why = f"cannot stay on its target, where obstacle {covered[robot]} comes to rest"
            elif scene.labeled and goals[robot] != home:
                why = "cannot reach its target: the walls leave no way that is wide enough"
            elif scene.labeled:
                continue
            elif open_targets.get(home):
                left.remove(open_targets[home].pop())
                continue
            elif any(goal == home and k not in covered for k, goal in enumerate(goals)):
                why = "cannot reach a target of its own: other robots need all that it can reach"
            else:
                why = "cannot reach any target" + " on which it can stay" * (home in goals)
            yield Stranded(robot, f"{scene.name_of(robot)}, of radius {radius.decimal()}, {why}")


def _fixed_robots(scene: Scene) -> dict[int, int | None]:
    """Maps each robot with a speed or an acceleration of 0 to the target under it, if any."""
    limits = (*enumerate(scene.speeds or ()), *enumerate(scene.accelerations or ()))
    if not (robots := sorted({robot for robot, limit in limits if not limit})):
        return {}
    count = len(scene.starts)
    under = first_equal([*scene.targets, *scene.starts], frame_of(scene))[count:]
    takes = {k: under[k] == k if scene.labeled else under[k] < count for k in robots}
    return {k: under[k] if takes[k] else None for k in robots}


def _parts(scene: Scene, radius: Real) -> list[int | None]:
    """For each start and then each target, its part of the free space, or None if it is in none."""
    if not scene.walls:
        return [0] * (2 * len(scene.starts))
    frame = frame_of(scene)
    places = ShapeArray([*scene.starts, *scene.targets], frame)
    near, _, sign = near_pairs(places, walls_of(scene, frame), radius)
    blocked, labels = set(near[sign < 0].tolist()), OverlapGraph(plain_at(scene, radius)).parts()
    return [None if k in blocked else label for k, label in enumerate(labels)]


def _covered_targets(scene: Scene, radius: Real) -> dict[int, int]:
    """Maps each target on which a robot would overlap a moving disk for ever, to that obstacle."""
    ends: list[Point] = [
        max(disk.moves, key=lambda move: move.start).to for disk in scene.movers.values()
    ]
    frame, numbers = frame_of(scene), list(scene.movers)
    disks = ShapeArray(ends, frame, [disk.radius for disk in scene.movers.values()])
    i, j, sign = near_pairs(ShapeArray(scene.targets, frame), disks, radius)
    return {int(target): numbers[k] for target, k in zip(i[sign < 0], j[sign < 0], strict=True)}
