"""Rows and columns of equal circles, along which a long tangent is a chain of short ones.

If the tangent along one side of two such circles is free, it touches every circle between them at
a free point. So the tangents from each to the next are free too, and add up to the same path.
"""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from unitdisk._kernel import Point
from unitdisk._kernel.runtime.arrays import Array

from .sites import Sites, Tangent

# With fewer corners the whole graph costs little.
_MANY_CORNERS = 1000


class Lines:
    """For each axis and site, the line that it is exactly on, and its rank along that line."""

    def __init__(self, sites: Sites, corner_count: int) -> None:
        self._line = np.tile(-1 - np.arange(len(sites.circles)), (2, 1))
        self._rank = np.zeros_like(self._line)
        if corner_count < _MANY_CORNERS:
            return
        circles, centers = sites.circles[:corner_count], sites.center[:corner_count]
        for axis, along in enumerate((centers.imag, centers.real)):
            names: dict[Hashable, int] = {}
            levels = (Point(c.center.y if axis else c.center.x, c.radius) for c in circles)
            line = np.array([names.setdefault(p.spelling(), len(names)) for p in levels])
            order = np.lexsort((along, line))
            # Centres that floats cannot put in order share a rank.
            apart = np.diff(along[order], prepend=0) > 2 * sites.error[:corner_count].max()
            self._line[axis, :corner_count], self._rank[axis, order] = line, np.cumsum(apart)

    def implied(self, source: Array, sink: Array) -> Array:
        """Whether shorter tangents add up to the one between these sides."""
        i, j = source >> 1, sink >> 1
        found = np.zeros(len(i), dtype=bool)
        for line, rank in zip(self._line, self._rank, strict=True):
            k = np.flatnonzero(line[i] == line[j])
            found[k] |= abs(rank[i[k]] - rank[j[k]]) > 1
        found &= source & 1 == sink & 1
        return found

    def joined(self, path: list[Tangent]) -> list[Tangent]:
        """The path with each chain along a line as one tangent."""
        result = path[:1]
        for u in path[1:]:
            t = result[-1]
            line = self._line[:, [t.source >> 1, t.sink >> 1, u.sink >> 1]]
            onward = (t.heading.conjugate() * u.heading).real > 0
            if onward and t.source & 1 == t.sink & 1 == u.sink & 1 and 0 in np.ptp(line, axis=1):
                length = t.length + u.length
                result[-1] = u._replace(
                    source=t.source, source_key=t.source_key, start=t.start, length=length
                )
            else:
                result.append(u)
        return result
