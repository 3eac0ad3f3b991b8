import os
import pty
import subprocess
import sys
from pathlib import Path

import pytest

import planner
import unitdisk
from kernel import Move, Plan, Real, Scene, parse
from tests.scenes import CASES, door

EXAMPLES = Path(__file__).parents[2] / "examples"
DEMO = EXAMPLES / "monotone-bound.json"


def test_the_demo_sits_on_the_monotone_bound(run, tmp_path):
    found = run("check", DEMO, "--json").json
    assert [parse(found[key]) for key in ("rho", "omega")] == [4, parse("sqrt(13-6*sqrt(3))")]
    result = run("plan", DEMO, "-o", tmp_path / "plan.json", "--json")
    assert (result.code, result.json["status"], result.json["epsilon"]) == (0, "planned", "0")
    assert result.json["lower_bound"] == pytest.approx(result.json["travel"])
    verdict = run("certify", DEMO, tmp_path / "plan.json", "--json")
    assert (verdict.code, verdict.json["verdict"], verdict.json["ordering"]) == (
        0,
        "valid",
        "monotone",
    )


def test_an_invalid_plan_exits_1_with_its_witness(run):
    folder = CASES / "certify" / "graze-fails"
    result = run("certify", folder / "scene.json", folder / "plan.json", "--json")
    fault = result.json["violation"]
    assert (result.code, fault["kind"], fault["robots"]) == (1, "robot-robot", [0, 1])
    assert [parse(fault[key]) for key in ("time", "depth")] == [
        parse("(6+sqrt(2))/12"),
        parse("1e-30"),
    ]


def test_an_unsolvable_scene_exits_1_and_writes_no_plan(run, tmp_path):
    unitdisk.write_scene(door(1), tmp_path / "scene.json")
    result = run("plan", tmp_path / "scene.json", "-o", tmp_path / "plan.json", "--json")
    assert (result.code, result.json["status"]) == (1, "unsolvable")
    assert not (tmp_path / "plan.json").exists()


def test_outside_the_guarantees_names_the_offenders(run):
    scene = CASES / "certify" / "hourglass-touches" / "scene.json"
    result = run("plan", scene, "--time-limit", 0, "--json")
    assert (result.code, result.json["status"], result.json["guaranteed"]) == (3, "gave-up", False)
    for part in ("rho = 2 (starts[0] to starts[1])", "omega = 1.5", "the boundary", "5/6"):
        assert part in result.err


def test_a_plan_that_fails_certification_is_not_written(run, tmp_path, monkeypatch):
    wrong = planner.Solution(Plan([Move(0, 0, 1, (19, -1))]), Real(0), Real(1), 0.0)
    monkeypatch.setattr("unitdisk._planner.portfolio.solve", lambda *_, **__: wrong)
    # With no time, no search can replace the rejected plan by a valid one.
    result = run("plan", DEMO, "--time-limit", 0, "-o", tmp_path / "plan.json")
    assert (result.code, list(tmp_path.iterdir())) == (3, [])


@pytest.mark.parametrize(("error", "code"), [(KeyError("x"), 70), (KeyboardInterrupt(), 130)])
def test_a_crash_is_neither_yes_nor_no(run, monkeypatch, error, code):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr("unitdisk._planner.portfolio.solve", fail)
    assert run("plan", DEMO).code == code


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["plan", "nowhere.json"], "nowhere.json"),
        (["plan", DEMO, "--radius", "1/0"], "--radius"),
        (["plan", DEMO, "--radius", "3"], "monotone-bound.json: starts[0]: overlaps"),
        (["check", DEMO, "--radius", "3"], "monotone-bound.json: starts[0]: overlaps"),
        (["plan", DEMO, "--robots", "9"], "has 3"),
        (["plan", DEMO, "--epsilon", "2"], "from 0 to 1"),
        (["certify", DEMO, DEMO], "a plan"),
        (["plan", DEMO, "--frobnicate"], "frobnicate"),
    ],
)
def test_bad_input_exits_2(run, arguments, message):
    result = run(*arguments, "--json")
    assert result.code == 2
    assert message in result.err
    assert message in result.json["error"]
    assert "Traceback" not in result.err


def test_a_malformed_plan_names_its_file_and_place(run, tmp_path):
    unitdisk.write_plan(Plan([Move(5, 0, 1, (0, 0))]), tmp_path / "plan.json")
    result = run("certify", DEMO, tmp_path / "plan.json")
    assert result.code == 2
    assert "plan.json: moves[0]: unknown robot 5" in result.err


def test_a_movingai_scene_takes_the_largest_guaranteed_radius(run, tmp_path):
    (tmp_path / "m.map").write_text("type octile\nheight 3\nwidth 4\nmap\n....\n.@@.\n....\n")
    rows = ["0\tm.map\t4\t3\t0\t0\t3\t2\t5", "0\tm.map\t4\t3\t1\t0\t2\t2\t5"]
    (tmp_path / "m.scen").write_text("\n".join(["version 1", *rows]))
    result = run("plan", tmp_path / "m.scen", "--unlabeled", "--json")
    assert (result.code, result.json["radius"], result.json["epsilon"]) == (0, "1/3", "1/2")
    assert "radius 1/3" in result.err


def test_unbounded_measures_are_null(run, tmp_path):
    unitdisk.write_scene(Scene([(0, 0)], [(0, 0)]), tmp_path / "scene.json")
    found = run("check", tmp_path / "scene.json", "--json").json
    assert [found[key] for key in ("rho", "omega", "max_radius")] == [None] * 3


def test_a_terminal_gets_a_progress_bar():
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "unitdisk", "plan", DEMO, "--json"]
    done = subprocess.run(
        command,
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        check=True,
    )
    assert b"planning" in os.read(screen, 65536)
    assert done.stdout.startswith(b"{")
    os.close(screen)
    os.close(terminal)


def test_help_imports_no_numerical_library():
    code = "import sys, unitdisk.cli; print({'numpy', 'gmpy2', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_every_public_name_resolves():
    assert all(getattr(unitdisk, name) is not None for name in unitdisk.__all__)
