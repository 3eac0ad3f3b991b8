"""Corridors, rings, bays and bends, each turned and moved. Every scene is solvable as built."""

import cmath
import math
import re
from fractions import Fraction

import pytest

import unitdisk
from kernel import Bend, Circle, Point, Scene, UndecidedError
from unitdisk._kernel.runtime.limits import Limit, TimeUpError
from unitdisk._planner.fleet.together import fleet_plans


def turned(x, y):
    x, y = Fraction(f"{x:.4f}"), Fraction(f"{y:.4f}")
    return Point((3 * x - 4 * y) / 5 + 1000, (4 * x + 3 * y) / 5 - Fraction(77, 3))


def scene_of(starts, targets, boundary, labeled=True, **more):
    starts, targets, boundary = ([turned(*p) for p in ps] for ps in (starts, targets, boundary))
    return Scene(starts, targets, boundary=boundary or None, labeled=labeled, **more)


def row(first, count, y, apart=3.1):
    return [(first + apart * k, y) for k in range(count)]


def corridor(length, width, count, apart=3.1, end=2, **more):
    """Two convoys trade ends, and the robot at the back of each goes farthest."""
    west, east = row(end, count, width / 2, apart), row(length - end, count, width / 2, -apart)
    box = [(0, 0), (length, 0), (length, width), (0, width)]
    return scene_of(west + east, east + west, box, **more)


def lane_with_bay(west, east, depth, **more):
    """Two convoys meet in a single lane with a bay in the middle, and each keeps its order."""
    half = 3.1 * (west + east) + 4
    bay = [(1.4, 2.8), (1.4, 2.8 + depth), (-1.4, 2.8 + depth), (-1.4, 2.8)]
    box = [(-half, 0), (half, 0), (half, 2.8), *bay, (-half, 2.8)]
    starts = row(2 - half, west, 1.4) + row(half - 2, east, 1.4, -3.1)
    targets = row(half - 2.3, west, 1.4, -3.1)[::-1] + row(2.3 - half, east, 1.4)[::-1]
    return scene_of(starts, targets, box, **more)


def rooms_with_bend(count, width, **more):
    """Two convoys trade rooms through a lane with a right angle."""
    w, west = width / 2, [(-4.1 - 3.1 * (k // 4), 3.1 * (k % 4) - 5) for k in range(count)]
    north = [(30 + y, 30 - x) for x, y in west]
    outer = [(0, -w), (30 + w, -w), (30 + w, 30), (39, 30), (39, 46), (21, 46), (21, 30)]
    inner = [(30 - w, 30), (30 - w, w), (0, w), (0, 9), (-16, 9), (-16, -9), (0, -9)]
    return scene_of(west + north, north + west, outer + inner, **more)


def ring_road(count, shift, radius, width):
    z = [cmath.rect(radius, 0.1 + 2 * math.pi * k / count) for k in range(count)]
    starts, centre = [turned(p.real, p.imag) for p in z], turned(0, 0)
    inner, far = Circle(centre, f"{radius - width / 2:.4f}"), radius + width / 2
    corners = [(far, 0), (0, far), (-far, 0), (0, -far)]
    outer = [item for p in corners for item in (turned(*p), Bend(centre, "ccw"))]
    targets = starts[shift:] + starts[:shift]
    return Scene(starts, targets, obstacles=[inner], boundary=outer, labeled=True)


def two_doors():
    """The large robot's door is just as wide as it is. The small one's room has a door for it."""
    box = [(0, 0), (40, 0), (40, 20), (0, 20)]
    walls = [(13, 0, 13, 7.3), (13, 11.3, 13, 20), (27, 0, 27, 15.1), (27, 15.75, 27, 20)]
    obstacles = [[turned(a, b), turned(c, d)] for a, b, c, d in walls]
    starts, targets = [(5, 5), (4, 15)], [(20, 15.5), (35, 3)]
    return scene_of(starts, targets, box, obstacles=obstacles, radii=["2", "0.3"])


def far_apart(distance):
    starts = [(0, 0), (3, 0.1), (6.1, 0), (distance, 5)]
    return scene_of(starts, [*starts[2::-1], (distance, 7.7)], [])


# Each scene, and the most makespan over its lower bound.
SCENES = {
    "two lanes": (corridor(80, 4.02, 3), 1.3),
    "two wide lanes": (corridor(200, 5.7, 8), 1.3),
    "positions on a lattice": (corridor(100, 4.5, 3, apart=3), 1.3),
    "walls on a lattice": (corridor(99, 4.5, 2, apart=4.5, end=2.25), 1.3),
    "long corridor": (corridor(5000, 4.5, 2), 1.1),
    "deep bay": (lane_with_bay(3, 3, 7), math.inf),
    "bay for one": (lane_with_bay(2, 3, 2.3), math.inf),
    "bay, mixed": (lane_with_bay(2, 2, 5, radii=["1", "0.8"] * 2, speeds=[1, 2, 3, 1]), math.inf),
    "bend": (rooms_with_bend(6, 2.1), 3),
    "bend, crowded": (rooms_with_bend(10, 2.02), 3.5),
    "ring": (ring_road(16, 7, 9, 2.1), 1.3),
    "two doors": (two_doors(), 1.3),
    "far apart": (far_apart(10**6), 2),
}


def first_plan(scene, delay=0):
    with Limit(steps=5_000_000):
        return next(filter(None, fleet_plans(scene, "makespan", None, delay)))


@pytest.mark.parametrize("name", SCENES)
def test_the_fleet_planner_follows_the_free_space(name):
    scene, most = SCENES[name]
    found = first_plan(scene)
    assert unitdisk.certify(scene, found.plan).valid
    assert float(found.plan.makespan) <= most * found.makespan_lower_bound


@pytest.mark.parametrize("steps", [300, 10**7], ids=["time runs out", "lattices run out"])
def test_a_search_that_fails_says_who_is_stuck_and_where(steps):
    box, names = [(0, 0), (12, 0), (12, 3), (0, 3)], ["tug", "cart"]
    scene = Scene([(2, 1.5), (9.7, 1.6)], [(10, 1.5), (2.3, 1.5)], boundary=box, labeled=True)
    said = []
    with Limit(steps=steps), pytest.raises(TimeUpError if steps < 10**7 else UndecidedError):
        list(fleet_plans(scene.replace(names=names), "makespan", None, on_stuck=said.append))
    name, x, y = re.search(r"attempt, (\w+) .*? at \((.+?), (.+?)\)", said[-1]).groups()
    assert {"tug": "(10, 1.5)", "cart": "(2.3, 1.5)"}[name] in said[-1]
    assert 1 <= float(x) <= 11 and 1 <= float(y) <= 2


def test_plan_gives_the_stuck_robots_as_its_reason():
    outcome = unitdisk.plan(corridor(12, 3, 1, speeds=[1, 2]), minimize="makespan")
    assert outcome.status == "gave-up" and re.search(r"robot \d .* at \(", outcome.reason)


def test_shunting_allows_for_a_delay():
    scene = lane_with_bay(2, 2, 5)
    assert unitdisk.certify(scene, first_plan(scene, 2).plan, delay=2).valid
