"""No verdict rests on a silent guess about a table."""

import io
import json
import logging
import random
import sys
from datetime import UTC, datetime, timedelta
from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import unitdisk
from kernel import InputError, Move, Plan, Real, Scene

COLUMNS = ("robot", "time", "x", "y")
# They meet at (5, 0) at time 5.
CROSSING = [("amr", 0, 0, 0), ("amr", 10, 10, 0), ("tug", 0, 5, -5), ("tug", 10, 5, 5)]
LOG = "robot,time,x,y\n" + "".join(",".join(map(str, row)) + "\n" for row in CROSSING)


def saved(text, name="log.csv"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text, "utf-8")
    return name


def assert_they_meet(log, time=5, names=("amr", "tug"), **options):
    fault = unitdisk.certify(log, radius=0.3, **options).violation
    assert (fault.kind, fault.time, fault.depth) == ("robot-robot", time, Real("0.6"))
    assert fault.names == names


def colliding_rows(rng):
    """Robots on straight lines, of which the first two pass one point at one time."""
    steps, pace, ids = rng.choice([2, 3, 11, 30]), rng.choice([1, 1, 10]), rng.choice([0, 1, 17])
    rows = []
    for robot in range(rng.choice([2, 2, 3, 6])):
        (vx, vy), y = [(2, 0), (0, 2)][robot % 2], 0 if robot < 2 else 200 * robot
        for k in range(steps):
            share = k - (steps - 1) / 2
            rows.append((ids + robot, k * pace, int(7 + vx * share), int(y + vy * share)))
    return sorted(rows, key=lambda row: row[1]) if rng.random() < 0.5 else rows


def as_text(rows, order, rng):
    separator, style = rng.choice(",;\t| "), rng.choice(list(HEADERS))
    lines = [separator.join(map(str, row)) for row in rows]
    return "\n".join([*HEADERS[style](order, separator, rng), *lines, ""]), style


HEADERS = {
    "none": lambda order, separator, rng: [],
    "title": lambda order, separator, rng: ["Hall 3"],
    "plain": lambda order, separator, rng: [separator.join(order)],
    "upper": lambda order, separator, rng: [separator.join(order).upper()],
    "other separator": lambda order, separator, rng: [rng.choice(",;\t| ").join(order)],
    "comment": lambda order, separator, rng: ["# a log", "# " + rng.choice(", \t").join(order)],
    "tight comment": lambda order, separator, rng: ["#" + separator.join(order)],
    "labelled comment": lambda order, separator, rng: ["# columns: " + ", ".join(order)],
    "units": lambda order, separator, rng: [
        separator.join(c + {"time": " [s]", "robot": ""}.get(c, " (m)") for c in order)
    ],
}


def sources(rows, order, rng):
    """Each way of holding the rows, and whether it names its columns."""
    text, style = as_text(rows, order, rng)
    yield saved(text), style not in ("none", "title")
    frame = pd.DataFrame(rows, columns=order)
    index = rng.choice([["robot"], ["time"], ["robot", "time"], ["time", "robot"]])
    yield from ((x, True) for x in (frame, frame.set_index(index), frame.to_dict("list")))
    yield from ((x, False) for x in (rows, np.array(rows), pd.DataFrame(rows)))
    frame.set_index(index).to_parquet("log.parquet")
    np.savez("named.npz", **frame.to_dict("list"))
    np.savez("plain.npz", np.array(rows))
    yield from (("log.parquet", True), ("named.npz", True), ("plain.npz", False))
    folder, own = f"fleet{rng.random()}", [c for c in order if c != "robot"]
    groups = {f"r{robot}": group[own] for robot, group in frame.groupby("robot")}
    for name, group in groups.items():
        text, style = as_text(group.to_numpy().tolist(), own, random.Random(folder))
        saved(text, f"{folder}/{name}.csv")
    yield folder, style not in ("none", "title")
    yield from ((groups, True), ({k: x.to_numpy() for k, x in groups.items()}, False))


