"""The evidence that comes with a verdict, against values known by construction or quadrature."""

import json
import math
from fractions import Fraction
from functools import cache

import mpmath
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import unitdisk
from certify import Contact, Verdict, certify_plan, largest_safe_radius
from kernel import (
    Bend,
    Circle,
    InputError,
    LimitError,
    Move,
    Plan,
    Point,
    Polynomial,
    Real,
    Scene,
    Yield,
    parse,
)
from unitdisk._certify.evidence.report import contact_json
from unitdisk.cli import main

HAIR = Real("10**-30")
FRAMES = [{}, {"scale": "10**40"}, {"scale": "10**-40"}, {"shift": (10**9, -(10**9))}]
in_each_frame = pytest.mark.parametrize("frame", FRAMES, ids=["plain", "huge", "tiny", "far"])


def problem(starts, *tasks, **workspace):
    """A scene whose targets are where the moves end, and the plan."""
    moves = [task for task in tasks if isinstance(task, Move)]
    ends = dict(enumerate(starts)) | {move.robot: move.to for move in moves}
    plan = Plan(moves, [task for task in tasks if isinstance(task, Yield)])
    return Scene(starts, ends.values(), **workspace), plan


def valid(starts, *tasks, frame=None, **workspace):
    scene, plan = problem(starts, *tasks, **workspace)
    verdict = certify_plan(scene.transformed(**frame or {}), plan.transformed(**frame or {}))
    assert verdict.valid, verdict
    return verdict


def unit(frame):
    return Real(frame.get("scale", 1))


def encloses(box, value, width, scale=1):
    value, scale = Real(value), Real(scale)
    return value * scale in box and box.width <= Real(width) * value * scale


@pytest.fixture
def command(tmp_path, capsys):
    def call(scene, plan, *flags):
        unitdisk.write_scene(scene, tmp_path / "scene.json")
        unitdisk.write_plan(plan, tmp_path / "plan.json")
        with pytest.raises(SystemExit) as stop:
            main(["certify", str(tmp_path / "scene.json"), str(tmp_path / "plan.json"), *flags])
        out = capsys.readouterr().out
        return stop.value.code, json.loads(out) if "--json" in flags else out

    return call


# Lengths


@in_each_frame
def test_travel_on_segments_and_arcs(frame):
    moves = [
        Move(0, 0, 1, (5, 0)),
        Move(0, 1, 2, (5, 0)),
        Move(0, 2, 3, (-3, 4), (0, 0), "ccw"),
        Move(0, 3, 4, (0, 5), (0, 0), "cw"),
    ]
    verdict = valid([(4, 1)], *moves, frame=frame)
    with mpmath.workdps(40):
        expected = mpmath.sqrt(2) + 5 * (2 * mpmath.atan2(4, -3) - mpmath.pi / 2)
    assert encloses(verdict.travel, expected, 1e-9, unit(frame))
    assert verdict.length == verdict.travel


@pytest.mark.parametrize("half", ["1e-30", "1e-5", "1e5", "1e30"])
def test_travel_on_an_arc_of_almost_no_turn_or_almost_half_a_turn(half):
    k = Real(half)
    end = Point(1 - k * k, 2 * k) / (1 + k * k)
    with mpmath.workdps(100):
        expected = 2 * mpmath.atan(mpmath.mpf(half))
    travel = valid([(1, 0)], Move(0, 0, 1, end, (0, 0), "ccw")).travel
    assert Real(expected) in travel and travel.width < 1e-7


def test_an_empty_plan_has_no_length():
    verdict = valid([(0, 0)])
    assert (verdict.length.low, verdict.length.high, verdict.makespan) == (0, 0, 0)


def integral(f, low, high):
    value, error = mpmath.quad(f, [low, high], method="gauss-legendre", maxdegree=2, error=True)
    middle = (low + high) / 2
    return value if error < 1e-10 else integral(f, low, middle) + integral(f, middle, high)


