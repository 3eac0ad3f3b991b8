"""The format unitdisk-scene, in all its versions."""

from __future__ import annotations

from functools import partial
from typing import Any

from unitdisk._kernel import Bend, Circle, LimitError, Point, Real, Ring, Scene
from unitdisk._kernel.model.moves import MovingDisk
from unitdisk._kernel.model.scene import MAX_VERTICES, Obstacle

from ..kinds import SceneFormat
from ..options import Options
from ..scene_file import SceneFile, first_robots
from ..text.document import Document
from ..text.numbers import Numeral, Printer
from ..text.places import at, fault
from ..text.values import Numbers, each, expected, fields, items, turn
from .plan import move_to_json, read_move, read_position
from .versions import is_native, name_of, refuse_newer, version_of

_OPTIONAL = ("format", "name", "radius", "labeled", "boundary", "obstacles")
_LIMITS = ("speeds", "accelerations")
_NEWER = {"radii": 2, "transient": 2} | dict.fromkeys(("names", "downwash", *_LIMITS), 3)


def scene_from_json(data: object) -> Scene:
    """The scene that plain JSON data describes.

    >>> scene_from_json({"radius": 0.1, "starts": [[0, 0]], "targets": [[4, "sqrt(2)"]]}).radius
    Real('1/10')
    """
    return _scene(data, robots=None)


def _read(document: Document, options: Options) -> SceneFile:
    return SceneFile(_scene(document.json, options.robots))


def _scene(data: object, robots: int | None) -> Scene:
    version = version_of(data, "scene")
    top, shapes = fields(data, "", ("starts", "targets"), (*_OPTIONAL, *_NEWER)), Shapes()
    refuse_newer(top, _NEWER, version, "", "scene")
    name, boundary = top.get("name"), top.get("boundary")
    for key in ("labeled", "transient"):
        if not isinstance(top.get(key, False), bool):
            raise expected("true or false", top[key], key)
    starts, targets = items(top["starts"], "starts"), items(top["targets"], "targets")
    if len(starts) != len(targets):
        raise fault("targets", f"{len(targets)} given for {len(starts)} starts")
    check_vertices(top.get("obstacles"), "polygon", boundary)
    position = partial(read_position, shapes, "scene", version)
    speeds, accelerations = (
        _limits(top[key], key, shapes, len(starts))[:robots] if key in top else None
        for key in _LIMITS
    )
    return Scene(
        starts=each(position, first_robots(starts, robots), "starts"),
        targets=each(position, first_robots(targets, robots), "targets"),
        radius=shapes.number(top.get("radius", 1), "radius"),
        labeled=top.get("labeled", False),
        boundary=None if boundary is None else shapes.ring(boundary, "boundary"),
        obstacles=each(partial(shapes.obstacle, version), top.get("obstacles", []), "obstacles"),
        name=None if name is None else _text(name, "name"),
        radii=_radii(top, shapes, len(starts))[:robots] if "radii" in top else None,
        transient=top.get("transient", False),
        names=_names(top["names"], len(starts))[:robots] if "names" in top else None,
        speeds=speeds,
        accelerations=accelerations,
        downwash=shapes.number(top.get("downwash", 1), "downwash"),
    )


def _text(value: object, place: str) -> str:
    if isinstance(value, Numeral) or not isinstance(value, str):
        raise expected("text", value, place)
    return value


def _names(value: object, count: int) -> list[str]:
    if len(names := each(_text, value, "names")) != count:
        raise fault("names", f"{len(names)} given for {count} robots")
    return names


def _limits(value: object, key: str, numbers: Numbers, count: int) -> list[Real]:
    if len(limits := each(numbers.number, value, key)) != count:
        raise fault(key, f"{len(limits)} given for {count} robots")
    return limits


def _radii(top: dict[str, Any], numbers: Numbers, count: int) -> list[Real]:
    if "radius" in top:
        raise fault("radii", "give either radius or radii, not both")
    if len(radii := each(numbers.number, top["radii"], "radii")) != count:
        cause = f"{len(radii)} given for {count} robots; give one for each, or one radius for all"
        raise fault("radii", cause)
    return radii


def check_vertices(obstacles: object, key: str, boundary: object = None) -> None:
    """Refuses too many vertices before any number is parsed, so that it fails quickly."""
    listed = obstacles if isinstance(obstacles, list) else []
    rings = [boundary, *(item.get(key) for item in listed if isinstance(item, dict))]
    count = sum(
        not isinstance(item, dict) for ring in rings if isinstance(ring, list) for item in ring
    )
    if count > MAX_VERTICES:
        raise LimitError(f"{count:,} is past the limit of {MAX_VERTICES:,} vertices")


