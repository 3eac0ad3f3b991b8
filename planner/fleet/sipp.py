"""One robot's way through the traffic: safe interval path planning (Phillips and Likhachev 2011).

It is A* over states, each a vertex with an arrival and the time until which it is safe to stay. A
move may start at the state before last, which cuts the corner, as in AA-SIPP. Moves are tested only
when they leave the heap, and one that hits a robot goes back with a later departure.
"""

from __future__ import annotations

import math
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.compiled import borrowed, compiled, inlined

from . import traffic
from .bodies import Body, duration, least_time, pace
from .network import Graph
from .traffic import ARRIVAL, DEPARTURE, NEVER, NONE, VERTEX, Store, dot, is_open, visit

# `departure` is from the parent, and `sibling` is the previous state on the same vertex. Like the
# estimates, `length` is measured as the time that it takes at the top speed.
STATE = np.dtype(
    [(name, "i8") for name in ("vertex", "parent", "sibling")]
    + [(name, "f8") for name in ("departure", "arrival", "until", "length")]
)
# A straight line is at least this share of the way along a lattice's lines and diagonals.
TRUE_SHARE = 0.92
# A move is an edge of the graph, a shortcut that is clear of the walls, or an untested shortcut.
_EDGE, _CLEAR, _UNTESTED = range(3)
# The longest shortcut in cells, the work of trying a move, and the weight of length beside time.
_LONGEST_SHORTCUT, _WORK_OF_A_MOVE, _THRIFT = 48, 30, 0.3


class Query(NamedTuple):
    body: Body
    start: int
    since: float  # the arrival on the start
    goal: int
    latest: float  # the latest arrival on the goal that is of use
    greed: float  # the weight of the estimate, as in weighted A*
    effort: float  # the most work
    rounding: float  # added to a length before it is rounded up to whole ticks


class Search(NamedTuple):
    graph: Graph
    walls: Store
    traffic: Store
    field: Array  # (vertices,): the distance from the goal along the graph
    states: Array  # of STATE: room for the search
    newest: Array  # (vertices,): the last state on each, and NONE between searches
    query: Query


class _Move(NamedTuple):
    priority: float
    parent: int
    vertex: int
    departure: float
    kind: int


@compiled
def find_path(s: Search) -> Array:
    """A path to the goal. If there is none, or the states or the effort run out, it is unfinished.

    It then leads to the last state that was nearest to the goal, and may have no rows.
    """
    s = borrowed(s)
    goal, radius = s.graph.points[s.query.goal], s.query.body.radius
    earliest = visit(s.traffic, goal, radius, s.query.since, True)
    heap = [_Move(0.0, NONE, s.query.start, s.query.since, _CLEAR)]
    move, count, nearest, found = heap.pop(), 0, NONE, False
    while earliest <= s.query.latest and move.vertex != NONE and count < len(s.states):
        _add_state(s, count, move)
        count += 1
        if nearest == NONE or s.field[move.vertex] <= s.field[s.states[nearest].vertex]:
            nearest = count - 1
        if found := move.vertex == s.query.goal and s.states[count - 1].until >= NEVER:
            break
        if s.query.body.speed:
            _expand(s, heap, count - 1, move.kind, earliest)
        move = _next_move(s, heap, earliest)
    for state in range(count):
        s.newest[s.states[state].vertex] = NONE
    return _path_to(s.states, nearest, found)


@inlined
def _priority(query: Query, earliest: float, arrival: float, length: float, left: float) -> float:
    """Nothing is gained by arriving before the `earliest` time at which the goal stays free.

    A greedy search weights the wait for that time as it does the way, or it would try every way of
    passing the time.
    """
    finish = arrival + query.greed * left
    free = earliest + max(0.0, query.greed - 1.1) * (earliest - arrival)
    return max(finish, free) + 0.02 * finish + _THRIFT * (length + query.greed * left)


@inlined
def _least_gain(query: Query, cell: float) -> float:
    """How much sooner an arrival must be to be worth a new state. It grows with the greed."""
    return 2 + max(0.0, query.greed - 0.97) * 3 * cell * pace(query.body)


@inlined
def _distance(points: Array, here: int, there: int) -> float:
    return math.sqrt(dot(points[there] - points[here], points[there] - points[here]))


@inlined
def _add_state(s: Search, index: int, move: _Move) -> None:
    state, body = s.states[index], s.query.body
    state.vertex, state.parent, state.departure = move.vertex, move.parent, move.departure
    state.arrival, state.length = move.departure, 0.0
    if move.parent != NONE:
        step = _distance(s.graph.points, s.states[move.parent].vertex, move.vertex)
        state.arrival += duration(body, step, s.query.rounding)
        state.length = s.states[move.parent].length + step * pace(body)
    point = s.graph.points[move.vertex]
    state.until = np.floor(visit(s.traffic, point, body.radius, state.arrival, False))
    state.sibling, s.newest[move.vertex] = s.newest[move.vertex], index


