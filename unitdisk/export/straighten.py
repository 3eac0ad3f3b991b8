"""A motion as rows of CSV waypoints in short decimals. Nothing is certified here.

Of the deviation, chords and jumps take 3/4, and the rounding of places and of times under 1/8
each. Exact numbers are touched once for each stretch of motion, and never for each waypoint.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Context, Inexact
from itertools import chain, repeat

import numpy as np

from unitdisk._kernel import InputError, Point, Real, UndecidedError
from unitdisk._kernel.model.phases import Phase
from unitdisk._kernel.model.timeline import Timeline
from unitdisk._kernel.runtime.arrays import Array

from ..formats.text.numbers import Printer
from .chords import MAX_POINTS, chords, ends, jumps, pushes
from .doubles import to_complex

# Binary places that an exact number keeps beyond its last decimal, until it is rounded.
_GUARD = 20
# Rounding changes a step by at most about this share of its time, and of the robot's top speed.
_SPEED_ERROR = 1e-3
_EXACT_DIGITS = 60


@dataclass(frozen=True)
class _Run:
    """Waypoints at `shares` of the time from `start` to `end`, and `offsets` radii from `anchor`.

    A move's `tips` are its first and last places, exactly. A push has none.
    """

    start: Real
    end: Real
    anchor: Point
    shares: Array
    offsets: Array
    tips: tuple[Point, Point] | None = None

    @property
    def anchors(self) -> tuple[Point, Point, Point]:
        """What the first waypoint, the inner ones and the last are measured from."""
        first, last = self.tips or (self.anchor, self.anchor)
        return first, self.anchor, last


def straightened(motion: Timeline, deviation: Real) -> str:
    """CSV text that keeps each robot within `deviation` of a valid motion, at all times."""
    unit = motion.scene.radius
    within = float((deviation * 3 / 4 - _longest_jump(motion, deviation / 2)) / unit)
    lines = ["robot,time,x,y"]
    for robot, runs in enumerate(_runs(motion, within)):
        lines += _rows(motion, robot, runs, deviation)
    return "\n".join([*lines, ""])


def _longest_jump(motion: Timeline, allowed: Real) -> Real:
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


def _runs(motion: Timeline, within: float) -> list[list[_Run]]:
    """For each robot, its runs in order of time. Between them it rests."""
    scene, unit = motion.scene, motion.scene.radius
    origins: dict[Phase, Point] = {}
    for here, phases in zip(scene.starts, motion.tracks, strict=True):
        track = [phase for phase in phases if phase.ranks[0] < phase.ranks[1]]
        for phase in track:
            first, last = ends(phase.shape)
            # A transient robot's rows say when it comes and goes, so its outer waits are kept.
            outer = scene.transient and phase in (track[0], track[-1])
            if outer or not isinstance(phase.shape, Point) or (first is not here and first != here):
                origins[phase] = here
            here = last

    def moves() -> Iterator[tuple[int, _Run]]:
        for phase, shares, offsets in chords(origins, unit, within):
            (first, last), here = ends(phase.shape), origins[phase]
            if here is not first:
                offsets[0] = to_complex((here - first) / unit)
            # A robot's last rest outlasts the plan.
            end = min(phase.end, motion.makespan)
            yield phase.robot, _Run(phase.start, end, first, shares, offsets, (here, last))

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


def _rows(motion: Timeline, robot: int, runs: Sequence[_Run], deviation: Real) -> list[str]:
    """Where and when a robot begins and ends stay exact."""
    scene, track = motion.scene, motion.tracks[robot]
    start = scene.starts[robot]
    opening = [] if scene.transient else [f"{robot},0,{_exact(start.x)},{_exact(start.y)}"]
    if not runs:
        return opening
    time_digits, digits = _digits(runs, scene.radius, deviation)
    counts = [count for run in runs for count in (1, len(run.shares) - 2, 1)]
    lasts = np.cumsum(counts)[2::3] - 1
    firsts = np.concatenate([[0], lasts[:-1] + 1])

    bounds = _fixed([time for run in runs for time in (run.start, run.end)], time_digits)
    bases, later = [], []
    for run, first, end in zip(runs, bounds[::2], bounds[1::2], strict=True):
        bases += [first, first, end if run.shares[-1] == 1 else first]
        later.append(run.shares % 1 * ((end - first) / 2**_GUARD))
    ticks = _rounded(bases, counts, np.concatenate(later))
    # A run that begins as the one before it ends adds no waypoint there.
    new = np.diff(ticks, prepend=-1 if scene.transient else 0) > 0
    times = _decimals(ticks[new], time_digits)
    if scene.transient:
        times[0], times[-1] = _exact(track[0].start), _exact(track[-1].end)

    anchors, moves = [p for run in runs for p in run.anchors], [bool(run.tips) for run in runs]
    steps = np.concatenate([run.offsets for run in runs]) * float(scene.radius * 10**digits)
    steps[firsts[moves]] = steps[lasts[moves]] = 0
    xs, ys = (
        _decimals(_rounded(_fixed(values, digits), counts, part)[new], digits)
        for values, part in (
            ([p.x for p in anchors], steps.real),
            ([p.y for p in anchors], steps.imag),
        )
    )
    for point in (start, ends(track[-1].shape)[1]):
        if not all(x == math.floor(x) for x in point * 10**digits):
            there = np.repeat([p == point for p in anchors], counts) & (steps == 0)
            for k in np.flatnonzero(there[new]).tolist():
                xs[k], ys[k] = map(_exact, point)
    return [*opening, *map(",".join, zip(repeat(str(robot)), times, xs, ys))]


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


def _fixed(values: Sequence[Real], digits: int) -> list[int]:
    scale = Real(10**digits << _GUARD)
    known = {key: math.floor(x * scale) for key, x in {id(x): x for x in values}.items()}
    return [known[id(x)] for x in values]


def _rounded(bases: Sequence[int], counts: Sequence[int], steps: Array) -> Array:
    """The nearest integers to fixed-point bases, each repeated, plus steps.

    They are machine integers if they fit, and otherwise Python's.
    """
    wholes, parts = zip(*(divmod(base, 1 << _GUARD) for base in bases), strict=True)
    steps = np.floor(steps + np.repeat(parts, counts) / 2**_GUARD + 0.5)
    if max(map(abs, wholes)) < 2**61 and abs(steps).max() < 2**61:
        return np.asarray(np.repeat(wholes, counts) + steps.astype(np.int64))
    large = np.array([int(step) for step in steps.tolist()], dtype=object)
    return np.asarray(np.repeat(np.array(wholes, dtype=object), counts) + large)


def _decimals(numerators: Array, digits: int) -> list[str]:
    """Integers over 10^digits as text, with no zero that can be left out.

    Each is a column of characters: a sign, the whole part, a point, the rest, and a space.
    """
    left = abs(numerators)
    whole = max(1, len(str(left.max())) - digits)
    figures = np.empty((whole + digits, len(left)), dtype=np.uint8)
    for row in figures[::-1]:
        row[:] = left - 10 * (left := left // 10)
    begun = np.maximum.accumulate(figures[:whole]) > 0
    begun[-1] = True
    unfinished = np.maximum.accumulate(figures[whole:][::-1])[::-1] > 0
    figures += ord("0")
    characters = [
        (numerators < 0) * ord("-"),
        figures[:whole] * begun,
        unfinished.any(axis=0) * ord("."),
        figures[whole:] * unfinished,
        np.full(len(left), ord(" ")),
    ]
    text = np.vstack(characters, dtype=np.uint8, casting="unsafe").T.tobytes()
    return text.replace(b"\0", b"").decode().split()


def _exact(x: Real) -> str:
    """A decimal if a short one is exact, and otherwise an expression."""
    if x.is_rational():
        value, context = x.to_fraction(), Context(prec=_EXACT_DIGITS)
        if max(abs(value.numerator), value.denominator) < 10**_EXACT_DIGITS:
            quotient = context.divide(value.numerator, value.denominator)
            if not context.flags[Inexact]:
                return f"{quotient:f}"
    return str(Printer().number(x))
