"""What an audit finds, as values and as plain data."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from unitdisk._certify import Episode, Journey, Violation
from unitdisk._kernel import Real

COLUMNS = (
    *("file", "kind", "robot", "name", "other_robot", "other_name", "obstacle"),
    *("start", "end", "time", "gap"),
)


@dataclass(frozen=True, repr=False)
class PlanAudit:
    """All that is known of one plan. It is true if the plan is valid.

    A bad file has no `verdict`. It and an undecided plan have an `error`. `episodes` are the first
    of `episode_count`; `worst` and each robot's `involvement` cover them all. `omitted` says why a
    figure is missing, by its name. A plan given as a value has a `file` such as `plans[2]`.
    In a gap between robots, the difference in height is divided by the `downwash`.
    """

    file: str
    verdict: Literal["valid", "invalid", "undecided"] | None = None
    error: str | None = None
    violation: Violation | None = None
    names: tuple[str, ...] | None = None
    makespan: float | None = None
    least_gap: float | None = None
    journeys: tuple[Journey, ...] = ()
    episodes: tuple[Episode, ...] = ()
    episode_count: int = 0
    worst: Episode | None = None
    involvement: tuple[int, ...] = ()
    omitted: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    _certified: Mapping[str, Any] = field(default_factory=dict)
    downwash: float = 1.0

    def __bool__(self) -> bool:
        return self.verdict == "valid"

    def __repr__(self) -> str:
        found = self.error or f"{self.verdict}, episodes: {self.episode_count}"
        return f"<PlanAudit {self.file}: {found}>"

    @property
    def flowtime(self) -> float | None:
        """The sum of the robots' arrival times."""
        if self.error is not None or "journeys" in self.omitted:
            return None
        return sum(journey.arrival for journey in self.journeys)

    @property
    def truncated(self) -> bool:
        return len(self.episodes) < self.episode_count

    def rows(self) -> list[dict[str, Any]]:
        """A flat dict for each episode. A robot with no name is called by its index."""
        return [dict(zip(COLUMNS, self._row(x), strict=True)) for x in self.episodes]

    def _row(self, x: Episode) -> tuple[object, ...]:
        who = [(k, self.names[k] if self.names else str(k)) for k in x.robots] + [(None, None)]
        return self.file, x.kind, *who[0], *who[1], x.obstacle, x.start, x.end, x.time, x.gap

    def to_json(self) -> dict[str, Any]:
        """Its entry in what `unitdisk audit --json` prints."""
        known = self.error is None and "episodes" not in self.omitted
        return {
            "file": self.file,
            "verdict": self.verdict,
            **({} if self.error is None else {"error": self.error}),
            "violation": None,
            "read": None,
            **self._certified,
            "names": None if self.names is None else list(self.names),
            **_finite({"makespan": self.makespan, "flowtime": self.flowtime}),
            **_finite({"least_gap": self.least_gap}),
            "robots": [
                _finite(vars(journey)) | {"episodes": count if known else None}
                for journey, count in zip(self.journeys, self.involvement, strict=False)
            ],
            "episode_count": self.episode_count if known else None,
            "truncated": self.truncated,
            "worst": self.worst and _episode_json(self.worst),
            "episodes": [_episode_json(episode) for episode in self.episodes],
            **({"omitted": dict(self.omitted)} if self.omitted else {}),
            "notes": list(self.notes),
        }


@dataclass(frozen=True)
class Audit:
    """The `plans`, in the order given. It is true if all of them are valid."""

    plans: tuple[PlanAudit, ...]
    margin: Real

    def __bool__(self) -> bool:
        return all(self.plans)

    def rows(self) -> list[dict[str, Any]]:
        """A flat dict for each episode of each plan, as in `pandas.DataFrame(result.rows())`."""
        return [row for plan in self.plans for row in plan.rows()]

    def to_json(self) -> dict[str, Any]:
        """The object that `unitdisk audit --json` prints, as plain data."""
        return {"margin": str(self.margin), "plans": [plan.to_json() for plan in self.plans]}


def _episode_json(episode: Episode) -> dict[str, Any]:
    return _finite(vars(episode)) | {"robots": list(episode.robots)}


def _finite(data: Mapping[str, Any]) -> dict[str, Any]:
    """JSON has no infinity, so a figure that is too large for a float becomes null."""
    return {
        k: None if isinstance(x, float) and not math.isfinite(x) else x for k, x in data.items()
    }
