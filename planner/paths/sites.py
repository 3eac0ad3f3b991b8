"""Circles and points, and the directed tangents between them, in floats and exactly.

A side is a site with a way round it: 2·site counterclockwise, 2·site + 1 clockwise. A point has
only the first. The key of a place on a side is its angle, counted in the direction of travel.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from unitdisk._kernel import Point, Segment, tangent
from unitdisk._kernel.filters.batch import Frame
from unitdisk._kernel.filters.floats import SLACK
from unitdisk._kernel.runtime.arrays import Array

from .corners import Corner, float_angle
from .obstruction import ANGLE_ERROR
from .wall_bitmap import WallBitmap

TANGENT = np.dtype(
    [
        ("source", int),
        ("sink", int),
        ("source_key", float),
        ("sink_key", float),
        ("length", float),
        ("start", complex),
        ("end", complex),
        ("heading", complex),
    ]
)


class Tangent(NamedTuple):
    """One row of a `TANGENT` array."""

    source: int
    sink: int
    source_key: float
    sink_key: float
    length: float
    start: complex
    end: complex
    heading: complex


class Sites:
    def __init__(self, sites: Sequence[Corner], frame: Frame) -> None:
        self.circles, self.frame = [site.circle for site in sites], frame
        self.center = np.array([frame.point(c.center) for c in self.circles], dtype=complex)
        self.radius = np.array([frame.length(c.radius) for c in self.circles])
        self._facing = np.exp(-1j * np.array([site.facing for site in sites]))
        self._least_cosine = np.cos([site.spread for site in sites]) - 4 * ANGLE_ERROR
        self.error = SLACK / 8 * (1 + abs(self.center) + self.radius)
        self._exact: dict[tuple[int, int], Segment] = {}

    def facing_sides(self, these: Array, those: Array) -> tuple[Array, Array]:
        """Pairs of sides, among which are all that `tangents` joins from these sites to those.

        Between centres d apart, a tangent's heading is within √2·(r + r')/d of their direction.
        """
        i, j = these[:, None], those
        x, y = (part[j] - part[i] for part in (self.center.real, self.center.imag))
        distance, play = np.sqrt(x * x + y * y), 1.5 * self.radius + 4 * self.error
        spare, ways = play[i] + play[j], []
        for k in (i, j):
            lean = self._facing.real[k] * y + self._facing.imag[k] * x
            least = self._least_cosine[k] * distance - spare
            ways.append([lean >= least, (lean <= -least) & (self.radius[k] > 0)])
        sources, sinks = [], []
        for leave, join in np.ndindex(2, 2):
            row, column = np.divmod(np.flatnonzero(ways[0][leave] & ways[1][join]), len(those))
            sources.append(2 * these[row] + leave)
            sinks.append(2 * those[column] + join)
        return np.concatenate(sources), np.concatenate(sinks)

    def tangents(self, source: Array, sink: Array, bitmap: WallBitmap) -> Array:
        """The tangents between these sides, except some that are plainly blocked.

        An error e in the centres and radii turns a tangent of length L by at most 2e/L, so those
        that are too short for `ANGLE_ERROR`, or may not exist, are worked out from exact numbers.
        """
        i, leave, j, join = source >> 1, 1 - 2 * (source & 1), sink >> 1, 1 - 2 * (sink & 1)
        offset = self.center[j] - self.center[i]
        square = offset.real**2 + offset.imag**2
        near, far = self.radius[i], self.radius[j]
        error = self.error[i] + self.error[j]
        doubt = (2 / ANGLE_ERROR * error) ** 2 + 4 * error * (near + far)
        rise = join * far - leave * near
        run = square - rise * rise
        exists = run > doubt
        length = np.sqrt(np.maximum(run, 0))
        heading = offset * ((length - 1j * rise) / np.maximum(square, 1e-200))
        for k in np.flatnonzero(abs(run) <= doubt).tolist():
            if (short := self._short_tangent(i[k], int(leave[k]), j[k], int(join[k]))) is not None:
                exists[k], (length[k], heading[k]) = True, short
        exists &= leave * (self._facing[i] * heading).imag >= self._least_cosine[i]
        exists &= join * (self._facing[j] * heading).imag >= self._least_cosine[j]
        rows = np.flatnonzero(exists)
        starts = self.center[i] - 1j * (leave * near * heading)
        rows = rows[bitmap.unblocked(starts[rows], (length * heading)[rows])]
        return self._rows(*(x[rows] for x in (i, leave, j, join, length, heading)))

    def _rows(
        self, i: Array, leave: Array, j: Array, join: Array, length: Array, heading: Array
    ) -> Array:
        rows, right = np.empty(len(i), TANGENT), -1j * heading
        rows["source"], rows["sink"] = 2 * i + (leave < 0), 2 * j + (join < 0)
        rows["source_key"] = leave * np.angle(leave * right) % math.tau
        rows["sink_key"] = join * np.angle(join * right) % math.tau
        rows["start"] = self.center[i] + leave * self.radius[i] * right
        rows["end"] = self.center[j] + join * self.radius[j] * right
        rows["length"], rows["heading"] = length, heading
        return rows

    def _short_tangent(self, i: int, leave: int, j: int, join: int) -> tuple[float, complex] | None:
        a, b = self.circles[i], self.circles[j]
        offset, rise = b.center - a.center, join * b.radius - leave * a.radius
        square = offset.norm_squared()
        run = square - rise * rise
        if not square or run.sign() < 0:
            return None
        tilt = float_angle(Point(run.sqrt(), rise), self.frame)
        heading = cmath.rect(1, float_angle(offset, self.frame) - tilt)
        return self.frame.length(run.sqrt()), heading

    def reversed(self, rows: Array) -> Array:
        back = rows.copy()
        for this, that in (("source", "sink"), ("sink", "source")):
            back[this] = rows[that] ^ (self.radius[rows[that] >> 1] > 0)
            back[f"{this}_key"] = -rows[f"{that}_key"] % math.tau
        back["start"], back["end"], back["heading"] = rows["end"], rows["start"], -rows["heading"]
        return back

    def exact(self, source: int, sink: int) -> Segment:
        """The exact tangent between two sides that have one."""
        if (source, sink) not in self._exact:
            a, b = self.circles[source >> 1], self.circles[sink >> 1]
            near, far = -a.radius if source & 1 else a.radius, -b.radius if sink & 1 else b.radius
            segment = tangent(a.center, near, b.center, far)
            assert segment is not None
            self._exact[source, sink] = segment
        return self._exact[source, sink]
