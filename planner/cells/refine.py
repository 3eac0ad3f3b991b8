"""The search for one group: flood, cut the cells that let a false walk through, repeat."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, islice

import numpy as np
import shapely

from unitdisk._kernel import Cells, Proof, UndecidedError
from unitdisk._kernel.filters.floats import float_segment_distance
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time
from unitdisk._kernel.runtime.walks import MAX_PLACEMENTS

from .cover import HAIR, Cell, Cover, Space
from .exact import exact_cells
from .walls import FINEST_LEVEL, nearest_point, points
from .watershed import ROOMY, TOP, watershed

_MOST_GOALS = 20_000
# Each round cuts at most this share of the cells, or else so few.
_SHARE, _FEW = 0.4, 4
# A cell is left whole if it has under this share of the highest score.
_LEAST_SCORE = 0.003
# How much the width of a cell matters, beside its depth towards the other cell of a tight pair.
_SIDEWAYS = 0.15
# A walk is worth pushing clear if its centres stay this share of 2R apart.
_NEARLY = 0.9
# Where some of the robots seem to have a plan, it is held against walls of this level at most.
_LEVELS_FOR_FEW = 2


def refine(space: Space, robots: Sequence[int]) -> Iterator[Proof | Array | None]:
    """Yields walks that are nearly plans, as rows of centres, and None often. A proof comes last.

    It ends without one if the robots seem to have a plan, and raises `UndecidedError` at a limit.
    """
    walls, labeled = space.walls, space.walls.scene.labeled
    starts = walls.starts[list(robots)]
    targets = walls.targets[list(robots)] if labeled else walls.targets
    everyone = len(robots) == len(walls.starts)
    cells = space.first_cells(starts)
    while cells:
        cover = Cover(space, cells)
        if len(cover.middles) ** len(robots) > MAX_PLACEMENTS:
            raise UndecidedError(f"{len(robots)} robots on cells have too many states")
        start, homes = [k for k in cover.homes(starts) if k is not None], cover.homes(targets)
        if len(start) < len(robots):
            return
        goals = _goals(homes, len(robots))
        ridge = yield from watershed(_grades(cover), cover.touching, start, goals, labeled)
        if ridge is None:
            chosen = None if everyone else tuple(robots)
            yield Proof("unsolvable", cells=Cells(exact_cells(cover), chosen, cover.open))
            return
        ends = targets if labeled else targets[_taken(ridge.walk[-1], homes)]
        centres, rows = _motion(cover, ridge.walk, starts, ends)
        gaps = _gaps(centres)
        if everyone and gaps.min() > _NEARLY * 2 * walls.radius:
            yield centres
        votes = ridge.votes.astype(float)
        if ridge.grade >= ROOMY or not votes.any():
            votes[:] = 0
            leg, i, j = np.nonzero(gaps < 2 * walls.radius - HAIR)
            for ends_of_legs in (rows[leg], rows[leg + 1]):
                each = np.arange(len(leg))
                np.add.at(votes, (ends_of_legs[each, i], ends_of_legs[each, j]), 1)
        if votes.any():
            cells = _cut_finer(cover, votes)
        else:
            cells = _nearer_to_walls(cover, centres, rows, everyone)
        yield None


def _grades(cover: Cover) -> Array:
    """By the distance between the middles, on a scale that is finest just short of 2R."""
    apart = abs(cover.middles[:, None] - cover.middles) / (2 * cover.space.walls.radius)
    spare = np.nan_to_num(apart, nan=2) - 1
    tight = ROOMY - 1 - 12 * np.log2(1 + abs(spare) * 1e6)
    grades = np.where(spare < 0, tight, np.minimum(ROOMY + 50 * spare, TOP))
    return np.where(cover.compatible, grades, 0).astype(np.uint8)


def _goals(homes: list[int | None], robots: int) -> list[list[int]]:
    """The states in which each robot is on the home of a target of its own."""
    cells = [cell for cell in homes if cell is not None]
    if len(cells) <= robots:
        return [cells] * (len(cells) == robots)
    cells.sort()
    cells = [cell for k, cell in enumerate(cells) if k < robots or cells[k - robots] != cell]
    goals = list(islice(combinations(cells, robots), _MOST_GOALS))
    check_time(len(goals) // 10)
    if len(goals) == _MOST_GOALS:
        raise UndecidedError("the robots have too many targets to choose from")
    return [list(goal) for goal in dict.fromkeys(goals)]


def _taken(last: Array, homes: list[int | None]) -> list[int]:
    """A target for each robot, in the cell where it ends."""
    free, taken = list(homes), []
    for cell in last.tolist():
        taken.append(free.index(cell))
        free[taken[-1]] = None
    return taken


def _motion(cover: Cover, walk: Array, starts: Array, ends: Array) -> tuple[Array, Array]:
    """Centres that follow a walk from middle to middle, and the cells of each row.

    They pass from one cell to the next where the two parts meet. Outside the window they are NaN.
    """
    check_time(10 * len(walk))
    rows = np.repeat(walk, 2, axis=0)[:-1]
    centres = cover.middles[rows]
    for step, robot in np.argwhere(walk[1:] != walk[:-1]).tolist():
        if max(pair := walk[step : step + 2, robot]) < len(cover.cells):
            a, b = (cover.cells[k] for k in pair)
            door = shapely.buffer(a.part, 4 * cover.rounding[pair].sum(), quad_segs=1) & b.part
            if not door.is_empty:
                centres[2 * step + 1, robot] = nearest_point(door, (a.middle + b.middle) / 2)
    return np.vstack([starts, centres, ends]), np.vstack([rows[0], rows, rows[-1]])


def _gaps(centres: Array) -> Array:
    """The least distances, by leg and two robots. They are NaN outside the window."""
    apart = centres[:, :, None] - centres[:, None, :]
    with np.errstate(invalid="ignore"):
        gaps = float_segment_distance(0j, apart[:-1], apart[1:])
    return np.where(np.eye(centres.shape[1], dtype=bool), np.inf, gaps)


def _cut_finer(cover: Cover, votes: Array) -> list[Cell]:
    """Cuts the cells whose size does most to make the pairs with votes compatible."""
    space, count = cover.space, len(cover.cells)
    votes = (votes + votes.T)[:count, :count]
    errors = cover.farthest - cover.from_middle
    weights = np.sqrt(votes) * errors**2
    scores = weights.sum(axis=1)
    order = np.argsort(-scores, kind="stable")[: max(_FEW, int(_SHARE * count))]
    chosen = set(order[scores[order] > scores.max() * _LEAST_SCORE].tolist())
    cells = [cell for k, cell in enumerate(cover.cells) if k not in chosen]
    for k in sorted(chosen):
        cell, shares = cover.cells[k], weights[k] / scores[k]
        if (error := shares @ errors[k]) < space.walls.margin(FINEST_LEVEL):
            raise UndecidedError("the robots are too near to having a plan for cells to decide")
        if cell.level < FINEST_LEVEL and error < 4 * space.walls.margin(cell.level):
            cells += space.tightened(cell)
            continue
        ways = np.exp(1j * np.angle(cover.middles[:count] - cell.middle))
        ways[k] = 0
        xy = np.array([ways.real, ways.imag])
        cells += space.split(cell, (xy * shares) @ xy.T + _SIDEWAYS * np.eye(2))
    return cells if chosen else []


def _nearer_to_walls(cover: Cover, centres: Array, rows: Array, everyone: bool) -> list[Cell]:
    """With the robots clear of each other, refines the cells in which they run into walls.

    No cells are returned if there are none such.
    """
    space, cells = cover.space, cover.cells
    inner, deepest = rows[1:-1].ravel(), FINEST_LEVEL if everyone else _LEVELS_FOR_FEW
    places, inner = centres[1:-1].ravel()[inner < len(cells)], inner[inner < len(cells)]
    loose = {k for k in inner[~space.walls.clear(places)].tolist() if cells[k].level < deepest}
    crooked = set() if loose else set(_crooked(cover, centres, rows))
    finer = [new for k in sorted(loose) for new in space.tightened(cells[k])]
    finer += [new for k in sorted(crooked) for new in space.split(cells[k])]
    kept = [cell for k, cell in enumerate(cells) if k not in loose | crooked]
    return kept + finer if loose or crooked else []


def _crooked(cover: Cover, centres: Array, rows: Array) -> Iterator[int]:
    """The cells in which a robot cuts through a wall, and others may keep it from going round."""
    walls = cover.space.walls
    for leg, robot in np.argwhere(abs(np.diff(centres, axis=0)) > 0).tolist():
        check_time(10)
        cell = cover.cells[k := rows[leg + 1, robot]]
        others = points(np.nan_to_num(np.delete(centres[leg], robot), nan=1e9))
        margin = walls.margin(cell.level)
        if cell.waste > margin**2 and shapely.dwithin(cell.hull, others, 2 * walls.radius).any():
            line = shapely.LineString(points(centres[leg : leg + 2, robot]))
            if not shapely.buffer(cell.part, 2 * margin).covers(line):
                yield k
