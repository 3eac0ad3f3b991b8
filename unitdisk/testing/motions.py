"""Exact contacts with curves, unequal radii, transient robots and moving disks.

As in `contacts`, a family is valid when `hair` is zero. In most, a horizontal strip separates the
two bodies throughout, and they are directly opposite each other at one moment.
"""

from __future__ import annotations

from collections.abc import Callable

from unitdisk._kernel import Arc, Bezier, Move, MovingDisk, Plan, Point, Real, Scene, Yield

from .case import Case
from .choices import Choices

Family = Callable[[Choices, Real], Case]


def _moment(choose: Choices) -> Real:
    """A time between 1/4 and 3/4."""
    return choose.number([0.5, 0.25], ["1/3", "sqrt(2)/2"])


def _dip(choose: Choices, time: Real, lowest: Point, up: int = 1) -> Bezier:
    """A curve with the height 3(u − time)²(1 + uⁿ) over `lowest`, or under it if `up` is −1.

    Both ends are over 2 to the side of that point. The factors of 3 keep a cubic dyadic.
    """
    n, speed = choose.pick([1] if choose.doubles else [1, 1, 3, 5, 13]), 3 * choose.length(3) * up
    terms = [lowest - Point(speed * time, 0), Point(speed, 0), *[Point(0, 0)] * (n + 1)]
    for k, coefficient in enumerate((time * time, -2 * time, Real(1))):
        for power in (k, k + n):
            terms[power] += Point(0, 3 * up * coefficient)
    return Bezier.of_powers(terms)


def _along(robot: int, curve: Bezier) -> Move:
    return Move(robot, 0, 1, curve.end, via=curve.points[1:-1])


def curve_graze(choose: Choices, hair: Real) -> Case:
    curve, rest = _dip(choose, time := _moment(choose), Point(0, 0)), Point(0, hair - 2)
    scene = Scene([curve.start, rest], [curve.end, rest])
    return Case(scene, Plan([_along(0, curve)]), "robot-robot", time, (0, 1))


def curve_meets_curve(choose: Choices, hair: Real) -> Case:
    time = _moment(choose)
    upper, lower = _dip(choose, time, Point(0, 0)), _dip(choose, time, Point(0, hair - 2), -1)
    scene = Scene([upper.start, lower.start], [upper.end, lower.end])
    return Case(scene, Plan([_along(0, upper), _along(1, lower)]), "robot-robot", time, (0, 1))


def curve_meets_arc(choose: Choices, hair: Real) -> Case:
    """A quarter turn passes its highest point half way through its time."""
    radius, time = choose.length(1), Real("1/2")
    center, spoke = Point(0, hair - 2 - radius), Point("4/5", "3/5") * radius
    arc = Arc(center + spoke, center + spoke.left(), center, "ccw")
    curve = _dip(choose, time, Point(0, 0))
    plan = Plan([_along(0, curve), Move(1, 0, 1, arc.end, center, "ccw")])
    scene = Scene([curve.start, arc.start], [curve.end, arc.end])
    return Case(scene, plan, "robot-robot", time, (0, 1))


def curve_to_wall(choose: Choices, hair: Real) -> Case:
    curve = _dip(choose, time := _moment(choose), Point(0, 0))
    scene = Scene([curve.start], [curve.end], obstacles=[[(-9, hair - 1), (9, hair - 1)]])
    return Case(scene, Plan([_along(0, curve)]), "robot-obstacle", time, (0,))


def curve_leads(choose: Choices, hair: Real) -> Case:
    """A leader on a curve pushes a robot to a wall."""
    curve, rest = _dip(choose, time := _moment(choose), Point(0, 0)), Point(0, -1)
    wall = [(-9, hair - 3), (9, hair - 3)]
    scene = Scene([curve.start, rest], [curve.end, rest], obstacles=[wall])
    return Case(
        scene, Plan([_along(0, curve)], [Yield(0, [1], 0, 1)]), "robot-obstacle", time, (1,)
    )


def _pass(choose: Choices, time: Real, height: Real | int = 0) -> tuple[Point, Move]:
    """Robot 0's start and its level move, which crosses the y-axis at `time` and ends at time 1."""
    speed = choose.length(16)
    return Point(-speed * time, height), Move(0, 0, 1, (speed * (1 - time), height))


def _small(choose: Choices) -> Real:
    return choose.number([0.5, 0.25], ["1/3", "sqrt(2)/2"])


def unequal_graze(choose: Choices, hair: Real) -> Case:
    start, move = _pass(choose, time := _moment(choose))
    radii = [_small(choose), choose.length(1)][:: choose.pick([1, -1])]
    rest = Point(0, radii[0] + radii[1] - hair)
    scene = Scene([start, rest], [move.to, rest], radii=radii)
    return Case(scene, Plan([move]), "robot-robot", time, (0, 1))


def unequal_gate(choose: Choices, hair: Real) -> Case:
    """The smaller robot goes between two posts that would stop the larger."""
    start, move = _pass(choose, time := _moment(choose))
    radius, rest = _small(choose), Point(0, 9)
    posts = [[(0, radius - hair)], [(0, -radius)]]
    scene = Scene([start, rest], [move.to, rest], obstacles=posts, radii=[radius, 2])
    return Case(scene, Plan([move]), "robot-obstacle", time, (0,))


def handover(choose: Choices, hair: Real) -> Case:
    """One robot appears at the instant that the other vanishes, and drives over its last place."""
    time, start, entry = choose.length(1), Point(-choose.length(3), 0), Point(2 - hair, 0)
    moves = [Move(0, 0, time, (0, 0)), Move(1, time, time + 1, start)]
    scene = Scene([start, entry], [m.to for m in moves], labeled=True, transient=True)
    return Case(scene, Plan(moves), "robot-robot", time, (0, 1))


def vanish(choose: Choices, hair: Real) -> Case:
    """A robot waits in the way, and is gone just as the other arrives, unless it lingers."""
    time, rest = choose.length(1), Point(2, 0)
    moves = [Move(0, 0, time + 4, (4, 0)), Move(1, 0, time + hair, rest)]
    scene = Scene([(-time, 0), rest], [m.to for m in moves], labeled=True, transient=True)
    return Case(scene, Plan(moves), "robot-robot", time + hair, (0, 1))


def disk_passes(choose: Choices, hair: Real) -> Case:
    start, move = _pass(choose, time := _moment(choose))
    radius = choose.length(1)
    center, other = _pass(choose, time, hair - radius - 1)
    disk = MovingDisk(-center, radius, [Move(0, 0, 1, -other.to)])
    scene = Scene([start], [move.to], obstacles=[disk])
    return Case(scene, Plan([move]), "robot-obstacle", time, (0,))


def disk_comes_late(choose: Choices, hair: Real) -> Case:
    """The plan has ended before the disk sets out."""
    radius, time = _small(choose), _moment(choose)
    center, other = _pass(choose, time, radius + 1 - hair)
    disk = MovingDisk(center, radius, [Move(0, 2, 3, other.to)])
    scene = Scene([(0, -choose.length(1))], [(0, 0)], obstacles=[disk])
    return Case(scene, Plan([Move(0, 0, 1, (0, 0))]), "robot-obstacle", 2 + time, (0,))


FEATURES: dict[str, tuple[Family, ...]] = {
    "curves": (curve_graze, curve_to_wall, curve_meets_curve, curve_meets_arc, curve_leads),
    "radii": (unequal_graze, unequal_gate),
    "transient": (handover, vanish),
    "moving-disks": (disk_passes, disk_comes_late),
}