@pytest.mark.parametrize("order", list(permutations(COLUMNS)), ids="-".join)
def test_a_collision_is_never_valid_without_a_note_on_the_columns(caplog, order):
    rng = random.Random("".join(order))
    for _ in range(4):
        rows = [tuple(row[COLUMNS.index(c)] for c in order) for row in colliding_rows(rng)]
        for source, named in sources(rows, order, rng):
            caplog.clear()
            try:
                verdict = unitdisk.certify(source, radius=0.3)
            except InputError:
                assert not named
                continue
            if named:
                assert verdict.violation.kind == "robot-robot"
            else:
                assert "nothing names the columns, so they are taken as" in caplog.text
        verdict = unitdisk.certify(saved(as_text(rows, order, rng)[0]), radius=0.3, columns=order)
        assert verdict.violation.kind == "robot-robot"


@pytest.mark.parametrize("seed", range(6))
def test_a_collision_in_space_is_never_valid(seed):
    rng = random.Random(seed)
    rows = [(*row, row[1] / 4) for row in colliding_rows(rng)]
    frame = pd.DataFrame(rows, columns=[*COLUMNS, "z"]).sample(frac=1, axis=1, random_state=seed)
    groups = {name: x.drop(columns="robot") for name, x in frame.groupby("robot")}
    arrays = {name: x[["time", "x", "y", "z"]].to_numpy() for name, x in groups.items()}
    for source in (frame, saved(frame.to_csv(index=False)), groups, arrays):
        assert unitdisk.load(source, radius=0.3)[1].has_height
        assert unitdisk.certify(source, radius=0.3).violation.kind == "robot-robot"


@pytest.mark.parametrize("index", [["robot"], ["time"], ["robot", "time"], ["time", "robot"]])
@pytest.mark.parametrize("drop", [True, False])
def test_a_data_frame_keeps_its_index(index, drop):
    assert_they_meet(pd.DataFrame(CROSSING, columns=COLUMNS).set_index(index, drop=drop))


def test_an_index_with_no_name(caplog):
    frame = pd.DataFrame(CROSSING, columns=COLUMNS)
    assert_they_meet(frame.set_index("robot").rename_axis(None))
    assert_they_meet(frame.set_index("time").rename_axis(None))
    assert "an index with no name is taken as the column time" in caplog.text
    assert_they_meet(pd.concat({k: x[["time", "x", "y"]] for k, x in frame.groupby("robot")}))
    numbered = frame.assign(robot=[0, 0, 1, 1], time=[0, 4, 6, 10]).set_index("robot")
    for source in (numbered.rename_axis(None), saved(numbered.rename_axis(None).to_csv())):
        with pytest.raises(InputError, match=r"first column may tell robots apart.*--columns"):
            unitdisk.certify(source, radius=0.3)


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_dates_and_durations_in_a_frame(zone):
    frame = pd.DataFrame(CROSSING, columns=COLUMNS)
    lapse = pd.to_timedelta(frame.time, unit="s") + pd.Timedelta(1, "ns")
    dated = frame.assign(time=pd.Timestamp("1970-01-02", tz=zone) + lapse)
    assert_they_meet(frame.assign(time=lapse), Real("5.000000001"))
    time = Real("86405.000000001") - 3600 * bool(zone)
    assert_they_meet(dated.set_index("time"), time)
    dated.to_parquet("log")
    assert_they_meet("log", time)


def test_a_dict_of_rows():
    paths = {"amr": [(0, 0, 0), (10, 10, 0)], "tug": np.array([(0, 5, -5), (10, 5, 5)])}
    assert_they_meet(paths)
    np.savez("log.npz", **paths)
    assert_they_meet("log.npz")
    scene = Scene([(5, -5), (0, 0)], [(5, 5), (10, 0)], names=["tug", "amr"])
    assert unitdisk.load(scene, paths)[1] == Plan([Move(0, 0, 10, (5, 5)), Move(1, 0, 10, (10, 0))])
    day = datetime(1970, 1, 2, tzinfo=UTC)
    dated = {
        k: [(day + timedelta(seconds=int(t)), x, y) for t, x, y in v] for k, v in paths.items()
    }
    assert_they_meet(dated, 86405)


def test_pickles_are_never_loaded():
    np.savez("log.npz", robot=np.array(["a", None], dtype=object), time=[0, 1], x=[0, 1], y=[0, 1])
    with pytest.raises(InputError, match=r"log\.npz: robot: .* never unpickled"):
        unitdisk.certify("log.npz", radius=1)


