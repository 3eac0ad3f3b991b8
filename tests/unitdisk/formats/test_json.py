import json
from fractions import Fraction
from pathlib import Path

import pytest

from kernel import Bend, Circle, InputError, LimitError, Move, Plan, Point, Real, Scene, Yield
from unitdisk import formats

CASES = Path(__file__).parents[2] / "cases"
ROBOT = '"starts": [[0, 0]], "targets": [[5, 0]]'
MOVE = '"robot": 0, "start": 0, "end": 1, "to": [5, 0]'
SCENE = Scene(
    starts=[(2, 2), (2, 9)],
    targets=[(18, 10**20), ("17+sqrt(2)", 5)],
    radius="1/3",
    labeled=True,
    boundary=[(0, 0), (20, 0), Bend((0, 0), "ccw"), (0, 20)],
    obstacles=[[(8, 4)], Circle((15, 9), 1)],
    name="café",
)
PLAN = Plan(
    [Move(0, 0, 4, (-1, 0)), Move(0, 4, "11/2", (0, 1), (0, 0), "cw")],
    [Yield(0, [3, 5], 0, "11/2", "1/5")],
)


def saved(text):
    Path("f.json").write_text(text, encoding="utf-8")
    return "f.json"


def failure(read, text, **options):
    with pytest.raises(InputError) as caught:
        read(saved(text), **options)
    assert str(caught.value).startswith("f.json: ")
    return str(caught.value).removeprefix("f.json: ")


def test_what_is_written_reads_back():
    formats.write_scene(SCENE, "s")
    formats.write_plan(PLAN, "p")
    assert formats.read_scene("s") == formats.SceneFile(SCENE, True, ())
    assert formats.read_plan("p") == PLAN
    assert '\n    [18, "100000000000000000000"],\n' in Path("s").read_text()
    assert '\n    {"robot": 0, "start": 0, "end": 4, "to": [-1, 0]},\n' in Path("p").read_text()


