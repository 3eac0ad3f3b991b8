"""The filters leave out nothing that the exact decision finds, among robots that have a z."""

from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction as F
from itertools import pairwise, product
from random import Random

import numpy as np
import pytest

from certify import certify_plan
from kernel import Move, MovingDisk, Plan, Scene
from unitdisk._certify.exact.decision import Suspects, faults
from unitdisk._certify.exact.limits import Excess, Limits, Miss
from unitdisk._certify.exact.overlaps import Overlap
from unitdisk._certify.filters.parallel import SharedOut
from unitdisk._certify.filters.suspects import Filtered
from unitdisk._certify.filters.ties import bodies_apart
from unitdisk._kernel.model.timeline import Timeline
from unitdisk._kernel.model.waypoints import Decimals, Waypoints

HAIR = F(1, 10**40)


def found(suspects, limits):
    """Every fault, by who is at fault and when."""
    names = set()
    for fault in faults(suspects, limits):
        if isinstance(fault, Overlap):
            e = fault.encounter
            bodies = frozenset(phase.robot for phase in e.bodies)
            names.add(("overlap", bodies, str(e.wall), str(e.start), str(e.end)))
        elif isinstance(fault, Excess):
            names.add(("speed", fault.phase.robot, str(fault.phase.start)))
        else:
            names.add("miss" if isinstance(fault, Miss) else fault)
    return names


def agree(scene, plan, limits):
    timeline = Timeline(scene, plan)
    assert found(Filtered(timeline), limits) == found(Suspects(timeline), limits)


def swarm(rng, downwash):
    """Walks on a grid on which neighbours touch. A third of the steps are straight up or down."""
    walks = []
    for x, y, z in rng.sample([*product((0, 2, 4), (0, 2), (0, 2, 4))], 5):
        walk = [(x, y, z * downwash)]
        for _ in range(3):
            step = [rng.choice([-2, 0, 0, 2]) * (rng.random() < 0.7) for _ in "xyz"]
            x, y, z = x + step[0], y + step[1], z + step[2]
            walk.append((x, y, z * downwash))
        walks.append(walk)
    return walks


def scene_of(rng, walks, downwash):
    ends = [walk[-1][: rng.choice([2, 3, 3, 3, 3, 3, 3])] for walk in walks]
    disk = MovingDisk((-2, -4), 1, [(0, -2, -4), (5, -2, 6)])
    obstacles = [[(5, -9), (5, 9), (9, 0)], disk]
    starts = [walk[0] for walk in walks]
    return Scene(starts, ends[::-1], obstacles=obstacles, downwash=downwash)


@pytest.mark.usefixtures("either_search")
@pytest.mark.parametrize("seed", range(12))
def test_listed_moves(seed):
    rng, downwash = Random(seed), [1, 2, F(7, 3)][seed % 3]
    walks, moves = swarm(rng, downwash), []
    for robot, walk in enumerate(walks):
        walk[:] = [(x, y, z + rng.choice([0, 0, HAIR, -HAIR])) for x, y, z in walk]
        if robot == 0 and seed % 2:
            walk[:] = [point[:2] for point in walk]
        late = rng.choice([0, 0, F(1, 2)])
        for k, (here, there) in enumerate(pairwise(walk)):
            via = [(*here[:2], here[-1] + 3)[: len(here)]] if rng.random() < 0.15 else None
            moves.append(Move(robot, k + late, k + 1 + late, there, via=via))
    limits = Limits.of(0, rng.choice([0, HAIR]), 2 * downwash)
    agree(scene_of(rng, walks, downwash), Plan(moves), limits)


def table_of(walks, velocities=None):
    rows = [(k, *point) for walk in walks for k, point in enumerate(walk)]
    time, x, y, z = (Decimals(column.copy()) for column in np.array(rows, dtype=float).T)
    vx, vy, vz = [None] * 3 if velocities is None else map(Decimals, velocities)
    robots = np.repeat(np.arange(len(walks)), [len(walk) for walk in walks])
    return Plan(Waypoints(robots, time, x, y, vx=vx, vy=vy, z=z, vz=vz))


@pytest.mark.usefixtures("either_search")
@pytest.mark.parametrize("seed", range(9))
def test_tables(seed):
    rng, downwash = Random(seed), [1, 2, 2.5][seed % 3]
    walks = swarm(rng, downwash)
    rises = np.array([[0] * 20, [0] * 20, rng.choices([0, 0, 9, -9], k=20)], dtype=float)
    plan = table_of(walks, rises if seed > 6 else None)
    agree(scene_of(rng, walks, downwash), plan, Limits.of(0, 0, 2 * downwash))


