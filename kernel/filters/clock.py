"""Float copies of times, and keys that put the times in their exact order."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from ..model.waypoints import Decimals
from ..numbers.real import Real
from ..runtime.arrays import Array


class Times(NamedTuple):
    """Each time is within `error` of its `value`."""

    value: Array
    error: Array

    @staticmethod
    def of(times: Sequence[Real]) -> Times:
        copies = np.fromiter(chain.from_iterable(map(Real.approximate, times)), float)
        return Times(*copies.reshape(-1, 2).T.copy())

    @staticmethod
    def of_nearest(doubles: Array) -> Times:
        """For times that are given by their nearest doubles: one rounding, or an underflow."""
        return Times(doubles, abs(doubles) * 2.0**-52 + 1e-190)


def order_keys(times: Sequence[Real], column: Decimals) -> Array:
    """Floats that compare as the times do, first for those that are listed and then for a column.

    Shortest decimals are in the order of their doubles. Any other times get their ranks.
    """
    spelt: dict[Hashable, int] = {}
    which = [spelt.setdefault(time.spelling(), len(spelt)) for time in times]
    listed = list(dict(zip(which, times, strict=True)).values())
    copies = Times.of(listed)
    pairs = zip(listed, copies.value.tolist(), strict=True)
    if len(column) and column.is_short() and all(time == value for time, value in pairs):
        return np.concatenate([copies.value[which], column.floats])
    rows, column_which = column.distinct()
    value, error = map(
        np.concatenate, zip(copies, Times.of_nearest(column.floats[rows]), strict=True)
    )
    count = len(listed)
    rank = _ranks(value, error, lambda k: listed[k] if k < count else column[rows[k - count]])
    return np.concatenate([rank[which], rank[count + column_which]], dtype=float)


@np.errstate(all="ignore")
def _ranks(value: Array, error: Array, exact: Callable[[int], Real]) -> Array:
    """Floats part the times into clusters, and exact numbers sort each cluster.

    Rounding keeps order, so bounds that are apart when rounded were apart before.
    """
    order = np.argsort(value, kind="stable")
    below = np.maximum.accumulate((value + error)[order])
    above = np.minimum.accumulate((value - error)[order][::-1])[::-1]
    new = np.concatenate([[True], below[:-1] < above[1:]])[: len(order)]
    edges = np.append(np.flatnonzero(new), len(order))
    for cluster in np.flatnonzero(np.diff(edges) > 1).tolist():
        begin, end = edges[cluster : cluster + 2]
        times = {k: exact(k) for k in order[begin:end].tolist()}
        order[begin:end] = rows = sorted(times, key=times.__getitem__)
        new[begin + 1 : end] = [times[a] != times[b] for a, b in pairwise(rows)]
    rank = np.empty(len(order), dtype=int)
    rank[order] = np.cumsum(new) - 1
    return rank
