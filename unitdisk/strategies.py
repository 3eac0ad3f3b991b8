"""Hypothesis strategies for exact numbers, scenes and plans.

Everything is built by construction, with no filtering. Hard cases are the usual ones, and examples
shrink to small scenes with short numbers. With `doubles=True`, every number is exactly a double.

>>> from hypothesis import given, settings
>>> import unitdisk
>>> @settings(max_examples=5, deadline=None, database=None)
... @given(scenes(epsilon="1/2"))
... def test_the_planner(scene):
...     assert unitdisk.plan(scene).status == "planned"
>>> test_the_planner()
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeVar

from hypothesis import strategies as st

from unitdisk._kernel import InputError, Number, Plan, Real, Scene

from . import _planner as planner
from .testing import choices, contacts, heights, layouts, passages
from .testing.case import Case
from .testing.choices import Choices
from .testing.mistakes import MISTAKES, MistakeCase, mistake_case
from .testing.passages import Problem

__all__ = [
    "Case",
    "MistakeCase",
    "Problem",
    "exact_contacts",
    "hidden_zeros",
    "mistake_cases",
    "near_misses",
    "problems",
    "reals",
    "scenes",
    "valid_plans",
    "workspaces",
]

T = TypeVar("T")


def _built(build: Callable[[Choices], T], doubles: bool = False) -> st.SearchStrategy[T]:
    @st.composite
    def built(draw: st.DrawFn) -> T:
        return build(Choices(lambda n: draw(st.integers(0, n - 1)), doubles))

    return built()


def reals(*, max_depth: int = 2, doubles: bool = False) -> st.SearchStrategy[Real]:
    """Numbers with roots nested up to `max_depth`. From depth 2, some hold a hidden zero."""

    def build(choose: Choices) -> Real:
        value = choices.real(choose, max_depth)
        if doubles or max_depth < 2 or choose.below(3) < 2:
            return value
        return choose.pick([Real(0), value, choices.hair(choose)]) + choices.hidden_zero(choose)

    return _built(build, doubles)


def hidden_zeros() -> st.SearchStrategy[Real]:
    """Numbers that are exactly zero, spelt with roots that do not cancel term by term."""
    return _built(choices.hidden_zero)


def workspaces(*, doubles: bool = False) -> st.SearchStrategy[Scene]:
    """Scenes with no robots: rooms with doors exactly 2 wide, holes, posts, disks and arcs."""
    rooms = scenes(rho=4, omega=1.5, max_robots=9, doubles=doubles)
    return rooms.map(lambda scene: scene.replace(starts=(), targets=()))


def scenes(
    *,
    epsilon: Number | None = None,
    rho: Number | None = None,
    omega: Number | None = None,
    labeled: bool | None = False,
    max_robots: int = 12,
    family: str = "separation",
    doubles: bool = False,
) -> st.SearchStrategy[Scene]:
    """Connected scenes whose separations are at least, and mostly exactly, ρ and ω.

    Give `rho` and `omega` in radii, or `epsilon` for the paper's bounds at that ε, or neither for
    any ε. Scenes on the paper's bounds always have a plan. `labeled=None` mixes both kinds when no
    separation is given. With `doubles`, ρ and ω are rounded up to multiples of 1/64.

    The `family` may also be `revolving-areas`, `simple-polygon` or `four-and-three`. Those have
    robots against the walls, are packed onto their own theorem's bounds, and always have a plan.
    """
    wishes = layouts.Wishes(epsilon, rho, omega, labeled, max_robots, family)
    return _built(lambda choose: layouts.scene(choose, wishes), doubles)


def problems(
    *,
    features: Iterable[str] = ("threshold",),
    labeled: bool | None = None,
    max_robots: int = 12,
    doubles: bool = False,
) -> st.SearchStrategy[Problem]:
    """Each is a `scene` and whether it is `solvable`, which is known by construction.

    The `features` are unequal `radii`, and two robots just either side of their `threshold`.
    """
    wishes = layouts.Wishes(labeled=labeled, max_robots=max_robots)
    wanted = passages.checked_features(features, wishes)
    return _built(lambda choose: passages.problem(choose, wishes, wanted), doubles)


def mistake_cases(*, mistake: str | None = None) -> st.SearchStrategy[MistakeCase]:
    """Cases for a checker that knows only floats, each built to expose one `mistake`.

    A case has a `scene`, a `plan` of straight moves, and the `kind` of fault, or None if valid.
    """
    if mistake is not None and mistake not in MISTAKES:
        raise InputError(f"mistake: expected one of {', '.join(MISTAKES)}, found {mistake!r}")
    names = list(MISTAKES) if mistake is None else [mistake]
    return _built(lambda choose: mistake_case(choose, choose.pick(names)))


def exact_contacts(
    *,
    family: str | None = None,
    features: Iterable[str] = (),
    doubles: bool = False,
    height: bool = False,
    downwash: Number | None = None,
) -> st.SearchStrategy[Case]:
    """Valid plans in which something touches exactly, at a known time.

    With `features`, each case has one of those listed: `curves`, `radii`, `transient` or
    `moving-disks`. A `family` may be any, with or without them.

    With `height`, every start, target and move has a z, and there are no arcs or yields. A
    `downwash` implies `height`, and becomes that of the scene.
    """
    return _cases(_families(family, features), lambda _: Real(0), doubles, height, downwash)


def near_misses(
    *,
    family: str | None = None,
    features: Iterable[str] = (),
    doubles: bool = False,
    height: bool = False,
    downwash: Number | None = None,
) -> st.SearchStrategy[Case]:
    """Plans that fail by a hair, from 10^-6 to 10^-100, with the kind and the time of the fault."""
    return _cases(_families(family, features), choices.hair, doubles, height, downwash)


def valid_plans(
    *,
    features: Iterable[str] = (),
    doubles: bool = False,
    height: bool = False,
    downwash: Number | None = None,
) -> st.SearchStrategy[tuple[Scene, Plan]]:
    """Scenes with a valid plan: exact contacts, and (unless `doubles`) the planner's own plans.

    The keywords are those of `exact_contacts`. The planner's plans have no height.
    """
    cases = exact_contacts(features=features, doubles=doubles, height=height, downwash=downwash)
    drawn = cases.map(lambda c: (c.scene, c.plan))
    planned = scenes(labeled=None, max_robots=6).map(lambda s: (s, planner.solve(s).plan))
    return drawn if doubles or height or downwash is not None else drawn | planned


def _cases(
    names: list[str],
    hair: Callable[[Choices], Real],
    doubles: bool,
    height: bool,
    downwash: Number | None,
) -> st.SearchStrategy[Case]:
    stretch = Real(1 if downwash is None else downwash)
    if height := height or downwash is not None:
        heights.check_downwash(stretch, doubles)
        names = heights.families(names)

    def build(choose: Choices) -> Case:
        case = contacts.case(choose, choose.pick(names), hair(choose))
        return heights.lifted(choose, case, stretch) if height else case

    return _built(build, doubles)


def _families(family: str | None, features: Iterable[str]) -> list[str]:
    names = contacts.families(features)
    if family is not None and family not in contacts.FAMILIES:
        raise InputError(
            f"family: expected one of {', '.join(contacts.FAMILIES)}, found {family!r}"
        )
    return names if family is None else [family]
