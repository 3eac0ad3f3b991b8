"""Labeled robots on a lattice, step by step: PIBT inside LaCAM, with swaps (Okumura 2023).

PIBT gives each robot in turn its best free vertex, and a robot that stands there must move on or
refuse. LaCAM searches depth first over the arrangements that PIBT proposes. Each time it comes back
to one, it dictates another choice of moves to the first few robots, so that it misses none.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.compiled import compiled

from ..setting.problem import Tick

# A row of the stack of pushes: up to five vertices in order of choice, and then these.
_COUNT, _PULLED, _TRIED, _ROBOT = range(5, 9)


@dataclass
class _Node:
    places: Array
    urgency: Array
    parent: _Node | None
    tries: int = 0


def lacam(
    table: Array, fields: Array, starts: Array, rings: bool, seed: int, most: int, tick: Tick
) -> Array | None:
    """Each step's vertices, or None after `most` tries. `rings` lets robots turn in a full cycle.

    `table` has each vertex's neighbours, and `fields` each robot's distances from its target.
    """
    rng, robots = np.random.default_rng(seed), np.arange(len(starts))
    root = _Node(starts, fields[robots, starts] / (1.0 + fields[robots, starts].max()), None)
    stack, seen = [root], {starts.tobytes(): root}
    taken, work = np.full((2, len(table)), -1), np.empty((len(starts), 9), int)
    for _ in range(most):
        tick()
        node = stack[-1]
        if not (away := fields[robots, node.places] > 0).any():
            steps = [node]
            while steps[-1].parent is not None:
                steps.append(steps[-1].parent)
            return np.array([step.places for step in reversed(steps)])
        urgency = np.where(away, node.urgency + 1, node.urgency % 1)
        order, moves, code = (
            np.argsort(-urgency, kind="stable"),
            np.full(len(starts), -1),
            node.tries,
        )
        node.tries += 1
        for robot in order if code else ():
            row = table[node.places[robot]]
            code, choice = divmod(code - 1, row[0] + 1)
            moves[robot] = row[choice] if choice else node.places[robot]
            if not code:
                break
        if code:
            stack.pop()
            if not stack:
                return None
        elif _step(
            table,
            fields,
            node.places,
            order,
            rng.random((len(starts), 5)),
            rings,
            taken,
            work,
            moves,
        ):
            stack.append(seen.setdefault(moves.tobytes(), _Node(moves, urgency, node)))
    return None


@compiled
def _ways_on(table: Array, fields: Array, taken: Array, behind: int, here: int) -> tuple[int, int]:
    """How many ways lead on, and one of them. A dead end with its robot at home is none."""
    count, way = 0, -1
    for k in range(1, table[here, 0] + 1):
        there = table[here, k]
        home = table[there, 0] == 1 and taken[0, there] >= 0 and fields[taken[0, there], there] == 0
        if there != behind and not home:
            count, way = count + 1, there
    return count, way


@compiled
def _must_swap(
    table: Array, fields: Array, taken: Array, pusher: int, other: int, back: int, front: int
) -> bool:
    """Whether pushing on leaves the two in the wrong order, and a junction lies the other way."""
    behind, here = back, front
    while fields[pusher, here] < fields[pusher, behind]:
        count, way = _ways_on(table, fields, taken, behind, here)
        if count > 1:
            return False
        if not count:
            break
        behind, here = here, way
    if (
        fields[other, behind] >= fields[other, here]
        or 0 < fields[pusher, behind] <= fields[pusher, here]
    ):
        return False
    behind, here = front, back
    while here != front:
        count, way = _ways_on(table, fields, taken, behind, here)
        if count != 1:
            return count > 1
        behind, here = here, way
    return False


@compiled
def _closes_ring(
    places: Array, taken: Array, moves: Array, here: int, there: int, rings: bool
) -> bool:
    """Whether a move swaps two robots, or without `rings` completes any cycle."""
    for _ in range(1 if rings else len(places)):
        other = taken[0, there]
        if other < 0 or there == here or moves[other] < 0 or moves[other] == there:
            return False
        there = moves[other]
        if there == here:
            return True
    return False


@compiled
def _options(
    table: Array,
    fields: Array,
    taken: Array,
    moves: Array,
    noise: Array,
    robot: int,
    here: int,
    row: Array,
) -> None:
    """Fills a row with the vertices from best to worst, their number, and whom to pull along."""
    count, pulled = table[here, 0] + 1, -1
    for k in range(count):
        there = table[here, k] if k else here
        cost = fields[robot, there] + 0.1 * noise[robot, k]
        # Of equally good ways, take one that no neighbour wants next.
        for n in range(1, count):
            other = taken[0, table[here, n]]
            if (
                other >= 0
                and table[here, n] != there
                and fields[other, there] < fields[other, here]
            ):
                cost += 0.2
        while k and noise[robot, k - 1] > cost:
            noise[robot, k], row[k], k = noise[robot, k - 1], row[k - 1], k - 1
        noise[robot, k], row[k] = cost, there
    for k in range(count if row[0] != here else 0):
        other = taken[0, table[here, k] if k else row[0]]
        if other < 0 or pulled >= 0 or (table[here, k] == row[0] if k else moves[other] >= 0):
            continue
        pusher, pushed = (other, robot) if k else (robot, other)
        if _must_swap(table, fields, taken, pusher, pushed, here, row[0]):
            pulled = other
    for k in range(count // 2 if pulled >= 0 else 0):
        row[k], row[count - 1 - k] = row[count - 1 - k], row[k]
    row[_COUNT], row[_PULLED], row[_TRIED], row[_ROBOT] = count, pulled, 0, robot


@compiled
def _step(
    table: Array,
    fields: Array,
    places: Array,
    order: Array,
    noise: Array,
    rings: bool,
    taken: Array,
    work: Array,
    moves: Array,
) -> bool:
    """Completes the dictated `moves`, if it can. `taken` is who is on each vertex, now and next."""
    valid = True
    for robot in range(len(places)):
        taken[0, places[robot]] = robot
    for robot in range(len(places)):
        there = moves[robot]
        if there >= 0:
            valid &= taken[1, there] < 0 and not _closes_ring(
                places, taken, moves, places[robot], there, rings
            )
            taken[1, there] = robot
    for first in order:
        depth, robot = 0, first if moves[first] < 0 and valid else -1
        while robot >= 0 or depth:
            if robot >= 0:
                _options(table, fields, taken, moves, noise, robot, places[robot], work[depth])
                depth += 1
            row, robot = work[depth - 1], -1
            mover, here = row[_ROBOT], places[row[_ROBOT]]
            if row[_TRIED] == row[_COUNT]:
                # It must stay, so whoever pushed it tries its next vertex.
                depth -= 1
                valid &= depth > 0 or taken[1, here] < 0
                taken[1, here], moves[mover] = mover, here
                continue
            there, moves[mover] = row[row[_TRIED]], -1
            row[_TRIED] += 1
            if taken[1, there] >= 0 or _closes_ring(places, taken, moves, here, there, rings):
                continue
            taken[1, there], moves[mover], other = mover, there, taken[0, there]
            if other >= 0 and moves[other] < 0:
                robot = other
                continue
            for level in range(depth - 1, -1, -1):
                pulled, here = work[level, _PULLED], places[work[level, _ROBOT]]
                if (
                    work[level, _TRIED] > 1
                    or pulled < 0
                    or moves[pulled] >= 0
                    or taken[1, here] >= 0
                ):
                    continue
                if not _closes_ring(places, taken, moves, places[pulled], here, rings):
                    taken[1, here], moves[pulled] = pulled, here
            depth = 0
    for robot in range(len(places)):
        taken[0, places[robot]] = taken[1, places[robot]] = taken[1, max(moves[robot], 0)] = -1
    return valid