@inlined
def _expand(s: Search, heap: list[_Move], index: int, kind: int, earliest: float) -> None:
    """Offers each neighbour from here and from the parent, and this vertex's next safe interval."""
    state, query, cell = s.states[index], s.query, s.traffic.cell
    slow = pace(query.body)
    # A robot that must stop after each leg needs longer ones.
    reach = _LONGEST_SHORTCUT * cell * (1 if query.body.acceleration == math.inf else 4)

    def offer(parent: int, there: int, departure: float, kind: int, longest: float) -> None:
        step, rival = _distance(s.graph.points, s.states[parent].vertex, there), s.newest[there]
        arrival, left = departure + least_time(query.body, step), s.field[there] * slow
        stays = rival != NONE and s.states[rival].until >= NEVER
        if stays and s.states[rival].arrival <= arrival + _least_gain(query, cell):
            return
        if 0 < step <= longest and arrival + TRUE_SHARE * left <= query.latest:
            length = s.states[parent].length + step * slow
            priority = _priority(query, earliest, arrival, length, left)
            # Of two moves that are about as good, the one that cuts the corner comes first.
            heappush(heap, _Move(priority - (parent != index), parent, there, departure, kind))

    for edge in range(s.graph.first[state.vertex], s.graph.first[state.vertex + 1]):
        if s.graph.room[edge] >= query.body.radius:
            offer(index, s.graph.onward[edge], state.arrival, _EDGE, NEVER)
            if state.parent != NONE:
                offer(state.parent, s.graph.onward[edge], state.departure, _UNTESTED, reach)
    if state.parent == NONE:
        offer(index, query.goal, state.arrival, _UNTESTED, NEVER)
    if kind == _EDGE and state.until < NEVER:
        left = s.field[state.vertex] * slow
        priority = _priority(query, earliest, state.until, state.length, left)
        later = state.departure + state.until + 1 - state.arrival
        heappush(heap, _Move(priority, state.parent, state.vertex, later, _EDGE))


@inlined
def _next_move(s: Search, heap: list[_Move], earliest: float) -> _Move:
    """The best move that is safe. Its vertex is NONE if the moves or the effort have run out."""
    slow = pace(s.query.body)
    while heap and s.traffic.tally.work < s.query.effort:
        move = heappop(heap)
        s.traffic.tally.work += _WORK_OF_A_MOVE
        parent, left = s.states[move.parent], s.field[move.vertex] * slow
        if move.departure > parent.until:
            continue
        step = _distance(s.graph.points, parent.vertex, move.vertex)
        lasts = duration(s.query.body, step, s.query.rounding)
        later = _departure(s, move, lasts)
        if later == move.departure:
            return move
        if later <= parent.until and later + lasts + TRUE_SHARE * left <= s.query.latest:
            length = parent.length + step * slow
            priority = _priority(s.query, earliest, later + lasts, length, left)
            kind = _EDGE if move.kind == _EDGE else _CLEAR
            heappush(heap, _Move(priority, move.parent, move.vertex, later, kind))
    return _Move(NEVER, NONE, NONE, NEVER, _EDGE)


@inlined
def _departure(s: Search, move: _Move, lasts: float) -> float:
    """The move's own departure if it is safe and gains time. Else the next to try, or NEVER."""
    arrival, index = move.departure + lasts, s.newest[move.vertex]
    gain = _least_gain(s.query, s.traffic.cell)
    while index != NONE:
        rival = s.states[index]
        if rival.arrival - gain <= arrival <= rival.until:
            return float(rival.until + 1 - lasts) if move.kind == _EDGE else NEVER
        index = rival.sibling
    origin = s.graph.points[s.states[move.parent].vertex]
    shift = s.graph.points[move.vertex] - origin
    if move.kind == _UNTESTED and not is_open(s.walls, origin, shift, s.query.body.radius):
        return NEVER
    leg = traffic.leg_between(s.query.body, origin, shift, move.departure, arrival)
    hit = traffic.collision(s.traffic, leg, None)
    if hit == NONE:
        return move.departure
    other = s.traffic.items[hit]
    delay = s.traffic.delay + leg.slack + other.slack
    clear = traffic.last_collision(leg, other, leg.radius + other.radius) + delay
    return max(move.departure + 1, float(np.ceil(clear + 1e-3)))


@inlined
def _path_to(states: Array, last: int, found: bool) -> Array:
    stops, index = 0, last
    while index != NONE:
        stops, index = stops + 1, states[index].parent
    path, departure = np.empty((stops, 3)), NEVER if found else states[last].arrival
    for stop in path[::-1]:
        state = states[last]
        stop[VERTEX], stop[ARRIVAL], stop[DEPARTURE] = state.vertex, state.arrival, departure
        last, departure = state.parent, state.departure
    return path
