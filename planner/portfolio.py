"""The table of planning methods, and the order in which they run.

A method is a generator of candidates: plans and proofs that nobody has certified yet. It yields
None to end its slice of work, and the methods take turns. Slices are counted in steps, so the order
of the candidates depends on the scene alone. The time limit only cuts that order short.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias, TypeVar

from unitdisk._kernel import Number, Plan, Proof, Real, Scene, UndecidedError
from unitdisk._kernel.runtime.limits import Limit, TimeUpError, check_time, steps_taken

from .cells import MAX_GROUP
from .greedy.concurrent import overlap_rounds, within_speed
from .greedy.search import greedy_plans
from .guaranteed.solve import require_plannable, run_algorithm, solve
from .guaranteed.walls.pebbles import by_pebbles
from .guaranteed.walls.revolving import by_revolving_areas
from .proofs.refutation import fence_in
from .setting.errors import OutsideGuaranteesError, StrandedError, TooLargeError, UnsolvableError
from .setting.problem import Progress, Solution
from .setting.stranded import reasons_of, stranded_robots
from .task import Task
from .tight import MOST_ROBOTS

Candidates: TypeAlias = Iterator[Solution | Proof | None]
_Found = TypeVar("_Found")

# For the least length, the fleet planner waits until so many steps have passed, and more for each
# robot. So does the search for crowds. Both are slow to load, and the greedy search mostly succeeds
# in far fewer steps.
_WAIT, _WAIT_PER_ROBOT = 150_000, 3_000
# The steps of a slice: about half a second, and the most to which one may grow.
_SLICE, _LONGEST_SLICE = 50_000, 400_000
# With a plan in hand, the search for a better one has so many steps: a few seconds.
_STEPS_TO_IMPROVE = 200_000
# Other methods try to beat a fleet's plan for at most so many robots, since they are quadratic.
# The searches do so only if that plan is so many times its lower bound.
MOST_TO_RIVAL, _POOR = 100, 1.5
# Among more walls than this, the fleet planner tries a lattice before stranded robots are sought.
_FEW_WALLS = 200


@dataclass(frozen=True)
class Method:
    """One row of the table. `applies` is asked when the method's first turn comes.

    A method that is not `timed` always ends soon enough, and runs whatever the limit. A certified
    plan of a `final` method ends the run; after any other, the search goes on for a while. Plans
    that are not `in_rounds` already move the robots together, at a speed of at most 1. Those of the
    `fleet` planner keep to the task's own limits, and get better for as long as it runs.
    """

    candidates: Callable[[Task], Candidates]
    applies: Callable[[Task], bool] = lambda _: True
    timed: bool = True
    final: bool = True
    in_rounds: bool = True
    fleet: bool = False


def _paper(task: Task) -> Candidates:
    yield solve(task.scene, epsilon=task.epsilon, alpha=task.alpha, progress=task.progress)


def _fence(task: Task) -> Candidates:
    with suppress(UndecidedError):
        if (proof := fence_in(task.overlaps)) is not None:
            yield proof


def _revolving_areas(task: Task) -> Candidates:
    centres = task.cover.centres
    assert centres is not None
    with suppress(OutsideGuaranteesError):  # A given epsilon may not suit the centres.
        yield by_revolving_areas(task.scene, centres, task.epsilon, task.alpha, task.progress)


def _pebbles(task: Task) -> Candidates:
    found = by_pebbles(task.scene, task.progress)
    alpha = found.alpha if task.alpha is None else Real(task.alpha)
    yield replace(found, epsilon=Real(task.epsilon or 0), alpha=alpha)


def _paper_unguaranteed(task: Task) -> Candidates:
    """The paper's algorithm with an ε that suits only the robots, or only the walls."""
    for epsilon in task.epsilons(task.epsilon_for_robots, task.epsilon_for_walls):
        alpha, fixed_taper = task.alpha_for(epsilon), task.alpha is not None
        try:
            found = run_algorithm(task.scene, epsilon, alpha, fixed_taper, task.progress)
        except TooLargeError:
            raise
        except (UndecidedError, UnsolvableError):
            continue
        yield replace(found, guaranteed=False)


