"""The certifier's lemmas: identities by sympy, inequalities by z3, and their premises in the code.

R is the radius, r a member's distance at rest from the leader, m the least r in its group, c the
taper and D the deepest overlap. Every premise of every inequality is shown to be needed.
"""

from types import SimpleNamespace

import pytest
import sympy
import z3

from certify import certify_plan
from kernel import Arc, Circle, Move, Plan, Point, Real, Scene, Segment, Yield
from unitdisk._certify.exact import formulas
from unitdisk._certify.exact.encounter import Encounter
from unitdisk._certify.exact.lemmas import safe_by_lemma
from unitdisk._kernel.model.timeline import Timeline

R, D, c, m, r, r2, d, k, p, p2, g, h = z3.Reals("R D c m r r2 d k p p2 g h")


def positive_part(value):
    return z3.If(value > 0, value, 0)


def push(r):
    return positive_part(c * (2 * R - r) + (1 - c) * DELTA)


def rewritten(r, nearest):
    return 2 * R - c * r - (1 - c) * nearest


DELTA = positive_part(2 * R - m)
DIFFERENCE = z3.Abs(push(r) - push(r2))

# Each name has its premises and its claim.
THEOREMS = {
    "a push is at most D": ([c >= 0, m <= r, DELTA <= D], z3.And(push(r) >= 0, push(r) <= D)),
    "a yielder clears its leader": ([c <= 1, m <= r], r + push(r) >= 2 * R),
    "pushes differ by at most D": ([c >= 0, m <= r, m <= r2, DELTA <= D], DIFFERENCE <= D),
    "pushes differ by at most c*d": ([c >= 0, z3.Abs(r - r2) <= d], c * d >= DIFFERENCE),
    # Here and below, k is the squared distance between the two directions.
    "the radii differ by at most d": (
        [r >= 0, r2 >= 0, k >= 0, d >= 0, d * d == (r - r2) ** 2 + r * r2 * k],
        z3.Abs(r - r2) <= d,
    ),
    "an equal push parts two robots": (
        [r >= 0, r2 >= 0, k >= 0, p >= 0],
        (r + p) * (r2 + p) * k >= r * r2 * k,
    ),
    # With Lagrange's identity: g is the dot product, h the cross product, d and p the lengths.
    "a stray of p costs at most p": (
        [g * g + h * h == d * d * p * p, d >= 0, p >= 0],
        d * d + 2 * g + p * p >= (d - p) ** 2,
    ),
    "the premise for two strays": (
        [d >= 2 * R + D + h, p <= D, p2 <= h, g >= d - p - p2],
        g >= 2 * R,
    ),
    "either premise for one group": (
        [z3.Or((1 - c) * d >= 2 * R, d >= 2 * R + D), p <= D, p <= c * d, g >= d - p],
        g >= 2 * R,
    ),
    "the nearest member is pushed by the overlap": ([c >= 0], push(m) == DELTA),
    "with no overlap there is no push": ([c >= 0, m <= r, m >= 2 * R], push(r) == 0),
    "with an overlap there is a push": ([m < 2 * R], push(m) > 0),
    "the rewritten law is the law": (
        [c >= 0, m <= r],
        push(r) == positive_part(rewritten(r, m)),
    ),
    "the nearest member gives the largest rewritten push": (
        [c <= 1, m <= r2],
        rewritten(r, r2) <= rewritten(r, m),
    ),
    "a member that is not overlapped need not be a rival": (
        [c >= 0, m <= r, m >= 2 * R],
        rewritten(r, m) <= 0,
    ),
    "at taper 1 the others do not matter": ([c == 1], push(r) == positive_part(2 * R - r)),
    "the denominator of a curve is positive": ([k >= 0], 1 + k * p * p > 0),
}


def check(*facts):
    solver = z3.SolverFor("QF_NRA")
    solver.set(rlimit=50_000_000)
    solver.add(*facts)
    return solver.check()


