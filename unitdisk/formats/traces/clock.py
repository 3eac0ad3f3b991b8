"""A table's times as seconds: from dates, from `sec` with `nanosec`, or from another unit."""

from __future__ import annotations

import re
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING

from ..options import TimeUnit
from ..text.header import spelling, unit_of
from ..text.places import fault, quoted
from ..text.printed import DECIMAL
from .columns import COUNTERS

if TYPE_CHECKING:
    from unitdisk._kernel import Real

_DATE = re.compile(
    r"(?P<day>\d{4}-\d\d-\d\d|\d{8}(?=T))"
    r"([T ](?P<time>\d\d:\d\d(:\d\d)?|\d{6})((?<=:\d\d:\d\d|\d{6})[.,](?P<fraction>\d+))?)?"
    r" ?(?P<zone>Z|UTC|(?<=[ \d])[-+]\d\d(:?\d\d)?)?",
    re.ASCII | re.IGNORECASE,
)
_LOCAL_DATE = re.compile(r"\d{1,4}[./-]\d\d?[./-]\d{2,4}\b.*|\d\d?:\d\d.*")
PLACES = {"s": 0, "ms": 3, "us": 6, "ns": 9}
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
# Seconds since 1970 stay below this for three thousand years.
_LARGEST_SECONDS = 10**11


def is_date(cell: object) -> bool:
    return isinstance(cell, str) and _DATE.fullmatch(cell) is not None


class Clock:
    """Reads the times of one table. They must all be of one kind."""

    def __init__(self, unit: TimeUnit | None = None) -> None:
        self.unit = unit
        self.kind, self._first_place = "", ""

    def seconds(self, cell: str, nanosec: str | None, place: str) -> str:
        """The time as the text of an exact number.

        >>> Clock().seconds("1970-01-02T01:00:00.25+01:00", None, ""), Clock().seconds("7", "5", "")
        ('86400.25', '7.000000005')
        """
        if nanosec is not None:
            self._expect("sec with nanosec", place)
            return f"{_count(cell, 10**19, place)}.{_count(nanosec, 10**9, place):09}"
        if date := _DATE.fullmatch(cell):
            self._expect("a date with a zone" if date["zone"] else "a date with no zone", place)
            return _since_1970(date, place)
        if _LOCAL_DATE.fullmatch(cell):
            cause = f"{quoted(cell)} looks like a date or a time of day"
            raise fault(place, f"{cause}; write seconds, or ISO 8601 as in 2026-03-02T09:00:00Z")
        self._expect("a number", place)
        if not (places := PLACES[self.unit or "s"]):
            return cell
        if not (number := DECIMAL.fullmatch(cell)):
            return f"({cell})/10**{places}"
        return f"{cell[: number.end(1)]}e{int((number[3] or 'e0')[1:]) - places}"

    def _expect(self, kind: str, place: str) -> None:
        if not self.kind:
            self.kind, self._first_place = kind, place
            if kind != "a number" and self.unit not in (None, "s"):
                raise fault(place, f"the time is {kind}, so leave out --time-unit {self.unit}")
        elif kind != self.kind:
            raise fault(place, f"this time is {kind}, but in {self._first_place} it is {self.kind}")

    def unit_in(self, title: str) -> str:
        """The unit of the times once they are read, as far as a column's title tells; or ""."""
        if self.unit is not None or self.kind not in ("", "a number"):
            return "s"
        return f"{spelling(title)}s" if spelling(title) in COUNTERS else unit_of(title)


def doubt_about(unit: str, latest: Real) -> str:
    """Why a limit that depends on time may not mean what the user thinks; or ""."""
    if unit == "s" or (not unit and latest < _LARGEST_SECONDS):
        return ""
    why = f"the times are in {unit}" if unit else "the times are too large to be seconds"
    cure = "--time-unit ns, us or ms converts them to seconds"
    return f"{why}, and limits are in the file's unit of time; {cure}"


def _count(cell: str, limit: int, place: str) -> int:
    if not re.fullmatch(r"[0-9]{1,19}(\.0*)?", cell) or (n := int(cell.partition(".")[0])) >= limit:
        cause = "sec and nanosec must be whole numbers, and nanosec less than 10^9"
        raise fault(place, f"{cause}; found {quoted(cell)}")
    return n


def _since_1970(date: re.Match[str], place: str) -> str:
    zone = date["zone"] if (date["zone"] or "Z")[0] in "+-" else "Z"
    try:
        moment = datetime.fromisoformat(f"{date['day']}T{date['time'] or '00:00'}{zone}")
    except ValueError as error:
        raise fault(place, f"{quoted(date[0])} is no date: {error}") from None
    if moment < _EPOCH:
        raise fault(place, f"{quoted(date[0])} is before 1970")
    return f"{(moment - _EPOCH) // timedelta(seconds=1)}.{date['fraction'] or 0}"
