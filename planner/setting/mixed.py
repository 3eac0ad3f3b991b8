"""Mixed fleets: scenes with radii, speeds, accelerations or moving disks.

The theorems and proofs are about equal robots among still walls, and say nothing about these.
"""

from __future__ import annotations

from collections.abc import Iterator

from unitdisk._kernel import Number, Real, Scene
from unitdisk._kernel.filters.batch import ShapeArray, frame_of, nearest, walls_of
from unitdisk._kernel.filters.fit import Fit, start_name, target_name

from .separation import Separation


def mixed_by(scene: Scene) -> str | None:
    """The place of the first thing that makes the scene mixed, if anything does."""
    own = [key for key in ("radii", "speeds", "accelerations") if getattr(scene, key) is not None]
    return next(iter(own + [f"obstacles[{k}].disk.moves" for k in scene.movers]), None)


def with_limits(scene: Scene, speed: Number | None, acceleration: Number | None) -> Scene:
    """The scene with limits for all robots. As in the certifier, they replace the robots' own."""
    given = {"speeds": speed, "accelerations": acceleration}
    changes = {key: [Real(x)] * len(scene.starts) for key, x in given.items() if x is not None}
    return scene.replace(**changes) if changes else scene


def plain_at(scene: Scene, radius: Real) -> Scene:
    """The same walls and positions, for equal robots of this radius. Moving disks are left out."""
    still = [shape for k, shape in enumerate(scene.obstacles) if k not in scene.movers]
    return scene.replace(radius=radius, speeds=None, accelerations=None, obstacles=still)


def measure_mixed(scene: Scene) -> Separation:
    """No separation and no guarantee: only whether each robot fits, at its own radius."""
    if scene.has_height or scene.transient:
        plain_at(scene, scene.radius).require_plain("the planner")
    fault = next(_misfits(scene), None)
    return Separation(None, None, None, None, None, Real(0), scene.labeled, fault, None)


def _misfits(scene: Scene) -> Iterator[str]:
    """An unlabeled target is held to the least radius, since any robot may take it."""
    fit = Fit(scene)
    if fit.clearance is not None and fit.clearance.shuts_out:
        yield ": ".join(next(fit.misfits()))
    frame, own = frame_of(scene), [scene.radius_of(k) for k in fit.starts]
    at_targets = own if scene.labeled else [min(own, default=scene.radius)] * len(own)
    walls = walls_of(scene, frame)

    def overlap(place: str, other: object, measure: str, gap: Real, needs: Real) -> str:
        sizes = f"{measure} {max(gap + needs, Real(0)).decimal()}, needs {needs.decimal()}"
        return f"{place}: overlaps {other} ({sizes})"

    for points, radii, name in (
        (scene.starts, own, start_name),
        (scene.targets, at_targets, target_name),
    ):
        robots = ShapeArray(points, frame, radii)
        if (found := nearest(robots, walls)) and found.distance < 0:
            k, wall = found.first, scene.walls[found.second]
            yield overlap(name(scene, k), wall, "clearance", found.distance, radii[k])
        if (found := nearest(robots, robots)) and found.distance < 0:
            j, k = found.first, found.second
            needs = radii[j] + radii[k]
            yield overlap(name(scene, k), name(scene, j), "distance", found.distance, needs)
    disks = scene.movers.values()
    movers = ShapeArray([disk.center for disk in disks], frame, [disk.radius for disk in disks])
    if (found := nearest(ShapeArray(scene.starts, frame, own), movers)) and found.distance < 0:
        k, mover = found.first, f"obstacle {list(scene.movers)[found.second]} before it moves"
        yield overlap(start_name(scene, k), mover, "clearance", found.distance, own[k])
