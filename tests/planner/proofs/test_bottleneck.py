"""The radius that `plan` says would pass has a plan, and a hair more has a certified fence."""

import random
from fractions import Fraction

import pytest

import unitdisk
from kernel import Bend, Circle, Point, Real, Scene, distance, sqrt
from unitdisk._kernel.regions.free_space import free_space
from unitdisk._planner.proofs.bottleneck import find_bottleneck
from unitdisk._planner.setting.overlaps import OverlapGraph
from unitdisk.formats import write_scene
from unitdisk.planning import best

HAIR = Real("10**-30")
ROOM = [(-22, -6), (22, -6), (22, 6), (-22, 6)]


def across(*obstacles, radius=3):
    return Scene([(-16, 0)], [(16, 0)], radius, boundary=ROOM, obstacles=obstacles)


def wall(x, *doors):
    """A thin wall across the room, with doors given by their lower ends and widths."""
    ys = [-6, *(y for low, width in doors for y in (low, low + Real(width))), 6]
    return [[(x, low), (x, high)] for low, high in zip(ys[::2], ys[1::2], strict=True)]


def checked(scene):
    found = unitdisk.plan(scene).bottleneck
    assert unitdisk.plan(scene.replace(radius=found.radius)).status == "planned"
    above = unitdisk.plan(scene.replace(radius=found.radius + HAIR))
    assert above.status == "unsolvable" and above.bottleneck.radius == found.radius
    assert distance(*found.gap.ends) == 2 * found.radius
    for side, end in zip(found.gap.walls, found.gap.ends, strict=True):
        assert distance(end, side.shape) == side.thickness
    return found


