"""Setting new counts beside the stored ones, and saying what is wrong with those that cannot be true."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from sqlalchemy import Connection

from planner.domain.counts import Actual, StockCount
from planner.domain.plant import Plant
from planner.domain.plausibility import CountLimit, fastest_cycle_ms, judged
from planner.domain.shifts import clock
from planner.services.counts.checks import minute_of
from planner.store.horizon.actuals import (
    ActualFilter,
    Series,
    counts_from,
    moment_of_count,
    series_of,
    stored_series,
)
from planner.wording import joined, say, say_count

_TOLD = 10


class CheckedCount(NamedTuple):
    """A count as it is to be stored, and the one that `was` at its minute.

    One that is `lower` than an earlier count stands all the same.
    """

    minute: int
    actual: Actual
    was: Actual | None
    lower: bool

    @property
    def differs(self) -> bool:
        return self.was is None or (self.actual, self.actual.doubt) != (self.was, self.was.doubt)


def judge(connection: Connection, plant: Plant, rows: Sequence[Actual]) -> list[CheckedCount]:
    """The rows, and the stored counts whose doubt they change. Of rows for one minute the last stands."""
    given: dict[Series, dict[int, Actual]] = defaultdict(dict)
    for row in rows:
        given[series_of(row)][minute_of(plant, row)] = row
    known = stored_series(connection, ActualFilter(min(given)[0], max(given)[0])) if given else set()
    stored = {series: counts_from(connection, series, min(given[series])) for series in known & given.keys()}
    return list(_judged(plant, given, stored))


def judge_again(connection: Connection, plant: Plant, wanted: ActualFilter) -> list[CheckedCount]:
    """After a deletion, which may have taken away the count that others fell below."""
    stored = {series: counts_from(connection, series, 0) for series in stored_series(connection, wanted)}
    doubted: dict[Series, dict[int, Actual]] = {
        series: {} for series, own in stored.items() if any(one.doubt for one in own.values())
    }
    return list(_judged(plant, doubted, stored))


def _judged(
    plant: Plant, given: Mapping[Series, Mapping[int, Actual]], stored: Mapping[Series, Mapping[int, Actual]]
) -> Iterator[CheckedCount]:
    cycles_ms: dict[tuple[int, str], Fraction] = {}
    for series, new in given.items():
        day, code, _ = series
        then, old = plant.on(day), stored.get(series, {})
        if (cell := then.cell_by_code.get(code)) is None:
            continue
        if (id(then), code) not in cycles_ms:
            cycles_ms[id(then), code] = fastest_cycle_ms(then, cell)
        counts = dict(sorted({**old, **{at: _merged(one, old.get(at)) for at, one in new.items()}}.items()))
        timed = ((count, moment_of_count(plant, day, minute)) for minute, count in counts.items())
        limit = CountLimit(then, cell, day, cycles_ms[id(then), code])
        for minute, (count, lower) in zip(counts, judged(timed, limit), strict=True):
            if (one := CheckedCount(minute, count, old.get(minute), lower)).differs or minute in new:
                yield one


def _merged(new: Actual, old: Actual | None) -> Actual:
    """A figure stays confirmed when it is sent again, and a corrected one keeps its scrap."""
    if old and new.scrap is None:
        new = replace(new, scrap=old.scrap)
    return replace(new, confirmed=True) if old and old.confirmed and old.made == new.made else new


def count_in_words(count: Actual) -> str:
    item = joined(" ", filter(None, (say("{cell}", cell=count.cell), count.product)))
    facts = {"item": item, "made": count.made, "day": count.date}
    if count.time is None:
        return say("{made:n} in {item} for all of {day:date}", **facts)
    return say("{made:n} in {item} by {time} on {day:date}", time=clock(count.time), **facts)


def doubt_in_words(count: Actual) -> str:
    told = count_in_words(count)
    return {
        "before_work": say("The count of {count} is from before the cell's work began.", count=told),
        "too_many": say("The count of {count} is more than the cell could have made.", count=told),
        "falls": say(
            "The count of {count} is below an earlier one. A count is the total since the date began.",
            count=told,
        ),
        "after_reset": say(
            "The count of {count} goes on from a counter that seems to have been reset.", count=told
        ),
    }[count.doubt or "falls"]


def warnings_of(checked: Sequence[CheckedCount]) -> Iterator[str]:
    yield from doubt_warnings([one.actual for one in checked if one.actual.doubt])
    for one in islice((one for one in checked if one.lower), _TOLD):
        yield say("Warning: {doubt} It stands as the final figure.", doubt=doubt_in_words(one.actual))
    for count in islice((one.actual for one in checked if (one.actual.scrap or 0) > one.actual.made), _TOLD):
        yield say(
            "Warning: the count of {count} has more scrap than good units: {scrap:n}.",
            count=count_in_words(count),
            scrap=count.scrap,
        )


def doubt_warnings(doubted: Sequence[Actual]) -> Iterator[str]:
    for count in doubted[:_TOLD]:
        yield say("Warning: {doubt} Plans ignore it until it is confirmed.", doubt=doubt_in_words(count))
    if more := len(doubted[_TOLD:]):
        yield say_count(
            "Warning: {count:n} more count is doubted.",
            "Warning: {count:n} more counts are doubted.",
            count=more,
        )


def repeat_warnings(rows: Iterable[Actual | StockCount]) -> Iterator[str]:
    """Of rows that count the same thing differently."""
    figures: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for row in rows:
        if isinstance(row, Actual):
            figures[row.date, row.cell, row.product, row.time].append(row.made)
        else:
            figures[row.date, row.item, row.kind].append(row.stock)
    for (day, item, *_), own in islice(
        ((key, own) for key, own in figures.items() if len(set(own)) > 1), _TOLD
    ):
        yield say(
            "Warning: rows differ on the count of {item} on {day:date}, with {figures:list}. The last"
            " one stands.",
            item=item,
            day=day,
            figures=list(map(str, own[-_TOLD:])),
        )
