"""`planner publish`, `planner revisions` and `planner compare`."""

from datetime import date, datetime

import click

from planner.cli.arguments import NUMBER, actor, database, date_option
from planner.cli.plan_tables import print_comparison, status
from planner.cli.terminal import console, json_option, print_json, say, table
from planner.schemas.answers import RevisionComparisonSchema
from planner.schemas.revision import RevisionSchema
from planner.services.plans import publishing
from planner.services.plans.reads import compare_revisions, get_plan, list_revisions
from planner.services.plant.reads import get_plant
from planner.store.paging import EVERYTHING


@click.command()
@date_option
@click.option("--revision", type=NUMBER, help="This revision, rather than the latest.")
@click.option("--allow-stale", is_flag=True, help="Publish it although the input has changed since.")
@json_option
def publish(day: date, revision: int | None, allow_stale: bool, as_json: bool) -> None:
    """Make a revision the plan that the floor works to."""
    published = publishing.publish(database(), actor(), day, revision, allow_stale=allow_stale).revision
    if as_json:
        print_json(RevisionSchema().dump(published))
    else:
        say(f"{day}: {status(published)}, by {published.published_by}.")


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
    zone = get_plant(database()).zone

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
