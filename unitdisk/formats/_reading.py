"""From a path to a scene or a plan, by way of the reader for the file's kind."""

from __future__ import annotations

import os
from dataclasses import replace

from kernel import InputError, Number, Plan, Real

from ._discopygal import read_discopygal
from ._files import PathLike, read_text
from ._kinds import Kind, require, sniff
from ._movingai import read_scenario
from ._places import at, fault
from ._plan_json import plan_from_json
from ._scene_file import SceneFile
from ._scene_json import read_scene_json
from ._values import Numbers


def read_scene(
    path: PathLike,
    *,
    radius: Number | None = None,
    robots: int | None = None,
    labeled: bool | None = None,
    map_file: PathLike | None = None,
) -> SceneFile:
    """The scene in a file of any known kind.

    `radius` and `labeled` override the file, `robots` keeps the first so many, and `map_file` is
    the map of a MovingAI scenario.
    """
    exact = None if radius is None else Numbers().number(radius, "radius")
    if exact is not None and exact <= 0:
        raise fault("radius", f"must be positive, not {exact.decimal()}")
    with at(os.fspath(path)):
        found = _read_any_scene(path, exact, robots, map_file)
    scene = found.scene.replace(
        radius=found.scene.radius if exact is None else exact,
        labeled=found.scene.labeled if labeled is None else labeled,
    )
    return replace(found, scene=scene)


def _read_any_scene(
    path: PathLike, radius: Real | None, robots: int | None, map_file: PathLike | None
) -> SceneFile:
    kind, content = sniff(read_text(path), Kind.SCENE)
    if kind is Kind.MOVINGAI_SCENARIO:
        return read_scenario(content, path, radius, robots, map_file)
    if kind is Kind.MOVINGAI_MAP:
        raise InputError("this is a MovingAI map, which has no robots; give its .scen file")
    if kind is Kind.DISCOPYGAL:
        found = read_discopygal(content, radius, robots)
    else:
        require(kind, Kind.SCENE)
        found = SceneFile(read_scene_json(content, robots))
    if map_file is None:
        return found
    note = f"{os.fspath(map_file)} is not used: only a MovingAI scenario takes a map"
    return replace(found, notes=(*found.notes, note))


def read_plan(path: PathLike) -> Plan:
    """The plan in a file."""
    with at(os.fspath(path)):
        kind, content = sniff(read_text(path), Kind.PLAN)
        require(kind, Kind.PLAN)
        return plan_from_json(content)
