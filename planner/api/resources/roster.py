"""Operators, rotas, absences and neighbours."""

from datetime import date
from typing import Any

from flask import jsonify

from planner.api import examples
from planner.api.parts import PartQuerySchema, serve_part
from planner.api.resource import Resource
from planner.api.shapes import (
    DatedPageQuerySchema,
    ValidFromSchema,
    span,
    warnings_field,
    which_plan_field,
    window,
    with_warnings,
)
from planner.domain.roster import Neighbours
from planner.domain.update import PlantUpdate
from planner.request_context import actor, db
from planner.schemas.base import StrictSchema
from planner.schemas.fields import Day, Text
from planner.schemas.plant import (
    AbsenceSchema,
    NeighboursSchema,
    OperatorSchema,
    RotaSchema,
)
from planner.schemas.workday import WorkdaySchema
from planner.services.access.rights import ServedOperatorSchema
from planner.services.plans.reads import operator_day
from planner.services.plant import dated_entries as absences
from planner.services.plant.edits import remove_item, update_plant
from planner.services.plant.reads import entries_between, master_data_on

blp = Resource("roster", "Operators, their rotas, days and absences, and the cells that can lend them.")
serve_part(blp, "operators", OperatorSchema, examples.OPERATOR, ServedOperatorSchema)
serve_part(blp, "rotas", RotaSchema, examples.ROTA)


class WhichQuerySchema(StrictSchema):
    plan = which_plan_field()


class AbsenceQuerySchema(DatedPageQuerySchema):
    operator = Text()


class NewAbsenceSchema(AbsenceSchema):
    model = None  # type: ignore[assignment]
    first = Day(data_key="from", metadata={"description": "If left out, their shift at work, or else today."})
    last = Day(data_key="to", metadata={"description": "The first date if left out."})


class StoredAbsenceSchema(AbsenceSchema):
    warnings = warnings_field()


class PairQuerySchema(ValidFromSchema):
    one = Text(required=True, metadata={"example": "A"})
    other = Text(required=True, metadata={"example": "B"})


@blp.serves("GET", "/operators/<path:code>/days/<day:date>", "viewer")
@blp.arguments(WhichQuerySchema, location="query")
@blp.response(200, WorkdaySchema)
def get_operator_day(query: dict[str, Any], code: str, date: date) -> Any:
    """Get one operator's day: where, when and which stations"""
    return jsonify(WorkdaySchema().dump(operator_day(db(), date, code, query["plan"])))


@blp.lists("/absences", "viewer", AbsenceSchema, AbsenceQuerySchema)
def list_absences(query: dict[str, Any]) -> Any:
    """List the absences that touch a range of dates"""
    touching = entries_between(db(), "absences", *span(query))
    return window(query).of_list(
        [away for away in touching if query.get("operator") in (None, away.operator)]
    )


@blp.serves("POST", "/absences", "planner")
@blp.arguments(NewAbsenceSchema, example=examples.ABSENCE)
@blp.response(201, StoredAbsenceSchema)
def add_absence(body: dict[str, Any]) -> Any:
    """Mark an operator absent, for whole dates or between two times on each"""
    absence = absences.absence_of(db(), **body)
    return with_warnings(absence, absences.add_absence(db(), actor(), absence))


@blp.serves("DELETE", "/absences", "planner")
@blp.arguments(NewAbsenceSchema, location="query")
@blp.response(204)
def remove_absence(back: dict[str, Any]) -> None:
    """Mark an operator present on a range of dates

    An absence that reaches beyond the range keeps its other days and times.
    """
    absences.remove_absence(db(), actor(), absences.absence_of(db(), **back))


@blp.lists("/neighbours", "viewer", NeighboursSchema, PartQuerySchema)
def list_neighbours(query: dict[str, Any]) -> Any:
    """List the pairs of neighbouring cells"""
    return window(query).of_list(master_data_on(db(), query.get("date")).neighbours)


@blp.serves("POST", "/neighbours", "admin")
@blp.arguments(NeighboursSchema, example=examples.NEIGHBOURS)
@blp.arguments(ValidFromSchema, location="query")
@blp.response(201, NeighboursSchema)
def add_neighbours(link: Neighbours, query: dict[str, Any]) -> Neighbours:
    """Make two cells neighbours, or change the walk between them"""
    update_plant(db(), actor(), PlantUpdate(neighbours=(link,)), **query)
    return link


@blp.serves("DELETE", "/neighbours", "admin")
@blp.arguments(PairQuerySchema, location="query")
@blp.response(204)
def remove_neighbours(pair: dict[str, Any]) -> None:
    """Stop two cells being neighbours"""
    remove_item(
        db(),
        actor(),
        "neighbours",
        tuple(sorted((pair["one"], pair["other"]))),
        valid_from=pair.get("valid_from"),
    )
