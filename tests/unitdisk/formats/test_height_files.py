"""Height in our own files and in positions, and the options that go with it."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import unitdisk
from unitdisk import InputError, Move, Order, Plan, Scene, formats

STORED = Path(__file__).parent / "stored"
# Robot 0 passes over robot 1, exactly 4 above it.
OVER = Scene([(-6, 0, 4), (0, 0, 0)], [(6, 0, 4), (0, 0, 0)], labeled=True)
PASS = Plan([Move(0, 0, 1, (6, 0, 4))])
APART = Scene([(0, 0, 0), (0, 20, 1)], [(20, 0, 2), (20, 20, 1)])
ACROSS = Plan([Move(0, 0, 1, (20, 0, 2)), Move(1, 0, 1, (20, 20, 1))])


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_stored_files_open_whole_and_are_written_again():
    scene = OVER.replace(speeds=[30, 0], accelerations=[99, "1/2"], downwash="3/2")
    plan = Plan([Move(0, 0, 1, (6, 0, 4), via=[(0, 0, "sqrt(26)")], from_=(-6, 0, 4))])
    assert unitdisk.load(STORED / "scene-3.json", STORED / "plan-3.json") == (scene, plan)
    assert formats.scene_text(scene) == (STORED / "scene-3.json").read_text()
    assert formats.plan_text(plan) == (STORED / "plan-3.json").read_text()
    for source in (scene, STORED / "scene-3.json"):
        assert unitdisk.load(source, Plan(), robots=1)[0].speeds == (30,)


def test_version_3_is_written_only_when_it_is_needed():
    flat = OVER.from_above()
    assert formats.scene_to_json(flat)["format"] == "unitdisk-scene/1"
    assert formats.plan_to_json(PASS.from_above())["format"] == "unitdisk-plan/1"
    for scene in (OVER, flat.replace(downwash=2), flat.replace(speeds=[1, 2])):
        data = formats.scene_to_json(scene)
        assert formats.scene_from_json(data) == scene
        with pytest.raises(InputError, match="change the format to 'unitdisk-scene/3'"):
            formats.scene_from_json(data | {"format": "unitdisk-scene/2"})
    with pytest.raises(InputError, match=r"moves\[0\].to: .*'unitdisk-plan/3'"):
        formats.plan_from_json(formats.plan_to_json(PASS) | {"format": "unitdisk-plan/2"})


def test_downwash_and_the_view_from_above(caplog):
    assert unitdisk.certify(OVER, PASS, downwash=2)
    assert not unitdisk.certify(OVER, PASS, downwash="2+10**-90")
    assert not caplog.text
    assert not unitdisk.certify(OVER, PASS, from_above=True, downwash=2)
    assert "--downwash changes nothing" in caplog.text
    with pytest.raises(InputError, match="downwash: must be at least 1"):
        unitdisk.certify(OVER, PASS, downwash=0.5)


@pytest.mark.parametrize(
    "text",
    [
        "start_x,start_y,start_z,target_x,target_y,target_z\n0,0,1,5,0,2",
        "kind,x,y,z\nstart,0,0,1\ntarget,5,0,2",
    ],
)
def test_positions_keep_a_z_that_varies(text):
    unitdisk.write_scene(Scene([], []), "plane.json")
    Path("p.csv").write_text(text)
    assert unitdisk.load_scene("plane.json", positions="p.csv") == Scene([(0, 0, 1)], [(5, 0, 2)])
    Path("p.csv").write_text(text[:-1] + "1")
    assert unitdisk.load_scene("plane.json", positions="p.csv") == Scene([(0, 0)], [(5, 0)])


@pytest.mark.parametrize(
    "command",
    [
        "check s.json",
        "plan s.json",
        "plan s.json --concurrent",
        "plan s.json --minimize makespan",
        "refute s.json --time-limit 0.1",
        "threshold s.json --time-limit 0.1",
        "formalize s.json p.json -o coq",
        "order s.json p.json",
        "certify s.json o.json",
    ],
)
def test_commands_of_the_plane_refuse_height_unless_it_is_dropped(run, command):
    unitdisk.write_scene(APART, "s.json")
    unitdisk.write_plan(ACROSS, "p.json")
    formats.write_order(Order([[(0, 0), (20, 0)], [(0, 20), (20, 20)]]), "o.json")
    refused = run(*command.split())
    assert refused.code == 2
    assert "--from-above" in refused.err
    assert run(*command.split(), "--from-above").code in (0, 1, 3)


def test_a_level_scene_is_planned_as_it_is():
    assert unitdisk.plan(Scene([(0, 0, 3)], [(9, 0, 3)]))


def test_an_order_says_that_it_ignores_limits(run):
    unitdisk.write_scene(APART.from_above().replace(speeds=[30, 30]), "s.json")
    unitdisk.write_plan(ACROSS.from_above(), "p.json")
    for command in ("order s.json p.json -o o.json", "certify s.json o.json"):
        result = run(*command.split())
        assert result.code == 0
        assert "not held to the scene's speeds" in result.err


@pytest.mark.parametrize("count", [2, 1500])
@pytest.mark.parametrize("start_z", [False, True])
@pytest.mark.parametrize("flight_z", [False, True])
def test_relative_waypoints(count, start_z, flight_z):
    flight = [(k, k, 0, 2 * k)[: 3 + flight_z] for k in range(count)]
    starts = [(0, 0, 0), (3, 5, 7)]
    targets = [(x + count - 1, y, z + 2 * (count - 1) * flight_z) for x, y, z in starts]
    scene = Scene(starts, targets, labeled=True)
    scene = scene if start_z else scene.from_above()
    rows = [",".join(map(str, (robot, *row))) for robot in range(2) for row in flight]
    Path("w.csv").write_text("\n".join(["robot,time,x,y" + ",z" * flight_z, *rows]))
    assert unitdisk.certify(scene, "w.csv", relative=True)
    with pytest.raises(InputError, match="--relative"):
        unitdisk.certify(scene, "w.csv")


def test_only_a_first_jump_is_cured_by_relative(caplog):
    scene = Scene([(5, 5)], [(7, 5)])
    first, late = Move(0, 0, 1, (1, 0), from_=(0, 0)), Move(0, 1, 2, (2, 0), from_=(1, 1))
    assert unitdisk.certify(scene, Plan([Move(0, 1, 2, (2, 0)), first]), relative=True)
    assert unitdisk.certify(scene, Plan([late, first]), relative=True).violation.kind == "jump"
    assert "--relative" not in caplog.text
    assert not unitdisk.certify(scene, Plan([first]))
    assert "--relative" in caplog.text


@pytest.mark.parametrize("start", [(0, 0, 1), (0, 0)])
def test_polylines_follow_a_curve_in_space(start):
    controls = np.array([(0, 0, 1), (4, 0, 9), (4, 3, -5), (8, 1, 2)])
    first, *via, last = controls.tolist()
    plan = Plan([Move(0, 0, 1, last, via=via, from_=first)])
    lines = unitdisk.to_polylines(Scene([start], [last]), plan, Fraction(1, 100))
    header, *rows = lines.csv.split()
    assert header == "robot,time,x,y,z"
    _, times, *axes = np.array([row.split(",") for row in rows], dtype=float).T
    u = np.linspace(0, 1, 5001)
    true = np.column_stack([(1 - u) ** 3, 3 * u * (1 - u) ** 2, 3 * u**2 * (1 - u), u**3])
    drawn = np.column_stack([np.interp(u, times, x) for x in axes])
    assert np.linalg.norm(true @ controls - drawn, axis=1).max() <= 0.01


def test_convert_keeps_z(run):
    unitdisk.write_scene(OVER, "s.json")
    unitdisk.write_plan(PASS, "p.json")
    assert run("convert", "s.json", "p.json", "-o", "w.csv").code == 0
    assert run("convert", "w.csv", "-o", "q.json").code == 0
    assert json.loads(Path("q.json").read_text())["moves"][0]["to"] == [6, 0, 4]
    assert run("convert", "s.json", "p.json", "-o", "v.csv", "--deviation", 0.1).code == 0
    assert Path("v.csv").read_text() == Path("w.csv").read_text()
