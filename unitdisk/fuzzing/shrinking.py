"""Makes a list of choices shorter and smaller while it still fails.

A campaign draws its choices from a seed, so that workers agree on them whatever they have
imported. Hypothesis can shrink only examples that it drew itself, hence this small shrinker.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator


def shrink(choices: list[int], still_fails: Callable[[list[int]], list[int] | None]) -> list[int]:
    """`still_fails` returns the choices that were really used, or None if the failure is gone."""
    position, stuck = 0, 0
    while stuck < len(choices):
        position %= len(choices)
        for candidate in _simpler(choices, position):
            used = still_fails(candidate)
            if used is not None and (len(used), used) < (len(choices), choices):
                choices, stuck = used, 0
                break
        else:
            position, stuck = position + 1, stuck + 1
    return choices


def _simpler(choices: list[int], k: int) -> Iterator[list[int]]:
    if choices[k]:
        yield choices[:k]
    for value in sorted({0, choices[k] // 2, choices[k] - 1} - {-1, choices[k]}):
        yield [*choices[:k], value, *choices[k + 1 :]]
    for size in (3, 2, 1):
        yield choices[:k] + choices[k + size :]
