"""Radii, transient robots, moving disks, curves and jumps in our own files."""

from pathlib import Path

import pytest

import unitdisk
from kernel import InputError, Move, Plan, Real, Scene
from unitdisk import formats

ENDS = {"starts": [[0, 0], [0, 9]], "targets": [[5, 0], [5, 9]]}
STEP = {"start": 0, "end": 1, "to": [5, 0]}
UNEQUAL = Scene(ENDS["starts"], ENDS["targets"], radii=[2, 3])


def moving(*moves):
    return {"obstacles": [{"disk": {"center": [20, 20], "radius": 1, "moves": list(moves)}}]}


NEWER = [
    ({"radii": [1, 2]}, "radii"),
    ({"transient": True}, "transient"),
    (moving(STEP), "obstacles[0].disk.moves"),
]


def failure(call, *arguments, **options):
    with pytest.raises(InputError) as caught:
        call(*arguments, **options)
    return str(caught.value)


@pytest.mark.parametrize(("extra", "key"), NEWER)
def test_a_newer_key_needs_the_newer_version_or_none(extra, key):
    written = formats.scene_to_json(formats.scene_from_json(ENDS | extra))
    assert written["format"] == "unitdisk-scene/2"
    message = failure(formats.scene_from_json, ENDS | extra | {"format": "unitdisk-scene/1"})
    assert message.startswith(f"{key}: ") and "unitdisk-scene/2" in message


@pytest.mark.parametrize("extra", [{"via": [[1, 1]]}, {"from": [0, 1]}])
def test_the_same_for_plans(extra):
    data = {"moves": [{"robot": 0} | STEP | extra]}
    assert formats.plan_to_json(formats.plan_from_json(data))["format"] == "unitdisk-plan/2"
    message = failure(formats.plan_from_json, data | {"format": "unitdisk-plan/1"})
    assert message.startswith(f"moves[0].{next(iter(extra))}: ")


def test_version_1_is_written_when_it_can_be():
    data = ENDS | moving() | {"format": "unitdisk-scene/2", "radii": [2, 2], "transient": False}
    written = formats.scene_to_json(formats.scene_from_json(data))
    assert (written["format"], written["radius"]) == ("unitdisk-scene/1", 2)


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ({"radius": 1, "radii": [1, 1]}, "radii: give either"),
        ({"radii": [1]}, "radii: 1 given for 2 robots"),
        ({"radii": [1, 0]}, "radii[1]: must be positive"),
        ({"radii": 1}, "radii: expected a list"),
        ({"transient": "yes"}, "transient: expected true or false"),
        (moving(STEP | {"robot": 0}), "obstacles[0].disk.moves[0]: unknown key 'robot'"),
        (moving(STEP, STEP), "obstacles[0].disk: moves[1]: the disk is busy"),
        (moving(STEP | {"via": [[0, 0]] * 15}), "obstacles[0].disk.moves[0]: a curve of degree 16"),
    ],
)
def test_bad_scenes(extra, message):
    assert failure(formats.scene_from_json, ENDS | extra).startswith(message)


@pytest.mark.parametrize("in_a_file", [False, True])
def test_options_and_radii(in_a_file):
    def scene(**options):
        unitdisk.write_scene(UNEQUAL, "s")
        return unitdisk.load("s" if in_a_file else UNEQUAL, Plan(), **options)[0]

    Path("one").write_text("1,1,7,7")
    Path("two").write_text("1,1,7,7\n1,20,7,20")
    assert (scene(robots=1).radius, scene(robots=1).radii) == (2, None)
    assert scene(robots=0).starts == ()
    assert (scene(radius=1).radius, scene(radius=1).radii) == (1, None)
    assert scene(positions="two").radii == (2, 3)
    assert scene(positions="two", robots=1).radius == 2
    assert scene(positions="one", radius=0.5).radius == Real("1/2")
    assert "the scene has 2 radii" in failure(scene, positions="one")


@pytest.mark.parametrize(
    ("command", "extra", "key"),
    [(command, *newer) for command in ("plan", "refute", "certify") for newer in NEWER]
    + [("check", {"transient": True}, "transient")],
)
def test_what_cannot_honour_a_key_refuses_it(run, command, extra, key):
    Path("s").write_text(formats.dump_json(ENDS | extra))
    proof = [Path(__file__).parent / "stored" / "proof-1-states.json"] * (command == "certify")
    result = run(command, "s", *proof)
    assert result.code == 2 and f"error: s: {key}: " in result.err


@pytest.mark.parametrize(
    "flag", ["--jump-tolerance=0", "--goal-tolerance=1", "--max-speed=1", "--interpolate=cubic"]
)
def test_a_proof_takes_no_limits(run, flag):
    Path("s").write_text(formats.dump_json(ENDS))
    result = run("certify", "s", Path(__file__).parent / "stored" / "proof-1-states.json", flag)
    assert result.code == 2 and flag.partition("=")[0] in result.err


def test_waypoints_hold_a_transient_robots_span_and_no_curve_or_jump():
    scene = UNEQUAL.replace(transient=True)
    plan = Plan([Move(1, 2, 3, (0, 9)), Move(1, 3, 4, (5, 9)), Move(1, 4, 6, (5, 9))])
    text = formats.waypoints_text(scene, plan)
    assert text.split()[1:] == ["1,2,0,9", "1,3,0,9", "1,4,5,9", "1,6,5,9"]
    assert formats.plan_from_csv(scene, text) == plan
    for key, extra in (("via", {"via": [(1, 1)]}), ("from", {"from_": (1, 1)})):
        plan = Plan([Move(0, 0, 1, (5, 0), **extra)])
        assert failure(formats.waypoints_text, scene, plan).startswith(f"moves[0].{key}: ")
