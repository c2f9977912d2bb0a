"""The headcount plan: people needed against people available, for a year."""

from datetime import date

from werkzeug import Response

from planner.domain.checks import check_range
from planner.domain.errors import refuse
from planner.domain.headcount import PERIODS, HeadcountPlan
from planner.request_context import db, runtime
from planner.services.plant.reads import get_plant
from planner.services.scenarios.headcount import a_year_from, plan_headcount
from planner.web.drawings.periods import period_chart
from planner.web.forms import choice, date_field, flag, refusal, text
from planner.web.local import day_month, month_year
from planner.web.notation import read_percent
from planner.web.pages import page
from planner.web.section import Section
from planner.wording import say

section = Section("headcount", __name__, url_prefix="/horizon/headcount")
_MOST_ABSENT_PERCENT = 90
_CHART_WIDTH = 680


@section.get("")
def form() -> Response:
    today = get_plant(db(), ()).today()
    return page("horizon/headcount.html", first=today if refusal() else date_field("date", today), plan=None)


@section.form("", "viewer", form)
def work_out() -> Response:
    first, by, rate = date_field("date"), choice("by", PERIODS, "month"), None
    if flag("absence"):
        percent = read_percent(say("Absence"), text("absence"))
        refuse(check_range(say("Absence"), percent, 0, _MOST_ABSENT_PERCENT))
        rate = percent / 100
    with runtime().solving():
        plan = plan_headcount(db(), a_year_from(first), by, rate)
    return _answer(first, plan)


def _answer(first: date, plan: HeadcountPlan) -> Response:
    name = month_year if plan.by == "month" else day_month
    series = {
        say("Needed"): [one.plant.needed for one in plan.periods],
        say("Available"): [one.plant.available for one in plan.periods],
    }
    names = [name(one.first) for one in plan.periods]
    return page(
        "horizon/headcount.html",
        first=first,
        plan=plan,
        chart=period_chart(say("People needed against people available"), names, series, width=_CHART_WIDTH),
        labels=list(series),
        cells=list(dict.fromkeys(code for one in plan.periods for code in one.cells)),
    )
