"""Coq against cases whose answers follow from their construction."""

import re
from pathlib import Path

import pytest

import unitdisk
from kernel import Bend, Circle, Move, Plan, Proof, Ring, Scene, State, Yield
from unitdisk.fixtures import load_fixtures
from unitdisk.formalizing.compiled import library

from .conftest import SOURCES, coqc

CASES = Path(__file__).parents[2] / "cases"
MODULES = sorted(path.stem for path in SOURCES.glob("*.v"))
ALLOWED = re.compile(
    r"ClassicalDedekindReals\.sig_(forall|not)_dec|Classical_Prop\.classic"
    r"|FunctionalExtensionality\.functional_extensionality_dep|(PrimInt63|Uint63)\.\w+"
)


@pytest.mark.parametrize("case", load_fixtures(CASES / "certify"), ids=lambda case: case.path.name)
def test_contacts_and_their_twins(accepted, case):
    assert accepted(case.scene, case.plan) == case.valid


@pytest.mark.parametrize("path", sorted((CASES / "plan").glob("*.json")), ids=lambda x: x.stem)
def test_our_plans(accepted, path):
    outcome = unitdisk.plan(path)
    assert accepted(outcome.scene, outcome.plan)


BOX = [(-9, -9), (9, -9), (9, 9), (-9, 9)]
LENS = [(3, -4), Bend((0, 0), "ccw"), (3, 4), (-9, 0)]
HOP = Plan([Move(0, 0, 1, (1, 0))])
FAULTS = {
    "inside an obstacle": (Scene([(0, 0)], [(1, 0)], obstacles=[BOX]), HOP),
    "outside the boundary": (Scene([(20, 0)], [(20, 0)], boundary=BOX), Plan()),
    "between an arc and its chord": (Scene([(3.5, 0)], [(3.5, 0)], obstacles=[LENS]), Plan()),
    "on that chord": (Scene([(3, 0)], [(3, 0)], obstacles=[LENS]), Plan()),
    "inside a disk": (Scene([(0, 0)], [(1, 0)], obstacles=[Circle((0, 0), 9)]), HOP),
    "targets swapped": (Scene([(0, 0), (5, 0)], [(5, 0), (1, 0)], labeled=True), HOP),
    "the leader on a rest point": (
        Scene([(-4, 0), (0, 0)], [(4, 0), (0, 0)]),
        Plan([Move(0, 0, 1, (4, 0))], [Yield(0, [1], 0, 1)]),
    ),
}


@pytest.mark.parametrize("name", FAULTS)
def test_other_faults(accepted, name):
    assert not accepted(*FAULTS[name])


def test_a_start_on_the_chord_of_a_curved_boundary(accepted):
    assert accepted(Scene([(3, 0)], [(1, 0)], boundary=LENS), HOP)


@pytest.mark.parametrize(
    ("start", "valid"), [(("-19/5", "3/5"), True), (("-18/5", "4/5"), False)], ids=["143", "127"]
)
def test_round_the_corner_that_is_opposite_a_curved_walls_end(accepted, start, valid):
    """The free directions about the corner run from 135 to 270 degrees."""
    pie = [(3, 0), Bend((0, 0), "ccw"), (0, 3), (-3, 0)]
    end = ("-3-12/13", "-5/13")
    turn = Plan([Move(0, 0, 1, end, (-3, 0), "ccw")])
    assert accepted(Scene([start], [end], obstacles=[pie]), turn) == valid


@pytest.mark.parametrize("kind", ["monotone", "weakly-monotone"])
def test_the_papers_bounds(accepted, kind):
    found = unitdisk.construct(kind, unitdisk.constructions.LIMITS[kind] - unitdisk.Real("10**-30"))
    assert accepted(found.scene, found.proof)
    assert not accepted(found.scene.replace(radius="0.9"), found.proof)


def test_states_must_miss_the_last(accepted):
    states = (State(), State(frozenset([0]), frozenset([0])))
    assert not accepted(Scene([(0, 0)], [(4, 0)]), Proof("no-monotone-plan", states=states))


@pytest.mark.parametrize(("labeled", "outside", "expected"), [(0, 0, 0), (1, 0, 1), (0, 1, 1)])
def test_a_round_fence(accepted, labeled, outside, expected):
    rim = [x for p in [(6, 0), (0, 6), (-6, 0), (0, -6)] for x in (p, Bend((0, 0), "ccw"))]
    thin = [
        [a, bend, b, Bend((0, 0), "cw")]
        for a, bend, b in zip(rim[::2], rim[1::2], rim[2::2] + rim[:1], strict=True)
    ]
    targets = [(9, 0), (0, 9) if outside else (0, 0)]
    scene = Scene([(0, 0), (9, 0)], targets, labeled=labeled, obstacles=thin)
    assert accepted(scene, Proof("unsolvable", (Ring(rim),))) == expected


def test_only_standard_axioms(built, tmp_path):
    """This builds the examples too, which show that the statement is not empty."""
    texts = library(*MODULES).values()
    theorems = [x for text in texts for x in re.findall(r"^(?:Theorem|Example) (\w+)", text, re.M)]
    assert {"plan_sound", "cells_sound", "fit_sound", "a_free_robot_has_a_plan"} <= set(theorems)
    lines = [f"Require {' '.join(MODULES)}.", f"Import {' '.join(MODULES)}."]
    lines += [
        f"Definition all := ({', '.join('@' + x for x in theorems)}).",
        "Print Assumptions all.",
    ]
    (tmp_path / "All.v").write_text("\n".join(lines))
    done = coqc(tmp_path, "All.v", "-R", str(built(*MODULES)), "UnitDisk")
    assert done.returncode == 0, done.stderr
    axioms = re.findall(r"^(\S+)\s+:", done.stdout, re.M)
    assert axioms and [name for name in axioms if not ALLOWED.fullmatch(name)] == []


@pytest.mark.slow
@pytest.mark.usefixtures("built")
def test_a_folder_builds_alone_and_no_old_build_stands_in(run, tmp_path, cache):
    scene, folder = (
        Scene([(0, 0)], [(9, 0)], obstacles=zip(BOX, BOX[1:] + BOX[:1], strict=True)),
        tmp_path / "a b",
    )
    scene = scene.replace(targets=[(20, 0)])
    unitdisk.write_scene(scene, tmp_path / "scene.json")
    unitdisk.write_proof(Proof("unsolvable", (Ring(BOX),)), tmp_path / "proof.json")
    given = "formalize", tmp_path / "scene.json", tmp_path / "proof.json", "-o", folder, "--check"
    done = run(*given, "--json")
    assert (done.code, done.json["accepted"]) == (0, True)
    unitdisk.write_scene(scene.replace(targets=[(3, 0)]), tmp_path / "scene.json")
    done = run(*given)
    assert done.code == 1 and "does not accept" in done.out and "Certificate.v" in done.err
    assert (folder / "Claim.vo").exists() and not (folder / "Certificate.vo").exists()

    # The library is now in the cache. A damaged entry is built again, and nothing else is.
    (entry,) = cache.glob("Fences-*")
    entry.write_bytes(entry.read_bytes()[:-9])
    (folder / "Statement.v").write_text("Axiom anything : False.")
    found = unitdisk.formalize(scene, Proof("unsolvable", (Ring(BOX),)), folder, check=True, rho=21)
    compiled = set(re.findall(r"COQC (\w+)", found.output))
    assert compiled == {"Fences", "Separations", "Claim", "Certificate"}
    assert (found.accepted, found.refused) == (False, "rho_at_least the_scene 21")
