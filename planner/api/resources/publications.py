"""Publishing several dates at once."""

from typing import Any

from marshmallow import fields

from planner.api import examples
from planner.api.resource import Resource
from planner.api.shapes import DAYS, allow_breach_field
from planner.domain.calendar import horizon
from planner.request_context import actor, db
from planner.schemas.base import StrictSchema
from planner.schemas.fields import Day, Flag, Whole
from planner.schemas.revision import RevisionSchema
from planner.services.plans.publishing import publish_dates

blp = Resource("publications", "Publishing a range of dates, all or nothing.")


class PublishRangeSchema(StrictSchema):
    date = Day(required=True, metadata={"description": "The first date."})
    days = Whole(load_default=1, validate=DAYS)
    allow_stale = Flag(load_default=False, metadata={"description": "Although the input has changed since."})
    allow_breach = allow_breach_field()


class PublishedRangeSchema(StrictSchema):
    revisions = fields.List(fields.Nested(RevisionSchema), required=True)


@blp.serves("POST", "/publications", "planner")
@blp.arguments(PublishRangeSchema, example={"date": examples.DATE, "days": 1, "allow_stale": True})
@blp.response(200, PublishedRangeSchema)
def publish_range(body: dict[str, Any]) -> Any:
    """Publish the latest plan of each date of a range

    Closed dates are passed over. If any other is unplanned, stale or without a forecast, the answer is 409
    and names each of them, and nothing is published. So it is with a breach of a limit on working time.
    """
    dates = horizon(body.pop("date"), body.pop("days"))
    return {"revisions": publish_dates(db(), actor(), dates, **body)}
