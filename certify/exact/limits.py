"""The limits that users set, and the faults that are measured against them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, NamedTuple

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
)
from unitdisk._kernel.geometry.distance import compare_distance
from unitdisk._kernel.geometry.space import comparable
from unitdisk._kernel.model.phases import Group, Leg, Phase
from unitdisk._kernel.model.timeline import Timeline

from .formulas import Stretch
from .roots import Filter, overlap_time


@dataclass(frozen=True)
class Limits:
    """How far a robot may jump and miss its target, how it may move, and how late it may be.

    Where `max_speed` or `max_acceleration` is None, the scene's own limits hold, if it has any.
    """

    jump_tolerance: Real = field(default_factory=Real)
    goal_tolerance: Real = field(default_factory=Real)
    max_speed: Real | None = None
    delay: Real = field(default_factory=Real)
    max_acceleration: Real | None = None
    velocity_tolerance: Real = field(default_factory=Real)

    @staticmethod
    def of(
        jump: Number,
        goal: Number,
        speed: Number | None = None,
        delay: Number = 0,
        acceleration: Number | None = None,
        velocity: Number = 0,
    ) -> Limits:
        fastest, hardest = (None if x is None else Real(x) for x in (speed, acceleration))
        found = Limits(Real(jump), Real(goal), fastest, Real(delay), hardest, Real(velocity))
        for name, value in vars(found).items():
            if value is not None and value < 0:
                raise InputError(f"{name}: cannot be negative, as {value.decimal()} is")
        return found

    def used(self) -> dict[str, Real]:
        """Those that differ from the defaults."""
        given = vars(self).items()
        return {name: x for name, x in given if x or (name.startswith("max_") and x is not None)}

    def check(self, scene: Scene, plan: Plan) -> None:
        if self.jump_tolerance >= (least := min(scene.radii or [scene.radius])):
            raise InputError(
                f"jump_tolerance: must be less than the least radius, {least.decimal()}, "
                "so that no jump takes a robot's centre across a wall"
            )
        self.check_motion(scene, plan)

    def check_motion(self, scene: Scene, plan: Plan) -> None:
        """The part of `check` that holds at any radius."""
        for name in ("max_speed", "max_acceleration", "delay"):
            if name in self.used():
                refuse_yields(plan, name)
        for name in ("speeds", "accelerations"):
            if getattr(scene, name):
                refuse_yields(plan, f"the scene's limit on {name}")
        if self.velocity_tolerance and self.max_acceleration is None and not scene.accelerations:
            raise InputError(
                "velocity_tolerance: changes of velocity are checked only under a limit on "
                "acceleration; give --max-acceleration too"
            )
        if self.delay:
            refuse_height(scene, plan, "delay")


def refuse_yields(plan: Plan, question: str) -> None:
    if plan.yields:
        raise InputError(
            f"yields[0]: {question} is not decided for yields; "
            "turn the plan into waypoints with `unitdisk convert` first"
        )


def refuse_height(scene: Scene, plan: Plan, question: str) -> None:
    if plan.has_height or scene.has_height:
        raise InputError(
            f"{question} is not decided for robots with a z; "
            "--from-above drops it, and what is clear from above is clear in space"
        )


class Jump(NamedTuple):
    """A robot's two `points` at a jump; or a yielder's rest point and its leader's position."""

    time: Real
    robots: tuple[int, ...]
    points: tuple[Point, Point]


