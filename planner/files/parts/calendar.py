"""Tables of settings, shifts and closed dates."""

from collections.abc import Sequence
from datetime import timedelta
from zoneinfo import available_timezones

from planner.domain import limits
from planner.domain.errors import InputError, unknown
from planner.domain.shifts import WEEKDAYS, Break
from planner.files.parts.draft import SETTINGS, Draft
from planner.files.parts.rows import Columns, copy_row, listed
from planner.files.tables.columns import date_ranges, optional
from planner.files.tables.table import Table
from planner.files.values.clocks import parse_breaks, parse_clock, parse_weekdays
from planner.files.values.codes import Codes
from planner.files.values.words import parse_flag, parse_text, squash

_SETTING_BY_NAME = {
    **dict.fromkeys(("timezone", "fuseauhoraire", "zeitzone", "zonahoraria"), "timezone"),
    "moveatbreaks": "move_at_breaks",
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
                else:
                    draft.settings[setting] = value != "" and parse_flag(value)
            except ValueError as error:
                table.fail(index, "value", str(error))


def read_shifts(table: Table, draft: Draft) -> None:
    columns: Columns = {
        "start": ("start", table.read("start", parse_clock, required="start" in table), None),
        "end": ("end", table.read("end", parse_clock, required="end" in table), None),
        "weekdays": ("weekdays", table.read("weekdays", parse_weekdays), WEEKDAYS[:5]),
        "breaks": ("breaks", table.read("breaks", parse_breaks), ()),
    }
    if "break_start" in table or "break_end" in table:
        field = "break_start" if "break_start" in table else "break_end"
        columns = {**columns, field: ("breaks", _with_paired_break(table, columns["breaks"][1]), ())}
    draft.complete("shifts")
    for index, entry in listed(table, draft, "shifts", "shift", limits.SHIFTS):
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
