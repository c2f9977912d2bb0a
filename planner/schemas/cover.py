"""A cover of a shortfall. It is read back from a job's result, and from those that have been applied."""

from typing import Any

from marshmallow import Schema, fields, post_load, pre_dump

from planner.domain.cover import MEASURE_KINDS, Cover, Measure, Mix, StillShort
from planner.schemas.base import RecordSchema
from planner.schemas.fields import Exact, required
from planner.schemas.plan import reason_field


def _fields_of(model: type[Mix | Cover], values: dict[str, Any]) -> dict[str, Any]:
    """The others follow from these."""
    own = {name: values[name] for name in model.__dataclass_fields__}
    return {name: tuple(value) if isinstance(value, list) else value for name, value in own.items()}


class MeasureSchema(RecordSchema):
    model = Measure
    kind = fields.String(required=True, metadata={"enum": list(MEASURE_KINDS)})
    date = fields.Date(required=True)
    cell = fields.String(required=True)
    shift = fields.String(required=True)
    minutes = fields.Integer(**required("For each person, without breaks."))
    people = fields.Integer(required=True)
    operators = fields.List(fields.String(), **required("Who is called in, or stays on. Empty for a temp."))
    opens = fields.Boolean(**required("Whether it opens a Saturday for its cell."))
    cost = Exact(required=True)


class StillShortSchema(RecordSchema):
    model = StillShort
    date = fields.Date(required=True)
    cell = fields.String(required=True)
    shortfall = fields.Integer(required=True)
    reason = reason_field()


class MeasureMixSchema(RecordSchema):
    kinds = fields.List(fields.String(), **required("The kinds of measure that it could use."))
    shortfall_after = fields.Integer(required=True)
    cost = Exact(required=True)
    measures = fields.List(fields.Nested(MeasureSchema), required=True)
    short = fields.List(fields.Nested(StillShortSchema), **required("What stays short."))
    weighted_shortfall = fields.Integer(required=True)
    shortfall_bound = fields.Integer(**required("No choice leaves less weighted shortfall."))
    cost_bound = Exact(**required("No choice that leaves as little short costs less."))
    gap = Exact(**required("The share of its cost that a better choice could save at most."))
    narrowed = fields.Boolean(**required("If so, the bounds are of choices near the shortfall alone."))
    optimal = fields.Boolean(required=True)

    @post_load
    def _build(self, values: dict[str, Any], **_: Any) -> Any:
        return Mix(**_fields_of(Mix, values))


class CoverSchema(MeasureMixSchema):
    """The cheapest mix, and beside it each kind of measure alone."""

    first = fields.Date(data_key="from", required=True)
    last = fields.Date(data_key="to", required=True)
    currency = fields.String(required=True, allow_none=True)
    shortfall_before = fields.Integer(required=True)
    alone = fields.List(fields.Nested(MeasureMixSchema), **required("One for each kind that has a rate."))
    warnings = fields.List(fields.Raw(metadata={"type": "string"}), required=True)
    applied = fields.Integer(**required("The id by which it is undone, once it is stored.", null=True))

    @pre_dump
    def _flatten(self, cover: Cover, **_: Any) -> dict[str, Any]:
        best = {name: getattr(cover.best, name) for name in MeasureMixSchema._declared_fields}
        return {**best, **vars(cover), "alone": list(cover.alone.values())}

    @post_load
    def _build(self, values: dict[str, Any], **_: Any) -> Any:
        alone = {one.kinds[0]: one for one in values["alone"]}
        return Cover(**_fields_of(Cover, values | {"best": super()._build(values), "alone": alone}))


class AppliedCoverSchema(Schema):
    id = fields.Integer(required=True)
    created_at = fields.DateTime(required=True)
    created_by = fields.String(required=True)
    cover = fields.Nested(CoverSchema, required=True)
