"""`planner plan`, `show`, `publish`, `revisions` and `compare`."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime
from typing import Any

import click

from planner.cli.arguments import (
    NUMBER,
    actor,
    database,
    date_option,
    days_option,
    from_option,
    named_or_at_work,
    time_limit_option,
)
from planner.cli.horizon.laying_out import Pages
from planner.cli.horizon.levelling import print_levelling
from planner.cli.plan_tables import print_comparison, print_overview, print_plan, print_workday, status
from planner.cli.terminal import console, json_option, print_json, progress_bar, say, table
from planner.domain.calendar import horizon
from planner.domain.errors import ConflictError, Problem
from planner.domain.targets import LevelledHorizon
from planner.domain.units import counted
from planner.interpreter import collecting_rarely
from planner.jobs.spreading import over_cores
from planner.schemas.answers import RevisionComparisonSchema
from planner.schemas.levelling import LevelledHorizonSchema
from planner.schemas.revision import RevisionSchema
from planner.schemas.workday import WorkdaySchema
from planner.services.plans import publishing
from planner.services.plans.missing_stock import plan_first_warning
from planner.services.plans.planning import PlanChoices, plan_dates
from planner.services.plans.reads import (
    compare_revisions,
    get_dates_to_plan_first,
    get_plan,
    get_plans,
    list_revisions,
    operator_day,
    plan_first_field,
    plan_json,
)
from planner.services.plant.reads import get_plant
from planner.services.reports.levelling import levelling_if_any
from planner.services.settings import Settings
from planner.staffing.effort import EFFORT
from planner.store.paging import EVERYTHING
from planner.store.plans import StoredPlan, Which

_brief = click.option("--brief", is_flag=True, help="One line a date.")
_allow_breach = click.option(
    "--allow-breach", is_flag=True, help="Publish although a limit on working time is broken."
)


@click.command()
@date_option
@days_option(1)
@from_option
@time_limit_option
@click.option("--again", is_flag=True, help="Level and solve again where unproven, and keep what is better.")
@click.option("--publish", is_flag=True, help="Publish each plan that has a forecast.")
@_allow_breach
@_brief
@json_option
@collecting_rarely()
def plan(
    day: date,
    days: int,
    replan_from: int | None,
    time_limit_s: float,
    again: bool,
    publish: bool,
    brief: bool,
    as_json: bool,
    allow_breach: bool,
) -> None:
    """Plan, store and print. Unchanged input makes no new revision."""
    choices = PlanChoices(time_limit_s, again, publish, replan_from, allow_breach)
    day = day if replan_from is None else named_or_at_work(day)
    pages = Pages()
    meanwhile = None if brief or as_json else pages.lay_out
    spread = over_cores(database(), Settings.from_environment(), meanwhile) if days > 1 else None
    with progress_bar() as progress:
        planned = plan_dates(database(), actor(), horizon(day, days), choices, progress, spread=spread)
    levelled = levelling_if_any(database(), day, planned[-1].stored.revision.date)
    _print([one.stored for one in planned], brief, as_json, levelled.whole if levelled else None, pages.print)
    if not as_json and (unchanged := sum(not one.new for one in planned)):
        unproven = any(not (one.new or one.stored.revision.optimal) for one in planned)
        cause = "nothing better was found" if again and unproven else "the input has not changed"
        say(f"No new revision for {unchanged} of {counted(days, 'date')}: {cause}.")
        if unproven and not (again and time_limit_s > EFFORT.usual_limit_s):
            say(f"To search on, use --again with a --time-limit above {EFFORT.usual_limit_s:g}.")
    if (
        publish
        and not allow_breach
        and (held := publishing.held_back(database(), [one.stored for one in planned]))
    ):
        raise ConflictError(*held, Problem("", "these stay drafts; to publish them, use --allow-breach"))


@click.command()
@date_option
@days_option(1)
@click.option("--revision", type=NUMBER, help="This revision, rather than the latest.")
@click.option("--published", is_flag=True, help="The published revision, rather than the latest.")
@click.option("--operator", help="Only this operator's day.")
@_brief
@json_option
def show(
    day: date,
    days: int,
    revision: int | None,
    published: bool,
    operator: str | None,
    brief: bool,
    as_json: bool,
) -> None:
    """Print stored plans, without planning."""
    if revision and published:
        raise click.UsageError("give --revision or --published, not both")
    which: Which = revision or ("published" if published else "latest")
    plans = get_plans(database(), horizon(day, days), which)
    if operator is None:
        _print(plans, brief, as_json)
        return
    found = [operator_day(database(), one.revision.date, operator, one.revision.revision) for one in plans]
    if as_json:
        print_json({"days": [WorkdaySchema().dump(one) for one in found]})
    else:
        for one in found:
            print_workday(*one)


def _print(
    plans: Sequence[StoredPlan],
    brief: bool,
    as_json: bool,
    whole: LevelledHorizon | None = None,
    print_one: Callable[[StoredPlan], None] = print_plan,
) -> None:
    if as_json:
        more = f', "levelling": {LevelledHorizonSchema().dumps(whole)}' if whole else ""
        texts = (plan_json(database(), stored.revision.date, stored.revision.revision) for stored in plans)
        click.echo('{"plans": [' + ", ".join(texts) + "]" + more + "}")
        return
    if not brief:
        for stored in plans:
            print_one(stored)
    if brief or len(plans) > 1:
        print_overview(plans)
    if whole:
        print_levelling(whole)
    _warn_of_earlier_dates(plans)


def _warn_of_earlier_dates(plans: Iterable[StoredPlan]) -> None:
    for stored in plans:
        if earlier := get_dates_to_plan_first(database(), stored):
            say(f"Warning: {plan_first_warning(stored.revision.date, earlier)}")


def _published_json(stored: StoredPlan) -> dict[str, object]:
    return {**RevisionSchema().dump(stored.revision), **plan_first_field(database(), stored)}


@click.command()
@date_option
@days_option(1)
@click.option("--revision", type=NUMBER, help="This revision, rather than the latest.")
@click.option("--allow-stale", is_flag=True, help="Publish it although the input has changed since.")
@_allow_breach
@json_option
def publish(day: date, days: int, revision: int | None, as_json: bool, **allowed: Any) -> None:
    """Make a revision the plan that the floor works to. With --days, all of the dates or none."""
    if days > 1:
        if revision:
            raise click.UsageError("give --revision or --days, not both")
        done = publishing.publish_dates(database(), actor(), horizon(day, days), **allowed)
        plans = [get_plan(database(), one.date, one.revision) for one in done]
        if as_json:
            print_json({"revisions": list(map(_published_json, plans))})
        else:
            say(*(f"{one.date}: {status(one)}, by {one.published_by}." for one in done))
            _warn_of_earlier_dates(plans)
        return
    stored = publishing.publish(database(), actor(), day, revision, **allowed)
    if as_json:
        print_json(_published_json(stored))
    else:
        say(f"{day}: {status(stored.revision)}, by {stored.revision.published_by}.")
        _warn_of_earlier_dates([stored])


@click.command()
@date_option
@json_option
def revisions(day: date, as_json: bool) -> None:
    """List the revisions of a date, newest first."""
    get_plan(database(), day)  # Refuses a date that has not been planned.
    found = list_revisions(database(), day, EVERYTHING).items
    if as_json:
        print_json({"revisions": RevisionSchema(many=True).dump(found)})
        return
    zone = get_plant(database(), ()).zone

    def act(at: datetime | None, who: str | None) -> str:
        return f"{at.astimezone(zone):%Y-%m-%d %H:%M} by {who}" if at else ""

    grid = table(str(day), "Plan", "Operators>", "Short>", "Made", "Published")
    for one in found:
        acts = act(one.created_at, one.created_by), act(one.published_at, one.published_by)
        grid.add_row(status(one), str(one.operators), str(one.shortfall), *acts)
    console().print(grid)


@click.command()
@date_option
@click.option("--from", "before", type=NUMBER, help="[default: the published revision, or the one before]")
@click.option("--to", "after", type=NUMBER, help="[default: the latest revision]")
@json_option
def compare(day: date, before: int | None, after: int | None, as_json: bool) -> None:
    """Show who moves and which cells change between two revisions."""
    compared = compare_revisions(database(), day, before, after)
    if as_json:
        print_json(RevisionComparisonSchema().dump(compared))
    else:
        print_comparison(compared.comparison, status(compared.before), status(compared.after))
