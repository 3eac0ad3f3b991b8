"""`formalize`: a folder in which Coq proves a plan valid, or a scene unsolvable."""

from __future__ import annotations

import os
import re
import shutil
import tempfile
from dataclasses import dataclass, replace
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Unpack

from unitdisk._certify import formal
from unitdisk._kernel import InputError, Plan, Proof, Scene, UndecidedError
from unitdisk._kernel.model.timeline import Timeline

from .. import processes
from ..formats.text.files import write_folder
from ..loading import PathLike, PlanLike, SceneOptions, SceneOrTrace, load_answer, with_radius
from .fences import fence_checker
from .meshes import mesh_checker
from .passing import passing_checker
from .plans import plan_checker, plan_term
from .terms import Checker, Writer

__all__ = ["Formalization", "formalize"]

INSTALL = "sudo apt-get install coq libcoq-bignums make"
MAKEFILE = "coq_makefile -f _CoqProject -o CoqMakefile"
# How Coq refuses the lemma `checked`. Any other failure, such as a killed coqc, decides nothing.
_CHECKER_SAYS_FALSE = re.compile(r'Certificate\.v", line.*"true\s+=\s+true"', re.S)


@dataclass(frozen=True)
class Formalization:
    """A Coq folder, whose `Certificate.v` proves `statement` under the name `theorem`.

    `accepted` is None unless Coq was run, and `output` is what it printed. The object is true
    only if Coq accepted the theorem.
    """

    folder: Path
    theorem: str
    statement: str
    accepted: bool | None = None
    output: str = ""

    def __bool__(self) -> bool:
        return self.accepted is True


def formalize(
    scene: SceneOrTrace,
    answer: PlanLike | Proof | None,
    output: PathLike,
    *,
    check: bool = False,
    **options: Unpack[SceneOptions],
) -> Formalization:
    """Writes the claim of a plan or a proof as a Coq theorem. With `check`, Coq then builds it.

    The certifier is not asked: for a false claim the folder is written too, and fails to build.
    What the statement does not cover raises `InputError`, and so does `check` without Coq.
    If Coq is killed, or runs out of memory or disk space, `UndecidedError` is raised.
    """
    found, answer = load_answer(scene, answer, **options)
    theorem, statement, texts = sources(with_radius(found, scene), answer)
    write_folder(Path(output), texts)
    written = Formalization(Path(output), theorem, statement)
    return build(written) if check else written


def build(written: Formalization) -> Formalization:
    """Builds the folder from nothing, so that no earlier build can stand in for it."""
    missing = InputError(f"Coq or its Bignums library is missing; install them with: {INSTALL}")
    if not all(map(shutil.which, ("coq_makefile", "coqc", "make"))):
        raise missing
    # Flags inherited from an outer make, such as -n or -i, would make a failed build look good.
    env = os.environ | {"MAKEFLAGS": "", "GNUMAKEFLAGS": ""}
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as log:
        run = partial(processes.run, cwd=written.folder, env=env, stdout=log, stderr=log)
        code = run(MAKEFILE.split()) or run(["make", "-B", "-j2", "-f", "CoqMakefile"])
        log.seek(0)
        output = log.read()
    if code and re.search(r"Cannot find a physical path.{0,80}Bignums", output, re.S):
        raise missing
    if code and not _CHECKER_SAYS_FALSE.search(output):
        last = "\n".join(output.splitlines()[-6:])
        raise UndecidedError(f"Coq stopped before it had decided the claim\n{last}".strip())
    return replace(written, accepted=not code, output=output)


def sources(scene: Scene, answer: Plan | Proof) -> tuple[str, str, dict[str, str]]:
    """The theorem's name, its statement, and the text of each file in its folder."""
    scene.require_plain("the Coq statement")
    claim, certificate = Writer(computable=False), Writer(computable=True)
    claim.scene(scene)
    certificate.scene(scene)
    if isinstance(answer, Plan):
        answer.require_plain("the Coq statement")
        motion = Timeline(scene, answer)
        plan_term(claim, motion)
        theorem, statement = "plan_is_valid", "valid the_scene the_plan"
        module, check, sound, terms = plan_checker(certificate, motion)
    else:
        word = answer.claim.replace("-", "_")
        theorem = "scene_is_unsolvable" if word == "unsolvable" else f"scene_has_{word}"
        statement = f"{word} the_scene"
        module, check, sound, terms = _proof_checker(certificate, scene, answer)
    texts = library(module)
    texts["Claim.v"] = _lines(
        "(* The scene and the claim, in the terms of Statement.v. Compare them with your own. *)",
        "Require Import Statement.\n",
        *claim.definitions,
        f"\nDefinition claim := {statement}.",
    )
    texts["Certificate.v"] = _lines(
        "(* The same in computable numbers, with hints. Nothing here has to be trusted. *)",
        f"Require Import Statement Claim {module}.\n",
        *certificate.definitions,
        f"\nLemma checked : {check} {' '.join(terms)} = true.",
        "Proof. vm_cast_no_check (eq_refl true). Qed.",
        f"Theorem {theorem} : {statement}.",
        f"Proof. exact_no_check ({sound} {'_ ' * (1 + len(terms))}checked : _). Qed.",
        f"Print Assumptions {theorem}.",
    )
    return theorem, statement, texts | {"_CoqProject": _lines("-R . UnitDisk", *texts)}


def library(*modules: str) -> dict[str, str]:
    """These files of the Coq library, each after those that it requires."""
    texts: dict[str, str] = {}

    def add(module: str) -> None:
        if (name := f"{module}.v") not in texts:
            text = files(formal).joinpath(name).read_text("utf-8")
            for line in re.findall(r"^Require \w+ (.*)\.$", text, re.M):
                for required in line.split():
                    add(required)
            texts[name] = text

    for module in modules:
        add(module)
    return texts


def _lines(*lines: str) -> str:
    return "\n".join(lines) + "\n"


def _proof_checker(out: Writer, scene: Scene, proof: Proof) -> Checker:
    if proof.mesh is not None:
        return mesh_checker(out, scene, proof.mesh)
    if proof.no_passing is not None:
        return passing_checker(out, scene, proof.no_passing)
    return fence_checker(out, scene, proof)
