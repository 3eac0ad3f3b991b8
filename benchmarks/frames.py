"""Frames a second in headless Chromium, with no GPU, beside a page with one robot."""

from __future__ import annotations

import shutil

from playwright.sync_api import sync_playwright

import unitdisk

from .harness import Data, MissingError, Rows
from .scenes import movingai

_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
_RATE = """(panning) => new Promise((done) => {
    let frames = 0, start = performance.now();
    const count = (now) => {
        const key = frames % 2 ? "ArrowLeft" : "ArrowRight";
        if (panning) dispatchEvent(new KeyboardEvent("keydown", {key, shiftKey: true}));
        if (++frames < 120) requestAnimationFrame(count);
        else done(1000 * frames / (now - start));
    };
    requestAnimationFrame(count);
})"""


def rows(data: Data) -> Rows:
    if (path := shutil.which("chromium")) is None:
        raise MissingError("no chromium on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_OFFLINE)
        for robots in (1, 500):
            scene, page = movingai(data, "den312d-random-1", robots), browser.new_page()
            page.set_content(
                unitdisk.animate(scene, unitdisk.plan(scene, concurrent=True).plan).html
            )
            page.keyboard.press("Space")
            row = {"robots": robots, "playing": round(page.evaluate(_RATE))}
            for _ in range(3):
                page.keyboard.press("+")
            row["playing, zoomed in"] = round(page.evaluate(_RATE))
            yield row | {"playing and panning": round(page.evaluate(_RATE, True))}
            page.close()
