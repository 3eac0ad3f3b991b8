"""Valid plans are damaged, and the verdict is held against an independent evaluator."""

from dataclasses import replace
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import unitdisk
from kernel import Move, Plan, Point, Real
from tests.certify.judge import judged
from tests.evaluator import Evaluator
from tests.scenes import CASES, packed

TOUCHING = sorted(folder.name for folder in (CASES / "certify").glob("*-touches"))
FAILING = sorted(folder.name for folder in (CASES / "certify").glob("*-fails"))
YIELDING = [name for name in TOUCHING if name.startswith("yield")]
# ε, seed, size and robots.
PACKED = [("1", 10, 3, 4), ("1/2", 11, 4, 6), ("2/3", 8, 4, 6), ("1", 11, 4, 6)]
SIZES = st.sampled_from(
    ["1/2", "-1/3", "1/20", "-1/50", "10**-7", "-10**-7", "10**-30", "-10**-30"]
).map(Real)
DIRECTIONS = st.sampled_from([Point(0, 1), Point(1, 0), Point("3/5", "-4/5")])


@cache
def source(name):
    if isinstance(name, str):
        folder = CASES / "certify" / name
        return unitdisk.load_scene(folder / "scene.json"), unitdisk.load_plan(folder / "plan.json")
    scene = packed(*name)
    return scene, unitdisk.plan(scene).plan


def index(draw, items):
    return draw(st.integers(0, len(items) - 1))


def move_a_point(draw, scene, plan):
    """An arc that loses an end keeps its bulge, roughly."""
    moves, k = list(plan.moves), index(draw, plan.moves)
    shift, robot = draw(DIRECTIONS) * draw(SIZES), moves[k].robot
    old = new = scene.starts[robot]
    own = [n for n, m in enumerate(moves) if m.robot == robot]
    for n in sorted(own, key=lambda n: moves[n].start):
        m = moves[n]
        to, center = m.to + shift if n == k else m.to, m.center
        if center is not None and (new != old or n == k):
            chord = m.to - old
            lean = chord.cross(center - old) / chord.norm_squared()
            center = (new + to) / 2 + (to - new).left() * Real(lean.decimal(3))
        moves[n], old, new = Move(robot, m.start, m.end, to, center, m.turn), m.to, to
    return Plan(moves, plan.yields)


def move_a_time(draw, scene, plan):
    """One end of a move or a yield goes inwards."""
    tasks = [list(plan.moves), list(plan.yields)]
    chosen = tasks[draw(st.integers(0, bool(plan.yields)))]
    task = chosen[k := index(draw, chosen)]
    step = (task.end - task.start) * draw(SIZES)
    change = {"start": task.start + step} if step > 0 else {"end": task.end + step}
    chosen[k] = replace(task, **change)
    return Plan(*tasks)


def change_a_taper(draw, scene, plan):
    yields, k = list(plan.yields), index(draw, plan.yields)
    taper = yields[k].taper + draw(st.sampled_from([1, -1]) | SIZES)
    yields[k] = replace(yields[k], taper=min(max(taper, 0), 1))
    return Plan(plan.moves, yields)


def drop_a_yield(draw, scene, plan):
    k = index(draw, plan.yields)
    return Plan(plan.moves, plan.yields[:k] + plan.yields[k + 1 :])


def drop_a_yielder(draw, scene, plan):
    yields, k = list(plan.yields), index(draw, plan.yields)
    dropped = draw(st.sampled_from(yields[k].robots))
    yields[k] = replace(yields[k], robots=[r for r in yields[k].robots if r != dropped])
    return Plan(plan.moves, yields)


def shift_rounds(draw, scene, plan):
    """Some robots set out together, with the yields that they lead. Clashing duties are dropped."""
    movers = sorted({m.robot for m in plan.moves})
    leaders = sorted({y.leader for y in plan.yields}) or movers
    first = {k: min(m.start for m in plan.moves if m.robot == k) for k in movers}
    together = first[draw(st.sampled_from(leaders))]
    delays = dict.fromkeys(movers, 0)
    for k in draw(st.permutations(leaders))[:2] + draw(st.lists(st.sampled_from(movers))):
        delays[k] = together - first[k] + Real(draw(st.sampled_from([0, "1/3", "sqrt(2)"])))

    def delayed(task, robot):
        return replace(task, start=task.start + delays[robot], end=task.end + delays[robot])

    moves, yields = [delayed(m, m.robot) for m in plan.moves], []
    for y in (delayed(y, y.leader) for y in plan.yields):
        others = [x for x in yields if x.start < y.end and y.start < x.end]
        busy = {m.robot for m in moves if m.start < y.end and y.start < m.end}
        busy |= {k for x in others for k in (x.leader, *x.robots)}
        if all(y.leader not in x.robots for x in others):
            yields.append(replace(y, robots=[k for k in y.robots if k not in busy]))
    return Plan(moves, yields)


@pytest.mark.parametrize("name", TOUCHING + PACKED, ids=str)
def test_the_undamaged_plans_are_valid(name):
    assert not judged(*source(name))


def test_the_planned_sources_have_arcs_and_several_yields():
    """SciPy's versions break ties in the assignment differently, so one may have a single yield."""
    plans = [source(name)[1] for name in PACKED]
    assert all(plan.yields for plan in plans) and sum(len(x.yields) > 1 for x in plans) >= 3
    assert all(any(move.center is not None for move in plan.moves) for plan in plans)


@pytest.mark.parametrize("name", FAILING)
def test_the_evaluator_sees_a_fault_of_a_hair(name):
    truth = Evaluator(*source(name))
    assert any(truth.jumps()) or truth.overlaps() or truth.missed()
    assert judged(*source(name))


@pytest.mark.parametrize(
    ("damage", "names"),
    [
        (move_a_point, TOUCHING),
        (move_a_time, TOUCHING),
        (shift_rounds, TOUCHING),
        (change_a_taper, YIELDING),
        (drop_a_yielder, YIELDING),
    ],
)
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data())
def test_damaged_cases(damage, names, data):
    scene, plan = source(data.draw(st.sampled_from(names)))
    judged(scene, damage(data.draw, scene, plan))


@pytest.mark.parametrize(
    "damage",
    [move_a_point, move_a_time, change_a_taper, drop_a_yield, drop_a_yielder, shift_rounds],
)
@settings(max_examples=settings().max_examples // 10)
@given(name=st.sampled_from(PACKED), data=st.data())
def test_damaged_planned_scenes(damage, name, data):
    scene, plan = source(name)
    judged(scene, damage(data.draw, scene, plan))
