"""The Boolean operations of Clipper2's Tests/Polygons.txt, by `Region` and by Shapely."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any, TypeAlias

import numpy as np
import shapely

from kernel import Region, Ring
from unitdisk._kernel.runtime.arrays import Array

Corners: TypeAlias = list[tuple[int, int]]

_FILLS: dict[str, Callable[[Array], Array]] = {
    "EVENODD": lambda turns: turns % 2 == 1,
    "NONZERO": lambda turns: turns != 0,
    "POSITIVE": lambda turns: turns > 0,
    "NEGATIVE": lambda turns: turns < 0,
}
_OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "UNION": operator.or_,
    "INTERSECTION": operator.and_,
    "DIFFERENCE": lambda a, b: a & ~b,
}


@dataclass(frozen=True)
class Case:
    number: int
    operation: str
    fill: str
    subjects: list[Corners]
    clips: list[Corners]

    def region(self) -> Region:
        """The result with each operand filled by the even-odd rule."""
        subject, clip = (
            reduce(operator.xor, (Region(Ring(ring)) for ring in rings), Region())
            for rings in (self.subjects, self.clips)
        )
        return _OPERATIONS[self.operation](subject, clip)

    def shapely_area(self) -> float | None:
        """The area by the case's own fill rule, or None if even-odd gives another set.

        Shapely cuts the plane into faces, and each is kept or not by the winding numbers inside it.
        """
        lines = [shapely.LineString([*ring, ring[0]]) for ring in self.subjects + self.clips]
        faces = shapely.get_parts(shapely.polygonize([shapely.union_all(lines)]))
        faces = faces[shapely.area(faces) > 1e-9]
        points = shapely.get_coordinates(shapely.point_on_surface(faces))
        turns = [_windings(rings, points) for rings in (self.subjects, self.clips)]
        theirs, ours = (
            _OPERATIONS[self.operation](*map(_FILLS[fill], turns))
            for fill in (self.fill, "EVENODD")
        )
        return float(shapely.area(faces[theirs]).sum()) if (theirs == ours).all() else None


def cases(text: str) -> Iterator[Case]:
    for block in text.split("CAPTION:")[1:]:
        fields = dict(re.findall(r"(CLIPTYPE|FILLRULE): (\w+)", block))
        subjects, _, clips = block.partition("SUBJECTS")[2].partition("CLIPS")
        number = int(re.findall(r"\d+", block)[0])
        yield Case(number, fields["CLIPTYPE"], fields["FILLRULE"], _rings(subjects), _rings(clips))


def _rings(text: str) -> list[Corners]:
    rows = ([int(x) for x in re.findall(r"-?\d+", line)] for line in text.splitlines())
    return [list(zip(row[::2], row[1::2], strict=True)) for row in rows if row]


def _windings(rings: list[Corners], points: Array) -> Array:
    x, y = points.T
    turns = np.zeros(len(points), int)
    for ring in rings:
        for (ax, ay), (bx, by) in zip(ring, ring[1:] + ring[:1], strict=True):
            side = (bx - ax) * (y - ay) - (by - ay) * (x - ax)
            turns += (ay <= y) & (y < by) & (side > 0)
            turns -= (by <= y) & (y < ay) & (side < 0)
    return turns
