"""What every scene reader is given, and what it returns."""

from __future__ import annotations

import logging
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

from unitdisk._kernel import LimitError, Real, Ring, Scene
from unitdisk._kernel.model.scene import MAX_ROBOTS, Obstacle

from ..printable import printable
from .options import Options
from .text.places import fault

T = TypeVar("T")

PLACEHOLDER_RADIUS = Real("1/4")

_held: ContextVar[list[str] | None] = ContextVar("held notes", default=None)


class Workspace(NamedTuple):
    boundary: Ring | None = None
    obstacles: Sequence[Obstacle] = ()


class Source(NamedTuple):
    """What is known of a trace beyond its motion.

    `spans` are each robot's first and last times. `clock_doubt` is a note for a verdict that
    depends on the unit of time.
    """

    rows: int
    spans: Mapping[int, tuple[Real, Real]]
    clock_doubt: str = ""


@dataclass(frozen=True)
class SceneFile:
    """A scene as read, with notes for the user.

    When `radius_known` is false, nobody gave a radius and `scene.radius` is a placeholder. Then
    `radius_by_guarantee` says whether a plan may be certified at the largest guaranteed radius.
    `names` are what the file calls the robots, if anything. An overlap of two robots by less than
    `rounding()` may be due to the way in which a log prints its numbers. `inexact` says that the
    plan's pieces were computed in doubles, and cannot be expected to join. A `bare` scene is a
    workspace, or the empty plane, that was given no robots. `source` describes a trace.
    """

    scene: Scene
    radius_known: bool = True
    notes: tuple[str, ...] = ()
    radius_by_guarantee: bool = False
    names: tuple[str, ...] = field(default=(), compare=False)
    rounding: Callable[[], float] = field(default=float, compare=False)
    inexact: bool = field(default=False, compare=False)
    bare: bool = field(default=False, compare=False)
    source: Source | None = field(default=None, compare=False)

    def noting(self, *notes: str) -> SceneFile:
        return replace(self, notes=tuple(dict.fromkeys((*self.notes, *notes))))


def first_robots(robots: Sequence[T], count: int | None) -> Sequence[T]:
    """The first `count` robots of a file, or all of them for None."""
    if count is not None and not 0 <= count <= len(robots):
        raise fault("robots", f"cannot keep the first {count}; the file has {len(robots)}")
    kept = robots[:count]
    if len(kept) > MAX_ROBOTS:
        raise LimitError(f"robots: {len(kept):,} is past the limit of {MAX_ROBOTS:,} robots")
    return kept


def names_of(labels: Sequence[int | str | None]) -> tuple[str, ...] | None:
    """A scene's `names`, from what a file calls its robots.

    It is None if they are just numbered 0, 1, 2, or if their names are missing or repeated.
    """
    names = tuple(str(label) for label in labels if label not in (None, ""))
    counted = all(name == str(k) for k, name in enumerate(names))
    return None if counted or len(set(names)) < len(labels) else names


def similar_names(names: Sequence[str]) -> Iterator[str]:
    """Notes on robots' names that are so alike that they may mean the same robot."""
    first: dict[str, str] = {}
    for name in names:
        plain = unicodedata.normalize("NFKC", name)
        if (other := first.setdefault(re.sub(r"[\W_]", "", plain.casefold()), name)) != name:
            same = plain == unicodedata.normalize("NFKC", other)
            how = "how an accent or a letter is encoded" if same else "letter case or punctuation"
            pair = f"{other[:60]!a} and {name[:60]!a}"
            yield f"{pair} are two robots, though they differ only in {how}"


def untimed_limits(scene: Scene) -> Iterator[str]:
    """A note on a scene's limits, where it goes with an order."""
    if keys := [key for key in ("speeds", "accelerations") if getattr(scene, key)]:
        yield f"an order has no times, so it is not held to the scene's {' and '.join(keys)}"


def overridden(found: SceneFile, options: Options) -> SceneFile:
    if options.from_above:
        found = replace(found, scene=found.scene.from_above())
    given = {key: getattr(options, key) for key in ("radius", "labeled", "transient", "downwash")}
    if not (changes := {key: value for key, value in given.items() if value is not None}):
        return found
    known = found.radius_known or options.radius is not None
    return replace(found, scene=found.scene.replace(**changes), radius_known=known)


def tell(notes: Iterable[str]) -> None:
    if (held := _held.get()) is not None:
        held.extend(notes)
        return
    for note in notes:
        logging.getLogger("unitdisk").warning("%s", printable(note))


@contextmanager
def holding_notes() -> Iterator[list[str]]:
    """Inside the block, `tell` adds to this list and logs nothing."""
    held: list[str] = []
    token = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(token)
