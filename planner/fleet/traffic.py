"""Walls and timed straight legs, filed by place and time, and the float tests against them.

The unit of time is one tick, and of length what a robot covers in one. A distance within a rounding
error of its limit counts as a contact, which is legal. The certifier has the last word.
"""

from __future__ import annotations

import math
from typing import TypeAlias

import numpy as np

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.compiled import compiled

# (rows, links, heads, counts, sizes). A bucket is a list of links (row, next link) from its head.
Store: TypeAlias = tuple[Array, Array, Array, Array, Array]

# The columns of a leg. A wall is (X, Y, VX, VY, its reach), and runs from (X, Y) by (VX, VY).
X, Y, VX, VY, BEGIN, END, OWNER, SEEN = range(8)
ROWS, LINKS, STAMP, WORK = range(4)
CELL, REACH, HORIZON = range(3)
# A slab of time is as long as it takes to cross this many cells. Rests with no end are in slab −1.
SLAB, NEVER = 2.0, 1e18


def store(rows: int, links: int, cell: float, reach: float) -> Store:
    heads = np.full(1 << (links // 2).bit_length(), -1, np.int32)
    counts, sizes = np.zeros(4, np.int64), np.array([cell, reach, 0.0])
    return np.zeros((rows, 8)), np.empty((links, 2), np.int32), heads, counts, sizes


@compiled
def _bucket(i: int, j: int, slab: int, size: int) -> int:
    return (i * 73856093 + j * 19349663 + slab) & (size - 1)


@compiled
def _cells(x: float, shift: float, pad: float, cell: float) -> tuple[int, int]:
    low, high = x + min(shift, 0.0) - pad, x + max(shift, 0.0) + pad
    return math.floor(low / cell), math.floor(high / cell) + 1


@compiled
def _file(
    into: Store, row: int, x: float, y: float, dx: float, dy: float, pad: float, slab: int
) -> None:
    """Links the row into the buckets near a short piece. Past the last link it only counts."""
    _, links, heads, counts, sizes = into
    (i0, i1), (j0, j1) = _cells(x, dx, pad, sizes[CELL]), _cells(y, dy, pad, sizes[CELL])
    for i in range(i0, i1):
        for j in range(j0, j1):
            bucket, link = _bucket(i, j, slab, len(heads)), counts[LINKS]
            if link < len(links):
                links[link, 0], links[link, 1], heads[bucket] = row, heads[bucket], link
            counts[LINKS] += 1


@compiled
def file_walls(walls: Store) -> None:
    rows, sizes = walls[0], walls[4]
    for k in range(len(rows)):
        n = 1 + int(math.hypot(rows[k, VX], rows[k, VY]) / sizes[CELL])
        dx, dy = rows[k, VX] / n, rows[k, VY] / n
        for piece in range(n):
            _file(
                walls,
                k,
                rows[k, X] + piece * dx,
                rows[k, Y] + piece * dy,
                dx,
                dy,
                rows[k, BEGIN],
                0,
            )


@compiled
def _gap(x: float, y: float, dx: float, dy: float) -> float:
    """The squared distance from the origin to the segment from (x, y) by (dx, dy)."""
    u = min(max(-(x * dx + y * dy) / (dx * dx + dy * dy + 1e-300), 0.0), 1.0)
    return (x + u * dx) ** 2 + (y + u * dy) ** 2


@compiled
def is_open(walls: Store, x: float, y: float, dx: float, dy: float) -> bool:
    """Whether a robot can go from (x, y) by (dx, dy). It is tested from the far end back."""
    rows, links, heads, counts, sizes = walls
    counts[STAMP] += 1
    n = 1 + int(math.sqrt(dx * dx + dy * dy) / (SLAB * sizes[CELL]))
    for piece in range(n - 1, -1, -1):
        i0, i1 = _cells(x + dx * piece / n, dx / n, 0.0, sizes[CELL])
        j0, j1 = _cells(y + dy * piece / n, dy / n, 0.0, sizes[CELL])
        for i in range(i0, i1):
            for j in range(j0, j1):
                link = heads[_bucket(i, j, 0, len(heads))]
                while link >= 0:
                    k, link = links[link, 0], links[link, 1]
                    if rows[k, SEEN] == counts[STAMP]:
                        continue
                    rows[k, SEEN] = counts[STAMP]
                    px, py, wx, wy = x - rows[k, X], y - rows[k, Y], rows[k, VX], rows[k, VY]
                    turn, side, other = dx * wy - dy * wx, px * wy - py * wx, px * dy - py * dx
                    if side * (side + turn) < 0 and other * (other + turn) < 0:
                        return False
                    near = min(_gap(px, py, dx, dy), _gap(px - wx, py - wy, dx, dy))
                    near = min(near, _gap(px, py, -wx, -wy), _gap(px + dx, py + dy, -wx, -wy))
                    if near < rows[k, BEGIN] ** 2:
                        return False
    return True


@compiled
def are_open(walls: Store, xy: Array, tails: Array, heads: Array, found: Array) -> None:
    for k in range(len(tails)):
        x, y = xy[tails[k], 0], xy[tails[k], 1]
        found[k] = is_open(walls, x, y, xy[heads[k], 0] - x, xy[heads[k], 1] - y)


@compiled
def enter(traffic: Store, xy: Array, path: Array, owner: int) -> float:
    """Files a path of rows (vertex, arrival, departure), and returns its length.

    Past the last row of the store it only counts.
    """
    rows, counts, sizes = traffic[0], traffic[3], traffic[4]
    span, length = SLAB * sizes[CELL], 0.0
    for leg in range(2 * len(path) - 1):
        n, moving = leg // 2, leg % 2
        here, there, k = int(path[n, 0]), int(path[n + moving, 0]), counts[ROWS]
        begin, end = path[n, 1 + moving], path[n + moving, 2 - moving]
        counts[ROWS] += begin < end
        if begin >= end or k >= len(rows):
            continue
        x, y = xy[here, 0], xy[here, 1]
        vx, vy = (xy[there, 0] - x) / (end - begin), (xy[there, 1] - y) / (end - begin)
        length += (end - begin) * moving
        rows[k, X], rows[k, Y], rows[k, VX], rows[k, VY] = x, y, vx, vy
        rows[k, BEGIN], rows[k, END], rows[k, OWNER] = begin, end, owner
        sizes[HORIZON] = max(sizes[HORIZON], begin if end >= NEVER else end)
        first, last = (-1, -1) if end >= NEVER else (int(begin / span), int(end / span))
        for slab in range(first, last + 1):
            a, b = max(0.0, slab * span - begin), min(end, (slab + 1) * span) - begin
            _file(
                traffic, k, x + vx * a, y + vy * a, vx * (b - a), vy * (b - a), sizes[REACH], slab
            )
    return length


@compiled
def clash(
    traffic: Store, x: float, y: float, vx: float, vy: float, begin: float, end: float, met: Array
) -> int:
    """A leg that this one hits, or −1. If `met` has room, it marks the owners of all such legs.

    Legs whose owner is negative are gone, and are unlinked on the way.
    """
    rows, links, heads, counts, sizes = traffic
    counts[STAMP] += 1
    span, stamp, square, work = SLAB * sizes[CELL], counts[STAMP], sizes[REACH] ** 2, 0
    for slab in range(int(begin / span), int(end / span) + 1):
        a, b = max(0.0, slab * span - begin), min(end, (slab + 1) * span) - begin
        i0, i1 = _cells(x + vx * a, vx * (b - a), 0.0, sizes[CELL])
        j0, j1 = _cells(y + vy * a, vy * (b - a), 0.0, sizes[CELL])
        for i in range(i0, i1):
            for j in range(2 * j0, 2 * j1):
                bucket, before = _bucket(i, j >> 1, slab if j & 1 else -1, len(heads)), -1
                link, work = heads[bucket], work + 1
                while link >= 0:
                    k, after, work = links[link, 0], links[link, 1], work + 1
                    if rows[k, OWNER] >= 0:
                        before = link
                    elif before < 0:
                        heads[bucket] = after
                    else:
                        links[before, 1] = after
                    link, low, high = after, max(begin, rows[k, BEGIN]), min(end, rows[k, END])
                    if low > high or rows[k, OWNER] < 0 or rows[k, SEEN] == stamp:
                        continue
                    rows[k, SEEN], since = stamp, low - rows[k, BEGIN]
                    px = x + vx * (low - begin) - rows[k, X] - rows[k, VX] * since
                    py = y + vy * (low - begin) - rows[k, Y] - rows[k, VY] * since
                    dx, dy = (vx - rows[k, VX]) * (high - low), (vy - rows[k, VY]) * (high - low)
                    if _gap(px, py, dx, dy) < square:
                        if not len(met):
                            counts[WORK] += work
                            return int(k)
                        met[int(rows[k, OWNER])] = True
    counts[WORK] += work
    return -1


@compiled
def _within(
    x: float, y: float, vx: float, vy: float, most: float, reach: float
) -> tuple[float, float]:
    """The t from 0 to `most` at which (x, y) + t(vx, vy) is within reach of the origin."""
    speed, cross = vx * vx + vy * vy, x * vy - y * vx
    if speed == 0:
        return (0.0, most) if x * x + y * y < reach * reach else (1.0, 0.0)
    spare = reach * reach * speed - cross * cross
    if spare <= 0:
        return 1.0, 0.0
    middle, half = -(x * vx + y * vy) / speed, math.sqrt(spare) / speed
    return max(middle - half, 0.0), min(middle + half, most)


@compiled
def last_clash(
    traffic: Store, k: int, x: float, y: float, vx: float, vy: float, lasts: float
) -> float:
    """The latest start at which a leg that lasts so long still hits leg k.

    The pairs (s, t) of times along the two legs at which they overlap form an ellipse within a box.
    The greatest t − s is on a side of the box, or where the two just graze.
    """
    rows, reach = traffic[0], traffic[4][REACH]
    px, py, wx, wy = rows[k, X] - x, rows[k, Y] - y, rows[k, VX], rows[k, VY]
    span, best, turn = rows[k, END] - rows[k, BEGIN], -NEVER, vx * wy - vy * wx
    if rows[k, END] >= NEVER:
        return NEVER
    for side in range(2):
        s, t = side * lasts, side * span
        low, high = _within(px - vx * s, py - vy * s, wx, wy, span, reach)
        best = max(best, high - s) if low <= high else best
        low, high = _within(px + wx * t, py + wy * t, -vx, -vy, lasts, reach)
        best = max(best, t - low) if low <= high else best
        if abs(turn) > 1e-9:
            scale = (2 * side - 1) * reach / math.hypot(wx - vx, wy - vy)
            qx, qy = px + scale * (wy - vy), py - scale * (wx - vx)
            s, t = (qx * wy - qy * wx) / turn, (qx * vy - qy * vx) / turn
            best = max(best, t - s) if 0 <= s <= lasts and 0 <= t <= span else best
    return float(rows[k, BEGIN] + best)


@compiled
def visits(traffic: Store, x: float, y: float, since: float, last: bool) -> float:
    """When a robot on (x, y) is first hit after a time, or else NEVER; or when it is `last` hit."""
    rows, links, heads, counts, sizes = traffic
    span, first, latest, work = SLAB * sizes[CELL], NEVER, 0.0, 0
    i, j, opening = math.floor(x / sizes[CELL]), math.floor(y / sizes[CELL]), int(since / span)
    for slab in range(opening - 1, max(opening, int(sizes[HORIZON] / span) + 1)):
        if first <= slab * span and not last:
            break
        link = heads[_bucket(i, j, slab if slab >= opening else -1, len(heads))]
        while link >= 0:
            k, link, work = links[link, 0], links[link, 1], work + 1
            begin, end = rows[k, BEGIN], rows[k, END]
            if rows[k, OWNER] >= 0 and end > since and (last or begin < first):
                px, py = rows[k, X] - x, rows[k, Y] - y
                low, high = _within(px, py, rows[k, VX], rows[k, VY], end - begin, sizes[REACH])
                if low < high and begin + high > since:
                    first, latest = min(first, begin + low), max(latest, begin + high)
    counts[WORK] += work
    return latest if last else first


@compiled
def meetings(traffic: Store, xy: Array, path: Array, delay: float, met: Array) -> None:
    """Marks the robots that a path would hit if it set out so much later."""
    for leg in range(2 * len(path) - 1):
        n, moving = leg // 2, leg % 2
        here, there = int(path[n, 0]), int(path[n + moving, 0])
        begin, end = path[n, 1 + moving] + delay * (leg > 0), path[n + moving, 2 - moving] + delay
        end = min(end, max(begin, traffic[4][HORIZON]) + 1) if end >= NEVER else end
        if begin < end:
            x, y = xy[here, 0], xy[here, 1]
            vx, vy = (xy[there, 0] - x) / (end - begin), (xy[there, 1] - y) / (end - begin)
            clash(traffic, x, y, vx, vy, begin, end, met)
