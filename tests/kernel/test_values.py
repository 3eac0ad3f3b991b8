"""Scenes and plans as values."""

import copy
import pickle

import pytest

from kernel import Arc, Bend, Circle, InputError, LimitError, Move, Plan, Point, Scene, Yield
from unitdisk._kernel.model import scene

QUARTER = [(0, 0), (1, 0), Bend((0, 0), "ccw"), (0, 1)]
SCENE = Scene(
    [(5, 0)], [(0, "sqrt(30)")], obstacles=[QUARTER, [(9, 9)], [(7, 7), (8, 8)], Circle((3, 3), 1)]
)
PLAN = Plan([Move(0, 0, 1, (0, 5), (0, 0), "ccw"), Move(0, 1, 2, (0, 6))], [Yield(0, [1], 0, 3)])


def test_walls():
    places = [(wall.obstacle, wall.edge, wall.thickness) for wall in SCENE.walls]
    assert places == [(0, 0, 0), (0, 1, 0), (0, 2, 0), (1, None, 0), (2, 0, 0), (3, None, 1)]
    assert str(SCENE.replace(boundary=QUARTER).walls[1]) == "the boundary (edge 1)"


@pytest.mark.parametrize("value", [SCENE, PLAN])
def test_copies_are_equal(value):
    assert pickle.loads(pickle.dumps(value)) == copy.deepcopy(value) == value


def test_transformed():
    moved, plan = (value.transformed(0, 1, (1, 0), 2) for value in (SCENE, PLAN))
    assert (moved.starts, moved.radius) == ((Point(1, 10),), 2)
    assert moved.obstacles[3] == Circle((-5, 6), 2)
    assert moved.walls[1].shape == Arc((1, 2), (-1, 0), (1, 0), "ccw")
    assert plan.moves[0].piece(moved.starts[0]) == Arc((1, 10), (-9, 0), (1, 0), "ccw")
    assert (plan.makespan, Plan().makespan) == (3, 0)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: SCENE.replace(radius=0), "radius"),
        (lambda: SCENE.replace(targets=[]), "0 given for 1"),
        (lambda: SCENE.transformed(1, 1), "cos"),
        (lambda: SCENE.transformed(scale=0), "positive scale"),
        (lambda: Move(0, "-10**-50", 1, (0, 0)), "negative time"),
        (lambda: Move(0, "sqrt(8)", "2*sqrt(2)", (0, 0)), "before end"),
        (lambda: Move(0, 0, 1, (0, 0), center=(1, 1)), "both"),
        (lambda: Move(0, 0, 1, (0, 0), (1, 1), "left"), "turn"),
        (lambda: Yield(0, [1], 1, 0), "before end"),
        (lambda: Yield(0, [1], 0, 1, "1+10**-50"), "taper"),
        (lambda: Yield(0, [1], 0, 1, -1), "taper"),
    ],
)
def test_validation(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_limits(monkeypatch):
    crowd = [Point(0, 0)] * 100_001
    with pytest.raises(LimitError, match="100,000 robots"):
        Scene(crowd, crowd)
    assert scene.MAX_VERTICES == 10**6
    monkeypatch.setattr(scene, "MAX_VERTICES", 3)
    assert len(Scene([], [], boundary=QUARTER).walls) == 3
    with pytest.raises(LimitError, match="3 vertices"):
        Scene([], [], boundary=QUARTER, obstacles=[[(5, 5)]])
