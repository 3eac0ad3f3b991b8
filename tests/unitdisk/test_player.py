"""Finding faults and robots in the player, with a mouse, keys and fingers."""

import math

import pytest
from playwright.sync_api import expect

import unitdisk
from kernel import Move, Plan, Real, Scene
from tests.unitdisk.test_browser import GRAZE, PASS, browser, shown  # noqa: F401

DESK = {"viewport": {"width": 1280, "height": 800}}
PHONE = {"viewport": {"width": 390, "height": 720}, "has_touch": True, "is_mobile": True}
# Robot 0 drives out along y = 0 and back, at speed 1. It passes 1.2 from robot 1 at times 10 and
# 70, so they overlap for 1.6 either way. At times 30 and 50 it passes 0.5 from the tip of a wall.
WALL = [(30, -0.5), (28, -6), (32, -6)]
YARD = Scene([(0, 0), (10, 1.2)], [(0, 0), (10, 1.2)], obstacles=[WALL], labeled=True)
TOUR = Plan([Move(0, 0, 40, (40, 0)), Move(0, 40, 80, (0, 0))])
COLOR = """([x, y]) => {
    const at = onScreen([(x - data.origin[0]) / data.unit, (data.origin[1] - y) / data.unit]);
    return [...canvas.getContext("2d").getImageData(...at, 1, 1).data];
}"""


@pytest.fixture
def show(browser, tmp_path):  # noqa: F811
    pages, troubles, path = [], [], tmp_path / "page.html"

    def load(scene, plan, device=DESK, **options):
        pages.append(page := browser.new_page(**device))
        page.on("pageerror", lambda x: troubles.append(x))
        unitdisk.animate(scene, plan, **options).save(path)
        page.goto(path.as_uri())
        return page

    yield load
    for page in pages:
        page.close()
    assert not troubles


def is_red(page, x, y):
    red, green, blue, alpha = page.evaluate(COLOR, [x, y])
    return alpha > 100 and red > 200 and max(green, blue) < 150


def pixel_of(page, robot):
    (x, y), box = shown(page)["pixels"][robot], page.locator("#robots").bounding_box()
    assert 0 < x < box["width"] and 0 < y < box["height"]
    return box["x"] + x, box["y"] + y


def test_play_stops_at_each_collision(show):
    page = show(YARD, TOUR)
    page.select_option("#speed", "64")
    page.keyboard.press("Home")
    for number, time in enumerate((10, 30, 50, 70), 1):
        page.click("#play")
        expect(page.locator("#count")).to_have_text(f"{number} of 4 faults")
        expect(page.locator("#play")).to_have_text("Play")
        assert shown(page)["time"] == pytest.approx(time)


def test_a_collision_too_brief_for_a_frame_shows_in_play_and_on_the_slider(show):
    hair = (0.123, 2 - Real("10**-30"))
    page = show(Scene([(-6, 0), hair], [(6, 0), hair]), PASS)
    page.locator("#scrub").fill("0.51")
    assert is_red(page, 0.123, 2.8)
    page.uncheck("#stops")
    page.select_option("#speed", "8")
    page.keyboard.press("Home")
    assert not is_red(page, 0.123, 2.8)
    page.evaluate("""() => {
        window.said = "";
        const note = () => (said += readout.textContent);
        new MutationObserver(note).observe(readout, { childList: true });
    }""")
    page.click("#play")
    expect(page.locator("#clock")).to_have_text("12 / 12", timeout=30_000)
    assert "robot 0 overlaps robot 1 by 1e-30" in page.evaluate("said")


def test_robots_are_red_for_as_long_as_they_overlap(show):
    page = show(YARD, TOUR)
    for time, red in ((8.3, False), (8.5, True), (11.5, True), (11.7, False), (69, True)):
        page.locator("#scrub").fill(f"{time / 80:g}")
        assert is_red(page, 10, 1.95) == is_red(page, min(time, 80 - time), -0.75) == red
    line = page.locator("#marks").bounding_box()
    page.mouse.click(line["x"] + line["width"] * 71 / 80, line["y"] + 5)
    assert shown(page)["time"] == pytest.approx(70) and is_red(page, 10, 1.95)
    assert page.inner_text("#readout").endswith("by 0.8 at worst, from 68.4 to 71.6")


def test_the_list_brings_each_fault_into_view_and_marks_its_wall(show):
    page = show(YARD, TOUR)
    pair, wall = "robot 0 overlaps robot 1 by 0.8", "robot 0 overlaps obstacle 0 by 0.5"
    rows = page.locator("#rows button")
    expect(rows).to_have_text([f"10: {pair}", f"30: {wall}", f"50: {wall}", f"70: {pair}"])
    for _ in range(3):
        page.keyboard.press("+")
    for button, time in (("#next", 30), ("#previous", 10), ("#previous", 70), ("#next", 10)):
        page.click(button)
        assert shown(page)["time"] == pytest.approx(time) and pixel_of(page, 0)
    rows.nth(2).click()
    page.click("#fit")
    assert page.inner_text("#count") == "3 of 4 faults"
    assert is_red(page, 31, -3.25) and not is_red(page, 30, -6)


