"""`planner report`."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal

import click

from planner.cli.arguments import database, date_option, days_option, named
from planner.cli.terminal import console, json_option, print_json, say, table
from planner.domain.checks import check_known
from planner.domain.errors import refuse
from planner.domain.period_figures import Figure, PeriodReport, Sums
from planner.schemas.reports import PeriodReportSchema
from planner.services.reports.period import get_report

_COLUMNS_AT_ONCE = 6
_FORMATS = {"count": ",", "number": ",.1f", "hours": ",.1f", "share": ".1%", "money": ",.2f"}


@click.command()
@date_option
@days_option(7)
@click.option("--cell", help="Show this cell by week, in place of the plant.")
@click.option("--definitions", is_flag=True, help="Say what each figure is.")
@json_option
def report(day: date, days: int, cell: str | None, definitions: bool, as_json: bool) -> None:
    """The figures of the finished dates from --date on, for the plant and by cell.

    With no --date it is of the days up to yesterday. `planner export report` writes them to a workbook.
    """
    found = get_report(database(), named(day) or day - timedelta(days=days), days)
    if as_json:
        return print_json(PeriodReportSchema().dump(found))
    if not found.cells:
        return say(f"From {found.first} to {found.last} no finished date has a record.", *found.warnings)
    refuse(check_known("cell", "cell", [cell] if cell else [], found.cells))
    own, title = (found.cells[cell], f"Cell {cell}") if cell else (found.plant, "The plant")
    weeks = {f"From {one.first}": one.sums for one in own.weeks}
    _print(
        found,
        f"{title}, from {found.first} to {found.last}",
        {"In all": own.total, **(weeks if own.weeks[1:] else {})},
    )
    if not cell:
        _print(found, "By cell", {code: one.total for code, one in found.cells.items()})
    say(*found.warnings)
    for code, dates in found.missing.items():
        more = f" and {len(dates) - 5} more dates" * (len(dates) > 5)
        say(f"Cell {code} was not counted to the end on {', '.join(map(str, dates[:5]))}{more}.")
    return say(*(f"{one.label}: {one.definition}" for one in found.shown.values())) if definitions else None


def _print(report: PeriodReport, title: str, columns: Mapping[str, Sums]) -> None:
    each = [(name, sums.figures) for name, sums in columns.items()]
    for start in range(0, len(each), _COLUMNS_AT_ONCE):
        some = each[start : start + _COLUMNS_AT_ONCE]
        grid = table("" if start else title, "", *(f"{name}>" for name, _ in some))
        for key, figure in report.shown.items():
            unit = f" ({report.currency})" if figure.unit == "money" and report.currency else ""
            grid.add_row(f"{figure.label}{unit}", *(_shown(figure, own[key]) for _, own in some))
        console().print(grid)


def _shown(figure: Figure, value: int | Decimal | None) -> str:
    return "-" if value is None else format(value, _FORMATS[figure.unit])
