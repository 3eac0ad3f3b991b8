"""Finds which piece must wait for which, and leaves out every wait that others imply.

Pieces are visited in the order in which they start. Each has a vector clock: for every robot, the
last of its pieces that is sure to be finished by then. A wait that the clock covers is implied.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from unitdisk._kernel import UndecidedError
from unitdisk._kernel.runtime.jitable import jitable

from .pieces import Grid, Integers, Pieces, gap

MAX_CLOCK_ENTRIES = 2**29
_COMPILE_FROM, _BATCH = 600, 500
_NONE = -1


class _Clocks(NamedTuple):
    robot: Integers  # of each piece
    rank: Integers  # of each piece, in order of time
    row: Integers  # each piece's row of `table`. One that has no wait shares the row before it
    table: NDArray[np.int32]  # (rows, robots). Row 0 is that of a robot that has not yet waited
    used: Integers  # one number: how many rows are filled
    wanted: Integers  # for each robot, the last piece that the current one must wait for


def near_waits(pieces: Pieces, grid: Grid, margin: float) -> Integers:
    """Rows (piece, earlier piece) that order all the pieces with less than `margin` of room."""
    return _visit(_visit_near, pieces.robot, grid.by_time, pieces, grid, margin)


def needed_waits(robot: Integers, by_time: Integers, waits: Integers) -> Integers:
    """Those of the rows (piece, earlier piece) that the others do not imply."""
    later, earlier = np.ascontiguousarray(waits[np.argsort(waits[:, 0])].T)
    first = np.searchsorted(later, np.arange(len(robot) + 1))
    return _visit(_visit_listed, robot, by_time, first, earlier)


def _visit(visit: Callable[..., int], robot: Integers, by_time: Integers, *given: Any) -> Integers:
    count, robots = len(robot), int(robot.max()) + 1
    table = np.empty((min(count + 1, MAX_CLOCK_ENTRIES // robots), robots), np.int32)
    table[0] = _NONE
    row, used = np.zeros(count, np.int64), np.ones(1, np.int64)
    clocks = _Clocks(robot, np.argsort(by_time), row, table, used, np.full(robots, _NONE))
    visit = _compiled(visit) if count >= _COMPILE_FROM else visit
    found, out = [], np.empty((_BATCH * robots, 2), np.int64)
    for first in range(0, count, _BATCH):
        batch = by_time[first : first + _BATCH]
        if used[0] + len(batch) > len(table):
            limit = f"{len(table):,} legs that wait, for {robots:,} robots"
            raise UndecidedError(f"an order would be past the limit of {limit}")
        found.append(out[: visit(batch, clocks, out, *given)].copy())
    return np.concatenate(found)


@cache
def _compiled(visit: Callable[..., int]) -> Callable[..., int]:
    from unitdisk._kernel.runtime.compiled import compiled

    return compiled(visit)


def _visit_near(
    batch: Integers, clocks: _Clocks, out: Integers, pieces: Pieces, grid: Grid, margin: float
) -> int:
    """Writes the waits of a batch of pieces to `out`, and returns their number."""
    written, count = 0, len(grid.cell)
    robots, members, wanted, line = pieces.robot, grid.members, clocks.wanted, pieces.line
    for piece in batch:
        own = (line[piece, 0], line[piece, 1], line[piece, 2], line[piece, 3])
        clock = clocks.table[_inherit(clocks, piece)]
        for step in grid.around:
            key = (grid.cell[piece] + step) * count
            first = np.searchsorted(grid.keys, key)
            for k in range(np.searchsorted(grid.keys, key + grid.rank[piece]) - 1, first - 1, -1):
                other = members[k]
                robot = robots[other]
                if other <= clock[robot] or other <= wanted[robot] or robot == robots[piece]:
                    continue
                reach = pieces.radius[piece] + pieces.radius[other] + margin
                theirs = (line[other, 0], line[other, 1], line[other, 2], line[other, 3])
                if _boxes_apart(own, theirs, reach) or pieces.end[other] > pieces.start[piece]:
                    continue
                if gap(own, theirs) < reach:
                    wanted[robot] = other
        written = _wait(clocks, piece, out, written)
    return written


def _visit_listed(
    batch: Integers, clocks: _Clocks, out: Integers, first: Integers, earlier: Integers
) -> int:
    """Like `_visit_near`, where piece p is to wait for `earlier[first[p] : first[p + 1]]`."""
    written = 0
    for piece in batch:
        clock = clocks.table[_inherit(clocks, piece)]
        for other in earlier[first[piece] : first[piece + 1]]:
            robot = clocks.robot[other]
            if other > clock[robot] and other > clocks.wanted[robot]:
                clocks.wanted[robot] = other
        written = _wait(clocks, piece, out, written)
    return written


@jitable
def _boxes_apart(a: Any, b: Any, reach: float) -> Any:
    return (
        min(a[0], a[2]) - max(b[0], b[2]) >= reach
        or min(b[0], b[2]) - max(a[0], a[2]) >= reach
        or min(a[1], a[3]) - max(b[1], b[3]) >= reach
        or min(b[1], b[3]) - max(a[1], a[3]) >= reach
    )


@jitable
def _inherit(clocks: _Clocks, piece: int) -> Any:
    """Gives a piece the clock of its robot's previous one, and returns the row."""
    if piece > 0 and clocks.robot[piece - 1] == clocks.robot[piece]:
        clocks.row[piece] = clocks.row[piece - 1]
    return clocks.row[piece]


@jitable
def _wait(clocks: _Clocks, piece: int, out: Integers, written: int) -> int:
    """Takes the wanted waits, latest first, since only a later one can imply another."""
    wanted, own = clocks.wanted, clocks.used[0]
    while True:
        latest, latest_rank = _NONE, _NONE
        clock = clocks.table[clocks.row[piece]]
        for robot in range(len(wanted)):
            other = wanted[robot]
            if other <= clock[robot]:
                wanted[robot] = _NONE
            elif clocks.rank[other] > latest_rank:
                latest, latest_rank = other, clocks.rank[other]
        if latest == _NONE:
            return written
        theirs, merged = clocks.table[clocks.row[latest]], clocks.table[own]
        for robot in range(len(wanted)):
            merged[robot] = max(clock[robot], theirs[robot])
        merged[clocks.robot[latest]] = latest
        clocks.row[piece], clocks.used[0] = own, own + 1
        out[written, 0], out[written, 1] = piece, latest
        written += 1
