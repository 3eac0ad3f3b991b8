"""The plain check in doubles reads every field of a scene and a plan."""

import pytest

from kernel import Move, MovingDisk, Plan, Scene
from unitdisk.export.doubles import float_verdict

SCENE = Scene([(-6, 0), (0, 3)], [(6, 0), (0, 3)])
PASS = Move(0, 0, 1, (6, 0))
LATE = MovingDisk((20, 0), 1, [Move(0, 5, 6, (7, 0))])


@pytest.mark.parametrize(
    ("changes", "move", "valid"),
    [
        ({}, PASS, True),
        ({}, Move(0, 0, 1, (6, 0), via=[(0, 4)]), False),
        ({"transient": True}, Move(0, 0, 1, (6, 0), via=[(0, 4)]), True),
        ({}, Move(0, 0, 1, (6, 0), from_=(-6, 0.1)), False),
        ({"radii": [2, 0.9]}, PASS, True),
        ({"radii": [2, 1.1]}, PASS, False),
        ({"obstacles": [LATE]}, PASS, False),
        ({"obstacles": [LATE], "transient": True}, PASS, True),
    ],
)
def test_plain_cases(changes, move, valid):
    assert float_verdict(SCENE.replace(**changes), Plan([move])) == valid
