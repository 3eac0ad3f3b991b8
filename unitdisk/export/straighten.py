"""A motion as rows of CSV waypoints in short decimals. Nothing is certified here.

The sampling and any jump may use 3/4 of the allowed deviation. Rounding the places uses under 1/8,
and so does rounding the times. Exact arithmetic is done once a run, and never once a waypoint.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Context, Inexact
from itertools import chain, repeat

import numpy as np

from unitdisk._kernel import InputError, Point, Real, UndecidedError
from unitdisk._kernel.geometry.space import Point3, at_height_of
from unitdisk._kernel.model.phases import Phase, mapped
from unitdisk._kernel.model.positions import control_points
from unitdisk._kernel.model.sampling import MAX_POINTS, Run, jumps, sample_moves, sample_pushes
from unitdisk._kernel.model.timeline import Timeline
from unitdisk._kernel.runtime.arrays import Array

from ..formats.text.numbers import Printer

# Binary places that an exact number keeps beyond its last decimal, until it is rounded.
_GUARD = 20
# Rounding changes a step by at most about this share of its time, and of the robot's top speed.
_SPEED_ERROR = 1e-3
_EXACT_DIGITS = 60


def straightened(motion: Timeline, deviation: Real) -> str:
    """CSV text that keeps each robot within `deviation` of a valid motion, at all times."""
    unit, starts = motion.scene.radius, _starts(motion)
    within = float((deviation * 3 / 4 - _longest_jump(motion, starts, deviation / 2)) / unit)
    lines = ["robot,time,x,y" + ",z" * motion.has_height]
    for robot, runs in enumerate(_runs(motion, starts, within)):
        lines += _rows(motion, robot, starts[robot], runs, deviation)
    return "\n".join([*lines, ""])


def _starts(motion: Timeline) -> list[Point]:
    """The starts, each with the height at which its robot sets out if it has none of its own."""
    starts = list(motion.scene.starts)
    for robot, track in enumerate(motion.tracks if motion.has_height else ()):
        if track and not isinstance(starts[robot], Point3):
            if not track[0].has_height:
                cause = (
                    f"{motion.scene.name_of(robot)} has no z, which waypoints need for all or none"
                )
                raise InputError(f"starts[{robot}]: {cause}; give it one, or use --from-above")
            starts[robot] = at_height_of(starts[robot], control_points(track[0].shape)[0])
    return starts


def _longest_jump(motion: Timeline, starts: Sequence[Point], allowed: Real) -> Real:
    """Waypoints cannot jump. The chord after a jump sets out from where the robot stands."""
    found = [
        (((there := control_points(phase.shape)[0]) - here).norm_squared(), robot, there)
        for robot, start in enumerate(starts)
        for here, phase in jumps(start, motion.tracks[robot])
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


def _runs(motion: Timeline, starts: Sequence[Point], within: float) -> list[list[Run]]:
    """For each robot, its runs in order of time. Between them it rests.

    Their offsets have a column for each axis.
    """
    scene, unit, phases = motion.scene, motion.scene.radius, []
    for start, whole in zip(starts, motion.tracks, strict=True):
        track = [phase for phase in whole if phase.start != phase.end]
        # A rest needs rows only after a jump, or to say when a transient robot comes or goes.
        needed = {phase for _, phase in jumps(start, track)}
        needed.update(track[:1] + track[-1:] if scene.transient else ())
        phases += [x for x in track if x in needed or not isinstance(x.shape, Point)]
    found: list[list[Run]] = [[] for _ in scene.starts]
    planar = chain(sample_moves(phases, unit, within), sample_pushes(motion.groups, unit, within))
    count = 0
    for run in _in_space(phases, unit, within) if motion.has_height else map(_by_axis, planar):
        found[run.body].append(run)
        if (count := count + len(run.shares) - 1) > MAX_POINTS:
            raise UndecidedError(f"past {MAX_POINTS:,} waypoints; allow a larger deviation")
    for here, runs in zip(starts, found, strict=True):
        runs.sort(key=lambda run: run.start)
        for k, run in enumerate(runs):
            if run.tips:
                if here is not run.anchor:
                    run.offsets[0] = [float(x) for x in (here - run.anchor) / unit]
                # A robot's last rest outlasts the plan.
                runs[k] = run._replace(end=min(run.end, motion.makespan), tips=(here, run.tips[1]))
                here = run.tips[1]
    return found


def _by_axis(run: Run) -> Run:
    return run._replace(offsets=np.column_stack([run.offsets.real, run.offsets.imag]))


def _in_space(phases: Sequence[Phase], unit: Real, within: float) -> Iterator[Run]:
    """Samples the view from above and the height apart, and joins the two polylines.

    Their errors are at right angles, so each may be `within` over the square root of 2.
    """

    def height(point: Point) -> Point:
        return Point(tuple(point)[2], 0)

    # A view's robot is the number of its phase, since the runs come in no order.
    above = [replace(x.from_above, robot=k) for k, x in enumerate(phases)]
    aside = [replace(x, robot=k, shape=mapped(x.shape, height)) for k, x in enumerate(phases)]
    rises = {run.body: run for run in sample_moves(aside, unit, 0.7 * within)}
    for run in sample_moves(above, unit, 0.7 * within):
        phase, rise = phases[run.body], rises[run.body]
        shares = np.union1d(run.shares, rise.shares)
        xy, z = (np.interp(shares, x.shares, x.offsets) for x in (run, rise))
        first, *_, last = control_points(phase.shape)
        offsets = np.column_stack([xy.real, xy.imag, z.real])
        yield Run(phase.robot, phase.start, phase.end, first, shares, offsets, (first, last))


def _rows(
    motion: Timeline, robot: int, start: Point, runs: Sequence[Run], deviation: Real
) -> list[str]:
    """One robot's rows. The places and times at which it begins and ends are written exactly."""
    scene, track = motion.scene, motion.tracks[robot]
    opening = [] if scene.transient else [",".join([str(robot), "0", *map(_exact, start)])]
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

    # The exact points from which each run's first, inner and last waypoints are measured.
    tips, moves = [run.tips or (run.anchor,) * 2 for run in runs], [bool(run.tips) for run in runs]
    anchors = [p for run, (a, b) in zip(runs, tips, strict=True) for p in (a, run.anchor, b)]
    steps = np.concatenate([run.offsets for run in runs]) * float(scene.radius * 10**digits)
    steps[firsts[moves]] = steps[lasts[moves]] = 0
    axes = [
        _decimals(_rounded(_fixed(values, digits), counts, part)[new], digits)
        for values, part in zip(zip(*anchors, strict=True), steps.T, strict=True)
    ]
    for point in (start, control_points(track[-1].shape)[-1]):
        if not all(x == math.floor(x) for x in point * 10**digits):
            there = np.repeat([p == point for p in anchors], counts) & ~steps.any(axis=1)
            for k in np.flatnonzero(there[new]).tolist():
                for column, x in zip(axes, point, strict=True):
                    column[k] = _exact(x)
    return [*opening, *map(",".join, zip(repeat(str(robot)), times, *axes))]


@np.errstate(divide="ignore")
def _digits(runs: Sequence[Run], unit: Real, deviation: Real) -> tuple[int, int]:
    """Decimal places for one robot's times and for its places.

    There are enough that rounding neither reorders waypoints nor turns a short step into a fast
    one. A time is rounded by at most as long as the robot needs for a sixteenth of the deviation.
    The work is done in logarithms, so that no scale of time is too small for a float.
    """
    gaps = np.concatenate(
        [_log(run.end - run.start) + np.log10(np.diff(run.shares)) for run in runs]
    )
    steps = np.concatenate([np.diff(run.offsets, axis=0) for run in runs])
    lengths = np.log10(np.hypot.reduce(steps, axis=1)) + _log(unit)
    speed, brief = (lengths - gaps).max(), gaps.min() + math.log10(_SPEED_ERROR)
    tick = min(brief, _log(deviation / 8) - speed)
    cell = deviation / (6 if steps.shape[1] == 2 else 7)
    grid = min(_log(cell), brief + speed if speed > -math.inf else math.inf)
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
