"""Exact numbers and plane geometry, and scenes and plans as plain values.

NumPy is imported only for `Region`, and for the batched float filters in `kernel.batch`.
"""

from typing import TYPE_CHECKING

from unitdisk._kernel.geometry.bezier import Bezier
from unitdisk._kernel.geometry.intersect import common_tangents, tangent
from unitdisk._kernel.geometry.queries import contains, intersections
from unitdisk._kernel.geometry.ring import Bend, Ring
from unitdisk._kernel.geometry.shapes import (
    Arc,
    Circle,
    Piece,
    Point,
    Segment,
    Shape,
    Turn,
    orientation,
)
from unitdisk._kernel.geometry.space import Point3
from unitdisk._kernel.model.moves import MovingDisk
from unitdisk._kernel.model.order import Order, Wait
from unitdisk._kernel.model.plan import Move, Plan, Yield
from unitdisk._kernel.model.proof import Annulus, Cells, Claim, Mesh, NoPassing, Proof, Slab, State
from unitdisk._kernel.model.scene import Scene, Wall
from unitdisk._kernel.numbers.parser import parse
from unitdisk._kernel.numbers.polynomial import Polynomial, RealRoot
from unitdisk._kernel.numbers.real import Enclosure, Number, Real, sqrt
from unitdisk._kernel.runtime.errors import InputError, LimitError, UndecidedError, UnitdiskError

from .distance import closest_point, closest_points, compare_distance, distance, distance_squared

if TYPE_CHECKING:
    from unitdisk._kernel.regions.region import Region

__all__ = [
    "Annulus",
    "Arc",
    "Bend",
    "Bezier",
    "Cells",
    "Circle",
    "Claim",
    "Enclosure",
    "InputError",
    "LimitError",
    "Mesh",
    "Move",
    "MovingDisk",
    "NoPassing",
    "Number",
    "Order",
    "Piece",
    "Plan",
    "Point",
    "Point3",
    "Polynomial",
    "Proof",
    "Real",
    "RealRoot",
    "Region",
    "Ring",
    "Scene",
    "Segment",
    "Shape",
    "Slab",
    "State",
    "Turn",
    "UndecidedError",
    "UnitdiskError",
    "Wait",
    "Wall",
    "Yield",
    "closest_point",
    "closest_points",
    "common_tangents",
    "compare_distance",
    "contains",
    "distance",
    "distance_squared",
    "intersections",
    "orientation",
    "parse",
    "sqrt",
    "tangent",
]


def __getattr__(name: str) -> "type[Region]":
    if name != "Region":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from unitdisk._kernel.regions.region import Region

    return Region


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
