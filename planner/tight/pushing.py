"""Robots that slide along walls and push each other aside, in compiled floats.

Lengths are in radii and points are complex. A *placement* is an array with the centre of each
robot. In a *walk*, an array of placements, all robots move at once and straight from row to row.
"""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np

from unitdisk._kernel import Scene
from unitdisk._kernel.filters.batch import frame_of, walls_of
from unitdisk._kernel.filters.floats import float_segment_distance
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.compiled import compiled, inlined
from unitdisk._kernel.runtime.limits import check_time

# An arc runs counterclockwise from `a` to `b`, and `bend` is its radius, or 0 for other walls.
# A centre must stay `reach` away. The wall lies within `extent` of the middle of `a` and `b`.
_WALL = np.dtype(
    [(name, complex) for name in ("a", "b", "center")]
    + [(name, float) for name in ("bend", "reach", "extent")]
)

# Positions may touch exactly, so an overlap this small is taken for a rounding error.
_ROUNDING = 1e-11
_LONGEST_STEP, _SHORTEST_STEP, _MOST_STEPS, _SWEEPS = 0.4, 0.01, 60, 12
_MOST_WALLS = 2000


class Room:
    """A scene in floats. Of very many walls, only those nearest to the starts are kept."""

    def __init__(self, scene: Scene) -> None:
        self.scene, self.frame = scene, frame_of(scene)
        self.starts, self.targets = map(self.frame.copies, (scene.starts, scene.targets))
        walls = walls_of(scene, self.frame)
        f, self.walls = walls.floats, np.zeros(len(walls), _WALL)
        columns = f.a, f.b, f.center, f.radius * f.curved, 1 + walls.pad, abs(f.b - f.a) / 2
        for name, column in zip(_WALL.names or (), columns, strict=True):
            self.walls[name] = column
        if len(walls) > _MOST_WALLS:
            gaps = float_segment_distance(self.starts[:, None], f.a, f.b).min(axis=0)
            self.walls = self.walls[np.argsort(gaps - f.bulge - walls.pad)[:_MOST_WALLS]]
        self._rows = np.empty((_MOST_STEPS + 1, len(self.starts)), complex)
        self._near = np.empty((len(self.starts) * len(self.walls), 2), np.int64)
        self._work = 4 + len(self.starts) * (len(self.walls) + 20) // 40

    def pull(self, placement: Array, goals: Array) -> Array:
        """A clear walk from a placement towards the goals, as far as it gets.

        A robot whose goal is NaN moves only when it is pushed.
        """
        check_time(self._work)
        self._rows[0] = placement
        return self._rows[: _pull(self.walls, goals, self._rows, self._near)].copy()

    def is_clear(self, walk: Array) -> bool:
        """Whether no robot overlaps a wall or another robot, if none does in the first row."""
        check_time(self._work // 4)
        return all(_is_clear(self.walls, *move) for move in pairwise(np.ascontiguousarray(walk)))


@inlined
def _length(z: complex) -> float:
    return math.sqrt(z.real * z.real + z.imag * z.imag)


@inlined
def _foot(p: complex, a: complex, b: complex) -> complex:
    """The point of the segment ab that is nearest to p."""
    v = b - a
    along = (v.conjugate() * (p - a)).real / max(v.real * v.real + v.imag * v.imag, 1e-200)
    return a + min(max(along, 0.0), 1.0) * v


@compiled
def _away(wall: np.void, p: complex) -> complex:
    """The vector to p from the nearest point of a wall."""
    a, b, center = wall["a"], wall["b"], wall["center"]
    if wall["bend"] == 0:
        return p - _foot(p, a, b)
    out = p - center
    if ((a - center).conjugate() * out).imag > 0 > ((b - center).conjugate() * out).imag:
        return complex(out * (1 - wall["bend"] / _length(out)))
    return complex(p - a if _length(p - a) < _length(p - b) else p - b)


@compiled
def _passes(wall: np.void, p: complex, q: complex) -> bool:
    """Whether a move from a clear point keeps clear of a wall. It must be too short to cross it.

    The move is nearest to the wall at its own end, or opposite an end or the centre of the wall.
    """
    for mark in (q, wall["a"], wall["b"], wall["center"]):
        if not _length(_away(wall, _foot(mark, p, q))) >= wall["reach"] - _ROUNDING:
            return False
    return True


@compiled
def _is_clear(walls: Array, before: Array, after: Array) -> bool:
    for i in range(len(before)):
        for j in range(i):
            nearest = _foot(0j, before[i] - before[j], after[i] - after[j])
            if not _length(nearest) >= 2 - _ROUNDING:
                return False
    for i in range(len(before)):
        pieces = math.ceil(_length(after[i] - before[i]))
        for k in range(pieces):
            step = (after[i] - before[i]) * (1 / pieces)
            p = before[i] + k * step
            for wall in walls:
                if _is_near(wall, p) and not _passes(wall, p, p + step):
                    return False
    return True


@inlined
def _is_near(wall: np.void, p: complex) -> bool:
    """False only if a robot at p can move by 1 without meeting the wall."""
    return bool(
        _length(p - (wall["a"] + wall["b"]) * 0.5) < wall["extent"] + wall["reach"] + 1
        and _length(_away(wall, p)) < wall["reach"] + 1
    )


@compiled
def _separate(walls: Array, near: Array, before: Array, after: Array, margin: float) -> None:
    """Pushes the robots of `after` apart and off the walls, one overlap at a time.

    Robots that have not moved since `before` are left alone until another runs into them. `near`
    holds the pairs of a robot and a wall that may meet.
    """
    for _ in range(_SWEEPS):
        worst = 0.0
        for i in range(len(after)):
            for j in range(i):
                apart = after[i] - after[j]
                lack = 2 + margin - _length(apart)
                if lack > 0 and (after[i] != before[i] or after[j] != before[j]):
                    push = apart * (0.5 * lack / max(_length(apart), 1e-9))
                    after[i] += push
                    after[j] -= push
                    worst = max(worst, lack)
        for k in range(len(near)):
            i, wall = near[k, 0], walls[near[k, 1]]
            if after[i] != before[i]:
                away = _away(wall, after[i])
                lack = wall["reach"] + margin - _length(away)
                if lack > 0:
                    after[i] += away * (lack / max(_length(away), 1e-9))
                    worst = max(worst, lack)
        if worst < margin / 4:
            break


@inlined
def _left(placement: Array, goals: Array) -> float:
    """The distance from a placement to the goals, with all coordinates taken as one vector."""
    total = 0.0
    for i in range(len(goals)):
        if not math.isnan(goals[i].real):
            total += _length(goals[i] - placement[i]) ** 2
    return math.sqrt(total)


@compiled
def _pull(walls: Array, goals: Array, rows: Array, near: Array) -> int:
    """Fills `rows` from its first on, and returns how many it holds. `near` is room to work in.

    A straight step cuts into a round obstacle by about its square, so that is the margin which is
    kept. A step that fails is halved, and the smaller margin then lets it through narrower gaps.
    """
    count, step = 1, _LONGEST_STEP
    for _ in range(len(rows) - 1):
        before, after = rows[count - 1], rows[count]
        left, pairs = _left(before, goals), 0
        for i in range(len(goals)):
            after[i] = before[i] if math.isnan(goals[i].real) else goals[i]
        if left <= 2 * _LONGEST_STEP and _is_clear(walls, before, after):
            return count + 1
        for i in range(len(goals)):
            after[i] = before[i] + (after[i] - before[i]) * min(1.0, step / left)
            for k in range(len(walls)):
                if _is_near(walls[k], before[i]):
                    near[pairs, 0], near[pairs, 1] = i, k
                    pairs += 1
        _separate(walls, near[:pairs], before, after, step * step / 6)
        if _left(after, goals) < left - step / 50 and _is_clear(walls, before, after):
            count, step = count + 1, min(1.3 * step, _LONGEST_STEP)
        elif (step := step / 2) < _SHORTEST_STEP:
            break
    return count
