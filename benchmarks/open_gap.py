"""A search for three or four unlabeled robots with no plan, at rho ≥ 2 and omega > 3/2.

A smaller room never has more plans. So each room here is about the least that its omega allows: a
disk about each position, and lanes just wider than a robot that join them. The starts form a tight
chain, and one lane leads from between two of them to the targets, as in the paper's hourglass.
"""

from __future__ import annotations

import cmath
import math
import random
import time
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import shapely

import unitdisk
from kernel import Plan, Proof, Real, Scene
from unitdisk._kernel.runtime.limits import Limit, TimeUpError
from unitdisk._planner.cells.search import candidates

from .harness import Data, Rows, warm_up

_SECONDS_FOR_A_CLIMB, _SECONDS_FOR_A_PLAN, _STEPS_FOR_CELLS = 36.0, 4.0, 200_000
_ROOMS_IN_THE_GAP = 50  # of each family, before the climb
_IN_THE_GAP, _FIRST_OMEGA, _FIRST_RISE, _LEAST_RISE = 1.505, 1.2, 0.1, 0.02
# The distance between neighbouring starts, and the width of a lane. Rounding leaves both above 2.
_LINK, _LANE = 2.002, 2.02
_SIDES = 24  # of the polygon that stands for a disk


class Shape(NamedTuple):
    """Two starts lie at about (±1, 0), and the lane leaves downwards. Angles are in degrees."""

    turns: tuple[float, ...]  # upwards, to a third start on the right and a fourth on the left
    door: float = 0  # the x at which the lane begins
    tilt: float = 0  # of the lane
    bend: float = 0  # of the lane, just outside the room

    def varied(self, rng: random.Random, spread: float = 1) -> Shape:
        def near(value: float, usual: float) -> float:
            return rng.gauss(value, usual * spread)

        turns = tuple(min(120, near(turn, 15)) for turn in self.turns)
        door = min(1, max(-1, near(self.door, 0.1)))
        return Shape(turns, door, near(self.tilt, 6), near(self.bend, 15))


FAMILIES = {
    "triangle": Shape((120,)),
    "row of three": Shape((0,)),
    "square": Shape((90, 90)),
    "rhombus": Shape((60, 120)),
    "arch over the door": Shape((-20, -20)),
}


def room(shape: Shape, omega: float) -> Scene:
    """A scene with a clearance of just over `omega`, in whole thousandths of a radius."""

    def step(length: float, degrees: float) -> complex:
        return cmath.rect(length, math.radians(degrees))

    chain = [complex(-_LINK / 2), complex(_LINK / 2)]
    chain.append(chain[1] + step(_LINK, shape.turns[0]))
    chain[:0] = [chain[0] + step(_LINK, 180 - turn) for turn in shape.turns[1:]]
    elbow = shape.door + step(2, shape.tilt - 90)
    heading = shape.tilt + shape.bend - 90
    targets = [elbow + step(3 + 2.5 * k, heading) for k in range(len(chain))]
    parts = [_around([z], omega + 0.002) for z in (*chain, *targets)]
    parts += [_around(x, _LANE / 2) for x in (chain, [complex(shape.door), elbow, targets[-1]])]
    floor = shapely.union_all(parts, grid_size=0.001)
    shell, *holes = (
        [_rounded(complex(*xy)) for xy in ring.coords[:-1]] for ring in shapely.get_rings(floor)
    )
    return Scene(map(_rounded, chain), map(_rounded, targets), boundary=shell, obstacles=holes)


def _around(path: list[complex], reach: float) -> shapely.Geometry:
    """A polygon that holds all within `reach` of a point or a path."""
    corner = reach / math.cos(math.pi / _SIDES)
    disk = [cmath.rect(corner, math.tau * (k + 0.5) / _SIDES) for k in range(_SIDES)]
    legs = zip(path, path[1:] or path, strict=False)
    ends = ([((z + d).real, (z + d).imag) for z in leg for d in disk] for leg in legs)
    return shapely.union_all([shapely.MultiPoint(points).convex_hull for points in ends])


