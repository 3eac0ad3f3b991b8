"""`check` and `plan`: measuring a scene, and planning with the certifier's approval."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias, Unpack

from unitdisk._kernel import InputError, Number, Real, Scene
from unitdisk._kernel.filters.fit import Fit
from unitdisk._kernel.runtime.limits import Limit
from unitdisk._planner.guaranteed.solve import check_parameters
from unitdisk._planner.guaranteed.walls.cover import Cover, Theorem
from unitdisk._planner.guaranteed.walls.crossings import crossing_warnings
from unitdisk._planner.portfolio import MOST_TO_RIVAL
from unitdisk._planner.setting.mixed import measure_mixed, mixed_by
from unitdisk._planner.setting.stranded import stranded_robots
from unitdisk._planner.task import Task

from .. import _planner as planner
from ..formats.options import MapOptions
from ..loading import PathLike, as_scene, load_scene, load_space
from ..reaching import Part, parts_of, total_area
from .best import best_outcome
from .outcome import Outcome
from .tasks import task_of

__all__ = ["Check", "Outcome", "check", "plan"]

Objective: TypeAlias = Literal["length", "makespan", "flowtime"]

TIME_LIMIT = 20.0


@dataclass(frozen=True)
class Check(planner.Separation):
    """A scene's separations and guarantee, with warnings about its rings.

    `covered_by` is the first theorem whose conditions hold. If there is none, `advice` names a
    position to move. With `free_space`, `parts` are the connected parts of the free space, and
    `free_area` is their area, or None if it is unbounded. Without it, both are None.

    `rho_starts`, `rho_targets` and `rho_between` are the least distances between two starts, two
    targets, and a start and a target, in radii. None is unbounded. A start on a target makes
    `rho_between` 0, though `rho` passes over it. The `pair_` fields name who sets each.

    A `mixed` scene has radii, speeds, accelerations or moving disks. No theorem covers it, so no
    separation is measured. `stranded` lists its robots that could not reach a target even alone,
    each as its index and a sentence. It has `parts` for each radius, the largest first, and its
    `free_area` is for the largest.
    """

    warnings: tuple[str, ...]
    covered_by: Theorem | None = None
    advice: str | None = None
    free_area: float | None = None
    parts: tuple[Part, ...] | None = None
    rho_starts: Real | None = None
    rho_targets: Real | None = None
    rho_between: Real | None = None
    pair_starts: tuple[str, str] | None = None
    pair_targets: tuple[str, str] | None = None
    pair_between: tuple[str, str] | None = None
    mixed: bool = False
    stranded: tuple[tuple[int, str], ...] = ()


def check(
    scene: Scene | PathLike, *, free_space: bool = False, **options: Unpack[MapOptions]
) -> Check:
    """Measures ρ and ω exactly, and says which ε and which radii have a guarantee.

    `free_space` adds which starts can reach which targets, and the scene may then be a workspace
    with no robots. The `options` are those of `load_scene`.

    >>> found = check(Scene(starts=[(0, 0), (3, 0)], targets=[(0, 9), (3, 9)]))
    >>> found.guaranteed, found.rho, found.max_radius
    (True, Real('3'), Real('3/2'))
    """
    if free_space or isinstance(scene, Scene):
        scene = as_scene(load_space(scene, **options))
    else:
        scene = as_scene(load_scene(scene, **options))
    found = _check_mixed(scene) if mixed_by(scene) else _check_plain(scene)
    if not free_space:
        return found
    parts = parts_of(scene)
    largest = [part for part in parts if part.radius == scene.radius]
    return replace(found, parts=parts, free_area=total_area(largest))


def _check_mixed(scene: Scene) -> Check:
    separation, warnings = measure_mixed(scene), tuple(crossing_warnings(scene))
    stranded = () if separation.fault else tuple(stranded_robots(scene))
    return Check(**vars(separation), warnings=warnings, mixed=True, stranded=stranded)


def _check_plain(scene: Scene) -> Check:
    cover, warnings = Cover(scene, planner.measure(scene)), tuple(crossing_warnings(scene))
    fit = Fit(scene)
    starts, targets = fit.gap_within(fit.starts), fit.gap_within(fit.targets)
    between = fit.gap_between()
    return Check(
        **vars(cover.separation),
        warnings=warnings,
        covered_by=cover.theorem,
        advice=cover.advice(),
        rho_starts=starts and starts.distance / scene.radius,
        rho_targets=targets and targets.distance / scene.radius,
        rho_between=between and between.distance / scene.radius,
        pair_starts=starts and starts.pair,
        pair_targets=targets and targets.pair,
        pair_between=between and between.pair,
    )


def plan(
    scene: Scene | PathLike,
    *,
    minimize: Objective = "length",
    delay: Number | None = None,
    max_speed: Number | None = None,
    max_acceleration: Number | None = None,
    epsilon: Number | None = None,
    alpha: Number | None = None,
    concurrent: bool = False,
    time_limit: float = TIME_LIMIT,
    progress: planner.Progress | None = None,
) -> Outcome:
    """Plans, then certifies. A plan that the certifier has not passed is never returned.

    The default is the paper's short plan, one robot at a time. To `minimize` the `makespan`, or the
    `flowtime`, which is the sum of the arrival times, robots move together, and the plan is
    improved for up to `time_limit` seconds. Only these two take a scene with radii, speeds,
    accelerations or moving disks, and the next three arguments.

    `max_speed` and `max_acceleration` replace the robots' own limits, as in `certify`. A robot with
    no limit on its speed goes no faster than 1. With a `delay`, the plan is certified to stay safe
    while each robot is up to that long behind it.

    `epsilon` and `alpha` are chosen from the scene unless given. `concurrent` lets robots move
    together. Outside the paper's guarantees, a search goes on for up to `time_limit` seconds.
    Robots that overlap each other or an obstacle where they start or end raise `InputError`.

    >>> outcome = plan(Scene(starts=[(0, 0), (4, 0)], targets=[(0, 9), (4, 9)]))
    >>> outcome.status, outcome.lower_bound, len(outcome.plan.moves)
    ('planned', 18.0, 2)
    """
    if not time_limit >= 0:
        raise InputError(f"time limit: must be 0 seconds or more, not {time_limit}")
    scene, limit = as_scene(scene), Limit(time_limit)
    check_parameters(epsilon, alpha)
    task = task_of(scene, minimize, delay, max_speed, max_acceleration)
    task = replace(task, epsilon=epsilon, alpha=alpha, progress=progress)
    outcome = best_outcome(task, limit, concurrent)
    return replace(outcome, scene=scene, covered_by=_theorem(task))


def _theorem(task: Task) -> Theorem | None:
    """For a large fleet that has its plan, only the theorem that costs nothing is looked at."""
    if task.is_mixed:
        return None
    if task.minimize != "length" and task.has_plan and len(task.scene.starts) > MOST_TO_RIVAL:
        return "separation" if task.separation.guaranteed else None
    return task.cover.theorem
