"""The list of encounters against all pairs of phases, and the closed forms against roots."""

from itertools import combinations

import pytest

from kernel import Move, MovingDisk
from tests.certify.test_exact import grid_plan
from tests.certify.test_rejection import case
from unitdisk._certify.exact import overlaps
from unitdisk._certify.exact.decision import Suspects, buried_starts
from unitdisk._certify.exact.encounter import all_encounters
from unitdisk._certify.exact.formulas import stretches
from unitdisk._certify.exact.overlaps import find_overlap
from unitdisk._certify.exact.roots import overlap_time
from unitdisk._certify.filters.stretches import doubts
from unitdisk._kernel.model.timeline import Timeline


def outlasts(phase, time):
    return time < phase.end or (time == phase.end and phase.cut_off)


@pytest.mark.parametrize("transient", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_each_pair_that_shares_time_is_one_encounter(seed, transient):
    scene, plan = grid_plan(seed, robots=5)
    disks = [MovingDisk((k, 0), 1, [Move(0, k, k + 1, (k, 9))]) for k in (1, 2)]
    timeline = Timeline(scene.replace(obstacles=[[(0, 0)], *disks], transient=transient), plan)
    phases = [x for track in timeline.bodies for x in track]
    expected = [
        ((p.robot, q.robot), max(p.start, q.start), min(p.end, q.end))
        for p, q in combinations(phases, 2)
        if p.robot < min(q.robot, 5) and outlasts(p, q.start) and outlasts(q, p.start)
    ]
    expected += [((p.robot,), p.start, p.end) for p in phases if p.robot < 5]
    found = [(tuple(x.robot for x in e.bodies), e.start, e.end) for e in all_encounters(timeline)]
    assert sorted(found) == sorted(expected)


@pytest.mark.parametrize("seed", range(8))
def test_closed_forms_and_lemmas_agree_with_roots(seed):
    for encounter in all_encounters(Timeline(*grid_plan(seed, robots=4))):
        clear = all(overlap_time(x, doubts) is None for x in stretches(encounter))
        assert (find_overlap(encounter, True, doubts) is None) == clear


def test_without_lemmas_a_false_one_hides_nothing(monkeypatch):
    monkeypatch.setattr(overlaps, "safe_by_lemma", lambda encounter: True)
    bent = Move(0, 0, 1, (4, 0), via=[(0, 4)])
    encounter = next(all_encounters(Timeline(*case([(-4, 0)], [bent], obstacles=[[(0, 2)]]))))
    assert find_overlap(encounter, False, doubts) and not find_overlap(encounter, True, doubts)


def test_only_a_robot_that_appears_within_an_obstacle_is_buried():
    """Robot 1 starts outside the square, and robot 2 never appears."""
    starts, square = [(3, 3), (20, 3), (6, 6)], [(0, 0), (9, 0), (9, 9), (0, 9)]
    moves = [Move(k, 0, 1, starts[k]) for k in (0, 1)]
    timeline = Timeline(*case(starts, moves, obstacles=[square], transient=True))
    assert list(buried_starts(Suspects(timeline))) == [(0, 0)]
