"""Logs of Continuous-CBS. A log is a copy of the task, followed by the paths."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from kernel import Point, Real

from ._files import PathLike, read_text
from ._logs import Agent
from ._places import at, fault
from ._printed import double, whole
from ._tracks import Track
from ._xml import attribute, children, ends, load_xml, only, optional, section_track

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

# On a grid i is the row. On a roadmap it is a node's first coordinate.
_GRID_AXES, _ROADMAP_AXES = ("_j", "_i"), ("_i", "_j")


def ccbs_agents(root: Element, nodes: Sequence[Point] | None) -> list[Agent]:
    """The agents of the task with their paths. `nodes` are those of the roadmap, if it is one."""
    agents = [_task(agent, nodes, place) for agent, place in children(root, "agent", "")]
    if not agents:
        raise fault("", "the task is missing: there is no <agent> with a goal before <log>")
    tracks: dict[int, Track] = {}
    for agent, place in children(only(root, "log", ""), "agent", "log"):
        number = attribute(whole, agent, "number", place)
        if number in tracks:
            raise fault(place, f"a second path for agent {number}")
        if not 0 <= number < len(agents):
            raise fault(place, f"a path for agent {number}, but the task has {len(agents)} agents")
        path = optional(agent, "path", place)
        axes = _GRID_AXES if nodes is None else _ROADMAP_AXES
        tracks[number] = () if path is None else section_track(path, axes, f"{place}/path")
    return [replace(agent, track=tracks.get(k, ())) for k, agent in enumerate(agents)]


def _task(agent: Element, nodes: Sequence[Point] | None, place: str) -> Agent:
    if nodes is None:
        if "start_id" in agent.attrib and "start_i" not in agent.attrib:
            raise fault(place, "the task names nodes of a roadmap, but the map is a grid")
        return Agent(place, *ends(agent, _GRID_AXES, place))
    start, goal = (attribute(whole, agent, name, place) for name in ("start_id", "goal_id"))
    for node in (start, goal):
        if not 0 <= node < len(nodes):
            raise fault(place, f"there is no node {node}; the roadmap has {len(nodes)}")
    return Agent(place, nodes[start], nodes[goal])


def configured_radius(log_path: PathLike) -> tuple[Real | None, tuple[str, ...]]:
    """The `agent_size` of the config.xml beside a log, if any, and a note that says so."""
    path = os.path.join(os.path.dirname(log_path), "config.xml")
    if not os.path.isfile(path):
        return None, ()
    with at(path):
        place = "algorithm/agent_size"
        if (size := optional(load_xml(read_text(path)), place, "")) is None:
            return None, ()
        if (radius := double(size.text, place)) <= 0:
            raise fault(place, f"must be positive, not {radius.decimal()}")
    return radius, (f"using radius {radius.decimal(17)}, the agent_size in {path}",)