@cache
def pushed_length(leader, rests, taper):
    """The length of all pushes for a leader at `leader(u)`, from the law, in complex numbers."""

    def laws(u):
        r = [abs(b - leader(u)) for b in rests]
        return [taper * (2 - x) + (1 - taper) * (2 - min(r)) for x in r], r

    def branch(u):
        pushes, r = laws(u)
        return [p > 0 for p in pushes], r.index(min(r))

    def offset(u, k):
        pushes, r = laws(u)
        return (rests[k] - leader(u)) * pushes[k] / r[k]

    def changes(low, high):
        middle = (low + high) / 2
        if branch(low) == branch(high):
            return []
        return [middle] if high - low < 1e-14 else changes(low, middle) + changes(middle, high)

    cuts = [0.0, *(u for step in range(500) for u in changes(step / 500, (step + 1) / 500))]
    total = 0
    for low, high in zip(cuts, [*cuts[1:], 1.0], strict=True):
        for k in (k for k, pushed in enumerate(branch((low + high) / 2)[0]) if pushed):
            total += integral(lambda u, k=k: abs(mpmath.diff(lambda v: offset(v, k), u)), low, high)
    return total


LEADERS = {
    "segment": ((-5, 0), Move(0, 0, 1, (5, 0)), lambda u: 10 * u - 5, 10, [(-1, 1.5), (0.5, -1)]),
    "arc": (
        (5, 0),
        Move(0, 0, 1, (-3, 4), (0, 0), "ccw"),
        lambda u: 5 * (1 + 2j * u) / (1 - 2j * u),
        10 * mpmath.atan(2),
        [(4.5, 4.5), (2, 5.6)],
    ),
}


@pytest.mark.parametrize(
    ("path", "taper", "frame"),
    [("segment", 0.25, frame) for frame in FRAMES]
    + [("segment", 0, {}), ("arc", 0.25, {}), ("arc", 1, {})],
)
def test_length_encloses_a_quadrature(path, taper, frame):
    start, move, leader, travel, rests = LEADERS[path]
    verdict = valid([start, *rests], move, Yield(0, [1, 2], 0, 1, taper), frame=frame)
    expected = travel + pushed_length(leader, tuple(complex(*b) for b in rests), taper)
    assert encloses(verdict.length, expected, 1e-4, unit(frame))


def test_a_yield_over_several_moves_and_a_wait_has_the_same_length():
    moves = Move(0, 0, 1, (0, 0)), Move(0, 2, "sqrt(7)", (5, 0))
    verdict = valid([(-5, 0), (0, 1)], *moves, Yield(0, [1], 0, 3))
    assert encloses(verdict.length, 10 + pushed_length(LEADERS["segment"][2], (1j,), 1), 1e-4)


def passing(reach, height):
    reach = Real(reach)
    return problem([(-reach, 0), (0, height)], Move(0, 0, 1, (reach, 0)), Yield(0, [1], 0, 1))


def test_a_leader_a_hair_from_a_rest_point(command):
    """The yielder goes out by 2, round half a circle of radius 2, and back."""
    code, found = command(*passing(5, HAIR), "--json")
    low, high = map(float, found["length"])
    assert (code, found["verdict"]) == (0, "valid")
    assert 10 <= low <= 14 + 2 * math.pi <= high < 40


@pytest.mark.parametrize("reach", ["10**20", "10**120", "10**200", "10**400"])
def test_a_leader_that_comes_from_very_far(command, reach):
    scene, plan = passing(reach, 1)
    pushed = Real(pushed_length(LEADERS["segment"][2], (1j,), 1))
    assert 2 * Real(reach) + pushed in certify_plan(scene, plan).length
    code, found = command(scene, plan, "--json", "--contacts")
    assert (code, found["ordering"], found["robot_clearance"]["exact"]) == (
        0,
        "weakly-monotone",
        "0",
    )
    (contact,) = found["contacts"]
    assert parse(contact["end"]) - parse(contact["start"]) == parse("sqrt(3)") / Real(reach)


