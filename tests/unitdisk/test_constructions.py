"""The paper's counterexamples: proved below each limit, and solved at it."""

import copy
from dataclasses import replace
from functools import cache

import pytest

import unitdisk
from kernel import InputError, Point, Real, Ring
from tests.scenes import CASES, STAR
from tests.tight import TURN_AND_SHIFT
from unitdisk.constructions import construct, hourglass, strip, two_windows
from unitdisk.formats import proof_from_json, proof_to_json

KNOWN = {
    "monotone": ("sqrt(13-6*sqrt(3))", "no-monotone-plan"),
    "weakly-monotone": (f"1+{STAR}", "no-weakly-monotone-plan"),
    "hourglass": ("3/2", "unsolvable"),
    "strip": ("2", "unsolvable"),
}
each_name = pytest.mark.parametrize("name", KNOWN)


@cache
def built(name):
    return construct(name, Real(KNOWN[name][0]) - Real("1/100"))


@each_name
def test_proved_a_hair_below_the_limit(name, run, tmp_path):
    (limit, claim), scene, proof = KNOWN[name], tmp_path / "scene.json", tmp_path / "proof.json"
    wanted = f"{limit}-10**-30"
    made = run("construct", name, "--omega", wanted, "-o", scene, "--proof", proof, "--json")
    omega = Real(run("check", scene, "--json").json["omega"])
    assert made.code == 0
    assert Real(wanted) <= omega == Real(made.json["omega"]) < Real(limit)
    checked = run("certify", scene, proof, "--json")
    assert (checked.code, checked.json["claim"]) == (0, claim)
    assert run("certify", scene, proof, "--radius", "0.9").code == 1


@each_name
def test_the_limit_itself_is_bad_input(name, run, tmp_path):
    result = run("construct", name, "--omega", KNOWN[name][0], "-o", tmp_path / "scene.json")
    assert (result.code, list(tmp_path.iterdir())) == (2, [])
    assert "must be below" in result.err


@each_name
def test_a_small_clearance_is_exceeded(name):
    assert construct(name, 1).omega > 1


def test_bad_requests(run, tmp_path):
    assert run("construct", "strip", "--omega", 1, "--plan", tmp_path / "plan.json").code == 2
    with pytest.raises(InputError, match="no construction"):
        construct("funnel", 1)
    with pytest.raises(InputError, match="below 3/2"):
        hourglass("3/2")


@pytest.mark.parametrize(
    ("name", "orderings"),
    [("monotone", {"weakly-monotone", "neither"}), ("weakly-monotone", {"neither"})],
)
def test_the_windows_have_a_plan_of_another_kind(name, orderings):
    verdict = unitdisk.certify(built(name).scene, built(name).plan)
    assert verdict
    assert verdict.ordering in orderings


@pytest.mark.parametrize(
    ("name", "scene", "orderings"),
    [
        ("monotone", two_windows("2-sqrt(3)", 2), {"monotone"}),
        ("weakly-monotone", two_windows("2-sqrt(3)", f"2-{STAR}"), {"monotone", "weakly-monotone"}),
        ("strip", strip(2), {"weakly-monotone", "neither"}),
    ],
)
def test_solved_at_the_limit(name, scene, orderings):
    assert unitdisk.check(scene).omega == Real(KNOWN[name][0])
    outcome = unitdisk.plan(scene)
    assert (outcome.status, outcome.guaranteed) == ("planned", True)
    assert outcome.verdict.ordering in orderings
    assert not unitdisk.certify_proof(scene, built(name).proof)


def test_the_hourglass_has_a_plan_at_the_limit():
    folder = CASES / "certify" / "hourglass-touches"
    assert unitdisk.check(folder / "scene.json").omega == Real("3/2")
    assert unitdisk.certify(folder / "scene.json", folder / "plan.json")
    assert not unitdisk.certify_proof(folder / "scene.json", built("hourglass").proof)


@each_name
def test_proofs_round_trip(name, tmp_path):
    unitdisk.write_proof(built(name).proof, tmp_path / "proof.json")
    assert unitdisk.load_proof(tmp_path / "proof.json") == built(name).proof


@pytest.mark.parametrize("name", ["monotone", "weakly-monotone"])
def test_the_windows_are_refuted_when_turned_and_far_away(name):
    found = unitdisk.refute(built(name).scene.transformed(**TURN_AND_SHIFT), name)
    assert found.proof.claim == KNOWN[name][1]


@pytest.mark.parametrize(
    ("name", "vertex", "shift"),
    [
        ("monotone", 1, (0, 1)),
        ("monotone", 5, (-1, 0)),
        ("weakly-monotone", 1, (0, 1)),
        ("weakly-monotone", 5, (-1, 0)),
        ("hourglass", 2, ("10**-30", 0)),
        ("hourglass", 7, (2, 2)),
        ("strip", 2, (0, "1/10")),
    ],
)
def test_rejected_when_a_wall_moves(name, vertex, shift):
    scene, vertices = built(name).scene, list(built(name).scene.boundary.vertices)
    vertices[vertex] += Point(*shift)
    assert not unitdisk.certify_proof(scene.replace(boundary=Ring(vertices)), built(name).proof)


@each_name
def test_rejected_when_a_wall_is_removed(name):
    scene, proof = built(name).scene, built(name).proof
    walls = [[wall.shape.start, wall.shape.end] for wall in scene.walls]
    loose = scene.replace(boundary=None, obstacles=walls)
    assert unitdisk.certify_proof(loose, proof)
    # Each proof leans on the walls that reach the top of the scene.
    top = max(p.y for wall in walls for p in wall)
    kept = [wall for wall in walls if top not in (wall[0].y, wall[1].y)]
    assert not unitdisk.certify_proof(loose.replace(obstacles=kept), proof)


def deletions(data, path=()):
    """Each way to delete one key or one item, with the path to it."""
    keys = data if isinstance(data, dict) else range(len(data)) if isinstance(data, list) else ()
    for key in keys:
        rest = copy.copy(data)
        del rest[key]
        yield (*path, key), rest
        for place, inner in deletions(data[key], (*path, key)):
            rest = copy.copy(data)
            rest[key] = inner
            yield place, rest


@each_name
def test_only_the_format_tag_or_a_spare_vertex_can_be_deleted(name):
    scene, accepted = built(name).scene, []
    for place, data in deletions(proof_to_json(built(name).proof)):
        try:
            if unitdisk.certify_proof(scene, proof_from_json(data)):
                accepted.append(place)
        except InputError:
            continue
    vertices = [p for p in accepted if len(p) == 3 and (p[0] == "fences" or p[1] == "cage")]
    assert set(accepted) <= {("format",), *vertices}


def test_a_proof_does_not_stretch_to_a_stronger_claim():
    scene, proof = built("monotone").scene, built("monotone").proof
    assert not unitdisk.certify_proof(scene, replace(proof, claim="no-weakly-monotone-plan"))
    assert not unitdisk.certify_proof(scene, replace(proof, claim="unsolvable", states=()))
