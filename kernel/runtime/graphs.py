"""Graphs in the form that `scipy.sparse.csgraph` takes."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array

from ..runtime.arrays import Array


def sparse_graph(weights: Array, tails: Array, heads: Array, size: int) -> csr_array:
    """The square matrix of these edges. Before 1.15, SciPy's searches need 32-bit indices."""
    index = np.int32 if size < 2**31 else np.int64
    return csr_array((weights, (tails.astype(index), heads.astype(index))), shape=(size, size))
