"""What `formalize` writes and refuses. None of this needs Coq."""

import re
from pathlib import Path

import pytest

import unitdisk
from kernel import InputError, Move, MovingDisk, Plan, Proof, Scene, State
from unitdisk.fixtures import write_fixtures
from unitdisk.formalizing import sources

from .conftest import SOURCES

SCENE, HOP = Scene([(0, 0)], [(4, 0)]), Plan([Move(0, 0, 1, (4, 0))])


@pytest.mark.parametrize("path", sorted(SOURCES.glob("*.v")), ids=lambda path: path.name)
def test_the_library_has_no_holes(path):
    holes = r"\b(Admitted|admit|Admit|give_up|Axioms?|Parameters?|Conjecture|Unset)\b|bypass_check"
    assert not re.search(holes, path.read_text("utf-8"))


def test_the_manual_has_the_statement():
    page = (Path(__file__).parents[3] / "docs" / "coq.md").read_text("utf-8")
    assert (SOURCES / "Statement.v").read_text("utf-8") in page


def test_a_name_never_reaches_coq():
    assert sources(SCENE.replace(name='*) Axiom no : False. (* "'), HOP) == sources(SCENE, HOP)


def test_the_claim_holds_the_numbers():
    scene = Scene([("sqrt(5+sqrt(3))", "-1/3")], [(4, 0)], radius="0.5", labeled=True)
    text = sources(scene, HOP)[2]["Claim.v"]
    for part in ("radius := (1 / 2)", "labeled := true", "(sqrt (5 + sqrt 3))", "((-1) / 3)"):
        assert part in text


def test_a_false_claim_is_written_and_not_judged(tmp_path):
    found = unitdisk.formalize(SCENE, Plan(), tmp_path)
    assert (found.theorem, found.accepted, bool(found)) == ("plan_is_valid", None, False)
    listed = (tmp_path / "_CoqProject").read_text().splitlines()[1:]
    assert sorted(listed) == sorted(path.name for path in tmp_path.glob("*.v"))


@pytest.mark.parametrize(
    ("scene", "answer", "named"),
    [
        (SCENE.replace(transient=True), HOP, "transient"),
        (Scene([(0, 0), (9, 9)], [(4, 0), (9, 9)], radii=[1, 2]), HOP, "radii"),
        (SCENE.replace(obstacles=[MovingDisk((9, 9), 1, HOP.moves)]), HOP, "disk.moves"),
        (SCENE, Plan([Move(0, 0, 1, (4, 0), via=[(2, 2)])]), "via"),
        (SCENE, Plan([Move(0, 0, 1, (4, 0), from_=(0.1, 0))]), "from"),
        (SCENE, Plan([Move(1, 0, 1, (4, 0))]), "unknown robot"),
        (SCENE, Proof("no-monotone-plan", states=(State(frozenset([3])),)), "unknown robot"),
    ],
)
def test_refusals_leave_nothing(tmp_path, scene, answer, named):
    with pytest.raises(InputError, match=named):
        unitdisk.formalize(scene, answer, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_without_coq(run, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    case = Path(__file__).parents[2] / "cases" / "certify" / "graze-touches"
    given = "formalize", case / "scene.json", case / "plan.json", "-o", tmp_path / "out"
    assert run(*given, "--json").json["theorem"] == "plan_is_valid"
    done = run(*given, "--check")
    assert done.code == 2 and "apt-get install coq libcoq-bignums" in done.err


def test_fixtures_with_coq_folders(tmp_path):
    cases = write_fixtures(tmp_path, count=4, coq=True)
    assert [(case.path / "coq" / "Claim.v").exists() for case in cases] == [True, False] * 2
    with pytest.raises(InputError, match="curves"):
        write_fixtures(tmp_path, features=["curves"], coq=True)


CASES = Path(__file__).parents[2] / "cases" / "many"
NONE = Proof("unsolvable")


@pytest.mark.parametrize(
    ("given", "parts"),
    [
        ({"rho": "5/2"}, ["rho_at_least the_scene (5 / 2)"]),
        ({"omega": 0}, ["omega_at_least the_scene 0"]),
        (
            {"rho": 2, "omega": "sqrt(2)"},
            ["rho_at_least the_scene 2", "omega_at_least the_scene (sqrt 2)"],
        ),
    ],
)
def test_the_whole_claim_is_stated(tmp_path, given, parts):
    found = unitdisk.formalize(SCENE, NONE, tmp_path, **given)
    expected = ["well_formed the_scene", *parts, "unsolvable the_scene"]
    assert (found.theorem, found.statement.split(" /\\ ")) == ("lower_bound", expected)
    assert found.well_formed and found.statement in (tmp_path / "Claim.v").read_text()


def test_a_negative_separation_is_refused(tmp_path):
    with pytest.raises(InputError, match="omega: must be at least 0"):
        unitdisk.formalize(SCENE, NONE, tmp_path, omega=-1)


def test_robots_that_do_not_fit_are_named(run, tmp_path):
    case = CASES / "malformed-overlap"
    given = "formalize", case / "overlap.json", case / "overlap.proof.json", "-o", tmp_path
    done = run(*given)
    assert done.code == 0 and re.search(r"not well formed +targets\[", done.out)
    assert run(*given, "--json").json["well_formed"] is False


def test_the_reading_of_weakly_monotone_is_named(run, tmp_path):
    case = CASES / "weakly-monotone-reading"
    assert (
        "centred" in run("formalize", case / "scene.json", case / "proof.json", "-o", tmp_path).out
    )
