"""Float tests that discard what is surely blocked by a wall. Lengths are in radii.

They are optimistic: what they keep may still be blocked by a hair, so every path is checked
exactly before it is used.
"""

from __future__ import annotations

import math

import numpy as np

from unitdisk._kernel.filters.batch import ShapeArray
from unitdisk._kernel.filters.boxes import meeting_pairs
from unitdisk._kernel.filters.floats import SLACK, float_segment_distance
from unitdisk._kernel.runtime.arrays import Array

from .wall_bitmap import WallBitmap

ANGLE_ERROR = 1e-8
"""No float angle of a tangent is further than this from the truth; see `Sites.tangents`."""

_BATCH = 10_000
_CHORD_DEPTH = 1e-4


class Obstruction:
    """The walls as capsules that lie inside the forbidden region, in a grid of buckets."""

    def __init__(self, walls: ShapeArray, largest_circle: float) -> None:
        self.a, self.b, self.reach = _capsules(walls)
        # How far a float tangent can be from the exact one, apart from the size of coordinates.
        self.margin = 4 * ANGLE_ERROR * largest_circle
        self.reach = self.reach - self.margin
        self.bitmap = WallBitmap(self.a, self.b, self.reach)
        ends = np.array([[self.a.real, self.a.imag], [self.b.real, self.b.imag]])
        self.boxes = np.array([ends.min(axis=0) - self.reach, ends.max(axis=0) + self.reach])
        low, high = self.boxes[0].min(axis=1, initial=0), self.boxes[1].max(axis=1, initial=1)
        cells = 4 * len(self.a) + 1
        self.cell = max(1.0, math.sqrt((high - low).prod() / cells), (high - low).max() / cells)
        self.corner = complex(*low)
        self.columns, self.rows = ((high - low) // self.cell + 1).astype(int)
        # A segment is sampled once a cell, so a bucket lists all that is half a step beyond it.
        middles = (
            low[:, None] + (np.indices((self.columns, self.rows)).reshape(2, -1) + 0.5) * self.cell
        )
        bucket, wall = meeting_pairs(
            np.array([middles - self.cell, middles + self.cell]), self.boxes
        )
        centers = middles[0, bucket] + 1j * middles[1, bucket]
        gap = float_segment_distance(centers, self.a[wall], self.b[wall]) - self.reach[wall]
        self.listed = wall[gap < 1.21 * self.cell]
        self.counts = np.bincount(
            bucket[gap < 1.21 * self.cell], minlength=self.columns * self.rows
        )
        self.offsets = np.cumsum(self.counts) - self.counts

    def _near(self, points: Array) -> tuple[Array, Array]:
        """(point, capsule) for the capsules in each point's bucket."""
        z = (points - self.corner) * (1 / self.cell)
        column = np.minimum(np.maximum(z.real, 0), self.columns - 1).astype(int)
        bucket = column * self.rows + np.minimum(np.maximum(z.imag, 0), self.rows - 1).astype(int)
        counts = self.counts.take(bucket)
        which = np.repeat(np.arange(len(points)), counts)
        shift = self.offsets.take(bucket) - (np.cumsum(counts) - counts)
        return which, self.listed.take(np.arange(len(which)) + shift.take(which))

    def blocks_points(self, points: Array) -> Array:
        k, w = self._near(points)
        gap = float_segment_distance(points[k], self.a[w], self.b[w]) - self.reach[w]
        blocked = np.zeros(len(points), dtype=bool)
        blocked[k[gap < -SLACK * abs(points[k])]] = True
        return blocked

    def blocks_segments(self, starts: Array, headings: Array, lengths: Array) -> Array:
        """Whether a wall surely enters the rectangle that the robot's diameter sweeps."""
        blocked = np.zeros(len(starts), dtype=bool)
        for begin in range(0, len(starts) if len(self.a) else 0, _BATCH):
            part = slice(begin, begin + _BATCH)
            blocked[part] = self._march(starts[part], headings[part], lengths[part])
        return blocked

    def _march(self, starts: Array, headings: Array, lengths: Array) -> Array:
        """Walks all segments a few cells at a time, and drops each at its first wall."""
        blocked, active = np.zeros(len(starts), dtype=bool), np.arange(len(starts))
        half, turn = lengths / 2, headings.conj()
        middles = starts + headings * half
        error = SLACK * (abs(starts) + lengths)
        # Only the stretch that crosses the grid is walked.
        span = self.cell * math.hypot(self.columns, self.rows)
        nearest = (turn * (self.corner - starts)).real
        first, last = np.maximum(nearest - span, 0), np.minimum(nearest + span, lengths)
        done = 0
        while len(active):
            left = int((last[active] - first[active]).max() / self.cell) + 1 - done
            stride = max(1, min(left, 6000 // len(active)))
            along = first[active, None] + (done + 0.5 + np.arange(stride)) * self.cell
            row, step = np.nonzero(along - self.cell / 2 <= last[active, None])
            k = active[row]
            sample, w = self._near(starts[k] + headings[k] * np.minimum(along[row, step], last[k]))
            k = k.take(sample)
            middle, spin = middles.take(k), turn.take(k)
            a, b = (self.a.take(w) - middle) * spin, (self.b.take(w) - middle) * spin
            wide = self.reach.take(w) - error.take(k)
            # Separating axes: the rectangle's two, and the wall's normal. The first settles most.
            hit = (np.minimum(a.imag, b.imag) < wide) & (np.maximum(a.imag, b.imag) > -wide)
            close = np.flatnonzero(hit)
            k, a, b, wide = k.take(close), a.take(close), b.take(close), wide.take(close)
            long = half[k] - error[k]
            hit = (np.minimum(a.real, b.real) < long) & (np.maximum(a.real, b.real) > -long)
            v = b - a
            hit &= abs((v.conj() * a).imag) <= abs(v.imag) * long + abs(v.real) * wide
            blocked[k[hit & (wide > 0) & (long > 0)]] = True
            done += stride
            active = active[~blocked[active] & (first[active] + done * self.cell <= last[active])]
        return blocked

    def cuts(self, centers: Array, radii: Array) -> tuple[Array, Array]:
        """(circle, angle) of blocked points, with one in every blocked stretch of each circle.

        A blocked stretch holds a point nearest to its wall: towards an end, along the normal, or
        where the two cross.
        """
        xy = np.array([centers.real, centers.imag])
        k, w = meeting_pairs(np.array([xy - radii, xy + radii]), self.boxes)
        a, b, r = self.a[w] - centers[k], self.b[w] - centers[k], radii[k]
        normal = np.angle(b - a) + np.pi / 2
        opening = np.arccos(np.clip((a * np.exp(-1j * normal)).real / r, -1, 1))
        angles = np.array(
            [np.angle(a), np.angle(b), normal, normal + np.pi, normal + opening, normal - opening]
        )
        gap = float_segment_distance(r * np.exp(1j * angles), a, b) - self.reach[w]
        row, pair = np.nonzero(gap < -SLACK * (abs(centers[k]) + r))
        return k[pair], angles[row, pair]


def _capsules(walls: ShapeArray) -> tuple[Array, Array, Array]:
    """Ends and reaches. An arc becomes chords, which reach less far by their depth."""
    f = walls.floats
    reach = 1 + walls.pad - f.slack
    parts = [(f.a[~f.curved], f.b[~f.curved], reach[~f.curved])]
    for k in np.flatnonzero(f.curved):
        first, radius = f.a[k] - f.center[k], f.radius[k]
        sweep = 4 * math.atan2(abs(f.b[k] - f.a[k]) / 2, 2 * radius - f.bulge[k])
        count = min(200, 1 + int(sweep * math.sqrt(radius / (8 * _CHORD_DEPTH))))
        points = f.center[k] + first * np.exp(1j * np.linspace(0, sweep, count + 1))
        depth = radius * (sweep / count) ** 2 / 8
        parts.append((points[:-1], points[1:], np.full(count, reach[k] - depth - 4 * f.slack[k])))
    a, b, reach = map(np.concatenate, zip(*parts, strict=True))
    return a[reach > 0], b[reach > 0], reach[reach > 0]
