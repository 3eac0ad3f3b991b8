"""The agents and walls read from another planner's log, and how they become a scene and plan."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from unitdisk._kernel import Plan, Point, Real, Scene

from .options import Options
from .scene_file import PLACEHOLDER_RADIUS, SceneFile, Workspace, first_robots, names_of
from .text.document import Document
from .text.places import fault
from .text.printed import DECIMAL
from .tracks import Track, plan_from_tracks


@dataclass(frozen=True)
class Agent:
    """A robot's task, the path that the log gives it (maybe none), and its radius if stated."""

    place: str
    start: Point
    goal: Point
    track: Track = ()
    radius: Real | None = None
    name: str | None = None


class Log(NamedTuple):
    """The walls, and the agents with their paths. `rounding` is that of `SceneFile`."""

    space: Workspace
    agents: Sequence[Agent]
    labeled: bool = True
    rounding: Callable[[], float] = float
    took_positions: bool = False


def name_in(entry: object) -> str | None:
    """The `name` of a robot's entry in JSON or YAML, if it has one."""
    name = entry.get("name") if isinstance(entry, dict) else None
    return str(name) if isinstance(name, str) else None


def note_false_cost(log: Document, key: str, stated: object, found: float) -> None:
    """Notes a stated cost that is not that of the paths, by more than printing can explain."""
    number = isinstance(stated, str) and DECIMAL.fullmatch(stated)
    if number and not math.isclose(float(number[0]), found, rel_tol=1e-5):
        log.note(f"it states {key} {number[0][:30]}, but its paths give {found:.10g}")


def note_false_costs(
    log: Document, stated: Mapping[str, object], total: str, agents: Sequence[Agent]
) -> None:
    """Notes stated costs that differ from the paths' arrival times. `total` is the sum's key."""
    if agents and all(agent.track for agent in agents):
        ends = [agent.track[-1].time.approximate()[0] for agent in agents]
        note_false_cost(log, "makespan", stated.get("makespan"), max(ends))
        note_false_cost(log, total, stated.get(total), sum(ends))


def task_scene(log: Log, options: Options) -> SceneFile:
    """The scene of the first agents' tasks."""
    agents, radius, notes = first_robots(log.agents, options.robots), options.radius, []
    radii = _radii(agents) if radius is None else None
    if radii:
        radius = max(radii)
    elif radius is not None and any(agent.radius != agents[0].radius for agent in agents):
        notes.append(f"the robots' radii differ in the file; all are taken as {radius.decimal()}")
    scene = Scene(
        starts=[agent.start for agent in agents],
        targets=[agent.goal for agent in agents],
        radius=PLACEHOLDER_RADIUS if radius is None else radius,
        labeled=log.labeled,
        boundary=log.space.boundary,
        obstacles=log.space.obstacles,
        radii=radii,
        transient=bool(options.transient),
        names=names_of([agent.name for agent in agents]),
    )
    return SceneFile(scene, radius is not None, tuple(notes), rounding=log.rounding)


def assemble(log: Log, options: Options) -> tuple[SceneFile, Plan]:
    """The scene and the plan of the first agents. One with no path stays at its start."""
    if not log.agents:
        raise fault("", "the log has no agents")
    found, kept = task_scene(log, options), log.agents[: options.robots]
    stuck = [k for k, a in enumerate(kept) if not a.track and a.start != a.goal]
    if stuck and not options.transient:
        who = found.scene.name_of(stuck[0]) + (f" and {len(stuck) - 1} more" if stuck[1:] else "")
        found = found.noting(f"the log has no path for {who}; such a robot stays at its start")
    tracks = {k: agent.track for k, agent in enumerate(kept)}
    plan, notes = plan_from_tracks(found.scene, tracks, options.jump_tolerance is not None)
    return found.noting(*notes), plan


def _radii(agents: Sequence[Agent]) -> list[Real] | None:
    """Each agent's radius; None if the file gives none."""
    radii = [agent.radius for agent in agents if agent.radius is not None]
    for agent in agents if radii else ():
        if agent.radius is None:
            cause = "this robot has no size, though others have"
            raise fault(agent.place, f"{cause}; add it, or give one for all with --radius")
    return radii or None
