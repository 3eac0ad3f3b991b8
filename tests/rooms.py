"""Random rooms that are tight for three or four robots of radius 1.

Nothing here asks the planner. A room is drawn, and grown until the robots fit in it. Its free space
is connected, so only the robots can keep each other from their targets.
"""

import math
from fractions import Fraction
from itertools import count

import numpy as np
import shapely

from kernel import Bend, Circle, Ring, Scene

# Shapely's circles are polygons, so positions keep this much more than the radius from walls.
_SPARE = 0.005


def _polygon(rng, size):
    """Five to seven corners about a centre, convex or not."""
    corners = rng.integers(5, 8)
    angles = (np.arange(corners) + rng.uniform(-0.3, 0.3, corners)) * math.tau / corners
    z = size * rng.uniform(0.6, 1.2, corners) * np.exp(1j * angles)
    return list(zip(z.real * rng.uniform(1, 1.5), z.imag, strict=True)), []


def _box(rng, size):
    x, y = size * rng.uniform(1, 1.8), size
    return [(-x, -y), (x, -y), (x, y), (-x, y)], []


def _tee(rng, size):
    w, v = rng.uniform(1.03, 1.4, 2)
    left, right, down = 1.5 + size * rng.uniform(0.4, 1.6, 3)
    stem = [(-v, -w), (-v, -down), (v, -down), (v, -w)]
    return [(-left, -w), *stem, (right, -w), (right, w), (-left, w)], []


def _ell(rng, size):
    w, v = rng.uniform(2.1, 4, 2)
    x, y = np.array([v, w]) + size * rng.uniform(0.5, 1.5, 2)
    return [(0, 0), (x, 0), (x, w), (v, w), (v, y), (0, y)], []


def _round(rng, size):
    return size, []


def _ring(rng, size):
    """A round room with a pillar, which is a little off its centre."""
    return 1 + size, [(*rng.uniform(-0.4, 0.4, 2), size * rng.uniform(0.1, 0.5))]


def _posts(rng, size):
    posts = size * rng.uniform(-0.7, 0.7, (rng.integers(1, 3), 2))
    return _box(rng, size)[0], [(x, y, 0) for x, y in posts]


SHAPES = {f.__name__[1:]: f for f in (_polygon, _box, _tee, _ell, _round, _ring, _posts)}


def shape_of(seed):
    return list(SHAPES)[seed % len(SHAPES)]


def room(seed):
    """Two rooms in three are labeled. In half of those the robots trade places among themselves."""
    rng = np.random.default_rng(seed)
    robots, labeled = rng.integers(3, 5), rng.random() < 2 / 3
    for attempt in count():
        draw = SHAPES[shape_of(seed)]
        for size in np.arange(1.2, 4.5, 0.05):
            if _placements(rng, *draw(np.random.default_rng([seed, attempt]), size), robots):
                break
        size *= rng.uniform(1, 1.2)
        outline, disks = draw(np.random.default_rng([seed, attempt]), size)
        if placements := _placements(rng, outline, disks, robots):
            break
    starts, targets = placements
    if labeled and rng.random() < 1 / 2:
        while (order := rng.permutation(robots).tolist()) == sorted(order):
            pass
        targets = [starts[k] for k in order]
    obstacles = [Circle(_point(x, y), _short(r)) if r else [_point(x, y)] for x, y, r in disks]
    return Scene(starts, targets, labeled=labeled, boundary=_boundary(outline), obstacles=obstacles)


def _placements(rng, outline, disks, robots):
    """Two uniformly random placements, or None if they are too rare or the free space is split."""
    floor = shapely.Polygon(outline) if isinstance(outline, list) else _disk(0, 0, outline)
    free = floor.buffer(-1 - _SPARE)
    for x, y, radius in disks:
        free -= _disk(x, y, radius + 1 + _SPARE)
    if free.is_empty or free.geom_type != "Polygon":
        return None
    points = rng.uniform(free.bounds[:2], free.bounds[2:], (1000, 2))
    z = points[shapely.contains_xy(free, points)] @ [1, 1j]
    if not len(z):
        return None
    tries, (i, j) = rng.choice(z, (10_000, robots)), np.triu_indices(robots, 1)
    found = tries[(abs(tries[:, i] - tries[:, j]) > 2 + _SPARE).all(axis=1)][:2]
    return [[_point(p.real, p.imag) for p in row] for row in found] if len(found) == 2 else None


def _disk(x, y, radius):
    return shapely.Point(x, y).buffer(radius, quad_segs=32)


def _short(x):
    return Fraction(round(x * 1000), 1000)


def _point(x, y):
    return _short(x), _short(y)


def _boundary(outline):
    if isinstance(outline, list):
        return Ring(_point(*corner) for corner in outline)
    r, bend = _short(outline), Bend((0, 0), "ccw")
    return Ring([(r, 0), bend, (0, r), bend, (-r, 0), bend, (0, -r), bend])
