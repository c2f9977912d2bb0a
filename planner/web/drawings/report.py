"""The charts of a period's report."""

from collections.abc import Iterator
from typing import NamedTuple

from markupsafe import Markup

from planner.domain.calendar import horizon
from planner.domain.headcount import periods_of
from planner.domain.period_figures import ByWeek, PeriodReport
from planner.web.drawings.periods import period_chart
from planner.web.local import day_month
from planner.wording import joined

_CHARTS = (
    ("plan_attainment", "orders_on_time"),
    ("earned_hours", "paid_hours"),
    ("spare_hours", "overtime_hours", "absence_hours"),
    ("units_per_paid_hour",),
    ("scrap",),
    ("cost_per_unit",),
)


class Chart(NamedTuple):
    """It has no `drawing` if no week has any of its figures."""

    title: str
    unit: str | None
    labels: list[str]
    drawing: Markup | None


def report_charts(report: PeriodReport, own: ByWeek) -> Iterator[Chart]:
    """A week without a record keeps its place, as a gap."""
    dates = horizon(report.first, (report.last - report.first).days + 1)
    firsts = [week[0] for week in periods_of(dates, "week")]
    recorded = {week.first: week.sums.figures for week in own.weeks}
    weeks = [recorded.get(first, {}) for first in firsts]
    marked = [index for index, week in enumerate(weeks) if week.get("missing_counts")]
    for names in (names for names in _CHARTS if names[0] in report.shown):
        unit = report.shown[names[0]].unit
        factor = 100 if unit == "share" else 1
        series = {
            report.shown[name].label: [
                None if (v := week.get(name)) is None else factor * v for week in weeks
            ]
            for name in names
        }
        title, known = joined(" · ", series), any(v is not None for values in series.values() for v in values)
        drawing = period_chart(title, [*map(day_month, firsts)], series, marked) if known else None
        yield Chart(title, {"share": "%", "money": report.currency}.get(unit), list(series), drawing)
