"""Plans for scenes outside the guarantees. Any of them may be invalid, so each is certified."""

from __future__ import annotations

import math
import random
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count

from unitdisk._kernel import Number, Proof, Real, Scene, UndecidedError

from ..guaranteed.schedule import schedule
from ..guaranteed.solve import require_plannable, run_algorithm, shortest_paths
from ..setting.errors import TooLargeError, UnsolvableError
from ..setting.problem import Positions, Progress, Solution, Tick, TimeUpError, deadline
from ..setting.separation import Separation, largest_alpha, papers_taper
from .places import Places
from .search import Shuffle


def attempts(
    scene: Scene,
    time_limit: float,
    *,
    epsilon: Number | None = None,
    alpha: Number | None = None,
    progress: Progress | None = None,
    refuted: Callable[[Proof], None] | None = None,
    together: bool = False,
) -> Iterator[Solution]:
    """Candidate plans, always in the same order, until `time_limit` seconds have passed.

    A given `epsilon` or `alpha` holds for every candidate. `refuted` is called with each candidate
    proof that two robots fail on their own, and may end the search by raising. With `together`,
    the last part of the time goes to a plan in which the robots move together.
    Raises `UnsolvableError` if walls part the starts from their targets.
    """
    share = max(time_limit / 4, min(time_limit / 2, 3)) if together and time_limit >= 2 else 0
    tick, end = deadline(time_limit - share), time.monotonic() + time_limit

    def report(done: int, total: int) -> None:
        tick()
        if progress is not None:
            progress(done, total)

    try:
        report(0, len(scene.starts))
        for found in _candidates(scene, epsilon, alpha, report, tick):
            if isinstance(found, Solution):
                yield found
            elif refuted is not None:
                refuted(found)
    except TimeUpError:
        if share:
            from ..fleet.together import plan_together

            if found_together := plan_together(scene, end - time.monotonic(), progress):
                yield replace(found_together, epsilon=Real(epsilon or 0))


def _candidates(
    scene: Scene, epsilon: Number | None, alpha: Number | None, report: Progress, tick: Tick
) -> Iterator[Solution | Proof]:
    separation, positions = require_plannable(scene), Positions.of(scene)
    tick()
    goals, bound = shortest_paths(scene, positions, tick)
    for_robots, for_walls = _half_guaranteed(separation)

    def levels(*usual: Real) -> list[Real]:
        kept = [x for k, x in enumerate(usual) if x not in usual[:k]]
        return kept if epsilon is None else [Real(epsilon)]

    def share(level: Real) -> Real:
        return largest_alpha(separation, level) if alpha is None else Real(alpha)

    for level in () if scene.labeled else levels(for_robots, for_walls):
        try:
            found = run_algorithm(scene, level, share(level), alpha is not None, report, tick)
        except TooLargeError:
            raise
        except (UndecidedError, UnsolvableError):
            continue
        yield replace(found, guaranteed=False)
    rng = random.Random(0)
    for effort in count(1):
        for level in levels(for_walls, Real(0), Real(1)):
            report(0, len(goals))
            places = Places(
                scene, positions, level, min(60 * effort, 400) + len(goals) // 4, rng, tick
            )
            shuffle = Shuffle(places, goals, scene.labeled, rng, report)
            if (rounds := shuffle.run((30 + 8 * len(goals)) * effort)) is not None:
                taper = None if alpha is None else papers_taper(level, share(level))
                plan = schedule(scene, places.positions, rounds, level, taper)
                yield Solution(plan, level, share(level), bound, guaranteed=False)
        if effort == 1:
            from ..meshes.search import candidates

            level = Real(epsilon or 0)
            for answer in candidates(scene, tick):
                yield (
                    answer
                    if isinstance(answer, Proof)
                    else Solution(answer, level, share(level), bound, guaranteed=False)
                )


def _half_guaranteed(separation: Separation) -> tuple[Real, Real]:
    """About the least ε that ρ allows, and the greatest that ω allows."""
    rho, omega = separation.rho, separation.omega
    low = 0 if rho is None else min(64, max(0, math.ceil(64 * (2 - rho / 2))))
    high = 64 if omega is None else min(64, math.floor(64 * (omega - 1)))
    return Real(low) / 64, Real(high) / 64
