"""Each new pair of kinds has an exact contact that is valid, and a twin off by a hair that is not.

Robot 0 follows a curve that stays in y ≥ 0 and meets the x-axis only at the origin. The other party
keeps its distance below the axis, and comes that near only straight under the origin, at that time.
HYPOTHESIS_PROFILE=long tries every pair with every curve in both placements.
"""

import os
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import pytest

from certify import certify_plan
from kernel import (
    Bend,
    Bezier,
    Circle,
    InputError,
    Move,
    MovingDisk,
    Plan,
    Point,
    Real,
    Scene,
    Yield,
    sqrt,
)
from tests.evaluator import Evaluator, number, point

LONG = os.environ.get("HYPOTHESIS_PROFILE") == "long"
HAIR = Real(10) ** -90
HALF = Real("1/2")
PLACEMENTS = {"plain": {}, "far": {"cos": "sqrt(3)/2", "sin": "1/2", "shift": (10**9, -(10**9))}}
ROBOT, OBSTACLE = "robot-robot", "robot-obstacle"


def times(p, q):
    return [
        sum(a * q[k - i] for i, a in enumerate(p) if 0 <= k - i < len(q))
        for k in range(len(p) + len(q) - 1)
    ]


@dataclass
class Dip:
    """The curve (3w, w²(1 + uⁿ)), for a polynomial w that rises through 0 at `time`.

    As |w| ≤ 2, it stays in the disk of radius 16 about (0, 16).
    """

    w: list
    time: Real
    degree: int

    def curve(self, y=0, across=3, up=1):
        square = times(self.w, self.w)
        ys = times(square, [1, *[0] * (self.degree - len(square)), 1])
        xs = self.w + [0] * len(ys)
        terms = [Point(across * a, up * b) for a, b in zip(xs, ys, strict=False)]
        return Bezier.of_powers([terms[0] + Point(0, y), *terms[1:]])

    def track(self, kind, y):
        """A start and a move whose highest place is (0, y), at `time`."""
        if kind == "segment":
            return Point(8 * self.time, y), Move(1, 0, 1, (8 * (self.time - 1), y))
        if kind == "curve":
            return along(1, self.curve(y, across=-4, up=-1))
        # The start is the angle 2·arctan(1/2) before the top.
        center, spoke, k = Point(0, y - 5), Point(4, 3), 1 / (2 * self.time)
        end = center + spoke.rotated(1 - k * k, 2 * k) / (1 + k * k)
        return center + spoke, Move(1, 0, 1, end, center, "ccw")


DIPS = {
    "cubic": Dip([-1, 3], Real("1/3"), 3),
    "quintic-irrational-time": Dip([-1, 0, 2], sqrt(HALF), 5),
    "degree-15-irrational-time": Dip([-1, 0, 2], sqrt(HALF), 15),
}


def along(robot, curve, start=0, end=1):
    return curve.start, Move(robot, start, end, curve.end, via=curve.points[1:-1])


def build(*tracks, yields=(), **options):
    """A track is a start and its moves."""
    starts = [track[0] for track in tracks]
    targets = [track[-1].to if track[1:] else track[0] for track in tracks]
    plan = Plan([move for track in tracks for move in track[1:]], yields)
    return Scene(starts, targets, labeled=True, **options), plan


def circle(center, radius):
    rim = [(3, 4), (-4, 3), (-3, -4), (4, -3)]
    return [x for p in rim for x in (center + Point(*p) * radius / 5, Bend(center, "ccw"))]


def mover(track, radius=HALF):
    return MovingDisk(track[0], radius, track[1:])


