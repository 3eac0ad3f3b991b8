import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

import unitdisk
from kernel import InputError, Point, Real, Scene
from planner import shortest_path
from tests.scenes import CASES, EPSILONS, TURN_30, bounds, door, packed
from unitdisk._planner.guaranteed.matching import Matching


def planned(scene, **options):
    outcome = unitdisk.plan(scene, **options)
    assert outcome.status == "planned", outcome.reason
    allowance = (4 - 2 * outcome.epsilon) * len(scene.starts) * scene.radius
    assert (
        outcome.lower_bound - 1e-5
        <= outcome.travel
        <= outcome.lower_bound + float(allowance) + 1e-5
    )
    return outcome


@pytest.mark.parametrize(
    ("name", "bound"), [("lattice-least-omega", 147.200976), ("lattice-least-rho", 101.574606)]
)
def test_lattices(name, bound):
    outcome = planned(unitdisk.load_scene(CASES / "plan" / f"{name}.json"))
    assert outcome.lower_bound == pytest.approx(bound, abs=1e-5)


@pytest.mark.parametrize(
    "change", [{}, TURN_30, {"shift": (10**9, 10**9)}], ids=["plain", "turned", "far"]
)
@pytest.mark.parametrize("epsilon", EPSILONS)
def test_every_row_of_the_table(epsilon, change):
    scene = packed(epsilon, seed=3, robots=10).transformed(**change)
    found = unitdisk.check(scene)
    assert (found.rho, found.omega) == bounds(epsilon)
    outcome = planned(scene)
    assert outcome.epsilon == Real(epsilon)
    if epsilon == "0":
        assert (outcome.plan.yields, outcome.verdict.ordering) == ((), "monotone")
    elif Real(epsilon) <= Real("2/3"):
        assert outcome.verdict.ordering in ("monotone", "weakly-monotone")


@given(
    st.sampled_from(EPSILONS),
    st.integers(0, 10**6),
    st.integers(2, 10),
    st.integers(0, 2),
    st.booleans(),
)
def test_random_tight_scenes(epsilon, seed, robots, shared, hexagonal):
    assert planned(
        packed(epsilon, seed, robots=robots, shared=shared, hexagonal=hexagonal)
    ).guaranteed


@pytest.mark.parametrize("seed", range(3))
def test_the_lower_bound_is_the_best_assignment_of_single_paths(seed):
    scene = packed("1/2", seed, robots=5)
    costs = np.array(
        [
            [sum(float(p.length()) for p in shortest_path(scene, s, t)) for t in scene.targets]
            for s in scene.starts
        ]
    )
    assert planned(scene).lower_bound == pytest.approx(costs[linear_sum_assignment(costs)].sum())


def test_a_robot_standing_on_the_path_takes_it_over():
    scene = Scene([(0, 0), (8, 0)], [(8, 0), (16, 0)])
    outcome = planned(scene)
    assert [(m.robot, m.to) for m in outcome.plan.moves] == [(1, Point(16, 0)), (0, Point(8, 0))]


def test_a_blocker_beside_the_path_switches_at_its_closest_point():
    outcome = planned(Scene([(0, 0), (8, 1)], [(8, 1), (16, 0)]))
    assert outcome.switches == 1
    assert [m.to for m in outcome.plan.moves] == [Point(8, 0), Point(16, 0), Point(8, 1)]


def test_alpha_asks_for_the_papers_taper():
    scene = Scene([(0, 0), (8, "3/2"), (8, "3/2+7/3")], [(16, 0), (8, "3/2"), (8, "3/2+7/3")])
    outcome = planned(scene, alpha="2/5")
    assert outcome.plan.yields
    assert all(y.taper == Real("1/7") for y in outcome.plan.yields)
    assert "alpha = 0.5" in unitdisk.plan(scene, alpha="1/2", time_limit=0).reason


def test_a_given_epsilon_is_used_or_refused():
    scene = Scene([(0, 0), (3, 0)], [(0, 9), (3, 9)])
    assert planned(scene, epsilon="sqrt(3)/2").epsilon == Real("sqrt(3)/2")
    assert unitdisk.plan(scene, epsilon="1/4", time_limit=0).status == "gave-up"
    with pytest.raises(InputError, match="epsilon: must be from 0 to 1"):
        unitdisk.plan(scene, epsilon=2)


@pytest.mark.parametrize("width", ["1", "2-10**-50"])
def test_unequal_components_are_unsolvable(width):
    starts = [(-4, y) for y in (-6, -3, 0, 3)] + [(7, 7)]
    targets = [(4, y) for y in (-6, -3, 0, 3)] + [(-7, 7)]
    assert unitdisk.plan(door(width, starts, targets)).status == "unsolvable"
    assert planned(door(2, starts, targets))


def test_nobody_and_nothing_to_do():
    assert planned(Scene([], [])).plan.moves == ()
    assert planned(Scene([(0, 0), (5, 0)], [(5, 0), (0, 0)])).plan.moves == ()


@pytest.mark.parametrize("scale", ["10**-40", "10**40", "sqrt(2)"])
def test_the_unit_of_length_does_not_matter(scale):
    scene = packed("1/2", seed=1)
    outcome = unitdisk.plan(scene.transformed(scale=scale))
    assert outcome.lower_bound == pytest.approx(planned(scene).lower_bound * float(Real(scale)))


@given(st.integers(1, 9), st.integers(0, 10**6))
def test_a_repaired_matching_is_as_good_as_a_fresh_one(size, seed):
    rng = np.random.default_rng(seed)
    matching = Matching(rng.integers(0, 6, (size, size)).astype(float))
    rows, columns = list(range(size)), list(range(size))
    while rows:
        assert matching.repair() is not None
        left = matching.cost[np.ix_(rows, columns)]
        assert math.isclose(
            matching.cost[rows, matching.column_of[rows]].sum(),
            left[linear_sum_assignment(left)].sum(),
        )
        row = rows[rng.integers(len(rows))]
        if rng.random() < 0.5:
            matching.cost[row, matching.column_of[row]] += 3
            matching.release(row)
        else:
            rows.remove(row)
            matching.delete(row, columns.pop(rng.integers(len(columns))))
