"""The outlook over a horizon, from the stored input. It stores nothing."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from sqlalchemy import Connection

from planner.domain.outlook import Outlook
from planner.domain.plan import Plan
from planner.domain.progress import Progress, silent
from planner.services.horizon.reads import present_targets
from planner.services.horizon.savings import savings
from planner.services.plans.moments import fixed_past
from planner.services.plans.stored_day import read_days
from planner.services.plant.reads import require_plant
from planner.services.running.settings import Settings
from planner.store.database import Database
from planner.store.plans import find_plan


def look_ahead(
    db: Database,
    dates: Sequence[date],
    *,
    trainings: int,
    time_limit_s: float,
    progress: Progress = silent,
    building_ahead: bool = False,
    methods: bool = False,
) -> Outlook:
    """`building_ahead` and `methods` add what each would save a plant that does not use it.

    Each has a time limit of its own.
    """
    from planner.staffing.outlook import DayInput, outlook

    targets = present_targets(db, dates, Settings.from_environment().horizon_days, time_limit_s, progress)
    with db.read() as connection:
        pasts = [fixed_past(connection, require_plant(connection, dates).plant, day) for day in dates]
        moments = {day: moment for day, (_, moment) in zip(dates, pasts, strict=True)}
        days = read_days(connection, dates, moments, targets)
        shown = [_shown(connection, day) for day in dates]
    inputs = [
        DayInput(day.demand, day.ladders, day.pins, published or current, moment)
        for day, (published, moment), current in zip(days, pasts, shown, strict=True)
    ]
    plant = days[0].plant
    seen = outlook(
        plant, inputs, trainings=trainings, time_limit_s=time_limit_s, progress=progress, methods=methods
    )
    if building_ahead and len(dates) > 1 and not any(cell.build_ahead_days for cell in plant.cells):
        return replace(seen, building_ahead=savings(db, dates, time_limit_s, progress))
    return seen


def _shown(connection: Connection, day: date) -> Plan | None:
    """Starting from the plan on the day's page keeps its crews, and so its advice."""
    stored = find_plan(connection, day)
    return stored.plan if stored and not stored.revision.stale else None
