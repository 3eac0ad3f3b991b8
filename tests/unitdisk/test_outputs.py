"""What the name of an output file asks for."""

from pathlib import Path

import pytest

import unitdisk
from kernel import Circle, Scene


@pytest.fixture(autouse=True)
def _scenes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    unitdisk.write_scene(Scene([(0, 0)], [(12, 0)]), "open")
    unitdisk.write_scene(Scene([(0, 0)], [(12, 0)], obstacles=[Circle((6, 0), 1)]), "post")


def test_straight_moves_are_written_exactly(run):
    assert "waypoints_radius" not in run("plan", "open", "-o", "x.CSV", "--json").json
    assert Path("x.CSV").read_text().startswith("robot,time,x,y")
    assert unitdisk.load("open", "x.CSV")[1] == unitdisk.plan("open").plan


@pytest.mark.parametrize(
    "command", [("plan", "post", "-o"), ("refute", "post", "--kind", "monotone", "--plan")]
)
def test_arcs_become_waypoints_that_hold_at_the_stated_radius(run, command):
    assert run(*command, "x.csv", "--json").json["waypoints_radius"] == "999/1000"
    assert "certified at radius 999/1000" in run(*command, "x.csv").out
    assert Path("x.csv").read_text().startswith("robot,time,x,y")
    assert run("certify", "post", "x.csv", "--radius", "0.999").code == 0


def test_a_construction_writes_waypoints(run):
    made = run("construct", "monotone", "--omega", 1.5, "-o", "s", "--plan", "x.csv", "--json")
    assert Path("x.csv").read_text().startswith("robot,time,x,y")
    assert run("certify", "s", "x.csv", "--radius", made.json["waypoints_radius"]).code == 0


@pytest.mark.parametrize(
    "command",
    [
        "plan missing --proof",
        "refute missing -o",
        "threshold missing -o",
        "construct strip --omega 1.5 -o",
        "construct strip --omega 1.5 --proof",
    ],
)
def test_what_has_no_csv_form_is_refused_first(run, command):
    result = run(*command.split(), "x.csv")
    assert result.code == 2 and "so not x.csv" in result.err and not Path("x.csv").exists()


def test_json_under_another_format_s_name_gets_a_note(run):
    assert "x.yaml: the output is JSON" in run("plan", "open", "-o", "x.yaml").err
    assert not run("plan", "open", "-o", "x.json").err
