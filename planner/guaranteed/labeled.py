"""Labeled robots at ρ = ω = 2: each takes a shortest path around the occupied positions."""

from __future__ import annotations

import math
from collections.abc import Iterator

from unitdisk._kernel import UndecidedError
from unitdisk._kernel.filters.fit import start_name, target_name

from ..paths.routes import Route, Router
from ..setting.errors import UnsolvableError
from ..setting.problem import Positions, Round


def labeled_bound(router: Router, positions: Positions) -> float:
    """The total length, in radii, of the shortest paths that ignore the other robots."""
    pairs = list(zip(positions.starts, positions.targets, strict=True))
    scene, total = router.roadmap.scene, 0.0
    for robot, route in enumerate(router.routes(pairs, [math.inf] * len(pairs))):
        if not isinstance(route, Route):
            start, target = start_name(scene, robot), target_name(scene, robot)
            raise UnsolvableError(f"walls part {start} from {target}")
        total += route.length
    return total


def labeled_rounds(router: Router, positions: Positions) -> Iterator[Round]:
    """The router's disks have radius 1, so a path overlaps a resting robot by at most 1."""
    router.closed[positions.starts] = True
    for robot, (start, target) in enumerate(zip(positions.starts, positions.targets, strict=True)):
        router.closed[start] = False
        if (route := router.route(start, target)) is None:
            name = router.roadmap.scene.name_of(robot)
            raise UndecidedError(f"{name} finds no way around the others")
        router.closed[target] = True
        yield Round(robot, route.pieces, target)
