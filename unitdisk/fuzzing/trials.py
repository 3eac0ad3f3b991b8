"""One run of a planner on one scene, judged by the certifier."""

from __future__ import annotations

import math
import tempfile
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from subprocess import TimeoutExpired
from typing import Any

from unitdisk._certify import Verdict, certify_plan
from unitdisk._kernel import InputError, Plan, Scene, UndecidedError

from .. import formats, processes
from ..export.doubles import decimal_json
from ..formats.text.files import write_folder
from ..planning import TIME_LIMIT, Objective, Outcome
from ..planning import plan as our_planner
from ..signals import cleaning_up
from ..testing.passages import Problem

_LONGEST_PLAN_KEPT = 10_000_000
_IMPOSSIBLE = "the planner gave a plan for a scene that has none"


@dataclass(frozen=True)
class Trial:
    """`failure` is None for a pass, and otherwise one word for what `message` explains.

    `scene` and `plan` are the files' texts. `features` says what the plan exercised. A checker's
    failure has a `picture` in SVG, and the names of the `mistakes` that would explain it.
    """

    scene: str
    plan: str | None = None
    failure: str | None = None
    message: str = ""
    features: frozenset[str] = frozenset()
    mistakes: tuple[str, ...] = ()
    picture: str | None = field(default=None, repr=False)

    def to_json(self) -> dict[str, Any]:
        """What `failure.json` holds."""
        data = {"kind": self.failure, "message": self.message}
        if self.picture is None:
            return {**data, "wrote_plan": self.plan is not None}
        return {**data, "mistakes": list(self.mistakes)}

    def save(self, folder: str | Path) -> None:
        """Writes `scene.json`, `plan.json`, `failure.json` and any `picture.svg`."""
        files = {
            "scene.json": self.scene,
            "plan.json": self.plan or formats.plan_text(Plan()),
            "failure.json": formats.dump_json(self.to_json()),
        }
        if self.picture is not None:
            files["picture.svg"] = self.picture
        write_folder(Path(folder), files)


def try_own(attempt: Callable[..., Trial], scene: Scene, covered: bool = True) -> Trial:
    """Runs our own planner. A `covered` scene is one that a theorem promises to solve."""
    text = formats.scene_text(scene)
    try:
        return attempt(scene, text, covered)
    except (MemoryError, ImportError, OSError):
        raise  # The machine has failed, which says nothing about the planner.
    except Exception:
        return Trial(text, None, "crash", traceback.format_exc())


def _try_length(scene: Scene, text: str, covered: bool) -> Trial:
    """A covered scene must be planned with no search, and within the theorem's bound."""
    outcome = our_planner(scene, time_limit=0 if covered else TIME_LIMIT)
    if outcome.plan is None or outcome.verdict is None or (covered and not outcome.covered_by):
        message = f"{outcome.status}, with no guarantee: {outcome.reason}"
        return Trial(text, None, "no-plan", message)
    assert outcome.lower_bound is not None
    most = _longest(scene, outcome)
    if not outcome.lower_bound - 1e-5 <= float(outcome.verdict.travel) <= most + 1e-5:
        message = f"travel {outcome.travel} is not from {outcome.lower_bound} to {most}"
        return Trial(text, formats.plan_text(outcome.plan), "length-bound", message)
    return Trial(text, features=_features(outcome.plan, outcome.verdict, bool(outcome.switches)))


def _try_in_time(minimize: Objective, scene: Scene, text: str, covered: bool) -> Trial:
    """The fleet planner's own candidate must be valid. If it has none, `plan` must still answer."""
    from unitdisk._planner.fleet.together import plan_together

    if (found := plan_together(scene, TIME_LIMIT, minimize)) is None:
        outcome = our_planner(scene, minimize=minimize, time_limit=0 if covered else TIME_LIMIT)
        if not outcome:
            return Trial(text, None, "no-plan", f"{outcome.status}: {outcome.reason}")
        return Trial(text, features=frozenset({"fallback"}))
    verdict, plan = certify_plan(scene, found.plan, max_speed=1), formats.plan_text(found.plan)
    if verdict.violation is not None:
        return Trial(text, plan, verdict.violation.kind, str(verdict.violation))
    if float(verdict.makespan) < (found.makespan_lower_bound or 0):
        return Trial(text, plan, "length-bound", "the makespan is below its lower bound")
    return Trial(text, features=_features(found.plan, verdict))


def try_close(problem: Problem, minimize: Objective) -> Trial:
    """Near a threshold no theorem binds our planner. It may give up, but must not be wrong."""

    def attempt(scene: Scene, text: str, _covered: bool) -> Trial:
        outcome = our_planner(scene, minimize=minimize)
        if outcome.plan is not None and not problem.solvable:
            return Trial(text, formats.plan_text(outcome.plan), "impossible-plan", _IMPOSSIBLE)
        if outcome.status == "unsolvable" and problem.solvable:
            return Trial(text, None, "no-plan", f"a plan exists, but: {outcome.reason}")
        answered = outcome.status in ("planned", "unsolvable")
        return Trial(text, features=frozenset({outcome.status if answered else "gave up"}))

    return try_own(attempt, problem.scene)


