"""Follows arcs and pushes with chords, to within a distance that holds at every time.

Lengths are floats in radii, measured from a nearby exact point. A function whose second derivative
is at most A in size strays from its chord over a step h by at most A·h²/8.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from certify.motion import Group, Leg
from kernel import Arc, Piece, Point, Real, UndecidedError
from kernel.boxes import Array

from .doubles import to_complex

MAX_POINTS = 2_000_000
_MAX_HALVINGS = 48


@dataclass(frozen=True)
class Curve:
    """A piece from `start`, as a function of a share of its time: a chord, or a turning spoke."""

    start: complex
    vector: complex
    half_tangent: float = 0.0
    first: float = 0.0
    span: float = 1.0

    @staticmethod
    def of(shape: Point | Piece, origin: Point, unit: Real, *shares: float) -> Curve:
        """`shares` are where a part of the piece begins, and how long it is."""
        if isinstance(shape, Point):
            return Curve(to_complex((shape - origin) / unit), 0j)
        start = to_complex((shape.start - origin) / unit)
        if not isinstance(shape, Arc):
            return Curve(start, to_complex(shape.vector / unit), 0.0, *shares)
        spoke = to_complex((shape.start - shape.center) / unit)
        return Curve(start, spoke, float(shape.half_tangent()), *shares)

    def at(self, shares: Array) -> Array:
        u = self.first + self.span * shares
        w = 1j * self.half_tangent * u
        return self.start + self.vector * (2 * w / (1 - w) if self.half_tangent else u)

    def rates(self, shares: Array) -> tuple[Array, Array]:
        """The greatest speed and acceleration from each share on. Both fall along an arc."""
        k = abs(self.half_tangent)
        root = np.hypot(1, k * (self.first + self.span * shares))
        speed = abs(self.vector) * self.span * (2 * k if k else 1) / root**2
        return speed, speed * 2 * k * self.span / root


def chords(curve: Curve, within: float) -> Array:
    """Shares, from 0 to 1, between which the curve stays `within` its chords."""
    return _halved(lambda low, step: curve.rates(low)[1] * step**2 / 8 <= within)


def pushes(group: Group, within: float) -> Iterator[tuple[int, Leg, Array, Array]]:
    """For each robot and leg with a push: shares of the leg's time, and the offsets from rest.

    Before the first share and after the last, the robot rests. Half of `within` goes to chords
    that the whole group shares, and nearly all the rest to thinning them out for each robot.
    """
    if not group.members:
        return
    unit, origin = group.diameter / 2, next(iter(group.members.values()))
    rests = np.array([to_complex((p - origin) / unit) for p in group.members.values()])[:, None]
    for leg in (leg for leg in group.legs if leg.near):
        stint = leg.stint
        part = (float(t * stint.rate) for t in (leg.start - stint.start, leg.end - leg.start))
        law = _Law(Curve.of(stint.shape, origin, unit, *part), rests, float(group.spec.taper))
        shares = law.shares(within / 2)
        offsets = law.offsets(shares)
        offsets[abs(offsets) < within / 100] = 0
        for robot, row in zip(group.members, offsets, strict=True):
            if row.any():
                kept = _thinned(shares, row, 0.49 * within)
                yield robot, leg, shares[kept], row[kept]


def _thinned(shares: Array, row: Array, within: float) -> Array:
    """The samples that Douglas and Peucker's method keeps, comparing places at equal times.

    Both curves are straight between samples, so they are furthest apart at one of those.
    """
    pushed = row != 0
    near = np.convolve(pushed, [1, 1, 1])[1:-1] > 0
    kept = near & ~pushed
    kept[[0, -1]] = True
    while (error := abs(row - np.interp(shares, shares[kept], row[kept]))).max() > within:
        worst = np.maximum.reduceat(error, np.flatnonzero(kept))[np.cumsum(kept) - 1]
        kept |= (error == worst) & (error > within)
    return np.asarray(kept & near)


@dataclass(frozen=True)
class _Law:
    leader: Curve
    rests: Array
    taper: float

    def offsets(self, shares: Array) -> Array:
        away = self.rests - self.leader.at(shares)
        r = abs(away)
        push = 2 - self.taper * r - (1 - self.taper) * r.min(axis=0)
        return np.asarray(away * np.maximum(push, 0) / np.maximum(r, 1e-100))

    def shares(self, within: float) -> Array:
        return _halved(lambda low, step: self._error(low, step) <= within)

    @np.errstate(all="ignore")
    def _error(self, low: Array, step: float) -> Array:
        """A bound on how far any member strays from its chord, on each step.

        The offset is p·e, for a push p ≤ 2 and a direction e. With the leader's speed v and
        acceleration a, and no rest point nearer than r, |p'| ≤ v, |e'| ≤ v/r and
        |e''| ≤ a/r + 3v²/r². So were p linear, the error would be at most `smooth`. But p has
        kinks: it is the greatest of functions whose second derivatives are at most M = v²/r + a.
        So p + Mt²/2 is convex, and strays from its chord by at most twice what it does midway.
        """
        v, a = self.leader.rates(low)
        r = abs(self.rests - self.leader.at(low)).min(axis=0) - v * step
        ends = self.offsets(low) + self.offsets(low + step)
        midway = abs(self.offsets(low + step / 2) - ends / 2).max(axis=0)
        smooth = step**2 / 4 * (v * v / r + a / r + 3 * (v / r) ** 2)
        error = 2 * midway + 3 * smooth + (v * v / r + a) * step**2 / 4
        return np.where(r >= 2, 0, np.where(r > 0, error, np.inf))


def _halved(is_fine: Callable[[Array, float], Array]) -> Array:
    """The ends of the steps that are left when each is halved until it is fine."""
    done, rough = [np.ones(1)], np.zeros(1)
    for halvings in range(_MAX_HALVINGS):
        fine = is_fine(rough, step := 0.5**halvings)
        done.append(rough[fine])
        rough = np.concatenate([rough[~fine], rough[~fine] + step / 2])
        if not len(rough):
            return np.sort(np.concatenate(done))
        if len(rough) > MAX_POINTS // 8:
            break
    raise UndecidedError("a curve needs more points than the limit; allow a larger deviation")
