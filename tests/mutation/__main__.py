"""Runs the tests against mutants of all that a "valid" rests on: `python -m tests.mutation -h`.

The tests are collected once, and traced to learn which lines each one runs. Each mutant then lives
in the memory of a forked process, so no source file is ever changed. Numba is switched
off, so that compiled functions run as Python, and are traced and mutated like the rest.
"""

import argparse
import ast
import gc
import hashlib
import json
import os
import random
import resource
import signal
import sys
import threading
import time
from collections import Counter, defaultdict
from importlib import import_module
from types import CodeType, FunctionType

import pytest
from _pytest.runner import runtestprotocol

from .mutants import FILES, ROOT, logic, margins

TESTS = [
    "tests/kernel",
    "tests/certify",
    "tests/unitdisk/formats/test_long_traces.py",
    "tests/unitdisk/formats/test_large_tables.py",
]
SOURCES = {path: (ROOT / path).read_bytes() for path in FILES}
TRACES = ROOT / "build" / "mutation-traces.json"
SLOWEST_TEST, MOST_MEMORY = 4, 3 << 30


def forked(work, seconds):
    """What `work` returns in a child process; None if that dies or runs out of time."""
    reader, writer = os.pipe()
    if (child := os.fork()) == 0:
        try:
            resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
            signal.setitimer(signal.ITIMER_PROF, seconds)
            with open(writer, "w") as pipe:
                json.dump(work(), pipe)
        finally:
            os._exit(0)
    os.close(writer)
    with open(reader) as pipe:
        text = pipe.read()
    os.waitpid(child, 0)
    return json.loads(text) if text else None


def passes(item):
    return not any(report.failed for report in runtestprotocol(item, log=False))


def trace(item):
    """The seconds that a test takes, and the lines that it runs in each file."""
    names = {path: module_of(path).__file__ for path in FILES}
    lines = {name: set() for name in names.values()}

    def step(frame, *_):
        lines[frame.f_code.co_filename].add(frame.f_lineno)
        return step

    def enter(frame, *_):
        return step if frame.f_code.co_filename in lines else None

    began = time.process_time()
    threading.settrace(enter)
    sys.settrace(enter)
    passed = passes(item)
    sys.settrace(None)
    found = {path: sorted(lines[name]) for path, name in names.items()}
    return (time.process_time() - began, found) if passed else None


def install(mutant, functions):
    """Gives the file's functions their mutated code, or rebinds a constant wherever it went."""
    source, filename = SOURCES[mutant.path], module_of(mutant.path).__file__
    tree = ast.parse(source[: mutant.begin] + mutant.new.encode() + source[mutant.end :])
    waiting, codes = [compile(tree, filename, "exec")], {}
    for code in waiting:
        codes[code.co_qualname] = code
        waiting += [x for x in code.co_consts if isinstance(x, CodeType)]
    for function in functions[filename]:
        function.__code__ = codes[function.__code__.co_qualname]
    for node in tree.body:
        if isinstance(node, ast.Assign) and node.lineno == lines_of(mutant)[0]:
            own, changed = vars(module_of(mutant.path)), {}
            exec(ast.unparse(node), own, changed)
            for name, value in changed.items():
                old = own[name]
                for module in map(module_of, FILES):
                    if vars(module).get(name) is old:
                        setattr(module, name, value)


def module_of(path):
    """The file kernel/x.py runs as `unitdisk._kernel.x`, and likewise in certify/."""
    name = path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
    return import_module(name if name.startswith("unitdisk.") else f"unitdisk._{name}")


def lines_of(mutant):
    first, last = (SOURCES[mutant.path].count(b"\n", 0, k) + 1 for k in (mutant.begin, mutant.end))
    return range(first, last + 1)


