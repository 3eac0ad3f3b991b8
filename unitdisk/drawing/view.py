"""From exact shapes to a picture's coordinates and SVG path data."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from kernel import Arc, Circle, LimitError, Piece, Point, Real, Ring, Scene
from kernel.batch import Frame, ShapeArray

from .markup import number, tag

_SIZE, _MARGIN = 800, 14
_TOO_WIDE = "a picture is limited to 10^100 radii across"


class View:
    """Fits a scene and further shapes into a picture. Places are complex, with y downwards.

    The shift to the picture's origin is exact, so a far scene is drawn as well as any other.
    """

    def __init__(
        self, scene: Scene, others: Sequence[Point | Piece], reach: Real, rim: Real
    ) -> None:
        """There is room for `reach` about each start and target, and `rim` about each wall."""
        shapes = [*scene.starts, *scene.targets, *others, *(wall.shape for wall in scene.walls)]
        pads = [reach] * (2 * len(scene.starts)) + [scene.radius] * len(others)
        pads += [wall.thickness + rim for wall in scene.walls]
        first = next((s if isinstance(s, Point) else s.start for s in shapes), Point(0, 0))
        self._frame = Frame(first, scene.radius)
        array = ShapeArray(shapes or [first], self._frame)
        pad = np.array([self._frame.length(x) for x in pads] or [1.0])
        low, high = array.boxes(pad)
        if not np.isfinite([low, high]).all():
            raise LimitError(_TOO_WIDE)
        low, high = low.min(axis=1), high.max(axis=1)
        self.radius = (_SIZE - 2 * _MARGIN) / max(8.0, *(high - low).tolist())
        self.width, self.height = np.ceil((high - low) * self.radius + 2 * _MARGIN).tolist()
        self._corner = complex(low[0], high[1]) + complex(-_MARGIN, _MARGIN) / self.radius
        self._places = min(9, max(2, 3 - math.floor(math.log10(self.radius))))

    @property
    def origin(self) -> Point:
        """The point at the picture's upper left corner."""
        return self._frame.exact(self._corner)

    def place(self, point: Point) -> complex:
        if math.isnan(abs(z := self._frame.point(point))):
            raise LimitError(_TOO_WIDE)
        return (z - self._corner).conjugate() * self.radius

    def length(self, length: Real) -> float:
        return self._frame.length(length) * self.radius

    def circle(self, center: Point, radius: float, *children: str, **style: str | float) -> str:
        z = self.place(center)
        cx, cy, r = (number(x, self._places) for x in (z.real, z.imag, radius))
        return tag("circle", *children, cx=cx, cy=cy, r=r, **style)

    def line(self, places: Iterable[complex]) -> str:
        return "M" + "L".join(map(self._pair, places))

    def path(self, pieces: Sequence[Piece]) -> str:
        """Pieces that follow on from each other. Arcs stay arcs."""
        steps = [self.line([self.place(pieces[0].start)])]
        for piece in pieces:
            end = self._pair(self.place(piece.end))
            radius = self.length(piece.radius) if isinstance(piece, Arc) else math.inf
            # An arc that is flatter than this strays from its chord by less than the rounding.
            if isinstance(piece, Arc) and radius < 1e12:
                steps.append(f"A{self._pair(radius * (1 + 1j))} 0 0 {piece.turn == 'cw':d} {end}")
            else:
                steps.append(f"L{end}")
        return "".join(steps)

    def outline(self, shape: Point | Piece | Ring | Circle) -> str:
        """Path data. A lone point is a line of no length, which shows as its round cap."""
        if isinstance(shape, Circle):
            z, r = self.place(shape.center), self.length(shape.radius)
            half = f"A{self._pair(r * (1 + 1j))} 0 0 0 "
            return f"M{self._pair(z + r)}{half}{self._pair(z - r)}{half}{self._pair(z + r)}Z"
        if isinstance(shape, Ring):
            return self.path(shape.edges) + "Z" if shape.edges else self.outline(shape.vertices[0])
        return (
            self.line([self.place(shape)] * 2) if isinstance(shape, Point) else self.path([shape])
        )

    def _pair(self, z: complex) -> str:
        return f"{number(z.real, self._places)} {number(z.imag, self._places)}"
