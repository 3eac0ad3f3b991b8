"""The rule `no_passing`, as the Coq checker takes it.

The hints are the walls that hold each edge of the cage, and the range of centres in each band. Coq
needs no list of doors: it treats every vertex at depth 0 as one.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from unitdisk._kernel import (
    Annulus,
    Arc,
    InputError,
    NoPassing,
    Point,
    Real,
    Ring,
    Scene,
    Segment,
    Slab,
    closest_point,
    distance,
)
from unitdisk._kernel.filters.batch import frame_of, near_pairs, walls_of
from unitdisk._kernel.filters.floats import ShapeArray
from unitdisk._kernel.geometry.intersect import ends

from .terms import Checker, Writer, two_robots

# How many chords stand for an arc of up to a quarter turn. The first number that is enough is used.
CHORDS = (4, 16, 64, 256)


class Hold(NamedTuple):
    """A wall by its number in Coq, a parameter on it for each end of an edge, and their depths."""

    wall: int
    spots: tuple[Real, Real]
    depths: tuple[Real, Real]


Cage = list[tuple[Segment, list[Hold]]]


def passing_checker(out: Writer, scene: Scene, argument: NoPassing) -> Checker:
    robots = two_robots(scene, argument.robots, "no_passing")
    for band in argument.bands:
        if isinstance(band, Slab) and not band.along.norm_squared():
            raise InputError("no_passing.bands: a slab's direction cannot be zero")
        if isinstance(band, Annulus) and not band.cut.norm_squared():
            raise InputError("no_passing.bands: an annulus's cut cannot be zero")
    cage, ranges = _fit(scene, argument)
    corners = (f"({out.point(edge.start)}, {_listed(out, holds)})" for edge, holds in cage)
    ring = out.define("the_cage", "(" + out.listing(corners, ";\n  ") + " : list (_ * list hold))")
    rows = []
    for band, (low, high) in zip(argument.bands, ranges, strict=True):
        bounds = " ".join(map(out.number, _widened(low, high, 2 * scene.radius)))
        if isinstance(band, Slab):
            rows.append(f"Slab {out.point(_unit(band.along))} {bounds}")
        else:
            hub = f"{out.point(band.center)} {_listed(out, _at_hub(scene, band))}"
            rows.append(f"Annulus {out.point(_unit(band.cut))} {bounds} {hub}")
    bands = out.define("the_bands", f"({out.listing(rows)} : list band)")
    return Checker("Passing", "passing_check the_scene'", "passing_sound", [*robots, ring, bands])


def _listed(out: Writer, holds: list[Hold]) -> str:
    return out.listing(f"({h.wall}%nat, {', '.join(map(out.number, h.spots))})" for h in holds)


def _unit(direction: Point) -> Point:
    return direction.with_norm_squared(Real(1))


def _fit(scene: Scene, argument: NoPassing) -> tuple[Cage, list[tuple[Real, Real]]]:
    """Replaces the cage's arcs by chords, and returns it with the range of each band.

    If no number of chords works, the coarsest cage is returned, which Coq rejects soonest.
    """
    arcs, failed = [edge for edge in argument.cage.edges if isinstance(edge, Arc)], []
    for chords in CHORDS if arcs else CHORDS[:1]:
        cage = _held(scene, list(_straightened(argument.cage, chords)))
        ranges = [_range(scene, cage, band) for band in argument.bands]
        excess = max((b - a for a, b in ranges), default=Real(0)) - 2 * scene.radius
        if (held := all(holds for _, holds in cage)) and excess < 0:
            return cage, ranges
        failed.append((cage, ranges))
    # On each side of a band, a chord can lose a sag of depth and a sag of position.
    if held and any(excess < 4 * _sag(arc, Real(1) / _pieces(arc, chords)) for arc in arcs):
        raise InputError(
            "no_passing.cage: Coq takes a curved edge as chords, "
            "and a band's width is too near to 2R for that"
        )
    return failed[0]


def _pieces(arc: Arc, chords: int) -> int:
    return chords * min(math.ceil(abs(arc.half_tangent())), 8)


def _sag(arc: Arc, step: Real) -> Real:
    """Coq's bound on how far an arc strays from a chord over this step of its parameter."""
    return arc.radius * (step * arc.half_tangent()) ** 2 / 2


def _straightened(ring: Ring, chords: int) -> Iterator[Segment]:
    for edge in ring.edges or [Segment(ring.vertices[0], ring.vertices[0])]:
        if isinstance(edge, Arc):
            pieces = _pieces(edge, chords)
            corners = (edge.at(Real(k) / pieces) for k in range(pieces + 1))
            yield from (Segment(a, b) for a, b in pairwise(corners))
        else:
            yield edge


