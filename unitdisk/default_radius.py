"""The radius of a scene whose file gives none."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from unitdisk._kernel import InputError, Real, Ring, Scene, Segment, UndecidedError
from unitdisk._kernel.runtime.limits import Limit, TimeUpError

from .formats.scene_file import SceneFile, tell
from .printable import printable

if TYPE_CHECKING:
    from unitdisk._planner import Separation

_HALF_A_CELL = Real("1/2")
# How often a radius that shuts a passage is halved, at most.
_HALVINGS = 10
# The search for a shut passage is limited in steps, so that every machine takes the same radius.
_STEPS = 10_000_000


def with_radius(found: SceneFile, source: object) -> Scene:
    """The scene with a radius that can be relied on, or an error that says why there is none."""
    if found.radius_known:
        return found.scene
    problem = "nothing gives the robots' radius; give one with --radius"
    if found.radius_by_guarantee and not found.scene.movers:
        from unitdisk._planner import measure

        scene = found.scene.replace(transient=False, speeds=None, accelerations=None)
        separation = measure(scene)
        if separation.max_radius:
            radius, why = _chosen(scene, separation.max_radius, separation.occupied)
            tell([f"using radius {radius}, {why}"])
            return found.scene.replace(radius=radius)
        problem = _why_none(separation, found.scene.transient)
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else "scene"
    raise InputError(f"{printable(name)}: {problem}")


def _why_none(separation: Separation, transient: bool) -> str:
    """Advises `--radius` only where a radius can help."""
    if separation.fault is not None and separation.omega == 0:
        return f"{separation.fault}; no radius fits there"
    if separation.pair is not None and separation.rho == 0 and not transient:
        return f"{separation.pair[1]}: overlaps {separation.pair[0]} at any radius"
    problem = separation.fault or "the file gives no radius, and none is the largest safe one"
    return f"{problem}; give one with --radius"


def _chosen(scene: Scene, largest: Real, occupied: str | None) -> tuple[Real, str]:
    """The radius, and the reason for it.

    The guarantee looks only at the room about starts and targets, so its largest radius may shut
    a door between them. Then a smaller one is taken, which has the guarantee too.
    """
    why = "the largest with a guarantee"
    if occupied is not None:
        why = f"as none is given; none has a guarantee, since {occupied}"
    if _is_unit_grid(scene):
        # A robot one cell wide gets through wherever a smaller one does.
        smaller = [_HALF_A_CELL] if largest > _HALF_A_CELL else []
    else:
        smaller = [largest / 2**k for k in range(1, _HALVINGS + 1)]
    try:
        with Limit(steps=_STEPS):
            if not smaller or not _is_shut(scene, largest):
                return largest, why
            if _is_shut(scene, smaller[-1]):
                return largest, f"{why}; walls bar the way even at radius {smaller[-1].decimal()}"
            radius = next((r for r in smaller[:-1] if not _is_shut(scene, r)), smaller[-1])
    except (TimeUpError, UndecidedError) as error:
        limit = str(error) or f"the search passed its limit of {_STEPS:,} steps"
        return largest, f"{why}; it may shut a passage, which is not known since {limit}"
    cause = f"as none is given and {largest.decimal()} would shut a passage"
    return radius, f"{cause}; --radius gives another"


def _is_unit_grid(scene: Scene) -> bool:
    """Whether all the walls run along the lines of one grid of unit squares."""
    rings = [shape for shape in (scene.boundary, *scene.obstacles) if shape is not None]
    if not rings or not isinstance(rings[0], Ring):
        return False
    origin = rings[0].vertices[0]

    def on_a_line(edge: object) -> bool:
        if not isinstance(edge, Segment) or (edge.vector.x and edge.vector.y):
            return False
        return all(value == int(value) for value in edge.start - origin)

    return all(isinstance(x, Ring) and x.edges and all(map(on_a_line, x.edges)) for x in rings)


def _is_shut(scene: Scene, radius: Real) -> bool:
    """Whether walls keep robots of this radius from the targets, as the planner would find."""
    from unitdisk._planner import UnsolvableError
    from unitdisk._planner.guaranteed.solve import shortest_paths
    from unitdisk._planner.setting.problem import Positions

    sized = scene.replace(radius=radius)
    try:
        shortest_paths(sized, Positions.of(sized))
    except UnsolvableError:
        return True
    return False
