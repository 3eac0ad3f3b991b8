from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from kernel import LimitError, Point, Ring
from unitdisk.formats.maps.grid import grid_rings


@st.composite
def grids(draw):
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    return random.random(random.integers(1, 11, 2)) < draw(st.sampled_from([0.3, 0.6, 0.75, 0.9]))


def unit_steps(ring):
    for edge in ring.edges:
        (x, y), end = map(int, edge.start), tuple(map(int, edge.end))
        dx, dy = edge.vector.x.sign(), edge.vector.y.sign()
        assert abs(dx) + abs(dy) == 1
        while (x, y) != end:
            yield x, y, dx, dy
            x, y = x + dx, y + dy


def check_walls(grid, rings):
    """Each side of a blocked cell that faces a free one is walked once; slits go both ways."""
    blocked = {(x, y) for y, x in np.argwhere(grid).tolist()}
    steps = Counter(step for ring in rings for step in unit_steps(ring))
    sides = {}
    for x, y in blocked:
        sides[x, y, 1, 0], sides[x + 1, y, 0, 1] = (x, y - 1), (x + 1, y)
        sides[x + 1, y + 1, -1, 0], sides[x, y + 1, 0, -1] = (x, y + 1), (x - 1, y)
    exposed = {side for side, neighbour in sides.items() if neighbour not in blocked}
    assert exposed <= steps.keys() <= sides.keys()
    assert set(steps.values()) <= {1}
    assert all((x + dx, y + dy, -dx, -dy) in steps for x, y, dx, dy in steps.keys() - exposed)
    assert len(rings) == ndimage.label(grid)[1]


@given(grids())
def test_a_cell_centre_is_inside_one_ring_exactly_when_blocked(grid):
    _, rings = grid_rings(grid)
    for (y, x), blocked in np.ndenumerate(grid):
        assert sum(ring.locate(Point(x + 0.5, y + 0.5)) >= 0 for ring in rings) == int(blocked)


@given(grids())
def test_no_wall_runs_between_free_cells(grid):
    check_walls(grid, grid_rings(grid)[1])


@given(grids())
def test_walls_are_merged_and_never_cross(grid):
    _, rings = grid_rings(grid)
    passed = {0: set(), 1: set()}
    for ring in rings:
        assert all(e.vector.cross(ring.edges[i - 1].vector) for i, e in enumerate(ring.edges))
        steps = list(unit_steps(ring))
        for i, (x, y, dx, dy) in enumerate(steps):
            if steps[i - 1][2:] == (dx, dy):
                passed[abs(dx)].add((x, y))
    assert not passed[0] & passed[1]


def test_every_three_by_three_pattern_inside_a_frame():
    for bits in product([False, True], repeat=9):
        grid = np.pad(np.reshape(bits, (3, 3)), 1, constant_values=True)
        check_walls(grid, grid_rings(grid)[1])


def test_an_offset_is_exact():
    boundary, rings = grid_rings([[0, 1]], offset=("-1/2", 3))
    assert boundary == Ring([(-0.5, 3), (1.5, 3), (1.5, 4), (-0.5, 4)])
    assert rings == [Ring([(0.5, 3), (1.5, 3), (1.5, 4), (0.5, 4)])]


def test_too_many_corners_are_refused():
    with pytest.raises(LimitError, match="1,000,000 vertices"):
        grid_rings(np.tile(np.eye(2, dtype=bool), (800, 800)))
