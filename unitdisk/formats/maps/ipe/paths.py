"""The exact shapes of paths and marks, in the scene's coordinates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from unitdisk._kernel import Bend, Circle, InputError, LimitError, Point, Real, Turn
from unitdisk._kernel.model.scene import MAX_VERTICES
from unitdisk._kernel.runtime.limits import check_time

from ...text.places import at, quoted
from .exact import SIGNATURE, rounded
from .page import DECIMAL, Drawn, Matrix, Page

# Ipe saves six digits. Lengths that differ by less than this share may have been equal before.
ROUNDING = Real("1/50000")

_ARGUMENTS = {"m": 2, "l": 2, "a": 8, "e": 6, "h": 0}
_CURVES = {
    "c": "a Bézier curve or spline",
    "q": "a quadratic Bézier curve",
    "s": "a spline",
    "u": "a closed spline",
    "C": "a cardinal spline",
    "L": "a clothoid spline",
}
_SUPPORTED = "only segments, circles and circular arcs are read"


@dataclass
class Chain:
    """A subpath of segments and arcs, listed as in a ring, but with both ends of every arc."""

    items: list[Point | Bend]
    closed: bool = False


Subpath: TypeAlias = Chain | Circle


def tag_of(drawn: Drawn) -> str | None:
    """The tag of an object that unitdisk wrote, or None for any other object."""
    parts = drawn.element.get("custom", "").split("|", 2)
    return parts[1] if parts[0] == SIGNATURE and len(parts) > 1 else None


class Shapes:
    """Reads the objects of a page. `frame` maps the page to the scene."""

    def __init__(self, page: Page, frame: Matrix) -> None:
        self.page, self.frame = page, frame
        self._vertices = 0
        self._doubts: dict[str, list[str]] = {}

    def doubt(self, drawn: Drawn, text: str) -> None:
        self._doubts.setdefault(text, []).append(drawn.place)

    def notes(self) -> Iterator[str]:
        """One note for each kind of doubt, with the first object that raised it."""
        for text, places in self._doubts.items():
            more = len(set(places)) - 1
            yield f"{places[0]}{f' and {more:,} more' if more else ''}: {text}"

    def mark(self, drawn: Drawn) -> Point:
        with at(drawn.place):
            if not (name := drawn.element.get("name", "")).startswith("mark/"):
                raise InputError(f"the symbol {quoted(name)} is not a mark; draw it as a path")
            numbers = self.page.decimals(drawn.element.get("pos", "0 0"), 2, "pos")
            return self.frame(drawn.matrix(Point(*self._exact(drawn, numbers))))

    def subpaths(self, drawn: Drawn) -> list[Subpath]:
        found: list[Subpath] = []
        chain, matrix = None, self.frame @ drawn.matrix
        with at(drawn.place):
            for operator, numbers in self._operations(drawn):
                check_time()
                if operator == "m":
                    found.append(chain := Chain([matrix(Point(*numbers))]))
                elif operator == "e":
                    found.append(self._circle(drawn, matrix @ Matrix.of(numbers)))
                    chain = None
                elif chain is None:
                    raise InputError(f"the operator {operator!r} needs an 'm' before it")
                elif operator == "l":
                    chain.items.append(matrix(Point(*numbers)))
                elif operator == "a":
                    start, end = chain.items[-1], matrix(Point(*numbers[6:]))
                    assert isinstance(start, Point)
                    chain.items += self._arc(drawn, matrix @ Matrix.of(numbers), start, end)
                else:
                    chain.closed, chain = True, None
        # Ipe draws nothing for an 'm' alone.
        return [x for x in found if isinstance(x, Circle) or len(x.items) > 1]

    def _operations(self, drawn: Drawn) -> Iterator[tuple[str, Sequence[Real]]]:
        words = (drawn.element.text or "").split()
        operators, decimals, count = list[str](), list[str](), 0
        for word in words:
            if DECIMAL.fullmatch(word):
                decimals.append(word)
                count += 1
            elif curve := _CURVES.get("L" if word == "*" else word):
                raise InputError(f"this is {curve} ({word!r}); {_SUPPORTED}")
            elif word not in _ARGUMENTS:
                raise InputError(f"{quoted(word)} is neither a decimal number nor a path operator")
            elif count != _ARGUMENTS[word]:
                raise InputError(f"{word!r} takes {_ARGUMENTS[word]} numbers, not {count}")
            else:
                operators.append(word)
                count = 0
        if count:
            raise InputError("the path ends in numbers with no operator")
        self._vertices += len(operators) - operators.count("h") - operators.count("e")
        if self._vertices > MAX_VERTICES:
            raise LimitError(f"past the limit of {MAX_VERTICES:,} vertices")
        numbers = iter(self._exact(drawn, [self.page.numbers.number(x, "") for x in decimals]))
        for operator in operators:
            yield operator, [next(numbers) for _ in range(_ARGUMENTS[operator])]

    def _exact(self, drawn: Drawn, numbers: list[Real]) -> list[Real]:
        """Each number's exact value from `custom`, if that rounds to the number as it is drawn."""
        read = self.page.numbers.number
        texts = drawn.element.get("custom", "").split("|")[2:]
        if tag_of(drawn) is None or not texts:
            return numbers
        edited = "it was edited, so what changed is read as drawn and not from its exact numbers"
        if len(texts) != len(numbers):
            self.doubt(drawn, edited)
            return numbers
        kept = []
        for text, number in zip(texts, numbers, strict=True):
            check_time()
            exact = read(text, "custom")
            if read(rounded(exact), "custom") != number:
                self.doubt(drawn, edited)
                exact = number
            kept.append(exact)
        return kept

    def _circle(self, drawn: Drawn, matrix: Matrix) -> Circle:
        """The image of the unit circle, which must be a circle but for rounding."""
        xx, yy, xy = matrix.x.norm_squared(), matrix.y.norm_squared(), matrix.x.dot(matrix.y)
        if xx == yy and not xy:
            along_axis = not matrix.x.y
            return Circle(matrix.origin, abs(matrix.x.x) if along_axis else xx.sqrt())
        # The squares of the half axes have the sum xx + yy, and this is their difference squared.
        if (xx - yy) ** 2 + 4 * xy**2 > (ROUNDING * (xx + yy)) ** 2:
            raise InputError(f"this is an ellipse, or an arc of one; {_SUPPORTED}")
        self.doubt(
            drawn, "an ellipse that is round but for rounding is read as a circle of its area"
        )
        return Circle(matrix.origin, abs(matrix.x.cross(matrix.y)).sqrt())

    def _arc(self, drawn: Drawn, matrix: Matrix, start: Point, end: Point) -> list[Point | Bend]:
        """The items after `start`. Quarter turns are cut off until under half a turn is left."""
        circle, way = self._circle(drawn, matrix), matrix.x.cross(matrix.y).sign()
        center, first, last = circle.center, start - circle.center, end - circle.center
        if not way:
            raise InputError("an arc has no radius")
        if any(spoke.norm_squared() != circle.radius_squared for spoke in (first, last)):
            self._require_near(drawn, circle, start, end)
        if not first.cross(last) and first.dot(last) >= 0:
            raise InputError("an arc ends where it begins; draw a whole circle as a circle")
        turn: Turn = "ccw" if way > 0 else "cw"
        items: list[Point | Bend] = []
        while first.cross(last).sign() != way:
            first = first.left() * way
            items += [Bend(center, turn), center + first]
        if excess := last.norm_squared() - first.norm_squared():
            chord = last - first
            center += chord * (excess / (2 * chord.norm_squared()))
        return [*items, Bend(center, turn), end]

    def _require_near(self, drawn: Drawn, circle: Circle, *ends: Point) -> None:
        """Refuses an arc whose ends are farther from its circle than rounding explains.

        The error grows with the numbers in the file, which count from the object's own origin.
        """
        origin = self.frame(drawn.matrix.origin)
        slack = ROUNDING * ((circle.center - origin).norm() + circle.radius)
        slack = min(slack, circle.radius / 10)
        for end in ends:
            if (gap := abs((end - circle.center).norm() - circle.radius)) > slack:
                raise InputError(f"the end of an arc is {gap.decimal()} away from its circle")
        text = (
            "an arc's rounded ends are off its circle, so the circle is moved to pass through them"
        )
        self.doubt(drawn, text)
