"""Limits on acceleration, and each robot's own limits."""

from fractions import Fraction as F
from itertools import pairwise
from random import Random

import numpy as np
import pytest

import unitdisk
from certify import certify_plan, largest_safe_radius
from kernel import InputError, Move, Plan, Real, Scene, Yield
from tests.scenes import CASES
from unitdisk._kernel.model.waypoints import Decimals, Waypoints

HAIR = F(1, 10**90)
both_ways = pytest.mark.parametrize("exact", [False, True])


def alone(start, *moves, **fields):
    return Scene([start], [moves[-1].to], **fields), Plan(moves)


def ramp(*way):
    """From rest to rest along a vector, with an acceleration of twice its length."""
    zero, middle, end = ([k * x for x in way] for k in (0, 4, 8))
    return alone(zero, Move(0, 0, 2, middle, via=[zero]), Move(0, 2, 4, end, via=[end]))


def bulge(*way):
    """The curve (2u³ − u⁴)·6·way for 2 seconds. Its acceleration peaks halfway, at 4.5·way."""
    zero, near, end = ([k * x for x in way] for k in (0, 3, 6))
    return alone(zero, Move(0, 0, 2, end, via=[zero, zero, near]), transient=True)


# A quarter turn of radius 3 in 2 seconds starts at the speed 3, and ends at 3/2.
QUARTER = Move(0, 0, 2, (0, 3), center=(0, 0), turn="ccw")
ON_THE_LIMIT = {
    "line": (ramp(1, 0), 2),
    "diagonal": (ramp(1, 1), Real("2*sqrt(2)")),
    "space": (ramp(1, 2, 2), 6),
    "upright": (ramp(0, 0, 1), 2),
    "arc": (alone((3, 0), QUARTER, transient=True), 3),
    "curve": (bulge(3, 4), F(45, 2)),
    "curve in space": (bulge(1, 2, 2), F(27, 2)),
}


@both_ways
@pytest.mark.parametrize("name", ON_THE_LIMIT)
def test_on_the_limit_is_valid_and_a_hair_past_it_is_not(name, exact):
    case, limit = ON_THE_LIMIT[name]
    assert certify_plan(*case, max_acceleration=limit, exact=exact)
    verdict = certify_plan(*case, max_acceleration=limit - HAIR, exact=exact)
    fault = verdict.violation
    assert (fault.kind, fault.sudden, verdict.cure) == ("acceleration", False, {})
    assert 0 < fault.depth <= HAIR and "within a move" in str(fault)
    assert not certify_plan(*case, max_acceleration=0, exact=exact)


SUDDEN = {
    "leaves rest": (alone((0, 0), Move(0, 0, 1, (3, 4)), Move(0, 1, 3, (6, 8))), 5, 0),
    "comes to rest": (alone((0, 0), Move(0, 1, 3, (4, 0), via=[(0, 0)])), 4, 3),
    "climbs": (alone((0, 0, 0), Move(0, 2, 3, (1, 2, 2)), Move(0, 3, 5, (2, 4, 4))), 3, 2),
    "corner": (alone((0, 0), Move(0, 1, 2, (3, 0)), Move(0, 2, 3, (3, 4)), transient=True), 5, 2),
    "waits": (alone((0, 0), Move(0, 0, 1, (0, 0)), Move(0, 1, 2, (2, 0)), transient=True), 2, 1),
    "arc": (alone((3, 0), QUARTER, Move(0, 2, 3, (-2, 3)), transient=True), F(1, 2), 2),
}


@both_ways
@pytest.mark.parametrize("name", SUDDEN)
def test_sudden_changes(name, exact):
    case, size, time = SUDDEN[name]
    limits = {"max_acceleration": 99, "exact": exact}
    assert certify_plan(*case, velocity_tolerance=size, **limits)
    verdict = certify_plan(*case, velocity_tolerance=size - HAIR, **limits)
    fault = verdict.violation
    assert (fault.kind, fault.time, fault.depth) == ("acceleration", time, size)
    assert "sudden change" in str(fault) and verdict.cure == {"velocity_tolerance": size}


@both_ways
def test_a_clockwise_arc_joins_its_tangents(exact):
    arc = Move(0, 1, 3, (3, 0), center=(0, 0), turn="cw")
    moves = Move(0, 0, 1, (0, 3)), arc, Move(0, 3, 5, (3, -3))
    assert certify_plan(*alone((-3, 3), *moves, transient=True), max_acceleration=3, exact=exact)


