"""Hours for payroll, the report of a period, and the headcount plan. They are shown, and never read back."""

from typing import Any

from marshmallow import Schema, fields, post_dump, pre_dump

from planner.domain.headcount import PERIODS, HeadcountPeriod
from planner.domain.labour import HoursRow
from planner.domain.period_figures import FIGURES, ByWeek, PeriodReport, Sums, in_hours
from planner.schemas.fields import Exact, required


class HoursRowSchema(Schema):
    operator = fields.String(required=True)
    date = fields.Date(required=True)
    normal_h = Exact(**required("In their shift, without breaks and absences."))
    overtime_h = Exact(required=True)
    absent_h = Exact(required=True)
    reason = fields.String(**required("Of the absence. Only planners and admins get one.", null=True))
    extra_shift_h = Exact(**required("The part of `normal_h` that is worked on a day off."))

    @pre_dump
    def _in_hours(self, row: HoursRow, **_: Any) -> dict[str, Any]:
        times = map(in_hours, (*row.hours[:3], row.extra_shift_ms))
        return row._asdict() | dict(
            zip(("normal_h", "overtime_h", "absent_h", "extra_shift_h"), times, strict=True)
        )


class PayrollHoursSchema(Schema):
    rows = fields.List(fields.Nested(HoursRowSchema), required=True)
    left_out = fields.List(fields.Date(), **required("Working dates with no record and no published plan."))
    warnings = fields.List(fields.String(), required=True)


_FIGURE_FIELDS: dict[str, Any] = {
    name: (fields.Integer if one.unit == "count" else Exact)(
        required=one.unit != "money", allow_none=True, metadata={"description": one.definition[:]}
    )
    for name, one in FIGURES.items()
}


class PeriodFiguresSchema(Schema.from_dict(_FIGURE_FIELDS)):  # type: ignore[misc]
    """A share runs from 0 to 1. Null is for what is not known. Money is left out for a viewer."""

    orders_due = fields.Integer(**required("The order lines that `orders_on_time` is a share of."))


class WeekFiguresSchema(PeriodFiguresSchema):
    first = fields.Date(data_key="from", required=True)
    last = fields.Date(data_key="to", required=True)


class PlantFiguresSchema(PeriodFiguresSchema):
    weeks = fields.List(fields.Nested(WeekFiguresSchema), required=True)


class CellPeriodFiguresSchema(PlantFiguresSchema):
    cell = fields.String(required=True)
    missing_dates = fields.List(fields.Date(), **required("Those on which it was not counted to the end."))


class PeriodReportSchema(Schema):
    first = fields.Date(data_key="from", required=True)
    last = fields.Date(data_key="to", required=True)
    currency = fields.String(required=True, allow_none=True)
    plant = fields.Nested(PlantFiguresSchema, required=True)
    cells = fields.List(fields.Nested(CellPeriodFiguresSchema), required=True)
    warnings = fields.List(fields.String(), required=True)

    @pre_dump
    def _flatten(self, report: PeriodReport, **_: Any) -> dict[str, Any]:
        def shown(sums: Sums) -> dict[str, Any]:
            figures = sums.figures
            return {name: figures[name] for name in report.shown} | {"orders_due": sums.orders}

        def by_week(own: ByWeek) -> dict[str, Any]:
            return shown(own.total) | {"weeks": [week._asdict() | shown(week.sums) for week in own.weeks]}

        cells = [
            {"cell": code, "missing_dates": report.missing.get(code, []), **by_week(own)}
            for code, own in report.cells.items()
        ]
        return vars(report) | {"plant": by_week(report.plant), "cells": cells}


class HeadsSchema(Schema):
    needed = fields.Float(**required("At work on an average working date. Null with no forecast.", null=True))
    peak = fields.Integer(**required("Needed on the busiest date.", null=True))
    employed = fields.Integer(**required("On the last date, without temps. Null with no roster.", null=True))
    leavers = fields.Integer(required=True)
    on_leave = fields.Float(**required("Known to be absent on an average working date."))
    available = fields.Float(**required("At work, after leave and the usual absence.", null=True))
    lacking = fields.Float(**required("`needed` less `available`.", null=True))
    beyond_capacity = fields.Integer(**required("Units that no crew could make in the working time."))

    @post_dump
    def _round(self, document: dict[str, Any], **_: Any) -> dict[str, Any]:
        return {key: round(own, 2) + 0 if isinstance(own, float) else own for key, own in document.items()}


class CellHeadsSchema(HeadsSchema):
    cell = fields.String(required=True)


class HeadcountPeriodSchema(HeadsSchema):
    first = fields.Date(data_key="from", required=True)
    last = fields.Date(data_key="to", required=True)
    cells = fields.List(fields.Nested(CellHeadsSchema), required=True)

    @pre_dump
    def _flatten(self, period: HeadcountPeriod, **_: Any) -> dict[str, Any]:
        cells = [
            {"cell": code, "lacking": own.lacking, **own._asdict()} for code, own in period.cells.items()
        ]
        return vars(period) | period.plant._asdict() | {"lacking": period.plant.lacking, "cells": cells}


class HeadcountAdviceSchema(Schema):
    action = fields.String(required=True, metadata={"enum": ["hire", "train"]})
    date = fields.Date(**required("By when they must be ready to work."))
    cell = fields.String(required=True)
    people = fields.Integer(**required("On top of the advice before it."))
    until = fields.Date(**required("Where the need for a hire ends before the plan does.", null=True))
    text = fields.String(required=True)


class HeadcountPlanSchema(Schema):
    by = fields.String(required=True, metadata={"enum": list(PERIODS)})
    absence_rate = fields.Float(**required("The share of those not on leave who are taken to be absent."))
    periods = fields.List(fields.Nested(HeadcountPeriodSchema), required=True)
    advice = fields.List(fields.Nested(HeadcountAdviceSchema), required=True)
    warnings = fields.List(fields.String(), required=True)
