"""The free space of random scenes, which are large enough for the float filters to take part."""

from fractions import Fraction

import pytest

import unitdisk
from kernel import Bend, Circle, Point, Real, Ring, Scene, distance_squared, sqrt

from .formulas import ALL, Closed, arc, own_probes, pieces_of, some

pytestmark = pytest.mark.parametrize("seed", range(20))


def obstacle(rng, nudge):
    """A shape of the small grid, moved by whole steps and perhaps by the nudge."""
    shape = rng.choice([kind for kind in ALL if kind is not arc])(rng)
    step = Point(*(rng.randint(0, 8) + rng.randint(-1, 1) * nudge for _ in "xy"))
    if isinstance(shape, Circle) and shape.radius:
        return Circle(shape.center + step, shape.radius)
    if isinstance(shape, Ring):
        items = shape.items
    else:
        (piece,) = pieces_of(shape)
        items = [piece] if isinstance(piece, Point) else [piece.start, piece.end]
    return Ring(Bend(x.center + step, x.turn) if isinstance(x, Bend) else x + step for x in items)


def fits(scene, p):
    if p not in Closed(scene.boundary) or any(p in Closed(o) for o in scene.obstacles):
        return False
    pieces = (piece for o in (scene.boundary, *scene.obstacles) for piece in pieces_of(o))
    return all(distance_squared(p, piece) >= scene.radius**2 for piece in pieces)


def random_scene(rng):
    nudge = rng.choice([0, 0, Fraction(1, 10**15), Fraction(1, 10**25)])
    room = Ring([(-1, -1), (13, -1), (13, 13), (rng.randint(0, 12), rng.randint(9, 14)), (-1, 13)])
    radius = Real(rng.choice(["1/2", "1/2", 1, 1, "3/2", 2, "sqrt(2)/2"]))
    return Scene([], [], radius, boundary=room, obstacles=[obstacle(rng, nudge) for _ in range(7)])


def test_points_against_exact_distances(rng):
    scene = random_scene(rng)
    free = unitdisk.free_space(scene)
    halves = [Point(rng.randint(0, 24), rng.randint(0, 24)) / 2 for _ in range(25)]
    lone = [p for p, _ in (free - free.interior().closure()).vertices()]
    for p in halves + some(rng, lone, 10) + own_probes(rng, free, 20):
        assert (p in free) == fits(scene, p), p


def test_turning_and_moving_change_nothing(rng):
    scene, turn, shift = random_scene(rng), (sqrt(3) / 2, "1/2"), Point(10**9, -(10**9))
    free, moved = unitdisk.free_space(scene), unitdisk.free_space(scene.transformed(*turn, shift))
    assert float(moved.area()) == pytest.approx(float(free.area()), rel=1e-14)
    assert len(moved.components()) == len(free.components())
    assert len((~moved).components()) == len((~free).components())
    for p in own_probes(rng, free, 20):
        assert (p.rotated(*turn) + shift in moved) == (p in free), p
