"""The format unitdisk-proof/1."""

from __future__ import annotations

from typing import Any

from kernel import Annulus, NoPassing, Proof, Slab, State

from ..kinds import ProofFormat
from ..text.numbers import Printer
from ..text.places import fault
from ..text.values import each, expected, fields
from .scene import Shapes, ring_to_json
from .versions import is_native, name_of, version_of


def proof_from_json(data: object) -> Proof:
    """The proof that plain JSON data describes."""
    version_of(data, "proof")
    top, parts = (
        fields(data, "", ("claim",), ("format", "fences", "states", "no_passing")),
        _Parts(),
    )
    argument = top.get("no_passing")
    return Proof(
        top["claim"],
        tuple(each(parts.ring, top.get("fences", []), "fences")),
        tuple(each(parts.state, top.get("states", []), "states")),
        None if argument is None else parts.no_passing(argument, "no_passing"),
    )


class _Parts(Shapes):
    def state(self, value: object, place: str) -> State:
        found = fields(value, place, ("left", "filled"))
        return State(
            *(frozenset(each(self.robot, found[k], f"{place}.{k}")) for k in ("left", "filled"))
        )

    def no_passing(self, value: object, place: str) -> NoPassing:
        found = fields(value, place, ("robots", "cage", "bands"), ("doors",))
        robots = each(self.robot, found["robots"], f"{place}.robots")
        if len(robots) != 2:
            raise fault(f"{place}.robots", f"expected two robots, found {len(robots)}")
        return NoPassing(
            (robots[0], robots[1]),
            self.ring(found["cage"], f"{place}.cage"),
            tuple(each(self.band, found["bands"], f"{place}.bands")),
            tuple(each(self.point, found.get("doors", []), f"{place}.doors")),
        )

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
    data: dict[str, Any] = {"format": name_of("proof"), "claim": proof.claim}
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
