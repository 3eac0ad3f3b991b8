"""All that is wrong with a plan, or with many: every overlap and near miss, from start to end."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing
from functools import partial
from typing import Any, Unpack

from unitdisk._kernel import InputError, Number, Plan, Scene

from ..formats.options import Options
from ..formats.reading import Shelf
from ..formats.scene_file import tell
from ..formats.text.values import Numbers
from ..loading import PlanLike, PlanOptions, SceneLike, split_options
from ..workers import ordered_map
from .examining import Request, examine, examine_in_worker
from .results import Audit, PlanAudit

__all__ = ["Audit", "PlanAudit", "audit"]


def audit(
    plans: PlanLike | Iterable[PlanLike],
    scene: SceneLike | None = None,
    *,
    margin: Number = 0,
    most: int = 100_000,
    exact: bool = False,
    lemmas: bool = True,
    executor: Executor | None = None,
    **options: Unpack[PlanOptions],
) -> Audit:
    """Certifies each plan, and finds every episode in which a pair's gap is below the `margin`.

    `plans` is one plan, or a list that holds paths or `Plan`s. Any other list is one plan's
    waypoints. Of each plan's episodes, the first `most` are kept. A bad plan raises nothing, and
    gets an `error`. An `executor` shares out the plans. The other options are those of `certify`.

    >>> result = audit([[(0, -5, 0), (10, 5, 0)], [(0, 0, 0), (10, 0, 0)]], radius=0.5)
    >>> bool(result), [(x["start"], x["end"], x["gap"]) for x in result.rows()]
    (False, [(4.0, 6.0, -1.0)])
    """
    reading, _ = split_options(options)
    Options.of(**reading)
    if (level := Numbers().number(margin, "margin")) < 0:
        raise InputError(f"margin: cannot be negative, as {level.decimal()} is")
    if most < 0:
        raise InputError(f"most: cannot be negative, as {most} is")
    named, shelf = _named(plans), Shelf()
    if not isinstance(scene, Scene | None):
        shelf.open(os.fspath(scene))  # A scene that cannot be opened is one error, not many.
    request = Request(scene, level, most, exact, lemmas, options)
    if len(named) == 1:
        found = [examine(request, shelf, named[0], executor)]
    else:
        work = partial(examine_in_worker, request) if executor else partial(examine, request, shelf)
        with closing(ordered_map(work, named, executor)) as results:
            found = list(results)
    tell(_merged_notes(found))
    return Audit(tuple(found), level)


def _named(given: Any) -> list[tuple[str, PlanLike]]:
    """Each plan, after what it is called."""
    if isinstance(given, Scene):
        raise TypeError("the plans come first, and then the scene")
    if isinstance(given, Iterator | set):
        given = sorted(given) if isinstance(given, set) else list(given)
    is_list = isinstance(given, list | tuple)
    if is_list and not given:
        raise InputError("there are no plans to audit")
    many = is_list and any(isinstance(x, str | os.PathLike | Plan) for x in given)
    return [
        (os.fspath(x) if isinstance(x, str | os.PathLike) else f"plans[{k}]", x)
        for k, x in enumerate(given if many else [given])
    ]


def _merged_notes(plans: Sequence[PlanAudit]) -> Iterator[str]:
    """Each note once, after the first file that it is about and the number of others."""
    files: dict[str, list[str]] = {}
    for plan in plans:
        for note in plan.notes:
            files.setdefault(note, []).append(plan.file)
    for note, (first, *others) in files.items():
        yield f"{first} and {len(others):,} more: {note}" if others else f"{first}: {note}"
