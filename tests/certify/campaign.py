"""Holds the default verdict against `--exact` on many seeded plans that are dense with near ties.

python -m tests.certify.campaign 100000
"""

import sys
from collections import Counter
from fractions import Fraction as F
from random import Random

from certify import certify_plan, largest_safe_radius
from kernel import Point, Real
from tests.certify.test_exact import grid_plan
from unitdisk._certify.filters import stage


def outcome(seed):
    """The kind of the fault, or "valid". Odd seeds take the compiled search."""
    rng = Random(seed)
    scene, plan = grid_plan(seed, curves=seed % 10 < 2, robots=2)
    # On whole coordinates, these are the radii at which robots most often just touch.
    tight = Real(rng.choice(["1/2", "1/2", "1/2", "sqrt(2)/4", "sqrt(2)/2", "1"]))
    hair = rng.choice([0, 1, -1]) * F(1, 10 ** rng.choice([7, 13, 15, 17, 30]))
    ends = {move.robot: move.to for move in plan.moves}
    targets = [ends.get(k, start) for k, start in enumerate(scene.starts)]
    scene = scene.replace(targets=targets)
    if seed % 4 < 2 and isinstance(largest := largest_safe_radius(scene, plan, arcs=True), Real):
        tight = largest
    scene = scene.replace(radius=tight + hair)
    if rng.random() < 0.3:
        frame = F(3, 5), F(4, 5), Point(10 ** rng.choice([0, 3, 9]), F(1, 10))
        scene, plan = scene.transformed(*frame), plan.transformed(*frame)
    usual, stage._MANY_PHASES = stage._MANY_PHASES, 0 if seed % 2 else stage._MANY_PHASES
    try:
        verdicts = [certify_plan(scene, plan, exact=exact) for exact in (False, True)]
    finally:
        stage._MANY_PHASES = usual
    assert verdicts[0].valid == verdicts[1].valid, f"seed {seed}"
    if verdicts[1]:
        return "valid"
    return "invalid by under 10^-6" if verdicts[1].violation.depth < 1e-6 else "invalid"


if __name__ == "__main__":
    print(dict(Counter(map(outcome, range(int(sys.argv[1]))))))
