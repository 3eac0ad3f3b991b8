"""Follows arcs, curves and pushes with chords, to within a distance that holds at every time.

Lengths are floats in radii, measured from a nearby exact point. A function whose second derivative
is at most A in size strays from its chord over a step h by at most A·h²/8. Many paths are followed
at once: an array `which` says whose each of the `shares` of time is.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import factorial
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np

from unitdisk._kernel import Arc, Bezier, Point, Real, UndecidedError
from unitdisk._kernel.geometry.bezier import Path
from unitdisk._kernel.model.phases import Group, Leg, Phase
from unitdisk._kernel.runtime.arrays import Array

from .doubles import float_bezier, to_complex

MAX_POINTS = 2_000_000
_MAX_HALVINGS = 48
_ROWS_AT_ONCE = 256

T = TypeVar("T")
R = TypeVar("R")


def ends(shape: Point | Path) -> tuple[Point, Point]:
    return (shape, shape) if isinstance(shape, Point) else (shape.start, shape.end)


def jumps(start: Point, track: Sequence[Phase]) -> Iterator[tuple[Point, Point]]:
    """Where a body stands and where its next move begins, if those differ."""
    here = start
    for phase in track:
        first, last = ends(phase.shape)
        if first is not here and first != here:
            yield here, first
        here = last


class _Part(NamedTuple):
    """A shape as seen from `origin`, from the share `first` of its time, for the share `span`."""

    shape: Point | Path
    origin: Point
    first: float = 0.0
    span: float = 1.0

    @property
    def kind(self) -> int:
        """Parts of one kind can be followed together."""
        return len(self.shape.points) if isinstance(self.shape, Bezier) else 0


class _Pieces:
    """Rests, segments and arcs: each a start with a chord, or with a turning spoke."""

    rounding = 0.0

    def __init__(self, parts: Sequence[_Part], unit: Real) -> None:
        rows, scale = [], 1 / unit
        for shape, origin, _, _ in parts:
            start, end = ends(shape)
            vector, half_tangent = to_complex((end - start) * scale), 0.0
            if isinstance(shape, Arc):
                # The chord and the sum of the spokes are 2r·sin(σ/2) and 2r·cos(σ/2) long.
                spoke = (start - shape.center) * scale
                across = abs(to_complex(spoke + (end - shape.center) * scale))
                half_tangent = (
                    abs(vector) / max(across, 1e-300) * (1 if shape.turn == "ccw" else -1)
                )
                vector = to_complex(spoke) if half_tangent else vector
            rows.append([to_complex((start - origin) * scale), vector, half_tangent])
        self.start, self.vector, tangents = np.array(rows).T
        self.half_tangent = tangents.real
        self.first, self.span = np.array([part[2:] for part in parts]).T

    def at(self, which: Array, shares: Array) -> Array:
        u, k = self.first[which] + self.span[which] * shares, self.half_tangent[which]
        w = 1j * k * u
        return np.asarray(self.start[which] + self.vector[which] * np.where(k, 2 * w / (1 - w), u))

    def rates(self, which: Array, low: Array, step: float) -> tuple[Array, Array]:
        """The greatest speed and acceleration on each step. Both fall along an arc."""
        k, span = abs(self.half_tangent[which]), self.span[which]
        root = np.hypot(1, k * (self.first[which] + span * low))
        speed = abs(self.vector[which]) * span * np.where(k, 2 * k, 1) / root**2
        return speed, speed * 2 * k * span / root


class _Curves:
    """Bézier curves of one degree."""

    def __init__(self, parts: Sequence[_Part], unit: Real) -> None:
        self.controls = np.array(
            [
                [to_complex((p - origin) / unit) for p in shape.points]
                for shape, origin, _, _ in parts
                if isinstance(shape, Bezier)
            ]
        )
        self.first, self.span = np.array([part[2:] for part in parts]).T
        # A point is a mean of the control points, found in under 64 roundings.
        self.rounding = float(abs(self.controls).max()) * 2.0**-47

    def at(self, which: Array, shares: Array) -> Array:
        return float_bezier(self.controls[which], self.first[which] + self.span[which] * shares)

    def rates(self, which: Array, low: Array, step: float) -> tuple[Array, Array]:
        """Bounds on the speed and acceleration on each step, by Taylor's series at its middle."""
        controls, span = self.controls[which], self.span[which]
        middle, half = self.first[which] + span * (low + step / 2), span * step / 2
        sizes = [abs(float_bezier(controls, middle, k)) for k in range(1, controls.shape[1])]
        speed, acceleration = (
            sum((x * half**k / factorial(k) for k, x in enumerate(sizes[skipped:])), 0 * half)
            for skipped in (0, 1)
        )
        return speed * span, acceleration * span**2


