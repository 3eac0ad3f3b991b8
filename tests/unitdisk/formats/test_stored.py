"""Files of released format versions must always open whole. Never edit those in stored/."""

from fractions import Fraction
from pathlib import Path

import pytest

import unitdisk
from kernel import (
    Annulus,
    Bend,
    Cells,
    Circle,
    Mesh,
    Move,
    NoPassing,
    Order,
    Plan,
    Point,
    Proof,
    Real,
    Ring,
    Scene,
    Slab,
    State,
    Wait,
    Yield,
)
from unitdisk._kernel.model.moves import MovingDisk

STORED = Path(__file__).parent / "stored"
VALUES = {
    "order-1.json": Order(
        [[(-9, 0), ("-sqrt(8)", 0), (3, 0), (9, 0)], [(0, -9), (0, -2.5), (0, 9)], [(7, 7)]],
        [Wait(robot=1, leg=1, after=(0, 1))],
    ),
    "scene-1.json": Scene(
        starts=[(2, 2), (2, 9)],
        targets=[(18, 2), (17 + Real(2).sqrt(), 5)],
        radius=Fraction(1, 3),
        labeled=True,
        boundary=[(0, 0), (20, 0), Bend((14, 6), "ccw"), (20, 12), (0, 12)],
        obstacles=[[(8, 4), (12, 4), (10, Fraction(71, 10))], [(5, 10)], Circle((15, 9), 1.5)],
        name="every kind of wall",
    ),
    "plan-1.json": Plan(
        [Move(0, 0, 4, (-1, 0)), Move(0, 4, 5.5, (0, 1), (0, 0), "cw")],
        [Yield(0, [3, 5], Fraction(1, 10), 5.5, Fraction(1, 5))],
    ),
    "scene-2.json": Scene(
        starts=[(-9, 0), (9, 5)],
        targets=[(9, 0), (-9, 5)],
        radii=[Fraction(1, 2), 2],
        labeled=True,
        transient=True,
        obstacles=[
            MovingDisk(
                (0, -9),
                1,
                [
                    Move(0, 0, 8, (0, 9)),
                    Move(0, 8, 9, (1, 10), (0, 10), "ccw"),
                    Move(0, 10, 11, (3, 10), via=[(2, 12)], from_=(1, 10.5)),
                ],
            )
        ],
    ),
    "plan-2.json": Plan(
        [
            Move(0, 0, 3, (4, 2), via=[(-4, 0), (0, 2)]),
            Move(0, 3, 5, (9, 0), from_=(4, "2.000001")),
        ]
    ),
    "proof-1-states.json": Proof(
        "no-monotone-plan",
        fences=(Ring([(0, 0), (4, 0), Bend((0, 0), "ccw"), (0, 4)]),),
        states=(State(), State(frozenset({0, 2}), frozenset({1, 3}))),
    ),
    "proof-1-no-passing.json": Proof(
        "unsolvable",
        no_passing=NoPassing(
            (0, 1),
            Ring([(0, 0), (9, 0), (9, 0.5)]),
            (Slab(Point(1, 0)), Annulus(Point(9, 3), Point(0, -1))),
            doors=(Point(9, 0),),
        ),
    ),
    "proof-2.json": Proof(
        "unsolvable",
        mesh=Mesh(
            (0, 2),
            (Point(0, 0), Point(9, 0), Point(9, "sqrt(2)"), Point(0, 0.5)),
            ((0, 1, 2), (0, 2, 3)),
            (((1, 2),), (), (), ((1, 1), (3, 3))),
            exits=(2,),
        ),
    ),
    "proof-3.json": Proof(
        "unsolvable", cells=Cells([[(0, 0), (9, 0), (0.5, "sqrt(2)")]], robots=(2, 0), open=True)
    ),
}


@pytest.mark.parametrize("name", VALUES)
def test_a_stored_file_opens_whole_and_can_be_saved_again(name):
    kind = name.partition("-")[0]
    load, write = getattr(unitdisk, f"load_{kind}"), getattr(unitdisk, f"write_{kind}")
    assert load(STORED / name) == VALUES[name]
    write(VALUES[name], "copy")
    assert load("copy") == VALUES[name]
    assert f'"unitdisk-{kind}/{name.partition("-")[2][0]}"' in Path("copy").read_text()
