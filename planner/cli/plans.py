"""`planner plan` and `planner show`."""

from collections.abc import Sequence
from datetime import date

import click

from planner.cli.arguments import NUMBER, actor, database, date_option, days_option, time_limit_option
from planner.cli.plan_tables import print_overview, print_plan, print_workday
from planner.cli.terminal import json_option, print_json, progress_bar, say
from planner.domain.calendar import horizon
from planner.domain.units import counted
from planner.schemas.workday import WorkdaySchema
from planner.services.plans.planning import PlanChoices, plan_dates
from planner.services.plans.reads import get_plans, operator_day
from planner.store.plans import StoredPlan, Which

_brief = click.option("--brief", is_flag=True, help="One line a date.")


@click.command()
@date_option
@days_option(1)
@time_limit_option
@click.option("--again", is_flag=True, help="Solve an unproven plan again, and keep the result if better.")
@click.option("--publish", is_flag=True, help="Publish each plan that has a forecast.")
@_brief
@json_option
def plan(
    day: date, days: int, time_limit_s: float, again: bool, publish: bool, brief: bool, as_json: bool
) -> None:
    """Plan, store and print. Unchanged input makes no new revision."""
    choices = PlanChoices(time_limit_s, again, publish)
    with progress_bar() as progress:
        planned = plan_dates(database(), actor(), horizon(day, days), choices, progress)
    _print([one.stored for one in planned], brief, as_json)
    if not as_json and (unchanged := sum(not one.new for one in planned)):
        say(f"No new revision for {unchanged} of {counted(days, 'date')}: the input has not changed.")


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


def _print(plans: Sequence[StoredPlan], brief: bool, as_json: bool) -> None:
    if as_json:
        click.echo('{"plans": [' + ", ".join(stored.as_json() for stored in plans) + "]}")
        return
    if not brief:
        for stored in plans:
            print_plan(stored)
    if brief or len(plans) > 1:
        print_overview(plans)
