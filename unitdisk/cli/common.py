"""Options, exit codes and output that the commands share."""

from __future__ import annotations

import functools
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from unitdisk.printable import printable_lines

from . import say as say

if TYPE_CHECKING:
    from unitdisk._kernel import Plan, Real, Scene
    from unitdisk.formats import SceneFile

YES, NO, BAD_INPUT, UNDECIDED = 0, 1, 2, 3

Decorator = Callable[[Callable[..., int]], Callable[..., int]]


class ExactNumber(click.ParamType):  # type: ignore[type-arg]
    name = "x"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Real:
        from unitdisk._kernel import Real

        try:
            return Real(value)
        except (ValueError, ZeroDivisionError) as error:
            self.fail(str(error), param, ctx)


@dataclass(frozen=True)
class SceneArgument:
    """The SCENE argument and the options that go with it."""

    path: str
    options: dict[str, Any]

    def load(self, empty: bool = False) -> Scene:
        """With `empty`, a workspace needs no robots."""
        from unitdisk.formats.options import Options, flag
        from unitdisk.loading import load_scene, load_space

        options = Options.of(**self.options)
        for option in options.trace_options() + ["relative"] * options.relative:
            raise click.UsageError(f"{flag(option)} is for waypoints, and none are given")
        read = load_space if empty else load_scene
        return read(self.path, **{key: self.options[key] for key in _SCENE_OPTIONS})

    def load_for_planning(self, empty: bool = False) -> Scene:
        """Like `load`, but a z that is the same everywhere is dropped."""
        from unitdisk.loading import as_scene

        return as_scene(self.load(empty))

    def load_motion(
        self, plan_path: str | None, jump_tolerance: Real | None = None
    ) -> tuple[SceneFile, Plan]:
        """Reads the scene and its plan. Without a plan, SCENE must be a trace, which holds both."""
        from unitdisk.loading import load_motion

        return load_motion(self.path, plan_path, jump_tolerance=jump_tolerance, **self.options)

    @property
    def is_trace(self) -> bool:
        """Whether SCENE names a file of waypoints or curves, and not a scene."""
        from unitdisk.loading import stands_alone

        return stands_alone(self.path)


_SCENE_OPTIONS = {
    "radius": click.option("--radius", type=ExactNumber(), help="The robots' radius, such as 1/3."),
    "robots": click.option("--robots", type=int, metavar="N", help="Keep the first N robots."),
    "labeled": click.option(
        "--labeled/--unlabeled", default=None, help="Whether each robot has a target of its own."
    ),
    "map_file": click.option(
        "--map", "map_file", metavar="FILE", help="A MovingAI scenario's map."
    ),
    "positions": click.option(
        "--positions", metavar="FILE.csv", help="Starts and targets, for a workspace with none."
    ),
    "transient": click.option(
        "--transient",
        is_flag=True,
        callback=lambda _context, _option, given: given or None,
        help="A robot exists only from its first move to its last.",
    ),
    "obstacles": click.option(
        "--obstacles",
        metavar="FILE",
        multiple=True,
        help="Add what is blocked in another workspace, such as a keep-out mask.",
    ),
    "downwash": click.option(
        "--downwash",
        type=ExactNumber(),
        metavar="K",
        help="Robots need K times as much room above one another as side by side.",
    ),
    "from_above": click.option("--from-above", is_flag=True, help="Drop every z."),
}
_MOTION_OPTIONS = {
    "interpolate": click.option(
        "--interpolate",
        type=click.Choice(["linear", "cubic"]),
        default="linear",
        help="How waypoints are joined. Cubic Hermite curves need the columns vx and vy.",
    ),
    "columns": click.option(
        "--columns",
        metavar="NAMES",
        help="A table's columns in order, such as time,robot,x,y. A dash skips one.",
    ),
    "time_unit": click.option(
        "--time-unit",
        type=click.Choice(["ns", "us", "ms", "s"]),
        help="The unit of a table's times, which then become seconds.",
    ),
    "relative": click.option(
        "--relative", is_flag=True, help="Shift each trajectory to begin on its robot's start."
    ),
    "topic": click.option(
        "--topic", metavar="NAME", multiple=True, help="A bag's topic that holds one robot."
    ),
    "frame": click.option("--frame", metavar="NAME", help="The frame in which a bag is judged."),
    "child": click.option(
        "--child", metavar="NAME", multiple=True, help="A bag's frame to follow as a robot."
    ),
}
# The flags of `loading.LimitOptions`, for `certify`, `audit` and `draw`.
_LIMIT_OPTIONS: dict[str, Decorator] = {
    "jump_tolerance": click.option(
        "--jump-tolerance",
        type=ExactNumber(),
        metavar="D",
        help="How far from where a robot stands its move may begin. [default: 0]",
    ),
    "goal_tolerance": click.option(
        "--goal-tolerance",
        type=ExactNumber(),
        metavar="D",
        help="How far from its target a robot may end. [default: 0]",
    ),
    "max_speed": click.option(
        "--max-speed", type=ExactNumber(), metavar="V", help="The speed that none may pass."
    ),
    "max_acceleration": click.option(
        "--max-acceleration",
        type=ExactNumber(),
        metavar="A",
        help="The acceleration that none may pass.",
    ),
    "velocity_tolerance": click.option(
        "--velocity-tolerance",
        type=ExactNumber(),
        metavar="V",
        help="How much a velocity may change at once, under a limit on acceleration. [default: 0]",
    ),
    "delay": click.option(
        "--delay", type=ExactNumber(), metavar="T", help="How far behind its plan a robot may be."
    ),
}

