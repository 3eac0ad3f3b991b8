"""The stages of planning on one network, and how much work each of them gets."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

from .assignment import Assignment
from .convoys import lane_paths, must_pass_in_single_file
from .crowds import crowd_paths
from .lns import Fleet
from .pushing import LargeFleet, PushingFleet
from .traffic import ARRIVAL

# The work for each lattice step of the robots' paths, and the most work for a fleet and for a large
# one: about 7 s and a minute.
_EFFORT, _MOST_EFFORT, _MOST_EFFORT_IF_LARGE = 6_000, 400_000_000, 4_000_000_000
# The annealing cools from this heat to none over the first four fifths of its work.
_HEAT = 2.0
# A fleet is large from so many robots on, or if their ways cross so many cells in all.
_MANY_ROBOTS, _MANY_CELLS = 500, 50_000


def stages(assigned: Assignment, flow: bool) -> Iterator[Fleet]:
    """The fleet after each step of work. Its paths may be unfinished, and may stay so.

    Robots are planned in turn. Where that fails or is slow, convoys, shunting and whole steps of
    the lattice are tried as well. The neighbourhood search then improves the best of these.
    """
    network, fleet = assigned.network, _fleet(assigned, flow)
    shared, effort = network.lattice.shared, effort_for(fleet)
    patience = min(effort, _MOST_EFFORT)
    if _is_packed(fleet) and (paths := crowd_paths(network, assigned.labeled, "makespan")):
        fleet.adopt(paths)
        yield fleet
        yield from _steps(fleet, effort, until=lambda _: False)
        return
    yield fleet
    if hopeful := fleet.plan_in_turn(len(fleet.goals) / 25 if shared else math.inf):
        yield fleet
    if not fleet.is_finished and must_pass_in_single_file(assigned):
        return
    if not (shared or _is_quick(fleet)):
        for paths in lane_paths(assigned):
            yield (fleet := _better(fleet, assigned, paths))
    if hopeful:
        yield from _steps(fleet, patience / (4 if shared else 1), until=_is_quick)
    if not _is_quick(fleet):
        steps = crowd_paths(network, assigned.labeled, "flowtime" if flow else "makespan")
        yield (fleet := _better(fleet, assigned, steps))
    if shared and not fleet.is_finished:
        for paths in lane_paths(assigned):
            yield (fleet := _better(fleet, assigned, paths))
    yield from _steps(fleet, 4 * patience + _MOST_EFFORT / 40, until=lambda f: f.is_finished)
    if fleet.is_finished:
        yield from _steps(fleet, effort, until=lambda _: False)
        yield from _annealed(fleet, min(effort, _MOST_EFFORT - effort))


def _annealed(fleet: Fleet, work: int) -> Iterator[Fleet]:
    """More steps for the makespan, which at first may do harm, to leave a local optimum."""
    end = fleet.work + work
    for _ in _steps(fleet, end, until=lambda f: f.flow):
        fleet.heat = _HEAT * max(0.0, 1.25 * (end - fleet.work) / work - 0.25)
        yield fleet


def _better(fleet: Fleet, assigned: Assignment, paths: list[Array] | None) -> Fleet:
    """The fleet, or a new one on these paths if they arrive sooner."""
    arrivals = [path[-1, ARRIVAL] for path in paths or ()]
    if paths and (sum(arrivals) < fleet.flowtime if fleet.flow else max(arrivals) < fleet.makespan):
        fleet = _fleet(assigned, fleet.flow)
        fleet.adopt(paths)
    return fleet


def effort_for(fleet: Fleet) -> int:
    ways = (fleet.shortest / fleet.network.cell + 10).sum()
    most = _MOST_EFFORT_IF_LARGE if isinstance(fleet, LargeFleet) else _MOST_EFFORT
    return int(min(_EFFORT * ways * max(1, len(fleet.goals) / 100), most))


def _fleet(assigned: Assignment, flow: bool) -> Fleet:
    network, fields, goals, _ = assigned
    cells = fields[goals, network.starts].sum() / network.cell
    if len(goals) >= _MANY_ROBOTS or cells >= _MANY_CELLS:
        return LargeFleet(*assigned, flow)
    return (PushingFleet if flow else Fleet)(*assigned, flow)


def _steps(fleet: Fleet, work: float, until: Callable[[Fleet], bool]) -> Iterator[Fleet]:
    while fleet.work < work and not until(fleet):
        check_time()
        fleet.step()
        yield fleet


def _is_packed(fleet: Fleet) -> bool:
    """Whether planning in turn is slower than whole steps, and gives a later makespan too."""
    is_dense = len(fleet.goals) > len(fleet.network.points) / 4
    return is_dense and isinstance(fleet, LargeFleet) and fleet.labeled and not fleet.flow


def _is_quick(fleet: Fleet) -> bool:
    """Whether a plan in whole steps has little hope of being better."""
    if fleet.flow:
        return bool(fleet.flowtime <= 2 * fleet.shortest.sum())
    share = (1.3 if isinstance(fleet, LargeFleet) else 1.05) if fleet.network.lattice.shared else 2
    return bool(fleet.makespan <= share * fleet.shortest.max())
