"""The limits on size and on time."""

import itertools
import math
import sys

import pytest

import planner
import unitdisk
from kernel import Real, Scene
from tests.scenes import CASES, door
from unitdisk import default_radius
from unitdisk._kernel.runtime import limits
from unitdisk._planner import portfolio
from unitdisk._planner.guaranteed.solve import MAX_ROBOTS
from unitdisk._planner.meshes import search as meshes
from unitdisk._planner.paths import roadmap
from unitdisk._planner.paths.sites import Sites
from unitdisk._planner.proofs import refutation
from unitdisk.constructions import two_windows

POSTS = [[(5 * x, 9 + 5 * y)] for x in range(4) for y in range(4)]
SWAP = Scene([(0, 0), (9, 0)], [(9, 0), (0, 0)], labeled=True, obstacles=POSTS)


def test_too_many_robots_are_refused(monkeypatch):
    monkeypatch.setattr(roadmap.Roadmap, "__init__", None)
    starts, targets = ([(9 * k, y) for k in range(MAX_ROBOTS + 1)] for y in (0, 9))
    outcome = unitdisk.plan(Scene(starts, targets))
    assert outcome.status == "gave-up"
    assert outcome.reason == "5,001 robots are past the planner's limit of 5,000"


def test_a_scene_that_is_too_large_may_still_get_a_proof(monkeypatch):
    monkeypatch.setattr(sys.modules["unitdisk._planner.guaranteed.solve"], "MAX_ROBOTS", 0)
    assert unitdisk.plan(door(1)).status == "unsolvable"


@pytest.mark.parametrize("scene", [SWAP, SWAP.replace(labeled=False)], ids=["outside", "inside"])
def test_too_many_tangents_are_refused(monkeypatch, scene):
    monkeypatch.setattr(roadmap, "MAX_TANGENTS", 100)
    outcome = unitdisk.plan(scene)
    assert outcome.status == "gave-up" and "limit of 100 tangents" in outcome.reason


def test_time_can_run_out_while_the_graph_is_built(monkeypatch):
    batches, facing_sides = [], Sites.facing_sides
    monkeypatch.setattr(roadmap, "_PAIRS_AT_ONCE", 1)
    monkeypatch.setattr(Sites, "facing_sides", lambda *x: batches.append(x) or facing_sides(*x))
    monkeypatch.setattr(limits, "_now", batches.__len__)
    assert list(planner.attempts(SWAP, 3)) == [] and len(batches) == 3


def test_the_search_for_a_fence_counts_against_the_limit(monkeypatch):
    fences = []
    monkeypatch.setattr(limits, "_now", lambda: 5 * len(fences))
    monkeypatch.setattr(portfolio, "fence_in", fences.append)
    assert unitdisk.plan(SWAP, time_limit=5).reason.endswith("a search of 5 s found no plan")
    assert unitdisk.plan(SWAP, time_limit=6)


@pytest.fixture
def step_clock(monkeypatch):
    """A clock that moves on by one second each time it is read."""
    clock = itertools.count()
    monkeypatch.setattr(limits, "_now", clock.__next__)
    return clock


CORRIDOR = [(0, 0), (9, 0), (9, 3), (0, 3)]
STUCK = Scene([(1, 1), (8, 1)], [(8, 1), (1, 1)], labeled=True, boundary=CORRIDOR)


def test_the_search_stops_when_the_clock_says_so(step_clock):
    outcome = unitdisk.plan(STUCK, time_limit=20)
    assert next(step_clock) == 21
    assert "rho = 7" in outcome.reason and "a search of 20 s found no plan" in outcome.reason
    assert unitdisk.plan(STUCK, time_limit=10**9).status == "unsolvable"


HALL = [(-20, 0), (20, 0), (20, 4), (-20, 4)]
ALONG_A_WALL = Scene([(-9, 1), (4, 1)], [(-4, 1), (9, 1)], labeled=True, boundary=HALL)
CROWD = CASES / "fleets" / "more-time" / "scene.json"


@pytest.mark.parametrize(
    ("scene", "minimize", "cost", "seconds"),
    [
        (ALONG_A_WALL, "length", "travel", [0, 3, 10, 30, 100, 10**9]),
        (CROWD, "makespan", "makespan", [0, 400, 1000, 1500, 2500]),
    ],
)
def test_more_time_never_gives_a_worse_plan(step_clock, scene, minimize, cost, seconds):
    outcomes = [unitdisk.plan(scene, minimize=minimize, time_limit=limit) for limit in seconds]
    costs = [getattr(outcome, cost) if outcome else math.inf for outcome in outcomes]
    assert costs == sorted(costs, reverse=True) and costs[-1] < costs[0]


def test_a_fleet_that_is_cut_short_is_never_shorter(step_clock, monkeypatch):
    fleet = portfolio.Method(portfolio._fleet, in_rounds=False)
    monkeypatch.setattr("unitdisk.planning.best.METHODS", [fleet])
    assert unitdisk.plan(CROWD, time_limit=10**9)
    readings = next(step_clock)
    outcomes = [unitdisk.plan(CROWD, time_limit=readings * k / 6) for k in range(1, 8)]
    travels = [outcome.travel for outcome in outcomes if outcome]
    assert travels == sorted(travels, reverse=True) and len(travels) > 1


def test_a_mesh_that_is_too_large_is_named(step_clock, monkeypatch):
    monkeypatch.setattr(meshes, "MAX_VERTICES", 1)
    monkeypatch.setattr("unitdisk.planning.best.METHODS", [portfolio.Method(portfolio._meshes)])
    expected = "a mesh is past the limit of 1 vertices"
    assert unitdisk.plan(STUCK).reason == unitdisk.refute(STUCK).reason == expected
    assert unitdisk.threshold(STUCK).reason.endswith(expected)


def test_the_search_over_states_names_the_limit_that_ended_it(step_clock, monkeypatch):
    scene = two_windows("4/15", "1.999")
    assert "did not end in 2 s" in unitdisk.refute(scene, "monotone", time_limit=2).reason
    monkeypatch.setattr(refutation, "MAX_STATES", 0)
    assert "limit of 0 states" in unitdisk.refute(scene, "monotone", time_limit=10**9).reason


def test_a_default_radius_says_when_its_passages_were_not_checked(monkeypatch):
    monkeypatch.setattr(default_radius, "_STEPS", 0)
    radius, why = default_radius._chosen(door(1), Real(1), None)
    assert radius == 1 and "limit of 0 steps" in why


@pytest.mark.parametrize("minimize", ["length", "makespan"])
@pytest.mark.parametrize("scene", [SWAP, SWAP.replace(targets=[(0, -9), (9, -9)])])
def test_lengths_that_no_float_holds_are_refused(scene, minimize):
    outcome = unitdisk.plan(scene.transformed(scale="10**400"), minimize=minimize)
    assert "limit of 10^300 units in length" in outcome.reason


def test_the_bound_for_a_start_that_touches_a_disk():
    """The path follows a circle of radius 2.5 from its top, and leaves it by a tangent."""
    way = 2.5 * (math.atan2(4.5, 2) - math.acos(2.5 / math.hypot(4.5, 2))) + math.sqrt(18)
    scene = CASES / "fleets" / "bound-touching-start" / "scene.json"
    assert way - 1e-6 < unitdisk.plan(scene, minimize="makespan").makespan_lower_bound <= way
