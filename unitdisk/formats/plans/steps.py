"""Shared code for grid planners on MovingAI maps: paths of cells, and their starts and goals."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain

from unitdisk._kernel import Point, Scene

from ..kinds import Opened
from ..logs import Agent, Log, note_false_cost
from ..long_tracks import Rows
from ..maps import movingai
from ..native.positions import with_positions
from ..options import Options
from ..scene_file import SceneFile, Workspace
from ..text.document import Document
from ..text.places import at, fault, quoted
from ..tracks import Track, shown

MAPS = (movingai.MAP, movingai.SCENARIO)
CELL = r"\(\s*(-?[0-9]{1,9})\s*,\s*(-?[0-9]{1,9})\s*\)"
LONG_STEP = (
    "this step goes further than to a neighbouring cell, and is taken as a straight line; "
    "speed is checked only with --max-speed"
)
_LISTED = re.compile(CELL + r"\s*(?:,|->)?\s*")


def cells(text: str, place: str, count: int | None = None) -> list[tuple[str, str]]:
    """The pairs in a list of cells."""
    if rest := _LISTED.sub("", text).strip():
        raise fault(place, f"expected cells such as '(3,4)', found {quoted(rest)}")
    found = _LISTED.findall(text)
    if count is not None and len(found) != count:
        raise fault(place, f"{len(found)} cells for {count} agents")
    return found


def centres(text: str, place: str, count: int) -> list[Point]:
    return [movingai.cell_centre((int(x), int(y))) for x, y in cells(text, place, count)]


def cell_tracks(
    log: Document,
    lines: Sequence[tuple[str, list[tuple[str, str]]]],
    count: int,
    by_agent: bool,
    stated: Mapping[str, str] | None = None,
) -> list[Track]:
    """The tracks through the centres of cells. A step takes one unit of time.

    A line has its place, and either each agent's (x, y), or one agent's (row, column) at each step.
    `stated` is the log's header, whose costs are held against the paths.
    """
    import numpy as np

    from unitdisk._kernel.model.waypoints import Decimals

    sizes = np.array([len(found) for _, found in lines], dtype=int)
    line = np.repeat(np.arange(len(lines)), sizes)
    along = np.arange(len(line)) - (np.cumsum(sizes) - sizes)[line]
    numbers = map(int, chain.from_iterable(chain.from_iterable(found for _, found in lines)))
    a, b = np.fromiter(numbers, float).reshape(-1, 2).T + 0.5
    agent, step, x, y = (line, along, b, a) if by_agent else (along, line, a, b)
    order = np.argsort(agent, kind="stable")
    lengths = (abs(np.diff(x[order])) + abs(np.diff(y[order]))) * (np.diff(agent[order]) == 0)
    if len(long := order[1:][lengths > 1]):
        first = long.min()
        log.note(f"{lines[line[first]][0]}: agent {agent[first]}: {LONG_STEP}")
    if stated and len(step):
        arrivals, moved = np.zeros(count, dtype=int), order[1:][lengths > 0]
        np.maximum.at(arrivals, agent[moved], step[moved])
        note_false_cost(log, "makespan", stated.get("makespan"), float(step.max()))
        note_false_cost(log, "soc", stated.get("soc"), float(arrivals.sum()))
    rows = Rows(Decimals(step.astype(float)), Decimals(x), Decimals(y), lambda k: lines[line[k]][0])
    tracks = rows.tracks(agent)
    return [tracks.get(k, ()) for k in range(count)]


def step_tracks(
    log: Document,
    lines: Iterable[tuple[str, str]],
    count: int | None,
    stated: Mapping[str, str] | None = None,
) -> list[Track]:
    """The tracks of lines such as `0:(3,4),(5,6),`."""
    steps = []
    for step, (place, line) in enumerate(lines):
        number, _, text = line.partition(":")
        if number.strip() != str(step):
            raise fault(place, f"expected step {step}, found {quoted(line)}")
        steps.append((place, found := cells(text, place, count)))
        count = len(found)
    return cell_tracks(log, steps, count or 0, by_agent=False, stated=stated)


def with_own_task(log: Document, agents: list[Agent], chart: Opened, options: Options) -> Log:
    """Reads a log that states its starts and goals. They must match the scenario's, if any."""
    space, task = _chart(log, len(agents), chart, options)
    for agent, *wanted in zip(agents, task.starts, task.targets, strict=True) if task else ():
        for what, own, other in zip(
            ("start", "goal"), (agent.start, agent.goal), wanted, strict=True
        ):
            if own != other:
                cause = f"the {what} is {shown(own)}, but the scenario's is {shown(other)}"
                raise fault(f"{log.name}: {agent.place}", cause)
    return Log(space, agents)


def with_given_task(
    log: Document, tracks: Sequence[Track], order: str, chart: Opened, options: Options
) -> Log:
    """Reads bare paths. Starts and goals are from the positions, the scenario, or the paths' ends.

    `order` says how a cell was read, for a note: with no given starts, nothing can confirm it.
    """
    space, task = _chart(log, len(tracks), chart, options)
    if options.positions is not None:
        task = with_positions(SceneFile(Scene((), ())), replace(options, robots=len(tracks))).scene
    if task is not None:
        ends = list(zip(task.starts, task.targets, strict=True))
    elif all(tracks):
        log.note("with no scenario, the starts and targets are the ends of the paths")
        log.note(f"a cell is read as {order}")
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
