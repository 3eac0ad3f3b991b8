"""Boolean operations, closure and components, against the formulas and against their laws."""

import pickle
from itertools import combinations

import pytest

from kernel import Region, intersections

from .formulas import (
    ALL,
    GRID,
    Cells,
    Closed,
    Combined,
    Complement,
    across,
    formula,
    own_probes,
    some,
)

pytestmark = pytest.mark.parametrize("seed", range(60))


def test_points_against_the_operands(rng):
    given = formula(rng, rng.randint(1, 4))
    region = given.region()
    inside = []
    for p in Cells(given).probes() + GRID:
        inside.append(p in given)
        assert (p in region) == inside[-1], p
    assert bool(region) == any(inside)
    assert bool(~region) == (not all(inside))
    assert region.is_bounded == (GRID[0] * 100 not in given)


def test_the_outline_says_which_points_belong(rng):
    given = formula(rng, 3)
    region = given.region()
    for p, inside in region.vertices():
        assert inside == (p in given), p
    for piece, inside in region.edges():
        # This fraction of the way along is no vertex of any operand.
        on, left, right = (p in given for p in across(piece, "4999/10007"))
        assert inside == on, piece
        assert not on == left == right, f"{piece} parts nothing"


def test_equality_and_inclusion_against_the_operands(rng):
    f, g = formula(rng, 2), formula(rng, 1)
    probes = Cells(Combined(f, "|", g)).probes()
    pairs = {(p in f, p in g) for p in [*probes, GRID[0] * 100]}
    a, b = f.region(), g.region()
    assert (a <= b) == ((True, False) not in pairs)
    assert (b <= a) == ((False, True) not in pairs)
    assert (a == b) == all(x == y for x, y in pairs)
    assert (a ^ b != a | b) == ((True, True) in pairs)


def test_laws_of_sets(rng):
    a, b, c = (formula(rng, count).region() for count in (2, 1, 1))
    either, both = a | b, a & b
    assert either == b | a and both == b & a
    assert either | c == a | (b | c) == Region.union([a, b, c])
    assert either & c == (a & c) | (b & c)
    assert ~either == ~a & ~b
    assert a - b == a & ~b
    assert a ^ b == either - both
    assert (a ^ b) ^ b == a
    assert (a - b) | both == a
    assert both <= a <= either
    assert not a - a and a | ~a == ~Region()


def test_closure_and_interior_against_the_operands(rng):
    given = formula(rng, 3)
    region, cells = given.region(), Cells(given)
    to_set, to_rest = cells.closure(given), cells.closure(Complement(given))
    closure, interior, boundary = region.closure(), region.interior(), region.boundary()
    for p in some(rng, cells.vertices, 20) + some(rng, cells.probes(), 20):
        touches_set, touches_rest = to_set(p, 0) == 0, to_rest(p, 0) == 0
        assert (p in closure) == touches_set, p
        assert (p in interior) == (not touches_rest), p
        assert (p in boundary) == (touches_set and touches_rest), p


def test_laws_of_closure(rng):
    a, b = (formula(rng, 2).region() for _ in "ab")
    closure, interior, boundary = a.closure(), a.interior(), a.boundary()
    assert interior <= a <= closure
    assert closure.closure() == closure and interior.interior() == interior
    assert interior == ~(~a).closure()
    assert boundary == closure - interior == (~a).boundary()
    assert not boundary.interior()
    assert (a | b).closure() == closure | b.closure()
    assert (a & b).interior() == interior & b.interior()
    regular = interior.closure()
    assert regular.interior().closure() == regular


def test_laws_of_components(rng):
    region = formula(rng, 3).region()
    parts = region.components()
    assert Region.union(parts) == region
    for part in parts:
        assert part.components() == [part]
    for a, b in some(rng, list(combinations(parts, 2)), 6):
        assert not a.closure() & b and not a & b.closure()
    probes = own_probes(rng, region, 20) + some(rng, GRID, 20)
    for p, found in zip(probes, region.component_of(probes), strict=True):
        assert [k for k, part in enumerate(parts) if p in part] == [found] * (found is not None)


def test_closed_shapes_are_connected_where_they_meet(rng):
    shapes = [Closed(rng.choice(ALL)(rng)) for _ in range(4)]
    print(shapes)

    def meet(a, b):
        corner = getattr(a.pieces()[0], "start", a.pieces()[0])
        return corner in b or any(intersections(p, q) for p in a.pieces() for q in b.pieces())

    groups = []
    for a in shapes:
        met = [group for group in groups if any(meet(a, b) or meet(b, a) for b in group)]
        groups = [g for g in groups if g not in met] + [[a, *(b for g in met for b in g)]]
    parts = Region.union(shape.region() for shape in shapes).components()
    assert len(parts) == len(groups)
    for group in groups:
        assert Region.union(shape.region() for shape in group) in parts


def test_pickling(rng):
    given = formula(rng, 3)
    region = given.region()
    copy = pickle.loads(pickle.dumps(region))
    assert copy == region
    assert [p in copy for p in GRID] == [p in given for p in GRID]
