"""The certifier, for values, waypoints and files alike."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from typing import Unpack, overload

from unitdisk._certify import OrderVerdict, ProofVerdict, Verdict
from unitdisk._kernel import Enclosure, InputError, Number, Order, Plan, Point, Proof, Real

from . import _certify as certifier
from .collector import uncollected
from .loading import (
    PathLike,
    PlanLike,
    PlanOptions,
    SceneLike,
    SceneOptions,
    SceneOrTrace,
    explain,
    load_answer,
    load_any,
    load_motion,
    load_proof,
    load_with_limits,
    only_plan,
    refuse_limits,
    split_options,
    tolerances,
    with_radius,
)

__all__ = [
    "assert_valid",
    "certify",
    "certify_proof",
    "largest_safe_delay",
    "largest_safe_radius",
    "positions_at",
]

_FAULTS_SHOWN = 10


@overload
def certify(
    scene: SceneLike,
    plan: Order,
    *,
    exact: bool = False,
    every: bool = False,
    **options: Unpack[SceneOptions],
) -> OrderVerdict: ...


@overload
def certify(
    scene: SceneOrTrace,
    plan: PlanLike | None = None,
    *,
    exact: bool = False,
    lemmas: bool = True,
    every: bool = False,
    executor: Executor | None = None,
    **options: Unpack[PlanOptions],
) -> Verdict: ...


def certify(
    scene: SceneOrTrace,
    plan: PlanLike | Order | None = None,
    *,
    exact: bool = False,
    lemmas: bool = True,
    every: bool = False,
    executor: Executor | None = None,
    **options: Unpack[PlanOptions],
) -> Verdict | OrderVerdict:
    """Decides a plan exactly. The verdict is true if the plan is valid.

    The scene, the plan and `options` are as for `load`. `every` lists each offending pair. With
    `exact`, no float filter is used. Without `lemmas`, yields are decided by roots alone.
    An `executor` shares out the work.

    A move may begin `jump_tolerance` from where its robot stands, and a robot may end
    `goal_tolerance` from its target. Both are 0 by default, and 10^-9 radii for SciPy's splines.
    No tolerance applies to a clearance. No robot may be faster than `max_speed`, pass
    `max_acceleration`, or change its velocity at once by more than `velocity_tolerance`. The robots
    must stay clear if each may be up to `delay` behind its plan.

    An order, or its file, gets an `OrderVerdict`. It takes `exact` and `every`, and no limits.

    >>> from kernel import Move, Plan, Scene
    >>> graze = Scene(starts=[(-6, 0), (0, 2)], targets=[(6, 0), (0, 2)])
    >>> certify(graze, Plan([Move(0, 0, 1, (6, 0))]))
    <Verdict valid>
    >>> certify(graze, [[(0, -6, 0), (1, 6, 0)], []], radius=1.001).violation.kind
    'robot-robot'
    """
    reading, given = split_options(options)
    with uncollected():
        found, answer = load_any(scene, plan, jump_tolerance=given.get("jump_tolerance"), **reading)
        if isinstance(answer, Order):
            refuse_limits(given)
            if executor is not None or not lemmas:
                raise InputError("`executor` and `lemmas` are for plans, and this is an order")
            sized = with_radius(found, scene)
            return certifier.certify_order(sized, answer, exact=exact, every=every)
        motion = only_plan(answer, plan)
        limits = {**tolerances(found, None, None), **given}
        verdict = certifier.certify_plan(
            with_radius(found, scene),
            motion,
            exact=exact,
            lemmas=lemmas,
            every=every,
            executor=executor,
            **limits,
        )
    return explain(found, verdict)


def certify_proof(
    scene: SceneLike, proof: Proof | PathLike, **options: Unpack[SceneOptions]
) -> ProofVerdict:
    """Decides a proof that no plan exists. The verdict is true if the proof is valid."""
    found, _ = load_answer(scene, Plan(), **options)
    proof = proof if isinstance(proof, Proof) else load_proof(proof)
    return certifier.certify_proof(with_radius(found, scene), proof)


def assert_valid(
    scene: SceneOrTrace,
    plan: PlanLike | None = None,
    **options: Unpack[PlanOptions],
) -> None:
    """Raises an `AssertionError` that lists the faults, unless the plan is valid.

    >>> from kernel import Scene
    >>> assert_valid(Scene(starts=[(0, 0)], targets=[(4, 0)]), [[(0, 0, 0), (1, 3, 0)]])
    Traceback (most recent call last):
    AssertionError: the plan is invalid at radius 1
      target-missed: robot 0 ends 1 from its target at time 1, at (3, 0)
    """
    __tracebackhide__ = True
    found, plan, limits = load_with_limits(scene, plan, options)
    scene = with_radius(found, scene)
    verdict = certifier.certify_plan(scene, plan, every=True, **limits)
    if faults := explain(found, verdict).violations:
        size = "with the scene's radii" if scene.radii else f"at radius {scene.radius}"
        lines = [f"the plan is invalid {size}", *map(str, faults[:_FAULTS_SHOWN])]
        if len(faults) > _FAULTS_SHOWN:
            lines.append(f"and {len(faults) - _FAULTS_SHOWN} more")
        raise AssertionError("\n  ".join(lines))


def largest_safe_radius(
    scene: SceneOrTrace,
    plan: PlanLike | None = None,
    *,
    arcs: bool = False,
    **options: Unpack[PlanOptions],
) -> Real | Enclosure | float | None:
    """The largest radius at which a plan is valid. No radius need be given.

    None means that no radius is safe, and `math.inf` that every radius is. One with no short exact
    form is an `Enclosure`. With `radii`, it is the largest factor by which all may be multiplied.
    A plan with arcs is refused unless `arcs` is set, and one with yields always.

    >>> from kernel import Scene
    >>> convoy = Scene(starts=[(0, 0), (-1, 0)], targets=[(0, 1), (0, 0)])
    >>> largest_safe_radius(convoy, [[(0, 0, 0), (1, 0, 1)], [(0, -1, 0), (1, 0, 0)]])
    Real('sqrt(2)/4')
    """
    found, plan, limits = load_with_limits(scene, plan, options)
    return certifier.largest_safe_radius(found.scene, plan, arcs=arcs, **limits)


def largest_safe_delay(
    scene: SceneOrTrace, plan: PlanLike | None = None, **options: Unpack[PlanOptions]
) -> Real | Enclosure | float | None:
    """How far behind its plan each robot may be, for the plan to stay valid.

    None means that it is invalid even on time, and `math.inf` that any delay is safe. With arcs or
    curves, the result may be an `Enclosure`. A plan with yields is refused.
    """
    found, plan, limits = load_with_limits(scene, plan, options)
    return certifier.largest_safe_delay(with_radius(found, scene), plan, **limits)


def positions_at(
    scene: SceneLike | None,
    plan: PlanLike,
    times: Iterable[Number],
    *,
    jump_tolerance: Number | None = None,
    **options: Unpack[SceneOptions],
) -> list[list[Point | None]]:
    """For each time, where every robot is, exactly. Only a plan with yields needs a radius.

    A transient robot that is not there has None.

    >>> from kernel import Scene
    >>> [[point]] = positions_at(Scene([(0, 0)], [(4, 0)]), [[(0, 0, 0), (3, 4, 0)]], [1])
    >>> point.x
    Real('4/3')
    """
    found, plan = load_motion(scene, plan, jump_tolerance=jump_tolerance, **options)
    sized = with_radius(found, scene) if plan.yields else found.scene
    return certifier.positions_at(sized, plan, times)
