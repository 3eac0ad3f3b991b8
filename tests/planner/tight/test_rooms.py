"""Generated tight rooms. The benchmark group `tight_rooms` runs 500 of them."""

import pytest

import unitdisk
from tests.both_searches import finds_plan, finds_proof
from tests.rooms import room


@pytest.mark.parametrize("seed", range(14))
def test_a_room_has_a_plan_or_a_proof_and_not_both(seed):
    scene = room(seed)
    outcome = unitdisk.plan(scene, time_limit=60)
    assert outcome.status in ("planned", "unsolvable")
    opposite = finds_proof if outcome.status == "planned" else finds_plan
    assert not opposite(scene, steps=20_000)


def test_each_search_finds_an_easy_answer_in_that_many_steps():
    """Three robots in a corridor can move along it, but cannot change their order."""
    walls, starts = [(0, 0), (8, 0), (8, 2.2), (0, 2.2)], [(1.1, 1.1), (3.2, 1.1), (5.3, 1.1)]
    scene = unitdisk.Scene(starts, starts[::-1], labeled=True, boundary=walls)
    assert finds_proof(scene, steps=20_000)
    assert finds_plan(scene.replace(targets=[(x + 1, y) for x, y in starts]), steps=20_000)