class Shapes(Numbers):
    """Reads the rings and disks of one file, and stops as soon as the vertices are too many."""

    _vertices = 0

    def obstacle(self, version: int, value: object, place: str) -> Obstacle:
        if not isinstance(value, dict) or len(fields(value, place, (), ("polygon", "disk"))) != 1:
            raise expected('an object with either "polygon" or "disk"', value, place)
        if "polygon" in value:
            return self.ring(value["polygon"], f"{place}.polygon")
        place += ".disk"
        given = fields(value["disk"], place, ("center", "radius"), ("moves",))
        refuse_newer(given, {"moves": 2}, version, place, "scene")
        disk = self.disk(given, "center", place)
        if "moves" not in given:
            return disk
        moves = each(partial(read_move, self, of_robot=False), given["moves"], f"{place}.moves")
        with at(place):
            return MovingDisk(disk.center, disk.radius, moves)

    def disk(self, value: dict[str, Any], center_key: str, place: str) -> Circle:
        center = self.point(value[center_key], f"{place}.{center_key}")
        radius = self.number(value["radius"], f"{place}.radius")
        with at(f"{place}.radius"):
            return Circle(center, radius)

    def ring(self, value: object, place: str) -> Ring:
        self._vertices += sum(not isinstance(item, dict) for item in items(value, place))
        if self._vertices > MAX_VERTICES:
            raise LimitError(f"{place}: past the limit of {MAX_VERTICES:,} vertices")
        parts = each(self._ring_item, value, place)
        with at(place):
            return Ring(parts)

    def _ring_item(self, value: object, place: str) -> Point | Bend:
        if not isinstance(value, dict):
            return self.point(value, place)
        bend = fields(value, place, ("center", "turn"))
        return Bend(self.point(bend["center"], f"{place}.center"), turn(bend["turn"], place))


def scene_to_json(scene: Scene) -> dict[str, Any]:
    """Plain data that `scene_from_json` reads back to an equal scene."""
    printer = Printer()
    data: dict[str, Any] = {"format": name_of("scene", _lowest_version(scene))}
    if scene.name is not None:
        data["name"] = scene.name
    if scene.names:
        data["names"] = list(scene.names)
    if scene.radii is None:
        data["radius"] = printer.number(scene.radius)
    else:
        data["radii"] = [printer.number(radius) for radius in scene.radii]
    if scene.downwash != 1:
        data["downwash"] = printer.number(scene.downwash)
    for key in _LIMITS:
        if (limits := getattr(scene, key)) is not None:
            data[key] = [printer.number(limit) for limit in limits]
    data["labeled"] = scene.labeled
    if scene.transient:
        data["transient"] = True
    if scene.boundary is not None:
        data["boundary"] = ring_to_json(scene.boundary, printer)
    data["obstacles"] = [_obstacle_to_json(obstacle, printer) for obstacle in scene.obstacles]
    data["starts"] = [printer.point(point) for point in scene.starts]
    data["targets"] = [printer.point(point) for point in scene.targets]
    return data


def _lowest_version(scene: Scene) -> int:
    limited = any(getattr(scene, key) is not None for key in _LIMITS)
    if scene.names or scene.has_height or scene.downwash != 1 or limited:
        return 3
    return 2 if scene.radii or scene.transient or scene.movers else 1


def _obstacle_to_json(shape: Obstacle, printer: Printer) -> dict[str, Any]:
    if isinstance(shape, Ring):
        return {"polygon": ring_to_json(shape, printer)}
    disk: dict[str, Any] = {
        "center": printer.point(shape.center),
        "radius": printer.number(shape.radius),
    }
    if isinstance(shape, MovingDisk):
        disk["moves"] = [move_to_json(move, printer) for move in shape.moves]
        for move in disk["moves"]:
            del move["robot"]
    return {"disk": disk}


def ring_to_json(ring: Ring, printer: Printer) -> list[Any]:
    return [
        printer.point(item)
        if isinstance(item, Point)
        else {"center": printer.point(item.center), "turn": item.turn}
        for item in ring.items
    ]


FORMAT = SceneFormat(
    "a scene",
    "#scenes",
    lambda document: is_native(document.json, "scene"),
    _read,
    title="unitdisk-scene JSON",
)