def _rounded(z: complex) -> tuple[Fraction, Fraction]:
    return Fraction(round(1000 * z.real), 1000), Fraction(round(1000 * z.imag), 1000)


def _by_planning(scene: Scene) -> Plan | Proof | None:
    outcome = unitdisk.plan(scene, time_limit=_SECONDS_FOR_A_PLAN)
    return outcome.plan or outcome.proof


def _by_cells(scene: Scene) -> Plan | Proof | None:
    """The search for cells alone, which is the quicker way to a proof. Its answer is certified."""
    try:
        with Limit(steps=_STEPS_FOR_CELLS):
            found = next(filter(None, candidates(scene)), None)
    except TimeUpError:
        return None
    if isinstance(found, Plan):
        return found if unitdisk.certify(scene, found) else None
    return found if found and unitdisk.certify_proof(scene, found) else None


@dataclass
class Tally:
    """How the scenes ended, by whether they are in the gap, and the best omega with a proof."""

    ends: Counter[tuple[bool, str]] = field(default_factory=Counter)
    best: Real | None = None
    shape: Shape | None = None

    def is_proved(self, shape: Shape, omega: float) -> bool:
        """Tries a room, if it is well formed, has rho ≥ 2, and its free space is connected."""
        scene = room(shape, omega)
        found = unitdisk.check(scene, free_space=True)
        assert found.rho is not None and found.omega is not None and found.parts is not None
        if found.fault or found.rho < 2 or found.rho_between == 0 or len(found.parts) != 1:
            return False
        in_the_gap = 2 * found.omega > 3
        first, second = (_by_planning, _by_cells) if in_the_gap else (_by_cells, _by_planning)
        answer = first(scene) or second(scene)
        is_proof = isinstance(answer, Proof)
        self.ends[in_the_gap, "proved" if is_proof else "planned" if answer else "undecided"] += 1
        if not is_proof:
            return False
        if self.best is None or found.omega > self.best:
            self.best, self.shape = found.omega, shape
        return True

    def summary(self, in_the_gap: bool) -> str:
        counts = (self.ends[in_the_gap, end] for end in ("planned", "proved", "undecided"))
        return " / ".join(map(str, counts))


def search(first: Shape, seconds: float, rng: random.Random) -> Tally:
    """Tries rooms in the gap, at ever greater spreads about the first shape, and then climbs to it.

    The climb raises omega while a shape has a proof, and then varies the best shape so far. It ends
    after `seconds` of processor time.
    """
    tally = Tally()
    for k in range(_ROOMS_IN_THE_GAP):
        tally.is_proved(first.varied(rng, 3 * k / _ROOMS_IN_THE_GAP), _IN_THE_GAP)
    shape, rise, end = first, _FIRST_RISE, time.process_time() + seconds
    while time.process_time() < end:
        omega = _FIRST_OMEGA if tally.best is None else float(tally.best) + rise
        if tally.is_proved(shape, omega):
            continue
        if tally.best is not None and rise > _LEAST_RISE:
            rise = max(_LEAST_RISE, rise / 2.5)
            continue
        tally.is_proved(shape, _IN_THE_GAP)
        shape = (tally.shape or first).varied(rng)
    return tally


def rows(_: Data) -> Rows:
    warm_up()
    for name, first in FAMILIES.items():
        tally = search(first, _SECONDS_FOR_A_CLIMB, random.Random(0))
        shape = tally.shape and [round(x, 2) for x in (*tally.shape.turns, *tally.shape[1:])]
        yield {
            "family": name,
            "omega > 3/2: planned / proved / undecided": tally.summary(in_the_gap=True),
            "omega ≤ 3/2": tally.summary(in_the_gap=False),
            "best omega with a proof": tally.best and tally.best.decimal(),
            "its turns, door, tilt and bend": shape,
        }