@pytest.mark.parametrize("case", sorted(CASES.glob("certify/*/")), ids=lambda path: path.name)
def test_cases_survive_a_round_trip(case):
    scene, plan = formats.read_scene(case / "scene.json"), formats.read_plan(case / "plan.json")
    assert formats.scene_from_json(formats.scene_to_json(scene.scene)) == scene.scene
    assert formats.plan_from_json(formats.plan_to_json(plan)) == plan


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.1", Fraction(1, 10)),
        ("1.000000000000000000001", 1 + Fraction(1, 10**21)),
        ("1E-400", Fraction(1, 10**400)),
        ("1" + "0" * 5000, Real(10) ** 5000),
        ('"√4"', 2),
    ],
    ids=range(5),
)
def test_a_number_means_its_text(text, value):
    assert formats.read_scene(saved(f'{{{ROBOT}, "radius": {text}}}')).scene.radius == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("NaN", "nan is not a finite number"),
        ("-Infinity", "-inf is not a finite number"),
        ("true", "expected a number, found true"),
        ("null", "expected a number, found null"),
        ("[1]", "expected a number, found a list of 1"),
        ('"1/0"', "division by"),
        ('"sqrt(-1)"', "negative"),
        ("1e999999999", "10^7 bits"),
        pytest.param("9" * 200_000, "100,000 characters", id="long"),
    ],
)
def test_a_bad_number_is_placed(text, cause):
    message = failure(formats.read_scene, f'{{"starts": [[0, {text}]], "targets": [[0, 0]]}}')
    assert message.startswith("starts[0][1]: ")
    assert cause in message


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ('"raduis": 1', "unknown key 'raduis'; did you mean 'radius'?"),
        ('"radius": 0', "radius: must be positive"),
        ('"starts": []', "the key 'starts' is given twice"),
        ('"obstacles": [{"disk": 1, "disk": 2}]', "obstacles[0]: the key 'disk' is given twice"),
        ('"obstacles": [{}]', 'obstacles[0]: expected an object with either "polygon"'),
        ('"obstacles": [{"polygon": []}]', "obstacles[0].polygon: a ring needs"),
        ('"obstacles": [{"disk": {"center": [0, 0], "radius": -1}}]', "obstacles[0].disk.radius"),
        ('"boundary": [[0, 0], {"center": [0, 0], "turn": []}]', "boundary[1].turn: expected"),
        ('"boundary": [[0, 0, 0]]', "boundary[0]: expected a point [x, y], found a list of 3"),
        ('"labeled": 1', "labeled: expected true or false, found the number 1"),
        ('"name": 1', "name: expected text"),
        ('"format": "unitdisk-scene/4"', "format: 'unitdisk-scene/4' is newer"),
        ('"format": []', "format: expected 'unitdisk-scene/1'"),
        ('"format": "unitdisk-plan/1"', "this is a plan, where a scene is expected"),
        ("\n  oops", "line 2, column 3: not valid JSON"),
        pytest.param('"name": ' + "[" * 10**6, "the JSON is past the limit of nesting", id="deep"),
    ],
)
def test_bad_scenes(extra, message):
    assert failure(formats.read_scene, f"{{{ROBOT}, {extra}}}").startswith(message)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "the file is empty"),
        ("hello", "not a plan in a known format; it begins 'hello'"),
        ("[]", "expected an object that holds a plan"),
        ("{}", "the key 'moves' is missing"),
        (f"{{{ROBOT}}}", "this is a scene, where a plan is expected"),
        ('{"format": "unitdisk-proof/1"}', "this is a proof, where a plan is expected"),
        (f'{{"moves": [{{{MOVE}, "turn": "cw"}}]}}', "moves[0]: an arc needs both"),
        (f'{{"moves": [{{{MOVE}, "centre": 1}}]}}', "moves[0]: unknown key 'centre'; did you"),
        ('{"moves": [{"robot": 0.5, "start": 0, "end": 1, "to": 0}]}', "moves[0].robot: expected"),
        ('{"moves": [{"robot": -1, "start": 0, "end": 1, "to": 0}]}', "moves[0].robot: expected"),
        ('{"moves": [{"robot": 0, "start": 1, "end": 1, "to": [0, 0]}]}', "moves[0]: start (1)"),
    ],
)
def test_bad_plans(text, message):
    assert failure(formats.read_plan, text).startswith(message)


def test_options_override_the_file():
    formats.write_scene(SCENE, "s")
    found = formats.read_scene("s", radius=0.1, robots=1, labeled=False, map_file="m")
    assert found.scene == SCENE.replace(
        starts=SCENE.starts[:1], targets=SCENE.targets[:1], radius="1/10", labeled=False
    )
    assert found.notes == ("m is not used: only a MovingAI scenario takes a map",)


@pytest.mark.parametrize("count", [-1, 2])
def test_an_impossible_robot_count(count):
    assert failure(formats.read_scene, f"{{{ROBOT}}}", robots=count).endswith("the file has 1")


@pytest.mark.parametrize("radius", [0, "1/0", "x", True, float("nan")])
def test_a_bad_radius_option(radius):
    with pytest.raises(InputError, match=r"^radius: "):
        formats.read_scene(saved(f"{{{ROBOT}}}"), radius=radius)


def test_a_number_that_would_not_read_back_is_not_written():
    with pytest.raises(LimitError, match=r"^s: a number could not be read back.*100,000 char"):
        formats.write_scene(SCENE.replace(radius="10**-100000"), "s")
    assert not list(Path().iterdir())


def test_dump_json_spells_exact_values():
    data = {"a": [Point(1, "1/2"), Fraction(3), 10**15], "b": {"c": 0.5, "d": None, "e": True}}
    plain = {"a": [[1, "1/2"], 3, "1000000000000000"], "b": data["b"]}
    assert json.loads(formats.dump_json(data)) == plain