@cache
def pairs(name, fails):
    """By name: the scene and the plan, the kind of fault, and the robots that touch."""
    dip, h = DIPS[name], HAIR * fails
    me, found = along(0, dip.curve()), {}
    found["rest"] = build(me, [Point(0, h - 2)]), ROBOT, (0, 1)
    found["larger-rest"] = build(me, [Point(0, h - 3)], radii=[HALF, "5/2"]), ROBOT, (0, 1)
    for kind in ("segment", "arc", "curve"):
        found[kind] = build(me, dip.track(kind, h - 2)), ROBOT, (0, 1)
        other = dip.track(kind, h - 1 - sqrt(2))
        found[f"larger-{kind}"] = build(me, other, radii=[1, sqrt(2)]), ROBOT, (0, 1)
        disk = mover(dip.track(kind, h - 1 - HALF))
        found[f"disk-on-{kind}"] = build(me, obstacles=[disk]), OBSTACLE, (0,)
    for label, obstacle in {
        "post": [(0, h - 1)],
        "wall-end": [(0, h - 1), (1, -5)],
        "corner": [(0, h - 1), (-3, -4), (2, -5)],
        "wall": [(-9, h - 1), (7, h - 1)],
        "curved-wall-outside": circle(Point(0, h - 6), 5),
        "disk": Circle((0, h - 4), 3),
    }.items():
        found[label] = build(me, obstacles=[obstacle]), OBSTACLE, (0,)
    found["curved-wall-inside"] = build(me, boundary=circle(Point(0, 19 + h), 20)), OBSTACLE, (0,)
    wall, rest = [(-9, h - HALF), (7, h - HALF)], [Point(0, 30)]
    found["wall-smaller"] = build(me, rest, obstacles=[wall], radii=[HALF, 2]), OBSTACLE, (0,)
    # A robot pushed to 2 from its leader is at most 2 above or below it.
    pushed = Yield(1, [2], 0, 1)
    for kind in ("segment", "curve"):
        others = dip.track(kind, h - 4), [Point(0, h - 3)]
        found[f"yielder-to-{kind}"] = build(me, *others, yields=[pushed]), ROBOT, (0, 2)
    led, rest = {"yields": [Yield(0, [1], 0, 1)]}, [Point(0, -1)]
    wall = [(-9, h - 3), (7, h - 3)]
    found["leads-to-wall"] = build(me, rest, obstacles=[wall], **led), OBSTACLE, (1,)
    found["leads-to-robot"] = build(me, rest, [Point(0, h - 4)], **led), ROBOT, (1, 2)
    disk = mover(dip.track("segment", h - 3 - HALF))
    found["leads-to-moving-disk"] = build(me, rest, obstacles=[disk], **led), OBSTACLE, (1,)
    both = [Yield(0, [1], 0, 1), Yield(2, [3], 0, 1)]
    case = build(me, rest, along(2, dip.curve(h - 6, -4, -1)), [Point(0, h - 5)], yields=both)
    found["leads-to-yielder"] = case, ROBOT, (1, 3)
    return found


def is_quick(other, dip, placement):
    """Each pair at its easiest and at its hardest, but only one of the slow pushes at that."""
    if other.startswith(("yielder", "leads")) and other != "leads-to-wall":
        return (dip, placement) == ("cubic", "plain")
    return (dip, placement) in [("cubic", "plain"), ("degree-15-irrational-time", "far")]


MATRIX = [x for x in product(pairs("cubic", False), DIPS, PLACEMENTS) if LONG or is_quick(*x)]


def placed(case, placement):
    return [value.transformed(**PLACEMENTS[placement]) for value in case]


def assert_fails_by_a_hair(case, kind, robots, **options):
    fault = certify_plan(*case, **options).violation
    assert fault is not None
    assert (fault.kind, fault.robots) == (kind, robots)
    assert 0 < fault.depth <= HAIR
    truth, time = Evaluator(*case), number(fault.time)
    other = robots[1] if kind == ROBOT else fault.wall.obstacle
    # 120 digits, of which the shift takes nine.
    assert abs(truth.gap((kind, robots[0], other), time) + number(fault.depth)) < 1e-105
    for robot, position in zip(robots, fault.positions, strict=True):
        assert any(abs(point(position) - p) < 1e-105 for p in truth.places(robot, time))


@pytest.mark.parametrize(("other", "dip", "placement"), MATRIX)
def test_a_curve_against_each_kind(other, dip, placement):
    (touching, kind, robots), (failing, _, _) = (pairs(dip, x)[other] for x in (False, True))
    assert certify_plan(*placed(touching, placement)).valid
    assert_fails_by_a_hair(placed(failing, placement), kind, robots)


@pytest.mark.parametrize("other", sorted({x for x, dip, _ in MATRIX if dip != "cubic"}))
def test_the_contact_is_reported_at_its_time(other):
    dip = "quintic-irrational-time"
    case, kind, robots = pairs(dip, False)[other]
    verdict, time = certify_plan(*case), DIPS[dip].time
    found = [c for c in verdict.contacts if c.robots == robots]
    assert found and all(c.start == time == c.end for c in found)
    assert (verdict.robot_clearance if kind == ROBOT else verdict.obstacle_clearance).exact == 0