@both_ways
def test_an_allowed_jump_is_no_rest_and_hides_no_change(exact):
    limits = {"max_acceleration": 0, "jump_tolerance": 0.5, "exact": exact}
    first = Move(0, 0, 1, (1, 0.1), from_=(0, 0.1))
    for end, valid in ((2, True), (3, False)):
        case = alone((0, 0), first, Move(0, 1, 2, (end, 0.2), from_=(1, 0.2)), transient=True)
        assert certify_plan(*case, **limits).valid == valid
    assert certify_plan(*alone((0, 0), first), **limits).violation.time == 0


@both_ways
@pytest.mark.parametrize(
    ("key", "flag", "top"), [("speeds", "speed", 4), ("accelerations", "acceleration", 2)]
)
def test_each_robot_has_its_own_limit_until_a_flag_replaces_it(key, flag, top, exact):
    moves = [
        Move(k, t, t + 2, (x * (k + 1), 9 * k), via=[(via * (k + 1), 9 * k)])
        for k in (0, 1)
        for t, x, via in ((0, 4, 0), (2, 8, 8))
    ]
    for own, culprit in (([top, 2 * top], None), ([top - HAIR, 99], 0), ([99, 2 * top - HAIR], 1)):
        case = Scene([(0, 0), (0, 9)], [(8, 0), (16, 9)], **{key: own}), Plan(moves)
        faults = certify_plan(*case, exact=exact, every=True).violations
        assert [(x.kind, *x.robots) for x in faults] == [(flag, culprit)] * (culprit is not None)
        assert (largest_safe_radius(*case) is None) == (culprit is not None)
        assert certify_plan(*case, exact=exact, **{f"max_{flag}": 2 * top})
        assert not certify_plan(*case, exact=exact, **{f"max_{flag}": top})


def test_the_kind_comes_after_speed_and_before_a_missed_target():
    scene, plan = ramp(1, 0)
    verdict = certify_plan(
        scene.replace(targets=[(9, 9)]), plan, max_speed=1, max_acceleration=1, every=True
    )
    assert [x.kind for x in verdict.violations] == ["speed", "acceleration", "target-missed"]
    assert unitdisk.largest_safe_radius(scene, plan, max_acceleration=1) is None


def test_what_cannot_be_checked_is_refused():
    scene = Scene([(-6, 0), (0, 1)], [(6, 0), (0, 1)])
    plan = Plan([Move(0, 0, 12, (6, 0))], [Yield(0, [1], 0, 12)])
    with pytest.raises(InputError, match="max_acceleration is not decided for yields"):
        certify_plan(scene, plan, max_acceleration=0)
    for key in ("speeds", "accelerations"):
        with pytest.raises(InputError, match=f"{key} is not decided for yields"):
            certify_plan(scene.replace(**{key: [9, 9]}), plan)
    with pytest.raises(InputError, match="--max-acceleration"):
        certify_plan(*ramp(1, 0), velocity_tolerance=1)
    with pytest.raises(InputError, match="max_acceleration: cannot be negative"):
        certify_plan(*ramp(1, 0), max_acceleration=-1)


def random_trace(rng, axes, cubic):
    """Rows of (time, place, velocity) for three robots that are far apart, with many ties."""
    unit, epoch = rng.choice([F(1), F(1, 10), F(1, 10**7)]), rng.choice([0, 3, 1_700_000_000])
    trace = []
    for robot in range(3):
        time, place, rows = F(epoch), [F(500 * robot)] * axes, []
        for k in range(rng.randrange(2, 9)):
            still = k > 1 and rng.random() < 0.3
            time += F(rng.choice([1, 1, 2]), 10) * (k > 0)
            place = [x + unit * (1 if k == 1 else 0 if still else rng.randrange(2)) for x in place]
            rows.append(
                (time, place, [unit * rng.randrange(3) * cubic * (not still) for _ in place])
            )
        trace.append(rows)
    return trace


