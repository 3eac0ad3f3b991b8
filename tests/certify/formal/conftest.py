"""Coq, with the library built once for all the workers."""

import fcntl
import hashlib
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from unitdisk._certify import formal
from unitdisk.formalizing import separations, sources
from unitdisk.formalizing.building import INSTALL
from unitdisk.formalizing.compiled import library

SOURCES = Path(formal.__file__).parent


def coqc(folder, name, *flags):
    command = ["coqc", "-q", *flags, name]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    """The folder that stands in for the user's cache of compiled files."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return tmp_path / "cache" / "unitdisk" / "coq"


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

    def run(scene, answer, rho=None, omega=None):
        _, _, texts = sources(scene, answer, separations(rho, omega))
        claim, certificate = texts.pop("Claim.v"), texts.pop("Certificate.v")
        folder = built(*(name.removesuffix(".v") for name in texts if name.endswith(".v")))
        certificate = certificate.replace(" Claim ", " ").replace("Print Assumptions", "Check")
        (tmp_path / "Case.v").write_text(claim + certificate)
        done = coqc(tmp_path, "Case.v", "-R", str(folder), "UnitDisk")
        assert done.returncode == 0 or '"true = true"' in done.stderr, done.stderr
        return done.returncode == 0

    return run


@pytest.fixture
def false_parts(built, tmp_path):
    """The function that runs the checkers of many claims, with one start of Coq.

    A claim is a scene, a proof, and perhaps rho and omega. For each, it returns the names of the
    checkers that say false.
    """

    def run(*claims):
        modules, lines, names = set(), [], []
        for k, (scene, proof, *least) in enumerate(claims):
            text = sources(scene, proof, least and separations(*least)).texts["Certificate.v"]
            required, body = re.search(r"Claim (.*?)\.\n(.*?)^Lemma", text, re.S | re.M).groups()
            checks = re.findall(r"^Lemma \w+ : (.*) = true\.$", text, re.M)
            modules.update(required.split())
            names.append([check.split("_")[0] for check in checks])
            lines += [f"Module Case{k}.", body, *(f"Compute {x}." for x in checks), f"End Case{k}."]
        head = f"Require Import {' '.join(sorted(modules))}."
        (tmp_path / "Cases.v").write_text("\n".join([head, *lines]))
        done = coqc(tmp_path, "Cases.v", "-R", str(built(*sorted(modules))), "UnitDisk")
        assert done.returncode == 0, done.stderr
        answers = iter(re.findall(r"= (true|false)", done.stdout))
        return [[name for name in row if next(answers) == "false"] for row in names]

    return run
