"""One operator's day."""

from typing import Any

from marshmallow import Schema, fields, pre_dump, validate

from planner.domain.revision import STATES, Revision
from planner.domain.workday import STATUSES, Workday
from planner.schemas.fields import Exact, Seconds
from planner.schemas.plan import SharingSchema, TransferSchema


class DutySchema(Schema):
    code = fields.String(attribute="cell.cell", data_key="cell", required=True)
    start = fields.AwareDateTime(attribute="run.start", required=True)
    end = fields.AwareDateTime(attribute="run.end", required=True)
    cycle_s = Seconds(attribute="run.cycle_ms", required=True)
    number = fields.Integer(data_key="route", required=True, metadata={"description": "Numbered from 1."})
    stations = fields.List(fields.String(), attribute="assignment.route.stations", required=True)
    load_s = Seconds(attribute="assignment.route.load_ms", required=True)
    shared_by = fields.Integer(
        attribute="assignment.route.shared_by", metadata={"description": "The people on this route."}
    )
    pace = Exact(attribute="assignment.route.pace", metadata={"description": "`load_s` allows for it."})
    setup_s = Seconds(attribute="run.setup_ms", metadata={"description": "The start that makes nothing."})
    sharing = fields.Nested(
        SharingSchema,
        attribute="assignment.sharing",
        allow_none=True,
        metadata={"description": "On a route through two cells, each has a duty at the same time."},
    )


class WorkdaySchema(Schema):
    """Dumps a revision and an operator's day in it."""

    date = fields.Date(required=True)
    revision = fields.Integer(required=True)
    state = fields.String(required=True, validate=validate.OneOf(STATES))
    stale = fields.Boolean(required=True)
    operator = fields.String(required=True)
    name = fields.String(required=True)
    status = fields.String(required=True, validate=validate.OneOf(STATUSES))
    shift = fields.String(required=True, allow_none=True)
    duties = fields.List(fields.Nested(DutySchema), required=True)
    transfers = fields.List(fields.Nested(TransferSchema), required=True)

    @pre_dump
    def _join(self, both: tuple[Revision, Workday], **_: Any) -> dict[str, Any]:
        return vars(both[0]) | vars(both[1])
