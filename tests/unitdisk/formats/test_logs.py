"""Other planners' logs. Each sample has two robots on a 3×2 map whose cell (2, 0) is blocked.

Robot 0 waits one unit, then goes from (0, 0) to (1, 0). Robot 1 goes from (0, 1) to (2, 1).
"""

from pathlib import Path

import pytest

import unitdisk
from kernel import InputError, Move, Plan, Point, Real

GRID = '<map><grid width="3" height="2"><row>0 0 1</row><row>0 0 0</row></grid></map>'
MAP = f"<root>{GRID}</root>"
CCBS_SECOND = """<agent number="1"><path>
<section start_i="1" start_j="0" goal_i="1" goal_j="2" duration="2.1000000000000001"/>
</path></agent>"""
CCBS = f"""<root>
<agent start_i="0" start_j="0" goal_i="0" goal_j="1"/>
<agent start_i="1" start_j="0" goal_i="1" goal_j="2"/>
<log><agent number="0"><path>
<section start_i="0" start_j="0" goal_i="0" goal_j="0" duration="1"/>
<section start_i="0" start_j="0" goal_i="0" goal_j="1" duration="1.0"/>
</path></agent>{CCBS_SECOND}</log></root>"""
AASIPP_PATH = """<path pathfound="true">
<section start.x="0" start.y="1" goal.x="2" goal.y="1" duration="2.1"/></path>"""
AASIPP_SECOND = f"""<agent id="1" size="0.40000001" start.x="0" start.y="1" goal.x="2" goal.y="1">
{AASIPP_PATH}</agent>"""
AASIPP = f"""<root><log><summary agentssolved="2 (100.000000%)"/>
<agent id="0" size="0.40000001" start.x="0" start.y="0" goal.x="1" goal.y="0"><path>
<section start.x="0" start.y="0" goal.x="0" goal.y="0" duration="0"/>
<section start.x="0" start.y="0" goal.x="0" goal.y="0" duration="1"/>
<section start.x="0" start.y="0" goal.x="1" goal.y="0" duration="1"/>
</path></agent>{AASIPP_SECOND}</log></root>"""
TASK = """<agents><defaultparameters size="0.4"/>
<agent id="0" start.x="0" start.y="0" goal.x="1" goal.y="0"/>
<agent id="1" start.x="0" start.y="1" goal.x="2" goal.y="1"/></agents>"""
ALL_IN_ONE = AASIPP.replace('<summary agentssolved="2 (100.000000%)"/>', "").replace(
    "<root>", f"<root>{TASK}{GRID}"
)
MOVINGAI = "type octile\nheight 2\nwidth 3\nmap\n..@\n...\n"
SCENARIO = "version 1\n" + "".join(
    f"0 m.map 3 2 {row} 1\n" for row in ("0 0 1 0", "0 1 2 1", "1 1 0 0")
)
STEPS = "0:(0,0),(0,1),\n1:(0,0),(1,1),\n2:(1,0),(2,1),\n"
LACAM = f"agents=2\nsolved=1\nstarts=(0,0),(0,1),\ngoals=(1,0),(2,1),\nsolution=\n{STEPS}"
INPUT = """map: {dimensions: [3, 2], obstacles: [[2, 0]]}
agents:
- {name: a, start: [0, 0], goal: [1, 0]}
- {name: b, start: [0, 1], goal: [2, 1]}
"""
OUTPUT_SECOND = "  agent1: [{x: 0, y: 1, t: 0}, {x: 2, y: 1, t: 2.1}]\n"
OUTPUT = (
    "statistics: {cost: 4}\nschedule:\n"
    "  agent0: [{x: 0, y: 0, t: 0}, {x: 0, y: 0, t: 1}, {x: 1, y: 0, t: 2}]\n" + OUTPUT_SECOND
)
PLAN = Plan([Move(0, 1, 2, (1, 0)), Move(1, 0, "21/10", (2, 1))])
PAIRS = {
    "ccbs": (MAP, CCBS),
    "aasipp": (MAP, AASIPP),
    "all-in-one": (ALL_IN_ONE, ALL_IN_ONE),
    "libmrp": (INPUT, OUTPUT),
    "lacam": (MOVINGAI, LACAM),
    "scenario": (SCENARIO, LACAM),
}


