import re
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.interpolate import BPoly

import unitdisk
from kernel import Circle, Move, MovingDisk, Plan, Scene
from tests.scenes import CASES

NASTY = '<script>document.title="x"</script>&amp;]]>"\x00\x1b\ud800\uffff é $title'
SCENE = Scene([(5, 0)], [(0, 5)], obstacles=[Circle((0, 0), 2), [(9, 9)], [(9, 0), (9, 4)]])
TURN = Plan([Move(0, 0, 1, (0, 5), (0, 0), "ccw")])


def layers(svg):
    return {g.get("class"): list(g) for g in ElementTree.fromstring(svg) if g.get("class")}


def center(circle):
    return complex(float(circle.get("cx")), float(circle.get("cy")))


def test_an_arc_is_a_true_arc_and_y_points_up():
    found = layers(unitdisk.draw(SCENE, TURN).svg)
    disk, (start,), (target,) = found["obstacles"][0], found["starts"], found["targets"]
    unit = float(start.get("r"))
    assert float(disk.get("r")) == pytest.approx(2 * unit, abs=0.02)
    assert center(start) - center(disk) == pytest.approx(5 * unit, abs=0.05)
    assert center(target) - center(disk) == pytest.approx(-5j * unit, abs=0.05)
    arc = re.fullmatch(r"M\S+ \S+A(\S+) \1 0 0 0 \S+ \S+", found["paths"][0].get("d"))
    assert float(arc[1]) == pytest.approx(5 * unit, abs=0.05)


@pytest.mark.parametrize("degree", [2, 3, 4, 9, 15])
def test_a_curve_is_drawn_true_and_fills_the_picture(degree):
    via = [(k, 40 * (-1) ** k) for k in range(1, degree)]
    scene, plan = Scene([(0, 0)], [(20, 0)]), Plan([Move(0, 0, 1, (20, 0), via=via)])
    svg = unitdisk.draw(scene, plan).svg
    found = layers(svg)
    origin, data = center(found["starts"][0]), found["paths"][0].get("d")
    unit = (center(found["targets"][0]) - origin).real / 20
    curve = BPoly(np.array([[complex(x, -y)] for x, y in [(0, 0), *via, (20, 0)]]), [0, 1])
    pieces, here, u = re.findall("[QC]([^QC]+)", data), origin, np.linspace(0, 1, 9)
    assert (len(pieces) == 1) == (degree <= 3) and "L" not in data
    for k, piece in enumerate(pieces):
        controls = [here, *np.array(piece.split(), dtype=float).view(complex)]
        drawn, here = BPoly(np.array(controls)[:, None], [0, 1])(u), controls[-1]
        assert drawn == pytest.approx(origin + unit * curve((k + u) / len(pieces)), abs=0.05)
    heights = (origin + unit * curve(np.linspace(0, 1, 999))).imag
    spare = heights.min(), float(ElementTree.fromstring(svg).get("height")) - heights.max()
    assert spare == pytest.approx((14 + unit, 14 + unit), abs=2)


def test_each_robot_has_its_own_size():
    scene = Scene([(0, 0), (9, 0)], [(0, 9), (9, 9)], labeled=True, radii=[2, "1/2"])
    found = layers(svg := unitdisk.draw(scene.replace(obstacles=[[(20, 0)]]), free_space=True).svg)
    unit = abs(center(found["starts"][0]) - center(found["starts"][1])) / 9
    for name in ("starts", "targets"):
        assert [float(c.get("r")) / unit for c in found[name]] == pytest.approx([2, 0.5], abs=1e-3)
    rims = [float(x) / unit for x in re.findall(r'class="edges" d="M[^A]+A(\S+)', svg)]
    assert rims == pytest.approx([0.5, 2], abs=1e-3)


def test_a_moving_obstacle_is_shown_where_it_strikes():
    disk = MovingDisk((0, -9), 2, [Move(0, 5, 14, (0, 0))])
    scene = Scene([(-6, 0)], [(0, "5/2")], obstacles=[disk])
    assert {"mover-starts", "mover-paths"} <= layers(unitdisk.draw(scene).svg).keys()
    found = layers(unitdisk.draw(scene, Plan([Move(0, 0, 1, (0, "5/2"))])).svg)
    (robot, outline), (mover,) = found["violation"], found["movers"]
    unit = float(robot.get("r"))
    assert 2.49 < abs(center(robot) - center(mover)) / unit < 3.01
    rim = complex(*map(float, re.match(r"M(\S+) (\S+?)A", outline.get("d")).groups()))
    assert rim - center(mover) == pytest.approx(2 * unit, abs=0.05)


def test_a_robot_that_has_left_is_not_shown_at_a_violation():
    scene = Scene([(0, 9), (-6, 0)], [(3, 9), (6, 0)], obstacles=[[(0, 0)]], transient=True)
    found = layers(unitdisk.draw(scene, Plan([Move(0, 0, 1, (3, 9)), Move(1, 2, 3, (6, 0))])).svg)
    assert len(found["robots"]) == 1 and [x.text for x in found["numbers"]] == ["1"]


