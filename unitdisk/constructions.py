"""The paper's four counterexamples, as polygons for robots of radius 1, each with its proof."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from unitdisk._certify import certify_plan, certify_proof
from unitdisk._kernel import (
    Annulus,
    Arc,
    InputError,
    Move,
    NoPassing,
    Number,
    Plan,
    Point,
    Proof,
    Real,
    Ring,
    Scene,
    Slab,
    UndecidedError,
    parse,
)

from . import _planner as planner

__all__ = ["LIMITS", "Construction", "construct", "hourglass", "strip", "two_windows"]

LIMITS = {
    "monotone": parse("sqrt(13-6*sqrt(3))"),
    "weakly-monotone": 1 + planner.EPSILON_STAR,
    "hourglass": parse("3/2"),
    "strip": parse("2"),
}
"""The clearance that each construction comes arbitrarily near to."""

_OPEN_WINDOW = parse("2-sqrt(3)")


@dataclass(frozen=True)
class Construction:
    """A scene, its exact clearance and its certified proof.

    The two scenes that have no (weakly) monotone plan also come with a certified ordinary plan.
    """

    scene: Scene
    omega: Real
    proof: Proof
    plan: Plan | None = None


def construct(name: str, omega: Number) -> Construction:
    """Builds a counterexample whose clearance is at least `omega`, which must be below its limit.

    >>> found = construct("strip", "2-10**-30")
    >>> found.proof.claim, found.omega == Real("2-10**-30")
    ('unsolvable', True)
    """
    if name not in LIMITS:
        raise InputError(f"no construction is called {name!r}; there are {', '.join(LIMITS)}")
    if (wanted := Real(omega)) >= LIMITS[name]:
        limit = f"{LIMITS[name]} ≈ {LIMITS[name].decimal()}"
        raise InputError(f"omega: must be below {limit} for the {name} construction")
    wanted = max(wanted, Real(Fraction(math.floor(LIMITS[name] * 100) - 1, 100)))
    scene, proof, plan = _BUILDERS[name](wanted)
    found = planner.measure(scene).omega
    if proof is None or found is None or found < wanted or not certify_proof(scene, proof):
        raise UndecidedError(f"the {name} construction failed its own check at this clearance")
    if plan is not None and not certify_plan(scene, plan):
        raise UndecidedError(f"the plan for the {name} construction failed to certify")
    return Construction(scene, found, proof, plan)


def two_windows(k: Number, depth: Number) -> Scene:
    """A wall with two windows, and across each a spike exactly 2 from both jambs.

    The first spike's tip is (0, 1), its jambs are at the angle 2·arctan k either side of straight
    down, and a target lies at (0, −depth). The second is the same after half a turn. For k below
    2 − √3 the windows are too narrow to pass, and each robot must go between a spike and the
    other's target.
    """
    k, eighth = Real(k), Real("1/8")
    jamb = Point(4 * k, 3 * k * k - 1) / (1 + k * k)
    level = jamb.y

    def opposite(points: list[Point]) -> list[Point]:
        return [Point(10, 2 * level) - p for p in points]

    half = [
        Point(eighth, level + 7),
        Point(0, 1),
        Point(-eighth, level + 7),
        Point(-7, level + 7),
        Point(-7, level + eighth),
        Point(-jamb.x, level),
        Point(-7, level - eighth),
        Point(-7, level - 7),
    ]
    pier, start, target = (
        [jamb, Point(5, level - eighth)],
        [Point(-4, level + 4)],
        [Point(0, -Real(depth))],
    )
    return Scene(
        starts=start + opposite(start),
        targets=opposite(target) + target,
        boundary=half + opposite(half),
        obstacles=[pier + opposite(pier)],
        name="two windows",
    )


def hourglass(omega: Number) -> Scene:
    """Two robots in a room whose only door is exactly 2 wide, at a clearance just under 3/2.

    The room lies within a radius R < 4 of both jambs. Its wall all but touches each robot's
    clearance disk in the direction (±4, 3) from the far jamb, and the vertices double their
    distance from there, so their number grows with the logarithm of the precision.
    """
    if not Real("7/5") <= Real(omega) < LIMITS["hourglass"]:
        raise InputError("omega: must be at least 7/5 and below 3/2")
    step = Fraction(1, 32)
    while 64 * step * step > LIMITS["hourglass"] - Real(omega):
        step /= 2
    radius, offsets = 4 - 16 * step * step, list[Fraction]()
    while step <= Fraction(1, 4):
        offsets, step = [-step, *offsets, step], 2 * step
    tangents = [Fraction(0), *(Fraction(1, 3) + offset for offset in offsets)]
    right = [
        Point(radius * (1 - t * t) / (1 + t * t) - 1, radius * 2 * t / (1 + t * t))
        for t in tangents
    ]
    right = [Point(6, -9), Point(6, -1), Point(1, 0), *right]
    return Scene(
        starts=[(-1, "3/2"), (1, "3/2")],
        targets=[(-3, -6), (3, -6)],
        boundary=[*right, Point(0, "15/4"), *(Point(-p.x, p.y) for p in reversed(right))],
        name="hourglass",
    )


def strip(omega: Number) -> Scene:
    """Two labeled robots that must change places in a strip of width 2·omega."""
    half = Real(omega)
    return Scene(
        starts=[(3, 0), (-3, 0)],
        targets=[(-9, 0), (9, 0)],
        labeled=True,
        boundary=[(-12, -half), (12, -half), (12, half), (-12, half)],
        name="strip",
    )


Built = tuple[Scene, Proof | None, Plan | None]


def _windows(omega: Real, weak: bool) -> Built:
    limit, deepest = (
        (LIMITS["weakly-monotone"], 2 - planner.EPSILON_STAR)
        if weak
        else (LIMITS["monotone"], Real(2))
    )
    # The clearance misses its limit by less than 3 times k's shortfall, plus the depth's.
    scale = 1000
    while (limit - omega) * scale < 5:
        scale *= 10
    k, depth = (Fraction(math.ceil(x * scale) - 1, scale) for x in (_OPEN_WINDOW, deepest))
    scene = two_windows(k, depth)
    found = planner.refute_weakly_monotone(scene) if weak else planner.decide_monotone(scene)
    return scene, found if isinstance(found, Proof) else None, _pass_then_go_home(scene)


def _pass_then_go_home(scene: Scene) -> Plan:
    here, moves = list(scene.starts), list[Move]()
    past = [scene.starts[0] + Point(8, 0), scene.starts[1] - Point(8, 0)]
    for robot, goal in [*enumerate(past), *enumerate(scene.targets)]:
        for piece in planner.shortest_path(scene, here[robot], goal) or ():
            bend = (piece.center, piece.turn) if isinstance(piece, Arc) else (None, None)
            moves.append(Move(robot, len(moves), len(moves) + 1, piece.end, *bend))
        here[robot] = goal
    return Plan(moves)


def _hourglass(omega: Real) -> Built:
    scene, door = hourglass(omega), Point(0, 0)
    assert scene.boundary is not None
    cage = Ring([door, *scene.boundary.vertices[2:-2]])
    bands = tuple(Annulus(Point(x, 0), cut=Point(0, -1)) for x in (-1, 1))
    return scene, Proof("unsolvable", no_passing=NoPassing((0, 1), cage, bands, (door,))), None


def _strip(omega: Real) -> Built:
    scene = strip(omega)
    assert scene.boundary is not None
    argument = NoPassing((0, 1), scene.boundary, (Slab(Point(1, 0)),))
    return scene, Proof("unsolvable", no_passing=argument), None


_BUILDERS: dict[str, Callable[[Real], Built]] = {
    "monotone": lambda omega: _windows(omega, weak=False),
    "weakly-monotone": lambda omega: _windows(omega, weak=True),
    "hourglass": _hourglass,
    "strip": _strip,
}