def test_a_robot_can_be_found_and_chosen(show):
    starts = [(6 * k, 0) for k in range(20)]
    targets = [(x, 30) for x, _ in starts]
    plan = Plan(Move(k, 0, 10 + k, target) for k, target in enumerate(targets))
    page = show(Scene(starts, targets, labeled=True), plan)
    assert not page.evaluate(COLOR, [102, 15])[3]
    page.select_option("#chooser", label="robot 17")
    assert page.inner_text("#journey").startswith("robot 17: target (102, 30), arrives at 27,")
    assert page.evaluate(COLOR, [102, 15])[3] and page.evaluate(COLOR, [102.7, 30])[3]
    page.mouse.click(*pixel_of(page, 3))
    assert page.input_value("#chooser") == "3" and not page.evaluate(COLOR, [102, 15])[3]
    written = page.evaluate("""() => {
        const written = [];
        CanvasRenderingContext2D.prototype.fillText = (label) => written.push(label);
        player.seek(1);
        return written;
    }""")
    assert written == list(range(20))


def test_a_phone(show):
    page = show(YARD, TOUR, PHONE)
    page.tap("#next")
    assert shown(page)["time"] == pytest.approx(30)
    page.tap("#fit")
    page.touchscreen.tap(*pixel_of(page, 1))
    expect(page.locator("#journey")).to_contain_text("robot 1: target (10, 1.2)")
    assert page.locator("#scrub").bounding_box()["width"] > 350
    cut = "x => x.scrollWidth > x.clientWidth || x.scrollHeight > x.clientHeight"
    assert not any(page.locator(x).evaluate(cut) for x in ("html", "header", "#readout", "aside"))
    before, touch = math.dist(*shown(page)["pixels"]), page.context.new_cdp_session(page)
    for kind, half in (("touchStart", 40), ("touchMove", 60), ("touchMove", 80), ("touchEnd", 0)):
        fingers = [{"x": 195 + side * half, "y": 250, "id": side + 1} for side in (-1, 1) if half]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    page.wait_for_function("() => !gesture.pointers.size")
    assert math.dist(*shown(page)["pixels"]) == pytest.approx(2 * before)
    assert page.input_value("#chooser") == "1"


def test_space_presses_the_button_that_has_the_focus(show):
    page = show(GRAZE, PASS)
    before = math.dist(*shown(page)["pixels"])
    page.keyboard.press("Tab")
    expect(page.locator("#in")).to_be_focused()
    page.keyboard.press("Space")
    assert math.dist(*shown(page)["pixels"]) == pytest.approx(1.5 * before)
    assert not shown(page)["playing"]


def test_the_chart_has_the_least_gap_and_the_page_a_legend(show):
    page = show(YARD, TOUR)
    expect(page.locator("#gap-low")).to_have_text("-0.8")
    gaps = page.evaluate("leastGaps()")
    for time, gap in ((8, math.hypot(2, 1.2) - 2), (10, -0.8), (20, 1), (30, -0.5)):
        assert gaps[5 * time] == pytest.approx(gap)
    assert gaps[5 * 31] == pytest.approx(math.hypot(1, 0.5) - 1)
    expect(page.locator("#legend li").first).to_be_visible()


def test_other_faults_stand_beside_the_overlaps_and_names_stay_text(show):
    name = "<b>&amp;</script>"
    scene = Scene(YARD.starts, [(0, 9), (10, 1.2)], labeled=True, names=[name, "tug"])
    page = show(scene, TOUR, max_speed="1/2")
    page.select_option("#chooser", "0")
    rows = "\n".join(page.locator("#rows button").all_text_contents())
    assert rows.count(f"{name} overlaps tug") == 2 and "speed:" in rows and "target-missed:" in rows
    assert page.inner_text("#journey").startswith(name) and not page.locator("b").count()
    leap = Plan([Move(0, 0, 40, (40, 0)), Move(0, 40, 80, (0, 0), from_=(39, 0))])
    rows = "\n".join(show(YARD, leap).locator("#rows button").all_text_contents())
    assert rows.count("overlaps") == 4 and rows.count("jump:") == 1


def test_a_long_list_has_only_the_rows_in_view(show):
    starts = [(0, 0), *((5 * k, 1.2) for k in range(1, 21))]
    laps = Plan(Move(0, k, k + 1, (0 if k % 2 else 105, 0)) for k in range(50))
    page = show(Scene(starts, starts), laps)
    page.keyboard.press("Home")
    page.click("#previous")
    assert page.inner_text("#count") == "1,000 of 1,000 faults"
    expect(page.locator("#rows [aria-current=true]")).to_be_in_viewport()
    assert page.locator("#rows button").count() < 20
