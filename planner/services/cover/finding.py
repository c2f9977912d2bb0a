"""Finding the cheapest cover for some dates. It stores nothing: each mix is planned in memory."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import partial
from hashlib import sha256
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from planner.domain.calendar import horizon
from planner.domain.cover import MEASURE_KINDS, Cover, MeasureKind, rate_for
from planner.domain.errors import ConflictError, InputError
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.services.access.rights import acting_as
from planner.services.plans.day_input import (
    StoredHorizon,
    history_before,
    horizon_of,
    read_days,
    read_horizon,
)
from planner.services.plans.planning import prepare_dates
from planner.services.plans.staleness import current_levelling, read_date_plans
from planner.services.queries import in_snapshot
from planner.services.settings import Settings
from planner.staffing.budget import Budget
from planner.staffing.effort import EFFORT
from planner.store.copying import scratch_copy
from planner.store.database import Database
from planner.store.forecasts import forecast_dates, rows_on
from planner.store.orders.rows import demand_version
from planner.store.pins import pins_between
from planner.store.plants import require_plant
from planner.store.records import final_dates
from planner.store.tables.columns import now
from planner.wording import on_pages, say

if TYPE_CHECKING:
    from planner.staffing.analyses.whole_horizon import WholeHorizon
    from planner.staffing.levelling.rolled import Aim

Aims = Mapping[tuple[str, date], "Aim"]

_LEAST_S = 1
"""For a date's plan and for a levelling, however short the time limit is."""


@dataclass(frozen=True)
class FoundCover:
    """`aims` are the targets that each kind alone counts on, and under None those of the best mix.

    `version` stands for the plant and the demand that it was found for, `at` that moment.
    """

    cover: Cover
    aims: Mapping[MeasureKind | None, Aims]
    version: str
    at: datetime


def input_version(connection: Connection, dates: Sequence[date]) -> str:
    """Of the plant, the demand, and these dates' stock, counts and pins."""
    given, pins = horizon_of(connection, dates), pins_between(connection, dates[0], dates[-1])
    own = sha256(repr((given.opening, given.counts, given.made, [one.pin for one in pins])).encode())
    return f"{require_plant(connection, ()).version} {demand_version(connection)} {own.hexdigest()[:16]}"


def not_worked(connection: Connection, dates: Sequence[date]) -> list[date]:
    """Dates of the past that were only filled in afterwards can still be planned, if all are such."""
    present = require_plant(connection, ()).present
    worked = dates[-1] >= present or final_dates(connection, dates[0], dates[-1])
    return [day for day in dates if day >= present or not worked]


def cover_dates(
    connection: Connection, first: date, days: int, kind: MeasureKind | None = None
) -> list[date]:
    """Less those that have been worked. Refused where there is none left, or no measure has a rate."""
    if not (dates := not_worked(connection, horizon(first, days))):
        raise ConflictError.at("date", say("{day:date} is over, so nothing can be made up on it", day=first))
    if not (kinds := _kinds(require_plant(connection, dates).tables, dates)):
        raise ConflictError.at(
            "costs",
            on_pages(
                say("no measure has a rate; enter one for overtime, extra shifts or temps"),
                elsewhere="no measure has a rate; give an overtime_hour, extra_shift_hour or temp_hour",
            ),
        )
    refuse_unpriced(kind, kinds)
    return dates


def refuse_unpriced(kind: MeasureKind | None, priced: Collection[MeasureKind]) -> None:
    if kind and kind not in priced:
        raise InputError.at("kind", say("{kind} has no rate, so it cannot be chosen", kind=kind))


def _kinds(plant: Plant, dates: Sequence[date]) -> tuple[MeasureKind, ...]:
    rates = {plant.on(day).costs for day in dates}
    return tuple(kind for kind in MEASURE_KINDS if any(rate_for(own, kind) is not None for own in rates))


