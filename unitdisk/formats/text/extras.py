"""Decides which unknown columns and keys are safe to ignore."""

from __future__ import annotations

import re
from collections.abc import Sequence

_IDLE = re.compile(
    r"(remark|comment|note|description|info|colou?r|tag|label|name|title|author|date|version)s?"
    r"|meta(data)?|stat(istic)?s|seed|solver|planner|algorithm|success|solved|status|state|mode"
    r"|(\w* )?costs?|soc|makespan|flowtime|run ?time|comp time|(high|low) level expanded"
    r"|theta|th|yaw|roll|pitch|heading|psi|phi|angle|(\w+ )*orientation( [xyzw])?|q ?[xyzw]"
    r"|speed|v|w|omega|(v|a|vel|acc|velocity|acceleration) ?[xyz]?|(\w+ )*(linear|angular) [xyz]"
    r"|(\w+ )*covariance ?[0-9]*|curvature|battery|action|task|priority|(\w+ )*(seq|frame id)"
)
# Sizes, walls, other coordinates and other clocks. Dropping one could turn a fault into "valid".
_MATTERS = re.compile(
    r"r|rad|dia|dt|lat|lon|[xyz][0-9]?|n ?secs?|nano ?secs?|nanoseconds|delay|wait|dwell|offset"
    r"|scale|units?|floor|level|alt|altitude|height|width|length|shape|margin|footprint|duration"
    r"|.*(radi|diamet|size|obstacle|wall|block|clearance|latitude|longitude|transient|disappear).*"
)


def words(name: str) -> list[str]:
    """The words of a name, in lower case.

    >>> words("pose.positionX"), words("Start_Time")
    (['pose', 'position', 'x'], ['start', 'time'])
    """
    return re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", name[:80]).lower())


def is_idle(name: str) -> bool:
    """Whether the name is known to be irrelevant to where a robot is."""
    return _IDLE.fullmatch(" ".join(words(name))) is not None


def may_matter(name: str) -> bool:
    return any(_MATTERS.fullmatch(word) for word in words(name))


def similar(name: str, known: Sequence[str]) -> str | None:
    """The known name that this one may be a misspelling of."""
    from difflib import get_close_matches

    return next(iter(get_close_matches(name[:60].lower(), known, n=1)), None)