def jumps(timeline: Timeline, tolerance: Real) -> Iterator[Jump]:
    """Moves that begin too far from their robots, and pushes that are not continuous.

    The nearest member's push is δ, so all pushes are zero exactly when no member is overlapped.
    That must hold at the ends of a yield, and on both sides of a jump of its leader. A push also
    turns round in no time if the leader passes through a rest point.
    """
    for robot, time, before, after in timeline.leaps:
        if compare_distance(before, after, tolerance) > 0:
            yield Jump(time, (robot,), (before, after))
    for group in timeline.groups:
        ends = [(group.legs[0], group.legs[0].start), (group.legs[-1], group.legs[-1].end)]
        for earlier, later in pairwise(group.legs):
            ends += [(earlier, earlier.end), (later, later.start)] * earlier.phase.cut_off
        moments = [(k, time, leg.phase.at(time)) for leg, time in ends for k in leg.near]
        for robot, leg in group.nearest if group.depth_bound >= group.diameter else ():
            if (hit := _arrival(group, robot, leg)) is not None:
                moments.append((robot, hit, group.members[robot]))
        for robot, time, leader in moments:
            if compare_distance(rest := group.members[robot], leader, group.diameter) < 0:
                yield Jump(time, (robot, group.spec.leader), (rest, leader))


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


class Excess(NamedTuple):
    """At `time`, a phase's speed, acceleration or sudden change of velocity is past its `limit`.

    Its size is √square/scale.
    """

    what: Literal["speed", "acceleration", "sudden"]
    phase: Phase
    time: Real
    square: Real
    scale: Real
    limit: Real


def share_outside(curve: Bezier, radius: Real, doubts: Filter) -> Real | None:
    """A u at which a curve is farther than the radius from the origin, or None if it never is.

    Think of a robot of no size that follows the curve: it then overlaps the outside of a circle.
    """
    zero, one = Real(0), Real(1)
    follower = Phase(robot=0, start=zero, end=one, shape=curve)
    return overlap_time(Stretch(follower, Circle((0, 0), radius), zero, one, reach=zero), doubts)


def find_speeding(phase: Phase, limit: Real, doubts: Filter) -> Excess | None:
    """A time at which a phase is faster than the limit, or None if it never is.

    Speeds are taken per share u of the phase, which runs from 0 to 1, so the limit is multiplied by
    the duration. A segment's speed is then its length. An arc of radius r that turns by σ is
    fastest at its start, at 2r·tan(σ/2). `doubts` is the filter for curves, if there is one.
    """
    shape, duration = phase.shape, phase.end - phase.start
    if isinstance(shape, Point):
        return None
    allowed = limit * duration
    if isinstance(shape, Bezier):
        if (u := share_outside(curve := shape.velocity(), allowed, doubts)) is None:
            return None
        time = phase.start + duration * u
        return Excess("speed", phase, time, curve.at(u).norm_squared(), duration, limit)
    if isinstance(shape, Arc):
        square = 4 * shape.radius_squared * shape.half_tangent() ** 2
    else:
        square = shape.vector.norm_squared()
    if square <= allowed * allowed:
        return None
    return Excess("speed", phase, phase.start, square, duration, limit)


class Miss(NamedTuple):
    """A robot ends too far from every one of the `targets` that are left for it."""

    robot: int
    targets: Sequence[Point]


def misses(timeline: Timeline, tolerance: Real, choices: Sequence[Sequence[int]]) -> list[Miss]:
    """The robots that a largest matching leaves out. Each may take the targets in its `choices`."""
    targets, ends = timeline.scene.targets, timeline.final_positions()
    owner: dict[int, int] = {}
    taken: dict[int, int] = {}

    def reaches(robot: int, k: int) -> bool:
        end, target = comparable(ends[robot], targets[k])
        return end == target or compare_distance(end, target, tolerance) <= 0

    def matched(robot: int) -> bool:
        """Searches breadth first for a free target, and passes the others along the way on."""
        queue, found_by = [robot], dict[int, int]()
        for seeker in queue:
            for k in choices[seeker]:
                if k in found_by or not reaches(seeker, k):
                    continue
                found_by[k] = seeker
                if k in owner:
                    queue.append(owner[k])
                    continue
                while k >= 0:
                    owner[k] = heir = found_by[k]
                    taken[heir], k = k, taken.get(heir, -1)
                return True
        return False

    astray = [robot for robot in range(len(ends)) if not matched(robot)]
    left = [target for k, target in enumerate(targets) if k not in owner]
    return [Miss(k, [targets[k]] if timeline.scene.labeled else left) for k in astray]
