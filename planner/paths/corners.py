"""The circles that a shortest path can bend around: about corners, disks and curved walls."""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from dataclasses import dataclass

from unitdisk._kernel import Arc, Circle, Point, Scene, Segment
from unitdisk._kernel.filters.batch import (
    Frame,
    ShapeArray,
    distance_bounds,
    enclosing_obstacles,
    first_equal,
)
from unitdisk._kernel.filters.boxes import meeting_pairs
from unitdisk._kernel.runtime.limits import check_time

from .obstruction import ANGLE_ERROR

_PROBE = 1 / 16


@dataclass(frozen=True)
class Corner:
    """A circle, of which only the part within `spread` of the angle `facing` can be free."""

    circle: Circle
    facing: float = 0.0
    spread: float = math.pi


def corners(scene: Scene, walls: ShapeArray) -> list[Corner]:
    frame, radius = walls.frame, scene.radius
    vertices: list[Point] = []
    # For each vertex, a wall that ends there and the vector along which it leaves.
    rays: list[tuple[Segment | Arc, Point] | None] = []
    round_walls: list[Circle] = []
    for wall in scene.walls:
        shape = wall.shape
        if isinstance(shape, Segment):
            vertices += [shape.start, shape.end]
            rays += [(shape, shape.vector), (shape, -shape.vector)]
        elif isinstance(shape, Arc):
            ends = [shape.start, shape.end][:: 1 if shape.turn == "ccw" else -1]
            vertices += ends
            rays += [(shape, shape.spokes[0].left()), (shape, -shape.spokes[1].left())]
            round_walls.append(Circle(shape.center, shape.radius + radius))
        elif wall.thickness:
            round_walls.append(Circle(shape, wall.thickness + radius))
        else:
            vertices.append(shape)
            rays.append(None)
    leaving: dict[int, list[tuple[Segment | Arc, Point]]] = defaultdict(list)
    for label, ray in zip(first_equal(vertices, frame), rays, strict=True):
        leaving[label] += [] if ray is None else [ray]
    check_time()
    found = [_corner(Circle(vertices[k], radius), rays, frame) for k, rays in leaving.items()]
    check_time()
    result = _outside_obstacles([c for c in found if c is not None], scene, walls)
    check_time()
    seen: dict[int, list[Circle]] = defaultdict(list)
    for label, circle in zip(
        first_equal([c.center for c in round_walls], frame), round_walls, strict=True
    ):
        if circle not in seen[label]:
            seen[label].append(circle)
            result.append(Corner(circle))
    return result


def _corner(circle: Circle, rays: list[tuple[Segment | Arc, Point]], frame: Frame) -> Corner | None:
    """The free part lies in the widest gap between the walls, a quarter turn from each."""
    if not rays:
        return Corner(circle)
    angles = sorted((float_angle(ray, frame), k) for k, (_, ray) in enumerate(rays))
    following = [*angles[1:], (angles[0][0] + math.tau, angles[0][1])]
    gap, start, p, q = max(
        (b - a, a, p, q) for (a, p), (b, q) in zip(angles, following, strict=True)
    )
    if gap > math.pi + ANGLE_ERROR:
        return Corner(circle, start + gap / 2, (gap - math.pi) / 2)
    if gap < math.pi - ANGLE_ERROR:
        return None
    straight = all(isinstance(rays[k][0], Segment) for k in (p, q))
    return None if straight and not rays[p][1].cross(rays[q][1]) else Corner(circle)


def float_angle(vector: Point, frame: Frame) -> float:
    """The direction of a vector of any length, to within 10^-12."""
    z = complex(frame.length(vector.x), frame.length(vector.y))
    if not abs(z) > 0.01:
        own = Frame(None, max(abs(vector.x), abs(vector.y)))
        z = own.point(vector)
    return cmath.phase(z)


def _outside_obstacles(found: list[Corner], scene: Scene, walls: ShapeArray) -> list[Corner]:
    """Drops the corners whose gap is inside an obstacle, as the inner side of an L is.

    If the small disk in the gap that touches the corner is free of walls, then it overlaps every
    robot that touches the corner from that gap, and so is on the same side of every ring.
    """
    frame = walls.frame
    pointed = [k for k, c in enumerate(found) if ANGLE_ERROR**0.25 < c.spread < math.pi / 2 - 0.01]
    places = [
        frame.point(found[k].circle.center) + cmath.rect(_PROBE, found[k].facing) for k in pointed
    ]
    probes = ShapeArray([frame.exact(z) for z in places], frame)
    i, j = meeting_pairs(probes.boxes(_PROBE), walls.boxes())
    crowded = set(i[~(distance_bounds(probes, i, walls, j)[0] > _PROBE * (1 - 1e-6))].tolist())
    buried = enclosing_obstacles(scene, walls, probes).keys() - crowded
    dropped = {pointed[k] for k in buried}
    return [corner for k, corner in enumerate(found) if k not in dropped]