def _meshes(task: Task) -> Candidates:
    from .meshes.search import candidates

    for found in candidates(task.scene):
        yield found if isinstance(found, Proof) else task.solution(found, Real(task.epsilon or 0))


def _tight(task: Task) -> Candidates:
    from .tight.search import pushed_plans

    for plan in _in_slices(pushed_plans(task.scene)):
        yield None if plan is None else task.solution(plan, Real(task.epsilon or 0))


def _crowds(task: Task) -> Candidates:
    yield from _wait(task)
    if not task.has_plan:
        from .tight.crowds import crowd_plans

        yield from _in_slices(crowd_plans(task, _greedy_together))


def _greedy_together(task: Task) -> Iterator[Solution | None]:
    for found in greedy_plans(task):
        yield found and replace(found, plan=within_speed(overlap_rounds(task.scene, found.plan)))


def _in_slices(search: Iterator[_Found | None], longest: int = _SLICE) -> Iterator[_Found | None]:
    """Joins the short slices of a search into ones as long as those of the other methods.

    A slice is as long as all the work before it, if that is between the usual and the `longest`.
    """

    def slice_end() -> int:
        return steps_taken() + min(max(_SLICE, steps_taken()), longest)

    pause = slice_end()
    for found in search:
        if found is not None or steps_taken() > pause:
            yield found
            pause = slice_end()


def _cells(task: Task) -> Candidates:
    """It lets the others go first. Among few robots, its slices then grow while they fail."""
    few = len(task.scene.starts) <= MAX_GROUP
    yield from [None] if few else _wait(task)
    if task.has_plan:
        return
    from .cells.search import candidates

    for found in _in_slices(candidates(task.scene), _LONGEST_SLICE if few else _SLICE):
        yield task.solution(found, Real(task.epsilon or 0)) if isinstance(found, Plan) else found


def _fleet(task: Task) -> Candidates:
    from .fleet.together import fleet_plans

    epsilon = Real(task.epsilon or 0) if task.minimize == "length" else Real(0)
    scene, delay = task.limited_scene, task.delay
    is_certified, on_stuck = lambda: task.has_plan, partial(setattr, task, "stuck")
    for found in fleet_plans(scene, task.minimize, task.progress, delay, is_certified, on_stuck):
        yield found and replace(found, epsilon=epsilon)


def _fleet_first(task: Task) -> Candidates:
    """The fleet planner in a single slice."""
    return filter(None, _fleet(task))


def _stranded(task: Task) -> Candidates:
    """Ends the search if some robot of a mixed fleet cannot reach a target."""
    if len(task.scene.walls) > _FEW_WALLS:
        yield None
    if not task.has_plan and (stranded := stranded_robots(task.scene)):
        raise StrandedError(reasons_of(stranded))


def _wait(task: Task) -> Candidates:
    while steps_taken() < _WAIT + _WAIT_PER_ROBOT * len(task.scene.starts):
        yield None


def _fleet_last(task: Task) -> Candidates:
    yield from _wait(task)
    if not task.has_plan:
        yield from _fleet(task)


def _may_be_tight(task: Task) -> bool:
    """Meshes decide two robots, and robots that push each other can allow no delay."""
    return 2 < len(task.scene.starts) <= MOST_ROBOTS and not (task.has_plan or task.delay)


def _may_win(task: Task, method: Method) -> bool:
    """Whether a method is worth its time, given the plan that is in hand."""
    if not task.has_plan or task.minimize == "length" or method.fleet:
        return True
    enough = _POOR if method.timed else 1 + 1e-9
    return len(task.scene.starts) <= MOST_TO_RIVAL and task.excess > enough


