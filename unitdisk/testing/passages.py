"""Scenes for a planner with unequal radii, or with two robots just either side of a threshold.

Robots that swap ends are at some time one above the other, so they need a place as high as both
diameters together. A robot that changes rooms needs a door as wide as itself. All else is roomy.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from unitdisk._kernel import InputError, Point, Real, Ring, Scene

from . import layouts
from .choices import Choices

FEATURES = ("radii", "threshold")


@dataclass(frozen=True)
class Problem:
    """A scene, and whether it has a plan. It is `close` if a small change would alter that."""

    scene: Scene
    solvable: bool = True
    close: bool = False


def checked_features(features: Iterable[str], wishes: layouts.Wishes) -> tuple[str, ...]:
    """The features in a fixed order, if they are known and go with the other wishes."""
    wanted = {features} if isinstance(features, str) else set(features)
    for name in sorted(wanted - set(FEATURES)):
        raise InputError(f"features: expected one of {', '.join(FEATURES)}, found {name!r}")
    if wanted and wishes != layouts.Wishes(labeled=wishes.labeled, max_robots=wishes.max_robots):
        raise InputError("features have scenes of their own: give no epsilon, rho or family")
    if wanted and wishes.max_robots < 2:
        raise InputError("max_robots: must be at least 2 with features")
    return tuple(name for name in FEATURES if name in wanted)


def problem(choose: Choices, wishes: layouts.Wishes, features: tuple[str, ...]) -> Problem:
    """A scene with one or more of the features; with none, the usual scene."""
    if not features:
        return Problem(layouts.scene(choose, wishes))
    if "radii" in features and choose.below(2):
        scene = layouts.scene(choose, wishes)
        if len(scene.starts) > 1:
            return Problem(_with_smaller_robots(choose, scene))
    unequal = "radii" in features and ("threshold" not in features or choose.below(2))
    solvable = "threshold" not in features or not choose.below(2)
    radii = [Real(1), choose.number([0.5, 0.75, 0.25]) if unequal else Real(1)]
    if choose.below(2):
        radii.reverse()
    spare = Real(1 if solvable else -1) / choose.pick([4, 16, 64, 1024])
    shapes = [_door] if wishes.labeled is False else [_corridor, _bay, _door]
    scene = choose.pick(shapes)(choose, radii, spare)
    if wishes.labeled:
        scene = scene.replace(labeled=True)
    return Problem(scene.transformed(**choose.placement()), solvable, close=True)


def _with_smaller_robots(choose: Choices, scene: Scene) -> Scene:
    """A plan for the scene as it was is still valid. One robot keeps its size."""
    radii = [scene.radius * choose.number([0.5, 0.75, 0.25], ["2/3"]) for _ in scene.starts]
    radii[choose.below(len(radii))] = scene.radius
    return scene.replace(radii=radii)


def _corridor(choose: Choices, radii: list[Real], spare: Real) -> Scene:
    length, height = choose.length(8), 2 * (radii[0] + radii[1]) + spare
    ends = [Point(2, height / 2), Point(length - 2, height / 2)]
    walls = [Point(0, 0), Point(length, 0), Point(length, height), Point(0, height)]
    return Scene(ends, ends[::-1], labeled=True, boundary=walls, radii=radii)


def _bay(choose: Choices, radii: list[Real], spare: Real) -> Scene:
    """The corridor is too low for passing, except perhaps where the bay opens off it."""
    low, height = Real(2.125), 2 * (radii[0] + radii[1]) + spare
    left = choose.length(4)
    right = left + choose.length(6)
    ends = [Point(2, low / 2), Point(right + 2, low / 2)]
    bay = [Point(right, low), Point(right, height), Point(left, height), Point(left, low)]
    walls = [Point(0, 0), Point(right + 4, 0), Point(right + 4, low), *bay, Point(0, low)]
    return Scene(ends, ends[::-1], labeled=True, boundary=walls, radii=radii)


def _door(choose: Choices, radii: list[Real], spare: Real) -> Scene:
    """Both robots go through one door, and the larger has radius 1."""
    sill, far = choose.length(1), 6 + choose.number([1, 0.25, 3])
    jambs = [
        Ring([Point(6, low), Point(far, low), Point(far, high), Point(6, high)])
        for low, high in ((Real(0), sill), (sill + 2 + spare, Real(10)))
    ]
    walls = [Point(0, 0), Point(far + 6, 0), Point(far + 6, 10), Point(0, 10)]
    starts, targets = ([Point(x, 2), Point(x, 8)] for x in (Real(2), far + 4))
    return Scene(starts, targets, boundary=walls, obstacles=jambs, radii=radii)
