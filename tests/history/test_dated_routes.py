"""`valid_from` on every route that takes it, and who may make and see a scheduled change."""

import json

import pytest

from tests.history.site import DAY, FEBRUARY, LATE, MON, THU, TUE, WED, cell, of_cell, operator, product
from tests.lived_plant import holding
from tests.week import NIGHT

ROTA = {"code": "swap", "from": str(MON), "days": ["early", "late"]}
WRITES = {
    ("PUT", "plant"): {"move_at_breaks": True},
    ("PUT", "calendar"): {"holidays": "FR"},
    ("PUT", "cells/A"): cell(seconds=50),
    ("PUT", "cells/A/order"): {"order": ["P2", "P1"]},
    ("PUT", "products/X"): product(per_unit=2),
    ("PUT", "shifts/late"): LATE | {"end": "21:00"},
    ("PUT", "operators/op1"): operator(1, "B"),
    ("PUT", "rotas/swap"): ROTA | {"days": ["late", None]},
    ("POST", "neighbours"): {"cells": ["A", "C"], "minutes": 2},
    ("POST", "imports"): {"operators": [operator(4)]},
    ("DELETE", "cells/C"): None,
    ("DELETE", "products/X"): None,
    ("DELETE", "shifts/night"): None,
    ("DELETE", "operators/op1"): None,
    ("DELETE", "rotas/swap"): None,
    ("DELETE", "neighbours?one=A&other=B"): None,
}


def plant_on(site, day):
    return {part: own for part, own in site.get(f"plant?date={day}").items() if part != "scheduled"}


def test_every_route_that_takes_a_date_is_tried(site):
    paths = site.get("openapi.json")["paths"]
    taking = [
        (method, path)
        for path, methods in paths.items()
        for method, operation in methods.items()
        if method != "parameters"
        and any(p.get("name") == "valid_from" for p in operation.get("parameters", ()))
    ]
    assert len(taking) == len(WRITES), taking


@pytest.mark.mostly_slow(quick=4)
@pytest.mark.parametrize(("method", "path"), WRITES)
def test_a_write_holds_from_its_date(site, method, path):
    more = {"shifts": [NIGHT], "cells": [cell("C")], "rotas": [ROTA], "neighbours": [{"cells": ["A", "B"]}]}
    site.change(**more)
    before = plant_on(site, MON)
    site.send(method, f"{path}{'&' if '?' in path else '?'}valid_from={WED}", WRITES[method, path])
    after = plant_on(site, WED)
    assert plant_on(site, TUE) == before != after
    (change,) = site.get("scheduled")["items"]
    site.send("DELETE", f"scheduled/{change['id']}")
    assert plant_on(site, WED) == before
    site.at(WED, "07:00")
    site.send(method, path, WRITES[method, path])
    assert (plant_on(site, TUE), plant_on(site, WED)) == (before, after)


def test_a_queued_write_keeps_its_date(site):
    body, headers = {"cells": [cell(seconds=50)]}, {"Prefer": "respond-async"}
    assert (
        site.api.finish(site.api("PUT", f"plant?valid_from={WED}", body, headers=headers))["state"] == "done"
    )
    assert [site.item("cells", "A", day)["stations"][0]["manual_s"] for day in (TUE, WED)] == [60, 50]


def test_a_planner_schedules_and_withdraws_who_works_when_and_no_more(site):
    def status(method, path, body=None, role="planner"):
        return site.api(method, path, body, role=role).status_code

    path = f"operators/op1?valid_from={WED}"
    site.change(THU, cells=[cell(seconds=50)])
    with site.storing_nothing():
        assert status("PUT", path, operator(1, "B", skills={"A": "all"})) == 403
        assert status("PUT", path, operator(1, shift="late"), "viewer") == 403
        assert status("POST", f"imports?valid_from={WED}", {"cells": [cell(seconds=1)]}) == 403
        listed = {"valid_from": str(WED), "changes": {"cells": [{"code": "A", "priority": 3}]}}
        assert status("POST", "imports", {"scheduled": [listed]}) == 403
    assert status("PUT", path, operator(1, shift="late")) == 200
    move, kaizen = site.get("scheduled")["items"]
    assert [status("DELETE", f"scheduled/{one['id']}") for one in (move, kaizen)] == [204, 403]


@pytest.fixture
def restricted(site):
    """On Wednesday. op1 was barred from P1 until yesterday, and op2 and a hire will be from February."""
    barred = {"restrictions": {"A": ["P1"]}}
    site.change(operators=[operator(1, **barred)])
    site.at(WED)
    site.change(operators=[operator(1, restrictions={})])
    site.change(FEBRUARY, operators=[operator(2, shift="late", **barred), operator(4, **barred)])
    site.change(FEBRUARY + DAY, operators=[operator(3, "B", restrictions={"B": ["P1"]})])
    return site


