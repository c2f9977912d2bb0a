"""Changes that hold from a date: what they store, how they plan, and when they are refused."""

import pytest

from tests.history.site import (
    DAY,
    FEBRUARY,
    FRI,
    MON,
    NEXT_MON,
    THU,
    TUE,
    WED,
    cell,
    crew,
    of_cell,
    operator,
    product,
)
from tests.week import EARLY, NIGHT, shift

MOVE = (str(FEBRUARY), {"operators": [{"code": "op1", "shift": "late"}]})


def refused(site, method, path, body=None):
    with site.storing_nothing():
        response = site.api(method, path, body)
    assert response.status_code in (409, 422), response.text
    return str(response.json["errors"])


def test_only_what_is_altered_is_stored_so_that_a_corrected_name_shows_through(site):
    site.run(
        "import", site.file("move.json", {"operators": [operator(1, shift="late")]}), "--valid-from", FEBRUARY
    )
    assert site.scheduled() == [MOVE]
    site.at(WED)
    assert not site.change(operators=[operator(1, name="Operator 12")])["warnings"]
    seen = [site.item("operators", "op1", day) for day in (MON, WED, FEBRUARY - DAY, FEBRUARY)]
    wanted = [("Operator 1", "early"), *[("Operator 12", "early")] * 2, ("Operator 12", "late")]
    assert [(one["name"], one["shift"]) for one in seen] == wanted
    site.at(FEBRUARY + DAY)
    for _ in ("before any write", "after one"):
        assert [site.item("operators", "op1", day) for day in (MON, WED, FEBRUARY - DAY, FEBRUARY)] == seen
        assert (site.item("operators", "op1"), site.scheduled()) == (seen[-1], [])
        site.demand({FEBRUARY + DAY: 1})


def test_where_both_alter_a_field_the_scheduled_change_wins_and_the_other_is_warned(site):
    site.change(FEBRUARY, cells=[cell(efficiency=0.8)])
    for valid_from, efficiency in ((None, 0.9), (WED, 0.7)):
        (warning,) = site.change(valid_from, cells=[cell(efficiency=efficiency)])["warnings"]
        assert "cells[A].efficiency" in warning and str(FEBRUARY) in warning
    assert [site.item("cells", "A", day)["efficiency"] for day in (MON, WED, FEBRUARY)] == [0.9, 0.7, 0.8]


def test_a_date_that_has_finished_stays_with_a_warning(site):
    site.at(WED)
    told = site.table("operator,shift\nop1,late\n", "--valid-from", MON)
    assert f"{MON} has finished" in told and f"holds from {WED}" in told
    assert [site.item("operators", "op1", day)["shift"] for day in (MON, TUE, WED)] == [
        "early",
        "early",
        "late",
    ]


def test_a_change_is_listed_and_withdrawn_and_outdates_only_its_own_dates(site):
    site.demand({MON: 450, TUE: 450})
    site.plans(MON, 2, "--publish")

    def stale():
        return [site.get(f"plans/{day}/published")["stale"] for day in (MON, TUE)]

    site.table("operator,shift\nop1,late\n", "--valid-from", TUE)
    assert stale() == [False, True]
    (change,) = site.run("scheduled", "list", "--json")["scheduled"]
    assert all(word in site.run("scheduled", "list") for word in (str(TUE), "op1", "late"))
    site.run("scheduled", "remove", change["id"])
    assert stale() == [False, False] and "No change is scheduled" in site.run("scheduled", "list")
    assert site.api("DELETE", f"scheduled/{change['id']}").status_code == 404


def test_a_change_that_has_come_due_cannot_be_withdrawn(site):
    site.change(TUE, operators=[operator(1, shift="late")])
    (change,) = site.get("scheduled")["items"]
    site.at(WED)
    assert site.api("DELETE", f"scheduled/{change['id']}").status_code == 404
    assert site.item("operators", "op1")["shift"] == "late"