# Least clearances


@in_each_frame
def test_exact_clearances(frame):
    verdict = valid(
        [(-9, 0), (0, -9), (30, 30)],
        Move(0, 0, 1, (9, 0)),
        Move(1, 0, 1, (0, 3)),
        obstacles=[[(50, 50)], Circle((6, 4), "sqrt(2)")],
        frame=frame,
    )
    # The difference of the two movers runs from (-9, 9) to (9, -3).
    robots, walls = verdict.robot_clearance, verdict.obstacle_clearance
    assert (robots.exact, robots.robots) == (parse("9/sqrt(13)-2") * unit(frame), (0, 1))
    assert (walls.exact, walls.robots) == (parse("3-sqrt(2)") * unit(frame), (0,))
    assert (robots.wall, walls.wall.obstacle) == (None, 1)
    assert all(encloses(x.bounds, x.exact, 1e-15) for x in (robots, walls))


@in_each_frame
def test_the_clearance_of_an_arc_from_a_mover_is_enclosed(frame):
    moves = Move(0, 0, 1, (0, 5), (0, 0), "ccw"), Move(1, 0, 1, (-2, 9))
    least = valid([(5, 0), (9, 8)], *moves, frame=frame).robot_clearance

    def gap(u):
        return abs(5 * (1 + 1j * u) / (1 - 1j * u) - (9 + 8j + u * (-11 + 1j))) - 2

    with mpmath.workdps(40):
        expected = gap(mpmath.findroot(lambda u: mpmath.diff(gap, u), 0.8))
    assert (least.exact, least.robots) == (None, (0, 1))
    assert encloses(least.bounds, expected, 1e-3, unit(frame))


@in_each_frame
@pytest.mark.parametrize("gap", ["1/3", "10**-30", 0])
def test_the_clearance_of_a_yielder_from_a_wall(gap, frame):
    top = 3 + Real(gap)
    tasks = Move(0, 0, 1, (7, 0)), Yield(0, [1], 0, 1)
    verdict = valid([(-5, 0), (0, 1)], *tasks, obstacles=[[(-1, top), (1, top)]], frame=frame)
    least = verdict.obstacle_clearance
    assert Real(gap) * unit(frame) in least.bounds and least.bounds.width < 1e-3 * unit(frame)
    assert (least.exact, least.robots) == (0 if gap == 0 else None, (1,))
    assert (verdict.robot_clearance.exact, verdict.robot_clearance.robots) == (0, (0, 1))


def test_no_pair_means_no_clearance():
    alone, nobody = valid([(0, 0)], Move(0, 0, 1, (1, 1))), valid([], obstacles=[[(0, 0)]])
    assert (alone.robot_clearance, alone.obstacle_clearance) == (None, None)
    assert (nobody.robot_clearance, nobody.obstacle_clearance) == (None, None)


@pytest.mark.parametrize("far", ["10**9", "10**120", "10**400"])
def test_clearances_from_things_that_start_very_far_away(far):
    move = Move(0, 0, 1, (far, 0))
    verdict = valid([(0, 0), (far, -7)], move, obstacles=[[(Real(far) * 2, 0)]])
    assert verdict.robot_clearance.exact == 5
    assert valid([(0, 0)], move, obstacles=[[(far, 4)]]).obstacle_clearance.exact == 3


# Contacts


def spans(verdict):
    return [(c.robots, c.wall and c.wall.obstacle, c.start, c.end) for c in verdict.contacts]


@in_each_frame
def test_instants_and_intervals_of_contact_in_order(frame):
    verdict = valid(
        [(0, 0), ("sqrt(2)", 2)],
        Move(0, 0, 5, (5, 0)),
        Move(0, 6, 11, (10, 0)),
        obstacles=[[(3, -1), (7, -1)], Circle((9, 3), 2), [(1, -1 - HAIR)]],
        frame=frame,
    )
    root = parse("sqrt(2)")
    assert spans(verdict) == [((0, 1), None, root, root), ((0,), 0, 3, 8), ((0,), 1, 10, 10)]


