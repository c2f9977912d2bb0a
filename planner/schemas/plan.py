"""A plan, as it is shown and as it is stored."""

import json
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

from marshmallow import EXCLUDE, Schema, fields, post_dump, pre_dump, validate

from planner.domain.balance import Route
from planner.domain.line import Line
from planner.domain.plan import (
    REASONS,
    Assignment,
    CellPlan,
    Explanation,
    Holdup,
    Idle,
    Lack,
    PartShift,
    Plan,
    Run,
    Sharing,
    ShiftStaffing,
    SkillGap,
    Transfer,
)
from planner.domain.stock import ProductFlow
from planner.domain.units import number
from planner.domain.working_time import RULES, LimitBreach
from planner.schemas.base import RecordSchema as RecordSchema
from planner.schemas.cell import PlannedLineSchema as PlannedLineSchema
from planner.schemas.cell import PlannedStationSchema as PlannedStationSchema
from planner.schemas.cell import PlannedWalkingSchema as PlannedWalkingSchema
from planner.schemas.fields import Exact, Seconds
from planner.schemas.pin import PinSchema
from planner.schemas.plant import OvertimeSchema

_LINE = PlannedLineSchema()


class Told(fields.String):
    """A sentence, which keeps its code and facts on the way to the store and back."""

    def _serialize(self, value: Any, *_: Any, **__: Any) -> Any:
        return value

    _deserialize = _serialize


def reason_field() -> fields.String:
    return fields.String(allow_none=True, load_default=None, validate=validate.OneOf(REASONS))


def _assignment(
    stations: tuple[str, ...],
    manual_ms: int,
    operator: str | None = None,
    name: str = "",
    legs_ms: tuple[int, ...] = (),
    shift: str | None = None,
    shared_by: int = 1,
    pace: Decimal = Decimal(1),
    sharing: Sharing | None = None,
) -> Assignment:
    return Assignment(operator, Route(stations, manual_ms, legs_ms, shared_by, pace), name, shift, sharing)


class SharingSchema(RecordSchema):
    model = Sharing
    cell = fields.String(required=True, metadata={"description": "The other cell of the route."})
    parts = fields.Integer(required=True, metadata={"description": "Made here on each trip."})
    trip_ms = Seconds(data_key="trip_s", required=True)
    walk_ms = Seconds(
        data_key="walk_s", required=True, metadata={"description": "One way between the cells."}
    )
    at_home = fields.Boolean(required=True, metadata={"description": "Whether the operator counts here."})


class AssignmentSchema(RecordSchema):
    model = _assignment
    operator = fields.String(allow_none=True, metadata={"description": "Null in a plant without operators."})
    name = fields.String()
    shift = fields.String(allow_none=True, metadata={"description": "The operator's, if not the run's."})
    stations = fields.List(fields.String(), required=True, metadata={"description": "In walking order."})
    load_ms = Seconds(data_key="load_s", dump_only=True)
    manual_ms = Seconds(data_key="manual_s", required=True)
    walk_ms = Seconds(data_key="walk_s", dump_only=True)
    wait_ms = Seconds(data_key="wait_s", dump_only=True)
    legs_ms = fields.List(
        Seconds(), data_key="legs_s", metadata={"description": "The walk to each next one."}
    )
    shared_by = fields.Integer(metadata={"description": "The people on this route. Each has an entry."})
    pace = Exact(metadata={"description": "Of the slowest on the route. `manual_s` allows for it."})
    sharing = fields.Nested(SharingSchema, allow_none=True)


class _Assignment(fields.Nested):
    """These are half of a plan. But for their people, a plant's plans have the same few over and over."""

    def _deserialize(self, value: Any, *given: Any, **options: Any) -> Any:
        if not (isinstance(value, dict) and all(isinstance(value.get(key), str) for key in _WHO)):
            return super()._deserialize(value, *given, **options)
        anyones = _loaded(_ASSIGNMENT, json.dumps(value | dict.fromkeys(_WHO, ""), default=float))
        return replace(anyones, **{key: value[key] for key in _WHO})


