"""The view from the side, which stands under the view from above and has its scale."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from unitdisk._kernel import Bezier, LimitError, Point, Point3, Real, Scene
from unitdisk._kernel.filters.floats import Frame
from unitdisk._kernel.geometry.bezier import Path
from unitdisk._kernel.model.positions import control_points, float_bezier

from .markup import FAINT, INK, number, tag
from .view import MARGIN, SHARES, Padded, View

# The room for the heading, and the least width that holds it.
_HEADING, _LEAST_WIDTH = 34, 520.0


class Heights:
    """The extent of the shapes that have a z. Lengths are in radii, from the first of them."""

    def __init__(self, scene: Scene, padded: Sequence[Padded]) -> None:
        shapes = [(s, pad) for s, pad in padded if isinstance(control_points(s)[0], Point3)]
        first = control_points(shapes[0][0])[0]
        assert isinstance(first, Point3)
        if max(abs(first.z), scene.radius, scene.downwash) > 10**300:
            raise LimitError("a view from the side is limited to heights below 10^300")
        self.base, self.downwash = first.z, scene.downwash
        self._frame = frame = Frame(Point(first.x, first.y), scene.radius)
        rows = []
        for shape, pad in shapes:
            points = control_points(shape)
            z, xy = np.array([self.of(p) for p in points]), np.array([*map(frame.point, points)])
            if isinstance(shape, Bezier):
                z, xy = float_bezier(z, SHARES), float_bezier(xy, SHARES)
            room = frame.length(pad * scene.downwash)
            rows.append((xy[0], xy[len(xy) // 2], xy[-1], z.min(), z.max(), room))
        table = np.array(rows)
        places, (low, high, rooms) = table[:, :3], table[:, 3:].real.T
        self.axis = "x" if np.ptp(places.real) >= np.ptp(places.imag) else "y"
        self.centers = float(low.min()), float(high.max())
        self.top = float((high + rooms).max())
        self.extent = self.top - float((low - rooms).min())

    def of(self, point: Point) -> float:
        assert isinstance(point, Point3)
        return self._frame.length(point.z - self.base)


class SideView(View):
    """Shows z against x or y, whichever the robots spread further along.

    Whatever has no z is left out, since it is upright and endless and would hide the rest.
    """

    def __init__(self, above: View, heights: Heights, unit: Real) -> None:
        vars(self).update(vars(above))
        self._above, self._heights, self._unit = above, heights, unit
        self.stretch = float(heights.downwash)
        # How far down the picture the height `heights.base` is.
        self._level = above.height + _HEADING + MARGIN + heights.top * self.radius
        across = above.width if heights.axis == "x" else above.height
        self.width = max(above.width, across, _LEAST_WIDTH)
        self.height = above.height + _HEADING + 2 * MARGIN + round(heights.extent * self.radius)

    @property
    def top(self) -> float:
        """The z at the picture's upper edge."""
        return self._z(self._level / self.radius)

    def _z(self, radii: float) -> float:
        return float(self._heights.base) + radii * float(self._unit)

    def shows(self, shape: Point | Path) -> bool:
        return isinstance(control_points(shape)[0], Point3)

    def place(self, point: Point) -> complex:
        z = self._above.place(point)
        across = z.real if self._heights.axis == "x" else self._above.height - z.imag
        return complex(across, self._level - self._heights.of(point) * self.radius)

    def robot(self, center: Point, radius: float, **style: str | float) -> str:
        if not self.shows(center) or self.stretch == 1:
            return self.circle(center, radius, **style)
        z = self.place(center)
        sizes = {"cx": z.real, "cy": z.imag, "rx": radius, "ry": radius * self.stretch}
        return tag("ellipse", **{key: number(x, self._places) for key, x in sizes.items()}, **style)

    def heading(self) -> str:
        y, (low, high) = self._above.height + 6, map(self._z, self._heights.centers)
        words = f"from the side: {self._heights.axis} to the right, z from {low:.6g} to {high:.6g}"
        return tag(
            "g",
            tag("path", d=self.line([y * 1j, self.width + y * 1j]), stroke=FAINT),
            tag("text", words, x=4, y=y + 20, fill=INK, font_size=16),
            class_="heading",
        )
