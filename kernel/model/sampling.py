"""Turns moves and pushes into polylines in time, which stay `within` a distance of the motion.

Lengths are floats in radii, measured from a nearby exact point. Time is halved into steps until
each is fine: over a step h, a motion with acceleration at most A strays from its chord by at most
A·h²/8. One that needs too many steps raises `UndecidedError`, or with `lenient` stays coarser.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from ..geometry.shapes import Point
from ..numbers.real import Real
from ..runtime.arrays import Array
from ..runtime.errors import UndecidedError
from .phases import Group, Leg, Phase
from .positions import FloatPaths, control_points, float_push, to_complex

MAX_POINTS = 2_000_000
_MAX_HALVINGS = 48
_ROWS_AT_ONCE = 256

T = TypeVar("T")


class Run(NamedTuple):
    """Samples of one body, at `shares` of the time from `start` to `end`, and `offsets` from
    `anchor`. A move has `tips`, its exact first and last places. A push has none."""

    body: int
    start: Real
    end: Real
    anchor: Point
    shares: Array
    offsets: Array
    tips: tuple[Point, Point] | None = None


def jumps(here: Point, track: Iterable[Phase]) -> Iterator[tuple[Point, Phase]]:
    """Each phase that begins somewhere else than its body stands, after the place where it does."""
    for phase in track:
        points = control_points(phase.shape)
        if points[0] is not here and points[0] != here:
            yield here, phase
        here = points[-1]


def sample_moves(
    phases: Iterable[Phase], unit: Real, within: float, lenient: bool = False
) -> Iterator[Run]:
    """A run for each phase, in no order. Its shares go from 0 to 1."""

    def sample(batch: Sequence[Phase]) -> Iterator[Run]:
        paths = FloatPaths([phase.shape for phase in batch], unit)

        def is_fine(which: Array, u: Array, step: float) -> Array:
            error = paths.rates(which, u, step)[1] * step**2 / 8 + paths.rounding[which]
            return np.asarray(error <= within)

        which, shares = _halved(len(batch), is_fine, lenient)
        cuts = np.flatnonzero(np.diff(which)) + 1
        columns = np.split(shares, cuts), np.split(paths.at(which, shares), cuts)
        for phase, times, places in zip(batch, *columns, strict=True):
            first, *_, last = control_points(phase.shape)
            yield Run(phase.robot, phase.start, phase.end, first, times, places, (first, last))

    by_degree = defaultdict(list)
    for phase in phases:
        by_degree[len(control_points(phase.shape))].append(phase)
    for alike in by_degree.values():
        yield from _in_batches(sample, alike, _ROWS_AT_ONCE)


def sample_pushes(
    groups: Iterable[Group], unit: Real, within: float, lenient: bool = False
) -> Iterator[Run]:
    """A run for each robot on each leg that pushes it, in no order. Outside its shares, it rests.

    All members are sampled at the same times, which uses half of `within`. Nearly all the rest is
    used to thin out each member's samples.
    """

    def sample(batch: Sequence[tuple[Group, Leg, list[complex]]]) -> Iterator[Run]:
        pushes = _Pushes(batch, unit)
        which, shares = _halved(len(batch), lambda *x: pushes.error(*x) <= within / 2, lenient)
        offsets = pushes.at(which, shares)
        offsets[abs(offsets) < within / 100] = 0
        # A row for each member on each leg, one after the other.
        rows = (np.arange(len(offsets))[:, None] * len(batch) + which).ravel()
        shares, offsets = np.tile(shares, len(offsets)), offsets.ravel()
        kept = _thinned(shares, offsets, 0.49 * within)
        pushed, cuts = np.unique(rows[kept], return_index=True)
        members = [list(group.members.items()) for group, _, _ in batch]
        columns = (np.split(column[kept], cuts)[1:] for column in (shares, offsets))
        for row, times, places in zip(pushed.tolist(), *columns, strict=True):
            member, k = divmod(row, len(batch))
            (robot, rest), leg = members[k][member], batch[k][1]
            yield Run(robot, leg.start, leg.end, rest, times, places)

    by_size = defaultdict(list)
    for group in (group for group in groups if group.members):
        origin = next(iter(group.members.values()))
        rests = [to_complex((p - origin) / unit) for p in group.members.values()]
        for leg in (leg for leg in group.legs if leg.near):
            by_size[len(rests), len(control_points(leg.phase.shape))].append((group, leg, rests))
    for (members, _), alike in by_size.items():
        yield from _in_batches(sample, alike, 1 + _ROWS_AT_ONCE // members)


class _Pushes:
    """The pushes on several legs. Each comes with its rest points, measured from the first one."""

    def __init__(self, legs: Sequence[tuple[Group, Leg, list[complex]]], unit: Real) -> None:
        self.leaders = FloatPaths([leg.phase.shape for _, leg, _ in legs], unit)
        rows, starts = [], []
        for group, leg, _ in legs:
            phase, origin = leg.phase, next(iter(group.members.values()))
            starts.append(to_complex((control_points(phase.shape)[0] - origin) / unit))
            times = leg.start - phase.start, leg.end - leg.start
            rows.append([float(group.spec.taper), *(float(t * phase.rate) for t in times)])
        # A leg begins at the share `first` of its leader's phase, and lasts for the share `span`.
        self.taper, self.first, self.span = np.array(rows).T
        self.rests = np.array([rests for _, _, rests in legs]).T - starts

    def _away(self, which: Array, shares: Array) -> Array:
        leaders = self.leaders.at(which, self.first[which] + self.span[which] * shares)
        return np.asarray(self.rests.take(which, axis=1) - leaders)

    def at(self, which: Array, shares: Array) -> Array:
        return float_push(self._away(which, shares), self.taper[which], 2)

    @np.errstate(all="ignore")
    def error(self, which: Array, low: Array, step: float) -> Array:
        """A bound on how far any member strays from its chord, between `low` and `low + step`.

        The offset is p·e, for a push p ≤ 2 and a direction e. With the leader's speed v and
        acceleration a, and no rest point nearer than r, |p'| ≤ v, |e'| ≤ v/r and
        |e''| ≤ a/r + 3v²/r². If p were linear, the error would be at most `smooth`. But p has
        kinks: it is the greatest of functions whose second derivatives are at most M = v²/r + a.
        So p + Mt²/2 is convex, and strays from its chord by at most twice what it does midway.
        """
        span, away = self.span[which], self._away(which, low)
        v, a = self.leaders.rates(which, self.first[which] + span * low, span * step)
        v, a = v * span, a * span**2
        r = abs(away).min(axis=0) - v * step
        both = float_push(away, self.taper[which], 2) + self.at(which, low + step)
        midway = abs(self.at(which, low + step / 2) - both / 2).max(axis=0)
        smooth = step**2 / 4 * (v * v / r + a / r + 3 * (v / r) ** 2)
        error = 2 * midway + 3 * smooth + (v * v / r + a) * step**2 / 4
        return np.where(r >= 2, 0, np.where(r > 0, error, np.inf))


def _in_batches(
    sample: Callable[[Sequence[T]], Iterable[Run]], items: Sequence[T], size: int
) -> Iterator[Run]:
    """Samples `size` items at a time. A batch that needs too many steps is tried in halves."""
    for first in range(0, len(items), size):
        batch = items[first : first + size]
        try:
            yield from list(sample(batch))
        except UndecidedError:
            if len(batch) == 1:
                raise
            yield from _in_batches(sample, batch, (len(batch) + 1) // 2)


def _halved(
    count: int, is_fine: Callable[[Array, Array, float], Array], lenient: bool
) -> tuple[Array, Array]:
    """Halves the steps of `count` paths until each is fine. Returns each sample's path and time."""
    which, rough = np.arange(count), np.zeros(count)
    done = [(which, np.ones(count))]
    for halvings in range(_MAX_HALVINGS):
        fine = is_fine(which, rough, step := 0.5**halvings)
        done.append((which[fine], rough[fine]))
        which = np.tile(which[~fine], 2)
        rough = np.concatenate([rough[~fine], rough[~fine] + step / 2])
        if not 0 < len(rough) <= MAX_POINTS // 8:
            break
    if len(rough) and not (lenient and count == 1):
        raise UndecidedError("a curve needs more points than the limit; allow a larger deviation")
    which, shares = map(np.concatenate, zip(*done, (which, rough), strict=True))
    order = np.lexsort((shares, which))
    return which[order], shares[order]


