"""Tables of absences, downtime and overtime."""

from collections.abc import Sequence
from datetime import date
from functools import cache

from planner.domain.cell import Downtime, Overtime
from planner.domain.errors import unknown
from planner.domain.periods import Hours, hours_of
from planner.domain.presence import roster_on
from planner.domain.roster import Absence
from planner.files.grid import Value, text_of
from planner.files.parts.building import plant_so_far
from planner.files.parts.calendar import close
from planner.files.parts.cells import read_minutes
from planner.files.parts.draft import Draft
from planner.files.parts.rows import add_item, cell_of_each_row, only_shift, operator_parser
from planner.files.schedule.reasons import read_reasons
from planner.files.schedule.spans import read_spans
from planner.files.tables.columns import date_ranges, whole_numbers
from planner.files.tables.table import Table
from planner.files.values.periods import Period
from planner.files.values.words import ALL, fold
from planner.wording import say


def read_absences(table: Table, draft: Draft) -> None:
    codes = table.read("operator", operator_parser(draft), required=True)
    table.set_aside("name")
    draft.complete("absences")
    plant = cache(lambda: plant_so_far(draft))
    roster = cache(lambda day: roster_on(known, day) if (known := plant()) else {})

    def work(code: str, day: date) -> Hours:
        return hours_of([roster(day)[code]] if code in roster(day) else [], day)

    reasons = read_reasons(table)
    for index, code, when in read_spans(table, codes, work):
        add_item(table, draft, index, "absences", Absence, code, *when, reasons[index])


def read_downtime(table: Table, draft: Draft) -> None:
    """Among closed dates, a row with no cell closes the plant."""
    cells = draft.codes("cells")
    plant = cache(lambda: plant_so_far(draft))

    def parse(value: Value) -> tuple[str, ...]:
        every = fold(text_of(value)) in ALL and not cells.knows(value)
        return tuple(cells) if every else cells.parse_list(value)

    def work(code: str, day: date) -> Hours:
        if (known := plant()) is None or code not in known.cell_by_code:
            return None
        return hours_of(
            (shift for shift in known.shifts_on(day) if known.cell_by_code[code].works(shift.code)), day
        )

    closing = "closed" in table or table.said_to_be("closed_dates")
    named = table.read("cell", parse, required=not closing)
    machines = _machines(table, draft, named)
    draft.complete("downtime")
    codes = [each[0] if each else "*" for each in named]
    for index, _, when in read_spans(table, codes, work):
        if named[index] or when.start is not None or when.end is not None:
            for cell in named[index] or cells:
                add_item(table, draft, index, "downtime", Downtime, cell, *when, *machines[index])
        else:
            close(table, draft, index, Period(when.first, when.last))


def _machines(
    table: Table, draft: Draft, cells: Sequence[tuple[str, ...] | None]
) -> list[tuple[str | None, int | None]]:
    """Each row's station and copies. A column that names no station of the plant is about something else."""
    given = table.read("station", text_of)
    found = [
        draft.stations(own[0]).find(text) if text and own else None
        for text, own in zip(given, cells, strict=True)
    ]
    if any(given) and not any(found):
        cause = say(
            "{column} names no station, so whole cells were read as down", column=table.heading("station")
        )
        table.warnings.append(cause)
        for field in ("station", "copies"):
            table.set_aside(field)
        return [(None, None)] * len(table)
    for index, text in enumerate(given):
        if text and not found[index]:
            table.fail(index, "station", unknown("station", text, ()))
    return list(zip(found, whole_numbers(table, "copies"), strict=True))


def read_overtime(table: Table, draft: Draft) -> None:
    cells = cell_of_each_row(table, draft.codes("cells"), new=False)
    shifts = table.read("shift", draft.codes("shifts").parse, required="shift" in table)
    if "shift" not in table:
        shifts = [only_shift(table, draft)] * len(table)
    periods = date_ranges(table, "date", "to")
    (minutes,) = read_minutes(table, [table.heading("minutes")])
    draft.complete("overtime")
    for index, (cell, period, shift, length) in enumerate(zip(cells, periods, shifts, minutes, strict=True)):
        if not cell or not period or not shift or index in table.failed:
            continue
        if length is None or length != int(length):
            table.fail(index, "minutes", say("must be a whole number of minutes"))
        elif period.first != period.last:
            table.fail(index, "date", say("must be one date"))
        elif draft.claim(table, index, "cell", ("extra",), (cell, str(period.first), shift)):
            add_item(table, draft, index, "overtime", Overtime, cell, period.first, shift, int(length))
