"""Plans for robots that move together, and finish soon. They are made in floats."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from typing import NamedTuple

from unitdisk._kernel import Number, Plan, Real, Scene, UndecidedError
from unitdisk._kernel.filters.batch import ShapeArray, frame_of, walls_of
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import Limit, TimeUpError, check_time

from ..guaranteed.solve import MAX_ROBOTS, require_plannable
from ..setting.problem import Positions, Progress, Solution
from .assignment import goals_of
from .bounds import Bounds, least_costs
from .large import large_plans
from .lattice import lattices
from .lns import Fleet
from .moves import plan_of
from .network import Network
from .pushing import LargeFleet
from .sipp import TRUE_SHARE
from .stages import effort_for, stages
from .stuck import stuck_robots

# The most points of a lattice, and the most distances from them to the targets, that are held.
MAX_POINTS, MAX_DISTANCES = 300_000, 100_000_000
# A plan that is within this factor of its lower bound is not worth a long search.
_NEAR = 1.005
# Ways on a lattice that are longer than the bound by this factor have missed a short cut.
_DETOUR = 1.03

# What each objective minimizes. Of all the plans that the improvement passes, the least is kept.
_COSTS: dict[str, Callable[[Fleet], float]] = {
    "length": lambda fleet: fleet.lengths.sum(),
    "makespan": lambda fleet: fleet.makespan,
    "flowtime": lambda fleet: fleet.flowtime,
}


class _FirstPlan(NamedTuple):
    fleet: Fleet  # the first on its lattice whose paths are all finished
    later: Iterator[Fleet]  # the stages after it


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
        yield least_costs(scene).beside(Plan())
        return
    for wary in (False, True):
        if is_certified():
            return
        tries = _first_plans(scene, minimize == "flowtime", wary, delay, on_stuck)
        while (first := next(tries)) is None:
            yield None
        fleet = first.fleet
        arrivals = _in_time(fleet, fleet.arrivals) if minimize == "makespan" else None
        bounds = least_costs(scene, arrivals=arrivals)
        least = yield from _better_plans(first, minimize, bounds, progress)
        with suppress(UndecidedError):
            if _misses_a_way(fleet, minimize, bounds) and (second := next(tries)):
                yield from _better_plans(second, minimize, bounds, None, least)


def _in_time(fleet: Fleet, ticks: Array) -> Array | None:
    """Ticks as times of the scene, or None if floats cannot hold those."""
    unit = fleet.network.tick_time
    return ticks * float(unit) if 1e-200 < unit < 1e200 else None


def _misses_a_way(fleet: Fleet, minimize: str, bounds: Bounds) -> bool:
    """Whether the lattice's shortest ways are so far above the bound that it lacks a short cut."""
    if minimize == "length" or fleet.network.lattice.shared or isinstance(fleet, LargeFleet):
        return False
    alone = fleet.shortest.sum() if fleet.flow else fleet.shortest.max()
    bound = Real(bounds.flowtime if fleet.flow else bounds.makespan) / fleet.network.tick_time
    return bool(TRUE_SHARE * alone > _DETOUR * float(bound))


def _better_plans(
    first: _FirstPlan,
    minimize: str,
    bounds: Bounds,
    progress: Progress | None,
    to_beat: Real | None = None,
) -> Generator[Solution, None, Real]:
    """The best plan that the later stages pass, if its cost is below `to_beat`. Returns that cost.

    A large fleet's first plan is offered at once.
    """
    fleet, later = first
    network, cost, effort = fleet.network, _COSTS[minimize], effort_for(fleet)
    is_large = isinstance(fleet, LargeFleet)
    enough = _NEAR * float(Real(getattr(bounds, minimize)) / network.tick_time)
    least, best, offered, done = cost(fleet), list(fleet.paths), None, 0
    if is_large and minimize != "length" and to_beat is None:
        yield bounds.beside(plan_of(network, offered := best))
    with suppress(TimeUpError):
        for stage in later:
            # Near its bound, a small fleet's paths still get shorter, but annealing gains nothing.
            if least <= enough and (stage.heat or stage.flow or is_large):
                break
            if cost(stage) <= least:
                least, best = cost(stage), list(stage.paths)
            if progress is not None:
                progress(done := max(done, min(100, 100 * stage.work // effort)), 100)
    time = Real(float(least)) * network.tick_time
    if best is not offered and (to_beat is None or time < to_beat):
        yield bounds.beside(plan_of(network, best))
    return time


def _first_plans(
    scene: Scene, flow: bool, wary: bool, delay: Number, on_stuck: Callable[[str], None]
) -> Iterator[_FirstPlan | None]:
    """One for each lattice, or None if it fails. After the last, it raises `UndecidedError`."""
    positions, frame, count = Positions.of(scene), frame_of(scene), len(scene.starts)
    places, walls = ShapeArray(positions.points, frame), walls_of(scene, frame)
    most = min(MAX_POINTS, MAX_DISTANCES // count)
    for lattice in lattices(scene, places, walls, most):
        check_time()
        network = Network(scene, positions, places, walls, lattice, wary, delay)
        assigned = network.connects and goals_of(network, scene.labeled, flow)
        yield _first_plan(scene, stages(assigned, flow), on_stuck) if assigned else None
    raise UndecidedError(f"no lattice of up to {most:,} points gives a plan")


def _first_plan(
    scene: Scene, later: Iterator[Fleet], on_stuck: Callable[[str], None]
) -> _FirstPlan | None:
    fleet = None
    with suppress(TimeUpError):
        for fleet in later:
            if fleet.is_finished:
                return _FirstPlan(fleet, later)
    if fleet is not None and (words := stuck_robots(scene, fleet)):
        on_stuck(words)
    check_time()
    return None
