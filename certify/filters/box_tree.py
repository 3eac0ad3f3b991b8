"""A bounding volume hierarchy in space and time, built in compiled code."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from unitdisk._kernel.filters.boxes import leaf_order
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.compiled import compiled

X, Y, TIME, Z = range(4)
LOW, HIGH = range(2)
FAN_OUT, SEVERAL = 4, -1
_TOP_NODES = 512


class Tree(NamedTuple):
    """Nodes, from the leaves up to the root, which is last. Leaf k holds box k of those given.

    A node has a `box` of shape (2, axes), and so many `children`, from `child` on. The axis Z may
    be missing. Its `owner` is that of all its leaves, or `SEVERAL`.
    """

    box: Array
    child: Array
    children: Array
    owner: Array


def tree_of(boxes: Array, owners: Array) -> Tree:
    """The tree of boxes of shape (2, axes, n), in which those of each owner follow a path.

    Neighbours on a path are near each other, so they are merged as they come. Only the few nodes
    that this leaves are sorted by their places.
    """
    size, axes = 4 * len(owners) + 64, boxes.shape[1]
    tree = Tree(np.empty((size, 2, axes)), *(np.empty(size, dtype=np.int32) for _ in range(3)))
    _add_leaves(tree, boxes, owners)
    begin, end = 0, len(owners)
    while end - begin > _TOP_NODES:
        if 2 * ((after := _add_parents(tree, begin, end, True)) - end) > end - begin:
            break
        begin, end = end, after
    order = begin + leaf_order(tree.box[begin:end].transpose(1, 2, 0))
    if begin == 0:
        # Leaves keep their numbers, so each gets a parent of its own that can be moved.
        tree.box[end : 2 * end], tree.owner[end : 2 * end] = tree.box[order], owners[order]
        tree.child[end : 2 * end], tree.children[end : 2 * end] = order, 1
        begin, end = end, 2 * end
    else:
        for column in tree:
            column[begin:end] = column[order]
    while end - begin > 1:
        begin, end = end, _add_parents(tree, begin, end, False)
    return Tree(*(column[:end] for column in tree))


@compiled
def _add_leaves(tree: Tree, boxes: Array, owners: Array) -> None:
    for k in range(len(owners)):
        for axis in range(boxes.shape[1]):
            tree.box[k, LOW, axis] = np.fmax(boxes[LOW, axis, k], -np.inf)
            tree.box[k, HIGH, axis] = np.fmin(boxes[HIGH, axis, k], np.inf)
        tree.children[k], tree.owner[k] = 0, owners[k]


@compiled
def _add_parents(tree: Tree, begin: int, end: int, by_owner: bool) -> int:
    """Adds a level above the nodes from `begin` to `end`, and returns where that level ends."""
    box, parent = tree.box, end - 1
    for k in range(begin, end):
        joins = k > begin and tree.children[parent] < FAN_OUT
        if not joins or (by_owner and tree.owner[k] != tree.owner[parent]):
            parent += 1
            tree.child[parent], tree.children[parent], tree.owner[parent] = k, 0, tree.owner[k]
            for axis in range(box.shape[2]):
                box[parent, LOW, axis], box[parent, HIGH, axis] = np.inf, -np.inf
        tree.children[parent] += 1
        if tree.owner[k] != tree.owner[parent]:
            tree.owner[parent] = SEVERAL
        for axis in range(box.shape[2]):
            box[parent, LOW, axis] = min(box[parent, LOW, axis], box[k, LOW, axis])
            box[parent, HIGH, axis] = max(box[parent, HIGH, axis], box[k, HIGH, axis])
    return parent + 1
