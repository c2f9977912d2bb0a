"""The headcount plan for up to a year. It takes a scenario, and stores nothing."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from sqlalchemy import Connection

from planner.balancing.ladder import ladder, ladder_height
from planner.domain.balance import Ladder
from planner.domain.calendar import horizon
from planner.domain.cell import Cell
from planner.domain.checks import check_range
from planner.domain.components.lead_times import with_components
from planner.domain.demand import Demand, demand_on
from planner.domain.errors import refuse
from planner.domain.headcount import By, HeadcountPlan, periods_of
from planner.domain.line import Line
from planner.domain.plant import Plant
from planner.domain.presence import presence_on
from planner.domain.progress import Progress, silent
from planner.services.access.rights import entry_as_shown, may
from planner.services.scenarios.scenario import Scenario, tried
from planner.services.settings import Settings
from planner.store.database import Database
from planner.store.forecasts import forecast_dates, rows_on
from planner.store.ladders import find_ladders
from planner.store.plant_history import was_stored
from planner.store.plants import require_plant
from planner.wording import say

_YEAR = 365
_MOST_ABSENCE = Decimal("0.9")
_PLANNED = ("leave", "training")


def a_year_from(first: date) -> list[date]:
    """To the end of the twelfth month."""
    return horizon(first, (date(first.year + 1, first.month, 1) - first).days)


def plan_headcount(
    db: Database,
    dates: Sequence[date],
    by: By,
    absence_rate: Decimal | None = None,
    scenario: Scenario | None = None,
    progress: Progress = silent,
) -> HeadcountPlan:
    """Without an `absence_rate` it takes that of the past year."""
    from planner.staffing.headcount import headcount_plan

    refuse(check_range("absence_rate", absence_rate or 0, 0, _MOST_ABSENCE))
    with db.read() as connection:
        rate, told = _usual_absence(connection) if absence_rate is None else (float(absence_rate), [])
    with ExitStack() as stack:
        if scenario and scenario != Scenario(scenario.date, days=scenario.days):
            db, _ = stack.enter_context(
                tried(db, replace(scenario, date=dates[0], days=len(dates)), progress)
            )
        connection = stack.enter_context(db.read())
        plant = require_plant(connection, dates).tables
        demands, steps = _demands(connection, plant, dates), _stored_ladders(connection, plant, dates[0])

    def balance(cell: Cell, line: Line) -> Ladder:
        if (key := (cell.layout, cell.max_operators, line)) not in steps:
            steps[key] = ladder(line, cell.layout, ladder_height(line, cell.max_operators))
        return steps[key]

    found = headcount_plan(plant, dates, demands, by, rate, balance, progress)
    return replace(found, warnings=[*told, *_warnings(plant, dates, demands, found)])


def _demands(connection: Connection, plant: Plant, dates: Sequence[date]) -> dict[date, Demand]:
    """With components. The forecast speaks for each week in which it has a row, up to its last date."""
    given = forecast_dates(connection, dates[0] - timedelta(days=dates[0].weekday()))
    weeks = (week for week in periods_of(dates, "week") if not set(week).isdisjoint(given))
    return {
        day: demand_on(plant, day, with_components(plant.on(day), rows_on(connection, day)))
        for week in weeks
        for day in week
        if day <= given[-1]
    }


def _stored_ladders(connection: Connection, plant: Plant, day: date) -> dict[tuple[object, ...], Ladder]:
    cells = plant.on(day).cell_by_code
    return {
        (cells[code].layout, cells[code].max_operators, own.line): own.own[: cells[code].max_operators]
        for code, own in find_ladders(connection, cells.values()).items()
    }


def _usual_absence(connection: Connection) -> tuple[float, list[str]]:
    """Of the hours that people were due to work in the past year, without leave and training.

    It looks no further back than the plant or its absences go, or than absences are kept.
    """
    present = require_plant(connection, ()).present
    days = min(_YEAR, Settings.from_environment().keep_absences_days or _YEAR)
    past = horizon(present - timedelta(days=days), days)
    plant, due_ms, absent_ms, since = require_plant(connection, past).tables, 0, 0, None
    first_absence = min((one.first for one in plant.absences), default=present)
    for day in past:
        if since or day >= first_absence or was_stored(connection, day):
            then, since = plant.on(day), since or day
            away = (entry_as_shown(one) for one in then.absences if one.first <= day <= one.last)
            planned = {one.operator for one in away if one.reason in _PLANNED}
            for there in (own for code, own in presence_on(then, day).items() if code not in planned):
                due_ms += there.shift.net_ms
                absent_ms += there.shift.net_ms - there.net_ms if there.away else 0
    if not absent_ms:
        told = say("No past absences are stored to go by, so only those that are entered are allowed for.")
        return 0, [told] * bool(plant.operators)
    rate = min(absent_ms / due_ms, float(_MOST_ABSENCE))
    blind = say(
        "Your role sees no reasons, so past leave counts as absence too, and the plan may ask for too many "
        "people. Give the rate of absence, or ask a planner."
    )
    told = say("The usual rate of absence is that since {day:date}.", day=since)
    return rate, [told] if may("planner") else [told, blind]


def _warnings(
    plant: Plant, dates: Sequence[date], demands: Mapping[date, Demand], found: HeadcountPlan
) -> Iterator[str]:
    if blank := [day for day in dates if day not in demands and plant.shifts_on(day)]:
        yield say(
            "Working dates with no forecast are left out of the need: {count:n}, the first on {day:date}.",
            count=len(blank),
            day=blank[0],
        )
    beyond = {
        code: period.first
        for period in reversed(found.periods)
        for code, own in period.cells.items()
        if own.beyond_capacity
    }
    for code, first in sorted(beyond.items(), key=lambda pair: pair[::-1]):
        yield say(
            "From {day:date}, cell {cell} has demand that no crew can make in its working time: "
            "{units:n} units in all. That takes more hours or a faster station, and not more people.",
            day=first,
            cell=code,
            units=sum(one.cells[code].beyond_capacity for one in found.periods if code in one.cells),
        )
