"""The shift that people work on particular dates: a row for each, or a grid of people by dates."""

from collections.abc import Iterator
from datetime import date, timedelta

from planner.domain.roster import Absence, ShiftChange
from planner.domain.shifts import WEEKDAYS
from planner.files.grid import Value, text_of
from planner.files.headers.phrases import words_of
from planner.files.headers.scoring import heads_a_period
from planner.files.meaning.choosing import listed
from planner.files.meaning.statuses import AWAY, PRESENT, REST
from planner.files.options import option, setting
from planner.files.parts.draft import Draft, opened
from planner.files.parts.rows import add_item, operator_parser
from planner.files.tables.columns import date_order, date_ranges, days_of
from planner.files.tables.table import BLANK, Column, Table
from planner.files.values.codes import Codes
from planner.files.values.periods import Period, parse_period
from planner.files.values.words import DASHES, YES, fold, squash, unquote
from planner.wording import say

_ONE = say(
    "A person has one shift a date: correct a row, or leave it out with {option}", option=option("rows")
)
Mark = tuple[int, Column, Period, Value]
"""A row's index, and what one of its columns says of a period."""


def read_shift_changes(table: Table, draft: Draft) -> None:
    """A mark is a shift, a day off, an absence, or that the person is there as usual."""
    codes, shifts = _operators(table, draft), draft.codes("shifts")
    marks = list(_in_grid(table) if is_grid(table) else _in_rows(table))
    leave = table.said_to_be("absences")
    meanings = {value: _meaning(table.meant(value), shifts, leave) for value in {mark[3] for mark in marks}}
    if meanings.get("") is None and not any(meaning and meaning[1] for meaning in meanings.values()):
        meanings[""] = "usual", None
    given: dict[tuple[str, date], str | None] = {}
    unknown: dict[str, tuple[int, Column]] = {}
    for index, column, period, value in marks:
        if (code := codes[index]) is None or table.is_hopeless:
            continue
        for day in days_of(table, index, period):
            what, shift = meanings[value] or ("", None)
            if not what and (value != "" or _is_due(draft, code, day)):
                unknown.setdefault(text_of(value) or BLANK, (index, column))
            elif what == "absent":
                add_item(table, draft, index, "absences", Absence, code, day, day)
            elif what == "shift" and given.get((code, day), "") == shift:
                continue
            elif what == "shift" and draft.claim(
                table, index, "operator", ("dated",), (code, str(day)), _ONE
            ):
                given[code, day] = shift
                add_item(table, draft, index, "shift_changes", ShiftChange, code, day, shift)
    draft.complete("absences" if leave else "shift_changes")
    if unknown:
        example = "; ".join(f"{value}={_likely(value, shifts)}" for value in list(unknown)[:12])
        table.fail(
            *next(iter(unknown.values())),
            say(
                "no shift is called {values}. Say what each stands for, which is a shift, off, absent"
                " or usual, with {setting}",
                values=listed(unknown),
                setting=setting("values", example),
            ),
        )


def _operators(table: Table, draft: Draft) -> list[str | None]:
    """With a home, a row may bring in someone new, whose usual shift is that of their first row."""
    if "home" not in table or is_grid(table):
        table.set_aside("home")
        return table.read("operator", operator_parser(draft), required=True)
    codes = table.read("operator", draft.codes("operators").define, required=True)
    homes, shifts = table.read("home", draft.codes("cells").parse), draft.codes("shifts")
    rows = zip(codes, homes, table.raw("shift"), table.raw("name"), strict=True)
    for index, (code, home, shift, name) in enumerate(rows):
        if code and home and code not in draft.parts["operators"] and len(shifts.like(text_of(shift))) == 1:
            values = {"home": home, "shift": shifts.parse(shift), "name": text_of(name)}
            draft.edit("operators", code, table.place(index)).values.update(values)
            table.warnings.append(
                say(
                    "operator {code!r} is new, and works {shift!r} on other dates",
                    code=code,
                    shift=values["shift"],
                )
            )
        elif code and home and home != (own := draft.of_operator(code, "home") or home):
            ignore = setting("columns", f"ignore={table.heading('home').text}")
            table.fail(
                index,
                "home",
                say(
                    "the home of {code!r} is {home!r}, and only a pin moves someone for a date: to read "
                    "the shifts alone, use {setting}",
                    code=code,
                    home=own,
                    setting=ignore,
                ),
            )
    return codes


def is_grid(table: Table) -> bool:
    return "shift" not in table or not {"date", "to"} & set(table.fields)


def _in_grid(table: Table) -> Iterator[Mark]:
    headed = {h: value for h in table.others if (value := heads_a_period(h)) is not None}
    table.use(list(headed), "dates")
    table.set_aside("shift")
    order = date_order(table, headed.values())
    for heading, value in headed.items() if order else ():
        try:
            period = _whole(table, parse_period(value, order or "dmy", table.options.bucket), "")
        except ValueError as error:
            table.fail(None, heading, str(error))
            continue
        yield from ((index, heading, period, mark) for index, mark in enumerate(table.raw(heading)))


def _in_rows(table: Table) -> Iterator[Mark]:
    first = "from" if "from" in table and "to" in table else "date"
    table.set_aside("date" if first == "from" else "from")
    periods = date_ranges(table, first, "to")
    for index, (period, mark) in enumerate(zip(periods, table.raw("shift"), strict=True)):
        if period and index not in table.failed:
            yield index, "shift", _whole(table, period, table.heading(first).text), mark


def _whole(table: Table, period: Period, header: str) -> Period:
    """A date that stands for its week."""
    said = set(words_of(header))
    weekly = table.options.bucket == "week" or said & {"week", "woche", "semaine", "semana"}
    if period.first != period.last or not weekly:
        return period
    first = period.first - timedelta(days=6 if said & {"end", "ending"} else 0)
    return Period(first, first + timedelta(days=6))


def _meaning(value: Value, shifts: Codes, leave: bool) -> tuple[str, str | None] | None:
    text = text_of(value)
    if len(found := shifts.like(unquote(text) or text)) == 1:
        return "shift", found[0]
    # Beside a shift called afternoon, A is no sure sign of an absence.
    word = "" if fold(text) in {fold(code[0]) for code in shifts} and not leave else squash(text)
    if word in REST or text in DASHES:
        return ("usual" if leave else "shift"), None
    if word in AWAY or (leave and fold(text) in YES):
        return "absent", None
    return ("usual", None) if word in (PRESENT - {"late"}) | {"usual"} else None


def _is_due(draft: Draft, code: str, day: date) -> bool:
    """A blank says nothing new on a day on which the person would not work anyway."""
    shift = draft.parts["shifts"].get(draft.of_operator(code, "shift"))
    return shift is None or WEEKDAYS[day.weekday()] in opened(shift, "").values.get("weekdays", WEEKDAYS[:5])


def _likely(value: str, shifts: Codes) -> str:
    starting = [code for code in shifts if fold(code).startswith(fold(value))]
    return "off" if value == BLANK else starting[0] if len(starting) == 1 else "MEANING"
