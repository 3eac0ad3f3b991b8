"""The `cells` rule: proofs written by hand, and the damage that it must notice."""

import itertools
import random

import numpy as np
import pytest

from certify import certify_proof
from kernel import Cells, InputError, Point, Proof, Real, Scene, UndecidedError, sqrt
from unitdisk._certify.proofs.cells import reached_cells
from unitdisk._kernel.model.scene import similarity
from unitdisk._kernel.runtime.limits import Limit, TimeUpError
from unitdisk._kernel.runtime.walks import Walks
from unitdisk.formats import proof_from_json, proof_to_json


def box(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def grid(xs, ys):
    spans = itertools.product(itertools.pairwise(xs), itertools.pairwise(ys))
    return [box(a, c, b, d) for (a, b), (c, d) in spans]


def verdict(scene, polygons, **more):
    return certify_proof(scene, Proof("unsolvable", cells=Cells(polygons, **more)))


# Each quarter of the square holds one centre, so four robots cannot turn.
CORNERS = [(1, 1), (3.2, 1), (3.2, 3.2), (1, 3.2)]
FOUR = Scene(CORNERS, CORNERS[1:] + CORNERS[:1], labeled=True, boundary=box(0, 0, 4.2, 4.2))
QUARTERS = grid([0.9, 2.1, 3.3], [0.9, 2.1, 3.3])

# Two robots cannot swap in a lane in which centres have a width of 0.2.
LANE = Scene([(1, 1.1), (5, 1.1)], [(5, 1.1), (1, 1.1)], labeled=True, boundary=box(0, 0, 6, 2.2))
STRIP = grid([0.9, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5.1], [0.9, 1.3])


def test_four_robots_cannot_leave_their_quarters():
    assert verdict(FOUR, QUARTERS)
    assert reached_cells(FOUR, Cells(QUARTERS)) == [{0}, {2}, {3}, {1}]


def test_a_proof_holds_turned_and_far_away():
    motion = sqrt(3) / 2, "1/2", (10**9, 10**9), 1
    move = similarity(*motion)
    polygons = [[move(Point.of(p)) for p in cell] for cell in QUARTERS]
    assert verdict(FOUR.transformed(*motion), polygons)


@pytest.mark.parametrize("more", [{"robots": (0, 1, 2)}, {"robots": (3,)}])
def test_fewer_robots_can_turn(more):
    assert "a walk of" in verdict(FOUR, QUARTERS, **more).flaw


def test_unlabeled_robots_are_on_their_targets_already():
    assert "a walk of 0 steps" in verdict(FOUR.replace(labeled=False), QUARTERS).flaw


def test_smaller_robots_get_out_of_the_cells_or_past_each_other():
    small = FOUR.replace(radius="0.8")
    assert "no cell on its other side" in verdict(small, QUARTERS).flaw
    assert "a walk of" in verdict(small, grid([0.7, 2.1, 3.5], [0.7, 2.1, 3.5])).flaw


def test_corners_exactly_two_radii_apart_are_compatible():
    def strip(width):
        return grid([Real("0.9") + k * width for k in range(4)], [0.9, 2.1])

    lane = LANE.replace(boundary=box(0, 0, "6.6", 3))  # cells of 1.6 by 1.2 have a diagonal of 2
    assert "a walk of" in verdict(lane, strip(Real("1.6"))).flaw
    assert verdict(lane, strip(Real("1.6-10**-40")))


def test_a_border_exactly_a_radius_from_the_wall_is_not_held():
    assert "no cell on its other side" in verdict(FOUR, grid([1, 2.1, 3.3], [0.9, 2.1, 3.3])).flaw


@pytest.mark.parametrize("missing", range(len(STRIP)))
def test_a_hole_in_the_cover_is_found(missing):
    assert verdict(LANE, STRIP)
    assert "no cell on its other side" in verdict(LANE, STRIP[:missing] + STRIP[missing + 1 :]).flaw


def test_a_hairline_crack_is_found():
    cracked = [box(0.9, 0.9, 1.5, 1.3), box("1.5+10**-60", 0.9, 2, 1.3), *STRIP[2:]]
    assert "no cell on its other side" in verdict(LANE, cracked).flaw


def test_a_doubled_cell_does_not_stand_in_for_its_missing_neighbour():
    assert not verdict(LANE, [STRIP[0], STRIP[0], *STRIP[2:]])


@pytest.mark.parametrize(
    "cell",
    [
        [(0.9, 0.9), (2.1, 0.9), (1.2, 1.2), (0.9, 2.1)],  # dented
        QUARTERS[0][::-1],  # clockwise
        QUARTERS[0] * 2,  # twice round
        [(0.9, 0.9), (1, 1), (2.1, 2.1)],  # no area
        [(0, 0), (4, 2), (0, 3), (2, -1), (2, 4)],  # a star
        [(0.9, 0.9), (2.1, 0.9), (1.5, 0.9), (2.1, 2.1)],  # doubles back
    ],
)
def test_a_cell_must_be_convex_and_counterclockwise(cell):
    assert verdict(FOUR, [cell, *QUARTERS[1:]]).flaw == "cells[0]: not convex and counterclockwise"


def test_cells_need_not_meet_edge_to_edge():
    halves = grid([0.9, 2.1], [0.9, 1.4, 2.1])
    assert verdict(FOUR, [*halves, *QUARTERS[1:]])


ALONE = Scene([(1, 1)], [(5, 1)], boundary=box(0, 0, 6, 2))


def test_a_step_across_part_of_an_edge_is_taken():
    # The two cells share no corner.
    assert "a walk of 1 step " in verdict(ALONE, [box(0, 0, 3, 2), box(3, 0.5, 6, 1.5)]).flaw


@pytest.mark.parametrize(
    "second",
    [
        [(3, 2), (6, 0), (6, 3)],  # corner to corner
        [(3, 1), (6, 0), (6, 2)],  # corner to edge
        [(2, 0.9), (6, 0.5), (6, 1.5)],  # overlapping
    ],
)
def test_a_step_at_a_corner_or_an_overlap_is_taken(second):
    # An open cover has no border to fault, and its way round by the rest takes two steps.
    assert "a walk of 1 step " in verdict(ALONE, [box(0, 0, 3, 2), second], open=True).flaw


def test_cells_that_hold_no_start_prove_nothing():
    assert verdict(LANE, [box(1, 0, 2, 0.5)]).flaw == "cells: none holds starts[0]"


def test_unlabeled_robots_must_be_as_many_as_the_targets_in_a_cell():
    # A thin wall parts the room. Two robots are on its left, and only one target.
    room = {"boundary": box(0, 0, 12, 4), "obstacles": [[(6, 0), (6, 4)]]}
    left, starts = [box(0.5, 0.5, 5.5, 3.5)], [(1, 2), (4, 2)]
    assert verdict(Scene(starts, [(2, 2), (9, 2)], **room), left)
    assert not verdict(Scene(starts, [(2, 2), (5, 2)], **room), left)
    assert not verdict(Scene(starts, [(9, 2), (2, 2)], **room), left, robots=(0,))


def test_an_open_cover_lets_robots_out_and_back_in():
    walls = [[(0, 0), (6, 0)], [(0, 2.2), (6, 2.2)], [(0, 0), (0, 2.2)]]
    dead_end = LANE.replace(boundary=None, obstacles=walls)
    assert "no cell on its other side" in verdict(dead_end, STRIP).flaw
    assert "a walk of" in verdict(dead_end, STRIP, open=True).flaw
    shut = dead_end.replace(obstacles=[*walls, [(6, 0), (6, 2.2)]])
    assert verdict(shut, STRIP, open=True)


def test_too_many_states_are_refused_before_any_work():
    starts = [(3 * k, 0) for k in range(9)]
    with pytest.raises(UndecidedError, match="9 robots on 100 cells"), Limit(steps=0):
        verdict(Scene(starts, starts), grid(range(11), range(11)))


def test_the_flood_answers_to_the_time_limit():
    everywhere = np.ones((50, 50), dtype=bool)
    with pytest.raises(TimeUpError), Limit(steps=3):
        Walks(everywhere, everywhere, [0] * 6, labeled=True).run([], 10**9)


@pytest.mark.parametrize("robots", [(4,), (0, 0), (), (-1,)])
def test_robots_must_be_the_scenes(robots):
    with pytest.raises(InputError, match="robots"):
        verdict(FOUR, QUARTERS, robots=robots)


def test_the_file_is_version_three_and_reads_back():
    proof = Proof("unsolvable", cells=Cells(QUARTERS, (2, 0), open=True))
    data = proof_to_json(proof)
    assert data["format"] == "unitdisk-proof/3"
    assert proof_from_json(data) == proof
    with pytest.raises(InputError, match="unitdisk-proof/3"):
        proof_from_json(data | {"format": "unitdisk-proof/2"})
    with pytest.raises(InputError, match="only a proof with cells"):
        proof_from_json({"claim": "unsolvable", "robots": [0]})


def flood(compatible, touching, start, labeled):
    """The states that can be reached, by a plain search over tuples."""
    form = tuple if labeled else lambda cells: tuple(sorted(cells))
    seen, waiting = {form(start)}, [form(start)]
    while waiting:
        state = waiting.pop()
        for k, cell in enumerate(state):
            others = state[:k] + state[k + 1 :]
            for new in np.flatnonzero(touching[cell]).tolist():
                after = form([*state[:k], new, *state[k + 1 :]])
                if after not in seen and all(compatible[new][other] for other in others):
                    seen.add(after)
                    waiting.append(after)
    return seen


@pytest.mark.parametrize("seed", [*range(24), "large"])
def test_the_flood_agrees_with_a_plain_search(seed):
    rng = random.Random(seed)
    size, robots = (30, 3) if seed == "large" else (rng.randint(2, 9), rng.randint(1, 4))
    labeled = seed == "large" or rng.random() < 0.5

    def table(share):
        upper = np.triu([[rng.random() < share for _ in range(size)] for _ in range(size)])
        return upper | upper.T

    compatible, touching = table(0.8), table(0.3)
    start, goal = ([rng.randrange(size) for _ in range(robots)] for _ in range(2))
    expected = flood(compatible, touching, start, labeled)
    walks = Walks(compatible, touching, start, labeled)
    assert walks.run([], 10**6) is None
    assert sorted(map(tuple, walks.states(np.arange(walks.count)).tolist())) == sorted(expected)
    reachable = tuple(goal if labeled else sorted(goal)) in expected
    assert (walks.run(goal, 10**6) is not None) == reachable
