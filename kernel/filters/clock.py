"""All the times of a plan in order, so that they compare as integers."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from itertools import pairwise

import numpy as np

from .. import Real
from ..model.waypoints import Decimals
from ..runtime.arrays import Array


class Clock:
    """The distinct times, by rank, and one more at the end: a unit past the last.

    `ranks` and `column_ranks` are the ranks of the times given. Each time is within `error` of
    `value`. One rank always gives the same object.
    """

    def __init__(self, times: Sequence[Real], column: Decimals | None = None) -> None:
        column = Decimals(np.zeros(0)) if column is None else column
        spelt: dict[Hashable, int] = {}
        which = [spelt.setdefault(time.spelling(), len(spelt)) for time in times]
        self._given = list(dict(zip(which, times, strict=True)).values())
        rows, column_which = column.distinct()
        self._column = column.take(rows)
        value, error = np.array([time.approximate() for time in self._given]).reshape(-1, 2).T
        value = np.concatenate([value, self._column.floats])
        # A column's doubles are the nearest: one rounding, or an underflow.
        error = np.concatenate([error, abs(self._column.floats) * 2.0**-52 + 1e-190])
        rank, self._source = self._sort(value, error)
        self.ranks: list[int] = rank[which].tolist()
        self.column_ranks: Array = rank[len(self._given) + column_which]
        self._known: dict[int, Real] = {}
        self.end = len(self._source)
        self._known[self.end] = self[self.end - 1] + 1
        last = self[self.end].approximate()
        self.value: Array = np.append(value[self._source], last[0])
        self.error: Array = np.append(error[self._source], last[1])

    def __getitem__(self, rank: int) -> Real:
        if (time := self._known.get(rank)) is None:
            time = self._known[rank] = self._exact(int(self._source[rank]))
        return time

    def _exact(self, k: int) -> Real:
        return self._given[k] if k < len(self._given) else self._column[k - len(self._given)]

    @np.errstate(all="ignore")
    def _sort(self, value: Array, error: Array) -> tuple[Array, Array]:
        """The rank of each time, and a time of each rank.

        Floats part the times into clusters, and exact numbers sort each cluster. Rounding keeps
        order, so bounds that are apart when rounded were apart before.
        """
        order = np.argsort(value, kind="stable")
        below = np.maximum.accumulate((value + error)[order])
        above = np.minimum.accumulate((value - error)[order][::-1])[::-1]
        new = np.concatenate([[True], below[:-1] < above[1:]])
        edges = np.append(np.flatnonzero(new), len(order))
        for cluster in np.flatnonzero(np.diff(edges) > 1).tolist():
            begin, end = edges[cluster : cluster + 2]
            times = {k: self._exact(k) for k in order[begin:end].tolist()}
            order[begin:end] = rows = sorted(times, key=times.__getitem__)
            new[begin + 1 : end] = [times[a] != times[b] for a, b in pairwise(rows)]
        rank = np.empty(len(order), dtype=int)
        rank[order] = np.cumsum(new) - 1
        return rank, order[new]
