"""The signs of hard expressions, from their text, with a limit of 5 s a case.

A quick case counts with the least of five runs. One past the limit counts as 5 s, and not right.
"""

from __future__ import annotations

import json
import statistics
import subprocess
import time
from collections.abc import Callable
from functools import partial

from kernel import parse

from .harness import Data, Rows, duration, isolated, ratio
from .peers import algebra, cgal

_LIMIT, _QUICK, _RUNS = 5.0, 0.1, 5


def rows(data: Data) -> Rows:
    cases = [json.loads(line) for line in data.find("signs.jsonl").read_text().splitlines()]
    tools = {
        "unitdisk": partial(_in_python, lambda text: parse(text).sign()),
        "CGAL `CORE::Expr`": _in_cgal,
        "FLINT `qqbar`": partial(_in_python, algebra.qqbar_sign),
        "sympy": partial(_in_python, algebra.sympy_sign),
    }
    ours = None
    for name, tool in tools.items():
        answers, times = zip(*(_timed(tool, case["expr"]) for case in cases), strict=True)
        right = sum(a == str(case["sign"]) for a, case in zip(answers, cases, strict=True))
        total, median = sum(times), statistics.median(times)
        ours = ours or (total, median)
        yield {
            "tool": name,
            "right": f"{right} of {len(cases)}",
            "total": duration(total),
            "total / ours": ratio(total, ours[0]),
            "median": duration(median),
            "median / ours": ratio(median, ours[1]),
        }


def _timed(tool: Callable[[str, int], tuple[str, float]], text: str) -> tuple[str, float]:
    try:
        answer, seconds = tool(text, 1)
    except (TimeoutError, subprocess.TimeoutExpired):
        return "time-out", _LIMIT
    except (RuntimeError, EOFError, subprocess.CalledProcessError):
        return "crash", _LIMIT
    return tool(text, _RUNS) if seconds < _QUICK else (answer, seconds)


def _in_python(sign: Callable[[str], int], text: str, runs: int) -> tuple[str, float]:
    def once() -> tuple[str, float]:
        start = time.perf_counter()
        try:
            answer = str(sign(text))
        except (ZeroDivisionError, ValueError):
            answer = "error"
        return answer, time.perf_counter() - start

    return isolated(lambda: min(once() for _ in range(runs)), _LIMIT)


def _in_cgal(text: str, runs: int) -> tuple[str, float]:
    program = cgal.compiled("cgal_sign")
    command = [program, str(runs)]
    done = subprocess.run(  # CGAL leaves a file of diagnostics in the folder where it runs
        command,
        input=text,
        text=True,
        capture_output=True,
        timeout=_LIMIT,
        check=True,
        cwd=program.parent,
    )
    answer, seconds = done.stdout.split()
    return answer, float(seconds)
