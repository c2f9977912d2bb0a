"""What the floor reports, the units made and the stock on hand, and which plans that outdates."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from fractions import Fraction

from sqlalchemy import Connection

from planner.domain.calendar import instant, moment_near
from planner.domain.checks import check_known
from planner.domain.counts import Actual, StockCount
from planner.domain.errors import Problem, refuse
from planner.domain.output import Count, Output
from planner.domain.plant import Plant
from planner.domain.running import working_day
from planner.domain.shifts import DAY_MINUTES, clock
from planner.domain.working_days import date_at_work, first_unfinished, is_over, working_time
from planner.services.plans.records import correct_records, take_present_plant
from planner.services.plans.staleness import mark_overtaken
from planner.services.plans.writing import writing
from planner.services.queries import in_snapshot
from planner.store.changes import log_change
from planner.store.database import Database
from planner.store.forecasts import RowFilter, forecast_dates
from planner.store.horizon.actuals import (
    WHOLE_DATE,
    ActualFilter,
    page_of_actuals,
    put_actuals,
    remove_actuals,
    standing_counts,
)
from planner.store.horizon.levellings import overtaken
from planner.store.horizon.stock_counts import page_of_stock_counts, put_stock_counts, remove_stock_counts
from planner.store.horizon.summaries import outputs_between, outputs_in
from planner.store.marks import call_scheduler
from planner.store.plans import planned_from
from planner.store.plants import require_plant
from planner.store.tables.columns import now
from planner.wording import say, say_count

Counts = Mapping[date, Mapping[str, Count]]


@dataclass(frozen=True)
class Recorded:
    """`outdated` are the dates whose plans the counts have made stale. `unforecast` have no forecast.

    `unstocked` are the counts of a product that their cell did not yet make on their date.
    """

    stored: int
    unchanged: int
    outdated: tuple[date, ...] = ()
    unforecast: tuple[date, ...] = ()
    unstocked: tuple[Actual, ...] = ()

    @property
    def text(self) -> list[str]:
        if self.unchanged:
            stored = say_count(
                "Stored {count:n} count, and {same:n} had not changed.",
                "Stored {count:n} counts, and {same:n} had not changed.",
                count=self.stored,
                same=self.unchanged,
            )
        else:
            stored = say_count("Stored {count:n} count.", "Stored {count:n} counts.", count=self.stored)
        stale = (say("The plan of {day:date} no longer fits the counts.", day=day) for day in self.outdated)
        lost = (
            say(
                "Warning: cell {cell} did not yet make {product} on {day:date}, so that count leaves no "
                "stock. Count the stock of {product} instead.",
                cell=one.cell,
                product=one.product,
                day=one.date,
            )
            for one in self.unstocked
        )
        told = [stored, *stale, *lost]
        if self.unforecast:
            told.append(
                say_count(
                    "Nothing is due on {count:n} date from {first:date}, "
                    "so what was made then counts as stock.",
                    "Nothing is due on {count:n} dates from {first:date}, "
                    "so what was made then counts as stock.",
                    count=len(self.unforecast),
                    first=self.unforecast[0],
                )
            )
        return told


def record_counts(db: Database, actor: str, rows: Sequence[Actual | StockCount]) -> Recorded:
    """All or nothing. A row replaces an earlier one for the same date, cell, product and time."""
    with writing(db) as connection:
        named = {row.date for row in rows}
        plant = require_plant(connection, named).plant
        refuse(
            Problem(f"rows[{index}].{problem.place}", problem.cause)
            for index, row in enumerate(rows)
            for problem in check_count(plant, row)
        )
        take_present_plant(connection, named)
        plant = require_plant(connection, named).plant
        refuse(
            Problem(
                f"rows[{index}].cell",
                say("cell {cell} did not exist on {day:date}", cell=row.cell, day=row.date),
            )
            for index, row in enumerate(rows)
            if isinstance(row, Actual) and row.cell not in plant.on(row.date).cell_by_code
        )
        made = {(r.date, r.cell, r.product, minute_of(plant, r)): r for r in rows if isinstance(r, Actual)}
        stock = {(row.date, row.kind, row.item): row for row in rows if isinstance(row, StockCount)}
        counted_dates = {day for day, *_ in made}
        before = _standing(connection, plant, counted_dates)
        actuals = put_actuals(connection, {row: key[-1] for key, row in made.items()})
        stocks = put_stock_counts(connection, list(stock.values()), date_at_work(plant, now()))
        # A count a minute would drown the log.
        if dates := [one.date for one in actuals if one.time is None] + [one.date for one in stocks]:
            log_change(connection, actor, "count", _told(len(dates), dates))
        changed: list[Actual | StockCount] = [*actuals, *stocks]
        correct_records(connection, {one.date for one in changed}, final=True)
        off = off_plan(connection, plant, before, _standing(connection, plant, counted_dates))
        outdated = overtake(connection, plant, [*off, *off_stock(connection, stocks)])
        unforecast = counted_dates - set(forecast_dates(connection, min(counted_dates))) if actuals else ()
    of_products = (one for one in actuals if one.product)
    early = {(r.cell, r.product): r for r in of_products if any(_check_codes(plant.on(r.date), r))}
    unchanged = len(made) + len(stock) - len(changed)
    return Recorded(len(changed), unchanged, outdated, tuple(sorted(unforecast)), tuple(early.values()))


def delete_counts(db: Database, actor: str, wanted: ActualFilter | RowFilter) -> int:
    """Actuals, or with a RowFilter stock counts. Their dates are again taken to have gone as planned."""
    with writing(db) as connection:
        plant = require_plant(connection, (wanted.first, wanted.last)).plant
        if isinstance(wanted, ActualFilter):
            cells = replace(wanted, product=None)
            before = standing_counts(connection, plant, cells)
            count, dates = remove_actuals(connection, wanted)
            off = list(off_plan(connection, plant, before, standing_counts(connection, plant, cells)))
        else:
            count, dates = remove_stock_counts(connection, wanted)
            off = dates
        if count:
            log_change(connection, actor, "delete counts", _told(count, dates))
            correct_records(connection, dates)
            overtake(connection, plant, off)
    return count


def _standing(connection: Connection, plant: Plant, dates: Collection[date]) -> Counts:
    return standing_counts(connection, plant, ActualFilter(min(dates), max(dates))) if dates else {}


def _told(count: int, dates: Sequence[date]) -> str:
    return say_count(
        "{count:n} count, {first:date} to {last:date}",
        "{count:n} counts, {first:date} to {last:date}",
        count=count,
        first=min(dates),
        last=max(dates),
    )


def check_count(plant: Plant, count: Actual | StockCount) -> Iterator[Problem]:
    """The places are the row's own columns; the caller knows which row it is."""
    if count.date > plant.today():
        yield Problem(
            "date",
            say(
                "{day:date} is yet to come; in the plant it is {today:date}",
                day=count.date,
                today=plant.today(),
            ),
        )
    plant = _plant_of(plant, count)
    if isinstance(count, StockCount):
        known = plant.cell_by_code if count.kind == "cell" else plant.product_by_code
        yield from check_known(count.kind, count.kind, [count.item], known)
    elif problems := list(_check_codes(plant, count)):
        yield from problems
    elif count.time is not None and count.date <= plant.today():
        at, present = instant(count.date, minute_of(plant, count), plant.zone), _present(plant)
        if at > present:
            cause = say(
                "{time} on {day:date} is yet to come; in the plant it is {today:date} {now}",
                time=clock(count.time),
                day=at.date(),
                today=present.date(),
                now=f"{present:%H:%M}",
            )
            yield Problem("time", cause)


