"""Every kind of motion against every kind of neighbour, a hair apart and a hair too near.

The evaluator finds the nearest approach, and the neighbour is slid up to it. No sample of times
finds so brief an overlap, and no float sees it: only the roots of the right formula do.
"""

from dataclasses import dataclass, field
from fractions import Fraction

import mpmath
import pytest

from certify import certify_plan
from kernel import Bend, Circle, Move, Plan, Point, Polynomial, Real, RealRoot, Scene, Yield
from tests.certify.judge import assert_real, pair_of
from tests.evaluator import Evaluator
from unitdisk._certify.exact.roots import between

HAIR = 1e-18


@dataclass
class Party:
    """Robots and walls. The first robot, or else the wall, is the one that comes near."""

    starts: list = field(default_factory=list)
    moves: list = field(default_factory=list)
    yields: list = field(default_factory=list)
    walls: list = field(default_factory=list)


# These stay low, and reach highest near x = 0.
LOWER = {
    "line": Party([(-3, 1)], [Move(0, 1, 6, (4, 2))]),
    "arc": Party([(-3, 1)], [Move(0, 1, 6, (4, 0), (0, -3), "cw")]),
    "conchoid": Party(
        [(0, 1), (-6, 0)],
        [Move(1, 0, 2, (-1, 0)), Move(1, 2, 7, (6, "1/2"))],
        [Yield(1, [0], 0, 7)],
    ),
    "pushed from an arc": Party(
        [(0, 1), (-3, -2)], [Move(1, 0, 7, (4, -3), (0, -6), "cw")], [Yield(1, [0], 0, 7, "1/2")]
    ),
    "pushed for another": Party(
        [("1/2", 2), (-7, -2), (0, -1)],
        [Move(1, 0, 7, (6, -2))],
        [Yield(1, [2, 0], 0, 7, "1/5")],
    ),
}
UPPER = {
    "post": Party(walls=[[(1, 8)]]),
    "disk": Party(walls=[Circle((1, 9), 2)]),
    "side": Party(walls=[[(-3, 8), (5, "17/2")]]),
    "first end": Party(walls=[[(1, 8), (2, 12)]]),
    "last end": Party(walls=[[(2, 12), (1, 8)]]),
    "bulge": Party(walls=[[(-3, 9), Bend((0, 13), "ccw"), (4, 10)]]),
    "vault": Party(walls=[[(7, 8), Bend((0, -16), "ccw"), (-7, 8), (0, 30)]]),
    "horn": Party(walls=[[(1, 8), Bend((-3, 11), "ccw"), (1, 14), Bend((-7, 11), "cw")]]),
    "resting": Party([(1, 8)]),
    "line": Party([(3, 8)], [Move(0, 2, 5, (-2, 9))]),
    "arc": Party([(4, 10)], [Move(0, 0, 6, (-3, 9), (0, 13), "cw")]),
    "yielder": Party([("1/3", 8), (6, 9)], [Move(1, 0, 8, (-7, 9))], [Yield(1, [0], 0, 8)]),
}


def staged(lower, upper, shift):
    """Both parties in one scene, the upper one shifted. Each robot's target is where it ends."""
    n = len(lower.starts)
    starts = [*lower.starts, *(Point(*p) + shift for p in upper.starts)]
    moves = lower.moves + [
        Move(m.robot + n, m.start, m.end, m.to + shift, m.center and m.center + shift, m.turn)
        for m in upper.moves
    ]
    yields = lower.yields + [
        Yield(y.leader + n, [k + n for k in y.robots], y.start, y.end, y.taper)
        for y in upper.yields
    ]
    walls = Scene([], [], obstacles=upper.walls).transformed(shift=shift).obstacles
    ends = dict(enumerate(starts)) | {m.robot: m.to for m in moves}
    return Scene(starts, ends.values(), obstacles=walls), Plan(moves, yields)


def nearest_approach(scene, plan, pair):
    """The least gap, and the direction from the other party to robot 0 then."""
    rough, truth = Evaluator(scene, plan, mpmath.fp), Evaluator(scene, plan)
    start = min((k / 20 for k in range(1, 160)), key=lambda t: rough.gap(pair, t))
    gap, time = truth.descend(pair, truth.ctx.mpf(start - 0.05), truth.ctx.mpf(start + 0.05), 100)
    here = truth.position(0, time)
    if pair[0] == "robot-robot":
        away = here - truth.position(pair[2], time)
    else:
        step = 1e-40
        away = sum(d * (truth.wall_gap(0, here + d * step) - gap) for d in (1, 1j))
    return gap, away / abs(away)


def exact(z):
    return Point(*(Fraction(int(x * 2**72), 2**72) for x in (z.real, z.imag)))


def offenders(scene, plan, lemmas):
    faults, truth = certify_plan(scene, plan, lemmas=lemmas, every=True), Evaluator(scene, plan)
    for fault in faults.violations:
        assert_real(fault, truth)
    return {pair_of(fault) for fault in faults.violations}


@pytest.mark.parametrize("upper", UPPER)
@pytest.mark.parametrize("lower", LOWER)
def test_a_hair_decides(lower, upper):
    lower, upper = LOWER[lower], UPPER[upper]
    pair = ("robot-obstacle", 0, 0) if upper.walls else ("robot-robot", 0, len(lower.starts))
    gap, toward = nearest_approach(*staged(lower, upper, Point(0, 0)), pair)
    assert pair not in offenders(*staged(lower, upper, exact(toward * (gap - HAIR))), False)
    assert pair in offenders(*staged(lower, upper, exact(toward * (gap + HAIR))), True)


@pytest.mark.parametrize("upper", ["bulge", "vault"])
def test_an_arc_wall_that_is_met_sideways(upper):
    lower, upper, pair = LOWER["conchoid"], UPPER[upper], ("robot-obstacle", 0, 0)
    gap, toward = nearest_approach(*staged(lower, upper, Point(0, 0)), pair)
    for hair in (-HAIR, HAIR):
        both = staged(lower, upper, exact(toward * (gap + hair)))
        turned = (x.transformed(cos=0, sin=1) for x in both)
        assert (pair in offenders(*turned, False)) == (hair > 0)


@pytest.mark.parametrize("digits", range(3, 30, 4))
def test_the_time_that_is_tried_lies_between_two_roots(digits):
    def root():
        return Polynomial([-1, 1, 0, 1]).roots(0, 1)[0]

    box, step = root().enclosure(200), Fraction(1, 10**digits)
    assert box.low - step < between(RealRoot.of(Real(box.low - step)), root()) < box.low
    assert box.high < between(root(), RealRoot.of(Real(box.high + step))) < box.high + step
