"""Tables of settings and of closed dates."""

from zoneinfo import available_timezones

from planner.domain.errors import unknown
from planner.domain.plant import SETTINGS
from planner.files.parts.draft import Draft
from planner.files.tables.columns import date_ranges, days_of
from planner.files.tables.table import Table
from planner.files.values.codes import Codes
from planner.files.values.numbers import parse_number, whole_number
from planner.files.values.periods import Period
from planner.files.values.words import parse_flag, parse_text, squash
from planner.schemas.fields import Flag, Whole
from planner.schemas.plant import PlantSchema

_SETTING_BY_NAME = {
    **dict.fromkeys(("timezone", "fuseauhoraire", "zeitzone", "zonahoraria"), "timezone"),
    **dict.fromkeys(("joursferies", "feiertage", "festivos"), "holidays"),
    **{squash(name): name for name in SETTINGS},
}


def read_settings(table: Table, draft: Draft) -> None:
    names = table.read("setting", parse_text, required=True)
    table.is_foreign = bool(names) and not any(squash(name or "") in _SETTING_BY_NAME for name in names)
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
                elif isinstance(field := PlantSchema().fields[setting], Whole):
                    blank = None if field.allow_none else 0
                    draft.settings[setting] = blank if value == "" else whole_number(parse_number(value, "."))
                else:
                    draft.settings[setting] = parse_text(value)
            except ValueError as error:
                table.fail(index, "value", str(error))


def read_closed_dates(table: Table, draft: Draft) -> None:
    # Beside a date, a column headed `holiday` holds its name.
    first = next(field for field in ("from", "date", "closed") if field in table)
    for field in {"from", "date", "closed"} - {first}:
        table.set_aside(field)
    draft.complete("closed_dates")
    periods = date_ranges(table, first, "to")
    for period, index in {period: index for index, period in enumerate(periods) if period}.items():
        close(table, draft, index, period)


def close(table: Table, draft: Draft, index: int, period: Period) -> None:
    for day in days_of(table, index, period):
        draft.parts["closed_dates"][day] = day
        draft.mention(("closed_dates",), day)
