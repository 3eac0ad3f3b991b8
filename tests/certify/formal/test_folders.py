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
