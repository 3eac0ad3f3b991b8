"""A bitmap of places that are deep inside walls, which quickly rules out most tangents."""

from __future__ import annotations

import numpy as np

from unitdisk._kernel.filters.floats import SLACK
from unitdisk._kernel.runtime.arrays import Array

# In radii. Points in neighbouring cells are at most 2√2 cells apart, which is under 0.99. That
# leaves 0.005 of a capsule's reach for the rounding of the walls' and the segments' points.
_CELL, _LEAST_REACH, _MOST_ERROR = 0.35, 0.995, 0.001
_MOST_CELLS = 1 << 25
_MOST_WALL_POINTS = 1 << 22
# Where a segment is sampled, four points at a time. The golden ratio spreads them evenly.
_SHARES = (0.5 + np.arange(48).reshape(-1, 4, 1) * (5**0.5 - 1) / 2) % 1
_FEW_SEGMENTS = 200


class WallBitmap:
    """The cells that hold a point of a wall, and their neighbours. A huge scene has none."""

    def __init__(self, a: Array, b: Array, reach: Array) -> None:
        a, b = a[reach >= _LEAST_REACH] / _CELL, b[reach >= _LEAST_REACH] / _CELL
        ends = np.concatenate([a, b, [0]])
        self._origin = complex(ends.real.min() - 3, ends.imag.min() - 3)
        width, height = np.ptp(ends.real) + 7, np.ptp(ends.imag) + 7
        self._cells = np.zeros((0, 0), dtype=bool)
        if not len(a) or width * height > _MOST_CELLS or abs(b - a).sum() > _MOST_WALL_POINTS:
            return
        steps = abs(b - a).astype(int) + 1
        wall = np.repeat(np.arange(len(a)), steps)
        step = np.arange(len(wall)) - (np.cumsum(steps) - steps)[wall]
        points = (a - self._origin)[wall] + (step + 0.5) * ((b - a) / steps)[wall]
        self._cells = np.zeros((int(width), int(height)), dtype=bool)
        column, row = points.real.astype(int), points.imag.astype(int)
        for right, up in np.ndindex(3, 3):
            self._cells[column + right - 1, row + up - 1] = True

    def unblocked(self, starts: Array, vectors: Array) -> Array:
        """The indices of the segments that the bitmap does not show to be blocked."""
        kept = np.arange(len(starts))
        if not self._cells.size or len(kept) <= _FEW_SEGMENTS:
            return kept
        (width, height), cells = self._cells.shape, self._cells.ravel()
        rows = np.array([starts.real, starts.imag, vectors.real, vectors.imag]) / _CELL
        if SLACK * abs(rows).max() > _MOST_ERROR:
            return kept
        rows[:2] -= [[self._origin.real], [self._origin.imag]]
        for shares in _SHARES:
            # The outermost cells are clear, and stand for all that lies beyond.
            column = (rows[0] + shares * rows[2]).clip(0, width - 1).astype(np.int32)
            row = (rows[1] + shares * rows[3]).clip(0, height - 1).astype(np.int32)
            clear = np.flatnonzero(~cells.take(column * height + row).any(axis=0))
            kept, rows = kept.take(clear), rows.take(clear, axis=1)
            if len(kept) <= _FEW_SEGMENTS:
                break
        return kept
