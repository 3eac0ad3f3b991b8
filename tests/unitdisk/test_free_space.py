"""`free_space`, `check --free-space`, and the pictures of regions."""

import doctest
import json
import math
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

import unitdisk
from kernel import Circle, InputError, Move, MovingDisk, Point, Real, Region, Ring, Scene, Segment

DOCS = Path(__file__).parents[2] / "docs"
# Two rooms of 6 by 6, and between them a door that is 2 long and 2 wide.
LOWER = [(0, 0), (6, 0), (6, 2), (8, 2), (8, 0), (14, 0)]
WALLS = [*LOWER, *((x, 6 - y) for x, y in reversed(LOWER))]
ROOMS = Scene([(2, 2)], [(12, 2)], boundary=WALLS)
# Each room has a square of 4 by 4, and before the door a strip of 1 by 2 less two quarter disks.
AREA = 2 * (16 + 2 - math.pi / 2)
WIDER = "1+10**-30"


def box(x, y, size):
    return Region(Ring([(x, y), (x + size, y), (x + size, y + size), (x, y + size)]))


@pytest.fixture
def check(run, tmp_path):
    """The exit code, the JSON, and the part of the text that is about the free space."""

    def call(scene, *flags):
        if isinstance(path := scene, Scene):
            unitdisk.write_scene(scene, path := tmp_path / "scene.json")
        text, data = (run("check", path, "--free-space", *flags, *x) for x in ([], ["--json"]))
        assert text.code == data.code
        return text.code, json.loads(data.out), text.out.partition("free space: ")[2]

    return call


def counts(data):
    return sorted((part["starts"], part["targets"]) for part in data["parts"])


def test_a_door_exactly_a_robot_wide_joins_the_rooms(check):
    code, data, text = check(ROOMS)
    assert (code, counts(data), data["free_area"]) == (0, [(1, 1)], pytest.approx(AREA, rel=1e-14))
    assert "every start can reach every target" in text
    assert Point(7, 3) in unitdisk.free_space(ROOMS)
    assert Point(7, 3) not in unitdisk.free_space(ROOMS, radius=WIDER)
    code, data, text = check(ROOMS, "--radius", WIDER)
    assert (code, counts(data)) == (0, [(0, 1), (1, 0)])
    assert "there is no plan" in text and "start 0 can reach no target" in text


def test_labeled_robots_need_their_own_targets(check):
    scene = Scene([(2, 2), (12, 2)], [(12, 4), (2, 4)], WIDER, boundary=WALLS, names=["tug", "amr"])
    assert "as many starts as targets" in (text := check(scene)[2])
    assert "start 0 (tug) can reach target 1\n" in text
    assert "walls part robots 0 (tug) and 1 (amr) from" in check(scene, "--labeled")[2]
    home = scene.replace(targets=scene.targets[::-1], labeled=True)
    assert "every robot can reach its target" in check(home)[2]


def test_a_robot_that_does_not_fit_is_in_no_part(check):
    code, data, text = check(ROOMS.replace(starts=[(7, 1)]))
    assert (code, counts(data), data["blocked_starts"]) == (2, [(0, 1)], [0])
    assert "starts[0]" in data["error"] and "no robot fits on start 0" in text
    code, data, text = check(ROOMS, "--radius", 4)
    assert (code, data["parts"], data["free_area"]) == (2, [], 0) and text.startswith("empty")


def test_the_unbounded_plane(check):
    fence = [[(0, 0), (6, 0)], [(6, 0), (6, 6)], [(6, 6), (0, 6)], [(0, 6), (0, 0)]]
    _, data, _ = check(Scene([(9, 9)], [(-9, 9)], obstacles=fence))
    assert data["free_area"] is None
    assert {part["area"]: part["start_indices"] for part in data["parts"]} == {None: [0], 16: []}
    assert counts(check(Scene([(0, 0)], [(5, 0)]))[1]) == [(1, 1)]


def test_a_map_needs_no_robots(check, run, tmp_path):
    (path := tmp_path / "a.map").write_text("type octile\nheight 1\nwidth 5\nmap\n...@.\n")
    code, data, text = check(path, "--radius", "1/2")
    assert (code, counts(data), data["free_area"]) == (0, [(0, 0), (0, 0)], 0)
    assert text.startswith("2 parts, of area 0, at radius 0.5\n")
    assert unitdisk.check(path, free_space=True, radius="1/4").free_area == 1.5
    assert unitdisk.free_space(path, radius="1/2").interior() == Region()
    assert run("draw", path, "--free-space", "--radius", 0.5, "-o", tmp_path / "a.svg").code == 0
    svg = unitdisk.draw(path, free_space=True, radius=0.5).svg
    assert svg == (tmp_path / "a.svg").read_text()
    assert drawn(svg).keys() == {"edges", "point"}
    assert "--radius" in check(path)[1]["error"]
    assert "the file has 0" in check(path, "--radius", 1, "--robots", 2)[1]["error"]
    assert "has no robots" in run("check", path, "--radius", 1).err
    (path := tmp_path / "a.wkt").write_text("POLYGON((0 0, 5 0, 5 4, 0 4, 0 0))")
    assert check(path)[1]["free_area"] == 6