def true_squares(rows, cubic, transient):
    """Of the greatest acceleration and sudden change, from each step's powers of time."""
    hardest, velocities = 0, []
    for (t0, p0, v0), (t1, p1, v1) in pairwise(rows):
        t = t1 - t0
        mean = [(b - a) / t for a, b in zip(p0, p1, strict=True)]
        velocities += [v0, v1] if cubic else [mean, mean]
        terms = [
            ((3 * m - 2 * a - b) / t, (a + b - 2 * m) / t**2)
            for m, a, b in zip(mean, *velocities[-2:], strict=True)
        ]
        hardest = max(hardest, *(sum((2 * c + 6 * d * s) ** 2 for c, d in terms) for s in (0, t)))
    rest = [0] * len(velocities[0])
    ends = velocities[1:-1] if transient else [rest, *velocities, rest]
    pairs = zip(ends[::2], ends[1::2], strict=True)
    changes = (sum((x - y) ** 2 for x, y in zip(a, b, strict=True)) for a, b in pairs)
    return hardest, max(changes, default=0)


@pytest.mark.parametrize("seed", range(24))
def test_traces_agree_with_plain_fractions(seed):
    axes, cubic, transient = 2 + seed % 2, seed // 2 % 2, bool(seed // 4 % 2)
    trace = random_trace(Random(seed), axes, cubic)
    numbers = np.array([[t, *p, *v] for rows in trace for t, p, v in rows], dtype=float)
    names = ["time", *"xyz"[:axes], *(f"v{x}" for x in "xyz"[:axes] * cubic)]
    columns = {name: Decimals(numbers[:, k].copy()) for k, name in enumerate(names)}
    table = Waypoints(np.repeat(range(3), [len(x) for x in trace]), waits=True, **columns)
    squares = [true_squares(rows, cubic, transient) for rows in trace]
    own, sudden = [Real(a).sqrt() for a, _ in squares], Real(max(v for _, v in squares)).sqrt()
    scene = Scene(*([rows[k][1] for rows in trace] for k in (0, -1)), transient=transient)

    for plan, exact in ((Plan(table), False), (Plan(table), True), (Plan(list(table)), False)):
        on_limit = scene.replace(accelerations=[x or HAIR for x in own])
        assert certify_plan(on_limit, plan, velocity_tolerance=sudden, exact=exact)
        if sudden:
            verdict = certify_plan(on_limit, plan, velocity_tolerance=sudden - HAIR, exact=exact)
            assert verdict.violation.sudden and verdict.violation.depth == sudden
            cure = certify_plan(on_limit, plan, exact=exact).cure["velocity_tolerance"]
            assert sudden <= cure <= sudden * F(102, 100)
        if cubic:
            past = scene.replace(accelerations=[x - HAIR for x in own])
            verdict = certify_plan(past, plan, velocity_tolerance=sudden, exact=exact, every=True)
            assert sorted(x.robots for x in verdict.violations) == [(0,), (1,), (2,)]


@pytest.mark.parametrize("key", ["speeds", "accelerations"])
def test_robots_that_move_alike_keep_their_own_limits(key):
    """Each step is one unit in one second: straight, or a cubic from rest to rest."""
    time, zero = np.tile(np.arange(9.0), 2), np.zeros(18)
    robot, top = np.repeat([0, 1], 9), 1 if key == "speeds" else 6
    still = {} if key == "speeds" else {"vx": Decimals(zero), "vy": Decimals(zero)}
    plan = Plan(Waypoints(robot, Decimals(time), Decimals(time), Decimals(robot * 5.0), **still))
    scene = Scene([(0, 0), (0, 5)], [(8, 0), (8, 5)], **{key: [top, top - HAIR]})
    assert [x.robots for x in certify_plan(scene, plan, every=True).violations] == [(1,)]


@pytest.mark.parametrize("command", [["certify"], ["audit", "--scene"]])
def test_the_commands_take_the_limits(run, command):
    folder = CASES / "height" / "sudden-start"
    words = [*command, folder / "scene.json", folder / "plan.json", "--max-acceleration", "1"]
    result = run(*words)
    assert result.code == 1 and "sudden change of velocity" in result.out
    assert run(*words, "--velocity-tolerance", "2").code == 0


def test_the_player_lists_accelerations_beside_overlaps():
    scene = Scene([(0, 0), (4, 1)], [(8, 0), (4, 1)], accelerations=[1, 1])
    assert "accelerates past the limit" in unitdisk.animate(scene, ramp(1, 0)[1]).html
