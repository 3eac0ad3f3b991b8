from pathlib import Path

import pytest

from kernel import InputError, Point, Ring
from unitdisk.formats import read_scene

MAP = "type octile\nheight 2\nwidth 3\nmap\n.@T\nGS.\n"
SCENARIO = "version 1\n0\tm.map\t3\t2\t0\t0\t2\t1\t3.0\n0\tm.map\t3\t2\t1\t1\t0\t1\t1.0\n"


def read(scenario=SCENARIO, grid=MAP, **options):
    Path("s").write_bytes(scenario.encode())
    Path("m.map").write_bytes(grid.encode())
    return read_scene("s", **options)


def test_robots_stand_at_cell_centres():
    found = read()
    assert found.scene.starts == (Point(0.5, 0.5), Point(1.5, 1.5))
    assert found.scene.targets == (Point(2.5, 1.5), Point(0.5, 1.5))
    assert found.scene.boundary == Ring([(0, 0), (3, 0), (3, 2), (0, 2)])
    assert found.scene.obstacles == (Ring([(1, 0), (3, 0), (3, 1), (1, 1)]),)
    assert (found.scene.labeled, found.radius_known, found.notes) == (True, False, ())


def test_options():
    found = read(SCENARIO.replace("m.map", "other"), radius="1/3", robots=1, map_file="m.map")
    assert (found.radius_known, found.scene.radius * 3, len(found.scene.starts)) == (True, 1, 1)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("\n", "\r"),
        ("\n", " \r\n\r\n"),
        ("\t", "  "),
        ("version 1\n", ""),
        ("m.map", "my maps/m.map"),
        ("m.map", "C:\\maps\\m.map"),
    ],
)
def test_layout_does_not_matter(old, new):
    assert read(SCENARIO.replace(old, new), MAP.replace(old, new)) == read()


def test_unknown_cells_are_blocked_with_a_note():
    found = read(grid=MAP.replace("T", "█"))
    assert found.scene == read().scene
    assert found.notes == ("m.map: cells of unknown kind ('█') are taken as blocked",)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version 1", "version 2", "line 1: expected 'version 1'"),
        ("\t3.0", "", "line 2: expected 9 fields"),
        ("\t0\t0", "\tx\t0", "line 2: expected a whole number for the start x"),
        ("\t0\t0", "\t-1\t0", "line 2: the start (-1, 0) is off the 3×2 map"),
        ("\t2\t1\t3.0", "\t2\t0\t3.0", "line 2: the goal (2, 0) is on a blocked cell"),
        ("\t3\t2", "\t4\t2", "line 2: gives the map's size as 4×2, but the map is 3×2"),
        ("m.map", "x.map", "line 2: the map 'x.map' is not beside the scenario"),
        ("m.map\t3\t2\t1", "x.map\t3\t2\t1", "line 3: names the map 'x.map'"),
        ("GS.", "GS", "m.map: line 6: a row of 2 cells, but the width is 3"),
        ("GS.", "", "m.map: ends after 1 rows"),
        ("GS.", "GS.\n...", "m.map: line 7: more rows"),
        ("width 3", "", "m.map: line 4: expected 'width'"),
        ("width 3", "width 0", "m.map: line 4: a map of 0×2 has no cells"),
        ("width 3", "width 4097", "m.map: line 4: 4097×2 is past the limit of 4096×4096"),
        (SCENARIO, "version 1", "the scenario has no robots"),
        (SCENARIO, MAP, "this is a MovingAI map"),
    ],
)
def test_bad_input(old, new, message):
    with pytest.raises(InputError) as caught:
        read(SCENARIO.replace(old, new), MAP.replace(old, new))
    assert str(caught.value).startswith(f"s: {message}")
