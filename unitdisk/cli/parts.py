"""What `check --free-space` prints about the parts of the free space."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Any

from .common import counted

if TYPE_CHECKING:
    from unitdisk._kernel import Real, Scene
    from unitdisk.planning import Check
    from unitdisk.reaching import Part

# The text names at most so many parts, and so many robots in a list. The JSON has them all.
_MOST_PARTS, _MOST_LISTED = 6, 4


class PartsReport:
    """Which starts can reach which targets, for programs and for people."""

    def __init__(self, scene: Scene, found: Check) -> None:
        self.scene, self.parts, self.area = scene, found.parts or (), found.free_area
        self.mixed = found.mixed
        robots = range(len(scene.starts))
        start_part = {k: n for n, part in enumerate(self.parts) for k in part.start_indices}
        target_part = {k: n for n, part in enumerate(self.parts) for k in part.target_indices}
        self.blocked_starts = [k for k in robots if k not in start_part]
        self.blocked_targets = [k for k in robots if k not in target_part]
        # The labeled robots that fit at both ends, but in different parts.
        fitting = sorted(start_part.keys() & target_part.keys()) if scene.labeled else []
        self.parted = [k for k in fitting if start_part[k] != target_part[k]]

    def data(self) -> dict[str, Any]:
        keys = ("starts", "targets", "start_indices", "target_indices", "area")
        return {
            "free_area": self.area,
            "parts": [
                {key: getattr(part, key) for key in keys}
                | ({"radius": str(part.radius)} if self.mixed else {})
                for part in self.parts
            ],
            "blocked_starts": self.blocked_starts,
            "blocked_targets": self.blocked_targets,
        }

    def lines(self) -> list[str]:
        if self.mixed and self.scene.starts:
            radii = sorted(self.scene.radii or [self.scene.radius], reverse=True)
            return [line for radius, _ in groupby(radii) for line in self._lines_at(radius)]
        if self.parts:
            heading = f"{counted(len(self.parts), 'part')}, {_size(self.area)}"
        else:
            heading = "empty, as a robot fits nowhere"
        if not self.scene.starts:
            heading += f", at radius {self.scene.radius.decimal()}"
        details = *self._reach(), *self._listing(range(len(self.parts)))
        return [f"free space: {heading}", *(f"  {x}" for x in details)]

    def _lines_at(self, radius: Real) -> list[str]:
        """For a mixed fleet, whose stranded robots are named elsewhere."""
        from unitdisk.reaching import total_area

        numbers = [n for n, part in enumerate(self.parts) if part.radius == radius]
        area = total_area([self.parts[n] for n in numbers])
        heading = f"{counted(len(numbers), 'part')}, {_size(area)}" if numbers else "empty"
        details = (f"  {x}" for x in self._listing(numbers))
        return [f"free space at radius {radius.decimal()}: {heading}", *details]

    def _reach(self) -> list[str]:
        """What the walls allow. Whether the robots can get past each other is another matter."""
        problems = [
            f"no robot fits on {self._listed(kind, blocked)}"
            for kind, blocked in (("start", self.blocked_starts), ("target", self.blocked_targets))
            if blocked
        ]
        if self.parted:
            whose = "its target" if len(self.parted) == 1 else "their targets"
            problems.append(f"walls part {self._listed('robot', self.parted)} from {whose}")
        elif not problems and any(part.starts != part.targets for part in self.parts):
            problems.append("walls leave some part with more starts than targets")
        if problems or not self.scene.starts:
            return [f"there is no plan: {problem}" for problem in problems]
        if any(part.starts == len(self.scene.starts) for part in self.parts):
            return ["every start can reach every target, if no other robot is in the way"]
        if self.scene.labeled:
            return ["every robot can reach its target, if no other robot is in the way"]
        return ["each part has as many starts as targets"]

    def _listing(self, numbers: Sequence[int]) -> list[str]:
        """A line for each of the first parts: those out of balance, with robots, or largest."""
        if len(numbers) == 1 and not self.blocked_starts and not self.blocked_targets:
            return []

        def rank(n: int) -> tuple[bool, bool, float]:
            part = self.parts[n]
            size = float("inf") if part.area is None else part.area
            return part.starts == part.targets, not part.starts, -size

        order = sorted(numbers, key=rank)
        lines = [
            f"part {n}, {_size(self.parts[n].area)}{self._contents(self.parts[n])}"
            for n in order[:_MOST_PARTS]
        ]
        if rest := order[_MOST_PARTS:]:
            lines.append(f"and {counted(len(rest), 'more part')}, which --json lists")
        return lines

    def _contents(self, part: Part) -> str:
        starts = self._listed("start", part.start_indices)
        targets = self._listed("target", part.target_indices)
        if part.starts:
            return f": {starts} can reach {targets}"
        return f": no start can reach {targets}" if part.targets else ""

    def _listed(self, kind: str, indices: Sequence[int]) -> str:
        """Such as `no target`, `starts 0 and 2 (tug)`, or `9 starts (0, 1, 2, 3, …)`."""
        names = self.scene.names if kind != "target" or self.scene.labeled else None
        shown = [f"{k} ({names[k]})" if names else str(k) for k in indices[:_MOST_LISTED]]
        if len(indices) > _MOST_LISTED:
            return f"{counted(len(indices), kind)} ({', '.join(shown)}, …)"
        if len(shown) > 1:
            return f"{kind}s {', '.join(shown[:-1])} and {shown[-1]}"
        return f"{kind} {shown[0]}" if shown else f"no {kind}"


def _size(area: float | None) -> str:
    return "unbounded" if area is None else f"of area {area:.9g}"