def load(chart, log, **options):
    Path("m.map").write_text(MOVINGAI)
    Path("map").write_text(chart)
    Path("log").write_text(log)
    return unitdisk.load("map", "log", **options)


@pytest.mark.parametrize("name", ["ccbs", "aasipp", "all-in-one", "libmrp"])
def test_the_motion_keeps_the_planners_coordinates(name):
    scene, plan = load(*PAIRS[name], radius=0.5)
    assert plan == PLAN
    assert scene.labeled and scene.targets == (Point(1, 0), Point(2, 1))
    corners = {(x, y) for x in (1.5, 2.5) for y in (-0.5, 0.5)}
    assert {(float(p.x), float(p.y)) for p in scene.obstacles[0].vertices} == corners


@pytest.mark.parametrize("name", PAIRS)
def test_robots_fill_the_rows_exactly(name):
    scene, plan = load(*PAIRS[name], radius=0.5)
    assert unitdisk.certify(scene, plan)
    assert not unitdisk.certify(scene, plan, radius="1/2+10**-30")
    assert unitdisk.largest_safe_radius("map", "log") == Real("1/2")


@pytest.mark.parametrize("name", PAIRS)
def test_the_first_robots_keep_their_paths(name):
    scene, plan = load(*PAIRS[name], radius=0.5, robots=1)
    assert len(scene.starts) == 1 and {move.robot for move in plan.moves} == {0}


@pytest.mark.parametrize("name", ["ccbs", "libmrp", "lacam", "scenario"])
def test_a_radius_is_asked_for(name):
    with pytest.raises(InputError, match="give one with --radius"):
        load(*PAIRS[name])


def test_where_the_radius_comes_from(caplog):
    assert load(MAP, AASIPP)[0].radius == Real("2/5")
    assert load(MAP, AASIPP.replace("0.40000001", "0.50000001"))[0].radius == Real("0.50000001")
    assert load(MAP, AASIPP.replace("0.40000001", "0.3", 1), radius=0.2)[0].radius == Real("1/5")
    config = "<root><algorithm><agent_size>0.3</agent_size></algorithm></root>"
    Path("config.xml").write_text(config)
    assert load(MAP, CCBS)[0].radius == Real("3/10")
    assert "the agent_size in config.xml" in caplog.text
    assert load(MAP, CCBS, radius=0.2)[0].radius == Real("1/5")


