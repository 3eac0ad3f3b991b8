"""The least flowtime, large fleets, and the plans that come before the last."""

import numpy as np
import pytest

import unitdisk
from kernel import Scene
from unitdisk._kernel.runtime.limits import TimeUpError
from unitdisk._planner.fleet import stages, together
from unitdisk._planner.fleet.network import Graph
from unitdisk._planner.fleet.turns import soonest_first

from .test_together import ROOMS, grid


def test_many_short_trips_cross_a_bridge_before_one_long_one():
    """The bridge is 10 long and has one lane, so whoever goes second waits for about that long."""
    blocks = [[(0, y), (10, y), (10, 8 * y), (0, 8 * y)] for y in (0.5, -0.5)]
    room = [(-4, -4), (40, -4), (40, 4), (-4, 4)]
    starts = [(-1, 0), (11, 1), (11, -1), (12, 2)]
    targets = [(38, 0), (-3, 2), (-3, -2), (-2, 3)]
    scene = Scene(starts, targets, "1/3", True, room, blocks)
    last, total = (unitdisk.plan(scene, minimize=cost) for cost in ("makespan", "flowtime"))
    assert last.makespan < 41 and total.makespan > 49
    assert total.flowtime_lower_bound <= total.flowtime < last.flowtime - 10


def test_unlabeled_robots_take_the_targets_with_the_least_sum():
    """One stays and the other goes 12, or else both go 10. Their sizes forbid a later trade."""
    scene = Scene([(0, 0), (-6, 8)], [(0, 0), (6, 8)], radii=[1, "1/2"], labeled=False)
    assert 12 <= unitdisk.plan(scene, minimize="flowtime").flowtime < 12.2


def test_a_robot_that_would_block_a_corridor_goes_last():
    onward = np.array([1, 0, 2, 1, 3, 2, 4, 3])  # five vertices in a row
    row = Graph(np.arange(5) + 0j, np.array([0, 1, 3, 5, 7, 8]), onward, np.ones(8))
    assert soonest_first(row, np.array([4, 2, 0]), np.array([3.0, 1.0, 2.0])) == [2, 0, 1]


@pytest.mark.parametrize("cost", ["makespan", "flowtime"])
@pytest.mark.parametrize("labeled", [True, False])
def test_a_large_fleet_gets_a_first_plan_and_then_a_better_one(monkeypatch, cost, labeled):
    monkeypatch.setattr(stages, "_MANY_ROBOTS", 1)
    scene = grid(ROOMS, 24, labeled=labeled)
    found = together.fleet_plans(scene, cost, None)
    plans = [next(found).plan, next(found).plan]
    assert all(unitdisk.certify(scene, plan, max_speed=1) for plan in plans)
    arrivals = [{move.robot: move.end for move in plan.moves}.values() for plan in plans]
    first, second = map(max if cost == "makespan" else sum, arrivals)
    assert second < first if labeled else second <= first


def test_a_finished_plan_is_kept_when_time_is_up_in_a_later_stage(monkeypatch):
    def late(*_):
        raise TimeUpError

    monkeypatch.setattr(stages, "_is_quick", late)
    scene = grid(ROOMS, 6)
    assert unitdisk.certify(scene, together.plan_together(scene, 60).plan, max_speed=1)
