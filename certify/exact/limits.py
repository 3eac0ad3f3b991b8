"""The limits that users set, and the faults that are measured against them. All are exact."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

import numpy as np

from unitdisk._kernel import (
    Arc,
    Bezier,
    Circle,
    InputError,
    Number,
    Plan,
    Point,
    Polynomial,
    Real,
    Scene,
    compare_distance,
    distance,
)
from unitdisk._kernel.filters.batch import ShapeArray, first_equal, near_pairs
from unitdisk._kernel.filters.columns import classes
from unitdisk._kernel.filters.floats import SLACK
from unitdisk._kernel.filters.intervals import Intervals
from unitdisk._kernel.model.phases import Group, Leg, Phase
from unitdisk._kernel.model.timeline import Timeline

from ..filters import taylor_models as balls
from . import general
from .formulas import Stretch
from .violations import Violation, last_place

_ORIGIN = Point(0, 0)


@dataclass(frozen=True)
class Limits:
    """How far a robot may jump, how far from its target it may end, and how fast it may go."""

    jump_tolerance: Real = field(default_factory=Real)
    goal_tolerance: Real = field(default_factory=Real)
    max_speed: Real | None = None

    @staticmethod
    def of(jump: Number, goal: Number, speed: Number | None = None) -> Limits:
        found = Limits(Real(jump), Real(goal), None if speed is None else Real(speed))
        for name, value in vars(found).items():
            if value is not None and value < 0:
                raise InputError(f"{name}: cannot be negative, as {value.decimal()} is")
        return found

    def used(self) -> dict[str, Real]:
        """Those that differ from the defaults."""
        given = vars(self).items()
        return {name: x for name, x in given if x or (name == "max_speed" and x is not None)}

    def check(self, scene: Scene, plan: Plan) -> None:
        if self.jump_tolerance >= (least := min(scene.radii or [scene.radius])):
            raise InputError(
                f"jump_tolerance: must be less than the least radius, {least.decimal()}, "
                "so that no jump takes a robot's centre across a wall"
            )
        if self.max_speed is not None and plan.yields:
            raise InputError(
                "yields[0]: max_speed is not decided for yields; "
                "turn the plan into waypoints with `unitdisk convert` first"
            )


def jumps(motion: Timeline, tolerance: Real) -> Iterator[Violation]:
    """Moves that begin too far from their robots, and pushes that are not continuous.

    The nearest member's push is δ, so all pushes are zero exactly when no member is overlapped.
    That must hold at the ends of a yield, and on both sides of a jump of its leader.
    """
    for robot, time, before, after in motion.leaps:
        if compare_distance(before, after, tolerance) > 0:
            yield Violation("jump", time, (robot,), (before, after), distance(before, after))
    for group in motion.groups:
        ends = [(group.legs[0], group.legs[0].start), (group.legs[-1], group.legs[-1].end)]
        for earlier, later in pairwise(group.legs):
            ends += [(earlier, earlier.end), (later, later.start)] * earlier.phase.cut_off
        moments = [(k, time, leg.phase.at(time)) for leg, time in ends for k in leg.near]
        if group.float_depth >= 2:
            for robot, leg in group.nearest:
                if (hit := _arrival(group, robot, leg)) is not None:
                    moments.append((robot, hit, group.members[robot]))
        for robot, time, leader in moments:
            if compare_distance(rest := group.members[robot], leader, group.diameter) < 0:
                size = group.diameter - distance(rest, leader)
                yield Violation("jump", time, (robot, group.spec.leader), (rest, leader), size)


def _arrival(group: Group, member: int, leg: Leg) -> Real | None:
    """When the leader is on a rest point, if ever; on a curve, to 2^-100 of the leg."""
    rest = group.members[member]
    if not isinstance(leg.shape, Bezier):
        reached = compare_distance(rest, leg.shape, 0) == 0
        return max(leg.start, leg.phase.time_at(rest)) if reached else None
    x, y = (Polynomial(column) for column in zip(*leg.shape.powers(), strict=True))
    x, y = x - rest.x, y - rest.y
    for root in (x or y or Polynomial([0, 1])).roots(0, 1):
        if root.sign_of(y) == 0:
            share = Real(root.enclosure(100).low) if root.exact is None else root.exact
            return leg.start + (leg.end - leg.start) * share
    return None


@np.errstate(all="ignore")
def _suspects(motion: Timeline, limit: Real) -> list[int]:
    """The rows of the robots' moves that floats do not prove slow enough, by starting time."""
    s = motion.columns
    (time, error), f = s.times, s.paths.chords.floats
    start, end = (Intervals.around(time[k], error[k]) for k in (s.first, s.last))
    allowed = (end - start) * Intervals.of(limit * motion.frame.scale)
    # Each control point is within a 16th of its slack, and a speed is up to 15 differences of them.
    slow = s.polynomial & (s.paths.speed * (1 + SLACK) + 2 * f.slack < allowed.low)
    rows = np.flatnonzero(s.moves & ~s.mover & ~slow)
    rows = rows[np.argsort(s.first[rows], kind="stable")]
    ends = s.millionths(rows)
    like = classes(ends[:, 3:] - ends[:, :3])
    shared = np.flatnonzero(np.bincount(like, minlength=len(rows)) > 1).tolist()
    fine = [k for k in shared if _fastest(s.phase(rows[k]), limit) is None]
    return list(rows[~np.isin(like, fine)].tolist())