def test_a_jump_is_marked_and_judged_by_its_tolerance():
    scene = Scene([(0, 0)], [(8, 0)])
    plan = Plan([Move(0, 0, 1, (4, 0)), Move(0, 1, 2, (8, "1/4"), from_=(4, "1/2"))])
    found = layers(unitdisk.draw(scene, plan).svg)
    assert "jump" in found["caption"][0].text and found["paths"][0].get("d").count("M") == 2
    found = layers(unitdisk.draw(scene, plan, jump_tolerance="1/2", goal_tolerance="1/4").svg)
    (start,), (_, ring) = found["starts"], found["jumps"]
    assert "violation" not in found
    assert center(ring) - center(start) == pytest.approx(
        (4 - 0.5j) * float(start.get("r")), abs=0.1
    )
    with pytest.raises(ValueError, match="are for plans"):
        unitdisk.draw(scene, jump_tolerance="1/2")


def test_a_robot_that_is_too_fast_is_shown_on_its_fast_move():
    scene, plan = Scene([(0, 0)], [(9, 0)]), Plan([Move(0, 0, 6, (6, 0)), Move(0, 6, 7, (9, 0))])
    assert "violation" not in layers(unitdisk.draw(scene, plan, max_speed=3).svg)
    found = layers(unitdisk.draw(scene, plan, max_speed=2).svg)
    (start,), (robot,) = found["starts"], found["violation"]
    assert 5.99 < (center(robot) - center(start)).real / float(start.get("r")) < 9.01
    assert "speed" in found["caption"][0].text


def test_the_chart_of_a_late_plan_begins_with_it():
    found = Plan([Move(0, 1_700_000_000, 1_700_000_002, (1, 0))])._repr_svg_()
    assert layers(found)["bars"][0].get("width") == "720" and "time 1700000000" in found


def test_a_trace_is_drawn_alone(run, tmp_path):
    (trace := tmp_path / "t.csv").write_text("robot,time,x,y\n0,0,0,0\n0,1,4,0\n")
    assert run("draw", trace, "--radius", 1, "-o", tmp_path / "a.svg").code == 0
    assert "paths" in layers(unitdisk.draw(trace, radius=1).svg)
    assert (tmp_path / "a.svg").read_text() == unitdisk.draw(trace, radius=1).svg
    assert "--radius" in run("draw", trace, "-o", tmp_path / "b.svg").err


def test_the_optional_layers():
    assert not {"free-space", "clearance"} & layers(unitdisk.draw(SCENE).svg).keys()
    found = layers(unitdisk.draw(SCENE, free_space=True, clearance=True).svg)
    unit = float(found["starts"][0].get("r"))
    assert [float(c.get("r")) / unit for c in found["clearance"]] == pytest.approx([3, 3], abs=1e-3)
    assert [x.get("class") for x in found["free-space"]] == ["faces", "edges"]


@pytest.mark.parametrize("folder", sorted((CASES / "certify").iterdir()), ids=lambda p: p.name)
def test_a_violation_is_shown_exactly_when_there_is_one(folder):
    scene, plan = unitdisk.load(folder / "scene.json", folder / "plan.json")
    found = layers(unitdisk.draw(scene, plan).svg)
    assert ("violation" in found) == folder.name.endswith("fails")
    assert ("yields" in found) == bool(plan.yields)
    assert "nan" not in unitdisk.animate(scene, plan).html.lower()


def test_a_violation_is_shown_at_its_moment():
    scene = Scene([(-6, 0), (1, 1.5)], [(6, 0), (1, 1.5)])
    found = layers(unitdisk.draw(scene, Plan([Move(0, 0, 1, (6, 0))])).svg)
    mover, other = found["violation"]
    assert center(mover) - center(other) == pytest.approx(1.5j * float(mover.get("r")), abs=0.05)


def test_a_leader_on_a_rest_point_can_be_drawn():
    scene = Scene([(-6, 0), (0, 0)], [(6, 0), (0, 0)])
    plan = Plan([Move(0, 0, 1, (6, 0))], [unitdisk.Yield(0, [1], 0, 1)])
    assert "jump" in layers(unitdisk.draw(scene, plan).svg)["caption"][0].text


@pytest.mark.parametrize("name", ["monotone", "hourglass"])
def test_a_proof_shows_its_fences(name):
    built = unitdisk.construct(name, "1.3")
    found = layers(unitdisk.draw(built.scene, built.proof, caption=False).svg)
    paths = [x for x in found["fences"] if x.get("d")]
    assert len(paths) == (len(built.proof.fences) or 1) and "caption" not in found
    flawed = layers(unitdisk.draw(built.scene, built.proof, radius=0.5).svg)
    assert any("the proof is invalid" in line.text for line in flawed["caption"])


