"""Has Coq build the files of a claim."""

from __future__ import annotations

import os
import re
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

from unitdisk._kernel import InputError, UndecidedError

from .. import processes
from ..signals import cleaning_up
from .compiled import Cache

INSTALL = "sudo apt-get install coq libcoq-bignums make"
MAKEFILE = "coq_makefile -f _CoqProject -o CoqMakefile"
_MISSING = f"Coq or its Bignums library is missing; install them with: {INSTALL}"
_NOT_LIBRARY = ("Claim.v", "Certificate.v", "_CoqProject")
# How Coq refuses a checker's lemma. Any other failure, such as a killed coqc, decides nothing.
_CHECKER_SAYS_FALSE = re.compile(r'Certificate\.v", line (\d+).*"true\s+=\s+true"', re.S)
# How it refuses a compiled file from before an upgrade of Bignums, or of Coq within one version.
_STALE = re.compile(r"inconsistent\s+assumptions|bad\s+(version|magic)\s+number")


def project(names: list[str]) -> str:
    """The text of a `_CoqProject` that builds these files."""
    return "".join(f"{line}\n" for line in ("-R . UnitDisk", *names))


@cleaning_up()
def build(texts: dict[str, str], folder: Path) -> tuple[int | None, str]:
    """The line of `Certificate.v` that Coq refuses, if any, and all that it printed.

    The build is done in a private folder, so that no earlier or simultaneous one can stand in
    for it. Only the library comes from the cache. The compiled files are then copied to `folder`.
    """
    if not all(map(shutil.which, ("coq_makefile", "coqc", "make"))):
        raise InputError(_MISSING)
    with tempfile.TemporaryDirectory(prefix="unitdisk-") as private:
        scratch = Path(private)
        _, version = _shell("coqc --version && coqc -where", scratch)
        cache = Cache(version, {k: text for k, text in texts.items() if k not in _NOT_LIBRARY})
        fetched = cache.fetch(scratch)
        code, output = _make(texts, scratch, fetched)
        if code and fetched and _STALE.search(output):
            fetched = set()
            code, output = _make(texts, scratch, fetched)
        if code and re.search(r"Cannot find a physical path.{0,80}Bignums", output, re.S):
            raise InputError(_MISSING)
        refusal = _CHECKER_SAYS_FALSE.search(output) if code else None
        if code and not refusal:
            last = "\n".join(output.splitlines()[-6:])
            raise UndecidedError(f"Coq stopped before it had decided the claim\n{last}".strip())
        cache.store(scratch, fetched)
        for name in texts:
            if name.endswith(".v"):
                with suppress(OSError):
                    (folder / f"{name}o").unlink(missing_ok=True)
                    shutil.copyfile(scratch / f"{name}o", folder / f"{name}o")
    return int(refusal[1]) if refusal else None, output


def _make(texts: dict[str, str], folder: Path, compiled: set[str]) -> tuple[int, str]:
    """Compiles the files that are not yet `compiled`."""
    names = [name for name in texts if name.endswith(".v") and name not in compiled]
    for name in names:
        (folder / name).write_text(texts[name], "utf-8")
    (folder / "_CoqProject").write_text(project(names), "utf-8")
    return _shell(f"{MAKEFILE} && make -B -j2 -f CoqMakefile", folder)


def _shell(command: str, folder: Path) -> tuple[int, str]:
    # Flags inherited from an outer make, such as -n or -i, would make a failed build look good.
    env = os.environ | {"MAKEFLAGS": "", "GNUMAKEFLAGS": ""}
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as log:
        code = processes.run(
            ["/bin/sh", "-c", command], cwd=folder, env=env, stdout=log, stderr=log
        )
        log.seek(0)
        return code, log.read()
