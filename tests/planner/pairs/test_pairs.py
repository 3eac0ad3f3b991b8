"""Two robots, decided. Answers come from widths that are known by construction."""

import json
import os
from pathlib import Path

import pytest

import unitdisk
from kernel import Bend, Circle, Plan, Proof, Real, Scene
from unitdisk._planner.meshes import search
from unitdisk._planner.meshes.outline import Outline
from unitdisk._planner.meshes.product_graph import Steps
from unitdisk._planner.meshes.triangulation import outer_mesh
from unitdisk.constructions import hourglass, strip
from unitdisk.formats import plan_text, scene_from_json

from .rooms import room

LINES = (Path(__file__).parents[2] / "cases/pairs/thresholds.jsonl").read_text().splitlines()
ROOMS = 1000 if os.environ.get("HYPOTHESIS_PROFILE") == "long" else 14


def turned(scene, shift=0):
    return scene.transformed("sqrt(3)/2", "1/2", (shift, shift))


def swap(a, b, **walls):
    return Scene([a, b], [b, a], labeled=True, **walls)


def corridor(width):
    return [(0, 0), (20, 0), (20, width), (0, width)]


def bend(outer):
    return [(5, 0), (outer, 0), Bend((0, 0), "ccw"), (0, outer), (0, 5), Bend((0, 0), "cw")]


def on_meshes(scene):
    for found in search.candidates(scene):
        check = unitdisk.certify if isinstance(found, Plan) else unitdisk.certify_proof
        if check(scene, found):
            return found


@pytest.mark.parametrize("number", range(len(LINES)))
def test_rooms_with_known_thresholds(number):
    case = json.loads(LINES[number])
    scene = scene_from_json(case["scene"])
    scene = turned(scene) if number % 2 else scene
    outcome = unitdisk.plan(scene.replace(radius=case["solvable_at"]))
    assert outcome and '"unitdisk-plan/1"' in plan_text(outcome.plan)
    assert unitdisk.refute(scene.replace(radius=case["unsolvable_at"])).proof.mesh
    found = unitdisk.threshold(scene, "1e-4")
    assert Real(case["solvable_at"]) <= found.solvable_at < found.unsolvable_at
    assert found.unsolvable_at <= min(Real(case["unsolvable_at"]), found.solvable_at + 1e-4)
    assert not unitdisk.certify_proof(scene.replace(radius=found.solvable_at), found.proof)


@pytest.mark.parametrize("build, omega", [(hourglass, "1.499"), (strip, "2-10**-30")])
def test_the_papers_counterexamples_need_no_hint(build, omega):
    assert unitdisk.refute(turned(build(omega), 10**9), time_limit=200).proof.mesh


@pytest.mark.parametrize(
    "scene, too_small, enough",
    [
        (lambda w: swap((2, 1.5), (18, 1.5), boundary=corridor(w)), 3.999, 4.001),
        (lambda w: swap((7, 2), (2, 7), boundary=bend(w)), 8.99, 9.01),
    ],
    ids=["corridor", "bend"],
)
def test_robots_pass_each_other_in_a_width_of_four(scene, too_small, enough):
    assert isinstance(on_meshes(scene(too_small)), Proof)
    assert isinstance(on_meshes(scene(enough)), Plan)


@pytest.mark.parametrize("size, answer", [(2.99, Plan), (3.01, Proof)])
def test_a_ring_about_a_disk_is_a_way_round_until_it_is_too_narrow(size, answer):
    """Between the disk and the walls there is 5 − size on the left and right."""
    box = [(-5, -6), (5, -6), (5, 6), (-5, 6)]
    scene = swap((0, 4.5), (0, -4.5), boundary=box, obstacles=[Circle((0, 0), size)])
    assert isinstance(on_meshes(scene), answer)


def test_an_open_plane_needs_no_boundary():
    """A dead end that is too narrow to pass in. Outside it there is room, unless it is capped."""
    pocket = [[(0, 0), (12, 0)], [(0, 3), (12, 3)], [(0, 0), (0, 3)]]
    assert isinstance(on_meshes(swap((2, 1.5), (6, 1.5), obstacles=pocket)), Plan)
    capped = swap((2, 1.5), (6, 1.5), obstacles=[*pocket, [(12.5, 1.5)]])
    assert isinstance(on_meshes(capped), Proof)


def test_two_that_fail_among_more_robots():
    hall = [(0, 0), (20, 0), (20, 30), (0, 30)]
    walls = {"boundary": hall, "obstacles": [[(0, 3), (20, 3)]]}
    starts = [(5, 20), (2, 1.5), (15, 20), (18, 1.5)]
    scene = Scene(starts, [(15, 25), (18, 1.5), (5, 25), (2, 1.5)], labeled=True, **walls)
    outcome = unitdisk.plan(scene)
    assert outcome.status == "unsolvable" and outcome.proof.mesh.robots == (1, 3)
    assert unitdisk.plan(scene.replace(labeled=False))
    assert not unitdisk.certify_proof(scene.replace(labeled=False), outcome.proof)


def test_unlabeled_robots_must_miss_every_pair_of_targets():
    two = hourglass("1.45")
    edges = [[edge.start, edge.end] for edge in two.boundary.edges]
    more = Scene([*two.starts, (500, 0)], [*two.targets, (500, 9)], obstacles=edges)
    assert unitdisk.refute(more).proof.mesh.robots == (0, 1)


def test_a_plan_is_shortened():
    scene = swap((2, 2), (18, 2), boundary=corridor(4.5))
    assert 32 <= float(unitdisk.certify(scene, on_meshes(scene)).length) < 33.5


def forged(scene):
    """Proofs from the outer mesh that the search would not offer, with and without the goal."""
    outline = Outline(scene)
    mesh, edges, at = outer_mesh(outline, outline.regions(True), None, [0, 1, 2, 3])
    part = Steps(outline, mesh, edges).part
    reached = part == part[at[0], at[1]]
    yield search._proof((0, 1), mesh, reached, [])
    reached[at[2], at[3]] = reached[at[3], at[2]] = False
    yield search._proof((0, 1), mesh, reached, [])


@pytest.mark.parametrize("seed", range(ROOMS))
def test_a_generated_room_has_a_plan_or_a_proof_and_not_both(seed):
    scene = room(seed)
    outcome = unitdisk.plan(scene)
    if outcome:
        assert not any(unitdisk.certify_proof(scene, proof) for proof in forged(scene))
    else:
        assert unitdisk.certify_proof(scene, outcome.proof)
        assert not isinstance(next(search.candidates(scene, finest=0.01), None), Plan)
