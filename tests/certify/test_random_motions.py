"""Random scenes that mix every feature, held against the independent evaluator.

The evaluator finds each pair's least distance, and the radii and bounds are then set 10^-30 to
either side of what it found.
"""

import random
from fractions import Fraction
from functools import cache

import mpmath
import pytest

from certify import certify_plan, largest_safe_radius
from kernel import Bend, Circle, Enclosure, Move, MovingDisk, Plan, Point, Real, Scene, Yield, sqrt
from tests.certify.extremes import ERROR, Extremes, fraction
from tests.certify.judge import pair_of
from tests.certify.test_curve_contacts import LONG
from tests.evaluator import Evaluator, number, point

SEEDS = range(600 if LONG else 20)
HAIR = Fraction(1, 10**30)
JUMP = Fraction(1, 64)


def near(rng, center, reach):
    return center + Point(*(Fraction(rng.randint(-2 * reach, 2 * reach), 2) for _ in "xy"))


def arc_end(rng, start, center):
    k = Real(rng.choice(["1/2", "-1/2", "1/3", "1", "-1", "-2", "3"]))
    end = center + (start - center).rotated(1 - k * k, 2 * k) / (1 + k * k)
    return end, "ccw" if k > 0 else "cw"


def wander(rng, robot, home, jump):
    """Up to three moves about `home`, with rests and jumps between. Times are dyadic."""
    here, clock, moves = home, 0, []
    for _ in range(rng.choice([0, 1, 1, 2, 2, 3])):
        start = clock + rng.choice([0, 0, 0, 0.5, 1])
        clock, shape = start + rng.choice([0.5, 1, 1, 2]), {}
        if rng.random() < 0.25:
            here = shape["from_"] = here + near(rng, Point(0, 0), 1) * jump
        kind, center = rng.choice("ssaacccw"), near(rng, here, 2)
        if kind == "a" and center != here:
            here, turn = arc_end(rng, here, center)
            shape |= {"center": center, "turn": turn}
        elif kind != "w":
            here = near(rng, home, 4)
            degree = rng.choice([2, 3, 3, 4, 7]) if kind == "c" else 1
            shape["via"] = [near(rng, home, 7) for _ in range(degree - 1)]
        moves.append(Move(robot, start, clock, here, **shape))
    return moves, here


def obstacle(rng):
    a = near(rng, Point(0, 0), 12)
    kind, b = rng.choice("pwtlcmmm"), a + Point(rng.randint(1, 5), rng.randint(-4, 4))
    if kind == "m":
        return MovingDisk(a, rng.choice([0, 0.25, 1]), wander(rng, 0, a, 2)[0])
    end, turn = arc_end(rng, a, b)
    triangle, lens = [a, b, a + (b - a).left()], [a, Bend(b, turn), end]
    return {"p": [a], "w": [a, b], "t": triangle, "l": lens, "c": Circle(a, 0.5)}[kind]


@cache
def drawn(seed):
    rng = random.Random(seed)
    starts = [near(rng, Point(*p), 2) for p in [(-4, -3), (4, -3), (0, 4)][: rng.randint(1, 3)]]
    tracks = [wander(rng, k, start, JUMP / 2) for k, start in enumerate(starts)]
    targets = [near(rng, end, rng.choice([0, 0, 5])) for _, end in tracks]
    rim = [Point(13, 5), Point(-5, 13), Point(-13, -5), Point(5, -13)]
    curved = [x for p in rim for x in (p, Bend((0, 0), "ccw"))]
    scene = Scene(
        starts,
        targets,
        labeled=rng.random() < 0.5,
        boundary=rng.choice([None, None, [p * 1.25 for p in rim], curved]),
        obstacles=[obstacle(rng) for _ in range(rng.randint(1, 3))],
        radii=[rng.choice([1, 1, 0.5, 1.5]) for _ in starts],
        transient=rng.random() < 0.35,
    )
    plan = Plan(move for moves, _ in tracks for move in moves)
    return scene, plan, Extremes(scene, plan)


