"""Searches for proofs that no plan exists. `certify` checks what is found."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, reduce
from operator import or_, xor

import numpy as np

from unitdisk._kernel import Plan, Proof, Real, Scene, State, UndecidedError, compare_distance
from unitdisk._kernel.filters.batch import ShapeArray, frame_of, nearest, walls_of
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

from ..guaranteed.schedule import schedule
from ..paths.roadmap import Roadmap
from ..paths.routes import Router
from ..setting.overlaps import OverlapGraph
from ..setting.problem import Positions, Round
from ..setting.separation import require_fit

MAX_STATES = 50_000
MAX_ROBOTS = 64

Step = tuple[int, int]


def find_fence(scene: Scene) -> Proof | None:
    """A fence that parts the starts from their targets, if the walls do."""
    scene.require_plain("a proof")
    require_fit(scene)
    return fence_in(OverlapGraph(scene))


def fence_in(graph: OverlapGraph) -> Proof | None:
    """`find_fence`, for a scene whose robots are known to fit."""
    cycle = graph.cycle(graph.imbalance, np.ones(len(graph.first), dtype=bool))
    return None if cycle is None else Proof("unsolvable", (graph.fence(cycle),))


def decide_monotone(scene: Scene) -> Proof | Plan:
    """A monotone plan, or a proof that there is none. Past `MAX_STATES` it is undecided."""
    scene.require_plain("a proof")
    require_fit(scene)
    found = _StateSearch(scene, weak=False).run()
    if isinstance(found, Proof):
        return found
    positions = Positions.of(scene)
    router = Router(Roadmap(scene, positions.points, [2 * scene.radius] * len(positions.points)))
    router.closed[positions.starts] = True
    rounds = []
    for robot, target in found:
        start, goal = positions.starts[robot], positions.targets[target]
        router.closed[start] = False
        if (route := router.route(start, goal)) is None:
            raise UndecidedError(f"neither a path nor a fence was found for {scene.name_of(robot)}")
        router.closed[goal] = True
        rounds.append(Round(robot, route.pieces, goal))
    return schedule(scene, positions, rounds, Real(0), None)


def refute_weakly_monotone(scene: Scene) -> Proof | None:
    """A proof that no weakly monotone plan exists. None means that none was found."""
    scene.require_plain("a proof")
    require_fit(scene)
    found = _StateSearch(scene, weak=True).run() if scene.walls else None
    return found if isinstance(found, Proof) else None


@dataclass(frozen=True)
class _Fence:
    """A cycle of the overlap graph, with three bit masks of positions.

    It `needs` robots parked on the first, has the second `inside`, and passes too near the `spoilt`
    ones to stop a move from or to them.
    """

    cycle: list[int]
    needs: int
    inside: int
    spoilt: int

    def stops(self, parked: int, ends: int) -> bool:
        return (
            not (self.needs & ~parked or self.spoilt & ends)
            and (self.inside & ends).bit_count() == 1
        )


class _StateSearch:
    """Explores the states that moves of one robot can reach; see `certify.proofs.states`.

    Positions are the starts, then the targets, and sets of them are bit masks.
    """

    def __init__(self, scene: Scene, weak: bool) -> None:
        self.scene, self.weak, self.count = scene, weak, len(scene.starts)
        if self.count > MAX_ROBOTS:
            raise UndecidedError(f"the search over states is limited to {MAX_ROBOTS} robots")
        places, frame = [*scene.starts, *scene.targets], frame_of(scene)
        strays = [Real(0)] * len(places)
        if weak:
            walls = walls_of(scene, frame)
            near = [nearest(ShapeArray([place], frame), walls) for place in places]
            strays = [found.distance - scene.radius for found in near if found is not None]
        disks = [2 * scene.radius - stray for stray in strays]
        self.buried = [
            sum(
                1 << k
                for k, p in enumerate(places)
                if compare_distance(p, place, disks[k] - stray) < 0
            )
            for place, stray in zip(places, strays, strict=True)
        ]
        self.graph = graph = OverlapGraph(scene, disks)
        self.inside = _masks(graph.turns % 2 == 1)
        self.spoilt = _masks(
            graph.meets(np.array([frame.length(stray) for stray in strays])) & weak
        )
        owners = zip(
            graph.owner[graph.first].tolist(), graph.owner[graph.second].tolist(), strict=True
        )
        self.needs = [sum(1 << k for k in pair if k >= 0) for pair in owners]
        self.walled, self.links = self._contract_walls()
        self.any_spoilt = reduce(or_, self.spoilt, 0)
        self.loops = cache(self._loops)

    def _contract_walls(self) -> tuple[set[int], set[tuple[int, int, int, int, int]]]:
        """The insides of the walls' own cycles, and the disks' links to whole groups of walls."""
        forest, ends = (
            _ParityForest(),
            zip(self.graph.first.tolist(), self.graph.second.tolist(), strict=True),
        )
        rows = list(zip(ends, self.inside, self.needs, self.spoilt, strict=True))
        walled = {forest.join(a, b, inside) for (a, b), inside, needs, _ in rows if not needs}
        links = set()
        for (a, b), inside, needs, spoilt in rows:
            if needs:
                root, way = forest.find(a)
                links.add((root, b, inside ^ way, needs, spoilt))
        return walled - {0}, links

    def _loops(self, parked: int, avoided: int) -> set[int]:
        check_time()
        forest = _ParityForest()
        usable = (link for link in self.links if not (link[3] & ~parked or link[4] & avoided))
        return self.walled | {forest.join(*link[:3]) for link in usable} - {0}

    def _moves(self, left: int, filled: int) -> Iterator[tuple[Step, int, int]]:
        """Each move to an empty target that no robot covers, with its parked robots and ends."""
        count = self.count
        for start in (k for k in range(count) if not left >> k & 1):
            parked = ((1 << count) - 1) & ~left & ~(1 << start) | filled << count
            for target in [start] if self.scene.labeled else range(count):
                if not (filled >> target & 1 or self.buried[count + target] & parked):
                    yield (start, target), parked, 1 << start | 1 << count + target

    def run(self) -> Proof | list[Step]:
        """A proof, or else moves that reach the last state."""
        came: dict[Step, tuple[Step, Step] | None] = {(0, 0): None}
        stack, last = [(0, 0)], ((1 << self.count) - 1,) * 2
        while stack and last not in came:
            check_time()
            state = stack.pop()
            for (start, target), parked, ends in self._moves(*state):
                after = state[0] | 1 << start, state[1] | 1 << target
                if after not in came and all(
                    (loop & ends).bit_count() != 1
                    for loop in self.loops(parked, ends & self.any_spoilt)
                ):
                    came[after] = state, (start, target)
                    stack.append(after)
            if len(came) > MAX_STATES:
                raise UndecidedError(f"the search passed its limit of {MAX_STATES:,} states")
        if last not in came:
            return self._proof(sorted(came))
        steps, back = [], came[last[0], last[1]]
        while back is not None:
            steps.append(back[1])
            back = came[back[0]]
        return steps[::-1]

    def _proof(self, states: list[Step]) -> Proof:
        known = set(states)
        exits = sorted(
            {
                (parked, ends)
                for left, filled in states
                for (start, target), parked, ends in self._moves(left, filled)
                if (left | 1 << start, filled | 1 << target) not in known
            }
        )
        fences: list[_Fence] = []
        for way_out in exits:
            check_time()
            if not any(fence.stops(*way_out) for fence in fences):
                fences.append(self._fence(*way_out))
        for fence in list(fences):
            check_time()
            others = [other for other in fences if other is not fence]
            if all(any(other.stops(*x) for other in others) for x in exits if fence.stops(*x)):
                fences = others
        return Proof(
            "no-weakly-monotone-plan" if self.weak else "no-monotone-plan",
            tuple(self.graph.fence(fence.cycle) for fence in fences),
            tuple(
                State(*(frozenset(k for k in range(self.count) if m >> k & 1) for m in x))
                for x in states
            ),
        )

    def _fence(self, parked: int, ends: int) -> _Fence:
        usable = [
            not (n & ~parked or s & ends) for n, s in zip(self.needs, self.spoilt, strict=True)
        ]
        values = np.array([(inside & ends).bit_count() for inside in self.inside])
        cycle = self.graph.cycle(values, np.array(usable), modulus=2)
        assert cycle is not None
        needs, spoilt = (
            reduce(or_, (masks[k] for k in cycle)) for masks in (self.needs, self.spoilt)
        )
        return _Fence(cycle, needs, reduce(xor, (self.inside[k] for k in cycle)), spoilt)


class _ParityForest:
    """Union and find, with a mask on each link that adds up by exclusive or."""

    def __init__(self) -> None:
        self.parent: dict[int, tuple[int, int]] = {}

    def find(self, node: int) -> tuple[int, int]:
        root, total = node, 0
        while root in self.parent:
            root, mask = self.parent[root]
            total ^= mask
        if root != node:
            self.parent[node] = root, total
        return root, total

    def join(self, a: int, b: int, mask: int) -> int:
        """Adds a link. Returns the mask of the cycle that it closes, or 0."""
        (a, to_a), (b, to_b) = self.find(a), self.find(b)
        if a == b:
            return mask ^ to_a ^ to_b
        self.parent[max(a, b)] = min(a, b), mask ^ to_a ^ to_b
        return 0


def _masks(rows: Array) -> list[int]:
    return [
        int.from_bytes(row.tobytes(), "little")
        for row in np.packbits(rows, axis=1, bitorder="little")
    ]
