"""Scenes and plans from whatever the caller has: values or paths."""

from __future__ import annotations

import logging
import os
from typing import TypeAlias

from kernel import InputError, Number, Plan, Scene

from . import formats

__all__ = ["load_plan", "load_scene"]

PathLike: TypeAlias = str | os.PathLike[str]

log = logging.getLogger("unitdisk")


def load_scene(
    path: PathLike,
    *,
    radius: Number | None = None,
    robots: int | None = None,
    labeled: bool | None = None,
    map_file: PathLike | None = None,
) -> Scene:
    """Reads a scene of any known kind; the arguments override the file.

    `robots` keeps the first so many. A file with no radius gets the largest guaranteed one. That,
    and other notes, go to the logger `unitdisk`.
    """
    found = formats.read_scene(
        path, radius=radius, robots=robots, labeled=labeled, map_file=map_file
    )
    for note in found.notes:
        log.warning("%s", note)
    if found.radius_known:
        return found.scene
    from planner import measure

    separation = measure(found.scene)
    if not separation.max_radius:
        problem = separation.fault or "the file gives no radius, and none is the largest safe one"
        raise InputError(f"{os.fspath(path)}: {problem}; give one with --radius")
    log.warning("using radius %s, the largest with a guarantee", separation.max_radius)
    return found.scene.replace(radius=separation.max_radius)


def load_plan(path: PathLike) -> Plan:
    """Reads a plan."""
    return formats.read_plan(path)


def as_scene(scene: Scene | PathLike) -> Scene:
    return scene if isinstance(scene, Scene) else load_scene(scene)
