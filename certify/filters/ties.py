"""Settles ties between straight phases in compiled code, exactly, where all numbers are short.

Real logs are full of them: robots in lanes or on a grid touch each other and the walls. Each phase
is a row of (x, y, time) at its start and at its end, from `shifts.phase_decimals`. Between bodies
in space, the z at its start and at its end follow.
"""

from __future__ import annotations

import math

import numpy as np

from unitdisk._kernel.filters.wide import (
    LARGEST_COORDINATE,
    LARGEST_FACTOR,
    compare_in_space,
    compare_to_segment,
)
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.compiled import compiled, inlined

from .shifts import are_millionths, whole_millionths

_X, _Y, _TIME, _END, _Z = 0, 1, 2, 3, 6
_MOST_PARTS = 2**14


@compiled
def bodies_apart(
    first: Array, second: Array, same_times: Array, squares: Array, downwash: tuple[int, int]
) -> Array:
    """Where two phases are proved to keep a distance whose square, in millionths, is `squares`.

    The `downwash` is a numerator and a denominator, each below 2^31.
    """
    apart = np.zeros(len(squares), dtype=np.bool_)
    for k in range(len(squares)):
        p, q = first[k], second[k]
        if not (_is_short(p, not same_times[k]) and _is_short(q, not same_times[k])):
            continue
        # Times count from the start of p.
        p_end, q_start, q_end = 1, 0, 1
        if not same_times[k]:
            zero = _whole(p[_TIME])
            p_end, q_start = _whole(p[_END + _TIME]) - zero, _whole(q[_TIME]) - zero
            q_end = _whole(q[_END + _TIME]) - zero
        apart[k] = _stay_apart(p, p_end, q, q_start, q_end, squares[k], downwash)
    return apart


@inlined
def _stay_apart(
    p: Array, p_end: int, q: Array, q_start: int, q_end: int, square: int, downwash: tuple[int, int]
) -> bool:
    """The difference of the positions is whole once multiplied by w, the shares' denominators."""
    begin, end = max(0, q_start), min(p_end, q_end)
    # A body that rests is at the start of its phase at all times, however long that lasts.
    u0, u1, u_whole = _shares(begin, end, p_end if _moves(p) else 0)
    v0, v1, v_whole = _shares(begin - q_start, end - q_start, q_end - q_start if _moves(q) else 0)
    if max(u_whole, v_whole) > _MOST_PARTS:
        return False
    w = u_whole * v_whole
    dx, dy = _whole(p[_X]) - _whole(q[_X]), _whole(p[_Y]) - _whole(q[_Y])
    px, py, qx, qy = _way(p, _X), _way(p, _Y), _way(q, _X), _way(q, _Y)
    size = max(abs(dx) + abs(px) + abs(qx), abs(dy) + abs(py) + abs(qy))
    if size > LARGEST_COORDINATE // w or square > LARGEST_FACTOR // (w * w):
        return False
    u0, u1, v0, v1 = u0 * v_whole, u1 * v_whole, v0 * u_whole, v1 * u_whole
    ax, ay = dx * w + px * u0 - qx * v0, dy * w + py * u0 - qy * v0
    bx, by = dx * w + px * u1 - qx * v1, dy * w + py * u1 - qy * v1
    if len(p) == _Z:
        return compare_to_segment(ax, ay, bx, by, square * w * w) >= 0
    # All lengths are multiplied by the downwash's numerator, so that the squashed z is whole too.
    (wide, tall), dz, pz, qz = downwash, _whole(p[_Z]) - _whole(q[_Z]), _rise(p), _rise(q)
    room = LARGEST_COORDINATE // w
    if size > room // wide or abs(dz) + abs(pz) + abs(qz) > room // tall:
        return False
    if square * w * w > LARGEST_FACTOR // (wide * wide):
        return False
    a = ax * wide, ay * wide, (dz * w + pz * u0 - qz * v0) * tall
    b = bx * wide, by * wide, (dz * w + pz * u1 - qz * v1) * tall
    return compare_in_space(a, b, square * w * w * wide * wide) >= 0


@inlined
def _shares(begin: int, end: int, duration: int) -> tuple[int, int, int]:
    """Two times as shares of a duration: their numerators, and their least common denominator."""
    if duration == 0:
        return 0, 0, 1
    unit = 1 if duration == 1 else math.gcd(math.gcd(begin, end), duration)
    return begin // unit, end // unit, duration // unit


@compiled
def walls_apart(paths: Array, walls: Array, squares: Array) -> Array:
    """Like `bodies_apart`, for straight walls of no thickness in rows of the same form."""
    apart = np.zeros(len(squares), dtype=np.bool_)
    for k in range(len(squares)):
        p, wall = paths[k], walls[k]
        if not (_is_short(p, False) and _is_short(wall, False)):
            continue
        # The path runs from the origin to b, and the wall from c to d.
        bx, by = _way(p, _X), _way(p, _Y)
        cx, cy = _whole(wall[_X]) - _whole(p[_X]), _whole(wall[_Y]) - _whole(p[_Y])
        dx, dy, square = cx + _way(wall, _X), cy + _way(wall, _Y), squares[k]
        if 2 * max(abs(bx), abs(by), abs(cx), abs(cy), abs(dx), abs(dy)) > LARGEST_COORDINATE:
            continue
        across_path = np.sign(bx * cy - by * cx) * np.sign(bx * dy - by * dx)
        across_wall = np.sign(cx * dy - cy * dx) * np.sign(
            (cx - bx) * (dy - by) - (cy - by) * (dx - bx)
        )
        apart[k] = (
            square <= LARGEST_FACTOR
            and not (across_path < 0 and across_wall < 0)
            and compare_to_segment(cx, cy, dx, dy, square) >= 0
            and compare_to_segment(cx - bx, cy - by, dx - bx, dy - by, square) >= 0
            and compare_to_segment(cx, cy, cx - bx, cy - by, square) >= 0
            and compare_to_segment(dx, dy, dx - bx, dy - by, square) >= 0
        )
    return apart


@inlined
def _is_short(row: Array, times_too: bool) -> bool:
    for k in range(len(row)):
        if (times_too or k % _END != _TIME) and not are_millionths(row[k]):
            return False
    return True


@inlined
def _whole(decimal: float) -> int:
    return int(whole_millionths(decimal))


@inlined
def _way(row: Array, axis: int) -> int:
    return _whole(row[_END + axis]) - _whole(row[axis])


@inlined
def _rise(row: Array) -> int:
    return _whole(row[_Z + 1]) - _whole(row[_Z]) if len(row) > _Z else 0


@inlined
def _moves(row: Array) -> bool:
    return bool(row[_X] != row[_END + _X] or row[_Y] != row[_END + _Y] or _rise(row) != 0)
