"""`refute`, and the proofs behind an `unsolvable` from `plan`."""

import pytest

import unitdisk
from kernel import InputError, Scene
from tests.scenes import CASES, door

WINDOWS = CASES / "plan" / "two-windows-no-monotone.json"


@pytest.fixture
def saved(tmp_path):
    def save(scene):
        unitdisk.write_scene(scene, tmp_path / "scene.json")
        return tmp_path / "scene.json"

    return save


@pytest.mark.parametrize("labels", ["--labeled", "--unlabeled"])
def test_a_door_too_narrow_by_a_hair(run, saved, tmp_path, labels):
    scene, proof = saved(door("2-10**-50")), tmp_path / "proof.json"
    planned = run("plan", scene, labels, "--json")
    assert (planned.code, planned.json["status"]) == (1, "unsolvable")
    refuted = run("refute", scene, labels, "-o", proof, "--json")
    assert (refuted.code, refuted.json["claim"]) == (0, "unsolvable")
    assert run("certify", scene, proof, labels).code == 0
    assert run("certify", scene, proof, labels, "--radius", "0.9").code == 1
    scene = saved(door(2))
    assert run("plan", scene, labels).code == 0
    rejected = run("certify", scene, proof, labels, "--json")
    assert (rejected.code, rejected.json["verdict"]) == (1, "invalid")


@pytest.mark.parametrize("kind", ["any", "monotone", "weakly-monotone"])
def test_a_plan_is_written_instead_of_a_proof(run, saved, tmp_path, kind):
    scene, proof, plan = saved(door(2)), tmp_path / "proof.json", tmp_path / "plan.json"
    result = run("refute", scene, "--kind", kind, "-o", proof, "--plan", plan, "--json")
    assert (result.code, result.json["claim"], proof.exists()) == (1, None, False)
    assert unitdisk.certify(scene, plan).ordering == "monotone"


def test_the_two_windows_have_no_monotone_plan(run, tmp_path):
    proof = tmp_path / "proof.json"
    result = run("refute", WINDOWS, "--kind", "monotone", "-o", proof, "--json")
    assert (result.code, result.json["claim"]) == (0, "no-monotone-plan")
    assert run("certify", WINDOWS, proof).code == 0


@pytest.mark.parametrize("kind", ["any", "weakly-monotone"])
def test_a_scene_with_a_weakly_monotone_plan_is_not_refuted(run, tmp_path, kind):
    result = run("refute", WINDOWS, "--kind", kind, "-o", tmp_path / "proof.json")
    assert result.code == 1
    assert not (tmp_path / "proof.json").exists()


def test_a_monotone_plan_is_found_outside_the_guarantees():
    scene = door(2, starts=[(-8, 0), (-6, 0)], targets=[(6, 0), (8, 0)], labeled=True)
    assert not unitdisk.check(scene).guaranteed
    found = unitdisk.refute(scene, "monotone")
    assert unitdisk.certify(scene, found.plan).ordering == "monotone"


def test_a_fence_answers_for_more_robots_than_states_can():
    box = [(-9, -2), (-5, -2), (-5, 2), (-9, 2)]
    row = [(4 * k, 0) for k in range(70)]
    scene = Scene(
        [(-7, 0), *row], [(0, 9), *row], obstacles=zip(box, box[1:] + box[:1], strict=True)
    )
    assert unitdisk.refute(scene, "monotone").proof.claim == "unsolvable"


def test_an_unknown_kind_is_bad_input():
    with pytest.raises(InputError, match="kind"):
        unitdisk.refute(door(2), "fast")
