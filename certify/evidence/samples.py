"""Points along curves in floats, in the plane or in space.

They come in parts: complex numbers for the plane, and then real ones for the heights, if any.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

import numpy as np

from unitdisk._kernel.filters.columns import Columns
from unitdisk._kernel.runtime.arrays import Array


def samples(s: Columns, curves: Array, count: int) -> list[Array]:
    """Each part has a row for each curve, with `count` + 1 points at even shares."""
    plane = s.paths.samples(curves, count)
    return [plane] if s.heights is None else [plane, s.heights.samples(curves, count).real]


def norms(parts: Iterable[Array]) -> Array:
    """The lengths of vectors that are given in parts."""
    found: Array = reduce(np.hypot, map(np.abs, parts))
    return found
