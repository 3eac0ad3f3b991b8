"""A plan at a glance, in floats, so that a misread file shows. It decides nothing."""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from unitdisk._kernel import Point, Real
from unitdisk._kernel.filters.columns import Columns
from unitdisk._kernel.filters.heights import Upright
from unitdisk._kernel.filters.windows import Window, Windows
from unitdisk._kernel.geometry.space import Point3, position_of
from unitdisk._kernel.model.timeline import Timeline
from unitdisk._kernel.runtime.arrays import Array

from .samples import norms, samples

_SAMPLES = 64


@dataclass(frozen=True)
class Summary:
    """`rows` are those of a trace, or else None. `extent` holds the corners of a box about the
    robots' centres, with a z if any robot has one. It and `top_speed` are approximate, leave out
    yields, and are None if the numbers are too large for floats.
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
    *box, down, up, speed = np.max(list(windows.map(extremes_in, "measuring")), axis=0)
    if np.isfinite(box).all() and not np.isnan([down, up]).any():
        low, high = frame.exact(-complex(*box[:2])), frame.exact(complex(*box[2:]))
        if up > -np.inf:
            bottom, top = (Upright(frame).exact(complex(z)).x for z in (-down, up))
            low, high = Point3(low.x, low.y, bottom), Point3(high.x, high.y, top)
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
    """The greatest −x, −y, x, y, −z, z and speed."""
    s = window.columns
    f, own = s.paths.chords.floats, ~s.mover
    arcs, curves = np.flatnonzero(own & f.curved), np.flatnonzero(own & (s.paths.degree > 0))
    outwards = (f.a[arcs] + f.b[arcs]) / 2 - f.center[arcs]
    middles = f.center[arcs] + outwards / abs(outwards) * f.radius[arcs]
    inner = s.paths.samples(curves, _count(s)).ravel()
    speed = top_speeds(s).max(initial=0, where=own)
    points = (f.a[own], f.b[own]) if s.mover.any() else (f.a, f.b)
    parts = [z for z in (*points, middles, inner) if len(z)]
    sides = [[-z.real.min(), -z.imag.min(), z.real.max(), z.imag.max()] for z in parts]
    return [*np.max([[-np.inf] * 4, *sides], axis=0), *_heights(s), speed]


def _heights(s: Columns) -> tuple[float, float]:
    """The greatest −z and z of the robots that have one."""
    if s.heights is None:
        return -np.inf, -np.inf
    f, own = s.heights.chords.floats, s.has_height
    inner = s.heights.samples(np.flatnonzero(own & (s.paths.degree > 0)), _count(s))
    z = np.concatenate([f.a[own], f.b[own], inner.ravel()]).real
    return -z.min(initial=np.inf), z.max(initial=-np.inf)


@np.errstate(all="ignore")
def top_speeds(s: Columns) -> Array:
    """For each phase. An arc is fastest at its start, and a curve is sampled."""
    f, pace = s.paths.chords.floats, s.speed.copy()
    arcs, curves = np.flatnonzero(f.curved), np.flatnonzero(s.paths.degree > 0)
    pace[arcs] *= f.radius[arcs] / (f.radius[arcs] - f.bulge[arcs])
    if len(curves):
        parts = samples(s, curves, count := _count(s))
        velocity = (np.gradient(x, 1 / count, axis=1, edge_order=2) for x in parts)
        pace[curves] = norms(velocity).max(axis=1)
    return np.where(pace == 0, 0, pace / (s.end.value - s.start.value))


def _count(s: Columns) -> int:
    """Into how many steps a curve is cut. The many short ones of a long trace need fewer."""
    return _SAMPLES if s.steps is None else 2


def _rounded(corner: Point, size: Point) -> Point:
    """To about six digits of the box's size, which hides the rounding of its floats."""
    digits = f"{(max(size) or max(map(abs, corner)) / 10**6 or Real(1)).decimal(1)}"
    step = Real(10) ** (Decimal(digits).adjusted() - 5)
    return position_of([math.floor(x / step + Real("1/2")) * step for x in corner])
