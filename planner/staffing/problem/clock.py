"""A cell's own clock, on which its running time and people's presence meet.

It counts the milliseconds for which the cell has run on the date, so breaks and downtime take none of it.
A *point* is a reading of this clock. A *moment* is real time, in milliseconds since 1970.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from itertools import accumulate, pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

from planner.domain.calendar import local
from planner.domain.presence import Presence
from planner.domain.running import CopiesDown, Spell

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MS = timedelta(milliseconds=1)

Span = tuple[int, int]
"""From one point up to another."""


class Hold(NamedTuple):
    """A spell, from point to point."""

    shift: str
    begin: int
    end: int


def moment_of(time: datetime) -> int:
    return (time - _EPOCH) // _MS


def time_of(moment: int, zone: ZoneInfo) -> datetime:
    return local(_EPOCH + moment * _MS, zone)


def joined(spans: Iterable[Span]) -> tuple[Span, ...]:
    """In order, with those that touch made one and the empty ones gone."""
    found: list[Span] = []
    for begin, end in sorted(span for span in spans if span[0] < span[1]):
        if found and begin <= found[-1][1]:
            found[-1] = found[-1][0], max(end, found[-1][1])
        else:
            found.append((begin, end))
    return tuple(found)


def clipped(spans: Iterable[Span], begin: int, end: int) -> tuple[Span, ...]:
    return tuple((max(a, begin), min(b, end)) for a, b in spans if max(a, begin) < min(b, end))


class Clock:
    """Cells that run at the same times share one."""

    def __init__(self, spells: Sequence[Spell]) -> None:
        self.spells = spells
        stretches = [one for spell in spells for one in spell.stretches]
        self._starts = [moment_of(one.start) for one in stretches]
        self._ends = [moment_of(one.end) for one in stretches]
        self._points = [0, *accumulate(one.net_ms for one in stretches)]
        self.total = self._points[-1]
        edges = [(moment_of(spell.start), moment_of(spell.end)) for spell in spells]
        self.holds = [Hold(s.code, self.at(a), self.at(b)) for s, (a, b) in zip(spells, edges, strict=True)]
        self.edges = {moment for both in edges for moment in both}
        self.starts = {start for start, _ in edges} - {end for _, end in edges}
        self.stops = {end for _, end in edges} - {start for start, _ in edges}
        gaps = (pair for spell in spells for pair in pairwise(spell.stretches))
        self.breaks = {moment_of(before.end): moment_of(after.start) for before, after in gaps}
        """The start and the end of each, as moments."""
        self.overtime = list(joined(self._kept_on()))
        """The spans through which the crew of the point before stays on."""
        self._slowed = [
            (hold, s.copies_down) for s, hold in zip(spells, self.holds, strict=True) if s.copies_down
        ]
        self._open: dict[Presence, tuple[Span, ...]] = {}

    def _kept_on(self) -> Iterator[Span]:
        """A stop lets the crew go. A machine that goes down or comes back does not."""
        last, since = None, 0
        for spell, hold in zip(self.spells, self.holds, strict=True):
            if not (last and (last.code, last.end) == (spell.code, spell.start)):
                since = hold.begin
            if spell.overtime_from and (point := self.at(moment_of(spell.overtime_from))) > since:
                yield point, hold.end
            last = spell

    def at(self, moment: int) -> int:
        index = bisect_right(self._starts, moment) - 1
        return 0 if index < 0 else self._points[index] + min(moment, self._ends[index]) - self._starts[index]

    def start_of(self, point: int) -> int:
        """The moment at which work that begins at this point starts: after any pause there."""
        index = bisect_right(self._points, point) - 1
        return self._starts[index] + point - self._points[index]

    def end_of(self, point: int) -> int:
        """The moment at which work that ends at this point stops: before any pause there."""
        index = bisect_left(self._points, point) - 1
        return self._starts[index] + point - self._points[index]

    def copies_down(self, point: int) -> CopiesDown:
        return next((down for hold, down in self._slowed if hold.begin <= point < hold.end), ())

    def in_overtime(self, point: int) -> bool:
        """Nobody starts or stops at such a point."""
        return any(begin <= point < end for begin, end in self.overtime)

    def open_to(self, presence: Presence) -> tuple[Span, ...]:
        """When this person could work here. Overtime is for those who are there until it starts."""
        if presence not in self._open:
            there = [(self.at(moment_of(s.start)), self.at(moment_of(s.end))) for s in presence.spans]
            spans: list[Span] = []
            for spell, hold in zip(self.spells, self.holds, strict=True):
                usual = spell.overtime_from or spell.end
                spans += clipped(there, hold.begin, self.at(moment_of(usual)))
                if usual < spell.end and any(one.start < usual <= one.end for one in presence.spans):
                    gone = min([spell.end, *(one.start for one in presence.away if one.end > usual)])
                    spans.append((max(hold.begin, self.at(moment_of(usual))), self.at(moment_of(gone))))
            self._open[presence] = joined(spans)
        return self._open[presence]
