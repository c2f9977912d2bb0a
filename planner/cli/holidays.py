"""`planner holidays`."""

from datetime import date

import click

from planner.cli.arguments import database, date_option, named
from planner.cli.terminal import console, json_option, print_json, say, table
from planner.domain.holidays import WORKING_WEEKENDS
from planner.schemas.holidays import HolidayYearSchema
from planner.services.plant.holidays import holiday_year
from planner.services.plant.reads import get_plant


@click.command()
@date_option
@json_option
def holidays(day: date, as_json: bool) -> None:
    """List a year's public holidays from --date on, and those of the categories that are not chosen."""
    year = holiday_year(get_plant(database(), ()), named(day))
    if as_json:
        return print_json(HolidayYearSchema().dump(year))
    if not year.region:
        return say('The plant names no country or region. To name one, import {"holidays": "DE-BY"}.')
    grid = table(f"Holidays of {year.region}", "Date", "Name", "Category", "The plant")
    for one in year.holidays:
        effect = "works" if one.category == WORKING_WEEKENDS else "is closed"
        name = one.name or "Worked like a Monday"
        grid.add_row(f"{one.date:%a} {one.date}", name, one.category, effect if one.chosen else "as usual")
    console().print(grid)
    if others := sorted({one.category for one in year.holidays if not one.chosen}):
        choices = " or ".join(f"{year.region}+{other}" for other in others)
        say(f"To choose a category, set the plant's holidays to {choices}.")
    if any(one.category != WORKING_WEEKENDS for one in year.holidays):
        say("A holiday closes its whole date, even one that is a half day by name.")
    if year.subdivisions:
        say(f"Its regions may have more: {', '.join(year.subdivisions)}.")
    return None
