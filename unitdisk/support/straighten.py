"""A motion as rows of CSV waypoints in short decimals. Nothing is certified here.

Of the deviation, chords and jumps take 3/4, and the rounding of places and of times under 1/8
each. Exact numbers are touched once for each stretch of motion, and never for each waypoint.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from certify.motion import Motion, Stint
from kernel import InputError, Point, Real, UndecidedError
from kernel.boxes import Array

from ..formats.text.numbers import Printer
from .doubles import to_complex
from .traces import MAX_POINTS, SHARE_BITS, chords, ends, jumps, pushes

# Binary places that an exact number keeps beyond its last decimal, until it is rounded.
_GUARD = 20
# Rounding changes a step by at most about this share of its time, and of the robot's top speed.
_SPEED_ERROR = 1e-3
_EXACT_DIGITS = 60


@dataclass(frozen=True)
class _Run:
    """Waypoints at `shares` of the time from `start` to `end`, and `offsets` radii from `anchor`.

    A move's `tips` are its first and last places, exactly.
    """

    start: Real
    end: Real
    anchor: Point
    shares: Array
    offsets: Array
    tips: tuple[Point, Point] | None = None


def straightened(motion: Motion, deviation: Real) -> str:
    """CSV text that keeps each robot within `deviation` of a valid motion, at all times."""
    unit = motion.scene.radius
    within = float((deviation * 3 / 4 - _longest_jump(motion, deviation / 2)) / unit)
    lines = ["robot,time,x,y"]
    for robot, runs in enumerate(_runs(motion, within)):
        lines += [
            f"{robot},{time},{place}" for time, place in _rows(motion, robot, runs, deviation)
        ]
    return "\n".join([*lines, ""])


def _longest_jump(motion: Motion, allowed: Real) -> Real:
    """Waypoints cannot jump. The chord after a jump sets out from where the robot stands."""
    found = [
        ((there - here).norm_squared(), robot, there)
        for robot, start in enumerate(motion.scene.starts)
        for here, there in jumps(start, motion.tracks[robot])
    ]
    if not found:
        return Real(0)
    square, robot, there = max(found, key=lambda jump: jump[0])
    if (size := square.sqrt()) > allowed:
        moves = enumerate(motion.plan.moves)
        k = next(k for k, move in moves if move.robot == robot and move.from_ == there)
        raise InputError(
            f"moves[{k}].from: waypoints cannot jump, and this jump of {size.decimal()} is more "
            "than half the deviation; allow a --deviation of twice that, or write JSON"
        )
    return size


def _runs(motion: Motion, within: float) -> list[list[_Run]]:
    """For each robot, its runs in order of time. Between them it rests."""
    scene, unit = motion.scene, motion.scene.radius
    origins: dict[Stint, Point] = {}
    for here, track in zip(scene.starts, motion.tracks, strict=True):
        for stint in track:
            first, last = ends(stint.shape)
            # A transient robot's rows say when it comes and goes, so its outer waits are kept.
            outer = scene.transient and stint in (track[0], track[-1])
            if outer or not isinstance(stint.shape, Point) or (first is not here and first != here):
                origins[stint] = here
            here = last

    def moves() -> Iterator[tuple[int, _Run]]:
        for stint, shares, offsets in chords(origins, unit, within):
            (first, last), here = ends(stint.shape), origins[stint]
            if here is not first:
                offsets[0] = to_complex((here - first) / unit)
            yield stint.robot, _Run(stint.start, stint.end, first, shares, offsets, (here, last))

    pushed = (
        (p.robot, _Run(p.leg.start, p.leg.end, p.rest, p.shares, p.offsets))
        for p in pushes(motion.groups, unit, within)
    )
    found: list[list[_Run]] = [[] for _ in scene.starts]
    count = 0
    for robot, run in chain(moves(), pushed):
        found[robot].append(run)
        if (count := count + len(run.shares) - 1) > MAX_POINTS:
            raise UndecidedError(f"past {MAX_POINTS:,} waypoints; allow a larger deviation")
    return [sorted(runs, key=lambda run: run.start) for runs in found]


def _rows(
    motion: Motion, robot: int, runs: Sequence[_Run], deviation: Real
) -> list[tuple[str, str]]:
    """Times and places as text. Where and when a robot begins and ends stay exact."""
    scene, track = motion.scene, motion.tracks[robot]
    start = scene.starts[robot]
    rows = [] if scene.transient else [("0", _exact_place(start))]
    if not runs:
        return rows
    time_digits, digits = _digits(runs, scene.radius, deviation)
    size = float(scene.radius * 10**digits)
    kept = [(p, _exact_place(p)) for p in (start, ends(track[-1].shape)[1])]

    def place(point: Point) -> str:
        exact = next((text for p, text in kept if p == point), None)
        return exact or ",".join(_decimals([_nearest(_fixed(x, digits)) for x in point], digits))

    for run in runs:
        first, last = _fixed(run.start, time_digits), _fixed(run.end, time_digits)
        shares = (run.shares * 2.0**SHARE_BITS).astype(np.int64).tolist()
        ticks = [_nearest(first + ((last - first) * u >> SHARE_BITS)) for u in shares]
        times = _decimals(ticks, time_digits)
        xs, ys = (
            _decimals(_shifted(_fixed(x, digits), steps * size), digits)
            for x, steps in zip(run.anchor, (run.offsets.real, run.offsets.imag), strict=True)
        )
        places = [f"{x},{y}" for x, y in zip(xs, ys, strict=True)]
        if run.tips is not None:
            places[0], places[-1] = map(place, run.tips)
        elif resting := np.flatnonzero(run.offsets == 0).tolist():
            rest = place(run.anchor)
            for k in resting:
                places[k] = rest
        repeats = bool(rows) and rows[-1][0] == times[0]
        rows += zip(times[repeats:], places[repeats:], strict=True)
    if scene.transient:
        rows[0] = _exact(track[0].start), rows[0][1]
        rows[-1] = _exact(track[-1].end), rows[-1][1]
    return rows


@np.errstate(divide="ignore")
def _digits(runs: Sequence[_Run], unit: Real, deviation: Real) -> tuple[int, int]:
    """Decimal places for one robot's times and for its places.

    Rounding keeps the waypoints in order, and lets no short step become a fast one. A time moves
    by half its last place, in which the robot covers a sixteenth of the deviation. The sums are
    in logarithms, so that no scale of time is too small for a float.
    """
    gaps = np.concatenate(
        [_log(run.end - run.start) + np.log10(np.diff(run.shares)) for run in runs]
    )
    lengths = np.log10(abs(np.concatenate([np.diff(run.offsets) for run in runs]))) + _log(unit)
    speed, brief = (lengths - gaps).max(), gaps.min() + math.log10(_SPEED_ERROR)
    tick = min(brief, _log(deviation / 8) - speed)
    grid = min(_log(deviation / 6), brief + speed if speed > -math.inf else math.inf)
    return max(0, math.ceil(-tick)), max(0, math.ceil(-grid))


def _log(x: Real) -> float:
    """The decimal logarithm of a positive number of any size, to within 10^-3."""
    value, error = x.approximate()
    if value > 1000 * error:
        return math.log10(value)
    return math.log10(math.floor(x * 1000)) - 3 if x >= 1 else -_log(1 / x)


def _fixed(x: Real, digits: int) -> int:
    scale: int = 10**digits << _GUARD
    return math.floor(x * scale)


def _nearest(fixed: int) -> int:
    return (fixed + (1 << _GUARD - 1)) >> _GUARD


def _shifted(fixed: int, steps: Array) -> list[int]:
    whole, part = divmod(fixed, 1 << _GUARD)
    return [whole + int(x) for x in np.rint(steps + part / (1 << _GUARD)).tolist()]


def _decimals(numerators: Sequence[int], digits: int) -> list[str]:
    if not digits:
        return list(map(str, numerators))
    padded = [str(n).zfill(digits + 1 + (n < 0)) for n in numerators]
    return [f"{text[:-digits]}.{text[-digits:]}".rstrip("0").rstrip(".") for text in padded]


def _exact(x: Real) -> str:
    """A decimal if a short one is exact, and otherwise an expression."""
    if x.is_rational() and abs(x) < 10**_EXACT_DIGITS:
        scaled = x.to_fraction() * 10**_EXACT_DIGITS
        if scaled.denominator == 1:
            return _decimals([scaled.numerator], _EXACT_DIGITS)[0]
    return str(Printer().number(x))


def _exact_place(point: Point) -> str:
    return f"{_exact(point.x)},{_exact(point.y)}"
