"""Robots' names in pictures and in the planner's messages."""

from xml.etree import ElementTree

import pytest

import unitdisk
from kernel import InputError, Scene

NAMES = ['</script><b>&"', "tug_7"]
ROOM = [(-2, -2), (9, -2), (9, 2), (-2, 2)]


@pytest.mark.parametrize("length", [9, 900])
def test_a_figure_shows_names_as_text_at_any_size(length):
    scene = Scene([(0, 0), (0, 4)], [(length, 0), (length, 4)], labeled=True, names=NAMES)
    layers = {g.get("class"): g for g in ElementTree.fromstring(unitdisk.draw(scene).svg)}
    for layer in ("numbers", "target-numbers"):
        assert [label.text for label in layers[layer]] == NAMES


def test_robots_that_do_not_fit_are_named():
    scene = Scene([(0, 0), (1, 0)], [(0, 9), (4, 9)], names=["amr", "7"])
    with pytest.raises(InputError, match=r"starts\[1\] \(robot 7\): overlaps starts\[0\] \(amr\)"):
        unitdisk.plan(scene)


def test_a_robot_that_is_walled_off_is_named():
    wall = [(4, -2), (4, 2)]
    scene = Scene([(0, 0)], [(7, 0)], labeled=True, boundary=ROOM, obstacles=[wall], names=["amr"])
    assert unitdisk.plan(scene).reason == "walls part starts[0] (amr) from targets[0] (amr)"


def test_robots_that_cannot_pass_are_named():
    ends = [(0, 0), (7, 0)]
    scene = Scene(ends, ends[::-1], radius=1.5, labeled=True, boundary=ROOM, names=["amr", "tug"])
    outcome = unitdisk.plan(scene)
    assert outcome.reason == "amr and tug keep each other from the targets"
    assert "the centre of tug stays" in unitdisk.draw(scene, outcome.proof).svg
