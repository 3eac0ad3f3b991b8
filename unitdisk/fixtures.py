"""Reproducible test cases with known verdicts, for other people's checkers."""

from __future__ import annotations

import json
import os
import random
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from unitdisk._certify import certify_plan, certify_proof, positions_at
from unitdisk._kernel import InputError, Plan, Real, Scene

from . import formats
from .export.doubles import decimal_json, float_verdict
from .formalizing import sources
from .formats.text.files import write_folder
from .loading import PathLike, load_plan, load_scene
from .testing import contacts
from .testing.case import Case
from .testing.choices import Choices
from .testing.mistakes import MISTAKES, MistakeCase, mistake_case
from .workers import ordered_map

__all__ = ["Fixture", "load_fixtures", "parametrize", "write_fixtures"]

# The text of each file, by the name of its folder and then its own.
Folders = dict[str, dict[str, str]]


@dataclass(frozen=True)
class Fixture:
    """One folder of `scene.json`, `plan.json` and `expected.json`."""

    path: Path

    @property
    def scene(self) -> Scene:
        return load_scene(self.path / "scene.json")

    @property
    def plan(self) -> Plan:
        return load_plan(self.path / "plan.json")

    @property
    def expected(self) -> dict[str, Any]:
        return dict(json.loads((self.path / "expected.json").read_bytes()))

    @property
    def valid(self) -> bool:
        return bool(self.expected["verdict"] == "valid")


def load_fixtures(folder: PathLike) -> list[Fixture]:
    """The fixtures in a folder, by name. Finding none is an error, so a wrong path cannot pass."""
    if not (found := sorted(Path(folder).glob("*/expected.json"))):
        raise InputError(f"{os.fspath(folder)}: no folder in it has an expected.json")
    return [Fixture(path.parent) for path in found]


def parametrize(folder: PathLike, name: str = "case") -> Callable[[Any], Any]:
    """A pytest decorator that runs a test once for each `Fixture`, as the argument `name`."""
    import pytest

    found = load_fixtures(folder)
    return pytest.mark.parametrize(name, found, ids=[fixture.path.name for fixture in found])


def write_fixtures(
    folder: PathLike,
    *,
    seed: int = 0,
    count: int = 40,
    features: Iterable[str] = (),
    coq: bool = False,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> list[Fixture]:
    """Writes at least `count` fixtures, in pairs that touch and fail. `seed` fixes every byte.

    With `features`, each case has one of those listed: `curves`, `radii`, `transient` or
    `moving-disks`. With `coq`, each valid case also gets a folder `coq`, as from `formalize`.

    The feature `mistakes` is for checkers in floats. Its cases have no twins. They expose one
    common mistake after another, and 120 of them cover all.
    """
    if count < 1:
        raise InputError("count: must be at least 1")
    features = [features] if isinstance(features, str) else list(features)
    if coq and features:
        raise InputError(f"coq: the Coq statement is not for the feature {features[0]}")
    written, pairs = [], (count + 1) // 2
    others = [name for name in features if name != "mistakes"]
    builders: list[Callable[[int], Folders]] = []
    if others or not features:
        builders.append(partial(_pair, seed, contacts.families(others), coq))
    if "mistakes" in features:
        builders.append(partial(_two_mistakes, seed))
    build = partial(_in_turn, builders)
    with closing(ordered_map(build, range(pairs), executor)) as built:
        for pair in built:
            for name, files in pair.items():
                write_folder(path := Path(folder, name), files)
                written += [Fixture(path)] * ("expected.json" in files)
            if progress is not None:
                progress(len(written), 2 * pairs)
    return written


def _in_turn(builders: list[Callable[[int], Folders]], number: int) -> Folders:
    return builders[number % len(builders)](number // len(builders))


def _two_mistakes(seed: int, pair: int) -> Folders:
    folders = {}
    for number in (2 * pair, 2 * pair + 1):
        name = list(MISTAKES)[number % len(MISTAKES)]
        case = mistake_case(Choices(random.Random(f"{seed} mistake {number}").randrange), name)
        folders[f"{number:04}-{name}"] = _mistake_files(case)
    return folders


def _mistake_files(case: MistakeCase) -> dict[str, str]:
    fault = certify_plan(case.scene, case.plan).violation
    if (fault and fault.kind) != case.kind:
        raise AssertionError(f"the certifier disagrees with a constructed {case.mistake} case")
    expected: dict[str, Any] = {"verdict": "valid" if case.valid else "invalid"}
    if fault is not None:
        moment = {"time": str(fault.time), "robots": fault.robots, "positions": fault.positions}
        expected |= {"kind": case.kind, "witness": moment}
    expected |= {"mistake": case.mistake, "summary": MISTAKES[case.mistake].summary}
    expected |= {"family": case.mistake, "doubles_get_it_wrong": False}
    # The numbers are short decimals, so the nearest double prints as the exact number.
    return {
        "scene.json": formats.dump_json(decimal_json(formats.scene_to_json(case.scene))),
        "plan.json": formats.dump_json(decimal_json(formats.plan_to_json(case.plan))),
        "expected.json": formats.dump_json(expected),
    }


def _pair(seed: int, families: list[str], coq: bool, number: int) -> Folders:
    family = families[number % len(families)]
    # Four pairs in five fail by less than doubles can see.
    digits = random.Random(f"{seed} hair {number}").choice(
        [6, 9, 12] if number % 5 == 4 else [20, 30, 50, 100]
    )
    pair = {}
    for outcome, hair in (("touches", Real(0)), ("fails", Real(10) ** -digits)):
        case = contacts.case(Choices(random.Random(f"{seed} {number}").randrange), family, hair)
        name = f"{number:04}-{family}-{outcome}"
        pair[name] = _files(case, f"10**-{digits}" if hair else "0")
        if coq and case.valid:
            pair[f"{name}/coq"] = sources(case.scene, case.plan)[2]
    return pair


def _files(case: Case, hair: str) -> dict[str, str]:
    _confirm(case)
    (places,) = positions_at(case.scene, case.plan, [case.time])
    moment = {
        "time": str(case.time),
        "robots": case.robots,
        "positions": [places[k] for k in case.robots],
    }
    expected: dict[str, Any] = {"verdict": "valid" if case.valid else "invalid"}
    expected |= {"contact": moment} if case.valid else {"kind": case.kind, "witness": moment}
    wrong = float_verdict(case.scene, case.plan, [float(case.time)]) != case.valid
    expected |= {"family": case.family, "hair": hair, "doubles_get_it_wrong": wrong}
    files = {
        "scene.json": formats.scene_text(case.scene),
        "plan.json": formats.plan_text(case.plan),
        "scene.decimal.json": formats.dump_json(decimal_json(formats.scene_to_json(case.scene))),
        "plan.decimal.json": formats.dump_json(decimal_json(formats.plan_to_json(case.plan))),
    }
    if case.proof is not None:
        files["proof.json"], expected["claim"] = formats.proof_text(case.proof), case.proof.claim
    return files | {"expected.json": formats.dump_json(expected)}


def _confirm(case: Case) -> None:
    fault = certify_plan(case.scene, case.plan).violation
    proved = case.proof is None or certify_proof(case.scene, case.proof)
    if (fault and fault.kind) != case.kind or not proved:
        raise AssertionError(f"the certifier disagrees with a constructed {case.family} case")
