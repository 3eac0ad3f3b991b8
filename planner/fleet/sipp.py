"""One robot's way through the traffic: A* over safe intervals, with moves at any angle.

A state is a vertex with an arrival and the time until which it is safe to stay. The heap holds
moves that are not yet tested. A move may start at the state before last, which cuts the corner,
as in AA-SIPP. One that hits something goes back on the heap with a later start.
"""

from __future__ import annotations

import math

import numpy as np

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.compiled import compiled

from .traffic import CELL, NEVER, WORK, Store, clash, is_open, last_clash, visits

# The columns of a state, and the kinds of move.
VERTEX, ARRIVAL, DEPARTURE, UNTIL, PARENT, LENGTH, SIBLING = range(7)
EDGE, SIGHTED, UNSIGHTED = range(3)
# The wishes: the latest arrival, the weights of the estimate and of length, the most work, and
# what is added to a length before it is rounded up to whole ticks.
LATEST, GREED, THRIFT, EFFORT, ROUNDING = range(5)
# A straight line is at least this share of the way along a lattice's lines and diagonals.
TRUE_SHARE = 0.92

_LONGEST_MOVE, _WORK_OF_A_MOVE = 48, 30


def scratch(vertices: int, states: int) -> tuple[Array, Array, Array, Array]:
    """Room for `search`: states, the heap, each vertex's last state, and the path that is found."""
    return (
        np.empty((states, 7)),
        np.empty((8 * states, 5)),
        np.full(vertices, -1),
        np.empty((states, 3)),
    )


@compiled
def _push(
    heap: Array, size: int, key: float, state: int, vertex: int, start: float, kind: int
) -> None:
    while size and heap[(size - 1) >> 1, 0] > key:
        for column in range(5):
            heap[size, column] = heap[(size - 1) >> 1, column]
        size = (size - 1) >> 1
    heap[size, 0], heap[size, 1], heap[size, 2], heap[size, 3], heap[size, 4] = (
        key,
        state,
        vertex,
        start,
        kind,
    )


@compiled
def _pop(heap: Array, size: int) -> None:
    """`size` is what is left."""
    k = 0
    while 2 * k + 1 < size:
        child = 2 * k + 1
        child += child + 1 < size and heap[child + 1, 0] < heap[child, 0]
        if heap[child, 0] >= heap[size, 0]:
            break
        for column in range(5):
            heap[k, column] = heap[child, column]
        k = child
    for column in range(5):
        heap[k, column] = heap[size, column]


@compiled
def _key(wishes: Array, earliest: float, arrival: float, length: float, left: float) -> float:
    """Nothing is gained by arriving before the `earliest` time at which the goal stays free."""
    finish = arrival + wishes[GREED] * left
    return float(
        max(finish, earliest) + 0.02 * finish + wishes[THRIFT] * (length + wishes[GREED] * left)
    )


