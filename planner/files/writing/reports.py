"""The sheets that are passed on after the work: hours for payroll, counts, and the figures of a period."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from planner.domain.counts import Actual
from planner.domain.labour import HoursRow
from planner.domain.period_figures import ByWeek, PeriodReport, Sums, in_hours
from planner.domain.shifts import clock
from planner.files.writing.sheets import Sheet, Written
from planner.files.writing.spelling import code

_HOURS = ("operator", "date", "normal_h", "overtime_h", "absent_h", "reason")


def hours_sheet(rows: Sequence[HoursRow]) -> Sheet:
    """Where anyone works an extra shift, a last column has that part of the normal hours."""
    extra = any(one.hours.extra_shift for one in rows)
    written = (
        (
            *(code(one.operator), one.date, *map(in_hours, one.hours[:3]), one.reason),
            *[in_hours(one.extra_shift_ms)] * extra,
        )
        for one in rows
    )
    return Sheet("hours", (*_HOURS, *["extra_shift_h"] * extra), written, texts=["operator"])


def actuals_sheet(counts: Iterable[Actual]) -> Sheet:
    """It imports again."""
    written = (
        (
            *(one.date, code(one.cell), one.product and code(one.product)),
            *(None if one.time is None else clock(one.time), one.made, one.scrap),
        )
        for one in counts
    )
    headers = ("date", "cell", "product", "time", "made", "scrap")
    return Sheet("actuals", headers, written, texts=["cell", "product", "time"])


def notes_sheet(warnings: Sequence[str]) -> Sheet:
    return Sheet("notes", ["note"], ([told[:]] for told in warnings), widest=110)


def report_sheets(report: PeriodReport) -> list[Sheet]:
    """The first has all the figures. A row with no cell is the plant's, and one with no week the period's."""

    def row(cell: str | None, week: str | None, first: date, last: date, sums: Sums) -> Sequence[Written]:
        figures = sums.figures
        return cell and code(cell), week, first, last, *(figures[name] for name in report.shown)

    def rows() -> Iterator[Sequence[Written]]:
        subjects: list[tuple[str | None, ByWeek]] = [(None, report.plant), *report.cells.items()]
        yield from (row(cell, None, report.first, report.last, own.total) for cell, own in subjects)
        yield from (row(cell, f"{w.first:%G-W%V}", *w) for cell, own in subjects for w in own.weeks)

    missing = ((code(cell), day) for cell, dates in report.missing.items() for day in dates)
    units = {"share": "1 is 100 %", "money": report.currency}
    defined = (
        (name, one.label[:], one.definition[:], units.get(one.unit)) for name, one in report.shown.items()
    )
    return [
        Sheet("figures", ("cell", "week", "from", "to", *report.shown), rows(), texts=["cell", "week"]),
        notes_sheet(report.warnings),
        Sheet("missing counts", ("cell", "date"), missing, texts=["cell"]),
        Sheet("definitions", ("column", "figure", "definition", "unit"), defined, widest=90),
    ]
