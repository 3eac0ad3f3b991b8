"""Plans that touch exactly, and their twins that fail by a hair."""

import json

import pytest

import unitdisk
from tests.scenes import CASES, TURN_30

FOLDERS = sorted((CASES / "certify").iterdir())
CHANGES = {"plain": {}, "moved": {**TURN_30, "scale": "7/3", "shift": (10**9, "-sqrt(5)")}}


def load(folder, tmp_path, hair):
    for name in ("scene.json", "plan.json"):
        (tmp_path / name).write_text((folder / name).read_text().replace("10**-30", hair))
    return unitdisk.load_scene(tmp_path / "scene.json"), unitdisk.load_plan(tmp_path / "plan.json")


@pytest.mark.parametrize("lemmas", [True, False])
@pytest.mark.parametrize(("change", "hair"), [("plain", "10**-30"), ("moved", "10**-200")])
@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_expected_verdict(folder, change, hair, lemmas, tmp_path):
    scene, plan = (x.transformed(**CHANGES[change]) for x in load(folder, tmp_path, hair))
    expected = json.loads((folder / "expected.json").read_text())
    verdict = unitdisk.certify(scene, plan, lemmas=lemmas)
    assert verdict.valid == (expected["verdict"] == "valid")
    if not verdict.valid:
        assert verdict.violation.kind == expected["kind"]
        assert 0 < verdict.violation.depth < 1e-28
