"""Algorithm 1 of Farhana, Filtser and Goldshtein: unlabeled robots, one at a time."""

from __future__ import annotations

from collections.abc import Iterator

from unitdisk._kernel import Piece, Point, Segment, UndecidedError, closest_point

from ..paths.routes import Route
from ..setting.problem import Positions, Round
from .assignment import Assignment


def unlabeled_rounds(assignment: Assignment, positions: Positions) -> Iterator[tuple[Round, bool]]:
    """Each round, and whether it needed a switch. The clearance paths are added by `schedule`."""
    waiting = {start: robot for robot, start in enumerate(positions.starts)}

    def blockers(robot: int) -> set[int]:
        return (assignment.paths[robot].blockers.keys() & waiting.keys()) - {
            positions.starts[robot]
        }

    while waiting:
        # Any ε-interrupting target will do. One whose path is not blocked saves a switch.
        if not (candidates := assignment.interrupting()):
            raise UndecidedError("every target blocks another robot's path")
        robot = next((k for k in candidates if not blockers(k)), candidates[0])
        mover, pieces = robot, assignment.paths[robot].pieces
        if blocking := blockers(robot):
            start, pieces = switch_path(assignment.paths[robot], blocking, positions.points)
            mover = waiting[start]
        yield Round(mover, pieces, assignment.target_of(robot)), mover != robot
        del waiting[positions.starts[mover]]
        assignment.settle(mover, robot)


def switch_path(
    route: Route, blocking: set[int], points: list[Point]
) -> tuple[int, tuple[Piece, ...]]:
    """The last position to block the route, and its way onto the route and along it to the end.

    It joins at its last locally closest point that is nearer than 2 − ε.
    """
    number = max(route.blockers[k] for k in blocking)
    piece = route.pieces[number]
    entries = [
        (k, closest_point(piece, points[k]))
        for k in sorted(blocking)
        if route.blockers[k] == number
    ]
    # On a piece of less than half a turn, further from its start means later.
    last, entry = max(entries, key=lambda found: (found[1] - piece.start).norm_squared())
    while number > 0 and entry == route.pieces[number].start:
        number -= 1
        entry = closest_point(route.pieces[number], points[last])
        if entry == route.pieces[number].end:
            break
    piece = route.pieces[number]
    pieces = (
        Segment(points[last], entry),
        piece.between(entry, piece.end),
        *route.pieces[number + 1 :],
    )
    return last, tuple(p for p in pieces if p.start != p.end)
