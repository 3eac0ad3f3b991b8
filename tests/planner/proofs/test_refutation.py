"""The search for proofs finds one whenever there is one, and never beside a plan."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planner
from certify import certify_plan, certify_proof
from kernel import Bend, InputError, Plan, Point, Proof, Real, Scene, UndecidedError
from tests.scenes import EPSILONS, door, packed
from tests.tight import TURN_AND_SHIFT, tight
from unitdisk._planner.proofs import refutation
from unitdisk.formats import proof_from_json, proof_to_json

seeds = st.integers(0, 10**6)
NARROW = "2-10**-50"


def decided(scene):
    """The answer of the monotone search, once the certifier has agreed with it."""
    found = planner.decide_monotone(scene)
    if isinstance(found, Plan):
        assert certify_plan(scene, found).ordering == "monotone"
    else:
        assert certify_proof(scene, found).flaw is None
        assert proof_from_json(proof_to_json(found)) == found
    return found


def fenced(scene):
    proof = planner.find_fence(scene)
    assert proof is None or certify_proof(scene, proof).flaw is None
    return proof is not None


@given(seeds)
def test_monotone_plans_are_decided_the_same_way_after_a_turn_and_a_shift(seed):
    scene = tight(seed)
    assert type(decided(scene)) is type(decided(scene.transformed(**TURN_AND_SHIFT)))


@given(seeds)
def test_a_stronger_claim_implies_the_weaker_ones(seed):
    scene = tight(seed)
    weak = planner.refute_weakly_monotone(scene)
    assert weak is None or certify_proof(scene, weak).flaw is None
    assert fenced(scene) <= (weak is not None) <= isinstance(decided(scene), Proof)


@settings(max_examples=settings().max_examples // 2)
@given(seeds)
def test_no_proof_is_accepted_for_a_neighbouring_scene_that_has_a_plan(seed):
    scene = next(s for s in map(tight, range(seed, 2 * seed + 99)) if refuted(s))
    proofs = [decided(scene), planner.find_fence(scene), planner.refute_weakly_monotone(scene)]
    proofs += [replace(proofs[0], claim="no-weakly-monotone-plan")]
    proofs += [Proof("unsolvable", proofs[0].fences)]
    for other in (
        scene.replace(radius="0.9"),
        scene.replace(radius="0.3"),
        scene.replace(labeled=False),
        scene.replace(obstacles=scene.obstacles[1:]),
        scene.replace(targets=scene.targets[::-1]),
        scene.replace(targets=scene.starts),
    ):
        accepted = any(certify_proof(other, proof) for proof in proofs if proof is not None)
        assert not (accepted and isinstance(decided(other), Plan))


def refuted(scene):
    return isinstance(planner.decide_monotone(scene), Proof)


@pytest.mark.parametrize("epsilon", EPSILONS[:5])
def test_the_papers_weakly_monotone_plans_are_not_refuted(epsilon):
    scene = packed(epsilon, 1, size=3, robots=3)
    assert certify_plan(scene, planner.solve(scene).plan).ordering != "neither"
    assert planner.refute_weakly_monotone(scene) is None


@given(seeds)
def test_there_is_a_fence_exactly_when_some_labeled_robot_has_no_path(seed):
    scene = tight(seed).replace(labeled=True)
    pairs = zip(scene.starts, scene.targets, strict=True)
    assert fenced(scene) == any(planner.shortest_path(scene, *pair) is None for pair in pairs)


def pen(seed):
    """A robot in a loose ring of straight and curved walls, with gaps of about its width."""
    rng = random.Random(seed)
    angles = [math.tau * k / 5 for k in range(6)]
    posts = [Point(round(6 * math.cos(a)), round(6 * math.sin(a))) for a in angles]
    walls = []
    for k in range(5):
        a, b = (p + Point(rng.randint(-9, 9), rng.randint(-9, 9)) / 10 for p in posts[k : k + 2])
        bow = Fraction(rng.choice([-20, -8, 0, 0, 2, 5, 20]), 10)
        center, turns = (a + b) / 2 + (b - a).left() * bow, ["ccw", "cw"][:: 1 if bow > 0 else -1]
        walls.append([a, Bend(center, turns[0]), b, Bend(center, turns[1])] if bow else [a, b])
    return Scene([(0, 0)], [(20, 0)], obstacles=walls)


@pytest.mark.parametrize("seed", range(20))
def test_fences_pass_the_tips_of_curved_walls(seed):
    scene = pen(seed)
    assert fenced(scene) == (planner.shortest_path(scene, *scene.starts, *scene.targets) is None)


def test_a_straight_wall_shuts_a_shallow_arc_at_both_ends():
    arc = [(-10, 0), Bend((0, -200), "cw"), (10, 0), Bend((0, -200), "ccw")]
    scene = Scene([(0, "-0.78")], [(0, 9)], obstacles=[arc, [(-7, "-1.8"), (7, "-1.8")]])
    assert fenced(scene)


@pytest.mark.parametrize("move", [{}, TURN_AND_SHIFT])
@pytest.mark.parametrize("side", [1, -1])
def test_a_start_in_the_mouth_of_a_door_is_on_one_side_of_it(side, move):
    def scene(target):
        return door(NARROW, [(side * Real("10**-25"), 0)], [(target, 0)]).transformed(**move)

    assert fenced(scene(-4 * side))
    assert not fenced(scene(4 * side))
    assert isinstance(decided(scene(-4 * side)), Proof)
    assert isinstance(decided(scene(4 * side)), Plan)


def test_labeled_robots_on_the_wrong_sides_do_not_cancel_out():
    scene = door(NARROW, [(-4, 0), (4, 0)], [(4, 0), (-4, 0)])
    assert fenced(scene.replace(labeled=True))
    assert not fenced(scene)


def crowd():
    """Eight robots, of which any seven can reach any seven of the targets."""
    starts = [(x, y) for x in (-7, -5) for y in (-6, -2, 2, 6)]
    return door(1, starts, [*((-2, y) for y in range(-6, 7, 2)), (4, 0)])


def test_eight_robots_with_thousands_of_states():
    proof = planner.decide_monotone(crowd())
    assert len(proof.states) == sum(math.comb(8, k) * math.comb(7, k) for k in range(8))
    assert certify_proof(crowd(), proof)


def test_work_limits_give_no_answer(monkeypatch):
    many = [(3 * k, 0) for k in range(65)]
    with pytest.raises(UndecidedError, match="64 robots"):
        planner.decide_monotone(Scene(many, many))
    monkeypatch.setattr(refutation, "MAX_STATES", 10)
    with pytest.raises(UndecidedError, match="10 states"):
        planner.decide_monotone(crowd())


@pytest.mark.parametrize("places", [[], [(0, 0)], [(0, 0), (2, 0)]])
def test_robots_at_home_on_the_empty_plane_need_no_moves(places):
    scene = Scene(places, places)
    assert not decided(scene).moves
    assert not fenced(scene)
    assert planner.refute_weakly_monotone(scene) is None


def test_robots_that_do_not_fit_are_bad_input():
    with pytest.raises(InputError, match="starts"):
        planner.decide_monotone(Scene([(0, 0), (1, 0)], [(5, 0), (9, 0)]))
