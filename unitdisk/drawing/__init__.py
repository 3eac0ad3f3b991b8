"""Figures and animations. They are drawn in floats, and show what the certifier has decided."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import Any, Unpack, cast

from unitdisk._kernel import InputError, Order, Plan, Proof, Region, Scene

from ..formats import write_text
from ..formats.options import MapOptions, SceneOptions
from ..formats.scene_file import tell
from ..loading import (
    PathLike,
    PlanLike,
    PlanOptions,
    SceneOrTrace,
    load_any,
    load_space,
    refuse_limits,
    split_options,
    stands_alone,
    tolerances,
    with_radius,
)
from .chart import chart_svg
from .figure import Extras, figure_svg
from .page import page_html
from .regions import region_svg
from .subject import Subject

__all__ = ["Animation", "Figure", "animate", "draw"]


@dataclass(frozen=True)
class Figure:
    """An SVG document. A notebook displays it."""

    svg: str = field(repr=False)

    def save(self, path: PathLike) -> None:
        if os.fspath(path).lower().endswith((".ipe", ".png", ".pdf")):
            tell([f"{path}: this file holds SVG, whatever its name; `write_scene` writes for Ipe"])
        write_text(path, self.svg)

    def _repr_svg_(self) -> str:
        return self.svg


@dataclass(frozen=True)
class Animation:
    """An HTML page that needs no other file. A notebook displays it."""

    html: str = field(repr=False)

    def save(self, path: PathLike) -> None:
        write_text(path, self.html)

    def _repr_html_(self) -> str:
        source = self.html.replace("&", "&amp;").replace('"', "&quot;")
        style = "width:100%;height:600px;border:0"
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{source}"></iframe>'


def draw(
    scene: SceneOrTrace | Region,
    plan: PlanLike | Proof | Order | None = None,
    *,
    free_space: bool = False,
    clearance: bool = False,
    caption: bool = True,
    seed: int | None = None,
    **options: Unpack[PlanOptions],
) -> Figure:
    """A figure of a scene, with its plan or proof. An invalid plan is shown at its violation.

    `free_space` adds the region where a centre may be, and the scene may then be a workspace with
    no robots. `clearance` adds the disk of radius ω about each start and target. The caption has
    the scene's name and any fault. A `Region` in place of the scene is drawn alone.

    A trace may come alone, and the limits are those of `certify`. An order is run with
    speeds and pauses that come from `seed`, and an invalid one only as far as its fault.

    >>> draw(Scene(starts=[(0, 0)], targets=[(9, 0)])).svg[:4]
    '<svg'
    """
    if isinstance(scene, Region):
        if plan is not None or seed is not None or free_space or clearance or options:
            raise InputError("a region is drawn alone, with no plan and no options")
        return Figure(region_svg(scene))
    subject = _subject(scene, plan, seed, options, free_space)
    return Figure(figure_svg(subject, Extras(free_space, clearance), caption))


def animate(
    scene: SceneOrTrace,
    plan: PlanLike | Proof | Order | None = None,
    *,
    free_space: bool = False,
    clearance: bool = False,
    contacts: bool = True,
    seed: int | None = None,
    **options: Unpack[PlanOptions],
) -> Animation:
    """The figure of `draw` as a page that plays the plan, with its contacts or violations.

    The `contacts` are exact. But in a plan with hundreds of pushes, a robot that yields shows only
    its contact with its leader, which the player works out from the law.
    """
    subject = _subject(scene, plan, seed, options, free_space)
    return Animation(page_html(subject, Extras(free_space, clearance), contacts))


def notebook_svg(value: Scene | Plan | Region) -> str:
    """How the kernel's values display themselves. A plan alone has no places, only times."""
    return chart_svg(value) if isinstance(value, Plan) else draw(value).svg


def _subject(
    scene: SceneOrTrace,
    answer: PlanLike | Proof | Order | None,
    seed: int | None,
    options: PlanOptions,
    empty: bool,
) -> Subject:
    """With `empty`, a workspace that comes alone needs no robots."""
    bare, (reading, limits) = answer is None and not stands_alone(scene), split_options(options)
    if bare and empty and isinstance(scene, str | os.PathLike):
        rest: dict[str, Any] = dict(reading)
        own = {key: rest.pop(key) for key in reading if key in MapOptions.__annotations__}
        scene, reading = load_space(scene, **own), cast(SceneOptions, rest)
    jump = limits.get("jump_tolerance")
    found, loaded = load_any(scene, Plan() if bare else answer, jump_tolerance=jump, **reading)
    if bare or isinstance(loaded, Proof | Order):
        refuse_limits(limits)
    if isinstance(loaded, Order):
        return Subject.of_order(with_radius(found, scene), loaded, seed or 0)
    if seed is not None:
        raise InputError("--seed: only an order is played with random pauses")
    if isinstance(loaded, Proof):
        found.scene.require_plain("a proof")
    limits = {**tolerances(found, None, None), **limits}
    return Subject(with_radius(found, scene), None if bare else loaded, limits)
