import re
from xml.etree import ElementTree

import pytest

import unitdisk
from kernel import Circle, Move, Plan, Scene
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


def test_the_optional_layers():
    assert not {"free-space", "clearance"} & layers(unitdisk.draw(SCENE).svg).keys()
    found = layers(unitdisk.draw(SCENE, free_space=True, clearance=True).svg)
    unit = float(found["starts"][0].get("r"))
    assert [float(c.get("r")) / unit for c in found["clearance"]] == pytest.approx([3, 3], abs=1e-3)
    widths = [float(path.get("stroke-width")) for path in found["free-space"]]
    assert sum(widths) / 2 == pytest.approx(2 * unit, abs=0.02)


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
