"""The optimal-assignment path set, kept from round to round.

Settling a target only lengthens paths, so every cost stays a lower bound. A cost is made true
only when the matching uses it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..paths.distances import lower_bounds
from ..paths.routes import Route, Router
from ..setting.errors import UnsolvableError
from .matching import Matching

# In radii. A path this much longer than assumed does not disturb the matching.
_ROUNDING = 1e-7


class Assignment:
    """Robots that have not moved yet, each with a shortest route to a target of its own."""

    def __init__(self, router: Router, starts: Sequence[int], targets: Sequence[int]) -> None:
        self.router = router
        self.starts, self.targets = np.array(starts, dtype=int), np.array(targets, dtype=int)
        self.paths: dict[int, Route] = {}
        # blocks[robot, position]: the position ε-blocks the robot's path.
        self._blocks = np.zeros((len(starts), len(router.closed)), dtype=bool)
        self._blocked_paths = np.zeros(len(router.closed), dtype=int)
        self._known: dict[tuple[int, int], Route] = {}
        self._lessons = router.roadmap.lessons
        self._first_costs = lower_bounds(router.roadmap, self.starts, self.targets)
        self._matching = Matching(self._first_costs.copy())
        self._restore(set(range(len(starts))))

    def target_of(self, robot: int) -> int:
        return int(self.targets[self._matching.column_of[robot]])

    def interrupting(self) -> list[int]:
        """The robots whose targets ε-block no path but their own."""
        robots = np.fromiter(self.paths, dtype=int)
        targets = self.targets[self._matching.column_of[robots]]
        found: list[int] = robots[
            self._blocked_paths[targets] == self._blocks[robots, targets]
        ].tolist()
        return found

    def settle(self, mover: int, robot: int) -> None:
        """The mover has taken the robot's target, which now becomes an obstacle."""
        self.router.closed[self.target_of(robot)] = True
        self._matching.delete(mover, int(self._matching.column_of[robot]))
        self._set_path(mover, None)
        self._restore(set())

    def _restore(self, unchecked: set[int]) -> None:
        """Repairs the matching until every cost that it uses is true."""
        matching = self._matching
        while unchecked or matching.unmatched:
            if (changed := matching.repair()) is None:
                raise UnsolvableError(
                    "a part of the free space holds unequal numbers of starts and targets"
                )
            robots, unchecked = sorted(unchecked | changed), set()
            for robot, found in zip(robots, self._routes(robots), strict=True):
                length = found.length if isinstance(found, Route) else found
                self._set_path(robot, found if isinstance(found, Route) else None)
                if not isinstance(found, Route) or matching.slack(robot, length) > _ROUNDING:
                    matching.cost[robot, matching.column_of[robot]] = length
                    matching.release(robot)
            if self._lessons != self.router.roadmap.lessons:
                self._lessons = self.router.roadmap.lessons
                better = lower_bounds(self.router.roadmap, self.starts, self.targets)
                np.maximum(matching.cost, better, out=matching.cost)

    def _routes(self, robots: list[int]) -> list[Route | float]:
        closed, cost = self.router.closed, self._matching.cost
        pairs = [(int(self.starts[robot]), self.target_of(robot)) for robot in robots]
        stale, limits = [], []
        for robot, pair in zip(robots, pairs, strict=True):
            if pair not in self._known or closed[list(self._known[pair].blockers)].any():
                # A long detour is rarely used: look only twice as far as the last time.
                cell = robot, self._matching.column_of[robot]
                limit = cost[cell] + max(0, cost[cell] - self._first_costs[cell]) + 6
                stale.append(pair)
                limits.append(limit if closed.any() else math.inf)
        fresh = dict(zip(stale, self.router.routes(stale, limits), strict=True))
        self._known.update((pair, x) for pair, x in fresh.items() if isinstance(x, Route))
        return [fresh[pair] if pair in fresh else self._known[pair] for pair in pairs]

    def _set_path(self, robot: int, route: Route | None) -> None:
        self._blocked_paths -= self._blocks[robot]
        self._blocks[robot] = False
        self.paths.pop(robot, None)
        if route is not None:
            self.paths[robot] = route
            self._blocks[robot, list(route.blockers)] = True
            self._blocked_paths += self._blocks[robot]