class Run:
    """A pytest plugin that takes over once the tests are collected."""

    def __init__(self, mutants, seconds):
        self.mutants, self.seconds, self.counts = mutants, seconds, Counter()
        self.killers = defaultdict(dict)

    def pytest_runtestloop(self, session):
        list(map(module_of, FILES))
        self.functions = defaultdict(list)
        for x in gc.get_objects():
            if type(x) is FunctionType and "<" not in x.__code__.co_qualname:
                self.functions[x.__code__.co_filename].append(x)
        gc.freeze()
        self.traces = self.traced(session.items)
        print(f"{len(self.traces)} of {len(session.items)} tests pass quickly, and are used")
        for mutant in self.mutants:
            self.counts[outcome := self.outcome(mutant)] += 1
            print(f"{outcome:9}{mutant.name}", flush=True)
        print(dict(self.counts))
        return True

    def traced(self, items):
        """Traces are kept until the sources, or the test's own file, change."""
        kept = json.loads(TRACES.read_text()) if TRACES.exists() else {}
        version = hashlib.sha256(b"".join(SOURCES.values())).hexdigest()
        known, found = kept.get(version, {}), {}
        for item in items:
            key = item.nodeid + hashlib.sha256(item.path.read_bytes()).hexdigest()
            if key not in known:
                known[key] = forked(lambda item=item: trace(item), SLOWEST_TEST)
            if known[key] is not None:
                found[item] = known[key]
        TRACES.parent.mkdir(exist_ok=True)
        TRACES.write_text(json.dumps({version: known}))
        return found

    def outcome(self, mutant):
        """Runs the tests that reach the mutant, the likeliest to kill it cheaply first.

        Those are the tests that killed a mutant nearby, and then the quick ones, taking one case
        of each test function in turn.
        """
        lines, killers = set(lines_of(mutant)), self.killers[mutant.path]
        running = [x for x, (_, run) in self.traces.items() if lines.intersection(run[mutant.path])]
        running = running or [x for x, (_, run) in self.traces.items() if run[mutant.path]]
        spent, cost = Counter(), {}
        for item in sorted(running, key=lambda x: self.traces[x][0]):
            spent[item.function] += self.traces[item][0]
            cost[item] = spent[item.function] / (20 if "margins" in item.path.name else 1)
            if item in killers:
                cost[item] *= min(abs(min(lines) - killers[item]) + 1, 30) / 300
        running.sort(key=cost.get)

        def first_failure():
            try:
                install(mutant, self.functions)
            except (SyntaxError, KeyError, ValueError):
                return "broken"
            for k, item in enumerate(running):
                if not passes(item):
                    return k
                if time.process_time() > self.seconds:
                    break
            return "harmless" if mutant.harmless else "SURVIVED"

        found = forked(first_failure, self.seconds + SLOWEST_TEST)
        if isinstance(found, int):
            killers[running[found]] = min(lines)
            return "killed"
        return found or "stalled"


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.mutation", description=__doc__)
    parser.add_argument("kind", choices=["margins", "logic"])
    parser.add_argument("files", nargs="*", default=FILES, help="default: all")
    parser.add_argument("--sample", type=int, help="run only so many, chosen by the seed")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--again", type=argparse.FileType(), help="the survivors in this output")
    parser.add_argument("--seconds", type=float, default=20, help="of tests for each mutant")
    parser.add_argument("--tests", nargs="+", default=TESTS, help="trace and run only these")
    given = parser.parse_args()
    if unknown := set(given.files) - set(FILES):
        parser.error(f"not among the files in mutants.py: {', '.join(sorted(unknown))}")
    if given.kind == "margins":
        mutants = list(margins(given.files))
    else:
        mutants = [x for path in given.files for x in logic(path)]
    if given.again:
        names = {line[9:].rstrip("\n") for line in given.again if line.startswith("SURVIVED")}
        mutants = [x for x in mutants if x.name in names]
    if given.sample is not None and given.sample < len(mutants):
        mutants = sorted(random.Random(given.seed).sample(mutants, given.sample), key=mutants.index)
    os.environ["NUMBA_DISABLE_JIT"] = "1"
    run = Run(mutants, given.seconds)
    flags = ["-qq", "-s", "--tb=no", "-p", "no:cacheprovider", "-o", "addopts="]
    flags.append(f"--ignore={ROOT / 'tests/certify/formal'}")
    code = pytest.main([*flags, *(str(ROOT / path) for path in given.tests)], [run])
    return code or int(run.counts["SURVIVED"] + run.counts["broken"] > 0)


if __name__ == "__main__":
    sys.exit(main())
