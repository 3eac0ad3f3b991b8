"""The graph that a fleet moves on: a lattice's free points, lanes and the positions, in ticks."""

from __future__ import annotations

import cmath
import copy
import math
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from unitdisk._kernel import Arc, Number, Point, Scene, UndecidedError
from unitdisk._kernel.filters.batch import ShapeArray
from unitdisk._kernel.filters.boxes import meeting_pairs
from unitdisk._kernel.numbers.real import leading_place
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.graphs import sparse_graph
from unitdisk._kernel.runtime.jitable import jitable
from unitdisk._kernel.runtime.limits import check_time

from ..setting.problem import Positions
from . import lanes, traffic
from .bodies import bodies_of, pace_of, top_speeds
from .fields import fill
from .lattice import Lattice
from .movers import legs_of_movers

# A curved wall becomes chords that err by this many radii, and are as much thicker. Lanes
# have less room to spare.
_SAG, _SAG_FOR_LANES = 0.01, 0.002
# The cells round a scene that has no boundary, and the gates that each gate is joined to.
_MARGIN, _GATES = 3, 24
# The walls or edges that one compiled call takes.
_BATCH = 2_000
# Beyond a delay of so many ticks, times in floats would be too coarse.
_LONGEST_DELAY = 10**10
# A sparse lattice's points near the positions and far from them, and its longest edge in cells.
_CLUSTERED, _SCATTERED, _LONGEST_EDGE = 100_000, 5_000, 50_000
# A point of a lane is rounded to one of so many parts of a step.
_PARTS = 10**5


class Graph(NamedTuple):
    """The neighbours of vertex v are `onward[first[v] : first[v + 1]]`."""

    points: Array
    first: Array
    onward: Array
    room: Array  # for each edge, the largest of the robots' radii that fits along it


@jitable
def around(graph: Graph, vertex: int) -> Array:
    return graph.onward[graph.first[vertex] : graph.first[vertex + 1]]