@pytest.mark.parametrize("kind", ["parquet", "npz"])
def test_damaged_binary_files(kind):
    frame, whole = pd.DataFrame(CROSSING, columns=COLUMNS), io.BytesIO()
    if kind == "npz":
        np.savez_compressed(whole, frame.to_records(index=False, column_dtypes={"robot": "U3"}))
    else:
        frame.to_parquet(whole)
    Path("log").write_bytes(data := whole.getvalue())
    assert_they_meet("log")
    for damaged in (data[:-9], data[:60] + bytes(40) + data[100:]):
        Path("log").write_bytes(damaged)
        with pytest.raises(InputError, match=r"^log: "):
            unitdisk.certify("log", radius=1)


def test_a_missing_extra_gives_its_install_line(monkeypatch):
    pd.DataFrame(CROSSING, columns=COLUMNS).to_parquet("log")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match=r"pip install '\.\[parquet\]'"):
        unitdisk.certify("log", radius=1)


@pytest.mark.parametrize("count", [3, 1500])
@pytest.mark.parametrize(
    ("titles", "cells", "options", "start"),
    [
        ("t_ms", lambda k: f"{250 * k}", {"time_unit": "ms"}, 0),
        ("t", lambda k: f"{17 * 10**17 + 1 + k * 250_000_000}", {"time_unit": "ns"}, "17e8+1e-9"),
        ("stamp.secs,stamp.nsecs", lambda k: f"{9 + k // 4},{k % 4 * 250_000_000}", {}, 9),
        ("stamp_nanosec,stamp_sec", lambda k: f"{k % 4 * 250_000_000 + 5},{k // 4}", {}, "5e-9"),
        ("time", lambda k: f"1970-01-01 02:{k // 240:02}:{k % 240 / 4:05.2f}+01", {}, 3600),
    ],
)
def test_clocks_are_exact_in_short_and_long_tables(count, titles, cells, options, start):
    rows = [f"{robot},{cells(k)},{k},{y}" for k in range(count) for robot, y in ("a0", "b1")]
    log = saved("\n".join([f"id,{titles},x,y", *rows]))
    plan = unitdisk.load(log, radius=0.5, **options)[1]
    assert plan.moves[1] == Move(0, Real(start) + 0.25, Real(start) + 0.5, (2, 0))
    assert isinstance(plan.moves, tuple) == (count == 3)
    assert unitdisk.certify(log, radius=0.5, max_speed=4, **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t,x,y\n2026-03-02T09:00Z,0,0\n2026-03-02T09:01,1,0", "line 3: .* no zone, but in line 2"),
        ("t,x,y\n0,0,0\n2026-03-02,1,0", "line 3: .* looks like a date"),
        ("t,x,y\n02/03/2026 09:00,0,0", "line 2: .* ISO 8601"),
        ("t,x,y\n2026-02-30T09:00,0,0", "line 2: .* is no date"),
        ("sec,nanosec,x,y\n1,1000000000,0,0", r"line 2: .* less than 10\^9"),
        ("t,x_mm,y_m\n0,0,0", "line 1: 'x_mm' and 'y_m' are in different units"),
        ("t,x,y,radius\n0,0,0,1\n1,1,0,2", "line 3: the robot's radius changes from 1 to 2"),
        ("sim time id x y yaw\n0 0 1 2 0\n1 0 3 4 0", "line 2: 5 values under a header of 6"),
        ("# t id x y z\n0,0,1,2\n1,0,3,4", "line 1: this names 5 columns, but line 2 has 4"),
        ("t,x,y,tag\n0,0,0,a\n1,9,9,b\n2,1,0,a", "line 1: 'tag' may tell robots apart"),
        ("id,t,x,y\n1,0,0,0\n2,1,5,0\n3,2,9,0", "each robot has one row .*--columns"),
        ("id,t,x,y\n01,0,0,0\n1,1,5,0", "line 3: are 1 and 01 one robot?"),
        (LOG + "Total,20,20,0", "line 6: 'Total' looks like a row of totals"),
        (LOG + "#tug,20,20,0", "line 6: only some rows begin with '#'"),
        ("0,0,0,0,1\n0,1,5,0,1", "line 1: expected 4 values .* --columns"),
        ("0,5,0,0\n0,3,1,0\n0,9,1,0", r"line 2: .* backwards.*\(read as robot,time,x,y; --columns"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=f"^log.csv: {message}"):
        unitdisk.certify(saved(text), radius=0.3)


@pytest.mark.parametrize("count", [2, 9, 60])
def test_headerless_lanes_are_read_as_before(count):
    rows = "".join(f"{k},0,0,{k}\n{k},10,50,{k}\n" for k in range(count))
    plan = unitdisk.load(saved(rows), radius=0.5)[1]
    assert plan == Plan(Move(k, 0, 10, (50, k)) for k in range(count))


@pytest.mark.parametrize("header", ["", "# ground truth\n# timestamp tx ty tz qx qy qz qw\n"])
def test_tum_poses(header):
    saved(header + "1.5 0 0 1 0 0 0 1\n2.5 3 4 1.1 0 0.6 0 0.8\n")
    assert unitdisk.load("log.csv", radius=1)[1] == Plan([Move(0, 1.5, 2.5, (3, 4, 1.1))])
    plan = unitdisk.load("log.csv", radius=1, from_above=True)[1]
    assert plan == Plan([Move(0, 1.5, 2.5, (3, 4))])


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        ("t,x [mm],y [mm]\n0,0,0\n1,1,0", {}, "lengths are in mm and are not converted"),
        ("a,b_mm,c_mm\n0,0,0\n1,1,0", {"columns": "time,x,y"}, "lengths are in mm"),
        ("t,x,y\n1e12,0,0\n2e12,1,0", {"max_speed": 1}, "too large to be seconds"),
        ("frame,x,y\n0,0,0\n1,1,0", {"max_speed": 1}, "the times are in frames"),
        ("x,y\n0,0\n1,0", {"max_speed": 1}, "each step is taken to last 1"),
        ("t_us,x,y\n0,0,0\n1,1,0", {"time_unit": "ms"}, "gives the times in us, but"),
        ("t,x,y,radius\n0,0,0,2\n1,1,0,2", {}, "--radius 0.3 replaces the radius column"),
        ("id,t,x,y\n0,0,0,0\n0,1,0,0", {}, "nobody ever moves"),
        (LOG.replace("amr,10", "<b>amr,10"), {}, "amr has one row only, as do 1 more"),
        (LOG.replace("tug", "AMR"), {}, "differ only in letter case"),
        (LOG.replace("amr", "\u00e9").replace("tug", "e\u0301"), {}, "how an accent"),
        (LOG.replace("tug,0,5,-5", "tug,6,5,0"), {}, "tug is taken to rest before"),
    ],
)
def test_notes(caplog, text, options, note):
    unitdisk.certify(saved(text), radius=0.3, **options)
    assert note in caplog.text


