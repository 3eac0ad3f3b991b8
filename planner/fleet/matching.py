"""Assignments by shortest augmenting paths (Jonker and Volgenant 1987), one row at a time.

SciPy's routines cannot be interrupted, and its bipartite matching can run for minutes.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.compiled import compiled
from unitdisk._kernel.runtime.limits import check_time

_FREE = -1


class _Matching(NamedTuple):
    """Each row's column and each column's row, and the dual variables of both."""

    column_of: Array
    row_of: Array
    row_price: Array
    column_price: Array


def cheapest(cost: Array) -> Array | None:
    """A column for each row, with the least sum of costs. None if that sum is infinite."""
    return _match(cost, by_largest=False)


def least_sum(cost: Array) -> float:
    columns = cheapest(cost)
    return math.inf if columns is None else float(cost[np.arange(len(cost)), columns].sum())


def bottleneck(cost: Array) -> float:
    """The least that the largest cost of an assignment can be."""
    columns = _match(cost, by_largest=True)
    return math.inf if columns is None else float(cost[np.arange(len(cost)), columns].max())


def assign(cost: Array) -> Array | None:
    """A column for each row, if costs allow: the largest is least, and then about the sum."""
    most = bottleneck(cost)
    # The power prefers two short ways to one long one past a robot that is on its target.
    return cheapest(np.where(cost <= most, cost.astype(float) ** 1.05, np.inf))


def _match(cost: Array, by_largest: bool) -> Array | None:
    cost, (rows, columns) = np.ascontiguousarray(cost, float), cost.shape
    free = np.full(rows, _FREE), np.full(columns, _FREE)
    matching = _Matching(*free, np.zeros(rows), np.zeros(columns))
    largest = float(cost.min(axis=1).max())
    for row in range(rows):
        check_time(1 + columns // 100)
        largest = _augment(cost, matching, row, largest if by_largest else 0.0, by_largest)
        if largest == math.inf:
            return None
    return matching.column_of


@compiled
def _augment(cost: Array, m: _Matching, root: int, length: float, by_largest: bool) -> float:
    """Matches one more row by Dijkstra's search, and returns the length of the path that it took.

    A length starts at `length`. It is the largest cost on the path, or the sum of reduced costs.
    """
    size = len(m.row_of)
    distance, before, unseen = np.full(size, np.inf), np.empty(size, np.int64), np.arange(size)
    row, column = root, _FREE
    for left in range(size, 0, -1):
        nearest, least, base = 0, np.inf, length - m.row_price[row]
        for k in range(left):
            j = unseen[k]
            way = (
                max(length, cost[row, j]) if by_largest else base + cost[row, j] - m.column_price[j]
            )
            if way < distance[j]:
                distance[j], before[j] = way, row
            if distance[j] < least or (distance[j] == least and m.row_of[j] == _FREE):
                nearest, least = k, distance[j]
        column, length = unseen[nearest], least
        unseen[nearest], unseen[left - 1], row = unseen[left - 1], column, m.row_of[column]
        if row == _FREE or length == np.inf:
            break
    if row != _FREE or length == np.inf:
        return np.inf
    m.row_price[root] += length
    for j in unseen[left:]:
        m.row_price[m.row_of[j]] += length - distance[j]
        m.column_price[j] -= length - distance[j]
    while column != _FREE:
        row = m.row_of[column] = before[column]
        m.column_of[row], column = column, m.column_of[row]
    return length
