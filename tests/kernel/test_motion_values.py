"""Curves, moving disks and radii as values, and the commands that cannot honour them."""

import copy
import pickle
from fractions import Fraction
from math import comb

import pytest
from hypothesis import given
from hypothesis import strategies as st

import unitdisk
from kernel import (
    Bezier,
    Circle,
    InputError,
    LimitError,
    Move,
    MovingDisk,
    Plan,
    Point,
    Proof,
    Ring,
    Scene,
    Segment,
)

shares = st.fractions(0, 1, max_denominator=9)
controls = st.lists(st.tuples(st.integers(-9, 9), st.integers(-9, 9)), min_size=1, max_size=16)

CURVE = Move(0, 0, 2, (4, 0), via=[(2, 2)], from_=(0, 1))
DISK = MovingDisk((0, 9), 2, [CURVE, Move(5, 3, 4, (0, 4), (0, 0), "ccw")])
PLAIN = Scene([(0, 0), (20, 0)], [(4, 0), (20, 9)])
SCENE = PLAIN.replace(radii=[2, "1/2"], transient=True, obstacles=[[(7, 7)], DISK])


def bernstein(points, u):
    n = len(points) - 1
    weights = [comb(n, k) * u**k * (1 - u) ** (n - k) for k in range(n + 1)]
    return Point(*(sum(w * p[i] for w, p in zip(weights, points, strict=True)) for i in (0, 1)))


@given(controls, shares, shares, shares)
def test_a_curve_and_its_parts_follow_the_definition(points, u, first, last):
    curve = Bezier(points)
    assert curve.at(u) == bernstein(points, u)
    assert curve.part(first, last).at(u) == bernstein(points, first + (last - first) * u)


@given(controls, shares, st.integers(1, 3))
def test_a_curve_from_powers_and_its_velocity(terms, u, duration):
    curve, t = Bezier.of_powers(terms, duration), u * duration
    value = [sum(c[i] * t**k for k, c in enumerate(terms)) for i in (0, 1)]
    rate = [sum(k * c[i] * t ** (k - 1) for k, c in enumerate(terms) if k) for i in (0, 1)]
    assert curve.at(u) == Point(*value)
    assert curve.velocity().at(u) == Point(*rate) * duration


def test_the_degree_is_at_most_15():
    assert Bezier.of_powers([(1, 1)] * 16 + [(0, 0)] * 3).degree == 15
    assert Move(0, 0, 1, (0, 0), via=[(1, 1)] * 14).path(Point(0, 0)).degree == 15
    for build in (
        lambda: Bezier([(0, 0)] * 17),
        lambda: Bezier.of_powers([(1, 1)] * 17),
        lambda: Move(0, 0, 1, (0, 0), via=[(1, 1)] * 15),
    ):
        with pytest.raises(LimitError, match="degree 16"):
            build()


def test_a_path_begins_at_its_from():
    assert CURVE.path(Point(7, 7)) == Bezier([(0, 1), (2, 2), (4, 0)])
    assert Move(0, 0, 1, (4, 0), from_=(0, 0)).path(Point(7, 7)) == Segment((0, 0), (4, 0))


def test_a_moving_disk_is_not_a_wall_unless_it_has_no_moves():
    assert (SCENE.movers, [wall.obstacle for wall in SCENE.walls]) == ({1: DISK}, [0])
    assert [move.robot for move in DISK.moves] == [0, 0]
    assert PLAIN.replace(obstacles=[MovingDisk((0, 9), 2, [])]).obstacles == (Circle((0, 9), 2),)


def test_radii():
    assert (SCENE.radius, SCENE.radius_of(0), SCENE.radius_of(1)) == (2, 2, Fraction(1, 2))
    assert PLAIN.replace(radii=["sqrt(8)", "2*sqrt(2)"]) == PLAIN.replace(radius="sqrt(8)")
    assert SCENE.replace(name="kept").radii == SCENE.radii
    assert SCENE.replace(radii=[3, 4]).radius == 4
    assert (SCENE.replace(radius=3).radii, SCENE.replace(radius=3).radius_of(1)) == (None, 3)


def test_transformed():
    scene, plan = (value.transformed(0, 1, (1, 0), 2) for value in (SCENE, Plan([CURVE])))
    curve = Move(0, 0, 2, (1, 8), via=[(-3, 4)], from_=(-1, 0))
    assert (scene.radii, scene.transient, plan.moves) == ((4, 1), True, (curve,))
    assert scene.movers[1] == MovingDisk(
        (-17, 0), 4, [curve, Move(0, 3, 4, (-7, 0), (1, 0), "ccw")]
    )


@pytest.mark.parametrize("value", [SCENE, Plan([CURVE]), Bezier([(0, 0), (1, "sqrt(2)")])])
def test_copies_are_equal(value):
    assert pickle.loads(pickle.dumps(value)) == copy.deepcopy(value) == value


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Bezier([]), "control point"),
        (lambda: Move(0, 0, 1, (0, 1), (0, 0), "ccw", via=[(1, 1)]), "center or via"),
        (lambda: CURVE.piece(Point(0, 0)), "via"),
        (lambda: MovingDisk((0, 0), -1, [CURVE]), "negative"),
        (lambda: MovingDisk((0, 0), 1, [CURVE, Move(0, 1, 3, (0, 0))]), r"moves\[1\].*busy"),
        (lambda: MovingDisk((2, 0), 1, [Move(0, 0, 1, (0, 1), (0, 0), "ccw")]), "equally far"),
        (lambda: PLAIN.replace(radii=[1]), "1 given for 2"),
        (lambda: PLAIN.replace(radii=[1, 0]), r"radii\[1\]"),
        (lambda: PLAIN.replace(radii=[1, 2], radius=3), "not both"),
    ],
)
def test_validation(build, message):
    with pytest.raises(InputError, match=message):
        build()


def certify_proof(scene):
    return unitdisk.certify_proof(scene, Proof("unsolvable", (Ring([(2, 2), (3, 2), (3, 3)]),)))


@pytest.mark.parametrize(
    "command", [unitdisk.plan, unitdisk.threshold, unitdisk.refute, certify_proof]
)
@pytest.mark.parametrize(
    ("change", "name"),
    [
        ({"radii": [1, "1/2"]}, "radii"),
        ({"transient": True}, "transient"),
        ({"obstacles": [DISK]}, r"obstacles\[0\].disk.moves"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(command, change, name):
    with pytest.raises(InputError, match=name):
        command(PLAIN.replace(**change))


def test_check_refuses_transient_robots_by_name():
    with pytest.raises(InputError, match="transient"):
        unitdisk.check(PLAIN.replace(transient=True))