def test_a_plain_log_gets_no_note_but_that_on_its_ends(caplog):
    unitdisk.certify(saved(LOG), radius=0.3, max_speed=9)
    assert [record.levelno for record in caplog.records] == [logging.WARNING]


@pytest.mark.parametrize("count", [2, 1500])
def test_a_radius_column(count):
    rows = [f"{id},{k},{k},{y},{r}" for k in range(count) for id, y, r in ("a01", "b32")]
    log = saved("\n".join(["id,t,x,y,radius", *rows]))
    scene = unitdisk.load(log)[0]
    assert scene.radii == (1, 2) and unitdisk.certify(log).robot_clearance.exact == 0
    assert unitdisk.load(scene.replace(radius=0.1), log)[0] == scene
    with pytest.raises(InputError, match="the radius column differs from the scene"):
        unitdisk.load_plan(log, scene.replace(radius=0.1))
    saved("\n".join(["id,t,x,y,radius", *rows[:-1], rows[-1] + ".5"]))
    with pytest.raises(InputError, match=f"line {2 * count + 1}: the robot's radius changes"):
        unitdisk.load(log)


def test_a_folder_of_tables(caplog):
    saved("t,x,y\n0,0,0\n10,10,0", "fleet/amr.csv")
    saved("id;t;x;y\ntug;0;5;-5\ntug;10;5;5", "fleet/other.tsv")
    saved("Run 3", "fleet/README.md")
    assert_they_meet("fleet")
    assert "share one clock" in caplog.text and "'README.md' is no trajectory" in caplog.text
    for text, message in (
        ("t_ms,x,y\n0,9,9", "z.csv: a column is in 'ms' here, but in no stated unit in amr.csv"),
        ("id,t,x,y\namr,0,9,9", "z.csv: amr is in amr.csv too"),
        ("t,x,y\n1,9,9\n0,8,8", "z.csv: line 3: the time of z runs backwards"),
        ("t,x,y\n", "z.csv: there are no waypoints"),
        ("", "z.csv: .*the file is empty"),
    ):
        saved(text, "fleet/z.csv")
        with pytest.raises(InputError, match=f"^fleet: {message}"):
            unitdisk.certify("fleet", radius=0.3)


