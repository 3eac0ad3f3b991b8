"""DiscoPygal's JSON scenes."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from kernel import Circle, Point, Real, Ring, Scene

from ._places import fault, quoted
from ._scene_file import SceneFile, first_robots
from ._scene_json import Shapes, check_vertices
from ._values import each, expected, fields, items

_IGNORED = ("__class__", "data", "metadata")


class _Robot(NamedTuple):
    start: Point
    end: Point
    radius: Real


def read_discopygal(data: object, radius: Real | None, robots: int | None) -> SceneFile:
    """A labeled scene with no boundary. The radii must be equal unless `radius` replaces them."""
    top, shapes = fields(data, "", ("robots",), ("obstacles", *_IGNORED)), Shapes()
    check_vertices(top.get("obstacles"), "poly")
    kept = first_robots(items(top["robots"], "robots"), robots)
    disks = each(partial(_robot, shapes), kept, "robots")
    notes: tuple[str, ...] = ()
    if radius is None:
        radius = _common_radius(disks)
    elif any(disk.radius != disks[0].radius for disk in disks):
        notes = (f"the robots' radii differ in the file; all are taken as {radius.decimal()}",)
    obstacles = each(partial(_obstacle, shapes), top.get("obstacles", []), "obstacles")
    starts, targets = [disk.start for disk in disks], [disk.end for disk in disks]
    return SceneFile(Scene(starts, targets, radius, True, obstacles=obstacles), notes=notes)


def _common_radius(disks: list[_Robot]) -> Real:
    for i, disk in enumerate(disks):
        if disk.radius <= 0:
            raise fault(f"robots[{i}].radius", f"must be positive, not {disk.radius.decimal()}")
        if disk.radius != disks[0].radius:
            raise fault(
                f"robots[{i}].radius",
                f"the radii are unequal ({disk.radius.decimal(17)} here, "
                f"{disks[0].radius.decimal(17)} for robot 0); give one for all with --radius",
            )
    return disks[0].radius if disks else Real(1)


def _robot(shapes: Shapes, value: object, place: str) -> _Robot:
    if (kind := _class_name(value, place)) != "RobotDisc":
        raise fault(place, f"a {quoted(kind)} is not a disk; only RobotDisc robots are supported")
    robot = fields(value, place, ("start", "end", "radius"), _IGNORED)
    return _Robot(
        shapes.point(robot["start"], f"{place}.start"),
        shapes.point(robot["end"], f"{place}.end"),
        shapes.number(robot["radius"], f"{place}.radius"),
    )


def _obstacle(shapes: Shapes, value: object, place: str) -> Ring | Circle:
    kind = _class_name(value, place)
    if kind == "ObstaclePolygon":
        return shapes.ring(fields(value, place, ("poly",), _IGNORED)["poly"], f"{place}.poly")
    if kind == "ObstacleDisc":
        disk = fields(value, place, ("location", "radius"), _IGNORED)
        return shapes.disk(disk, "location", place)
    raise expected("ObstaclePolygon or ObstacleDisc", kind, f"{place}.__class__")


def _class_name(value: object, place: str) -> str:
    if not isinstance(value, dict) or not isinstance(name := value.get("__class__"), str):
        raise expected('a DiscoPygal object with a "__class__" name', value, place)
    return name
