"""LaCAM's result file: a header of `key=value` lines, then everybody's cell at each step."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache

from kernel import InputError, Point, Real, Scene

from ._logs import Agent
from ._movingai import cell_centre, numbered_lines
from ._places import fault, quoted
from ._printed import whole
from ._tracks import Waypoint, shown

_CELL = re.compile(r"\(\s*(-?[0-9]{1,9})\s*,\s*(-?[0-9]{1,9})\s*\)\s*,?\s*")


def lacam_agents(text: str) -> list[Agent]:
    """The agents, at the centres of their cells. A step takes one unit of time."""
    lines, header = numbered_lines(text), {}
    for place, line in lines:
        key, equals, value = map(str.strip, line.partition("="))
        if not equals or (key == "solution" and value):
            raise fault(place, f"expected 'key=value' or 'solution=', found {quoted(line)}")
        if key in header:
            raise fault(place, f"{quoted(key)} is given twice")
        header[key] = value, place
        if key == "solution":
            break
    for key in ("agents", "starts", "goals", "solution"):
        if key not in header:
            raise InputError(f"the line '{key}=' is missing; is this a short log?")
    count, centre = whole(*header["agents"]), cache(cell_centre)

    def points(cells: str, place: str) -> list[Point]:
        if rest := _CELL.sub("", cells).strip():
            raise fault(place, f"expected cells such as '(3,4),', found {quoted(rest)}")
        if len(found := _CELL.findall(cells)) != count:
            raise fault(place, f"{len(found)} cells for {count} agents")
        return [centre((int(x), int(y))) for x, y in found]

    starts, goals = points(*header["starts"]), points(*header["goals"])
    tracks: list[list[Waypoint]] = [[] for _ in starts]
    for step, (place, line) in enumerate(lines):
        number, _, cells = line.partition(":")
        if number.strip() != str(step):
            raise fault(place, f"expected step {step}, found {quoted(line)}")
        time = Real(step)
        for track, point in zip(tracks, points(cells, place), strict=True):
            track.append(Waypoint(place, time, point))
    rows = enumerate(zip(starts, goals, tracks, strict=True))
    return [Agent(f"agent {k}", start, goal, track) for k, (start, goal, track) in rows]


def check_against_scenario(agents: Sequence[Agent], scenario: Scene) -> None:
    for agent, start, goal in zip(agents, scenario.starts, scenario.targets, strict=True):
        for what, logged, wanted in (("start", agent.start, start), ("goal", agent.goal, goal)):
            if logged != wanted:
                cause = f"the {what} is {shown(logged)}, but the scenario's is {shown(wanted)}"
                raise fault(agent.place, cause)
