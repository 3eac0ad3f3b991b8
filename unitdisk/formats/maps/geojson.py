"""GeoJSON workspaces."""

from __future__ import annotations

import re
from typing import Any

from unitdisk._kernel import InputError, LimitError, Ring
from unitdisk._kernel.geometry.geo import Part, parts_of, solids
from unitdisk._kernel.model.scene import MAX_VERTICES, Obstacle

from ..kinds import WorkspaceFormat
from ..scene_file import Workspace
from ..text.document import Document
from ..text.places import fault

_TYPE = re.compile("(Multi)?(Point|LineString|Polygon)|Feature|(Feature|Geometry)Collection")
_DEGREES = re.compile(r"CRS84|\b4326\b")


def _recognises(document: Document) -> bool:
    """Recognises GeoJSON by its "type" alone, since it may have any other members."""
    data = document.mapping
    members = data.keys() & {"coordinates", "features", "geometry", "geometries"}
    if _TYPE.fullmatch(str(data.get("type"))[:99]):
        return True
    return bool(members) and "type" in data and not data.keys() & {"starts", "moves", "robots"}


def geometry_workspace(document: Document, data: dict[str, Any]) -> Workspace:
    """The first polygon is the free space, and whatever else lies in it is an obstacle."""
    parts = _parts(document, data)
    if (room := next((part for part in parts if part.kind == "Polygon"), None)) is None:
        raise InputError("there is no polygon to be the workspace, only points, lines or nothing")
    boundary, *obstacles = map(Ring, room.chains)
    others = [part for part in parts if part is not room]
    if not others:
        return Workspace(boundary, obstacles)
    _require_within(room, boundary, others)
    document.note(
        f"the polygon {room.place} is the workspace, and the {len(others)} other "
        "points, lines or polygons are obstacles"
    )
    return Workspace(boundary, obstacles + [s for part in others for s in solids(part)])


def geometry_mask(document: Document, data: dict[str, Any]) -> list[Obstacle]:
    """What a mask blocks. It is either a room with things in it, or a list of keep-out zones."""
    parts = _parts(document, data)
    room = next((part for part in parts if part.kind == "Polygon"), None)
    others = [part for part in parts if part is not room]
    if room is not None and (others or room.chains[1:]) and _holds(room, others):
        document.note(
            f"the polygon {room.place} is taken as a room, so only its holes and what lies in it "
            "are blocked; to block all of it, give its outline in a file of its own"
        )
        return [*map(Ring, room.chains[1:]), *(s for part in others for s in solids(part))]
    if parts:
        document.note("each polygon is taken as a keep-out zone, so its inside is blocked")
    return [solid for part in parts for solid in solids(part)]


def _holds(room: Part, others: list[Part]) -> bool:
    outline = Ring(room.chains[0])
    return all(outline.locate(point) >= 0 for part in others for point in part.chains[0])


def _parts(document: Document, data: dict[str, Any]) -> list[Part]:
    if _count_positions(data) > MAX_VERTICES:
        raise LimitError(f"past the limit of {MAX_VERTICES:,} vertices")
    if document.begins(r"srid\s*=\s*4326\b") or _DEGREES.search(str(data.get("crs"))):
        document.note("it declares longitudes and latitudes, but they are read as planar x and y")
    key = next((key for key in ("features", "geometries") if key in data), "coordinates")
    return list(parts_of(data, key))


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


FORMAT = WorkspaceFormat(
    "a GeoJSON workspace",
    "maps.md#workspaces",
    _recognises,
    lambda document: geometry_workspace(document, document.data),
    read_mask=lambda document: geometry_mask(document, document.data),
)
