"""From a path to a scene or a plan, by way of the reader for the file's kind."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from kernel import InputError, Number, Plan, Proof, Real, Scene

from ._csv import plan_from_csv
from ._discopygal import read_discopygal
from ._files import PathLike, read_text
from ._kinds import LOG_MAPS, Kind, require, sniff
from ._libmrp import read_problem
from ._logs import Workspace, labeled_scene
from ._movingai import read_scenario
from ._places import at
from ._plan_json import plan_from_json
from ._positions import with_positions
from ._proof_json import proof_from_json
from ._scene_file import SceneFile, checked_radius, first_robots, overridden, unused_map
from ._scene_json import read_scene_json
from ._workspaces import cgshop_workspace, geometry_workspace

_WORKSPACES: dict[Kind, Callable[[Any], Workspace]] = {
    Kind.CGSHOP: cgshop_workspace,
    Kind.GEOJSON: geometry_workspace,
    Kind.WKT: geometry_workspace,
}


def read_scene(
    path: PathLike,
    *,
    radius: Number | None = None,
    robots: int | None = None,
    labeled: bool | None = None,
    map_file: PathLike | None = None,
    positions: PathLike | None = None,
) -> SceneFile:
    """The scene in a file of any known kind.

    `radius` and `labeled` override the file, `robots` keeps the first so many, and `map_file` is
    the map of a MovingAI scenario. `positions` is a CSV file of starts and targets, which a
    workspace needs; in any other scene they replace the robots.
    """
    exact = checked_radius(radius)
    with at(os.fspath(path)):
        kind, content = sniff(read_text(path), Kind.SCENE)
        if kind in _WORKSPACES and positions is None:
            raise InputError(
                f"this is {kind.value}, which has no robots; give them with --positions FILE.csv"
            )
        kept = robots if positions is None else None
        found = _read_any_scene(kind, content, path, exact, kept, map_file)
    if positions is not None:
        found = replace(found, scene=with_positions(found.scene, positions, robots))
    return overridden(found, exact, labeled)


def _read_any_scene(
    kind: Kind,
    content: Any,
    path: PathLike,
    radius: Real | None,
    robots: int | None,
    map_file: PathLike | None,
) -> SceneFile:
    if kind is Kind.MOVINGAI_SCENARIO:
        return read_scenario(content, path, radius, robots, map_file)
    if kind is Kind.MOVINGAI_MAP:
        raise InputError("this is a MovingAI map, which has no robots; give its .scen file")
    if kind in (Kind.XML_GRID, Kind.ROADMAP):
        raise InputError(f"this is {kind.value}, which is read only with its planner's log")
    if kind in _WORKSPACES:
        space = _WORKSPACES[kind](content)
        scene = Scene((), (), boundary=space.boundary, obstacles=space.obstacles)
        found = SceneFile(scene, notes=tuple(f"{os.fspath(path)}: {n}" for n in space.notes))
    elif kind is Kind.DISCOPYGAL:
        found = read_discopygal(content, radius, robots)
    elif kind is Kind.LIBMRP_INPUT:
        problem = read_problem(content)
        found = labeled_scene(problem.space, first_robots(problem.agents, robots), radius)
    else:
        require(kind, Kind.SCENE)
        found = SceneFile(read_scene_json(content, robots))
    return replace(found, notes=found.notes + unused_map(map_file))


def adjust_scene(
    scene: Scene,
    *,
    radius: Number | None = None,
    robots: int | None = None,
    labeled: bool | None = None,
    map_file: PathLike | None = None,
    positions: PathLike | None = None,
) -> SceneFile:
    """A scene value under the options of `read_scene`."""
    if positions is not None:
        scene = with_positions(scene, positions, robots)
    elif robots is not None:
        starts, targets = (first_robots(points, robots) for points in (scene.starts, scene.targets))
        scene = scene.replace(starts=starts, targets=targets)
    found = SceneFile(scene, notes=unused_map(map_file))
    if radius is None and labeled is None:
        return found
    return overridden(found, checked_radius(radius), labeled)


def read_plan(path: PathLike, scene: Scene | None = None) -> Plan:
    """The plan in a file. CSV waypoints need their `scene`, and logs need `read_pair`."""
    with at(os.fspath(path)):
        return plan_of(*sniff(read_text(path), Kind.PLAN), scene)


def read_proof(path: PathLike) -> Proof:
    """The proof in a file."""
    with at(os.fspath(path)):
        kind, content = sniff(read_text(path), Kind.PROOF)
        require(kind, Kind.PROOF)
        return proof_from_json(content)


def plan_of(kind: Kind, content: Any, scene: Scene | None) -> Plan:
    if kind in LOG_MAPS:
        partner = LOG_MAPS[kind][0].value
        raise InputError(f"this is {kind.value}, which is read only with the path of {partner}")
    if kind is Kind.CSV:
        if scene is None:
            raise InputError("CSV waypoints are read only with their scene")
        return plan_from_csv(scene, content)
    require(kind, Kind.PLAN)
    return plan_from_json(content)