@pytest.mark.usefixtures("either_search")
@pytest.mark.parametrize("downwash", [1, 1.5])
@pytest.mark.parametrize("as_table", [False, True])
def test_pairs_that_are_alike_only_from_above_are_told_apart(downwash, as_table):
    """A tower of robots that touch rises as one, but for a last step that is a millionth short."""

    def verdict(short, **limits):
        walks = [[(0, 0, 2 * downwash * k + t) for t in range(4)] for k in range(30)]
        walks[20][3] = 0, 0, float(F(walks[20][3][2]) - short)
        steps = ((k, t, walk[t + 1]) for k, walk in enumerate(walks) for t in range(3))
        plan = table_of(walks) if as_table else Plan(Move(k, t, t + 1, to) for k, t, to in steps)
        scene = Scene([x[0] for x in walks], [x[-1] for x in walks], downwash=downwash)
        return certify_plan(scene, plan, **limits)

    assert verdict(0, max_speed=1).valid
    assert set(verdict(F(1, 10**6)).violation.robots) == {19, 20}
    assert set(verdict(F(1, 10**12)).violation.robots) == {19, 20}


def test_moves_that_are_alike_only_from_above_have_speeds_of_their_own():
    starts = [(9 * k, 0, 0) for k in range(3)]
    ends = [(0, 3, 4), (9, 3, 4), (18, 3, "4.000001")]
    plan = Plan(Move(k, 0, 1, end) for k, end in enumerate(ends))
    fault = certify_plan(Scene(starts, ends), plan, max_speed=5).violation
    assert (fault.kind, fault.robots) == ("speed", (2,))


@pytest.mark.usefixtures("either_search")
@pytest.mark.parametrize("downwash", [1, 3, "sqrt(2)"])
def test_a_hair_counts_far_above_the_origin(downwash):
    """Heights of 10^9 are copied far less exactly than these places are from above."""
    rng, reach = Random(0), 2 * Scene([], [], downwash=downwash).downwash
    for _ in range(12):
        z = F(rng.randrange(10**12), 997)
        for hair in (0, HAIR):
            starts = [(50, 50, 0), (0, 0, z), (0, 0, z + reach + 1)]
            ends = [*starts[:2], (0, 0, z + reach - hair)]
            scene, plan = Scene(starts, ends, downwash=downwash), Plan([Move(2, 0, 1, ends[2])])
            assert certify_plan(scene, plan).valid == (not hair)


def test_a_hair_too_fast_or_too_far_counts_far_above_the_origin():
    rng = Random(0)
    for _ in range(12):
        z = F(rng.randrange(10**12), 997)
        starts, ends = [(50, 50, 0), (0, 0, z)], [(50, 50, 0), (0, 0, z + F(1, 3))]
        plan = Plan([Move(1, 0, 1, ends[1])])
        assert not certify_plan(Scene(starts, ends), plan, max_speed=F(1, 3) - HAIR).valid
        assert certify_plan(Scene(starts, starts), plan, goal_tolerance=F(1, 3)).valid
        assert not certify_plan(Scene(starts, starts), plan, goal_tolerance=F(1, 3) - HAIR).valid


@pytest.mark.usefixtures("either_search")
@pytest.mark.parametrize("hair", [0, HAIR])
def test_a_curve_that_bends_only_in_height(hair):
    """It rises to 6 at a third of its way, where no cut falls, and comes down below its start."""
    starts, ends = [(0, 0, 5), (0, 0, 8 - hair)], [(0, 0, 2), (0, 0, 8 - hair)]
    plan = Plan([Move(0, 0, 1, ends[0], via=[(0, 0, 8)])])
    assert certify_plan(Scene(starts, ends), plan).valid == (not hair)


