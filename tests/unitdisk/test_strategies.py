from fractions import Fraction

import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st

import unitdisk
from kernel import InputError, Real, parse
from tests.evaluator import NOISE, Evaluator, number
from tests.scenes import EPSILONS, bounds
from unitdisk import strategies
from unitdisk.formats import plan_to_json, scene_to_json
from unitdisk.testing import contacts, heights, motions


def numbers(data):
    if isinstance(data, dict):
        data = [
            value
            for key, value in data.items()
            if key not in ("format", "turn", "labeled", "transient")
        ]
    return [x for item in data for x in numbers(item)] if isinstance(data, list) else [Real(data)]


def is_double(x):
    return x.is_rational() and Fraction(float(x)) == x.to_fraction()


@given(strategies.hidden_zeros())
def test_hidden_zeros_are_zero_and_hidden(zero):
    assert "sqrt" in str(zero)
    assert abs(zero.to_sympy().evalf(60)) < 1e-50


@given(strategies.reals(), strategies.reals(doubles=True))
def test_reals(x, double):
    assert parse(str(x)) == x
    assert is_double(double)


@given(st.sampled_from(EPSILONS), st.data())
def test_scenes_meet_their_bounds_and_are_planned(epsilon, data):
    scene = data.draw(strategies.scenes(epsilon=epsilon, max_robots=6))
    found, (rho, omega) = unitdisk.check(scene), bounds(epsilon)
    assert found.omega >= omega
    assert found.rho is None or found.rho >= rho
    assert unitdisk.plan(scene).guaranteed


@given(st.sampled_from([(2, 1), (3, "3/2"), (2, 3), (9, "sqrt(2)")]), st.booleans(), st.data())
def test_any_separation_can_be_held_to_doubles(separation, labeled, data):
    rho, omega = separation
    scene = data.draw(strategies.scenes(rho=rho, omega=omega, labeled=labeled, doubles=True))
    found = unitdisk.check(scene)
    assert (found.fault, found.occupied, scene.labeled) == (None, None, labeled)
    assert found.omega >= Real(omega)
    assert found.rho is None or found.rho >= rho
    assert all(map(is_double, numbers(scene_to_json(scene))))


def test_scenes_shrink_to_short_numbers():
    scene = find(
        strategies.scenes(), lambda s: len(s.starts) >= 2, settings=settings(max_examples=200)
    )
    assert len(scene.starts) == 2
    assert all(x == int(x) and abs(x) < 10 for x in numbers(scene_to_json(scene)))


def test_workspaces_have_holes():
    found = find(
        strategies.workspaces(), lambda s: s.obstacles, settings=settings(max_examples=200)
    )
    assert (found.starts, len(found.obstacles)) in [((), 1), ((), 2)]


@given(strategies.valid_plans())
def test_valid_plans_are_valid(pair):
    assert unitdisk.certify(*pair)


@settings(max_examples=80)
@given(st.booleans(), st.data())
def test_near_misses_fail_as_they_say(doubles, data):
    case = data.draw(strategies.near_misses(doubles=doubles))
    fault = unitdisk.certify(case.scene, case.plan).violation
    assert (fault.kind, fault.robots) == (case.kind, case.robots)
    assert 0 < fault.depth < 1e-4
    if doubles:
        assert all(map(is_double, numbers([scene_to_json(case.scene), plan_to_json(case.plan)])))


@settings(max_examples=80)
@given(strategies.exact_contacts())
def test_exact_contacts_touch_when_they_say(case):
    spans = [
        (c.start, c.end)
        for c in unitdisk.certify(case.scene, case.plan).contacts
        if c.robots == tuple(sorted(case.robots))
    ]
    assert any(start <= case.time <= end for start, end in spans) == (case.family != "stop-short")


@pytest.mark.parametrize("family", contacts.families(motions.FEATURES))
@settings(max_examples=5)
@given(st.booleans(), st.booleans(), st.data())
def test_motions_touch_or_fail_as_they_say(family, fails, doubles, data):
    strategy = strategies.near_misses if fails else strategies.exact_contacts
    case = data.draw(strategy(family=family, doubles=doubles))
    fault = unitdisk.certify(case.scene, case.plan).violation
    assert (fault and (fault.kind, fault.robots)) == ((case.kind, case.robots) if fails else None)
    pair = ("robot-robot", *case.robots) if case.robots[1:] else ("robot-obstacle", *case.robots, 0)
    gap = Evaluator(case.scene, case.plan).gap(pair, number(case.time))
    assert -1e-4 < gap < -1e-105 if fails else abs(gap) < NOISE
    if doubles:
        assert all(map(is_double, numbers([scene_to_json(case.scene), plan_to_json(case.plan)])))


@pytest.mark.parametrize("family", heights.families(contacts.FAMILIES))
@settings(max_examples=4)
@given(st.booleans(), st.booleans(), st.sampled_from([None, 2, 2.75]), st.data())
def test_cases_with_height_touch_or_fail_as_they_say(family, fails, doubles, downwash, data):
    strategy = strategies.near_misses if fails else strategies.exact_contacts
    case = data.draw(strategy(family=family, doubles=doubles, height=True, downwash=downwash))
    assert case.scene.has_height and case.plan.has_height and case.scene.downwash == (downwash or 1)
    fault = unitdisk.certify(case.scene, case.plan).violation
    assert (fault and (fault.kind, fault.robots)) == ((case.kind, case.robots) if fails else None)
    if doubles:
        points = [*case.scene.starts, *(p for m in case.plan.moves for p in (*m.via, m.to))]
        assert all(is_double(x) for point in points for x in point)


@pytest.mark.parametrize(
    ("keywords", "says"),
    [
        ({"family": "waltz", "height": True}, "with height, expected one of graze"),
        ({"downwash": 0.5}, "at least 1"),
        ({"downwash": "4/3", "doubles": True}, "multiple of 1/4"),
    ],
)
def test_a_height_that_cannot_be_built_is_refused_at_once(keywords, says):
    with pytest.raises(InputError, match=says):
        strategies.near_misses(**keywords)


def features_of(scene, plan):
    curves = any(move.via for move in plan.moves)
    found = {"curves": curves, "radii": scene.radii, "transient": scene.transient}
    return [name for name, x in (found | {"moving-disks": scene.movers}).items() if x]


@given(st.sampled_from([[], *([name] for name in motions.FEATURES)]), st.data())
def test_features_come_on_request_only(features, data):
    case = data.draw(strategies.exact_contacts(features=features))
    assert features_of(case.scene, case.plan) == features


def test_an_unknown_feature_is_refused_at_once():
    with pytest.raises(InputError, match="moving-disks, found 'splines'"):
        strategies.valid_plans(features=["curves", "splines"])


@pytest.mark.parametrize(
    "options",
    [
        {"epsilon": 2},
        {"rho": 3},
        {"rho": 1, "omega": 1},
        {"epsilon": 0, "labeled": True},
        {"max_robots": 0},
    ],
)
def test_impossible_wishes_are_refused_at_once(options):
    with pytest.raises(InputError):
        strategies.scenes(**options)
