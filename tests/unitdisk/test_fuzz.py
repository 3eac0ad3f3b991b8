import json
import sys

import pytest

import planner
import unitdisk
from unitdisk.fuzzing import fuzz

STRAIGHT = """
import json, sys
targets = json.load(open(sys.argv[1]))["targets"]
moves = [{"robot": k, "start": 0, "end": 1, "to": to} for k, to in enumerate(targets)]
print(json.dumps({"moves": moves}), file=open(sys.argv[2], "w") if sys.argv[2:] else None)
"""


def python(code, *arguments):
    return ["--", sys.executable, "-S", "-c", code, *(arguments or ("{scene}", "{plan}"))]


@pytest.mark.parametrize(
    ("flags", "arguments"), [([], ()), (["--doubles", "--jobs", 2], ("{scene}",))]
)
def test_a_planner_that_drives_straight_collides(run, tmp_path, flags, arguments):
    assert run("fuzz", "-o", tmp_path, "--seed", 1, *flags, *python(STRAIGHT, *arguments)).code == 1
    scene, plan = unitdisk.load(tmp_path / "scene.json", tmp_path / "plan.json")
    assert len(scene.starts) <= 3
    assert unitdisk.certify(scene, plan).violation.kind.startswith("robot-")
    assert unitdisk.plan(scene)


@pytest.mark.parametrize(
    ("code", "kind"),
    [
        ("raise SystemExit('out of luck')", "crash"),
        ("pass", "no-plan"),
        ("import sys; open(sys.argv[2], 'w').write('{')", "malformed"),
        ("import time; time.sleep(60)", "time-out"),
    ],
)
def test_other_failures(run, tmp_path, code, kind):
    limit = 0.2 if kind == "time-out" else 30
    result = run("fuzz", "-o", tmp_path, "--timeout", limit, "--json", *python(code))
    assert (result.code, result.json["failure"]["kind"]) == (1, kind)
    assert json.loads((tmp_path / "failure.json").read_text())["kind"] == kind
    assert len(unitdisk.load_scene(tmp_path / "scene.json").starts) == 1


def test_no_shell_reads_the_arguments(run, tmp_path):
    words = f"; touch {tmp_path}/touched"
    result = run(
        "fuzz", "-o", tmp_path, *python("import sys; sys.exit(sys.argv[2])", "{scene}", words)
    )
    assert words in result.out
    assert not (tmp_path / "touched").exists()


@pytest.mark.parametrize("command", [["no-such-planner", "{scene}"], ["true"]])
def test_a_command_that_cannot_work_is_bad_input(run, tmp_path, command):
    assert run("fuzz", "-o", tmp_path / "out", "--", *command).code == 2
    assert not (tmp_path / "out").exists()


def test_our_planner_passes(run, tmp_path):
    result = run("fuzz", "-o", tmp_path / "out", "--examples", 40, "--json")
    assert (result.code, result.json["passed"]) == (0, 40)
    assert min(result.json["features"].values()) > 0
    assert not (tmp_path / "out").exists()


def test_a_broken_length_bound_is_a_failure(monkeypatch):
    solve = planner.solve

    def boastful(scene, **options):
        found = solve(scene, **options)
        return planner.Solution(found.plan, found.epsilon, found.alpha, found.lower_bound / 2)

    monkeypatch.setattr("unitdisk._planner.portfolio.solve", boastful)
    assert fuzz(labeled=True, examples=20).failure.failure == "length-bound"
