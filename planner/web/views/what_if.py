"""What if: dates planned with changed input, beside their current plans."""

from dataclasses import replace
from datetime import date

from flask import request
from werkzeug import Response

from planner.domain.calendar import horizon
from planner.domain.errors import InputError
from planner.request_context import db, runtime
from planner.services.plant.reads import get_plant
from planner.services.scenarios.what_if import WhatIf, what_if
from planner.web.forms import time_field, whole
from planner.web.pages import page
from planner.web.scenario import MOST_DAYS, asked_scenario, scenario_form
from planner.web.section import Section
from planner.web.views.start import asked_date

section = Section("what_if", __name__, url_prefix="/horizon/what-if")


def _asked_dates() -> list[date]:
    return horizon(asked_date(get_plant(db(), ())), whole("days", 1, MOST_DAYS) or 1)


@section.get("")
def form(answer: WhatIf | None = None) -> Response:
    try:
        dates = _asked_dates()
    except InputError:
        if request.method != "POST":
            raise
        dates = [get_plant(db(), ()).today()]
    return page("what_if.html", dates=dates, most_days=MOST_DAYS, asked=scenario_form(dates), answer=answer)


@section.form("", "viewer", form)
def ask() -> Response:
    scenario = replace(asked_scenario(_asked_dates()), replan_from=time_field("from"))
    with runtime().solving():
        answer = what_if(db(), scenario, runtime().settings.time_limit_s)
    return form(answer)