def resized(scene, factor):
    return scene.replace(
        radii=[r * factor for r in scene.radii or [scene.radius] * len(scene.starts)]
    )


def factors(truth):
    """For each pair that ever coexists, the factor of the radii at which it touches."""
    found = {pair: x / truth.need(pair) for pair, x in truth.least.items() if x < 1e9}
    return found | dict.fromkeys(truth.entombed, 0)


def loose(truth):
    return {"jump_tolerance": JUMP, "goal_tolerance": fraction(truth.goal_error()) + 1}


def assert_witness(fault, truth, factor):
    time, pair = number(fault.time), pair_of(fault)
    for robot, position in zip(fault.robots, fault.positions, strict=True):
        assert any(abs(point(position) - p) < ERROR for p in truth.places(robot, time))
    if pair not in truth.entombed:
        deepest = truth.need(pair) * number(Real(factor)) - truth.room(pair, time)
        assert 0 < number(fault.depth) <= deepest + ERROR
        if fault.kind == "robot-robot":
            apart = abs(point(fault.positions[0]) - point(fault.positions[1]))
            assert (
                abs(truth.need(pair) * number(Real(factor)) - apart - number(fault.depth)) < ERROR
            )


@pytest.mark.parametrize("seed", SEEDS)
def test_the_offending_pairs_on_both_sides_of_each_contact(seed):
    scene, plan, truth = drawn(seed)
    touching = {pair: fraction(x) for pair, x in factors(truth).items()}
    edges = sorted(x for x in touching.values() if x > 4 * JUMP)[:2]
    # A square that is this near a short fraction is that fraction, and gives an exact contact.
    squares = [(x * x, (x * x).limit_denominator(10**6)) for x in edges]
    ties = [sqrt(short) for square, short in squares if abs(square - short) < ERROR]
    for factor in (1, *ties, *(x + h for x in edges for h in (-HAIR, HAIR))):
        verdict = certify_plan(resized(scene, factor), plan, every=True, **loose(truth))
        expected = {pair for pair, x in touching.items() if factor - HAIR / 2 > x}
        assert {pair_of(fault) for fault in verdict.violations} == expected
        first = certify_plan(resized(scene, factor), plan, **loose(truth))
        assert first.valid == (not expected)
        for fault in (*verdict.violations, *first.violations):
            assert_witness(fault, truth, factor)


def is_clear(seed):
    return min(factors(drawn(seed)[2]).values(), default=1) > float(8 * JUMP)


def clear(seed):
    """The next scene that is valid at some size, at half that size."""
    while not is_clear(seed):
        seed += len(SEEDS)
    scene, plan, truth = drawn(seed)
    factor = fraction(min(factors(truth).values(), default=2) / 2).limit_denominator(100)
    return resized(scene, factor), plan, truth, number(Real(factor))


@pytest.mark.parametrize("seed", SEEDS)
def test_speeds_and_tolerances_on_both_sides_of_their_bounds(seed):
    scene, plan, truth, _ = clear(seed)
    bounds = {
        "jump": ("jump_tolerance", truth.longest_jump()),
        "speed": ("max_speed", truth.top_speed()),
        "target-missed": ("goal_tolerance", truth.goal_error()),
    }
    options = {name: fraction(x) + HAIR for name, x in bounds.values()}
    assert certify_plan(scene, plan, **options).valid
    for kind, (name, x) in reversed(bounds.items()):
        if x > ERROR:
            options[name] -= 2 * HAIR
            fault = certify_plan(scene, plan, **options).violation
            assert fault.kind == kind
            robot, time, bound = fault.robots[0], number(fault.time), number(Real(options[name]))
            if kind == "speed":
                assert max(truth.speeds_at(robot, time)) > bound
            elif kind == "jump":
                assert any(t == time and abs(a - b) > bound for t, a, b in truth.leaps(robot))


