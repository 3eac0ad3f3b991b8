"""Whole lower bounds: a well-formed scene, its separations, and the claim."""

from pathlib import Path

import pytest

import unitdisk
from kernel import Bend, Circle, Move, Plan, Proof, Real, Scene
from planner.separation import measure
from unitdisk.constructions import LIMITS
from unitdisk.loading import load_answer

from .test_cells import QUARTERS, ROOM, SQUARE, proof

CASES = Path(__file__).parents[2] / "cases"
STORED = Path(__file__).with_name("stored")
TINY = Real("10**-30")


def check_bound(accepted, false_parts, scene, argument, rho, omega):
    """The separations are exact, so that a little more is false. Half the radius has a plan."""
    assert accepted(scene, argument, rho, omega)
    doubled = scene.replace(targets=[scene.targets[1], *scene.targets[1:]])
    small, wide, clear, misfit = false_parts(
        (scene.replace(radius=scene.radius / 2), argument, rho, omega),
        (scene, argument, rho + TINY, omega),
        (scene, argument, rho, omega + TINY),
        (doubled, argument, rho, omega),
    )
    assert len(small) == 1 and small[0] in ("cells", "states", "passing")
    assert (wide, clear, misfit[0]) == (["rho"], ["omega"], "fit")


@pytest.mark.parametrize("name", LIMITS)
def test_the_papers_four(accepted, false_parts, name):
    found = unitdisk.construct(name, LIMITS[name] - Real("1/100"))
    measured = measure(found.scene)
    assert measured.rho >= 2
    check_bound(accepted, false_parts, found.scene, found.proof, measured.rho, measured.omega)


@pytest.mark.parametrize(
    ("name", "rho", "omega"), [("latch", "2", "1"), ("tee", "2.2*sqrt(2)", "1.05")]
)
def test_three_robots(accepted, false_parts, name, rho, omega):
    found, argument = load_answer(
        CASES / "many" / name / "scene.json", STORED / f"{name}.proof.json"
    )
    check_bound(accepted, false_parts, found.scene, argument, Real(rho), Real(omega))


def test_four_robots_in_a_square(accepted, false_parts):
    check_bound(accepted, false_parts, SQUARE, proof(QUARTERS), Real("2.2"), Real(1))


def test_each_way_not_to_fit(false_parts):
    lens = [(3, -4), Bend((0, 0), "ccw"), (3, 4), (-9, 0)]
    scenes = [
        Scene([(0, 0), (1.9, 0)], [(0, 5), (5, 5)]),
        Scene([(0, 5), (5, 5)], [(0, 0), (1.9, 0)]),
        Scene([(9, 9)], [(2, 2)], obstacles=[ROOM]),
        Scene([(2, 2)], [(9, 9)], boundary=ROOM),
        Scene([(2, 2)], [(0.99, 2)], boundary=ROOM),
        Scene([(9, 9)], [(0, 0)], obstacles=[Circle((0, 0), 5)]),
        Scene([(9, 9)], [(5.99, 0)], obstacles=[lens]),
        # These fit: at a touch, and with a start on a target or next to it.
        Scene([(0, 0), (2, 0)], [(0, 0), (2.1, 0)], obstacles=[Circle((0, 3), 2)]),
        Scene([(9, 9)], [(6, 0)], obstacles=[lens]),
    ]
    found = false_parts(*((scene, Proof("unsolvable"), 0, None) for scene in scenes))
    assert found == [["fit", "fences"]] * 7 + [["fences"]] * 2


def test_separations_are_in_radii(false_parts):
    """A start on a target does not count for rho, and a start near one does."""
    scene = Scene([(0, 0), (9, 0)], [(0, 0), (9, 1)], radius=0.5, obstacles=[Circle((0, 5), 2)])
    found = false_parts(*((scene, Proof("unsolvable"), *x) for x in [(2, 6), (2.01, 6.01)]))
    assert found == [["fences"], ["rho", "omega", "fences"]]


def test_a_plan_with_its_separations(accepted):
    assert accepted(Scene([(0, 0)], [(4, 0)]), Plan([Move(0, 0, 1, (4, 0))]), rho=4)