BULGE = [(-4, 6), Bend((0, 9), "ccw"), (4, 6)]
CASES = {
    "door": (across(*wall(0, (1, 2))), 1, (0, 2)),
    "side by side": (across(*wall(0, (-5, 1), (-2, 3), (3, 2))), "3/2", (0, "-1/2")),
    "in a row": (across(*wall(-7, (0, 3)), *wall(0, (-4, 1)), *wall(7, (0, 2))), "1/2", (0, -3.5)),
    "both": (across(*wall(-5, (-5, 1), (0, 4)), *wall(5, (-5, 3), (2, 2))), "3/2", (5, -3.5)),
    "posts": (across([(0, -3)], [(1, 1)], [(0, 4)]), "sqrt(17)/2", ("1/2", -1)),
    "disk": (across(Circle((0, 1), 4)), "3/2", (0, -4.5)),
    "disks": (across(Circle((-2, -4), 3), Circle((2, 4), 3)), "2*sqrt(5)-3", (0, 0)),
    "arc and post": (across(BULGE, [(0, -6), (0, 1)]), "3/2", (0, 2.5)),
    "arcs": (across(BULGE, [(4, -6), Bend((0, -9), "ccw"), (-4, -6)], radius=5), 4, (0, 0)),
    "no boundary": (
        Scene(
            [(0, 0)], [(20, 0)], 2.75, obstacles=[[p] for p in [(3, 2), (-2, 2), (-2, -3), (3, -2)]]
        ),
        "sqrt(26)/2",
        ("1/2", "-5/2"),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_radius_and_the_place_are_exact(name):
    scene, radius, middle = CASES[name]
    found = checked(scene)
    assert (found.radius, found.gap.middle) == (Real(radius), Point(*middle))


def test_a_turned_and_far_scene_has_the_same_radius():
    scene = CASES["both"][0].transformed(sqrt(3) / 2, "1/2", (10**9, 10**9))
    assert checked(scene).radius == Real("3/2")


@pytest.mark.parametrize("seed", range(6))
def test_doors_that_floats_cannot_rank(seed):
    extra = random.Random(seed).sample(range(9), 9)
    rows = [extra[:3], extra[3:6], extra[6:]]
    walls = [
        wall(x, *((low, 2 + k * HAIR) for low, k in zip((-5, -1, 3), row, strict=True)))
        for x, row in zip((-7, 0, 7), rows, strict=True)
    ]
    found = unitdisk.plan(across(*walls[0], *walls[1], *walls[2])).bottleneck
    assert found.radius == 1 + min(map(max, rows)) * HAIR / 2


def test_an_equal_gap_into_a_closet_is_not_named():
    closet = [[(0, 5), (5, 5)], [(5, 5), (5, 1)], [(5, 1), (0, 1)]]
    for order in (1, -1):
        scene = across(*[*wall(0, (-4, 2), (2, 2)), *closet][::order])
        assert checked(scene).gap.middle == Point(0, -3)


@pytest.mark.parametrize(
    "obstacles",
    [wall(0), [Circle((0, 0), 6)], [Circle((0, -3), 4), Circle((0, 3), 4)], wall(0, (0, 0))],
)
def test_no_radius_passes_closed_walls(obstacles):
    found = unitdisk.plan(across(*obstacles)).bottleneck
    assert (found.radius, found.gap) == (0, None)


def test_unlabeled_robots_need_only_the_counts_to_balance():
    scene = across(*wall(-7, (0, 1)), *wall(7, (0, 3)), radius=2)
    scene = scene.replace(starts=[(0, 0), (-16, 0)], targets=[(-16, 0), (16, 0)])
    found = checked(scene)
    assert (found.radius, found.robot) == (Real("3/2"), None)
    labeled = scene.replace(labeled=True, targets=[(16, 0), (0, -4)])
    found = checked(labeled)
    assert (found.radius, found.robot) == (Real("1/2"), 1)


@pytest.mark.parametrize("seed", range(12))
def test_random_clutter(seed):
    rng = random.Random(seed)

    def obstacle():
        x, y = rng.randint(-7, 7), rng.randint(-6, 6)
        end = (x + rng.randint(1, 2), y + rng.randint(-3, 3))
        lens = [(x - 2, y), Bend((x, y + rng.randint(1, 3)), "ccw"), (x + 2, y)]
        disk = Circle((x, y), Fraction(rng.randint(1, 3), 2))
        return rng.choice([[(x, y)], [(x, y), end], lens, disk])

    scene = across(*(obstacle() for _ in range(6)), radius=6)
    found = checked(scene)
    places = [*scene.starts, found.gap.middle, *scene.targets]
    start, gap, target = free_space(scene, found.radius).component_of(places)
    assert start == gap == target is not None


def test_there_is_none_unless_walls_are_in_the_way():
    scene = across(*wall(0, (1, 2)), radius=1)
    assert unitdisk.plan(scene).bottleneck is find_bottleneck(OverlapGraph(scene)) is None


def test_the_verdict_stands_when_there_is_no_time_for_the_remark(monkeypatch):
    scene = CASES["door"][0]
    assert unitdisk.plan(scene, time_limit=0).bottleneck.radius == 1
    monkeypatch.setattr(best, "_GRACE", 0)
    outcome = unitdisk.plan(scene, time_limit=0)
    assert (outcome.status, outcome.bottleneck) == ("unsolvable", None)


def test_the_command_names_the_gap(run, tmp_path):
    scene = CASES["door"][0].replace(labeled=True, names=["tug"])
    write_scene(scene, path := tmp_path / "scene.json")
    assert run("plan", path).out.splitlines()[1:] == [
        "the narrowest gap on the best route for tug is at (0, 2), "
        "between obstacle 0 (edge 0) and obstacle 1 (edge 0)",
        "its width is 2, so a radius of at most 1 would pass the walls",
    ]
    walls = [{"obstacle": 0, "edge": 0}, {"obstacle": 1, "edge": 0}]
    gap = {"width": "2", "walls": walls, "ends": [["0", "1"], ["0", "3"]], "middle": ["0", "2"]}
    assert run("plan", path, "--json").json["bottleneck"] == {"radius": "1", "robot": 0, "gap": gap}
    write_scene(across(*wall(0)), path)
    assert "no radius would pass" in run("plan", path).out
    sealed = {"radius": "0", "robot": None, "gap": None}
    assert run("plan", path, "--json").json["bottleneck"] == sealed
