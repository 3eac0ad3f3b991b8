"""Small scenes for a mixed fleet: radii, speeds, accelerations and moving disks, in any mix.

Starts, targets, obstacles and the ends of the disks' ways lie on the slots of a grid, which are at
least 2 apart, so robots of radius up to 1 fit. Nothing promises that a scene has a plan.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

from unitdisk._kernel import Circle, Move, MovingDisk, Point, Real, Ring, Scene
from unitdisk._kernel.geometry.ring import Bend
from unitdisk._kernel.model.scene import Obstacle

from .choices import Choices

_MOST_ROBOTS = 6


@dataclass(frozen=True)
class Request:
    """A scene, an objective, and the `limits` that both `plan` and `certify` are given."""

    scene: Scene
    minimize: Literal["makespan", "flowtime"]
    limits: dict[str, Real]


def request(choose: Choices, labeled: bool | None, max_robots: int) -> Request:
    scene = _scene(choose, 1 + choose.below(min(max_robots, _MOST_ROBOTS)))
    scene = scene.replace(labeled=bool(choose.below(2)) if labeled is None else labeled)
    limits = {}
    if choose.below(3) == 2:
        limits["delay"] = choose.number([1, 0.25, 5], ["1/3", "1/1000"])
    if choose.below(8) == 7:
        limits["max_speed"] = _speed(choose)
    is_plain = not (scene.radii or scene.speeds or scene.accelerations or scene.movers)
    if is_plain or choose.below(8) == 7:
        limits["max_acceleration"] = _acceleration(choose)
    minimize: Literal["makespan", "flowtime"] = "flowtime" if choose.below(2) else "makespan"
    return Request(scene.transformed(**choose.placement()), minimize, limits)


def _scene(choose: Choices, count: int) -> Scene:
    pitch = choose.number([4, 3, 2.5, 2, 5], ["10/3", "2*sqrt(2)"])
    columns, rows = 4 + choose.below(4), 4 + choose.below(2)
    slots = [Point(i, j) * pitch for i in range(columns) for j in range(rows)]

    def taken(free: list[Point]) -> Point:
        return free.pop(choose.below(len(free)))

    obstacles = [_obstacle(choose, taken(slots), pitch / 2) for _ in range(choose.below(5))]
    ends = [(taken(slots), taken(slots)) for _ in range(choose.pick([0, 0, 1, 2, 3]))]
    obstacles += [_mover(choose, first, choose.pick(slots), last) for first, last in ends]
    starts, targets = ([taken(free) for _ in range(count)] for free in (slots[:], slots[:]))
    own: dict[str, Any] = {
        key: [draw(choose) for _ in range(count)]
        for key, draw in (("radii", _radius), ("speeds", _speed), ("accelerations", _acceleration))
        if choose.below(2)
    }
    boundary = _boundary(choose, Point(columns - 1, rows - 1) * pitch, pitch / 2)
    return Scene(starts, targets, boundary=boundary, obstacles=obstacles, **own)


def _radius(choose: Choices) -> Real:
    return choose.number([1, 0.5, 0.75, 0.25], ["0.3", "sqrt(2)/2"])


def _speed(choose: Choices) -> Real:
    return choose.number([1, 2, 0.5, 1.5, 8], ["0.7", "sqrt(2)"])


def _acceleration(choose: Choices) -> Real:
    return choose.number([1, 0.5, 4, 0.125, 64], ["0.4", "sqrt(3)"])


def _boundary(choose: Choices, far: Point, margin: Real) -> Ring | None:
    """None, a rectangle, or a rectangle whose top bulges."""
    if not (kind := choose.below(3)):
        return None
    left, right, top = -margin, far.x + margin, far.y + margin
    bulge = [Bend(Point(far.x / 2, -margin), "ccw")] * (kind == 2)
    return Ring([(left, -margin), (right, -margin), (right, top), *bulge, (left, top)])


def _obstacle(choose: Choices, slot: Point, half: Real) -> Obstacle:
    """A post, a thin wall, a triangle, a box or a disk."""
    corners = [slot + Point(x, y) * half for x, y in ((-1, -1), (1, 1), (-1, 1), (1, -1))]
    a, c, d, b = corners
    shapes: list[list[Point]] = [[slot], [a, c], [a, b, c], [a, b, c, d], []]
    return Ring(points) if (points := choose.pick(shapes)) else Circle(slot, half)


def _mover(choose: Choices, first: Point, middle: Point, last: Point) -> MovingDisk:
    """Two moves, each straight, round an arc or along a curve, and perhaps with pauses."""
    moves, time = [], Real(0)
    for here, there in ((first, middle), (middle, last)):
        start = time + choose.number([4, 0, 1, 12], ["1/3"])
        time = start + choose.number([16, 8, 40, 3], ["7*sqrt(2)"])
        aside = (here + there) / 2 + (there - here).left() / 2
        shapes: list[dict[str, Any]] = [
            {},
            {"center": aside, "turn": "ccw"},
            {"via": [aside]},
            {"via": [here, there]},
            {"via": [aside, here, first + there - aside, there]},
        ]
        moves.append(Move(0, start, time, there, **choose.pick(shapes)))
    return MovingDisk(first, _radius(choose), moves)
