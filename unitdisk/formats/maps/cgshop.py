"""Instances of the CG:SHOP 2023 challenge: a polygon with holes."""

from __future__ import annotations

from typing import Any

from unitdisk._kernel import LimitError, Point, Ring
from unitdisk._kernel.model.scene import MAX_VERTICES

from ..kinds import WorkspaceFormat
from ..scene_file import Workspace
from ..text.document import Document
from ..text.places import fault, quoted
from ..text.values import Numbers, each, fields, items


def _recognises(document: Document) -> bool:
    kind = str(document.mapping.get("type"))
    return "outer_boundary" in document.mapping or kind.lower().startswith("cgshop")


def _read(document: Document) -> Workspace:
    """The outer boundary, with the holes as obstacles."""
    kind = str(document.mapping.get("type"))
    if "outer_boundary" not in document.mapping and kind != "CGSHOP2023_Instance":
        raise fault("type", f"{quoted(kind)} is not read; only CG:SHOP 2023 instances are")
    top = document.fields(
        document.data, "", ("outer_boundary",), ("holes", "type", "name", "n", "id", "meta")
    )
    outer, holes = items(top["outer_boundary"], "outer_boundary"), top.get("holes") or []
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


FORMAT = WorkspaceFormat("a CG:SHOP instance", "maps.md#workspaces", _recognises, _read)
