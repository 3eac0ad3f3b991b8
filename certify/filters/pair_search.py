"""The broad phase for large work: a compiled walk down two trees of boxes, which streams its pairs.

At the leaves it bounds the clearance as if both parties moved straight, and widens the bounds by
how far they may stray from that. Lengths are in radii.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from unitdisk._kernel.filters.floats import ShapeArray, float_segment_distance, side
from unitdisk._kernel.filters.heights import distance_in_space
from unitdisk._kernel.filters.windows import Window
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.compiled import borrowed, compiled, inlined

from .bounds import clearance, share
from .box_tree import HIGH, LOW, SEVERAL, TIME, Tree, X, Y, Z

ROBOTS, MOVERS, WALLS = range(3)
_PAIRS_AT_ONCE, _STEPS_AT_ONCE, _STACK = 2**15, 2**20, 2**11


class Phases(NamedTuple):
    """The `Columns` of a window. A body is within `stray` of the chord from `a` to `b`.

    At each time it is within `drift` of the point that runs evenly along that chord, in space.
    The heights of the chord's ends, and `squash`, are empty if no row has a z.
    """

    a: Array
    b: Array
    slack: Array
    speed: Array
    stray: Array
    drift: Array
    radius: Array
    start: Array
    start_error: Array
    end: Array
    end_error: Array
    first: Array
    last: Array
    mover: Array
    fresh: Array
    a_height: Array
    b_height: Array
    squash: Array

    @staticmethod
    def of(window: Window) -> Phases:
        s, f = window.columns, window.columns.paths.chords.floats
        drift = np.where(f.curved, np.inf, np.where(s.yields, s.stray, s.bend / 8))
        paths = f.a, f.b, s.slack, s.speed, s.stray + f.bulge, drift, s.radius
        heights = [np.zeros(0)] * 3
        if s.heights is not None:
            heights = [s.heights.chords.floats.a.real, s.heights.chords.floats.b.real, s.squash]
        columns = *paths, *s.start, *s.end, *s.span, s.mover, window.fresh, *heights
        return Phases(*map(np.ascontiguousarray, columns))


class Walls(NamedTuple):
    """A wall is all within `pad` of a shape that is within `bulge` of the chord from `a` to `b`."""

    a: Array
    b: Array
    slack: Array
    bulge: Array
    pad: Array

    @staticmethod
    def of(walls: ShapeArray) -> Walls:
        f = walls.floats
        return Walls(*map(np.ascontiguousarray, (f.a, f.b, f.slack, f.bulge, walls.pad)))


class Query(NamedTuple):
    """The pairs of a `kind` that begin before `until`, and may have a clearance up to `margin`.

    With `least`, the margin falls to the least upper bound so far. With `earliest`, `until` falls
    to the beginning of each pair that surely overlaps.
    """

    kind: int
    margin: float
    least: bool
    earliest: bool
    until: float = np.inf


@dataclass
class Search:
    """Batches of the pairs that a query asks for. Afterwards `query` holds its final values."""

    phases: Phases
    tree: Tree
    walls: Walls
    wall_tree: Tree
    query: Query

    def __iter__(self) -> Iterator[tuple[Array, Array]]:
        other = self.wall_tree if self.query.kind == WALLS else self.tree
        stack, depth = np.empty((_STACK, 2), dtype=np.int64), 1
        stack[0] = len(self.tree.box) - 1, len(other.box) - 1
        while depth:
            found = np.empty((2, _PAIRS_AT_ONCE), dtype=np.int64)
            parts = self.phases, self.tree, self.walls, other
            depth, count, margin, until = _walk(parts, self.query, stack, depth, found)
            self.query = self.query._replace(margin=margin, until=until)
            yield found[0, :count], found[1, :count]


@compiled
def _walk(
    parts: tuple[Phases, Tree, Walls, Tree], query: Query, stack: Array, depth: int, found: Array
) -> tuple[int, int, float, float]:
    """Goes on from the pairs of nodes on a stack, until it is empty or `found` is full."""
    phases, tree, walls, other = borrowed(parts)
    margin, until, count = query.margin, query.until, 0
    for _ in range(_STEPS_AT_ONCE):
        if depth == 0 or count == found.shape[1]:
            break
        depth -= 1
        p, q = stack[depth, 0], stack[depth, 1]
        if tree.children[p] or other.children[q]:
            depth = _push_children(
                tree, p, other, q, query.kind != WALLS, margin, until, stack, depth
            )
            continue
        if not _is_wanted(phases, p, q, query.kind):
            continue
        if query.kind == WALLS:
            begins = phases.first[p]
            low, high = _beside_wall(phases, p, walls, q)
        else:
            begins = max(phases.first[p], phases.first[q])
            low, high = _between_bodies(phases, p, q)
        if low > margin or begins >= until:
            continue
        found[0, count], found[1, count] = p, q
        count += 1
        if query.least:
            margin = min(margin, high)
        if query.earliest and high < 0:
            until = begins
    return depth, count, margin, until


@inlined
def _push_children(
    tree: Tree,
    p: int,
    other: Tree,
    q: int,
    is_same: bool,
    margin: float,
    until: float,
    stack: Array,
    depth: int,
) -> int:
    """Splits one of two nodes, or both if they are one. The earliest children end up on top."""
    twins = is_same and p == q
    splits_first = other.children[q] == 0 or (
        tree.children[p] > 0 and _size(tree, p) >= _size(other, q)
    )
    i_low, i_count = (tree.child[p], tree.children[p]) if twins or splits_first else (p, 1)
    j_low, j_count = (other.child[q], other.children[q]) if twins or not splits_first else (q, 1)
    for i in range(i_low + i_count - 1, i_low - 1, -1):
        for j in range(j_low + j_count - 1, (i if twins else j_low) - 1, -1):
            one_body = is_same and tree.owner[i] == tree.owner[j] != SEVERAL
            if not one_body and _may_meet(tree, i, other, j, max(margin, 0.0), until):
                stack[depth, 0], stack[depth, 1] = i, j
                depth += 1
    return depth


@inlined
def _size(tree: Tree, k: int) -> float:
    """Which of two nodes is split first sways only the speed."""
    box = tree.box
    tall = box[k, HIGH, Z] - box[k, LOW, Z] if box.shape[2] > Z else 0.0
    wide = box[k, HIGH, X] - box[k, LOW, X] + box[k, HIGH, Y] - box[k, LOW, Y]
    return float(wide + tall if tall < np.inf else wide)


@inlined
def _may_meet(tree: Tree, i: int, other: Tree, j: int, margin: float, until: float) -> bool:
    """Rounding keeps order, so a true gap within the margin is still within it."""
    a, b = tree.box, other.box
    begins = max(a[i, LOW, TIME], b[j, LOW, TIME])
    return not (
        begins > min(a[i, HIGH, TIME], b[j, HIGH, TIME], until)
        or a[i, LOW, X] - b[j, HIGH, X] > margin
        or b[j, LOW, X] - a[i, HIGH, X] > margin
        or a[i, LOW, Y] - b[j, HIGH, Y] > margin
        or b[j, LOW, Y] - a[i, HIGH, Y] > margin
        or (b.shape[2] > Z and a[i, LOW, Z] - b[j, HIGH, Z] > margin)
        or (b.shape[2] > Z and b[j, LOW, Z] - a[i, HIGH, Z] > margin)
    )


@inlined
def _is_wanted(s: Phases, p: int, q: int, kind: int) -> bool:
    if kind == WALLS:
        return bool(s.fresh[p] and not s.mover[p])
    movers = int(s.mover[p]) + int(s.mover[q])
    return bool(p != q and (s.fresh[p] or s.fresh[q]) and movers == (kind == MOVERS))


@inlined
def _between_bodies(s: Phases, i: int, j: int) -> tuple[float, float]:
    """Over the time that they share, the difference of two points on chords runs on a segment."""
    if s.first[i] == s.first[j] and s.last[i] == s.last[j]:
        middle = _distance(s, i, j, s.a[i] - s.a[j], s.b[i] - s.b[j], (0.0, 1.0, 0.0, 1.0))
        error = s.slack[i] + s.drift[i] + s.slack[j] + s.drift[j]
    else:
        middle, error = _between_parts(s, i, j)
    return clearance(middle - error, middle + error, s.radius[i] + s.radius[j])


@inlined
def _between_parts(s: Phases, i: int, j: int) -> tuple[Any, Any]:
    later, earlier = j if s.first[i] < s.first[j] else i, j if s.last[j] < s.last[i] else i
    begins = s.first[later], s.start[later], s.start_error[later]
    ends = s.last[earlier], s.end[earlier], s.end_error[earlier]
    u0, u1, error = _part(s, i, begins, ends)
    v0, v1, more = _part(s, j, begins, ends)
    a, b = _on_chord(s, i, u0) - _on_chord(s, j, v0), _on_chord(s, i, u1) - _on_chord(s, j, v1)
    return _distance(s, i, j, a, b, (u0, u1, v0, v1)), error + more


@inlined
def _distance(
    s: Phases, i: int, j: int, a: complex, b: complex, shares: tuple[float, float, float, float]
) -> Any:
    """From above, two bodies differ by a and then by b, at two shares of the one and the other."""
    if len(s.squash) == 0:
        return float_segment_distance(0j, a, b)
    (u0, u1, v0, v1), squash = shares, min(s.squash[i], s.squash[j])
    first, last = _height(s, i, u0) - _height(s, j, v0), _height(s, i, u1) - _height(s, j, v1)
    return distance_in_space(a, b, first * squash, last * squash)


@inlined
def _on_chord(s: Phases, k: int, u: float) -> Any:
    return s.a[k] + u * (s.b[k] - s.a[k])


@inlined
def _height(s: Phases, k: int, u: float) -> Any:
    return s.a_height[k] + u * (s.b_height[k] - s.a_height[k])


@inlined
def _part(
    s: Phases, k: int, begins: tuple[float, float, float], ends: tuple[float, float, float]
) -> tuple[float, float, float]:
    """The shares of a phase at two times, and how far the body may be from its chord there."""
    u, doubt = _share(s, k, begins)
    v, more = _share(s, k, ends)
    return u, v, s.slack[k] + s.drift[k] + max(doubt, more) * s.speed[k]


@inlined
def _share(s: Phases, k: int, moment: tuple[float, float, float]) -> tuple[float, float]:
    key, time, error = moment
    error += s.start_error[k] + s.end_error[k]
    return share(time, s.start[k], s.end[k], error, key == s.first[k], key == s.last[k])


@inlined
def _beside_wall(s: Phases, i: int, walls: Walls, j: int) -> tuple[float, float]:
    """Two chords that do not cross are nearest at an end of one of them.

    They do not cross if one is to one side of the other's line, or if every end is farther from the
    other chord than the shorter one is long.
    """
    a, b, c, d, slack = s.a[i], s.b[i], walls.a[j], walls.b[j], s.slack[i] + walls.slack[j]
    from_path = np.minimum(float_segment_distance(a, c, d), float_segment_distance(b, c, d))
    from_wall = np.minimum(float_segment_distance(c, a, b), float_segment_distance(d, a, b))
    ends, error = np.minimum(from_path, from_wall), slack + s.stray[i] + walls.bulge[j]
    apart = (
        ends > min(abs(b - a), abs(d - c)) + slack
        or side(a, b, c, slack) * side(a, b, d, slack) > 0
        or side(c, d, a, slack) * side(c, d, b, slack) > 0
    )
    return clearance((ends if apart else 0.0) - error, ends + error, s.radius[i] + walls.pad[j])
