"""Files that hold walls and no robots: CG:SHOP 2023 instances, GeoJSON and WKT."""

from __future__ import annotations

from typing import Any

from kernel import InputError, LimitError, Point, Ring
from kernel.geo import Part, parts_of, solids
from kernel.scene import MAX_VERTICES

from ._logs import Workspace
from ._places import fault
from ._values import Numbers, each, fields, items


def cgshop_workspace(data: object) -> Workspace:
    """The outer boundary, with the holes as obstacles."""
    top = fields(data, "", ("outer_boundary",), ("holes", "type", "name", "n", "id", "meta"))
    outer, holes = items(top["outer_boundary"], "outer_boundary"), top.get("holes", [])
    if len(outer) + sum(map(len, each(items, holes, "holes"))) > MAX_VERTICES:
        raise LimitError(f"past the limit of {MAX_VERTICES:,} vertices")
    numbers = Numbers()

    def coordinate(value: object, place: str) -> Any:
        if not isinstance(value, dict):
            return numbers.number(value, place)
        ratio = fields(value, place, ("num",), ("den",))
        if not (denominator := numbers.number(ratio.get("den", 1), f"{place}.den")):
            raise fault(f"{place}.den", "division by zero")
        return numbers.number(ratio["num"], f"{place}.num") / denominator

    def vertex(value: object, place: str) -> Point:
        pair = fields(value, place, ("x", "y"))
        return Point(*(coordinate(pair[axis], f"{place}.{axis}") for axis in "xy"))

    def ring(value: object, place: str) -> Ring:
        if len(vertices := each(vertex, value, place)) < 3:
            raise fault(place, f"a polygon needs 3 vertices, and this has {len(vertices)}")
        return Ring(vertices)

    return Workspace(ring(outer, "outer_boundary"), each(ring, holes, "holes"))


def geometry_workspace(data: dict[str, Any]) -> Workspace:
    """The first polygon is the free space, and whatever else lies in it is an obstacle."""
    if _count_positions(data) > MAX_VERTICES:
        raise LimitError(f"past the limit of {MAX_VERTICES:,} vertices")
    key = next((key for key in ("features", "geometries") if key in data), "coordinates")
    parts = list(parts_of(data, key))
    if (room := next((part for part in parts if part.kind == "Polygon"), None)) is None:
        raise InputError("there is no polygon to be the workspace, only points, lines or nothing")
    boundary, *obstacles = map(Ring, room.chains)
    others = [part for part in parts if part is not room]
    if not others:
        return Workspace(boundary, obstacles)
    _require_within(room, boundary, others)
    note = (
        f"the polygon {room.place} is the workspace, and the {len(others)} other "
        "points, lines or polygons are obstacles"
    )
    return Workspace(boundary, obstacles + [s for part in others for s in solids(part)], (note,))


def _require_within(room: Part, boundary: Ring, others: list[Part]) -> None:
    """Refuses a second room, or obstacles with no room, which would be misread otherwise."""
    xs, ys = ([getattr(p, axis) for p in room.chains[0]] for axis in "xy")
    left, right, low, high = min(xs), max(xs), min(ys), max(ys)
    for part in others:
        outline = part.chains[0]
        boxed = all(left <= p.x <= right and low <= p.y <= high for p in outline)
        if not boxed or next(filter(None, map(boundary.locate, outline)), 0) < 0:
            raise fault(
                part.place,
                f"this {part.kind} reaches outside the first polygon, which is the workspace; "
                "a workspace in several pieces is not supported",
            )


def _count_positions(data: object) -> int:
    """A quick count, made before any number is read."""
    count, waiting = 0, [data]
    while waiting:
        value = waiting.pop()
        if isinstance(value, dict):
            waiting += map(value.get, ("features", "geometry", "geometries", "coordinates"))
        elif isinstance(value, list) and value:
            if isinstance(value[0], str):
                count += 1
            else:
                waiting += value
    return count
