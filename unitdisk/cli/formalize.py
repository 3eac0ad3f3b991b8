"""`unitdisk formalize`."""

from __future__ import annotations

from pathlib import Path

import click

from . import common
from .common import NO, YES, SceneArgument, about, report, say, table

_LINES_SHOWN = 12
_TITLES = {
    None: "written, and not checked",
    True: "Coq accepts it",
    False: "Coq does not accept it",
}


@click.command("formalize")
@common.scene_argument
@click.argument("path", metavar="[PLAN_OR_PROOF]", required=False)
@click.option("-o", "--output", metavar="DIR", required=True, help="Write the Coq folder here.")
@click.option("--check", is_flag=True, help="Build the folder. This needs Coq and Bignums.")
@common.json_option
def command(
    source: SceneArgument, path: str | None, output: str, check: bool, as_json: bool
) -> int:
    """State a plan, or a proof that there is none, as a theorem for Coq to check.

    The folder is written whether the claim is true or not. Only Coq decides it.
    """
    from unitdisk.formalizing import MAKEFILE, Formalization, build, sources
    from unitdisk.formats.text.files import write_folder
    from unitdisk.loading import load_answer, with_radius

    found, answer = load_answer(source.path, path, **source.options)
    with about(source.path):
        found.scene.require_plain("the Coq statement")
    scene = with_radius(found, source.path)
    with about(path or source.path):
        theorem, statement, texts = sources(scene, answer)
    write_folder(Path(output), texts)
    result = Formalization(Path(output), theorem, statement)
    if check:
        result = build(result)
    if result.accepted is False:
        say("\n".join(result.output.splitlines()[-_LINES_SHOWN:]))
    rows = {
        "theorem": f"{theorem} : {statement}",
        "written to": output,
        "to check it there": None if check else f"{MAKEFILE} && make -f CoqMakefile",
    }
    data = {"theorem": theorem, "statement": statement, "accepted": result.accepted}
    report(as_json, data, [_TITLES[result.accepted], *table(rows)])
    return NO if result.accepted is False else YES
