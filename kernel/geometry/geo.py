"""Rings from GeoJSON-like geometries, such as anything with Shapely's `__geo_interface__`."""

from __future__ import annotations

import reprlib
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from ..numbers.real import Real
from ..runtime.errors import InputError, LimitError
from .ring import Ring
from .shapes import Point

MAX_NESTING = 20
# How many levels of lists enclose a position.
_DEPTHS = {"Point": 0, "LineString": 1, "LinearRing": 1, "Polygon": 2}
_MEMBERS = {"GeometryCollection": "geometries", "FeatureCollection": "features"}


class Part(NamedTuple):
    """A point, a line or a polygon. Only a polygon has further chains, which are its holes."""

    place: str
    kind: str
    chains: list[list[Point]]


def is_geometry(value: object) -> bool:
    return isinstance(value, Mapping) or hasattr(value, "__geo_interface__")


def parts_of(value: Any, place: str) -> Iterator[Part]:
    """The non-empty parts, in order. Positions that have a Z must all have the same one.

    >>> [part.kind for part in parts_of({"type": "MultiPoint", "coordinates": [[0, 0, 5]]}, "")]
    ['Point']
    """
    return _parts(value, place, 0, _Plane())


class _Plane:
    """Reads positions, and requires every Z to equal the first."""

    _height: Real | None = None

    def point(self, value: Any, place: str) -> Point:
        if not isinstance(value, list | tuple) or not 2 <= len(value) <= 4:
            raise InputError(f"{place}: expected a position [x, y], found {_shown(value)}")
        if len(value) == 4:
            raise InputError(f"{place}: a fourth coordinate (M) is not supported")
        x, y, *rest = (_number(item, place) for item in value)
        if rest and self._height is None:
            self._height = rest[0]
        elif rest and rest[0] != self._height:
            raise InputError(f"{place}: the Z coordinate varies; only flat geometry is supported")
        return Point(x, y)


def _parts(value: Any, place: str, level: int, plane: _Plane) -> Iterator[Part]:
    value = getattr(value, "__geo_interface__", value)
    if level > MAX_NESTING:
        raise LimitError(f"{place[:60]}...: past the limit of {MAX_NESTING} levels of collections")
    if not isinstance(value, Mapping) or not isinstance(kind := value.get("type"), str):
        raise InputError(f"{place}: expected a geometry with a 'type'")
    key = "geometry" if kind == "Feature" else _MEMBERS.get(kind, "coordinates")
    if key == "coordinates" and kind.removeprefix("Multi") not in _DEPTHS:
        raise InputError(f"{place}: {kind[:40]!r} is not a kind of point, line or polygon")
    if key not in value:
        raise InputError(f"{place}: the key {key!r} is missing")
    inner = value[key]
    if kind == "Feature":
        if isinstance(more := value.get("properties"), Mapping) and more.get("radius"):
            raise InputError(f"{place}: a feature with a 'radius' is not read as a disk")
        yield from () if inner is None else _parts(inner, place, level + 1, plane)
    elif kind in _MEMBERS or kind.startswith("Multi"):
        for item, here in _listed(inner, place):
            member = item if kind in _MEMBERS else {"type": kind[5:], "coordinates": item}
            yield from _parts(member, here, level + 1, plane)
    elif _listed(inner, place):
        yield Part(place, kind, _chains(inner, _DEPTHS[kind], place, plane))


def _chains(value: Any, depth: int, place: str, plane: _Plane) -> list[list[Point]]:
    if depth == 0:
        return [[plane.point(value, place)]]
    lines = _listed(value, place) if depth == 2 else [(value, place)]
    chains = [[plane.point(*item) for item in _listed(*line)] for line in lines]
    if not all(chains):
        raise InputError(f"{place}: a ring needs at least one vertex")
    return chains


def _listed(value: Any, place: str) -> list[tuple[Any, str]]:
    if not isinstance(value, list | tuple):
        raise InputError(f"{place}: expected a list, found {_shown(value)}")
    return [(item, f"{place}[{k}]") for k, item in enumerate(value)]


def _shown(value: object) -> str:
    return reprlib.repr(value)[:60]


def _number(value: Any, place: str) -> Real:
    try:
        return Real(value)
    except TypeError:
        raise InputError(f"{place}: expected a number, found {_shown(value)}") from None
    except (ValueError, ZeroDivisionError) as error:
        kind = LimitError if isinstance(error, LimitError) else InputError
        raise kind(f"{place}: {error}") from None


def solids(part: Part) -> list[Ring]:
    """The part as obstacles: a post, a thin wall for each edge of a line, or a filled polygon."""
    outline, *holes = part.chains
    if part.kind != "Polygon":
        return [Ring(edge) for edge in pairwise(outline)] or [Ring(outline)]
    holes = [_from_leftmost(hole) for hole in holes]
    for hole in sorted(holes, key=lambda hole: hole[0].x):
        outline = _joined(outline, hole, part.place)
    return [Ring(outline)]


def _from_leftmost(ring: list[Point]) -> list[Point]:
    k = min(range(len(ring)), key=lambda i: ring[i].x)
    return ring[k:] + ring[:k]


def _joined(outline: list[Point], hole: list[Point], place: str) -> list[Point]:
    """Joins a hole to its outer ring, by a slit that runs left to the nearest edge.

    Holes are joined from left to right, so the slit runs through solid ground only.
    """
    p = hole[0]
    hits = [
        (x, k)
        for k, (a, b) in enumerate(pairwise([*outline, outline[0]]), 1)
        if (a.y <= p.y <= b.y or b.y <= p.y <= a.y) and a.y != b.y
        if (x := a.x + (b.x - a.x) * (p.y - a.y) / (b.y - a.y)) <= p.x
    ]
    if not hits or Ring(outline).locate(p) < 0:
        raise InputError(f"{place}: a hole lies outside its polygon, or in another hole")
    x, k = max(hits)
    return [*outline[:k], Point(x, p.y), *hole, p, Point(x, p.y), *outline[k:]]
