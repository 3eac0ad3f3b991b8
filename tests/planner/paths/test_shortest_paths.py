"""One robot: lengths known by construction, and inputs that break other tools."""

import math
import random
from itertools import combinations

import networkx
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import unitdisk
from kernel import Bend, Circle, Point, Scene
from planner import shortest_path
from tests.scenes import TURN_30, door

ROOM = [(-10, -10), (10, -10), (10, 10), (-10, 10)]
TINY = "10**-50"


def length(scene):
    outcome = unitdisk.plan(scene)
    assert outcome.status != "gave-up", outcome.reason
    if outcome:
        assert outcome.travel == pytest.approx(outcome.lower_bound, abs=1e-6)
    return outcome.travel


def around(radius, distance):
    """From one side of a circle to the other, both ends `distance` from its centre."""
    return 2 * math.sqrt(distance**2 - radius**2) + 2 * radius * math.asin(radius / distance)


def one(start, target, obstacles=(), boundary=None):
    return Scene([start], [target], boundary=boundary, obstacles=obstacles)


def corridor(width):
    top = f"{width}-1"
    return [
        (-6, -3),
        (-3, -3),
        (-3, -1),
        (3, -1),
        (3, -3),
        (6, -3),
        (6, 3),
        (3, 3),
        (3, top),
        (-3, top),
        (-3, 3),
        (-6, 3),
    ]


def bent_corridor(width):
    return [
        (-2, -7),
        (0, -7),
        (0, 0),
        (7, 0),
        (7, 2),
        (3, 2),
        (3, width),
        (2, width),
        (2, 2),
        (-2, 2),
    ]


def round_corridor(outer):
    far = [(outer, 0), Bend((0, 0), "ccw"), (0, outer)]
    return [
        (3, -4),
        (6, -4),
        (6, 0),
        *far,
        (0, 6),
        (-4, 6),
        (-4, 3),
        (0, 3),
        Bend((0, 0), "cw"),
        (3, 0),
    ]


KNOWN = {
    "open plane": (one((0, 0), (3, 4)), 5),
    "post": (one((-3, 0), (3, 0), [[(0, 0)]]), around(1, 3)),
    "disk": (one((-5, 0), (5, 0), [Circle((0, 0), 2)]), around(3, 5)),
    "half a turn about a thin wall": (one((-4, 1), (-4, -1), [[(-20, 0), (0, 0)]]), 8 + math.pi),
    "start touches a wall": (one((-9, 0), (9, 9), boundary=ROOM), math.hypot(18, 9)),
    "start and target touch a post": (one((-1, 0), (1, 0), [[(0, 0)]]), math.pi),
    "corridor of width 2": (one((-5, 0), (5, 0), boundary=corridor(2)), 10),
    "corridor too narrow": (one((-5, 0), (5, 0), boundary=corridor(f"2-{TINY}")), None),
    "bent corridor of width 2": (
        one((-1, -6), (6, 1), boundary=bent_corridor(2)),
        12 + math.pi / 2,
    ),
    "bent corridor too narrow": (one((-1, -6), (6, 1), boundary=bent_corridor(f"2-{TINY}")), None),
    "round corridor of width 2": (
        one((4, -2), (-2, 4), boundary=round_corridor(5)),
        4 + 2 * math.pi,
    ),
    "round corridor too narrow": (
        one((4, -2), (-2, 4), boundary=round_corridor(f"5-{TINY}")),
        None,
    ),
    "door of width 2": (door(2, [(-4, 2)], [(4, -2)]), 2 * (4 + 2 * math.atan(1 / 4))),
    "door too narrow": (door(f"2-{TINY}"), None),
    "hole touching the boundary": (
        one((-3, 0), (3, 0), [[(0, -10), (1, -5), (0, 0), (-1, -5)]], ROOM),
        around(1, 3),
    ),
    "obstacles touching at one corner": (
        one(
            (-5, 5),
            (5, -5),
            [[(0, 0), (10, 0), (10, 10), (0, 10)], [(0, 0), (-10, 0), (-10, -10), (0, -10)]],
            ROOM,
        ),
        None,
    ),
    "in and out at collinear vertices": (
        one((-5, 0), (5, 0), [[(-2, 0), (0, 1), (2, 0), (0, -1)]]),
        2 * (5 + math.atan(1 / 5) + math.asin(1 / math.sqrt(26))),
    ),
    "along collinear corners": (one((-9, 1), (9, 1), [[(x, 0)] for x in (-4, 0, 4)]), 18),
    "nearly collinear and far": (
        one((-9, 1), (9, 1), [[(-(10**15), -1), (0, "10**-20"), (10**15, -1), (0, -5)]]),
        18,
    ),
    "overlapping disks": (
        one((0, -5), (0, 5), [Circle((0, 0), 2), Circle((1, 0), 2), Circle((0, 0), 2)]),
        around(3, 5),
    ),
    "overlapping arcs": (
        one(
            (-5, 0),
            (5, 0),
            [
                [(2, 0), Bend((0, 0), "ccw"), (0, 2), (0, -9)],
                [("6/5", "8/5"), Bend((0, 0), "ccw"), (-2, 0), (0, -9)],
            ],
        ),
        around(3, 5),
    ),
}


