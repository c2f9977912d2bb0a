"""Edits that take back, repeat or bring forward what is already stored or scheduled."""

from planner.jobs.runner import run_pending
from planner.jobs.triggers import queue_due_plans
from planner.services.settings import Settings
from tests.history.site import DAY, FEBRUARY, MON, THU, TUE, WED, cell, moment, of_cell, operator, product
from tests.week import shift


def test_a_newer_value_replaces_the_one_scheduled_for_the_same_date(site):
    site.change(FEBRUARY, operators=[operator(1, name="Operator 12", shift="late")])
    (first,) = site.get("scheduled")["items"]
    for code in ("early", "late", "early"):
        site.change(FEBRUARY, operators=[operator(1, name="Operator 12", shift=code)])
        assert site.item("operators", "op1", FEBRUARY)["shift"] == code
        assert [changes["operators"] for _, changes in site.scheduled()] == [
            [{"code": "op1", "name": "Operator 12"}],
            [{"code": "op1", "shift": code}],
        ]
    assert site.get("scheduled")["items"][0]["id"] == first["id"]


def test_adding_and_removing_on_one_date_leave_nothing(site):
    for _ in range(2):
        site.change(FEBRUARY, operators=[operator(9)])
        site.change(FEBRUARY, operators=[operator(9, shift="late")])
        assert site.item("operators", "op9", FEBRUARY)["shift"] == "late"
        site.send("DELETE", f"operators/op9?valid_from={FEBRUARY}")
        assert site.scheduled() == []


def test_a_hire_who_starts_early_keeps_their_restrictions(site):
    site.change(FEBRUARY, operators=[operator(9, shift="late")])
    early = operator(9, restrictions={"A": ["P1"]}, skills={"B": "all"})
    warning = site.change(operators=[early])["warnings"][0]
    assert "operators[op9].shift" in warning
    assert site.item("operators", "op9", FEBRUARY) == site.item("operators", "op9") | {"shift": "late"}


def test_a_planner_cannot_change_a_person_by_adding_them_again(site):
    changes = {"operators": [operator(1, "B", added=True)]}
    body = {"scheduled": [{"valid_from": str(TUE), "changes": changes}]}
    with site.storing_nothing():
        assert site.api("POST", "imports", body, role="planner").status_code == 403
    changes["operators"] = [operator(9, "B", added=True)]
    site.send("POST", "imports", body, role="planner")
    assert site.item("operators", "op9", TUE)["home"] == "B"


def test_a_person_who_goes_and_comes_back_keeps_only_their_past_absences(site):
    site.change(absences=[{"operator": "op2", "from": str(MON), "to": str(FEBRUARY)}])
    past = [("op2", str(MON), str(TUE))]

    def absences():
        listed = site.get(f"absences?from={MON}&to={FEBRUARY}")["items"]
        return [(one["operator"], one["from"], one["to"]) for one in listed]

    site.at(WED)
    site.send("DELETE", "operators/op2")
    assert absences() == past
    assert "op2" in [one["operator"] for one in site.get(f"turns?date={MON}")["items"]]
    site.at(THU)
    site.change(operators=[operator(2)])
    assert absences() == past


def test_moving_a_product_warns_of_its_stock_and_backlog(empty_site):
    empty_site.start(cells=[cell("A", carry_over=True), cell("B")])
    (warning,) = empty_site.change(TUE, products=[product(cells="B")])["warnings"]
    assert f"from {TUE}, cell A no longer makes X" in warning
    assert not empty_site.change(THU, products=[product(cells="A")])["warnings"]


def test_shorter_hours_that_end_the_day_outdate_its_plan(site):
    site.demand({MON: 450})
    site.plan(MON, "--publish")
    site.at(MON, "20:00")
    site.change(shifts=[shift("late", "14:00", "17:00")])
    assert site.get(f"plans/{MON}")["stale"]


def test_the_scheduler_leaves_a_finished_date_alone_that_was_never_planned(empty_site):
    site = empty_site
    site.start(cells=[cell("A", carry_over=True), cell("B")])
    site.demand({MON: 600, TUE: 100})
    site.at(MON, "23:00")
    before = site.records()
    queue_due_plans(site.db, Settings(), moment(MON, "23:00"))
    run_pending(site.db, Settings())
    assert site.records() == before
    assert [site.api("GET", f"plans/{day}").status_code for day in (MON, TUE)] == [404, 200]


def test_a_cell_that_was_down_all_day_made_nothing(empty_site):
    site = empty_site
    site.start(cells=[cell("A", carry_over=True), cell("B")])
    site.demand({MON: 400})
    site.plan(MON, "--publish")
    site.at(WED)
    site.run("downtime", "add", "A", "--date", MON)
    record = of_cell(site.records()[str(MON)])
    assert (record["made"], record["stock"], record["backlog"]) == (0, 0, 400)


def test_a_what_if_names_the_dates_that_only_work_off_a_backlog(empty_site):
    empty_site.start(cells=[cell("A", carry_over=True), cell("B")])
    empty_site.demand({MON: 450})
    answer = empty_site.what_if(MON, 2, "--absent", "op1")
    assert of_cell(answer["plans"][1])["made"] == 225
    assert answer["warnings"] == [
        f"There is no forecast for {MON + DAY}, so the answer counts no demand then."
    ]
