"""Fuzzing a checker, as a function and as a command."""

import json
import runpy
import sys
from functools import partial
from pathlib import Path

import pytest
from hypothesis import given, settings

import unitdisk
from unitdisk import strategies
from unitdisk.fuzzing import fuzz_checker
from unitdisk.testing.mistakes import MISTAKES

FLOAT_CHECKER = str(Path(__file__).parents[1] / "float_checker.py")
is_valid = runpy.run_path(FLOAT_CHECKER)["is_valid"]


def python(code):
    return ["--", sys.executable, "-S", "-c", code, "{scene}", "{plan}"]


@pytest.mark.parametrize(
    ("checker", "kind"),
    [
        (lambda scene, plan: True, "missed-fault"),
        (lambda scene, plan: False, "false-alarm"),
        (lambda scene, plan: [], "malformed"),
        (lambda scene, plan: 1 / 0, "crash"),
    ],
)
def test_a_function_that_fails(tmp_path, checker, kind):
    failure = fuzz_checker(checker).failure
    failure.save(tmp_path)
    saved = json.loads((tmp_path / "failure.json").read_text())
    assert saved["kind"] == kind
    assert "<svg" in (tmp_path / "picture.svg").read_text()
    assert bool(saved["mistakes"]) == (kind in ("missed-fault", "false-alarm"))
    if saved["mistakes"]:
        verdict = unitdisk.certify(tmp_path / "scene.json", tmp_path / "plan.json")
        assert bool(verdict) == (kind == "false-alarm")


def test_a_sound_checker_passes():
    found = fuzz_checker(is_valid)
    assert (found.passed, found.failure) == (200, None)
    assert found.features["valid"] and found.features["invalid"]


@pytest.mark.slow
@pytest.mark.parametrize("mistake", MISTAKES)
def test_each_mistake_is_caught_shrunk_and_named(mistake):
    checker = partial(is_valid, bug=mistake)
    failure = fuzz_checker(checker).failure
    assert mistake in failure.mistakes
    scene, plan = json.loads(failure.scene), json.loads(failure.plan)
    assert checker(scene, plan) != is_valid(scene, plan)
    assert len(scene["starts"]) <= 4 and len(plan["moves"]) <= 6


@pytest.mark.slow
def test_a_command_with_a_mistake(run, tmp_path):
    command = [sys.executable, "-S", FLOAT_CHECKER, "--mistake", "closing-edge"]
    result = run("fuzz", "--checker", "-o", tmp_path, "--", *command, "{scene}", "{plan}")
    assert result.code == 1
    assert MISTAKES["closing-edge"].summary in result.out
    assert not unitdisk.certify(tmp_path / "scene.json", tmp_path / "plan.json")


def test_another_exit_code_is_a_crash(run, tmp_path):
    result = run("fuzz", "--checker", "-o", tmp_path, "--json", *python("raise SystemExit(7)"))
    assert (result.code, result.json["failure"]["kind"]) == (1, "crash")


@pytest.mark.slow
def test_a_checker_that_hangs(run, tmp_path):
    hangs = python("import time; time.sleep(60)")
    result = run("fuzz", "--checker", "-o", tmp_path, "--timeout", 0.1, "--json", *hangs)
    assert (result.code, result.json["failure"]["kind"]) == (1, "time-out")


@pytest.mark.parametrize("words", [[], ["--", "true", "{scene}"], ["--labeled", *python("pass")]])
def test_bad_input(run, tmp_path, words):
    assert run("fuzz", "--checker", "-o", tmp_path / "out", *words).code == 2
    assert not (tmp_path / "out").exists()


@settings(max_examples=20, deadline=None, database=None, derandomize=True)
@given(strategies.mistake_cases())
def test_the_strategy_knows_the_verdict(case):
    assert bool(unitdisk.certify(case.scene, case.plan)) == case.valid
