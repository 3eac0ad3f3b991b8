"""Crazyswarm's polynomial trajectories: one robot a file, and one piece a row.

A piece's polynomials are in the time since that piece began.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from unitdisk._kernel import InputError, Point, Real
from unitdisk._kernel.geometry.bezier import Bezier
from unitdisk._kernel.geometry.space import Point3

from ..kinds import PlanFormat
from ..long_tracks import is_one_height
from ..options import Options
from ..text.cells import with_decimal_points
from ..text.document import Document
from ..text.places import at, fault
from ..text.table import Table, read_table
from ..text.values import Numbers, expected
from ..tracks import Trace, curve_track

_POWERS = 100
_NAMES = {"duration": "duration"} | {
    f"{axis}{k}": f"{axis}^{k}" for axis in ("x", "y", "z", "yaw") for k in range(_POWERS)
}
EXPECTED = "duration,x^0,...,x^7,y^0,...,y^7,z^0,...,z^7,yaw^0,...,yaw^7"


class _Piece(NamedTuple):
    place: str
    duration: Real
    terms: list[list[Real]]  # those of x, y and z, each by rising power


def _recognises(document: Document) -> bool:
    header = re.search(r"(?im)^(?=.*\bduration).*\b[xy] ?\^ ?0", document.head)
    return header is not None and document.xml is None and document.data is None


def _read(document: Document, options: Options) -> Trace:
    return trace_of_files([("", document)], options)


def trace_of_files(files: Sequence[tuple[str, Document]], options: Options) -> Trace:
    """Reads one robot from each file. Each file comes with a prefix for its error messages."""
    robots = [list(_pieces(file, prefix)) for prefix, file in files]
    heights = [piece.terms[2] for pieces in robots for piece in pieces]
    constants = (None if any(z[1:]) else z[0] for z in heights if z)
    flatten = options.from_above or is_one_height(constants)
    level = heights[0][0] if flatten and not options.from_above and all(heights) else None
    tracks = (curve_track(_curves(pieces, flatten)) for pieces in robots)
    return Trace(dict(enumerate(tracks)), indexed=True, curves=True, level=level)


def _curves(pieces: Sequence[_Piece], flatten: bool) -> Iterator[tuple[str, Real, Real, Bezier]]:
    time = Real(0)
    for place, duration, (x, y, z) in pieces:
        terms = list(map(Point, x, y) if flatten or not z else map(Point3, x, y, z))
        with at(place):
            curve = Bezier.of_powers(terms, duration)
        yield place, time, (time := time + duration), curve


def _pieces(file: Document, prefix: str) -> Iterator[_Piece]:
    """Errors begin with `prefix`."""
    with at(prefix.removesuffix(": ")):
        table = read_table(file.text, _NAMES, EXPECTED)
        columns, axes = table.columns or [], _axes(table)
        rows = with_decimal_points(list(table.rows), range(len(columns)), table.delimiter)
        if not rows:
            raise InputError("there are no pieces under the header")
    for note in table.layout.notes():
        file.note(note)
    numbers = Numbers()
    for line, cells in rows:
        place = prefix + line
        if len(cells) != len(columns):
            raise expected(f"{len(columns)} values, as in the header", cells, place)
        row = {c: numbers.number(v, f"{place}, {c}") for c, v in zip(columns, cells, strict=True)}
        if (duration := row["duration"]) <= 0:
            raise fault(place, f"the duration must be positive, not {duration.decimal()}")
        yield _Piece(place, duration, [[row[column] for column in axes[axis]] for axis in "xyz"])


def _axes(table: Table) -> dict[str, list[str]]:
    """The columns of x, y and z by rising power. Only z may be left out."""
    columns = table.columns or []
    given = [k for k in range(_POWERS) if any(f"{axis}^{k}" in columns for axis in "xyz")]
    axes = {axis: [f"{axis}^{k}" for k in range(max(given, default=0) + 1)] for axis in "xyz"}
    if not set(axes["z"]) & set(columns):
        axes["z"] = []
    for column in ("duration", *axes["x"], *axes["y"], *axes["z"]):
        if column not in columns:
            raise fault(table.header_place, f"there is no column {column}; expected {EXPECTED}")
    return axes


FORMAT = PlanFormat("a Crazyswarm trajectory", "logs.md#polynomials", _recognises, _read)