def assert_encloses(bounds, value, error=ERROR):
    low, high = (number(Real(x)) for x in (bounds.low, bounds.high))
    assert low - error <= value <= high + error
    assert high - low < 1e-4 * (1 + value)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_evidence_encloses_the_truth(seed):
    scene, plan, truth, factor = clear(seed)
    verdict = certify_plan(scene, plan, **loose(truth))
    found = {"robot-robot": verdict.robot_clearance, "robot-obstacle": verdict.obstacle_clearance}
    for kind, clearance in found.items():
        gaps = [truth.least[p] - factor * truth.need(p) for p in factors(truth) if p[0] == kind]
        assert (clearance is None) == (not gaps)
        if gaps:
            assert_encloses(clearance.bounds, min(gaps))
            assert clearance.exact is None or abs(number(clearance.exact) - min(gaps)) < ERROR
    assert_encloses(verdict.travel, truth.travel(), 1e-4)
    assert not verdict.contacts


@pytest.mark.parametrize("seed", SEEDS)
def test_the_safe_radius_encloses_the_truth(seed):
    scene, plan, truth, factor = clear(seed)
    found = largest_safe_radius(scene, plan, arcs=True, **loose(truth))
    least = min(factors(truth).values(), default=float("inf"))
    expected = least / factor if scene.radii else least * truth.radius
    if isinstance(found, float):
        assert found == expected
    else:
        assert_encloses(found if isinstance(found, Enclosure) else found.enclosure(200), expected)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 5])
def test_robots_that_yield_to_a_curve_just_clear_a_disk(seed):
    """A push is no quotient of polynomials, so here the evaluator samples and descends."""
    rng, pair = random.Random(seed), ("robot-obstacle", 1, 0)
    rests = [Point(0, 1), Point(0, 6 if seed % 2 else -2)]
    via = [Point(rng.randint(-3, 3), Fraction(rng.randint(-2, 1), 2)) for _ in range(seed % 3 + 1)]
    taper = 1 if seed % 2 else rng.choice([0, Fraction(1, 4), 1])
    plan = Plan([Move(0, 0, 1, (6, 0), via=via)], [Yield(0, [1, 2], 0, 1, taper)])
    home = near(rng, Point(0, 7), 1)
    via = [near(rng, Point(0, 6), 2) for _ in range(rng.choice([0, 1, 2]))]
    moves = [Move(0, 0.25, 0.75, near(rng, home, 1), via=via)][: seed % 4]

    def scene(radius):
        disk = MovingDisk(home, radius, moves)
        return Scene([(-6, 0), *rests], [(6, 0), *rests], obstacles=[disk])

    rough, truth = Evaluator(scene(0), plan, mpmath.fp), Evaluator(scene(0), plan)
    time = truth.ctx.mpf(min((k / 256 for k in range(257)), key=lambda t: rough.gap(pair, t)))
    least, _ = truth.descend(pair, max(time - 1 / 256, 0), time + 1 / 256, 70)
    for hair in (Fraction(-1, 10**12), Fraction(1, 10**12)):
        case = scene(Fraction(int(least * 10**15), 10**15) + hair), plan
        faults = {pair_of(f): f for f in certify_plan(*case, every=True).violations}
        assert (pair in faults) == (hair > 0)
        for found, fault in faults.items():
            assert (
                Evaluator(*case).gap(found, number(fault.time)) <= ERROR - number(fault.depth) < 0
            )


def test_the_scenes_mix_every_feature():
    scenes, plans, _, _ = zip(*map(clear, SEEDS), strict=True)
    moves = [move for plan in plans for move in plan.moves]
    for name in ("radii", "transient", "movers", "boundary", "labeled"):
        assert 3 <= sum(bool(getattr(scene, name)) for scene in scenes) < len(scenes)
    for name in ("via", "center", "from_"):
        assert 3 <= sum(bool(getattr(move, name)) for move in moves) < len(moves)
