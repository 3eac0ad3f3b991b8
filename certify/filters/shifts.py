"""Finds phases that are the same but for a shift in space and time, so that one is decided for all.

Grids and lanes have many exact ties of few shapes. Their numbers are whole millionths, and the
differences of those are exact in floats.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from unitdisk._kernel import Arc, Point, Real, Wall
from unitdisk._kernel.filters.columns import Columns
from unitdisk._kernel.model.waypoints import Decimals
from unitdisk._kernel.runtime.arrays import Array

# Whole millionths below 2^32 have doubles of their own, and their differences fit in 53 bits.
_STEPS, _LARGEST = 10**6, 2**32


def phase_millionths(columns: Columns, rows: Array) -> Array:
    """(x, y, time) at both ends of straight phases, in whole millionths; else NaN."""
    wanted, back = np.unique(rows, return_inverse=True)
    found = np.full((len(wanted), 6), np.nan)
    count = int(np.searchsorted(wanted, len(columns.listed)))
    for n in np.flatnonzero(columns.straight[wanted[:count]]).tolist():
        phase = columns.listed[wanted[n]]
        a, b = _ends(phase.shape)
        found[n] = millionths(*a, phase.start, *b, phase.end)
    if (steps := columns.steps) is not None:
        own, table = steps.rows[wanted[count:] - len(columns.listed)], steps.table
        parts = [
            _column_millionths(c, own + k) for k in (0, 1) for c in (table.x, table.y, table.time)
        ]
        found[count:] = np.array(parts).T
    return found[back]


def wall_millionths(wall: Wall) -> list[float]:
    """(x, y) at both ends, and the thickness."""
    a, b = _ends(wall.shape)
    return [np.nan] * 5 if isinstance(wall.shape, Arc) else millionths(*a, *b, wall.thickness)


def _ends(shape: Any) -> tuple[Point, Point]:
    return (shape, shape) if isinstance(shape, Point) else (shape.start, shape.end)


def millionths(*numbers: Real) -> list[float]:
    scaled = (None if x._q is None else x._q * _STEPS for x in numbers)
    return [
        float(q) if q is not None and q.denominator == 1 and abs(q) < _LARGEST * _STEPS else np.nan
        for q in scaled
    ]


@np.errstate(all="ignore")
def _column_millionths(column: Decimals, rows: Array) -> Array:
    """A shortest decimal has no more places than any other that rounds to its double."""
    values = column.floats[rows]
    whole = np.rint(values * _STEPS)
    sure = (whole / _STEPS == values) & (abs(values) < _LARGEST) & column.short(rows)
    return np.where(sure, whole, np.nan)


def classes(keys: Array) -> Array:
    """For each row, the first row that equals it. A row with a NaN equals no other."""
    new = np.concatenate([[True], (keys[1:] != keys[:-1]).any(axis=1)])[: len(keys)]
    heads = np.flatnonzero(new)
    order = heads[np.lexsort(keys[heads].T)]
    fresh = np.concatenate([[True], (keys[order[1:]] != keys[order[:-1]]).any(axis=1)])[
        : len(order)
    ]
    first = np.zeros(len(keys), dtype=int)
    first[order] = order[fresh][np.cumsum(fresh) - 1]
    found: Array = first[heads[np.cumsum(new) - 1]]
    return found
