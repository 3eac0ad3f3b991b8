"""One sample of each format: saved in other ways it reads the same, and damaged it is refused."""

import json
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from kernel import InputError, Scene
from unitdisk.formats import read_pair, read_plan, read_proof, read_scene

from . import test_discopygal as discopygal
from . import test_grid_planners as grids
from . import test_logs as logs
from . import test_ros as ros
from . import test_tables as tables
from . import test_workspaces as rooms
from .test_stored import STORED


def beside(text):
    Path("other").write_text(text)
    return "other"


def workspace(path):
    return read_scene(path, positions=beside(tables.POSITIONS))


def ros_map(path):
    Image.fromarray(ros.GREY).save("map.png")
    return workspace(path)


def scenario(path):
    return read_scene(path, map_file=beside(logs.MOVINGAI))


def as_map(log):
    return lambda path: read_pair(path, beside(log))


def as_log(chart):
    return lambda path: read_pair(beside(chart), path)


SAMPLES = {
    "scene": (re.sub('"name": "[^"]*",', "", (STORED / "scene-1.json").read_text()), read_scene),
    "plan": ((STORED / "plan-1.json").read_text(), read_plan),
    "states": ((STORED / "proof-1-states.json").read_text(), read_proof),
    "no passing": ((STORED / "proof-1-no-passing.json").read_text(), read_proof),
    "discopygal": (
        json.dumps({"robots": [discopygal.robot(1)], "obstacles": [discopygal.POLYGON]}, indent=1),
        read_scene,
    ),
    "cgshop": (rooms.CGSHOP, workspace),
    "wkt": (f"{rooms.WKT}\nMULTIPOINT ((1 1), (2 1))\n", workspace),
    "geojson": (rooms.features(rooms.POLYGON), workspace),
    "positions": (tables.NAMED, lambda path: read_scene(beside(rooms.WKT), positions=path)),
    "waypoints": (tables.WAYPOINTS, lambda path: read_plan(path, tables.SCENE)),
    "scenario": (logs.SCENARIO, scenario),
    "map": (logs.MOVINGAI, as_map(logs.LACAM)),
    "lacam": (logs.LACAM, as_log(logs.MOVINGAI)),
    "eecbs": (grids.PATHS, as_log(logs.MOVINGAI)),
    "pylacam": (logs.STEPS, as_log(logs.MOVINGAI)),
    "tswap": (grids.TSWAP, as_log(logs.MOVINGAI)),
    "path": ("0 0\n3 1.5\n6 0.1\n", lambda path: read_plan(path, Scene([(0, 0)], [(6, 0)]))),
    "ros": (ros.YAML, ros_map),
    "grid": (logs.MAP, as_map(logs.CCBS)),
    "ccbs": (logs.CCBS, as_log(logs.MAP)),
    "aasipp": (logs.ALL_IN_ONE, as_log(logs.MAP)),
    "libmrp input": (logs.INPUT, as_map(logs.OUTPUT)),
    "libmrp output": (logs.OUTPUT, as_log(logs.INPUT)),
}
WAYS = {
    "mark": lambda t: t.encode("utf-8-sig"),
    "UTF-16 and CRLF": lambda t: t.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": lambda t: t.encode("utf-16-be"),
    "blank lines": lambda t: ("\n" + t.replace("\n", "\n\n  \n")).encode(),
    "trailing blanks": lambda t: t.replace("\n", " \t\n").encode(),
    "tabs": lambda t: t.replace(" ", "\t").encode(),
    "wide spaces": lambda t: t.replace(" ", "  ").encode(),
}
JUNK = [
    *'[]{}(),;:"<>#&*-.\n\t \0\x1b²',
    *["", "0", "-1", "1/0", "1e999", "NaN", "null", "true", "[]", "{}", '""', "EMPTY", "9" * 5000],
]


@pytest.mark.parametrize("name", SAMPLES)
def test_other_ways_of_saving(name):
    text, read = SAMPLES[name]
    Path("f").write_text(text)
    clean = read("f")
    for way, saved in WAYS.items():
        Path("f").write_bytes(saved(text))
        assert read("f") == clean, way


def read_or_refuse(read, text):
    Path("f").write_text(text)
    try:
        read("f")
    except InputError as error:
        assert re.match("(f|other): ", str(error)) and str(error).isprintable()


@pytest.mark.parametrize("name", SAMPLES)
@given(data=st.data())
def test_damaged_text(name, data):
    text, read = SAMPLES[name]
    tokens = re.findall(r'"[^"]*"|[\w.]+|\s+|.', text)
    edit = st.tuples(st.integers(0, len(tokens) - 1), st.sampled_from(JUNK + tokens))
    for k, token in data.draw(st.lists(edit, min_size=1, max_size=3)):
        tokens[k] = token
    read_or_refuse(read, "".join(tokens))


def slots(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from slots(value[key])


@pytest.mark.parametrize("name", [name for name, (text, _) in SAMPLES.items() if text[0] == "{"])
@settings(max_examples=2 * settings().max_examples)
@given(data=st.data())
def test_json_of_the_wrong_shape(name, data):
    text, read = SAMPLES[name]
    places = list(slots(top := json.loads(text)))
    values = [None, True, -1, 0.5, "", "\x1b", [], [[]], {}, *(v[k] for v, k in places)]
    owner, key = places[data.draw(st.integers(0, len(places) - 1))]
    owner[key] = json.loads(json.dumps(values[data.draw(st.integers(0, len(values) - 1))]))
    read_or_refuse(read, json.dumps(top))