def others(h):
    """Contacts that last, that outlast the plan, or that hang on one instant."""
    dip, found = DIPS["degree-15-irrational-time" if LONG else "quintic-irrational-time"], {}
    me, below = along(0, dip.curve()), along(1, dip.curve(h - 2))
    found["convoy"] = build(me, below), ROBOT, (0, 1)
    halves = [along(1, dip.curve(h - 2).part(a, b), a, b)[1] for a, b in ((0, "1/3"), ("1/3", 1))]
    found["convoy-cut-elsewhere"] = build(me, [below[0], *halves]), ROBOT, (0, 1)
    found["escorting-disk"] = build(me, obstacles=[mover(below, 1)]), OBSTACLE, (0,)
    slide = along(0, Bezier([(0, 0), (9, 0), (-7, 0), (3, 0)]))
    found["along-a-wall"] = build(slide, obstacles=[[(1, h - 1), (2, h - 1)]]), OBSTACLE, (0,)
    # It turns back at x = 2, though a control point is at 4.
    back = along(0, Bezier([(0, 0), (4, 0), (0, 0)]))
    found["turning-back"] = build(back, obstacles=[[(3 - h, 0), (9, 0)]]), OBSTACLE, (0,)
    # The height is u¹⁴.
    flat = along(0, Bezier.of_powers([(0, 0), (1, 0), *[(0, 0)] * 12, (0, 1)]))
    found["flat-start"] = build(flat, obstacles=[[(-9, h - 1), (9, h - 1)]]), OBSTACLE, (0,)
    room = circle(Point(0, 0), 3 - h)
    found["from-the-centre"] = build(back, boundary=room), OBSTACLE, (0,)

    arrive = Point(0, 5), Move(0, 0, HALF, (0, 0))
    for kind in ("segment", "arc", "curve"):
        start, move = dip.track(kind, h - 1 - HALF)
        late = mover([start, Move(0, 7, 8, move.to, move.center, move.turn, move.via)])
        found[f"late-disk-on-{kind}"] = build(arrive, obstacles=[late]), OBSTACLE, (0,)
        # After half a turn about the origin, a track stays above the axis.
        start, move = DIPS["cubic"].track(kind, 0)
        above = -start, replace(move.mapped(lambda p: -p), robot=0)
        for under in ("segment", "arc", "curve"):
            case = build(above, DIPS["cubic"].track(under, h - 3), radii=[1, 2])
            found[f"{kind}-and-larger-{under}"] = case, ROBOT, (0, 1)
            case = build(above, obstacles=[mover(DIPS["cubic"].track(under, h - 1 - HALF))])
            found[f"{kind}-and-disk-on-{under}"] = case, OBSTACLE, (0,)
    parked = mover([Point(0, -9), Move(0, 0, 1, (0, h - 1 - HALF))])
    later = along(0, dip.curve(), 2, 3)
    found["disk-that-has-stopped"] = build(later, obstacles=[parked]), OBSTACLE, (0,)
    waiting = mover([Point(0, h - 1 - HALF), Move(0, 2, 3, (0, -9))])
    found["disk-yet-to-start"] = build(me, obstacles=[waiting]), OBSTACLE, (0,)
    for name, a, b in (("from", (0, -9), (0, h - 2)), ("before", (0, h - 2), (0, -9))):
        leap = MovingDisk(a, 1, [Move(0, dip.time, 2, (0, -20), from_=b)])
        found[f"disk-jump-{name}"] = build(me, obstacles=[leap]), OBSTACLE, (0,)

    go = Point(-5, 0), Move(0, 0, sqrt(2), (0, 0), via=[(-3, 4)])
    come = Point(2 - h, 0), Move(1, sqrt(2), 3, (-5, 0), via=[(0, 0)])
    found["handover"] = build(go, come, transient=True), ROBOT, (0, 1)
    disk = mover([Point(9, 0), Move(0, 0, 2 * sqrt(2), (-5 - 2 * h, 0))], 1)
    found["gone-before-the-disk"] = build(go, obstacles=[disk], transient=True), OBSTACLE, (0,)
    wait = Point(0, h - 2), Move(1, dip.time, 2, (0, h - 2))
    found["appears-at-the-contact"] = build(me, wait, transient=True), ROBOT, (0, 1)
    pause = Point(9, -9), Move(1, 0, "1/9", (0, h - 2)), Move(1, 2, 3, (0, -9))
    found["exists-between-moves"] = build(me, pause, transient=True), ROBOT, (0, 1)

    # A robot is at (0, 0) for the instant of its jump alone, or arrives there by it.
    for name, a, b in (("leaves", (0, 0), (0, HALF)), ("lands", (0, HALF), (0, 0))):
        jumper = Point(*a), Move(0, 0, 1, (0, 5), from_=b)
        found[f"jump-{name}-robot"] = build(jumper, [Point(0, h - 2)]), ROBOT, (0, 1)
        found[f"jump-{name}-post"] = build(jumper, obstacles=[[(0, h - 1)]]), OBSTACLE, (0,)
        case = build(jumper, obstacles=[[(0, h - 1)]], transient=True)
        found[f"jump-{name}-transient"] = case, OBSTACLE, (0,)
    # Only the point that one robot leaves and the point where the other lands are near.
    leaves = Point(0, 5), Move(0, 0, 1, (0, 0)), Move(0, 1, 2, (0, 5), from_=(0, HALF))
    lands = Point(0, h - 2 - HALF), Move(1, 1, 2, (0, -9), from_=(0, h - 2))
    found["two-jumps-at-once"] = build(leaves, lands), ROBOT, (0, 1)
    return found


