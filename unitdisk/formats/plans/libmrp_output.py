"""The output YAML of libMultiRobotPlanning's grid examples."""

from __future__ import annotations

from dataclasses import replace

from ..kinds import LogFormat, Opened
from ..logs import Log
from ..maps import libmrp
from ..options import Options
from ..text.document import Document
from ..text.places import at, fault, quoted
from ..text.values import expected


def _read(document: Document, chart: Opened, options: Options) -> Log:
    with at(chart.document.name):
        problem = libmrp.read_problem(chart.document, options)
    names = [agent.get("name") for agent in chart.document.data["agents"] or []]
    agents = list(problem.agents)
    with at(document.name):
        schedule = document.fields(document.data, "", ("schedule",))["schedule"] or {}
        if not isinstance(schedule, dict):
            raise expected("a path for each agent's name", schedule, "schedule")
        # The library calls the agents agent0, agent1, ... whatever the input calls them.
        index = {f"agent{k}": k for k in range(len(agents))}
        if not schedule.keys() <= index.keys():
            index = {name: k for k, name in enumerate(names) if isinstance(name, str)}
        for name, path in schedule.items():
            if name not in index:
                raise fault("schedule", f"the input has no agent named {quoted(name)}")
            track = libmrp.read_track(document, path, f"schedule.{name[:60]}")
            agents[index[name]] = replace(agents[index[name]], track=track)
    return problem._replace(agents=agents)


FORMAT = LogFormat(
    "a libMultiRobotPlanning output",
    "planner-logs.md#libmultirobotplanning",
    lambda document: "schedule" in document.mapping or document.mapping.keys() == {"statistics"},
    _read,
    maps=(libmrp.FORMAT,),
)