exact_option = click.option(
    "--exact", is_flag=True, help="Use no float filter: less to trust, but much slower."
)
lemmas_option = click.option("--no-lemmas", is_flag=True, help="Decide yields by roots alone.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")


def time_limit_option(
    default: float = 20.0,
    help: str = "How long to search for a plan outside the guarantees, or to improve a fleet's.",
) -> Decorator:
    kind = click.FloatRange(min=0)
    return click.option("--time-limit", type=kind, default=default, metavar="SECONDS", help=help)


def minimize_option(help: str) -> Decorator:
    kind = click.Choice(["length", "makespan", "flowtime"])
    return click.option("--minimize", type=kind, default="length", help=help)


def tolerance_options(function: Callable[..., int]) -> Callable[..., int]:
    """Adds `jump_tolerance` and `goal_tolerance`, which are None unless given."""
    return _LIMIT_OPTIONS["jump_tolerance"](_LIMIT_OPTIONS["goal_tolerance"](function))


def limit_options(function: Callable[..., int]) -> Callable[..., int]:
    """Adds what a plan is held to. Those that are given arrive in one dict, `limits`."""

    @functools.wraps(function)
    def gathered(*arguments: Any, **others: Any) -> int:
        limits = {name: x for name in _LIMIT_OPTIONS if (x := others.pop(name)) is not None}
        return function(*arguments, limits=limits, **others)

    return _with_options(gathered, _LIMIT_OPTIONS)


def reading_options(function: Callable[..., int]) -> Callable[..., int]:
    """Adds the options of `scene_argument`, each as a keyword, but no SCENE."""
    return _with_options(function, _SCENE_OPTIONS | _MOTION_OPTIONS)


def scene_argument(function: Callable[..., int]) -> Callable[..., int]:
    """Adds SCENE, its options and those for reading a plan, as one `SceneArgument`."""
    return _gathering(function, _SCENE_OPTIONS | _MOTION_OPTIONS)


def lone_scene_argument(function: Callable[..., int]) -> Callable[..., int]:
    """Like `scene_argument`, for a command that reads no plan."""
    return _gathering(function, _SCENE_OPTIONS)


def _gathering(function: Callable[..., int], known: Mapping[str, Any]) -> Callable[..., int]:
    @functools.wraps(function)
    def gathered(scene: str, **others: Any) -> int:
        options = {name: others.pop(name) for name in known}
        return function(SceneArgument(scene, options), **others)

    return click.argument("scene")(_with_options(gathered, known))


def _with_options(function: Callable[..., int], known: Mapping[str, Any]) -> Callable[..., int]:
    for option in reversed(list(known.values())):
        function = option(function)
    return function


@contextmanager
def about(path: str) -> Iterator[None]:
    """Puts the file's name in front of any `InputError` raised inside the block."""
    from unitdisk._kernel import InputError

    try:
        yield
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


def report(as_json: bool, data: dict[str, Any], lines: list[str]) -> None:
    """Prints a command's answer, for programs or for people."""
    if as_json:
        import json

        click.echo(json.dumps(data, indent=2, allow_nan=False))
    else:
        click.echo(printable_lines("\n".join(lines)))


def table(rows: Mapping[str, object]) -> list[str]:
    width = max(map(len, rows), default=0)
    return [f"  {name:<{width}}  {value}" for name, value in rows.items() if value is not None]


def counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}" + "s" * (number != 1)


def exact(x: Real | None) -> str | None:
    return None if x is None else str(x)


def readable(x: Real | None) -> str:
    """The number as a decimal, after its exact expression if that is short."""
    from unitdisk._kernel.numbers.real import located

    if x is None:
        return "unbounded"
    text, rounded = str(x), x.decimal() if abs(x) < 10_000 else located(x)
    if text == rounded:
        return text
    return f"≈ {rounded}" if len(text) > 50 else f"{text} ≈ {rounded}"


def radii(scene: Scene) -> str:
    """The robots' radius, or the least and the largest."""
    least = "" if scene.radii is None else f"{readable(min(scene.radii))} to "
    return least + readable(scene.radius)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None] | None]:
    """A callback that draws a bar on standard error; None if that is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def with_progress(command: Callable[..., int]) -> Callable[..., int]:
    """On a terminal, shows how far each stage of a command has got once it has run for a second."""

    @functools.wraps(command)
    def run(*arguments: Any, **options: Any) -> int:
        from unitdisk._kernel.runtime.progress import watched

        shown, began = "", time.monotonic()

        def show(label: str, done: int, total: int) -> None:
            nonlocal shown
            line = f"{label}: {100 * done // total}%" if done < total else ""
            if line != shown and time.monotonic() > began + 1:
                click.echo(f"\r{' ' * len(shown)}\r{line}", nl=False, err=True)
                shown = line

        with watched(show) if sys.stderr and sys.stderr.isatty() else nullcontext():
            try:
                return command(*arguments, **options)
            finally:
                show("", 0, 0)

    return run
