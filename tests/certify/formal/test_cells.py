"""The Coq checker for any number of robots on cells."""

from itertools import pairwise

import pytest

import unitdisk
from kernel import Cells, InputError, LimitError, Proof, Real, Scene
from unitdisk.formalizing import cells as formal_cells
from unitdisk.formalizing import sources


def grid(xs, ys):
    return [[(a, c), (b, c), (b, d), (a, d)] for a, b in pairwise(xs) for c, d in pairwise(ys)]


def proof(polygons, **fields):
    return Proof("unsolvable", cells=Cells(polygons, **fields))


# Four robots are to turn in a square, each quarter of which has room for only one centre.
CORNERS = [(1, 1), (3.2, 1), (3.2, 3.2), (1, 3.2)]
ROOM = [(0, 0), (4.2, 0), (4.2, 4.2), (0, 4.2)]
SQUARE = Scene(CORNERS, CORNERS[1:] + CORNERS[:1], labeled=True, boundary=ROOM)
QUARTERS = grid([0.99, 2.1, 3.21], [0.99, 2.1, 3.21])

# A corridor from x = 0 to 12, in which centres keep to 1 <= y <= 1.5. The cells are laid as bricks.
WALLS = [(0, 0), (12, 0), (12, 2.5), (0, 2.5)]
STARTS = [(2, 1.1), (5, 1.4), (10, 1.2)]
SWAP = Scene(STARTS, [STARTS[1], STARTS[0], STARTS[2]], labeled=True, boundary=WALLS)
BRICKS = grid([0.9, *range(2, 12), 11.1], [0.9, 1.25]) + grid(
    [0.9, *(k + 0.5 for k in range(1, 11)), 11.1], [1.25, 1.6]
)


def test_corners_in_the_middle_of_an_edge(accepted):
    assert accepted(SWAP, proof(BRICKS))


def test_in_any_position(accepted):
    def moved(points):
        cos, sin = Real("sqrt(3)/2"), Real("1/2")
        exact = [(Real(str(x)), Real(str(y))) for x, y in points]
        return [(cos * x - sin * y + 10**9, sin * x + cos * y) for x, y in exact]

    scene = Scene(moved(STARTS), moved(STARTS[::-1]), labeled=True, boundary=moved(WALLS))
    assert accepted(scene, proof(list(map(moved, BRICKS))))


def test_damaged_proofs(false_parts):
    dart = [(0.99, 0.99), (2.1, 0.99), (1.2, 1.2), (0.99, 2.1)]
    found = false_parts(
        (SQUARE, proof(QUARTERS)),
        (SQUARE, proof(QUARTERS[1:])),
        (SQUARE, proof([dart, *QUARTERS[1:]])),
        (SQUARE, proof([QUARTERS[0][::-1], *QUARTERS[1:]])),
        (SQUARE, proof(QUARTERS, robots=(0, 1, 2))),
        (SQUARE.replace(labeled=False), proof(QUARTERS)),
        (SWAP, proof(BRICKS[:5] + BRICKS[6:])),
        (SWAP, proof(grid([0.9, 6, 11.1], [0.9, 1.6]))),
    )
    assert found == [[]] + [["cells"]] * 7


def test_some_of_the_robots(false_parts):
    found = false_parts(*((SWAP, proof(BRICKS, robots=x)) for x in [(0, 1), (1, 0), (0, 2), (1,)]))
    assert found == [[], [], ["cells"], ["cells"]]


def test_unlabeled_robots_and_the_rest_of_the_plane(false_parts):
    """Two robots are shut in a box, and a third is outside. It matters how many targets are in."""
    box = list(pairwise([*WALLS, WALLS[0]]))
    starts = [*STARTS[:2], (20, 0)]
    one_in = Scene(starts, [STARTS[2], (20, 0), (30, 0)], obstacles=box)
    two_in = Scene(starts, [STARTS[2], (20, 0), STARTS[0]], obstacles=box)
    found = false_parts(
        (one_in, proof(BRICKS, open=True)),
        (one_in, proof(BRICKS, robots=(0, 1))),
        (one_in, proof(BRICKS, robots=(0, 2), open=True)),
        (two_in, proof(BRICKS, open=True)),
        (one_in.replace(obstacles=box[1:]), proof(BRICKS, open=True)),
    )
    assert found == [[], [], ["cells"], ["cells"], ["cells"]]


def test_an_open_cover_of_a_jam(false_parts):
    """A fifth robot is free in a long room. A cell about it has no wall to hold its edges."""
    walls = list(pairwise([*ROOM, ROOM[0]]))
    scene = Scene([*CORNERS, (9, 1)], [*SQUARE.targets, (20, 1)], labeled=True, obstacles=walls)
    cells = QUARTERS + grid([8, 10], [0, 2])
    unturned = scene.replace(targets=[*CORNERS, (20, 1)])
    found = false_parts(
        (scene, proof(cells, open=True)), (scene, proof(cells)), (unturned, proof(cells, open=True))
    )
    assert found == [[], ["cells"], ["cells"]]


@pytest.mark.parametrize(
    ("limit", "named"), [("MAX_CELLS", "20 cells"), ("MAX_STATES", "20 states")]
)
def test_a_proof_too_large_for_coq(monkeypatch, tmp_path, limit, named):
    monkeypatch.setattr(formal_cells, limit, 20)
    with pytest.raises(LimitError, match=f"past the limit of {named} for Coq"):
        unitdisk.formalize(SWAP, proof(BRICKS), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_robots_must_be_the_scenes():
    with pytest.raises(InputError, match="robots"):
        sources(SQUARE, proof(QUARTERS, robots=(0, 4)))
