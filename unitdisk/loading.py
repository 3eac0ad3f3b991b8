"""Scenes and plans from whatever the caller has: values, waypoints or paths."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict, Unpack, cast

from unitdisk._kernel import InputError, Number, Order, Plan, Proof, Real, Scene

from . import formats
from .default_radius import with_radius as with_radius
from .formats import SceneFile
from .formats.options import MapOptions, Options, TraceOptions
from .formats.options import SceneOptions as SceneOptions
from .formats.reading import Shelf, is_trace, pair_of, scene_of, timed
from .formats.registry import open_file
from .formats.relative import ADVICE
from .formats.scene_file import tell
from .printable import printable

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from scipy.interpolate import BPoly, BSpline, PPoly

    from unitdisk._certify import Verdict, Violation

__all__ = ["load", "load_order", "load_plan", "load_proof", "load_scene"]

PathLike: TypeAlias = str | os.PathLike[str]
SceneLike: TypeAlias = Scene | PathLike
PlanLike: TypeAlias = (
    "Plan | PathLike | Sequence[Any] | Mapping[Any, Any] | NDArray[Any] | PPoly | BPoly | BSpline"
)
# What comes first in a call: a scene, no scene, or a trace that comes alone.
SceneOrTrace: TypeAlias = "Scene | PlanLike | None"

_SPLINE_TOLERANCE = Real("10**-9")


class Tolerances(TypedDict, total=False):
    jump_tolerance: Number
    goal_tolerance: Number


class LimitOptions(TypedDict, total=False):
    """What a plan is held to. Each is handed to the certifier as a keyword of the same name.

    A move may begin `jump_tolerance` from where its robot stands, and a robot may end
    `goal_tolerance` from its target. No robot may be faster than `max_speed`, and each may be
    `delay` behind its plan. No move may accelerate past `max_acceleration`, and under that limit
    a velocity may change at once by `velocity_tolerance` at most.
    """

    jump_tolerance: Number | None
    goal_tolerance: Number | None
    max_speed: Number | None
    max_acceleration: Number | None
    velocity_tolerance: Number | None
    delay: Number | None


class PlanOptions(SceneOptions, LimitOptions, total=False):
    """How a scene and its plan are read, and what the plan is held to."""


def load_scene(path: PathLike, **options: Unpack[MapOptions]) -> Scene:
    """Reads a scene of any known kind; the options override the file.

    `robots` keeps the first so many, and `positions` is a CSV file of starts and targets. A grid
    with no radius gets one, with a note. Notes go to the logger `unitdisk`.
    """
    found = formats.read_scene(path, **options)
    tell(found.notes)
    return with_radius(replace(found, radius_by_guarantee=True), path)


def load_space(scene: SceneLike, **options: Unpack[MapOptions]) -> Scene:
    """Like `load_scene`, but it also takes a value, and a workspace that is given no robots."""
    if isinstance(scene, Scene):
        found = formats.adjust_scene(scene, **options) if options else SceneFile(scene)
    elif isinstance(scene, str | os.PathLike):
        found = scene_of(scene, Options.of(**options), empty=True)
    else:
        raise TypeError(f"expected a scene or its path, found a {type(scene).__name__}")
    tell(found.notes)
    return with_radius(replace(found, radius_by_guarantee=bool(found.scene.starts)), scene)


def load_plan(
    path: PathLike,
    scene: Scene | None = None,
    *,
    jump_tolerance: Number | None = None,
    **options: Unpack[TraceOptions],
) -> Plan:
    """Reads a plan. Waypoints and polynomials need their `scene`. The options are as for `load`."""
    return formats.read_plan(path, scene, jump_tolerance=jump_tolerance, **options)


def load(
    scene: SceneOrTrace,
    plan: PlanLike | None = None,
    *,
    jump_tolerance: Number | None = None,
    **options: Unpack[SceneOptions],
) -> tuple[Scene, Plan]:
    """A scene and its plan, each from a value or a path. `options` are those of `load_scene`.

    The paths may be another planner's map and log. The plan may also be a SciPy spline for each
    robot, or timed waypoints in lists or arrays: (time, x, y) rows for each robot, or one table of
    (robot, time, x, y) rows. With `interpolate="cubic"` each row ends with vx and vy. A data frame
    is read as a table, with its index, and a dict gives each robot's rows by its name. With a
    `jump_tolerance`, waypoints need not begin at their robots' starts.

    Waypoints and curves may come alone, or with a scene that has no robots. Their ends are then the
    starts and targets.

    >>> scene, plan = load(Scene([(0, 0)], [(4, 0)]), [[(0, 0, 0), (2, 4, 0)]], radius=0.5)
    >>> scene.radius, plan.makespan
    (Real('1/2'), Real('2'))
    """
    found, plan = load_motion(scene, plan, jump_tolerance=jump_tolerance, **options)
    return with_radius(found, scene), plan


def load_proof(path: PathLike) -> Proof:
    """Reads a proof."""
    return formats.read_proof(path)


def load_order(path: PathLike) -> Order:
    """Reads an order."""
    return formats.read_order(path)


def load_motion(
    scene: SceneOrTrace,
    plan: PlanLike | None = None,
    *,
    jump_tolerance: Number | None = None,
    shelf: Shelf | None = None,
    **options: Unpack[SceneOptions],
) -> tuple[SceneFile, Plan]:
    """Like `load`, for questions that need no radius."""
    found, answer = load_answer(scene, plan, jump_tolerance=jump_tolerance, shelf=shelf, **options)
    return found, only_plan(answer, plan)


def only_plan(answer: Plan | Proof, given: object) -> Plan:
    """Refuses a proof. `given` is the path or the value that the answer came from."""
    if isinstance(answer, Proof):
        name = os.fspath(given) if isinstance(given, str | os.PathLike) else "plan"
        raise InputError(f"{printable(name)}: this is a proof, where a plan is expected")
    return answer


def load_with_limits(
    scene: SceneOrTrace, plan: PlanLike | None, options: PlanOptions, shelf: Shelf | None = None
) -> tuple[SceneFile, Plan, dict[str, Any]]:
    """Like `load_motion`, and also gives the limits as keywords for the certifier."""
    reading, limits = split_options(options)
    jump = limits.get("jump_tolerance")
    found, loaded = load_motion(scene, plan, jump_tolerance=jump, shelf=shelf, **reading)
    return found, loaded, {**tolerances(found, None, None), **limits}


def split_options(options: PlanOptions) -> tuple[SceneOptions, dict[str, Any]]:
    """The options for reading, and the limits that are given."""
    names = LimitOptions.__annotations__
    reading = cast(SceneOptions, {key: x for key, x in options.items() if key not in names})
    return reading, {key: x for key, x in options.items() if key in names and x is not None}


def refuse_limits(limits: Iterable[str]) -> None:
    """For when there is no plan to hold to them."""
    if flags := [f"--{name.replace('_', '-')}" for name in limits]:
        raise InputError(f"{' and '.join(flags)}: such limits are for plans")


def load_answer(
    scene: SceneOrTrace,
    answer: PlanLike | Proof | None = None,
    *,
    jump_tolerance: Number | None = None,
    shelf: Shelf | None = None,
    **options: Unpack[SceneOptions],
) -> tuple[SceneFile, Plan | Proof]:
    """A scene, whose radius may be unknown, with its plan or its proof."""
    found, loaded = load_any(scene, answer, jump_tolerance=jump_tolerance, shelf=shelf, **options)
    return found, timed(loaded, answer)


def load_any(
    scene: SceneOrTrace,
    answer: PlanLike | Proof | Order | None = None,
    *,
    jump_tolerance: Number | None = None,
    shelf: Shelf | None = None,
    **options: Unpack[SceneOptions],
) -> tuple[SceneFile, Plan | Proof | Order]:
    """Like `load_answer`, for callers that also take an order."""
    first, second = (None, scene) if answer is None else (scene, answer)
    if not isinstance(first, Scene | str | os.PathLike | None):
        raise TypeError(f"expected a scene or its path, found a {type(first).__name__}")
    checked = Options.of(jump_tolerance=jump_tolerance, **options)
    found, answer = pair_of(first, second, checked, shelf)
    tell([*found.notes, *(_full_circles(found.scene, answer) if isinstance(answer, Plan) else ())])
    return found, answer


def stands_alone(given: SceneOrTrace) -> bool:
    """Whether this is waypoints or curves, where a scene might have been given."""
    if not isinstance(given, str | os.PathLike):
        return is_trace(given)
    return os.path.isdir(given) or (os.path.isfile(given) and is_trace(open_file(given, "a scene")))


def tolerances(found: SceneFile, jump: Number | None, goal: Number | None) -> Tolerances:
    """Those that are not given are 0, or for SciPy's splines 10^-9 of the least radius."""
    allowed = Tolerances()
    if found.inexact:
        slack = min(found.scene.radii or [found.scene.radius]) * _SPLINE_TOLERANCE
        allowed = Tolerances(jump_tolerance=slack, goal_tolerance=slack)
    if jump is not None:
        allowed["jump_tolerance"] = jump
    if goal is not None:
        allowed["goal_tolerance"] = goal
    return allowed


