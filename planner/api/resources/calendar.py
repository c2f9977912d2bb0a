"""The calendar: time zone, shifts with their hours, holidays and closed dates."""

from datetime import date
from typing import Any

from planner.api import examples
from planner.api.parts import serve_part
from planner.api.resource import Resource
from planner.api.shapes import OnDateSchema, ValidFromSchema
from planner.domain.update import PlantUpdate
from planner.request_context import actor, db
from planner.schemas.fields import Day
from planner.schemas.holidays import HolidayYearSchema
from planner.schemas.plant import PlantSchema, ShiftSchema
from planner.services.plant.edits import remove_item, update_plant
from planner.services.plant.holidays import holiday_year
from planner.services.plant.reads import get_plant, master_data_on

blp = Resource("calendar", "The time zone, shifts with their hours, holidays and closed dates.")
serve_part(blp, "shifts", ShiftSchema, examples.SHIFT)


class CalendarSchema(PlantSchema):
    class Meta:
        fields = (
            "timezone",
            "shifts",
            "closed_dates",
            "move_at_breaks",
            "holidays",
            "firm_days",
            "frozen_days",
            "working_time",
        )


@blp.serves("GET", "/calendar", "viewer")
@blp.arguments(OnDateSchema, location="query")
@blp.response(200, CalendarSchema, example=examples.CALENDAR)
def get_calendar(query: dict[str, Any], **_: date) -> Any:
    """Get the calendar"""
    return master_data_on(db(), query.get("date"))


@blp.serves("PUT", "/calendar", "planner", etag_of=get_calendar)
@blp.arguments(CalendarSchema, example=examples.CALENDAR)
@blp.arguments(ValidFromSchema, location="query")
@blp.response(200, CalendarSchema)
def put_calendar(update: PlantUpdate, query: dict[str, Any]) -> Any:
    """Replace the parts of the calendar that are given

    Changing `timezone`, `move_at_breaks`, `firm_days`, `frozen_days` or `working_time` takes the admin role.
    """
    return update_plant(db(), actor(), update, prune=True, **query).plant


class FromDateSchema(OnDateSchema):
    date = Day(metadata={"description": "The first date of the year that is listed. Today if left out."})


@blp.serves("GET", "/holidays", "viewer")
@blp.arguments(FromDateSchema, location="query")
@blp.response(200, HolidayYearSchema)
def list_holidays(query: dict[str, Any]) -> Any:
    """List a year's public holidays by name

    Those of categories that the plant has not chosen are listed too.
    """
    return holiday_year(get_plant(db(), ()), query.get("date"))


@blp.serves("PUT", "/closed-dates/<day:date>", "planner", etag_of=get_calendar)
@blp.response(204)
def close_date(date: date) -> None:
    """Close the plant on a date"""
    update_plant(db(), actor(), PlantUpdate(closed_dates=(date,)))


@blp.serves("DELETE", "/closed-dates/<day:date>", "planner", etag_of=get_calendar)
@blp.response(204)
def open_date(date: date) -> None:
    """Open a closed date again"""
    remove_item(db(), actor(), "closed_dates", date)
