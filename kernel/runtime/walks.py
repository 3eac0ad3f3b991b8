"""A flood over the states of robots on cells, in integers alone.

A *state* gives each robot a cell. In a *step*, one robot changes to a cell that touches its own and
is compatible with those of all the others. A state is stored as one number, whose digits are its
cells. If the robots are not labeled, the digits are sorted.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .arrays import Array
from .errors import LimitError
from .jitable import jitable
from .limits import check_time

# The most cells in a proof, ways to put its robots on them, and states that its walks may reach.
MAX_CELLS, MAX_PLACEMENTS, MAX_STATES = 5_000, 10**13, 50_000_000

_NONE = -1
_IN_PYTHON = 2_000  # So few states take less time than loading the compiler's code does.
_STATES_AT_ONCE = 100_000


class _Rules(NamedTuple):
    compatible: Array  # (cells, cells)
    first: Array  # the cells that touch c are `touching[first[c] : first[c + 1]]`
    touching: Array
    goals: Array  # (robots, cells)
    labeled: bool


class _Found(NamedTuple):
    states: Array  # in the order in which they were found
    parents: Array  # for each, the index of the state before it
    # A hash table with rows (state // 32, a bit for each of the 32 states that has been found).
    seen: Array
    cells: Array  # (robots, cells): whether a robot has been there
    counts: Array  # the states expanded, the states found, and the rows of `seen` in use


class Walks:
    """All that steps can reach from a start, breadth first.

    `compatible` and `touching` are symmetric tables of booleans, with a row for each cell.

    >>> lane = np.eye(3, k=1, dtype=bool) | np.eye(3, k=-1, dtype=bool)
    >>> walks = Walks(~np.eye(3, dtype=bool), lane, [0, 1], labeled=True)
    >>> walks.run(goals=[2, 1], most=100), walks.count
    (None, 3)
    """

    def __init__(
        self, compatible: Array, touching: Array, start: Sequence[int], labeled: bool
    ) -> None:
        self._size, self._start = len(compatible), list(start if labeled else sorted(start))
        if self._size ** len(start) >= 2**62:
            raise LimitError(f"{len(start)} robots on {self._size:,} cells have too many states")
        rows, columns = np.nonzero(touching & ~np.eye(self._size, dtype=bool))
        first = np.searchsorted(rows, np.arange(self._size + 1))
        self._tables = np.ascontiguousarray(compatible), first, np.ascontiguousarray(columns)
        self._labeled = labeled

    def run(self, goals: Sequence[int | None], most: int) -> Array | None:
        """A shortest walk to a goal, as a (states, robots) array of cells, if there is one.

        `goals` has the cell of each target, or None if it is in no cell. Labeled robots have one
        each. Others may take any, one robot to a target. Past `most` states it raises `LimitError`.
        """
        robots = len(self._start)
        room = np.zeros((robots, self._size), dtype=np.int64)
        for target, cell in enumerate(goals):
            if cell is not None and self._labeled:
                room[target, cell] = robots
            elif cell is not None:
                room[:, cell] += 1
        rules = _Rules(*self._tables, room, self._labeled)
        spare = 1 + robots * int(np.diff(rules.first).max(initial=0))  # what one state can add
        self._found = _first_state(_number(np.array(self._start), self._size), room.shape)
        while (done := int(self._found.counts[0])) < self.count:
            if self.count > most:
                raise LimitError(f"the walk is past the limit of {most:,} states")
            large = self.count > _IN_PYTHON
            self._found = found = _with_room(self._found, spare, large)
            expand = _compiled(_expand) if large else _expand
            goal = expand(rules, found, _STATES_AT_ONCE if large else 100, spare)
            check_time(1 + (int(found.counts[0]) - done) // 20)
            if goal != _NONE:
                return self._walk_to(goal)
        return None

    @property
    def count(self) -> int:
        """The number of states that the last run found."""
        return int(self._found.counts[1])

    @property
    def reached(self) -> Array:
        """For each robot and cell, whether it came there. Unlabeled robots share their cells."""
        cells = self._found.cells
        return cells if self._labeled else np.broadcast_to(cells.any(axis=0), cells.shape)

    def states(self, indices: Array) -> Array:
        """The cells of some of the states that were found, a row for each."""
        powers = self._size ** np.arange(len(self._start), dtype=np.int64)
        return np.asarray(self._found.states[indices, None] // powers % self._size)

    def _walk_to(self, goal: int) -> Array:
        indices = [goal]
        while indices[-1]:
            indices.append(int(self._found.parents[indices[-1]]))
        return self.states(np.array(indices[::-1]))


@cache
def _compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    from .compiled import compiled

    return compiled(function)


def _first_state(state: int, shape: tuple[int, ...]) -> _Found:
    seen = np.array([[_NONE, 0]] * 4)
    seen[_row(seen, state >> 5)] = state >> 5, 1 << (state & 31)
    parents, cells = np.zeros(1, np.int32), np.zeros(shape, dtype=bool)
    return _Found(np.array([state]), parents, seen, cells, np.array([0, 1, 1]))


def _with_room(found: _Found, spare: int, large: bool) -> _Found:
    """With longer arrays, if they might not hold so many more states."""
    _, count, rows = found.counts.tolist()
    if count + spare > len(found.states):
        states, parents = (np.pad(x, (0, count + spare)) for x in (found.states, found.parents))
        found = found._replace(states=states, parents=parents)
    if 2 * (rows + spare) > len(found.seen):
        seen = np.zeros((1 << (3 * (rows + spare)).bit_length(), 2), dtype=np.int64)
        seen[:, 0] = _NONE
        (_compiled(_refile) if large else _refile)(found.seen, seen)
        found = found._replace(seen=seen)
    return found


def _refile(old: Array, new: Array) -> None:
    for k in range(len(old)):
        if old[k, 0] != _NONE:
            row = _row(new, old[k, 0])
            new[row, 0], new[row, 1] = old[k, 0], old[k, 1]


@jitable
def _row(seen: Array, key: int) -> int:
    """The row that holds a key, or else the empty one where it belongs."""
    mixed = ((key ^ (key >> 31)) & 0xFFFFFFFF) * 0x61C88647 & 0xFFFFFFFF
    row = mixed * len(seen) >> 32
    while seen[row, 0] != key and seen[row, 0] != _NONE:
        row = (row + 1) & (len(seen) - 1)
    return row


@jitable
def _number(cells: Array, size: int) -> int:
    number = 0
    for robot in range(len(cells) - 1, -1, -1):
        number = number * size + cells[robot]
    return number


def _expand(rules: _Rules, found: _Found, most: int, spare: int) -> int:
    """Takes every step from up to `most` states, while there is room. Returns a goal's index."""
    (robots, size), counts, seen = rules.goals.shape, found.counts, found.seen
    cells, after = np.empty(robots, np.int64), np.empty(robots, np.int64)
    for index in range(counts[0], counts[0] + most):
        full = counts[1] + spare > len(found.states) or 2 * (counts[2] + spare) > len(seen)
        if full or index == counts[1]:
            break
        rest = found.states[index]
        for robot in range(robots):
            rest, cells[robot] = divmod(rest, size)
            found.cells[robot, cells[robot]] = True
        if _is_goal(rules.goals, cells):
            return index
        for robot in range(robots):
            for k in range(rules.first[cells[robot]], rules.first[cells[robot] + 1]):
                if not _may_enter(rules.compatible, cells, robot, rules.touching[k]):
                    continue
                _move(cells, robot, rules.touching[k], rules.labeled, after)
                state = _number(after, size)
                row, bit = _row(seen, state >> 5), 1 << (state & 31)
                if not seen[row, 1] & bit:
                    counts[2] += seen[row, 0] == _NONE
                    seen[row, 0], seen[row, 1] = state >> 5, seen[row, 1] | bit
                    found.states[counts[1]], found.parents[counts[1]] = state, index
                    counts[1] += 1
        counts[0] += 1
    return _NONE


@jitable
def _is_goal(goals: Array, cells: Array) -> bool:
    """Whether no robot shares its cell with more robots than its row of `goals` allows there."""
    for robot in range(len(cells)):
        sharing = 0
        for other in range(len(cells)):
            sharing += cells[other] == cells[robot]
        if sharing > goals[robot, cells[robot]]:
            return False
    return True


@jitable
def _may_enter(compatible: Array, cells: Array, robot: int, cell: int) -> bool:
    fits = True
    for other in range(len(cells)):
        fits &= other == robot or compatible[cells[other], cell]
    return fits


@jitable
def _move(cells: Array, robot: int, cell: int, labeled: bool, after: Array) -> None:
    """Writes the state after a step. If it is to be sorted, the new cell slides into its place."""
    for other in range(len(cells)):
        after[other] = cells[other]
    while not labeled and robot > 0 and after[robot - 1] > cell:
        after[robot], robot = after[robot - 1], robot - 1
    while not labeled and robot + 1 < len(cells) and after[robot + 1] < cell:
        after[robot], robot = after[robot + 1], robot + 1
    after[robot] = cell
