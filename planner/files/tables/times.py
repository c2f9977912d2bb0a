"""Columns of station times, as milliseconds."""

import re
from collections.abc import Sequence
from decimal import Decimal
from statistics import median

from planner.domain.checks import check_time
from planner.files.grid import Value, shown, text_of
from planner.files.headers.headings import Heading, without_time_unit
from planner.files.headers.phrases import phrases
from planner.files.kinds import vocabulary
from planner.files.options import option
from planner.files.tables.columns import decimal_mark
from planner.files.tables.table import Table
from planner.files.values.durations import UNIT_MS, UNITS, split_unit, stopwatch, whole_ms
from planner.files.values.numbers import is_number, parse_number
from planner.files.values.words import DASHES, NOTHING, fold, spellings, squash, words
from planner.wording import say

TIME_HEADERS = spellings(vocabulary.MANUAL)
# Stations that mostly take less than this, with no unit stated, are as likely to be in minutes.
_FEWEST_SECONDS = 2
# Nobody types 0:01 to 0:05 for every station, so 0:01:00 to 0:05:00 are the minutes that they show.
_TOO_FEW_FOR_A_STOPWATCH = 5


def stated_unit(heading: Heading) -> str | None:
    group, group_unit = without_time_unit(text_of(heading.group))
    if unit := without_time_unit(heading.text)[1]:
        return unit
    if words(heading.text)[:2] == ["manual", "s"]:
        return "s"
    if {"sam", "smv"} & set(words(heading.text)):
        return "min"
    if squash(heading.text) in (TIME_HEADERS | {"hours"}) and squash(heading.text) in UNITS:
        return UNITS[squash(heading.text)]
    return group_unit if squash(group) in TIME_HEADERS else None


def read_times(table: Table, headings: Sequence[Heading], required: Heading | None) -> list[list[int | None]]:
    """A list for each column. Columns that state no unit share one. A dash is zero."""
    mark = decimal_mark(table, headings)
    stated = {heading: stated_unit(heading) for heading in headings}
    bare = [heading for heading in headings if stated[heading] is None]
    shared = mark and _shared_unit(table, bare, {unit for unit in stated.values() if unit}, mark)
    if not mark or not shared:
        table.failed.update(range(len(table)))
        return [[None] * len(table) for _ in headings]
    units = {heading: stated[heading] or shared for heading in headings}
    table.formats["time_unit"] = ", ".join(dict.fromkeys(units.values()))
    return [_column(table, heading, units[heading], mark, heading == required) for heading in headings]


def _shared_unit(table: Table, bare: Sequence[Heading], stated: set[str], mark: str) -> str | None:
    if table.options.time_unit:
        return table.options.time_unit
    plain = [(h, value) for h in bare for value in table.raw(h) if is_number(value) and value != "0"]
    if not plain:
        return "s"
    heading = plain[0][0]
    unit = next(iter(stated)) if len(stated) == 1 else "s"
    sizes = [size for _, value in plain if (size := _size(value, mark))]
    if strange := next((h for h in bare if _has_unknown_unit(h)), None):
        table.fail(
            None, strange, say("may state a unit that is not known: set {option}", option=option("time_unit"))
        )
        return None
    in_title = {UNITS[word] for word in words(table.title) if word in UNITS and len(word) > 2}
    if len(stated) == 1 or (
        not stated and in_title <= {"s"} and median(sizes or [Decimal(9)]) >= _FEWEST_SECONDS
    ):
        table.warnings.append(
            say(
                "{column} states no unit and was read in {unit}; for another, set {option}",
                column=heading,
                unit=unit,
                option=option("time_unit"),
            )
        )
        return unit
    table.fail(
        None,
        heading,
        say(
            "states no unit, and its times could be seconds or minutes: add (s) or (min) to the "
            "header, or set {option}",
            option=option("time_unit"),
        ),
    )
    return None


def _has_unknown_unit(heading: Heading) -> bool:
    """A short word in brackets after a header that is not known either, or one in another script."""
    inside = re.search(r"[(\[（]([^\W\d]{1,6})\.?[)\]）]$", heading.text)
    return bool(inside and (not inside[1].isascii() or (inside[1].islower() and not phrases(heading.bare))))


def _size(value: Value, mark: str) -> Decimal | None:
    try:
        return parse_number(value, mark)
    except ValueError:
        return None


def _column(table: Table, heading: Heading, unit: str, mark: str, required: bool) -> list[int | None]:
    values = table.raw(heading)
    slipped = _slipped(table, heading, values)

    def parse(value: Value) -> int | None:
        if value in DASHES or (fold(text_of(value)) in NOTHING and not required):
            return 0 if value in DASHES else None
        if watch := stopwatch(value):
            seconds, has_hours = watch
            ms = whole_ms(seconds * 1000 / (60 if slipped and has_hours else 1))
            ms *= 60 if unit == "h" and not has_hours else 1
        else:
            number, own_unit = split_unit(value) if isinstance(value, str) else (value, None)
            if (size := parse_number(number, mark)) < 0:
                raise ValueError(say("must not be negative, but is {value}", value=text_of(value)))
            ms = whole_ms(size * UNIT_MS[own_unit or unit])
        for problem in check_time("", ms):
            raise ValueError(problem.cause)
        return ms

    return table.read(heading, parse, required=required, values=values)


def _slipped(table: Table, heading: Heading, values: Sequence[Value]) -> bool:
    """Typed as minutes and seconds, 1:30 is stored as an hour and a half. Then no time has any seconds."""
    watches = {value: watch[0] for value in values if (watch := stopwatch(value)) and watch[0] and watch[1]}
    if not watches or any(seconds % 60 for seconds in watches.values()):
        return False
    if table.options.time_unit in ("s", "min", "h"):
        return table.options.time_unit == "s"
    if "hmmss" not in squash(heading.text) and stated_unit(heading) != "h":
        value = next(iter(watches))
        if max(watches.values()) <= 60 * _TOO_FEW_FOR_A_STOPWATCH:
            table.warnings.append(
                say(
                    "{value} was read as {seconds:.0f} s; if it was typed as minutes and seconds, set "
                    "{option} to s",
                    value=shown(value),
                    seconds=watches[value],
                    option=option("time_unit"),
                )
            )
            return False
        cause = say(
            "{value} is stored as hours and minutes, but may have been typed as minutes and "
            "seconds. Set {option} to s for {seconds:.0f} s, or to min for as many minutes",
            value=shown(value),
            option=option("time_unit"),
            seconds=watches[value] / 60,
        )
        table.fail(values.index(value), heading, cause)
    return False
