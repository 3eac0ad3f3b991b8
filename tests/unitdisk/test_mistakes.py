"""The catalogue of mistakes, against a float checker that can make each of them."""

import json
import random
import runpy
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from certify import certify_plan
from kernel import Scene
from unitdisk.fixtures import write_fixtures
from unitdisk.testing.choices import Choices
from unitdisk.testing.mistakes import MISTAKES, mistake_case

CHECKER = Path(__file__).parents[1] / "float_checker.py"
is_valid = runpy.run_path(str(CHECKER))["is_valid"]


def seeds(count):
    return [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, count))]


@pytest.mark.parametrize("seed", seeds(20))
def test_each_fixture_passes_a_right_checker_and_catches_its_mistake(tmp_path, seed):
    fixtures = write_fixtures(tmp_path, seed=seed, count=120, features=["mistakes"])
    assert len(fixtures) == 120
    assert {case.expected["mistake"] for case in fixtures} == set(MISTAKES)
    wrong = []
    for case in fixtures:
        scene, plan = (json.loads((case.path / f"{x}.json").read_text()) for x in ("scene", "plan"))
        assert (scene["format"], plan["format"]) == ("unitdisk-scene/1", "unitdisk-plan/1")
        verdicts = is_valid(scene, plan), is_valid(scene, plan, case.expected["mistake"])
        if verdicts != (case.valid, not case.valid):
            wrong.append((case.path.name, verdicts))
    assert wrong == []


@pytest.mark.parametrize("seed", seeds(4))
def test_verdicts_hold_by_a_thousandth_of_the_radius(seed):
    for name in MISTAKES:
        case = mistake_case(Choices(random.Random(f"{seed} {name}").randrange), name)
        x = case.scene
        for factor in (Fraction(999, 1000), Fraction(1001, 1000)):
            scene = Scene(
                x.starts, x.targets, x.radius * factor, x.labeled, x.boundary, x.obstacles
            )
            fault = certify_plan(scene, case.plan).violation
            assert (fault and fault.kind) == case.kind, name


def test_files_hold_the_exact_case(tmp_path):
    fixtures = write_fixtures(tmp_path, count=len(MISTAKES), features="mistakes")
    for number, name in enumerate(MISTAKES):
        case = mistake_case(Choices(random.Random(f"0 mistake {number}").randrange), name)
        assert (fixtures[number].scene, fixtures[number].plan) == (case.scene, case.plan)


def test_mistakes_take_turns_with_other_features(tmp_path):
    fixtures = write_fixtures(tmp_path, count=4, features=["mistakes", "radii"])
    assert ["mistake" in case.expected for case in fixtures] == [False, False, True, True]


def test_the_float_checker_as_a_command(tmp_path):
    case = write_fixtures(tmp_path, count=1, features=["mistakes"])[0]
    files = [case.path / "scene.json", case.path / "plan.json"]
    for flags, status in (([], 1), (["--mistake", "closing-edge"], 0)):
        assert subprocess.call([sys.executable, CHECKER, *flags, *files]) == status


def test_the_manual_has_a_line_for_each_mistake():
    manual = (CHECKER.parents[1] / "docs" / "fixtures.md").read_text(encoding="utf-8")
    for name, mistake in MISTAKES.items():
        assert f"| `{name}` | {mistake.summary} |" in manual
