"""Float copies of heights, made by the code that copies the plane and within the same bounds."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..geometry.shapes import Point
from ..geometry.space import Point3
from ..numbers.real import Real
from ..runtime.arrays import Array
from ..runtime.jitable import jitable
from .floats import Frame


class Upright(Frame):
    """The upright axis of a frame: the copy of a point is its height, as a real part.

    A point with no z is copied as 0. Heights are true ones, whatever the downwash.
    """

    def __init__(self, frame: Frame) -> None:
        self.scale, self.shift = frame.scale, [Real(math.floor(frame.level * frame.scale)), Real(0)]

    def point(self, point: Point) -> complex:
        return complex(self._coordinate(point.z, 0)) if isinstance(point, Point3) else 0j

    def copies(self, points: Sequence[Point]) -> Array:
        heights = [point.z if isinstance(point, Point3) else None for point in points]
        raised = np.array([z is not None for z in heights], dtype=bool)
        found = np.zeros(len(points), dtype=complex)
        found[raised] = self._coordinates([z for z in heights if z is not None], 0)
        return found


def squash_of(downwash: Real) -> float:
    """The factor from 0 to 1 by which heights count between robots, to within 2^-47.

    So a height times this is off by under 2^-46 sizes more. The slack of a height has room for
    that: it is 2^-43 sizes, half of which is spoken for, and it is never squashed itself.
    """
    return min(max(Frame.number(1 / downwash), 0.0), 1.0)


@jitable
def distance_in_space(a: Any, b: Any, a_height: Any, b_height: Any) -> Array:
    """From the origin to segments, as `float_segment_distance` finds it in the plane.

    It takes under 40 roundings too. A size in space is at most the sum of the two sizes, so the
    slack in the plane and that of the heights, added up, bound the error.
    """
    v, rise = b - a, b_height - a_height
    square = np.maximum(v.real**2 + v.imag**2 + rise**2, 1e-200)
    along = np.minimum(np.maximum(-((v.conjugate() * a).real + rise * a_height) / square, 0), 1)
    foot, height = a + along * v, a_height + along * rise
    result: Array = np.sqrt(foot.real**2 + foot.imag**2 + height**2)
    return result
