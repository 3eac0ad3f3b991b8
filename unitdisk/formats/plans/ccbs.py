"""Logs of Continuous-CBS. A log is a copy of the task, followed by the paths."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from unitdisk._kernel import Point, Real

from ..kinds import LogFormat, Opened
from ..logs import Agent, Log, note_false_costs
from ..maps import graphml, xml_grid
from ..options import Options
from ..scene_file import Workspace
from ..sections import ends, is_log, require_sections, rounding, section_tracks, summary_of
from ..text.document import Document
from ..text.files import read_text
from ..text.places import at, fault
from ..text.printed import double, whole
from ..text.xml import attribute, children, load_xml, only, optional

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

# On a grid i is the row. On a roadmap it is a node's first coordinate.
_GRID_AXES, _ROADMAP_AXES = ("_j", "_i"), ("_i", "_j")


def _read(document: Document, chart: Opened, options: Options) -> Log:
    assert document.xml is not None and chart.document.xml is not None
    with at(document.name):
        require_sections(document.xml)
    with at(chart.document.name):
        if chart.format is graphml.FORMAT:
            chart.document.note("a roadmap has no walls, so robots can only hit each other")
            space, nodes = Workspace(), graphml.roadmap_nodes(chart.document.xml)
        else:
            space, nodes = xml_grid.grid_workspace(chart.document, only_ones=True), None
    with at(document.name):
        agents = _agents(document.xml, nodes)
    note_false_costs(document, summary_of(document.xml), "flowtime", agents)
    radius = None if options.radius else _configured_radius(document)
    agents = [replace(agent, radius=radius) for agent in agents]
    return Log(space, agents, rounding=partial(rounding, [a.track for a in agents], bits=52))


def _agents(root: Element, nodes: Sequence[Point] | None) -> list[Agent]:
    """The agents of the task with their paths. `nodes` are those of the roadmap, if it is one."""
    agents = [_task(agent, nodes, place) for agent, place in children(root, "agent", "")]
    if not agents:
        raise fault("", "the task is missing: there is no <agent> with a goal before <log>")
    seen: set[int] = set()
    paths: dict[int, tuple[Element, str]] = {}
    for agent, place in children(only(root, "log", ""), "agent", "log"):
        number = attribute(whole, agent, "number", place)
        if number in seen:
            raise fault(place, f"a second path for agent {number}")
        if not 0 <= number < len(agents):
            raise fault(place, f"a path for agent {number}, but the task has {len(agents)} agents")
        seen.add(number)
        if (path := optional(agent, "path", place)) is not None:
            paths[number] = path, f"{place}/path"
    axes = _GRID_AXES if nodes is None else _ROADMAP_AXES
    tracks = dict(zip(paths, section_tracks(list(paths.values()), axes), strict=True))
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


def _configured_radius(log: Document) -> Real | None:
    """The `agent_size` of the config.xml beside a log, if any."""
    path = os.path.join(os.path.dirname(log.name), "config.xml")
    if not os.path.isfile(path):
        return None
    with at(path):
        place = "algorithm/agent_size"
        if (size := optional(load_xml(read_text(path)), place, "")) is None:
            return None
        if (radius := double(size.text, place)) <= 0:
            raise fault(place, f"must be positive, not {radius.decimal()}")
    log.note(f"using radius {radius.decimal(17)}, the agent_size in {path}")
    if 2 * radius > 1:
        log.note(
            "Continuous-CBS plans for sqrt(2)/4 in place of any agent_size above 0.5; "
            'the verdict is for the size written, unless you give --radius "sqrt(2)/4"'
        )
    return radius


FORMAT = LogFormat(
    "a Continuous-CBS log",
    "planner-logs.md#continuous-cbs",
    lambda document: is_log(document.xml),
    _read,
    maps=(xml_grid.FORMAT, graphml.FORMAT),
)
