"""One run of a planner on one scene, judged by the certifier."""

from __future__ import annotations

import math
import tempfile
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from subprocess import TimeoutExpired

from unitdisk._certify import Verdict, certify_plan
from unitdisk._kernel import InputError, Plan, Scene, UndecidedError

from .. import formats, processes
from ..export.doubles import decimal_json
from ..planning import TIME_LIMIT, Outcome
from ..planning import plan as our_planner
from ..signals import cleaning_up

_LONGEST_PLAN_KEPT = 10_000_000


@dataclass(frozen=True)
class Trial:
    """`failure` is None for a pass, and otherwise one word for what `message` explains.

    `scene` and `plan` are the files' texts. `features` says what the plan exercised.
    """

    scene: str
    plan: str | None = None
    failure: str | None = None
    message: str = ""
    features: frozenset[str] = frozenset()


def _try_own(attempt: Callable[..., Trial], scene: Scene, covered: bool = True) -> Trial:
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


def _try_makespan(scene: Scene, text: str, covered: bool) -> Trial:
    """The fleet planner's own candidate must be valid. If it has none, `plan` must still answer."""
    from unitdisk._planner.fleet.together import plan_together

    if (found := plan_together(scene, TIME_LIMIT)) is None:
        outcome = our_planner(scene, minimize="makespan", time_limit=0 if covered else TIME_LIMIT)
        if not outcome:
            return Trial(text, None, "no-plan", f"{outcome.status}: {outcome.reason}")
        return Trial(text, features=frozenset({"fallback"}))
    verdict, plan = certify_plan(scene, found.plan, max_speed=1), formats.plan_text(found.plan)
    if verdict.violation is not None:
        return Trial(text, plan, verdict.violation.kind, str(verdict.violation))
    if float(verdict.makespan) < (found.makespan_lower_bound or 0):
        return Trial(text, plan, "length-bound", "the makespan is below its lower bound")
    return Trial(text, features=_features(found.plan, verdict))


try_ours, try_together = partial(_try_own, _try_length), partial(_try_own, _try_makespan)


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


def try_command(scene: Scene, command: Sequence[str], timeout: float, doubles: bool) -> Trial:
    """Without `{plan}` among the arguments, the plan is what the command prints."""
    data = formats.scene_to_json(scene)
    text = formats.dump_json(decimal_json(data) if doubles else data)
    with cleaning_up(), tempfile.TemporaryDirectory(prefix="unitdisk-fuzz-") as name:
        scene_file, plan_file, log = (Path(name, x) for x in ("scene.json", "plan.json", "log"))
        scene_file.write_text(text)
        arguments = [
            x.replace("{scene}", str(scene_file)).replace("{plan}", str(plan_file)) for x in command
        ]
        output = log if any("{plan}" in x for x in command) else plan_file
        code = None
        with output.open("ab") as out, log.open("ab") as err, suppress(TimeoutExpired):
            code = processes.run(arguments, timeout, stdout=out, stderr=err)
        # This raises if the disk is full, so that the planner is not blamed for a missing plan.
        Path(name, "room").write_text(text)
        written = _read(plan_file, _LONGEST_PLAN_KEPT) or None
        if code is None:
            return Trial(text, written, "time-out", f"no answer within {timeout:g} s")
        if code != 0:
            tail = "".join(c if c.isprintable() or c == "\n" else " " for c in _read(log, 2000))
            return Trial(text, written, "crash", f"the command exited with {code}\n{tail}".strip())
        if written is None:
            return Trial(text, None, "no-plan", "the command wrote no plan for a solvable scene")
        try:
            plan = formats.read_plan(plan_file, scene)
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
