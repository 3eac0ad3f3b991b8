"""Offsets against exact distances, and against their laws."""

from fractions import Fraction

import pytest

from kernel import Point, Real, Region, sqrt

from .formulas import AXES, GRID, HAIR, Cells, Complement, formula, normal, own_probes, some

pytestmark = pytest.mark.parametrize("seed", range(60))

# On the grid, each of these makes shifted edges and circles touch or coincide.
DISTANCES = [Real(d) for d in ("1/2", "1/2", 1, 1, 2, "3/2", "1/3", sqrt(2), sqrt(2) / 2)]


def at_the_distance(rng, cells, d):
    """Points d from a vertex or an edge, and a hair nearer and farther."""
    rays = [(p, rng.choice([*AXES, Point(3, -4), Point(1, 1)])) for p in cells.vertices]
    for piece, (p, _, _) in cells.edges:
        rays += [(p, normal(piece, p)), (p, -normal(piece, p))]
    for p, direction in some(rng, rays, 8):
        unit = direction / direction.norm()
        yield from (p + unit * length for length in (d, d - HAIR, d + HAIR))


@pytest.mark.parametrize("side", [1, -1], ids=["grown", "shrunk"])
def test_points_against_exact_distances(rng, side):
    given, d = formula(rng, rng.randint(1, 3)), rng.choice(DISTANCES)
    print("offset", side * d)
    offset, cells = given.region().offset(side * d), Cells(given)
    compare = cells.closure(given if side > 0 else Complement(given))
    probes = [*at_the_distance(rng, cells, d), *own_probes(rng, offset, 25)]
    probes += [p * rng.choice([1, Fraction(1, 2)]) for p in some(rng, GRID, 20)]
    for p in probes:
        assert (p in offset) == (side * compare(p, d) <= 0), p
    for p, inside in some(rng, offset.vertices(), 10):
        assert inside and compare(p, d) == 0, p


def test_laws_of_growing(rng):
    a, b = formula(rng, 2).region(), formula(rng, 1).region()
    d, e = rng.choice(DISTANCES), rng.choice(DISTANCES)
    print("offsets", d, e)
    grown = a.offset(d)
    assert a.offset(0) == a.closure() <= grown.interior()
    assert grown == grown.closure() == grown.interior().closure()
    assert grown.offset(e) == a.offset(d + e)
    assert (a | b).offset(d) == grown | b.offset(d)
    assert grown == a | a.boundary().offset(d)


def test_laws_of_shrinking(rng):
    a, b = formula(rng, 2).region(), formula(rng, 1).region()
    d, e = rng.choice(DISTANCES) / 2, rng.choice(DISTANCES) / 2
    print("offsets", d, e)
    shrunk = a.offset(-d)
    assert shrunk == shrunk.closure() <= a.interior()
    assert shrunk.offset(-e) == a.offset(-d - e)
    assert (a & b).offset(-d) == shrunk & b.offset(-d)
    assert shrunk | (~a).offset(d) == ~Region()
    assert not (shrunk & (~a).offset(d)).interior()


def test_opening_and_closing(rng):
    a, d = formula(rng, 2).region().closure(), rng.choice(DISTANCES)
    print("offset", d)
    assert a.offset(-d).offset(d) <= a
    grown = a.offset(d)
    closed = grown.offset(-d)
    assert a <= closed
    assert closed.offset(d) == grown
