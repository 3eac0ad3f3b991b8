import json

import pytest

import unitdisk
from kernel import InputError, Point, distance
from tests.scenes import CASES
from unitdisk import fixtures
from unitdisk.testing import motions


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    return fixtures.write_fixtures(tmp_path_factory.mktemp("fixtures"), seed=5, count=41)


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_the_seed_alone_fixes_the_bytes(run, written, tmp_path):
    for name, seed, jobs in (("same", 5, 2), ("other", 6, 1)):
        assert (
            run(
                "fixtures", "-o", tmp_path / name, "--seed", seed, "--count", 41, "--jobs", jobs
            ).code
            == 0
        )
    assert (
        contents(tmp_path / "same")
        == contents(written[0].path.parent)
        != contents(tmp_path / "other")
    )


def test_both_verdicts_and_every_kind(written):
    assert [case.valid for case in written] == [True, False] * 21
    kinds = {case.expected.get("kind") for case in written}
    assert kinds == {None, "jump", "robot-robot", "robot-obstacle", "target-missed"}
    assert sum(case.expected["doubles_get_it_wrong"] for case in written[:20]) >= 5


def test_saved_cases_certify_as_expected(written):
    for case in written:
        fault = unitdisk.certify(case.scene, case.plan, lemmas=False).violation
        assert (fault and fault.kind) == case.expected.get("kind")
        assert ("claim" in case.expected) == ("door-fails" in case.path.name)
        if "claim" in case.expected:
            assert unitdisk.certify_proof(case.scene, case.path / "proof.json")


def test_the_recorded_moment_shows_the_contact_or_the_overlap(written):
    for case in written:
        moment = case.expected["contact" if case.valid else "witness"]
        points, scene = [Point(*p) for p in moment["positions"]], case.scene
        if len(points) == 2 and "cut-short" not in case.path.name:
            gap = distance(*points) - 2 * scene.radius
        elif len(points) == 1 and scene.walls:
            gap = (
                min(distance(points[0], w.shape) - w.thickness for w in scene.walls) - scene.radius
            )
        else:
            continue
        assert gap.sign() == (0 if case.valid else -1)


def test_decimal_copies_hold_only_json_numbers(written):
    for case in written:
        copy = json.loads((case.path / "scene.decimal.json").read_text())
        assert copy["starts"] == [[float(x) for x in p] for p in case.scene.starts]
        for move in json.loads((case.path / "plan.decimal.json").read_text())["moves"]:
            assert not any(isinstance(x, str) for x in (move["start"], move["end"], *move["to"]))


def versions(case):
    files = (case.path / name for name in ("scene.json", "plan.json"))
    return "".join(json.loads(path.read_text())["format"][-1] for path in files)


def test_features_come_on_request_only(run, written, tmp_path):
    assert {versions(case) for case in written} == {"11"}
    flags = [x for name in motions.FEATURES for x in ("--features", name)]
    assert run("fixtures", "-o", tmp_path, "--count", 22, "--jobs", 1, *flags).code == 0
    found = fixtures.load_fixtures(tmp_path)
    assert len({case.expected["family"] for case in found}) == 11
    for case in found:
        assert "2" in versions(case)
        fault = unitdisk.certify(case.scene, case.plan).violation
        assert (fault and fault.kind) == case.expected.get("kind")
        assert case.valid == case.path.name.endswith("touches")


@fixtures.parametrize(CASES / "certify")
def test_one_line_makes_pytest_cases(case):
    assert case.valid == case.path.name.endswith("touches")


def test_a_folder_without_fixtures_is_an_error(tmp_path):
    with pytest.raises(InputError, match="no folder"):
        fixtures.parametrize(tmp_path)
