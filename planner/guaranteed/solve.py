"""The planner's entry points."""

from __future__ import annotations

from collections.abc import Iterator

from unitdisk._kernel import InputError, Number, Piece, Point, Real, Scene

from ..paths.roadmap import Roadmap
from ..paths.routes import Router
from ..setting.errors import OutsideGuaranteesError, TooLargeError
from ..setting.problem import Positions, Progress, Round, Solution, scaled
from ..setting.separation import Separation, choose_parameters, papers_taper, require_fit
from .assignment import Assignment
from .labeled import labeled_bound, labeled_rounds
from .schedule import schedule
from .unlabeled import unlabeled_rounds

MAX_ROBOTS = 5000


def solve(
    scene: Scene,
    *,
    epsilon: Number | None = None,
    alpha: Number | None = None,
    progress: Progress | None = None,
) -> Solution:
    """Runs the paper's algorithm. The plan is not certified: `unitdisk.plan` does both.

    Raises `InputError` if the robots do not fit, `OutsideGuaranteesError` if the scene is not
    separated enough, and `UnsolvableError` if some robot can reach no target of its own.
    A scene of more than `MAX_ROBOTS` robots raises `UndecidedError`.

    >>> solve(Scene(starts=[(0, 0), (4, 0)], targets=[(0, 9), (4, 9)])).lower_bound
    18.0
    """
    check_parameters(epsilon, alpha)
    separation = require_plannable(scene)
    if not separation.guaranteed:
        needs = "rho ≥ 2 and omega ≥ 2" if scene.labeled else "rho ≥ 4 − 2ε and a matching omega"
        raise OutsideGuaranteesError(
            f"outside the guarantees, which need {needs}: {separation.summary()}"
        )
    if len(scene.starts) <= 1:
        overlap, share = Real(epsilon or 0), Real(1 if alpha is None else alpha)
    else:
        overlap, share = choose_parameters(separation, epsilon, alpha)
    return run_algorithm(scene, overlap, share, alpha is not None, progress)


def check_parameters(epsilon: Number | None, alpha: Number | None) -> None:
    for name, value in (("epsilon", epsilon), ("alpha", alpha)):
        if value is not None and not 0 <= Real(value) <= 1:
            raise InputError(f"{name}: must be from 0 to 1, not {Real(value).decimal()}")


def require_plannable(scene: Scene) -> Separation:
    """Measures a scene. Refuses one whose pairs of paths and positions might not fit in memory."""
    separation = require_fit(scene)
    if (count := len(scene.starts)) > MAX_ROBOTS:
        raise TooLargeError(f"{count:,} robots are past the planner's limit of {MAX_ROBOTS:,}")
    return separation


def run_algorithm(
    scene: Scene,
    overlap: Real,
    share: Real,
    fixed_taper: bool,
    progress: Progress | None,
) -> Solution:
    """The algorithm with ε = `overlap` and α = `share`, whether the scene allows them or not."""
    positions = Positions.of(scene)
    disks = [scene.radius * (2 - overlap)] * len(positions.points)
    router = Router(Roadmap(scene, positions.points, disks))
    if scene.labeled:
        bound = labeled_bound(router, positions)
        turns: Iterator[tuple[Round, bool]] = (
            (x, False) for x in labeled_rounds(router, positions)
        )
    else:
        assignment = Assignment(router, positions.starts, positions.targets)
        bound = sum(path.length for path in assignment.paths.values())
        turns = unlabeled_rounds(assignment, positions)
    rounds, switches = [], 0
    for turn, switched in turns:
        rounds.append(turn)
        switches += switched
        if progress is not None:
            progress(len(rounds), len(scene.starts))
    taper = papers_taper(overlap, share) if fixed_taper else None
    plan = schedule(scene, positions, rounds, overlap, taper)
    return Solution(plan, overlap, share, scaled(scene, bound), switches)


def shortest_paths(scene: Scene, positions: Positions) -> tuple[list[int], float]:
    """A target for each robot, and the total length of their shortest paths."""
    router = Router(Roadmap(scene, positions.points, [scene.radius] * len(positions.points)))
    if scene.labeled:
        return positions.targets, scaled(scene, labeled_bound(router, positions))
    best = Assignment(router, positions.starts, positions.targets)
    goals = [best.target_of(robot) for robot in range(len(scene.starts))]
    return goals, scaled(scene, sum(path.length for path in best.paths.values()))


def shortest_path(scene: Scene, start: Point, target: Point) -> tuple[Piece, ...] | None:
    """A shortest path for one robot in the scene's workspace, or None if there is none.

    >>> post = Scene([], [], obstacles=[[(0, 0)]])
    >>> [type(piece).__name__ for piece in shortest_path(post, Point(-3, 0), Point(3, 0))]
    ['Segment', 'Arc', 'Segment']
    """
    scene.require_plain("a shortest path")
    scene = scene.replace(starts=[start], targets=[target])
    require_fit(scene)
    positions = Positions.of(scene)
    router = Router(Roadmap(scene, positions.points, [scene.radius] * len(positions.points)))
    route = router.route(positions.starts[0], positions.targets[0])
    return None if route is None else route.pieces
