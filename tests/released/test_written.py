"""What the release wrote still opens and certifies. Never edit the files in written/."""

from pathlib import Path

import pytest

import unitdisk

WRITTEN = Path(__file__).parent / "written"
EXAMPLES = Path(__file__).parents[2] / "examples"
SCENES = {
    "squeeze": [EXAMPLES / "squeeze.json"],
    "monotone-bound": [EXAMPLES / "monotone-bound.json"],
    "crossing": [EXAMPLES / "crossing.json"],
    "room": [EXAMPLES / "room.wkt", "--positions", EXAMPLES / "room-robots.csv", "--labeled"],
}


@pytest.mark.parametrize("name", [*SCENES, "crossing-concurrent"])
def test_the_examples_give_the_same_bytes(run, tmp_path, name):
    scene, stored = SCENES[name.removesuffix("-concurrent")], WRITTEN / f"{name}.plan.json"
    flags = ["--concurrent"] * name.endswith("-concurrent")
    assert run("certify", *scene, stored).code == 0
    assert run("plan", *scene, *flags, "-o", tmp_path / "plan").code == 0
    assert (tmp_path / "plan").read_bytes() == stored.read_bytes()


@pytest.mark.parametrize("name", ["monotone", "hourglass"])
def test_proofs_hold_and_are_saved_as_they_were(tmp_path, name):
    scene, proof = WRITTEN / f"{name}.scene.json", WRITTEN / f"{name}.proof.json"
    assert unitdisk.certify_proof(scene, proof)
    assert not unitdisk.certify_proof(scene, proof, radius=0.9)
    unitdisk.write_scene(unitdisk.load_scene(scene), tmp_path / "scene")
    unitdisk.write_proof(unitdisk.load_proof(proof), tmp_path / "proof")
    assert (tmp_path / "scene").read_bytes() == scene.read_bytes()
    assert (tmp_path / "proof").read_bytes() == proof.read_bytes()


SECOND = Path(__file__).parent / "written-9368b98"


def test_a_threshold_and_a_fleet_of_the_second_release(run):
    folder = SECOND / "threshold"
    assert unitdisk.certify(folder / "solvable-scene.json", folder / "plan.json")
    assert unitdisk.certify_proof(folder / "unsolvable-scene.json", folder / "proof.json")
    assert run("certify", *SCENES["room"], SECOND / "room-makespan.plan.json").code == 0


def test_the_fixtures_of_the_second_release_open_whole_and_are_written_again(run, tmp_path):
    features = [f"--features={x}" for x in ("curves", "radii", "transient", "moving-disks")]
    assert run("fixtures", "-o", tmp_path, "--seed", 1, "--count", 4, *features).code == 0
    for stored in (SECOND / "fixtures").glob("*/*.json"):
        again = tmp_path / stored.parent.name / stored.name
        assert again.read_bytes() == stored.read_bytes()
        if stored.stem in ("scene", "plan"):
            value = getattr(unitdisk, f"load_{stored.stem}")(stored)
            getattr(unitdisk, f"write_{stored.stem}")(value, again)
            assert again.read_bytes() == stored.read_bytes()
