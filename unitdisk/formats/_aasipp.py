"""Logs of AA-SIPP(m). Each agent of a log repeats its task and its size."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from kernel import Real

from ._logs import Agent
from ._places import fault, quoted
from ._printed import single
from ._tracks import Track
from ._xml import attribute, children, ends, only, optional, section_track
from ._xml_maps import refuse_moving_obstacles

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_AXES = (".x", ".y")


def declared_agents(root: Element) -> dict[str, Agent] | None:
    """The task of an all-in-one file, by the agents' ids; None if the file holds no task."""
    if (task := optional(root, "agents", "")) is None:
        return None
    defaults = optional(task, "defaultparameters", "agents")
    size = None if defaults is None else _size(defaults, "agents/defaultparameters")
    return _agents(task, "agents", size)


def aasipp_agents(root: Element, task: dict[str, Agent] | None) -> list[Agent]:
    """The agents with their paths. `task` is that of the map's file, if it holds one."""
    refuse_moving_obstacles(root)
    log = only(root, "log", "")
    agents = _agents(log, "log", None)
    for declared in (declared_agents(root), task):
        if declared is not None:
            agents = _matched(declared, agents)
    _check_count(log, len(agents))
    return list(agents.values())


def _agents(parent: Element, place: str, default_size: Real | None) -> dict[str, Agent]:
    agents: dict[str, Agent] = {}
    for k, (agent, here) in enumerate(children(parent, "agent", place)):
        if (name := agent.get("id", str(k))) in agents:
            raise fault(here, f"the id {quoted(name)} is given twice")
        size = _size(agent, here) or default_size
        agents[name] = Agent(here, *ends(agent, _AXES, here), _track(agent, here), size)
    return agents


def _size(element: Element, place: str) -> Real | None:
    if "size" not in element.attrib:
        return None
    if (size := attribute(single, element, "size", place)) <= 0:
        raise fault(f"{place}/@size", f"must be positive, not {size.decimal()}")
    return size


def _track(agent: Element, place: str) -> Track:
    if (path := optional(agent, "path", place)) is None:
        return ()
    track = section_track(path, _AXES, f"{place}/path")
    if track and path.get("pathfound", "true") != "true":
        raise fault(f"{place}/path", "has sections, but says that no path was found")
    return track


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
    """A summary such as "3 (75.000000%)" tells how many agents there were."""
    summary = optional(log, "summary", "log")
    text = "" if summary is None else summary.get("agentssolved", "")
    if match := re.fullmatch(r"([0-9]{1,9}) \(([0-9]{1,3}(?:\.[0-9]{1,9})?)%\)", text):
        solved, percent = int(match[1]), float(match[2])
        if percent and (total := round(100 * solved / percent)) > count:
            raise fault("log/summary", f"speaks of {total} agents, but the log lists {count}")
