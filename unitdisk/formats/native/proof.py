"""The format unitdisk-proof, versions 1 to 3."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from unitdisk._kernel import Annulus, Cells, Mesh, NoPassing, Proof, Slab, State

from ..kinds import ProofFormat
from ..text.numbers import Printer
from ..text.places import at, fault
from ..text.values import each, expected, fields
from .scene import Shapes, ring_to_json
from .versions import is_native, name_of, refuse_newer, version_of

T = TypeVar("T")

_SINCE = {"mesh": 2, "cells": 3, "robots": 3, "open": 3}


def proof_from_json(data: object) -> Proof:
    """The proof that plain JSON data describes."""
    version, parts = version_of(data, "proof"), _Parts()
    top = fields(data, "", ("claim",), ("format", "fences", "states", "no_passing", *_SINCE))
    refuse_newer(top, _SINCE, version, "", "proof")
    argument = top.get("no_passing")
    return Proof(
        top["claim"],
        tuple(each(parts.ring, top.get("fences", []), "fences")),
        tuple(each(parts.state, top.get("states", []), "states")),
        None if argument is None else parts.no_passing(argument, "no_passing"),
        None if top.get("mesh") is None else parts.mesh(top["mesh"], "mesh"),
        parts.cells(top),
    )


class _Parts(Shapes):
    def state(self, value: object, place: str) -> State:
        found = fields(value, place, ("left", "filled"))
        return State(
            *(frozenset(each(self.robot, found[k], f"{place}.{k}")) for k in ("left", "filled"))
        )

    def no_passing(self, value: object, place: str) -> NoPassing:
        found = fields(value, place, ("robots", "cage", "bands"), ("doors",))
        return NoPassing(
            self.two(found["robots"], f"{place}.robots", "robots"),
            self.ring(found["cage"], f"{place}.cage"),
            tuple(each(self.band, found["bands"], f"{place}.bands")),
            tuple(each(self.point, found.get("doors", []), f"{place}.doors")),
        )

    def mesh(self, value: object, place: str) -> Mesh:
        found = fields(value, place, ("robots", "vertices", "cells", "pairs"), ("exits",))

        def listed(read: Callable[[Any, str], T]) -> Callable[[Any, str], tuple[T, ...]]:
            return lambda value, place: tuple(each(read, value, place))

        robots = self.two(found["robots"], f"{place}.robots", "robots")
        vertices = listed(self.point)(found["vertices"], f"{place}.vertices")
        cells = listed(listed(self.index))(found["cells"], f"{place}.cells")
        pairs = listed(listed(self.two))(found["pairs"], f"{place}.pairs")
        exits = listed(self.index)(found.get("exits", []), f"{place}.exits")
        with at(place):
            return Mesh(robots, vertices, cells, pairs, exits)

    def cells(self, top: dict[str, Any]) -> Cells | None:
        if top.get("cells") is None:
            for key in top.keys() & {"robots", "open"}:
                raise fault(key, "only a proof with cells has this key")
            return None
        polygons = each(lambda *cell: tuple(each(self.point, *cell)), top["cells"], "cells")
        robots = top.get("robots")
        robots = None if robots is None else tuple(each(self.robot, robots, "robots"))
        if not isinstance(is_open := top.get("open", False), bool):
            raise expected("true or false", is_open, "open")
        return Cells(tuple(polygons), robots, is_open)

    def index(self, value: object, place: str) -> int:
        if not 0 <= (number := self.number(value, place)) == int(number):
            raise fault(place, f"expected an index (0, 1, 2, ...), found {number.decimal()}")
        return int(number)

    def two(self, value: object, place: str, what: str = "indices") -> tuple[int, int]:
        found = each(self.robot if what == "robots" else self.index, value, place)
        if len(found) != 2:
            raise fault(place, f"expected two {what}, found {len(found)}")
        return found[0], found[1]

    def band(self, value: object, place: str) -> Slab | Annulus:
        if not isinstance(value, dict) or len(fields(value, place, (), ("slab", "annulus"))) != 1:
            raise expected('an object with either "slab" or "annulus"', value, place)
        ((name, inner),) = value.items()
        keys = ("along",) if name == "slab" else ("center", "cut")
        found = fields(inner, f"{place}.{name}", keys)
        points = [self.point(found[key], f"{place}.{name}.{key}") for key in keys]
        return Slab(*points) if name == "slab" else Annulus(*points)


def proof_to_json(proof: Proof) -> dict[str, Any]:
    """Plain data that `proof_from_json` reads back to an equal proof."""
    printer = Printer()
    version = 3 if proof.cells else 2 if proof.mesh else 1
    data: dict[str, Any] = {"format": name_of("proof", version), "claim": proof.claim}
    if (cells := proof.cells) is not None:
        data |= {} if cells.robots is None else {"robots": list(cells.robots)}
        data |= {"open": True} if cells.open else {}
        data["cells"] = [list(map(printer.point, polygon)) for polygon in cells.polygons]
    if (mesh := proof.mesh) is not None:
        data["mesh"] = {
            "robots": list(mesh.robots),
            "vertices": [printer.point(point) for point in mesh.vertices],
            "cells": [list(cell) for cell in mesh.cells],
            "pairs": [[list(run) for run in row] for row in mesh.pairs],
            **({"exits": list(mesh.exits)} if mesh.exits else {}),
        }
    if proof.fences:
        data["fences"] = [ring_to_json(fence, printer) for fence in proof.fences]
    if proof.states:
        data["states"] = [
            {"left": sorted(s.left), "filled": sorted(s.filled)} for s in proof.states
        ]
    if (argument := proof.no_passing) is not None:
        data["no_passing"] = {
            "robots": list(argument.robots),
            "cage": ring_to_json(argument.cage, printer),
            "bands": [
                {type(band).__name__.lower(): {k: printer.point(p) for k, p in vars(band).items()}}
                for band in argument.bands
            ],
        }
        if argument.doors:
            data["no_passing"]["doors"] = [printer.point(door) for door in argument.doors]
    return data


FORMAT = ProofFormat(
    "a proof",
    "proofs.md#the-file",
    lambda document: is_native(document.json, "proof"),
    lambda document: proof_from_json(document.json),
    title="unitdisk-proof JSON",
)