def test_contacts_a_hair_apart_are_in_order():
    verdict = valid([(0, 0), (1 + HAIR, 2), (1, -2)], Move(0, 0, 5, (5, 0)))
    assert [c.robots for c in verdict.contacts] == [(0, 2), (0, 1)]


def test_a_contact_at_rest_ends_with_the_plan():
    assert spans(valid([(0, 0), (2, 0)])) == [((0, 1), None, 0, 0)]
    assert spans(valid([(0, 0), (2, 0), (9, 9)], Move(2, 1, 4, (9, 0)))) == [((0, 1), None, 0, 4)]


def test_a_convoy_touches_until_it_parts():
    moves = Move(0, 0, 2, (2, 0)), Move(1, 0, 1, (3, 0)), Move(1, 1, 5, (7, 0))
    assert spans(valid([(0, 0), (2, 0)], *moves)) == [((0, 1), None, 0, 2)]


def test_contact_along_arcs():
    orbit = Move(0, 0, 1, (0, 2), (0, 0), "ccw"), Move(0, 1, 2, (-2, 0), (0, 0), "ccw")
    assert spans(valid([(2, 0), (0, 0)], *orbit)) == [((0, 1), None, 0, 2)]
    waltz = Move(0, 0, 1, (0, 1), (0, 0), "ccw"), Move(1, 0, 1, (0, -1), (0, 0), "ccw")
    assert spans(valid([(1, 0), (-1, 0)], *waltz)) == [((0, 1), None, 0, 1)]
    # The cap's arc spans the half-angle tangents from 1/3 to 1/2.
    cap = [(8, 6), Bend((0, 0), "ccw"), (6, 8), (20, 20)]
    inside = valid([(9, 0)], Move(0, 0, 6, (0, 9), (0, 0), "ccw"), obstacles=[cap])
    assert [(c.wall.edge, c.start, c.end) for c in inside.contacts if c.start < c.end] == [
        (0, 2, 3)
    ]


def test_an_arc_touches_a_flat_wall_and_a_round_one():
    move = Move(0, 0, 3, (-3, 4), (0, 0), "ccw")
    flat = valid([(5, 0)], move, obstacles=[[(-9, 6), (7, 6)]])
    assert spans(flat) == [((0,), 0, 1.5, 1.5)]
    room = [(10, -4), Bend((0, -4), "ccw"), (-8, 2), (-8, -9), (10, -9)]
    assert spans(valid([(5, 0)], move, boundary=room)) == [((0,), None, 1.5, 1.5)]


@in_each_frame
def test_a_yielder_touches_its_leader_while_it_is_pushed(frame):
    moves = Move(0, 0, 5, (0, 0)), Move(0, 5, 10, (5, 0))
    verdict = valid([(-5, 0), (0, 1)], *moves, Yield(0, [1], 0, 10), frame=frame)
    assert spans(verdict) == [((0, 1), None, parse("5-sqrt(3)"), parse("5+sqrt(3)"))]


def test_a_yielder_touches_a_wall_at_its_widest_swing(command):
    """A yielder is pushed along a conchoid, whose sideways reach x has its peak at r³ = 2h²."""
    # With h = 1/4 the peak is at r = 1/2, where the leader is at -sqrt(3)/4 and x = 3*sqrt(3)/4.
    side = parse("1+3*sqrt(3)/4")
    tasks = Move(0, 0, 10, (5, 0)), Yield(0, [1], 0, 10)
    wall = [(side, 1), (side, 3)]
    scene, plan = problem([(-5, 0), (0, 0.25)], *tasks, obstacles=[wall])
    code, found = command(scene, plan, "--json", "--contacts")
    time = [c for c in found["contacts"] if c["robots"] == [1]]
    assert code == 0
    assert [(parse(c["start"]), parse(c["end"])) for c in time] == [(parse("5-sqrt(3)/4"),) * 2]