@pytest.mark.parametrize("unit", [F(1, 10**7), F(1, 4), 7, 130, 10**4], ids=str)
@pytest.mark.parametrize("downwash", [(1, 1), (5, 2), (1001, 1000)], ids=str)
def test_integers_prove_no_more_than_is_true(unit, downwash):
    """The first body moves from time 0 to 2, and the second from 1 to 3."""
    rng, rows, squares = Random(0), [], []
    for _ in range(200):
        units = rng.choice([[unit] * 3, [0, 0, unit], [unit, unit, 0]])
        p0, p1, q0, q1 = (np.array([F(rng.randint(-4, 4) * x) for x in units]) for _ in range(4))
        seen = np.array([1, 1, 1 / F(*downwash)])
        a, b = ((p0 + p1) / 2 - q0) * seen, (p1 - (q0 + q1) / 2) * seen
        u = min(max(F(a @ (a - b)) / ((a - b) @ (a - b) or 1), 0), 1)
        squares.append(min(int(sum((a + u * (b - a)) ** 2) * 10**12), 2**62 - 1))
        ends = enumerate([(p0, p1), (q0, q1)])
        rows.append([[*v[:2], t, *w[:2], t + 2, v[2], w[2]] for t, (v, w) in ends])
    first, second = np.ascontiguousarray(np.array(rows, dtype=float).transpose(1, 0, 2))

    def apart(more):
        return bodies_apart(first, second, np.zeros(200, bool), np.array(squares) + more, downwash)

    assert not apart(1).any()
    assert not apart(np.array([rng.getrandbits(58) + 1 for _ in rows])).any()
    assert unit != F(1, 4) or downwash[0] > 5 or apart(0).all()


def broad_phase(scene, plan):
    filtered = Filtered(Timeline(scene, plan))
    return next(filtered.windows.map(filtered.broad_phase, ""))


@pytest.mark.parametrize("downwash", [1, 3])
def test_boxes_hold_the_squashed_heights(downwash):
    """Each robot is tiny and high, or huge and low. The frame's unit is the greatest radius."""
    rng = Random(0)
    rows = [(F(rng.randrange(10**12), 997), F(1, 10**9)) for _ in range(20)]
    rows += [(F(0), F(rng.randrange(1, 997), 997)) for _ in range(20)]
    starts, radii = [(0, 0, 0), *((0, 0, z) for z, _ in rows)], [1, *(r for _, r in rows)]
    window = broad_phase(
        Scene(starts, starts, radii=radii, downwash=downwash), Plan([Move(0, 0, 1, (0, 0, 1))])
    )
    for (z, radius), (low, high) in zip(rows, window.boxes[:, 3, -40:].T.tolist(), strict=True):
        assert F(low) <= z / downwash - radius and z / downwash + radius <= F(high)


@pytest.mark.usefixtures("either_search")
def test_a_margin_reaches_up_and_down():
    starts = [(0, 0, 0), (0, 0, 10), (0, 0, 40)]
    window = broad_phase(Scene(starts, starts, downwash=2), Plan([Move(2, 0, 1, (0, 0, 41))]))
    pairs = window.near("robots", 3.5)
    assert [window.columns.body[k].tolist() for k in pairs[:2]] == [[0], [1]]
    assert pairs.low[0] <= 3 <= pairs.high[0] < 3.001


@pytest.mark.usefixtures("either_search")
def test_a_robot_with_no_z_is_an_endless_column():
    starts, ends = [(20, 0, 0), (0, 0), (-9, 0, 50)], [(20, 0, 0), (0, 0), (9, 0, 50)]
    verdict = certify_plan(Scene(starts, ends), Plan([Move(2, 0, 1, ends[2])]))
    assert set(verdict.violation.robots) == {1, 2}


@pytest.mark.usefixtures("either_search")
def test_a_height_in_a_table_counts_to_its_last_digit():
    time, zero = Decimals(np.array([0.0, 1, 2] * 2)), Decimals(np.zeros(6))
    for last, valid in (("2", True), ("1.99999999999999999", False)):
        z = Decimals.of_texts(["0", "0", "0", "3", last, "3"])
        plan = Plan(Waypoints(np.repeat([0, 1], 3), time, zero, zero, z=z))
        scene = Scene([(0, 0, 0), (0, 0, 3)], [(0, 0, 0), (0, 0, 3)])
        assert certify_plan(scene, plan).valid == valid


@pytest.mark.parametrize("seed", range(3))
def test_workers_find_the_same(seed):
    rng = Random(seed)
    walks = swarm(rng, 2)
    moves = [Move(k, t, t + 1, walk[t + 1]) for k, walk in enumerate(walks) for t in range(3)]
    timeline, limits = Timeline(scene_of(rng, walks, 2), Plan(moves)), Limits()
    with ThreadPoolExecutor(1) as executor:
        shared = found(SharedOut(timeline, True, True, executor), limits)
    assert shared == found(Suspects(timeline), limits)
