"""What the grid planners on MovingAI maps share: cells step by step, and where the task is."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache

from kernel import Point, Real, Scene

from ..kinds import Opened
from ..logs import Agent, Log
from ..maps import movingai
from ..native.positions import with_positions
from ..scene_file import Options, SceneFile, Workspace
from ..text.document import Document
from ..text.places import at, fault, quoted
from ..tracks import Track, Waypoint, shown

MAPS = (movingai.MAP, movingai.SCENARIO)
CELL = r"\(\s*(-?[0-9]{1,9})\s*,\s*(-?[0-9]{1,9})\s*\)"
_LISTED = re.compile(CELL + r"\s*(?:,|->)?\s*")


class Cells:
    """Reads the lists of cells in one file as the centres of those cells."""

    def __init__(self, row_first: bool = False) -> None:
        self._centre = cache(movingai.cell_centre)
        self._order = -1 if row_first else 1

    def __call__(self, text: str, place: str, count: int | None = None) -> list[Point]:
        if rest := _LISTED.sub("", text).strip():
            raise fault(place, f"expected cells such as '(3,4)', found {quoted(rest)}")
        found = _LISTED.findall(text)
        if count is not None and len(found) != count:
            raise fault(place, f"{len(found)} cells for {count} agents")
        return [self._centre((int(a), int(b))[:: self._order]) for a, b in found]


def step_tracks(lines: Iterable[tuple[str, str]], count: int | None) -> list[Track]:
    """The tracks of lines such as `0:(3,4),(5,6),`. A step takes one unit of time."""
    cells, tracks = Cells(), [list[Waypoint]() for _ in range(count or 0)]
    for step, (place, line) in enumerate(lines):
        number, _, text = line.partition(":")
        if number.strip() != str(step):
            raise fault(place, f"expected step {step}, found {quoted(line)}")
        points, time = cells(text, place, count), Real(step)
        count, tracks = len(points), tracks or [[] for _ in points]
        for track, point in zip(tracks, points, strict=True):
            track.append(Waypoint(place, time, point))
    return list(tracks)


def with_own_task(log: Document, agents: list[Agent], chart: Opened, options: Options) -> Log:
    """For a log that states its task, which has to be the scenario's if there is one."""
    space, task = _chart(log, len(agents), chart, options)
    for agent, *wanted in zip(agents, task.starts, task.targets, strict=True) if task else ():
        for what, own, other in zip(
            ("start", "goal"), (agent.start, agent.goal), wanted, strict=True
        ):
            if own != other:
                cause = f"the {what} is {shown(own)}, but the scenario's is {shown(other)}"
                raise fault(f"{log.name}: {agent.place}", cause)
    return Log(space, agents)


def with_given_task(log: Document, tracks: Sequence[Track], chart: Opened, options: Options) -> Log:
    """For bare paths. The task is that of the positions or the scenario, or else their ends."""
    space, task = _chart(log, len(tracks), chart, options)
    if options.positions is not None:
        task = with_positions(SceneFile(Scene((), ())), replace(options, robots=len(tracks))).scene
    if task is not None:
        ends = list(zip(task.starts, task.targets, strict=True))
    elif all(tracks):
        log.note("with no scenario, the starts and targets are the ends of the paths")
        ends = [(track[0].point, track[-1].point) for track in tracks]
    else:
        raise fault(log.name, "an agent has no path, so give the scenario that holds its task")
    agents = [Agent(f"agent {k}", *ends[k], track) for k, track in enumerate(tracks)]
    return Log(space, agents, took_positions=True)


def _chart(
    log: Document, count: int, chart: Opened, options: Options
) -> tuple[Workspace, Scene | None]:
    with at(chart.document.name):
        if chart.format is movingai.MAP:
            return movingai.read_map(chart.document), None
        scene = movingai.read_scenario(chart.document, replace(options, robots=count)).scene
    log.note(f"this is for the first {count} robots of {chart.document.name}")
    return Workspace(scene.boundary, scene.obstacles), scene