def find_cover(
    db: Database, first: date, days: int, time_limit_s: float, progress: Progress = silent
) -> FoundCover:
    """The time limit is for all of it."""
    from planner.staffing.cover import CoverSearch
    from planner.staffing.cover.candidates import Terms

    budget, dates = Budget.of(EFFORT.nearly_all * time_limit_s), in_snapshot(cover_dates)(db, first, days)
    version, each_s = in_snapshot(input_version)(db, dates), max(_LEAST_S, time_limit_s / len(dates) / 4)
    horizon_days, started = Settings.from_environment().horizon_days, now()
    with scratch_copy(db, dates[0]) as copy, acting_as("admin"):
        prepare_dates(copy, dates)
        with copy.read() as connection:
            given, forecast = (
                read_horizon(connection, dates, horizon_days),
                forecast_dates(connection, dates[0]),
            )
            given = given if given.links_dates else horizon_of(connection, dates)
            standing = _standing_plans(connection, given, dates)
            whole = _whole(
                connection, horizon_of(connection, [day for day in given.dates if day <= dates[-1]])
            )
            everything = None if standing else _whole(connection, given)
            terms = Terms(dates, started if dates[0] >= require_plant(connection, ()).present else None)
    search_s, kinds = max(_LEAST_S, EFFORT.glance * time_limit_s), _kinds(whole.plant, dates)
    before, rough = (
        _planned(everything, dates, search_s, each_s, progress) if everything else (standing, False)
    )
    found = CoverSearch(whole, terms, before, each_s, progress).choices(kinds, budget)
    cover = Cover(
        dates[0],
        dates[-1],
        whole.plant.on(dates[0]).costs.currency,
        sum(plan.shortfall for plan in before),
        found[kinds].mix,
        {kind: found[kind,].mix for kind in kinds},
    )
    blank = [plan.date for plan in before if plan.shifts and plan.date not in forecast]
    warnings = [
        say(
            "Working dates with no forecast count no demand: {count:n}, the first on {day:date}.",
            count=len(blank),
            day=day,
        )
        for day in blank[:1]
    ]
    told = (*warnings, *_other_warnings(whole.plant, first, cover, rough))
    aims: dict[MeasureKind | None, Aims] = {
        None: found[kinds].aims,
        **{kind: found[kind,].aims for kind in kinds},
    }
    return FoundCover(replace(cover, warnings=told), aims, version, started)


def _standing_plans(connection: Connection, given: StoredHorizon, dates: Sequence[date]) -> list[Plan]:
    """The stored ones, which the planner sees. Empty unless each date that needs one is up to date."""
    if given.links_dates and not current_levelling(connection, given.dates):
        return []
    current = {day: read_date_plans(connection, day).current for day in dates}
    lacking = (day for day, stored in current.items() if not stored)
    if any(given.plant.shifts_on(day) or rows_on(connection, day) for day in lacking):
        return []
    return [stored.plan for stored in current.values() if stored]


def _whole(connection: Connection, given: StoredHorizon) -> "WholeHorizon":
    from planner.staffing.analyses.whole_horizon import WholeHorizon

    history = history_before(connection, given.plant, given.dates[0])
    stored = read_days(connection, given.dates, levelled=False)
    return WholeHorizon(
        given.plant, [replace(day.for_solver(balanced=False), history=history) for day in stored], given.books
    )


def _planned(
    whole: "WholeHorizon", dates: Sequence[date], search_s: float, each_s: float, progress: Progress
) -> tuple[list[Plan], bool]:
    """As things stand, and whether a longer levelling may leave less short.

    Only overtime makes it matter who takes which route.
    """
    from planner.staffing.levelling import level
    from planner.staffing.targets import staff_targets

    plant = whole.plant
    plan = partial(
        staff_targets, plant, time_limit_s=each_s, progress=progress, people_only=not plant.overtime
    )
    found = level(plant, whole.days, time_limit_s=search_s, progress=progress, plan=plan, **whole.books)
    return [one for one in found.plans if one.date in dates], found.figures.may_be_less_short(found.bounds)


def _other_warnings(plant: Plant, asked: date, cover: Cover, rough: bool) -> list[str]:
    told, then = [], plant.on(cover.first)
    if asked < cover.first:
        told.append(
            say("The dates up to {day:date} are over, and are left out.", day=cover.first - timedelta(days=1))
        )
    if cover.best.measures and (then.move_at_breaks or any(then.shared_links.values())):
        told.append(
            say(
                "The measures and the bound are for people who stay in one cell, or who move as they do "
                "without any measure. Other moves at breaks, or routes through two cells, may need less."
            )
        )
    if rough and cover.shortfall_before:
        told.append(
            say(
                "These dates had no current plans. The shortfall before comes from a short search, "
                "and planning them may leave less."
            )
        )
    if not cover.best.measures and cover.best.shortfall_after < cover.shortfall_before:
        told.append(say("Building ahead on other dates leaves less short. Applying the cover plans that."))
    untried = plant.scheduled or any(one.opens for one in cover.best.measures)
    if untried and cover.best.short and then.operators and "temp" in cover.alone:
        told.append(
            say(
                "No temps were tried on a Saturday that is opened, or for a cell or shift that a scheduled "
                "change adds. The bounds leave them out too."
            )
        )
    if not then.operators and "temp" in cover.alone:
        told.append(say("A plant without a roster has all the people that it can use, so temps add nothing."))
    return told
