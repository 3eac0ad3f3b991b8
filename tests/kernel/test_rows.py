"""Rows of (time, x, y) where moves are expected."""

import numpy as np
import pytest

from kernel import InputError, Move, MovingDisk, Plan

ROWS = [(1, 0, 0), (2, 4, 0), (2, 4, 0), (3.5, 4, 0.1)]
MOVES = [Move(0, 1, 2, (4, 0)), Move(0, 2, "7/2", (4, "1/10"))]


@pytest.mark.parametrize("kind", [list, iter, np.array])
def test_a_disk_joins_its_rows(kind):
    assert MovingDisk((0, 0), 1, kind(ROWS)) == MovingDisk((0, 0), 1, MOVES)


@pytest.mark.parametrize(
    ("moves", "message"),
    [
        (None, "moves: expected Moves or rows"),
        (MOVES[0], "moves: expected Moves or rows"),
        ((0, 0, 0), r"moves\[0\]: expected a Move or a row"),
        (["000"], r"moves\[0\]: expected a Move or a row"),
        (np.zeros((2, 4)), r"moves\[0\]: expected a Move or a row"),
        ([MOVES[0], (3, 0, 0)], r"moves\[1\]: expected a Move"),
        ([(0, 0, 0), (1, None, 0)], r"moves\[1\]: "),
        ([(0, 0, 0), (1, np.nan, 0)], r"moves\[1\]: .*finite"),
        ([(-1, 0, 0)], r"moves\[0\]: -1 is a negative time"),
        ([(5, 9, 0)], r"moves\[0\]: the first row is at \(9, 0\)"),
        ([(1, 0, 0), (1, 2, 0)], r"moves\[1\]: the times of the rows must increase"),
    ],
)
def test_a_disk_refuses_anything_else(moves, message):
    with pytest.raises(InputError, match=message):
        MovingDisk((0, 0), 1, moves)


def test_a_plan_says_where_waypoints_go():
    with pytest.raises(InputError, match=r"moves\[0\]: expected a Move.*give waypoints to"):
        Plan(ROWS)
    with pytest.raises(InputError, match=r"yields\[0\]: expected a Yield"):
        Plan([], MOVES)
