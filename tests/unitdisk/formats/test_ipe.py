"""Ipe drawings. The expected shapes are worked out from the format's manual."""

import gzip
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

import unitdisk
from kernel import Bend, Circle, InputError, Move, MovingDisk, Plan, Point, Real, Ring, Scene
from unitdisk._kernel.model.proof import Cells, Proof
from unitdisk.formats import read_scene, write_scene

EXAMPLE = Path(__file__).parents[3] / "examples" / "rooms.ipe"
LAYERS = "".join(f'<layer name="{x}"/>' for x in ("boundary", "obstacles", "starts", "targets"))
HEAD = '<?xml version="1.0"?>\n<!DOCTYPE ipe SYSTEM "ipe.dtd">\n<ipe version="70218">'
SQUARE, INNER = "0 0 m 9 0 l 9 9 l 0 9 l h ", "3 3 m 6 3 l 6 6 l 3 6 l h "


def path(data, layer="obstacles", more=""):
    return f'<path layer="{layer}" {more}>{data}</path>'


def circles(layer, *radii):
    return "".join(path(f"{r} 0 0 {r} {50 * k} 0 e", layer) for k, r in enumerate(radii))


@pytest.fixture
def read(tmp_path):
    def read(body, head=HEAD, **options):
        (file := tmp_path / "a.ipe").write_text(f"{head}<page>{LAYERS}{body}</page></ipe>")
        return read_scene(file, **options)

    return read


def noted(found, text):
    return any(text in note for note in found.notes)


def test_the_example():
    bend = Bend((384, 672), "ccw")
    assert read_scene(EXAMPLE).scene == Scene(
        [(128, 624), (128, 720)],
        [(400, 632), (400, 712)],
        16,
        boundary=[(64, 576), (384, 576), bend, (480, 672), bend, (384, 768), (64, 768)],
        obstacles=[[(256, 576), (256, 672)], [(256, 672), (224, 672)], Circle((336, 704), 8)],
    )


@pytest.mark.parametrize(
    ("allowed", "end"), [("affine", (4, 24)), ("rigid", (7, 22)), ("translations", (11, 23))]
)
def test_matrices_of_nested_groups(read, allowed, end):
    # Together the matrices are (x, y) -> (10 - 2y, 21 + 3x).
    more = f'matrix="1 0 0 2 0 0" transformations="{allowed}"'
    inner = f'<path {more}>0 0 m 1 3 l</path><use name="mark/disk(sx)" pos="1 3" {more}/>'
    body = f'<group layer="obstacles" matrix="0 3 -1 0 10 20"><group matrix="1 0 0 1 0.5 0">{inner}'
    line, post = read(body + "</group></group>").scene.obstacles
    half = Point(0, "1/2")
    shift = half + Point(0, int(allowed == "translations"))
    assert line == Ring([(10, "43/2"), Point(*end) + shift])
    assert post == Ring([Point(4, 24) + half])


@pytest.mark.parametrize(
    ("data", "inside", "outside"),
    [
        ("5 0 m 5 0 0 5 0 0 -5 0 a h", (0, 4), (0, -4)),
        ("5 0 m 5 0 0 -5 0 0 -5 0 a h", (0, -4), (0, 4)),
        ("5 0 m 5 0 0 5 0 0 0 -5 a 0 0 l h", (-3, -3), (2, -2)),
        ("5 0 m 5 0 0 5 0 0 4.99924 -0.087262 a 0 0 l h", ("-4.9999", 0), ("-5.0001", 0)),
        ("5 0 m 5 0 0 5 0 0 3.53553 3.53553 a 0 0 l h", (4, "2.999"), (4, "3.001")),
    ],
)
def test_arcs_and_their_mirror_images(read, data, inside, outside):
    for sign in (1, -1):
        found = read(path(data, more=f'matrix="{sign} 0 0 1 0 0"'))
        (ring,) = found.scene.obstacles
        places = [Point(Real(x) * sign, y) for x, y in (inside, outside)]
        assert [ring.locate(p) for p in places] == [1, -1]
        assert noted(found, "off its circle") == ("." in data)


def test_an_open_arc_is_a_thin_wall(read):
    (ring,) = read(path("5 0 m 5 0 0 5 0 0 0 5 a")).scene.obstacles
    assert [ring.locate(Point(*p)) for p in ((3, 4), (3, 3), (1, 1))] == [0, -1, -1]


@pytest.mark.parametrize("hole", [INNER, "1.5 0 0 1.5 4.5 4.5 e "])
def test_a_hole_is_free_and_an_island_in_it_is_solid(read, hole):
    ring, island = read(path(SQUARE + hole + "0.1 0 0 0.1 5 5 e")).scene.obstacles
    assert island == Circle((5, 5), "0.1")
    assert [ring.locate(Point(*p)) for p in (("4.5", "4.5"), (4, 4), (1, 5))] == [-1, -1, 1]


