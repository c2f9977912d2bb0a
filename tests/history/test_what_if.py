"""A scenario gives what storing it and planning would, and stores nothing."""

from base64 import b64encode
from pathlib import Path

import pytest
from xlsxwriter import Workbook

from tests.history.site import DAY, FRI, MON, SAT, THU, TUE, WED, cell, crew, of_cell, operator
from tests.week import EARLY

OVERTIME = f"cell,date,shift,overtime minutes\nA,{THU},early,120\n"


def figures(plans):
    names = ("demand", "target", "made", "shortfall", "opening_stock", "opening_backlog", "stock", "backlog")
    return [(p["date"], p["operators"], [[c[name] for name in names] for c in p["cells"]]) for p in plans]


def workbook(name, *rows):
    with Workbook(name, {"default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(rows):
            sheet.write_row(index, 0, row)
    return name


@pytest.fixture
def short_friday(empty_site):
    """Thursday is full, and Friday is 70 short."""
    empty_site.start(shifts=[EARLY], cells=[cell(build_ahead_days=1), cell("B")])
    empty_site.demand({THU: 450, FRI: 520})
    return empty_site


@pytest.mark.mostly_slow(quick=1)
@pytest.mark.parametrize("planned", [True, False])
def test_overtime_on_thursday_closes_the_shortfall_on_friday(short_friday, planned):
    site = short_friday
    if planned:
        site.plans(THU, 2)
    with site.storing_nothing():
        answer = site.what_if(THU, 2, "--import", site.file("overtime.csv", OVERTIME))
        told = site.run("what-if", "--date", THU, "--days", 2, "--import", "overtime.csv")
    assert (answer["shortfall_before"], answer["shortfall_after"]) == (70, 0)
    assert "Units short: 70 now, and 0 with the changes." in told and "Nothing was stored." in told
    site.run("import", "overtime.csv")
    assert figures(answer["plans"]) == figures(site.plans(THU, 2))


def test_friday_alone_is_asked_about_overtime_on_thursday(short_friday):
    site = short_friday
    site.plans(THU, 2)
    answer = site.what_if(FRI, 1, "--import", site.file("overtime.csv", OVERTIME))
    site.run("import", "overtime.csv")
    assert figures(answer["plans"]) == figures(site.plans(FRI))


def test_more_demand_is_levelled_again(empty_site):
    """Tuesday's 600 take 4 + 3 people. With B's made on Monday, no date takes more than 5."""
    site, ahead = empty_site, {"build_ahead_days": 1}
    site.start(shifts=[EARLY], cells=[cell("A", 30, 4, **ahead), cell("B", 30, 3, **ahead)], operators=[])
    site.demand({MON: 300, TUE: 500})
    site.demand({MON: 250, TUE: 500}, cell="B")
    site.plans(MON, 2)
    answer = site.what_if(MON, 2, "--scale", "1.2")
    assert (answer["people_needed"], answer["shortfall_after"]) == (5, 0)
    site.demand({MON: 360, TUE: 600})
    site.demand({MON: 300, TUE: 600}, cell="B")
    assert figures(answer["plans"]) == figures(site.plans(MON, 2))


def test_a_date_with_no_forecast_is_said_to_have_none(site):
    told = site.run("what-if", "--date", TUE, "--absent", "op1")
    assert "no forecast" in told and "Shortfall" not in told
    answer = site.send("POST", "what-if", {"date": str(FRI), "days": 2, "absent": ["op1"]})
    assert [day["forecast_missing"] for day in answer["days"]] == [True, False]
    assert str(FRI) in answer["warnings"][0] and str(SAT) not in answer["warnings"][0]


def test_no_plan_is_proven_while_levelling_may_be_less_short(empty_site):
    site = empty_site
    site.start(shifts=[EARLY], cells=[cell(build_ahead_days=3), cell("B")])
    site.demand({MON + n * DAY: 1005 if n % 7 == 4 else 320 for n in range(12) if n % 7 < 5})
    asked = "plan", "--date", MON, "--days", 14, "--time-limit", "0.001"
    told, hurried = site.run(*asked), site.run(*asked, "--json")["plans"]
    assert sum(plan["shortfall"] for plan in hurried) > 70
    assert "Proven optimal" not in told and not any(plan["optimal"] for plan in hurried)
    assert not site.get(f"plans/{FRI}")["optimal"]
    patient = site.plans(MON, 14, "--again")
    assert sum(plan["shortfall"] for plan in patient) == 70 and all(plan["optimal"] for plan in patient)


def test_a_workbook_of_demand_is_tried(site):
    site.demand({MON: 200, TUE: 200})
    file = workbook("more.xlsx", ("date", "cell", "quantity"), (TUE, "A", 500))
    with site.storing_nothing():
        answer = site.what_if(MON, 2, "--import", file)
        sent = {"name": file, "base64": b64encode(Path(file).read_bytes()).decode()}
        served = site.send("POST", "what-if", {"date": str(MON), "days": 2, "files": [sent]}, role="viewer")
    assert [plan["shortfall"] for plan in answer["plans"]] == [0, 50]
    assert figures(served["plans"]) == figures(answer["plans"])


def test_a_count_for_an_old_date_carries_forward(empty_site):
    site = empty_site
    site.start(cells=[cell(carry_over=True), cell("B")])
    site.demand(dict.fromkeys((MON, TUE, WED, THU), 400))
    site.plans(MON, 4, "--publish")
    site.at(WED, "23:00")
    for day in (TUE, WED):
        site.count(day, 400)
    with site.storing_nothing():
        answer = site.what_if(THU, 1, "--import", site.file("made.csv", f"date,cell,made\n{MON},A,300\n"))
    assert (of_cell(answer["plan"])["opening_backlog"], answer["shortfall_after"]) == (100, 50)
    site.run("import", "made.csv")
    assert figures(answer["plans"]) == figures(site.plans(THU))


def test_a_change_is_tried_from_a_date(site):
    site.demand(dict.fromkeys((MON, TUE, WED), 450))
    kaizen = "cell,station,manual_s\nA,P1,30\nA,P2,30\n"
    with site.storing_nothing():
        answer = site.what_if(MON, 3, "--import", site.file("kaizen.csv", kaizen), "--valid-from", TUE)
        body = {"date": str(MON), "days": 3, "valid_from": str(TUE)}
        as_file = site.send("POST", "what-if", body | {"files": [{"name": "kaizen.csv", "text": kaizen}]})
        as_plant = site.send("POST", "what-if", body | {"plant": {"cells": [cell(seconds=30)]}})
    for one in (answer, as_file, as_plant):
        assert [plan["operators"] for plan in one["plans"]] == [2, 1, 1]


def test_a_scenario_keeps_the_scheduled_changes(site):
    site.demand({MON: 450, TUE: 450})
    site.change(TUE, cells=[cell(seconds=30)])
    answer = site.what_if(MON, 2, "--absent", "op1")
    assert [(crew(plan), plan["shortfall"]) for plan in answer["plans"]] == [(["op2"], 225), (["op2"], 0)]


def test_demand_is_tried_on_the_dates_that_a_scheduled_shift_works(site):
    site.change(TUE, shifts=[EARLY | {"weekdays": ["fri", "sat"]}])
    assert [of_cell(plan)["demand"] for plan in site.what_if(FRI, 2, "--cell", "A=100")["plans"]] == [
        100,
        100,
    ]


def test_a_week_of_leave_says_how_many_are_needed_and_whom_to_train(site):
    site.change(neighbours=[{"cells": ["A", "B"], "minutes": 0}], operators=[operator(4, "B")])
    site.demand({MON: 200, TUE: 450, WED: 450})
    site.demand(dict.fromkeys((MON, TUE, WED), 200), cell="B")
    with site.storing_nothing():
        answer = site.what_if(MON, 3, "--absent", "op1")
    assert (answer["shortfall_before"], answer["shortfall_after"], answer["people_needed"]) == (0, 450, 3)
    assert [(day["needed"], day["available"]) for day in answer["days"]] == [(2, 3), (3, 3), (3, 3)]
    (training,) = answer["trainings"]
    assert training["operator"] in ("op3", "op4")
    assert (training["cell"], training["shortfall_removed"]) == ("A", 450)
    assert training["dates"] == [str(TUE), str(WED)]


def test_the_outlook_takes_a_scenario(short_friday):
    site, asked = short_friday, ("outlook", "--date", THU, "--days", 2, "--no-methods", "--json")
    body = {"date": str(THU), "days": 2, "files": [{"text": OVERTIME}]}
    with site.storing_nothing():
        assert site.run(*asked)["shortfall"] == 70
        assert site.run(*asked, "--import", site.file("overtime.csv", OVERTIME))["shortfall"] == 0
        assert site.send("POST", "outlook", body, role="viewer")["shortfall"] == 0
        assert site.run(*asked, "--absent", "op1")["shortfall"] == 520


def test_a_file_that_import_refuses_is_refused_with_the_same_cause(site):
    file = site.file("more.csv", f"date,cell,quantity\n{TUE},Q,5\n")
    with site.storing_nothing():
        assert site.run("what-if", "--date", TUE, "--import", file, exits=2) == site.run(
            "import", file, exits=2
        )
