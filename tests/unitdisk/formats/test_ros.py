"""ROS occupancy maps. The sample is 4 by 3 pixels, and the second of its top row is dark."""

import math
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from kernel import InputError, LimitError, Point, Ring
from unitdisk.formats import read_scene

YAML = """image: map.png
resolution: 0.5
origin: [-1, 2, 0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.2
"""
GREY = np.array([[254, 0, 254, 254], [254] * 4, [254] * 4], dtype=np.uint8)
DARK = Ring([(-0.5, 3), (0, 3), (0, 3.5), (-0.5, 3.5)])


def read(image=GREY, text=YAML, kind="PNG"):
    if image is not None:
        (image if isinstance(image, Image.Image) else Image.fromarray(image)).save("map.png", kind)
    Path("map.yaml").write_text(text)
    Path("p").write_text("0,0,1,1\n")
    return read_scene("map.yaml", positions="p")


def test_the_origin_is_the_corner_of_the_bottom_left_pixel():
    found = read()
    assert found.scene.boundary == Ring([(-1, 2), (1, 2), (1, 3.5), (-1, 3.5)])
    assert (found.scene.obstacles, found.radius_known, found.notes) == ((DARK,), False, ())


@pytest.mark.parametrize(
    ("mode", "kind"),
    [("L", "PPM"), ("L", "BMP"), ("1", "PNG"), ("P", "PNG"), ("RGB", "PNG"), ("RGBA", "PNG")],
)
def test_kinds_of_image(mode, kind):
    assert read(Image.fromarray(GREY).convert(mode), kind=kind) == read()


@pytest.mark.parametrize("white", [15, 255, 1000, 65535])
def test_a_text_pgm_has_its_own_white(white):
    rows = " ".join(str(white * (grey > 0)) for grey in GREY.ravel().tolist())
    Path("map.png").write_text(f"P2\n# by hand\n4 3\n{white}\n{rows}\n")
    assert read(None).scene.obstacles == (DARK,)


@pytest.mark.parametrize(
    ("old", "new", "free", "blocked"),
    [
        ("", "", 204, 203),  # p = 1 − 204/255 is exactly 0.2
        ("0.2", "0.196", 206, 205),
        ("negate: 0", "negate: true", 51, 52),
        ("negate: 0", "mode: scale", 204, 203),
        ("negate: 0", "mode: raw", 0, 255),
    ],
)
def test_the_threshold(old, new, free, blocked):
    image = np.where(GREY > 0, free, blocked).astype(np.uint8)
    assert read(image, YAML.replace(old, new)).scene.obstacles == (DARK,)


def test_a_pixel_that_is_not_opaque_is_unknown():
    image = np.dstack([np.full_like(GREY, 255), np.where(GREY > 0, 255, 254).astype(np.uint8)])
    assert read(image).scene.obstacles == (DARK,)


def test_unknown_grey_that_is_free_gets_a_note():
    (note,) = read(np.where(GREY > 0, 205, 0).astype(np.uint8)).notes
    assert "the grey 205" in note


@pytest.mark.parametrize("yaw", [3.14, -0.7, 1.5707963267948966, 3.141592653589793, 7])
def test_a_yaw_turns_the_map_about_its_origin(yaw):
    found = read(text=YAML.replace("2, 0]", f"2, {yaw}]"))
    origin, corner, *_ = found.scene.boundary.vertices
    side = corner - origin
    assert origin == Point(-1, 2) and side.norm_squared() == 4 and side.x.is_rational()
    assert math.dist(map(float, side), (2 * math.cos(yaw), 2 * math.sin(yaw))) < 2e-9
    assert "the yaw" in found.notes[0]


@given(st.lists(st.lists(st.booleans(), min_size=5, max_size=5), min_size=4, max_size=4))
def test_each_dark_pixel_is_inside_one_obstacle(dark):
    scene = read(np.where(dark, 0, 255).astype(np.uint8)).scene
    for row, column in np.ndindex(4, 5):
        centre = Point(-0.75 + column / 2, 3.75 - row / 2)
        assert sum(ring.locate(centre) > 0 for ring in scene.obstacles) == dark[row][column]


def test_a_map_may_be_wider_than_a_grid():
    assert read(np.full((2, 5000), 255, dtype=np.uint8)).scene.boundary.vertices[1].x == 2499


@pytest.mark.parametrize("side", [10_001, 100_000])
def test_a_huge_image_is_refused_from_its_header(side):
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    header = chunk(b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 0, 0, 0, 0))
    Path("map.png").write_bytes(b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT"))
    with pytest.raises(LimitError, match="limit of 100,000,000 pixels"):
        read(None)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("map.png", "lost.png", "image: there is no file 'lost.png'"),
        ("map.png", "p", "p: not a PGM"),
        ("0.5", "0", "resolution: must be positive"),
        ("2, 0]", "2]", r"origin: expected \[x, y, yaw\]"),
        ("0.2", "20", "free_thresh: must be from 0 to 1"),
        ("negate: 0", "negate: maybe", "negate: expected 0 or 1"),
        ("negate: 0", "mode: binary", "mode: expected trinary, scale or raw"),
        ("negate", "negat", "did you mean 'negate'"),
    ],
)
def test_refusals(old, new, message):
    with pytest.raises(InputError, match=f"^map.yaml: .*{message}"):
        read(text=YAML.replace(old, new))


def test_a_cut_image_and_an_image_alone():
    Path("map.png").write_bytes(b"P5\n4 3\n255\n\xff\xff")
    with pytest.raises(InputError, match=r"map\.png: cannot read the image"):
        read(None)
    with pytest.raises(InputError, match=r"an image; give the map\.yaml"):
        read_scene("map.png", positions="p")
