"""What thins the tangent graph must lose no free tangent, and no shortest path."""

import itertools
import math
import random

import numpy as np
import pytest
import shapely

import unitdisk
from kernel import Circle, Point, Real, Scene, Segment
from planner import shortest_path
from tests.scenes import TURN_30
from unitdisk._planner.paths import lines, roadmap, wall_bitmap
from unitdisk._planner.paths.distances import lower_bounds
from unitdisk._planner.paths.roadmap import Roadmap
from unitdisk._planner.paths.routes import Router
from unitdisk._planner.paths.sites import Sites

HAIR = Real("10**-30")


def shelves(seed):
    """Boxes, posts and disks on a lattice, a few of them a hair off it, and places between."""
    rng, obstacles = random.Random(seed), []
    for x, y in itertools.product(range(0, 36, 6), range(0, 20, 4)):
        top = y + 1 + rng.choice([0, 0, 0, 0, HAIR, -HAIR])
        box = [(x, y), (x + 2, y), (x + 2, top), (x, top)]
        obstacles += rng.choice([[box]] * 4 + [[], [[(x, top)]], [Circle((x + 1, y + 1), 1)]])
    places = rng.sample(list(itertools.product(range(-2, 36, 6), range(-1, 20))), 12)
    return Scene([], [], obstacles=obstacles), [Point(*p) for p in places]


def graph(scene, places):
    return Roadmap(scene, places, [scene.radius] * len(places))


def every_side(sites, these, those):
    sides = (
        [2 * k + way for k in group for way in (0, 1) if sites.radius[k] or not way]
        for group in (these, those)
    )
    return np.array(list(itertools.product(*sides)), dtype=int).reshape(-1, 2).T


@pytest.mark.parametrize("change", [{}, TURN_30], ids=["plain", "turned"])
@pytest.mark.parametrize("seed", range(3))
def test_the_quick_filters_leave_the_graph_as_it_is(monkeypatch, seed, change):
    scene, places = shelves(seed)
    scene = scene.replace(starts=places, targets=places).transformed(**change)
    monkeypatch.setattr(wall_bitmap, "_FEW_SEGMENTS", 0)
    filtered = graph(scene, scene.starts).tangents
    monkeypatch.setattr(wall_bitmap, "_MOST_CELLS", 0)
    monkeypatch.setattr(Sites, "facing_sides", every_side)
    whole = graph(scene, scene.starts).tangents
    assert len(whole) > 500
    assert sorted(filtered[["source", "sink"]].tolist()) == sorted(
        whole[["source", "sink"]].tolist()
    )


def test_the_bitmap_stays_within_reach_of_the_walls(monkeypatch):
    monkeypatch.setattr(wall_bitmap, "_FEW_SEGMENTS", 0)
    rng = np.random.default_rng(0)
    posts = 3 * np.arange(60) + rng.random(60) + 1j * rng.random(60)
    a, b = np.append(posts, -9j), np.append(posts, 170 - 5j)
    points = rng.uniform(-5, 185, 400_000) + 1j * rng.uniform(-12, 4, 400_000)
    reach = np.append(0.5, np.full(60, 0.995))
    shaded = np.delete(points, wall_bitmap.WallBitmap(a, b, reach).unblocked(points, 0 * points))
    walls = shapely.union_all(
        [shapely.LineString([(0, -9), (170, -5)]), *shapely.points(posts.real, posts.imag)[1:]]
    )
    assert len(shaded) > 10_000
    assert shapely.distance(walls, shapely.points(shaded.real, shaded.imag)).max() < 0.99


@pytest.mark.parametrize("seed", range(4))
def test_chains_along_lines_keep_every_distance(monkeypatch, seed):
    scene, places = shelves(seed)
    whole = graph(scene, places)
    monkeypatch.setattr(lines, "_MANY_CORNERS", 0)
    thin = graph(scene, places)
    assert len(thin.tangents) < len(whole.tangents)
    starts, goals = np.arange(6), np.arange(6, 12)
    assert lower_bounds(thin, starts, goals) == pytest.approx(lower_bounds(whole, starts, goals))
    for start, goal in itertools.product(starts.tolist(), goals.tolist()):
        lengths = []
        for router in map(Router, (whole, thin)):
            router.closed[:] = seed % 2
            router.closed[[start, goal]] = False
            lengths.append((route := router.route(start, goal)) and route.length)
        assert lengths[1] == pytest.approx(lengths[0], abs=1e-7)


def test_a_chain_along_a_line_is_one_move(monkeypatch):
    monkeypatch.setattr(lines, "_MANY_CORNERS", 0)
    comb = Scene([], [], obstacles=[[(x, 0), (x, -99)] for x in range(0, 20, 4)])
    pieces = shortest_path(comb, Point(-1, -3), Point(17, -3))
    assert len(pieces) == 5 and pieces[2] == Segment((0, 1), (16, 1))


def test_a_chain_goes_round_a_disk_that_it_overlaps_by_a_hair(monkeypatch):
    monkeypatch.setattr(lines, "_MANY_CORNERS", 0)
    comb = Scene([], [], obstacles=[[(x, 0), (x, -99)] for x in range(0, 20, 4)])
    router = Router(graph(comb, [Point(-1, -3), Point(17, -3), Point(6, HAIR)]))
    router.closed[2] = True
    route = router.route(0, 1)
    assert route.length == pytest.approx(22 + math.pi) and 2 not in route.blockers


def test_emptied_caches_change_no_plan(monkeypatch):
    row = [(4 * k, 0) for k in range(6)]
    far = [(40 + 4 * k, 0) for k in range(6)]
    scene = Scene(row, far, labeled=True, obstacles=[[(30, -2), (30, 2)]])
    expected = unitdisk.plan(scene).plan
    monkeypatch.setattr(roadmap, "_CACHED_TANGENTS", 0)
    assert expected is not None and unitdisk.plan(scene).plan == expected
