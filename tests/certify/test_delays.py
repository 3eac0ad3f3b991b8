"""Late robots, against constructions and against a search over lags in plain floats."""

import math
from fractions import Fraction as F
from itertools import pairwise, permutations
from random import Random

import numpy as np
import pytest

import unitdisk
from certify import certify_plan, largest_safe_delay
from kernel import Enclosure, InputError, Move, MovingDisk, Plan, Point, Real, Scene, Yield
from tests.certify.test_exact import grid_plan
from unitdisk._kernel.filters import windows

HAIR = Real("10**-60")


def ending(starts, moves, **options):
    ends = {move.robot: move.to for move in moves}
    targets = [ends.get(k, start) for k, start in enumerate(starts)]
    return Scene(starts, targets, labeled=True, **options), Plan(moves)


def holds_up_to(scene, plan, delay):
    for exact in (False, True):
        assert certify_plan(scene, plan, delay=delay, exact=exact).valid
        fault = certify_plan(scene, plan, delay=delay + HAIR, exact=exact).violation
        assert fault.kind == "delay" and 0 < abs(fault.times[0] - fault.times[1]) <= delay + HAIR


def crossing(shift=0, place=0, **shape):
    """At speed 1, robot 1 comes to the crossing 5 after robot 0."""
    moves = [Move(0, shift, shift + 20, (10, 0)), Move(1, shift, shift + 25, (0, 10), **shape)]
    scene, plan = ending([(-10, 0), (0, -15)], moves)
    turn = F(3, 5), F(4, 5), Point(place, place)
    return scene.transformed(*turn), plan.transformed(*turn)


@pytest.mark.parametrize("place", [0, 10**9, "10**30*sqrt(2)"])
@pytest.mark.parametrize("shift", [0, 1_700_000_000, 10**17, Real("sqrt(3)+sqrt(5)+sqrt(7)")])
def test_a_crossing_anywhere_and_at_any_time(shift, place):
    scene, plan = crossing(shift, place)
    assert largest_safe_delay(scene, plan) == Real("5-2*sqrt(2)")
    holds_up_to(scene, plan, Real("5-2*sqrt(2)"))


@pytest.mark.parametrize("shape", [{}, {"via": [(0, "-5/2")]}])
def test_a_crossing_that_lies_wholly_within_the_delay(shape):
    fault = certify_plan(*crossing(**shape), delay=100).violation
    assert (fault.kind, fault.robots) == ("delay", (0, 1))
    assert abs(fault.times[0] - 10) < 2 and abs(fault.times[1] - 15) < 2
    assert str(fault).startswith("delay: robot 0, if it is")


def test_a_curve_is_decided_on_its_limit_and_its_safe_delay_is_enclosed():
    scene, plan = crossing(via=[(0, "-5/2")])
    holds_up_to(scene, plan, limit := Real("5-2*sqrt(2)"))
    bounds = largest_safe_delay(scene, plan)
    assert isinstance(bounds, Enclosure) and limit in bounds and bounds.width < 1e-9


def test_two_that_follow_one_parabola_meet_all_along_it():
    """Both are at (t, t²/10) a time t after they start, and so nearest as the first sets out."""
    shape = {"via": [(5, 0)], "from_": (0, 0)}
    moves = [Move(0, 0, 10, (10, 10), **shape), Move(1, 6, 16, (10, 10), **shape)]
    scene, plan = ending([(0, 0), (0, 0)], moves, transient=True, radius="sqrt(26)/5")
    # The first is at (2, 2/5) at time 2, which is 2·sqrt(26)/5 from the start.
    holds_up_to(scene, plan, Real(4))


def test_arcs_about_one_centre_that_just_touch_take_any_delay():
    turn = {"center": (0, 0), "turn": "ccw"}
    moves = [Move(0, 0, 1, (0, 5), **turn), Move(1, 3, 4, (0, 7), **turn)]
    assert largest_safe_delay(*ending([(5, 0), (7, 0)], moves)) == math.inf


@pytest.mark.parametrize("hair", [-1, 1])
def test_curves_that_nearly_touch_in_the_middle_of_both(hair):
    """The tops of the two parabolas are 2 apart, but for a hair."""
    y = 8 + hair * Real("10**-30")
    moves = [Move(0, 0, 1, (6, 0), via=[(0, 6)]), Move(1, 2, 3, (8, y), via=[(-1, y - 6)])]
    scene, plan = ending([(-6, 0), (-6, y)], moves)
    assert certify_plan(scene, plan, delay=9).valid == (hair > 0)


def test_a_convoy_in_contact_has_no_safe_delay():
    scene, plan = ending([(0, 0), (-2, 0)], [Move(0, 0, 5, (5, 0)), Move(1, 0, 5, (3, 0))])
    safe = certify_plan(scene, plan).safe_delay
    assert (safe.value, safe.robots) == (0, (0, 1))
    holds_up_to(scene, plan, Real(0))


def test_a_robot_that_appears_where_another_left_is_hit_at_the_limit_itself():
    moves = [Move(0, 0, 1, (9, 0)), Move(1, 4, 5, (9, 9))]
    scene, plan = ending([(0, 0), (9, 0)], moves, transient=True)
    safe = certify_plan(scene, plan).safe_delay
    assert (safe.value, safe.is_safe) == (3, False) and "every delay below 3" in str(safe)
    assert not certify_plan(scene, plan, delay=3) and certify_plan(scene, plan, delay=3 - HAIR)


def test_a_moving_disk_keeps_its_own_time():
    def past(start):
        disk = MovingDisk((0, start), 1, [Move(0, 0, 40, (0, start + 40))])
        return ending([(-10, 0)], [Move(0, 0, 20, (10, 0))], obstacles=[disk])

    assert largest_safe_delay(*past(-5)) == math.inf
    holds_up_to(*past(-15), Real("5-2*sqrt(2)"))