def test_a_boundary_of_several_lines_with_a_hole(read):
    parts = "0 0 m 9 0 l 9 9 l", INNER, "0 0 m 0 9 l 9 9 l"
    found = read("".join(path(x, "boundary") for x in parts))
    assert found.scene.boundary == Ring([(0, 0), (9, 0), (9, 9), (0, 9)])
    assert found.scene.obstacles == (Ring([(3, 3), (6, 3), (6, 6), (3, 6)]),)


@pytest.mark.parametrize(
    ("body", "note"),
    [
        (path("2 0 0 2 0 0 e", more='matrix="0.866025 0.5 -0.5 0.866026 0 0"'), "round but for"),
        (path("0 0 m 9 0 l 9 9 l", more='fill="0"'), "is solid"),
        (path("0 0 m 9 0 l 9 9 l", "boundary"), "does not close"),
        ('<layer name="obstacle"/>' + path(SQUARE, "obstacle"), "did you mean 'obstacles'"),
        ('<view layers="starts" active="starts"/>', "no view shows it"),
        ('</page><page><layer name="alpha"/>', "only page[0]"),
        (circles("starts", 2, 2) + circles("targets", 2, "2.00001"), "taken as 2"),
    ],
)
def test_notes(read, body, note):
    assert noted(read(body), note)


VIEW = '<view layers="obstacles"><transform layer="obstacles" matrix="1 0 0 1 7 0"/></view>'


