"""The evidence for plans with a height. Each expected figure follows from the construction."""

import math
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from certify import certify_plan, largest_safe_radius
from kernel import Move, MovingDisk, Plan, Real, Scene, UndecidedError
from unitdisk import audit
from unitdisk._kernel.model.waypoints import Decimals, Waypoints
from unitdisk.cli.evidence import verdict_lines

BLOCK = [(2, -5), (12, -5), (12, 5), (2, 5)]


def flights(*paths, **options):
    """Each robot takes ten seconds for each leg of its path. A path of one point is a rest."""
    moves = [
        Move(robot, 10 * k, 10 * k + 10, point)
        for robot, path in enumerate(paths)
        for k, point in enumerate(path[1:])
    ]
    scene = Scene(starts=[p[0] for p in paths], targets=[p[-1] for p in paths], **options)
    return scene, Plan(moves)


def crossing(height, **options):
    """Both robots are over the origin at time 5, one of them so much higher."""
    return flights([(-5, 0, 0), (5, 0, 0)], [(0, -5, height), (0, 5, height)], **options)


def hop(**options):
    """A parabola up to z = 4, where it passes 3 under a robot at rest."""
    scene = Scene(starts=[(-4, 0, 0), (0, 0, 7)], targets=[(4, 0, 0), (0, 0, 7)], **options)
    return scene, Plan([Move(0, 0, 2, (4, 0, 0), via=[(0, 0, 8)])])


def figures(episodes):
    return [x for e in episodes for x in (e.start, e.end, e.time, e.gap)]


def is_about(box, value):
    return box.low <= value <= box.high and box.width < 1e-4


@pytest.mark.parametrize("downwash", [1, 3])
def test_lengths_speeds_and_the_extent_are_true_whatever_the_downwash(downwash):
    path = [(0, 0, 100), (0, 0, 120), (3, 4, 108)]
    verdict = certify_plan(*flights(path, [(9, 0, 101)], downwash=downwash))
    assert is_about(verdict.length, 33)
    assert verdict.to_json()["read"]["extent"] == [[0, 0, 100], [9, 4, 120]]
    assert verdict.summary.top_speed == 2
    journeys = [x for journey in verdict.journeys for x in vars(journey).values()]
    assert journeys == pytest.approx([33, 20, 2, 0, 0, 0])


@pytest.mark.parametrize("downwash", [1, "1.25"])
def test_a_curve_is_measured_in_space(downwash):
    verdict = certify_plan(*hop(downwash=downwash))
    length = 2 * (2 * math.sqrt(5) + math.asinh(2))
    assert is_about(verdict.length, Fraction(length))
    assert verdict.journeys[0].length == pytest.approx(length)
    assert float(verdict.summary.top_speed) == pytest.approx(math.hypot(4, 8), rel=1e-5)
    assert is_about(verdict.robot_clearance.bounds, 3 / Fraction(downwash) - 2)


def test_the_extent_holds_the_top_of_a_curve_and_ignores_a_robot_with_no_z():
    scene = Scene(starts=[(0, 0, 10), (9, 0)], targets=[(0, 0, 10), (9, 5)])
    plan = Plan([Move(0, 0, 2, (0, 0, 10), via=[(0, 0, 18)]), Move(1, 0, 2, (9, 5))])
    verdict = certify_plan(scene, plan)
    assert verdict.to_json()["read"]["extent"] == [[0, 0, 10], [9, 5, 14]]
    assert is_about(verdict.length, 8 + 5)


@pytest.mark.parametrize("curved", [False, True])
def test_the_columns_of_a_trace_are_measured_in_space(curved):
    t = np.arange(50.0)
    time, x, y, z, *v = map(Decimals, (t, 3 * t, 0 * t, 4 * t, 0 * t + 3, 0 * t, 0 * t + 4))
    velocities = dict(zip(("vx", "vy", "vz"), v, strict=True)) if curved else {}
    plan = Plan(Waypoints(np.zeros(50, int), time, x, y, z=z, **velocities))
    verdict = certify_plan(Scene(starts=[(0, 0, 0)], targets=[(147, 0, 196)], downwash=2), plan)
    assert is_about(verdict.length, 245)
    assert verdict.to_json()["read"]["extent"] == [[0, 0, 0], [147, 0, 196]]
    assert verdict.summary.top_speed == 5


