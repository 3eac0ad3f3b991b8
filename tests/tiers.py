"""A pytest plugin that marks the tests listed in slow.txt as `slow`, and those that run Coq.

`pytest` alone runs the quick tier, and `pytest -m slow` runs the other. Files or folders that are
named on the command line run whole.
"""

import re
from fnmatch import fnmatchcase
from pathlib import Path

import pytest

STALE = pytest.StashKey[list]()


def rules(text):
    """Each pattern, with the N of its "keep 1 in N", or with 0 if it keeps no test."""
    for line in text.splitlines():
        if line.strip() and not line.startswith("#"):
            pattern, step = re.fullmatch(r"(.*?)(?: +keep 1 in (\d+))? *", line).groups()
            yield pattern, int(step or 0)


def divide(names, text):
    """The names of the slow tests, and the patterns that match no name."""
    slow, stale = set(), []
    for pattern, step in rules(text):
        wildcard = pattern.replace("[", "[[]")
        matches = [name for name in names if fnmatchcase(name, wildcard)]
        slow.update(name for k, name in enumerate(matches) if not step or k % step)
        if not matches:
            stale.append(pattern)
    return slow, stale


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    text = Path(__file__).with_name("slow.txt").read_text("utf-8")
    slow, stale = divide([item.nodeid for item in items], text)
    for item in items:
        # Coq is always run through the fixture `built`.
        if item.nodeid in slow or "built" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.slow)
    if config.args_source == pytest.Config.ArgsSource.TESTPATHS:
        config.stash[STALE] = stale
        config.option.markexpr = config.option.markexpr or "not slow"
