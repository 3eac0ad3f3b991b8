"""A program written against a release keeps working. Never edit a surface file by hand."""

import importlib
import json
from functools import reduce
from pathlib import Path

import pytest

from . import surface

RELEASES = {
    path.stem.removeprefix("surface-"): json.loads(path.read_text("utf-8"))
    for path in sorted(Path(__file__).parent.glob("surface-*.json"))
}
MODULES = sorted({(k, key.partition(":")[0]) for k, x in RELEASES.items() for key in x["names"]})
COMMANDS = [(k, command) for k, x in RELEASES.items() for command in x["commands"]]


def accepts_every_call(new, old):
    """Positions stay, keywords stay, defaults stay, and whatever is added is optional."""
    old, new = ([p.split(" ", 2) for p in signature] for signature in (old, new))
    kept = {name: (k, kind, default) for k, (name, kind, default) in enumerate(new)}
    open_ended = any(kind == "VAR_KEYWORD" for _, kind, _ in new)
    for k, (name, kind, default) in enumerate(old):
        if name not in kept:
            if not (kind == "KEYWORD_ONLY" and open_ended):
                return False
            continue
        place, new_kind, new_default = kept.pop(name)
        moved = kind not in ("KEYWORD_ONLY", "VAR_KEYWORD") and place != k
        if moved or new_kind != kind or default not in ("required", new_default):
            return False
    return all(
        default != "required" or kind.startswith("VAR") for _, kind, default in kept.values()
    )


@pytest.mark.parametrize(
    ("new", "kept"),
    [
        (["a POSITIONAL_OR_KEYWORD required", "b KEYWORD_ONLY 1", "c KEYWORD_ONLY 2"], True),
        (["a POSITIONAL_OR_KEYWORD required", "b KEYWORD_ONLY 2"], False),
        (["a POSITIONAL_OR_KEYWORD required"], False),
        (["c POSITIONAL_OR_KEYWORD 1", "a POSITIONAL_OR_KEYWORD 1", "b KEYWORD_ONLY 1"], False),
        (["a POSITIONAL_OR_KEYWORD 1", "b KEYWORD_ONLY 1", "c KEYWORD_ONLY required"], False),
    ],
)
def test_the_comparison_of_signatures(new, kept):
    assert accepts_every_call(new, ["a POSITIONAL_OR_KEYWORD required", "b KEYWORD_ONLY 1"]) == kept


@pytest.mark.parametrize(("release", "module"), MODULES)
def test_names_and_signatures(release, module):
    home = importlib.import_module(module)
    for key, old in RELEASES[release]["names"].items():
        if key.startswith(f"{module}:"):
            *path, last = key.partition(":")[2].split(".")
            assert (path or [last])[0] in home.__all__, key
            owner = reduce(getattr, path, home)
            if last not in getattr(owner, "__dataclass_fields__", ()):
                value = getattr(owner, last)
                assert old is None or accepts_every_call(surface.parameters(value), old), key


def test_modules_are_reached_from_their_packages():
    import planner

    assert planner.best_effort.attempts is planner.attempts
    assert planner.concurrent.overlap_rounds is planner.overlap_rounds
    assert planner.refutation.find_fence is planner.find_fence


@pytest.mark.parametrize(("release", "command"), COMMANDS)
def test_flags(release, command):
    old, new = RELEASES[release]["commands"][command], surface.flags()[command]
    assert old["flags"].items() <= new["flags"].items()
    assert all(
        flag in old["flags"] or not required for flag, (_, required, _) in new["flags"].items()
    )
    for (count, required), (new_count, new_required) in zip(
        old["arguments"], new["arguments"], strict=True
    ):
        assert count == new_count and required >= new_required
