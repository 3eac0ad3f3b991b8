"""Random sets on a small grid, as formulas that decide a point without any `Region`."""

import operator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, pairwise

from kernel import (
    Arc,
    Bend,
    Circle,
    Point,
    Region,
    Ring,
    Segment,
    contains,
    distance_squared,
    intersections,
    sqrt,
)

SIZE = 4
# Far less than the width of any face that a few shapes on this grid can make.
HAIR = Fraction(1, 10**30)
# From a lone point, this step leads into the face around it.
ASIDE = Point(101, 103) * HAIR
AXES = [Point(1, 0), Point(0, 1), Point(-1, 0), Point(0, -1)]
GRID = [Point(x, y) for x in range(-1, SIZE + 2) for y in range(-1, SIZE + 2)]
OPERATIONS = {
    "|": (operator.or_, operator.or_),
    "&": (operator.and_, operator.and_),
    "^": (operator.xor, operator.xor),
    "-": (operator.sub, operator.gt),
}


def point(rng):
    return Point(rng.randint(0, SIZE), rng.randint(0, SIZE))


def segment(rng):
    return Segment(point(rng), point(rng))


def box(rng):
    (left, right), (low, high) = (rng.sample(range(SIZE + 1), 2) for _ in "xy")
    return Ring([(left, low), (right, low), (right, high), (left, high)])


def polygon(rng):
    """It may cross itself, and one in three doubles back along an edge."""
    corners = [point(rng) for _ in range(rng.randint(3, 5))]
    return Ring(corners + [corners[-2]] * (rng.random() < 1 / 3))


def disk(rng):
    return Circle(point(rng), rng.choice([0, 1, 1, 1, 2, 2, sqrt(2), sqrt(5), Fraction(1, 2)]))


def arc(rng):
    center = point(rng)
    spoke = Point(*rng.choice([(1, 0), (2, 0), (1, 1), (2, 1), (1, 2)]))
    spoke = spoke.rotated(*rng.choice(AXES))
    turn = rng.choice([(0, 1), (0, 1), ("3/5", "4/5"), ("-3/5", "4/5")])
    ends = center + spoke, center + spoke.rotated(*turn)
    return Arc(*ends, center, "ccw") if rng.random() < 0.5 else Arc(*ends[::-1], center, "cw")


def curved_ring(rng):
    edge = arc(rng)
    rest = [point(rng) for _ in range(rng.randint(0, 2))]
    return Ring([edge.start, Bend(edge.center, edge.turn), edge.end, *rest])


def nested_roots(rng):
    """A disk or a triangle whose numbers tie with others only after roots are denested."""
    size = rng.choice([sqrt(3 + 2 * sqrt(2)) - 1, sqrt(3 - 2 * sqrt(2)) + 1, sqrt(2 + sqrt(2))])
    corner = point(rng)
    if rng.random() < 0.5:
        return Circle(corner, size)
    return Ring([corner, corner + Point(size, 0), point(rng)])


STRAIGHT = [box, box, polygon, polygon, polygon, segment, point]
ALL = [*STRAIGHT, disk, disk, disk, arc, curved_ring, curved_ring, nested_roots]


def pieces_of(shape):
    """The points, segments and arcs that outline a shape."""
    if isinstance(shape, Ring):
        return list(shape.edges or shape.vertices[:1])
    if isinstance(shape, Circle):
        if not shape.radius:
            return [shape.center]
        rim = [shape.center + axis * shape.radius for axis in [*AXES, AXES[0]]]
        return [Arc(a, b, shape.center, "ccw") for a, b in pairwise(rim)]
    return [shape.start] if isinstance(shape, Segment) and shape.start == shape.end else [shape]


@dataclass
class Closed:
    """The closed set of one shape."""

    shape: object

    def region(self):
        return Region(self.shape)

    def pieces(self):
        return pieces_of(self.shape)

    def __contains__(self, p):
        if isinstance(self.shape, Ring):
            return self.shape.locate(p) >= 0
        if isinstance(self.shape, Circle):
            return (p - self.shape.center).norm_squared() <= self.shape.radius_squared
        return contains(self.shape, p)

    def __repr__(self):
        shape = f"Ring({list(self.shape.items)})" if isinstance(self.shape, Ring) else self.shape
        return f"Region({shape})"