_ASSIGNMENT, _WHO = AssignmentSchema(), ("operator", "name")


class Ratio(fields.String):
    """An exact share, as in 2/3."""

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        return Fraction(value)


class MixSchema(RecordSchema):
    model = staticmethod(lambda product, share: (product, share))
    product = fields.String(
        required=True, allow_none=True, metadata={"description": "Null for demand by cell."}
    )
    share = Ratio(required=True, metadata={"example": "2/3"})


class RunSchema(RecordSchema):
    model = Run
    shift = fields.String(required=True)
    start = fields.AwareDateTime(required=True)
    end = fields.AwareDateTime(required=True)
    net_ms = Seconds(data_key="net_s", required=True)
    setup_ms = Seconds(
        data_key="setup_s", metadata={"description": "The start of `net_s` that makes nothing."}
    )
    mix = fields.List(
        fields.Nested(MixSchema), metadata={"description": "The products that it is for, if any."}
    )
    operators = fields.Integer(dump_only=True)
    cycle_ms = Seconds(data_key="cycle_s", required=True)
    usual_cycle_ms = Seconds(
        data_key="usual_cycle_s", metadata={"description": "Only where a machine is down: the cycle with it."}
    )
    standard = fields.Boolean(metadata={"description": "Whether the routes are those of the ladder."})
    assignments = fields.List(_Assignment(AssignmentSchema), data_key="routes", required=True)

    @pre_dump
    def _flatten_routes(self, run: Run, **_: Any) -> dict[str, Any]:
        routes = [
            vars(one)
            | vars(one.route)
            | {
                "load_ms": one.route.load_ms,
                "walk_ms": one.route.walk_ms,
                "wait_ms": one.wait_ms(run.cycle_ms),
            }
            for one in run.assignments
        ]
        mix = [{"product": product, "share": share} for product, share in run.mix]
        known = {name: value for name, value in vars(run).items() if value is not None}
        return known | {"operators": run.operators, "assignments": routes, "mix": mix}


class SkillGapSchema(RecordSchema):
    model = SkillGap
    operator = fields.String(required=True)
    stations = fields.List(fields.String(), required=True)


class HoldupSchema(RecordSchema):
    model = Holdup
    cell = fields.String(required=True)
    date = fields.Date(required=True)
    reason = fields.String(required=True, validate=validate.OneOf(REASONS))
    people = fields.Integer(required=True, metadata={"description": "Those that it lacks, with `staff`."})


class LackSchema(RecordSchema):
    model = Lack
    product = fields.String(required=True, metadata={"description": "The component."})
    cell = fields.String(required=True, metadata={"description": "The one that makes it."})
    units = fields.Integer(required=True)
    made_by = fields.Date(required=True, metadata={"description": "By when they had to be made."})
    cause = fields.Nested(
        HoldupSchema, allow_none=True, metadata={"description": "It may be further upstream."}
    )


class ExplanationSchema(RecordSchema):
    model = Explanation
    text = fields.List(Told())
    cause = Told(allow_none=True, metadata={"description": "Why the cell is short, in a sentence."})
    capacity_with_one_fewer = fields.Integer(allow_none=True)
    headroom = fields.Integer(metadata={"description": "The further units that the crew could make."})
    finishes_at = fields.AwareDateTime(allow_none=True)
    overtime_minutes = fields.Integer(allow_none=True)
    bottleneck_station = fields.String(allow_none=True)
    missing_skills = fields.List(fields.String(), metadata={"description": "Stations of this cell."})
    skill_gaps = fields.List(
        fields.Nested(SkillGapSchema), metadata={"description": "Who would have to learn what."}
    )
    missing_components = fields.List(fields.Nested(LackSchema), metadata={"description": "With `material`."})
    holdup = fields.Nested(
        HoldupSchema, allow_none=True, metadata={"description": "Why the cells that it feeds get too little."}
    )


