"""Fleets that may run late. Each plan is certified again here, with its delay."""

import math
import random

import pytest

import unitdisk
from kernel import InputError, Real, Scene
from kernel.batch import ShapeArray, frame_of, walls_of
from unitdisk._planner.fleet import together
from unitdisk._planner.fleet.crowds import crowd_paths
from unitdisk._planner.fleet.lattice import lattices
from unitdisk._planner.fleet.moves import plan_of
from unitdisk._planner.fleet.network import Network
from unitdisk._planner.setting.problem import Positions

CROSSING = Scene([(-9, 0), (0, -9)], [(9, 0), (0, 9)], labeled=True)
# In the paper's plan, one of these robots gives way to the other.
PASSING = Scene([(0, 0), (4, 1)], [(12, 0), (8, 1)], labeled=True)


def room(robots, radius, labeled, jitter=0):
    """Seeded places on a grid of 7 by 4, each moved by up to `jitter` hundredths."""
    rng, cells = random.Random(0), [(x, y) for x in range(7) for y in range(4)]
    spots = [tuple(3 * k + Real(rng.randint(0, jitter)) / 100 for k in cell) for cell in cells]
    walls = [(-2, -2), (20, -2), (20, 11), (-2, 11)]
    return Scene(rng.sample(spots, robots), rng.sample(spots, robots), radius, labeled, walls)


def allows(scene, plan, delay):
    return unitdisk.certify(scene, plan, max_speed=1, delay=Real(delay))


@pytest.mark.parametrize("labeled", [True, False])
@pytest.mark.parametrize("delay", ["1/100", "sqrt(2)", "20", "100000"])
def test_the_first_candidate_allows_its_delay(delay, labeled):
    scene = room(10, 1, labeled)
    found = next(filter(None, together.fleet_plans(scene, "makespan", None, Real(delay))))
    assert allows(scene, found.plan, delay)


@pytest.mark.parametrize("labeled", [True, False])
@pytest.mark.parametrize(("radius", "jitter"), [("1", 0), ("3/2", 0), ("6/5", 25)])
@pytest.mark.parametrize("delay", ["1/10", "7"])
def test_whole_steps_allow_their_delay(delay, radius, jitter, labeled):
    scene = room(18, radius, labeled, jitter)
    positions, frame = Positions.of(scene), frame_of(scene)
    shapes = ShapeArray(positions.points, frame), walls_of(scene, frame)
    lattice = next(lattices(scene, *shapes, 9999))
    network = Network(scene, positions, *shapes, lattice, False, Real(delay))
    assert allows(scene, plan_of(network, crowd_paths(network, labeled)), delay)


def test_a_crossing_costs_no_more_than_waiting():
    """On straight paths, the second robot must pass the middle 2√2 + 3 after the first."""
    outcome = unitdisk.plan(CROSSING, minimize="makespan", delay=3)
    assert outcome.safe_delay.value >= 3
    assert outcome.makespan <= 18 + 2 * math.sqrt(2) + 3 + 0.1


def test_a_delay_of_zero_changes_nothing():
    plans = [unitdisk.plan(CROSSING, minimize="makespan", delay=d).plan for d in (None, 0)]
    assert plans[0] == plans[1]


@pytest.mark.parametrize(("delay", "seconds"), [(5, 0), (10**30, 20)])
def test_robots_that_move_one_at_a_time_pause(delay, seconds):
    outcome = unitdisk.plan(CROSSING, minimize="makespan", delay=delay, time_limit=seconds)
    assert allows(CROSSING, outcome.plan, delay)
    assert math.isclose(outcome.makespan, 36.0 + delay, rel_tol=1e-3)


def test_a_plan_with_yields_has_no_safe_delay_and_serves_no_delay():
    scene = PASSING
    outcome = unitdisk.plan(scene, minimize="makespan", time_limit=0)
    assert outcome.plan.yields and outcome.safe_delay is None
    late = unitdisk.plan(scene, minimize="makespan", delay=1, time_limit=0)
    assert late.status == "gave-up" and "delay of 1" in late.reason and "give way" in late.reason


@pytest.mark.parametrize("options", [{"delay": 1}, {"delay": -1, "minimize": "makespan"}])
def test_a_delay_that_makes_no_sense(options):
    with pytest.raises(InputError, match="delay: "):
        unitdisk.plan(CROSSING, **options)


def test_a_fleets_report_states_its_safe_delay(run, tmp_path):
    unitdisk.write_scene(CROSSING, path := tmp_path / "scene.json")
    fleet = ("plan", path, "--minimize", "makespan")
    data = run(*fleet, "--delay", "1/2", "--json").json
    assert data["delay"] == "1/2" and Real(data["max_safe_delay"]) >= Real("1/2")
    assert Real(run(*fleet, "--json").json["max_safe_delay"]) >= 0
    assert "safe delay" in (text := run(*fleet).out) and "--delay" in text
    unitdisk.write_scene(PASSING, path)
    assert "because the plan has yields" in run(*fleet, "--time-limit", "0").out


@pytest.mark.parametrize(
    ("flags", "words"),
    [(["--delay", "1"], "needs --minimize"), (["--minimize=makespan", "--delay=-1"], "0 or more")],
)
def test_usage_errors(run, tmp_path, flags, words):
    unitdisk.write_scene(CROSSING, path := tmp_path / "scene.json")
    result = run("plan", path, *flags)
    assert result.code == 2 and words in result.err
