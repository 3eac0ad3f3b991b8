"""The search for each kind of fault, in the order that the kinds take precedence."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from kernel import Point, Real, Wall, compare_distance, distance
from kernel.batch import ShapeArray, compare_distances, enclosing_obstacles, first_equal
from kernel.real import located

from . import general
from .encounter import Encounter
from .formulas import stretches
from .lemmas import safe_by_lemma
from .motion import Motion
from .sweep import Sweep


@dataclass(frozen=True)
class Violation:
    """A fault that anyone can see by evaluating the positions at `time`.

    `positions` go with `robots`. `depth` is how far they overlap, the size of a jump, or how far
    a robot ends from a target. A jump lists the yielding robot at its rest point, then its leader.
    """

    kind: Literal["jump", "robot-robot", "robot-obstacle", "target-missed"]
    time: Real
    robots: tuple[int, ...]
    positions: tuple[Point, ...]
    depth: Real
    wall: Wall | None = None

    def __str__(self) -> str:
        robot, depth = f"robot {self.robots[0]}", self.depth.decimal()
        where = " and ".join(f"({located(p.x)}, {located(p.y)})" for p in self.positions)
        what = {
            "jump": f"{robot} jumps by {depth} as it yields to robot {self.robots[-1]}",
            "robot-robot": f"{robot} overlaps robot {self.robots[-1]} by {depth}",
            "robot-obstacle": f"{robot} overlaps {self.wall} by {depth}",
            "target-missed": f"{robot} ends {depth} from its target",
        }[self.kind]
        return f"{self.kind}: {what} at time {located(self.time)}, at {where}"


def jumps(motion: Motion) -> Iterator[Violation]:
    """Pushes that are not continuous.

    The nearest member's push is δ, so all pushes are zero exactly when no member is overlapped.
    """
    for group in motion.groups:
        first, last = group.legs[0], group.legs[-1]
        moments = [
            (k, leg, t) for leg, t in ((first, first.start), (last, last.end)) for k in leg.near
        ]
        if group.float_depth >= 2:
            for robot, leg in group.nearest:
                if compare_distance(rest := group.members[robot], leg.shape, 0) == 0:
                    moments.append((robot, leg, max(leg.start, leg.stint.time_at(rest))))
        for robot, leg, time in moments:
            rest, leader = group.members[robot], leg.stint.at(time)
            if compare_distance(rest, leader, group.diameter) < 0:
                size = group.diameter - distance(rest, leader)
                yield Violation("jump", time, (robot, group.spec.leader), (rest, leader), size)


def buried_starts(motion: Motion, sweep: Sweep) -> Iterator[Violation]:
    """Starts inside a polygon or outside the boundary. Later, a robot must cross a wall first."""
    scene = motion.scene
    starts = ShapeArray(scene.starts, motion.frame)
    for robot, wall in sorted(enclosing_obstacles(scene, sweep.walls, starts).items()):
        start, ring = scene.starts[robot], [w for w in scene.walls if w.obstacle == wall.obstacle]
        inside, wall = min(((distance(start, w.shape), w) for w in ring), key=lambda x: x[0])
        yield Violation("robot-obstacle", Real(0), (robot,), (start,), scene.radius + inside, wall)


def overlaps(sweep: Sweep, lemmas: bool, since: int = 0) -> Iterator[Violation]:
    """One witness for each pair of a stint and a stint or wall that overlap, by starting time.

    Pairs that start before the time of rank `since` are left out.
    """
    i, j = sweep.wall_candidates()
    i, j = i[sweep.first[i] >= since], j[sweep.first[i] >= since]
    rigid = sweep.leader[i] < 0
    kept = np.zeros(len(i), dtype=bool)
    signs = compare_distances(sweep.paths, i[rigid], sweep.walls, j[rigid], sweep.scene.radius)
    kept[rigid] = signs < 0
    kept[~rigid] = ~(sweep.wall_bounds(i[~rigid], j[~rigid]) > 0)
    suspects = [(sweep.first[p], True, p, q) for p, q in zip(i[kept], j[kept], strict=True)]
    i, j, _ = sweep.near_robots()
    when = np.maximum(sweep.first[i], sweep.first[j])
    suspects += [(t, False, p, q) for t, p, q in zip(when, i, j, strict=True) if t >= since]
    for _, wall, p, q in sorted(suspects):
        encounter = sweep.encounter(p, q, wall)
        if (time := overlap_time(encounter, lemmas)) is not None:
            yield _witness(encounter, time)


def overlap_time(encounter: Encounter, lemmas: bool) -> Real | None:
    """A time of overlap, or None if there is none."""
    if (passage := encounter.as_passage()) is not None:
        clear = compare_distance(passage.path, passage.obstacle, encounter.reach) >= 0
        return None if clear else passage.nearest_time()
    if lemmas and safe_by_lemma(encounter):
        return None
    times = map(general.overlap_time, stretches(encounter))
    return next((time for time in times if time is not None), None)


def _witness(encounter: Encounter, time: Real) -> Violation:
    stints = [s for s in (encounter.stint, encounter.other) if not isinstance(s, Wall)]
    positions = tuple(s.at(time) for s in sorted(stints, key=lambda s: s.robot))
    depth, robots, wall = -encounter.gap_at(time), encounter.robots, encounter.wall
    return Violation(
        "robot-obstacle" if wall else "robot-robot", time, robots, positions, depth, wall
    )


def missed_targets(motion: Motion) -> Iterator[Violation]:
    scene, ends = motion.scene, motion.final_positions()
    if scene.labeled:
        missing = {
            k: scene.targets[k : k + 1] for k, end in enumerate(ends) if end != scene.targets[k]
        }
    else:
        labels = first_equal([*scene.targets, *ends], motion.frame)
        empty, astray = Counter(labels[: len(ends)]), []
        for robot, label in enumerate(labels[len(ends) :]):
            if empty[label]:
                empty[label] -= 1
            else:
                astray.append(robot)
        missing = dict.fromkeys(astray, tuple(scene.targets[k] for k in +empty))
    for robot, targets in missing.items():
        gap = min((target - ends[robot]).norm_squared() for target in targets).sqrt()
        yield Violation("target-missed", motion.makespan, (robot,), (ends[robot],), gap)
