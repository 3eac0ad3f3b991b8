"""Timed waypoints for controllers: a plan as short straight moves, certified as written."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Unpack

from unitdisk._certify import Verdict, certify_plan
from unitdisk._kernel import InputError, LimitError, Number, Plan, Real, Scene, UndecidedError
from unitdisk._kernel.filters.batch import frame_of
from unitdisk._kernel.filters.yields import narrow
from unitdisk._kernel.model.timeline import Timeline

from . import formats
from .export.straighten import straightened
from .formats.scene_file import tell
from .formats.text.files import MAX_BYTES, TOO_LARGE
from .loading import PlanLike, SceneOptions, SceneOrTrace, load_motion, tolerances, with_radius

__all__ = ["Polylines", "to_polylines"]


@dataclass(frozen=True)
class Polylines:
    """The text of a CSV file, the plan that it reads back to, and that plan's verdict at `radius`.

    It is true if the verdict is `valid`. For a plan that is itself invalid, `verdict` is that
    plan's, and there is no text. `scene` is the scene of the verdict. If its robots are unequal,
    `radius` is the largest.
    """

    radius: Real
    deviation: Real
    verdict: Verdict
    csv: str = field(default="", repr=False)
    plan: Plan = field(default_factory=Plan, repr=False)
    scene: Scene | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        return self.verdict.valid


def to_polylines(
    scene: SceneOrTrace,
    plan: PlanLike | None = None,
    deviation: Number | None = None,
    *,
    jump_tolerance: Number | None = None,
    goal_tolerance: Number | None = None,
    **options: Unpack[SceneOptions],
) -> Polylines:
    """Waypoints that keep each robot within `deviation` of where the plan has it, at all times.

    The deviation is by default a thousandth of the least radius. The text is read back, and
    certified with every radius less the deviation. The tolerances are those of `certify`. The
    waypoints end exactly where the plan does, and bridge a jump of up to half the deviation.

    >>> from kernel import Move
    >>> turn = Plan([Move(0, 0, 1, (0, 5), center=(0, 0), turn="ccw")])
    >>> found = to_polylines(Scene([(5, 0)], [(0, 5)], obstacles=[[(0, 0)]]), turn, "0.9")
    >>> found.csv.split()
    ['robot,time,x,y', '0,0,5,0', '0,0.5,3,4', '0,1,0,5']
    >>> found.radius, found.verdict
    (Real('1/10'), <Verdict valid>)
    """
    found, plan = load_motion(scene, plan, jump_tolerance=jump_tolerance, **options)
    scene, allowed = with_radius(found, scene), tolerances(found, jump_tolerance, goal_tolerance)
    least = min(scene.radii or [scene.radius])
    deviation = least / 1000 if deviation is None else Real(deviation)
    if not scene.radius / 10**9 <= deviation < least:
        which = "least radius" if scene.radii else "radius"
        limits = f"from 10^-9 radii to less than the {which}, {least.decimal()}"
        raise InputError(f"deviation: must be {limits}, not {deviation.decimal()}")
    if not (verdict := certify_plan(scene, plan, **allowed)):
        return Polylines(scene.radius, deviation, verdict, scene=scene)
    motion = Timeline(scene, plan)
    narrow(motion.groups, frame_of(scene))
    try:
        text = straightened(motion, deviation)
    except OverflowError:
        raise UndecidedError("the plan's moves are too long or brief for decimals") from None
    if len(text) > MAX_BYTES:
        raise LimitError(TOO_LARGE)
    radii = scene.radii and [radius - deviation for radius in scene.radii]
    smaller = scene.replace(radius=scene.radius - deviation, radii=radii, accelerations=None)
    if scene.accelerations:
        tell(["waypoints have corners, so they are not held to the scene's accelerations"])
    written = formats.plan_from_csv(smaller, text)
    allowed.pop("jump_tolerance", None)
    verdict = certify_plan(smaller, written, **allowed)
    if scene.speeds and verdict.violation is not None and verdict.violation.kind == "speed":
        tell(["rounding makes a step too fast, so the waypoints are held to 1% above the speeds"])
        smaller = smaller.replace(speeds=[speed * Real("1.01") for speed in scene.speeds])
        verdict = certify_plan(smaller, written, **allowed)
    if not verdict:
        raise UndecidedError(f"the certifier rejected the waypoints: {verdict}")
    return Polylines(smaller.radius, deviation, verdict, text, written, smaller)