class Network:
    """Coordinates run along the lattice. A tick is a power of ten, about a thousandth of a step.

    The fastest robot covers about one in the `tick_time`. `radius` and `reach` are of the largest.
    """

    def __init__(
        self,
        scene: Scene,
        positions: Positions,
        places: ShapeArray,
        walls: ShapeArray,
        lattice: Lattice,
        wary: bool,
        delay: Number = 0,
    ) -> None:
        self.lattice, frame = lattice, places.frame
        size = lattice.step.norm()
        self.tick = leading_place(size / 300)
        self.step, self.radius = float(size / self.tick), float(scene.radius / self.tick)
        pace = pace_of(top_speeds(scene))
        self.tick_time = self.tick * pace
        if delay > self.tick_time * _LONGEST_DELAY:
            raise UndecidedError("the delay is too long for the fleet planner's clock")
        # One tick more than is asked for leaves room for rounding.
        self.delay = float(math.ceil(delay / self.tick_time) + 1 if delay else 0)
        way = complex(*(float(x / scene.radius) for x in lattice.step))
        # The lattice's points are shifted to the middle of the cells of a `Store`.
        self._shift = (1 + 1j) * self.step / 2
        self._turn, self._origin = self.radius * abs(way) / way, frame.point(lattice.origin)
        own = self._placed(np.r_[places.floats.a, [frame.point(p) for p in lattice.gates]])
        pieces = self._pieces(walls)
        low, high = self._corners(own, pieces, scene.boundary is not None)
        # A contact may be off by this much in floats. To be wary is to avoid all contacts.
        error = (1e-9 + 1e-13 * self.step * max(abs(low), abs(high))) * (-1 if wary else 1)
        self.reach, self.cell = 2 * self.radius - error, max(self.step, 2 * self.radius)
        self.bodies = bodies_of(scene, self.tick, pace, error)
        self.movers = [
            self._mover(leg, error) for leg in legs_of_movers(scene, frame, self.tick_time)
        ]
        self.is_uniform = not self.movers and set(self.bodies) == {
            self.bodies[0]._replace(speed=1.0, acceleration=math.inf)
        }
        # Only on a lattice of whole ticks is a length that floats show as whole known to be so.
        whole = self.is_uniform and lattice.shared and size == round(self.step) * self.tick
        self.rounding = -1e-9 if whole else 1e-6
        self._radii = np.unique([body.radius for body in self.bodies])
        self.walls = self._filed(pieces, error, self.reach / 2)
        cells, pairs = self._scattered(own, low, high) if lattice.sparse else _grid(low, high)
        z, dividers = cells * self.step, np.empty((2, 0), complex)
        if lattice.lanes and len(pieces):
            found = self._lanes(pieces, own)
            z, dividers = np.r_[z, found.points], found.dividers if lattice.divided else dividers
            pairs.append(len(cells) + found.links)
        if lattice.lanes:
            pairs.append(lanes.near_pairs(z, 0 if lattice.sparse else len(cells), 1.5 * self.step))
        if lattice.shared:
            at = np.round(own / self.step) - low
            vertices = (at.real * ((high - low).imag + 1) + at.imag).astype(int)
        else:
            vertices, z = len(z) + np.arange(len(own)), np.concatenate([z, own])
            pairs += [self._near(z, vertices), self._between_gates(z, vertices[len(places) :])]
        if lattice.sparse:
            pairs.append(lanes.spanning_pairs(z, _LONGEST_EDGE * self.cell))
        points, joined = z + self._shift, np.concatenate(pairs, axis=1)
        if lattice.lanes:
            joined = _distinct(joined, points)
        if dividers.size:
            middle = np.column_stack([*dividers, np.zeros(dividers.shape[1])])
            joined = self._off_the_middle(joined, points, vertices, middle)
        graph = self._open_graph(points, joined)
        part = connected_components(graph, directed=False)[1]
        kept = np.flatnonzero(np.isin(part, part[vertices]))
        ends = [part[vertices[k]].tolist() for k in (positions.starts, positions.targets)]
        self.connects = ends[0] == ends[1] if scene.labeled else sorted(ends[0]) == sorted(ends[1])
        self.graph, self.points = graph[kept][:, kept], points[kept]
        self.edges = self._arrays(self.graph)
        self._rooms = self.edges.room
        vertices, self._on_lattice = np.searchsorted(kept, vertices), kept < len(cells)
        self.starts, self.targets = vertices[positions.starts], vertices[positions.targets]
        self._exact = dict(zip(vertices.tolist(), [*positions.points, *lattice.gates], strict=True))
        if dividers.size:  # No shortcut crosses a divider, and no edge runs against its lane.
            self.walls = self._filed(np.r_[pieces, middle], error, self.reach / 2)
            ways = lanes.keep_right(dividers + self._shift, self.points, lanes.WIDE * self.radius)
            ways[vertices] = 0
            self._close_edges_against(ways)

    def _lanes(self, pieces: Array, own: Array) -> lanes.Lanes:
        walls = self._filed(pieces, 0.0, lanes.WIDE * self.radius)
        found = lanes.find_lanes(walls, self._radii, self.step / 2, own + self._shift)
        # A way that is only nearly straight through a door with no room to spare would overlap
        # its posts by less than floats can tell. So such a door has only its gates.
        gates = own[len(own) - len(self.lattice.gates) :] + self._shift
        fit, roomy = (
            self._room(gates, gates, self._radii * share, self.walls) / share
            for share in (1, 1 + lanes.HAIR)
        )
        found = lanes.apart_from(found, gates[~np.isclose(fit, roomy)], walls.largest)
        points = np.round((found.points - self._shift) / self.step * _PARTS) / _PARTS * self.step
        return lanes.Lanes(points, found.links, found.dividers - self._shift)

    def _off_the_middle(self, pairs: Array, points: Array, own: Array, middle: Array) -> Array:
        """A robot in the middle blocks both lanes, so it is there only to start, end or cross."""
        clear = (
            self._room(points, points, self._radii[-1:], self._filed(middle, 0, self.radius)) > 0
        )
        usable = clear.copy()
        usable[own] = True
        return np.asarray(pairs[:, usable[pairs].all(axis=0) & clear[pairs].any(axis=0)])

    def _close_edges_against(self, ways: Array) -> None:
        tails = np.repeat(np.arange(len(self.points)), np.diff(self.edges.first))
        heads = self.edges.onward
        back = (self.points[tails] - self.points[heads]).conj()
        against = np.minimum((back * ways[tails]).real, (back * ways[heads]).real) > abs(back) / 2
        first = np.r_[0, np.bincount(tails[~against], minlength=len(self.points)).cumsum()]
        self.edges = Graph(self.points, first, heads[~against], self.edges.room[~against])

    def _near(self, z: Array, vertices: Array) -> Array:
        """The pairs of one of these vertices and an earlier one near it."""
        i, j = meeting_pairs(_boxes(z[vertices], 2.2 * self.cell), _boxes(z, 0))
        near = (vertices[i] > j) & (abs(z[vertices[i]] - z[j]) > self.step / 100)
        return np.array([vertices[i[near]], j[near]])

    def _between_gates(self, z: Array, gates: Array) -> Array:
        """A narrow corridor holds no lattice point, so each gate is joined to the nearest gates."""
        i, j = np.indices((len(gates), min(len(gates), _GATES)))
        j = np.argsort(abs(z[gates, None] - z[gates]), axis=1, kind="stable")[i, j]
        way = z[gates[i]] - z[gates[j]]
        new = np.maximum(abs(way.real), abs(way.imag)) > 2.2 * self.cell
        i, j = np.unique(np.sort(np.c_[i[new], j[new]], axis=1), axis=0).T
        return np.array([gates[i], gates[j]])

    def _open_graph(self, points: Array, pairs: Array) -> csr_array:
        """Joins the pairs of vertices that have no wall in the way."""
        tails, heads = pairs
        free = self._room(points[tails], points[heads], self._radii[:1], self.walls) > 0
        tails, heads = np.r_[tails[free], heads[free]], np.r_[heads[free], tails[free]]
        return sparse_graph(abs(points[heads] - points[tails]), tails, heads, len(points))

    def _room(self, origins: Array, ends: Array, radii: Array, walls: traffic.Store) -> Array:
        room, shifts = np.empty(len(origins)), ends - origins
        for first in range(0, len(room), _BATCH):
            check_time()
            batch = slice(first, first + _BATCH)
            traffic.find_room(walls, origins[batch], shifts[batch], radii, room[batch])
        return room

    def _arrays(self, graph: csr_array) -> Graph:
        """Every edge of the graph is open to the smallest robot."""
        room = np.full(graph.nnz, self._radii[0])
        if len(self._radii) > 1:
            origins = np.repeat(self.points, np.diff(graph.indptr))
            room = np.maximum(
                room, self._room(origins, self.points[graph.indices], self._radii[1:], self.walls)
            )
        return Graph(self.points, graph.indptr.astype(int), graph.indices.astype(int), room)

    def graph_for(self, radius: float) -> csr_array:
        """The edges along which a robot of this radius fits."""
        graph = self.graph.copy()
        graph.data[self._rooms < radius] = 0
        graph.eliminate_zeros()
        return graph

    def _mover(self, leg: traffic.Leg, error: float) -> traffic.Leg:
        origin = complex(self._placed(np.array(leg.origin))) + self._shift
        velocity, radius = complex(leg.velocity * self._turn), leg.radius * self.radius - error / 2
        return traffic.Leg(origin, velocity, float(leg.begin), float(leg.end), radius, 0.0)

    def _placed(self, z: Array) -> Array:
        return np.asarray((z - self._origin) * self._turn)

    def _pieces(self, walls: ShapeArray) -> Array:
        """Rows of two ends and a thickness."""
        f, rows = walls.floats, list[tuple[complex, complex, float]]()
        sag = _SAG_FOR_LANES if self.lattice.lanes else _SAG
        for shape, a, b, pad, radius in zip(
            walls.shapes, f.a, f.b, walls.pad, f.radius, strict=True
        ):
            if not isinstance(shape, Arc):
                rows.append((a, b, pad))
                continue
            check_time()
            center = walls.frame.point(shape.center)
            sweep = abs(cmath.phase((b - center) / (a - center)))
            count = 1 + int(sweep * math.sqrt(radius / (8 * sag)))
            ends = center + (a - center) * np.exp(1j * np.linspace(0, sweep, count + 1))
            rows += [(p, q, sag) for p, q in pairwise(ends)]
        a, b, pad = np.array(rows, dtype=complex).reshape(-1, 3).T
        return np.column_stack([self._placed(a), self._placed(b), pad * self.radius])

    def _corners(self, own: Array, pieces: Array, bounded: bool) -> tuple[complex, complex]:
        """The lattice's extent over the scene, with room to go round if it has no boundary."""
        pad = np.r_[np.zeros(len(own)), np.tile(pieces[:, 2].real, 2)]
        boxes = _boxes(np.r_[own, pieces[:, 0], pieces[:, 1]], pad) / self.step
        margin = 1 if bounded else self._margin
        low, high = np.floor(boxes[0].min(axis=1)), np.ceil(boxes[1].max(axis=1))
        return complex(*(low - margin)), complex(*(high + margin))

    @property
    def _margin(self) -> int:
        return math.ceil(_MARGIN * max(1, 2 * self.radius / self.step))

    def _scattered(self, own: Array, low: complex, high: complex) -> tuple[Array, list[Array]]:
        """Like `_grid`, but only the points near the positions and a few others, and no pairs."""
        margin = min(self._margin, math.isqrt(_CLUSTERED // len(own)) // 2)
        size, corner = high - low, (1 + 1j) * margin
        near = np.round(own / self.step)[:, None] + _grid(-corner, corner)[0]
        stride = math.sqrt(size.real * size.imag / _SCATTERED) + abs(size) / _SCATTERED
        far = low + math.ceil(stride) * _grid(0j, size / math.ceil(stride))[0]
        return np.unique(np.r_[near.ravel(), far]), []

    def _filed(self, pieces: Array, error: float, largest: float) -> traffic.Store:
        (a, b, pad), items, links = pieces.T, np.zeros(len(pieces), traffic.WALL), 1
        items["origin"], items["shift"] = a + self._shift, b - a
        items["thickness"] = pad.real - error / 2
        # The first pass only counts the links.
        for _ in range(2):
            walls = traffic.store(items, links, self.cell, largest)
            for first in range(0, len(items), _BATCH):
                check_time()
                traffic.file_walls(walls, first, first + _BATCH)
            links = int(walls.tally["links"]) + 1
        return walls

    def fields(self, square: bool = False) -> Array:
        """Each target's distances: in ticks, or for `square` in steps along the lattice's lines."""
        found = np.empty((len(self.targets), len(self.points)), np.float32)
        radii = np.array([body.radius for body in self.bodies])
        for radius in self._radii:
            graph = self.square if square else self.graph_for(radius)
            fill(found, np.flatnonzero(radii == radius), graph, self.targets, math.inf)
        return found

    def between(self, starts: Array, targets: Array) -> Network:
        """The same graph, with other vertices to start and end on."""
        other = copy.copy(self)
        other.starts, other.targets = starts, targets
        return other

    @cached_property
    def square(self) -> csr_array:
        """The lattice's own lines along which every robot fits, each step of length 1."""
        edges = self.graph_for(self._radii[-1]).tocoo()
        kept = self._on_lattice[edges.row] & self._on_lattice[edges.col]
        kept &= edges.data < 1.2 * self.step
        return sparse_graph(np.ones(kept.sum()), edges.row[kept], edges.col[kept], len(self.points))

    @cached_property
    def neighbours(self) -> Graph:
        """`square`, for compiled code."""
        return self._arrays(self.square)

    def exact(self, vertex: int) -> Point:
        if vertex not in self._exact:
            z = (self.points[vertex] - self._shift) / self.step * _PARTS
            i, j = round(z.real), round(z.imag)
            whole = self._on_lattice[vertex]
            self._exact[vertex] = (
                self.lattice.point(round(i / _PARTS), round(j / _PARTS))
                if whole
                else self.lattice.origin + self.lattice.step.rotated(i, j) / _PARTS
            )
        return self._exact[vertex]


def _grid(low: complex, high: complex) -> tuple[Array, list[Array]]:
    """The whole coordinates between two corners, and the pairs of neighbours among them."""
    cells = np.arange(low.real, high.real + 1)[:, None] + 1j * np.arange(low.imag, high.imag + 1)
    index = np.arange(cells.size).reshape(cells.shape)
    pairs = [(index[1:], index[:-1]), (index[:, 1:], index[:, :-1])]
    pairs += [(index[1:, 1:], index[:-1, :-1]), (index[1:, :-1], index[:-1, 1:])]
    return cells.ravel(), [np.reshape(pair, (2, -1)) for pair in pairs]


def _distinct(pairs: Array, points: Array) -> Array:
    """Each pair once, unless its points coincide."""
    keys = np.unique(pairs.min(axis=0) * len(points) + pairs.max(axis=0))
    pairs = np.array(np.divmod(keys, len(points)))
    return np.asarray(pairs[:, abs(points[pairs[0]] - points[pairs[1]]) > 1e-3])


def _boxes(z: Array, pad: float | Array) -> Array:
    return np.array([[z.real - pad, z.imag - pad], [z.real + pad, z.imag + pad]])
