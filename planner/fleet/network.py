"""The graph that a fleet moves on: a lattice's free points and the positions, in ticks."""

from __future__ import annotations

import cmath
import copy
import math
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from unitdisk._kernel import Arc, Move, Plan, Real, Scene
from unitdisk._kernel.filters.batch import ShapeArray
from unitdisk._kernel.filters.boxes import meeting_pairs
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.graphs import sparse_graph

from ..setting.problem import Positions, Tick
from . import traffic
from .lattice import Lattice

# A curved wall becomes chords that err by this many radii, and are as much thicker.
_SAG = 0.01
_MARGIN, _GATES = 3, 24


class Network:
    """Coordinates run along the lattice. A tick is a power of ten, about a thousandth of a step."""

    def __init__(
        self,
        scene: Scene,
        positions: Positions,
        places: ShapeArray,
        walls: ShapeArray,
        lattice: Lattice,
        wary: bool,
    ) -> None:
        self.lattice, frame = lattice, places.frame
        size = lattice.step.norm()
        self.tick = Real(10) ** Decimal((size / 300).decimal()).adjusted()
        self.step, self.radius = float(size / self.tick), float(scene.radius / self.tick)
        # Only on a lattice of whole ticks is a length that floats show as whole known to be so.
        whole = lattice.shared and size == round(self.step) * self.tick
        self.rounding = -1e-9 if whole else 1e-6
        way = complex(*(float(x / scene.radius) for x in lattice.step))
        self._turn, self._origin = self.radius * abs(way) / way, frame.point(lattice.origin)
        own = self._placed(np.r_[places.floats.a, [frame.point(p) for p in lattice.gates]])
        pieces, count = self._pieces(walls), len(places)
        cells = self._cells(own, pieces, scene.boundary is not None)
        z, index = cells.ravel() * self.step, np.arange(cells.size).reshape(cells.shape)
        # A contact may be off by this much in floats. To be wary is to avoid all contacts.
        error = (1e-9 + 1e-13 * float(abs(z).max())) * (-1 if wary else 1)
        self.reach, self.cell = 2 * self.radius - error, max(self.step, 2 * self.radius)
        self.walls = self._filed(pieces, self.radius - error)
        pairs = [(index[1:], index[:-1]), (index[:, 1:], index[:, :-1])]
        pairs += [(index[1:, 1:], index[:-1, :-1]), (index[1:, :-1], index[:-1, 1:])]
        if lattice.shared:
            at = np.round(own / self.step) - cells[0, 0]
            vertices = index[at.real.astype(int), at.imag.astype(int)]
        else:
            vertices, z = len(z) + np.arange(len(own)), np.concatenate([z, own])
            i, j = meeting_pairs(_boxes(own, 2.2 * self.cell), _boxes(z, 0))
            near = (vertices[i] > j) & (abs(own[i] - z[j]) > self.step / 100)
            pairs.append((vertices[i[near]], j[near]))
            # A narrow corridor holds no lattice point, so each gate is joined to the nearest gates.
            gaps = abs(own[count:, None] - own[count:])
            i, j = np.indices((len(gaps), min(len(gaps), _GATES)))
            j = np.argsort(gaps, axis=1, kind="stable")[i, j]
            new = np.maximum(*abs(_boxes(own[count + i] - own[count + j], 0)[0])) > 2.2 * self.cell
            i, j = np.unique(np.sort(np.c_[i[new], j[new]], axis=1), axis=0).T
            pairs.append((vertices[count + i], vertices[count + j]))
        tails, heads = (np.concatenate([pair[k].ravel() for pair in pairs]) for k in (0, 1))
        # Shifted, so that the lattice's points lie in the middle of the buckets.
        xy, free = np.column_stack([z.real, z.imag]) + self.step / 2, np.empty(len(tails), bool)
        traffic.are_open(self.walls, xy, tails, heads, free)
        tails, heads = np.r_[tails[free], heads[free]], np.r_[heads[free], tails[free]]
        graph = sparse_graph(abs(z[tails] - z[heads]), tails, heads, len(z))
        part = connected_components(graph, directed=False)[1]
        kept = np.flatnonzero(np.isin(part, part[vertices]))
        ends = [part[vertices[k]].tolist() for k in (positions.starts, positions.targets)]
        self.connects = ends[0] == ends[1] if scene.labeled else sorted(ends[0]) == sorted(ends[1])
        self.graph, self.xy = graph[kept][:, kept], xy[kept]
        self.arrays = self.xy, self.graph.indptr.astype(int), self.graph.indices.astype(int)
        vertices, self._on_lattice = np.searchsorted(kept, vertices), kept < cells.size
        self.starts, self.targets = vertices[positions.starts], vertices[positions.targets]
        self._points = dict(
            zip(vertices.tolist(), [*positions.points, *lattice.gates], strict=True)
        )

    def _placed(self, z: Array) -> Array:
        return np.asarray((z - self._origin) * self._turn)

    def _pieces(self, walls: ShapeArray) -> Array:
        """Rows of two ends and a thickness."""
        f, rows = walls.floats, list[tuple[complex, complex, float]]()
        for shape, a, b, pad, radius in zip(
            walls.shapes, f.a, f.b, walls.pad, f.radius, strict=True
        ):
            if not isinstance(shape, Arc):
                rows.append((a, b, pad))
                continue
            center = walls.frame.point(shape.center)
            sweep = abs(cmath.phase((b - center) / (a - center)))
            count = 1 + int(sweep * math.sqrt(radius / (8 * _SAG)))
            ends = center + (a - center) * np.exp(1j * np.linspace(0, sweep, count + 1))
            rows += [(p, q, _SAG) for p, q in pairwise(ends)]
        a, b, pad = np.array(rows, dtype=complex).reshape(-1, 3).T
        return np.column_stack([self._placed(a), self._placed(b), pad * self.radius])

    def _cells(self, own: Array, pieces: Array, bounded: bool) -> Array:
        """The lattice's coordinates over the scene, with room to go round if it has no boundary."""
        pad = np.r_[np.zeros(len(own)), np.tile(pieces[:, 2].real, 2)]
        boxes = _boxes(np.r_[own, pieces[:, 0], pieces[:, 1]], pad) / self.step
        margin = 1 if bounded else math.ceil(_MARGIN * max(1, 2 * self.radius / self.step))
        low, high = np.floor(boxes[0].min(axis=1)), np.ceil(boxes[1].max(axis=1))
        i, j = (np.arange(a - margin, b + margin + 1) for a, b in zip(low, high, strict=True))
        return np.asarray(i[:, None] + 1j * j)

    def _filed(self, pieces: Array, reach: float) -> traffic.Store:
        a, way, links = pieces[:, 0] + (1 + 1j) * self.step / 2, pieces[:, 1] - pieces[:, 0], 1
        # The first pass only counts the links.
        for _ in range(2):
            walls = traffic.store(len(pieces), links, self.cell, 0)
            walls[0][:, :5] = np.c_[a.real, a.imag, way.real, way.imag, pieces[:, 2].real + reach]
            traffic.file_walls(walls)
            links = int(walls[3][traffic.LINKS]) + 1
        return walls

    def fields(self, tick: Tick, square: bool = False) -> Array:
        """Each target's distances: in ticks, or for `square` in steps along the lattice's lines."""
        graph = self.square if square else self.graph
        found, batch = (
            np.empty((len(self.targets), len(self.xy)), np.float32),
            1 + 500_000 // len(self.xy),
        )
        for k in range(0, len(found), batch):
            tick()
            found[k : k + batch] = dijkstra(graph, indices=self.targets[k : k + batch])
        return found

    def between(self, starts: Array, targets: Array) -> Network:
        """The same graph, with other vertices to start and end on."""
        other = copy.copy(self)
        other.starts, other.targets = starts, targets
        return other

    @cached_property
    def square(self) -> csr_array:
        """The lattice's own lines, each step of length 1."""
        edges = self.graph.tocoo()
        kept = (
            (edges.data < 1.2 * self.step)
            & self._on_lattice[edges.row]
            & self._on_lattice[edges.col]
        )
        return sparse_graph(np.ones(kept.sum()), edges.row[kept], edges.col[kept], len(self.xy))

    @cached_property
    def neighbours(self) -> Array:
        """A row for each vertex: how many are next to it along the lines, and then those."""
        first, onward = self.square.indptr, self.square.indices
        table = np.zeros((len(self.xy), 5), int)
        table[:, 0] = np.diff(first)
        tails = np.repeat(np.arange(len(table)), table[:, 0])
        table[tails, 1 + np.arange(len(onward)) - first[tails]] = onward
        return table

    def plan(self, paths: list[Array]) -> Plan:
        """The exact plan. A path's rows are (vertex, arrival, departure)."""
        moves, times = [], dict[float, Real]()
        for robot, path in enumerate(paths):
            for vertex, start, end in np.c_[path[1:, 0], path[:-1, 2], path[1:, 1]].tolist():
                if vertex not in self._points:
                    i, j = np.floor(self.xy[int(vertex)] / self.step).astype(int).tolist()
                    self._points[vertex] = self.lattice.point(i, j)
                for ticks in {start, end} - times.keys():
                    times[ticks] = self.tick * int(ticks)
                moves.append(Move(robot, times[start], times[end], self._points[vertex]))
        return Plan(moves)


def _boxes(z: Array, pad: float | Array) -> Array:
    return np.array([[z.real - pad, z.imag - pad], [z.real + pad, z.imag + pad]])
