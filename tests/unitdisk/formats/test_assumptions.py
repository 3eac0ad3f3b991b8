"""What the readers of maps and logs assume is settled by the file, noted or refused."""

import json
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest

import unitdisk
from kernel import InputError, Real

from . import test_movingai, test_ros
from .test_grid_planners import PATHS
from .test_logs import AASIPP, CCBS, INPUT, LACAM, MAP, MOVINGAI, OUTPUT, PLAN, STEPS, load
from .test_ros import DARK, GREY, YAML

WHOLE_STEPS = OUTPUT.replace("{x: 2, y: 1, t: 2.1}", "{x: 1, y: 1, t: 1}, {x: 2, y: 1, t: 2}")
COSTS = LACAM.replace("solved=1", "solved=1\nsoc=4\nmakespan=2\nmap_file=maps/map")
SUMMARY = CCBS.replace("<log>", '<log><summary flowtime="4.1" makespan="2.1"/>')


@pytest.mark.parametrize(
    ("chart", "log", "old", "new", "note"),
    [
        (MOVINGAI, COSTS, "soc=4", "soc=3", "states soc 3, but its paths give 4"),
        (MOVINGAI, COSTS, "makespan=2", "makespan=1", "states makespan 1, but its paths give 2"),
        (MOVINGAI, COSTS, "solved=1", "solved=0", "found no solution"),
        (MOVINGAI, COSTS, "maps/map", "maps/other", "names the map 'other'"),
        (MOVINGAI, LACAM, "1:(0,0),(1,1)", "1:(0,0),(0,1)", "line 8: agent 1: this step goes"),
        (MOVINGAI, STEPS, "1:(0,0),(1,1)", "1:(0,0),(1,0)", "line 2: agent 1: this step goes"),
        (MOVINGAI, PATHS, "(1,1)->", "", "line 2: agent 1: this step goes"),
        (MOVINGAI, LACAM, "..@", "E.@", "'E' are taken as floor"),
        (INPUT, WHOLE_STEPS, "cost: 4", "cost: 5", "states cost 5, but its paths give 4"),
        (INPUT, WHOLE_STEPS, "{x: 1, y: 1, t: 1}", "{x: 0, y: 1, t: 1}", "--max-speed"),
        (INPUT, WHOLE_STEPS, "{x: 0, y: 0, t: 1}, ", "", "at constant speed"),
        (MAP, SUMMARY, '"4.1"', '"4"', "states flowtime 4, but its paths give 4.1"),
        (MAP, CCBS, "<map>", "<map><cellsize>2</cellsize>", "cellsize '2' is not used"),
        (MAP, CCBS, "</map>", "</map><obstacles><obstacle/></obstacles>", "are not read"),
        (MAP, AASIPP, "<log>", "<log><mapfilename>b.xml</mapfilename>", "names the map 'b.xml'"),
    ],
)
def test_a_note_is_given_only_where_it_is_due(chart, log, old, new, note, caplog):
    load(chart, log, radius=0.3)
    assert note not in caplog.text
    load(chart.replace(old, new), log.replace(old, new), radius=0.3)
    assert note in caplog.text


def test_a_map_found_by_its_last_part_is_named(caplog):
    test_movingai.read()
    assert not caplog.text
    test_movingai.read(test_movingai.SCENARIO.replace("m.map", "floor2/m.map"))
    assert "'floor2/m.map' is not found, so m.map is read" in caplog.text


def test_a_windows_path_into_a_folder_comes_before_the_last_part():
    Path("sub").mkdir()
    Path("sub/m.map").write_text(test_movingai.MAP.replace("@T", ".."))
    found = test_movingai.read(test_movingai.SCENARIO.replace("m.map", "sub\\m.map"))
    assert found.scene.obstacles == ()


def test_robots_keep_their_names():
    assert load(INPUT, OUTPUT, radius=0.3)[0].names == ("a", "b")
    assert load(MAP, AASIPP, radius=0.3)[0].names is None
    assert load(MAP, AASIPP.replace('id="0"', 'id="17"'), radius=0.3)[0].names == ("17", "1")
    robot = {"__class__": "RobotDisc", "start": [0, 0], "end": [1, 0], "radius": 1}
    Path("s").write_text(json.dumps({"robots": [robot | {"data": {"name": "tug"}}]}))
    assert unitdisk.load_scene("s").names == ("tug",)


