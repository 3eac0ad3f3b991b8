"""Labeled planning at ρ = ω = 2."""

import math

import pytest

import planner
import unitdisk
from certify import certify_plan
from kernel import Scene
from tests.scenes import CASES, packed
from tests.tight import TURN_AND_SHIFT


def solved(scene):
    solution = planner.solve(scene)
    verdict = certify_plan(scene, solution.plan)
    assert verdict
    straight = sum(float((a - b).norm()) for a, b in zip(scene.starts, scene.targets, strict=True))
    assert straight - 1e-6 <= solution.lower_bound <= float(verdict.travel) + 1e-6
    assert float(verdict.travel) <= math.pi / 2 * solution.lower_bound + 1e-6
    return solution, verdict


@pytest.mark.parametrize("hexagonal", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_packed_scenes(seed, hexagonal):
    scene = packed(1, seed, labeled=True, hexagonal=hexagonal)
    assert solved(scene)[0].guaranteed


def test_turned_and_far_away():
    scene = packed(1, 0, size=4, robots=4, labeled=True)
    moved = solved(scene.transformed(**TURN_AND_SHIFT))[0]
    assert moved.lower_bound == pytest.approx(solved(scene)[0].lower_bound)


def test_the_lattice_at_least_rho():
    scene = unitdisk.load_scene(CASES / "plan" / "lattice-least-rho.json").replace(labeled=True)
    assert solved(scene)[0].plan.yields


def test_a_path_goes_round_a_robot_in_its_way():
    """Two tangents of length √15, and the arc of radius 1 between them."""
    solution, verdict = solved(Scene([(-4, 0), (0, 0)], [(4, 0), (0, 0)], labeled=True))
    assert float(verdict.travel) == pytest.approx(2 * math.sqrt(15) + 2 * math.asin(1 / 4))
    assert [list(y.robots) for y in solution.plan.yields] == [[1]]


def test_empty_targets_are_not_in_the_way_and_distant_robots_rest():
    scene = Scene([(-4, 0), (0, 9), (30, 0)], [(4, 0), (0, 0), (30, 0)], labeled=True)
    solution, verdict = solved(scene)
    assert float(verdict.travel) == pytest.approx(8 + 9)
    assert ({move.robot for move in solution.plan.moves}, solution.plan.yields) == ({0, 1}, ())


@pytest.mark.parametrize("order", [(1, 0, 2), (1, 2, 0)])
def test_robots_whose_targets_are_each_others_starts_get_no_false_answer(order):
    starts = [(0, 0), (4, 0), (8, 0)]
    scene = Scene(starts, [starts[k] for k in order], labeled=True)
    outcome = unitdisk.plan(scene)
    assert outcome.status != "unsolvable"
    assert outcome.plan is None or certify_plan(scene, outcome.plan)