def _covered_by(theorem: str) -> Callable[[Task], bool]:
    return lambda task: task.cover.theorem == theorem


SEARCHES = (
    Method(_paper_unguaranteed, lambda task: not task.scene.labeled),
    Method(greedy_plans),
    # For more than two robots the meshes give only proofs, and a plan rules those out.
    Method(_meshes, lambda task: not task.has_plan or len(task.scene.starts) == 2),
)
FLEET_LAST = Method(_fleet_last, lambda task: task.minimize == "length", in_rounds=False)
_FLEET = Method(_fleet, final=False, in_rounds=False, fleet=True)
MIXED_METHODS = (Method(_stranded), _FLEET)
METHODS = (
    replace(_FLEET, candidates=_fleet_first, applies=lambda task: task.minimize != "length"),
    Method(_paper, timed=False),
    Method(_fence, lambda task: bool(task.scene.walls) and not task.has_plan, timed=False),
    Method(_revolving_areas, _covered_by("revolving-areas"), timed=False, final=False),
    Method(_pebbles, _covered_by("simple-polygon"), timed=False, final=False),
    Method(_pebbles, lambda task: not task.cover.theorem and task.cover.suits_pebbles, final=False),
    *SEARCHES,
    Method(_tight, _may_be_tight, in_rounds=False),
    Method(_cells, lambda task: len(task.scene.starts) > 1, in_rounds=False),
    Method(_crowds, lambda task: len(task.scene.starts) > 2 and not task.delay, in_rounds=False),
    FLEET_LAST,
)


def take_turns(
    task: Task, methods: Sequence[Method], limit: Limit, errors: list[Exception]
) -> Iterator[tuple[Method, Solution | Proof]]:
    """Each candidate with its method. `errors` collects the reasons why methods gave up.

    Time running out, walls in the way and a scene that is too large each end all timed methods.
    """

    def begin(method: Method) -> Candidates:
        if _may_win(task, method) and method.applies(task):
            yield from method.candidates(task)

    queue = deque((method, begin(method)) for method in methods)
    while queue:
        method, candidates = queue.popleft()
        if task.has_plan and not task.is_mixed:
            limit.steps = min(limit.steps, limit.taken + _STEPS_TO_IMPROVE)
        try:
            while (found := _next(candidates, limit if method.timed else None)) is not None:
                yield method, found
            queue.append((method, candidates))
        except StopIteration:
            pass
        except (TimeUpError, UnsolvableError, UndecidedError) as error:
            errors.append(error)
            if isinstance(error, TimeUpError | UnsolvableError | TooLargeError):
                queue = deque(turn for turn in queue if not turn[0].timed)


def _next(candidates: Candidates, limit: Limit | None) -> Solution | Proof | None:
    with limit or nullcontext():
        check_time()
        return next(candidates)


def attempts(
    scene: Scene,
    time_limit: float,
    *,
    epsilon: Number | None = None,
    alpha: Number | None = None,
    progress: Progress | None = None,
    refuted: Callable[[Proof], None] | None = None,
    together: bool = False,
) -> Iterator[Solution]:
    """Candidate plans from the searches, in a fixed order, until `time_limit` seconds have passed.

    A given `epsilon` or `alpha` holds for every candidate. `refuted` is called with each candidate
    proof that two robots fail on their own. With `together`, the fleet planner takes part too.
    Raises `UnsolvableError` if walls part the starts from their targets.
    """
    limit, errors = Limit(time_limit), list[Exception]()
    task = Task(scene, require_plannable(scene), "length", epsilon, alpha, progress)
    for _, found in take_turns(task, SEARCHES + (FLEET_LAST,) * together, limit, errors):
        if isinstance(found, Solution):
            yield found
        elif refuted is not None:
            refuted(found)
    for error in errors:
        if isinstance(error, UnsolvableError | TooLargeError):
            raise error
