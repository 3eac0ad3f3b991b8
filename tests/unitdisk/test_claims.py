"""The whole claim of a lower bound: a well-formed scene, its separations, and what is ruled out."""

import random
from itertools import combinations, product
from pathlib import Path

import pytest

import unitdisk
from certify import ProofVerdict, certify_proof
from kernel import Circle, Proof, Real, Ring, Scene

CASES = Path(__file__).parents[1] / "cases" / "many"
ROOM = [(0, 0), (30, 0), (30, 20), (0, 20)]
WALL, BLOCK = [(10, 0), (10, 20)], [(20, 10), (28, 10), (28, 18), (20, 18)]
FENCE = Proof("unsolvable", fences=(Ring([(0, 0), (10, 0), (10, 20), (0, 20)]),))


def parted(start=(5, 5), target=(15, 5)):
    """A scene that `FENCE` proves unsolvable, wherever the second start and target are."""
    obstacles = [WALL, BLOCK, Circle((15, 15), 3)]
    return Scene([(3, 3), start], [(13, 3), target], boundary=ROOM, obstacles=obstacles)


@pytest.mark.parametrize(
    ("moved", "misfit"),
    [
        ({"target": (24, 14)}, "targets[1] lies inside obstacle 1"),
        ({"target": (40, 5)}, "targets[1] lies outside the boundary"),
        ({"target": (15, 15)}, "targets[1] overlaps obstacle 2 (clearance 0, needs 1)"),
        ({"target": (20, 14)}, "targets[1] overlaps obstacle 1 (edge 3) (clearance 0,"),
        ({"start": ("9+10**-40", 5)}, "starts[1] overlaps obstacle 0"),
        ({"start": (3, "5-10**-40")}, "starts[1] overlaps starts[0]"),
        ({"target": (13, 3)}, "targets[1] overlaps targets[0] (distance 0, needs 2)"),
    ],
)
def test_a_position_that_does_not_fit_is_named(moved, misfit):
    verdict = certify_proof(parted(**moved), FENCE)
    assert verdict.valid and not verdict.well_formed
    assert verdict.misfit.startswith(misfit) and verdict.misfit in str(verdict)


@pytest.mark.parametrize(
    "moved", [{"start": (9, 5)}, {"start": (3, 5)}, {"target": (3, 3)}, {"target": (4, 3)}]
)
def test_touching_fits_and_so_does_a_target_under_a_start(moved):
    verdict = certify_proof(parted(**moved), FENCE)
    assert verdict.well_formed and verdict.misfit is None
    assert verdict == ProofVerdict("unsolvable", None)


def test_a_flawed_proof_still_names_each_kind_of_misfit():
    verdict = certify_proof(parted((3, 4), (14, 3)), Proof("unsolvable"))
    assert not verdict.valid
    assert "starts[1] overlaps" in verdict.misfit and "targets[1] overlaps" in verdict.misfit


def test_certify_and_draw_report_a_misfit(run, tmp_path):
    files = [CASES / "malformed-overlap" / x for x in ("overlap.json", "overlap.proof.json")]
    result = run("certify", *files, "--json")
    assert (result.code, result.json["verdict"], result.json["well_formed"]) == (0, "valid", False)
    assert result.json["misfit"] == "targets[1] overlaps targets[0] (distance 1.9, needs 2)"
    run("draw", *files, "-o", tmp_path / "proof.svg")
    assert "not well formed" in (tmp_path / "proof.svg").read_text("utf-8")


def test_the_weakly_monotone_claim_says_which_areas_it_means(run):
    scene = CASES / "weakly-monotone-reading" / "scene.json"
    assert "centred" in run("refute", scene, "--kind", "weakly-monotone").out
    assert "centred" in run("construct", "weakly-monotone", "--omega", "1.3").out
    assert "centred" in str(ProofVerdict("no-weakly-monotone-plan", None))
    assert "centred" not in str(ProofVerdict("no-monotone-plan", None))


def test_check_measures_each_kind_of_pair(run, tmp_path):
    scene = Scene([(0, 0), (8, 0)], [(0, 6), (10, 6)], radius=2)
    unitdisk.write_scene(scene, path := tmp_path / "scene.json")
    data = run("check", path, "--json").json
    assert [data[f"rho{x}"] for x in ("", "_starts", "_targets", "_between")] == list("3453")
    assert "5 (targets[0] to targets[1])" in run("check", path).out


def test_one_robot_on_its_target():
    found = unitdisk.check(Scene([(0, 0)], [(0, 0)]))
    assert (found.rho, found.rho_starts, found.rho_targets) == (None, None, None)
    assert (found.rho_between, found.pair_between) == (0, ("starts[0]", "targets[0]"))


@pytest.mark.parametrize(("count", "apart"), [(5, 0), (150, 0), (150, 10**6), (150, 10**12)])
def test_the_separations_agree_with_all_pairs(count, apart):
    rng = random.Random(count + apart)
    starts, targets = (
        [(shift + rng.randrange(9000), rng.randrange(9000)) for _ in range(count)]
        for shift in (0, apart)
    )
    found = unitdisk.check(Scene(starts, targets))
    for rho, pairs in (
        (found.rho_starts, combinations(starts, 2)),
        (found.rho_targets, combinations(targets, 2)),
        (found.rho_between, product(starts, targets)),
    ):
        assert rho * rho == min((a - c) ** 2 + (b - d) ** 2 for (a, b), (c, d) in pairs)


def test_floats_do_not_choose_the_nearest_start_and_target():
    tiny = Real("10**-30")
    starts = [(Real(k) * 10 / 3, Real(k) * 10 / 7) for k in range(150)]
    for nearer in (7, 50, 101, 149):
        step = [1 - tiny * (k == nearer) for k in range(150)]
        targets = [(x, y + d) for (x, y), d in zip(starts, step, strict=True)]
        assert unitdisk.check(Scene(starts, targets)).rho_between == 1 - tiny
