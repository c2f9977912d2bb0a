"""The plant file."""

from collections.abc import Mapping
from typing import Any

from marshmallow import ValidationError, fields, pre_load, validate

from planner.domain import limits
from planner.domain.checks import check_count
from planner.domain.plant import MOST
from planner.domain.product import CellUse, Product
from planner.domain.roster import Absence, Neighbours, Operator, Skill
from planner.domain.shifts import WEEKDAYS, Break, Shift
from planner.domain.update import PlantUpdate
from planner.schemas.cell import CellSchema, PlantPartSchema
from planner.schemas.fields import Clock, Day, Exact, Flag, Seconds, Text


class BreakSchema(PlantPartSchema):
    model = Break
    start = Clock(required=True, metadata={"example": "10:00"})
    end = Clock(required=True, metadata={"example": "10:30"})


class ShiftSchema(PlantPartSchema):
    model = Shift
    code = Text(required=True, metadata={"example": "early"})
    start = Clock(required=True, metadata={"example": "06:00"})
    end = Clock(required=True, metadata={"example": "14:00"})
    weekdays = fields.List(Text(validate=validate.OneOf(WEEKDAYS)))
    breaks = fields.List(fields.Nested(BreakSchema))


class CellUseSchema(PlantPartSchema):
    model = CellUse
    cell = Text(required=True, metadata={"example": "A"})
    per_unit = Exact(metadata={"description": "Cycles of the cell for one product.", "example": 1})
    manual_ms = fields.Dict(
        keys=Text(),
        values=Seconds(),
        data_key="manual_s",
        metadata={"description": "By station; zero skips it.", "example": {"P1": 6}},
    )


class ProductSchema(PlantPartSchema):
    model = Product
    code = Text(required=True, metadata={"example": "X"})
    name = Text()
    cells = fields.List(fields.Nested(CellUseSchema), required=True)


class NeighboursSchema(PlantPartSchema):
    model = Neighbours
    cells = fields.List(
        Text(),
        required=True,
        validate=validate.Length(equal=2, error="must name two cells"),
        metadata={"example": ["A", "B"]},
    )
    minutes = Exact(metadata={"description": "The walk between them.", "example": 3})


class SkillField(fields.Field[Skill]):
    """The word "all", or a list of stations."""

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Skill:
        if value == "all":
            return "all"
        if not isinstance(value, list):
            raise ValidationError(f'must be "all" or a list of stations, not {ascii(value)[:60]}')
        return tuple(dict.fromkeys(str(Text().deserialize(station)) for station in value))

    def _serialize(self, value: Skill | None, *_: Any, **__: Any) -> str | list[str]:
        return "all" if value == "all" else list(value or ())


def _operator(**values: Any) -> Operator:
    """Skills left out are all of the home cell; skills given as {} are none."""
    if values.get("skills") == {}:
        values["skills"] = {values["home"]: ()}
    return Operator(**values)


class OperatorSchema(PlantPartSchema):
    model = _operator
    code = Text(required=True, metadata={"example": "op1"})
    name = Text(metadata={"example": "Operator 1"})
    home = Text(required=True, metadata={"example": "B"})
    shift = Text(required=True, metadata={"example": "early"})
    skills = fields.Dict(
        keys=Text(),
        values=SkillField(),
        metadata={"description": "All of the home cell if left out.", "example": {"B": "all", "A": ["P1"]}},
    )


class AbsenceSchema(PlantPartSchema):
    model = Absence
    operator = Text(required=True, metadata={"example": "op1"})
    first = Day(data_key="from", required=True, metadata={"example": "2027-01-04"})
    last = Day(data_key="to", required=True, metadata={"example": "2027-01-05"})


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
