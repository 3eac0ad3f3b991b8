"""The lists of mutants must keep up with the source."""

import ast
from fnmatch import filter as matching

from tests.mutation.mutants import FILES, ROOT, logic, margins, reasons


def test_each_margin_is_still_in_the_source():
    for mutant in margins():
        source = (ROOT / mutant.path).read_bytes()
        assert mutant.path in FILES
        ast.parse(source[: mutant.begin] + mutant.new.encode() + source[mutant.end :])


def test_each_reason_still_has_a_mutant():
    names = [mutant.name for path in FILES for mutant in logic(path)]
    assert [pattern for pattern in reasons() if not matching(names, pattern)] == []
