"""Long traces are read as columns. They must mean exactly what their text says."""

import pickle
import random
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

import unitdisk
from kernel import InputError, Move, Plan, Real, Scene
from unitdisk._kernel.model.waypoints import Waypoints

STEPS = 1200


def lanes(gap="1", digits="{:.2f}"):
    """Rows of two robots side by side. The second waits from step 100 to step 200."""
    return [
        [str(robot), digits.format(k / 4), digits.format(x / 4), y]
        for k in range(STEPS)
        for robot, x, y in ((0, k, "0"), (1, min(k, max(100, k - 100)), gap))
    ]


def by_hand(rows, waits=False):
    """The scene and the plan of some rows, through `Fraction`."""
    tracks = {}
    for robot, *values in rows:
        tracks.setdefault(robot, []).append([Fraction(value) for value in values])
    moves = [
        Move(robot, a[0], b[0], b[1:])
        for robot, track in enumerate(tracks.values())
        for a, b in pairwise(track)
        if a[0] < b[0] and (waits or a[1:] != b[1:])
    ]
    ends = ([track[k][1:] for track in tracks.values()] for k in (0, -1))
    return Scene(*ends, radius="1/2", labeled=True, transient=waits), Plan(moves)


@pytest.fixture
def saved(tmp_path):
    def save(rows, header="robot,time,x,y", delimiter=",", end="\n"):
        lines = [header] * bool(header) + [",".join(row) for row in rows]
        path = tmp_path / "trace.csv"
        path.write_bytes((end.join(lines) + end).replace(",", delimiter).encode())
        return path

    return save


@pytest.mark.parametrize("waits", [False, True])
@pytest.mark.parametrize(
    "style",
    [{}, {"header": ""}, {"delimiter": "\t"}, {"delimiter": "  "}, {"delimiter": ", "}]
    + [{"end": end} for end in ("\r\n", "\n\n", ",\n")],
    ids=str,
)
def test_columns_hold_the_moves_of_the_text(saved, style, waits):
    rows = lanes(digits="{:.18e}" if waits else "{:.2f}")
    rows.insert(50, rows[48])
    scene, expected = by_hand(rows, waits)
    plan = unitdisk.load(scene, saved(rows, **style))[1]
    assert isinstance(plan.moves, Waypoints)
    assert plan == expected and plan.makespan == expected.makespan


def test_a_table_of_moves_serves_as_a_tuple(saved):
    scene, expected = by_hand(lanes())
    moves, wanted = unitdisk.load(scene, saved(lanes()))[1].moves, expected.moves
    assert (moves[-1], moves[3:9], moves + wanted[:1]) == (
        wanted[-1],
        wanted[3:9],
        wanted + wanted[:1],
    )
    assert pickle.loads(pickle.dumps(moves)) == wanted != moves[1:]


def test_names_heights_and_idle_columns(saved):
    rows = [["été" if r == "0" else "b", t, "ok", x, y, "1.50"] for r, t, x, y in lanes()]
    scene, expected = by_hand(lanes())
    plan = unitdisk.load(scene, saved(rows, "name,t,notes,x,y,z"))[1]
    assert isinstance(plan.moves, Waypoints) and plan == expected
    rows[2300][5] = "1.5000000000000000000001"
    plan = unitdisk.load(scene, saved(rows, "name,t,notes,x,y,z"))[1]
    assert isinstance(plan.moves, Waypoints) and plan.has_height


@pytest.mark.parametrize("waits", [False, True])
@pytest.mark.parametrize(
    ("y", "valid"),
    [("1", True), ("1.000000000000000000001", True), ("0.999999999999999999999", False)],
)
def test_a_digit_past_the_doubles_decides(saved, y, valid, waits):
    rows = [[robot, time, time, height] for robot, time, _, height in lanes()]
    rows[2301][3] = y
    verdict = unitdisk.certify(saved(rows), radius=0.5, transient=waits)
    assert verdict.valid == valid
    assert verdict.robot_clearance.exact == 0 if valid else verdict.violation.depth == Real("1e-21")


def test_a_number_too_small_for_a_double_is_not_zero(saved):
    rows = [[robot, time, time, height] for robot, time, _, height in lanes()]
    rows[2300][3] = "1e-400"
    assert unitdisk.certify(saved(rows), radius=0.5).violation.depth == Real("1e-400")


def test_times_that_share_a_double_stay_apart(saved):
    """Robot 1 leaves a hair after robot 0 enters on its place, or a hair before."""
    rows = [["1", str(k), str(k), "0"] for k in range(2100)]
    for time, valid in (("2099.00000000000000000001", True), ("2098.99999999999999999999", False)):
        more = [["0", time, "2099", "0"], ["0", "2200", "2099", "50"]]
        assert unitdisk.certify(saved(rows + more), radius=0.5, transient=True).valid == valid


