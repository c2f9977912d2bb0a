"""An operator's phone leads with the present."""

from planner.domain.workday import workdays
from tests.small_plant import MONDAY, demand, plan, update
from tests.web import plants
from tests.web.visitors import Visitor
from tests.week import at, document, person


def duties(page):
    return [
        (one.all(look="when")[0].text[-11:], "aria-current" in one.attributes)
        for one in page.all(look="duty")
    ]


def test_the_present_duty_leads_and_finished_ones_are_folded_away(app, db):
    mover = next(
        day for day in workdays(plants.sharing(db)).values() if len({d.cell.cell for d in day.duties}) > 1
    )
    before, after = "22:00–01:45", "02:15–06:00"
    for clock, days, expected in (
        ("23:00", 0, [(before, True), (after, False)]),
        ("02:00", 1, [(after, False)]),
        ("03:00", 1, [(after, True)]),
    ):
        with at(clock, days):
            assert duties(Visitor(app, "display").open("/my-day", operator=mover.operator)) == expected
    with at("03:00", 1):
        page = Visitor(app, "display").open("/my-day", operator=mover.operator)
        assert duties(page.follow("Show what is finished (1)")) == [(after, True), (before, False)]
    with at("09:00", 1):
        past = Visitor(app, "viewer").open("/my-day", operator=mover.operator, date=MONDAY)
        assert duties(past) == [(before, False), (after, False)]


def test_only_those_who_stay_on_are_told_of_overtime(app, db):
    extra = {"cell": "A", "date": str(MONDAY), "shift": "early", "minutes": 30}
    update(db, **document(operators=[person("e1"), person("e2")], overtime=[extra]))
    demand(db, A=235)
    days = workdays(plan(db, publish=True).stored.plan).values()
    assert sorted(day.status for day in days) == ["spare", "working"]
    with at("13:00"):
        for day in days:
            page = Visitor(app, "display").open("/my-day", operator=day.operator)
            told = [one.text for one in page.all(look="banner") if "overtime" in one.text]
            assert ["14:00" in one and "14:30" in one for one in told] == [True] * (day.status == "working")