def test_a_roadmap_counts_its_nodes_in_order():
    nodes = "".join(f"<node><data>{xy}</data></node>" for xy in ("1,2", "238.71,5"))
    log = """<root><agent start_id="1" goal_id="0"/><log><agent number="0"><path>
    <section start_i="238.71000000000001" start_j="5" goal_i="1" goal_j="2" duration="3"/>
    </path></agent></log></root>"""
    chart = f'<graphml xmlns="urn:graphml"><graph>{nodes}</graph></graphml>'
    scene, plan = load(chart, log, radius=1)
    assert scene.starts == (Point("238.71", 5),) and plan == Plan([Move(0, 0, 3, (1, 2))])
    with pytest.raises(InputError, match="there is no node -1"):
        load(chart, log.replace('goal_id="0"', 'goal_id="-1"'), radius=1)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("ccbs", CCBS_SECOND, ""),
        ("ccbs", 'goal_j="2" duration', 'goal_j="1" duration'),
        ("aasipp", AASIPP_PATH, '<path pathfound="false"/>'),
        ("all-in-one", AASIPP_SECOND, ""),
        ("lacam", STEPS, ""),
        ("libmrp", OUTPUT_SECOND, ""),
        ("libmrp", OUTPUT_SECOND, "  agent1: []\n"),
    ],
)
def test_a_failed_agent_misses_its_target(name, old, new):
    chart, log = PAIRS[name]
    verdict = unitdisk.certify(*load(chart, log.replace(old, new), radius=0.4))
    assert verdict.violation.kind == "target-missed"


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("ccbs", '"0" duration="1"', '"1" duration="1"', r"log: .*section\[1\]: a teleport"),
        ("ccbs", '"1.0"', '"0"', "a teleport: robot 0 goes .* in no time"),
        ("ccbs", '"1.0"', '"-1"', "runs backwards"),
        ("ccbs", '"1.0"', '"nan"', "@duration: expected a decimal"),
        ("ccbs", 'section start_i="1"', 'section start_i="0"', "is not its start"),
        ("ccbs", 'number="1"', 'number="0"', "a second path for agent 0"),
        ("ccbs", 'number="1"', 'number="2"', "the task has 2 agents"),
        ("ccbs", "<section", "<step", "only <section>"),
        ("ccbs", "</log>", "</log><log/>", "<log> is given 2 times"),
        ("ccbs", "</log>", "", "log: not valid XML"),
        ("ccbs", "<root>", '<!DOCTYPE root [<!ENTITY a "b">]><root>', "DOCTYPE"),
        ("ccbs", "0 0 1", "0 0", r"map: map/grid/row\[0\]: a row of 2 cells"),
        ("ccbs", "<row>0 0 0</row>", "", "1 rows, but the height is 2"),
        ("ccbs", MAP, MOVINGAI, "goes with an XML grid map"),
        ("aasipp", '"1" size="0.40000001"', '"1"', "this robot has no size"),
        ("aasipp", AASIPP_SECOND, "", "speaks of 2 agents, but the log lists 1"),
        ("aasipp", "<log>", "<log><obstaclesfilename>o</obstaclesfilename>", "moving obstacles"),
        ("aasipp", '"true"', '"false"', "says that no path was found"),
        ("all-in-one", "<log>", "<dynamicobstacles><obstacle/></dynamicobstacles><log>", "moving"),
        ("all-in-one", 'goal.y="1"/></agents>', 'goal.y="0"/></agents>', "not that of the task"),
        ("lacam", "1:(0,0),(1,1),\n", "", "line 7: expected step 1"),
        ("lacam", "1:(0,0),", "1:", "1 cells for 2 agents"),
        ("lacam", "1:(0,0),", "1:(0,0),x", "expected cells"),
        ("lacam", "0:(0,0)", "0:(1,0)", "is not its start"),
        ("lacam", "goals=", "ends=", "'goals=' is missing"),
        ("scenario", "goals=(1,0)", "goals=(0,0)", "agent 0: the goal is"),
        ("libmrp", "agent1", "agent0", "the key 'agent0' twice"),
        ("libmrp", "agent1", "agent2", "no agent named"),
        ("libmrp", "obstacles:", "dynamic_obstacles:", "moving obstacles"),
        ("libmrp", "goal: [2, 1]", "potentialGoals: [[2, 1]]", "a choice of goals"),
        ("libmrp", "[[2, 0]]", "[[010, 0]]", "expected a whole number"),
        ("libmrp", "{cost: 4}", "[&a [1, 1], &b [*a, *a], *b]", "an alias may stand only"),
        ("libmrp", "{cost: 4}", "[" * 99 + "]" * 99, "limit of 20 levels"),
        ("libmrp", "{cost: 4}", "{cost: 4", "not valid YAML"),
    ],
)
def test_refusals(name, old, new, message):
    with pytest.raises(InputError, match=message):
        load(*(text.replace(old, new) for text in PAIRS[name]))


def test_a_libmrp_schedule_may_use_the_inputs_names():
    assert load(INPUT, OUTPUT.replace("agent0", "a").replace("agent1", "b"), radius=1)[1] == PLAN


def test_a_libmrp_input_alone_is_a_scene():
    scene, _ = load(INPUT, OUTPUT, radius=0.3)
    assert unitdisk.load_scene("map", radius=0.3) == scene
