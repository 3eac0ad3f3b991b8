"""--obstacles. The robot has radius 1/4 and runs along y = 1/2, from x = -5 to x = 5."""

import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import unitdisk
from kernel import InputError, Move, Plan, Scene

SCENE = Scene([(-5, 0.5)], [(5, 0.5)], radius=0.25)
PLAN = Plan([Move(0, 0, 1, (5, 0.5))])
ON, OFF = "(0 0, 1 0, 1 1, 0 1, 0 0)", "(0 2, 1 2, 1 3, 0 3, 0 2)"
ROOM = "(-2 -2, 4 -2, 4 4, -2 4, -2 -2)"
GRID = "type octile\nheight 2\nwidth 2\nmap\n{}\n"


def is_valid(*masks):
    paths = [Path(f"mask{k}") for k in range(len(masks))]
    for path, text in zip(paths, masks, strict=True):
        path.write_text(text)
    return bool(unitdisk.certify(*unitdisk.load(SCENE, PLAN, obstacles=paths)))


def ros(rows, origin="0, 0, 0", resolution=1, mode="trinary"):
    Image.fromarray(np.array(rows, dtype=np.uint8)).save("m.png")
    return (
        f"image: m.png\nresolution: {resolution}\norigin: [{origin}]\nmode: {mode}\n"
        "negate: 0\nfree_thresh: 0.196\noccupied_thresh: 0.65\n"
    )


def scene_with(y):
    post = {"__class__": "ObstacleDisc", "location": [0, y], "radius": 0.5}
    return json.dumps({"__class__": "Scene", "robots": [], "obstacles": [post]})


@pytest.mark.parametrize(
    ("mask", "valid", "note"),
    [
        (f"POLYGON ({ON})", False, "keep-out zone"),
        (f"POLYGON ({OFF})", True, "obstacle 0, with x from 0 to 1 and y from 2 to 3"),
        (f"MULTIPOLYGON (({ON}), ({OFF}))", False, "obstacles 0 to 1"),
        (f"MULTIPOLYGON (({OFF}), ({ON}))", False, "keep-out zone"),
        (f"POLYGON ({ROOM}, {ON})", False, "taken as a room"),
        (f"POLYGON ({ROOM}, {OFF})", True, "taken as a room"),
        (f"MULTIPOLYGON (({ROOM}), ({OFF}))", True, "taken as a room"),
        ('{"type": "LineString", "coordinates": [[0, 0], [0, 1]]}', False, "obstacle 0"),
        ("POLYGON EMPTY", True, "adds no obstacle"),
        (GRID.format(".@\n.."), False, "x from 1 to 2 and y from 0 to 1"),
        (GRID.format("..\n.@"), True, "x from 1 to 2 and y from 1 to 2"),
        (GRID.format("..\n.."), True, "adds no obstacle"),
        (scene_with(1), False, "not its robots"),
        (scene_with(1.25), True, "not its robots"),
    ],
)
def test_what_a_mask_blocks(mask, valid, note, caplog):
    assert is_valid(mask) == valid
    assert note in caplog.text


def test_our_own_scene_blocks_by_its_obstacles_alone():
    room = {"format": "unitdisk-scene/1", "radius": 1, "starts": [], "targets": []}
    room["boundary"] = [[-2, -2], [4, -2], [4, 4], [-2, 4]]
    assert is_valid(json.dumps(room))
    assert not is_valid(json.dumps(room | {"obstacles": [{"polygon": [[0, 0], [1, 0], [1, 1]]}]}))


def test_every_mask_counts_and_masks_may_overlap():
    on, off = f"POLYGON ({ON})", f"POLYGON ({OFF})"
    assert is_valid(off, off) and not is_valid(off, on) and not is_valid(on, off, on)


@pytest.mark.parametrize(
    ("origin", "resolution", "valid"),
    [
        ("0, 0.75, 0", 1, True),
        ("0, 0.74, 0", 1, False),
        ("0, -0.25, 0", 0.5, True),
        ("0, -0.25, 0", 0.51, False),
        ("0, 1, 3.14159", 1, False),
    ],
)
def test_a_ros_mask_has_its_own_frame(origin, resolution, valid):
    assert is_valid(ros([[0]], origin, resolution)) == valid


@pytest.mark.parametrize(
    ("mode", "grey", "soft"),
    [
        ("trinary", 0, False),
        ("trinary", 205, True),
        ("scale", 128, True),
        ("raw", 100, False),
        ("raw", 50, True),
        ("raw", 255, True),
    ],
)
def test_pixels_that_nav2_lets_a_robot_cross_block_with_a_note(mode, grey, soft, caplog):
    assert not is_valid(ros([[grey]], mode=mode))
    assert ("keep-out filter" in caplog.text) == soft


def test_a_plan_is_no_mask():
    with pytest.raises(InputError, match=r"^mask0: .*--obstacles takes a map"):
        is_valid("time,x,y\n0,0,0\n1,1,1\n")
