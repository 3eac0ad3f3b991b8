import pytest
from hypothesis import given
from hypothesis import strategies as st

import unitdisk
from kernel import Circle, InputError, Real, Scene
from planner import measure, solve
from tests.scenes import STAR


def spread(gap, clearance, **options):
    wall = [(-99, -Real(clearance)), (99, -Real(clearance))]
    return Scene([(0, 0), (gap, 0)], [(0, 60), (40, 60)], obstacles=[wall], **options)


@pytest.mark.parametrize(
    ("rho", "omega", "low", "high"),
    [
        ("4", "sqrt(13-6*sqrt(3))", "0", "sqrt(13-6*sqrt(3))-1"),
        ("3", "3/2", "1/2", "1/2"),
        ("9", f"1+{STAR}", STAR, STAR),
        ("2", "2", "1", "1"),
        ("3", "9", "1/2", "1"),
    ],
)
def test_the_range_of_epsilon(rho, omega, low, high):
    assert measure(spread(rho, omega)).epsilon == (Real(low), Real(high))


@pytest.mark.parametrize(("rho", "omega"), [("3-10**-30", "3/2"), ("9", f"1+{STAR}-10**-30")])
def test_a_hair_outside_has_no_guarantee(rho, omega):
    assert measure(spread(rho, omega)).epsilon is None


@given(st.integers(1, 30), st.integers(1, 30), st.booleans())
def test_the_largest_radius_is_the_last_with_a_guarantee(gap, clearance, labeled):
    scene = spread(gap, clearance, labeled=labeled)
    largest = measure(scene).max_radius
    assert measure(scene.replace(radius=largest)).guaranteed
    assert not measure(scene.replace(radius=largest + Real("10**-30"))).guaranteed


def test_a_short_rational_near_the_low_end_is_chosen():
    # The range is [2 − √3, 1], and its first eighth holds 1/3.
    solution = solve(spread("2*sqrt(3)", 9))
    assert (solution.epsilon, solution.alpha) == (Real("1/3"), 1)


def test_the_summary_names_the_offenders():
    summary = measure(spread("5/2", "6/5")).summary()
    for part in ("rho = 2.5 (starts[0] to starts[1])", "omega = 1.2", "obstacle 0", "49/60"):
        assert part in summary


@pytest.mark.parametrize(
    ("scene", "message"),
    [
        (
            spread(3, "0.93"),
            r"starts\[0\]: overlaps obstacle 0 \(edge 0\) \(clearance 0.93, needs 1\)",
        ),
        (spread(1, 5), r"starts\[1\]: overlaps starts\[0\]"),
        (spread(0, 5), r"starts\[1\]: overlaps starts\[0\]"),
        (
            Scene([(0, 0)], [(50, 0)], boundary=[(-9, -9), (9, -9), (0, 9)]),
            r"targets\[0\]: lies outside",
        ),
        (
            Scene([(0, 0)], [(50, 0)], obstacles=[[(-9, -9), (9, -9), (0, 9)]]),
            r"starts\[0\]: lies inside",
        ),
        (
            Scene([(0, 0)], [(50, 0)], obstacles=[Circle((1, 1), 9)]),
            r"starts\[0\]: overlaps obstacle 0",
        ),
    ],
)
def test_robots_that_do_not_fit_are_bad_input(scene, message):
    with pytest.raises(InputError, match=message):
        solve(scene)


@pytest.mark.parametrize(
    ("ring", "warns"),
    [
        ([(0, 0), (4, 4), (4, 0), (0, 4)], True),
        ([(0, 0), (2, 2), (4, 4), (4, 0), (2, 2), (0, 4)], True),
        ([(0, 0), (2, 2), (4, 0), (4, 4), (2, 2), (0, 4)], False),
        ([(0, 0), (4, 0), (4, 4), (0, 4), (0, 0)], False),
    ],
)
def test_check_warns_of_a_ring_that_crosses_itself(ring, warns):
    warnings = unitdisk.check(Scene([(9, 9)], [(19, 9)], obstacles=[ring])).warnings
    assert ["crosses itself at (2, 2)" in w for w in warnings] == [True] * warns
