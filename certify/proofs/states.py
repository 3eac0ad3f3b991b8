"""Proofs that no plan moves the robots one at a time.

Such a plan passes through states, each a set of starts left and a set of targets filled. If a set
of states holds the first and not the last, and every move out of it is impossible, there is none.

While one robot travels, each other one is parked within its stray s of a start or a target: 0 in
a monotone plan, and its clearance less R in a weakly monotone one. So the mover's centre stays
out of the open disk of radius 2R − s about that position. The mover itself sets out from within
its start's stray and arrives within its target's, so a fence must keep clear of both.

Positions are numbered with the starts first. Sets of them are bit masks.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from unitdisk._kernel import InputError, Point, Proof, Real, Ring, State, compare_distance
from unitdisk._kernel.filters.batch import ShapeArray, near_pairs, nearest, windings

from .fences import FlawError, Workspace, holds


@dataclass(frozen=True)
class _Fence:
    # For each edge that no wall holds, a mask of the positions whose parked robots would hold it.
    needs: set[int]
    # The winding number about each position, or None if the fence comes within its stray.
    turns: list[int | None]


def check_states(workspace: Workspace, proof: Proof) -> None:
    scene, count = workspace.scene, len(workspace.scene.starts)
    for number, state in enumerate(proof.states):
        if not all(0 <= k < count for k in state.left | state.filled):
            raise InputError(f"states[{number}]: unknown robot (the scene has {count}, from 0)")
    listed = {(_mask(state.left), _mask(state.filled)) for state in proof.states}
    everyone = _mask(range(count))
    if (0, 0) not in listed:
        raise FlawError("states: the first state, with nobody moved, is missing")
    if (everyone, everyone) in listed:
        raise FlawError("states: the last state, with every robot home, is among them")
    places = [*scene.starts, *scene.targets]
    strays = (
        _strays(workspace, places) if proof.claim != "no-monotone-plan" else [Real(0)] * len(places)
    )
    disks = [(place, 2 * scene.radius - stray) for place, stray in zip(places, strays, strict=True)]
    fences = [_read(workspace, fence, k, disks, strays) for k, fence in enumerate(proof.fences)]
    # For each target, the positions whose parked robots block every point within its stray.
    buried = [
        _mask(
            k for k, (p, reach) in enumerate(disks) if compare_distance(p, place, reach - stray) < 0
        )
        for place, stray in zip(places[count:], strays[count:], strict=True)
    ]
    for number, state in enumerate(proof.states):
        left, filled = _mask(state.left), _mask(state.filled)
        for start in sorted(set(range(count)) - state.left):
            parked = (everyone & ~left & ~(1 << start)) | filled << count
            standing = [f.turns for f in fences if all(need & parked for need in f.needs)]
            for target in _open_targets(state, start, count, scene.labeled):
                if (left | 1 << start, filled | 1 << target) in listed or buried[target] & parked:
                    continue
                if not any(_differ(turns[start], turns[count + target]) for turns in standing):
                    raise FlawError(
                        f"states[{number}]: no fence keeps starts[{start}] from targets[{target}]"
                    )


def _open_targets(state: State, start: int, count: int, labeled: bool) -> list[int]:
    return [k for k in ([start] if labeled else range(count)) if k not in state.filled]


def _differ(first: int | None, second: int | None) -> bool:
    return first is not None and second is not None and first != second


def _mask(indices: Iterable[int]) -> int:
    return sum(1 << k for k in indices)


def _strays(workspace: Workspace, places: Sequence[Point]) -> list[Real]:
    strays = []
    for place in places:
        if (found := nearest(ShapeArray([place], workspace.frame), workspace.walls)) is None:
            raise FlawError("with no obstacles, a parked robot may stray anywhere")
        strays.append(max(found.distance - workspace.scene.radius, Real(0)))
    return strays


def _read(
    workspace: Workspace,
    fence: Ring,
    number: int,
    disks: list[tuple[Point, Real]],
    strays: list[Real],
) -> _Fence:
    needs = set()
    for k, (edge, cores) in enumerate(workspace.cores(fence)):
        if not any(holds(core, edge) for core in cores):
            if not (need := _mask(i for i, disk in enumerate(disks) if holds(disk, edge))):
                raise FlawError(
                    f"fences[{number}]: edge {k} is not within the reach of one wall or robot"
                )
            needs.add(need)
    areas = ShapeArray(workspace.positions.shapes, workspace.frame, strays)
    met = set(
        near_pairs(areas, ShapeArray(fence.edges or fence.vertices, workspace.frame), 0)[0].tolist()
    )
    turns = windings(fence, workspace.positions)
    return _Fence(needs, [None if k in met else turn for k, turn in enumerate(turns)])
