import math
import random

import numpy as np
import pytest
from scipy.sparse.csgraph import dijkstra

from kernel import Scene
from planner import shortest_path
from unitdisk._kernel.runtime.graphs import sparse_graph
from unitdisk._planner.fleet import bounds
from unitdisk._planner.fleet.bounds import least_costs
from unitdisk._planner.fleet.fields import fill


def round_a_post(distance, radius):
    """The shortest way between two points on either side of a post."""
    return 2 * math.sqrt(distance**2 - radius**2) + 2 * radius * math.asin(radius / distance)


def test_each_robot_has_its_own_speed_and_acceleration():
    scene = Scene(
        [(0, 0), (0, 9)], [(20, 0), (1, 9)], labeled=True, radius=2,
        speeds=[2, 3], accelerations=["1/2", 4],
    )  # fmt: skip
    assert least_costs(scene) == pytest.approx((21, 20 / 2 + 4, 14 + 2 * math.sqrt(1 / 4)))


def test_each_robot_has_its_own_radius():
    scene = Scene(
        [(-9, 0), (0, -9)], [(9, 0), (0, 9)], obstacles=[[(0, 0)]], labeled=True, radii=[1, 3]
    )
    small, large = round_a_post(9, 1), round_a_post(9, 3)
    assert least_costs(scene) == pytest.approx((small + large, large, small + large))


def test_any_unlabeled_robot_may_take_any_target():
    scene = Scene([(0, 0), (10, 0)], [(-4, 0), (14, 0)], speeds=[10, "1/10"])
    assert least_costs(scene) == pytest.approx((8, 40, 40.4))
    scene = Scene([(0, 0), (4, 0)], [(8, 0), (12, 0)], speeds=[4, 1])
    assert least_costs(scene) == pytest.approx((16, 4, 7))


def test_a_robot_that_cannot_move_may_stay():
    scene = Scene([(0, 0), (0, 9)], [(0, 0), (4, 9)], speeds=[0, 1], accelerations=[0, 1])
    assert least_costs(scene) == pytest.approx((4, 5, 5))


@pytest.mark.parametrize("seed", range(3))
def test_labeled_ways_are_the_exact_shortest_paths(seed, monkeypatch):
    rng = random.Random(seed)
    spots = rng.sample([(8 * i, 8 * j) for i in range(7) for j in range(7)], 42)
    walls = [[(x - 3, y - rng.randint(-3, 3)), (x + 3, y + 2)] for x, y in spots[12:]]
    scene = Scene(spots[:6], spots[6:12], obstacles=walls, labeled=True)
    ways = [
        sum(float(piece.length().high) for piece in shortest_path(scene, start, target))
        for start, target in zip(scene.starts, scene.targets, strict=True)
    ]
    found = least_costs(scene)
    assert found == pytest.approx((sum(ways), max(ways), sum(ways))) and found.length <= sum(ways)
    monkeypatch.setattr(bounds, "_MOST_PAIRS", 3 * len(scene.walls))
    straight = sum(float((b - a).norm()) for a, b in zip(scene.starts, scene.targets, strict=True))
    assert straight * (1 - 1e-9) <= least_costs(scene).length <= found.length


@pytest.mark.parametrize("seed", range(5))
def test_fields_are_those_of_dijkstra(seed):
    rng, size = np.random.default_rng(seed), 60
    tails, heads = np.unique(rng.integers(size, size=(150, 2)), axis=0).T
    graph = sparse_graph(10 ** rng.uniform(-2, 2, len(tails)), tails, heads, size)
    fields, everyone = np.empty((size, size), np.float32), np.arange(size)
    fill(fields, everyone, graph, everyone, math.inf)
    assert np.allclose(fields, dijkstra(graph))
