"""Point location against winding numbers."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from kernel import Bend, InputError, Point, Ring, Segment

from .lattice import SAG, arcs, points, samples, z

QUERIES = [Point(x / 2, y) for x in range(-6, 7) for y in range(-3, 4)]


@given(st.lists(points | arcs, min_size=1, max_size=5), st.integers(0, 20), st.booleans())
def test_locate_is_the_parity_of_the_winding_number(parts, shift, backwards):
    items = []
    for part in parts:
        straight = isinstance(part, Point)
        items += [part] if straight else [part.start, Bend(part.center, part.turn), part.end]
    if backwards:
        flipped = {"cw": "ccw", "ccw": "cw"}
        items = [
            x if isinstance(x, Point) else Bend(x.center, flipped[x.turn]) for x in items[::-1]
        ]
    shift %= len(items)
    ring = Ring(items[shift:] + items[:shift])
    path = np.concatenate([samples(part) for part in parts])
    path = np.append(path, path[0])
    outline = shapely.LineString(np.column_stack([path.real, path.imag]))
    for point in QUERIES:
        at = z(point)
        # On this lattice, a point off the ring is much farther from it than the model errs.
        if at in path or outline.distance(shapely.Point(at.real, at.imag)) < SAG:
            assert ring.locate(point) == 0
        else:
            turns = round(np.angle((path[1:] - at) / (path[:-1] - at)).sum() / math.tau)
            assert ring.locate(point) == (1 if turns % 2 else -1)


def test_points_on_chords():
    bend = Bend((0, 0), "ccw")
    disk = Ring([(3, -4), bend, (3, 4), bend, (-3, 4), bend, (-3, -4), bend])
    assert [disk.locate(Point(*p)) for p in [(3, 0), (-3, 0), (0, 4), (0, -4)]] == [1] * 4
    assert [disk.locate(Point(0, f"5+{n}*10**-40")) for n in (-1, 0, 1)] == [1, 0, -1]
    bitten = Ring([(3, 4), bend, (-3, 4), (0, 20)])
    assert [bitten.locate(Point(0, y)) for y in (4, 5, 6)] == [-1, 0, 1]


def test_repeated_vertices_make_no_edges():
    assert Ring([(1, 1), (1, 1)]).edges == ()
    assert Ring([(0, 0), (1, 0), (1, 0)]).edges == (
        Segment((0, 0), (1, 0)),
        Segment((1, 0), (0, 0)),
    )


def test_bad_rings():
    bend = Bend((0, 0), "ccw")
    for items, message in [
        ([], "one vertex"),
        ([(1, 0), bend, bend, (0, 1)], "item 1: an arc needs a vertex"),
        ([(1, 0), bend, (0, 2)], "item 1: .*equally far"),
    ]:
        with pytest.raises(InputError, match=message):
            Ring(items)
