"""Our own planner, made to start each round afresh as the paper describes it."""

from __future__ import annotations

from certify import certify_plan
from kernel import Circle, Scene
from planner.separation import choose_parameters, measure
from unitdisk._planner.guaranteed.assignment import Assignment
from unitdisk._planner.guaranteed.schedule import schedule
from unitdisk._planner.guaranteed.unlabeled import unlabeled_rounds
from unitdisk._planner.paths.roadmap import Roadmap
from unitdisk._planner.paths.routes import Router
from unitdisk._planner.setting.problem import Positions, Round


def plan_afresh(scene: Scene) -> int:
    """Plans and certifies, and gives the number of moves.

    Each round builds the tangent graph about the settled targets, all distances and the assignment.
    """
    epsilon, _ = choose_parameters(measure(scene))
    whole = Positions.of(scene)
    robots, targets, rounds = list(range(len(scene.starts))), list(whole.targets), []
    obstacles = list(scene.obstacles)
    while robots:
        rest = scene.replace(
            starts=[scene.starts[k] for k in robots],
            targets=[whole.points[k] for k in targets],
            obstacles=obstacles,
        )
        positions = Positions.of(rest)
        disks = [scene.radius * (2 - epsilon)] * len(positions.points)
        router = Router(Roadmap(rest, positions.points, disks))
        assignment = Assignment(router, positions.starts, positions.targets)
        turn, _ = next(unlabeled_rounds(assignment, positions))
        goal = targets.pop(positions.targets.index(turn.goal))
        rounds.append(Round(robots.pop(turn.robot), turn.pieces, goal))
        obstacles.append(Circle(whole.points[goal], scene.radius * (1 - epsilon)))
    plan = schedule(scene, whole, rounds, epsilon, None)
    assert certify_plan(scene, plan)
    return len(plan.moves)
