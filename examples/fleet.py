"""Plans for a fleet in a small warehouse, and writes it as an SVG that plays by itself.

python examples/fleet.py docs/fleet.svg
"""

import random
import sys
from pathlib import Path

import unitdisk

WIDTH, HEIGHT, RADIUS, ROBOTS = 27, 11, 0.4, 48
SHELVES = [(x, y) for x in (3, 11, 19) for y in (2, 7)]


def warehouse():
    blocks = [[(x, y), (x + 5, y), (x + 5, y + 2), (x, y + 2)] for x, y in SHELVES]
    taken = {(x + i, y + j) for x, y in SHELVES for i in range(5) for j in range(2)}
    cells = [(x + 0.5, y + 0.5) for x in range(WIDTH) for y in range(HEIGHT) if (x, y) not in taken]
    room, rng = [(0, 0), (WIDTH, 0), (WIDTH, HEIGHT), (0, HEIGHT)], random.Random(0)
    return unitdisk.Scene(*(rng.sample(cells, ROBOTS) for _ in "st"), RADIUS, True, room, blocks)


def picture(scene, plan):
    end = float(plan.makespan) + 3
    lines = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="810">']
    lines.append(f'<rect width="{WIDTH}" height="{HEIGHT}" fill="#f6f6f2"/>')
    lines += [f'<rect x="{x}" y="{y}" width="5" height="2" fill="#778"/>' for x, y in SHELVES]
    for robot, (start, target) in enumerate(zip(scene.starts, scene.targets, strict=True)):
        stops = [(0, start)]
        for move in (move for move in plan.moves if move.robot == robot):
            stops += [(float(move.start) + 1, stops[-1][1]), (float(move.end) + 1, move.to)]
        stops.append((end, target))
        times = ";".join(f"{t / end:.5g}" for t, _ in stops)
        places = ";".join(f"{float(p.x):g} {float(p.y):g}" for _, p in stops)
        colour, (x, y) = f"hsl({robot * 137 % 360},60%,50%)", map(float, target)
        lines += [
            f'<circle cx="{x}" cy="{y}" r="{RADIUS}" fill="{colour}" opacity=".2"/>',
            f'<circle r="{RADIUS}" fill="{colour}"><animateTransform attributeName="transform" '
            f'type="translate" dur="{end / 3:.1f}s" repeatCount="indefinite" '
            f'keyTimes="{times}" values="{places}"/></circle>',
        ]
    return "\n".join([*lines, "</svg>\n"])


if __name__ == "__main__":
    outcome = unitdisk.plan(warehouse(), minimize="makespan")
    print(f"makespan {outcome.makespan}, and at least {outcome.makespan_lower_bound:.3f}")
    Path(sys.argv[1]).write_text(picture(outcome.scene, outcome.plan))
