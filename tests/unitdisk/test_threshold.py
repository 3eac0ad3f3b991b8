"""In a width w, two robots pass each other up to the radius w/4, and one gets by up to w/2."""

import pytest

import unitdisk
from kernel import InputError, Real, Scene

CORRIDOR = [(0, 0), (20, 0), (20, 3), (0, 3)]
SWAP = Scene([(2, 1.5), (18, 1.5)], [(18, 1.5), (2, 1.5)], labeled=True, boundary=CORRIDOR)


def test_the_command_writes_both_halves_of_the_claim(run, tmp_path):
    unitdisk.write_scene(SWAP, scene := tmp_path / "scene.json")
    result = run("threshold", scene, "--precision", "1e-5", "-o", out := tmp_path / "out", "--json")
    low, high = Real(result.json["solvable_at"]), Real(result.json["unsolvable_at"])
    assert result.code == 0 and low <= 0.75 < high <= low + 1e-5
    assert run("certify", out / "solvable-scene.json", out / "plan.json").code == 0
    assert run("certify", out / "unsolvable-scene.json", out / "proof.json").code == 0
    assert run("certify", out / "solvable-scene.json", out / "proof.json").code == 1
    assert (
        run("draw", out / "unsolvable-scene.json", out / "proof.json", "-o", out / "a.html").code
        == 0
    )
    assert "bracketed" in run("threshold", scene).out


@pytest.mark.parametrize("robots", [1, 3])
def test_any_number_of_robots_at_a_door(robots):
    hall = [(-20, -20), (20, -20), (20, 20), (-20, 20)]
    jambs = [[(0, -20), (0, 0)], [(0, 1.3), (0, 20)]]
    starts, targets = ([(x, 8 * k - 8) for k in range(robots)] for x in (-9, 9))
    found = unitdisk.threshold(Scene(starts, targets, boundary=hall, obstacles=jambs))
    assert found and found.solvable_at <= 0.65 < found.unsolvable_at <= found.solvable_at + 0.001


def test_robots_may_stop_fitting_first(run, tmp_path):
    unitdisk.write_scene(SWAP.replace(labeled=False), scene := tmp_path / "scene.json")
    result = run("threshold", scene, "--json")
    assert (result.code, result.json["solvable_at"], result.json["unsolvable_at"]) == (
        0,
        "3/2",
        None,
    )


def test_a_closed_wall_stops_robots_of_every_size(run, tmp_path):
    unitdisk.write_scene(SWAP.replace(obstacles=[[(9, 0), (9, 3)]]), scene := tmp_path / "s.json")
    result = run("threshold", scene, "--json")
    assert (result.code, result.json["solvable_at"]) == (1, None)


def test_a_wide_bracket_is_undecided(run, tmp_path):
    """With no time to search, three robots are planned only where a guarantee holds."""
    three = SWAP.replace(starts=[*SWAP.starts, (9, 1.5)], targets=[*SWAP.targets, (9, 1.5)])
    unitdisk.write_scene(three, scene := tmp_path / "scene.json")
    assert run("threshold", scene, "--time-limit", 0).code == 3


def test_progress_is_reported_and_the_precision_is_positive():
    calls = []
    unitdisk.threshold(SWAP, 0.1, progress=lambda *done: calls.append(done))
    assert len(calls) > 2 and all(done < total for done, total in calls)
    with pytest.raises(InputError, match="precision"):
        unitdisk.threshold(SWAP, 0)
