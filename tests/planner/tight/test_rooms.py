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
