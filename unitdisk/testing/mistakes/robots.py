"""Mistakes about which robots to compare, their size, and their targets."""

from __future__ import annotations

from ..choices import Choices
from .sketch import GOAL, PAIR, WALL, Disk, Families, Robot, Sketch, box, go, margin

FAMILIES = Families()


@FAMILIES.add("compares each robot only with the next in the list")
def neighbours_only(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(
        PAIR,
        [go(-5, 5), go(9j, 2 + 9j), go(5 + (2 - m) * 1j, -5 + (2 - m) * 1j), go(-9j, 2 - 9j)],
        keep=["robots"],
    )


@FAMILIES.add("leaves the last robot out of the pairs")
def last_robot_skipped(choose: Choices) -> Sketch:
    return Sketch(
        PAIR,
        [
            *(go(9j + 3 * k, 12j + 3 * k) for k in range(1 + choose.below(9))),
            go(-5, 5),
            go(-5j, 5j),
        ],
        keep=["robots"],
    )


@FAMILIES.add("compares each robot only with the one that starts nearest")
def nearest_only(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(PAIR, [go(-20, m - 1), Robot(-20 + 3j), go(20, 1), Robot(20 + 3j)])


@FAMILIES.add("does not test a robot with no moves against the walls")
def idle_robots(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(WALL, [Robot(m - 1), *[go(-6, -6 + 3j)] * choose.below(2)], [box(-3j, 4 + 3j)])


@FAMILIES.add("keeps two robots one radius apart, not two")
def one_radius(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(PAIR, [go(-5, 5), Robot((2 - m) * 1j)])


@FAMILIES.add("keeps a robot two radii from the walls")
def diameter_to_walls(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(None, [go(-6, 6)], [box(-2 + (1 + m) * 1j, 2 + 4j), Disk((-3 - m) * 1j, 2)])


@FAMILIES.add("takes robots for squares")
def square_robots(choose: Choices) -> Sketch:
    return Sketch(None, [go(5 + 4j, 1.45 + 1.45j, 3 + 6j), Robot(0)], keep=["axes"])


@FAMILIES.add("takes the radius to be 1")
def radius_assumed(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(None, [go(-5, 5), Robot((2 + m) * 1j)], scale=choose.pick([0.5, 0.25, 0.1]))


@FAMILIES.add("compares a squared distance with a plain one")
def squared_distance(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(PAIR, [go(-5, 5), Robot((2 - m) * 1j)], scale=choose.pick([2, 3, 10]))


@FAMILIES.add("takes a disk to be as large as a robot")
def disk_radius(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(WALL, [go(-8, 9)], [Disk((5 - m) * 1j, 4)])


@FAMILIES.add("forgives an overlap of a fixed size, however small the robots")
def loose_tolerance(choose: Choices) -> Sketch:
    return Sketch(PAIR, [go(-5, 5), Robot(1.997j)], scale=choose.pick([0.01, 0.001, 0.0001]))


@FAMILIES.add("adds a margin of its own to the radius")
def safety_margin(choose: Choices) -> Sketch:
    return Sketch(
        None, [go(-5, 5), Robot(2.003j)], [box(-2 - 4j, 2 - 1.0015j)], scale=choose.pick([1, 0.01])
    )


@FAMILIES.add("rounds coordinates to 32 bits, far from the origin")
def single_precision(choose: Choices) -> Sketch:
    return Sketch(
        PAIR,
        [go(-4, 4), Robot(1.99j)],
        keep=["axes"],
        scale=1,
        shift=choose.pick([6e6, -7e6]) * (1 + 1j),
    )


@FAMILIES.add("lets labeled robots end on each other's targets")
def labels_ignored(choose: Choices) -> Sketch:
    return Sketch(GOAL, [go(0, 6), go(4j, 6 + 4j)], targets=[6 + 4j, 6], labeled=True)


@FAMILIES.add("holds unlabeled robots to the targets with their own numbers")
def labels_imposed(choose: Choices) -> Sketch:
    return Sketch(
        None, [go(0, 6), go(4j, 6 + 4j), go(8j, 6 + 8j)], targets=[6 + 4j, 6 + 8j, 6], labeled=False
    )


@FAMILIES.add("accepts a robot that reaches its target and leaves again")
def target_visited(choose: Choices) -> Sketch:
    return Sketch(GOAL, [go(0, 6, 6 + 3j)], targets=[6])


@FAMILIES.add("accepts a robot that ends near its target")
def near_target(choose: Choices) -> Sketch:
    return Sketch(GOAL, [go(0, 6 - choose.pick([0.01, 0.003]))], targets=[6])


@FAMILIES.add("accepts a robot that has one coordinate of its target")
def one_coordinate(choose: Choices) -> Sketch:
    return Sketch(GOAL, [go(0, 6 + 2j)], targets=[6 + 5j], keep=["axes"])


@FAMILIES.add("does not ask whether a robot with no moves is on its target")
def idle_target(choose: Choices) -> Sketch:
    return Sketch(GOAL, [Robot(0), go(4j, 6 + 4j)], targets=[6, 6 + 4j])


@FAMILIES.add("lets one robot fill two targets that coincide")
def shared_target(choose: Choices) -> Sketch:
    return Sketch(GOAL, [go(0, 6), go(4j, 6 + 4j)], targets=[6, 6], labeled=False)


@FAMILIES.add("accepts a plan with no moves unseen")
def no_moves(choose: Choices) -> Sketch:
    return Sketch(GOAL, [Robot(0), Robot(4j)], targets=[0, 5 + 4j])


@FAMILIES.add("skips two robots that both have no moves")
def idle_pairs(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(PAIR, [Robot(0), Robot(2 - m), go(5j, 4 + 5j)])
