"""Tables with velocities, whose control points are worked out in floats."""

from fractions import Fraction as F
from random import Random

import numpy as np
import pytest

from certify import certify_plan
from kernel import Plan, Real, Scene
from tests.certify.test_margins import laid_out, text
from tests.kernel.test_margins import decimals
from unitdisk._kernel.model.waypoints import Waypoints

EPOCH = 1_700_000_000


def hermite(rows, spell=text, **options):
    """A scene and a table, from rows of a robot, a time, x, y, vx and vy."""
    robot, *columns = zip(*rows, strict=True)
    time, x, y, vx, vy = (decimals([spell(x) for x in column]) for column in columns)
    table = Waypoints(np.array(robot), time, x, y, vx=vx, vy=vy)
    starts, ends = (map(table.point, k) for k in (table.firsts, table.edges[1:] - 1))
    return Scene(starts, ends, **options), Plan(table)


@pytest.mark.parametrize(("late", "far"), [(0, 0), (EPOCH, 0), (0, 10**12), (EPOCH, 10**9)])
def test_control_points_use_a_sixteenth_of_their_slack(late, far):
    rng = Random(0)

    def some(size):
        return F(rng.randrange(size * 10**9), 10**9)

    rows = [(0, late + 2 * k + some(1), far + some(9), 0, some(99) - 50, 0) for k in range(40)]
    columns = laid_out(*hermite([(0, 0, far, 0, 0, 0)] * bool(late) + rows, radius="1/3")).columns
    origin = columns.frame.shift[0]
    slacks, controls = columns.paths.chords.floats.slack[-39:], columns.paths._control[3].T[-39:]
    for k, (slack, copies) in enumerate(zip(slacks, controls, strict=True)):
        (_, t, a, _, u, _), (_, s, b, _, v, _) = rows[k : k + 2]
        truths = a, a + u * (s - t) / 3, b - v * (s - t) / 3, b
        for copy, truth in zip(copies.real, truths, strict=True):
            assert abs(F(copy) + origin - 3 * truth) <= F(slack) / 16


@pytest.mark.usefixtures("either_search")
@pytest.mark.parametrize("seed", range(24))
def test_a_hop_that_just_touches_or_is_just_fast_enough(seed):
    """Robot 1 flies a parabola. It is fastest at its ends, and nearest to the other on top."""
    rng = Random(seed)
    start = rng.choice([0, EPOCH]) + F(rng.randrange(1000), 1000)
    far, span, pace = rng.choice([0, 10**9]), *(F(rng.randint(100, 999), 100) for _ in "sp")
    hop = [(1, start, far, 0, 3 * pace, 4 * pace)]
    hop.append((1, start + span, far + 3 * pace * span, 0, 3 * pace, -4 * pace))
    x, top = far + 3 * pace * span / 2, pace * span
    tiny = F(1, 10 ** rng.choice([7, 9, 13, 16, 30]))
    for gap, spare in ((0, 0), (tiny, tiny), (-tiny, 0), (0, -tiny)):
        post, rest = [(x, top + 1 + gap)], (x, top + 2 + gap) if seed % 2 else (0, -99)
        rows = [(0, t, *rest, 0, 0) for t in (0, 1)] + hop
        plan = hermite(rows, obstacles=[] if seed % 2 else [post])
        for exact in (False, True):
            verdict = certify_plan(*plan, max_speed=5 * pace + spare, exact=exact)
            assert verdict.valid == (gap >= 0 and spare >= 0)


@pytest.mark.usefixtures("either_search")
@pytest.mark.parametrize(
    ("duration", "speed", "radius"),
    [("4e300", "1e-330", "1e-32"), ("4e200", "1e-40", "1"), ("4e300", "1e90", "1")],
)
def test_a_velocity_or_a_hop_that_doubles_cannot_hold(duration, speed, radius):
    """The robot hops on the spot, through a post."""
    rows = [(0, "0", "0", "0", "0", speed), (0, duration, "0", "0", "0", f"-{speed}")]
    post = [(0, Real(duration) * Real(speed) / 8)]
    scene, plan = hermite(rows, str, radius=radius, obstacles=[post])
    assert not certify_plan(scene, plan).valid


def test_a_control_point_whose_square_could_overflow_has_no_copy():
    rows = [(0, "0", "0", "0", "0", "1e70"), (0, "1e90", "0", "0", "0", "0")]
    assert np.isnan(laid_out(*hermite(rows, str)).columns.paths.chords.floats.slack[-1])


@pytest.mark.usefixtures("either_search")
def test_a_hop_in_whole_numbers_is_more_than_its_chord():
    rows = [(0, 0, 0, 0, 3, 4), (0, 2, 6, 0, 3, -4)]
    assert not certify_plan(*hermite(rows, obstacles=[[(3, F(5, 2))]]))
