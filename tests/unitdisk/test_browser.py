"""The animation in headless Chromium. With UNITDISK_NEED_BROWSER set, no browser is a failure."""

import os
import shutil
from pathlib import Path

import mpmath
import pytest
from playwright.sync_api import expect, sync_playwright

import unitdisk
from kernel import Move, MovingDisk, Plan, Real, Scene, Yield
from tests.evaluator import Evaluator
from tests.scenes import CASES
from tests.tight import TURN_AND_SHIFT

EXAMPLES = Path(__file__).parents[2] / "examples"
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
GRAZE = Scene([(-6, 0), (0, 2)], [(6, 0), (0, 2)])
PASS = Plan([Move(0, 0, 12, (6, 0))])
ALPHAS = """() => player.shown().pixels.map(([x, y]) =>
    document.getElementById("robots").getContext("2d").getImageData(x, y, 1, 1).data[3])"""


@pytest.fixture(scope="module")
def browser():
    path = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if path is None:
        stop = pytest.fail if os.environ.get("UNITDISK_NEED_BROWSER") else pytest.skip
        stop("there is no chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE)


@pytest.fixture
def show(browser, tmp_path):
    """Opens an animation. Any error in the page, or request for another file, fails the test."""
    page, troubles, path = browser.new_page(), [], tmp_path / "page.html"
    page.on("pageerror", lambda x: troubles.append(x))
    page.on("console", lambda x: x.type == "error" and troubles.append(x))
    page.on("request", lambda x: x.url == path.as_uri() or troubles.append(x.url))

    def load(scene, plan=None, wrap=lambda animation: animation.html):
        path.write_text(wrap(unitdisk.animate(scene, plan)))
        page.goto(path.as_uri())
        return page

    yield load
    page.close()
    assert not troubles


def shown(page):
    return page.evaluate("player.shown()")


def squeeze(**motion):
    scene = unitdisk.load_scene(EXAMPLES / "squeeze.json").transformed(**motion)
    return scene, unitdisk.plan(scene, concurrent=True).plan


def case(name):
    return unitdisk.load(*(CASES / "certify" / name / f"{x}.json" for x in ("scene", "plan")))


@pytest.mark.parametrize(
    ("pair", "error"),
    [
        (squeeze, 1e-9),
        (lambda: squeeze(**TURN_AND_SHIFT), 1e-6),
        (lambda: case("waltz-touches"), 1e-9),
        (lambda: case("yield-tapered-touches"), 1e-9),
        (lambda: case("hourglass-touches"), 1e-9),
    ],
)
def test_the_positions_shown_are_the_kernels(show, pair, error):
    scene, plan = pair()
    page, times = show(scene, plan), [plan.makespan * k / 37 for k in range(38)]
    for time, exact in zip(times, unitdisk.positions_at(scene, plan, times), strict=True):
        page.evaluate("time => player.seek(time)", float(time))
        seen = [complex(*p) for p in shown(page)["positions"]]
        assert seen == pytest.approx([complex(*map(float, p)) for p in exact], abs=error, rel=0)


def test_curves_jumps_and_moving_obstacles_are_where_the_evaluator_has_them(show):
    wave = [(k, 5 * (-1) ** k) for k in range(1, 15)]
    turn = Move(0, 6, 9, (0, -20), (0, -25), "ccw")
    disk = MovingDisk((-9, -25), 2, [Move(0, 1, 5, (5, -25), via=[(0, -35)]), turn])
    scene = Scene([(0, 0), (0, 9)], [(15, 0), (9, 9)], obstacles=[[(30, 0)], disk], radii=[1, 2])
    moves = [Move(0, 0, 4, (15, 0), via=wave), Move(1, 1, 2, (0, 9.5), from_=(0, 9.5))]
    plan = Plan([*moves, Move(1, 3, 4, (9, 9), via=[(3, 15), (6, 12)], from_=(0.5, 9.5))])
    page, judge = show(scene, plan), Evaluator(scene, plan, mpmath.fp)
    for time in (k * 9 / 37 for k in range(38)):
        page.evaluate("time => player.seek(time)", time)
        now = shown(page)
        seen = [complex(*p) for p in (*now["positions"], now["obstacles"]["1"])]
        assert seen == pytest.approx([judge.position(k, time) for k in range(3)], abs=1e-9)


def painted(page, x, y):
    """Whether the canvas is painted at a point of the scene."""
    script = """([x, y]) => {
        const at = [(x - data.origin[0]) / data.unit, (data.origin[1] - y) / data.unit];
        return canvas.getContext("2d").getImageData(...onScreen(at), 1, 1).data[3] > 0;
    }"""
    return page.evaluate(script, [x, y])


def test_bodies_are_painted_at_their_sizes_while_they_exist(show):
    disk = MovingDisk((0, 9), 1.5, [Move(0, 0, 9, (9, 9))])
    scene = Scene([(0, 0), (9, 0)], [(0, 0), (9, 0)], obstacles=[disk], radii=[0.5, 3])
    plan = Plan([Move(0, 0, 2, (0, 0)), Move(1, 1, 3, (9, 0))])
    page = show(scene.replace(transient=True), plan)
    for time, there in ((0, [1, 0]), (1, [1, 1]), (2, [1, 1]), (3, [0, 1]), (9, [0, 0])):
        page.evaluate("time => player.seek(time)", time)
        assert [p is not None for p in shown(page)["positions"]] == there
        assert [painted(page, 0.4, 0), painted(page, 6.1, 0)] == there
        assert not painted(page, 0.6, 0) and not painted(page, 5.9, 0)
        assert painted(page, time, 7.6) and not painted(page, time, 7.4)


@pytest.mark.parametrize("epoch", [1_700_000_000, 1_700_000_000 * 10**9])
def test_a_late_plan_plays_from_its_first_move(show, epoch):
    page = show(GRAZE, Plan([Move(0, epoch, epoch + 12, (6, 0))]))
    assert mark(page, "#contacts") == pytest.approx(0.5, abs=0.005)
    page.locator("#scrub").fill("0.25")
    assert shown(page)["positions"][0] == pytest.approx([-3, 0])
    assert shown(page)["time"] == float(epoch + 3)
    expect(page.locator("#clock")).to_have_text(f"{epoch} + 3 / 12")


def test_robots_are_painted_on_the_figure(show):
    page = show(GRAZE, PASS)
    page.keyboard.press("+")
    page.keyboard.press("End")
    target = page.locator(".targets circle").first.bounding_box()
    stage = page.locator("#stage").bounding_box()
    x, y = shown(page)["pixels"][0]
    assert stage["x"] + x == pytest.approx(target["x"] + target["width"] / 2, abs=1)
    assert stage["y"] + y == pytest.approx(target["y"] + target["height"] / 2, abs=1)
    page.keyboard.press("0")
    assert all(page.evaluate(ALPHAS))


def test_play_pause_scrub_and_speed(show):
    page = show(GRAZE, PASS)
    page.click("#play")
    expect(page.locator("#clock")).not_to_have_text("0 / 12")
    page.keyboard.press("Space")
    expect(page.locator("#play")).to_have_text("Play")
    assert 0 < shown(page)["time"] < 12
    page.locator("#scrub").fill("0.25")
    assert shown(page)["positions"][0] == pytest.approx([-3, 0])
    page.select_option("#speed", "1")
    for key in ("]", "ArrowRight"):
        page.keyboard.press(key)
    assert shown(page)["time"] == pytest.approx(3.2)
    for key in ("]", "]", "Space"):
        page.keyboard.press(key)
    expect(page.locator("#clock")).to_have_text("12 / 12", timeout=30_000)
    assert not shown(page)["playing"]


def test_pan_and_zoom(show):
    page = show(GRAZE, PASS)

    def pixels():
        return [complex(*p) for p in shown(page)["pixels"]]

    first = pixels()
    page.mouse.move(300, 300)
    page.mouse.down()
    page.mouse.move(340, 310)
    page.mouse.up()
    assert pixels() == pytest.approx([p + 40 + 10j for p in first])
    page.keyboard.press("Shift+ArrowRight")
    assert pixels() == pytest.approx([p - 20 + 10j for p in first])
    box = page.get_attribute("#figure", "viewBox")
    page.mouse.wheel(0, -200)
    expect(page.locator("#figure")).not_to_have_attribute("viewBox", box)
    assert abs(pixels()[0] - pixels()[1]) > 1.2 * abs(first[0] - first[1])
    page.click("#fit")
    assert pixels() == pytest.approx(first)


def mark(page, name):
    """The share of the time line at which a mark stands."""
    box, line = (page.locator(x).bounding_box() for x in (name, "#line svg"))
    return (box["x"] + box["width"] / 2 - line["x"]) / line["width"]


def test_a_contact_is_marked_and_can_be_reached(show):
    page = show(GRAZE, PASS)
    assert mark(page, "#contacts") == pytest.approx(0.5, abs=0.005)
    page.keyboard.press("c")
    assert shown(page)["time"] == 6
    assert page.inner_text("#readout") == "robot 0 touches robot 1"


def test_many_yields_show_their_contacts_by_the_law(show):
    """The leader passes 1.5 below a row of robots, so it touches each for √1.75 either way."""
    row = [(5 * k, 1.5) for k in range(401)]
    scene = Scene([(-5, 0), *row, (2010, 2)], [(2015, 0), *row, (2010, 2)])
    yields = [Yield(0, [k + 1], 5 * k + 3, 5 * k + 7) for k in range(401)]
    page = show(scene, Plan([Move(0, 0, 2020, (2015, 0))], yields))
    assert page.is_visible("#by-law")
    for time, other in ((11.3, 2), (11.4, None), (2015, 402)):
        page.evaluate("time => player.seek(time)", time)
        assert page.inner_text("#readout") == (f"robot 0 touches robot {other}" if other else "")
    assert show(GRAZE, PASS).is_hidden("#by-law")


def test_the_page_opens_at_the_violation(show):
    hair = (3, 2 - Real("10**-30"))
    page = show(Scene([(-6, 0), hair], [(6, 0), hair]), PASS)
    assert shown(page)["time"] == 9 and mark(page, "#violations") == pytest.approx(0.75, abs=0.005)
    assert "overlaps robot 1 by 1e-30" in page.inner_text("#readout")
    assert page.inner_text("#verdict").startswith("invalid")


def test_a_name_is_text(show):
    name = (
        '<script>window.hacked=1</script></title><img src=x onerror="window.hacked=1"> $js &lt; é'
    )
    page = show(GRAZE.replace(name=name), PASS)
    assert page.inner_text("h1") == page.title() == name
    assert page.evaluate("window.hacked") is None and page.locator("img").count() == 0


def test_a_notebook_embeds_the_page(show):
    page = show(GRAZE.replace(name='"&lt;'), PASS, wrap=lambda x: x._repr_html_())
    frame = page.frame_locator("iframe")
    expect(frame.locator("h1")).to_have_text('"&lt;')
    expect(frame.locator("#clock")).to_have_text("0 / 12")


def test_a_scene_alone_has_no_time_line(show):
    page = show(GRAZE)
    assert page.is_hidden("#play") and all(page.evaluate(ALPHAS))


def test_five_hundred_robots(show):
    starts = [(3 * (k % 25), 3 * (k // 25)) for k in range(500)]
    targets = [(x + 1, y + 2) for x, y in starts]
    page = show(Scene(starts, targets), Plan(Move(k, 0, 1, p) for k, p in enumerate(targets)))
    page.keyboard.press("End")
    seen = [complex(*p) for p in shown(page)["positions"]]
    assert seen == pytest.approx([complex(*p) for p in targets]) and all(page.evaluate(ALPHAS))


def test_names_are_shown_as_text(show):
    name = '</script><b>&"'
    page = show(GRAZE.replace(names=[name, "tug_7"]), PASS)
    page.evaluate("""() => {
        window.written = [];
        CanvasRenderingContext2D.prototype.fillText = (label) => written.push(label);
        player.seek(6);
    }""")
    expect(page.locator("#readout")).to_have_text(f"{name} touches tug_7")
    assert set(page.evaluate("written")) == {name, "tug_7"}
    (x, y), box = shown(page)["pixels"][1], page.locator("#robots").bounding_box()
    page.mouse.move(box["x"] + x, box["y"] + y)
    expect(page.locator("#readout")).to_contain_text("tug_7 at (0, 2)")
    assert page.locator("b").count() == 0


def test_an_overflight_is_played_in_two_views_and_its_gap_counts_height(show):
    def page_at(height):
        scene = Scene([(-6, 0, 1), (0, 0, 0)], [(6, 0, 2 * height - 1), (0, 0, 0)], downwash=2)
        page = show(scene, Plan([Move(0, 0, 12, scene.targets[0], via=[(0, 0, height)])]))
        page.evaluate("player.seek(6)")
        return page

    def reds(page):
        return page.evaluate("""() => [...player.shown().pixels, ...player.shown().sidePixels].map(
            ([x, y]) => pen.getImageData(x + 0.7 * sizeOnScreen(0), y, 1, 1).data[0] > 200)""")

    page = page_at(6)
    flier, hoverer = shown(page)["positions"]
    assert flier + hoverer == pytest.approx([0, 0, 6, 0, 0, 0], abs=1e-9)
    assert page.evaluate("gapAt(6, wallGrid())") == pytest.approx(6 / 2 - 2)
    assert reds(page) == [False] * 4
    page = page_at(3)
    assert page.evaluate("gapAt(6, wallGrid())") == pytest.approx(3 / 2 - 2)
    assert reds(page) == [True] * 4
