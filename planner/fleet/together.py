"""Plans for robots that move together, and finish soon. Floats make them, so each is certified."""

from __future__ import annotations

import math
from contextlib import suppress

import numpy as np

from unitdisk._kernel import Plan, Real, Scene, UndecidedError
from unitdisk._kernel.filters.batch import ShapeArray, frame_of, walls_of
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.compiled import compile_time

from ..guaranteed.solve import require_plannable
from ..paths.distances import lower_bounds
from ..paths.roadmap import Roadmap
from ..setting.problem import Positions, Progress, Solution, Tick, TimeUpError, deadline
from . import tswap as steps
from .crowds import crowd_paths
from .lattice import lattices
from .lns import Fleet
from .network import Network

# The lattice's points, and the distances from them to the targets, that are held in memory.
MAX_POINTS, MAX_DISTANCES = 300_000, 100_000_000
# Work for each step of the robots' ways, up to 100 robots, and in all.
_EFFORT, _MOST_EFFORT = 6_000, 400_000_000


def plan_together(
    scene: Scene, seconds: float, progress: Progress | None = None, wary: bool = False
) -> Solution | None:
    """A plan at a speed of at most 1, if one is found in time. Time spent compiling is not counted.

    The plan depends on the scene alone, unless the time cuts its improvement short. Unless it is
    `wary`, it takes for a contact what floats cannot tell from one.
    """
    require_plannable(scene)
    if not scene.starts:
        return Solution(Plan(), Real(0), Real(1), 0.0, guaranteed=False, makespan_lower_bound=0.0)
    tick, positions = deadline(seconds, compile_time), Positions.of(scene)
    try:
        tick()
        if (fleet := _first_plan(scene, positions, wary, tick)) is None:
            return None
    except TimeUpError:
        return None
    length, makespan = least_costs(scene, tick)
    effort = _effort(fleet)
    with suppress(TimeUpError):
        while fleet.work < effort:
            tick()
            fleet.step()
            if progress is not None:
                progress(min(100, 100 * fleet.work // effort), 100)
    plan = fleet.network.plan(fleet.paths)
    return Solution(plan, Real(0), Real(1), length, guaranteed=False, makespan_lower_bound=makespan)


def least_costs(scene: Scene, tick: Tick) -> tuple[float, float]:
    """Lower bounds on the total length and on the makespan, from shortest paths for each alone.

    Straight lines stand in for them if the tangent graph is too large, or the time is up.
    """
    if not scene.starts:
        return 0.0, 0.0
    positions, radius = Positions.of(scene), scene.radius
    starts, targets = np.array(positions.starts), np.array(positions.targets)
    try:
        roadmap = Roadmap(scene, positions.points, [radius] * len(positions.points), tick)
        costs = lower_bounds(roadmap, starts, targets, few=0)
    except (TimeUpError, UndecidedError):
        z = ShapeArray(positions.points, frame_of(scene)).floats.a
        costs = abs(z[targets] - z[starts, None])
    if scene.labeled:
        total, longest = costs.trace(), costs.diagonal().max()
    else:
        from scipy.optimize import linear_sum_assignment

        total, longest = costs[linear_sum_assignment(costs)].sum(), steps.bottleneck(costs)
    # The distances are true only up to rounding.
    total, longest = (float(radius * Real(x * (1 - 1e-12))) for x in (total, longest))
    return total, longest


def _first_plan(scene: Scene, positions: Positions, wary: bool, tick: Tick) -> Fleet | None:
    frame, count = frame_of(scene), len(scene.starts)
    places, walls = ShapeArray(positions.points, frame), walls_of(scene, frame)
    for lattice in lattices(scene, places, walls, min(MAX_POINTS, MAX_DISTANCES // count)):
        tick()
        network = Network(scene, positions, places, walls, lattice, wary)
        if network.connects:
            fields = network.fields(tick)
            goals = np.arange(count) if scene.labeled else steps.assign(fields[:, network.starts].T)
            assert goals is not None
            fleet = _on_network(network, fields, goals, scene.labeled, tick)
            if fleet.makespan < math.inf:
                return fleet
    return None


def _on_network(network: Network, fields: Array, goals: Array, labeled: bool, tick: Tick) -> Fleet:
    """Robots are planned in turn. Where that fails or is slow, whole steps are tried as well."""
    fleet, shared = Fleet(network, fields, goals, labeled), network.lattice.shared
    effort = _effort(fleet)

    def is_quick() -> bool:
        return bool(fleet.makespan <= (1.05 if shared else 2) * fleet.shortest.max())

    if fleet.plan_in_turn(len(goals) / 25 if shared else math.inf, tick):
        while fleet.work < effort / (4 if shared else 1) and not is_quick():
            tick()
            fleet.step()
    paths = None if is_quick() else crowd_paths(network, labeled, tick)
    if paths and max(path[-1, 1] for path in paths) < fleet.makespan:
        fleet = Fleet(network, fields, goals, labeled)
        fleet.adopt(paths)
    while fleet.makespan == math.inf and fleet.work < 4 * effort + _MOST_EFFORT / 40:
        tick()
        fleet.step()
    return fleet


def _effort(fleet: Fleet) -> int:
    ways = (fleet.shortest / fleet.network.cell + 10).sum()
    return int(min(_EFFORT * ways * max(1, len(fleet.goals) / 100), _MOST_EFFORT))
