"""The spans of straight motion, in floats, for a whole window at once.

Between two straight movers, or one and a straight wall, the distance is a convex function of time.
So an encounter has at most one span, and three signs settle its form: those of the gap at its
start, at its end, and where it is least. Where floats cannot tell one, the roots decide.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from unitdisk._kernel import Real, RealRoot
from unitdisk._kernel.filters.floats import SLACK, float_segment_distance
from unitdisk._kernel.runtime.arrays import Array

from ...exact.encounter import Encounter
from ...filters.broad_phase import BroadPhase, Pairs
from ...filters.stage import Against
from .by_roots import exact_depth, spans_of
from .spans import Depth, End, Span, as_float

# An error bound is at least this many times the error that floats really make.
_PESSIMISM = 200


class _Passes(NamedTuple):
    """A point runs from `p` to `q` past the segment from `c` to `d`, all to within `error`.

    It must stay `reach` away. The times are floats, beside their exact keys and their errors.
    """

    i: Array
    j: Array
    p: Array
    q: Array
    c: Array
    d: Array
    error: Array
    reach: Array
    first: Array
    last: Array
    start: Array
    end: Array
    time_error: Array

    def take(self, rows: Array) -> _Passes:
        return _Passes(*(column[rows] for column in self))

    def distance(self, share: Array | float) -> Array:
        return float_segment_distance(self.p + share * (self.q - self.p), self.c, self.d)


@np.errstate(all="ignore")
def straight_spans(
    window: BroadPhase, against: Against, pairs: Pairs, margin: Real
) -> tuple[list[tuple[int, int, Span]], Pairs]:
    """The spans that floats settle, each after the rows of its first pair; and the other pairs."""
    s, level = window.columns, window.columns.frame.length(margin)
    other = ~window.walls.floats.curved[pairs.j] if against == "walls" else s.straight[pairs.j]
    rows = np.flatnonzero(s.straight[pairs.i] & other & (pairs.high < level * (1 - SLACK)))
    passes = _passes(window, against, pairs.i[rows], pairs.j[rows], level)
    gaps = [passes.distance(share) - passes.reach - level for share in (0.0, 1.0)]
    sure = (abs(gaps[0]) > passes.error) & (abs(gaps[1]) > passes.error)
    left = np.ones(len(pairs.i), dtype=bool)
    left[rows[sure]] = False
    feature = passes.j if against == "walls" else s.body[passes.j]
    order = np.lexsort((passes.last, passes.first, feature, s.body[passes.i]))
    order = order[sure[order]]
    passes, feature = passes.take(order), feature[order]
    holds_start, holds_end = (gap[order] < 0 for gap in gaps)
    # An encounter goes on from the one before if both hold the instant that they share.
    goes_on = (np.diff(feature) == 0) & (np.diff(s.body[passes.i]) == 0)
    goes_on &= holds_end[:-1] & holds_start[1:] & (passes.last[:-1] == passes.first[1:])
    heads = np.flatnonzero(np.append(len(order) > 0, ~goes_on))
    if not len(heads):
        return [], pairs.take(left)
    tails = np.append(heads[1:], len(order)) - 1
    handle = partial(window.handle, against=against)
    starts = _ends(passes.take(heads), holds_start[heads], level, handle, margin, False)
    ends = _ends(passes.take(tails), holds_end[tails], level, handle, margin, True)
    depths = _depths(passes, heads, as_float(1 / s.frame.scale), handle, margin)
    spans = (
        Span(start, end, [depth]) for start, end, depth in zip(starts, ends, depths, strict=True)
    )
    found = zip(passes.i[heads].tolist(), passes.j[heads].tolist(), spans, strict=True)
    return list(found), pairs.take(left)


def _passes(window: BroadPhase, against: Against, i: Array, j: Array, level: float) -> _Passes:
    s, f = window.columns, window.columns.paths.chords.floats
    if against == "walls":
        wall, later, earlier = window.walls.floats[j], i, i
        shapes = f.a[i], f.b[i], wall.a, wall.b
        error, reach = f.slack[i] + wall.slack, s.radius[i] + window.walls.pad[j]
    else:
        later, earlier, sides, error = window.shared_parts(i, j)
        (p0, p1), (q0, q1) = ([s.paths.at(k, u + du * end) for end in (0, 1)] for k, u, du in sides)
        p, q = p0 - q0, p1 - q1
        if against == "robots" and s.heights is not None:
            squash = np.minimum(s.squash[i], s.squash[j])
            z, w = (
                np.array([s.heights.at(k, u + du * end).real for end in (0, 1)])
                for k, u, du in sides
            )
            p, q = _laid_flat(p, q, *((z - w) * squash))
        shapes, reach = (p, q, 0 * p0, 0 * p0), s.radius[i] + s.radius[j]
    keys, times = (
        (s.span[0, later], s.span[1, earlier]),
        (s.start.value[later], s.end.value[earlier]),
    )
    time_error = s.start.error[later] + s.end.error[earlier]
    return _Passes(
        i, j, *shapes, error + SLACK * (1 + reach + level), reach, *keys, *times, time_error
    )


def _laid_flat(p: Array, q: Array, p_height: Array, q_height: Array) -> tuple[Array, Array]:
    """Turns segments in space about the origin until they lie in the plane, with p on the x axis.

    That keeps every distance to the origin. It takes under 20 roundings of the lengths of p and q,
    for which the slack has room. A p too short to have a sure direction gives NaN.
    """
    length = np.hypot(abs(p), p_height)
    length = np.where(length > 1e-100, length, np.nan)
    way, rise = p / length, p_height / length
    along = (way.conjugate() * q).real + rise * q_height
    across = np.hypot(abs(q - along * way), q_height - along * rise)
    return length + 0j, along + 1j * across


def _entry(x: _Passes, radius: Array) -> Array:
    """The share at which the point first comes within a radius of the segment; NaN if never."""
    way, shares = x.q - x.p, []
    length = abs(way)
    for end in (x.c, x.d):
        offset = (end - x.p) * way.conjugate() / length
        across = abs(offset.imag)
        shares.append((offset.real - np.sqrt((radius - across) * (radius + across))) / length)
    along = (x.d - x.c).conjugate() / abs(x.d - x.c)
    here, step = (x.p - x.c) * along, way * along
    share = (np.copysign(radius, here.imag) - here.imag) / step.imag
    foot = here.real + share * step.real
    beside = (abs(here.imag) > radius) & (foot >= 0) & (foot <= abs(x.d - x.c))
    shares.append(np.where(beside, share, np.nan))
    found: Array = np.fmin.reduce([np.where(u >= 0, u, np.nan) for u in shares])
    return found


Handle = Callable[[int, int], Callable[[], Encounter]]


def _ends(
    x: _Passes, closed: Array, level: float, handle: Handle, margin: Real, is_last: bool
) -> Iterator[End]:
    """Where spans begin, or end. The true time is between those for a radius a little off."""
    way = x._replace(p=x.q, q=x.p) if is_last else x
    early, share, late = (_entry(way, x.reach + level + k * x.error) for k in (2, 0, -2))
    share, doubt = np.where(closed, 0, share), np.where(closed, 0, abs(late - early))
    duration = x.end - x.start
    values = x.end - share * duration if is_last else x.start + share * duration
    errors = np.nan_to_num(doubt * duration + 2 * x.time_error + values * 2.0**-50, nan=np.inf)
    columns = (column.tolist() for column in (x.i, x.j, np.nan_to_num(values), errors, closed))
    for i, j, value, error, holds in zip(*columns, strict=True):
        yield End(value, error, holds, partial(_exact_end, handle(i, j), margin, is_last, holds))


def _exact_end(
    encounter: Callable[[], Encounter], margin: Real, is_last: bool, closed: bool
) -> RealRoot:
    if closed:
        return RealRoot.of(encounter().end if is_last else encounter().start)
    (span,) = spans_of(encounter(), margin)
    return (span.end if is_last else span.start).exact


def _depths(x: _Passes, heads: Array, unit: float, handle: Handle, margin: Real) -> Iterator[Depth]:
    """The deepest point of each run of passes. It is at an end, at a foot, or where they cross."""
    way, edge = x.q - x.p, x.d - x.c
    shares = [((end - x.p) * way.conjugate()).real / abs(way) ** 2 for end in (x.c, x.d)]
    if edge.any():
        crossing = ((x.c - x.p) * edge.conjugate()).imag / (way * edge.conjugate()).imag
        shares += [crossing, np.zeros(len(way)), np.ones(len(way))]
    tried = np.clip(np.nan_to_num(shares), 0, 1)
    distances = x.distance(tried)
    gaps, best = distances.min(axis=0) - x.reach, distances.argmin(axis=0)
    run = np.repeat(np.arange(len(heads)), np.diff(heads, append=len(gaps)))
    k = np.lexsort((gaps, run))[heads]
    times = x.start[k] + tried[best[k], k] * (x.end - x.start)[k]
    columns = x.i[k], x.j[k], gaps[k] * unit, times, x.error[k] * unit
    for i, j, gap, time, error in zip(*(column.tolist() for column in columns), strict=True):
        is_sharp = abs(gap) * 1e-10 > error / _PESSIMISM
        exact = None if is_sharp else handle(i, j)
        yield Depth(gap, 0.0 if is_sharp else error, partial(_refined, gap, time, exact, margin))


def _refined(
    gap: float, time: float, encounter: Callable[[], Encounter] | None, margin: Real
) -> tuple[float, float]:
    if encounter is None:
        return gap, time
    return exact_depth(encounter()) or next(spans_of(encounter(), margin)).deepest()
