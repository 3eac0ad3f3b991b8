"""DiscoPygal's JSON scenes."""

from __future__ import annotations

from functools import partial

from unitdisk._kernel import Circle, Ring, Scene

from ..kinds import SceneFormat
from ..logs import Agent, Log, name_in, task_scene
from ..native.scene import Shapes, check_vertices
from ..options import Options
from ..scene_file import SceneFile, Workspace, first_robots
from ..text.document import Document
from ..text.places import fault, quoted
from ..text.values import each, expected, items

_IGNORED = ("__class__", "data", "metadata")


def _recognises(document: Document) -> bool:
    data = document.mapping
    robots = data.get("robots")
    if data.get("__class__") == "Scene" or not isinstance(robots, list):
        return data.get("__class__") == "Scene"
    return not robots or any(isinstance(item, dict) and "__class__" in item for item in robots)


def _read(document: Document, options: Options) -> SceneFile:
    """A labeled scene with no boundary."""
    top, shapes = (
        document.fields(document.data, "", ("robots",), ("obstacles", *_IGNORED)),
        Shapes(),
    )
    check_vertices(top.get("obstacles"), "poly")
    kept = first_robots(items(top["robots"], "robots"), options.robots)
    agents = each(partial(_robot, document, shapes), kept, "robots")
    obstacles = each(partial(_obstacle, document, shapes), top.get("obstacles") or [], "obstacles")
    if not agents:
        return SceneFile(Scene((), (), labeled=True, obstacles=obstacles))
    return task_scene(Log(Workspace(None, obstacles), agents), options)


def _robot(document: Document, shapes: Shapes, value: object, place: str) -> Agent:
    if (kind := _class_name(value, place)) != "RobotDisc":
        raise fault(place, f"a {quoted(kind)} is not a disk; only RobotDisc robots are supported")
    robot = document.fields(value, place, ("start", "end", "radius"), _IGNORED)
    start, end = (shapes.point(robot[key], f"{place}.{key}") for key in ("start", "end"))
    if (radius := shapes.number(robot["radius"], f"{place}.radius")) <= 0:
        raise fault(f"{place}.radius", f"must be positive, not {radius.decimal()}")
    return Agent(f"{place}.radius", start, end, radius=radius, name=name_in(robot.get("data")))


def _obstacle(document: Document, shapes: Shapes, value: object, place: str) -> Ring | Circle:
    kind = _class_name(value, place)
    if kind == "ObstaclePolygon":
        return shapes.ring(
            document.fields(value, place, ("poly",), _IGNORED)["poly"], f"{place}.poly"
        )
    if kind == "ObstacleDisc":
        disk = document.fields(value, place, ("location", "radius"), _IGNORED)
        return shapes.disk(disk, "location", place)
    raise expected("ObstaclePolygon or ObstacleDisc", kind, f"{place}.__class__")


def _class_name(value: object, place: str) -> str:
    if not isinstance(value, dict) or not isinstance(name := value.get("__class__"), str):
        raise expected('a DiscoPygal object with a "__class__" name', value, place)
    return name


FORMAT = SceneFormat("a DiscoPygal scene", "maps.md#discopygal", _recognises, _read)
