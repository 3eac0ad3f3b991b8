"""From exact shapes to a picture's coordinates and SVG path data."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from unitdisk._kernel import Arc, Bezier, Circle, LimitError, Piece, Point, Real, Ring
from unitdisk._kernel.filters.floats import Frame, ShapeArray
from unitdisk._kernel.geometry.bezier import Path
from unitdisk._kernel.geometry.space import Point3, flat
from unitdisk._kernel.model.phases import mapped
from unitdisk._kernel.model.positions import control_points, float_bezier
from unitdisk._kernel.runtime.arrays import Array

from .markup import number, tag

_SIZE, MARGIN = 800, 14
SHARES, _MOST_CUBICS = np.linspace(0, 1, 129), 1024
_TOO_WIDE = "a picture is limited to 10^100 radii across"

# A shape, and the room that it needs around it.
Padded = tuple[Point | Path, Real]


class View:
    """Fits shapes into a picture. Places are complex, with y downwards.

    The shift to the picture's origin is exact, so a far scene is drawn as well as any other.
    """

    # How many times as high as wide a robot looks.
    stretch = 1.0

    def __init__(
        self, shapes: Iterable[Padded], unit: Real, tall: float = 0, size: int = _SIZE
    ) -> None:
        """The length `unit` is drawn `radius` long, and the picture is at most `size` across.

        The scale also suits a side view that is `tall` units.
        """
        padded = [(_from_above(shape), pad) for shape, pad in shapes]
        first = next((s if isinstance(s, Point) else s.start for s, _ in padded), Point(0, 0))
        self.frame = Frame(first, unit)
        low, high = self._boxes(padded or [(first, unit)])
        if not np.isfinite([low, high]).all() or not math.isfinite(tall):
            raise LimitError(_TOO_WIDE)
        low, high = low.min(axis=1), high.max(axis=1)
        self.radius = (size - 2 * MARGIN) / max(8.0, tall, *(high - low).tolist())
        self.width, self.height = np.ceil((high - low) * self.radius + 2 * MARGIN).tolist()
        self._corner = complex(low[0], high[1]) + complex(-MARGIN, MARGIN) / self.radius
        self._places = min(9, max(2, 3 - math.floor(math.log10(self.radius))))

    def _boxes(self, padded: Sequence[Padded]) -> Array:
        frame = self.frame
        array = ShapeArray([s.start if isinstance(s, Bezier) else s for s, _ in padded], frame)
        boxes = array.boxes(pads := np.array([frame.length(pad) for _, pad in padded]))
        for k, (shape, _) in enumerate(padded):
            # A curve's control points may lie far outside it.
            if isinstance(shape, Bezier):
                z = float_bezier(np.array([frame.point(p) for p in shape.points]), SHARES)
                xy = np.array([z.real, z.imag])
                boxes[:, :, k] = xy.min(axis=1) - pads[k], xy.max(axis=1) + pads[k]
        return boxes

    @property
    def origin(self) -> Point:
        """The point at the picture's upper left corner."""
        return self.frame.exact(self._corner)

    def place(self, point: Point) -> complex:
        if math.isnan(abs(z := self.frame.point(point))):
            raise LimitError(_TOO_WIDE)
        return (z - self._corner).conjugate() * self.radius

    def length(self, length: Real) -> float:
        return self.frame.length(length) * self.radius

    def shows(self, shape: Point | Path) -> bool:
        return True

    def robot(self, center: Point, radius: float, **style: str | float) -> str:
        return self.circle(center, radius, **style)

    def circle(self, center: Point, radius: float, *children: str, **style: str | float) -> str:
        if not self.shows(center):
            return ""
        z = self.place(center)
        cx, cy, r = (number(x, self._places) for x in (z.real, z.imag, radius))
        return tag("circle", *children, cx=cx, cy=cy, r=r, **style)

    def line(self, places: Iterable[complex]) -> str:
        return "M" + "L".join(map(self._pair, places))

    def page(self) -> str:
        """The outline of the whole picture."""
        return self.line([0, self.width, complex(self.width, self.height), self.height * 1j]) + "Z"

    def path(self, pieces: Sequence[Path]) -> str:
        """Arcs stay arcs, and curves curves. The pen is lifted over a gap between two pieces."""
        steps, end = [], ""
        for piece in pieces:
            if (start := self._pair(self.place(piece.start))) != end:
                steps.append(f"M{start}")
            end = self._pair(self.place(piece.end))
            radius = self.length(piece.radius) if isinstance(piece, Arc) else math.inf
            if isinstance(piece, Bezier) and piece.degree > 1:
                steps.append(self._curve(np.array([self.place(p) for p in piece.points])))
            # An arc that is flatter than this strays from its chord by less than the rounding.
            elif isinstance(piece, Arc) and radius < 1e12:
                steps.append(f"A{self._pair(radius * (1 + 1j))} 0 0 {piece.turn == 'cw':d} {end}")
            else:
                steps.append(f"L{end}")
        return "".join(steps)

    def _curve(self, controls: Array) -> str:
        """SVG stops at degree 3, so a higher one becomes cubics that are true to the last digit.

        Over a step h, a cubic with the curve's ends and tangents strays by at most M·h⁴/384,
        where M bounds the fourth derivative.
        """
        if (degree := len(controls) - 1) <= 3:
            return "QC"[degree - 2] + " ".join(map(self._pair, controls[1:].tolist()))
        most = math.perm(degree, 4) * abs(np.diff(controls, 4)).max()
        count = min(_MOST_CUBICS, 1 + int((most * 10**self._places / 384) ** 0.25))
        shares = np.linspace(0, 1, count + 1)
        z, arm = float_bezier(controls, shares), float_bezier(controls, shares, 1) / (3 * count)
        cubics = np.column_stack([(z + arm)[:-1], (z - arm)[1:], z[1:]]).tolist()
        return "".join("C" + " ".join(map(self._pair, cubic)) for cubic in cubics)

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


def _from_above(shape: Point | Path) -> Point | Path:
    return mapped(shape, flat) if isinstance(control_points(shape)[0], Point3) else shape
