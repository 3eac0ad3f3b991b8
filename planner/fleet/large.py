"""Fleets too large for any other method: labeled robots that are alike, on a lattice of their own.

They get the plan in whole steps, which is not improved afterwards.
"""

from __future__ import annotations

from collections.abc import Iterator

from unitdisk._kernel import Number, Scene, UndecidedError
from unitdisk._kernel.filters.batch import ShapeArray, frame_of, walls_of

from ..guaranteed.solve import MAX_ROBOTS
from ..setting.errors import TooLargeError
from ..setting.problem import Positions, Solution
from .bounds import least_costs
from .crowds import crowd_paths
from .lattice import lattices
from .moves import plan_of
from .network import Network

# The most points of a lattice, and the most distances from them to the targets, of two bytes each.
_MOST_POINTS, _MOST_DISTANCES = 300_000, 1_000_000_000


def large_plans(scene: Scene, minimize: str, delay: Number) -> Iterator[Solution]:
    network = _network(scene, delay)
    if not (paths := network.connects and crowd_paths(network, True, minimize)):
        raise UndecidedError("the robots find no way in whole steps of their lattice")
    yield least_costs(scene).beside(plan_of(network, paths))


def _network(scene: Scene, delay: Number) -> Network:
    positions, frame, count = Positions.of(scene), frame_of(scene), len(scene.starts)
    places, walls = ShapeArray(positions.points, frame), walls_of(scene, frame)
    most = min(_MOST_POINTS, _MOST_DISTANCES // count)
    lattice = next(lattices(scene, places, walls, most), None)
    if scene.labeled and lattice is not None and lattice.shared:
        network = Network(scene, positions, places, walls, lattice, False, delay)
        if network.is_uniform and count * len(network.points) <= _MOST_DISTANCES:
            return network
    raise TooLargeError(
        f"{count:,} robots are past the planner's limit of {MAX_ROBOTS:,}, unless they are labeled "
        f"and alike, on a square lattice of at most {most:,} points, with no moving disk and no "
        "limit on acceleration"
    )
