"""The radius of a scene whose file gives none."""

from __future__ import annotations

import os

from kernel import InputError, Scene

from .formats.scene_file import SceneFile, tell
from .support.printable import printable


def with_radius(found: SceneFile, source: object) -> Scene:
    """The scene with a radius that can be relied on, or an error that asks for one."""
    if found.radius_known:
        return found.scene
    problem = "nothing gives the robots' radius"
    if found.radius_by_guarantee and not found.scene.movers:
        from planner import measure

        separation = measure(found.scene.replace(transient=False))
        if separation.max_radius:
            why = "the largest with a guarantee"
            if separation.occupied is not None:
                why = f"as none is given; none has a guarantee, since {separation.occupied}"
            tell([f"using radius {separation.max_radius}, {why}"])
            return found.scene.replace(radius=separation.max_radius)
        problem = separation.fault or "the file gives no radius, and none is the largest safe one"
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else "scene"
    raise InputError(f"{printable(name)}: {problem}; give one with --radius")
