"""The order checker, against a search of all states that shares no code with it."""

import random
from collections import Counter
from fractions import Fraction
from itertools import combinations

import pytest

from certify import certify_order
from kernel import Circle, InputError, Move, MovingDisk, Order, Scene, Wait

both_ways = pytest.mark.parametrize("exact", [False, True])


def square_to(p, a, b):
    (x, y), (u, v) = (p[0] - a[0], p[1] - a[1]), (b[0] - a[0], b[1] - a[1])
    share = min(1, max(0, Fraction(x * u + y * v, u * u + v * v or 1)))
    return (x - share * u) ** 2 + (y - share * v) ** 2


def square_between(a, b, c, d):
    def side(p, q, r):
        return (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])

    if side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0:
        return 0
    return min(square_to(a, c, d), square_to(b, c, d), square_to(c, a, b), square_to(d, a, b))


def all_states(paths, waits):
    """In a state, 2k means standing on point k, and 2k + 1 means driving leg k."""
    states = [(0,) * len(paths)]
    seen = set(states)
    for state in states:
        for k, at in enumerate(state):
            mine = [w.after for w in waits if (w.robot, 2 * w.leg) == (k, at)]
            if at < 2 * len(paths[k]) - 2 and all(state[j] >= 2 * leg + 2 for j, leg in mine):
                later = (*state[:k], at + 1, *state[k + 1 :])
                states += [later] * (later not in seen)
                seen.add(later)
    return seen


def covered(path, at):
    return path[at // 2], path[(at + 1) // 2]


def random_order(chance):
    count = chance.randint(2, 4)
    grid = [(x, y) for x in range(0, 12, 2) for y in range(0, 12, 2)]
    paths = [[start] for start in chance.sample(grid, count)]
    turns = []
    for robot in chance.choices(range(count), k=chance.randint(1, 7)):
        turns.append((robot, len(paths[robot]) - 1))
        paths[robot].append(paths[robot][-1] if chance.random() < 0.1 else chance.choice(grid))
    waits = [Wait(*b, a) for a, b in combinations(turns, 2) if chance.random() < 0.55]
    if chance.random() < 0.2:
        waits.append(Wait(*chance.choice(turns), chance.choice(turns)))
    return paths, waits, [chance.choice([1, Fraction(1, 2)]) for _ in paths]


@both_ways
def test_the_verdict_agrees_with_a_search_of_all_states(exact):
    chance, kinds = random.Random(exact), Counter()
    for _ in range(300):
        paths, waits, radii = random_order(chance)
        scene = Scene([p[0] for p in paths], [p[-1] for p in paths[::-1]], radii=radii)
        verdict = certify_order(scene, Order(paths, waits), exact=exact, every=True)
        states = all_states(paths, waits)
        kinds[verdict.violation and verdict.violation.kind] += 1
        if (last := max(states, key=sum)) != tuple(2 * len(path) - 2 for path in paths):
            assert verdict.violation.kind == "deadlock"
            assert verdict.violation.finished == tuple(at // 2 for at in last)
            continue
        pairs = combinations(range(len(paths)), 2)
        together = {(i, j, s[i], s[j]) for i, j in pairs for s in states}
        expected = {
            (i, j)
            for i, j, a, b in together
            if square_between(*covered(paths[i], a), *covered(paths[j], b))
            < (radii[i] + radii[j]) ** 2
        }
        assert sorted(fault.robots for fault in verdict.violations) == sorted(expected)
        for fault in verdict.violations:
            state = [2 * legs for legs in fault.finished]
            points = [(p.x.to_fraction(), p.y.to_fraction()) for p in fault.positions]
            for robot, point in zip(fault.robots, points, strict=True):
                state[robot] += point != paths[robot][fault.finished[robot]]
                assert square_to(point, *covered(paths[robot], state[robot])) == 0
            assert tuple(state) in states
            reach = sum(radii[k] for k in fault.robots)
            assert square_to(points[0], points[1], points[1]) < reach**2
    assert min(kinds[kind] for kind in (None, "deadlock", "robot-robot")) >= 20


def kind(paths, exact, waits=(), **scene):
    scene = {"starts": [p[0] for p in paths], "targets": [p[-1] for p in paths]} | scene
    fault = certify_order(Scene(**scene), Order(paths, waits), exact=exact).violation
    return fault and fault.kind


@both_ways
@pytest.mark.parametrize("gap", ["2", "2-10**-30"])
def test_touching_is_allowed_and_nothing_more(exact, gap):
    lane, touches = [(-6, 0), (6, 0)], gap == "2"
    assert kind([lane, [("sqrt(2)", gap)]], exact) == (None if touches else "robot-robot")
    wall = None if touches else "robot-obstacle"
    assert kind([lane], exact, obstacles=[Circle((0, gap), 1)]) == wall
    assert kind([lane], exact, obstacles=[[(0, gap), (0, 9)]], radius=2) == wall
    assert kind([[(50, 0)], lane], exact, obstacles=[[(0, gap)]], radii=[3, 2]) == wall


@both_ways
def test_a_start_on_the_wrong_side_of_a_polygon(exact):
    box = [(-9, -9), (9, -9), (9, 9), (-9, 9)]
    assert kind([[(0, 0)]], exact, boundary=box) is None
    assert kind([[(0, 0)]], exact, obstacles=[box]) == "robot-obstacle"
    assert kind([[(20, 0), (30, 0)]], exact, boundary=box) == "robot-obstacle"


@both_ways
def test_starts_and_targets(exact):
    paths, swapped = [[(0, 0), (9, 0)], [(0, 5), (9, "sqrt(25)")]], [(9, 5), (9, 0)]
    assert kind(paths, exact, targets=swapped) is None
    assert kind(paths, exact, targets=swapped, labeled=True) == "target-missed"
    assert kind(paths, exact, targets=[(9, 0), (9, 0)]) == "target-missed"
    assert kind(paths, exact, [Wait(0, 0, (0, 0))], starts=[(0, 0), (0, 6)]) == "jump"
    assert kind([], exact) is None
    respelt = [("sqrt(2)+sqrt(3)", 0), ("sqrt(5+2*sqrt(6))", 0)]
    assert kind([respelt, [(3, 5)]], exact, targets=[(3, 5), respelt[0]]) is None
    assert kind([respelt, [(3, 1)]], exact) == "robot-robot"


def test_a_convoy_with_many_legs_needs_its_last_wait():
    paths = [[(3 * (k - robot), 0) for k in range(700)] for robot in range(3)]
    waits = [Wait(robot, leg, (robot - 1, leg)) for robot in (1, 2) for leg in range(699)]
    assert kind(paths, False, waits) is None
    assert kind(paths, False, waits[:-1]) == "robot-robot"


def test_what_needs_a_clock_or_does_not_fit_is_refused():
    with pytest.raises(InputError, match="transient: an order has no clock"):
        kind([[(0, 0)]], False, transient=True)
    with pytest.raises(InputError, match=r"obstacles\[0\].disk.moves"):
        kind([[(0, 0)]], False, obstacles=[MovingDisk((9, 9), 1, [Move(0, 0, 1, (9, 20))])])
    with pytest.raises(InputError, match="paths: 1 given for 0 robots"):
        kind([[(0, 0)]], False, starts=[], targets=[])
