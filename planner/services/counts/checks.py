"""What a count must be to be stored, and where in its date it falls."""

from collections.abc import Iterator
from datetime import datetime

from planner.domain.calendar import instant, moment_near
from planner.domain.checks import check_known
from planner.domain.counts import Actual, StockCount
from planner.domain.errors import Problem
from planner.domain.plant import Plant
from planner.domain.running import working_day
from planner.domain.shifts import DAY_MINUTES, clock
from planner.domain.working_days import working_time
from planner.store.horizon.actuals import WHOLE_DATE
from planner.store.tables.columns import now
from planner.wording import say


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
    elif problems := list(check_codes(plant, count)):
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
            return not any(check_codes(own, count))
        return count.item in (own.cell_by_code if count.kind == "cell" else own.product_by_code)

    then = plant.on(count.date)
    return then if then is not plant and has(then) and not has(plant) else plant


def _present(plant: Plant) -> datetime:
    return now().astimezone(plant.zone)


def check_codes(plant: Plant, count: Actual) -> Iterator[Problem]:
    yield from check_known("cell", "cell", [count.cell], plant.cell_by_code)
    if count.product is None:
        return
    yield from check_known("product", "product", [count.product], plant.product_by_code)
    product = plant.product_by_code.get(count.product)
    if product and count.cell in plant.cell_by_code and all(use.cell != count.cell for use in product.cells):
        yield Problem(
            "product", say("{product} is not made in cell {cell}", product=product.code, cell=count.cell)
        )