def test_other_faults_come_first_and_leave_no_safe_delay():
    scene, plan = crossing()
    astray = scene.replace(targets=scene.starts)
    assert certify_plan(astray, plan, delay=9).violation.kind == "target-missed"
    assert largest_safe_delay(astray, plan) is None


def test_yields_and_negative_delays_are_refused():
    scene = Scene([(-6, 0), (0, 1)], [(6, 0), (0, 1)])
    plan = Plan([Move(0, 0, 1, (6, 0))], [Yield(0, [1], 0, 1)])
    with pytest.raises(InputError, match="convert"):
        certify_plan(scene, plan, delay=1)
    with pytest.raises(InputError, match="convert"):
        largest_safe_delay(scene, plan)
    with pytest.raises(InputError, match="delay: cannot be negative"):
        certify_plan(*crossing(), delay=-1)


@pytest.mark.parametrize("epoch", [0, 1_700_000_000])
def test_a_long_trace_meets_across_its_windows(monkeypatch, epoch):
    monkeypatch.setattr(windows, "_FIRST_ROWS", 64)
    monkeypatch.setattr(windows, "_MOST_ROWS", 64)
    times = [F(k, 50) for k in range(1300)]
    trace = [[(epoch + t, t - 10, 0) for t in times], [(epoch + t, 0, t - 15) for t in times]]
    trace = [[tuple(map(float, row)) for row in rows] for rows in trace]
    limit = Real("5-2*sqrt(2)")
    assert unitdisk.largest_safe_delay(trace, radius=1) == limit
    assert not unitdisk.certify(trace, radius=1, delay=limit + HAIR)


def least_distance(first, second, lag):
    """Between two tracks of (time, x + iy), when the first is so late."""
    times = np.union1d(first[0] + lag, second[0])
    gaps = np.interp(times, first[0] + lag, first[1]) - np.interp(times, *second)
    steps = np.diff(gaps)
    along = -(steps.conj() * gaps[:-1]).real / np.maximum(abs(steps) ** 2, 1e-30)
    return abs(gaps[:-1] + np.clip(along, 0, 1) * steps).min()


def searched_delay(tracks, reach):
    """A lag moves a robot by at most its top speed times that lag, so no step passes a hit."""
    best = math.inf
    for first, second in permutations(tracks, 2):
        lag = 0.0
        while lag < min(best, 20):
            if (gap := least_distance(first, second, lag) - reach) < 1e-9:
                best = lag
            lag += gap / max(abs(np.diff(first[1])) / np.diff(first[0]))
    return best


@pytest.mark.parametrize("seed", range(40))
def test_the_safe_delay_agrees_with_a_search_over_lags(seed):
    rng = Random(seed)
    while True:
        rows = [
            [(t, rng.randint(-90, 90) / 10, rng.randint(-90, 90) / 10) for t in times]
            for times in (sorted(rng.sample(range(15), 3)) for _ in range(rng.choice([2, 3])))
        ]
        moves = [Move(k, a[0], b[0], b[1:]) for k, x in enumerate(rows) for a, b in pairwise(x)]
        scene, plan = ending([x[0][1:] for x in rows], moves)
        if (found := largest_safe_delay(scene, plan)) is not None:
            break
    tracks = [(t, x + 1j * y) for t, x, y in (np.array(own).T for own in rows)]
    assert float(found) == pytest.approx(searched_delay(tracks, 2), abs=1e-5)
    if found != math.inf:
        holds_up_to(scene, plan, found)


@pytest.mark.parametrize("seed", range(150))
def test_the_filter_changes_no_verdict_among_ties(seed):
    scene, plan = grid_plan(seed, curves=seed % 3 == 0)
    limits = {"goal_tolerance": 99, "delay": Random(seed).choice([F(1, 3), 1, 2, 9])}
    verdicts = [certify_plan(scene, plan, exact=exact, **limits) for exact in (False, True)]
    assert verdicts[0].valid == verdicts[1].valid
    if verdicts[1].is_valid_on_time and isinstance(safe := verdicts[1].safe_delay.value, Real):
        assert safe >= limits["delay"] if verdicts[1] else safe <= limits["delay"]


def test_the_command_gives_the_times_and_the_safe_delay(run, tmp_path):
    log = tmp_path / "log.csv"
    log.write_text("robot,time,x,y\ntug,0,-10,0\ntug,20,10,0\ncart,0,0,-15\ncart,25,0,10\n")
    data = run("certify", log, "--radius", "1", "--delay", "3", "--safe-delay", "--json").json
    fault = data["violation"]
    times = dict(zip(fault["names"], map(Real, fault["times"]), strict=True))
    assert fault["kind"] == "delay" and 0 < times["cart"] - times["tug"] <= 3
    assert Real(data["max_safe_delay"]) == Real("5-2*sqrt(2)")
    assert "tug can hit cart" in run("certify", log, "--radius", "1", "--delay", "3").out
    assert (
        run("certify", log, "--radius", "3", "--safe-delay", "--json").json["max_safe_delay"]
        is None
    )


@pytest.mark.parametrize("flags", [["--delay", "1"], ["--safe-delay"]])
def test_a_delay_on_a_clock_of_milliseconds_gets_a_note(run, tmp_path, flags):
    log = tmp_path / "log.csv"
    log.write_text("robot,time [ms],x,y\n0,0,-10,0\n0,20,10,0\n1,0,0,-15\n1,25,0,10\n")
    assert "--time-unit" in run("certify", log, "--radius", "1", *flags).err
