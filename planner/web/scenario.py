"""The inputs of a scenario, which parts/scenario.html shows on every page that tries one."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from flask import request

from planner.domain.checks import check_range
from planner.domain.demand import ForecastRow
from planner.domain.errors import InputError, refuse
from planner.domain.line import Layout
from planner.domain.plant import Plant
from planner.domain.roster import Absence, Operator
from planner.domain.update import item_of
from planner.request_context import db
from planner.services.files.imports import ImportChoices
from planner.services.plant.reads import get_plant
from planner.services.scenarios.scenario import Scenario, daily_demand
from planner.web.forms import quantity, required, text, times, uploaded
from planner.web.notation import read_scale
from planner.web.valid_from import valid_from
from planner.wording import say

MOST_DAYS = 62
"""Of a page of the horizon, and of a scenario."""
_DEMAND_ROWS = 3
_OTHER: dict[Layout, Layout] = {"L": "U", "U": "L"}
_NO_CHANGE = {"percent": "100"}
_NOT_INPUTS = ("csrf", "written_in")


@dataclass(frozen=True)
class ScenarioForm:
    """What the inputs offer. `plant` is that of the first date, and `files` names those just sent."""

    plant: Plant
    may_miss: Sequence[Operator]
    may_come: Sequence[Operator]
    files: Sequence[str]
    filled_in: bool
    rows: int = _DEMAND_ROWS


def scenario_form(dates: Sequence[date]) -> ScenarioForm:
    whole = get_plant(db(), dates)
    plant = whole.on(dates[0])
    people = plant.items_to_come("operators").values()
    throughout = frozenset.intersection(*map(whole.absent_on, dates))
    away = {one.operator for one in whole.absences if one.first <= dates[-1] and dates[0] <= one.last}
    files = [file.filename for file in request.files.getlist("files") if file.filename]
    typed = (pair for pair in request.form.items() if pair[0] not in _NOT_INPUTS)
    return ScenarioForm(
        plant,
        [one for one in people if one.code not in throughout],
        [one for one in people if one.code in away],
        files,
        bool(files) or any(value not in ("", _NO_CHANGE.get(name)) for name, value in typed),
    )


def asked_scenario(dates: Sequence[date]) -> Scenario:
    """Other demand is for each working date, and an absence for all the dates."""
    plant = get_plant(db(), dates)
    numbers = [n for n in range(_DEMAND_ROWS) if text(f"item{n}") or text(f"quantity{n}")]
    turned = (item_of(plant.on(dates[0]), "cells", code) for code in request.form.getlist("turned"))
    partly = any(map(text, ("away", "start", "end")))
    return Scenario(
        dates[0],
        days=len(dates),
        rows=[row for number in numbers for row in _rows(plant, dates, number)],
        scale=_scale(),
        absent=request.form.getlist("absent"),
        present=request.form.getlist("present"),
        absences=[Absence(required("away"), dates[0], dates[-1], *times())] if partly else [],
        layouts={cell.code: _OTHER[cell.layout] for cell in turned},
        files=uploaded(),
        choices=ImportChoices(valid_from=valid_from()),
    )


def _scale() -> Decimal:
    place = say("all demand")
    refuse(check_range(place, percent := read_scale(place, text("percent") or "100"), 0, 10_000))
    return percent / 100


def _rows(plant: Plant, dates: Sequence[date], number: int) -> list[ForecastRow]:
    kind, _, item = text(f"item{number}").partition(":")
    if not item:
        raise InputError.at(
            say("demand row {number}", number=number + 1), say("has a quantity but no product or cell")
        )
    units = quantity(say("quantity of {item}", item=item), text(f"quantity{number}"))
    return daily_demand(plant, dates, "cell" if kind == "cell" else "product", item, units)
