"""One request for a plan, with the facts about its scene that several methods need."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from unitdisk._kernel import Number, Plan, Real, Scene

from .guaranteed.solve import shortest_paths
from .guaranteed.walls.cover import Cover
from .setting.mixed import mixed_by, with_limits
from .setting.overlaps import OverlapGraph
from .setting.problem import Progress, Solution
from .setting.separation import Separation, largest_alpha


@dataclass
class Task:
    """`delay` is how far behind the plan each robot may be.

    `speed` is the top speed of equal robots, if it is not 1. A mixed scene holds its own limits.
    `has_plan` is set by whoever certifies the candidates, once one has passed. So is `excess`, the
    best plan's makespan or flowtime over its lower bound. `stuck` is set by the fleet planner, and
    says which robots it last found no way for.
    """

    scene: Scene
    separation: Separation
    minimize: str
    epsilon: Number | None
    alpha: Number | None
    progress: Progress | None
    delay: Number = 0
    speed: Real | None = None
    has_plan: bool = False
    excess: float = math.inf
    stuck: str = ""

    @cached_property
    def is_mixed(self) -> bool:
        return mixed_by(self.scene) is not None

    @cached_property
    def limited_scene(self) -> Scene:
        """The scene with the `speed` in it."""
        return with_limits(self.scene, self.speed, None)

    @cached_property
    def cover(self) -> Cover:
        return Cover(self.scene, self.separation)

    @cached_property
    def overlaps(self) -> OverlapGraph:
        """The pairs of walls that are too near each other for a robot to pass between."""
        return OverlapGraph(self.scene)

    @cached_property
    def assignment(self) -> tuple[list[int], float]:
        """A target for each robot, and the total length of their shortest paths."""
        return shortest_paths(self.scene, self.cover.positions)

    @property
    def epsilon_for_robots(self) -> Real:
        """About the least ε that ρ allows."""
        rho = self.separation.rho
        return Real(0 if rho is None else min(64, max(0, math.ceil(64 * (2 - rho / 2))))) / 64

    @property
    def epsilon_for_walls(self) -> Real:
        """About the greatest ε that ω allows."""
        omega = self.separation.omega
        return Real(64 if omega is None else min(64, math.floor(64 * (omega - 1)))) / 64

    def epsilons(self, *usual: Real) -> list[Real]:
        """The given ε, or else these without repeats."""
        distinct = [x for k, x in enumerate(usual) if x not in usual[:k]]
        return distinct if self.epsilon is None else [Real(self.epsilon)]

    def alpha_for(self, epsilon: Real) -> Real:
        return largest_alpha(self.separation, epsilon) if self.alpha is None else Real(self.alpha)

    def solution(self, plan: Plan, epsilon: Real) -> Solution:
        """A plan that no theorem backs."""
        return Solution(
            plan, epsilon, self.alpha_for(epsilon), self.assignment[1], guaranteed=False
        )
