"""Each shortcut of the certifier, on a plan that it would pass if it went a step too far."""

from concurrent.futures import Executor, Future
from fractions import Fraction as F

import numpy as np
import pytest

import unitdisk
from certify import certify_plan
from kernel import (
    Bend,
    Bezier,
    Circle,
    Enclosure,
    InputError,
    Move,
    MovingDisk,
    Plan,
    Point,
    Real,
    Scene,
    Segment,
    Yield,
)
from tests.certify.test_margins import HAIR, trace
from tests.certify.test_rejection import GIVE_WAY, PASS, PASSED, case
from unitdisk._certify.exact.encounter import Encounter
from unitdisk._certify.exact.formulas import Case, Stretch
from unitdisk._certify.exact.overlaps import closed_form_sign
from unitdisk._certify.exact.roots import overlap_time
from unitdisk._certify.filters import parallel
from unitdisk._certify.filters import taylor_models as balls
from unitdisk._certify.filters.stretches import doubts
from unitdisk._kernel.filters.chords import refine
from unitdisk._kernel.model.phases import Phase
from unitdisk._kernel.model.timeline import Timeline
from unitdisk._kernel.model.waypoints import Decimals, Waypoints

# This far from the first start, floats do not see a millionth.
FAR, STEP, LANES = 10**9, F(1, 10**6), 52


def faults(scene, plan, **limits):
    found = certify_plan(scene, plan, every=True, **limits).violations
    return {(fault.kind, *fault.robots) for fault in found}


@pytest.mark.parametrize("odd", ["move", "wall", "thickness", "radius", "arc"])
def test_one_odd_lane_among_many_that_touch_a_wall(odd):
    starts, moves, walls, radii = [(0, 0)], [], [], [1]
    for k in range(1, LANES + 1):
        y, off = 10 * k, {odd: STEP * (k == LANES)}
        starts.append((FAR, y))
        moves.append(Move(k, 0, 1, (FAR + 4, y + off.get("move", 0))))
        radii.append(1 + off.get("radius", 0))
        a, b = ((FAR + x, y + 1 - off.get("wall", 0)) for x in (0, 4))
        bend = [Bend((FAR + 2, 10**6), "ccw")] if off.get("arc") else []
        walls.append(Circle(b, off[odd]) if odd == "thickness" else [a, *bend, b])
    found = faults(*case(starts, moves, obstacles=walls, radii=radii, transient=True))
    assert found == {("robot-obstacle", LANES)}


