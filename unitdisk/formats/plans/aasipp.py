"""Logs of AA-SIPP(m). Each agent of a log repeats its task and its size."""

from __future__ import annotations

import os
import re
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from unitdisk._kernel import Real

from ..kinds import LogFormat, Opened
from ..logs import Agent, Log, note_false_costs
from ..maps import xml_grid
from ..maps.named_files import note_other_map
from ..maps.xml_obstacles import moving_obstacles
from ..options import Options
from ..sections import (
    XY,
    ends,
    is_log,
    require_sections,
    rounding,
    section_tracks,
    size_of,
    summary_of,
)
from ..text.document import Document
from ..text.places import at, fault, quoted
from ..text.xml import children, only, optional

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element


def _recognises(document: Document) -> bool:
    if (root := document.xml) is None or not is_log(root):
        return False
    signs = ("agents", "log/taskfilename", "log/summary[@agentssolved]")
    return any(root.find(sign) is not None for sign in signs) or any(
        "start.x" in agent.attrib for agent in root.findall("log/agent")
    )


def _read(document: Document, chart: Opened, options: Options) -> Log:
    assert document.xml is not None and chart.document.xml is not None
    with at(document.name):
        require_sections(document.xml)
    with at(chart.document.name):
        space, task = xml_grid.grid_workspace(chart.document), _declared_agents(chart.document.xml)
    with at(document.name):
        agents = _logged_agents(document.xml, task)
        disks = [disk for disk in moving_obstacles(document) if disk not in space.obstacles]
    note_other_map(document, document.xml.findtext("log/mapfilename", "").strip(), chart.document)
    note_false_costs(document, summary_of(document.xml), "flowtime", agents)
    space = space._replace(obstacles=[*space.obstacles, *disks])
    return Log(space, agents, rounding=partial(rounding, [a.track for a in agents], bits=23))


def _named_map(document: Document) -> str:
    """The log of an all-in-one file holds the map itself."""
    assert document.xml is not None
    if xml_grid.FORMAT.recognises(document):
        return os.path.basename(document.name)
    return document.xml.findtext("log/mapfilename", "").strip()


def _declared_agents(root: Element) -> dict[str, Agent] | None:
    """The task of an all-in-one file, by the agents' ids; None if the file holds no task."""
    if (task := optional(root, "agents", "")) is None:
        return None
    defaults = optional(task, "defaultparameters", "agents")
    size = None if defaults is None else size_of(defaults, "agents/defaultparameters")
    return _agents(task, "agents", size)


def _logged_agents(root: Element, task: dict[str, Agent] | None) -> list[Agent]:
    """The agents with their paths. `task` is that of the map's file, if it holds one."""
    log = only(root, "log", "")
    agents = _agents(log, "log", None)
    for declared in (_declared_agents(root), task):
        if declared is not None:
            agents = _matched(declared, agents)
    _check_count(log, len(agents))
    return list(agents.values())


def _agents(parent: Element, place: str, default_size: Real | None) -> dict[str, Agent]:
    agents: dict[str, Agent] = {}
    paths: dict[str, tuple[Element, str]] = {}
    for k, (agent, here) in enumerate(children(parent, "agent", place)):
        if (name := agent.get("id", str(k))) in agents:
            raise fault(here, f"the id {quoted(name)} is given twice")
        size = size_of(agent, here) or default_size
        agents[name] = Agent(here, *ends(agent, XY, here), radius=size, name=name)
        if (path := optional(agent, "path", here)) is not None:
            paths[name] = path, f"{here}/path"
    tracks = section_tracks(list(paths.values()), XY)
    for (name, (path, here)), track in zip(paths.items(), tracks, strict=True):
        if track and path.get("pathfound", "true") != "true":
            raise fault(here, "has sections, but says that no path was found")
        agents[name] = replace(agents[name], track=track)
    return agents


def _matched(task: dict[str, Agent], logged: dict[str, Agent]) -> dict[str, Agent]:
    """Every agent of the task, with the path and the size that the log gives it."""
    agents = dict(task)
    for name, agent in logged.items():
        if (wanted := task.get(name)) is None:
            raise fault(agent.place, f"the task has no agent with the id {quoted(name)}")
        if (agent.start, agent.goal) != (wanted.start, wanted.goal):
            raise fault(agent.place, f"the start or goal is not that of the task's {wanted.place}")
        agents[name] = replace(agent, radius=agent.radius or wanted.radius)
    return agents


def _check_count(log: Element, count: int) -> None:
    """Checks the number of agents against the log's summary, such as "3 (75.000000%)"."""
    summary = optional(log, "summary", "log")
    text = "" if summary is None else summary.get("agentssolved", "")
    if match := re.fullmatch(r"([0-9]{1,9}) \(([0-9]{1,3}(?:\.[0-9]{1,9})?)%\)", text):
        solved, percent = int(match[1]), float(match[2])
        if percent and (total := round(100 * solved / percent)) > count:
            raise fault("log/summary", f"speaks of {total} agents, but the log lists {count}")


FORMAT = LogFormat(
    "an AA-SIPP(m) log",
    "planner-logs.md#aa-sippm",
    _recognises,
    _read,
    maps=(xml_grid.FORMAT,),
    named_map=_named_map,
)
