"""Plans for robots that move together, and finish soon. They are made in floats."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress

from unitdisk._kernel import Number, Plan, Real, Scene, UndecidedError
from unitdisk._kernel.filters.batch import ShapeArray, frame_of, walls_of
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import Limit, TimeUpError, check_time

from ..guaranteed.solve import require_plannable
from ..setting.problem import Positions, Progress, Solution
from .assignment import goals_of
from .bounds import least_costs
from .crowds import crowd_paths
from .lattice import lattices
from .lns import Fleet
from .moves import plan_of
from .network import Network

# The most points of a lattice, and the most distances from them to the targets, that are held.
MAX_POINTS, MAX_DISTANCES = 300_000, 100_000_000
# The improvement's work for each lattice step of the robots' paths, and its most work in all.
_EFFORT, _MOST_EFFORT = 6_000, 400_000_000


# What each objective minimizes. Of all the plans that the improvement passes, the least is kept.
_COSTS: dict[str, Callable[[Fleet], float]] = {
    "length": lambda fleet: fleet.lengths.sum(),
    "makespan": lambda fleet: fleet.makespan,
    "flowtime": lambda fleet: sum(path[-1, 1] for path in fleet.paths),
}


def plan_together(scene: Scene, seconds: float) -> Solution | None:
    """The first candidate for the least makespan, if one is found in time."""
    with suppress(TimeUpError, UndecidedError), Limit(seconds):
        require_plannable(scene)
        return next(filter(None, fleet_plans(scene, "makespan", None)))
    return None


def fleet_plans(
    scene: Scene,
    minimize: str,
    progress: Progress | None,
    delay: Number = 0,
    is_certified: Callable[[], bool] = lambda: False,
) -> Iterator[Solution | None]:
    """Plans within the scene's speeds (by default 1), and None after each lattice with no plan.

    The first plan takes for a contact whatever floats cannot tell from one. In case the certifier
    rejects it, a second is wary of such places. A time limit that passes during the improvement
    gives the best plan so far. The plans stay safe while each robot is up to `delay` late.
    """
    if not scene.starts:
        yield Solution(Plan(), Real(0), Real(1), 0.0, guaranteed=False, makespan_lower_bound=0.0)
        return
    for wary in (False, True):
        if is_certified():
            return
        fleet = yield from _first_plan(scene, wary, delay)
        length, makespan, flowtime = least_costs(scene)
        plan = plan_of(fleet.network, _improved(fleet, _COSTS[minimize], progress))
        yield Solution(
            plan,
            Real(0),
            Real(1),
            length,
            guaranteed=False,
            makespan_lower_bound=makespan,
            flowtime_lower_bound=flowtime,
        )


def _improved(
    fleet: Fleet, cost: Callable[[Fleet], float], progress: Progress | None
) -> list[Array]:
    effort, least, best = _effort(fleet), cost(fleet), list(fleet.paths)
    with suppress(TimeUpError):
        while fleet.work < effort:
            check_time()
            fleet.step()
            if cost(fleet) <= least:
                least, best = cost(fleet), list(fleet.paths)
            if progress is not None:
                progress(min(100, 100 * fleet.work // effort), 100)
    return best


def _first_plan(scene: Scene, wary: bool, delay: Number) -> Generator[None, None, Fleet]:
    positions, frame, count = Positions.of(scene), frame_of(scene), len(scene.starts)
    places, walls = ShapeArray(positions.points, frame), walls_of(scene, frame)
    most = min(MAX_POINTS, MAX_DISTANCES // count)
    for lattice in lattices(scene, places, walls, most):
        check_time()
        network = Network(scene, positions, places, walls, lattice, wary, delay)
        if network.connects and (assigned := goals_of(network, scene.labeled)):
            fleet = _on_network(*assigned)
            if fleet.makespan < math.inf:
                return fleet
        yield None
    raise UndecidedError(f"no lattice of up to {most:,} points gives a plan")


def _on_network(network: Network, fields: Array, goals: Array, labeled: bool) -> Fleet:
    """Robots are planned in turn. Where that fails or is slow, whole steps are tried as well."""
    fleet, shared = Fleet(network, fields, goals, labeled), network.lattice.shared
    effort = _effort(fleet)

    def is_quick() -> bool:
        return bool(fleet.makespan <= (1.05 if shared else 2) * fleet.shortest.max())

    if fleet.plan_in_turn(len(goals) / 25 if shared else math.inf):
        while fleet.work < effort / (4 if shared else 1) and not is_quick():
            check_time()
            fleet.step()
    paths = None if is_quick() or not network.is_uniform else crowd_paths(network, labeled)
    if paths and max(path[-1, 1] for path in paths) < fleet.makespan:
        fleet = Fleet(network, fields, goals, labeled)
        fleet.adopt(paths)
    while fleet.makespan == math.inf and fleet.work < 4 * effort + _MOST_EFFORT / 40:
        check_time()
        fleet.step()
    return fleet


def _effort(fleet: Fleet) -> int:
    ways = (fleet.shortest / fleet.network.cell + 10).sum()
    return int(min(_EFFORT * ways * max(1, len(fleet.goals) / 100), _MOST_EFFORT))
