"""Coq, with the library built once for all the workers."""

import fcntl
import hashlib
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from unitdisk._certify import formal
from unitdisk.formalizing import INSTALL, library, sources

SOURCES = Path(formal.__file__).parent


def coqc(folder, name, *flags):
    command = ["coqc", "-q", *flags, name]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)


@pytest.fixture(scope="session")
def built():
    """The function that builds some modules of the library, and returns their folder."""
    if not shutil.which("coqc"):
        if os.environ.get("UNITDISK_NEED_COQ"):
            pytest.fail(f"Coq is missing: {INSTALL}")
        pytest.skip(f"Coq is missing: {INSTALL}")

    def build(*modules):
        folder = Path(__file__).parents[3] / "build" / "coq"
        folder.mkdir(parents=True, exist_ok=True)
        with open(folder / "lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            for name, text in library(*modules).items():
                inputs = "".join(library(name.removesuffix(".v")).values())
                stamp, digest = folder / f"{name}.done", hashlib.sha256(inputs.encode()).hexdigest()
                if not stamp.exists() or stamp.read_text() != digest:
                    (folder / name).write_text(text)
                    done = coqc(folder, name, "-R", ".", "UnitDisk")
                    assert done.returncode == 0, done.stderr
                    stamp.write_text(digest)
        return folder

    return build


@pytest.fixture
def accepted(built, tmp_path):
    """The function that says whether Coq accepts a plan or proof for a scene.

    A refusal must be the checker's own "false", and not a fault in the written files. To save a
    start of Coq, the claim and its certificate are run as one file.
    """

    def run(scene, answer):
        _, _, texts = sources(scene, answer)
        claim, certificate = texts.pop("Claim.v"), texts.pop("Certificate.v")
        folder = built(*(name.removesuffix(".v") for name in texts if name.endswith(".v")))
        certificate = certificate.replace(" Claim ", " ").replace("Print Assumptions", "Check")
        (tmp_path / "Case.v").write_text(claim + certificate)
        done = coqc(tmp_path, "Case.v", "-R", str(folder), "UnitDisk")
        assert done.returncode == 0 or '"true = true"' in done.stderr, done.stderr
        return done.returncode == 0

    return run
