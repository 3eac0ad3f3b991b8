"""What the readers of other planners' logs find, and how it becomes a scene and a plan."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from kernel import Circle, Plan, Point, Real, Ring, Scene

from ._places import fault
from ._scene_file import PLACEHOLDER_RADIUS, SceneFile, first_robots
from ._tracks import Track, plan_from_tracks


class Workspace(NamedTuple):
    boundary: Ring | None = None
    obstacles: Sequence[Ring | Circle] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Agent:
    """A robot's task, the path that the log gives it (maybe none), and its radius if stated."""

    place: str
    start: Point
    goal: Point
    track: Track = ()
    radius: Real | None = None


def labeled_scene(space: Workspace, agents: Sequence[Agent], radius: Real | None) -> SceneFile:
    """The scene of the agents' tasks. `radius` overrides theirs."""
    notes = space.notes
    if radius is None:
        radius = _common_radius(agents)
    elif any(agent.radius != agents[0].radius for agent in agents):
        notes += (f"the robots' radii differ in the file; all are taken as {radius.decimal()}",)
    scene = Scene(
        starts=[agent.start for agent in agents],
        targets=[agent.goal for agent in agents],
        radius=PLACEHOLDER_RADIUS if radius is None else radius,
        labeled=True,
        boundary=space.boundary,
        obstacles=space.obstacles,
    )
    return SceneFile(scene, radius_known=radius is not None, notes=notes)


def assemble(
    space: Workspace, agents: Sequence[Agent], radius: Real | None, robots: int | None
) -> tuple[SceneFile, Plan]:
    """The scene and the plan of the first `robots` agents. One with no path stays at its start."""
    if not agents:
        raise fault("", "the log has no agents")
    kept = first_robots(agents, robots)
    if stuck := [k for k, agent in enumerate(kept) if not agent.track]:
        who = f"robot {stuck[0]}" + (f" and {len(stuck) - 1} more" if stuck[1:] else "")
        note = f"the log has no path for {who}; such a robot stays at its start"
        space = space._replace(notes=(*space.notes, note))
    found = labeled_scene(space, kept, radius)
    return found, plan_from_tracks(found.scene.starts, {k: a.track for k, a in enumerate(kept)})


def _common_radius(agents: Sequence[Agent]) -> Real | None:
    for agent in agents:
        if agent.radius != agents[0].radius:
            here, first = (
                "none" if r is None else r.decimal(17) for r in (agent.radius, agents[0].radius)
            )
            cause = f"the radii are unequal ({here} here, {first} for robot 0)"
            raise fault(agent.place, f"{cause}; give one for all with --radius")
    return agents[0].radius if agents else None
