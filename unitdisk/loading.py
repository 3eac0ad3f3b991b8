"""Scenes and plans from whatever the caller has: values, waypoints or paths."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict, Unpack

from kernel import InputError, Number, Plan, Proof, Scene

from . import formats
from .formats import SceneFile
from .formats.native.arrays import trace_of
from .formats.reading import plan_for
from .formats.scene_file import Options, tell
from .formats.tracks import plan_from_trace
from .support.printable import printable

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from certify import Verdict

__all__ = ["load", "load_plan", "load_proof", "load_scene"]

PathLike: TypeAlias = str | os.PathLike[str]
SceneLike: TypeAlias = Scene | PathLike
PlanLike: TypeAlias = "Plan | PathLike | Sequence[Any] | NDArray[Any]"


class SceneOptions(TypedDict, total=False):
    """What overrides a scene; see `load_scene`."""

    radius: Number | None
    robots: int | None
    labeled: bool | None
    map_file: PathLike | None
    positions: PathLike | None


def load_scene(
    path: PathLike,
    *,
    radius: Number | None = None,
    robots: int | None = None,
    labeled: bool | None = None,
    map_file: PathLike | None = None,
    positions: PathLike | None = None,
) -> Scene:
    """Reads a scene of any known kind; the arguments override the file.

    `robots` keeps the first so many, and `positions` is a CSV file of starts and targets. A grid
    with no radius gets the largest guaranteed one. Notes go to the logger `unitdisk`.
    """
    found = formats.read_scene(
        path, radius=radius, robots=robots, labeled=labeled, map_file=map_file, positions=positions
    )
    tell(found.notes)
    return with_radius(replace(found, radius_by_guarantee=True), path)


def load_plan(path: PathLike, scene: Scene | None = None) -> Plan:
    """Reads a plan. CSV waypoints need their `scene`."""
    return formats.read_plan(path, scene)


def load(scene: SceneLike, plan: PlanLike, **options: Unpack[SceneOptions]) -> tuple[Scene, Plan]:
    """A scene and its plan, each from a value or a path. `options` are those of `load_scene`.

    The paths may be another planner's map and log. The plan may also be timed waypoints in lists
    or arrays: (time, x, y) rows for each robot, or one table of (robot, time, x, y) rows.

    >>> scene, plan = load(Scene([(0, 0)], [(4, 0)]), [[(0, 0, 0), (2, 4, 0)]], radius=0.5)
    >>> scene.radius, plan.makespan
    (Real('1/2'), Real('2'))
    """
    found, plan = load_motion(scene, plan, **options)
    return with_radius(found, scene), plan


def load_proof(path: PathLike) -> Proof:
    """Reads a proof."""
    return formats.read_proof(path)


def load_motion(
    scene: SceneLike, plan: PlanLike, **options: Unpack[SceneOptions]
) -> tuple[SceneFile, Plan]:
    """Like `load`, for questions that need no radius."""
    found, answer = load_answer(scene, plan, **options)
    if isinstance(answer, Proof):
        name = os.fspath(plan) if isinstance(plan, str | os.PathLike) else "plan"
        raise InputError(f"{printable(name)}: this is a proof, where a plan is expected")
    return found, answer


def load_answer(
    scene: SceneLike, answer: PlanLike | Proof, **options: Unpack[SceneOptions]
) -> tuple[SceneFile, Plan | Proof]:
    """A scene, whose radius may be unknown, with its plan or its proof."""
    if isinstance(scene, Scene):
        found = formats.adjust_scene(scene, **options)
    elif isinstance(answer, str | os.PathLike):
        found, answer = formats.read_pair(scene, answer, **options)
    else:
        found = formats.read_scene(scene, **options)
    if isinstance(answer, str | os.PathLike):
        found, answer = plan_for(found, answer, Options())
    elif not isinstance(answer, Plan | Proof):
        answer, notes = plan_from_trace(found, trace_of(answer, found.scene))
        found = replace(found, radius_by_guarantee=False).noting(*notes)
    tell([*found.notes, *(() if isinstance(answer, Proof) else _full_circles(found.scene, answer))])
    return found, answer


def _full_circles(scene: Scene, plan: Plan) -> Iterator[str]:
    """An arc that ends where it starts is a wait, though its author may have meant a whole turn."""
    turning = {move.robot for move in plan.moves if move.center is not None}
    places = {k: start for k, start in enumerate(scene.starts) if k in turning}
    moves = [(k, move) for k, move in enumerate(plan.moves) if move.robot in places]
    for k, move in sorted(moves, key=lambda item: item[1].start.approximate()):
        if move.center is not None and move.to == places[move.robot]:
            yield (
                f"moves[{k}] has a center but ends where it starts, so it is a wait; "
                "write a full circle as three arcs or more"
            )
            return
        places[move.robot] = move.to


def explain(found: SceneFile, verdict: Verdict) -> Verdict:
    """Notes an overlap that may be due to the way in which a log prints its numbers."""
    fault = verdict.violation
    if fault is not None and fault.kind == "robot-robot" and fault.depth < found.rounding:
        tell(
            [
                f"this overlap is within the rounding of the log's durations (about "
                f"{found.rounding:.1g}); the verdict is for the numbers as they are printed"
            ]
        )
    return verdict


def with_radius(found: SceneFile, source: SceneLike) -> Scene:
    """The scene with a radius that can be relied on, or an error that asks for one."""
    if found.radius_known:
        return found.scene
    problem = "nothing gives the robots' radius"
    if found.radius_by_guarantee:
        from planner import measure

        separation = measure(found.scene)
        if separation.max_radius:
            why = "the largest with a guarantee"
            if separation.occupied is not None:
                why = f"as none is given; none has a guarantee, since {separation.occupied}"
            tell([f"using radius {separation.max_radius}, {why}"])
            return found.scene.replace(radius=separation.max_radius)
        problem = separation.fault or "the file gives no radius, and none is the largest safe one"
    name = "scene" if isinstance(source, Scene) else os.fspath(source)
    raise InputError(f"{printable(name)}: {problem}; give one with --radius")


def as_scene(scene: SceneLike) -> Scene:
    return scene if isinstance(scene, Scene) else load_scene(scene)