try_ours = partial(try_own, _try_length)


def try_together(scene: Scene, minimize: Objective = "makespan", covered: bool = True) -> Trial:
    return try_own(partial(_try_in_time, minimize), scene, covered)


def _longest(scene: Scene, outcome: Outcome) -> float:
    """The theorem's bound on `travel`."""
    assert outcome.lower_bound is not None and outcome.epsilon is not None
    if outcome.covered_by not in ("separation", "revolving-areas"):
        return math.inf
    radii = float(len(scene.starts) * scene.radius)
    steps = 2 * radii * (outcome.covered_by == "revolving-areas")
    if scene.labeled:
        return (outcome.lower_bound + steps) * math.pi / 2 + steps
    return outcome.lower_bound + float(4 - 2 * outcome.epsilon) * radii + 2 * steps


def _features(plan: Plan, verdict: Verdict, switches: bool = False) -> frozenset[str]:
    least = (verdict.robot_clearance, verdict.obstacle_clearance)
    present = {
        "switch": switches,
        "yield": bool(plan.yields),
        "taper below 1": any(item.taper < 1 for item in plan.yields),
        "exact contact": any(x is not None and x.exact == 0 for x in least),
    }
    return frozenset(name for name, found in present.items() if found)


def plain_text(data: Any) -> str:
    """The JSON of a scene or a plan, with plain numbers in place of expressions."""
    return formats.dump_json(decimal_json(data))


@dataclass(frozen=True)
class Run:
    """How a command ended. `code` is None if it ran out of time, and `said` ends its output."""

    code: int | None
    said: str
    plan_file: Path
    timeout: float

    def breakdown(self) -> tuple[str, str]:
        """The failure and the message, for a run that gave no answer."""
        if self.code is None:
            return "time-out", f"no answer within {self.timeout:g} s"
        return "crash", f"the command exited with {self.code}\n{self.said}".strip()


@contextmanager
def run_command(
    command: Sequence[str], timeout: float, scene: str, plan: str | None = None
) -> Iterator[Run]:
    """Runs a command on files with these texts, which last until the block ends.

    Without `{plan}` among the arguments, what the command prints goes to the plan's file.
    """
    with cleaning_up(), tempfile.TemporaryDirectory(prefix="unitdisk-fuzz-") as name:
        scene_file, plan_file, log = (Path(name, x) for x in ("scene.json", "plan.json", "log"))
        scene_file.write_text(scene)
        if plan is not None:
            plan_file.write_text(plan)
        arguments = [
            x.replace("{scene}", str(scene_file)).replace("{plan}", str(plan_file)) for x in command
        ]
        output = log if any("{plan}" in x for x in command) else plan_file
        code = None
        with output.open("ab") as out, log.open("ab") as err, suppress(TimeoutExpired):
            code = processes.run(arguments, timeout, stdout=out, stderr=err)
        # This raises if the disk is full, so that the command is not blamed for it.
        Path(name, "room").write_text(scene)
        said = "".join(c if c.isprintable() or c == "\n" else " " for c in _read(log, 2000))
        yield Run(code, said, plan_file, timeout)


def try_command(problem: Problem, command: Sequence[str], timeout: float, doubles: bool) -> Trial:
    """A planner says "no plan" by writing none, or near a threshold also by exiting with 1."""
    scene = problem.scene
    text = (plain_text if doubles else formats.dump_json)(formats.scene_to_json(scene))
    with run_command(command, timeout, text) as run:
        plan_file, refused = run.plan_file, problem.close and run.code == 1
        written = _read(plan_file, _LONGEST_PLAN_KEPT) or None
        if run.code != 0 and not refused:
            return Trial(text, written, *run.breakdown())
        if written is None or refused:
            if not problem.solvable:
                return Trial(text, features=frozenset({"unsolvable"}))
            message = f"the command wrote no plan for a solvable scene\n{run.said}".strip()
            return Trial(text, written, "no-plan", message)
        try:
            plan = formats.read_plan(plan_file, scene)
            if not problem.solvable:
                return Trial(text, formats.plan_text(plan), "impossible-plan", _IMPOSSIBLE)
            verdict = certify_plan(scene, plan)
            if verdict.violation is None:
                return Trial(text, features=_features(plan, verdict))
        except InputError as error:
            message = str(error).replace(str(plan_file), "plan.json")
            return Trial(text, written, "malformed", message)
        except UndecidedError as error:
            return Trial(text, written, "undecided", str(error))
        return Trial(text, formats.plan_text(plan), verdict.violation.kind, str(verdict.violation))


def _read(path: Path, last: int) -> str:
    """The last bytes of a file, as text; nothing if there is no such file."""
    if not path.is_file():
        return ""
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - last))
        return file.read().decode(errors="replace")
