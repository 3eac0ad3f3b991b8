"""The search for cells. Each scene has a plan, or none, by a short argument."""

from itertools import pairwise

import pytest

import unitdisk
from certify import certify_plan, certify_proof
from kernel import Circle, Plan, Point, Proof, Real, Scene
from tests.planner.tight.test_pushing import case
from tests.scenes import CASES
from tests.tight import TURN_AND_SHIFT, tight
from unitdisk._kernel.runtime.limits import Limit, TimeUpError
from unitdisk._planner.cells import search

UNSOLVABLE = [
    *("four-is-tight", "latch", "puzzle-odd", "ring-swap"),
    *("round-swap", "square-four", "square-swap", "tee"),
]


def first_found(scene, steps=1_000_000):
    try:
        with Limit(steps=steps):
            return next((x for x in search.candidates(scene) if x is not None), None)
    except TimeUpError:
        return None


def assert_refuted(scene):
    proof = first_found(scene)
    assert isinstance(proof, Proof)
    assert certify_proof(scene, proof)
    return proof.cells


@pytest.mark.parametrize("name", UNSOLVABLE)
def test_plan_refutes_the_cases_turned_and_moved(name):
    outcome = unitdisk.plan(case(name).transformed(**TURN_AND_SHIFT), time_limit=60)
    assert outcome.status == "unsolvable"


@pytest.mark.parametrize("scale", ["10**-40", "7*10**40", "sqrt(2)"])
@pytest.mark.parametrize("name", ["latch", "tee"])
def test_any_scale(name, scale):
    assert_refuted(case(name).transformed(scale=scale, **TURN_AND_SHIFT))


@pytest.mark.parametrize("name", ["latch", "tee", "square-four"])
def test_simple_jams_get_short_proofs_and_always_the_same(name):
    cells = assert_refuted(case(name))
    assert len(cells.polygons) <= 16
    assert cells == assert_refuted(case(name))


@pytest.mark.parametrize("name", ["latch-deep", "tee-long", "round-turn"])
def test_a_false_walk_becomes_a_plan_where_there_is_one(name):
    plan = first_found(case(name))
    assert isinstance(plan, Plan)
    assert certify_plan(case(name), plan)


@pytest.mark.parametrize(
    ("name", "exact"), [("round-swap", "2.9/3"), ("square-swap", "4.2/(2+2*sqrt(2))")]
)
def test_threshold_brackets_three_robots(name, exact):
    found = unitdisk.threshold(case(name), Real(exact) * Real("0.029"), time_limit=8)
    assert found.solvable_at <= Real(exact) < found.unsolvable_at
    assert found.unsolvable_at <= found.solvable_at * Real("1.03")


def hall(labeled, count=40):
    """The latch, with its corridor opening on the left into a hall of pillars and robots.

    The last robot is at the far end of the hall, and must pass the latch.
    """
    latch = case("latch")
    ring = [*latch.boundary.vertices, (-6, 60), (-106, 60), (-106, -60), (-6, -60)]
    pillars = [Circle((-15 - 10 * i, -50 + 10 * j), 1) for i in range(9) for j in range(11)]
    places = [(-20 - 10 * (k % 8), -45 + 10 * (k // 8)) for k in range(2 * count)]
    return Scene(
        [*places[:count], *latch.starts[1:], (-100, 55)],
        [*places[count:], *latch.targets[1:], latch.targets[0]],
        labeled=labeled,
        boundary=ring,
        obstacles=pillars,
    )


def beside_a_crowd(jam, count=40):
    """A closed room in the open plane, with robots and posts outside it."""
    places = [Point(20 + 5 * (k % 8), 5 * (k // 8)) for k in range(2 * count)]
    corners = jam.boundary.vertices
    return Scene(
        [*places[:count], *jam.starts],
        [*places[count:], *jam.targets],
        labeled=jam.labeled,
        obstacles=[
            *([a, b] for a, b in pairwise([*corners, corners[0]])),
            *([p + Point("5/2", "5/2")] for p in places),
        ],
    )


@pytest.mark.parametrize(
    "scene",
    [hall(labeled=True), beside_a_crowd(case("tee")), beside_a_crowd(case("latch"))],
    ids=["hall", "tee", "unlabeled latch"],
)
def test_a_jam_among_many_robots(scene):
    outcome = unitdisk.plan(scene.transformed(**TURN_AND_SHIFT), time_limit=60)
    assert outcome.reason == "robots 40, 41 and 42 keep each other from the targets"


def test_a_window_that_is_smaller_than_the_scene(monkeypatch):
    monkeypatch.setattr(search, "MAX_WALLS", 30)
    cells = assert_refuted(hall(labeled=True, count=8))
    assert (cells.robots, cells.open) == ((8, 9, 10), True)


def test_a_latch_keeps_a_robot_from_the_open_plane():
    latch = case("latch")
    corners = latch.boundary.vertices
    walls = [[a, b] for a, b in pairwise(corners)]
    scene = Scene([(-30, 9), *latch.starts[1:]], latch.targets, obstacles=walls)
    assert assert_refuted(scene).open


@pytest.mark.parametrize("seed", range(40))
def test_every_proof_for_a_random_room_is_valid(seed):
    scene = tight(seed)
    found = first_found(scene, steps=100_000)
    if isinstance(found, Proof):
        assert certify_proof(scene, found)
    elif found is not None:
        assert certify_plan(scene, found)


def test_the_commands_name_the_robots(run, tmp_path):
    scene = str(CASES / "many" / "square-four" / "scene.json")
    assert "0, 1, 2 and 3" in run("refute", scene, "-o", str(tmp_path / "proof.json")).out
    assert run("certify", scene, str(tmp_path / "proof.json")).code == 0
    assert "unsolvable, by certified cells" in run("plan", scene).out