def speeders(motion: Timeline, limit: Real | None) -> Iterator[Violation]:
    if limit is None:
        return
    for phase in map(motion.columns.phase, _suspects(motion, limit)):
        if (found := _fastest(phase, limit)) is None:
            continue
        time, square = found
        if phase.is_short_at(time) and phase.pace[1] == 1:
            excess = square.sqrt() * phase.rate - limit
            yield Violation("speed", time, (phase.robot,), (phase.at(time),), excess)
            continue
        duration, bits = phase.end - phase.start, 128
        over = square.sqrt() - limit * duration
        while any((box := x.enclosure(bits)).width * 10**20 > box.low for x in (over, duration)):
            bits *= 2
        step = last_place(about := over.enclosure(bits).low / duration.enclosure(bits).low)
        while True:
            (place,) = balls.snapshot(
                Stretch(phase, _ORIGIN, time, time, limit), Fraction(0), bits
            )[1]
            if max(x.width for x in place) < step / 2:
                break
            bits *= 2
        excess, x, y = (Real(round(v / step) * step) for v in (about, place[0].low, place[1].low))
        yield Violation("speed", time, (phase.robot,), (Point(x, y),), excess, None, Real(step))


def _fastest(phase: Phase, limit: Real) -> tuple[Real, Real] | None:
    """A time at which a move is too fast, and the square of its speed per share then.

    A segment has one speed. An arc is fastest at its start, at 2r·tan(σ/2). The velocity of a
    curve is a curve, which must stay in a circle.
    """
    shape, allowed = phase.shape, limit * (phase.end - phase.start)
    assert not isinstance(shape, Point)
    if isinstance(shape, Bezier):
        velocity = Phase(0, Real(0), Real(1), (0, 1), curve := shape.velocity())
        inside = Stretch(velocity, Circle(_ORIGIN, allowed), velocity.start, velocity.end, Real(0))
        if (u := general.overlap_time(inside)) is None:
            return None
        return phase.start + (phase.end - phase.start) * u, curve.at(u).norm_squared()
    if isinstance(shape, Arc):
        square = 4 * shape.radius_squared * shape.half_tangent() ** 2
    else:
        square = shape.vector.norm_squared()
    return (phase.start, square) if square > allowed * allowed else None


def missed_targets(motion: Timeline, tolerance: Real) -> Iterator[Violation]:
    scene, ends = motion.scene, motion.final_positions()
    if scene.labeled:
        pairs = enumerate(zip(ends, scene.targets, strict=True))
        missing = {k: [target] for k, (end, target) in pairs if _far(end, target, tolerance)}
    else:
        astray, empty = (_unmatched if tolerance else _unequal)(motion, tolerance)
        missing = dict.fromkeys(astray, [scene.targets[k] for k in empty])  # noqa: RUF024
    for robot, targets in missing.items():
        gap = min((target - ends[robot]).norm_squared() for target in targets).sqrt()
        yield Violation("target-missed", motion.makespan, (robot,), (ends[robot],), gap)


def _far(end: Point, target: Point, tolerance: Real) -> bool:
    return end != target and compare_distance(end, target, tolerance) > 0


def _unequal(motion: Timeline, _: Real) -> tuple[list[int], list[int]]:
    """The robots that stand on no target of their own, and the targets that are left."""
    targets = motion.scene.targets
    labels = first_equal([*targets, *motion.final_positions()], motion.frame)
    empty, astray = Counter(labels[: len(targets)]), []
    for robot, label in enumerate(labels[len(targets) :]):
        if empty[label]:
            empty[label] -= 1
        else:
            astray.append(robot)
    return astray, list(+empty)


def _unmatched(motion: Timeline, tolerance: Real) -> tuple[list[int], list[int]]:
    """The robots and the targets that a largest matching within the tolerance leaves."""
    from scipy.sparse.csgraph import maximum_bipartite_matching

    from unitdisk._kernel.runtime.graphs import sparse_graph

    sides = motion.final_positions(), motion.scene.targets
    ends, targets = (ShapeArray(points, motion.frame) for points in sides)
    i, j, _ = near_pairs(ends, targets, tolerance)
    near = sparse_graph(np.ones(len(i)), i, j, len(ends))
    target_of = maximum_bipartite_matching(near, perm_type="column")
    everyone = np.arange(len(ends))
    return everyone[target_of < 0].tolist(), np.setdiff1d(everyone, target_of).tolist()