@pytest.mark.parametrize(
    "change", [{}, TURN_30, {"shift": (10**9, -(10**9))}], ids=["plain", "turned", "far"]
)
@pytest.mark.parametrize("name", KNOWN)
def test_known_lengths(name, change):
    scene, expected = KNOWN[name]
    assert length(scene.transformed(**change)) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("first", range(4))
@pytest.mark.parametrize("way", [1, -1])
def test_a_tangent_does_not_depend_on_the_first_vertex(first, way):
    square = [(0, 0), (4, 0), (4, -9), (0, -9)][::way]
    scene = one((-1, -2), (5, -2), [square[first:] + square[:first]])
    assert length(scene) == pytest.approx(8 + math.pi)


def test_a_door_too_narrow_by_a_hair_is_walked_around():
    scene = one((-3, 0), (3, 0), [[(0, 1)], [(0, f"-1+{TINY}")]])
    expected = 2 * (3 + 2 * math.atan(1 / 3))
    assert length(scene) == pytest.approx(expected)


def test_shortest_path_is_exact():
    pieces = shortest_path(Scene([], [], obstacles=[[(0, 0), (0, -9)]]), Point(-2, 0), Point(2, 0))
    assert [piece.end for piece in pieces] == [
        Point("-1/2", "sqrt(3)/2"),
        Point("1/2", "sqrt(3)/2"),
        Point(2, 0),
    ]


def polygon_path(shapes, start, target, radius):
    """An independent estimate: a visibility graph on obstacles grown by Shapely."""
    grown = shapely.union_all([shape.buffer(radius, quad_segs=6) for shape in shapes])
    inner = grown.buffer(-1e-7)
    nodes = [start, target, *map(tuple, shapely.get_coordinates(grown))]
    pairs = list(combinations(nodes, 2))
    shapely.prepare(inner)
    graph = networkx.Graph()
    graph.add_nodes_from(nodes)
    for (a, b), hit in zip(
        pairs, shapely.intersects(inner, shapely.linestrings(pairs)), strict=True
    ):
        if not hit:
            graph.add_edge(a, b, weight=math.dist(a, b))
    return networkx.single_source_dijkstra_path_length(graph, start).get(target, math.inf)


@given(st.integers(0, 10**6))
def test_lengths_lie_between_polygonal_estimates(seed):
    rng = random.Random(seed)
    rings = []
    for _ in range(rng.randint(1, 6)):
        x, y = rng.randint(-6, 6), rng.randint(-6, 6)
        rings.append(
            [(x + rng.randint(-3, 3), y + rng.randint(-3, 3)) for _ in range(rng.randint(1, 3))]
        )
    shapes = [shapely.MultiPoint(ring).convex_hull for ring in rings]
    start, target = (-11, rng.randint(-4, 4)), (11, rng.randint(-4, 4))
    found = length(one(start, target, rings))
    assert polygon_path(shapes, start, target, 0.999) <= found + 1e-6
    assert found <= polygon_path(shapes, start, target, 1.02) + 1e-6
