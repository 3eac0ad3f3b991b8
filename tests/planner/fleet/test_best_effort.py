import itertools

import pytest

import planner
import unitdisk
from kernel import InputError, Move, Plan, Real, Scene
from tests.evaluator import Evaluator
from tests.scenes import CASES, door, packed
from tests.tight import TURN_AND_SHIFT
from unitdisk._planner import portfolio
from unitdisk.planning import best

RING = [(4, 0), (0, 4), (-4, 0), (0, -4)]
SLOT = [(0, 0), (14, 0), (14, 8), (6, 8), (6, 2), (0, 2)]
SOLVABLE = {
    "a swap": Scene([(0, 0), (9, 0)], [(9, 0), (0, 0)], labeled=True),
    "a cycle": Scene(RING, RING[1:] + RING[:1], labeled=True),
    "starts a hair from targets": Scene(RING, [(x, y + Real("10**-20")) for x, y in RING]),
    "a dead end, filled deepest first": Scene(
        [(12, 1), (12, 4), (9, 7)], [(5, 1), (3, 1), (1, 1)], labeled=True, boundary=SLOT
    ),
    "a dead end, turned round": Scene(
        [(1, 1), (3, 1), (5, 1)], [(5, 1), (3, 1), (1, 1)], labeled=True, boundary=SLOT
    ),
    "a queue that moves up": Scene(
        [(3, 1), (5, 1), (12, 6)], [(1, 1), (3, 1), (5, 1)], boundary=SLOT
    ),
    "a swap through a tight door": door(2, [(-2, 0), (2, 0)], [(2, 0), (-2, 0)], labeled=True),
    "a packed lattice with occupied targets": packed(1, 3, labeled=True, shared=6),
}


@pytest.mark.parametrize("moved", [False, True])
@pytest.mark.parametrize("name", SOLVABLE)
def test_solvable_scenes_are_planned_and_marked(name, moved):
    scene = SOLVABLE[name].transformed(**TURN_AND_SHIFT) if moved else SOLVABLE[name]
    outcome = unitdisk.plan(scene, concurrent=moved, time_limit=120)
    assert (outcome.status, outcome.guaranteed) == ("planned", False)
    assert outcome.travel >= outcome.lower_bound - 1e-6
    if not moved:
        judge = Evaluator(scene, outcome.plan)
        assert not judge.missed() and not judge.overlaps() and not list(judge.jumps())


def test_the_hourglass_at_its_limit(run):
    result = run("plan", CASES / "certify" / "hourglass-touches" / "scene.json", "--json")
    assert (result.code, result.json["status"], result.json["guaranteed"]) == (0, "planned", False)


def test_the_same_scene_gives_the_same_plan():
    scene = SOLVABLE["a dead end, turned round"]
    assert unitdisk.plan(scene).plan == unitdisk.plan(scene).plan


def test_a_swap_parks_one_robot_once():
    moves = unitdisk.plan(SOLVABLE["a swap"]).plan.moves
    turns = [robot for robot, _ in itertools.groupby(move.robot for move in moves)]
    assert turns in ([0, 1, 0], [1, 0, 1])


def test_walls_that_part_the_robots_still_give_a_proof():
    scene = door("2-10**-50", [(-8, 0), (8, 0)], [(8, 0), (-8, 0)], labeled=True)
    outcome = unitdisk.plan(scene)
    assert outcome.status == "unsolvable" and unitdisk.certify_proof(scene, outcome.proof)


def test_an_invalid_candidate_is_never_returned(monkeypatch):
    crash = Plan([Move(0, 0, 1, (9, 0)), Move(1, 0, 1, (0, 0))])
    wrong = planner.Solution(crash, Real(0), Real(1), 18.0, guaranteed=False)
    monkeypatch.setattr(best, "METHODS", [portfolio.Method(lambda _: iter([wrong]))])
    outcome = unitdisk.plan(SOLVABLE["a swap"])
    assert (outcome.status, outcome.plan) == ("gave-up", None)


def test_a_given_epsilon_holds_outside_the_guarantees():
    outcome = unitdisk.plan(Scene([(0, 0), (3, 0)], [(0, 9), (3, 9)]), epsilon="1/4")
    assert (outcome.status, outcome.guaranteed, outcome.epsilon) == ("planned", False, 0.25)


@pytest.mark.parametrize("limit", [-1, float("nan")])
def test_a_bad_time_limit(limit):
    with pytest.raises(InputError, match="time limit"):
        unitdisk.plan(SOLVABLE["a swap"], time_limit=limit)
