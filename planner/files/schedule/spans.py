"""When someone is away or a cell is down: dates, times on each of them, or from one moment to another."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial
from math import ceil

from planner.domain.periods import Hours, When, throughout
from planner.domain.shifts import DAY_MINUTES
from planner.files.options import option, setting
from planner.files.parts.cells import read_minutes
from planner.files.tables.columns import date_ranges, optional
from planner.files.tables.table import Table
from planner.files.tables.times import stated_unit
from planner.files.values.clocks import parse_clock, time_in
from planner.files.values.numbers import is_number
from planner.wording import say

_MOST_HOURS = 24
Times = list[int | None]
Work = Callable[[str, date], Hours]


def read_spans(table: Table, codes: Sequence[str | None], work: Work) -> Iterator[tuple[int, str, When]]:
    """With the index and the code of their row, which may have up to three."""
    ranged = "from" in table and "to" in table
    first = "from" if ranged else next(field for field in ("date", "from", "closed") if field in table)
    for field in {"date", "from", "closed"} - {first}:
        table.set_aside(field)
    periods = date_ranges(table, first, "to")
    starts, ends = (table.read(field, optional(parse_clock)) for field in ("start", "end"))
    if "minutes" in table and "end" not in table and "to" not in table:
        starts, ends = _by_length(table, starts if "start" in table else table.read(first, time_in))
    else:
        table.set_aside("minutes")
    opens, closes = (table.read(field, time_in) for field in (first, "to"))
    if any(starts) or any(ends) or any(opens):
        table.formats["times"] = say("of day on the plant's clock")
    for index, (code, period) in enumerate(zip(codes, periods, strict=True)):
        if not code or not period or index in table.failed:
            continue
        start, end, since, until = starts[index], ends[index], opens[index] or 0, closes[index] or 0
        if start is not None or end is not None:
            whole = not start and end in (0, DAY_MINUTES - 1, DAY_MINUTES)
            yield index, code, When(*period) if whole else When(*period, start, end)
        elif not since and until in (0, DAY_MINUTES - 1):
            yield index, code, When(*period)
        elif "to" not in table or (since == until and period.first == period.last):
            table.warnings.append(
                say(
                    "the times of day in {heading} have no end: whole dates were read",
                    heading=table.heading(first),
                )
            )
            yield index, code, When(*period)
        elif closes[index] is not None and period.first == period.last and 0 < until < since:
            table.fail(index, "to", say("ends before it starts"))
        else:
            # Midnight ends the date before it, unless that would be before the start.
            open_ended = closes[index] is None or (not until and period.first == period.last)
            moments = throughout(
                When(*period, since, DAY_MINUTES if open_ended else until), partial(work, code)
            )
            yield from ((index, code, when) for when in moments)


def _by_length(table: Table, starts: Times) -> tuple[Times, Times]:
    """A start and a duration."""
    heading, unit = table.heading("minutes"), table.options.time_unit
    (lengths,) = read_minutes(table, [heading], unit or "min")
    if not (unit or stated_unit(heading)) and any(map(is_number, table.raw(heading))):
        if max(filter(None, lengths), default=0) <= _MOST_HOURS:
            table.fail(
                None, heading, say("could hold minutes or hours: set {option}", option=option("time_unit"))
            )
        table.warnings.append(say("{column} states no unit and was read in minutes", column=heading))
    if any(length and start is None for start, length in zip(starts, lengths, strict=True)):
        table.fail(
            None,
            heading,
            say(
                "says for how long, but not from when: add a column start, or use {setting}",
                setting=setting("fill", "start=HH:MM"),
            ),
        )
    ends: Times = []
    for index, (start, length) in enumerate(zip(starts, lengths, strict=True)):
        if length is not None and not 0 < length < DAY_MINUTES:
            table.fail(
                index, heading, say("must be more than nothing and less than a day; else give from and to")
            )
        ends.append(None if start is None or length is None else (start + ceil(length)) % DAY_MINUTES)
    return starts, ends