def _thinned(shares: Array, offsets: Array, within: float) -> Array:
    """The indices that Douglas and Peucker's method keeps, comparing places at equal times.

    Both curves are straight between samples, so they are furthest apart at one of those. Each row
    runs from the share 0 to 1. Of its samples at rest, only those next to a push are kept.
    """
    pushed, first, last = offsets != 0, shares == 0, shares == 1
    near = np.flatnonzero(pushed | np.roll(pushed, 1) & ~first | np.roll(pushed, -1) & ~last)
    shares, offsets, kept = shares[near], offsets[near], (~pushed | first | last)[near]
    doubtful = np.flatnonzero(~kept)
    while len(doubtful):
        anchors, gap = np.flatnonzero(kept), np.cumsum(kept)[doubtful]
        a, b = anchors[gap - 1], anchors[gap]
        u = (shares[doubtful] - shares[a]) / (shares[b] - shares[a])
        error = abs(offsets[doubtful] - offsets[a] - u * (offsets[b] - offsets[a]))
        begins = np.diff(gap, prepend=0) > 0
        worst = np.maximum.reduceat(error, np.flatnonzero(begins))[np.cumsum(begins) - 1]
        kept[doubtful[(error == worst) & (worst > within)]] = True
        doubtful = doubtful[(error < worst) & (worst > within)]
    return np.asarray(near[kept])