def test_a_view_moves_its_layer(read):
    found = read(VIEW + path("1 0 0 1 0 0 e"))
    assert found.scene.obstacles == (Circle((7, 0), 1),) and noted(found, "view transforms")


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        *((path(f"0 0 m 1 1 2 0 {x}"), f"('{x}')") for x in "cqsuCL"),
        (path("2 0 0 1 0 0 e"), "page[0]/path[0]: this is an ellipse"),
        (path("1 0 0 1 0 0 e", more='matrix="1 0 0.001 1 0 0"'), "an ellipse"),
        (path("5 0 m 5 0 0 5 0 0 0 5.01 a"), "away from its circle"),
        (path("5 0 m 5 0 0 5 0 0 5 0 a"), "ends where it begins"),
        (path("0 0 m 1,5 2 l"), "'1,5' is neither"),
        (path("0 0 m 1 l"), "takes 2 numbers, not 1"),
        (path("0 0 m 1 1"), "no operator"),
        (path(SQUARE + "1 1 l"), "needs an 'm'"),
        (path(SQUARE, more='matrix="1 0 0 1"'), "6 decimal numbers"),
        (path(SQUARE + "3 0 0 3 9 9 e"), "cross or touch"),
        (path(SQUARE + INNER, more='fillrule="wind"'), "'wind'"),
        (path("0 9 m 5 -8 l -9 3 l 9 3 l -5 -8 l h", more='fillrule="wind"'), "'wind'"),
        (path(SQUARE + "1 0 0 1 50 0 e", "boundary"), "second room"),
        (path(SQUARE, "starts"), "a circle or a mark"),
        (path(SQUARE, "walls"), "no layer 'walls'"),
        (f'<group layer="obstacles" clip="{INNER}"/>', "clip path"),
        ('<use layer="obstacles" name="chair"/>', "'chair' is not a mark"),
        (f"</page><page>{LAYERS}", "keep one of the pages"),
        (VIEW + '<view layers="obstacles"/>', "keep one of the views"),
        (circles("starts", 1), "1 on starts, but 0 on targets"),
        (circles("starts", 1, 2) + circles("targets", 1, 3), "radius is not that of"),
        (path(SQUARE, more='matrix="1 0 0 1 0 &far;0"'), "undefined entity in line 3"),
    ],
)
def test_refusals(read, body, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        read(body)


def test_a_simple_outline_is_the_same_under_either_fill_rule(read):
    assert read(path(SQUARE, more='fillrule="wind"')).scene == read(path(SQUARE)).scene


def test_no_entity_is_defined(read, tmp_path):
    (dtd := tmp_path / "ipe.dtd").write_text('<!ENTITY x "9">')
    for doctype in ('[<!ENTITY x "9">]', f'SYSTEM "{dtd}"', f'[<!ENTITY x SYSTEM "{dtd}">]'):
        with pytest.raises(InputError, match="entit"):
            read(path("0 0 m &x; 0 l"), head=f"<!DOCTYPE ipe {doctype}><ipe>")


def test_other_containers(tmp_path):
    for data, cause in ((b"%PDF-1.4\n\xe2", "ipetoipe -xml"), (gzip.compress(b"<ipe/>"), "gzip")):
        (file := tmp_path / "a.ipe").write_bytes(data)
        with pytest.raises(InputError, match=cause):
            read_scene(file)


def test_radii(read):
    marks = '<use layer="starts" name="mark/disk(sx)"/><use layer="targets" name="mark/box(sx)"/>'
    assert read(marks).scene.radius == 1 and noted(read(marks), "--radius")
    assert read(marks, radius=3).scene.radius == 3 and not read(marks, radius=3).notes
    unequal = circles("starts", 2, 3) + circles("targets", 3, 2)
    assert read(unequal).scene.radii == (2, 3) and read(unequal, robots=1).scene.radius == 2
    with pytest.raises(InputError, match="radius is not that of"):
        read(unequal, labeled=True)
    assert noted(read(unequal, labeled=True, radius=1), "back to front")


NAMES = ['<a href="x">&amp;', "\\input{x}%$", "é\x00\ud800"]
BEND = Bend((0, 0), "ccw")
SCENE = Scene(
    [(0, 0), (3, "1/3"), (6, 0)],
    [(0, 5), (3, 5), (6, "sqrt(26)")],
    radii=["1/3", "sqrt(2)/2", 1],
    labeled=True,
    boundary=[(-20, -20), (20, -20), (20, 20), BEND, (-20, 20)],
    obstacles=[
        Circle((9, 9), "1/7"),
        Circle((9, 0), 0),
        [(9, 1)],
        [(9, 2), (9, 3)],
        [(0, 9), (9, 0), BEND],
        [(0, 9), (9, 0), BEND, (0, 9)],
        [BEND, (0, 9), (9, 0)],
    ],
    name='</ipe> & "it\'s"\n',
    names=NAMES,
)


@pytest.mark.parametrize(
    "scene",
    [
        SCENE,
        SCENE.transformed("sqrt(3)/2", "1/2", (10**9, -(10**9))),
        SCENE.transformed(scale="10**-30").replace(labeled=False),
        SCENE.replace(radii=[1, 1, "1+10**-20"]),
        Scene([], [], "1/3"),
        Scene([], [], obstacles=[[(-9, 0), Bend((0, "10**400/3"), "ccw"), (9, 0)]]),
    ],
)
def test_a_scene_reads_back(tmp_path, scene):
    write_scene(scene, file := tmp_path / "a.ipe")
    found = read_scene(file)
    assert (found.scene, found.scene.names, found.notes) == (scene, scene.names, ())
    root = ElementTree.parse(file).getroot()
    assert 320 < max(map(int, root.find("ipestyle/layout").get("paper").split())) < 730
    for text in root.iter("text"):
        assert re.fullmatch(r"\\texttt\{([a-z0-9 ]|\\symbol\{\d+\})+\}", text.text)


def test_edits_win_over_exact_numbers(tmp_path):
    scene = Scene([(0, "1/3"), (30, 0)], [(0, 9), (30, 9)], labeled=True, names=["a", "b"])
    write_scene(scene, file := tmp_path / "a.ipe")  # at 16 points to the unit
    tree = ElementTree.parse(file)
    page = tree.find("page")
    first, second = page.findall("path[@layer='starts']")
    page.remove(first)
    page.append(first)
    second.set("matrix", "1 0 0 1 0 32")
    words = first.text.split()
    first.text = " ".join([*words[:4], str(int(words[4]) + 16), *words[5:]])
    tree.write(file)
    found = read_scene(file)
    assert found.scene == scene.replace(starts=[(1, "1/3"), (30, 2)]) and noted(found, "edited")


@pytest.mark.parametrize(
    ("field", "changes"),
    [
        ("speeds", {"speeds": [1]}),
        ("accelerations", {"accelerations": [1]}),
        ("transient", {"transient": True}),
        ("downwash", {"downwash": 2}),
        ("a z", {"starts": [(0, 0, 1)]}),
        ("moves", {"obstacles": [MovingDisk((9, 9), 1, [Move(0, 0, 1, (9, 8))])]}),
    ],
)
def test_what_a_drawing_cannot_hold(tmp_path, field, changes):
    with pytest.raises(InputError, match=f"{field}.*cannot be kept"):
        write_scene(Scene([(0, 0)], [(4, 0)]).replace(**changes), tmp_path / "a.ipe")
    assert not list(tmp_path.iterdir())


def test_draw_adds_layers(run, tmp_path):
    scene = Scene([(5, 0)], [(0, 5)])
    corners = [Point(0, 0), Point(9, 0), Point(0, 9)]
    write_scene(scene, source := tmp_path / "scene.json")
    answer, output = tmp_path / "answer.json", tmp_path / "a.ipe"
    for layer, operators, value in (
        ("paths", "ma", Plan([Move(0, 0, 1, (0, 5), (0, 0), "ccw")])),
        ("fences", "mlll", Proof("unsolvable", (Ring(corners),))),
        ("cells", "mlll", Proof("unsolvable", cells=Cells((tuple(corners),)))),
    ):
        (unitdisk.write_plan if layer == "paths" else unitdisk.write_proof)(value, answer)
        result = run("draw", source, answer, "-o", output)
        assert result.code == 0 and ("verdict" in result.err) == (layer != "paths")
        (drawn,) = ElementTree.parse(output).findall(f"page/path[@layer='{layer}']")
        assert "".join(filter(str.isalpha, drawn.text)) == operators
        assert (read_scene(output).scene, read_scene(output).notes) == (scene, ())
    assert "--clearance" in run("draw", source, "--clearance", "-o", output).err
    assert run("convert", EXAMPLE, "-o", output).code == 0
    assert read_scene(output).scene == read_scene(EXAMPLE).scene
