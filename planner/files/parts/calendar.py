"""Tables of settings, shifts and closed dates."""

from collections.abc import Sequence
from datetime import timedelta
from zoneinfo import available_timezones

from planner.domain import limits
from planner.domain.errors import InputError, unknown
from planner.domain.plant import SETTINGS
from planner.domain.shifts import Break
from planner.files.parts.draft import Draft
from planner.files.parts.rows import copy_row, listed
from planner.files.tables.columns import date_ranges, optional
from planner.files.tables.plain import parsed, read_columns
from planner.files.tables.table import Table
from planner.files.values.clocks import parse_breaks, parse_clock, parse_weekdays
from planner.files.values.codes import Codes
from planner.files.values.words import parse_flag, parse_text, squash
from planner.schemas.fields import Flag
from planner.schemas.plant import PlantSchema

_SETTING_BY_NAME = {
    **dict.fromkeys(("timezone", "fuseauhoraire", "zeitzone", "zonahoraria"), "timezone"),
    **{squash(name): name for name in SETTINGS},
}


def read_settings(table: Table, draft: Draft) -> None:
    names = table.read("setting", parse_text, required=True)
    for index, (name, value) in enumerate(zip(names, table.raw("value"), strict=True)):
        if name is None or table.is_hopeless:
            continue
        if (setting := _SETTING_BY_NAME.get(squash(name))) is None:
            table.fail(index, "setting", unknown("setting", name, SETTINGS))
        elif draft.claim(table, index, "setting", ("settings",), setting):
            try:
                if setting == "timezone":
                    draft.settings[setting] = Codes("time zone", available_timezones()).parse(value)
                elif isinstance(PlantSchema().fields[setting], Flag):
                    draft.settings[setting] = value != "" and parse_flag(value)
                else:
                    draft.settings[setting] = parse_text(value)
            except ValueError as error:
                table.fail(index, "value", str(error))


def read_shifts(table: Table, draft: Draft) -> None:
    time = parsed(parse_clock, required=True)
    columns = read_columns(
        table, start=time, end=time, weekdays=parsed(parse_weekdays), breaks=parsed(parse_breaks)
    )
    if "break_start" in table or "break_end" in table:
        columns["breaks"] = _with_paired_break(table, columns.get("breaks", [None] * len(table)))
    draft.complete("shifts")
    for index, entry in listed(table, draft, "shifts", "shift"):
        copy_row(table, index, columns, entry)


def _with_paired_break(table: Table, listed: Sequence[tuple[Break, ...] | None]) -> list[tuple[Break, ...]]:
    """The listed breaks of each row, and the one whose start and end have a column each."""
    starts, ends = (table.read(field, optional(parse_clock)) for field in ("break_start", "break_end"))
    found = [breaks or () for breaks in listed]
    for index, (start, end) in enumerate(zip(starts, ends, strict=True)):
        if start is not None and end is not None:
            try:
                found[index] += (Break(start, end),)
            except InputError as error:
                table.fail(index, "break_end", f"a break {error.problems[0].cause}")
        elif (start, end) != (None, None) and index not in table.failed:
            table.fail(
                index, "break_start" if start is None else "break_end", "a break needs a start and an end"
            )
    return found


def read_closed_dates(table: Table, draft: Draft) -> None:
    # Beside a date, a column headed `holiday` holds its name.
    first = next(field for field in ("from", "date", "closed") if field in table)
    draft.complete("closed_dates")
    seen = set()
    for index, period in enumerate(date_ranges(table, first, "to")):
        days = (period.last - period.first).days + 1 if period else 0
        if days > limits.DAYS_PER_REQUEST:
            table.fail(index, "to", f"spans {days:,} days; the limit is {limits.DAYS_PER_REQUEST}")
        elif period and period not in seen:
            seen.add(period)
            for day in (period.first + timedelta(days=offset) for offset in range(days)):
                draft.parts["closed_dates"][day] = day
                draft.mention(("closed_dates",), day)
