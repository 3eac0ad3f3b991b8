"""Timed waypoints for controllers: a plan as short straight moves, certified as written."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import TypeAlias, Unpack

from certify import Verdict, certify_plan
from certify.motion import Motion, Stint
from kernel import Arc, InputError, Move, Number, Plan, Point, Real, UndecidedError

from . import formats
from .loading import PlanLike, SceneLike, SceneOptions, load
from .support.doubles import to_complex
from .support.traces import MAX_POINTS, Curve, chords, pushes

__all__ = ["Polylines", "to_polylines"]

# A time, an exact point, and the offset from that point in radii.
_Sample: TypeAlias = tuple[Real, Point, complex]


@dataclass(frozen=True)
class Polylines:
    """The text of a CSV file, the plan that it reads back to, and that plan's verdict at `radius`.

    It is true if the verdict is `valid`. For a plan that is itself invalid, `verdict` is that
    plan's, and there is no text.
    """

    radius: Real
    deviation: Real
    verdict: Verdict
    csv: str = field(default="", repr=False)
    plan: Plan = field(default_factory=Plan, repr=False)

    def __bool__(self) -> bool:
        return self.verdict.valid


def to_polylines(
    scene: SceneLike,
    plan: PlanLike,
    deviation: Number | None = None,
    **options: Unpack[SceneOptions],
) -> Polylines:
    """Waypoints that keep each robot within `deviation` of where the plan has it, at all times.

    The deviation is by default a thousandth of the radius. The text is read back, and certified
    at the radius less the deviation.

    >>> from kernel import Scene
    >>> turn = Plan([Move(0, 0, 1, (0, 5), center=(0, 0), turn="ccw")])
    >>> found = to_polylines(Scene([(5, 0)], [(0, 5)], obstacles=[[(0, 0)]]), turn, "0.9")
    >>> found.csv.split()
    ['robot,time,x,y', '0,0,5,0', '0,0.5,3,4', '0,1,0,5']
    >>> found.radius, found.verdict
    (Real('1/10'), <Verdict valid>)
    """
    scene, plan = load(scene, plan, **options)
    deviation = scene.radius / 1000 if deviation is None else Real(deviation)
    if not scene.radius / 10**9 <= deviation < scene.radius:
        allowed = f"from 10^-9 radii to less than the radius, {scene.radius.decimal()}"
        raise InputError(f"deviation: must be {allowed}, not {deviation.decimal()}")
    smaller = scene.replace(radius=scene.radius - deviation)
    if not (verdict := certify_plan(scene, plan)):
        return Polylines(scene.radius, deviation, verdict)
    try:
        text = formats.waypoints_text(scene, _straightened(Motion(scene, plan), deviation))
    except OverflowError:
        raise UndecidedError("the plan's moves are too long for waypoints in decimals") from None
    written = formats.plan_from_csv(smaller, text)
    if not (verdict := certify_plan(smaller, written)):
        raise UndecidedError(f"the certifier rejected the waypoints: {verdict}")
    return Polylines(smaller.radius, deviation, verdict, text, written)


def _straightened(motion: Motion, deviation: Real) -> Plan:
    """Of the deviation, chords take 3/4, and the rounding of places and of times under 1/8 each."""
    radius = motion.scene.radius
    share = float(deviation / radius)
    scale = 10 ** _digits(deviation / 6)
    size, moves = float(radius * scale), list[Move]()
    for robot, samples in _samples(motion, 3 / 4 * share).items():
        ends = motion.scene.starts[robot], motion.position(robot, motion.makespan)
        places = [
            anchor if not offset and anchor in ends else _on_grid(anchor, offset * size, scale)
            for _, anchor, offset in samples
        ]
        times = _short_times([time for time, _, _ in samples], places, deviation / 8)
        steps = zip(pairwise(times), pairwise(places), strict=True)
        moves += [Move(robot, start, end, to) for (start, end), (here, to) in steps if here != to]
    return Plan(moves)


def _samples(motion: Motion, within: float) -> dict[int, list[_Sample]]:
    """For each robot that moves, its waypoints in order of time."""
    pushed: dict[tuple[int, int], list[_Sample]] = defaultdict(list)
    for group in motion.groups:
        for robot, leg, shares, offsets in pushes(group, within):
            pushed[id(group), robot] += [
                (leg.start + (leg.end - leg.start) * Fraction(u), group.members[robot], offset)
                for u, offset in zip(shares.tolist(), offsets.tolist(), strict=True)
            ]
    found: dict[int, list[_Sample]] = defaultdict(list)
    count = 0
    for stint in motion.stints:
        for sample in pushed[id(stint.group), stint.robot] or _moved(stint, motion, within):
            if not (track := found[stint.robot]) or track[-1][0] != sample[0]:
                track.append(sample)
                count += 1
        if count > MAX_POINTS:
            raise UndecidedError(f"past {MAX_POINTS:,} waypoints; allow a larger deviation")
    return found


def _moved(stint: Stint, motion: Motion, within: float) -> Iterator[_Sample]:
    if isinstance(piece := stint.shape, Point):
        return
    yield stint.start, piece.start, 0j
    if isinstance(piece, Arc):
        curve = Curve.of(piece, piece.start, motion.scene.radius)
        shares = chords(curve, within)[1:-1]
        for u, offset in zip(shares.tolist(), curve.at(shares).tolist(), strict=True):
            yield stint.start + (stint.end - stint.start) * Fraction(u), piece.start, offset
    yield stint.end, piece.end, 0j


def _on_grid(anchor: Point, steps: complex, scale: int) -> Point:
    parts = zip(anchor, (steps.real, steps.imag), strict=True)
    return Point(*(_rounded(x * scale + Fraction(more), scale) for x, more in parts))


def _short_times(times: list[Real], places: list[Point], within: Real) -> list[Real]:
    """Decimals in the same order, so near that no robot goes further than `within` meanwhile."""
    gaps = [b - a for a, b in pairwise(times)]
    steps = [abs(to_complex((b - a) / within)) for a, b in pairwise(places)]
    scale = 10 ** _digits(min(gap / math.ceil(n + 2) for gap, n in zip(gaps, steps, strict=True)))
    return [_rounded(time * scale, scale) for time in times]


def _rounded(steps: Real, scale: int) -> Real:
    return Real(Fraction((math.floor(2 * steps) + 1) // 2, scale))


def _digits(step: Real) -> int:
    """The fewest decimal places whose last is at most `step`."""
    return next(k for k in range(math.ceil(1 / step).bit_length() + 1) if step * 10**k >= 1)