OTHERS = others(Real(0)), others(HAIR)


@pytest.mark.parametrize("placement", PLACEMENTS if LONG else ["far"])
@pytest.mark.parametrize("name", OTHERS[0])
def test_other_contacts(name, placement):
    (touching, kind, robots), (failing, _, _) = (table[name] for table in OTHERS)
    options = {"jump_tolerance": HALF} if name.startswith(("jump", "two-jumps")) else {}
    assert certify_plan(*placed(touching, placement), **options).valid
    assert_fails_by_a_hair(placed(failing, placement), kind, robots, **options)


@pytest.mark.parametrize("name", ["convoy", "convoy-cut-elsewhere", "escorting-disk"])
def test_a_lasting_contact_is_one_contact(name):
    (contact,) = certify_plan(*OTHERS[0][name][0]).contacts
    assert contact.start == 0 and contact.end == 1


def test_transient_robots_that_never_meet_may_share_a_place():
    first = Point(-5, 0), Move(0, 0, 1, (0, 0))
    second = Point(0, 0), Move(1, 1 + HAIR, 2, (-5, 0))
    assert certify_plan(*build(first, second, transient=True)).valid
    assert certify_plan(*build(first, second)).violation.kind == ROBOT


def test_a_transient_robot_with_no_moves_is_judged_on_its_target_alone():
    block = [(-1, 7), (1, 7), (0, 12)]
    tracks = (Point(-5, 0), Move(0, 0, 1, (5, 0))), [Point(0, 0)], [Point(0, 9)]
    scene, plan = build(*tracks, obstacles=[block], transient=True)
    assert certify_plan(scene, plan).valid
    fault = certify_plan(scene.replace(targets=[(5, 0), (HAIR, 0), (0, 9)]), plan).violation
    assert (fault.kind, fault.robots, fault.depth) == ("target-missed", (1,), HAIR)


def test_a_transient_robot_cannot_appear_inside_an_obstacle():
    block = [(-9, -9), (9, -9), (9, 9), (-9, 9)]
    case = build((Point(0, 0), Move(0, 4, 5, (1, 0))), obstacles=[block], transient=True)
    fault = certify_plan(*case).violation
    assert fault.kind == OBSTACLE and 4 <= fault.time <= 5


def test_disks_are_not_judged_against_walls_or_each_other():
    disks = [mover([Point(x, 5), Move(0, 0, 1, (-x, 5))]) for x in (-3, 3)]
    assert certify_plan(*build([Point(0, 0)], obstacles=[*disks, [(0, 3), (0, 9)]])).valid


def test_a_leader_on_a_curve_may_not_reach_the_rest_point():
    me, led = along(0, DIPS["quintic-irrational-time"].curve()), [Yield(0, [1], 0, 1)]
    assert certify_plan(*build(me, [Point(0, -HAIR)], yields=led)).valid
    assert certify_plan(*build(me, [Point(0, 0)], yields=led)).violation.kind == "jump"


def test_a_leader_may_not_jump_while_it_pushes():
    def verdict(y):
        leader = Point(-5, 0), Move(0, 0, 1, (0, 0)), Move(0, 1, 2, (5, -1), from_=(0, -HAIR))
        case = build(leader, [Point(0, y)], yields=[Yield(0, [1], 0, 2)])
        return certify_plan(*case, jump_tolerance=HALF)

    assert verdict(2).valid
    assert verdict(2 - HAIR).violation.kind == "jump"


@pytest.mark.parametrize("size", [Real(10) ** 17, Real(10) ** 400], ids=["large", "past-doubles"])
@pytest.mark.parametrize("h", [0, HAIR], ids=["touches", "fails"])
def test_sizes_that_doubles_cannot_follow(size, h):
    far, me = along(0, Bezier([(0, 0), (size, 0), (0, 0)])), along(0, DIPS["cubic"].curve())
    comet = MovingDisk((-size, 2 - h), 1, [Move(0, size, size + 1, (size, 2 - h))])
    for case in (
        build(far, obstacles=[[(7, 1 - h)]]),
        build([Point(0, 0)], obstacles=[comet]),
        build(me, [Point(0, h - size - 1)], radii=[1, size]),
    ):
        assert certify_plan(*case).valid == (not h)


def test_a_yield_among_unequal_robots_is_malformed():
    me = along(0, DIPS["cubic"].curve())
    with pytest.raises(InputError, match="radii"):
        certify_plan(*build(me, [Point(0, -1)], yields=[Yield(0, [1], 0, 1)], radii=[1, HALF]))
