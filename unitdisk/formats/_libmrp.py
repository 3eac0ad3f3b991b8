"""The input and output YAML of libMultiRobotPlanning's grid examples."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

from kernel import Point

from ._grid import CENTRED, check_size, grid_rings
from ._logs import Agent, Workspace
from ._places import at, fault, quoted
from ._printed import decimal, whole
from ._tracks import Waypoint
from ._values import each, expected, fields


class Problem(NamedTuple):
    space: Workspace
    agents: list[Agent]
    names: list[object]


def read_problem(data: Any) -> Problem:
    """The input file. Cell (x, y) is the unit square about that point."""
    top = _fields(data, "", ("map", "agents"))
    agents = each(_agent, top["agents"], "agents")
    return Problem(_workspace(top["map"]), agents, [item.get("name") for item in top["agents"]])


def scheduled_agents(data: Any, problem: Problem) -> list[Agent]:
    """The problem's agents, with the paths of the output file."""
    schedule = fields(data, "", ("schedule",), ("statistics",))["schedule"] or {}
    if not isinstance(schedule, dict):
        raise expected("a path for each agent's name", schedule, "schedule")
    agents = list(problem.agents)
    # The library calls the agents agent0, agent1, ... whatever the input calls them.
    index = {f"agent{k}": k for k in range(len(agents))}
    if not schedule.keys() <= index.keys():
        index = {name: k for k, name in enumerate(problem.names) if isinstance(name, str)}
    for name, path in schedule.items():
        if name not in index:
            raise fault("schedule", f"the input has no agent named {quoted(name)}")
        track = each(_waypoint, path or [], f"schedule.{name[:60]}")
        agents[index[name]] = replace(agents[index[name]], track=track)
    return agents


def _fields(
    value: object, place: str, required: tuple[str, ...], optional: tuple[str, ...] = ()
) -> dict[str, Any]:
    for key, what in (
        ("dynamic_obstacles", "moving obstacles are"),
        ("potentialGoals", "a choice of goals is"),
    ):
        if isinstance(value, dict) and value.get(key):
            raise fault(place, f"{key}: {what} not supported")
    return fields(value, place, required, optional)


def _workspace(value: object) -> Workspace:
    import numpy as np

    chart = _fields(value, "map", ("dimensions",), ("obstacles",))
    width, height = _cell(chart["dimensions"], "map.dimensions")
    with at("map.dimensions"):
        check_size(width, height)
    blocked = np.zeros((height, width), dtype=bool)
    for x, y in each(_cell, chart.get("obstacles") or [], "map.obstacles"):
        # A cell off the map is outside the boundary, so it is blocked already.
        if 0 <= x < width and 0 <= y < height:
            blocked[y, x] = True
    return Workspace(*grid_rings(blocked, CENTRED))


def _agent(value: object, place: str) -> Agent:
    agent = _fields(value, place, ("start", "goal"), ("name",))
    start, goal = (Point(*_cell(agent[key], f"{place}.{key}")) for key in ("start", "goal"))
    return Agent(place, start, goal)


def _cell(value: object, place: str) -> tuple[int, int]:
    if not isinstance(value, list) or len(value) != 2:
        raise expected("a pair of whole numbers", value, place)
    return whole(value[0], f"{place}[0]"), whole(value[1], f"{place}[1]")


def _waypoint(value: object, place: str) -> Waypoint:
    state = fields(value, place, ("x", "y", "t"))
    x, y, time = (decimal(state[key], f"{place}.{key}") for key in "xyt")
    return Waypoint(place, time, Point(x, y))