def test_long_files_in_a_folder_stay_columns():
    for name, y in (("1", "0"), ("2", "0.99999999999999999999")):
        saved("t,x,y\n" + "".join(f"{k},{k},{y}\n" for k in range(2100)), f"fleet/{name}.csv")
    assert not isinstance(unitdisk.load("fleet", radius=1)[1].moves, tuple)
    fault = unitdisk.certify("fleet", radius=0.5).violation
    assert fault.depth == Real("1e-20") and "robot 1 overlaps robot 2" in str(fault)


def test_a_verdict_says_what_it_read(run):
    answer = run("certify", saved(LOG), "--radius", 0.3, "--json").json
    assert answer["read"] == {
        "robots": 2,
        "rows": 4,
        "moves": 2,
        "time_span": [0, 10],
        "extent": [[0, -5], [10, 5]],
        "top_speed": 1,
    }
    assert answer["names"] == answer["violation"]["names"] == ["amr", "tug"]
    assert answer["violation"]["robots"] == [0, 1]
    assert answer == json.loads(json.dumps(unitdisk.certify("log.csv", radius=0.3).to_json()))
    lines = run("certify", "log.csv", "--radius", 0.3).out
    assert "2 robots of radius 0.3, 4 rows" in lines and "x from 0 to 10, y from -5 to 5" in lines


def test_the_summary_of_an_arc_and_a_curve():
    arc = unitdisk.certify(Scene([(1, -1)], [(1, 1)]), Plan([Move(0, 0, 2, (1, 1), (0, 0), "ccw")]))
    assert float(arc.summary.top_speed) == pytest.approx(2**0.5, 1e-5)
    assert float(arc.summary.extent[1].x) == pytest.approx(2**0.5, 1e-5)
    bow = unitdisk.certify(Scene([(0, 0)], [(0, 0)]), Plan([Move(0, 0, 1, (0, 0), via=[(0, 4)])]))
    assert bow.summary.extent[1].y == 2 and float(bow.summary.top_speed) == pytest.approx(8, 0.05)


def test_convert_writes_names_only_on_request(run):
    saved(LOG.replace("amr", "'=1+1").replace("tug", '"t, g"'))
    for flags, names, version in (([], None, 1), (["--names"], ("=1+1", "t, g"), 3)):
        options = ["--radius", 1, "-o", "w.csv", "--scene-output", "s", *flags]
        assert run("convert", "log.csv", *options).code == 0
        assert unitdisk.load_scene("s").names == unitdisk.load("w.csv", radius=1)[0].names == names
        assert f"unitdisk-scene/{version}" in Path("s").read_text()
    assert "\n'=1+1," in Path("w.csv").read_text()
    saved(Path("s").read_text().replace("scene/3", "scene/2"), "s")
    assert "names: unitdisk-scene/2 has no such key" in run("check", "s").err


@pytest.mark.parametrize(
    ("plan", "flag"),
    [("p", ["--columns", "x,y"]), ("p", ["--time-unit", "s"]), ("log.csv", ["--topic", "/odom"])],
)
def test_an_option_that_cannot_be_honoured_is_refused(run, plan, flag):
    unitdisk.write_scene(Scene([], []), "s")
    saved('{"moves": []}', "p"), saved(LOG)
    result = run("certify", "s", plan, *flag)
    assert result.code == 2 and f"{flag[0]} is for" in result.err


def test_planned_waypoints_keep_the_names(run):
    unitdisk.write_scene(Scene([(0, 0), (0, 9)], [(9, 0), (9, 9)], names=["amr", "tug"]), "s")
    assert run("plan", "s", "-o", "w.csv").code == 0
    assert unitdisk.load("w.csv", radius=1)[0].names == ("amr", "tug")
