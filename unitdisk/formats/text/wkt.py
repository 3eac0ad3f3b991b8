"""Well-known text to the data that GeoJSON would hold."""

from __future__ import annotations

import re
from typing import Any

from unitdisk._kernel import InputError, LimitError
from unitdisk._kernel.geometry.geo import MAX_NESTING
from unitdisk._kernel.model.scene import MAX_VERTICES

from .numbers import Numeral
from .places import fault, quoted

# GeoJSON's name for each kind, and how many brackets stand around a position.
_KINDS = {
    "POINT": ("Point", 1),
    "LINESTRING": ("LineString", 1),
    "LINEARRING": ("LinearRing", 1),
    "POLYGON": ("Polygon", 2),
    "MULTIPOINT": ("MultiPoint", 1),
    "MULTILINESTRING": ("MultiLineString", 2),
    "MULTIPOLYGON": ("MultiPolygon", 3),
    "GEOMETRYCOLLECTION": ("GeometryCollection", 0),
}
_OTHERS = "CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON|MULTICURVE|MULTISURFACE|POLYHEDRALSURFACE|TIN"
_NAME = re.compile(rf"({'|'.join(_KINDS)}|{_OTHERS}|TRIANGLE)(ZM|Z|M)?")
BEGINNING = rf"(SRID=[0-9]+;\s*)?{_NAME.pattern}\s*(ZM|Z|M)?\s*(\(|EMPTY)"
_TOKEN = re.compile(r"SRID=[0-9]+;|[(),;]|[^\s(),;]+", re.IGNORECASE)
_NUMBER = re.compile(r"[-+−]?([0-9]+(\.[0-9]*)?|\.[0-9]+)(E[-+]?[0-9]+)?")


def load_wkt(text: str) -> dict[str, Any]:
    """The geometry. Several, one after another, make a collection.

    >>> load_wkt("LINESTRING (0 0, 4 0.5)")
    {'type': 'LineString', 'coordinates': [['0', '0'], ['4', '0.5']]}
    """
    if text.count(",") >= MAX_VERTICES:
        raise LimitError(f"past the limit of {MAX_VERTICES:,} vertices")
    reader, found = _Reader(text), []
    while reader.token:
        if reader.token.startswith("SRID="):
            reader.advance()
        found.append(reader.geometry(0))
        reader.skip(";")
    return found[0] if len(found) == 1 else {"type": "GeometryCollection", "geometries": found}


class _Reader:
    def __init__(self, text: str) -> None:
        self._text, self._matches = text, _TOKEN.finditer(text)
        self._size: int | None = None  # of every position in the current geometry
        self._geometries = 0
        self.advance()

    def advance(self) -> None:
        match = next(self._matches, None)
        self.token = match[0].upper() if match else ""
        self._start = match.start() if match else len(self._text)

    def skip(self, token: str) -> bool:
        if found := self.token == token:
            self.advance()
        return found

    def geometry(self, level: int) -> dict[str, Any]:
        self._geometries += 1
        if level > MAX_NESTING:
            raise self._fault(LimitError(f"past the limit of {MAX_NESTING} levels of collections"))
        if self._geometries > MAX_VERTICES:
            raise self._fault(LimitError(f"past the limit of {MAX_VERTICES:,} vertices"))
        if not (name := _NAME.fullmatch(self.token)):
            raise self._expected("a geometry such as POLYGON")
        if name[1] not in _KINDS:
            raise self._fault(f"{name[1]} is not supported; only points, lines and polygons are")
        self.advance()
        extra = name[2] or next((tag for tag in ("Z", "M", "ZM") if self.skip(tag)), None)
        if extra in ("M", "ZM"):
            raise self._fault("M coordinates are not supported")
        self._size = 3 if extra else None
        kind, depth = _KINDS[name[1]]
        items = self._list(kind, depth, level)
        if kind == "Point" and len(items) > 1:
            raise self._fault(f"the POINT before this has {len(items)} positions")
        key = "coordinates" if depth else "geometries"
        return {"type": kind, key: items[0] if kind == "Point" and items else items}

    def _list(self, kind: str, depth: int, level: int) -> list[Any]:
        if self.skip("EMPTY"):
            return []
        self._require("(", "'('")
        items: list[Any] = []
        while not items or self.skip(","):
            if depth == 0:
                items.append(self.geometry(level + 1))
            elif depth > 1:
                items.append(self._list(kind, depth - 1, level))
            elif kind == "MultiPoint" and self.skip("EMPTY"):
                items.append([])
            elif kind == "MultiPoint" and self.skip("("):
                items.append(self._position())
                self._require(")", "')'")
            else:
                items.append(self._position())
        self._require(")", "',' or ')'")
        return items

    def _position(self) -> list[Numeral]:
        numbers: list[Numeral] = []
        while len(numbers) < 4 and _NUMBER.fullmatch(self.token):
            numbers.append(Numeral(self.token))
            self.advance()
        if len(numbers) < 2:
            raise self._expected("a coordinate, as in '1.5 2'")
        self._size = self._size or len(numbers)
        if len(numbers) != self._size:
            cause = f"a position of {len(numbers)} numbers, where {self._size} are expected"
            raise self._fault(f"{cause}; is a comma missing or misplaced?")
        return numbers

    def _require(self, token: str, what: str) -> None:
        if not self.skip(token):
            raise self._expected(what)

    def _expected(self, what: str) -> InputError:
        found = quoted(self.token) if self.token else "the end of the file"
        return self._fault(f"not valid WKT: expected {what}, found {found}")

    def _fault(self, cause: str | Exception) -> InputError:
        line = self._text.count("\n", 0, self._start) + 1
        column = self._start - self._text.rfind("\n", 0, self._start)
        return fault(f"line {line}, column {column}", cause)
