"""The audit of one plan, here or in a worker."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TypeVar
from uuid import UUID, uuid4

from unitdisk._certify import Episode, Verdict, certify_plan
from unitdisk._certify.evidence.episodes.spans import as_float
from unitdisk._certify.evidence.report import downwash_json, summary_json, violation_json
from unitdisk._kernel import InputError, LimitError, Real, UndecidedError

from ..collector import uncollected
from ..formats.reading import Shelf
from ..formats.scene_file import holding_notes
from ..formats.text.places import at
from ..loading import PlanLike, PlanOptions, SceneLike, explain, load_with_limits, with_radius
from .results import PlanAudit

T = TypeVar("T")


@dataclass(frozen=True)
class Request:
    """What one call of `audit` asks about each of its plans."""

    scene: SceneLike | None
    margin: Real
    most: int
    exact: bool
    lemmas: bool
    options: PlanOptions
    identity: UUID = field(default_factory=uuid4)


def examine_in_worker(request: Request, named: tuple[str, PlanLike]) -> PlanAudit:
    return examine(request, _shelf_of(request.identity), named)


@lru_cache(maxsize=1)
def _shelf_of(_request: UUID) -> Shelf:
    """A worker reads a scene once for each request, since the file may change between two."""
    return Shelf()


def examine(
    request: Request, shelf: Shelf, named: tuple[str, PlanLike], executor: Executor | None = None
) -> PlanAudit:
    file, given = named
    with uncollected(), holding_notes() as notes:
        try:
            found, plan, limits = load_with_limits(request.scene, given, request.options, shelf)
            scene = with_radius(found, request.scene or file)
            with at(file):
                verdict = certify_plan(
                    scene,
                    plan,
                    exact=request.exact,
                    lemmas=request.lemmas,
                    executor=executor,
                    **limits,
                )
            result = _measured(file, explain(found, verdict), request)
        except InputError as error:
            result = PlanAudit(file, None, str(error))
        except UndecidedError as error:
            result = PlanAudit(file, "undecided", str(error))
    own = dict.fromkeys(note.removeprefix(f"{file}: ") for note in notes)
    return replace(result, notes=tuple(own))


def _measured(file: str, verdict: Verdict, request: Request) -> PlanAudit:
    scene, fault, omitted = verdict.scene, verdict.violation, {}

    def unless_limited(name: str, find: Callable[[], T]) -> T | None:
        """A limit on the work for a figure does not undo the verdict."""
        try:
            return find()
        except (LimitError, UndecidedError) as error:
            omitted[name] = str(error)
            return None

    episodes: tuple[Episode, ...] = ()
    if request.margin or not verdict.valid:
        episodes = unless_limited("episodes", lambda: verdict.episodes(request.margin)) or ()
    involvement = Counter(robot for episode in episodes for robot in episode.robots)
    return PlanAudit(
        file,
        "valid" if verdict else "invalid",
        violation=fault,
        names=scene.names,
        makespan=as_float(verdict.makespan),
        least_gap=unless_limited("least_gap", lambda: verdict.least_gap),
        journeys=unless_limited("journeys", lambda: verdict.journeys) or (),
        episodes=episodes[: request.most],
        episode_count=len(episodes),
        worst=min(episodes, key=lambda episode: episode.gap, default=None),
        involvement=tuple(involvement[robot] for robot in range(len(scene.starts))),
        omitted=omitted,
        downwash=as_float(scene.downwash),
        _certified={
            "violation": None if fault is None else violation_json(fault, scene),
            "read": unless_limited("read", lambda: summary_json(verdict.summary)),
            "radius": str(scene.radius),
            **downwash_json(scene),
            **{name: str(value) for name, value in verdict.limits.items()},
        },
    )