def test_contact_passes_to_the_nearer_member_of_a_tapered_group():
    tasks = Move(0, 0, 1, (-3, 4), (0, 0), "ccw"), Yield(0, [1, 2], 0, 1, "1/4")
    scene, plan = problem([(5, 0), (4.5, 4.5), (2, 5.6)], *tasks)
    first, second = certify_plan(scene, plan).contacts

    def lead(u):
        leader = 5 * (1 + 2j * u) / (1 - 2j * u)
        return abs(leader - (4.5 + 4.5j)) - abs(leader - (2 + 5.6j))

    assert (first.robots, second.robots) == ((0, 1), (0, 2))
    assert first.end == second.start
    assert float(first.end) == pytest.approx(float(mpmath.findroot(lead, 0.3)), abs=1e-12)


# Every offending pair


def test_every_lists_each_pair_once_with_its_deepest_witness():
    moves = Move(0, 0, 1, (9, 0)), Move(0, 1, 2, (9, 0.5)), Move(0, 2, 3, (-9, 0.5))
    scene, plan = problem([(-9, 0), (0, 1.5), (5, -1.25)], *moves, obstacles=[[(-5, 1.25)]])
    scene = scene.replace(targets=[(-9, 3.5), *scene.targets[1:]])
    faults = certify_plan(scene, plan, every=True).violations
    assert [(f.kind, f.robots, f.depth) for f in faults] == [
        ("robot-robot", (0, 1), 1),
        ("robot-robot", (0, 2), 0.75),
        ("robot-obstacle", (0,), 0.25),
        ("target-missed", (0,), 3),
    ]
    assert (faults[0].time, faults[0].positions) == (2.5, (Point(0, 0.5), Point(0, 1.5)))
    assert len(certify_plan(scene, plan).violations) == 1


@pytest.mark.parametrize(
    "name", ["travel", "length", "robot_clearance", "obstacle_clearance", "contacts", "ordering"]
)
def test_an_invalid_plan_is_not_measured(name):
    with pytest.raises(ValueError, match="only a valid plan"):
        getattr(certify_plan(*problem([(0, 0), (1, 0)])), name)


# Monotone and weakly monotone


@pytest.mark.parametrize(
    ("second", "expected"), [(1, "monotone"), (5, "monotone"), (1 - HAIR, "neither")]
)
def test_two_journeys(second, expected):
    moves = Move(0, 0, 1, (20, 0)), Move(1, second, 6, (20, 5))
    assert valid([(0, 0), (0, 5)], *moves).ordering == expected


def test_a_wait_is_no_motion_and_a_pause_does_not_end_a_journey():
    there = Move(0, 0, 1, (10, 0)), Move(0, 2, 3, (20, 0))
    assert valid([(0, 0), (0, 5)], *there, Move(1, 0, 3, (0, 5))).ordering == "monotone"
    assert valid([(0, 0), (0, 5)], *there, Move(1, 1, 2, (20, 5))).ordering == "neither"


@in_each_frame
@pytest.mark.parametrize(("miss", "expected"), [(0, "weakly-monotone"), (HAIR, "neither")])
@pytest.mark.parametrize("limit", ["wall", "position"])
def test_a_step_aside_within_the_revolving_area(limit, miss, expected, frame):
    """Robot 1 has room to stray by 1, from a post or from robot 2."""
    extra = {"wall": ([], [[(2, 5)]]), "position": ([(3, 5)], [])}[limit]
    aside = Move(1, 0, 1, (0, 6 + miss)), Move(1, 2, 3, (0, 5))
    starts, move = [(-9, 0), (0, 5), *extra[0]], Move(0, 0, 3, (9, 0))
    assert valid(starts, move, *aside, obstacles=extra[1], frame=frame).ordering == expected


