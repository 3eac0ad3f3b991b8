"""A table of waypoints stands for exactly these moves, or is refused."""

import numpy as np
import pytest

from kernel import InputError, Move
from unitdisk._kernel.model.waypoints import Decimals, Waypoints


def table(robots, times, xs, **options):
    columns = (Decimals(np.array(c, dtype=float)) for c in (times, xs, [0] * len(robots)))
    return Waypoints(np.array(robots), *columns, **options)


@pytest.mark.parametrize(
    ("robots", "times", "xs"),
    [
        ([0, 0, 0], [0, 1, 2], [0, 1]),
        ([0, 0, 0], [0, 1, 2], [0, np.inf, 2]),
        ([0, 0, 0], [0, 1, 1], [0, 1, 2]),
        ([0, 0, 0], [0, 2, 1], [0, 1, 2]),
        ([1, 1, 0], [0, 1, 2], [0, 1, 2]),
        ([0, 1, 1], [0, -1, 2], [0, 1, 2]),
    ],
)
def test_malformed_columns(robots, times, xs):
    with pytest.raises(InputError, match="waypoints: "):
        table(robots, times, xs)


@pytest.mark.parametrize("waits", [False, True])
@pytest.mark.parametrize("jumps", [(), (0,), (1,), (0, 1, 2)], ids=str)
def test_a_wait_is_a_move_if_waits_count_or_it_holds_a_jump(waits, jumps):
    """Robots 0 and 1 wait and then go. Robot 2 has a single point."""
    columns = [0, 0, 0, 1, 1, 1, 2], [0, 1, 2, 0, 1, 2, 0], [0, 0, 1, 5, 5, 6, 9]
    expected = []
    for robot, x in enumerate((0, 5)):
        if waits or robot in jumps:
            expected.append(Move(robot, 0, 1, (x, 0), from_=(x, 0) if robot in jumps else None))
        expected.append(Move(robot, 1, 2, (x + 1, 0)))
    assert list(table(*columns, waits=waits, jumps=frozenset(jumps))) == expected


def test_a_lone_robot_may_jump():
    assert list(table([0, 0], [0, 1], [3, 4], jumps=frozenset([0]))) == [
        Move(0, 0, 1, (4, 0), from_=(3, 0))
    ]
