"""`unitdisk certify`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from .common import (
    NO,
    YES,
    SceneArgument,
    about,
    counted,
    exact_option,
    json_option,
    lemmas_option,
    limit_options,
    readable,
    report,
    say,
    scene_argument,
    with_progress,
)
from .jobs import jobs_options

if TYPE_CHECKING:
    from unitdisk._kernel import Order, Proof, Scene


@click.command("certify")
@scene_argument
@click.argument("path", metavar="[PLAN|ORDER|PROOF]", required=False)
@limit_options
@exact_option
@lemmas_option
@click.option("--all", "every", is_flag=True, help="List every offending pair.")
@click.option("--contacts", is_flag=True, help="List who touches what, and when.")
@click.option(
    "--safe-radius",
    "find_radius",
    is_flag=True,
    help="Find the largest radius at which the plan is valid. "
    "If nothing gives a radius, certify at that one.",
)
@click.option("--safe-delay", "find_delay", is_flag=True, help="Find how late the robots may run.")
@jobs_options
@json_option
@with_progress
def command(
    source: SceneArgument,
    path: str | None,
    limits: dict[str, Any],
    exact: bool,
    no_lemmas: bool,
    every: bool,
    contacts: bool,
    find_radius: bool,
    find_delay: bool,
    jobs: int,
    scheduler: str | None,
    as_json: bool,
) -> int:
    """Decide a plan, an order, or a proof that there is no plan, exactly.

    A plan is unitdisk's JSON or, with its map as SCENE, another planner's output. It may also be a
    log, which needs no SCENE: a table of waypoints, a Crazyswarm file, a folder of either, or a
    ROS bag. Nor does a planner's output that names its map.
    """
    from unitdisk._certify import certify_plan
    from unitdisk._certify.evidence.report import contact_json
    from unitdisk._certify.exact.limits import refuse_yields
    from unitdisk._kernel import Order, Proof
    from unitdisk.loading import explain, load_any, refuse_limits, tolerances, with_radius
    from unitdisk.workers import workers

    from . import evidence
    from .safe_radius import safe_radius

    jump = limits.get("jump_tolerance")
    found, plan = load_any(source.path, path, jump_tolerance=jump, **source.options)
    path = source.path if path is None else path
    if isinstance(plan, Order):
        _refuse_plan_flags(path)
        with about(f"{path} is an order"):
            refuse_limits(limits)
        return _certify_order(with_radius(found, source.path), plan, path, exact, every, as_json)
    if isinstance(plan, Proof):
        if find_radius or find_delay or contacts or exact:
            flags = "--exact, --contacts, --safe-radius and --safe-delay"
            raise click.UsageError(f"{path} is a proof: {flags} are for plans")
        with about(f"{path} is a proof"):
            refuse_limits(limits)
        with about(source.path):
            found.scene.require_plain("a proof")
        return _certify_proof(with_radius(found, source.path), plan, path, as_json)
    allowed: dict[str, Any] = {**tolerances(found, None, None), **limits}
    with about(path):
        if find_delay:
            refuse_yields(plan, "the safe delay")
        safe = safe_radius(found.scene, plan, allowed) if find_radius else None
    if safe is None or found.radius_known:
        scene = with_radius(found, source.path)
    else:
        scene = found.scene.replace(radius=safe.radius)
    with workers(jobs, scheduler) as executor, about(path):
        verdict = certify_plan(
            scene,
            plan,
            exact=exact,
            lemmas=not no_lemmas,
            every=every,
            executor=executor,
            **allowed,
        )
    explain(found, verdict)
    if not every and verdict.violation and verdict.violation.kind.startswith("robot"):
        for name, own in (("speed", scene.speeds), ("acceleration", scene.accelerations)):
            if own or f"max_{name}" in limits:
                say(f"{name}s come after overlaps, so they were not checked; --all checks both")
    data, lines = verdict.to_json(), evidence.verdict_lines(verdict)
    if safe is not None:
        data |= {"max_safe_radius": safe.exact, "max_safe_radius_message": safe.sentence}
        data["max_safe_radius_bounds"] = safe.bounds
        size = "the scene's radii" if scene.radii else f"radius {readable(scene.radius)}"
        lines += [f"  the verdict is for {size}", f"  {safe.sentence}"]
    if find_delay and found.source and found.source.clock_doubt and "delay" not in limits:
        say(found.source.clock_doubt)
    if find_delay or (not verdict and verdict.is_valid_on_time and not as_json):
        late = evidence.safe_delay_json(verdict, is_asked=find_delay)
        data |= late
        lines.append(f"  {late['max_safe_delay_message']}")
    if contacts and verdict:
        data["contacts"] = [contact_json(contact, scene) for contact in verdict.contacts]
        lines += (evidence.contact_line(contact, scene) for contact in verdict.contacts)
    report(as_json, data, lines)
    return YES if verdict else NO


def _refuse_plan_flags(path: str) -> None:
    context = click.get_current_context()
    typed = click.core.ParameterSource.COMMANDLINE
    for_plans = ("no_lemmas", "contacts", "find_radius", "find_delay", "jobs", "scheduler")
    for option in context.command.params:
        if option.name in for_plans and context.get_parameter_source(option.name) is typed:
            raise click.UsageError(f"{path} is an order: {option.opts[-1]} is for plans")


def _certify_order(
    scene: Scene, order: Order, path: str, exact: bool, every: bool, as_json: bool
) -> int:
    from unitdisk._certify import certify_order

    with about(path):
        verdict = certify_order(scene, order, exact=exact, every=every)
    data = verdict.to_json()
    sizes = ", ".join(counted(data[f"{thing}s"], thing) for thing in ("robot", "leg", "wait"))
    details = verdict.violations or [f"safe at any speeds and with any pauses: {sizes}"]
    report(as_json, data, [data["verdict"], *(f"  {line}" for line in details)])
    return YES if verdict else NO


def _certify_proof(scene: Scene, proof: Proof, path: str, as_json: bool) -> int:
    from unitdisk._certify import certify_proof
    from unitdisk._certify.proofs.verdict import claim_in_words

    with about(path):
        verdict = certify_proof(scene, proof)
    flaw: dict[str, object] = {
        "kind": "flawed-proof",
        "time": None,
        "robots": [],
        "message": verdict.flaw,
    }
    data = {
        "verdict": "valid" if verdict else "invalid",
        "violation": None if verdict else flaw,
        "claim": proof.claim,
        "claim_message": claim_in_words(proof.claim),
        "well_formed": verdict.well_formed,
        "misfit": verdict.misfit,
        "radius": str(scene.radius),
    }
    details = [f"it proves the claim {data['claim_message']}" if verdict else verdict.flaw]
    if not verdict.well_formed:
        details.append(f"the scene is not well formed: {verdict.misfit}")
    report(as_json, data, [str(data["verdict"]), *(f"  {line}" for line in details)])
    return YES if verdict else NO
