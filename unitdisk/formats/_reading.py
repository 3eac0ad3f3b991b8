"""From a path to a scene or a plan, by way of the reader for the file's kind."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any

from kernel import InputError, Number, Plan, Proof, Real, Scene

from ._csv import plan_from_csv
from ._discopygal import read_discopygal
from ._files import PathLike, read_text
from ._kinds import LOG_MAPS, Kind, require, sniff
from ._libmrp import read_problem
from ._logs import labeled_scene
from ._movingai import read_scenario
from ._places import at
from ._plan_json import plan_from_json
from ._proof_json import proof_from_json
from ._scene_file import SceneFile, checked_radius, first_robots, overridden, unused_map
from ._scene_json import read_scene_json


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
    exact = checked_radius(radius)
    with at(os.fspath(path)):
        return overridden(_read_any_scene(path, exact, robots, map_file), exact, labeled)


def _read_any_scene(
    path: PathLike, radius: Real | None, robots: int | None, map_file: PathLike | None
) -> SceneFile:
    kind, content = sniff(read_text(path), Kind.SCENE)
    if kind is Kind.MOVINGAI_SCENARIO:
        return read_scenario(content, path, radius, robots, map_file)
    if kind is Kind.MOVINGAI_MAP:
        raise InputError("this is a MovingAI map, which has no robots; give its .scen file")
    if kind in (Kind.XML_GRID, Kind.ROADMAP):
        raise InputError(f"this is {kind.value}, which is read only with its planner's log")
    if kind is Kind.DISCOPYGAL:
        found = read_discopygal(content, radius, robots)
    elif kind is Kind.LIBMRP_INPUT:
        problem = read_problem(content)
        found = labeled_scene(problem.space, first_robots(problem.agents, robots), radius)
    else:
        require(kind, Kind.SCENE)
        found = SceneFile(read_scene_json(content, robots))
    return replace(found, notes=found.notes + unused_map(map_file))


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
