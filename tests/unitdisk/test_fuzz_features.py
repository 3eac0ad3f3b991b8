"""Fuzzing a planner on unequal radii, and on either side of a threshold."""

import random
import sys

import pytest

import unitdisk
from kernel import sqrt
from unitdisk import Move, Plan
from unitdisk.fuzzing import fuzz
from unitdisk.testing import layouts, passages
from unitdisk.testing.choices import Choices

STAYS = "import sys; open(sys.argv[2], 'w').write('{\"moves\": []}')"


def python(code):
    return [sys.executable, "-S", "-c", code, "{scene}", "{plan}"]


def problems(features, count, **wishes):
    for seed in range(count):
        choose = Choices(random.Random(seed).randrange, doubles=True)
        yield passages.problem(choose, layouts.Wishes(**wishes), features)


@pytest.mark.slow
def test_our_planner_proves_both_sides_of_the_threshold():
    found = fuzz(features=["threshold"], examples=8)
    assert found.failure is None
    assert found.features["planned"] and found.features["unsolvable"]


def test_passing_along_the_walls_works_in_just_the_solvable_corridors():
    seen = set()
    for problem in problems(("radii", "threshold"), 80, labeled=True, max_robots=2):
        scene = problem.scene
        if not problem.close or scene.obstacles or len(scene.boundary.vertices) != 4:
            continue
        floor, _, _, ceiling = scene.boundary.vertices
        height = sqrt((ceiling - floor).x ** 2 + (ceiling - floor).y ** 2)
        moves = []
        for k, radius in enumerate(scene.radii or [scene.radius] * 2):
            aside = (ceiling - floor) * ((height / 2 - radius) / height * (-1) ** k)
            stops = [scene.starts[k] + aside, scene.targets[k] + aside, scene.targets[k]]
            moves += [Move(k, t, t + 1, to) for t, to in enumerate(stops)]
        assert bool(unitdisk.certify(scene, Plan(moves))) == problem.solvable
        seen.add((problem.solvable, scene.radii is None))
    assert len(seen) == 4


def test_radii_are_unequal_and_the_scenes_solvable():
    found = list(problems(("radii",), 20, max_robots=3))
    assert all(min(x.scene.radii) < max(x.scene.radii) and x.solvable for x in found)
    assert {x.close for x in found} == {True, False}


@pytest.mark.parametrize(
    ("code", "solvable", "failure"),
    [
        ("pass", False, None),
        ("raise SystemExit(1)", False, None),
        ("raise SystemExit(2)", False, "crash"),
        (STAYS, False, "impossible-plan"),
        ("pass", True, "no-plan"),
        ("raise SystemExit(1)", True, "no-plan"),
    ],
)
def test_answers_near_a_threshold(code, solvable, failure):
    problem = next(x for x in problems(("threshold",), 20) if x.solvable == solvable)
    assert unitdisk.fuzzing.trials.try_command(problem, python(code), 30, True).failure == failure


def test_a_failure_keeps_its_unequal_radii(run, tmp_path):
    assert run("fuzz", "--features", "radii", "-o", tmp_path, "--", *python(STAYS)).code == 1
    first, second = unitdisk.load_scene(tmp_path / "scene.json").radii
    assert first != second


@pytest.mark.parametrize(
    "flags", [["radii"], ["threshold", "--epsilon", 1], ["threshold", "--max-robots", 1]]
)
def test_features_that_cannot_be_had_are_bad_input(run, tmp_path, flags):
    assert run("fuzz", "-o", tmp_path, "--features", *flags).code == 2
