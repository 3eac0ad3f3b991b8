"""`threshold`: the largest radius at which a scene has a plan, between a plan and a proof."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from unitdisk._certify import certify_plan, certify_proof
from unitdisk._kernel import InputError, Number, Plan, Proof, Real, Scene, UndecidedError
from unitdisk._kernel.filters.batch import ShapeArray, frame_of, nearest
from unitdisk._kernel.numbers.real import leading_place
from unitdisk._kernel.runtime.limits import Limit, TimeUpError

from . import _planner as planner
from .loading import SceneLike, as_scene
from .planning import plan as find_plan

__all__ = ["Threshold", "threshold"]

TIME_LIMIT = 5.0
# With over two robots, a radius may have so many times the limit, out of what others left.
_MOST_SHARES = 3
# Once two radii are undecided for them, a gap of this share of the radius is not worth more time.
_NARROW = Fraction(1, 150)


@dataclass(frozen=True)
class Threshold:
    """A certified `plan` at the radius `solvable_at`, and a certified `proof` at `unsolvable_at`.

    Either may be None. Past `fits_up_to`, the robots do not fit where they start or end; None
    means that they always do. It is true if the bracket is within `precision`. `reason` says why
    the last radius that stayed undecided did so.
    """

    precision: Real
    fits_up_to: Real | None
    solvable_at: Real | None = None
    unsolvable_at: Real | None = None
    plan: Plan | None = None
    proof: Proof | None = None
    reason: str | None = None

    @property
    def bounds(self) -> tuple[Real, Real | None]:
        """The largest radius with a plan is between these."""
        return self.solvable_at or Real(0), self.unsolvable_at or self.fits_up_to

    def __bool__(self) -> bool:
        low, high = self.bounds
        return self.plan is not None if high is None else high - low <= self.precision


def threshold(
    scene: SceneLike,
    precision: Number | None = None,
    *,
    time_limit: float = TIME_LIMIT,
    progress: planner.Progress | None = None,
) -> Threshold:
    """Brackets the largest radius at which a scene has a plan. Smaller robots have one too.

    `precision` is by default a thousandth of the scene's radius. Two robots are decided by meshes.
    Otherwise `plan` gets `time_limit` seconds for each radius, and the bracket may stay wider. With
    more than two robots, the time that easy radii leave goes to the hard ones.

    >>> strip = [(-9, -2), (9, -2), (9, 2), (-9, 2)]
    >>> swap = Scene([(-6, 0), (6, 0)], [(6, 0), (-6, 0)], labeled=True, boundary=strip)
    >>> found = threshold(swap, "0.01")
    >>> found.solvable_at <= 1 < found.unsolvable_at <= found.solvable_at + 0.01
    True
    """
    (scene := as_scene(scene)).require_plain("a threshold")
    precision = scene.radius / 1000 if precision is None else Real(precision)
    if precision <= 0:
        raise InputError(f"precision: must be positive, not {precision.decimal()}")
    found = Threshold(precision, top := _largest_fit(scene))
    steps = 1 + int((top or scene.radius) / precision).bit_length()
    undecided: list[Real] = []
    many, saved = len(scene.starts) > 2, 0.0
    radius: Real | None = top or scene.radius
    for done in range(3 * steps + 10):
        if radius is None:
            break
        if progress is not None:
            progress(min(done, steps), steps + 1)
        allowed = Limit(time_limit + saved)
        seconds = min(allowed.seconds, _MOST_SHARES * time_limit)
        answer = _decide(scene.replace(radius=radius), precision, seconds)
        saved = max(0.0, allowed.left) if many else 0.0
        if isinstance(answer, Plan):
            found = replace(found, solvable_at=radius, plan=answer)
        elif isinstance(answer, Proof):
            found = replace(found, unsolvable_at=radius, proof=answer)
        else:
            undecided.append(radius)
            found = replace(found, reason=f"at radius {radius.decimal()}: {answer}")
        radius = None if found else _next_radius(found, undecided, many)
    return replace(found, reason=None) if found else found


def _largest_fit(scene: Scene) -> Real | None:
    separation, frame = planner.measure(scene), frame_of(scene)
    sizes = [] if separation.omega is None else [separation.omega * scene.radius]
    for group in (ShapeArray(points, frame) for points in (scene.starts, scene.targets)):
        sizes += [pair.distance / 2] if (pair := nearest(group, group)) else []
    if sizes and not min(sizes):
        raise InputError(f"{separation.fault}, so robots of no size fit")
    return min(sizes, default=None)


def _next_radius(found: Threshold, undecided: list[Real], many: bool) -> Real | None:
    """The middle of the bracket, or of the wider part beside the radii that stayed undecided.

    For two robots, a lone undecided radius is likely the threshold itself, so the next one is just
    beside it. For `many`, a whole band of radii above the threshold stays undecided.
    """
    (low, high), precision = found.bounds, found.precision
    if high is None:
        return None
    inside = sorted(x for x in undecided if low < x <= high)
    gaps = [(low, inside[0]), (inside[-1], high)] if inside else [(low, high)]
    a, b = max(gaps, key=lambda gap: gap[1] - gap[0])
    if b - a <= precision / 2 or (inside and 8 * (b - a) < inside[-1] - inside[0]):
        return None
    if many and len(inside) > 1 and b - a < _NARROW * b:
        return None
    if many and found.plan is not None and not inside and b - a < 2 * precision:
        a, b = a + precision * 9 / 10, a + precision  # The easiest proof that would be enough.
    if len(inside) == 1 and not many:
        a, b = (a, a + precision * 3 / 4) if a == inside[0] else (b - precision * 3 / 4, b)
    step = leading_place((b - a) / 8)
    return math.floor((a + b) / (2 * step)) * step


def _decide(scene: Scene, precision: Real, time_limit: float) -> Plan | Proof | str:
    """A certified plan or proof, or else the reason why there is neither.

    Two robots go to the meshes first. For a few more, `plan` has a part of the time, and the search
    for cells has the rest to itself, since proofs near a threshold take far longer than plans.
    """
    from unitdisk._planner.cells import MAX_GROUP
    from unitdisk._planner.meshes.search import candidates

    share, reasons = float(min(precision / scene.radius, Real(1))) / 50, []
    meshes = candidates(scene, finest=share if share > 1e-9 else 0, shorten=False)
    try:
        if len(scene.starts) == 2 and (found := _first_certified(scene, meshes)) is not None:
            return found
    except UndecidedError as error:
        reasons.append(str(error))
    few, limit = 2 < len(scene.starts) <= MAX_GROUP, Limit(time_limit)
    outcome = find_plan(scene, time_limit=time_limit / 5 if few else time_limit)
    if few and outcome.status == "gave-up" and not limit.passed:
        from unitdisk._planner.cells import search

        with suppress(TimeUpError, UndecidedError):
            cells = _within(limit, search.candidates(scene))
            if (found := _first_certified(scene, cells)) is not None:
                return found
        if limit.passed:
            return f"a search of {time_limit:.3g} s found neither a plan nor a proof"
        outcome = find_plan(scene, time_limit=max(0, limit.left))
    reason = "; ".join(dict.fromkeys([*reasons, *(outcome.reason or "").split("; ")]))
    return outcome.plan or outcome.proof or reason


def _within(limit: Limit, search: Iterator[Plan | Proof | None]) -> Iterator[Plan | Proof]:
    """The candidates of a search. The limit holds for finding them, not for certifying them."""
    while True:
        with limit:
            found = next((x for x in search if x is not None), None)
        if found is None:
            return
        yield found


def _first_certified(scene: Scene, candidates: Iterator[Plan | Proof]) -> Plan | Proof | None:
    for x in candidates:
        if certify_plan(scene, x) if isinstance(x, Plan) else certify_proof(scene, x):
            return x
    return None
