"""People by day, as CSV or as a workbook."""

from collections.abc import Iterator, Sequence
from datetime import date

from planner.domain.week import PersonDay, PersonWeek
from planner.files.writing.sheets import Sheet, Written, as_csv, as_workbook

_PERSON = ("operator", "operator_name", "home")


def export_roster(people: Sequence[PersonWeek], dates: Sequence[date], format: str) -> bytes:
    """CSV has a row for each person and date. A workbook also has the grid, with a column for each date."""
    rows = Sheet("Days", ("date", *_PERSON, "shift", "cell", "status", "away"), _rows(people, dates))
    if format == "csv":
        return as_csv(rows)
    grid = (
        (one.operator, one.name, one.home, *(_brief(one.days.get(day)) for day in dates)) for one in people
    )
    return as_workbook([Sheet("Roster", (*_PERSON, *map(str, dates)), grid), rows])


def _rows(people: Sequence[PersonWeek], dates: Sequence[date]) -> Iterator[tuple[Written, ...]]:
    for day in dates:
        for one in people:
            if own := one.days.get(day):
                yield day, one.operator, one.name, one.home, own.shift, own.where, own.status, _away(own)


def _brief(own: PersonDay | None) -> str | None:
    if own is None or own.shift is None:
        return None
    told = own.shift if own.status == "unplanned" else f"{own.shift}: {own.where or own.status}"
    return f"{told} (away {_away(own)})" if own.away else told


def _away(own: PersonDay) -> str:
    return ", ".join(f"{gone.start:%H:%M}–{gone.end:%H:%M}" for gone in own.away)