class Share(fields.Float):
    """A product's share of whole units, to six decimals."""

    def _serialize(self, value: Any, *_: Any, **__: Any) -> Any:
        return number(round(Decimal(value.numerator) / value.denominator, 6))

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        return Fraction(str(value))


class ProductFlowSchema(RecordSchema):
    model = ProductFlow
    product = fields.String(
        required=True, allow_none=True, metadata={"description": "Null for none in particular."}
    )
    opening = Share(required=True)
    made = Share(required=True)
    delivered = Share(required=True)
    closing = Share(required=True)
    drawn = Share(metadata={"description": "The part of `delivered` that other cells use as components."})
    assumed = Share(metadata={"description": "What they use beyond that, which is taken to be there."})
    starved = Share(metadata={"description": "What stays short for want of components."})

    @post_dump
    def _drop_unlinked(self, flow: dict[str, Any], **_: Any) -> dict[str, Any]:
        return {key: value for key, value in flow.items() if value or self.fields[key].required}


class _Line(fields.Nested):
    """It is a third of a plan, and the same in nearly all of them."""

    def _serialize(self, *given: Any, **_: Any) -> Any:
        return json.loads(_dumped_line(given[0]))

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        return _loaded(_LINE, json.dumps(value))


@lru_cache(maxsize=1024)
def _dumped_line(line: Line) -> str:
    return json.dumps(_LINE.dump(line))


@lru_cache(maxsize=4096)
def _loaded(schema: Schema, document: str) -> Any:
    return schema.load(json.loads(document))


def _cell_plan(takt_ms: int | None, **values: Any) -> CellPlan:
    return CellPlan(takt_ms=None if takt_ms is None else Fraction(takt_ms), **values)


class CellPlanSchema(RecordSchema):
    model = _cell_plan
    cell = fields.String(required=True)
    name = fields.String(load_default="")
    demand = fields.Integer(required=True)
    takt_ms = Seconds(data_key="takt_s", allow_none=True, load_default=None)
    capacity = fields.Integer(required=True)
    shortfall = fields.Integer(required=True)
    target = fields.Integer(metadata={"description": "What the crews are for: demand, allowing for stock."})
    made = fields.Integer(metadata={"description": "What they make of the target."})
    tied_short = fields.Integer(metadata={"description": "What shifts lack of the demand tied to them."})
    opening_stock = fields.Integer()
    opening_backlog = fields.Integer()
    stock = fields.Integer(metadata={"description": "At the end of the date."})
    backlog = fields.Integer(metadata={"description": "At the end of the date."})
    products = fields.List(fields.Nested(ProductFlowSchema), metadata={"description": "Where stock is kept."})
    reason = reason_field()
    forecast_missing = fields.Boolean()
    runs = fields.List(fields.Nested(RunSchema), required=True)
    explanation = fields.Nested(ExplanationSchema)
    warnings = fields.List(Told())
    line = _Line(PlannedLineSchema, required=True)


def _transfer(operator: str | None = None, minutes: Decimal = Decimal(0), **values: Any) -> Transfer:
    return Transfer(operator=operator, minutes=minutes, **values)


class TransferSchema(RecordSchema):
    model = _transfer
    operator = fields.String(allow_none=True)
    from_cell = fields.String(data_key="from", required=True)
    to_cell = fields.String(data_key="to", required=True)
    shift = fields.String(required=True)
    at = fields.AwareDateTime(required=True)
    minutes = Exact()


class SharedCellSchema(Schema):
    cell = fields.String(required=True)
    stations = fields.List(fields.String(), attribute="route.stations", required=True)
    parts = fields.Integer(
        required=True, metadata={"description": "On each trip. As many may wait at a hand-over."}
    )
    load_s = Seconds(attribute="route.load_ms", required=True, metadata={"description": "For one part."})


