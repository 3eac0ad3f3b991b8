"""Finds the ridge of tight states that lies between the starts and the targets.

Each pair of cells has a *grade*: 0 if they are not compatible, and higher the more room they leave.
A state's grade is that of its tightest pair. Two floods spread, from the starts and from the goals,
always through the state of the highest grade (Meyer's watershed). They meet on a ridge that every
walk must cross. Cutting the cells of its tightest pairs thus works against all false walks at once.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from typing import NamedTuple

import numpy as np

from unitdisk._kernel import UndecidedError
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.compiled import borrowed, compiled, inlined
from unitdisk._kernel.runtime.limits import check_time

# The highest grade, and the least at which the middles of two cells are 2R apart.
TOP, ROOMY = 255, 250
MAX_STATES = 16_000_000

_NONE = -1
_STATES_AT_ONCE = 20_000
_FROM_STARTS, _FROM_GOALS = 0, 1
# The places in `_Flood.counts`: the states found, those expanded, those from the starts that wait,
# the highest grade that may have a queue, and the best meeting's level and two states.
_FOUND, _EXPANDED, _WAITING, _HIGHEST, _BEST, _NEAR_END, _FAR_END = range(7)


class _Rules(NamedTuple):
    grades: Array  # (cells, cells)
    first: Array  # the cells that touch c are `touching[first[c] : first[c + 1]]`
    touching: Array
    robots: int
    bits: int
    labeled: bool


class _Flood(NamedTuple):
    """A state's key has `bits` for each robot's cell, and a last bit for its flood."""

    keys: Array
    parents: Array
    grades: Array
    levels: Array  # the least grade on the way to each state
    behind: Array  # the next state in the same queue
    table: Array  # a hash table of the keys
    numbers: Array  # beside it, their places in `keys`
    queues: Array  # (grades, 2): the first and the last state
    counts: Array
    votes: Array  # (cells, cells): how often each pair is the tightest on the ridge


class Ridge(NamedTuple):
    """`walk` has a row of cells for each step. No walk has a much higher least `grade`."""

    walk: Array
    grade: int
    votes: Array


def watershed(
    grades: Array, touching: Array, start: Sequence[int], goals: list[list[int]], labeled: bool
) -> Generator[None, None, Ridge | None]:
    """The ridge, or None if no walk reaches a goal. It stops early at a walk that is roomy."""
    rows, columns = np.nonzero(touching)
    first, bits = np.searchsorted(rows, np.arange(len(grades) + 1)), len(grades).bit_length()
    rules = _Rules(grades, first, columns.copy(), len(start), bits, labeled)
    keys = [
        sum(cell << bits * k for k, cell in enumerate(state if labeled else sorted(state)))
        for state in (start, *goals)
    ]
    if keys[0] in keys[1:]:
        return Ridge(np.array([start]), TOP, np.zeros(grades.shape))
    seeds = np.array([2 * keys[0], *(2 * key + _FROM_GOALS for key in keys[1:])])
    room = len(start) * int(np.diff(first).max()) + 1
    flood = _empty(len(grades), max(12, (len(seeds) + room).bit_length() + 1))
    _seed(flood, seeds)
    counts = flood.counts
    while counts[_WAITING] and counts[_BEST] < ROOMY:
        if counts[_FOUND] + room > len(flood.keys):
            if counts[_FOUND] > MAX_STATES:
                raise UndecidedError(f"the cells have over {MAX_STATES:,} states")
            flood = _grown(flood)
        before = counts[_EXPANDED]
        _spread(rules, flood, room)
        check_time(1 + int(counts[_EXPANDED] - before) * len(start) // 40)
        yield None
    if not counts[_BEST]:
        return None
    return Ridge(_walk(rules, flood, start), int(counts[_BEST]), flood.votes)


def _empty(cells: int, bits: int) -> _Flood:
    size = 1 << bits
    return _Flood(
        keys=np.empty(size, np.int64),
        parents=np.empty(size, np.int32),
        grades=np.empty(size, np.uint8),
        levels=np.empty(size, np.uint8),
        behind=np.empty(size, np.int32),
        table=np.full(2 * size, _NONE, np.int64),
        numbers=np.empty(2 * size, np.int32),
        queues=np.full((TOP + 1, 2), _NONE, np.int64),
        counts=np.zeros(7, np.int64),
        votes=np.zeros((cells, cells), np.int32),
    )


def _grown(flood: _Flood) -> _Flood:
    size = len(flood.keys)
    larger = _empty(0, size.bit_length())
    for name in ("keys", "parents", "grades", "levels", "behind"):
        getattr(larger, name)[:size] = getattr(flood, name)
    larger = larger._replace(queues=flood.queues, counts=flood.counts, votes=flood.votes)
    _rehash(larger)
    return larger


def _walk(rules: _Rules, flood: _Flood, start: Sequence[int]) -> Array:
    halves = []
    for state in flood.counts[[_NEAR_END, _FAR_END]]:
        halves.append([state])
        while (state := flood.parents[state]) != _NONE:
            halves[-1].append(state)
    keys = flood.keys[halves[0][::-1] + halves[1]] >> 1
    states = keys[:, None] >> rules.bits * np.arange(rules.robots) & (1 << rules.bits) - 1
    if rules.labeled:
        return np.asarray(states)
    walk = [list(start)]
    for state in states[1:].tolist():  # The cells are sorted, so see which robot has moved.
        left = walk[-1].copy()
        for cell in walk[-1]:
            if cell in state:
                state.remove(cell)
                left.remove(cell)
        walk.append(walk[-1].copy())
        walk[-1][walk[-1].index(left[0])] = state[0]
    return np.array(walk)


@inlined
def _slot(table: Array, state: int) -> int:
    """Where the table has a state, or would put it."""
    mixed = np.uint64(state) * np.uint64(0x9E3779B97F4A7C15)
    slot = np.int64(mixed >> np.uint64(32)) & (len(table) - 1)
    while table[slot] != _NONE and table[slot] >> 1 != state:
        slot = (slot + 1) & (len(table) - 1)
    return int(slot)


@inlined
def _add(flood: _Flood, slot: int, key: int, parent: int, grade: int, level: int) -> None:
    counts, new = flood.counts, flood.counts[_FOUND]
    flood.table[slot], flood.numbers[slot], flood.keys[new] = key, new, key
    flood.parents[new], flood.grades[new], flood.levels[new] = parent, grade, level
    flood.behind[new] = _NONE
    if flood.queues[grade, 0] == _NONE:
        flood.queues[grade, 0] = new
    else:
        flood.behind[flood.queues[grade, 1]] = new
    flood.queues[grade, 1] = new
    counts[_FOUND] += 1
    counts[_WAITING] += key & 1 == _FROM_STARTS
    counts[_HIGHEST] = max(counts[_HIGHEST], grade)


@compiled
def _seed(flood: _Flood, keys: Array) -> None:
    for key in keys:
        _add(flood, _slot(flood.table, key >> 1), key, _NONE, TOP, TOP)


@compiled
def _rehash(flood: _Flood) -> None:
    for k in range(flood.counts[_FOUND]):
        slot = _slot(flood.table, flood.keys[k] >> 1)
        flood.table[slot], flood.numbers[slot] = flood.keys[k], k


@inlined
def _moved(rules: _Rules, cells: Array, state: int, mover: int, cell: int) -> int:
    """The state after a step."""
    if rules.labeled:
        return int(state + ((cell - cells[mover]) << rules.bits * mover))
    state, shift, placed = 0, 0, False
    for robot in range(rules.robots):
        if robot != mover:
            if not placed and cell <= cells[robot]:
                state, shift, placed = state | cell << shift, shift + rules.bits, True
            state, shift = state | cells[robot] << shift, shift + rules.bits
    return state if placed else state | cell << shift


@inlined
def _meet(rules: _Rules, flood: _Flood, near: int, far: int) -> None:
    """Records a step from a state that the starts reach to one that the goals reach."""
    level, counts = min(flood.levels[near], flood.levels[far]), flood.counts
    if level > counts[_BEST]:
        counts[_BEST], counts[_NEAR_END], counts[_FAR_END] = level, near, far
    state = flood.keys[near if flood.grades[near] < flood.grades[far] else far] >> 1
    least, a, b, mask = ROOMY, 0, 0, (1 << rules.bits) - 1
    for i in range(rules.robots):
        for j in range(i):
            p, q = state >> rules.bits * i & mask, state >> rules.bits * j & mask
            if rules.grades[p, q] < least:
                least, a, b = rules.grades[p, q], p, q
    flood.votes[a, b] += least < ROOMY


@compiled
def _spread(rules: _Rules, flood: _Flood, room: int) -> None:
    """Expands some states, while the arrays have `room` for all the steps from one more."""
    rules, flood = borrowed(rules), borrowed(flood)
    counts, cells = flood.counts, np.empty(rules.robots, np.int64)
    for _ in range(_STATES_AT_ONCE):
        if (
            not counts[_WAITING]
            or counts[_BEST] >= ROOMY
            or counts[_FOUND] + room > len(flood.keys)
        ):
            return
        while flood.queues[counts[_HIGHEST], 0] == _NONE:
            counts[_HIGHEST] -= 1
        here = flood.queues[counts[_HIGHEST], 0]
        flood.queues[counts[_HIGHEST], 0] = flood.behind[here]
        state, side = flood.keys[here] >> 1, flood.keys[here] & 1
        counts[_EXPANDED] += 1
        counts[_WAITING] -= side == _FROM_STARTS
        for robot in range(rules.robots):
            cells[robot] = state >> rules.bits * robot & (1 << rules.bits) - 1
        for mover in range(rules.robots):
            others = TOP
            for i in range(rules.robots):
                for j in range(i):
                    if i != mover and j != mover:
                        others = min(others, rules.grades[cells[i], cells[j]])
            for k in range(rules.first[cells[mover]], rules.first[cells[mover] + 1]):
                cell, grade = rules.touching[k], others
                for robot in range(rules.robots):
                    if robot != mover:
                        grade = min(grade, rules.grades[cells[robot], cell])
                if not grade:
                    continue
                after = _moved(rules, cells, state, mover, cell)
                slot = _slot(flood.table, after)
                if flood.table[slot] == _NONE:
                    _add(flood, slot, 2 * after + side, here, grade, min(grade, flood.levels[here]))
                elif side == _FROM_STARTS and flood.table[slot] & 1 == _FROM_GOALS:
                    _meet(rules, flood, here, flood.numbers[slot])
