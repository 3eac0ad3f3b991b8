"""The input YAML of libMultiRobotPlanning's grid examples."""

from __future__ import annotations

from typing import Any

from unitdisk._kernel import Point, Real
from unitdisk._kernel.model.moves import MovingDisk

from ..kinds import SceneFormat
from ..logs import Agent, Log, name_in, task_scene
from ..options import Options
from ..scene_file import Workspace
from ..text.document import Document
from ..text.places import at, fault
from ..text.printed import decimal, whole
from ..text.values import each, expected, items
from ..tracks import Track, Waypoint, moving_disk
from .grid import CENTRED, check_size, grid_rings

_GOALS = ("goal", "potentialGoals", "name")
MOVING = "dynamic_obstacles"


def read_problem(document: Document, options: Options) -> Log:
    """Reads the map and the agents, with no paths. Cell (x, y) is the unit square centred there."""
    top = document.fields(document.data, "", ("map", "agents"), (MOVING,))
    listed = [
        (document.fields(item, f"agents[{k}]", ("start",), _GOALS), f"agents[{k}]")
        for k, item in enumerate(items(top["agents"] or [], "agents"))
    ]
    goals, labeled = _goals(listed)
    agents = [
        Agent(
            place,
            Point(*_cell(agent["start"], f"{place}.start")),
            Point(*goal),
            name=name_in(agent),
        )
        for (agent, place), goal in zip(listed, goals, strict=True)
    ]
    boundary, walls = _workspace(document, top["map"])
    disks = _moving_obstacles(document, top.get(MOVING) or {}, options.radius)
    return Log(Workspace(boundary, [*walls, *disks]), agents, labeled)


def _goals(agents: list[tuple[dict[str, Any], str]]) -> tuple[list[tuple[int, int]], bool]:
    """A goal for each agent, and whether it is that agent's own.

    Where all list the same `potentialGoals`, as many as there are agents, the task is unlabeled.
    """
    choosing = [place for agent, place in agents if agent.get("potentialGoals")]
    if not choosing:
        for agent, place in agents:
            if "goal" not in agent:
                raise fault(place, "the key 'goal' is missing")
        return [_cell(agent["goal"], f"{place}.goal") for agent, place in agents], True
    choices = [
        each(_cell, agent.get("potentialGoals") or [], f"{place}.potentialGoals")
        for agent, place in agents
    ]
    if not any("goal" in agent for agent, _ in agents):
        if all(len(choice) == 1 for choice in choices):
            return [choice[0] for choice in choices], True
        shared = list(dict.fromkeys(choices[0]))
        if len(shared) == len(agents) and all(set(choice) == set(shared) for choice in choices):
            return shared, False
    cause = (
        "a choice of goals is read only if all agents list the same, as many as there are agents"
    )
    raise fault(choosing[0], f"potentialGoals: {cause}")


def read_track(document: Document, value: object, place: str) -> Track:
    """The waypoints of a list of states."""

    def waypoint(item: object, here: str) -> Waypoint:
        state = document.fields(item, here, ("x", "y", "t"))
        x, y, time = (decimal(state[key], f"{here}.{key}") for key in "xyt")
        return Waypoint(here, time, Point(x, y))

    return each(waypoint, value or [], place)


def _moving_obstacles(document: Document, value: object, radius: Real | None) -> list[MovingDisk]:
    """Reads the moving obstacles. Each has a schedule like an agent's, and stays where it ends."""
    if not isinstance(value, dict):
        raise expected("a path for each obstacle's name", value, MOVING)
    tracks = [read_track(document, path, f"{MOVING}.{k[:60]}") for k, path in value.items()]
    if not (tracks := [track for track in tracks if track]):
        return []
    if radius is None:
        raise fault(MOVING, "they take the robots' radius, so give one with --radius")
    document.note(f"the {MOVING} are taken as disks of the robots' radius")
    if any(track[0].time > 0 for track in tracks):
        document.note("a moving obstacle is taken to stand on its first cell from time 0")
    return [moving_disk(radius, track) for track in tracks]


def _workspace(document: Document, value: object) -> Workspace:
    import numpy as np

    if isinstance(value, dict) and value.get(MOVING):
        raise fault("map", f"{MOVING}: moving obstacles belong at the top level, beside 'map'")
    chart = document.fields(value, "map", ("dimensions",), ("obstacles",))
    width, height = _cell(chart["dimensions"], "map.dimensions")
    with at("map.dimensions"):
        check_size(width, height)
    blocked = np.zeros((height, width), dtype=bool)
    for x, y in each(_cell, chart.get("obstacles") or [], "map.obstacles"):
        # A cell off the map is outside the boundary, so it is blocked already.
        if 0 <= x < width and 0 <= y < height:
            blocked[y, x] = True
    return Workspace(*grid_rings(blocked, CENTRED))


def _cell(value: object, place: str) -> tuple[int, int]:
    if not isinstance(value, list) or len(value) != 2:
        raise expected("a pair of whole numbers", value, place)
    return whole(value[0], f"{place}[0]"), whole(value[1], f"{place}[1]")


def _recognises(document: Document) -> bool:
    data = document.mapping
    chart = data.get("map")
    return data.keys() >= {"map", "agents"} or (isinstance(chart, dict) and "dimensions" in chart)


FORMAT = SceneFormat(
    "a libMultiRobotPlanning input",
    "planner-logs.md#libmultirobotplanning",
    _recognises,
    lambda document, options: task_scene(read_problem(document, options), options),
)
