"""Logs of many sections are read as columns. They must mean exactly what their text says."""

import random
from fractions import Fraction
from pathlib import Path

import pytest

import unitdisk
from kernel import InputError, Move, Plan
from unitdisk._kernel.model.waypoints import Waypoints

from .test_logs import MAP

COUNTS = (1100, 0, 1100)
DURATIONS = ["1", "23.086792", "9.536743e-07", "1.50", "0.1234567890123", "1e+2"]
NAMES = {
    "aasipp": ("start.x", "start.y", "goal.x", "goal.y"),
    "ccbs": ("start_j", "start_i", "goal_j", "goal_i"),
}


def walks():
    """For each robot, its sections as text: x, y, the next x, y, and a duration."""
    rng, found = random.Random(1), []
    for y, count in enumerate(COUNTS):
        xs = ["0", *rng.choices(["0", "0.1", "1.0", "1", "-0.25"], k=count)]
        found.append([[xs[k], y, xs[k + 1], y, rng.choice(DURATIONS)] for k in range(count)])
    return found


def by_hand(paths):
    moves = []
    for robot, sections in enumerate(paths):
        time = 0
        for x, y, u, v, duration in (map(Fraction, section) for section in sections):
            moves += [Move(robot, time, time + duration, (u, v))] if (x, y) != (u, v) else []
            time += duration
    return Plan(moves)


def saved(kind, paths, edit=("", "")):
    def attributes(values):
        return " ".join(
            f'{k}="{v}"' for k, v in zip((*NAMES[kind], "duration"), values, strict=False)
        )

    tasks = [attributes([0, y, path[-1][2] if path else 0, y]) for y, path in enumerate(paths)]
    log = "".join(
        f"<agent {task if kind == 'aasipp' else f'''number='{k}' '''}><path>"
        + "".join(f"<section {attributes(section)}/>" for section in path)
        + "</path></agent>"
        for k, (task, path) in enumerate(zip(tasks, paths, strict=True))
    )
    head = "".join(f"<agent {task}/>" for task in tasks if kind == "ccbs")
    Path("map.xml").write_text(MAP)
    Path("log.xml").write_text(f"<root>{head}<log>{log}</log></root>".replace(*edit, 1))
    return "map.xml", "log.xml"


@pytest.mark.parametrize("kind", NAMES)
def test_times_are_the_exact_sums(kind):
    _, plan = unitdisk.load(*saved(kind, walks()), radius="1/4")
    assert isinstance(plan.moves, Waypoints)
    assert plan == by_hand(walks())


@pytest.mark.parametrize(
    ("column", "text"), [(2, "0.50000000000000001"), (4, "1.00000000000000001"), (4, "1e-30")]
)
def test_what_no_double_tells_apart_is_kept(column, text):
    paths = walks()
    paths[2][-1][2] = "0.5"
    paths[2][-1][column] = text
    assert unitdisk.load(*saved("aasipp", paths), radius="1/4")[1] == by_hand(paths)


@pytest.mark.parametrize("section", [0, 700, 1099])
@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({0: "0.7"}, "teleport|is not its start"),
        ({1: "7"}, "teleport|is not its start"),
        ({4: "-1"}, "runs backwards"),
        ({4: "nan"}, "expected a decimal number"),
        ({3: "7", 4: "0"}, "teleport"),
    ],
)
def test_a_fault_is_named_by_its_section(section, changes, cause):
    paths = walks()
    del paths[2][section + 1 :]
    paths[0] *= 2
    paths[0][1100] = [paths[0][1099][2], *paths[0][0][1:]]
    for column, text in changes.items():
        paths[2][section][column] = text
    place = rf"log.xml.*agent\[2\]/path/section\[{section}\]"
    with pytest.raises(InputError, match=f"{place}.*({cause})"):
        unitdisk.load(*saved("aasipp", paths), radius="1/4")


@pytest.mark.parametrize(
    ("edit", "cause"),
    [(("duration=", "time="), "'duration' is missing"), (("<section", "<step"), "only <section>")],
)
def test_a_section_of_another_shape(edit, cause):
    with pytest.raises(InputError, match=cause):
        unitdisk.load(*saved("aasipp", walks(), edit), radius="1/4")


def test_long_paths_in_both_the_task_and_the_log():
    paths = walks()
    chart, log = saved("aasipp", [paths[0], [], paths[2]])
    text = Path(log).read_text()
    agents = text.removeprefix("<root><log>").removesuffix("</log></root>")
    more = agents[: agents.index("</agent>")].replace('y="0"', 'y="3"') + "</agent>"
    Path(log).write_text(text.replace("<root>", f"<root><agents>{agents}{more}</agents>"))
    paths.append([[x, 3, u, 3, duration] for x, _, u, _, duration in paths[0]])
    assert unitdisk.load(chart, log, radius="1/4")[1] == by_hand(paths)
