"""The limits on size and on time."""

import sys
from types import SimpleNamespace

import pytest

import planner
import unitdisk
from kernel import Scene
from tests.scenes import door
from unitdisk._planner.guaranteed.solve import MAX_ROBOTS
from unitdisk._planner.paths import roadmap
from unitdisk._planner.paths.sites import Sites

POSTS = [[(5 * x, 9 + 5 * y)] for x in range(4) for y in range(4)]
SWAP = Scene([(0, 0), (9, 0)], [(9, 0), (0, 0)], labeled=True, obstacles=POSTS)


def test_too_many_robots_are_refused(monkeypatch):
    monkeypatch.setattr(roadmap.Roadmap, "__init__", None)
    starts, targets = ([(9 * k, y) for k in range(MAX_ROBOTS + 1)] for y in (0, 9))
    outcome = unitdisk.plan(Scene(starts, targets))
    assert outcome.status == "gave-up"
    assert outcome.reason == "5,001 robots are past the planner's limit of 5,000"


def test_a_scene_that_is_too_large_may_still_get_a_proof(monkeypatch):
    monkeypatch.setattr(sys.modules["unitdisk._planner.guaranteed.solve"], "MAX_ROBOTS", 0)
    assert unitdisk.plan(door(1)).status == "unsolvable"


@pytest.mark.parametrize("scene", [SWAP, SWAP.replace(labeled=False)], ids=["outside", "inside"])
def test_too_many_tangents_are_refused(monkeypatch, scene):
    monkeypatch.setattr(roadmap, "MAX_TANGENTS", 100)
    outcome = unitdisk.plan(scene)
    assert outcome.status == "gave-up" and "limit of 100 tangents" in outcome.reason


def test_time_can_run_out_while_the_graph_is_built(monkeypatch):
    batches, facing_sides = [], Sites.facing_sides
    monkeypatch.setattr(roadmap, "_PAIRS_AT_ONCE", 1)
    monkeypatch.setattr(Sites, "facing_sides", lambda *x: batches.append(x) or facing_sides(*x))
    monkeypatch.setattr(planner.problem, "time", SimpleNamespace(monotonic=batches.__len__))
    assert list(planner.attempts(SWAP, 3)) == [] and len(batches) == 3


def test_the_search_for_a_fence_counts_against_the_limit(monkeypatch):
    fences, limits = [], []
    clock = SimpleNamespace(monotonic=lambda: 2 * len(fences))
    monkeypatch.setattr(unitdisk.planning.methods, "time", clock)
    monkeypatch.setattr(planner, "find_fence", fences.append)
    monkeypatch.setattr(planner, "attempts", lambda _, limit, **__: limits.append(limit) or [])
    assert unitdisk.plan(SWAP, time_limit=5).status == "gave-up"
    assert (len(fences), limits) == (1, [3])
