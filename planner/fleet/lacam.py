"""Labeled robots on a lattice, step by step: PIBT inside LaCAM, with swaps (Okumura 2023).

PIBT gives each robot in turn its best free vertex, and a robot that stands there must move on or
refuse. LaCAM searches depth first over the configurations that PIBT proposes. Each time it comes
back to one, it puts another constraint on the moves of the first few robots, so it misses none.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.compiled import borrowed, compiled, inlined
from unitdisk._kernel.runtime.limits import check_time

from .guidance import Guidance
from .network import Graph, around
from .traffic import NONE

# A call of PIBT: its robot, the one to pull along, and how many candidates it has and has tried.
_CALL = np.dtype([(name, "i8") for name in ("robot", "pulled", "count", "tried")])
_MOST_CANDIDATES = 5


class _Step(NamedTuple):
    """What PIBT works on. A robot or a vertex that is not yet known is NONE."""

    graph: Graph
    fields: Array  # (robots, vertices): the distances from each robot's target
    tolls: Array  # (edges,): what each step costs more than a wait does
    rings: bool  # whether robots may turn in a full cycle
    now: Array  # (robots,): each robot's vertex
    then: Array  # (robots,): each robot's vertex after the step
    occupied_now: Array  # (vertices,): the robot on each
    occupied_then: Array  # (vertices,)
    candidates: Array  # (robots, 5): the vertices that each robot may take, best first


class _Node(NamedTuple):
    configuration: Array
    priorities: Array
    order: Array
    constraints: Iterator[Array]
    parent: _Node | None


def lacam(
    graph: Graph, guidance: Guidance, starts: Array, rings: bool, seed: int, most: int
) -> Array | None:
    """The robots' vertices after each step, or None after `most` tries."""
    (fields, tolls), rng, robots = guidance, np.random.default_rng(seed), np.arange(len(starts))
    calls, candidates = np.empty(len(starts), _CALL), np.empty((len(starts), _MOST_CANDIDATES), int)
    occupied = np.full(len(graph.points), NONE), np.full(len(graph.points), NONE)

    def node_of(vertices: Array, inherited: Array, parent: _Node | None) -> _Node:
        priorities = np.where(fields[robots, vertices] > 0, inherited + 1, inherited % 1)
        order = np.argsort(-priorities, kind="stable")
        return _Node(vertices, priorities, order, _constraints(graph, vertices, order), parent)

    root = node_of(starts, fields[robots, starts] / (1.0 + fields[robots, starts].max()), None)
    stack, explored = [root], {starts.tobytes(): root}
    for _ in range(most):
        check_time()
        if not stack:
            break
        node = stack[-1]
        if not fields[robots, node.configuration].any():
            return _backtrack(node)
        if (then := next(node.constraints, None)) is None:
            stack.pop()
            continue
        step = _Step(graph, fields, tolls, rings, node.configuration, then, *occupied, candidates)
        if _complete(step, node.order, rng.random(candidates.shape), calls):
            if (key := then.tobytes()) not in explored:
                explored[key] = node_of(then, node.priorities, node)
            stack.append(explored[key])
    return None


def _constraints(graph: Graph, configuration: Array, order: Array) -> Iterator[Array]:
    """LaCAM's low level: each choice of next vertices for no robot, the first, the first two..."""
    for depth in range(len(order) + 1):
        who = order[:depth][::-1]
        for where in product(*([here, *around(graph, here)] for here in configuration[who])):
            then = np.full(len(order), NONE)
            then[who] = where
            yield then


def _backtrack(last: _Node) -> Array:
    nodes = [last]
    while nodes[-1].parent is not None:
        nodes.append(nodes[-1].parent)
    return np.array([node.configuration for node in reversed(nodes)])


@compiled
def _complete(s: _Step, order: Array, noise: Array, calls: Array) -> bool:
    """Gives a next vertex to each robot that the constraint leaves open, if it can."""
    s, valid = borrowed(s), True
    for robot, here in enumerate(s.now):
        s.occupied_now[here] = robot
    for robot, there in enumerate(s.then):
        if there != NONE:
            valid = valid and _is_free(s, s.now[robot], there)
            s.occupied_then[there] = robot
    for robot in order:
        valid = valid and (s.then[robot] != NONE or _pibt(s, robot, noise, calls))
    for robot, here in enumerate(s.now):
        s.occupied_now[here] = s.occupied_then[here] = s.occupied_then[s.then[robot]] = NONE
    return valid


