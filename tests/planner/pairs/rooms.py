"""Seeded rooms of corridors for two robots, most of which are tight for them."""

import math
import random

import shapely

from kernel import Bend, Circle, Scene
from planner import measure


def _short(points):
    return [(round(x, 2), round(y, 2)) for x, y in points]


def room(seed):
    """Corridors along a random tree, at times with a loop, a disk, a post or a curved wall."""
    rng = random.Random(seed)
    while True:
        nodes = [(rng.uniform(0, 18), rng.uniform(0, 18)) for _ in range(rng.randint(3, 5))]
        links = [(k, rng.randrange(k)) for k in range(1, len(nodes))] + [(0, 2)] * (seed % 5 == 0)
        strips = [
            shapely.LineString([nodes[a], nodes[b]]).buffer(
                rng.uniform(1.3, 1.9), cap_style="square"
            )
            for a, b in links
        ]
        floor = shapely.union_all(strips).simplify(0.05)
        boundary = _short(floor.exterior.coords[:-1])
        obstacles = [_short(hole.coords[:-1]) for hole in floor.interiors]
        if seed % 3 == 0:
            x, y = rng.choice(boundary)
            obstacles.append(Circle((x, y), rng.choice([0, 0.3, 0.8])))
        if seed % 4 == 0:
            (a, b), (c, d) = boundary[:2]
            away = rng.choice([-3, 3])
            center = (f"({a}+{c})/2+({away})*({b}-({d}))", f"({b}+({d}))/2+({away})*({c}-({a}))")
            boundary.insert(1, Bend(center, "ccw" if away > 0 else "cw"))
        places = _short(rng.sample(nodes, 3))
        labeled = seed % 7 != 0
        starts, targets = places[:2], places[1::-1] if labeled and seed % 2 else places[:0:-1]
        radius = round(rng.uniform(0.75, 1.3), 4)
        scene = Scene(starts, targets, radius, labeled, boundary, obstacles)
        if (
            min(math.dist(places[k], places[k - 1]) for k in range(3)) > 2.7
            and not measure(scene).fault
        ):
            return scene