def test_where_the_paths_begin_tells_names_from_order():
    swapped = INPUT.replace("name: a", "name: agent1").replace("name: b", "name: agent0")
    by_name = OUTPUT.replace("agent0", "?").replace("agent1", "agent0").replace("?", "agent1")
    assert load(swapped, OUTPUT, radius=0.3)[1] == load(swapped, by_name, radius=0.3)[1] == PLAN
    with pytest.raises(InputError, match="two agents named 'a'"):
        load(INPUT.replace("name: b", "name: a"), "schedule: {a: []}", radius=0.3)


@pytest.mark.parametrize(
    ("pixel", "old", "new", "differs"),
    [
        (204, "", "", True),  # exactly on the threshold
        (206, "", "", False),
        ((255, 255, 0), "", "", True),  # its luma is 226 and its mean 170
        ((255, 255, 240), "", "", False),
        ((200, 200, 200, 255), "", "", True),  # with alpha the mean is 213.75
        ((200, 200, 200, 255), "negate: 0", "negate: 0\nmode: scale", False),
        (0, "negate: 0", "negate: 1\nmode: raw", True),
        (0, "negate: 0", "negate: 0\nmode: raw", False),
    ],
)
def test_a_map_that_older_ros_releases_read_otherwise(pixel, old, new, differs):
    notes = test_ros.read(np.array([[pixel]], dtype=np.uint8), YAML.replace(old, new)).notes
    assert any("ROS 1 or Humble" in note for note in notes) == differs


def test_an_occupied_pixel_is_never_free():
    image = np.where(GREY > 0, 255, 210).astype(np.uint8)
    assert test_ros.read(image, YAML.replace("0.65", "0.1")).scene.obstacles == (DARK,)


@pytest.mark.parametrize(("bits", "channels"), [(4, 1), (8, 1), (16, 1), (8, 3), (16, 3)])
def test_a_transparent_colour_blocks_at_any_depth(bits, channels):
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    white = 2**bits - 1
    clear = white * 14 // 15 - (bits == 16)
    rows = ["".join(f"{white if x else clear:0{bits // 4}x}" * channels for x in r) for r in GREY]
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", 4, 3, bits, channels - 1, 0, 0, 0),
        b"tRNS" + struct.pack(">H", clear) * channels,
        b"IDAT" + zlib.compress(b"".join(bytes.fromhex("00" + row) for row in rows)),
        b"IEND",
    ]
    Path("map.png").write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, chunks)))
    assert test_ros.read(None).scene.obstacles == (DARK,)


def two_rooms(door):
    rows = [f".....{door if y == 2 else '@'}....." for y in range(5)]
    Path("m.map").write_text("type octile\nheight 5\nwidth 11\nmap\n" + "\n".join(rows))
    Path("s").write_text("version 1\n0 m.map 11 5 2 2 8 2 0\n")


@pytest.mark.parametrize(
    ("door", "radius", "status"), [(".", "1/2", "planned"), ("@", "5/2", "unsolvable")]
)
def test_the_default_radius_fits_a_grids_door(door, radius, status):
    two_rooms(door)
    scene = unitdisk.load_scene("s")
    assert (scene.radius, unitdisk.plan(scene).status) == (Real(radius), status)


@pytest.mark.parametrize(("door", "radius"), [(slice(2, 3), "1/32"), (slice(0, 5), "1/4")])
def test_the_default_radius_is_halved_until_it_fits_a_door_of_pixels(door, radius):
    """The robot has 0.25 of room, and the narrow door is 0.1 wide."""
    image = np.full((5, 11), 255, dtype=np.uint8)
    image[:, 5] = 0
    image[door, 5] = 255
    test_ros.read(image, YAML.replace("0.5", "0.1").replace("-1, 2", "0, 0"))
    Path("p").write_text("0.25,0.25,0.85,0.25\n")
    assert unitdisk.load_scene("map.yaml", positions="p").radius == Real(radius)


@pytest.mark.parametrize(
    ("old", "new"), [("start: [0, 1]", "start: [0, 0]"), ("goal: [1, 0]", "goal: [2, 0]")]
)
def test_no_radius_is_advised_where_none_can_help(old, new):
    Path("in").write_text(INPUT.replace(old, new))
    with pytest.raises(InputError, match=r"starts\[1\]|targets\[0\]") as caught:
        unitdisk.load_scene("in")
    assert "--radius" not in str(caught.value)
