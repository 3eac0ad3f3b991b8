"""CG:SHOP, WKT and GeoJSON. Each sample is a 20×12 room with one triangular hole."""

import json
from pathlib import Path

import pytest

from kernel import InputError, Ring, Scene
from unitdisk.formats import read_scene

SHELL = [(0, 0), (20, 0), (20, 12), (0, 12), (0, 0)]
HOLE = [(8, 4), (12, 4), (10, 7.1), (8, 4)]
SCENE = Scene([(3, 5)], [(17, 5)], boundary=SHELL, obstacles=[HOLE])
RINGS = "((0 0, 20 0, 20 12, 0 12, 0 0), (8 4, 12 4, 10 7.1, 8 4))"
WKT = f"POLYGON {RINGS}"
POLYGON = {"type": "Polygon", "coordinates": [SHELL, HOLE]}
CGSHOP = json.dumps(
    {
        "type": "CGSHOP2023_Instance",
        "outer_boundary": [{"x": x, "y": y} for x, y in SHELL],
        "holes": [[{"x": x, "y": y} for x, y in HOLE]],
    }
)


def features(*geometries, **properties):
    listed = [{"type": "Feature", "properties": properties, "geometry": g} for g in geometries]
    return json.dumps({"type": "FeatureCollection", "features": listed})


def read(text):
    Path("room").write_text(text)
    Path("p.csv").write_text("3,5,17,5\n")
    return read_scene("room", positions="p.csv")


@pytest.mark.parametrize(
    "text",
    [
        CGSHOP,
        CGSHOP.replace("7.1", '{"num": 71, "den": 10}'),
        WKT,
        f"SRID=3857;multipolygon({RINGS}, EMPTY)",
        "POLYGON Z "
        + RINGS.replace("),", ");").replace(",", " 3,").replace("))", " 3))").replace(");", " 3),"),
        f"GEOMETRYCOLLECTION (POINT EMPTY, {WKT})",
        json.dumps(POLYGON),
        features(None, POLYGON),
    ],
)
def test_every_spelling_of_the_room(text):
    found = read(text)
    assert (found.scene, found.notes) == (SCENE, ())


def test_other_geometries_are_obstacles_and_a_note_says_so():
    found = read(features({"type": "Point", "coordinates": [1, 1]}, POLYGON))
    assert found.scene.obstacles == (Ring(HOLE), Ring([(1, 1)]))
    assert "room: the polygon features[1] is the workspace" in found.notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"MULTIPOLYGON ({RINGS}, ((30 0, 40 0, 40 9, 30 0)))", "in several pieces"),
        ("POLYGON EMPTY", "there is no polygon"),
        ("POLYGON Z ((0 0 0, 9 0 0, 0 9 1))", r"\[0\]\[2\]: the Z coordinate varies"),
        ("POLYGON M ((0 0 0, 9 0 0, 0 9 0))", "M coordinates are not supported"),
        ("POLYGON ((0 0 0 0, 9 0 0 0, 0 9 0 0))", r"a fourth coordinate \(M\)"),
        ("CURVEPOLYGON ((0 0, 9 0, 0 9))", "CURVEPOLYGON is not supported"),
        (WKT.replace("20 0,", "20 0"), "is a comma missing"),
        (WKT.replace("7.1", "7,1"), "line 1, column 59: not valid WKT"),
        (WKT[:-1], "found the end of the file"),
        (features(POLYGON, radius=2), "not read as a disk"),
        (json.dumps(POLYGON).replace("7.1", "null"), r"\[1\]\[2\]: expected a number"),
        (json.dumps(POLYGON).replace("7.1", "true"), r"\[1\]\[2\]: expected a number"),
        (CGSHOP.replace("holes", "hole"), "did you mean 'holes'"),
        (CGSHOP.replace("7.1", '{"num": 1, "den": 0}'), r"holes\[0\]\[2\].y.den: division"),
        ('{"type": "CGSHOP2023_Solution"}', "only CG:SHOP 2023 instances"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=f"^room: .*{message}"):
        read(text)


def test_a_workspace_is_planned_and_certified_with_its_positions(run):
    read(WKT)
    assert "give them with --positions" in run("check", "room").err
    assert run("plan", "room", "--positions", "p.csv", "-o", "plan").code == 0
    assert run("certify", "room", "plan", "--positions", "p.csv").code == 0
    Path("straight").write_text("0,0,3,5\n0,1,17,5\n")
    verdict = run("certify", "room", "straight", "--positions", "p.csv", "--json").json
    assert verdict["violation"]["kind"] == "robot-obstacle"
