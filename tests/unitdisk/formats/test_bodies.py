"""Unequal robots and moving obstacles in other planners' files."""

from pathlib import Path

import pytest

from kernel import InputError, Move, Real
from unitdisk._kernel.model.moves import MovingDisk

from .test_logs import AASIPP, ALL_IN_ONE, INPUT, MAP, OUTPUT, load

OBSTACLES = """<dynamicobstacles><defaultparameters size="0.1"/>
<obstacle><section start.x="9" start.y="1" goal.x="9" goal.y="1" duration="2"/>
<section start.x="9" start.y="1" goal.x="7" goal.y="3" duration="0.5"/></obstacle>
<obstacle size="0.3"><section start.x="5" start.y="5" goal.x="6" goal.y="5" duration="1"/>
</obstacle></dynamicobstacles>"""
DISKS = [
    MovingDisk((9, 1), 0.1, [Move(0, 2, 2.5, (7, 3))]),
    MovingDisk((5, 5), 0.3, [Move(0, 0, 1, (6, 5))]),
]


def holding(text, obstacles=OBSTACLES):
    return text.replace("</root>", obstacles + "</root>")


def naming(name):
    return AASIPP.replace("<log>", f"<log><obstaclesfilename>{name}</obstaclesfilename>")


def test_each_agent_keeps_its_size():
    scene, _ = load(MAP, AASIPP.replace("0.40000001", "0.25", 1))
    assert scene.radii == (Real("1/4"), Real("2/5"))


@pytest.mark.parametrize(
    ("chart", "log"),
    [
        (MAP, holding(AASIPP)),
        (holding(MAP), AASIPP),
        (holding(ALL_IN_ONE), holding(ALL_IN_ONE)),
        (MAP, naming("o.xml")),
        (MAP, naming(r"C:\runs\o.xml")),
    ],
)
def test_obstacles_are_read_once_wherever_they_are(chart, log):
    Path("o.xml").write_text(f"<root>{OBSTACLES}</root>")
    assert list(load(chart, log, radius=0.2)[0].movers.values()) == DISKS


def test_the_planners_default_size(caplog):
    scene, _ = load(MAP, holding(AASIPP, OBSTACLES.replace(' size="0.1"', "")))
    assert scene.movers[1].radius == Real("1/2") and "has radius 0.5" in caplog.text


@pytest.mark.parametrize(
    ("log", "message"),
    [
        (naming("gone.xml"), "'gone.xml' is not found.*put it beside the log"),
        (naming("map"), "map: <dynamicobstacles> is missing"),
        (holding(AASIPP, OBSTACLES.replace("<section", "<action")), "only <section>"),
        (holding(AASIPP, OBSTACLES.replace('"0.5"', '"-1"')), "the obstacle runs backwards"),
    ],
)
def test_bad_obstacles(log, message):
    with pytest.raises(InputError, match=message):
        load(MAP, log)


def test_dynamic_obstacles_are_as_large_as_the_robots():
    chart = INPUT + "\ndynamic_obstacles:\n  cart: [{x: 9, y: 1, t: 2}, {x: 7, y: 3, t: 2.5}]\n"
    assert list(load(chart, OUTPUT, radius=0.1)[0].movers.values()) == DISKS[:1]
    with pytest.raises(InputError, match=r"dynamic_obstacles: .*--radius"):
        load(chart, OUTPUT)