class SharedRouteSchema(Schema):
    operator = fields.String(allow_none=True, required=True)
    name = fields.String()
    shift = fields.String(required=True)
    start = fields.AwareDateTime(required=True)
    end = fields.AwareDateTime(required=True)
    trip_ms = Seconds(data_key="trip_s", required=True)
    walk_ms = Seconds(
        data_key="walk_s", required=True, metadata={"description": "One way between the cells."}
    )
    cells = fields.List(
        fields.Nested(SharedCellSchema), required=True, metadata={"description": "Home first."}
    )


class PartShiftSchema(RecordSchema):
    model = PartShift
    operator = fields.String(allow_none=True, load_default=None)
    cell = fields.String(required=True)
    shift = fields.String(required=True)
    start = fields.AwareDateTime(required=True)
    end = fields.AwareDateTime(required=True)


class IdleSchema(RecordSchema):
    model = Idle
    operator = fields.String(required=True)
    name = fields.String()
    shift = fields.String(required=True)
    home = fields.String(required=True)


class ShiftStaffingSchema(RecordSchema):
    model = ShiftStaffing
    shift = fields.String(required=True)
    start = fields.AwareDateTime(required=True)
    end = fields.AwareDateTime(required=True)
    working = fields.Integer(required=True)
    needed = fields.Integer(required=True)
    available = fields.Integer(allow_none=True, load_default=None)


class LimitBreachSchema(RecordSchema):
    model = LimitBreach
    operator = fields.String(required=True)
    rule = fields.String(required=True, validate=validate.OneOf(RULES))
    date = fields.Date(required=True, metadata={"description": "On which the limit is passed."})
    hours = Exact(required=True, allow_none=True, metadata={"description": "Of rest, or of work by then."})
    limit = Exact(required=True, allow_none=True)


class PlanSchema(RecordSchema):
    model = Plan
    date = fields.Date(required=True)
    operators = fields.Integer(required=True, metadata={"description": "The people at work."})
    shortfall = fields.Integer(dump_only=True)
    weighted_shortfall = fields.Integer(required=True)
    optimal = fields.Boolean(required=True, metadata={"description": "Whether every objective is proven."})
    people_proven = fields.Boolean(
        dump_only=True,
        metadata={"description": "Whether at least shortfall and people are. Older plans do not have it."},
    )
    operators_bound = fields.Integer(
        allow_none=True, metadata={"description": "No plan with this shortfall takes fewer people."}
    )
    people_saved = fields.Integer(
        metadata={"description": "By moves at breaks and shared routes, against whole shifts."}
    )
    people_changed = fields.Integer(allow_none=True, metadata={"description": "Against the published plan."})
    forecast_missing = fields.Boolean()
    warnings = fields.List(Told())
    shifts = fields.List(fields.Nested(ShiftStaffingSchema))
    cells = fields.List(fields.Nested(CellPlanSchema), required=True)
    transfers = fields.List(fields.Nested(TransferSchema))
    shared_routes = fields.List(fields.Nested(SharedRouteSchema), dump_only=True)
    part_shifts = fields.List(fields.Nested(PartShiftSchema))
    spare = fields.List(fields.Nested(IdleSchema))
    absent = fields.List(fields.Nested(IdleSchema))
    replanned_from = fields.AwareDateTime(
        data_key="from", allow_none=True, metadata={"description": "Before this, it is the published plan."}
    )
    pins_set_aside = fields.List(fields.Nested(PinSchema(unknown=EXCLUDE)))
    overtime = fields.List(
        fields.Nested(OvertimeSchema(unknown=EXCLUDE)), metadata={"description": "Left out if there is none."}
    )
    breaches = fields.List(
        fields.Nested(LimitBreachSchema),
        metadata={"description": "Of the limits on working time. Left out if there are none."},
    )

    @post_dump
    def _drop_none(self, plan: dict[str, Any], **_: Any) -> dict[str, Any]:
        return {key: value for key, value in plan.items() if value or key not in ("overtime", "breaches")}
