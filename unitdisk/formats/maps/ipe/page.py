"""The page that holds the scene, and the paths and marks on each of its layers."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from unitdisk._kernel import InputError, Point, Real
from unitdisk._kernel.runtime.limits import check_time

from ...text.document import Document
from ...text.extras import similar
from ...text.places import fault, quoted
from ...text.values import Numbers, expected
from ...text.xml import attribute, children
from .exact import FIGURE_LAYERS, SCENE_LAYERS

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

DECIMAL = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_NOT_OBJECTS = ("layer", "view", "notes", "pagevariant")


@dataclass(frozen=True)
class Matrix:
    """An affine map, by the images of the two unit vectors and of the origin."""

    x: Point
    y: Point
    origin: Point

    @staticmethod
    def of(numbers: Sequence[Real]) -> Matrix:
        return Matrix(Point(*numbers[0:2]), Point(*numbers[2:4]), Point(*numbers[4:6]))

    def __call__(self, point: Point) -> Point:
        return point if self is IDENTITY else self._turned(point) + self.origin

    def __matmul__(self, inner: Matrix) -> Matrix:
        if self is IDENTITY or inner is IDENTITY:
            return inner if self is IDENTITY else self
        return Matrix(self._turned(inner.x), self._turned(inner.y), self(inner.origin))

    def _turned(self, vector: Point) -> Point:
        return self.x * vector.x + self.y * vector.y


IDENTITY = Matrix(Point(1, 0), Point(0, 1), Point(0, 0))


class Drawn(NamedTuple):
    """A path or a mark, with the matrix that puts it on the page."""

    element: Element
    place: str
    matrix: Matrix


class Page:
    """The one page of a drawing that has any of the scene's layers."""

    def __init__(self, document: Document) -> None:
        assert document.xml is not None
        self.document, self.numbers = document, Numbers()
        pages = list(children(document.xml, "page", ""))
        found = [page for page in pages if any(map(_role, _layers(*page)))]
        if not found:
            names = ", ".join(name for page in pages for name in _layers(*page))
            cause = f"this Ipe drawing has none of the layers {', '.join(SCENE_LAYERS)}"
            raise InputError(f"{cause}; it has {quoted(names)}" if names else cause)
        if len(found) > 1:
            cause = f"it holds a scene, and so does {found[0][1]}; keep one of the pages"
            raise fault(found[1][1], cause)
        self.element, self.place = found[0]
        if len(pages) > 1:
            document.note(f"of its {len(pages)} pages only {self.place} is read, for its layers")
        rules = [style.get("fillrule") for style in document.xml.iterfind("ipestyle/pathstyle")]
        self.fill_rule = next(filter(None, reversed(rules)), "eofill")

    def objects(self) -> dict[str, list[Drawn]]:
        """The paths and marks on each of the scene's layers, from back to front."""
        found: dict[str, list[Drawn]] = {role: [] for role in SCENE_LAYERS}
        layers = _layers(self.element, self.place)
        views = {name: self._view(name) for name in layers if _role(name)}
        layer = layers[0]
        for element, place in _members(self.element, self.place):
            if element.tag in _NOT_OBJECTS:
                continue
            if (layer := element.get("layer") or layer) not in layers:
                raise fault(place, f"the page has no layer {quoted(layer)}")
            if role := _role(layer):
                found[role] += self._leaves(Drawn(element, place, views[layer]))
            elif layer not in FIGURE_LAYERS and any(
                x.tag in ("path", "use") for x in element.iter()
            ):
                near = similar(layer, SCENE_LAYERS)
                hint = f"; did you mean {near!r}?" if near else ""
                self.document.note(f"the shapes on the layer {quoted(layer)} are not used{hint}")
        return found

    def decimals(self, text: str, count: int, place: str) -> list[Real]:
        if len(words := text.split()) != count or not all(map(DECIMAL.fullmatch, words)):
            raise expected(f"{count} decimal numbers", text, place)
        return [self.numbers.number(word, place) for word in words]

    def _matrix(self, element: Element, place: str) -> Matrix:
        if (text := element.get("matrix")) is None:
            return IDENTITY
        return Matrix.of(self.decimals(text, 6, f"{place}/@matrix"))

    def _view(self, layer: str) -> Matrix:
        """The matrix under which the views show a layer."""
        views, matrices = list(children(self.element, "view", self.place)), list[Matrix]()
        for view, place in views:
            if layer in view.get("layers", "").split():
                moves = [
                    x for x in children(view, "transform", place) if x[0].get("layer") == layer
                ]
                matrices.append(self._matrix(*moves[-1]) if moves else IDENTITY)
                if matrices[-1] != matrices[0]:
                    cause = f"it shows the layer {quoted(layer)} elsewhere than an earlier view"
                    raise fault(place, f"{cause}; keep one of the views")
        if views and not matrices:
            self.document.note(f"the layer {quoted(layer)} is read, though no view shows it")
        elif matrices and matrices[0] != IDENTITY:
            self.document.note(f"the layer {quoted(layer)} is read as its view transforms it")
            return matrices[0]
        return IDENTITY

    def _leaves(self, top: Drawn) -> Iterator[Drawn]:
        """Opens groups. An object comes with the matrix around it, and leaves with its own too."""
        waiting = [top]
        while waiting:
            check_time()
            element, place, outer = waiting.pop()
            if element.tag in ("text", "image"):
                self.document.note(f"<{element.tag}> objects are not used")
                continue
            if element.tag not in ("path", "use", "group"):
                raise fault(place, "this is not an object of Ipe 7")
            if element.get("clip", "").strip():
                raise fault(place, "a clip path is not supported; remove it, or ungroup")
            if element is not top.element and element.get("layer"):
                self.document.note("an object in a group is on the group's layer, not on its own")
            matrix = outer @ self._matrix(element, place)
            if element.tag != "use":
                matrix = _restricted(matrix, element.get("transformations", "affine"), place)
            if element.tag == "group":
                waiting += reversed([Drawn(*x, matrix) for x in _members(element, place)])
            elif len(element):
                raise fault(place, f"unexpected <{element[0].tag}> inside it")
            else:
                yield Drawn(element, place, matrix)


def _role(layer: str) -> str | None:
    return layer.lower() if layer.lower() in SCENE_LAYERS else None


def _layers(page: Element, place: str) -> list[str]:
    return [attribute(lambda x, _: x, e, "name", at) for e, at in children(page, "layer", place)]


def _members(parent: Element, place: str) -> Iterator[tuple[Element, str]]:
    """The children and their places, but for the `x-` elements that other programs may add."""
    counts: dict[str, int] = {}
    for element in parent:
        counts[element.tag] = k = counts.get(element.tag, -1) + 1
        if not element.tag.startswith("x-"):
            yield element, f"{place[-200:]}/{element.tag}[{k}]"


def _restricted(matrix: Matrix, allowed: str, place: str) -> Matrix:
    """The part of a matrix that an object allows: where its origin goes, and then its x axis."""
    if allowed == "affine":
        return matrix
    if allowed not in ("rigid", "translations"):
        raise expected("affine, rigid or translations", allowed, f"{place}/@transformations")
    turns = allowed == "rigid" and matrix.x.norm_squared()
    x = matrix.x / matrix.x.norm() if turns else IDENTITY.x
    return Matrix(x, x.left(), matrix.origin)
