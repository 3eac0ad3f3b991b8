"""Plans for robots that move together, and finish soon. They are made in floats."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from contextlib import suppress

from unitdisk._kernel import Number, Plan, Real, Scene, UndecidedError
from unitdisk._kernel.filters.batch import ShapeArray, frame_of, walls_of
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import Limit, TimeUpError, check_time

from ..guaranteed.solve import MAX_ROBOTS, require_plannable
from ..setting.problem import Positions, Progress, Solution
from .assignment import goals_of
from .bounds import least_costs
from .large import large_plans
from .lattice import lattices
from .lns import Fleet
from .moves import plan_of
from .network import Network
from .pushing import LargeFleet
from .stages import effort_for, stages
from .stuck import stuck_robots

# The most points of a lattice, and the most distances from them to the targets, that are held.
MAX_POINTS, MAX_DISTANCES = 300_000, 100_000_000
# A plan that is within this factor of its lower bound is not worth a long search.
_NEAR = 1.005

# What each objective minimizes. Of all the plans that the improvement passes, the least is kept.
_COSTS: dict[str, Callable[[Fleet], float]] = {
    "length": lambda fleet: fleet.lengths.sum(),
    "makespan": lambda fleet: fleet.makespan,
    "flowtime": lambda fleet: fleet.flowtime,
}


def plan_together(scene: Scene, seconds: float, minimize: str = "makespan") -> Solution | None:
    """The best candidate for the least makespan or flowtime, if one is found in time."""
    plans = list[Solution]()
    with suppress(TimeUpError, UndecidedError), Limit(seconds):
        require_plannable(scene)
        for found in fleet_plans(scene, minimize, None, is_certified=lambda: bool(plans)):
            if found is not None:
                plans.append(found)
    return plans[-1] if plans else None


def fleet_plans(
    scene: Scene,
    minimize: str,
    progress: Progress | None,
    delay: Number = 0,
    is_certified: Callable[[], bool] = lambda: False,
    on_stuck: Callable[[str], None] = lambda _: None,
) -> Iterator[Solution | None]:
    """Plans within the scene's speeds (by default 1), and None after each lattice with no plan.

    The first plan takes for a contact whatever floats cannot tell from one. In case the certifier
    rejects it, a second is wary of such places. A time limit that passes during the improvement
    gives the best plan so far. The plans stay safe while each robot is up to `delay` late. When a
    lattice fails, or time runs out on it, `on_stuck` is told which robots are stuck and where.
    """
    if len(scene.starts) > MAX_ROBOTS:
        yield from large_plans(scene, minimize, delay)
        return
    if not scene.starts:
        yield Solution(Plan(), Real(0), Real(1), 0.0, guaranteed=False, makespan_lower_bound=0.0)
        return
    for wary in (False, True):
        if is_certified():
            return
        fleet, later = yield from _first_plan(scene, minimize == "flowtime", wary, delay, on_stuck)
        yield from _better_plans(scene, minimize, fleet, later, progress)


def _better_plans(
    scene: Scene, minimize: str, fleet: Fleet, later: Iterator[Fleet], progress: Progress | None
) -> Iterator[Solution]:
    """The best plan that the later stages pass. A large fleet's first plan is offered at once."""
    network, cost, effort = fleet.network, _COSTS[minimize], effort_for(fleet)
    is_large = isinstance(fleet, LargeFleet)
    length, makespan, flowtime = least_costs(scene)

    def solution(paths: list[Array]) -> Solution:
        return Solution(
            plan_of(network, paths),
            Real(0),
            Real(1),
            length,
            guaranteed=False,
            makespan_lower_bound=makespan,
            flowtime_lower_bound=flowtime,
        )

    # For the makespan, a small fleet goes on even at the bound, since its paths still get shorter.
    bound = {"flowtime": flowtime, "makespan": makespan * is_large}.get(minimize, 0.0)
    enough = _NEAR * float(Real(bound) / network.tick_time)
    least, best, offered, done = cost(fleet), list(fleet.paths), None, 0
    if is_large and minimize != "length":
        yield solution(offered := best)
    with suppress(TimeUpError):
        while least > enough and (stage := next(later, None)):
            if cost(stage) <= least:
                least, best = cost(stage), list(stage.paths)
            if progress is not None:
                progress(done := max(done, min(100, 100 * stage.work // effort)), 100)
    if best is not offered:
        yield solution(best)


def _first_plan(
    scene: Scene, flow: bool, wary: bool, delay: Number, on_stuck: Callable[[str], None]
) -> Generator[None, None, tuple[Fleet, Iterator[Fleet]]]:
    """The first fleet whose paths are all finished, and its later stages."""
    positions, frame, count = Positions.of(scene), frame_of(scene), len(scene.starts)
    places, walls = ShapeArray(positions.points, frame), walls_of(scene, frame)
    most = min(MAX_POINTS, MAX_DISTANCES // count)
    for lattice in lattices(scene, places, walls, most):
        check_time()
        network = Network(scene, positions, places, walls, lattice, wary, delay)
        if network.connects and (assigned := goals_of(network, scene.labeled, flow)):
            fleet = None
            with suppress(TimeUpError):
                for fleet in (later := stages(assigned, flow)):
                    if fleet.is_finished:
                        return fleet, later
            if fleet is not None and (words := stuck_robots(scene, fleet)):
                on_stuck(words)
            check_time()
        yield None
    raise UndecidedError(f"no lattice of up to {most:,} points gives a plan")