@pytest.mark.parametrize("name", THEOREMS)
def test_an_inequality_holds_and_needs_each_premise(name):
    premises, claim = THEOREMS[name]
    assert check(*premises) == z3.sat
    assert check(*premises, z3.Not(claim)) == z3.unsat
    for dropped in range(len(premises)):
        others = premises[:dropped] + premises[dropped + 1 :]
        assert check(*others, z3.Not(claim)) == z3.sat, premises[dropped]


def vanishes(expression):
    return sympy.expand(sympy.together(expression).as_numer_denom()[0]) == 0


def square(v):
    return v.dot(v)


def left(v):
    return sympy.Matrix([-v[1], v[0]])


def vector(name):
    return sympy.Matrix(sympy.symbols(f"{name}x {name}y", real=True))


def test_the_distance_of_two_points_in_polar_form():
    r1, r2, a1, a2, shift = sympy.symbols("r1 r2 a1 a2 shift", real=True)
    e1, e2 = (sympy.Matrix([sympy.cos(a), sympy.sin(a)]) for a in (a1, a2))
    pushed = square((r1 + shift) * e1 - (r2 + shift) * e2)
    polar = (r1 - r2) ** 2 + (r1 + shift) * (r2 + shift) * square(e1 - e2)
    assert sympy.simplify(sympy.expand(pushed - polar)) == 0


def test_the_identities_behind_the_triangle_inequality():
    a, b = vector("a"), vector("b")
    assert vanishes(a.dot(b) ** 2 + left(a).dot(b) ** 2 - square(a) * square(b))
    assert vanishes(square(a + b) - (square(a) + 2 * a.dot(b) + square(b)))


def test_a_push_adds_to_the_distance_from_the_leader():
    away, size = vector("away"), sympy.Symbol("size")
    r = sympy.sqrt(square(away))
    assert vanishes(square(away * size / r) - size**2)
    assert vanishes(square(away + away * size / r) - (r + size) ** 2)


def test_the_rewritten_law_and_the_difference_of_two_pushes():
    R, c, r1, r2, m = sympy.symbols("R c r1 r2 m")
    first, second = (c * (2 * R - r) + (1 - c) * (2 * R - m) for r in (r1, r2))
    assert vanishes(first - (2 * R - c * r1 - (1 - c) * m))
    assert vanishes(first - second - c * (r2 - r1))


def test_the_homogeneous_form_of_a_pushed_position():
    """`Formulas` has the leader as A·w, and the spoke, its length and the push all times w."""
    rest, leader = vector("b"), vector("a")
    w, r, size = sympy.symbols("w r size", positive=True)
    spoke, below = rest * w - leader * w, w * (r * w)
    found = (rest * below + size * w * spoke) / below
    assert all(map(vanishes, found - (rest + (rest - leader) * size / r)))


class Symbolic:
    """Just enough of `Point` for `curve` to run on symbols."""

    def __init__(self, v):
        self.v = v

    def __sub__(self, other):
        return Symbolic(self.v - other.v)

    def __mul__(self, factor):
        return Symbolic(self.v * factor)

    def left(self):
        return Symbolic(left(self.v))


def test_the_curve_of_any_arc_follows_the_half_angle_law():
    start, center, (u, half) = vector("a"), vector("o"), sympy.symbols("u half", real=True)
    arc = SimpleNamespace(start=Symbolic(start), center=Symbolic(center), half_tangent=lambda: half)
    a, p, q, k = formulas.curve(arc)
    found = a.v + (u * p.v + u**2 * q.v) / (1 + k * u**2)
    angle, spoke = 2 * sympy.atan(u * half), start - center
    cos, sin = (sympy.expand_trig(f(angle)) for f in (sympy.cos, sympy.sin))
    assert all(map(vanishes, found - (center + cos * spoke + sin * left(spoke))))


@pytest.mark.parametrize(
    ("shape", "middle", "end"),
    [
        (Point(1, 2), (1, 2), (1, 2)),
        (Segment((1, 2), (5, 0)), (3, 1), (5, 0)),
        (Arc((6, 1), (1, 6), (1, 1), "ccw"), (4, 5), (1, 6)),
        (Arc((6, 1), (1, -4), (1, 1), "cw"), (4, -3), (1, -4)),
    ],
)
def test_the_curve_of_each_kind_of_shape(shape, middle, end):
    a, p, q, k = formulas.curve(shape)
    found = [a + (p * u + q * (u * u)) / (1 + k * u * u) for u in (Real("1/2"), Real(1))]
    assert found == [Point(*middle), Point(*end)]


