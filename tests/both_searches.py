"""The searches for plans and for proofs, each on its own, to hold one against the other."""

from contextlib import suppress

from certify import certify_plan, certify_proof
from kernel import Plan, Proof
from unitdisk._kernel.runtime.limits import Limit, TimeUpError
from unitdisk._planner.cells.search import candidates
from unitdisk._planner.tight.search import pushed_plans


def finds_plan(scene, steps):
    return any(certify_plan(scene, x) for x in _found(pushed_plans(scene), Plan, steps))


def finds_proof(scene, steps):
    return any(certify_proof(scene, x) for x in _found(candidates(scene), Proof, steps))


def _found(search, kind, steps):
    """The candidates of one kind within so many steps. Certifying them is not counted."""
    limit = Limit(steps=steps)
    with suppress(TimeUpError, StopIteration):
        while True:
            with limit:
                found = next(search)
            if isinstance(found, kind):
                yield found
