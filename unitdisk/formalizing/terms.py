"""Scenes, plans and proofs as Coq terms. Only numbers are written, never a user's text."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from gmpy2 import mpz

from unitdisk._kernel import Arc, Circle, InputError, Move, Point, Real, Ring, Scene, Segment
from unitdisk._kernel.numbers._terms import Root, Terms, all_roots, parts
from unitdisk._kernel.numbers.real import terms_of

# A longer list is defined in parts, to spare Coq's stack. A longer term gets a name.
_LONGEST_LIST, _LONGEST_TERM = 200, 30


class Checker(NamedTuple):
    """In the library's `module`, `sound` proves the claim from `check` applied to the `terms`."""

    module: str
    check: str
    sound: str
    terms: list[str]


def two_robots(scene: Scene, robots: tuple[int, int], rule: str) -> list[str]:
    """The terms for the two robots that a proof is about."""
    count = len(scene.starts)
    if robots[0] == robots[1] or not all(0 <= k < count for k in robots):
        raise InputError(f"{rule}.robots: expected two of the scene's {count} robots, from 0")
    return [f"{k}%nat" for k in robots]


def vertices(*numbers: int) -> str:
    """Coq numbers the vertices from 1."""
    return f"({', '.join(str(k + 1) for k in numbers)})%positive"


class Writer:
    """Writes terms, and collects the `definitions` that they need.

    The terms are over Coq's real numbers. With `computable` they are the same terms over the
    checker's numbers, whose names end in a prime. Coq confirms that the two are equal.
    """

    def __init__(self, computable: bool) -> None:
        self.prime, self.definitions = "'" * computable, list[str]()
        self._names: dict[str, str] = {}
        self._roots: dict[Root, str] = {}

    def define(self, name: str, term: str) -> str:
        self.definitions.append(f"Definition {name}{self.prime} := {term}.")
        return name + self.prime

    def named(self, kind: str, term: str) -> str:
        if len(term) <= _LONGEST_TERM:
            return term
        if term not in self._names:
            self._names[term] = self.define(f"{kind}{len(self._names)}", term)
        return self._names[term]

    def record(self, constructor: str, *fields: str) -> str:
        return f"({constructor}{self.prime} {' '.join(fields)})"

    def listing(self, items: Iterable[str], between: str = "; ") -> str:
        rows = list(items)
        if len(rows) <= _LONGEST_LIST:
            return f"[{between.join(rows)}]"
        runs = (rows[k : k + _LONGEST_LIST] for k in range(0, len(rows), _LONGEST_LIST))
        named = (self.named("part", self.listing(run, between)) for run in runs)
        return f"(concat {self.listing(named)})"

    def indices(self, values: Iterable[int], scope: str = "nat") -> str:
        return self.listing(f"{mpz(value)}%{scope}" for value in values)

    def number(self, x: Real) -> str:
        for root in all_roots(terms := terms_of(x)):
            if root not in self._roots:
                text = f"(sqrt{self.prime} {self._sum(root.radicand)})"
                self._roots[root] = self.named("root", text)
        return self._sum(terms)

    def _integer(self, n: int) -> str:
        text = f"({mpz(n)})" if n < 0 else str(mpz(n))
        return f"(#{text})" if self.prime else text

    def _sum(self, terms: Terms) -> str:
        rows = []
        for key, c in terms.items():
            n, roots = parts(key)
            factors = [f"sqrt{self.prime} {self._integer(n)}"] * (n != 1)
            factors += [self._roots[root] for root in roots]
            share = self._integer(c.numerator)
            if c.denominator != 1:
                share += f" / {self._integer(c.denominator)}"
            rows.append(" * ".join([share] * (c != 1 or not factors) + factors))
        text = " + ".join(rows) or self._integer(0)
        return text if " " not in text else f"({text})" + "%num" * bool(self.prime)

    def point(self, p: Point) -> str:
        return self.named("point", self.record("Point", self.number(p.x), self.number(p.y)))

    def points(self, points: Iterable[Point]) -> str:
        return self.listing(map(self.point, points))

    def center(self, shape: object) -> str:
        return f"(Some {self.point(shape.center)})" if isinstance(shape, Arc) else "None"

    def ring(self, ring: Ring) -> str:
        edges = ring.edges or [Segment(ring.vertices[0], ring.vertices[0])]
        rows = (
            self.record("Edge", self.point(e.start), self.point(e.end), self.center(e))
            for e in edges
        )
        return self.named("ring", self.listing(rows, ";\n  "))

    def scene(self, scene: Scene) -> str:
        disks = (o for o in scene.obstacles if isinstance(o, Circle))
        fields = {
            "radius": self.number(scene.radius),
            "labeled": str(scene.labeled).lower(),
            "starts": self.points(scene.starts),
            "targets": self.points(scene.targets),
            "boundary": self.listing(map(self.ring, filter(None, [scene.boundary]))),
            "polygons": self.listing(self.ring(o) for o in scene.obstacles if isinstance(o, Ring)),
            "disks": self.listing(
                f"({self.point(d.center)}, {self.number(d.radius)})" for d in disks
            ),
        }
        rows = ";\n".join(f"  {name}{self.prime} := {term}" for name, term in fields.items())
        return self.define("the_scene", f"{{|\n{rows} |}}")

    def moves(self, here: Point, moves: Iterable[Move]) -> str:
        """One robot's moves, which come in order."""
        rows = []
        for move in moves:
            times, center = map(self.number, (move.start, move.end)), self.center(move.path(here))
            rows.append(self.record("Move", *times, self.point(here := move.to), center))
        return self.named("moves", self.listing(rows, ";\n  "))
