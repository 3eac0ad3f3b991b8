"""Finds phases that are the same but for a shift in space and time, so that one is decided for all.

Grids and lanes have many exact ties of few shapes. Their numbers are whole millionths, and the
differences of those are exact in floats.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from unitdisk._kernel import Arc, Point, Real, Wall
from unitdisk._kernel.filters.columns import Columns
from unitdisk._kernel.geometry.space import Point3
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.jitable import jitable

# Whole millionths below 2^32 have doubles of their own, and their differences fit in 53 bits.
STEPS, _LARGEST = 10**6, 2**32


def phase_decimals(columns: Columns, rows: Array) -> Array:
    """(x, y, time) at both ends of straight phases, as doubles that mean their shortest decimals.

    NaN stands for any other number, and for all those of a phase that is not straight.
    """
    count, found = len(columns.listed), np.empty((len(rows), 6))
    if (steps := columns.steps) is not None and len(steps.rows):
        own, table = steps.rows[np.maximum(rows - count, 0)], steps.table
        for k, (end, column) in enumerate(product((own, own + 1), (table.x, table.y, table.time))):
            found[:, k] = column.floats[end]
            found[~column.short(end), k] = np.nan
    found[~columns.straight[rows]] = np.nan
    listed = np.flatnonzero((rows < count) & columns.straight[rows])
    wanted, back = np.unique(rows[listed], return_inverse=True)
    phases = ((x, *_ends(x.shape)) for x in map(columns.listed.__getitem__, wanted.tolist()))
    numbers = [decimals(a.x, a.y, phase.start, b.x, b.y, phase.end) for phase, a, b in phases]
    found[listed] = np.array(numbers).reshape(-1, 6)[back]
    return found


def height_decimals(columns: Columns, rows: Array) -> Array:
    """The z at both ends, to go with `phase_decimals`. It is 0 for a phase that has none."""
    count, found = len(columns.listed), np.zeros((len(rows), 2))
    if columns.heights is None:
        return found
    if (steps := columns.steps) is not None and len(steps.rows) and steps.table.z is not None:
        own, column = steps.rows[np.maximum(rows - count, 0)], steps.table.z
        for k, end in enumerate((own, own + 1)):
            found[:, k] = np.where(column.short(end), column.floats[end], np.nan)
    listed = np.flatnonzero(rows < count)
    wanted, back = np.unique(rows[listed], return_inverse=True)
    ends = (point for k in wanted.tolist() for point in _ends(columns.listed[k].shape))
    numbers = decimals(*(point.z if isinstance(point, Point3) else Real(0) for point in ends))
    found[listed] = np.array(numbers).reshape(-1, 2)[back]
    return found


def wall_decimals(walls: Sequence[Wall], rows: Array) -> Array:
    """Like `phase_decimals`, with a wall's thickness in place of both times."""
    wanted, back = np.unique(rows, return_inverse=True)
    found = np.full((len(wanted), 6), np.nan)
    for k, wall in enumerate(map(walls.__getitem__, wanted.tolist())):
        if not isinstance(wall.shape, Arc):
            a, b = _ends(wall.shape)
            found[k] = decimals(*a, wall.thickness, *b, wall.thickness)
    return found[back]


def _ends(shape: Any) -> tuple[Point, Point]:
    return (shape, shape) if isinstance(shape, Point) else (shape.start, shape.end)


def decimals(*numbers: Real) -> list[float]:
    """The doubles of those that are whole millionths, and not too large; NaN for the others."""
    scaled = (None if x._q is None else x._q * STEPS for x in numbers)
    return [
        int(q) / STEPS
        if q is not None and q.denominator == 1 and abs(q) < _LARGEST * STEPS
        else np.nan
        for q in scaled
    ]


@jitable
def whole_millionths(values: Any) -> Any:
    return np.rint(values * STEPS)


@jitable
def are_millionths(values: Any) -> Any:
    """A shortest decimal has no more places than any other that rounds to its double."""
    return (whole_millionths(values) / STEPS == values) & (abs(values) < _LARGEST)


@np.errstate(all="ignore")
def millionths(values: Array) -> Array:
    """Shortest decimals in whole millionths, or NaN."""
    return np.where(are_millionths(values), whole_millionths(values), np.nan)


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
