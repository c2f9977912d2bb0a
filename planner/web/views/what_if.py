"""What if: a date planned with changed input, beside its current plan."""

from datetime import date
from decimal import Decimal

from flask import request
from werkzeug import Response

from planner.domain.demand import ForecastRow
from planner.domain.errors import InputError
from planner.domain.line import Layout
from planner.domain.plant import Plant
from planner.domain.roster import Absence
from planner.domain.update import item_of
from planner.request_context import db, runtime
from planner.services.plant.reads import get_plant
from planner.services.scenarios.scenario import Scenario
from planner.services.scenarios.what_if import WhatIf, what_if
from planner.web.forms import decimal, quantity, required, text, time_field, times
from planner.web.pages import page
from planner.web.section import Section
from planner.web.views.start import asked_date
from planner.wording import say

section = Section("what_if", __name__, url_prefix="/horizon/what-if")
_DEMAND_ROWS = 3


@section.get("")
def form(answer: WhatIf | None = None) -> Response:
    plant = get_plant(db(), ())
    try:
        day = asked_date(plant)
    except InputError:
        if request.method != "POST":
            raise
        day = plant.today()
    return page("what_if.html", plant=get_plant(db(), [day]), day=day, rows=_DEMAND_ROWS, answer=answer)


@section.form("", "viewer", form)
def ask() -> Response:
    scenario = _scenario(get_plant(db(), ()))
    with runtime().solving():
        answer = what_if(db(), scenario, runtime().settings.time_limit_s)
    return form(answer)


def _scenario(plant: Plant) -> Scenario:
    day = asked_date(plant)
    turned = (item_of(plant, "cells", code) for code in request.form.getlist("turned"))
    other: dict[Layout, Layout] = {"L": "U", "U": "L"}
    return Scenario(
        day,
        rows=[_row(day, n) for n in range(_DEMAND_ROWS) if text(f"item{n}") or text(f"quantity{n}")],
        scale=decimal(say("all demand"), text("percent") or "100", 10_000) / Decimal(100),
        absent=request.form.getlist("absent"),
        present=request.form.getlist("present"),
        absences=_away(day),
        replan_from=time_field("from"),
        layouts={cell.code: other[cell.layout] for cell in turned},
    )


def _away(day: date) -> list[Absence]:
    return [Absence(required("away"), day, day, *times())] if any(map(text, ("away", "start", "end"))) else []


def _row(day: date, number: int) -> ForecastRow:
    kind, _, item = text(f"item{number}").partition(":")
    if not item:
        raise InputError.at(
            say("demand row {number}", number=number + 1), say("has a quantity but no product or cell")
        )
    units = quantity(say("quantity of {item}", item=item), text(f"quantity{number}"))
    return ForecastRow(day, "cell" if kind == "cell" else "product", item, units)