@inlined
def _pibt(s: _Step, first: int, noise: Array, calls: Array) -> bool:
    """Moves a robot and those that it pushes. `calls` is the stack of the paper's recursion."""
    depth = 0
    _begin(s, calls[depth], first, noise[first])
    while True:
        call = calls[depth]
        robot, here = call.robot, s.now[call.robot]
        if call.tried == call.count:
            # It must stay, so whoever pushed it tries its next candidate.
            unclaimed = s.occupied_then[here] == NONE
            s.occupied_then[here], s.then[robot], depth = robot, here, depth - 1
            if depth < 0:
                return bool(unclaimed)
            continue
        there, s.then[robot] = s.candidates[robot, call.tried], NONE
        call.tried += 1
        if _is_free(s, here, there):
            s.occupied_then[there], s.then[robot], pushed = robot, there, s.occupied_now[there]
            if pushed == NONE or s.then[pushed] != NONE:
                break
            depth += 1
            _begin(s, calls[depth], pushed, noise[pushed])
    for level in range(depth, -1, -1):
        pulled, here = calls[level].pulled, s.now[calls[level].robot]
        follows = calls[level].tried == 1 and pulled != NONE and s.then[pulled] == NONE
        if follows and _is_free(s, s.now[pulled], here):
            s.occupied_then[here], s.then[pulled] = pulled, here
    return True


@inlined
def _is_free(s: _Step, here: int, there: int) -> bool:
    """Whether a move's end is unclaimed, and it closes no swap, nor a ring if those are barred."""
    if s.occupied_then[there] != NONE:
        return False
    for _ in range(1 if s.rings else len(s.now)):
        other = s.occupied_now[there]
        if other == NONE or there == here or s.then[other] in (NONE, there):
            break
        there = s.then[other]
        if there == here:
            return False
    return True


@inlined
def _begin(s: _Step, call: Any, robot: int, noise: Array) -> None:
    """Sorts a robot's candidates, worst first if it must back away for a swap. Spoils `noise`."""
    here, candidates, costs = s.now[robot], s.candidates[robot], noise
    neighbours = around(s.graph, here)
    for k in range(len(neighbours) + 1):
        there = neighbours[k - 1] if k else here
        cost = s.fields[robot, there] + 0.1 * noise[k]
        cost += s.tolls[s.graph.first[here] + k - 1] if k else 0
        # Of equally good ways, take one that no neighbour wants next.
        for vertex in neighbours:
            other = s.occupied_now[vertex]
            if other != NONE and vertex != there and s.fields[other, there] < s.fields[other, here]:
                cost += 0.2
        while k and costs[k - 1] > cost:
            costs[k], candidates[k], k = costs[k - 1], candidates[k - 1], k - 1
        costs[k], candidates[k] = cost, there
    call.robot, call.count, call.tried = robot, len(neighbours) + 1, 0
    call.pulled = NONE if candidates[0] == here else _swap_partner(s, robot, candidates[0])
    if call.pulled != NONE:
        for k in range(call.count // 2):
            mirror = call.count - 1 - k
            candidates[k], candidates[mirror] = candidates[mirror], candidates[k]


@inlined
def _swap_partner(s: _Step, robot: int, best: int) -> int:
    """The robot ahead or behind with which this one must change places in a corridor, or NONE."""
    here, ahead = s.now[robot], s.occupied_now[best]
    if ahead != NONE and s.then[ahead] == NONE and _must_swap(s, robot, ahead, here, best):
        return int(ahead)
    for vertex in around(s.graph, here):
        behind = s.occupied_now[vertex]
        if behind != NONE and vertex != best and _must_swap(s, behind, robot, here, best):
            return int(behind)
    return NONE


@compiled
def _must_swap(s: _Step, pusher: int, other: int, back: int, front: int) -> bool:
    """Whether pushing on leaves the two in the wrong order, and a junction lies the other way."""
    behind, here, mine, theirs = back, front, s.fields[pusher], s.fields[other]
    while mine[here] < mine[behind]:
        count, way = _ways_on(s, behind, here)
        if count > 1:
            return False
        if count == 0:
            break
        behind, here = here, way
    if theirs[behind] >= theirs[here] or 0 < mine[behind] <= mine[here]:
        return False
    behind, here = front, back
    for _ in range(len(mine)):
        count, way = _ways_on(s, behind, here)
        if count != 1 or way == front:
            return count > 1
        behind, here = here, way
    return False


@inlined
def _ways_on(s: _Step, behind: int, here: int) -> tuple[int, int]:
    """The number of ways on, and one of them. A dead end whose robot has arrived is left out."""
    count, way = 0, NONE
    for there in around(s.graph, here):
        robot, dead_end = s.occupied_now[there], len(around(s.graph, there)) == 1
        if there != behind and not (dead_end and robot != NONE and s.fields[robot, there] == 0):
            count, way = count + 1, there
    return count, way
