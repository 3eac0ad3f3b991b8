"""The output YAML of libMultiRobotPlanning's grid examples."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from ..kinds import LogFormat, Opened
from ..logs import Agent, Log, note_false_costs
from ..maps import libmrp
from ..options import Options
from ..text.document import Document
from ..text.places import at, fault, quoted
from ..text.values import expected
from ..tracks import Track
from .steps import LONG_STEP

_SLOW_STEP = (
    "this step is slower than a cell per unit of time; it is taken at constant speed, with no wait"
)


def _read(document: Document, chart: Opened, options: Options) -> Log:
    with at(chart.document.name):
        problem = libmrp.read_problem(chart.document, options)
    agents = list(problem.agents)
    with at(document.name):
        schedule = document.fields(document.data, "", ("schedule",))["schedule"] or {}
        if not isinstance(schedule, dict):
            raise expected("a path for each agent's name", schedule, "schedule")
        tracks = {
            name: libmrp.read_track(document, path, f"schedule.{name[:60]}")
            for name, path in schedule.items()
        }
        owners = _owners(document, tracks, agents)
    for name, track in tracks.items():
        agents[owners[name]] = replace(agents[owners[name]], track=track)
    _note_odd_steps(document, list(tracks.values()))
    if isinstance(stated := document.mapping.get("statistics"), dict):
        note_false_costs(document, stated, "cost", agents)
    return problem._replace(agents=agents)


def _owners(log: Document, tracks: Mapping[str, Track], agents: Sequence[Agent]) -> dict[str, int]:
    """The agent that each name of the schedule stands for.

    The library writes agent0, agent1, ... whatever the input calls them, and its ports write the
    input's names. If the two readings differ, the places where the paths begin decide.
    """
    by_name = {agent.name: k for k, agent in enumerate(agents) if agent.name is not None}
    by_order = {f"agent{k}": k for k in range(len(agents))}
    if not tracks.keys() <= by_order.keys():
        counts = Counter(agent.name for agent in agents)
        for name in tracks:
            if name not in by_name:
                raise fault("schedule", f"the input has no agent named {quoted(name)}")
            if counts[name] > 1:
                raise fault("schedule", f"the input has two agents named {quoted(name)}")
        return by_name
    if not tracks.keys() <= by_name.keys() or all(by_name[x] == by_order[x] for x in tracks):
        return by_order
    if all(track[0].point == agents[by_name[x]].start for x, track in tracks.items() if track):
        log.note("the schedule is taken to go by the input's names, not by its order")
        return by_name
    log.note("the schedule's agent0, agent1, ... are taken in the input's order, not by its names")
    return by_order


def _note_odd_steps(log: Document, tracks: Sequence[Track]) -> None:
    """Notes the first step that is faster than one cell in a unit of time, and the first slower."""
    found: dict[str, str] = {}
    for before, after in (step for track in tracks for step in pairwise(track)):
        if after.point != before.point:
            way, span = after.point - before.point, after.time - before.time
            if (length := abs(way.x) + abs(way.y)) > span:
                found.setdefault(LONG_STEP, after.place)
            elif length < span:
                found.setdefault(_SLOW_STEP, after.place)
    for text, place in found.items():
        log.note(f"{place}: {text}")


FORMAT = LogFormat(
    "a libMultiRobotPlanning output",
    "planner-logs.md#libmultirobotplanning",
    lambda document: "schedule" in document.mapping or document.mapping.keys() == {"statistics"},
    _read,
    maps=(libmrp.FORMAT,),
)