@dataclass
class Complement:
    of: object

    def region(self):
        return ~self.of.region()

    def pieces(self):
        return self.of.pieces()

    def __contains__(self, p):
        return p not in self.of

    def __repr__(self):
        return f"~{self.of}"


@dataclass
class Combined:
    left: object
    sign: str
    right: object

    def region(self):
        return OPERATIONS[self.sign][0](self.left.region(), self.right.region())

    def pieces(self):
        return self.left.pieces() + self.right.pieces()

    def __contains__(self, p):
        return OPERATIONS[self.sign][1](p in self.left, p in self.right)

    def __repr__(self):
        return f"({self.left} {self.sign} {self.right})"


def formula(rng, shapes, kinds=ALL, bounded=False):
    """A random formula of so many shapes. It is printed as code, for a failing test to show."""

    def draw(count):
        if count == 1:
            found = Closed(rng.choice(kinds)(rng))
        else:
            left = rng.randint(1, count - 1)
            found = Combined(draw(left), rng.choice("||--^^&"), draw(count - left))
        return Complement(found) if not bounded and rng.random() < 0.15 else found

    print(found := draw(shapes))
    return found


def normal(piece, p):
    """A vector to the left of the piece, at one of its points."""
    if isinstance(piece, Segment):
        return piece.vector.left()
    return piece.center - p if piece.turn == "ccw" else p - piece.center


def across(piece, u=Fraction(1, 2)):
    """A point of the piece, and the points a hair to its left and to its right."""
    p = piece.at(u)
    step = normal(piece, p) * HAIR
    return [p, p + step, p - step]


class Cells:
    """A formula's outlines, cut at every crossing by trying all pairs.

    Each vertex, edge and face of that arrangement holds one of the `probes`.
    """

    def __init__(self, formula):
        self.formula, self.vertices, self.edges = formula, [], []
        pieces = formula.pieces()
        cuts = [[p] if isinstance(p, Point) else [p.start, p.end] for p in pieces]
        for i, j in combinations(range(len(pieces)), 2):
            for p in intersections(pieces[i], pieces[j]):
                cuts[i].append(p)
                cuts[j].append(p)
        for piece, points in zip(pieces, cuts, strict=True):
            self.vertices += [p for k, p in enumerate(points) if p not in points[:k]]
            if isinstance(piece, Point):
                continue
            stops = sorted(((piece.parameter(p), p) for p in points), key=lambda stop: stop[0])
            for (u, p), (v, q) in pairwise(stops):
                if u != v:
                    middle = Fraction(float(u) + float(v)).limit_denominator(10**9) / 2
                    assert u < middle < v
                    self.edges.append((piece.between(p, q), across(piece, middle)))
        self.vertices = [p for k, p in enumerate(self.vertices) if p not in self.vertices[:k]]

    def probes(self):
        aside = [p + ASIDE for p in self.vertices]
        return self.vertices + aside + [p for _, three in self.edges for p in three]

    def closure(self, formula):
        """A test of whether a point is nearer than d to the closure (-1), that far, or farther.

        The formula is the one that was cut up, or its complement.
        """
        shapes = [p for p in self.vertices if p in formula or p + ASIDE in formula]
        shapes += [edge for edge, three in self.edges if any(p in formula for p in three)]

        def compare(p, d):
            if p in formula:
                return -1 if d else 0
            return min(((distance_squared(p, s) - d * d).sign() for s in shapes), default=1)

        return compare


def own_probes(rng, region, most):
    """Some of the region's vertices, and of the middles and both sides of its edges.

    A point with a long spelling is slow to measure, so it is moved by far less than a hair.
    """
    found = [p for p, _ in some(rng, region.vertices(), most // 3)]
    found += [p for piece, _ in some(rng, region.edges(), most // 4) for p in across(piece)]
    return [p if len(repr(p)) < 80 else Point(*(x.enclosure(200).low for x in p)) for p in found]


def some(rng, items, most):
    return rng.sample(items, min(most, len(items)))
