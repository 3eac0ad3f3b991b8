"""Pictures of proofs by cells. The areas that they must show follow from the scenes."""

import re
from itertools import pairwise
from xml.etree import ElementTree

import pytest

import unitdisk
from kernel import Cells, Proof, Scene

# In a lane 2 wide, three robots keep their order, and the k-th stays from 1 + 2k to 7 + 2k.
LANE = [(0, -1), (12, -1), (12, 1), (0, 1)]
STARTS = [(1.25, 0), (6.25, 0), (10.75, 0)]
SWAP = Scene(STARTS, STARTS[::-1], labeled=True, boundary=LANE)


def box(left, right, half=0.25):
    return [(left, -half), (right, -half), (right, half), (left, half)]


def slices(first=0.875, last=11.125):
    cuts = [first, *(k / 2 for k in range(3, 22) if first < k / 2 < last), last]
    return [box(a, b) for a, b in pairwise(cuts)]


def picture(scene, polygons, **options):
    """The SVG's text, and from where to where along the lane each layer's paths reach."""
    svg = unitdisk.draw(scene, Proof("unsolvable", cells=Cells(polygons, **options))).svg
    groups = {g.get("class"): g for g in ElementTree.fromstring(svg).iter() if g.get("class")}
    first = groups["starts"][0]
    unit, at = float(first.get("r")), float(first.get("cx"))

    def span(path):
        xs = [float(x) for x in re.findall(r"[ML](-?[\d.]+)", path.get("d"))]
        return [float(scene.starts[0].x) + (x - at) / unit for x in (min(xs), max(xs))]

    return svg, {name: [span(p) for p in groups.get(name, ())] for name in ("mesh", "reach")}


def test_each_labeled_robot_has_its_area():
    svg, spans = picture(SWAP, slices())
    assert spans["mesh"] == [pytest.approx([0.875, 11.125], abs=0.01)]
    assert len(spans["reach"]) == 3 and "invalid" not in svg
    for k, (low, high) in enumerate(spans["reach"]):
        # Each robot in the way can be taken for one cell narrower than it is.
        assert 0.87 + 1.5 * k - 0.5 <= low <= 1 + 2 * k
        assert 7 + 2 * k <= high <= 11.13 - 1.5 * (2 - k) + 0.5
        assert f"the centre of robot {k} stays" in svg


def test_only_the_chosen_robots_have_areas():
    svg, spans = picture(SWAP, slices(), robots=[2, 0])
    assert "robot 2 stays" in svg and "robot 1" not in svg
    assert spans["reach"][0][1] > 11 > spans["reach"][1][1]


def test_unlabeled_robots_share_an_area():
    walled = Scene(STARTS[:2], [STARTS[0], STARTS[2]], boundary=LANE, obstacles=[[(9, -1), (9, 1)]])
    svg, spans = picture(walled, slices(last=8.25))
    assert spans["reach"] == [pytest.approx([0.875, 8.25], abs=0.01)]
    assert "the centres of robot 0 and robot 1 stay" in svg and "invalid" not in svg


def test_a_robot_that_leaves_an_open_cover_has_the_rest_of_the_picture():
    svg, spans = picture(SWAP, slices(last=8), open=True)
    assert "invalid: cells: a walk" in svg
    assert all(low < 0 and high > 12 for low, high in spans["reach"])


@pytest.mark.parametrize("damaged", [[], [box(4, 4.5)[::-1]], [[(4, 0), (5, 1), (5, 0), (4, 1)]]])
def test_a_flawed_cover_shows_its_cells_and_no_area(damaged):
    svg, spans = picture(SWAP, [*slices(last=4), *damaged, *slices(first=4.5)])
    assert "the proof is invalid" in svg and "stay" not in svg
    assert spans["mesh"] and not spans["reach"]


def test_a_huge_cell_does_not_shrink_the_scene():
    scene = Scene([(0, 0)], [(5, 0)], obstacles=[[(2, -3), (2, 3)]])
    _, spans = picture(scene, [box(-(10**9), 10**9, 10**9)], open=True)
    [(low, high)] = spans["reach"]
    assert -2 < low < 0 and 5 < high < 7