@pytest.mark.parametrize(("miss", "expected"), [(0, "weakly-monotone"), (HAIR, "neither")])
def test_an_arc_that_bulges_out_of_the_target_area(miss, expected):
    """The arc is farthest from the target, by 6, at its middle."""
    moves = [Move(1, 0, 1, (0, 0)), Move(1, 1, 2, (3, 5)), Move(1, 2, 3, (-3, 5), (0, 1), "ccw")]
    moves += [Move(1, 3, 4, (0, 0)), Move(0, 1, 4, (50, 50))]
    verdict = valid([(50, 0), (-30, 0)], *moves, obstacles=[[(0, miss - 7)]])
    assert verdict.ordering == expected


@in_each_frame
@pytest.mark.parametrize("taper", [1, "1/4"])
@pytest.mark.parametrize(("miss", "expected"), [(0, "weakly-monotone"), (HAIR, "neither")])
def test_a_yield_within_the_revolving_area(miss, expected, taper, frame):
    """Robot 1 is pushed by 1/2, mostly upwards, and a post leaves it just that room."""
    tasks = Move(0, 0, 1, (9, 0)), Yield(0, [1], 0, 1, taper)
    verdict = valid([(-9, 0), (0, 1.5)], *tasks, obstacles=[[(1.5 - miss, 1.5)]], frame=frame)
    assert verdict.ordering == expected


@pytest.mark.parametrize(("miss", "expected"), [(0, "weakly-monotone"), (HAIR, "neither")])
def test_a_tapered_push_of_a_robot_that_the_leader_never_overlaps(miss, expected):
    """Robot 2 is pushed by at most 2 - 5/8 - (7/8)(3/2) = 1/16."""
    tasks = Move(0, 0, 1, (9, 0)), Yield(0, [1, 2], 0, 1, "1/8")
    post = [(Real("17/16") - miss, 5)]
    assert valid([(-9, 0), (0, 1.5), (0, 5)], *tasks, obstacles=[post]).ordering == expected


@pytest.mark.parametrize("taper", [1, "1/2"])
def test_a_listed_robot_that_is_never_pushed_does_not_count(taper):
    move = Move(0, 0, 1, (9, 0))
    assert valid([(-9, 0), (0, 2)], move, Yield(0, [1], 0, 1, taper)).ordering == "monotone"
    # Robot 2 has no revolving area, as robot 3 will stand half on its start.
    later = Move(2, 1, 2, (0, 30)), Move(3, 2, 3, (1, 9))
    starts = [(-9, 0), (0, 1.5), (0, 9), (20, 9)]
    assert valid(starts, move, Yield(0, [1, 2], 0, 1, taper), *later).ordering == "weakly-monotone"


# The largest safe radius

points = st.tuples(st.integers(-9, 9), st.integers(-9, 9))


@given(
    st.lists(st.lists(points, min_size=2, max_size=3), min_size=1, max_size=3),
    st.lists(
        st.lists(points, min_size=1, max_size=2) | st.builds(Circle, points, st.just(1)), max_size=2
    ),
    st.sampled_from(["1/100", 1, 7]),
)
def test_the_largest_safe_radius_is_sharp(paths, obstacles, radius):
    assume(obstacles or len(paths) > 1)
    moves = [
        Move(robot, k * (robot + 1), (k + 1) * (robot + 1), to)
        for robot, path in enumerate(paths)
        for k, to in enumerate(path[1:])
    ]
    scene, plan = problem([path[0] for path in paths], *moves, obstacles=obstacles, radius=radius)
    largest = largest_safe_radius(scene, plan)
    if largest is not None:
        assert certify_plan(scene.replace(radius=largest), plan)
    assert not certify_plan(scene.replace(radius=(largest or 0) + HAIR), plan)


@in_each_frame
def test_the_largest_safe_radius_of_a_robot_that_follows_round_a_corner(frame):
    scene, plan = problem([(0, 0), (-1, 0)], Move(0, 0, 1, (0, 1)), Move(1, 0, 1, (0, 0)))
    found = largest_safe_radius(scene.transformed(**frame), plan.transformed(**frame))
    assert found == parse("sqrt(2)/4") * unit(frame)


