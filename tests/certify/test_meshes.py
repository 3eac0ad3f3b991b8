"""A mesh proof written by hand, and the ways to damage it."""

from dataclasses import replace
from itertools import product
from xml.etree import ElementTree

import pytest

import unitdisk
from certify import certify_proof
from kernel import Bend, InputError, Mesh, Point, Proof, Scene

# Centres keep to [1, 11] × [1, 2]. The robots begin at two of the cells' corners, and swap.
WALLS = [(0, 0), (12, 0), (12, 3), (0, 3)]
LOW, HIGH = 0.9, 2.1
POINTS = [
    (0.9, LOW),
    (6, LOW),
    (11.1, LOW),
    (11.1, HIGH),
    (6, HIGH),
    (0.9, HIGH),
    (3, 1.5),
    (9, 1.5),
]
CELLS = [(0, 1, 6), (1, 4, 6), (4, 5, 6), (5, 0, 6), (1, 2, 7), (2, 3, 7), (3, 4, 7), (4, 1, 7)]
SCENE = Scene([(3, 1.5), (9, 1.5)], [(9, 1.5), (3, 1.5)], labeled=True, boundary=WALLS)


def proof(points=POINTS, cells=CELLS, without=(), more=(), **fields):
    """It lists the pairs in which the first robot is well to the left of the second."""
    pairs = tuple(
        tuple(
            (b, b)
            for b, q in enumerate(points)
            if (q[0] - p[0] >= 2 or (a, b) in more) and (a, b) not in without
        )
        for a, p in enumerate(points)
    )
    mesh = Mesh((0, 1), tuple(Point(*p) for p in points), tuple(cells), pairs)
    return Proof("unsolvable", mesh=replace(mesh, **fields))


def test_the_proof_holds():
    assert certify_proof(SCENE, proof())


@pytest.mark.parametrize(
    "damaged, flaw",
    [
        (proof(cells=CELLS[1:]), "no cell on its other side"),
        (proof(without=[(0, 1)]), "not closed; the"),
        (proof(without=[(6, 7)]), "the starts are missing"),
        (proof(more=[(7, 6)]), "targets[0] and targets[1] are listed"),
        (proof(cells=[(0, 1, 4, 5, 6), *CELLS[3:]]), "not strictly convex"),
        (proof(cells=[(6, 1, 0), *CELLS[1:]]), "counterclockwise"),
        (proof(cells=[(0, 2, 4, 5, 1, 3), *CELLS]), "not strictly convex"),
        (proof([*POINTS, (6, 1.5)], [*CELLS[:7], (4, 8, 7), (8, 1, 7)]), "no cell on its other"),
        (proof(cells=[*CELLS, (0, 1, 4, 5)]), "overlaps cells[0]"),
        (proof([*POINTS, (6, LOW)], [(0, 8, 6), *CELLS[1:]]), "no cell on its other side"),
        (proof([*POINTS, (0.9, LOW)], CELLS), "listed twice"),
        (proof([*POINTS, (6, 1.5)]), "is in no cell"),
        (proof(POINTS[:6], [(0, 1, 4, 5), (1, 2, 3, 4)]), "is no vertex"),
        (proof([(0.9, 1), *POINTS[1:]]), "not within the reach of one wall"),
        (proof(cells=CELLS[:4] + CELLS[5:], exits=(1, 2, 7)), "a robot is on the exit"),
        (proof(exits=(0,)), "a robot is on the exit"),
        (proof(exits=(2,)), "a robot is on the exit"),
        (proof(cells=[(0, 1, 2, 3, 5)]), "not strictly convex"),
        (proof(without=set(product(range(8), repeat=2)) - {(6, 7)}), "not closed; the"),
        (proof([(0, 0), (0.5, 0), (0, 0.5)], [(0, 1, 2)]), "must start inside"),
    ],
)
def test_damage_is_found(damaged, flaw):
    assert flaw in certify_proof(SCENE, damaged).flaw


def test_two_layers_cannot_hide_a_target():
    """Each layer has a closed border, and the second one alone has a vertex on the targets."""
    layer = [(0.8, 0.8), (11.2, 0.8), (11.2, 2.2), (0.8, 2.2)]
    doubled = proof([*POINTS, *layer], [*CELLS, (8, 9, 10, 11)])
    assert "they overlap at the position" in certify_proof(SCENE, doubled).flaw