def minute_of(plant: Plant, count: Actual) -> int:
    """On the clock from the date's midnight, so that a night's counts follow the evening's."""
    if count.time is None:
        return WHOLE_DATE
    day, zone, plant = count.date, plant.zone, _plant_of(plant, count)
    work = working_day(plant, plant.cell_by_code[count.cell], day) or working_time(plant, day)
    same, later = instant(day, count.time, zone), instant(day, count.time + DAY_MINUTES, zone)
    # Round the clock, a date ends at the time at which it starts, and nothing is made by its start.
    closes = work and (same, later) == (work.start, work.end) and count.made and later <= _present(plant)
    return count.time + DAY_MINUTES * bool(closes or moment_near(day, count.time, work, zone) != same)


def _plant_of(plant: Plant, count: Actual | StockCount) -> Plant:
    """The present one, unless only that of the count's date has what it counts."""

    def has(own: Plant) -> bool:
        if isinstance(count, Actual):
            return not any(_check_codes(own, count))
        return count.item in (own.cell_by_code if count.kind == "cell" else own.product_by_code)

    then = plant.on(count.date)
    return then if then is not plant and has(then) and not has(plant) else plant


def _present(plant: Plant) -> datetime:
    return now().astimezone(plant.zone)


def _check_codes(plant: Plant, count: Actual) -> Iterator[Problem]:
    yield from check_known("cell", "cell", [count.cell], plant.cell_by_code)
    if count.product is None:
        return
    yield from check_known("product", "product", [count.product], plant.product_by_code)
    product = plant.product_by_code.get(count.product)
    if product and count.cell in plant.cell_by_code and all(use.cell != count.cell for use in product.cells):
        yield Problem(
            "product", say("{product} is not made in cell {cell}", product=product.code, cell=count.cell)
        )