def restrictions_in(value):
    if isinstance(value, dict):
        yield value.get("restrictions")
        value = list(value.values())
    for own in value if isinstance(value, list) else ():
        yield from restrictions_in(own)


@pytest.mark.parametrize("role", ["viewer", "planner"])
def test_only_an_admin_sees_past_and_scheduled_restrictions(restricted, role):
    site = restricted
    paths = ["scheduled", "plant", "exports/plant?format=json"]
    for day in (MON, FEBRUARY):
        paths += [f"{one}date={day}" for one in ("plant?", "operators?", "exports/plant?format=json&")]
    for path in paths:
        assert any(restrictions_in(json.loads(site.api("GET", path).text))), path
        shown = site.api("GET", path, role=role)
        assert shown.status_code == 200 and not any(restrictions_in(json.loads(shown.text))), path
    assert len(site.api("GET", "scheduled", role=role).json["items"]) == 1


def test_a_planners_export_lifts_no_restriction_when_an_admin_imports_it(restricted):
    site = restricted
    site.send("POST", "imports", site.api("GET", "exports/plant?format=json", role="planner").json)
    for code in ("op2", "op4"):
        assert site.item("operators", code, FEBRUARY)["restrictions"] == {"A": ["P1"]}, code


def test_a_scheduled_hire_is_not_said_to_have_no_restrictions(restricted):
    for path in ("scheduled", "plant", "exports/plant?format=json"):
        assert "restrictions" not in restricted.api("GET", path, role="planner").text, path


def test_a_planners_edits_keep_the_restrictions_that_they_cannot_see(restricted):
    site, before = restricted, restricted.scheduled()
    site.send("PUT", "operators/op1", operator(1, shift="late"), role="planner")
    site.send("PUT", f"operators/op2?valid_from={FEBRUARY + 2 * DAY}", operator(2), role="planner")
    site.send(
        "POST", "imports", site.api("GET", "exports/plant?format=json", role="planner").json, role="planner"
    )
    assert site.scheduled()[:2] == before and len(site.scheduled()) == 3
    assert site.item("operators", "op2", FEBRUARY + 2 * DAY)["restrictions"] == {"A": ["P1"]}


def test_a_planner_cannot_withdraw_a_restriction(restricted):
    site = restricted
    with site.storing_nothing():
        for change in site.get("scheduled")["items"]:
            assert site.api("DELETE", f"scheduled/{change['id']}", role="planner").status_code in (403, 404)


@pytest.fixture
def moving(site):
    """On Wednesday. op7 has worked A, has been renamed, and moves to B in February."""
    site.change(operators=[operator(7, name="Operator Xylo")])
    site.demand({MON: 450})
    site.plan(MON, "--publish")
    site.at(WED)
    site.change(operators=[operator(7, name="Operator Xyloh")])
    site.change(FEBRUARY, operators=[operator(7, "B", name="Operator Zyxt")], cells=[cell(seconds=50)])
    return site


def test_another_code_follows_into_the_past_and_the_scheduled_changes(moving):
    site = moving
    for renaming in (("cell", "A", "Pumps"), ("cell", "B", "Valves"), ("operator", "op7", "op12")):
        site.run(renaming[0], "rename", *renaming[1:])
    assert [site.item("operators", "op12", day)["home"] for day in (MON, FEBRUARY)] == ["Pumps", "Valves"]
    assert [site.item("cells", "Pumps", day)["stations"][0]["manual_s"] for day in (MON, FEBRUARY)] == [
        60,
        50,
    ]
    record = site.records()[str(MON)]
    assert of_cell(record, "Pumps")["made"] == 450 and "op12" in str(record) and "op7" not in str(record)


def test_anonymising_follows_into_the_past_and_the_scheduled_changes(moving):
    site = moving
    alias = site.run("operator", "anonymise", "op7", "--yes", "--json")["code"]
    assert not holding(site.db, "Xylo", "Zyxt", "op7")
    assert [site.item("operators", alias, day)["home"] for day in (MON, FEBRUARY)] == ["A", "B"]


def test_someone_who_is_only_scheduled_is_renamed_and_anonymised(site):
    site.change(FEBRUARY, operators=[operator(7, name="Operator Xylo")])
    site.run("operator", "rename", "op7", "op12")
    assert site.item("operators", "op12", FEBRUARY)["name"] == "Operator Xylo"
    site.run("operator", "anonymise", "op12", "--yes")
    assert not holding(site.db, "Xylo", "op7", "op12") and len(site.codes("operators", FEBRUARY)) == 4
