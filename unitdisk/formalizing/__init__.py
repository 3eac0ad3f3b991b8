"""`formalize`: a folder in which Coq proves a plan valid, or a scene unsolvable."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import reduce
from pathlib import Path
from typing import NamedTuple, Unpack

from unitdisk._kernel import InputError, Number, Plan, Proof, Real, Scene
from unitdisk._kernel.filters.fit import Fit
from unitdisk._kernel.model.timeline import Timeline

from ..formats.text.files import write_folder
from ..loading import PathLike, PlanLike, SceneOptions, SceneOrTrace, load_answer, with_radius
from .building import build, project
from .cells import cells_checker
from .compiled import library
from .fences import fence_checker
from .meshes import mesh_checker
from .passing import passing_checker
from .plans import plan_checker, plan_term
from .terms import Checker, Writer

__all__ = ["Formalization", "formalize"]

_AND = " /\\ "


@dataclass(frozen=True)
class Formalization:
    """A Coq folder, whose `Certificate.v` proves `statement` under the name `theorem`.

    `accepted` is None unless Coq was run, and `output` is what it printed. The object is true
    only if Coq accepted the theorem. Otherwise `refused` is the first part of the statement that
    it did not accept. If the robots do not fit on their starts or targets, the scene is not
    `well_formed`, and `misfit` says where.
    """

    folder: Path
    theorem: str
    statement: str
    accepted: bool | None = None
    output: str = ""
    refused: str | None = None
    misfit: str | None = None

    @property
    def well_formed(self) -> bool:
        return self.misfit is None

    def __bool__(self) -> bool:
        return self.accepted is True


class Sources(NamedTuple):
    """A theorem's name, its statement, and the text of each file in its folder."""

    theorem: str
    statement: str
    texts: dict[str, str]


def formalize(
    scene: SceneOrTrace,
    answer: PlanLike | Proof | None,
    output: PathLike,
    *,
    check: bool = False,
    rho: Number | None = None,
    omega: Number | None = None,
    **options: Unpack[SceneOptions],
) -> Formalization:
    """Writes the claim of a plan or a proof as a Coq theorem. With `check`, Coq then builds it.

    With `rho` or `omega`, the theorem also says that the scene is well formed, and that its
    separations are at least these, in radii.

    A false claim gets its folder too, which fails to build. What the statement does not cover
    raises `InputError`, and so does `check` without Coq. If Coq is killed, or runs out of memory
    or disk space, `UndecidedError` is raised.
    """
    found, answer = load_answer(scene, answer, **options)
    sized = with_radius(found, scene)
    return write(sized, sources(sized, answer, separations(rho, omega)), Path(output), check)


def separations(rho: Number | None, omega: Number | None) -> dict[str, Real]:
    """Those that are given, by name."""
    given = {name: Real(x) for name, x in (("rho", rho), ("omega", omega)) if x is not None}
    for name, least in given.items():
        if least < 0:
            raise InputError(f"{name}: must be at least 0, not {least.decimal()}")
    return given


def write(scene: Scene, claim: Sources, folder: Path, check: bool) -> Formalization:
    """Writes the folder, and with `check` has Coq build it."""
    misfit = "; ".join(map(" ".join, Fit(scene).misfits())) or None
    write_folder(folder, claim.texts)
    written = Formalization(folder, claim.theorem, claim.statement, misfit=misfit)
    if not check:
        return written
    line, output = build(claim.texts, folder)
    if line is None:
        return replace(written, accepted=True, output=output)
    # Each part of the statement has one lemma, and they come in its order.
    before = claim.texts["Certificate.v"].splitlines()[:line]
    passed = max(sum(text.startswith("Lemma ") for text in before) - 1, 0)
    refused = claim.statement.split(_AND)[passed]
    return replace(written, accepted=False, output=output, refused=refused)


def sources(scene: Scene, answer: Plan | Proof, least: dict[str, Real] | None = None) -> Sources:
    """The claim of a plan or a proof, with the `least` separations if there are any."""
    scene.require_plain("the Coq statement")
    claim, certificate = Writer(computable=False), Writer(computable=True)
    claim.scene(scene)
    certificate.scene(scene)
    parts: dict[str, Checker] = {}
    if least:
        parts["well_formed the_scene"] = _separation_checker("fit")
        for name, x in least.items():
            checker = _separation_checker(name, certificate.number(x))
            parts[f"{name}_at_least the_scene {claim.number(x)}"] = checker
    if isinstance(answer, Plan):
        answer.require_plain("the Coq statement")
        motion = Timeline(scene, answer)
        plan_term(claim, motion)
        theorem = "plan_is_valid"
        parts["valid the_scene the_plan"] = plan_checker(certificate, motion)
    else:
        word = answer.claim.replace("-", "_")
        theorem = "scene_is_unsolvable" if word == "unsolvable" else f"scene_has_{word}"
        theorem = "lower_bound" if least else theorem
        parts[f"{word} the_scene"] = _proof_checker(certificate, scene, answer)
    statement, checkers = _AND.join(parts), list(parts.values())
    modules = list(dict.fromkeys(checker.module for checker in checkers))
    texts = library(*modules)
    texts["Claim.v"] = _lines(
        "(* The scene and the claim, in the terms of Statement.v. Compare them with your own. *)",
        "Require Import Statement.\n",
        *claim.definitions,
        f"\nDefinition claim := {statement}.",
    )
    texts["Certificate.v"] = _lines(
        "(* The same in computable numbers, with hints. Nothing here has to be trusted. *)",
        f"Require Import Statement Claim {' '.join(modules)}.\n",
        *certificate.definitions,
        "",
        *_theorem(theorem, statement, checkers),
    )
    return Sources(theorem, statement, texts | {"_CoqProject": project(list(texts))})


def _theorem(name: str, statement: str, checkers: list[Checker]) -> list[str]:
    """A lemma that runs each checker, and then the theorem that joins them."""
    lines, proofs = [], []
    for number, (_, check, sound, terms) in enumerate(checkers):
        lines += [
            f"Lemma checked{number} : {' '.join([check, *terms])} = true.",
            "Proof. vm_cast_no_check (eq_refl true). Qed.",
        ]
        proofs.append(f"({sound} {'_ ' * (1 + len(terms))}checked{number})")
    joined = reduce(lambda rest, first: f"(conj {first} {rest})", reversed(proofs))
    return [
        *lines,
        f"Theorem {name} : {statement}.",
        f"Proof. exact_no_check ({joined} : _). Qed.",
        f"Print Assumptions {name}.",
    ]


def _lines(*lines: str) -> str:
    return "\n".join(lines) + "\n"


def _separation_checker(name: str, *terms: str) -> Checker:
    return Checker("Separations", f"{name}_check the_scene'", f"{name}_sound", list(terms))


def _proof_checker(out: Writer, scene: Scene, proof: Proof) -> Checker:
    if proof.cells is not None:
        return cells_checker(out, scene, proof.cells)
    if proof.mesh is not None:
        return mesh_checker(out, scene, proof.mesh)
    if proof.no_passing is not None:
        return passing_checker(out, scene, proof.no_passing)
    return fence_checker(out, scene, proof)
