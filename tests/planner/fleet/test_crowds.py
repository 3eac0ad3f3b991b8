"""Plans in whole steps: their lanes, their tables, and fleets that no other method takes."""

import numpy as np
import pytest

import unitdisk
from kernel import Real, Scene
from unitdisk import formats
from unitdisk._planner.fleet import crowds, large, moves, together
from unitdisk._planner.fleet.guidance import LANES, delays_in, guidance
from unitdisk._planner.fleet.lattice import lattices
from unitdisk._planner.fleet.network import Network
from unitdisk._planner.setting.problem import Positions

from .test_limits import shapes_of
from .test_together import ROOMS, grid


@pytest.fixture
def all_are_large(monkeypatch):
    monkeypatch.setattr(together, "MAX_ROBOTS", 0)


@pytest.mark.parametrize("delay", [0, "1/4"])
@pytest.mark.parametrize("minimize", ["makespan", "flowtime"])
def test_a_large_fleet_goes_in_whole_steps(all_are_large, minimize, delay):
    scene = grid(ROOMS, 12)
    (found,) = together.fleet_plans(scene, minimize, None, Real(delay))
    assert unitdisk.certify(scene, found.plan, max_speed=1, delay=delay)
    assert 0 < found.makespan_lower_bound <= found.plan.makespan


@pytest.mark.parametrize("change", [{"labeled": False}, {"accelerations": [1] * 12}])
def test_other_large_fleets_are_refused(all_are_large, change):
    with pytest.raises(unitdisk.UndecidedError, match="unless they are labeled and alike"):
        next(together.fleet_plans(grid(ROOMS, 12).replace(**change), "makespan", None))


def test_of_two_lanes_each_way_takes_its_own():
    room = [(-0.5, -0.5), (9.5, -0.5), (9.5, 1.5), (-0.5, 1.5)]
    scene = Scene([(0, 0), (9, 0)], [(9, 0), (0, 0)], "1/3", True, room)
    network = large._network(scene, 0)
    fields = guidance(network, LANES).fields
    # The way against the lane has 9 steps of 5. By the other lane it has 9 of 4, and two across.
    assert sorted(fields[[0, 1], network.starts]) in ([36, 44], [36, 45])


def test_a_wait_is_a_delay_except_on_the_target():
    plan, fields = np.array([[0], [1], [1], [1], [2], [2]]), np.array([[2, 1, 0]])
    assert delays_in(plan, fields).tolist() == [0, 2 / (1 + 10), 0]


def test_the_costs_of_a_plan_in_steps():
    plan = np.array([[0, 5, 9], [1, 5, 9], [1, 6, 9], [2, 6, 9]])
    costs = [crowds._costs(plan, name)[0] for name in ("length", "makespan", "flowtime")]
    assert costs == [3, 3, 3 + 2]


@pytest.mark.parametrize(
    ("step", "speed", "is_table"),
    [(1, 1, True), ("1/8", 4, True), ("1/3", 1, False), (1, 3, False)],
)
def test_a_table_holds_the_same_moves(monkeypatch, step, speed, is_table):
    spots = [(Real(step) * (k % 4), Real(step) * (k // 4)) for k in range(12)]
    scene = Scene(spots, spots[::-1], Real(step) / 3, labeled=True, speeds=[speed] * 12)
    network = large._network(scene, 0)
    paths = crowds.crowd_paths(network, True)
    listed = moves.plan_of(network, paths)
    monkeypatch.setattr(moves, "_MANY_STOPS", 0)
    table = moves.plan_of(network, paths)
    assert isinstance(table.moves, tuple) != is_table
    assert formats.plan_to_json(table) == formats.plan_to_json(listed)


MIXES = {
    "radii": ["1/4", "1/3", "1/2"] * 8,
    "speeds": [1, "0.3", 2, "1.7"] * 6,
    "accelerations": ["0.4", 5] * 12,
}


@pytest.mark.parametrize("delay", [0, "1/4"])
@pytest.mark.parametrize("keys", [*([key] for key in MIXES), list(MIXES)], ids="-".join)
def test_a_mixed_crowd_goes_in_whole_steps(keys, delay):
    scene = grid(ROOMS, 24).replace(**{"speeds": [1] * 24} | {key: MIXES[key] for key in keys})
    shapes = shapes_of(scene)
    lattice = next(lattices(scene, *shapes, 9999))
    network = Network(scene, Positions.of(scene), *shapes, lattice, False, Real(delay))
    plan = moves.plan_of(network, crowds.crowd_paths(network, True))
    assert unitdisk.certify(scene, plan, delay=delay)
