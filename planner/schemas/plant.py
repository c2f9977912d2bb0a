"""The plant file."""

from collections.abc import Mapping
from typing import Any

from marshmallow import ValidationError, fields, post_dump, post_load, pre_load, validate

from planner.domain import limits
from planner.domain.cell import Downtime, Overtime
from planner.domain.checks import check_count
from planner.domain.plant import MASTER_DATA, MOST
from planner.domain.product import CellUse, Component, Product
from planner.domain.roster import (
    ABSENCE_REASONS,
    Absence,
    Neighbours,
    Operator,
    Rota,
    ShiftChange,
    Skill,
    Unstated,
)
from planner.domain.scheduled import ORDER_OF_SHIFTS, Edits, ScheduledChange
from planner.domain.shifts import WEEKDAYS, Break, Hours, Shift
from planner.domain.update import PlantUpdate
from planner.domain.working_time import GROUPED_SETTINGS, Costs, WorkingTime
from planner.schemas.base import StrictSchema
from planner.schemas.cell import CellSchema, PlantPartSchema
from planner.schemas.edits import dump_edits, load_edits
from planner.schemas.fields import Clock, Day, Exact, Flag, Seconds, Text, Whole, with_plain_fields
from planner.wording import say


class BreakSchema(PlantPartSchema):
    model = Break
    start = Clock(required=True, metadata={"example": "10:00"})
    end = Clock(required=True, metadata={"example": "10:30"})


class HoursSchema(PlantPartSchema):
    model = Hours
    weekdays = fields.List(Text(validate=validate.OneOf(WEEKDAYS)), metadata={"example": ["fri"]})
    dates = fields.List(Day(), metadata={"example": []})
    start = Clock(allow_none=True, metadata={"example": "06:00"})
    end = Clock(allow_none=True, metadata={"example": "12:00"})
    breaks = fields.List(
        fields.Nested(BreakSchema), allow_none=True, metadata={"description": "Those that fit, if left out."}
    )
    off = Flag(metadata={"example": False})


class ShiftSchema(PlantPartSchema):
    model = Shift
    code = Text(required=True, metadata={"example": "early"})
    start = Clock(required=True, metadata={"example": "06:00"})
    end = Clock(required=True, metadata={"example": "14:00"})
    weekdays = fields.List(Text(validate=validate.OneOf(WEEKDAYS)))
    breaks = fields.List(fields.Nested(BreakSchema))
    hours = fields.List(fields.Nested(HoursSchema))


@with_plain_fields(CellUse)
class CellUseSchema(PlantPartSchema):
    model = CellUse
    cell = Text(required=True, metadata={"example": "A"})
    manual_ms = fields.Dict(
        keys=Text(),
        values=Seconds(),
        data_key="manual_s",
        metadata={"description": "By station; zero skips it.", "example": {"P1": 6}},
    )


@with_plain_fields(Component)
class ComponentSchema(PlantPartSchema):
    model = Component
    product = Text(required=True, metadata={"example": "Y"})


@with_plain_fields(Product)
class ProductSchema(PlantPartSchema):
    model = Product
    code = Text(required=True, metadata={"example": "X"})
    name = Text()
    cells = fields.List(fields.Nested(CellUseSchema), required=True)
    components = fields.List(
        fields.Nested(ComponentSchema),
        metadata={"description": "The products of the plant that it is made of.", "example": []},
    )

    @post_dump
    def _drop_no_components(self, document: dict[str, Any], **_: Any) -> dict[str, Any]:
        return {key: value for key, value in document.items() if (key, value) != ("components", [])}


@with_plain_fields(Neighbours)
class NeighboursSchema(PlantPartSchema):
    model = Neighbours
    cells = fields.List(
        Text(),
        required=True,
        validate=validate.Length(equal=2, error=say("must name two cells")),
        metadata={"example": ["A", "B"]},
    )
    minutes = Exact(metadata={"description": "The walk between them.", "example": 3})


class SkillField(fields.Field[Skill]):
    """The word "all", or a list of stations."""

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Skill:
        if value == "all":
            return "all"
        if not isinstance(value, list):
            raise ValidationError(
                say('must be "all" or a list of stations, not {value}', value=ascii(value)[:60])
            )
        return tuple(dict.fromkeys(str(Text().deserialize(station)) for station in value))

    def _serialize(self, value: Skill | None, *_: Any, **__: Any) -> str | list[str]:
        return "all" if value == "all" else list(value or ())


