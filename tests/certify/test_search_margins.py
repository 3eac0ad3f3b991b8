"""Plans that overlap by a hair, which a search would pass if it lost one pair."""

from fractions import Fraction as F
from itertools import product
from random import Random

import numpy as np
import pytest

from certify import certify_plan
from kernel import Bend, Move, MovingDisk, Yield
from tests.certify.test_margins import HAIR, bounds, trace
from tests.certify.test_rejection import case
from tests.kernel.test_margins import blurred, holds, placed
from unitdisk._certify.filters.box_tree import HIGH, LOW, SEVERAL, tree_of
from unitdisk._kernel.filters import windows

pytestmark = pytest.mark.usefixtures("either_search")
BULGES = {"arc": {"center": (0, -3), "turn": "cw"}, "curve": {"via": [(0, 4)]}}


@pytest.mark.parametrize("bulge", BULGES)
@pytest.mark.parametrize("times", [(1, 2), (0, 3)])
@pytest.mark.parametrize("mover", [0, 1])
def test_only_a_bulge_reaches_a_robot(bulge, times, mover):
    spot = (0, 4 - HAIR)
    moves = [Move(mover, 1, 2, (4, 0), **BULGES[bulge]), Move(1 - mover, *times, spot)]
    starts = [spot, (-4, 0)] if mover else [(-4, 0), spot]
    assert not certify_plan(*case(starts, moves, transient=True))


@pytest.mark.parametrize("bulge", [*BULGES, "wall"])
def test_only_a_bulge_reaches_a_wall(bulge):
    spot = (0, 3 - HAIR)
    if bulge == "wall":
        plan = case([spot], obstacles=[[(-4, 0), Bend((0, -3), "cw"), (4, 0)]])
    else:
        plan = case([(-4, 0)], [Move(0, 1, 2, (4, 0), **BULGES[bulge])], obstacles=[[spot]])
    assert not certify_plan(*plan)


def test_only_a_push_reaches_a_robot():
    starts = [(-6, 0), (0, 1), (0, 4 - HAIR)]
    assert not certify_plan(*case(starts, [Move(0, 0, 12, (6, 0))], [Yield(0, [1], 0, 12)]))


@pytest.mark.parametrize("long", [1, 2, "wall", "path"])
def test_bounds_when_one_of_two_is_far_longer_and_their_times_are_equal(long):
    rng = Random(0)
    for _ in range(8):
        at, gap = placed(rng, 1), (2 if long in (1, 2) else 1) - HAIR
        a, b, spot = at(-(10**15), gap), at(2 * 10**15, gap), at(0, 0)
        if long == "wall":
            found = bounds(*case([(0, 9), spot], obstacles=[[a, b]]), "walls", 0)
        elif long == "path":
            found = bounds(*case([(0, 9), a], [Move(1, 0, 1, b)], obstacles=[[spot]]), "walls", 0)
        else:
            starts = [(0, 99), *([a, spot] if long == 1 else [spot, a])]
            moves = [Move(long, 0, 1, b), Move(3 - long, 0, 1, spot)]
            found = bounds(*case(starts, moves, transient=True), "robots", 0)
        assert holds(found[0], -HAIR, found[1])


@pytest.mark.parametrize("wall", [[(0, -9), (0, 9)], [(0, 9), (0, -9)], [(-3, -99), (1, 33)]])
def test_a_path_that_crosses_a_wall_far_from_all_ends(wall):
    assert not certify_plan(*case([(-7, 0)], [Move(0, 0, 1, (8, 0))], obstacles=[wall]))


@pytest.mark.parametrize("leaver", [0, 1])
def test_a_robot_enters_as_another_leaves(leaver):
    moves = [Move(leaver, 0, 1, (0, 0)), Move(1 - leaver, 1, 2, (9, 0))]
    starts = [(2 - HAIR, 0), (-9, 0)] if leaver else [(-9, 0), (2 - HAIR, 0)]
    assert not certify_plan(*case(starts, moves, transient=True))


@pytest.mark.parametrize("other", ["trace", "rest", "post", "disk"])
def test_a_fault_at_any_row_is_in_some_window(other, monkeypatch):
    """Robot 0 swerves at one row. Robot 1 has other times, or rests, or is far away."""
    monkeypatch.setattr(windows, "_FIRST_ROWS", 1)
    monkeypatch.setattr(windows, "_MOST_ROWS", 1)
    for row in range(1, 24):
        rows = [(0, t, 9 * t, (t == row) * (1 + HAIR)) for t in range(70)]
        spot, beside = (9 * row, 3), [(1, t + F(1, 2), 9 * t + F(9, 2), 3) for t in range(70)]
        rows += beside if other == "trace" else [(1, 0, *(spot if other == "rest" else (0, 99)))]
        disk = MovingDisk((9 * row, 9), 1, [Move(0, row - 1, row, spot)])
        obstacles = {"post": [[(9 * row, 2)]], "disk": [disk]}.get(other, [])
        assert not certify_plan(*trace(rows, obstacles=obstacles))


@pytest.mark.parametrize(("count", "run"), [(1, 1), (7, 2), (600, 1), (600, 5), (900, 300)])
def test_a_tree_holds_each_box_once_and_within_its_parents(count, run):
    boxes = np.sort(np.random.default_rng(0).random((2, 3, count)), axis=0)
    boxes[:, 1, -1] = np.nan
    owners = np.arange(count) // run
    tree = tree_of(boxes, owners)
    boxes[:, 1, -1] = -np.inf, np.inf

    def leaves(node):
        below = range(tree.child[node], int(tree.child[node]) + int(tree.children[node]))
        found = [k for child in below for k in leaves(child)] if tree.children[node] else [node]
        assert (tree.box[node, LOW] == boxes[LOW][:, found].min(axis=1)).all()
        assert (tree.box[node, HIGH] == boxes[HIGH][:, found].max(axis=1)).all()
        assert tree.owner[node] == (owners[found[0]] if np.ptp(owners[found]) == 0 else SEVERAL)
        return found

    assert sorted(leaves(len(tree.box) - 1)) == list(range(count))


def test_every_pair_of_a_small_crowd_is_found():
    rng = Random(0)
    starts = [(rng.randint(0, 12), rng.randint(0, 12)) for _ in range(24)]
    close = {
        (i, j)
        for (i, p), (j, q) in product(enumerate(starts), repeat=2)
        if i < j and (p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2 < 4
    }
    assert {x.robots for x in certify_plan(*case(starts), every=True).violations} == close


def test_a_bent_wall_in_whole_numbers_is_more_than_its_chord():
    assert not certify_plan(*case([(0, 2)], obstacles=[[(-4, 0), Bend((0, -3), "cw"), (4, 0)]]))


def test_a_radius_a_hair_over_whole_millionths():
    assert not certify_plan(*case([(0, 0), (2, 0)], radius=1 + HAIR))


def test_a_hair_too_fast_from_a_blurred_start():
    for n in (2, 3, 5, 7, 11, 13):
        plan = case([(0, 0)], [Move(0, blurred(F(1, 7), 10**7, n), F(8, 7), (5, 0))])
        assert not certify_plan(*plan, max_speed=5 - HAIR)
