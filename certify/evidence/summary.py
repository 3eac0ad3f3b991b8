"""A plan at a glance, in floats, so that a misread file shows. It decides nothing."""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from unitdisk._kernel import Point, Real
from unitdisk._kernel.model.timeline import Timeline
from unitdisk._kernel.runtime.arrays import Array

_SAMPLES = 32


@dataclass(frozen=True)
class Summary:
    """`rows` are those of a trace, or else None. `extent` holds the corners of a box about the
    robots' centres. It and `top_speed` are approximate, leave out yields, and are None if the
    numbers are too large for floats.
    """

    robots: int
    moves: int
    rows: int | None
    start: Real
    end: Real
    extent: tuple[Point, Point] | None
    top_speed: Real | None


@np.errstate(all="ignore")
def summarize(motion: Timeline) -> Summary:
    s, frame = motion.columns, motion.frame
    f, own = s.paths.chords.floats, ~s.mover
    moving = np.flatnonzero(s.moves & own)
    # Per share of a move: an arc is fastest at its start, and a curve is sampled.
    pace = s.paths.speed * np.where(f.curved, f.radius / (f.radius - f.bulge), 1)
    places = [f.a[own], f.b[own], _arc_middles(motion)]
    if len(curves := np.flatnonzero(own & (s.paths.degree > 0))):
        shares = np.tile(np.linspace(0, 1, _SAMPLES + 1), len(curves))
        places.append(s.paths.at(np.repeat(curves, _SAMPLES + 1), shares))
        pace[curves] = abs(np.diff(places[-1].reshape(len(curves), -1))).max(axis=1) * _SAMPLES
    time = s.times[0]
    speed = (pace[moving] / (time[s.last[moving]] - time[s.first[moving]])).max(initial=0)
    z, extent = np.concatenate(places), None
    if len(z) and np.isfinite(z).all():
        low, high = (frame.exact(complex(end(z.real), end(z.imag))) for end in (np.min, np.max))
        extent = _rounded(low, high - low), _rounded(high, high - low)
    start = motion.clock[int(s.first[moving].min())] if len(moving) else Real(0)
    top_speed = Real((float(speed) / frame.scale).decimal()) if np.isfinite(speed) else None
    count = len(motion.scene.starts)
    return Summary(count, len(motion.plan.moves), None, start, motion.makespan, extent, top_speed)


def _arc_middles(motion: Timeline) -> Array:
    f = motion.columns.paths.chords.floats
    arcs = f[np.flatnonzero(f.curved & ~motion.columns.mover)]
    outwards = (arcs.a + arcs.b) / 2 - arcs.center
    found: Array = arcs.center + outwards / abs(outwards) * arcs.radius
    return found


def _rounded(corner: Point, size: Point) -> Point:
    """To about six digits of the box's size, which hides the rounding of its floats."""
    digits = f"{(max(size.x, size.y) or max(map(abs, corner)) / 10**6 or Real(1)).decimal(1)}"
    step = Real(10) ** (Decimal(digits).adjusted() - 5)
    return Point(*(math.floor(x / step + Real("1/2")) * step for x in corner))
