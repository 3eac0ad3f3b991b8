"""Holds the certifier's verdicts against the independent evaluator."""

from certify import certify_plan
from tests.evaluator import NOISE, Curve, Evaluator, number, point


def pair_of(fault):
    if fault.kind == "robot-obstacle":
        return fault.kind, *fault.robots, fault.wall.obstacle
    return fault.kind, *fault.robots


def assert_real(fault, truth):
    """The fault is there at its time, with its positions and its depth."""
    time, depth = number(fault.time), number(fault.depth)
    assert 0 <= time <= truth.times[-1] + 1
    locate = truth.unpushed if fault.kind == "jump" else truth.position
    places = [locate(robot, time) for robot in fault.robots]
    for reported, place in zip(fault.positions, places, strict=True):
        assert abs(point(reported) - place) < NOISE
    if fault.kind == "jump":
        assert any(j[:2] == fault.robots and abs(j[2] - time) < NOISE for j in truth.jumps())
    if fault.kind in ("jump", "robot-robot"):
        depths = [2 * truth.radius - abs(places[0] - places[1])]
    elif fault.kind == "robot-obstacle":
        name, here = fault.wall.obstacle, places[0]
        depths = [truth.radius + truth.thickness[name] - _edge(fault.wall, truth).distance(here)]
        if time == 0 and truth.buried(name, here):
            depths.append(2 * truth.radius + truth.wall_gap(name, here))
    else:
        assert time == truth.times[-1]
        assert truth.missed()
        own = [truth.targets[fault.robots[0]]] if truth.scene.labeled else truth.targets
        depths = [abs(target - places[0]) for target in own]
    assert any(abs(depth - x) < NOISE for x in depths)
    assert depth > NOISE


def _edge(wall, truth):
    shape = wall.shape
    if not hasattr(shape, "start"):
        return Curve(truth.ctx, point(shape), point(shape))
    center = point(shape.center) if hasattr(shape, "center") else None
    return Curve(truth.ctx, point(shape.start), point(shape.end), center)


def judged(scene, plan):
    """The offending pairs, once all routes and the evaluator are seen to agree on them."""
    truth = Evaluator(scene, plan)
    verdicts = [certify_plan(scene, plan, lemmas=x, every=True) for x in (True, False)]
    pairs, again = ({pair_of(fault) for fault in v.violations} for v in verdicts)
    assert pairs == again
    exact = certify_plan(scene, plan, exact=True, every=True)
    assert {pair_of(fault) for fault in exact.violations} == pairs
    first = certify_plan(scene, plan)
    assert first.valid == verdicts[0].valid == verdicts[1].valid == (not pairs)
    for fault in (fault for v in (first, *verdicts) for fault in v.violations):
        assert_real(fault, truth)
    kinds = {pair[0] for pair in pairs}
    if any(truth.jumps()):
        assert kinds == {"jump"} == {first.violation.kind}
    else:
        assert truth.overlaps() <= pairs
        assert truth.missed() == ("target-missed" in kinds)
        assert first.valid or (first.violation.kind == "target-missed") == (
            kinds == {"target-missed"}
        )
    return pairs
