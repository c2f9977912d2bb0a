"""Taking dates and times out of an absence or a downtime, which keeps the rest."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from itertools import groupby
from typing import TypeVar
from zoneinfo import ZoneInfo

from planner.domain.calendar import Stretch, horizon, laid_on
from planner.domain.cell import Downtime
from planner.domain.roster import Absence
from planner.domain.shifts import DAY_MINUTES

_DAY = timedelta(days=1)
_Out = TypeVar("_Out", Absence, Downtime)


def cut(out: _Out, back: _Out, work: Callable[[date], Stretch | None], zone: ZoneInfo) -> list[_Out]:
    """What is left of `out`. `work` gives each date's working time, which says where its times fall."""
    first, last = max(out.first, back.first), min(out.last, back.last)
    if last < first:
        return [out]
    rests = [replace(out, last=first - _DAY)] if out.first < first else []
    if not back.whole_dates and (back.start, back.end) != (out.start, out.end):
        dates = horizon(first, (last - first).days + 1)
        # A date off is cut like the working date beside it, so that a range stays in few pieces.
        left = {day: list(_left(out, back, day, hours, zone)) for day in dates if (hours := work(day))}
        pieces = next(iter(left.values()), list(_left(out, back, first, None, zone)))
        by_date = {day: (pieces := left.get(day, pieces)) for day in dates}
        if all(pieces == [out] for pieces in by_date.values()):
            return [out]
        for pieces, group in groupby(dates, by_date.__getitem__):
            same = list(group)
            rests += [replace(piece, first=same[0], last=same[-1]) for piece in pieces]
    return rests + ([replace(out, first=last + _DAY)] if out.last > last else [])


def _left(out: _Out, back: _Out, day: date, work: Stretch | None, zone: ZoneInfo) -> Iterator[_Out]:
    whole, gap = laid_on(out, day, work, zone), laid_on(back, day, work, zone)
    if not whole.within(gap):
        yield out
        return
    pieces = []
    if back.start is not None and whole.start < gap.start:
        pieces.append(replace(out, end=back.start))
    if back.end is not None and gap.end < whole.end:
        pieces.append(replace(out, start=back.end % DAY_MINUTES))
    for piece in pieces:
        laid = laid_on(piece, day, work, zone)
        # "Until 06:00" of a shift that starts then is no absence at all.
        idle = work and None in (piece.start, piece.end) and not laid.within(work)
        if laid.within(whole) == laid and not laid.within(gap) and not idle:
            yield piece
