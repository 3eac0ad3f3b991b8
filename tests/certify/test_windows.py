"""What a window of time must hold, so that no pair is lost between two of them."""

from fractions import Fraction as F
from itertools import pairwise

import numpy as np
import pytest

from kernel import Move, MovingDisk
from tests.certify.test_margins import filtered, trace
from tests.kernel.test_margins import blurred
from unitdisk._kernel.filters import windows
from unitdisk._kernel.filters.clock import Times


@pytest.mark.parametrize("root", [None, 2, 3, 5, 7, 11, 13])
def test_each_phase_is_fresh_once_and_beside_all_that_began_before_it(root):
    """The cuts fall on the times of rows, and on those of a disk, whose copies may be poor."""
    late = F(root or 0, 100)
    end = 6 + late + F(1, 10**9)
    move = Move(0, 2 + late, blurred(end, 10**11, root) if root else end, (9, 9))
    rows = [(k, t + late, t, 3 * k) for k in (0, 1) for t in range(k, 9)]
    found = filtered(*trace(rows, obstacles=[MovingDisk((0, 9), 1, [move])]))
    phases = [x for track in found.timeline.bodies for x in track]
    seen = []
    for cuts in pairwise([-np.inf, *(float(t + late) for t in (2, 3, 6, 8)), np.inf]):
        columns, fresh = found.windows.between(*cuts)
        held = [columns.phase(k) for k in range(len(columns))]
        new = [x for x, is_fresh in zip(held, fresh, strict=True) if is_fresh]
        seen += map(name, new)
        for x in phases:
            meets = any(x.start <= y.end and y.start <= x.end for y in new)
            assert name(x) in map(name, held) or not (meets and name(x) in seen)
    assert sorted(seen) == sorted(map(name, phases))


def test_a_window_holds_a_phase_whose_blurred_end_may_be_in_it():
    end = blurred(F(6), 10**11)
    disk = MovingDisk((0, 9), 1, [Move(0, 2, end, (9, 9))])
    found = filtered(*trace([(0, t, t, 0) for t in range(9)], obstacles=[disk]))
    (copy,), (error,) = Times.of([end])
    held, _ = found.windows.listed_between(copy + error, np.inf)
    assert (1, 2) in map(name, held)


@pytest.mark.parametrize("transient", [False, True])
def test_only_the_last_step_of_a_robot_that_leaves_is_cut_off(transient):
    rows = [(k, t, t, 3 * k) for k in (0, 1) for t in range(4 + k)]
    columns, _ = filtered(*trace(rows, transient=transient)).windows.between(-np.inf, np.inf)
    cut_off = [name(columns.phase(k)) for k in np.flatnonzero(columns.cut_off)]
    assert cut_off == [(0, 2), (1, 3)] * transient


def name(phase):
    return phase.robot, phase.start


@pytest.fixture
def several(monkeypatch):
    """The windows of two robots that each take 69 steps."""
    monkeypatch.setattr(windows, "_FIRST_ROWS", 1)
    monkeypatch.setattr(windows, "_MOST_ROWS", 1)
    return filtered(*trace([(k, t, t, 3 * k) for k in (0, 1) for t in range(70)])).windows


def test_each_window_is_mapped_and_its_extras_are_worked_out_once(several):
    def begun(window):
        calls.append(window)
        return window.fresh.sum()

    calls = []
    several.extras.append(begun)
    counts = list(several.map(lambda window: window.fresh.sum(), ""))
    assert sum(counts) == sum(map(len, several.timeline.bodies))
    assert list(several.map(begun, "")) == counts
    assert len(calls) == len(counts) == len(several) > 1


@pytest.mark.parametrize("robot", [0, 1])
def test_the_phases_of_one_robot_are_copied_alone(several, robot):
    columns, rows = several.of_robot(robot)
    track = several.timeline.tracks[robot]
    assert [name(columns.phase(k)) for k in rows] == list(map(name, track))
    assert len(columns) == len(track)
