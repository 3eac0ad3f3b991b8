"""Mistakes about walls, and about what is inside them."""

from __future__ import annotations

from ..choices import Choices
from .sketch import WALL, Disk, Families, Sketch, box, go, margin

FAMILIES = Families()
# A cup that opens upwards, with a hollow 6 wide.
_CUP = [-6 - 3j, 6 - 3j, 6 + 6j, 3 + 6j, 3, -3, -3 + 6j, -6 + 6j]


@FAMILIES.add("skips the edge from a polygon's last vertex to its first")
def closing_edge(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(WALL, [go(-5, -1 + m)], [box(-4j, 6 + 4j)], keep=["rings"])


@FAMILIES.add("skips a polygon's first edge")
def first_edge(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(WALL, [go(-5j, (m - 1) * 1j, 1 - 5j)], [box(-4, 4 + 6j)], keep=["rings"])


@FAMILIES.add("skips the edge that closes the boundary")
def boundary_closing_edge(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(WALL, [go(5, 1 - m, 4 + 1j)], boundary=box(-5j, 9 + 5j), keep=["rings"])


@FAMILIES.add("keeps only a robot's centre inside the boundary")
def boundary_centre_only(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(WALL, [go(5, 1 - m, 4 + 1j)], boundary=box(-5j, 9 + 5j))


@FAMILIES.add("never asks whether a robot is wholly inside a polygon")
def inside_obstacle(choose: Choices) -> Sketch:
    return Sketch(WALL, [go(-1, 1 + 1j)], [box(-5 - 5j, 5 + 5j)])


@FAMILIES.add("never asks whether a robot is wholly outside the boundary")
def outside_boundary(choose: Choices) -> Sketch:
    return Sketch(WALL, [go(3, 5), go(13, 15 + 1j)], boundary=box(-5j, 9 + 5j))


@FAMILIES.add("measures to a disk's outline, and misses a robot within it")
def inside_disk(choose: Choices) -> Sketch:
    return Sketch(WALL, [go(-1, 1 + 1j)], [Disk(0, 4 + choose.below(3))])


@FAMILIES.add("measures to a polygon's vertices, and not to its edges")
def vertices_only(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(WALL, [go(4j, (1 - m) * 1j, 2 + 4j)], [box(-7 - 3j, 7)])


@FAMILIES.add("measures from a move's ends only, and misses a corner beside it")
def corner_missed(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(WALL, [go(-6 + 1j, 7 + 1j)], [[m * 1j, -2 - 4j, 2 - 4j]])


@FAMILIES.add("measures between the ends of a move and an edge, and misses that they cross")
def crossing_missed(choose: Choices) -> Sketch:
    return Sketch(WALL, [go(-4, 5 + choose.below(3) * 1j)], [box(-6j, 0.1 + 7j)])


@FAMILIES.add("takes an edge for a whole line")
def endless_edges(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(None, [go(1 + m - 5j, 1 + m + 2j, 4 + 6j)], [box(-5 - 2j, 2j)])


@FAMILIES.add("lets a move run on past its ends")
def endless_moves(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(None, [go(-4, -1 - m)], [choose.pick([box(-0.5j, 4 + 3j), Disk(2, 2)])])


@FAMILIES.add("takes a polygon for its bounding box")
def bounding_box(choose: Choices) -> Sketch:
    return Sketch(None, [go(7 + 4j, 4 + 4j, 4 + 7j)], [[5, 5j, -5, -5j]], keep=["axes"])


@FAMILIES.add("skips a polygon whose box the centre's path misses")
def box_not_grown(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(WALL, [go(-5 + 1j, 5 + 1j)], [box(-2 - 3j, 2 + m * 1j)], keep=["axes"])


@FAMILIES.add("fills in a polygon's hollows")
def convex_obstacles(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(None, [go(3j, 8j, (1 + m) * 1j)], [_CUP])


@FAMILIES.add("takes the boundary for its convex hull")
def convex_boundary(choose: Choices) -> Sketch:
    return Sketch(WALL, [go(-4.5 + 3j, 4.5 + 3j)], boundary=_CUP)


@FAMILIES.add("counts a vertex twice when the ray of its inside test meets it")
def ray_through_vertex(choose: Choices) -> Sketch:
    return Sketch(
        None,
        [go(8 * z, 9 * z) for z in (1, 1j, -1, -1j)],
        [[4, 4j, -4 + 2j, -4 - 4j, 2 - 4j]],
        keep=["axes"],
    )


@FAMILIES.add("finds the inside of anticlockwise polygons only")
def clockwise_obstacle(choose: Choices) -> Sketch:
    return Sketch(WALL, [go(-1, 1j)], [box(-4 - 4j, 5 + 4j)[::-1]], keep=["rings"])


@FAMILIES.add("finds the inside of clockwise polygons only")
def anticlockwise_obstacle(choose: Choices) -> Sketch:
    return Sketch(WALL, [go(-1, 1j)], [box(-4 - 4j, 5 + 4j)], keep=["rings"])


@FAMILIES.add("takes a clockwise boundary to be inside out")
def clockwise_boundary(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(None, [go(5, 1 + m)], boundary=box(-5j, 9 + 5j)[::-1], keep=["rings"])


@FAMILIES.add("fills a ring that crosses itself by winding number, not by the even-odd rule")
def winding_rule(choose: Choices) -> Sketch:
    return Sketch(None, [go(-1, 1)], [[12j, -7 - 10j, 11 + 4j, -11 + 4j, 7 - 10j]])


@FAMILIES.add("counts crossings over all polygons at once, so that two which overlap cancel")
def overlaps_cancel(choose: Choices) -> Sketch:
    return Sketch(WALL, [go(-1, 1j)], [box(-7 - 4j, 4 + 5j), box(-4 - 6j, 8 + 4j)])


@FAMILIES.add("drops a ring of one point")
def posts_dropped(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(WALL, [go(-5 + 1j, 6 + 1j)], [[m * 1j]])


@FAMILIES.add("drops a ring of two points, which has no area")
def thin_walls_dropped(choose: Choices) -> Sketch:
    return Sketch(WALL, [go(-4, 5 + choose.below(3) * 1j)], [[-5j, 6j]])


@FAMILIES.add("fails on an edge of length zero")
def repeated_vertex(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(None, [go(-4 + 1j, -1 - m)], [[0, 0, 4 - 2j, 4 + 2j, 0]])


@FAMILIES.add("skips an edge that is parallel to the move")
def parallel_skipped(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(WALL, [go(-2 + 1j, 3 + 1j)], [box(-8 - 4j, 8 + m * 1j)], keep=["axes"])


@FAMILIES.add("takes a move in line with an edge to cross it")
def collinear_crosses(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(None, [go(-6, -1 - m)], [box(0, 4 + 3j)], keep=["axes"])


@FAMILIES.add("grows a polygon with sharp corners in place of round ones")
def mitred_corners(choose: Choices) -> Sketch:
    return Sketch(None, [go(4 + 4j, 0.75 + 0.75j, 5 + 2j)], [box(-4 - 4j, 0)])


@FAMILIES.add("returns after the first obstacle")
def first_obstacle_only(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(
        WALL,
        [go(-5 + 1j, 5 + 1j)],
        [box(5j, 2 + 7j), Disk(-7j, 1), [m * 1j, -1 - 3j, 1 - 3j]],
        keep=["obstacles"],
    )


@FAMILIES.add("leaves out the last obstacle")
def last_obstacle_skipped(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(
        WALL,
        [go(-5 + 1j, 5 + 1j)],
        [*(Disk(3 * k - 7j, 1) for k in range(choose.below(9))), box(-1 - 3j, 1 + m * 1j)],
        keep=["obstacles"],
    )
