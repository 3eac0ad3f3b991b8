"""Orders in files, commands, pictures and the dispatcher."""

import json
from pathlib import Path

import pytest

import unitdisk
from tests.scenes import CASES
from unitdisk import Dispatcher, InputError, Point
from unitdisk.drawing.subject import Subject


@pytest.fixture(autouse=True)
def in_an_empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def case(name):
    return [CASES / "late" / f"order-{name}" / f"{x}.json" for x in ("scene", "order")]


def test_a_fault_comes_with_its_state(run):
    data = run("certify", *case("standing"), "--json").json
    assert data == unitdisk.certify(*case("standing")).to_json()
    assert data["violation"]["finished"] == [1, 1]
    assert data["violation"]["positions"] == [["0", "0"], ["0", "0"]]


@pytest.mark.parametrize("flag", ["--contacts", "--safe-delay", "--max-speed=1", "--jobs=2"])
def test_flags_for_plans_are_refused(run, flag):
    result = run("certify", *case("valid"), flag)
    assert result.code == 2 and "is an order" in result.err and flag.split("=")[0] in result.err


def test_what_needs_times_refuses_an_order():
    for function in (unitdisk.load, unitdisk.largest_safe_radius):
        with pytest.raises(InputError, match="this is an order, where a plan is expected"):
            function(*case("valid"))


@pytest.mark.parametrize(
    ("change", "says"),
    [
        ({"paths": [[]]}, r"paths\[0\]: a path needs at least one point"),
        ({"paths": [[[0, 0, 0]]]}, r"paths\[0\]\[0\]: expected a point"),
        ({"waits": [{"robot": 0, "leg": 3, "after": [1, 0]}]}, r"waits\[0\]: robot 0 has no leg 3"),
        ({"waits": [{"robot": 0, "leg": 0, "after": [2, 0]}]}, r"after: no robot 2"),
        ({"waits": [{"robot": 0, "leg": -1, "after": [1, 0]}]}, "expected a leg's index"),
        ({"waits": [{"robot": 0, "leg": 0, "after": 1}]}, "a robot and its leg"),
        ({"wait": []}, "did you mean 'waits'"),
        ({"format": "unitdisk-order/2"}, "upgrade"),
    ],
)
def test_a_malformed_file(change, says):
    Path("bad.json").write_text(json.dumps(json.loads(case("valid")[1].read_text()) | change))
    with pytest.raises(InputError, match=f"bad.json: .*{says}"):
        unitdisk.load_order("bad.json")


def test_the_dispatcher_holds_a_robot_until_its_wait_is_met():
    dispatcher = Dispatcher(unitdisk.load_order(case("valid")[1]))
    assert (dispatcher.legs(0), dispatcher.route(1)) == (range(3), (Point(0, -3),))
    assert dispatcher.finish(1, 0) == dispatcher.finish(0, 0) == ()
    misuse = {(1, 1): "waits for leg 1", (0, 0): "already", (0, 2): "before", (-1, 0): "no robot"}
    for call, says in misuse.items():
        with pytest.raises(InputError, match=says):
            dispatcher.finish(*call)
    assert (dispatcher.finished, dispatcher.waits_for(1)) == ((1, 1), ((0, 1),))
    assert dispatcher.finish(0, 1) == (1,)
    assert dispatcher.route(1) == (Point(0, 3), Point(0, 9))
    for call in (0, 2), (1, 1), (1, 2):
        assert not dispatcher.done
        dispatcher.finish(*call)
    assert dispatcher.done


def test_each_seed_plays_its_own_valid_run():
    pages = [unitdisk.animate(*case("valid"), seed=seed).html for seed in (0, 0, 1, 2)]
    assert all("the order is valid" in page for page in pages)
    assert pages[0] == pages[1] and len({page.replace("seed 1", "seed 2") for page in pages}) == 3


@pytest.mark.parametrize(
    ("name", "ends"), [("deadlock", [(-3, 0), (0, -3)]), ("standing", [(0, 0), (0, 0)])]
)
def test_an_invalid_order_is_played_up_to_its_fault(run, name, ends):
    scene, order = case(name)
    subject = Subject.of_order(unitdisk.load_scene(scene), unitdisk.load_order(order), 5)
    assert list(subject.motion.final_positions()) == [Point(*end) for end in ends]
    for output in ("run.svg", "run.html"):
        assert run("draw", scene, order, "-o", output, "--seed", 5).code == 0
        assert "the order is invalid" in Path(output).read_text()
