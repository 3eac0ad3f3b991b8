"""From two paths to a scene and a plan. Another planner's log completes its map."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any, NamedTuple

from kernel import Number, Plan, Proof, Real

from ._aasipp import aasipp_agents, declared_agents
from ._ccbs import ccbs_agents, configured_radius
from ._files import PathLike, read_text
from ._kinds import LOG_MAPS, Kind, sniff
from ._lacam import check_against_scenario, lacam_agents
from ._libmrp import read_problem, scheduled_agents
from ._logs import Agent, Workspace, assemble
from ._movingai import map_workspace, read_scenario
from ._places import at, fault
from ._proof_json import proof_from_json
from ._reading import plan_of, read_scene
from ._scene_file import SceneFile, checked_radius, overridden, unused_map
from ._xml_maps import grid_workspace, roadmap_nodes


class _File(NamedTuple):
    name: str
    kind: Kind
    content: Any


def read_pair(
    scene_path: PathLike,
    plan_path: PathLike,
    *,
    radius: Number | None = None,
    robots: int | None = None,
    labeled: bool | None = None,
    map_file: PathLike | None = None,
    positions: PathLike | None = None,
) -> tuple[SceneFile, Plan | Proof]:
    """A scene and a plan of any known kinds, or a proof. The options are those of `read_scene`."""
    exact, log = checked_radius(radius), _open(plan_path, Kind.PLAN)
    if log.kind not in LOG_MAPS:
        found = read_scene(
            scene_path,
            radius=exact,
            robots=robots,
            labeled=labeled,
            map_file=map_file,
            positions=positions,
        )
        with at(log.name):
            if log.kind is Kind.PROOF:
                return found, proof_from_json(log.content)
            plan = plan_of(log.kind, log.content, found.scene)
        return found if log.kind is Kind.PLAN else replace(found, radius_by_guarantee=False), plan
    if positions is not None:
        raise fault(log.name, f"{log.kind.value} has its own robots; leave out --positions")
    chart = _open(scene_path, Kind.SCENE)
    if chart.kind not in LOG_MAPS[log.kind]:
        raise fault(
            chart.name,
            f"this is {chart.kind.value}, but {log.name} is {log.kind.value}, "
            f"which goes with {LOG_MAPS[log.kind][0].value}",
        )
    space, agents = _read_log(chart, log, map_file)
    if chart.kind is not Kind.MOVINGAI_SCENARIO:
        space = space._replace(notes=space.notes + unused_map(map_file))
    size: Real | None = exact
    if size is None and log.kind is Kind.CCBS_LOG:
        size, notes = configured_radius(plan_path)
        space = space._replace(notes=space.notes + notes)
    with at(log.name):
        found, plan = assemble(space, agents, size, robots)
    return overridden(found, exact, labeled), plan


def _open(path: PathLike, wanted: Kind) -> _File:
    with at(name := os.fspath(path)):
        return _File(name, *sniff(read_text(path), wanted))


def _read_log(chart: _File, log: _File, map_file: PathLike | None) -> tuple[Workspace, list[Agent]]:
    if log.kind is Kind.LACAM_RESULT:
        return _lacam(chart, log, map_file)
    return {Kind.CCBS_LOG: _ccbs, Kind.AASIPP_LOG: _aasipp}.get(log.kind, _libmrp)(chart, log)


def _ccbs(chart: _File, log: _File) -> tuple[Workspace, list[Agent]]:
    with at(chart.name):
        if chart.kind is Kind.ROADMAP:
            note = f"{chart.name}: a roadmap has no walls, so robots can only hit each other"
            space, nodes = Workspace(notes=(note,)), roadmap_nodes(chart.content)
        else:
            space, nodes = grid_workspace(chart.content), None
    with at(log.name):
        return space, ccbs_agents(log.content, nodes)


def _aasipp(chart: _File, log: _File) -> tuple[Workspace, list[Agent]]:
    with at(chart.name):
        space, task = grid_workspace(chart.content), declared_agents(chart.content)
    with at(log.name):
        return space, aasipp_agents(log.content, task)


def _libmrp(chart: _File, log: _File) -> tuple[Workspace, list[Agent]]:
    with at(chart.name):
        problem = read_problem(chart.content)
    with at(log.name):
        return problem.space, scheduled_agents(log.content, problem)


def _lacam(chart: _File, log: _File, map_file: PathLike | None) -> tuple[Workspace, list[Agent]]:
    with at(log.name):
        agents = lacam_agents(log.content)
    with at(chart.name):
        if chart.kind is Kind.MOVINGAI_MAP:
            return map_workspace(chart.content, chart.name), agents
        found = read_scenario(chart.content, chart.name, None, len(agents), map_file)
    with at(log.name):
        check_against_scenario(agents, found.scene)
    note = f"{log.name} is for the first {len(agents)} robots of {chart.name}"
    return Workspace(found.scene.boundary, found.scene.obstacles, (*found.notes, note)), agents