def _full_circles(scene: Scene, plan: Plan) -> Iterator[str]:
    """An arc that ends where it starts is a wait, though its author may have meant a whole turn."""
    if not isinstance(plan.moves, tuple):
        return
    turning = {move.robot for move in plan.moves if move.center is not None}
    places = {k: start for k, start in enumerate(scene.starts) if k in turning}
    moves = [(k, move) for k, move in enumerate(plan.moves) if move.robot in places]
    for k, move in sorted(moves, key=lambda item: item[1].start.approximate()):
        if move.center is not None and move.to == (move.from_ or places[move.robot]):
            yield (
                f"moves[{k}] has a center but ends where it starts, so it is a wait; "
                "write a full circle as three arcs or more"
            )
            return
        places[move.robot] = move.to


def explain(found: SceneFile, verdict: Verdict) -> Verdict:
    """Tells the verdict what was read, and notes how the reading may have swayed it."""
    fault, source = verdict.violation, found.source
    if fault is not None and fault.kind == "robot-robot" and fault.depth < found.rounding():
        tell(
            [
                f"this overlap is within the rounding of the log's durations (about "
                f"{found.rounding():.1g}); the verdict is for the numbers as they are printed"
            ]
        )
    if fault is not None and fault.kind == "jump" and _is_first_move(verdict, fault):
        tell([f"{found.scene.name_of(fault.robots[0])} jumps as it sets out; {ADVICE}"])
    if source is None or not source.spans:
        return verdict
    starts, ends = zip(*source.spans.values(), strict=True)
    verdict._source = {"rows": source.rows, "start": min(starts), "end": max(ends)}
    timed = found.scene.movers or found.scene.speeds or found.scene.accelerations
    limited = verdict.limits.keys() & {"max_speed", "max_acceleration", "delay"}
    if source.clock_doubt and (timed or limited):
        tell([source.clock_doubt])
    if fault is not None and fault.kind == "robot-robot" and not found.scene.transient:
        for robot in source.spans.keys() & fault.robots:
            if not source.spans[robot][0] <= fault.time <= source.spans[robot][1]:
                cause = f"{found.scene.name_of(robot)} is taken to rest before and after its rows"
                tell([f"{cause}; with --transient it is there only during them"])
    return verdict


def _is_first_move(verdict: Verdict, jump: Violation) -> bool:
    moves, robot = verdict._timeline.plan.moves, jump.robots[0]
    # In a table, only a robot's first move can jump.
    return not isinstance(moves, tuple) or all(
        m.start >= jump.time for m in moves if m.robot == robot
    )


def as_scene(scene: SceneLike) -> Scene:
    """The scene to plan in. A z that is the same everywhere is dropped."""
    scene = scene if isinstance(scene, Scene) else load_scene(scene)
    return scene.without_constant_z()