_Paths: TypeAlias = _Pieces | _Curves


def _paths(parts: Sequence[_Part], unit: Real) -> _Paths:
    return (_Curves if parts[0].kind else _Pieces)(parts, unit)


def chords(
    phases: Iterable[Phase], unit: Real, within: float
) -> Iterator[tuple[Phase, Array, Array]]:
    """For each phase: shares from 0 to 1, between which it stays `within` its chords, and its
    offsets from where it begins."""

    def follow(batch: Sequence[tuple[Phase, _Part]]) -> list[tuple[Phase, Array, Array]]:
        paths = _paths([part for _, part in batch], unit)

        def is_fine(which: Array, low: Array, step: float) -> Array:
            return paths.rates(which, low, step)[1] * step**2 / 8 + paths.rounding <= within

        which, shares = _halved(len(batch), is_fine)
        cuts = np.flatnonzero(np.diff(which)) + 1
        columns = np.split(shares, cuts), np.split(paths.at(which, shares), cuts)
        return list(zip((phase for phase, _ in batch), *columns, strict=True))

    kinds = defaultdict(list)
    for phase in phases:
        part = _Part(phase.shape, ends(phase.shape)[0])
        kinds[part.kind].append((phase, part))
    for items in kinds.values():
        yield from _in_batches(follow, items, _ROWS_AT_ONCE, forgiving=False)


class Push(NamedTuple):
    """Shares of a leg's time, and a robot's offsets from `rest`. Outside them, it rests."""

    robot: int
    rest: Point
    leg: Leg
    shares: Array
    offsets: Array


