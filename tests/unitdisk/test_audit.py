"""`audit`, on plans whose episodes are known by construction."""

import csv
import json
import math
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import pytest

import unitdisk
from unitdisk.formats import reading

R = ("--radius", 0.3)
HALF = 0.6 / math.sqrt(2)
LACAM = """agents=1
map_file=/far/away/room.map
starts=(0,0),
goals=(1,0),
solution=
0:(0,0),
1:(1,0),
"""
GRID = '<map><grid width="2" height="1"><row>0 0</row></grid></map>'
AASIPP = """<root>{}<log><mapfilename>maps/room.xml</mapfilename>
<agent id="0" start.x="0" start.y="0" goal.x="1" goal.y="0" size="0.4"><path>
<section start.x="0" start.y="0" goal.x="1" goal.y="0" duration="1"/></path></agent></log></root>"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    crossing("crash.csv")
    write("clear.csv", "robot,time,x,y\n0,0,0,0\n0,2,4,0\n1,0,0,1\n1,2,4,1\n")
    write("twice.csv", "robot,time,x,y\n0,0,-2,0.5\n0,4,2,0.5\n0,5,2,0\n0,9,-2,0\n1,0,0,0\n")
    write("bad.csv", "robot,time,x,y\n0,0,oops,0\n")


def write(name, text):
    with open(name, "w", encoding="utf-8") as file:
        file.write(text)


def crossing(name, a="amr_101", b="tug_7"):
    write(name, f"robot,time,x,y\n{a},0,-5,0\n{a},10,5,0\n{b},0,0,-5\n{b},10,0,5\n")


def test_json(run):
    result = run("audit", "crash.csv", *R, "--json")
    [plan] = result.json["plans"]
    assert (result.code, plan["file"], plan["verdict"]) == (1, "crash.csv", "invalid")
    assert plan["names"] == plan["violation"]["names"] == ["amr_101", "tug_7"]
    assert (plan["makespan"], plan["flowtime"], plan["read"]["rows"]) == (10, 20, 4)
    assert plan["least_gap"] == pytest.approx(-0.6) and not plan["truncated"]
    [episode] = plan["episodes"]
    assert [episode.pop(k) for k in ("kind", "robots", "obstacle")] == ["robot-robot", [0, 1], None]
    assert episode == pytest.approx({"start": 5 - HALF, "end": 5 + HALF, "time": 5, "gap": -0.6})
    own = {"length": 10, "arrival": 10, "top_speed": 1, "episodes": 1}
    assert plan["robots"] == [pytest.approx(own)] * 2


def test_the_worst_is_found_past_the_most(run):
    [plan] = run("audit", "twice.csv", *R, "--most", 1, "--json").json["plans"]
    assert (plan["truncated"], plan["episode_count"]) == (True, 2)
    assert [x["gap"] for x in (*plan["episodes"], plan["worst"])] == pytest.approx([-0.1, -0.6])
    shown = run("audit", "twice.csv", *R).out
    assert "worst       robot 0 and robot 1 from 6.4 to 7.6, gap -0.6 at 7\n" in shown


def test_a_margin_changes_no_verdict(run):
    result = run("audit", "clear.csv", *R, "--margin", 0.5, "--json")
    [episode] = result.json["plans"][0]["episodes"]
    assert (result.code, episode["end"], episode["gap"]) == (0, None, pytest.approx(0.4))
    assert run("audit", "clear.csv", *R, "--margin", -1).code == 2


def test_limits_are_those_of_certify(run):
    codes = [run("audit", "clear.csv", *R, "--exact", "--max-speed", v).code for v in (2, 1.99)]
    assert codes == [0, 1]


def test_many_plans(run):
    call = ("audit", "bad.csv", "crash.csv", "clear.csv", *R)
    result = run(*call, "--junit", "out.xml")
    assert result.code == 2 and "error: bad.csv: line 2" in result.err
    assert result.out.endswith("3 plans: 1 bad, 1 invalid, 1 valid; 1 episode\n")
    cases = ElementTree.parse("out.xml").iter("testcase")
    assert [case[0].tag for case in cases] == ["error", "failure", "system-out"]
    assert run(*call, "--json") == run(*call, "--json", "--jobs", 2)


def refuse(*_, **__):
    raise unitdisk.UndecidedError("too hard")


def test_undecided(run, monkeypatch):
    monkeypatch.setattr("unitdisk.auditing.examining.certify_plan", refuse)
    assert run("audit", "crash.csv", *R).code == 3
    assert run("audit", "crash.csv", "bad.csv", *R).code == 2


def test_the_verdict_stands_without_its_episodes(run, monkeypatch):
    monkeypatch.setattr(unitdisk.Verdict, "episodes", refuse)
    result = run("audit", "crash.csv", *R, "--json")
    [plan] = result.json["plans"]
    assert (result.code, plan["episode_count"], plan["omitted"]["episodes"]) == (
        1,
        None,
        "too hard",
    )


def test_figures_too_large_for_floats():
    result = unitdisk.audit([[(0, 0, 0), ("10**400", 1, 0)]], radius=1)
    assert json.loads(json.dumps(result.to_json(), allow_nan=False))["plans"][0]["makespan"] is None


def test_names_stay_text(run):
    crossing(name := "=\x1b\uffff.csv", "@SUM(A1)", "<b>&")
    result = run("audit", name, "clear.csv", *R, "-o", "out.csv", "--junit", "out.xml")
    with open("out.csv", encoding="utf-8") as file:
        [row] = csv.DictReader(file)
    assert (row["file"][:6], row["name"], row["other_name"]) == (r"'=\x1b", "'@SUM(A1)", "<b>&")
    assert "<b>&" in ElementTree.parse("out.xml").find(".//failure").text
    assert "\x1b" not in result.out + result.err


def test_nothing_is_lost_or_half_written(run, tmp_path):
    assert run("audit", "crash.csv", *R, "-o", "out.csv", "--junit", "no/out.xml").code == 2
    assert not (tmp_path / "out.csv").exists()
    assert run("audit", "crash.csv", *R, "-o", "./crash.csv").code == 2
    assert (tmp_path / "crash.csv").read_text().startswith("robot")


def test_a_scene_is_read_once_and_a_note_told_once(run, monkeypatch):
    write("floor.wkt", "POLYGON((-9 -9, 9 -9, 9 9, -9 9, -9 -9))")
    read, calls = reading._scene, []
    monkeypatch.setattr(reading, "_scene", lambda *x: calls.append(x) or read(*x))
    result = run("audit", *["clear.csv"] * 3, "--scene", "floor.wkt", *R)
    assert (result.code, len(calls), result.err.count("the ends of the paths")) == (0, 1, 1)
    assert "clear.csv and 2 more: " in result.err


@pytest.mark.parametrize("command", ["audit", "certify"])
@pytest.mark.parametrize(
    ("log", "name", "chart"),
    [
        (LACAM, "room.map", "type octile\nheight 1\nwidth 2\nmap\n..\n"),
        (AASIPP.format(""), "room.xml", f"<root>{GRID}</root>"),
        (AASIPP.format(GRID), None, None),
    ],
    ids=["LaCAM", "AA-SIPP", "all-in-one"],
)
def test_a_log_that_names_its_map(run, command, log, name, chart):
    write("log", log)
    if name:
        assert "is not beside it" in run(command, "log", *R).err
        write(name, chart)
    result = run(command, "log", *R)
    assert result.code == 0 and f"judged on {name or 'the map that it holds'}" in result.err
    assert run(command, "log", "--radius", 0.6).code == 1


def test_one_plan_or_many(tmp_path):
    lanes = [[(0, 0, 0), (1, 4, 0)], [(0, 0, 1), (1, 4, 1)]]
    assert [x.file for x in unitdisk.audit(lanes, radius=0.5).plans if x] == ["plans[0]"]
    with ThreadPoolExecutor(2) as pool:
        result = unitdisk.audit(["crash.csv", lanes], radius=0.3, executor=pool)
    assert not result and [bool(x) for x in result.plans] == [False, True]
    assert [(x["name"], x["other_name"]) for x in result.rows()] == [("amr_101", "tug_7")]
    assert len(unitdisk.audit(tmp_path.glob("c*.csv"), radius=0.3).plans) == 2
    with pytest.raises(unitdisk.InputError, match="no plans"):
        unitdisk.audit(tmp_path.glob("*.none"))


@pytest.mark.parametrize("steps", [20, 3000])
def test_certify_names_the_earliest_overlap_and_points_to_audit(run, steps):
    """Each of four pairs closes in at one row. The last pair is the first, and the shallowest."""
    near = {(steps - 3 * pair - 3, pair): 0.2 + pair / 10 for pair in range(4)}
    rows = [
        f"{2 * pair + side},{t},{10 * pair + side * near.get((t, pair), 2):.1f},{t}"
        for t in range(steps)
        for pair in range(4)
        for side in (0, 1)
    ]
    write("long.csv", "\n".join(["robot,time,x,y", *rows]))
    shown = run("certify", "long.csv", *R).out
    assert "robot 6 overlaps robot 7" in shown and "unitdisk audit" in shown
