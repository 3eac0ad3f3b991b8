"""Robots against a wall: each theorem's conditions, on its bounds and a hair outside them."""

from pathlib import Path

import pytest
from hypothesis import given, settings

import unitdisk
from kernel import Bend, Circle, Real, Scene
from unitdisk import strategies
from unitdisk._planner import portfolio
from unitdisk.fuzzing.trials import try_ours
from unitdisk.planning import best

CASES = Path(__file__).parents[2] / "cases" / "walls"
HAIR = Real("10**-30")
TURN = {"cos": "sqrt(3)/2", "sin": "1/2", "shift": (10**9, -(10**9))}


@pytest.mark.parametrize("name", ["revolving-areas", "simple-polygon"])
def test_covered_scenes_need_no_search(run, name):
    done = run("plan", CASES / f"{name}.json", "--time-limit", 0, "--json")
    assert (done.code, done.json["covered_by"], done.json["guaranteed"]) == (0, name, False)
    assert run("check", CASES / f"{name}.json", "--json").json["covered_by"] == name


def test_four_and_three_is_planned_but_not_covered(monkeypatch):
    pebbles = [x for x in portfolio.METHODS if x.candidates is portfolio._pebbles]
    monkeypatch.setattr(best, "METHODS", pebbles)
    outcome = unitdisk.plan(CASES / "four-and-three.json", time_limit=300)
    assert (outcome.status, outcome.covered_by) == ("planned", None)


def hall(hair):
    """The only centres lie on the middle line."""
    room = [(-20, 0), (20, 0), (20, 4 - hair), (-20, 4 - hair)]
    return Scene([(-9, 1), (9, 1)], [(4, 1), (-4, 1)], labeled=True, boundary=room)


def corner(hair):
    """The only centre is (2, 2), where two borders cross."""
    start = (Real("7/5") - hair, Real("6/5"))
    room = [(0, 0), (30, 0), (30, 30), (0, 30)]
    return Scene([start, (20, 20)], [(25, 9), (9, 25)], labeled=True, boundary=room)


def neighbours(hair):
    """Two robots that touch, with their centres straight away from each other."""
    return Scene([(0, 0), (0, 20)], [(0, 10), (2 - hair, 0)], labeled=True, obstacles=[[(1, 21)]])


def round_room(hair):
    """The only centre is the room's own."""
    r = 2 - hair
    rim = [x for p in [(r, 0), (0, r), (-r, 0), (0, -r)] for x in (p, Bend((0, 0), "ccw"))]
    thin = [
        [a, b, c, Bend((0, 0), "cw")]
        for a, b, c in zip(rim[::2], rim[1::2], rim[2::2] + rim[:1], strict=True)
    ]
    return Scene([(0.5, 0), (9, 0)], [(0.5, 0), (9, 9)], labeled=True, obstacles=thin)


def between_disks(hair):
    disks = [Circle((0, -5), 3), Circle((0, 5 - hair), 3)]
    return Scene([(0, -1), (20, 0)], [(20, 9), (-20, 0)], labeled=True, obstacles=disks)


def lane(hair):
    room = [(0, 0), (14, 0), (14, 2), (0, 2)]
    return Scene([(1, 1), (5, 1)], [(9 - hair, 1), (13, 1)], boundary=room)


@pytest.mark.parametrize("placement", [{}, TURN], ids=["plain", "turned"])
@pytest.mark.parametrize("build", [hall, corner, neighbours, round_room, between_disks, lane])
def test_on_the_bound_and_a_hair_outside(build, placement):
    outcome = unitdisk.plan(build(0).transformed(**placement), time_limit=0)
    theorem = "simple-polygon" if build is lane else "revolving-areas"
    assert (outcome.status, outcome.covered_by) == ("planned", theorem)
    found = unitdisk.check(build(HAIR).transformed(**placement))
    assert found.covered_by is None and found.advice


@pytest.mark.parametrize(
    "change",
    [
        {"labeled": True},
        {"obstacles": [[(7, 0)]]},
        {"targets": [(5, 1), (13, 1)]},
        {"boundary": [(0, 0), (14, 0), (14, 2), (0, 2), (0, -1), (-1, 3), (-1, -1), (0, 3)]},
    ],
)
def test_what_is_no_simple_polygon(change):
    assert unitdisk.check(lane(0).replace(**change)).covered_by is None


@pytest.mark.parametrize("name", ["hourglass", "strip"])
def test_unsolvable_constructions_are_not_covered(name):
    scene = unitdisk.construct(name, unitdisk.constructions.LIMITS[name] - HAIR).scene
    assert unitdisk.check(scene).covered_by is None


@pytest.mark.parametrize("leaves", [True, False])
def test_a_robot_in_a_gap_sets_the_order_of_the_parts(leaves):
    room = [(-0.6, 0), (-1, 0.1), (-1, 6), (1, 6), (1, 0.1), (0.6, 0)]
    boundary = [(-7, -2), (-7, 0), *room, (7, 0), (7, -2)]
    ends = [(0, 0.8), (0, 5)][:: 1 if leaves else -1]
    scene = Scene([(-6, -1), ends[0]], [(6, -1), ends[1]], boundary=boundary)
    moves = unitdisk.plan(scene, time_limit=0).plan.moves
    assert [move.robot for move in moves] == ([1, 0] if leaves else [0, 1])


def test_a_centre_beyond_the_ends_of_a_tight_arc():
    """The bowl's ends are (±0.6, 0.8), so the centre is at y = 0.8 − √3.64, about −1.108."""
    bowl = [(0.6, 0.8), Bend((0, 0), "ccw"), (-0.6, 0.8), Bend((0, 0), "cw")]
    for y, theorem in ((-0.108, "revolving-areas"), (-0.107, None)):
        scene = Scene([(0, y), (9, 0)], [(9, 9), (-9, 0)], labeled=True, obstacles=[bowl])
        assert unitdisk.check(scene).covered_by == theorem


def test_a_covered_scene_with_no_plan_gets_its_proof():
    scene = hall(0).replace(obstacles=[[(0, 0), (0, 4)]])
    outcome = unitdisk.plan(scene, time_limit=0)
    assert (outcome.status, outcome.covered_by) == ("unsolvable", "revolving-areas")


def test_the_search_wins_where_it_is_shorter():
    scene = hall(0).replace(starts=[(-9, 1), (4, 1)], targets=[(-4, 1), (9, 1)])
    assert unitdisk.plan(scene, time_limit=0).travel == pytest.approx(14)
    assert unitdisk.plan(scene).travel == pytest.approx(10)


def test_a_robot_at_home_stays_there():
    scene = hall(0).replace(starts=[(-9, 1), (4, 1)], targets=[(-9, 1), (9, 1)])
    assert {move.robot for move in unitdisk.plan(scene, time_limit=0).plan.moves} == {1}


def test_advice_names_the_position_and_the_move(run, tmp_path):
    unitdisk.write_scene(corner(Real("0.2")), tmp_path / "scene.json")
    done = run("check", tmp_path / "scene.json")
    assert "starts[0]" in done.out.split("nearest mend")[1] and "0.131 towards (2, 2)" in done.out
    assert "move starts[1] 0.25 farther from targets[0]" in unitdisk.check(lane(Real("1/4"))).advice


@pytest.mark.parametrize("family", ["revolving-areas", "simple-polygon"])
def test_generated_scenes(family):
    @settings(max_examples=settings().max_examples // 2)
    @given(strategies.scenes(family=family, labeled=None))
    def planned_within_the_bound(scene):
        trial = try_ours(scene)
        assert trial.failure is None, trial.message

    planned_within_the_bound()
