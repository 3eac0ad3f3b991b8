"""The motion of test_logs, as the planners on MovingAI maps print it."""

from pathlib import Path

import pytest

import unitdisk
from kernel import InputError, Point

from .test_logs import LACAM, MAP, MOVINGAI, SCENARIO, STEPS, load

PATHS = "Agent 0: (0,0)->(0,0)->(0,1)->\nAgent 1: (1,0)->(1,1)->(1,2)->\n"
TSWAP = "instance=i.txt\nsolver=TSWAP\ninternal_info=\nelapsed_assignment:6\n" + LACAM.replace(
    "goals=(1,0),(2,1),", "goals=(2,1),(1,0),"
)


@pytest.mark.parametrize("chart", [MOVINGAI, SCENARIO])
@pytest.mark.parametrize("log", [PATHS, PATHS.replace(": ", ":"), STEPS])
def test_bare_paths_read_as_lacams_result_does(chart, log):
    assert load(chart, log, radius=0.3) == load(MOVINGAI, LACAM, radius=0.3)


@pytest.mark.parametrize("log", [PATHS, STEPS])
def test_the_task_is_not_taken_from_the_paths_where_one_is_given(log):
    other = SCENARIO.replace("0 1 2 1", "0 1 1 1")
    assert unitdisk.certify(*load(other, log, radius=0.3)).violation.kind == "target-missed"
    Path("p").write_text("0.5,0.5,1.5,0.5\n0.5,1.5,1.5,1.5\n")
    assert load(MOVINGAI, log, radius=0.3, positions="p") == load(other, log, radius=0.3)


def test_tswap_is_unlabeled():
    assert unitdisk.certify(*load(MOVINGAI, TSWAP, radius=0.3))
    assert not unitdisk.certify(*load(MOVINGAI, TSWAP, radius=0.3, labeled=True))
    assert not unitdisk.certify(*load(MOVINGAI, TSWAP.replace("TSWAP", "PIBT"), radius=0.3))


@pytest.mark.parametrize(
    ("log", "message"),
    [
        (PATHS.replace("Agent 1", "Agent 2"), "line 2: expected 'Agent 1:'"),
        (PATHS.replace("(1,2)", "(1,2,0)"), "line 2: expected cells"),
        (PATHS.replace("(1,0)", "(0,1)"), "line 2: the first waypoint of robot 1"),
        (STEPS.replace("2:(1,0),", "2:"), "line 3: 1 cells for 2 agents"),
    ],
)
def test_refusals(log, message):
    with pytest.raises(InputError, match=f"^log: {message}"):
        load(SCENARIO, log, radius=0.3)


@pytest.mark.parametrize(("chart", "corner"), [(MOVINGAI, (2, 0)), (MAP, (1.5, -0.5))])
def test_any_grid_takes_positions(chart, corner):
    Path("map").write_text(chart)
    Path("p").write_text("0.25,0.25,1,1\n")
    scene = unitdisk.load_scene("map", positions="p", radius=0.2)
    assert scene.obstacles[0].vertices[0] == Point(*corner) and unitdisk.plan(scene)
