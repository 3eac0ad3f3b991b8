"""Exact numbers and plane geometry, and scenes and plans as plain values.

The batched float filters are in `kernel.batch`, which imports NumPy.
"""

from .bezier import Bezier
from .distance import closest_point, closest_points, compare_distance, distance, distance_squared
from .errors import InputError, LimitError, UndecidedError, UnitdiskError
from .intersect import common_tangents, contains, intersections, tangent
from .moves import MovingDisk
from .parser import parse
from .plan import Move, Plan, Yield
from .polynomial import Polynomial
from .proof import Annulus, Claim, Mesh, NoPassing, Proof, Slab, State
from .real import Enclosure, Number, Real, sqrt
from .ring import Bend, Ring
from .roots import RealRoot
from .scene import Scene, Wall
from .shapes import Arc, Circle, Piece, Point, Segment, Shape, Turn, orientation

__all__ = [
    "Annulus",
    "Arc",
    "Bend",
    "Bezier",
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
    "Piece",
    "Plan",
    "Point",
    "Polynomial",
    "Proof",
    "Real",
    "RealRoot",
    "Ring",
    "Scene",
    "Segment",
    "Shape",
    "Slab",
    "State",
    "Turn",
    "UndecidedError",
    "UnitdiskError",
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
