"""Positions and waypoints as people and spreadsheets save them."""

from pathlib import Path

import pytest

from kernel import InputError, Move, Plan, Scene
from unitdisk.formats import adjust_scene, read_plan

SCENE = Scene([(2, 2.5), (-1.25, 9)], [(18, 2), (17, 5)])
PLAN = Plan([Move(0, 0, 1.5, (18, 2)), Move(1, 0, 2, (17, 5))])
POSITIONS = "start_x,start_y,target_x,target_y\n2,2.5,18,2\n-1.25,9,17,5\n"
NAMED = "id,sx,sy,gx,gy\n0,2,2.5,18,2\n1,-1.25,9,17,5\n"
WAYPOINTS = "robot,time,x,y\n0,0,2,2.5\n0,1.5,18,2\n1,0,-1.25,9\n1,2,17,5\n"
HABITS = {
    "tabs": lambda t: t.replace(",", "\t"),
    "spaces": lambda t: t.replace(",", "   "),
    "decimal commas": lambda t: t.replace(",", ";").replace(".", ","),
    "decimal commas and tabs": lambda t: t.replace(",", "\t").replace(".", ","),
    "capitals": str.upper,
    "title": lambda t: "Hall 3,,,\n\n" + t,
    "comments": lambda t: f"# by hand, today\n{t}# the end\n",
    "declared separator": lambda t: "sep=|\n" + t.replace(",", "|"),
    "quotes": lambda t: '"' + t.replace(",", '","').replace("\n", '"\n"')[:-1],
    "empty cells": lambda t: t.replace("\n", ",,\n,,,\n"),
    "margin": lambda t: "," + t.replace("\n", "\n,"),
}


def positions(text, **options):
    Path("p").write_text(text)
    return adjust_scene(Scene([], []), positions="p", **options).scene


@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("habit", HABITS)
def test_habits(habit, header):
    def saved(text):
        return HABITS[habit](text if header else text.partition("\n")[2])

    assert positions(saved(POSITIONS)) == SCENE
    Path("w").write_text(saved(WAYPOINTS))
    assert read_plan("w", SCENE) == PLAN


@pytest.mark.parametrize(
    "text",
    [
        "Robot,Goal X (m),Goal Y (m),Start X (m),Start Y (m)\n7,17,5,-1.25,9\n3,18,2,2,5/2\n",
        "name,kind,x,y\nz,start,2,2.5\na,goal,17,5\na,start,-1.25,9\nz,goal,18,2\n",
        "sx,Remarks,sy,gx,gy,Notes\n2,bay 1,2.5,18,2,\n-1.25,,9,17,5,slow\n",
        "start,2,2.5\nstart,-1.25,9\ntarget,18,2\ntarget,17,5\n",
    ],
)
def test_layouts_of_positions(text):
    assert positions(text) == SCENE
    assert positions(text, robots=1) == Scene([(2, 2.5)], [(18, 2)])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (NAMED + "Total,0.75,11.5,35,7\n", "line 4: 'Total' looks like a row of totals"),
        (NAMED + "#2,0,0,4,4\n", "line 4: only some rows begin with '#'"),
        (NAMED + "b,0,0,4,4\n", "line 4: robots must be all numbers or all names"),
        (NAMED + "1,0,0,4,4\n", "line 4: a second start for robot '1', after line 3"),
        (POSITIONS + "#N/A,#N/A,#N/A,#N/A\n", "line 4, start_x: expected a number"),
        ("#N/A,#N/A,#N/A,#N/A\n1,2,3,4\n", "line 1: .* is no row of data and no header"),
        (POSITIONS.replace("18", '"1,8"'), "line 2: '1,8' has a comma, but '2.5' .* has a point"),
        ("1.200;2;3;4\n", "line 1: .* may mark decimals or thousands"),
        (POSITIONS.replace("-1.25", "(1.25)"), "line 3: .* an accountant's negative number"),
        (POSITIONS.replace("18", "2024-01-02"), "line 2: .* looks like a date"),
        (POSITIONS.replace("18", ""), "line 2: the target_x is missing"),
        (POSITIONS.replace("2.5", "2,5"), "line 2: expected 4 values"),
        (POSITIONS.replace("_y\n", "_y,diameter\n"), "line 1: .* 'diameter' is none of them"),
        ("kind,x,y\nstart,0,0\n", "line 2: this start has no target"),
        (POSITIONS.partition("\n")[0], "there are no robots"),
        (f"```csv\n{POSITIONS}```\n", "it begins with a Markdown code fence"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=f"^p: {message}"):
        positions(text)
