"""Hours for payroll, the report of a period, and the headcount plan."""

from typing import Any

from marshmallow import fields, validate

from planner.api import examples
from planner.api.resource import Resource
from planner.api.shapes import DAYS
from planner.domain.calendar import horizon
from planner.domain.headcount import PERIODS
from planner.request_context import db, runtime
from planner.schemas.base import StrictSchema
from planner.schemas.fields import Day
from planner.schemas.reports import HeadcountPlanSchema, PayrollHoursSchema, PeriodReportSchema
from planner.services.plant.reads import get_plant
from planner.services.reports.hours import get_hours
from planner.services.reports.period import get_report
from planner.services.scenarios.headcount import a_year_from, plan_headcount

blp = Resource("reports", "What was worked, and how many people the months to come need.")


class PeriodQuerySchema(StrictSchema):
    date = Day(required=True, metadata={"description": "The first date.", "example": examples.DATE})
    days = fields.Integer(load_default=7, validate=DAYS)


class HeadcountQuerySchema(StrictSchema):
    date = Day(metadata={"description": "The plant's today if left out.", "example": examples.DATE})
    days = fields.Integer(validate=DAYS, metadata={"description": "Twelve months if left out."})
    by = fields.String(load_default="month", validate=validate.OneOf(PERIODS))
    absence_rate = fields.Decimal(metadata={"description": "0.04 is 4 %. That of the past year if left out."})


@blp.serves("GET", "/hours", "viewer")
@blp.arguments(PeriodQuerySchema, location="query")
@blp.response(200, PayrollHoursSchema)
def get_payroll_hours(query: dict[str, Any]) -> Any:
    """Each person's hours, from the records of finished dates and else from the published plans"""
    return get_hours(db(), query["date"], query["days"])


@blp.serves("GET", "/report", "viewer")
@blp.arguments(PeriodQuerySchema, location="query")
@blp.response(200, PeriodReportSchema)
def get_period_report(query: dict[str, Any]) -> Any:
    """The figures of a period's finished dates, for the plant and each cell, by week"""
    return get_report(db(), query["date"], query["days"])


@blp.serves("GET", "/headcount", "viewer")
@blp.arguments(HeadcountQuerySchema, location="query")
@blp.response(200, HeadcountPlanSchema)
@blp.alt_response(429, "TOO_MANY_REQUESTS")
def get_headcount(query: dict[str, Any]) -> Any:
    """People needed against people employed, by week or month, and from when to hire or train"""
    first = query.get("date") or get_plant(db(), ()).today()
    dates = horizon(first, query["days"]) if "days" in query else a_year_from(first)
    with runtime().solving():
        return plan_headcount(db(), dates, query["by"], query.get("absence_rate"))
