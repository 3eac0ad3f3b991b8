"""Figures and animations. They are drawn in floats, and show what the certifier has decided."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Unpack

from kernel import Plan, Proof, Scene

from ..formats import write_text
from ..loading import PathLike, PlanLike, SceneLike, SceneOptions, load_answer, with_radius
from .chart import chart_svg
from .figure import Extras, figure_svg
from .page import page_html
from .subject import Subject

__all__ = ["Animation", "Figure", "animate", "draw"]


@dataclass(frozen=True)
class Figure:
    """An SVG document. A notebook displays it."""

    svg: str = field(repr=False)

    def save(self, path: PathLike) -> None:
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
    scene: SceneLike,
    plan: PlanLike | Proof | None = None,
    *,
    free_space: bool = False,
    clearance: bool = False,
    caption: bool = True,
    **options: Unpack[SceneOptions],
) -> Figure:
    """A figure of a scene, with its plan or proof. An invalid plan is shown at its violation.

    `free_space` adds the boundary of the space open to centres, and `clearance` the disk of
    radius ω about each start and target. The caption has the scene's name and any fault.

    >>> draw(Scene(starts=[(0, 0)], targets=[(9, 0)])).svg[:4]
    '<svg'
    """
    return Figure(
        figure_svg(_subject(scene, plan, options), Extras(free_space, clearance), caption)
    )


def animate(
    scene: SceneLike,
    plan: PlanLike | Proof | None = None,
    *,
    free_space: bool = False,
    clearance: bool = False,
    contacts: bool = True,
    **options: Unpack[SceneOptions],
) -> Animation:
    """The figure of `draw` as a page that plays the plan, with its contacts or violations.

    Finding the `contacts` exactly takes most of the time when there are many yields.
    """
    subject = _subject(scene, plan, options)
    return Animation(page_html(subject, Extras(free_space, clearance), contacts))


def notebook_svg(value: Scene | Plan) -> str:
    """How the kernel's values display themselves. A plan alone has no places, only times."""
    return chart_svg(value) if isinstance(value, Plan) else draw(value).svg


def _subject(scene: SceneLike, answer: PlanLike | Proof | None, options: SceneOptions) -> Subject:
    found, loaded = load_answer(scene, Plan() if answer is None else answer, **options)
    return Subject(with_radius(found, scene), None if answer is None else loaded)