@pytest.mark.parametrize(("downwash", "gap"), [(1, 4), (2, 1), (3, 0)])
def test_the_gap_to_a_robot_that_passes_above(downwash, gap):
    scene, plan = crossing(6, downwash=downwash)
    verdict = certify_plan(scene, plan)
    assert verdict.robot_clearance.exact == verdict.least_gap == gap
    assert [(x.start.exact, x.end.exact) for x in verdict.contacts] == [(5, 5)] * (gap == 0)
    assert largest_safe_radius(scene, plan) == Real(3) / downwash


def test_stacked_robots_are_not_the_nearest():
    verdict = certify_plan(*flights([(0, 0, 0)], [(0, 0, 9)], [(3, 0, 4)]))
    assert (verdict.robot_clearance.exact, verdict.robot_clearance.robots) == (3, (0, 2))


def test_contacts_of_a_vertical_move_and_of_a_curve():
    verdict = certify_plan(*flights([(0, 0, 0), (0, 0, 10)], [(2, 0, 3)], downwash=2))
    assert [(x.start.exact, x.end.exact) for x in verdict.contacts] == [(3, 3)]
    verdict = certify_plan(*hop(downwash="1.5"))
    assert [(x.start.exact, x.end.exact) for x in verdict.contacts] == [(1, 1)]
    assert verdict.robot_clearance.exact == 0


def test_walls_are_endless():
    scene, plan = flights([(0, 0, 0), (1, 0, 50), (1, 0, 90)], obstacles=[BLOCK])
    verdict = certify_plan(scene, plan)
    assert verdict.obstacle_clearance.exact == 0
    assert [(x.start.exact, x.end.exact) for x in verdict.contacts] == [(10, 20)]
    assert largest_safe_radius(scene, plan) == 1


def test_an_episode_above_an_obstacle():
    verdict = certify_plan(*flights([(0, 0, 0), (20, 0, 70)], obstacles=[BLOCK]))
    assert figures(verdict.episodes()) == pytest.approx([0.5, 6.5, 3.5, -6])


def test_a_moving_disk_and_a_robot_with_no_z_are_columns():
    climb, disk = [(0, 3, 0), (0, 3, 50)], MovingDisk((-5, 0), 1, [Move(0, 0, 10, (5, 0))])
    for world in (flights(climb, obstacles=[disk]), flights(climb, [(-5, 0), (5, 0)])):
        verdict = certify_plan(*world)
        assert (verdict.robot_clearance or verdict.obstacle_clearance).exact == 1
        assert figures(verdict.episodes(3)) == pytest.approx([1, 9, 5, 1])


@pytest.mark.parametrize("downwash", [1, 2])
def test_episodes_between_robots(downwash):
    verdict = certify_plan(*crossing(downwash, downwash=downwash))
    half = math.sqrt(1.5)
    assert figures(verdict.episodes()) == pytest.approx([5 - half, 5 + half, 5, -1])
    assert verdict.least_gap == pytest.approx(-1)
    through = flights([(0, 0, 0), (0, 0, 10 * downwash)], [(0, 0, 4 * downwash)], downwash=downwash)
    assert figures(certify_plan(*through).episodes()) == pytest.approx([2, 6, 4, -2])
    assert certify_plan(*crossing(2 * downwash, downwash=downwash)).episodes() == ()


def test_an_episode_under_a_curve():
    (episode,) = certify_plan(*hop(downwash=2)).episodes()
    assert (episode.time, episode.gap) == pytest.approx((1, -0.5))
    assert episode.start + episode.end == pytest.approx(2)