@pytest.mark.parametrize(
    ("column", "cell", "message"),
    [
        (1, "3", "line 2302: the time of robot 0 runs backwards"),
        (1, "287.25", "line 2302: a teleport"),
        (2, "nan", "line 2302, x"),
        (2, "1_0", "line 2302, x"),
        (3, "0,7", "line 2302: expected 4 values"),
        (0, "0.5", "line 2302, robot"),
    ],
)
def test_a_late_fault_is_named_by_its_line(saved, column, cell, message):
    rows = lanes()
    rows[2300][column] = cell
    with pytest.raises(InputError, match=message):
        unitdisk.certify(saved(rows), radius=0.5)


def test_a_robot_of_one_row_stays_for_an_instant_in_columns(saved):
    rows = lanes()
    scene, expected = by_hand([*rows, ["2", "0.3", "0", "9"], ["2", "0.300000001", "0", "9"]], True)
    plan = unitdisk.load(scene, saved([*rows, ["2", "0.3", "0", "9"]]))[1]
    assert isinstance(plan.moves, Waypoints) and plan == expected


def test_a_folder_of_short_files_is_read_as_columns(tmp_path):
    rows = [[str(k), str(n), str(n), str(2 * k)] for k in range(30) for n in range(100)]
    for k in range(30):
        lines = [",".join(row[1:]) for row in rows[100 * k : 100 * k + 100]]
        (tmp_path / f"{k}.csv").write_text("\n".join(["time,x,y", *lines]))
    scene, expected = by_hand(rows)
    plan = unitdisk.load(scene, tmp_path)[1]
    assert isinstance(plan.moves, Waypoints) and plan == expected


@pytest.mark.parametrize("turns", [False, True])
def test_hermite_columns_keep_waits_and_loops(saved, turns):
    """It waits, makes a loop, and goes on. A repeated row may change its velocity."""
    rows = [(0, 0, 0), (3, 0, 0), (6, 0, 1), (6, 0, 1 + turns)]
    rows += [(3 * k, 3 * k, 1) for k in range(3, 2100)]
    cells = [["0", str(time), str(x), "0", str(vx), "0"] for time, x, vx in rows]
    plan = unitdisk.load(saved(cells, "robot,time,x,y,vx,vy"), radius=1, interpolate="cubic")[1]
    assert isinstance(plan.moves, Waypoints) != turns
    assert plan.moves[:2] == (
        Move(0, 3, 6, (0, 0), via=[(0, 0), (-1, 0)]),
        Move(0, 6, 9, (9, 0), via=[(1 + turns, 0), (8, 0)]),
    )
    with pytest.raises(InputError, match="curves"):
        plan.require_plain("this")


@pytest.mark.parametrize(("vy", "valid"), [("3.9", True), ("4.1", False)])
def test_a_hermite_loop_in_columns_is_certified(saved, vy, valid):
    """With the velocities v and -v at its ends, a step of time 1 swings out by v/4."""
    speeds = {1000: vy, 1001: f"-{vy}"}
    rows = [["0", str(k), "0", "0", "0", speeds.get(k, "0")] for k in range(2100)]
    path = saved([*rows, ["1", "0", "0", "2", "0", "0"]], "robot,time,x,y,vx,vy")
    assert unitdisk.certify(path, radius=0.5, interpolate="cubic").valid == valid


def test_a_first_waypoint_off_its_start(saved):
    scene = by_hand(lanes())[0]
    scene, path = scene.replace(starts=[(0, "-0.1"), (0, 1)]), saved(lanes())
    assert unitdisk.certify(scene, path, jump_tolerance=0.1)
    assert unitdisk.certify(scene, path, jump_tolerance=0.09).violation.kind == "jump"
    inside = scene.replace(starts=[(0, "0.1"), (0, 1)])
    assert unitdisk.certify(inside, path, jump_tolerance=0.1).violation.depth == Real("0.1")


@pytest.mark.parametrize("seed", range(4))
def test_arrays_give_the_verdict_of_their_moves(seed):
    """Random walks on their own clocks, at the radius at which they first touch."""
    rng = np.random.default_rng(seed)
    shift = random.Random(seed).choice([0, 10**9])
    paths = [np.cumsum(rng.uniform([0.1, -1, -1], 1, (700, 3)), axis=0) for _ in range(3)]
    paths = [np.round(np.add(path, [shift, shift + 40 * k, 0]), 3) for k, path in enumerate(paths)]
    rows = [[k, *map(repr, row)] for k, path in enumerate(paths) for row in path.tolist()]
    scene, plan = by_hand(rows)
    assert isinstance(unitdisk.load(scene, paths)[1].moves, Waypoints)
    assert unitdisk.load(scene, np.array(rows, dtype=float))[1] == plan
    radius = unitdisk.largest_safe_radius(scene, plan)
    assert unitdisk.certify(scene, paths, radius=radius).robot_clearance.exact == 0
    assert not unitdisk.certify(scene, paths, radius=radius + Real("1e-40"))
