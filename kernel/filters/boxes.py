"""Finds the pairs of axis-parallel boxes that meet, by comparisons alone."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..runtime.arrays import Array

_ALL_PAIRS = 150_000
_FAN_OUT_BITS = 2
_QUERIES_AT_ONCE = 8192
_PAIRS_AT_ONCE = 16_384
_TOP_NODES = 2000


def meeting_pairs(first: Array, second: Array) -> tuple[Array, Array]:
    """Sorted index arrays (i, j) of all closed boxes with first[i] meeting second[j].

    Boxes have the shape (2, dimensions, count): lows, then highs. A NaN bound is no bound.
    """
    first, second = _without_nan(first), _without_nan(second)
    if first.shape[2] * second.shape[2] <= _ALL_PAIRS:
        meet = np.ones((first.shape[2], second.shape[2]), dtype=bool)
        for k in range(first.shape[1]):
            meet &= first[0, k, :, None] <= second[1, k]
            meet &= second[0, k] <= first[1, k, :, None]
        rows, columns = np.nonzero(meet)
        return rows, columns
    order, levels = _tree(second)
    found = []
    for begin in range(0, first.shape[2], _QUERIES_AT_ONCE):
        i = np.arange(begin, min(begin + _QUERIES_AT_ONCE, first.shape[2]))
        node = np.zeros_like(i)
        for level in levels:
            meet = np.ones((len(i), 1 << _FAN_OUT_BITS), dtype=bool)
            for k in range(first.shape[1]):
                meet &= first[0, k].take(i)[:, None] <= level[1, k].take(node, axis=0)
                meet &= level[0, k].take(node, axis=0) <= first[1, k].take(i)[:, None]
            kept, child = np.nonzero(meet)
            i, node = i[kept], (node[kept] << _FAN_OUT_BITS) + child
        j = order[node]
        found.append(np.sort(i[j >= 0] * second.shape[2] + j[j >= 0]))
    rows, columns = np.divmod(np.concatenate(found), second.shape[2])
    return rows, columns


class Runs:
    """Boxes along paths, merged four at a time, level by level. Only those of one owner merge.

    Neighbours on a path are near each other, so this is a good tree, and costs no sorting.
    """

    def __init__(self, boxes: Array, owners: Array) -> None:
        self.levels, self.begins = [_without_nan(boxes)], list[Array]()
        while len(owners) > _TOP_NODES:
            rows = np.arange(len(owners))
            first = np.maximum.accumulate(np.where(np.diff(owners, prepend=-1) != 0, rows, 0))
            begins = np.flatnonzero((rows - first) % 4 == 0)
            if 2 * len(begins) > len(owners):
                break
            low, high = self.levels[-1]
            ends = np.minimum.reduceat(low, begins, 1), np.maximum.reduceat(high, begins, 1)
            self.levels.append(np.array(ends))
            self.begins.append(np.append(begins, len(owners)))
            owners = owners[begins]
        self.top_owners = owners

    def children(self, level: int, nodes: Array, *others: Array) -> list[Array]:
        """The children of nodes, and each of `others` repeated to go with them."""
        begins = self.begins[level - 1]
        first = begins.take(nodes)
        counts = begins.take(nodes + 1) - first
        rows = np.repeat(np.arange(len(nodes)), counts)
        found = (first + counts - np.cumsum(counts)).take(rows) + np.arange(len(rows))
        return [found, *(x.take(rows) for x in others)]


def descend(
    first: Runs,
    second: Runs,
    tops: tuple[Array, Array],
    margins: Sequence[float],
    keep: Callable[[Array, Array], Array] | None = None,
) -> Iterator[tuple[Array, Array]]:
    """In batches, the pairs of leaves below `tops` that are within `margins` on each axis.

    `keep` may discard merged boxes of the first kind, each against a leaf of the second.
    """
    waiting = [(*tops, len(first.begins), len(second.begins))]
    while waiting:
        i, j, p, q = waiting.pop()
        if len(i) > _PAIRS_AT_ONCE and p + q:
            half = len(i) // 2
            waiting += [(i[half:], j[half:], p, q), (i[:half], j[:half], p, q)]
            continue
        if p + q == 0:
            yield i, j
            continue
        if keep is not None and q == 0:
            kept = keep(first.levels[p][:, :, i], j)
            i, j = i[kept], j[kept]
        if p >= q:
            (i, j), p = first.children(p, i, j), p - 1
        else:
            (j, i), q = second.children(q, j, i), q - 1
        a, b = first.levels[p], second.levels[q]
        for k, margin in reversed(list(enumerate(margins))):
            # Rounding keeps order, so a true gap within the margin is still within it.
            apart = (a[0, k].take(i) - b[1, k].take(j) > margin) | (
                b[0, k].take(j) - a[1, k].take(i) > margin
            )
            kept = np.flatnonzero(~apart)
            i, j = i.take(kept), j.take(kept)
        waiting.append((i, j, p, q))


def leaf_order(boxes: Array) -> Array:
    """An order in which boxes that lie near each other mostly follow one another."""
    order = _tree(boxes)[0] if boxes.shape[2] > 1 else np.arange(boxes.shape[2])
    found: Array = order[order >= 0]
    return found


def _without_nan(boxes: Array) -> Array:
    if not (unknown := np.isnan(boxes)).any():
        return boxes
    return np.where(unknown, np.array([-np.inf, np.inf])[:, None, None], boxes)


def _tree(boxes: Array) -> tuple[Array, list[Array]]:
    """The box at each leaf (-1 for none), and for each level the boxes of each node's children.

    Any order of the leaves gives the same pairs. This one halves each node across the dimension
    in which its boxes lie farthest apart for their size.
    """
    _, dimensions, count = boxes.shape
    depth = max(1, -(-(count - 1).bit_length() // _FAN_OUT_BITS)) * _FAN_OUT_BITS
    order = np.arange(1 << depth) * count >> depth
    spare = np.diff(order, prepend=-1) == 0
    tame = np.clip(boxes, -1e150, 1e150)
    middles, sizes = tame[0] + tame[1], tame[1] - tame[0]
    slots: Array = np.arange(1 << depth)
    for halvings in range(depth - _FAN_OUT_BITS):
        slots = slots.reshape(1 << halvings, -1)
        # `take` keeps the last axis contiguous, which makes the sums several times quicker.
        middle, size = (x.take(order[slots], axis=1) for x in (middles, sizes))
        # The small term guards the division. It sways the order of the leaves, never the pairs.
        spread = middle.std(axis=2) / (size.mean(axis=2) + 1e-9)
        key = middle[spread.argmax(axis=0), np.arange(len(slots))]
        slots = np.take_along_axis(slots, np.argpartition(key, key.shape[1] // 2, axis=1), axis=1)
    slots = slots.ravel()
    level = boxes[:, :, order[slots]]
    level[0, :, spare[slots]], level[1, :, spare[slots]] = np.inf, -np.inf
    levels: list[Array] = []
    while level.shape[2] > 1:
        levels.insert(0, level.reshape(2, dimensions, -1, 1 << _FAN_OUT_BITS))
        level = np.stack([levels[0][0].min(axis=2), levels[0][1].max(axis=2)])
    return np.where(spare[slots], -1, order[slots]), levels