@compiled
def search(
    graph: tuple[Array, Array, Array],
    walls: Store,
    traffic: Store,
    room: tuple[Array, Array, Array, Array],
    field: Array,
    start: int,
    since: float,
    goal: int,
    wishes: Array,
) -> int:
    """Writes a path from `start`, reached at `since`, and returns its rows; 0 if none is found.

    `field` estimates each vertex's distance from the goal along the graph.
    """
    (xy, first, onward), (states, heap, latest, path), counts = graph, room, traffic[3]
    nobody, longest = np.empty(0, np.bool_), _LONGEST_MOVE * traffic[4][CELL]
    earliest = visits(traffic, xy[goal, 0], xy[goal, 1], since, True)
    if earliest > wishes[LATEST]:
        return 0
    # The greedier the search, the more an arrival must gain to be worth a new state.
    gain = 2 + max(0.0, wishes[GREED] - 0.97) * 3 * traffic[4][CELL]
    count, size, found = 0, 0, -1
    parent, vertex, departure, arrival, length, kind = -1, start, since, since, 0.0, SIGHTED
    while vertex >= 0 and count < len(states):
        until = np.floor(visits(traffic, xy[vertex, 0], xy[vertex, 1], arrival, False))
        states[count, VERTEX], states[count, ARRIVAL], states[count, DEPARTURE] = (
            vertex,
            arrival,
            departure,
        )
        states[count, UNTIL], states[count, PARENT], states[count, LENGTH] = until, parent, length
        states[count, SIBLING], latest[vertex], count = latest[vertex], count, count + 1
        if vertex == goal and until >= NEVER:
            found = count - 1
            break
        edges = first[vertex + 1] - first[vertex]
        if size + 2 * edges + 2 > len(heap):
            break
        # Each edge, from here and from the parent; at the start, the straight way to the goal.
        for n in range(2 * edges + (parent < 0)):
            there = goal if n == 2 * edges else onward[first[vertex] + n // 2]
            state = parent if n % 2 else count - 1
            here = int(states[max(state, 0), VERTEX])
            if state < 0 or there == here:
                continue
            step = math.sqrt((xy[there, 0] - xy[here, 0]) ** 2 + (xy[there, 1] - xy[here, 1]) ** 2)
            leave = departure if n % 2 else arrival
            end, other = leave + step, latest[there]
            beaten = (
                other >= 0
                and states[other, ARRIVAL] <= end + gain
                and states[other, UNTIL] >= NEVER
            )
            if not (
                beaten
                or (n % 2 and step > longest)
                or end + TRUE_SHARE * field[there] > wishes[LATEST]
            ):
                key = (
                    _key(wishes, earliest, end, states[state, LENGTH] + step, field[there]) - n % 2
                )
                _push(
                    heap,
                    size,
                    key,
                    state,
                    there,
                    leave,
                    UNSIGHTED if n % 2 or n == 2 * edges else EDGE,
                )
                size += 1
        if kind == EDGE and until < NEVER:
            later = departure + until + 1 - arrival
            _push(
                heap,
                size,
                _key(wishes, earliest, until, length, field[vertex]),
                parent,
                vertex,
                later,
                EDGE,
            )
            size += 1
        vertex = -1
        while vertex < 0 and size and counts[WORK] < wishes[EFFORT]:
            parent, there, departure, kind = (
                int(heap[0, 1]),
                int(heap[0, 2]),
                heap[0, 3],
                int(heap[0, 4]),
            )
            size -= 1
            _pop(heap, size)
            counts[WORK] += _WORK_OF_A_MOVE
            x, y = xy[int(states[parent, VERTEX]), 0], xy[int(states[parent, VERTEX]), 1]
            dx, dy = xy[there, 0] - x, xy[there, 1] - y
            step = math.sqrt(dx * dx + dy * dy)
            lasts, length = (
                max(1.0, np.ceil(step + wishes[ROUNDING])),
                states[parent, LENGTH] + step,
            )
            arrival, later, other = departure + lasts, departure, latest[there]
            while other >= 0:
                if states[other, ARRIVAL] <= arrival + gain and arrival <= states[other, UNTIL]:
                    later = states[other, UNTIL] + 1 - lasts if kind == EDGE else NEVER
                    break
                other = int(states[other, SIBLING])
            if departure > states[parent, UNTIL]:
                continue
            if later == departure:
                if kind == UNSIGHTED and not is_open(walls, x, y, dx, dy):
                    continue
                kind = min(kind, SIGHTED)
                hit = clash(traffic, x, y, dx / lasts, dy / lasts, departure, arrival, nobody)
                if hit < 0:
                    vertex = there
                    break
                clear = last_clash(traffic, hit, x, y, dx / lasts, dy / lasts, lasts)
                later = max(departure + 1, np.ceil(clear + 1e-3))
            if (
                later <= states[parent, UNTIL]
                and later + lasts + TRUE_SHARE * field[there] <= wishes[LATEST]
            ):
                key = _key(wishes, earliest, later + lasts, length, field[there])
                _push(heap, size, key, parent, there, later, kind)
                size += 1
    for state in range(count):
        latest[int(states[state, VERTEX])] = -1
    rows, departure = 0, NEVER
    while found >= 0:
        path[rows, 0], path[rows, 1], path[rows, 2] = (
            states[found, VERTEX],
            states[found, ARRIVAL],
            departure,
        )
        rows, departure, found = rows + 1, states[found, DEPARTURE], int(states[found, PARENT])
    return rows
