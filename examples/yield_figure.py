"""Draws three moments of a yield side by side, from the exact positions of a certified plan.

python examples/yield_figure.py docs/yield.svg
"""

import sys
from pathlib import Path

import unitdisk
from unitdisk import Move, Plan, Scene, Yield

REST = (0, 1)
SCENE = Scene(starts=[(-3, 0), REST], targets=[(3, 0), REST])
PLAN = Plan([Move(0, 0, 6, (3, 0))], [Yield(leader=0, robots=[1], start=0, end=6)])
MOMENTS = {0.5: "The leader approaches.", 2.3: "The other gives way.", 5.5: "It is back at rest."}
SCALE, WIDTH, HEIGHT = 34, 270, 200  # pixels in a radius, and the size of one panel
BLUE, ORANGE = "#2b6cb0", "#c05621"


def pixels(point):
    x, y = map(float, point)
    return round(WIDTH / 2 + SCALE * x, 1), round(125 - SCALE * y, 1)


def line(points, colour):
    places = " ".join("{},{}".format(*pixels(point)) for point in points)
    return f'<polyline points="{places}" fill="none" stroke="{colour}"/>'


def circle(point, radius, style):
    x, y = pixels(point)
    return f'<circle cx="{x}" cy="{y}" r="{radius * SCALE:g}" {style}/>'


def label(point, text, colour):
    x, y = pixels(point)
    return f'<text x="{x}" y="{y}" fill="{colour}">{text}</text>'


def panel(leader, yielder, loop, caption):
    yield line([SCENE.starts[0], SCENE.targets[0]], BLUE)
    yield line(loop, ORANGE)
    yield circle(REST, 1, f'fill="none" stroke="{ORANGE}" stroke-dasharray="4 3"')
    for centre, colour in ((leader, BLUE), (yielder, ORANGE)):
        yield circle(centre, 1, f'fill="{colour}" fill-opacity=".2" stroke="{colour}"')
        yield circle(centre, 0.08, f'fill="{colour}"')
    yield label((leader.x, -0.5), "leader", BLUE)
    yield label((yielder.x, yielder.y + 1.2), "yielder", ORANGE)
    yield label((0, -1.7), caption, "#222")


def picture():
    times = [step / 20 for step in range(121)]
    loop = [yielder for _, yielder in unitdisk.positions_at(SCENE, PLAN, times)]
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{3 * WIDTH}" height="{HEIGHT}" '
        f'viewBox="0 0 {3 * WIDTH} {HEIGHT}" font-family="sans-serif" font-size="14" '
        'text-anchor="middle">',
        '<rect width="100%" height="100%" fill="#f6f6f2"/>',
    ]
    for index, (time, caption) in enumerate(MOMENTS.items()):
        [(leader, yielder)] = unitdisk.positions_at(SCENE, PLAN, [time])
        shapes = panel(leader, yielder, loop, caption)
        lines += [f'<g transform="translate({index * WIDTH})">', *shapes, "</g>"]
    return "\n".join([*lines, "</svg>\n"])


if __name__ == "__main__":
    unitdisk.assert_valid(SCENE, PLAN)
    Path(sys.argv[1]).write_text(picture())
