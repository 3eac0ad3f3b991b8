"""Proofs that two robots cannot pass each other.

Until one of them first reaches a door, both are in the cage. A band gives every point there a
coordinate, and shows that two centres with the same coordinate are nearer than 2R. So the robots
keep their order. The lower one cannot be first at a door that has the cage's greatest coordinate,
nor the upper one at a door that has its least. If that bars every door to both, they stay in the
cage and in order for ever.

How wide the cage is for centres: let a point y of the cage lie at depth m(y) inside a forbidden
piece. Every ray from a centre x in the cage meets it, at a y with |x − y| ≥ m(y). So along the ray
that increases a measure f at unit rate, f(x) ≤ f(y) − m(y). For a linear f or a distance, that
bound is convex along a straight edge, and greatest at an end.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import permutations

from unitdisk._kernel import (
    Annulus,
    Arc,
    Circle,
    InputError,
    NoPassing,
    Piece,
    Point,
    Real,
    Segment,
    Slab,
    closest_point,
    common_tangents,
    compare_distance,
    contains,
    distance,
    intersections,
)
from unitdisk._kernel.filters.batch import ShapeArray, nearest, windings
from unitdisk._kernel.geometry.intersect import ends

from .fences import Core, FlawError, Workspace, holds

Cage = list[tuple[Piece, list[Core]]]


@dataclass(frozen=True)
class _Order:
    """How a band orders two points, and the cage's candidates for first and last in that order."""

    compare: Callable[[Point, Point], int]
    extremes: list[Point]


def check_no_passing(workspace: Workspace, argument: NoPassing) -> None:
    scene, (first, second) = workspace.scene, argument.robots
    count = len(scene.starts)
    if first == second or not (0 <= first < count and 0 <= second < count):
        raise InputError(f"no_passing.robots: expected two of the scene's {count} robots, from 0")
    cage = _cage(workspace, argument)
    turns = windings(argument.cage, workspace.positions)
    if not (turns[first] and turns[second]):
        raise FlawError("no_passing: both robots must start inside the cage")
    orders = []
    for k, band in enumerate(argument.bands):
        order, width = (
            _slab(band, cage) if isinstance(band, Slab) else _annulus(band, cage, workspace)
        )
        if width >= 2 * scene.radius:
            raise FlawError(
                f"no_passing.bands[{k}]: centres have a width of {width.decimal()}, enough to pass"
            )
        orders.append((order, order.compare(scene.starts[first], scene.starts[second])))
    for k, door in enumerate(argument.doors):
        for robot, way in ((first, 1), (second, -1)):
            # The other robot must lie on one side of this one, and the cage has no point there.
            if not any(
                all(order.compare(door, p) != way * sign for p in order.extremes) and sign
                for order, sign in orders
            ):
                raise FlawError(
                    f"no_passing.doors[{k}]: no band keeps robot {robot} from being first there"
                )
    inside = [k for k in range(count) if turns[count + k]]
    for a, b in [(first, second)] if scene.labeled else permutations(inside, 2):
        ends = scene.targets[a], scene.targets[b]
        if (
            a in inside
            and b in inside
            and all(order.compare(*ends) == sign for order, sign in orders)
        ):
            raise FlawError(
                f"no_passing: the robots can end on targets[{a}] and targets[{b}] in order"
            )


def _cage(workspace: Workspace, argument: NoPassing) -> Cage:
    """Each cage edge with the pieces that hold it. A door may lie on the rim of a piece."""

    def held(core: Core, edge: Piece) -> bool:
        for door, other in ((edge.start, edge.end), (edge.end, edge.start)):
            if (
                isinstance(edge, Segment)
                and door in argument.doors
                and compare_distance(door, *core) == 0
            ):
                return compare_distance(other, *core) < 0
        return holds(core, edge)

    cage = []
    for k, (edge, cores) in enumerate(workspace.cores(argument.cage)):
        # An edge that is a wall itself lies as deep as any other thin wall could hold it.
        if own := [c for c in cores if ends(c[0]) in (ends(edge), ends(edge)[::-1])]:
            cores = own[:1] + [c for c in cores if c[1] > workspace.scene.radius]
        if not (cores := [core for core in cores if held(core, edge)]):
            raise FlawError(f"no_passing.cage: edge {k} is not within the reach of one wall")
        cage.append((edge, cores))
    return cage


def _depth(point: Point, core: Core) -> Real:
    return core[1] - distance(point, core[0])


def _greatest(cage: Cage, measure: Callable[[Point], Real], peak: Callable[[Arc], Point]) -> Real:
    """An upper bound on the measure of a centre. `peak` is where it is greatest on an arc."""
    return max(
        min(max(measure(p) - _depth(p, core) for p in _marks(edge, peak)) for core in cores)
        for edge, cores in cage
    )


def _marks(edge: Piece, peak: Callable[[Arc], Point]) -> list[Point]:
    return [edge.start, edge.end, *([peak(edge)] if isinstance(edge, Arc) else [])]


def _furthest(direction: Point) -> Callable[[Arc], Point]:
    return lambda arc: closest_point(arc, arc.center + direction)


def _slab(band: Slab, cage: Cage) -> tuple[_Order, Real]:
    if not band.along.norm_squared():
        raise InputError("no_passing.bands: a slab's direction cannot be zero")
    across = band.along.left().with_norm_squared(Real(1))
    width = sum((_greatest(cage, way.dot, _furthest(way)) for way in (across, -across)), Real(0))
    extremes = [
        p
        for edge, _ in cage
        for way in (band.along, -band.along)
        for p in _marks(edge, _furthest(way))
    ]
    return _Order(lambda p, q: (p - q).dot(band.along).sign(), extremes), width


def _annulus(band: Annulus, cage: Cage, workspace: Workspace) -> tuple[_Order, Real]:
    """An annulus's order and width. Its cut must miss the cage, so that angles are continuous."""
    center, cut = band.center, band.cut
    if not cut.norm_squared():
        raise InputError("no_passing.bands: an annulus's cut cannot be zero")

    def peak(arc: Arc) -> Point:
        return closest_point(arc, arc.center * 2 - center)

    span = max(abs(x) for edge, _ in cage for p in _marks(edge, peak) for x in p - center)
    ray = Segment(center, center + cut * (int(2 * span / max(map(abs, cut))) + 1))
    extremes = []
    for edge, _ in cage:
        curved_here = isinstance(edge, Arc) and contains(edge, center)
        if curved_here or any(p != center for p in intersections(edge, ray)):
            raise FlawError(
                "no_passing.bands: the cage meets an annulus's cut, or curves through its centre"
            )
        extremes += [edge.start, edge.end]
        if isinstance(edge, Arc):
            grazing = common_tangents(center, Circle(edge.center, edge.radius))
            extremes += [line.end for line in grazing if contains(edge, line.end)]
    outer = _greatest(cage, lambda p: (p - center).norm(), peak)
    # A ray inwards also meets the cage. And robots keep clear of any wall near `center`.
    inner = min(
        distance(center, edge)
        + max(min(_depth(p, core) for p in (edge.start, edge.end)) for core in cores)
        for edge, cores in cage
    )
    if wall := nearest(ShapeArray([center], workspace.frame), workspace.walls):
        inner = max(inner, workspace.scene.radius - wall.distance)
    if inner <= 0:
        raise FlawError("no_passing.bands: a robot can reach an annulus's centre")

    def compare(p: Point, q: Point) -> int:
        u, v = p - center, q - center
        return (cut.cross(u) <= 0) - (cut.cross(v) <= 0) or v.cross(u).sign()

    return _Order(compare, [p for p in extremes if p != center]), outer - inner