def _operator(**values: Any) -> Operator:
    """Skills left out are all of the home cell; skills given as {} are none. An empty shift is none."""
    values["shift"] = values.get("shift") or None
    values.setdefault("restrictions", Unstated())
    if values.get("skills") == {}:
        values["skills"] = {values["home"]: ()}
    return Operator(**values)


@with_plain_fields(Operator)
class OperatorSchema(PlantPartSchema):
    model = _operator
    code = Text(required=True, metadata={"example": "op1"})
    name = Text(metadata={"example": "Operator 1"})
    home = Text(required=True, metadata={"example": "B"})
    shift = Text(allow_none=True, metadata={"description": "Required without a rota.", "example": "early"})
    skills = fields.Dict(
        keys=Text(),
        values=SkillField(),
        metadata={"description": "All of the home cell if left out.", "example": {"B": "all", "A": ["P1"]}},
    )
    rota = Text(allow_none=True)
    first = Day(data_key="from", allow_none=True, metadata={"description": "The first date of a hire."})
    last = Day(data_key="to", allow_none=True, metadata={"description": "The last date of a leaver."})
    pace = fields.Dict(
        keys=Text(), values=Exact(), metadata={"description": "By cell, from 0.1 to 1.", "example": {}}
    )
    restrictions = fields.Dict(
        keys=Text(),
        values=SkillField(),
        metadata={
            "description": "Where they must never work. Shown to admins alone, and kept if left out.",
            "example": {},
        },
    )
    skills_until = fields.Dict(
        keys=Text(),
        values=Day(),
        metadata={"description": "By cell, the last date of the skill.", "example": {}},
    )

    @post_dump(pass_original=True)
    def _leave_unstated(self, document: dict[str, Any], person: Operator, **_: Any) -> dict[str, Any]:
        """An update that waits in a job must not come to say that there are none."""
        if isinstance(person.restrictions, Unstated):
            document.pop("restrictions", None)
        return document

    @post_dump
    def _mention_only_temps(self, document: dict[str, Any], **_: Any) -> dict[str, Any]:
        return {key: value for key, value in document.items() if value or key != "temp"}


class RotaSchema(PlantPartSchema):
    model = Rota
    code = Text(required=True, metadata={"example": "swap"})
    first = Day(data_key="from", required=True, metadata={"example": "2027-01-04"})
    days = fields.List(
        Text(allow_none=True),
        required=True,
        metadata={"description": "A shift for each date, or null for a day off.", "example": ["early", None]},
    )


class ShiftChangeSchema(StrictSchema):
    model = ShiftChange
    operator = Text(required=True, metadata={"example": "op1"})
    date = Day(required=True, metadata={"example": "2027-01-16"})
    shift = Text(
        required=True, allow_none=True, metadata={"description": "Null is a day off.", "example": "early"}
    )


class AbsenceSchema(PlantPartSchema):
    model = Absence
    operator = Text(required=True, metadata={"example": "op1"})
    first = Day(data_key="from", required=True, metadata={"example": "2027-01-04"})
    last = Day(data_key="to", required=True, metadata={"example": "2027-01-05"})
    start = Clock(allow_none=True, metadata={"description": "On each date; from the start if left out."})
    end = Clock(allow_none=True, metadata={"description": "On each date; to the end if left out."})
    reason = Text(
        allow_none=True,
        validate=validate.OneOf(ABSENCE_REASONS),
        metadata={"description": "Shown to planners and admins alone, and kept if left out."},
    )


class DowntimeSchema(PlantPartSchema):
    model = Downtime
    cell = Text(required=True, metadata={"example": "A"})
    first = Day(data_key="from", required=True, metadata={"example": "2027-01-13"})
    last = Day(data_key="to", required=True, metadata={"example": "2027-01-13"})
    start = Clock(allow_none=True, metadata={"description": "On each date.", "example": "09:00"})
    end = Clock(allow_none=True, metadata={"description": "On each date.", "example": "12:00"})
    station = Text(allow_none=True, metadata={"description": "Only a machine of this station is down."})
    copies = Whole(allow_none=True, metadata={"description": "How many of its copies are down, if not one."})


class OvertimeSchema(PlantPartSchema):
    model = Overtime
    cell = Text(required=True, metadata={"example": "A"})
    date = Day(required=True, metadata={"example": "2027-01-14"})
    shift = Text(required=True, metadata={"example": "early"})
    minutes = Whole(required=True, metadata={"example": 45})