@pytest.mark.parametrize("counting_on_it", ["a move", "demand"])
def test_a_change_that_something_counts_on_cannot_be_withdrawn(site, counting_on_it):
    site.change(WED, cells=[cell("C")])
    if counting_on_it == "demand":
        site.demand({THU: 10}, cell="C")
    else:
        site.change(THU, operators=[operator(1, "C")])
    assert str(THU) in refused(site, "DELETE", f"scheduled/{site.get('scheduled')['items'][0]['id']}")


def test_summer_hours_begin_and_end(site):
    site.change(TUE, shifts=[shift("early", "06:00", "11:00")])
    site.change(THU, shifts=[EARLY])
    site.demand(dict.fromkeys((MON, TUE, WED, THU), 450))
    assert [plan["shortfall"] for plan in site.plans(MON, 4)] == [0, 150, 150, 0]
    site.at(FRI)
    assert [of_cell(one)["running_s"] for one in site.records().values()] == [54000, 45000, 45000, 54000]


def test_a_new_home_holds_from_its_date(site):
    site.table("operator,home\nop2,B\n", "--valid-from", TUE)
    site.table("operator,cell,level\nop2,B,yes\n", "--valid-from", TUE)
    site.demand({MON: 450, TUE: 450}, cell="B")
    assert [crew(plan, "B") for plan in site.plans(MON, 2)] == [["op3"], ["op2", "op3"]]


def test_each_date_of_a_levelled_horizon_has_its_own_balances(empty_site):
    site = empty_site
    site.start(cells=[cell(build_ahead_days=2), cell("B")])
    site.change(WED, cells=[cell(seconds=40, build_ahead_days=2)])
    site.demand({MON: 300, TUE: 600, WED: 500, THU: 850})
    plans = [of_cell(plan) for plan in site.plans(MON, 4)]
    assert [(one["made"], one["stock"], one["shortfall"]) for one in plans] == [
        (450, 150, 0),
        (450, 0, 0),
        (675, 175, 0),
        (675, 0, 0),
    ]
    assert [one["runs"][0]["cycle_s"] for one in plans] == [60, 60, 40, 40]
    assert site.get(f"cells/A/balances?date={TUE}") == site.get("cells/A/balances")
    assert site.get(f"cells/A/balances?date={WED}") != site.get("cells/A/balances")


@pytest.mark.parametrize(
    ("old", "new", "due", "wanted"),
    [
        # Two people on Monday make all 400 products, where Tuesday alone would need 600 cycles.
        (1, 2, (100, 300), [(400, 0, 300), (0, 600, 0)]),
        (2, 1, (50, 550), [(300, 0, 200), (450, 100, 0)]),
    ],
)
def test_stock_is_built_ahead_across_another_per_unit(empty_site, old, new, due, wanted):
    site = empty_site
    site.start(cells=[cell(build_ahead_days=1), cell("B")], products=[product(per_unit=old)])
    site.change(TUE, products=[product(per_unit=new)])
    site.demand(dict(zip((MON, TUE), due, strict=True)), product="X")
    plans = [of_cell(plan) for plan in site.plans(MON, 2, "--publish")]
    assert [one["shortfall"] for one in plans] == [0, 0]
    assert [(one["made"], one["opening_stock"], one["stock"]) for one in plans] == wanted
    site.at(WED)
    assert [
        (c["made"], c["opening_stock"], c["stock"]) for c in map(of_cell, site.records().values())
    ] == wanted


def test_a_cell_a_product_and_a_person_are_added_from_a_date(site):
    site.change(
        WED,
        cells=[cell("C", build_ahead_days=2)],
        products=[product("Z", cells="C")],
        operators=[operator(4, "C")],
    )
    for part, code in (("cells", "C"), ("products", "Z"), ("operators", "op4")):
        assert [code in site.codes(part, day) for day in (TUE, WED)] == [False, True]
    site.demand({TUE: 100})
    site.demand({WED: 100, THU: 300}, product="Z")
    site.run("absence", "add", "op4", "--date", FRI)
    tuesday, *later = site.plans(TUE, 3, "--publish")
    assert [one["cell"] for one in tuesday["cells"]] == ["A", "B"]
    assert [(crew(plan, "C"), plan["shortfall"]) for plan in later] == [(["op4"], 0)] * 2
    early = {"rows": [{"date": str(TUE), "product": "Z", "quantity": 5}]}
    assert "Z" in refused(site, "POST", "forecasts", early)
    site.at(NEXT_MON)
    site.count(WED, 175, "C")
    assert [len(record["cells"]) for record in site.records().values()] == [2, 3, 3]


