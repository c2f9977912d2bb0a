"""When the scheduler plans, and which dates. Every process may look; the database lets one of them act."""

from datetime import date, datetime, timedelta

from sqlalchemy import Connection

from planner.domain.calendar import horizon, instant
from planner.services.plans.staleness import read_date_plans
from planner.services.plans.writing import catch_up
from planner.services.settings import Settings
from planner.store.database import Database
from planner.store.forecasts import forecast_dates
from planner.store.horizon.levellings import levelled_between, levelled_on
from planner.store.jobs import MOST_ATTEMPTS, Job, insert_job, open_jobs, update_job, was_triggered
from planner.store.marks import get_mark, set_mark
from planner.store.plans import stale_dates
from planner.store.plants import load_plant, require_plant

ACTOR = "scheduler"
_DAY = timedelta(days=1)
# Input that never pauses is still replanned, after this many delays.
_LONGEST_BURST = 6


def queue_due_plans(db: Database, settings: Settings, moment: datetime) -> Job | None:
    """Queue the daily run, or a replan after a burst of changes. One job serves when both are due."""
    catch_up(db)
    with db.read() as connection:
        if not (_daily_trigger(connection, settings, moment) or _burst_is_over(connection, settings, moment)):
            return None
    with db.write() as connection:
        trigger = _daily_trigger(connection, settings, moment)
        if not (trigger or _burst_is_over(connection, settings, moment)):
            return None
        set_mark(connection, "first_change", None)
        under_way = open_jobs(connection, "plan")
        choices = {"time_limit_s": settings.time_limit_s, "publish": settings.auto_publish}
        if day := _kept_waiting(connection, under_way):
            insert_job(connection, "plan", {"date": day.isoformat(), "days": 1, **choices}, ACTOR)
        waiting = [job for job in under_way if "date" not in job.arguments and not job.held_at(moment)]
        # A job that keeps ending its process gets no others beside it, which would each do the same.
        if trigger and (failing := next((job for job in waiting if job.attempts >= MOST_ATTEMPTS), None)):
            return update_job(connection, failing, trigger=trigger)
        if waiting and not trigger:
            return None
        return insert_job(
            connection, "plan", {"days": settings.horizon_days, **choices}, ACTOR, trigger=trigger
        )


def _kept_waiting(connection: Connection, under_way: list[Job]) -> date | None:
    """The nearest stale date with no job of its own, if a horizon or a levelling would be in its way."""
    asked = {job.arguments["date"] for job in under_way if job.lane == "date"}
    first = require_plant(connection, ()).present
    stale = [day for day in stale_dates(connection, first) if day.isoformat() not in asked]
    hindered = stale and (
        any(job.lane == "horizon" for job in under_way) or levelled_on(connection, stale[0])
    )
    return stale[0] if hindered else None


def dates_due(db: Database, days: int, publishing: bool = False) -> tuple[list[date], list[date]]:
    """The dates to plan, and the horizon's working days that have no forecast to plan from.

    To plan are those of the horizon with a forecast or a target, and any coming date whose plan is stale.
    A date that has finished is left alone, since a new plan would correct its record. So is one under way
    that is not stale, which would otherwise get a new draft for every minute and every count.
    """
    with db.read() as connection:
        coming = horizon(require_plant(connection, ()).plant.today(), days)
        stored = require_plant(connection, coming)
        plant, present = stored.plant, stored.present
        forecast = set(forecast_dates(connection, coming[0]))
        stale = set(stale_dates(connection, present))
        levelled = levelled_between(connection, coming[0], coming[-1])
        settled = {present} if present not in stale and _stands(connection, present, publishing) else set()
    aimed_at = {row.date for row in levelled if any(flow.target for flow in row.flows.values())}
    due = stale | aimed_at | forecast.intersection(coming)
    missing = [day for day in coming if day not in due and plant.shifts_on(day)]
    return sorted(day for day in due - settled if day >= present), missing


def _stands(connection: Connection, day: date, publishing: bool) -> bool:
    """Whether a date is under way with its published plan, or with a replan that a person is to publish."""
    plans = read_date_plans(connection, day)
    if not (plans.moment and plans.latest):
        return False
    revision = plans.latest.revision
    drafted = revision.baseline == plans.baseline and plans.latest.plan.replanned_from is not None
    return revision.state == "published" or (drafted and not publishing)


def _daily_trigger(connection: Connection, settings: Settings, moment: datetime) -> str | None:
    """Only the last planning time counts, so any downtime is caught up by one run.

    It is named by its date, so an hour that the clocks skip or repeat gives one run too.
    """
    stored = load_plant(connection, ())
    if stored is None:
        return None
    day = moment.astimezone(stored.plant.zone).date()
    if moment < instant(day, settings.plan_at, stored.plant.zone):
        day -= _DAY
    trigger = f"daily {day}"
    return None if was_triggered(connection, trigger) else trigger


def _burst_is_over(connection: Connection, settings: Settings, moment: datetime) -> bool:
    first = get_mark(connection, "first_change")
    last = first and get_mark(connection, "last_change")
    delay = timedelta(seconds=settings.replan_delay_s)
    if not (first and last):
        return False
    # A mark lies ahead once the clock has been set back, and must not be waited for.
    return abs(moment - last) >= delay or abs(moment - first) >= _LONGEST_BURST * delay