@with_plain_fields(WorkingTime)
class WorkingTimeSchema(PlantPartSchema):
    model = WorkingTime


@with_plain_fields(Costs)
class CostsSchema(PlantPartSchema):
    model = Costs


class EditsField(fields.Dict):
    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Edits:
        return load_edits(_PLANT, value, {*MASTER_DATA, ORDER_OF_SHIFTS} - {"closed_dates"})

    def _serialize(self, value: Any, *_: Any, **__: Any) -> dict[str, Any]:
        return dump_edits(_PLANT, value)


class ScheduledChangeSchema(StrictSchema):
    model = ScheduledChange
    valid_from = Day(required=True, metadata={"example": "2027-02-01"})
    edits = EditsField(
        data_key="changes",
        required=True,
        metadata={
            "description": "As in a plant file, with only the fields that are altered.",
            "example": {"operators": [{"code": "op1", "shift": "early"}]},
        },
    )


class StoredChangeSchema(ScheduledChangeSchema):
    id = fields.Integer(required=True)


class PlantSchema(PlantPartSchema):
    """Dumps a Plant, and loads a PlantUpdate: only a first import needs `timezone`, `shifts` and `cells`."""

    model = PlantUpdate
    timezone = Text(metadata={"example": "Europe/Paris"})
    shifts = fields.List(fields.Nested(ShiftSchema))
    closed_dates = fields.List(Day())
    move_at_breaks = Flag()
    cells = fields.List(fields.Nested(CellSchema))
    products = fields.List(fields.Nested(ProductSchema))
    neighbours = fields.List(fields.Nested(NeighboursSchema))
    operators = fields.List(fields.Nested(OperatorSchema))
    absences = fields.List(fields.Nested(AbsenceSchema))
    holidays = Text(
        metadata={
            "description": "A country or subdivision, with + before each further category; empty for none.",
            "example": "DE-BY+catholic",
        }
    )
    rotas = fields.List(fields.Nested(RotaSchema))
    shift_changes = fields.List(fields.Nested(ShiftChangeSchema))
    downtime = fields.List(fields.Nested(DowntimeSchema))
    overtime = fields.List(fields.Nested(OvertimeSchema))
    scheduled = fields.List(
        fields.Nested(ScheduledChangeSchema), metadata={"description": "The changes still to come."}
    )
    firm_days = Whole(
        metadata={"description": "In so many working days, counting today, only firm rows are demand."}
    )
    frozen_days = Whole(
        allow_none=True,
        metadata={"description": "Published targets are kept for so many working days. Null unsets it."},
    )
    working_time = fields.Nested(
        WorkingTimeSchema,
        allow_none=True,
        metadata={"description": "It replaces all the limits. Null or {} lifts them."},
    )
    costs = fields.Nested(
        CostsSchema,
        allow_none=True,
        metadata={"description": "It replaces all the rates. Shown to planners and admins alone."},
    )

    @post_load
    def _build(self, values: dict[str, Any], **_: Any) -> Any:
        values |= {name: model() for name, model in GROUPED_SETTINGS.items() if values.get(name, 0) is None}
        unset = tuple(name for name, value in values.items() if value is None)
        return super()._build(values | {"unset": unset})

    @post_dump(pass_original=True)
    def _drop_unset(self, document: dict[str, Any], original: Any = None, **_: Any) -> dict[str, Any]:
        kept: dict[str, Any] = super()._drop_unset(document)
        if not isinstance(original, PlantUpdate):
            kept = {name: value for name, value in kept.items() if value or name not in GROUPED_SETTINGS}
        return kept | dict.fromkeys(getattr(original, "unset", ()))

    @pre_load
    def _refuse_oversize(self, given: Any, **_: Any) -> Any:
        """Counts before loading, so that a plant past the limits is refused at once."""
        if not isinstance(given, Mapping):
            return given
        sized = [(part, given.get(part), most, part) for part, most in MOST.items()]
        cells = given["cells"][: limits.CELLS] if isinstance(given.get("cells"), list) else []
        for cell in (cell for cell in cells if isinstance(cell, Mapping)):
            place = f"cells[{cell.get('code')}].stations"
            sized.append((place, cell.get("stations"), limits.STATIONS_PER_CELL, "stations"))
        for place, items, most, noun in sized:
            for problem in check_count(place, len(items) if isinstance(items, list) else 0, most, noun):
                raise ValidationError({problem.place: [problem.cause]})
        return given


_PLANT = PlantSchema()