def pushes(
    groups: Iterable[Group], unit: Real, within: float, forgiving: bool = False
) -> Iterator[Push]:
    """Every push on every leg, in no order. If `forgiving`, less those that cannot be followed.

    Half of `within` goes to chords that a whole group shares, and nearly all the rest to thinning
    them out for each robot.
    """

    def follow(batch: Sequence[tuple[Group, Leg, _Part, list[complex]]]) -> list[Push]:
        groups, legs, parts, rests = zip(*batch, strict=True)
        tapers = np.array([float(group.spec.taper) for group in groups])
        law = _Law(_paths(parts, unit), np.array(rests).T, tapers)
        which, shares = _halved(len(batch), lambda *steps: law.error(*steps) <= within / 2)
        offsets = law.offsets(which, shares)
        offsets[abs(offsets) < within / 100] = 0
        # A row for each member on each leg, one after the other.
        rows = (np.arange(len(offsets))[:, None] * len(batch) + which).ravel()
        shares, offsets = np.tile(shares, len(offsets)), offsets.ravel()
        kept = _thinned(shares, offsets, 0.49 * within)
        pushed, cuts = np.unique(rows[kept], return_index=True)
        members, found = [list(group.members.items()) for group in groups], []
        columns = (np.split(column[kept], cuts)[1:] for column in (shares, offsets))
        for row, times, places in zip(pushed.tolist(), *columns, strict=True):
            member, k = divmod(row, len(batch))
            robot, rest = members[k][member]
            found.append(Push(robot, rest, legs[k], times, places))
        return found

    kinds = defaultdict(list)
    for group in (group for group in groups if group.members):
        origin = next(iter(group.members.values()))
        rests = [to_complex((p - origin) / unit) for p in group.members.values()]
        for leg in (leg for leg in group.legs if leg.near):
            phase = leg.phase
            span = (float(t * phase.rate) for t in (leg.start - phase.start, leg.end - leg.start))
            part = _Part(phase.shape, origin, *span)
            kinds[len(rests), part.kind].append((group, leg, part, rests))
    for (members, _), items in kinds.items():
        yield from _in_batches(follow, items, 1 + _ROWS_AT_ONCE // members, forgiving)


def _in_batches(
    follow: Callable[[Sequence[T]], list[R]], items: Sequence[T], size: int, forgiving: bool
) -> Iterator[R]:
    """A batch that needs too many points is tried again in halves."""
    for first in range(0, len(items), size):
        batch = items[first : first + size]
        try:
            yield from follow(batch)
        except (UndecidedError, OverflowError):
            if len(batch) > 1:
                yield from _in_batches(follow, batch, (len(batch) + 1) // 2, forgiving)
            elif not forgiving:
                raise


def _thinned(shares: Array, offsets: Array, within: float) -> Array:
    """The indices that Douglas and Peucker's method keeps, comparing places at equal times.

    Both curves are straight between samples, so they are furthest apart at one of those. Each row
    runs from the share 0 to 1, and keeps only its pushes and the rests next to them.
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


@dataclass(frozen=True)
class _Law:
    """The law of yielding. `rests` has a row for each member, and a column for each leader."""

    leaders: _Paths
    rests: Array
    tapers: Array

    def _pushed(self, which: Array, shares: Array) -> tuple[Array, Array]:
        away = self.rests.take(which, axis=1) - self.leaders.at(which, shares)
        r, taper = abs(away), self.tapers[which]
        push = 2 - taper * r - (1 - taper) * (nearest := r.min(axis=0))
        away *= np.maximum(push, 0) / np.maximum(r, 1e-100)
        return away, nearest

    def offsets(self, which: Array, shares: Array) -> Array:
        return self._pushed(which, shares)[0]

    @np.errstate(all="ignore")
    def error(self, which: Array, low: Array, step: float) -> Array:
        """A bound on how far any member strays from its chord, on each step.

        The offset is p·e, for a push p ≤ 2 and a direction e. With the leader's speed v and
        acceleration a, and no rest point nearer than r, |p'| ≤ v, |e'| ≤ v/r and
        |e''| ≤ a/r + 3v²/r². So were p linear, the error would be at most `smooth`. But p has
        kinks: it is the greatest of functions whose second derivatives are at most M = v²/r + a.
        So p + Mt²/2 is convex, and strays from its chord by at most twice what it does midway.
        """
        v, a = self.leaders.rates(which, low, step)
        before, nearest = self._pushed(which, low)
        r = nearest - v * step
        both = before + self.offsets(which, low + step)
        midway = abs(self.offsets(which, low + step / 2) - both / 2).max(axis=0)
        smooth = step**2 / 4 * (v * v / r + a / r + 3 * (v / r) ** 2)
        error = 2 * midway + 3 * smooth + (v * v / r + a) * step**2 / 4
        return np.where(r >= 2, 0, np.where(r > 0, error, np.inf))


def _halved(count: int, is_fine: Callable[[Array, Array, float], Array]) -> tuple[Array, Array]:
    """The ends of the steps that are left when each is halved until it is fine, path by path."""
    which, rough = np.arange(count), np.zeros(count)
    done = [(which, np.ones(count))]
    for halvings in range(_MAX_HALVINGS):
        fine = is_fine(which, rough, step := 0.5**halvings)
        done.append((which[fine], rough[fine]))
        which = np.tile(which[~fine], 2)
        rough = np.concatenate([rough[~fine], rough[~fine] + step / 2])
        if not len(rough):
            which, shares = map(np.concatenate, zip(*done, strict=True))
            order = np.lexsort((shares, which))
            return which[order], shares[order]
        if len(rough) > MAX_POINTS // 8:
            break
    raise UndecidedError("a curve needs more points than the limit; allow a larger deviation")