_SHARE_OF_TARGET = Fraction(5, 100)
_LEAST_UNITS = 2


def off_plan(connection: Connection, plant: Plant, before: Counts, after: Counts) -> Iterator[date]:
    """The dates from which planning must start again, now that the standing counts have changed."""
    for day in sorted(before.keys() | after.keys()):
        was, cells = before.get(day, {}), after.get(day, {})
        changed = [
            plant.on(day).cell_by_code[c] for c in was.keys() | cells.keys() if was.get(c) != cells.get(c)
        ]
        over, outputs = is_over(plant, day, now()), outputs_between(connection, day, day).get(day, {})
        running = {} if over else _under_way(connection, day)
        for cell in changed:
            old, new, output = was.get(cell.code), cells.get(cell.code), outputs.get(cell.code, Output())
            if over or any(count and not count.at for count in (old, new)):
                made = [output.completed(count) if count else output.made for count in (old, new)]
                lasts = cell.carry_over or output.queue is not None or max(made) > output.target
                if lasts and is_material(made[1] - made[0], output):
                    yield day + timedelta(days=1)
            elif (latest := running.get(cell.code)) and _astray(new, latest):
                yield day


def off_stock(connection: Connection, counts: Sequence[StockCount]) -> Iterator[date]:
    """A plan's summary has no stock by product, so any new count of a product is material."""
    for count in counts:
        output = outputs_between(connection, count.date, count.date).get(count.date, {}).get(count.item)
        if count.kind == "product" or not output or is_material(count.stock - output.opening_stock, output):
            yield count.date


def overtake(connection: Connection, plant: Plant, dates: Iterable[date]) -> tuple[date, ...]:
    """Make stale the first plan still to be worked from each date on, once for each revision."""
    stale = []
    for first in sorted({max(day, first_unfinished(plant, now())) for day in dates}):
        found = planned_from(connection, first)
        if found and overtaken(connection, found.date) == found.latest:
            continue
        if found:
            mark_overtaken(connection, {found.date: found.latest})
            stale.append(found.date)
        call_scheduler(connection)
    return tuple(stale)


def _under_way(connection: Connection, day: date) -> Mapping[str, Output]:
    """The latest plan of a published date. No other date has a past for a replan to start from."""
    found = planned_from(connection, day)
    return (
        outputs_in(connection, day, found.latest) if found and found.date == day and found.published else {}
    )


def _astray(count: Count | None, output: Output) -> bool:
    """With no count left, a plan that rests on one is wrong."""
    if count and count.at:
        return is_material(count.made - output.made_by(count.at), output)
    return output.counted is not None


def is_material(units: int, output: Output) -> bool:
    return abs(units) > _LEAST_UNITS and abs(units) > _SHARE_OF_TARGET * output.target


list_actuals = in_snapshot(page_of_actuals)
list_stock_counts = in_snapshot(page_of_stock_counts)