# Robot 0 runs along the x-axis past robot 1 at (0, 3/2), so D = 1/2. Each case gives the scene,
# the plan and the party that robot 1 meets, short of the lemma's premise by `miss`.


def passing(others=(), obstacles=(), listed=(1,), taper=1, moves=(), yields=()):
    starts = [(-9, 0), (0, 1.5), *others]
    moves = [Move(0, 0, 1, (9, 0)), *moves]
    ends = dict(enumerate(starts)) | {move.robot: move.to for move in moves}
    scene = Scene(starts, ends.values(), obstacles=obstacles)
    return scene, Plan(moves, [Yield(0, listed, 0, 1, taper), *yields])


CASES = {
    "wall": lambda miss: passing(obstacles=[[(-5, 3 - miss), (5, 3 - miss)]]),
    "disk": lambda miss: passing(obstacles=[Circle((0, 5), 2 + miss)]),
    "resting robot": lambda miss: passing([(0, 4 - miss)]),
    "mover": lambda miss: passing([(9, 4 - miss)], moves=[Move(2, 0, 1, (-9, 4 - miss))]),
    "another group": lambda miss: passing(
        [(0, 4.25 - miss), (9, 6 - miss)],
        moves=[Move(3, 0, 1, (-9, 6 - miss))],
        yields=[Yield(3, [2], 0, 1)],
    ),
    "one group, by depth": lambda miss: passing([(0, 4 - miss)], listed=(1, 2)),
    "one group, by taper": lambda miss: passing(
        [(0, 3.75)], listed=(1, 2), taper=Real("1/9") + miss
    ),
}


def encounters(scene, plan, robot=2):
    tracks = Timeline(scene, plan).tracks
    if scene.walls:
        return [Encounter.of(tracks[1][0], scene.walls[0])]
    pair = tracks[1][0], tracks[robot][0]
    return [Encounter.of(*pair), Encounter.of(*pair[::-1])]


@pytest.mark.parametrize("scale", [1, "1/3"])
@pytest.mark.parametrize("miss", [0, "10**-30"])
@pytest.mark.parametrize("name", CASES)
def test_each_premise_is_sharp(name, miss, scale):
    scene, plan = (x.transformed(scale=scale) for x in CASES[name](Real(miss)))
    assert {safe_by_lemma(e) for e in encounters(scene, plan)} == {miss == 0}
    assert certify_plan(scene, plan).valid == (miss == 0)
    assert certify_plan(scene, plan, lemmas=False).valid == (miss == 0)


def test_a_failed_premise_is_not_a_collision():
    scene, plan = passing(obstacles=[[(1.4, 1.5)]])
    assert not safe_by_lemma(*encounters(scene, plan))
    assert certify_plan(scene, plan)


def test_the_leader_needs_no_premise():
    assert [safe_by_lemma(e) for e in encounters(*passing(), robot=0)] == [True, True]


@pytest.mark.parametrize("taper", [0, "1/2", 1])
@pytest.mark.parametrize("miss", [0, "10**-30"])
@pytest.mark.parametrize("where", ["start", "end", "rest point"])
def test_the_jump_test_is_sharp(where, miss, taper):
    miss = Real(miss)
    first, last, height = {
        "start": (miss - 2, 9, 0),
        "end": (9, miss - 2, 0),
        "rest point": (-9, 9, Real("10**-30") - miss),
    }[where]
    path = [(first, height), (0, 1 if where != "rest point" else height), (last, height)]
    scene = Scene([path[0], (0, 0)], [path[2], (0, 0)])
    plan = Plan([Move(0, 0, 1, path[1]), Move(0, 1, 2, path[2])], [Yield(0, [1], 0, 2, taper)])
    faults = [(fault.kind, fault.time) for fault in certify_plan(scene, plan).violations]
    time = {"start": 0, "end": 2, "rest point": 1}[where]
    assert faults == ([("jump", time)] if miss else [])