def test_the_text_stays_short(check):
    walls = [[(x, 0), (x, 1002)] for x in range(4, 40, 4)]
    starts = [(2 + 4 * (k % 10), 2 + 4 * (k // 10)) for k in range(1000)]
    room = [(0, 0), (40, 0), (40, 1002), (0, 1002)]
    scene = Scene(starts, [(40 - x, y + 500) for x, y in starts], 1, True, room, walls)
    _, data, text = check(scene)
    assert counts(data) == [(100, 100)] * 10
    assert len(text) < 1000 and "1,000 robots" in text and "4 more parts" in text


@pytest.mark.parametrize("scale", ["10**-40", "10**40"])
def test_the_area_has_all_its_digits_at_any_scale(scale):
    found = unitdisk.check(ROOMS.transformed(scale=scale), free_space=True)
    assert found.free_area / float(Real(scale)) ** 2 == pytest.approx(AREA, rel=1e-14)


@pytest.mark.parametrize(
    ("field", "changes"),
    [
        ("radii", {"radii": [1, 2]}),
        ("moves", {"obstacles": [MovingDisk((0, 9), 1, [Move(0, 0, 1, (0, 20))])]}),
        ("no z", {"starts": [(0, 0, 1), (9, 0, 2)]}),
    ],
)
def test_what_has_no_one_free_space_is_refused(field, changes):
    with pytest.raises(InputError, match=field):
        unitdisk.free_space(Scene([(0, 0), (9, 0)], [(0, 5), (9, 5)]).replace(**changes))


def drawn(svg):
    """By class, the places of the dots, or of the ends of the pieces, in a region's layer."""
    found = {}
    for group in ElementTree.fromstring(svg):
        for x in group if group.get("class") in ("region", "free-space") else ():
            steps = re.findall("[MLA]([^MLAZ]+)", x.get("d") or f"M{x.get('cx')} {x.get('cy')}")
            places = (complex(*map(float, step.split()[-2:])) for step in steps)
            found.setdefault(x.get("class"), set()).update(places)
    return found


def test_the_free_space_is_drawn_with_true_arcs_and_its_bare_curve():
    svg = unitdisk.draw(ROOMS, free_space=True).svg
    unit = (800 - 28) / 16
    data = re.search('class="edges" d="([^"]+)"', svg)[1]
    radii = [float(x) for x in re.findall(r"A(\S+)", data)]
    assert radii == pytest.approx([unit] * 4, abs=0.01)
    # The door's middle line is the only piece that is 2 long.
    lines = re.findall(r"([\d.]+) ([\d.]+)(?=L([\d.]+) ([\d.]+))", data)
    lengths = [math.dist(map(float, x[:2]), map(float, x[2:])) / unit for x in lines]
    assert sum(abs(length - 2) < 1e-3 for length in lengths) == 1
    assert data in unitdisk.animate(ROOMS, free_space=True).html


def test_what_is_not_in_a_region_is_dashed_or_hollow():
    square = box(0, 0, 4)
    assert drawn(square._repr_svg_()).keys() == {"faces", "edges"}
    assert drawn(svg := square.interior()._repr_svg_()).keys() == {"faces", "missing-edges"}
    assert "stroke-dasharray" in svg
    found = drawn((square - Region(Point(2, 2)) - Region(Segment((1, 1), (3, 1))))._repr_svg_())
    assert (len(found["missing-point"]), len(found["missing-edges"])) == (1, 2)
    assert drawn(Region(Point(1, 2))._repr_svg_()).keys() == {"point"}


def test_empty_and_unbounded_regions_show_themselves():
    assert "the empty region" in Region()._repr_svg_()
    assert "the whole plane" in (~Region())._repr_svg_()
    found = drawn((~Region(Circle((0, 0), 1)))._repr_svg_())
    assert 0 in found["faces"] and found["missing-edges"] < found["faces"]


@pytest.mark.parametrize(("shift", "size"), [("10**200", 1), (0, "10**400"), (1, "10**-400")])
def test_a_region_looks_the_same_anywhere_and_at_any_size(shift, size):
    def picture(x, size):
        return drawn((box(x, x, 2 * size) - Region(Circle((x, x), size)))._repr_svg_())

    assert picture(Real(shift), Real(size)) == picture(0, 1)


def test_the_manual_shows_the_regions_of_its_examples():
    """Renew a picture with `unitdisk.draw(NAME).save("docs/region-NAME.svg")`."""
    section = re.search(r"\n## Regions\n.*?\n## ", (DOCS / "kernel.md").read_text(), re.DOTALL)[0]
    values = {}
    for example in doctest.DocTestParser().get_examples(section):
        exec(example.source, values)
    names = re.findall(r"\(region-(\w+)\.svg\)", section)
    assert len(names) == len(list(DOCS.glob("region-*.svg"))) > 0
    for name in names:
        assert drawn((DOCS / f"region-{name}.svg").read_text()) == drawn(values[name]._repr_svg_())


def test_speeds_make_no_difference_to_the_free_space():
    limited = ROOMS.replace(speeds=[2] * len(ROOMS.starts))
    assert Point(7, 3) in unitdisk.free_space(limited)


def test_a_figure_saved_under_another_formats_name_says_so(tmp_path, caplog):
    unitdisk.draw(ROOMS).save(tmp_path / "rooms.ipe")
    assert "holds SVG" in caplog.text
