"""The mutants: float margins from `margins*.toml`, and changes of logic from the syntax tree."""

import ast
import tomllib
from collections import Counter
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
ROOT = HERE.parent.parent
_PATTERNS = (
    "certify/exact/*.py",
    "certify/filters/*.py",
    "certify/proofs/*.py",
    "kernel/filters/*.py",
    "kernel/geometry/*.py",
    "kernel/model/*.py",
    "kernel/numbers/*.py",
    "kernel/regions/*.py",
    "kernel/runtime/walks.py",
    "unitdisk/formats/text/columns.py",
    "unitdisk/formats/text/compiled_*.py",
)
_DECIDE_NOTHING = ("_printing.py", "display.py", "verdict.py", "positions.py", "sampling.py")
FILES = [
    path.relative_to(ROOT).as_posix()
    for pattern in _PATTERNS
    for path in sorted(ROOT.glob(pattern))
    if path.name not in _DECIDE_NOTHING
]

_STRICT = {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt}
_FLIPPED = {ast.Lt: ast.GtE, ast.Gt: ast.LtE, ast.Eq: ast.NotEq, ast.In: ast.NotIn}
_FLIPPED |= {after: before for before, after in _FLIPPED.items()}
_SWAPPED = {"min": "max", "minimum": "maximum", "fmin": "fmax", "any": "all"}
_SWAPPED |= {after: before for before, after in _SWAPPED.items()}


class Mutant(NamedTuple):
    """`new` stands in for the bytes from `begin` to `end` of a file."""

    name: str
    path: str
    begin: int
    end: int
    new: str
    harmless: str | None = None


def _entries(pattern):
    for path in sorted(HERE.glob(pattern)):
        yield from tomllib.loads(path.read_text("utf-8")).items()


def margins(files=None):
    """Each pattern must occur once in its file."""
    for path, rows in _entries("margins*.toml"):
        if files is not None and path not in files:
            continue
        source = (ROOT / path).read_bytes()
        for old, new, *reason in rows:
            if source.count(old.encode()) != 1:
                raise LookupError(f"{path} does not have exactly one {old!r}")
            begin = source.index(old.encode())
            name = f"{path} margin: {old} => {new}".replace("\n", " ")
            yield Mutant(name, path, begin, begin + len(old.encode()), new, *reason)


def reasons():
    """Patterns of names, in which only `*` is special, and why those mutants may survive."""
    table = _entries("harmless*.toml")
    return {p.replace("[", "[[]"): why for why, patterns in table for p in patterns}


def logic(path):
    source, seen, known = (ROOT / path).read_bytes(), Counter(), reasons()
    starts = [0]
    for line in source.splitlines(keepends=True):
        starts.append(starts[-1] + len(line))
    for top in ast.parse(source).body:
        for function in top.body if isinstance(top, ast.ClassDef) else [top]:
            if not isinstance(function, ast.FunctionDef):
                continue
            for node in (x for statement in function.body for x in _walk(statement)):
                for kind, new in _changes(node):
                    name = f"{path} {function.name} {kind}: {ast.unparse(node)} => {new}"
                    seen[name] += 1
                    name += f" #{seen[name]}" if seen[name] > 1 else ""
                    why = next((why for p, why in known.items() if fnmatchcase(name, p)), None)
                    begin = starts[node.lineno - 1] + node.col_offset
                    end = starts[node.end_lineno - 1] + node.end_col_offset
                    yield Mutant(name, path, begin, end, f"({new})", why)


def _walk(node):
    """All below a node but assertions, messages and annotations."""
    if not isinstance(node, ast.Assert | ast.Raise | ast.JoinedStr):
        yield node
        for field, value in ast.iter_fields(node):
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST) and field not in ("annotation", "returns"):
                    yield from _walk(child)


def _changes(node):
    match node:
        case ast.Compare(left, ops, rest):
            for k, op in enumerate(ops):
                for kind, table in (("strict", _STRICT), ("flip", _FLIPPED)):
                    if type(op) in table:
                        changed = [*ops[:k], table[type(op)](), *ops[k + 1 :]]
                        yield kind, ast.unparse(ast.Compare(left, changed, rest))
        case ast.BoolOp(op, values):
            for k in range(len(values)):
                yield "drop", ast.unparse(ast.BoolOp(op, values[:k] + values[k + 1 :]))
        case ast.BinOp(left, ast.BitAnd() | ast.BitOr(), right):
            yield from (("drop", ast.unparse(side)) for side in (left, right))
        case ast.UnaryOp(ast.Not() | ast.Invert(), operand):
            yield "flip", ast.unparse(operand)
        case ast.Name(name) if name in _SWAPPED:
            yield "swap", _SWAPPED[name]
        case ast.Attribute(value, name) if name in _SWAPPED:
            yield "swap", ast.unparse(ast.Attribute(value, _SWAPPED[name]))
