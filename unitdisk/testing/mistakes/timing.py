"""Mistakes about time: when to look, and where a robot is then."""

from __future__ import annotations

from ..choices import Choices
from .sketch import PAIR, WALL, Disk, Families, Robot, Sketch, box, go, margin

FAMILIES = Families()


@FAMILIES.add("compares robots only when a move starts or ends")
def waypoints_only(choose: Choices) -> Sketch:
    return Sketch(PAIR, [go(-4, 4), go(4 + choose.below(2) * 1j, -4)])


@FAMILIES.add("compares robots at a hundred instants of each move")
def sampled_time(choose: Choices) -> Sketch:
    return Sketch(PAIR, [go(-371.5 - 10 * choose.below(4), 628.5), Robot(1.99j)])


@FAMILIES.add("tests walls at a hundred points of each move")
def sampled_walls(choose: Choices) -> Sketch:
    return Sketch(
        WALL, [go(-371.5, 628.5)], [choose.pick([Disk(1.49j, 0.5), [0.99j, -1 + 4j, 1 + 4j]])]
    )


@FAMILIES.add("looks only at whole units of time")
def whole_times(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(PAIR, [Robot(0, [(1.2, 1.3, 4 + m), (1.3, 1.45, 1j)]), Robot(6)], keep=["clock"])


@FAMILIES.add("takes paths that cross for robots that meet")
def time_ignored(choose: Choices) -> Sketch:
    return Sketch(None, [go(-4, 4), Robot(-4j, [(choose.pick([1, 0.6]), 2, 4j)])])


@FAMILIES.add("forgets a robot until its first move")
def absent_before_start(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(PAIR, [go(-5, 5), Robot((2 - m) * 1j, [(2, 3, 7j)])])


@FAMILIES.add("forgets a robot after its last move")
def absent_after_end(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(PAIR, [go(7j, (2 - m) * 1j), Robot(-5, [(0, 1, -6), (2, 3, 5)])])


@FAMILIES.add("forgets a robot between two of its moves")
def absent_in_pause(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(PAIR, [Robot(7j, [(0, 1, (2 - m) * 1j), (4, 5, 8j)]), Robot(-5, [(2, 3, 5)])])


@FAMILIES.add("starts a move as soon as the one before it ends")
def pause_smoothed(choose: Choices) -> Sketch:
    return Sketch(None, [Robot(-6, [(0, 1, -4), (5, 6, 4)]), Robot(-5j, [(3, 4, 5j)])])


@FAMILIES.add("looks for the closest approach after the moves end")
def approach_ahead(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(None, [go(-6, 0), go(7, 2 + m)])


@FAMILIES.add("looks for the closest approach before the moves start")
def approach_behind(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(None, [go(0, -6), go(2 + m, 7)])


@FAMILIES.add("splits time at the moves of only one robot of a pair")
def one_clock(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(
        PAIR,
        [Robot(-1, [(0, 3, 1)]), Robot(6j, [(0, 1.5, (2 - m) * 1j), (1.5, 3, 6j)])],
        keep=["robots"],
    )


@FAMILIES.add("takes the moves in the order of the file")
def moves_unsorted(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(None, [go(-4 - 4j, 4 - 4j, 4 + 4j)], [Disk(0, 3 - m)], backwards=True)


@FAMILIES.add("fails on two robots with the same velocity")
def equal_velocities(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(None, [go(0, 8), go(2 + m, 10 + m)], keep=["axes"])


@FAMILIES.add("skips two robots with the same velocity")
def convoy_skipped(choose: Choices) -> Sketch:
    return Sketch(PAIR, [go(0, 8), go(1.5j, 8 + 1.5j)], keep=["axes"], scale=choose.pick([1, 2]))


@FAMILIES.add("fails on a move that goes nowhere")
def wait_fails(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(None, [go(-5, -1 - m, -1 - m, -4 + 3j)], [box(-2j, 3 + 2j)])


@FAMILIES.add("does not test a robot's last move against the walls")
def last_move_skipped(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(WALL, [go(-9 + 4j, -7, -4, 5)], [Disk((2 - m) * 1j, 1)])


@FAMILIES.add("stops comparing two robots when the first of them has finished")
def earliest_finish(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(PAIR, [go(7j, (2 - m) * 1j), go(-9, -8, -5, 5)])


@FAMILIES.add("does not test the move from a robot's start against the walls")
def first_move_skipped(choose: Choices) -> Sketch:
    m = margin(choose)
    return Sketch(WALL, [go(5, -4, -7, -9 + 4j)], [Disk((2 - m) * 1j, 1)])


@FAMILIES.add("pairs moves by their numbers, and not by their times")
def moves_in_step(choose: Choices) -> Sketch:
    return Sketch(PAIR, [Robot(-6, [(0, 1, -5), (1, 3, 5)]), Robot(-5j, [(1, 3, 5j), (3, 4, 6j)])])


@FAMILIES.add("takes a very low relative speed for none, however long it lasts")
def slow_is_still(choose: Choices) -> Sketch:
    """Small rather than very long, so that a checker that steps through time still ends."""
    return Sketch(
        PAIR,
        [Robot(-3, [(0, choose.pick([3e4, 5e4]), 3)]), Robot(1j)],
        keep=["clock"],
        scale=0.1,
    )


@FAMILIES.add("skips a very short span of time, however far a robot goes in it")
def brief_is_nothing(choose: Choices) -> Sketch:
    return Sketch(PAIR, [Robot(-3, [(0, 1e-6, 3)]), Robot(choose.pick([1j, 0]))], keep=["clock"])


@FAMILIES.add("takes a very short move for none, however small the robots")
def short_is_still(choose: Choices) -> Sketch:
    return Sketch(PAIR, [go(-3, 3), Robot(choose.pick([1j, 0]))], scale=1e-6)
