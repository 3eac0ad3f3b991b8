"""The overlap graph of the forbidden pieces. Its cycles are the fences.

Each link is a path from one piece's anchor to the other's, inside their union. What matters about
it is how it winds about each position, and that adds up along a cycle.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import numpy as np

from unitdisk._kernel import (
    Arc,
    Bend,
    Piece,
    Point,
    Real,
    Ring,
    Scene,
    Segment,
    Wall,
    closest_points,
    compare_distance,
    orientation,
)
from unitdisk._kernel.filters.batch import ShapeArray, frame_of, near_pairs
from unitdisk._kernel.filters.boxes import meeting_pairs
from unitdisk._kernel.filters.floats import SLACK, float_segment_distance
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

_POSITIONS_AT_ONCE = 1024


class OverlapGraph:
    """Pieces of wall, and then a disk for each position with a positive radius in `disks`.

    Positions are the starts, then the targets. `owner` is a piece's position, or -1 for a wall,
    and `walls` has the wall that each of those belongs to.
    `turns[link, position]` counts how often the link passes one fixed ray from the position.
    """

    def __init__(self, scene: Scene, disks: Sequence[Real] = ()) -> None:
        self.frame, self.places = frame_of(scene), [*scene.starts, *scene.targets]
        pieces = _wall_pieces(scene)
        self.scene, self.walls = scene, [wall for _, wall in pieces]
        parts = [(shape, scene.radius + wall.thickness, -1) for shape, wall in pieces]
        parts += [(self.places[k], radius, k) for k, radius in enumerate(disks) if radius > 0]
        self.shapes, self.reach = [part[0] for part in parts], [part[1] for part in parts]
        self.owner = np.array([part[2] for part in parts], dtype=int)
        self.pieces = ShapeArray(self.shapes, self.frame, self.reach)
        i, j, sign = near_pairs(self.pieces, self.pieces, 0)
        self.first, self.second = i[sign < 0], j[sign < 0]
        self.feet = self._feet()
        self.points = ShapeArray(self.places, self.frame).floats.a

    def _exact_feet(self, link: int) -> tuple[Point, Point]:
        return closest_points(self.shapes[self.first[link]], self.shapes[self.second[link]])

    def _feet(self) -> Array:
        """For each link, where its two shapes are nearest."""
        f, g = self.pieces.floats[self.first], self.pieces.floats[self.second]
        options: Array = np.array(
            [(p, _project(p, g.a, g.b)) for p in (f.a, f.b)]
            + [(_project(p, f.a, f.b), p) for p in (g.a, g.b)]
        )
        best = abs(options[:, 0] - options[:, 1]).argmin(axis=0)
        feet: Array = options[best, :, np.arange(len(best))].T
        # Ends that are far apart belong to walls that cross.
        crossing = ~(
            abs(feet[0] - feet[1]) < self.pieces.pad[self.first] + self.pieces.pad[self.second]
        )
        for link in np.flatnonzero(f.curved | g.curved | crossing).tolist():
            feet[:, link] = [self.frame.point(p) for p in self._exact_feet(link)]
        return feet

    @cached_property
    def turns(self) -> Array:
        result = np.zeros((len(self.first), len(self.places)), dtype=np.int8)
        for link, position, count in self._passes():
            result[link, position] = count
        return result

    @cached_property
    def imbalance(self) -> Array:
        """For each link, its turns about the starts less those about the targets.

        A cycle parts the starts from their targets if these do not add up to zero.
        """
        # Unequal weights keep two labeled robots on the wrong sides from cancelling out.
        most = 2**40 if self.scene.labeled else 2
        weights = np.random.default_rng(0).integers(1, most, len(self.scene.starts))
        weights = np.concatenate([weights, -weights])
        result = np.zeros(len(self.first), dtype=np.int64)
        for link, position, count in self._passes():
            np.add.at(result, link, count * weights[position])
        return result

    def parts(self) -> list[int]:
        """A label for each position that fits, shared by those in one part of the free space.

        Those are the positions about which every cycle winds alike. The label is the winding number
        of one sum of all the cycles, with random weights, modulo 2^64.
        """
        flow, labels = self._circulation(), np.zeros(len(self.places), dtype=np.int64)
        for link, position, count in self._passes():
            np.add.at(labels, position, count * flow[link])
        return list(map(int, labels))

    def _circulation(self) -> Array:
        """Random flows on the links. Those of a spanning forest are set to balance each piece."""
        flow = np.random.default_rng(0).integers(1, 2**40, len(self.first)).tolist()
        surplus = [0] * len(self.shapes)
        around: list[list[tuple[int, int]]] = [[] for _ in surplus]
        for link, (a, b) in enumerate(zip(self.first.tolist(), self.second.tolist(), strict=True)):
            surplus[a], surplus[b] = surplus[a] - flow[link], surplus[b] + flow[link]
            around[a].append((b, link))
            around[b].append((a, link))
        reached: set[int] = set()
        for root in (piece for piece in range(len(around)) if piece not in reached):
            reached.add(root)
            tree = [(root, root, -1)]
            for piece, _, _ in tree:
                tree += [(x, piece, link) for x, link in around[piece] if x not in reached]
                reached.update(x for x, _ in around[piece])
            for piece, parent, link in reversed(tree[1:]):
                flow[link] += surplus[piece] if piece < parent else -surplus[piece]
                surplus[parent] += surplus[piece]
        return np.array([x % 2**64 for x in flow], dtype=np.uint64).astype(np.int64)

    def windings(self, cycle: list[int]) -> Array:
        """How often a cycle winds about each position."""
        ways, result = np.zeros(len(self.first), dtype=int), np.zeros(len(self.places), dtype=int)
        for link, here, there in self._walk(cycle):
            ways[link] = 1 if here < there else -1
        for links, position, count in self._passes():
            np.add.at(result, position, count * ways[links])
        return result

    def _walk(self, cycle: list[int]) -> Iterator[tuple[int, int, int]]:
        """Each link, with the pieces that it leaves and enters. The first link runs forward."""
        here = int(self.first[cycle[0]])
        for link in cycle:
            there = int(self.first[link] + self.second[link]) - here
            yield link, here, there
            here = there

    def _passes(self) -> Iterator[tuple[Array, Array, Array]]:
        """In batches, (link, position, turns). A ray is level, so it meets links at its height."""
        anchors = self.pieces.floats.a
        stops = np.array([anchors[self.first], *self.feet, anchors[self.second]])
        # Wide enough for every position that `_turns` finds in the mouth of a gap.
        play = 1e-3 * abs(stops[2] - stops[1]) + SLACK * (1 + abs(stops).max(axis=0))
        heights = np.array([[stops.imag.min(axis=0) - play], [stops.imag.max(axis=0) + play]])
        for begin in range(0, len(self.places), _POSITIONS_AT_ONCE):
            check_time()
            level = self.points[begin : begin + _POSITIONS_AT_ONCE].imag
            link, k = meeting_pairs(heights, np.array([[level], [level]]))
            yield link, begin + k, self._turns(stops[:, link], link, begin + k)

    def _turns(self, stops: Array, link: Array, position: Array) -> Array:
        path = stops - self.points[position]
        steps = [np.angle(b * a.conj()) for a, b in pairwise(path)]
        # A position in the very mouth of a gap is put on its side of it exactly.
        for k in np.flatnonzero(abs(steps[1]) > math.pi - 1e-4).tolist():
            feet = self._exact_feet(link[k])
            steps[1][k] = math.pi * orientation(self.places[position[k]], *feet)
        total: Array = (sum(steps) + np.angle(path[0]) - np.angle(path[-1])) / math.tau
        return np.asarray(np.rint(np.nan_to_num(total)), dtype=np.int8)

    def meets(self, radii: Array) -> Array:
        """Whether each link that leaves a disk may come within `radii` of each position."""
        result = np.zeros(self.turns.shape, dtype=bool)
        links = np.flatnonzero(self.owner[self.second] >= 0)
        gaps = float_segment_distance(self.points, *self.feet[:, links, None])
        result[links] = gaps <= radii + SLACK * (1 + abs(self.points))
        return result

    def cycle(self, values: Array, usable: Array, modulus: int = 0) -> list[int] | None:
        """A short cycle of usable links whose values do not add up to zero (modulo `modulus`)."""
        import networkx as nx

        graph: nx.Graph[int] = nx.Graph()
        links = [
            (int(self.first[k]), int(self.second[k]), k) for k in np.flatnonzero(usable).tolist()
        ]
        graph.add_edges_from((a, b, {"link": k}) for a, b, k in links)
        total: dict[int, int] = {}
        for root in sorted(graph):
            if root not in total:
                total[root] = 0
                for a, b in nx.bfs_edges(graph, root):
                    total[b] = total[a] + int(values[graph[a][b]["link"]]) * (1 if a < b else -1)
        rests = [(total[a] + int(values[k]) - total[b], a, b, k) for a, b, k in links]
        odd = [(a, b, k) for rest, a, b, k in rests if (rest % modulus if modulus else rest)]
        if not odd:
            return None
        # The other links agree with the totals, so any way back along them closes such a cycle.
        graph.remove_edges_from((a, b) for a, b, _ in odd)
        a, b, k = odd[0]
        return [k, *(graph[p][q]["link"] for p, q in pairwise(nx.shortest_path(graph, b, a)))]

    def fence(self, cycle: list[int]) -> Ring:
        """The exact fence for a cycle."""
        stops = []
        for _, here, there in self._walk(cycle):
            leave, enter = closest_points(self.shapes[here], self.shapes[there])
            stops.append((leave, self._witness(here, there, leave, enter), enter, there))
        items: list[Point | Bend] = []
        for (_, witness, enter, piece), (leave, *_) in pairwise([*stops, stops[0]]):
            items.append(witness)
            if isinstance(arc := self.shapes[piece], Arc):
                way = orientation(arc.center, enter, leave)
                items += (
                    [enter, Bend(arc.center, "ccw" if way > 0 else "cw"), leave] if way else [enter]
                )
            elif isinstance(self.shapes[piece], Point):
                # The certifier knows of a point on a curved wall only if the fence visits it.
                items.append(enter)
        return Ring(x for k, x in enumerate(items) if k == 0 or x != items[k - 1])

    def _witness(self, a: int, b: int, near: Point, far: Point) -> Point:
        """A point inside both pieces, with short coordinates where that is simple."""
        point = near + (far - near) * (self.reach[a] / (self.reach[a] + self.reach[b]))
        if isinstance(self.shapes[a], Arc) or isinstance(self.shapes[b], Arc):
            return point
        scale = self.frame.scale.to_fraction()
        digits = 3 + math.floor(math.log10(scale.numerator) - math.log10(scale.denominator))
        for extra in (2**k for k in range(13)):
            unit = Fraction(10) ** -(digits + extra)
            short = Point(*(math.floor(x / unit + Fraction(1, 2)) * unit for x in point))
            if all(compare_distance(short, self.shapes[k], self.reach[k]) < 0 for k in (a, b)):
                return short
        return point


def _wall_pieces(scene: Scene) -> list[tuple[Point | Piece, Wall]]:
    """Each piece of wall, with the wall that it belongs to.

    An arc is not convex, so it can overlap one piece in two places, with free space between. One
    of those is at an end of either shape, so beside arcs the ends are pieces of their own.
    """
    pieces = [(part, wall) for wall in scene.walls for part in _parts(wall.shape, scene.radius)]
    if any(isinstance(shape, Arc) for shape, _ in pieces):
        edges = ((shape, wall) for shape, wall in pieces if not isinstance(shape, Point))
        tips = {p.spelling(): (p, wall) for edge, wall in edges for p in (edge.start, edge.end)}
        pieces += tips.values()
    return pieces


def _parts(shape: Point | Piece, radius: Real) -> list[Point | Piece]:
    """A curved wall as arcs that stay within about a quarter of a radius of their chords."""
    if isinstance(shape, Point | Segment):
        return [shape]
    square = (shape.end - shape.start).norm_squared()
    if (
        2 * square <= shape.radius_squared
        and square * square <= 4 * shape.radius_squared * radius * radius
    ):
        return [shape]
    # Any point near the middle will do, and a rational turn of the spoke needs no new root.
    half = float(shape.half_tangent())
    k = Fraction(f"{half / (1 + math.hypot(1, half)):.2g}")
    middle = shape.center + (shape.start - shape.center).rotated(1 - k * k, 2 * k) / (1 + k * k)
    return _parts(shape.between(shape.start, middle), radius) + _parts(
        shape.between(middle, shape.end), radius
    )


def _project(p: Array, a: Array, b: Array) -> Array:
    share = ((b - a).conj() * (p - a)).real / np.maximum(abs(b - a) ** 2, 1e-200)
    return np.asarray(a + np.clip(share, 0, 1) * (b - a))
