"""A plan at a glance, in floats, so that a misread file shows. It decides nothing."""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from unitdisk._kernel import Point, Real
from unitdisk._kernel.filters.columns import Columns
from unitdisk._kernel.filters.windows import Window, Windows
from unitdisk._kernel.model.timeline import Timeline
from unitdisk._kernel.runtime.arrays import Array

_SAMPLES = 64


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


def summarize(windows: Windows) -> Summary:
    timeline, frame, extent = windows.timeline, windows.frame, None
    *box, speed = np.max(list(windows.map(extremes_in, "measuring")), axis=0)
    if np.isfinite(box).all():
        low, high = frame.exact(-complex(*box[:2])), frame.exact(complex(*box[2:]))
        extent = _rounded(low, high - low), _rounded(high, high - low)
    top_speed = Real((float(speed) / frame.scale).decimal()) if np.isfinite(speed) else None
    robots, moves = len(timeline.tracks), len(timeline.plan.moves)
    return Summary(robots, moves, None, _start(timeline), timeline.makespan, extent, top_speed)


def _start(timeline: Timeline) -> Real:
    """When the first robot sets out, or 0 if none does."""
    start = None
    for track in timeline.tracks:
        if (first := next((x for x in track if not x.rests), None)) is not None:
            start = first.start if start is None else min(start, first.start)
            if not start:
                break
    return start or Real(0)


@np.errstate(all="ignore")
def extremes_in(window: Window) -> list[float]:
    """The greatest −x, −y, x, y and speed."""
    s = window.columns
    f, own = s.paths.chords.floats, ~s.mover
    arcs, curves = np.flatnonzero(own & f.curved), np.flatnonzero(own & (s.paths.degree > 0))
    outwards = (f.a[arcs] + f.b[arcs]) / 2 - f.center[arcs]
    middles = f.center[arcs] + outwards / abs(outwards) * f.radius[arcs]
    samples, speed = _samples(s, curves).ravel(), top_speeds(s).max(initial=0, where=own)
    points = (f.a[own], f.b[own]) if s.mover.any() else (f.a, f.b)
    parts = [z for z in (*points, middles, samples) if len(z)]
    sides = [[-z.real.min(), -z.imag.min(), z.real.max(), z.imag.max()] for z in parts]
    return [*np.max([[-np.inf] * 4, *sides], axis=0), speed]


@np.errstate(all="ignore")
def top_speeds(s: Columns) -> Array:
    """For each phase. An arc is fastest at its start, and a curve is sampled."""
    f, pace = s.paths.chords.floats, s.paths.speed.copy()
    arcs, curves = np.flatnonzero(f.curved), np.flatnonzero(s.paths.degree > 0)
    pace[arcs] *= f.radius[arcs] / (f.radius[arcs] - f.bulge[arcs])
    if len(curves):
        points = _samples(s, curves)
        velocity = np.gradient(points, 1 / (points.shape[1] - 1), axis=1, edge_order=2)
        pace[curves] = abs(velocity).max(axis=1)
    return np.where(pace == 0, 0, pace / (s.end.value - s.start.value))


def _samples(s: Columns, curves: Array) -> Array:
    """Points along curves, a row for each. The many short ones of a long trace need fewer."""
    return s.paths.samples(curves, _SAMPLES if s.steps is None else 2)


def _rounded(corner: Point, size: Point) -> Point:
    """To about six digits of the box's size, which hides the rounding of its floats."""
    digits = f"{(max(size.x, size.y) or max(map(abs, corner)) / 10**6 or Real(1)).decimal(1)}"
    step = Real(10) ** (Decimal(digits).adjusted() - 5)
    return Point(*(math.floor(x / step + Real("1/2")) * step for x in corner))
