"""The Coq checker for two robots on a mesh."""

from dataclasses import replace

import pytest

from kernel import Bend, InputError, Mesh, Point, Proof, Scene
from unitdisk.formalizing import sources

# Centres keep to [1, 11] × [1, 2]. The robots begin at two of the cells' corners, and swap.
WALLS = [(0, 0), (12, 0), (12, 3), (0, 3)]
STARTS = [(3, 1.5), (9, 1.5)]
SCENE = Scene(STARTS, STARTS[::-1], labeled=True, boundary=WALLS)
POINTS = [(0.9, 0.9), (6, 0.9), (11.1, 0.9), (11.1, 2.1), (6, 2.1), (0.9, 2.1), *STARTS]
CELLS = [(0, 1, 6), (4, 5, 6), (5, 0, 6), (1, 2, 7), (2, 3, 7), (3, 4, 7), (6, 1, 7, 4)]


def proof(points=POINTS, cells=CELLS, without=(), **fields):
    """It lists the pairs in which the first robot is well to the left of the second."""
    pairs = tuple(
        tuple((b, b) for b, q in enumerate(points) if q[0] - p[0] >= 2 and (a, b) not in without)
        for a, p in enumerate(points)
    )
    mesh = Mesh((0, 1), tuple(Point(*p) for p in points), tuple(cells), pairs)
    return Proof("unsolvable", mesh=replace(mesh, **fields))


def bulging(depth):
    """The lower wall is an arc about a centre this far above it."""
    return SCENE.replace(boundary=[(0, 0), Bend((6, depth), "ccw"), *WALLS[1:]])


def test_a_swap_in_a_corridor(accepted):
    assert accepted(SCENE, proof())


def test_two_among_more_robots_with_targets_outside_the_mesh(accepted):
    targets = [(20, 0), (20, 5), STARTS[0]]
    scene = Scene([(20, 9), *STARTS], targets, obstacles=[WALLS[k : k + 2] for k in range(3)])
    scene = scene.replace(obstacles=[*scene.obstacles, [WALLS[3], WALLS[0]]])
    assert accepted(scene, proof(robots=(1, 2)))


@pytest.mark.parametrize("depth, valid", [(300, True), (12, False)])
def test_an_edge_leans_on_a_chord_less_its_sag(accepted, depth, valid):
    assert accepted(bulging(depth), proof()) == valid


@pytest.mark.parametrize(
    "scene, damaged",
    [
        (SCENE.replace(radius="0.9"), proof()),
        (SCENE, proof(without=[(0, 1)])),
        (SCENE, proof(cells=CELLS[1:])),
        (SCENE.replace(labeled=False), proof()),
    ],
    ids=["smaller radius", "missing pair", "missing cell", "unlabeled"],
)
def test_damage_is_rejected(accepted, scene, damaged):
    assert not accepted(scene, damaged)


def test_a_second_layer_of_cells_is_rejected(accepted):
    points = [*POINTS, (0.8, 0.8), (11.2, 0.8), (11.2, 2.2), (0.8, 2.2)]
    assert not accepted(SCENE, proof(points, [*CELLS, (8, 9, 10, 11)]))


@pytest.mark.parametrize("robots", [(0, 0), (0, 2), (-1, 0)])
def test_the_robots_must_be_two_of_the_scene(robots):
    with pytest.raises(InputError, match=r"mesh\.robots"):
        sources(SCENE, proof(robots=robots))
