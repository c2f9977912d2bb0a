"""The report of a period, from the records of its finished dates and what was counted. It solves nothing."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date

from sqlalchemy import Connection

from planner.domain.calendar import horizon
from planner.domain.demand import cell_uses
from planner.domain.headcount import periods_of
from planner.domain.labour import CellHours
from planner.domain.orders.book import BookRow, Key, key_of
from planner.domain.output import Count
from planner.domain.period_figures import FIGURES, ByWeek, PeriodReport, Sums, WeekSums
from planner.domain.plant import Plant
from planner.domain.records import CellRecord, Record
from planner.domain.working_time import Costs
from planner.services.access.rights import may
from planner.services.plans.late_orders import rows_left_short
from planner.services.plans.records import labour_of, records_between
from planner.services.queries import in_snapshot
from planner.store.forecasts import orders_due
from planner.store.horizon.actuals import ActualFilter, scrap_counted, standing_counts
from planner.store.plants import require_plant
from planner.wording import say, say_count

_LAST_MINUTES_S = 15 * 60
"""A count so shortly before a cell stops is its last."""

_CellDates = dict[tuple[str, date], Sums]


def period_report(connection: Connection, first: date, days: int) -> PeriodReport:
    dates = horizon(first, days)
    stored, last = require_plant(connection, dates), dates[-1]
    plant, records = stored.tables, records_between(connection, first, last)
    present_rates = stored.plant.costs if may("planner") else Costs()
    rates = {one.date: plant.on(one.date).costs if may("planner") else Costs() for one in records}
    borrowed = {day for day, own in rates.items() if own.hour is None and present_rates.hour is not None}
    rates |= dict.fromkeys(borrowed, present_rates)
    cells = dict(_cell_dates(connection, plant, records, rates))
    whole: dict[date, list[Sums]] = defaultdict(list)
    by_cell: dict[str, dict[date, list[Sums]]] = defaultdict(lambda: defaultdict(list))
    missing = defaultdict(list)
    for (code, day), sums in cells.items():
        whole[day].append(sums)
        by_cell[code][day].append(sums)
        if sums.missing_counts:
            missing[code].append(day)
    for day, codes, sums in _orders(connection, plant, records, cells):
        for own in (whole, *(by_cell[code] for code in codes)):
            own[day].append(sums)
    total = _by_week(whole, dates)
    currencies = {own.currency for own in rates.values()} - {None}
    unrecorded = [day for day in dates if day < stored.present and day not in rates and plant.shifts_on(day)]
    return PeriodReport(
        first,
        last,
        next(iter(currencies), present_rates.currency) if len(currencies) < 2 else None,
        {name: one for name, one in FIGURES.items() if one.unit != "money" or may("planner")},
        total,
        {code: _by_week(own, dates) for code, own in by_cell.items()},
        dict(missing),
        [
            *_left_out(
                total.total, unrecorded, max(first, stored.present) if stored.present <= last else None
            ),
            *(_about_rates(total.total, borrowed, currencies) if may("planner") and records else ()),
        ],
    )


get_report = in_snapshot(period_report)


def _cell_dates(
    connection: Connection, plant: Plant, records: Sequence[Record], rates: Mapping[date, Costs]
) -> Iterator[tuple[tuple[str, date], Sums]]:
    if not records:
        return
    wanted = ActualFilter(records[0].date, records[-1].date)
    counts, scrap = standing_counts(connection, plant, wanted), scrap_counted(connection, wanted)
    for record in records:
        day, labour = record.date, record.labour or labour_of(connection, record.date)
        for code, own in record.cells.items():
            hours = labour.cells.get(code, CellHours())
            made = _counted_to_the_end(counts.get(day, {}).get(code), own, hours)
            had_work = bool(own.running_ms and (own.due if own.made is None else own.made or hours.planned))
            yield (code, day), Sums.of(hours, rates[day], made, scrap.get((day, code)), had_work)


def _counted_to_the_end(count: Count | None, record: CellRecord, hours: CellHours) -> int | None:
    """After an earlier count the record goes on as the plan does, and that is no fact."""
    if count is None:
        return None
    early = count.at and hours.until and count.at.timestamp() < hours.until - _LAST_MINUTES_S
    return None if early and count.made < (record.made or 0) else count.made


def _orders(
    connection: Connection, plant: Plant, records: Sequence[Record], cells: _CellDates
) -> Iterator[tuple[date, set[str], Sums]]:
    """Each order line with its due date and its cells."""
    by_date = {one.date: one for one in records}
    lines: dict[Key, list[BookRow]] = defaultdict(list)
    for row in orders_due(connection, min(by_date), max(by_date)) if records else ():
        if row.due in by_date:
            lines[key_of(row)._replace(due=row.due)].append(row)
    short = {
        number
        for day in {rows[0].due for rows in lines.values()}
        for number in rows_left_short(connection, plant.on(day), by_date[day])
    }
    for rows in lines.values():
        day, first = rows[0].due, rows[0]
        codes = {use.cell for use in cell_uses(plant.on(day), first.kind, first.item)}
        uncounted = any(cells.get((code, day), Sums()).missing_counts for code in codes)
        if any(row.date > day for row in rows):
            yield day, codes, Sums(orders=1)
        elif uncounted and any(row.state != "early" for row in rows):
            yield day, codes, Sums(orders_unknown=1)
        else:
            yield day, codes, Sums(orders=1, orders_on_time=int(short.isdisjoint(row.id for row in rows)))


def _by_week(parts: Mapping[date, Sequence[Sums]], dates: Sequence[date]) -> ByWeek:
    return ByWeek(
        [
            WeekSums(own[0], own[-1], Sums.total(one for day in own for one in parts.get(day, ())))
            for own in periods_of(dates, "week")
            if any(day in parts for day in own)
        ]
    )


def _left_out(total: Sums, unrecorded: Sequence[date], unfinished: date | None) -> Iterator[str]:
    if unfinished:
        yield say("The dates from {day:date} on are not over, and are left out.", day=unfinished)
    if unrecorded:
        yield say_count(
            "{count:n} working date, {first:date}, had no demand, plan or count, and is left out.",
            "{count:n} working dates, from {first:date} on, had no demand, plan or count, and are left out.",
            count=len(unrecorded),
            first=unrecorded[0],
        )
    if total.missing_counts:
        yield say(
            "Counts are missing: {missing:n} of {all:n}, taking one for each cell and date. "
            "Hours and labour cost are complete. The figures of units are of the counted dates alone.",
            missing=total.missing_counts,
            all=total.missing_counts + total.counts,
        )
    if total.orders_unknown:
        yield say_count(
            "{count:n} order line is left out, since its cell was not counted on its due date.",
            "{count:n} order lines are left out, since their cells were not counted on their due dates.",
            count=total.orders_unknown,
        )


def _about_rates(total: Sums, borrowed: Collection[date], currencies: Collection[object]) -> Iterator[str]:
    if borrowed:
        yield say("Up to {day:date} the plant had no rates, so today's are used.", day=max(borrowed))
    if total.unpriced_ms or not total.priced:
        yield say("There is no labour cost without the rate of a normal hour.")
    if len(currencies) > 1:
        yield say("The currency changed in this period, and the costs are added up as they are.")
