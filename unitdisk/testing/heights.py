"""Takes a case of the plane into space, in a way that keeps its verdict and its time.

A case between robots is turned out of the plane, which keeps every distance, and then stretched
upwards by the downwash. In any other case the robots move on a slope. Walls are upright, so they
see what they saw, and two robots only get further apart.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from unitdisk._kernel import InputError, Plan, Point, Point3, Real

from .case import Case
from .choices import Choices

# Arcs and yields stay in the plane, so these families have none.
_TURNED = (
    *("graze", "crossing", "curve-graze", "curve-meets-curve"),
    *("unequal-graze", "handover", "vanish"),
)
_SLOPED = (
    *("door", "corridor", "stop-short", "disk", "round-room", "curve-to-wall"),
    *("unequal-gate", "disk-passes", "disk-comes-late"),
)
# Where the x and y axes go: each is a pair of unit vectors at a right angle.
_UPRIGHT = [(Point3(1, 0, 0), Point3(0, 0, 1)), (Point3(0, 0, 1), Point3(0, 1, 0))]
_OBLIQUE = [
    (Point3("2/3", "1/3", "2/3"), Point3("-2/3", "2/3", "1/3")),
    (Point3(1, 0, 0), Point3(0, "1/2", "sqrt(3)/2")),
]


def families(names: Iterable[str]) -> list[str]:
    """Those of the families that can have a height."""
    if found := [name for name in names if name in _TURNED or name in _SLOPED]:
        return found
    raise InputError(f"family: with height, expected one of {', '.join(_TURNED + _SLOPED)}")


def check_downwash(downwash: Real, doubles: bool) -> None:
    if downwash < 1:
        raise InputError(f"downwash: must be at least 1, not {downwash.decimal()}")
    if doubles and (downwash > 16 or int(4 * downwash) != 4 * downwash):
        raise InputError("downwash: with doubles, it must be a multiple of 1/4, and at most 16")


def lifted(choose: Choices, case: Case, downwash: Real) -> Case:
    first, second = choose.among(_UPRIGHT, _OBLIQUE)

    def place(point: Point) -> Point3:
        if case.family in _SLOPED:
            return Point3(point.x, point.y, point.x + 2 * point.y)
        turned = first * point.x + second * point.y
        return Point3(turned.x, turned.y, turned.z * downwash)

    starts, targets = (map(place, points) for points in (case.scene.starts, case.scene.targets))
    scene = case.scene.replace(starts=starts, targets=targets, downwash=downwash)
    plan = Plan([move.mapped(place) for move in case.plan.moves])
    return replace(case, scene=scene, plan=plan, proof=None)
