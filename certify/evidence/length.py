"""Proven bounds on how far the robots go."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import reduce
from itertools import pairwise

import numpy as np

from unitdisk._kernel import Arc, Bezier, Enclosure, Point, Real, Segment
from unitdisk._kernel.filters.columns import Columns
from unitdisk._kernel.filters.floats import Floats, Frame
from unitdisk._kernel.filters.intervals import Intervals
from unitdisk._kernel.filters.windows import Window, Windows
from unitdisk._kernel.runtime.arrays import Array

from ..exact.formulas import curve
from .samples import norms, samples

_ONE, _TWO = Intervals(1.0, 1.0), Intervals(2.0, 2.0)
_SPLIT = 8


def travel(windows: Windows) -> Enclosure:
    """The total length of the moves."""
    return sum(windows.map(travel_in, "measuring lengths"), Enclosure(Fraction(0), Fraction(0)))


@np.errstate(all="ignore")
def travel_in(window: Window) -> Enclosure:
    s = window.columns
    rows = np.flatnonzero(s.moves & ~s.mover & window.fresh)
    f = s.paths.chords.floats
    # A chord's slack is far more than its error and the rounding of these bounds together.
    chords, slack = s.speed[rows], s.slack[rows]
    low, high, arcs, curves = (
        chords - slack,
        chords + slack,
        f.curved[rows],
        s.paths.degree[rows] > 0,
    )
    if arcs.any():
        arc = _arc_lengths(f[rows[arcs]])
        low[arcs], high[arcs] = arc.low, arc.high
    if curves.any():
        curve = _curve_lengths(s, rows[curves])
        low[curves], high[curves] = curve.low, curve.high
    # The threshold only picks between two proven enclosures: these, or slower exact ones.
    usable = high - low < np.inf
    sharp = (high - low < 1e-7 * high) | (usable & (curves | (rows >= len(s.listed))))
    total = _total(Intervals(low[sharp], high[sharp]), s.frame)
    bits = 64 + math.ceil(s.frame.scale).bit_length()
    return sum((_exactly(s.phase(k).shape, bits) for k in rows[~sharp].tolist()), total)


def _exactly(path: object, bits: int) -> Enclosure:
    """A curve is between its chord and its control polygon."""
    if isinstance(path, Segment | Arc):
        return path.length(bits)
    assert isinstance(path, Bezier)
    high = sum(Segment(a, b).length(bits).high for a, b in pairwise(path.points))
    return Enclosure(Segment(path.start, path.end).length(bits).low, Fraction(high))


def _curve_lengths(s: Columns, rows: Array) -> Intervals:
    """On a cell of width h, length² ≤ h·∫speed² ≤ chord² + M²h⁴/12, for second derivatives to M."""
    count = 2 ** int(np.clip(np.log2(400_000 / (1 + s.paths.degree[rows].sum())), 0, 14))
    chords = norms(np.diff(points) for points in samples(s, rows, count))
    slack = 4 * count * s.slack[rows]
    upper = np.hypot(chords, s.bend[rows, None] / (3.46 * count * count))
    return Intervals(chords.sum(axis=1) - slack, upper.sum(axis=1) + slack)


def _arc_lengths(f: Floats) -> Intervals:
    chord, radius, bulge = (
        Intervals.around(x, f.slack) for x in (abs(f.b - f.a), f.radius, f.bulge)
    )
    # tan(σ/4) for the sweep σ. After halving the angle, t/(1 + t²) ≤ arctan t ≤ t is tight.
    t = chord / (_TWO * (_TWO * radius - bulge))
    for _ in range(24):
        t = t / (_ONE + (_ONE + t * t).sqrt())
    return radius * Intervals((t / (_ONE + t * t)).low * 2.0**26, t.high * 2.0**26)


def _total(lengths: Intervals, frame: Frame) -> Enclosure:
    """The sum, in the scene's units. Each addition is off by at most 2^-53 of the whole."""
    unit = 1 / frame.scale.to_fraction()
    low, high = (Fraction(float(np.fmax(x, 0).sum())) * unit for x in (lengths.low, lengths.high))
    error = Fraction(len(lengths.low), 2**52)
    return Enclosure(low * (1 - error), high * (1 + error))


