"""Input that would take the machine's time, its memory or its terminal."""

import json
import time
from pathlib import Path

import pytest
from sympy import primerange

from kernel import LimitError
from unitdisk.formats import read_scene
from unitdisk.formats.maps import cgshop, geojson
from unitdisk.formats.native import scene as native
from unitdisk.formats.text import wkt

DEEP = 50_000


def scene(x):
    return f'{{"starts": [[{x}, 0]], "targets": [[9, 9]]}}'


HOSTILE = {
    "tower": (scene('"9**9**9**9"'), "10^7 bits"),
    "exponent": (scene("1e999999999"), "10^7 bits"),
    "exponent in WKT": ("POLYGON ((0 0, 1e999999999 0, 0 9))", "10^7 bits"),
    "brackets": (scene(json.dumps("(" * DEEP)), "200 levels"),
    "JSON": (scene("[" * DEEP + "]" * DEEP), "limit of nesting"),
    "YAML": ("map: " + "[" * DEEP + "]" * DEEP, "limit of 20 levels"),
    "WKT": ("POLYGON " + "(" * DEEP, "expected a coordinate"),
    "collections": ("GEOMETRYCOLLECTION (" * DEEP, "limit of 20 levels"),
    "product": (
        scene(json.dumps("*".join(f"(1+sqrt({p}))" for p in primerange(200)))),
        "65,536 terms",
    ),
    "entities": ('<!DOCTYPE r [<!ENTITY a "a"><!ENTITY b "&a;&a;">]><r>&b;</r>', "entities"),
    "NaN": (scene("NaN"), "starts[0][0]: nan is not a finite number"),
    "key": ('{"raduis": 1, "starts": [], "targets": []}', "did you mean 'radius'"),
    "comment": ("// mine\n" + scene(0), "a comment, which JSON does not allow"),
    "comma": ('{"starts": [[0, 0],]}', "a comma before ']'"),
    "XML": ("\n\n<root>\n</map>", "mismatched tag in line 4"),
}


@pytest.fixture(autouse=True)
def _positions(_in_an_empty_folder):
    Path("p").write_text("2,2,3,3\n")


@pytest.mark.parametrize("name", HOSTILE)
def test_refused_at_once(run, name):
    text, cause = HOSTILE[name]
    Path("f").write_text(text)
    began = time.process_time()
    result = run("check", "f", "--positions", "p")
    assert time.process_time() - began < 5
    assert result.code == 2 and result.err.startswith("error: f: ") and cause in result.err


def test_too_many_positions():
    Path("f").write_text(scene(0))
    Path("p").write_text("0,0,1,1\n" * 100_001)
    with pytest.raises(LimitError, match=r"^p: .*100,000 robots"):
        read_scene("f", positions="p")


@pytest.mark.parametrize(
    ("frame", "vertex"),
    [
        (
            '{"starts": [], "targets": [], "obstacles": [{"polygon": [@]}, {"polygon": [@]}]}',
            "[0, 0]",
        ),
        (
            '{"robots": [], "obstacles": [{"__class__": "ObstaclePolygon", "poly": [@, @]}]}',
            "[0, 0]",
        ),
        ('{"outer_boundary": [@], "holes": [[@]]}', '{"x": 0, "y": 0}'),
        ('{"type": "Polygon", "coordinates": [[@], [@]]}', "[0, 0]"),
        ("POLYGON ((@), (@))", "0 0"),
    ],
)
def test_vertices_are_counted_before_numbers_are_read(monkeypatch, frame, vertex):
    for module in (native, wkt, cgshop, geojson):
        monkeypatch.setattr(module, "MAX_VERTICES", 6)
    text = frame.replace("@", ", ".join([vertex] * 3))
    Path("f").write_text(text)
    assert read_scene("f", positions="p").scene.obstacles
    Path("f").write_text(text.replace(vertex, f"{vertex.replace('0', '1e999999999')}, {vertex}", 1))
    with pytest.raises(LimitError, match="limit of 6 vertices"):
        read_scene("f", positions="p")


@pytest.mark.parametrize(
    "files",
    [
        {"f": '{"\\u001b[2J": {"a": 1, "a": 2}}'},
        {"f": "\x1b[2J"},
        {"f": "version 1\n0 m.map 2 1 0 0 0 0 1\n", "m.map": "height 1\nwidth 2\nmap\n.\x1b\n"},
        {"f\x1b[2J": "POLYGON ((0 0, 90 0, 0 90)) POINT (30 30)"},
        {"f\x1b[2J": scene(0)[:-1]},
    ],
)
def test_control_characters_are_spelled_out(run, files):
    for name, text in files.items():
        Path(name).write_text(text)
    result = run("check", next(iter(files)), "--positions", "p", "--radius", "1/9")
    assert "\\x1b" in result.err and "\x1b" not in result.out + result.err
