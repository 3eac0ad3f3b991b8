"""How far, how fast and until when each robot moves, in floats."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from unitdisk._kernel.filters.windows import Window, Windows
from unitdisk._kernel.runtime.arrays import Array

from .episodes.spans import as_float
from .samples import norms, samples
from .summary import top_speeds

_CHORDS = 64


@dataclass(frozen=True)
class Journey:
    """The `length` and the `top_speed` of a robot's moves, without its yields.

    Its `arrival` is the end of its last move or yield, or 0 if it only waits.
    """

    length: float
    arrival: float
    top_speed: float


def journeys(windows: Windows) -> list[Journey]:
    lengths, arrivals, speeds = np.zeros((3, len(windows.radii)))
    for body, length, arrival, speed in windows.map(journeys_in, "measuring"):
        lengths[body] += length
        arrivals[body] = np.fmax(arrivals[body], arrival)
        speeds[body] = np.fmax(speeds[body], speed)
    unit, count = as_float(1 / windows.frame.scale), len(windows.timeline.tracks)
    rows = zip(lengths[:count].tolist(), arrivals.tolist(), speeds.tolist(), strict=False)
    return [Journey(length * unit, arrival, speed * unit) for length, arrival, speed in rows]


@np.errstate(all="ignore")
def journeys_in(window: Window) -> tuple[Array, Array, Array, Array]:
    """The bodies of a window, with the length, the arrival and the top speed of each."""
    s, f = window.columns, window.columns.paths.chords.floats
    lengths, arcs = s.speed.copy(), np.flatnonzero(f.curved)
    half_turns = np.arctan2(lengths[arcs] / 2, f.radius[arcs] - f.bulge[arcs])
    lengths[arcs] = 2 * f.radius[arcs] * half_turns
    if len(curves := np.flatnonzero(s.paths.degree > 0)):
        parts = samples(s, curves, _CHORDS if s.steps is None else _CHORDS // 8)
        # Chords fall short by the square of their length, so two sums give a better third.
        fine, coarse = (norms(np.diff(x[:, ::step]) for x in parts).sum(axis=1) for step in (1, 2))
        lengths[curves] = (4 * fine - coarse) / 3
    heads = np.flatnonzero(np.diff(s.body, prepend=-1))
    bodies, back = np.unique(s.body[heads], return_inverse=True)
    arrivals, speeds = np.zeros((2, len(bodies)))
    if len(heads):
        ends = np.where(s.moves | s.yields, s.end.value, 0)
        np.fmax.at(arrivals, back, np.fmax.reduceat(ends, heads))
        np.fmax.at(speeds, back, np.fmax.reduceat(top_speeds(s), heads))
    return bodies, np.bincount(s.body, lengths * window.fresh)[bodies], arrivals, speeds