@np.errstate(all="ignore")
def yielding(windows: Windows, budget: int = 60_000) -> Enclosure:
    """The total length of the pushes, from about `budget` cells of time.

    On a cell of duration h, a curve is at least as long as its chord. If its velocity stays in a
    box of half-widths (x, y), it is at most √(chord² + h²(x² + y²)) long, by Cauchy and Schwarz.
    The cells whose bounds are widest are split first.

    Where floats cannot resolve a push, a crude bound stands in. On one leg each r falls and rises
    at most once, so with n members a push of at most 2 radii varies by at most 4 + 4n radii, while
    its direction turns by at most 2π. The yielder goes less than 17 + 4n radii,
    or d times that beside a curve of degree d.
    """
    table, cell = _tabulate(windows)
    cap = (17.0 + 4 * np.bincount(cell)[cell]) * (1 if len(table) == 8 else len(table) // 2 - 2)
    tame = np.bincount(cell, ~(abs(table) < 2.0**100).all(axis=(0, 1)))[cell] == 0
    row: Array = np.flatnonzero(tame)
    cell = cell[row]
    begin: Array = np.zeros(len(row))
    width: Array = np.ones(len(row))
    done = [(row[:0], begin[:0], begin[:0])]
    while len(row):
        budget -= len(row)
        low, high, pushed = _bound(table[:, :, row], cell, begin, width)
        row, cell, begin, width, low, high = (
            x[pushed] for x in (row, cell, begin, width, low, high)
        )
        doubt = np.bincount(cell, np.nan_to_num(high - low, nan=np.inf))[cell]
        # The thresholds only steer the effort. A cell's bounds hold whether it is split or not.
        split = (doubt > 1e-7) & (width > 2.0**-45)
        if split.sum() * _SPLIT > max(budget // 2, 0):
            split &= doubt > np.sort(doubt)[::-1][max(budget // 2, 0) // _SPLIT]
        split |= ~(doubt < 1) & (width > 2.0**-45) & (budget > -2_000_000)
        done.append((row[~split], low[~split], high[~split]))
        part = np.arange(_SPLIT)[:, None]
        width = width[split] / _SPLIT
        cell = np.unique(cell[split], return_inverse=True)[1] + part * split.sum()
        row, cell, begin, width = (
            x.ravel()
            for x in np.broadcast_arrays(row[split], cell, begin[split] + part * width, width)
        )
    row, low, high = map(np.concatenate, zip(*done, strict=True))
    wide = ~(np.bincount(row, high, len(cap)) < cap) | ~tame
    lower = _total(Intervals(low, low), windows.frame).low
    high = np.concatenate([high[~wide[row]], cap[wide]])
    return Enclosure(lower, _total(Intervals(high, high), windows.frame).high)


def _tabulate(windows: Windows) -> tuple[Array, Array]:
    """For each member on each leg: bounds on (rest − a, k, taper, c₁, c₂, …), and the leg's number.

    The leader is at a + (c₁u + c₂u² + …)/(1 + k·u²), where only an arc has a k.
    """
    rows, legs, scale = [], [], windows.frame.scale
    groups = windows.timeline.groups
    moving = [(g, leg) for g in groups for leg in g.legs if not isinstance(leg.shape, Point)]
    curves = [leg.shape.degree for _, leg in moving if isinstance(leg.shape, Bezier)]
    degree = max([3, *curves]) if curves else 2
    for number, (group, leg) in enumerate(moving):
        if leg.near:
            if isinstance(leg.shape, Bezier):
                (a, *terms), k = leg.shape.powers(), Real(0)
            else:
                a, p, q, k = curve(leg.shape)
                terms = [p, q]
            terms += [Point(0, 0)] * (degree - len(terms))
            common = [
                _pair(x) for x in (k, group.spec.taper, *(x * scale for c in terms for x in c))
            ]
            for robot in leg.near if group.spec.taper == 1 else group.members:
                rows.append([*map(_pair, (group.members[robot] - a) * scale), *common])
                legs.append(number)
    table = np.array(rows).reshape(-1, 4 + 2 * degree, 2).transpose(1, 2, 0)
    return table, np.array(legs, dtype=int)


def _horner(terms: list[Intervals], u: Intervals) -> Intervals:
    return reduce(lambda value, term: term + u * value, reversed(terms))


def _pair(x: Real) -> tuple[float, float]:
    box = Intervals.of(x)
    return box.low, box.high


def _bound(table: Array, cell: Array, begin: Array, width: Array) -> tuple[Array, Array, Array]:
    """Bounds on the length of each row's push during its cell, and whether there may be one."""
    bx, by, k, taper, *terms = (Intervals(*column) for column in table)
    xs, ys = terms[::2], terms[1::2]
    diameter = Intervals.around(2.0, 2.0**-50)

    def least(values: Array, only: Array | bool = True) -> Array:
        result = np.full(cell.max() + 1, np.inf)
        np.minimum.at(result, cell, np.where(only, values, np.inf))
        return result[cell]

    def state(u: Intervals) -> tuple[Intervals, ...]:
        w = _ONE + k * (u * u)
        x, y = bx - u * _horner(xs, u) / w, by - u * _horner(ys, u) / w
        r = (x * x + y * y).sqrt()
        nearest = Intervals(least(r.low), least(r.high))
        law = diameter - taper * r - (_ONE - taper) * nearest
        push = Intervals(np.maximum(law.low, 0), np.maximum(law.high, 0))
        return x / r, y / r, push, r, nearest, law, w

    (x0, y0, push0, *_), (x1, y1, push1, *_) = (
        state(Intervals(u, u)) for u in (begin, begin + width)
    )
    dx, dy = push1 * x1 - push0 * x0, push1 * y1 - push0 * y0
    u = Intervals(begin, begin + width)
    ex, ey, push, r, nearest, law, w = state(u)
    slopes = (
        [c[0] * (_TWO - w), *(Intervals(n, n) * x for n, x in enumerate(c[1:], 2))]
        for c in (xs, ys)
    )
    vx, vy = (_horner(slope, u) / (w * w) for slope in slopes)
    closing = vx * ex + vy * ey
    rival = ~(r.low > nearest.high)
    leading = Intervals(least(closing.low, rival), -least(-closing.high, rival))
    rate = taper * closing + (_ONE - taper) * leading
    rate = Intervals(
        np.where(law.low > 0, rate.low, np.minimum(rate.low, 0)),
        np.where(law.low > 0, rate.high, np.maximum(rate.high, 0)),
    )
    turning = push * (vx * ey - vy * ex) / r
    hx, hy = (
        Intervals(v.high, v.high) - Intervals(v.low, v.low)
        for v in (rate * ex - turning * ey, rate * ey + turning * ex)
    )
    half, chord = Intervals(width / 2, width / 2), dx * dx + dy * dy
    upper = (chord + half * half * (hx * hx + hy * hy)).sqrt()
    return chord.sqrt().low, upper.high, ~(law.high <= 0)
