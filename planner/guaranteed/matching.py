"""A minimum-cost perfect matching that survives rising costs and the loss of rows and columns."""

from __future__ import annotations

import numpy as np

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time


class Matching:
    """Shortest augmenting paths with duals (Jonker and Volgenant), kept between changes.

    The duals satisfy u[i] + v[j] ≤ cost[i, j], with equality on matched pairs. Raising a cost or
    deleting a row or column keeps that true, so each repair takes one augmenting path.
    """

    def __init__(self, cost: Array) -> None:
        self.cost, size = cost, len(cost)
        self.u, self.v = np.zeros(size), np.nan_to_num(cost.min(axis=0, initial=np.inf), posinf=0)
        self.column_of, self.row_of = np.full(size, -1), np.full(size, -1)
        self.unmatched = set(range(size))
        for j, i in enumerate(cost.argmin(axis=0).tolist() if size else []):
            if i in self.unmatched and cost[i, j] < np.inf:
                self.unmatched.remove(i)
                self.column_of[i], self.row_of[j] = j, i

    def slack(self, row: int, cost: float) -> float:
        """How far a cost for the row's pair is above what the matching assumed."""
        return float(cost - self.u[row] - self.v[self.column_of[row]])

    def release(self, row: int) -> None:
        if (column := self.column_of[row]) >= 0:
            self.row_of[column] = self.column_of[row] = -1
        self.unmatched.add(row)

    def delete(self, row: int, column: int) -> None:
        if self.row_of[column] >= 0:
            self.release(int(self.row_of[column]))
        self.release(row)
        self.unmatched.remove(row)
        self.v[column] = -np.inf

    def repair(self) -> set[int] | None:
        """Matches every row again. Returns the rows that changed, or None if it cannot be done."""
        changed: set[int] = set()
        for row in sorted(self.unmatched):
            check_time()
            if not self._augment(row, changed):
                return None
            self.unmatched.remove(row)
        return changed

    def _augment(self, root: int, changed: set[int]) -> bool:
        open_v, via = self.v.copy(), np.full(len(self.v), root)
        distance = self.cost[root] - open_v - self.u[root]
        columns, reached = [], []
        while True:
            column = int(distance.argmin())
            if (far := distance[column]) == np.inf:
                return False
            if (row := self.row_of[column]) < 0:
                break
            columns.append(column)
            reached.append(far)
            open_v[column], distance[column] = -np.inf, np.inf
            through = self.cost[row] - open_v
            through += far - self.u[row]
            np.putmask(via, through < distance, row)
            np.minimum(distance, through, out=distance)
        gain = far - np.array(reached)
        self.u[self.row_of[columns]] += gain
        self.v[columns] -= gain
        self.u[root] += far
        while column >= 0:
            row = int(via[column])
            changed.add(row)
            self.row_of[column], self.column_of[row], column = row, column, self.column_of[row]
        return True