def _wall_numbers(scene: Scene) -> list[int]:
    """Coq lists the edges of all the rings, a thin wall's two included, and then the disks."""
    shapes = [(None, scene.boundary), *enumerate(scene.obstacles)]
    offsets, total = {}, 0
    for index, shape in sorted(shapes, key=lambda row: not isinstance(row[1], Ring)):
        offsets[index] = total
        total += len(shape.edges) or 1 if isinstance(shape, Ring) else shape is not None
    return [offsets[wall.obstacle] + (wall.edge or 0) for wall in scene.walls]


def _held(scene: Scene, edges: Sequence[Segment]) -> Cage:
    frame, numbers, walls = frame_of(scene), _wall_numbers(scene), scene.walls
    starts = ShapeArray([edge.start for edge in edges], frame)
    near: list[list[int]] = [[] for _ in edges]
    for k, w, _ in zip(*near_pairs(starts, walls_of(scene, frame), scene.radius), strict=True):
        near[k].append(w)
    cage = []
    for edge, found in zip(edges, near, strict=True):
        # An edge that is a wall itself lies as deep as any other thin wall could hold it.
        straight = (w for w in found if isinstance(walls[w].shape, Segment))
        own = [w for w in straight if ends(walls[w].shape) in (ends(edge), ends(edge)[::-1])]
        holds = (
            hold
            for w in (own[:1] + [w for w in found if walls[w].thickness] if own else found)
            for hold in _holds(edge, numbers[w], walls[w].shape, scene.radius + walls[w].thickness)
        )
        cage.append((edge, [hold for hold in holds if min(hold.depths) >= 0]))
    return cage


def _holds(edge: Segment, number: int, shape: Point | Segment | Arc, reach: Real) -> Iterator[Hold]:
    """Holds the edge from the wall's two points that are nearest to the edge's ends.

    On an arc, using both points loses the sag between them, so each is also tried alone.
    """
    wall = Segment(shape, shape) if isinstance(shape, Point) else shape
    u, v = (wall.parameter(closest_point(shape, p)) for p in (edge.start, edge.end))
    for a, b in [(u, v), (u, u), (v, v)] if isinstance(wall, Arc) and u != v else [(u, v)]:
        sag = _sag(wall, b - a) if isinstance(wall, Arc) else 0
        gaps = distance(edge.start, wall.at(a)), distance(edge.end, wall.at(b))
        yield Hold(number, (a, b), (reach - sag - gaps[0], reach - sag - gaps[1]))


def _at_hub(scene: Scene, band: Annulus) -> list[Hold]:
    """The wall in which the annulus's centre lies deepest, if any."""
    [(_, holds)] = _held(scene, [Segment(band.center, band.center)])
    return [max(holds, key=lambda hold: hold.depths)] if holds else []


def _range(scene: Scene, cage: Cage, band: Slab | Annulus) -> tuple[Real, Real]:
    """Bounds on a robot's offset to the left in a slab, or its distance from an annulus's hub."""
    cage = [(edge, holds) for edge, holds in cage if holds]
    if isinstance(band, Slab):
        across = _unit(band.along).left()
        return -_greatest(cage, (-across).dot), _greatest(cage, across.dot)
    hub = band.center
    inner = (distance(hub, edge) + max(min(h.depths) for h in holds) for edge, holds in cage)
    low = max([min(inner, default=Real(0)), *(hold.depths[0] for hold in _at_hub(scene, band))])
    return low, _greatest(cage, lambda p: distance(p, hub))


def _greatest(cage: Cage, measure: Callable[[Point], Real]) -> Real:
    def bound(edge: Segment, holds: list[Hold]) -> Real:
        a, b = measure(edge.start), measure(edge.end)
        return min(max(a - hold.depths[0], b - hold.depths[1]) for hold in holds)

    return max((bound(*row) for row in cage), default=Real(0))


def _widened(low: Real, high: Real, limit: Real) -> tuple[Real, Real]:
    """Rounds the range outwards to short rationals, but not to 0 or to a width of `limit`."""
    spare, scale = [x for x in (limit - high + low, low) if x > 0], 10
    while any(x * scale <= 2 for x in spare):
        scale *= 10
    return Real(math.ceil(low * scale) - 1) / scale, Real(math.floor(high * scale) + 1) / scale