def test_no_safe_radius_and_every_radius():
    move = Move(0, 0, 1, (4, 0))
    unsafe = [
        problem([(0, 0), (4, 0)], move, Move(1, 0, 1, (0, 0))),
        problem([(0, 0)], move, obstacles=[[(2, -1), (2, 1)]]),
        problem([(0, 0)], move, obstacles=[[(-9, -9), (9, -9), (0, 9)]]),
        (Scene([(0, 0)], [(5, 0)]), Plan([move])),
    ]
    assert [largest_safe_radius(*case) for case in unsafe] == [None] * 4
    assert largest_safe_radius(*problem([(0, 0)], move)) == math.inf


def test_the_largest_safe_radius_refuses_arcs_and_yields():
    for case in (passing(5, 1), problem([(1, 0)], Move(0, 0, 1, (0, 1), (0, 0), "ccw"))):
        with pytest.raises(InputError, match="straight moves"):
            largest_safe_radius(*case)


# The command line


@in_each_frame
def test_the_json_of_a_valid_plan(command, frame):
    case = problem([(0, 0), (3, 2)], Move(0, 0, "sqrt(2)", (6, 0)), obstacles=[[(0, -3), (6, -3)]])
    code, found = command(*(x.transformed(**frame) for x in case), "--json", "--contacts")
    for key in ("travel", "length"):
        low, high = map(Fraction, found.pop(key))
        assert low <= 6 * unit(frame) <= high < 6.000001 * unit(frame)
    found.pop("radius", None)
    wall = found.pop("obstacle_clearance")
    assert (parse(wall["exact"]), wall["wall"]) == (2 * unit(frame), {"obstacle": 0, "edge": 0})
    assert found.pop("read")["robots"] == 2
    assert (code, found) == (
        0,
        {
            "verdict": "valid",
            "violation": None,
            "ordering": "monotone",
            "makespan": "sqrt(2)",
            "robot_clearance": {"exact": "0", "bounds": ["0", "0"], "robots": [0, 1], "wall": None},
            "contacts": [
                {"robots": [0, 1], "wall": None, "start": "sqrt(2)/2", "end": "sqrt(2)/2"}
            ],
        },
    )


def test_the_json_of_an_invalid_plan(command):
    case = problem([(0, 0), (6, 1.5)], Move(0, 0, 1, (8, 0)), obstacles=[[(2, -0.75)]])
    code, found = command(*case, "--json", "--all", "--contacts")
    assert (code, found["verdict"], found["violation"]) == (1, "invalid", found["violations"][0])
    keys = "kind", "time", "robots", "wall", "positions", "depth"
    assert [[fault[key] for key in keys] for fault in found["violations"]] == [
        ["robot-robot", "3/4", [0, 1], None, [["6", "0"], ["6", "3/2"]], "1/2"],
        ["robot-obstacle", "1/4", [0], {"obstacle": 0, "edge": None}, [["2", "0"]], "1/4"],
    ]


def test_a_time_with_no_expression_is_written_as_a_root():
    (root,) = Polynomial([-2, 0, 0, 1]).roots()
    found = contact_json(Contact((0, 1), None, root, root), Scene([], []))["start"]
    low, high = map(Fraction, found["between"])
    assert low**3 < 2 < high**3 and float(found["about"]) == pytest.approx(2 ** (1 / 3))
    assert Polynomial(found["root_of"]).roots() == [root]


@pytest.mark.parametrize("name", ["length", "ordering", "robot_clearance"])
def test_evidence_past_a_limit_leaves_the_verdict_standing(command, monkeypatch, name):
    def refuse(self):
        raise LimitError("too many terms")

    monkeypatch.setattr(Verdict, name, property(refuse))
    code, found = command(*passing(5, 1), "--json")
    assert (code, found["verdict"], found[name]) == (0, "valid", None)
    assert found["omitted"] == {name: "too many terms"}
    code, text = command(*passing(5, 1))
    assert code == 0 and text.startswith("valid") and "too many terms" in text