def test_the_cure_counts_height_where_both_points_have_one():
    starts = [(0, 0, 0), (1, 0, 50)]
    scene = Scene(starts=starts, targets=[(0, 0, 50), (1, 0, 0)], labeled=False)
    assert certify_plan(scene, Plan([])).cure == {"goal_tolerance": 1}
    scene = Scene(starts=starts, targets=[(3, 0, 4), (1, 2)], labeled=True)
    assert certify_plan(scene, Plan([])).cure == {"goal_tolerance": 5}
    jump = Plan([Move(0, 0, 1, (3, 0, 4), from_=(0, "0.3", "0.4"))])
    assert certify_plan(scene, jump).cure == {"jump_tolerance": Real("0.5")}


def test_only_monotone_is_defined_in_space():
    assert certify_plan(*hop()).ordering == "monotone"
    verdict = certify_plan(*crossing(6))
    with pytest.raises(UndecidedError, match="only in the plane"):
        _ = verdict.ordering
    assert list(verdict.to_json()["omitted"]) == ["ordering"]


def test_the_reports_show_z_and_the_downwash():
    scene, plan = crossing(6, downwash=2)
    verdict = certify_plan(scene, plan)
    text = " ".join(" ".join(verdict_lines(verdict)).split())
    assert "y from -5 to 5, z from 0 to 6" in text and "downwash 2 (" in text.replace(":", "")
    assert verdict.to_json()["downwash"] == "2"
    assert "downwash" not in certify_plan(*crossing(6)).to_json()
    (found,) = audit(plan, scene, margin=2).to_json()["plans"]
    assert (found["downwash"], found["episode_count"]) == ("2", 1)
    assert found["least_gap"] == pytest.approx(1)


@pytest.mark.parametrize("seed", range(8))
def test_random_flights_agree_with_dense_samples(seed):
    """The last robot has no z, and in every other plan the first flies on curves."""
    rng, downwash, margin = np.random.default_rng(seed), 1 + seed % 3, 1.5
    points = rng.integers(-40, 40, (5, 4, 3)) / 8 * [1, 1, downwash]
    paths = [[tuple(p) for p in path] for path in points[:-1]] + [
        list(map(tuple, points[-1, :, :2]))
    ]
    scene, plan = flights(*paths, downwash=downwash, radius="0.25")
    t = np.linspace(0, 30, 30_001)
    places = np.array([[np.interp(t, [0, 10, 20, 30], x) for x in path.T] for path in points])
    if seed % 2:
        others = [move for move in plan.moves if move.robot]
        plan = Plan([Move(0, 0, 30, paths[0][3], via=paths[0][1:3]), *others])
        places[0] = points[0].T @ [
            math.comb(3, k) * (t / 30) ** k * (1 - t / 30) ** (3 - k) for k in range(4)
        ]
    verdict, least = certify_plan(scene, plan), []
    for i, j in combinations(range(5), 2):
        weights = np.array([[1], [1], [(j < 4) / downwash]])
        gaps = np.linalg.norm((places[i] - places[j]) * weights, axis=0) - 0.5
        near = np.concatenate([[False], gaps < margin, [False]])
        runs = np.flatnonzero(near[1:] != near[:-1]).reshape(-1, 2)
        expected = [x for a, b in runs for x in (t[a], t[b - 1], gaps[a:b].min())]
        own = [e for e in verdict.episodes(margin) if e.robots == (i, j)]
        found = [x for e in own for x in (e.start, e.end or 30, e.gap)]
        assert found == pytest.approx(expected, abs=2e-3)
        least.append(gaps.min())
    assert certify_plan(scene, plan).least_gap == pytest.approx(min(least), abs=2e-3)
    lengths = np.linalg.norm(np.diff(places[:4]), axis=1).sum(axis=1)
    assert [x.length for x in verdict.journeys[:4]] == pytest.approx(lengths, rel=1e-6)
