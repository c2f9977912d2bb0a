"""Tables of settings and of closed dates."""

from dataclasses import replace
from typing import Any, cast
from zoneinfo import available_timezones

from marshmallow.fields import Nested

from planner.domain.errors import InputError, unknown
from planner.domain.plant import SETTINGS
from planner.domain.working_time import GROUPED_SETTINGS
from planner.files.grid import Value
from planner.files.parts.draft import Draft
from planner.files.tables.columns import date_ranges, days_of, decimal_mark
from planner.files.tables.table import Table
from planner.files.values.codes import Codes
from planner.files.values.numbers import parse_number, whole_number
from planner.files.values.periods import Period
from planner.files.values.words import parse_flag, parse_text, squash
from planner.schemas.fields import Exact, Flag, Whole
from planner.schemas.plant import PlantSchema

SETTING_ROWS: dict[str, Any] = {
    **{name: PlantSchema().fields[name] for name in SETTINGS if name not in GROUPED_SETTINGS},
    **{
        f"{group}.{name}": field
        for group in GROUPED_SETTINGS
        for name, field in cast(Nested, PlantSchema().fields[group]).schema.fields.items()
    },
}
"""Each row that the table of settings can have, with its field of the plant file."""

_SETTING_BY_NAME = {
    **dict.fromkeys(("timezone", "fuseauhoraire", "zeitzone", "zonahoraria"), "timezone"),
    **dict.fromkeys(("joursferies", "feiertage", "festivos"), "holidays"),
    **{squash(name): name for name in SETTING_ROWS},
}
# Any program's settings may have a currency, so these short names make no table the planner's.
_SHORT_NAMES = {squash(name.rpartition(".")[2]): name for name in SETTING_ROWS}


def read_settings(table: Table, draft: Draft) -> None:
    names = table.read("setting", parse_text, required=True)
    own = _SETTING_BY_NAME.keys() | _SHORT_NAMES.keys() - {"currency", "hour"}
    table.is_foreign = bool(names) and not any(squash(name or "") in own for name in names)
    for index, (name, value) in enumerate(zip(names, table.raw("value"), strict=True)):
        if name is None or table.is_hopeless:
            continue
        if (setting := (_SETTING_BY_NAME | _SHORT_NAMES).get(squash(name))) is None:
            table.fail(index, "setting", unknown("setting", name, SETTING_ROWS))
        elif draft.claim(table, index, "setting", ("settings",), setting):
            try:
                group, _, inner = setting.rpartition(".")
                parsed = _setting_value(table, setting, value)
                if group:
                    parsed = replace(draft.settings.get(group, GROUPED_SETTINGS[group]()), **{inner: parsed})
                draft.settings[group or setting] = parsed
            except InputError as error:
                table.fail(index, "value", str(error.within(group, ".").problems[0]))
            except ValueError as error:
                table.fail(index, "value", str(error))


def _setting_value(table: Table, setting: str, value: Value) -> Any:
    field = SETTING_ROWS[setting]
    if setting == "timezone":
        return Codes("time zone", available_timezones()).parse(value)
    if isinstance(field, Flag):
        return value != "" and parse_flag(value)
    if value == "" and field.allow_none:
        return None
    if isinstance(field, Whole):
        return 0 if value == "" else whole_number(parse_number(value, "point"))
    if isinstance(field, Exact):
        return parse_number(value, decimal_mark(table, ["value"], large=True) or "point")
    return parse_text(value)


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