@pytest.mark.parametrize("radius, valid", [("0.9", False), ("0.9+10**-30", True)])
def test_the_border_must_be_out_of_reach(radius, valid):
    assert certify_proof(SCENE.replace(radius=radius), proof()).valid == valid


@pytest.mark.parametrize("width, valid", [("2", False), ("2-10**-30", True)])
def test_a_step_that_only_touches_is_free(width, valid):
    """The long sides are this far apart, so a robot on one just passes a robot on the other."""
    scene = SCENE.replace(boundary=[(0, 0), (12, 0), (12, 3.8), (0, 3.8)])
    mesh = proof().mesh
    points = [Point(p.x, f"0.9+{width}") if p.y == HIGH else p for p in mesh.vertices]
    verdict = certify_proof(scene, Proof("unsolvable", mesh=replace(mesh, vertices=tuple(points))))
    assert verdict.valid == valid


def test_unlabeled_robots_may_end_in_either_order():
    assert "are listed" in certify_proof(SCENE.replace(labeled=False), proof()).flaw


def test_a_chord_of_a_curved_wall_is_no_wall():
    """The lower wall bulges out by over 1, so robots can pass there."""
    bulging = [(0, 0), Bend((6, 12), "ccw"), *WALLS[1:]]
    assert "one wall" in certify_proof(SCENE.replace(boundary=bulging), proof()).flaw


@pytest.mark.parametrize("robots", [(0, 0), (0, 2), (-1, 0), (2, 0), (0, -1)])
def test_the_robots_must_be_two_of_the_scene(robots):
    with pytest.raises(InputError, match=r"mesh\.robots"):
        certify_proof(SCENE, proof(robots=robots))


def test_robots_of_other_sizes_are_refused():
    with pytest.raises(InputError, match="radii"):
        certify_proof(SCENE.replace(radii=[1, 0.1]), proof())


def test_the_picture_shows_where_each_robot_gets():
    """The first robot stays 2 from the second, so within 11.1 − √(4 − 1.2²) = 9.5 along x."""
    root = ElementTree.fromstring(unitdisk.draw(SCENE, proof()).svg)
    spans = {}
    for group in root:
        if group.get("class") in ("mesh", "reach"):
            for k, path in enumerate(group):
                words = path.get("d").replace("Z", "").replace("M", "L").split("L")[1:]
                xs = [float(word.split()[0]) for word in words]
                spans[group.get("class"), k] = min(xs), max(xs)
    low, high = spans["mesh", 0]
    found = [0.9 + 10.2 * (x - low) / (high - low) for k in (0, 1) for x in spans["reach", k]]
    assert found == pytest.approx([0.9, 9.5, 2.5, 11.1], abs=0.03)


@pytest.mark.parametrize("robot", [0, 1])
@pytest.mark.parametrize("place, flaw", [((20, 1.5), "must start inside"), ((4, 1.5), "no vertex")])
def test_each_start_must_be_a_vertex(robot, place, flaw):
    starts = [place if k == robot else p for k, p in enumerate(SCENE.starts)]
    assert flaw in certify_proof(SCENE.replace(starts=starts), proof()).flaw


@pytest.mark.parametrize("targets", [[(20, 1.5), (9, 1.5)], [(3, 1.5), (20, 1.5)]])
def test_a_target_outside_the_mesh_is_out_of_reach(targets):
    assert certify_proof(SCENE.replace(targets=targets), proof())


def test_a_step_along_the_border_counts():
    """Two more cells lie in the lower wall. The second blocks the step from 8 to 9, not to 10."""
    more = [(5, -0.5), (11, -0.5), (4, -0.4), (9, 0.5), (9.1, 0.5), (9, 0.6)]
    pairs = (*proof().mesh.pairs, ((11, 13),), *[()] * 5)
    damaged = proof([*POINTS, *more], [*CELLS, (8, 9, 10), (11, 12, 13)])
    damaged = replace(damaged, mesh=replace(damaged.mesh, pairs=pairs))
    assert "between vertices 10 and 8" in certify_proof(SCENE, damaged).flaw