def test_a_far_or_tiny_scene_looks_the_same():
    moved = {"shift": (10**40, -(10**40)), "scale": "10**-30"}
    far = unitdisk.draw(SCENE.transformed(**moved), TURN.transformed(**moved))
    assert far.svg == unitdisk.draw(SCENE, TURN).svg


def test_a_name_stays_text():
    svg = unitdisk.draw(SCENE.replace(name=NASTY)).svg
    assert layers(svg)["caption"][0].text.startswith('<script>document.title="x"</script>&amp;')
    assert "<script" not in svg and svg.isascii()


def test_values_display_themselves_in_a_notebook():
    assert len(layers(SCENE._repr_svg_())["obstacles"]) == 3
    assert len(layers(TURN._repr_svg_())["bars"]) == 1
    assert "paths" in layers(unitdisk.plan(SCENE)._repr_svg_())
    assert layers(Scene([], [])._repr_svg_()) == {} and "bars" not in layers(Plan()._repr_svg_())


def test_contacts_can_be_left_out():
    scene, plan = Scene([(-6, 0), (0, 2)], [(6, 0), (0, 2)]), Plan([Move(0, 0, 1, (6, 0))])
    assert "robot 0 touches robot 1" in unitdisk.animate(scene, plan).html
    assert "robot 0 touches" not in unitdisk.animate(scene, plan, contacts=False).html


def test_the_command(run, tmp_path):
    scene, plan = (CASES / "certify" / "graze-fails" / f"{x}.json" for x in ("scene", "plan"))
    for name, start in (("a.svg", "<svg"), ("a.HTML", "<!doctype")):
        assert run("draw", scene, plan, "-o", tmp_path / name).code == 0
        assert (tmp_path / name).read_text().startswith(start)
    result = run("draw", scene, "-o", tmp_path / "a.png")
    assert result.code == 2 and ".svg or .html" in result.err
    unitdisk.write_scene(Scene([(0, 0)], [("10**200", 0)]), tmp_path / "wide.json")
    result = run("draw", tmp_path / "wide.json", "-o", tmp_path / "b.svg")
    assert result.code == 2 and "10^100" in result.err and not (tmp_path / "b.svg").exists()


def overflight(height, along=(6, 0), **more):
    """Robot 0 flies over robot 1, which hovers at z = 1."""
    x, y = along
    scene = Scene([(-x, -y, height), (0, 0, 1)], [(x, y, height), (0, 0, 1)], **more)
    return scene, Plan([Move(0, 0, 12, (x, y, height))])


def side_layers(svg):
    return {g.get("class"): list(g) for g in layers(svg)["side"]}


@pytest.mark.parametrize(("along", "axis"), [((6, 1), "x"), ((1, 6), "y")])
def test_the_side_view_shows_z_against_the_longer_axis(along, axis):
    svg = unitdisk.draw(*overflight(3, along)).svg
    side = side_layers(svg)
    (flier, hoverer), unit = side["starts"], float(layers(svg)["starts"][0].get("r"))
    assert center(flier) - center(hoverer) == pytest.approx((-6 - 2j) * unit, abs=0.05)
    assert side["heading"][1].text == f"from the side: {axis} to the right, z from 1 to 3"
    assert "violation" not in {*side, *layers(svg)}


def test_downwash_gives_ellipses_and_a_fault_is_red_in_both_views():
    svg = unitdisk.draw(*overflight(4, downwash=2)).svg
    upper, lower = side_layers(svg)["violation"]
    unit = float(upper.get("rx"))
    assert float(upper.get("ry")) == pytest.approx(2 * unit, abs=0.02)
    assert center(upper) - center(lower) == pytest.approx(-3j * unit, abs=0.05)
    assert len(layers(svg)["violation"]) == 2


def test_what_has_no_z_shows_only_from_above():
    disk = MovingDisk((0, 9), 1, [Move(0, 0, 1, (3, 9))])
    scene = Scene([(0, 0), (5, 0)], [(0, 0), (5, 0)], obstacles=[disk, [(0.5, 0)]])
    plan = Plan([Move(0, 0, 1, (0, 0, 50), from_=(0, 0, 1))])
    side = side_layers(unitdisk.draw(scene, plan, free_space=True).svg)
    assert set(side) == {"heading", "paths", "starts", "robots", "violation", "numbers"}
    assert len(side["starts"]) == len(side["violation"]) == 1


def test_clearance_from_walls_is_measured_from_above():
    scene, plan = overflight(3, obstacles=[[(0, 4)]])
    found = layers(unitdisk.draw(scene, plan, clearance=True).svg)
    unit = float(found["starts"][0].get("r"))
    assert float(found["clearance"][0].get("r")) == pytest.approx(4 * unit, abs=0.05)


def test_a_scene_displays_its_heights_unless_they_are_all_the_same():
    assert len(side_layers(overflight(3)[0]._repr_svg_())["targets"]) == 2
    level = Scene([(0, 0, 2)], [(5, 0, 2)])
    assert level._repr_svg_() == Scene([(0, 0)], [(5, 0)])._repr_svg_()
