"""A wheel, a wheel made from the sdist and an editable install all work outside the checkout."""

import json
import os
import subprocess
import sys
import sysconfig
import tomllib
import zipfile
from pathlib import Path
from shutil import unpack_archive

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
USE = """
import sys, planner, kernel, certify, unitdisk
scene = unitdisk.Scene(starts=[(0, 0), (4, 0)], targets=[(0, 9), (4, 9)])
plan = unitdisk.plan(scene).plan
assert planner.MINE and kernel.Scene is unitdisk.Scene and certify.certify_plan(scene, plan)
unitdisk.animate(scene, plan).save("page.html")
assert (unitdisk.formalize(scene, plan, "coq").folder / "Statement.v").exists()
print(sys.modules[kernel.Real.__module__].__file__)
"""
TYPED = """
import kernel, unitdisk
from kernel.real import Real
reveal_type(unitdisk.Scene([(0, 0)], [(3, 0)]).radius)
reveal_type(kernel.Real(1) + 1)
reveal_type(Real(1))
"""


def call(folder, *command):
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build(source, target, folder):
    call(source, sys.executable, "-m", "hatchling", "build", "-t", target, "-d", folder / target)
    return next((folder / target).iterdir())


def contents(wheel):
    with zipfile.ZipFile(wheel) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    return build(ROOT, "wheel", tmp_path_factory.mktemp("dist"))


def test_the_wheel_holds_every_file(wheel):
    names = set(contents(wheel))
    for package in ("kernel", "certify", "planner", "unitdisk"):
        assert f"{package}/py.typed" in names
        home = package if package == "unitdisk" else f"unitdisk/_{package}"
        for folder, _, files in os.walk(ROOT / package):
            inner = Path(home, os.path.relpath(folder, ROOT / package))
            assert "__pycache__" in inner.parts or {str(inner / name) for name in files} <= names
    assert not [name for name in names if "__pycache__" in name]


def test_the_sdist_gives_the_same_wheel(wheel, tmp_path):
    unpack_archive(build(ROOT, "sdist", tmp_path), tmp_path / "source", filter="data")
    (source,) = (tmp_path / "source").iterdir()
    assert contents(build(source, "wheel", tmp_path)) == contents(wheel)


@pytest.mark.parametrize("editable", [False, True], ids=["wheel", "editable"])
def test_an_install_works_beside_a_users_planner_and_has_types(wheel, tmp_path, editable):
    call(tmp_path, sys.executable, "-m", "venv", "venv")
    python, (site,) = tmp_path / "venv/bin/python", tmp_path.glob("venv/lib/*/site-packages")
    # This lends our libraries, but not our own install, since Python reads no .pth files there.
    (site / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    flags = ["--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed"]
    call(tmp_path, python, "-m", "pip", "install", *flags, *(["-e", ROOT] if editable else [wheel]))

    (tmp_path / "typed.py").write_text(TYPED)
    revealed = call(tmp_path, python, "-m", "mypy", "--strict", "typed.py")
    assert revealed.count('.real.Real"') == 3, revealed

    (tmp_path / "planner.py").write_text("MINE = True\n")
    assert Path(call(tmp_path, python, "-c", USE)).is_relative_to(ROOT if editable else site)
    command, demo = python.with_name("unitdisk"), ROOT / "examples/monotone-bound.json"
    assert json.loads(call(tmp_path, command, "plan", demo, "--json"))["status"] == "planned"
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert call(tmp_path, command, "--version").split()[-1] == version