@pytest.mark.parametrize("odd", ["move", "radius"])
@pytest.mark.parametrize("upper", [0, 1])
def test_one_odd_pair_among_many_that_touch(odd, upper):
    starts, moves, radii = [(0, 0)], [], [1]
    for k in range(2 * LANES):
        y, off = 10 * (k // 2) + 2 * (k % 2), {odd: STEP * (k == 2 * LANES - 2 + upper)}
        starts.append((FAR, y))
        moves.append(Move(k + 1, 0, 1, (FAR + 4, y + off.get("move", 0) * (1 - 2 * upper))))
        radii.append(1 + off.get("radius", 0))
    found = faults(*case(starts, moves, radii=radii, transient=True))
    assert found == {("robot-robot", 2 * LANES - 1, 2 * LANES)}


@pytest.mark.parametrize(
    "faster",
    [
        Move(1, 0, 5, (6, 9)),
        Move(1, 0, 6, (6, 9), via=[(3, 10)]),
        Move(1, 0, 6, (6, 9), (3, 5), "cw"),
    ],
    ids=["sooner", "curve", "arc"],
)
@pytest.mark.parametrize("via", [[], [(3, 0)]], ids=str)
def test_moves_with_one_chord_have_their_own_speeds(faster, via):
    scene, plan = case([(0, 0), (0, 9)], [Move(0, 0, 6, (6, 0), via=via), faster])
    assert faults(scene, plan, max_speed=1) == {("speed", 1)}


@pytest.mark.parametrize("large", [0, 1])
def test_each_robot_meets_a_wall_with_its_own_radius(large):
    radii = [2 if k == large else 1 for k in (0, 1)]
    starts = [(9 * k, radii[k] - HAIR * (k == large)) for k in (0, 1)]
    scene, plan = case(starts, radii=radii, obstacles=[[(-9, 0), (20, 0)]])
    assert faults(scene, plan) == {("robot-obstacle", large)}


def test_a_yielding_robot_is_not_at_rest():
    assert faults(*case([*PASSED, (0, 3.5)], [PASS], [GIVE_WAY])) == {("robot-robot", 1, 2)}


def test_cells_that_are_still_in_doubt_at_the_last_level_count():
    def measure(pair, begin, width):
        return np.where(begin == 0, 0.0, 5.0), np.full(len(pair), 9.0), np.ones(len(pair))

    assert refine(measure, 1, lambda high, _: np.ones(1))[0] == [0]


class AtOnce(Executor):
    """It uses no thread, so a mutation run can trace its tasks."""

    def submit(self, task, *arguments):
        (future := Future()).set_result(task(*arguments))
        return future


def test_a_stretch_of_time_holds_a_robot_that_leaves_as_it_begins(monkeypatch):
    monkeypatch.setattr(parallel, "_PHASES_PER_TASK", 1)
    moves = [*(Move(0, k, k + 1, (k + 1, 0)) for k in range(8)), Move(1, 8, 9, (20, 0))]
    assert not certify_plan(*case([(0, 0), (9, 0)], moves, transient=True), executor=AtOnce())


def test_stretches_of_time_find_each_overlap_once(monkeypatch):
    """Robot 0 runs through robot 1 in the middle of each of its moves."""
    monkeypatch.setattr(parallel, "_PHASES_PER_TASK", 1)
    moves = [Move(0, k, k + 1, (9 - 18 * (k % 2), 0)) for k in range(20)]
    timeline = Timeline(*case([(-9, 0), (0, 1)], moves))
    found = parallel.SharedOut(timeline, True, True, AtOnce()).encounters()
    assert [encounter.start for encounter in found] == list(range(20))


@pytest.mark.parametrize(("enters", "valid"), [(2, False), (2 + HAIR, True)])
def test_a_transient_trace_holds_its_last_instant(enters, valid):
    rows = [(0, 0, 0, 0), (0, 1, 4, 0), (0, 2, 9, 0), (1, enters, 9, 0), (1, 3, 20, 0)]
    assert certify_plan(*trace(rows, transient=True)).valid == valid


def test_a_trace_sets_out_from_the_start_in_the_scene():
    rows = [(0, 0, 0, 9), (0, 1, 9, 9), (1, 0, 0, 0), (1, 1, 9, 0)]
    scene, plan = trace(rows, obstacles=[[(-5, 0)]])
    assert not faults(scene, plan)
    assert faults(scene.replace(starts=[(0, 9), (-9, 0)]), plan) == {("robot-obstacle", 1)}


@pytest.mark.parametrize("robot", [-2, 1])
def test_a_trace_of_an_unknown_robot(robot):
    column = Decimals(np.array([0.0, 1.0]))
    plan = Plan(Waypoints(np.full(2, robot), column, column, column))
    with pytest.raises(InputError, match="unknown robot"):
        certify_plan(Scene([(0, 0)], [(1, 1)]), plan)


@pytest.mark.parametrize(("y", "found"), [(3, set()), (3 - HAIR, {("robot-obstacle", 1)})])
def test_a_trace_may_lead_a_yield(y, found):
    moves = trace([(0, 0, -6, 0), (0, 5, -1, 0), (0, 12, 6, 0)])[1].moves
    scene = case(PASSED, [PASS], obstacles=[[(0, y)]])[0]
    assert faults(scene, Plan(moves, [GIVE_WAY])) == found


def test_a_disk_moves_beside_a_trace():
    disk = MovingDisk((5, -9), 1, [Move(0, 0, 2, (5, 9))])
    assert faults(*trace([(0, 0, 0, 0), (0, 2, 10, 0)], obstacles=[disk])) == {
        ("robot-obstacle", 0)
    }


def test_a_disk_stays_when_robots_are_transient():
    disk = MovingDisk((5, -9), 1, [Move(0, 0, 1, (5, 0))])
    scene, plan = case([(0, 0)], [Move(0, 2, 3, (10, 0))], obstacles=[disk], transient=True)
    assert faults(scene, plan) == {("robot-obstacle", 0)}


def test_a_cell_of_a_table_below_the_normal_doubles(tmp_path):
    """Both 3e-324 and 5e-324 are read as the least double."""
    rows = [f"0,{k},{k},{'3e-324' if k == 7 else 0}" for k in range(2100)]
    (path := tmp_path / "trace.csv").write_text("\n".join(["robot,time,x,y", *rows]))
    moves = unitdisk.load(Scene([(0, 0)], [(2099, 0)]), path)[1].moves
    assert isinstance(moves, Waypoints) and moves[6].to == Point(7, "3e-324")


def test_a_curve_that_comes_back_is_no_rest():
    scene, plan = case([(0, 0), (5, 0)], [Move(0, 0, 1, (0, 0), via=[(10, 0)])])
    assert faults(scene, plan) == {("robot-robot", 0, 1)}


@pytest.mark.parametrize("way", [Point(1, 0), Point(0, 1)], ids=str)
def test_a_leader_on_a_flat_curve_through_a_rest_point(way):
    moves = [Move(0, 0, 2, way * 6, via=[(0, 0)])]
    fault = certify_plan(*case([way * -6, (0, 0)], moves, [Yield(0, [1], 0, 2)])).violation
    assert (fault.kind, fault.time) == ("jump", 1)


@pytest.mark.parametrize("life", [None, (2, 3), (1, 2), (1, 3)], ids=str)
def test_a_transient_leader_must_be_there_for_all_of_a_yield(life):
    moves = [Move(1, 0, 1, (0, 9)), Move(1, 3, 4, (0, 9))]
    moves += [Move(0, *life, (5, 0))] if life else []
    scene, plan = case([(0, 0), (0, 9)], moves, [Yield(0, [1], 1, 3)], transient=True)
    if life == (1, 3):
        assert certify_plan(scene, plan)
    else:
        with pytest.raises(InputError, match="not there for all of the yield"):
            certify_plan(scene, plan)


@pytest.mark.parametrize("sign", [-1, 0, 1])
@pytest.mark.parametrize(("first", "last"), [(3, 9), (-9, -3), (-9, 5)])
def test_straight_bodies_are_nearest_at_the_start_at_the_end_or_between(first, last, sign):
    """One passes from x = first to x = last, 4 above the other."""
    times, reach = (Real(0), Real(1)), Real((4 if first * last < 0 else 5) - sign * HAIR)
    mover = Phase(0, *times, Segment((first, 4), (last, 4)))
    stretch = Stretch(mover, Phase(1, *times, Point(0, 0)), *times, reach)
    assert closed_form_sign(Encounter(mover, stretch.other, *times, reach)) == sign
    assert (overlap_time(stretch, doubts) is None) == (sign >= 0)


def between_two(y, start=0, end=12):
    """The leader is always equally near two members, and pushes one to (0, 2) at time 6."""
    starts, post = [(-6, 0), (0, y), (0, -y)], (0, 3 - HAIR)
    scene, plan = case(starts, [PASS], [Yield(0, [1, 2], 0, 12, "1/2")], obstacles=[[post]])
    phase = Timeline(scene, plan).tracks[1][0]
    return Stretch(phase, Point(*post), Real(start), Real(end), Real(1))


def keeps(stretch, live, s):
    """Whether balls find an overlap, or leave this share of the stretch in doubt."""
    left, sure = balls.narrow(stretch, live, 128)
    return sure is not None or any(s in span for span in left.values())


@pytest.mark.parametrize("y", [1, F(4, 3)])
def test_a_tie_for_the_nearest_member_still_pushes(y):
    assert overlap_time(between_two(y), doubts) is not None
    for stretch in (between_two(y), between_two(y, 6, 6)):
        assert keeps(stretch, dict.fromkeys(stretch.cases(), Enclosure(F(0), F(1))), F(1, 2))


@pytest.mark.parametrize("near", [0, 1])
def test_balls_look_at_the_times_of_every_case(near):
    """The robot passes one end of a wall at an eighth of its way, and the other at seven."""
    times = Real(0), Real(1)
    wall = Segment(*((x, 1 - HAIR if k == near else 2) for k, x in enumerate((1, 7))))
    stretch = Stretch(Phase(0, *times, Segment((0, 0), (8, 0))), wall, *times, Real(1))
    live = {Case(None, None, k): Enclosure(F(3 * k, 4), F(3 * k + 1, 4)) for k in (0, 1)}
    assert keeps(stretch, live, F(1 + 6 * near, 8))


@pytest.mark.parametrize("rests", [[(0, 1), (0, 3.5)], [(0, 3.5), (0, 1)]], ids=str)
def test_a_member_is_pushed_into_one_that_is_not(rests):
    scene, plan = case([(-6, 0), *rests], [PASS], [Yield(0, [1, 2], 0, 12, "1/2")])
    assert faults(scene, plan) == {("robot-robot", 1, 2)}


def test_two_curves_that_share_one_instant():
    moves = [Move(0, 0, 1, (0, 0), via=[(-5, 3)]), Move(1, 1, 2, (9, 0), via=[(5, 3)])]
    scene, plan = case([(-9, 0), (2 - HAIR, 0)], moves, transient=True)
    assert faults(scene, plan) == {("robot-robot", 0, 1)}


@pytest.mark.parametrize("gap", [STEP, -STEP])
def test_part_of_a_curve_whose_duration_is_a_long_sum(gap):
    end = sum(Real(n).sqrt() for n in (2, 3, 5, 7, 11))
    phase = Phase(0, Real(0), end, Bezier([(0, 0), (3, 0), (10, 0)]))
    stretch = Stretch(phase, Point(11 + gap, 0), Real(1), end, Real(1))
    assert (overlap_time(stretch, doubts) is None) == (gap > 0)


def test_a_leader_does_not_push_from_where_it_stood_before_a_jump():
    moves = [Move(0, 0, 1, (0, -9), from_=(0, 0))]
    scene, plan = case([(0, HAIR), (0, 2)], moves, [Yield(0, [1], 0, 1)])
    assert faults(scene, plan, jump_tolerance=HAIR) == {("robot-robot", 0, 1)}


def test_a_thin_wall_has_no_inside():
    wall = [(0, -5), (0, 5)]
    assert not faults(*case([(-3, 0), (3, 0)], obstacles=[wall]))