def test_a_cell_a_product_and_a_person_are_removed_from_a_date(site):
    site.demand({TUE: 100}, cell="B")
    site.demand({TUE: 100}, product="X")
    site.demand({WED: 100})
    site.run("absence", "add", "op3", "--date", MON)
    assert "op3" in refused(site, "DELETE", f"cells/B?valid_from={WED}")
    assert str(TUE) in refused(site, "DELETE", f"products/X?valid_from={TUE}")
    for path in ("operators/op3", "cells/B", "products/X"):
        site.send("DELETE", f"{path}?valid_from={WED}")
    tuesday, wednesday = site.plans(TUE, 2, "--publish")
    assert (crew(tuesday, "B"), [one["cell"] for one in wednesday["cells"]]) == (["op3"], ["A"])
    site.at(THU)
    site.demand({FRI: 1})
    assert [site.codes("operators", day) for day in (TUE, WED)] == [["op1", "op2", "op3"], ["op1", "op2"]]
    assert "Operator 3" in site.roster(TUE, plan="published")
    assert of_cell(site.records()[str(TUE)], "B")["made"] == 100


def test_a_product_cannot_be_removed_until_the_night_that_makes_it_is_over(empty_site):
    empty_site.start(shifts=[EARLY, NIGHT])
    empty_site.demand({TUE: 100}, product="X")
    empty_site.at(WED, "01:00")
    assert str(TUE) in refused(empty_site, "DELETE", "products/X")
    empty_site.at(WED, "07:00")
    empty_site.send("DELETE", "products/X")
    assert [empty_site.codes("products", day) for day in (TUE, WED)] == [["X"], []]


def test_a_finished_date_of_a_cell_that_has_gone_since_can_be_counted(site):
    site.demand({TUE: 100}, cell="B")
    for path in ("operators/op3", "cells/B"):
        site.send("DELETE", f"{path}?valid_from={WED}")
    site.at(WED, "07:00")
    site.count(TUE, 90, "B")
    assert of_cell(site.records()[str(TUE)], "B")["made"] == 90


def test_a_move_to_a_cell_that_is_retired_by_then_is_refused(site):
    site.change(cells=[cell("B", to=str(FRI))])
    with site.storing_nothing():
        told = site.table("operator,home\nop1,B\n", "--valid-from", FEBRUARY, exits=2)
    for cause in (told, refused(site, "PUT", f"operators/op1?valid_from={FEBRUARY}", operator(1, "B"))):
        assert str(FEBRUARY) in cause and "cell B is retired" in cause


def test_an_edit_that_a_scheduled_move_could_not_follow_is_refused(site):
    site.change(cells=[cell("C")])
    site.change(FEBRUARY, operators=[operator(1, "C")])
    assert str(FEBRUARY) in refused(site, "PUT", "cells/C", cell("C", to=str(FRI)))
    assert str(FEBRUARY) in refused(site, "DELETE", "cells/C")


def test_a_first_plant_cannot_have_a_date(empty_site):
    assert "no plant is stored yet" in empty_site.table(
        "operator,home\nop1,A\n", "--valid-from", TUE, exits=2
    )


def test_a_scheduled_change_names_weekdays_on_the_page_and_keeps_their_codes_elsewhere(site):
    site.change(FEBRUARY, shifts=[EARLY | {"weekdays": ["mon", "sat"]}])
    assert "Montag, Samstag" in site.visitor().open("/plant/scheduled", language="de").text
    assert "mon, sat" in site.run("scheduled", "list")
