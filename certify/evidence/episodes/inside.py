"""The time that a robot spends inside a polygon, or outside the boundary, and how deep it gets."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from unitdisk._kernel import Point, Real, Ring
from unitdisk._kernel.filters.batch import windings
from unitdisk._kernel.filters.floats import Floats, Frame, ShapeArray, point_bounds
from unitdisk._kernel.geometry.space import flat
from unitdisk._kernel.model.timeline import Timeline
from unitdisk._kernel.runtime.arrays import Array

from ...exact.roots import between
from .spans import End, Span, as_float

_SAMPLES, _RIVALS, _ZOOMS = 256, 4, 12


@dataclass
class Solid:
    """A ring whose inside is blocked; or whose outside is, if it `is_boundary`."""

    ring: Ring
    is_boundary: bool
    frame: Frame

    def holds(self, points: Sequence[Point]) -> list[bool]:
        """Exactly, for each point: whether it is in the blocked part, and not on an edge."""
        turns = windings(self.ring, ShapeArray([*map(flat, points)], self.frame))
        return [k is not None and k % 2 != self.is_boundary for k in turns]

    @cached_property
    def _edges(self) -> Floats:
        return ShapeArray(self.ring.edges, self.frame).floats

    @np.errstate(all="ignore")
    def depths(self, z: Array) -> Array:
        """In floats: how far inside each point is. It is negative for one outside."""
        f = self._edges
        p, edges = z[:, None], f[np.tile(np.arange(len(f.a)), len(z))]
        near, _ = point_bounds(np.repeat(z, len(f.a)), edges, np.zeros(len(edges.a)))
        side = ((f.b - f.a).conjugate() * (p - f.a)).imag
        rises = (f.b.imag > p.imag).astype(int) - (f.a.imag > p.imag)
        # An arc counts as its chord, and once more for a point between the two.
        crossings = (rises * side > 0).sum(axis=1)
        crossings += (f.curved & (side < 0) & (abs(p - f.center) < f.radius)).sum(axis=1)
        sign = np.where(crossings % 2 != self.is_boundary, 1, -1)
        found: Array = sign * near.reshape(len(z), -1).min(axis=1)
        return found


def stays(solid: Solid, timeline: Timeline, robot: int, near: Sequence[Span]) -> Iterator[Span]:
    """The robot's stays in a solid, between the `near` spans in which it is too near an edge.

    Elsewhere its centre is a radius from every edge, so it changes sides only by a jump.
    """
    track = timeline.tracks[robot]
    jumps = [End.at(leap.time, True) for leap in timeline.leaps if leap.robot == robot]
    ends = [End.at(track[0].start, True), *(x for span in near for x in (span.start, span.end))]
    ends.append(End.at(track[-1].end, True))
    pauses: list[tuple[End, End]] = []
    for start, end in zip(ends[::2], ends[1::2], strict=True):
        if (order := start.compare(end)) < 0 or (order == 0 and not (start.closed or end.closed)):
            within = [x for x in jumps if start.compare(x) < 0 < end.compare(x)]
            pauses += pairwise([start, *within, end])
    points = [timeline.position(robot, _time_between(*pause)) for pause in pauses]
    is_inside = solid.holds([point for point in points if point is not None])
    for (start, end), inside in zip(pauses, is_inside, strict=True):
        if inside:
            yield Span(replace(start, closed=True), replace(end, closed=True), [], is_inside=True)


def _time_between(start: End, end: End) -> Real:
    """A time between two; or, if they are one, so near it that the robot is on the same side."""
    if end.value - start.value > 8 * (start.error + end.error):
        return Real(start.value) / 2 + Real(end.value) / 2
    if start.exact < end.exact:
        return Real(between(start.exact, end.exact))
    return (
        start.exact.exact if start.exact.exact is not None else Real(start.exact.enclosure(999).low)
    )


def deepest(solid: Solid, timeline: Timeline, robot: int, span: Span) -> tuple[float, float]:
    """The least gap of a robot that may go inside, and its time, by zooming in on samples."""
    track, frame = timeline.tracks[robot], solid.frame
    first, last = Real(span.start.exact.enclosure(80).high), Real(span.end.exact.enclosure(80).low)
    first, last = max(first, track[0].start), min(max(first, last), track[-1].end)

    def depths(shares: Array) -> Array:
        points = (timeline.position(robot, first + (last - first) * u) for u in shares.tolist())
        return solid.depths(frame.copies([point for point in points if point is not None]))

    shares = np.linspace(0, 1, _SAMPLES + 1)
    found = depths(shares)
    padded = np.pad(found, 1, mode="edge")
    peaks = np.flatnonzero((found >= padded[:-2]) & (found >= padded[2:]))
    tops = 2 * found[peaks] - np.minimum(padded[peaks], padded[peaks + 2])
    best = []
    for k in peaks[np.argsort(-tops, kind="stable")][: min(_RIVALS, (tops >= found.max()).sum())]:
        depth, share, step = found[k], shares[k], 1 / _SAMPLES
        for _ in range(_ZOOMS):
            tried = np.clip(share + step * np.linspace(-1, 1, 13), 0, 1)
            if (more := depths(tried)).max() > depth:
                depth, share = more.max(), tried[more.argmax()]
            step /= 6
        best.append((depth, -share))
    depth, share = max(best)
    gap = -as_float(Real(float(depth)) / frame.scale + track.radius)
    return gap, as_float(first - (last - first) * float(share))
