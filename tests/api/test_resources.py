from planner.api import examples
from planner.jobs.worker import Worker
from planner.services.settings import Settings
from tests.small_plant import GRAPH_CELL, MONDAY, TUESDAY, demand, plan


def test_from_an_empty_database_to_a_published_plan(empty_api):
    api, day = empty_api, examples.DATE
    assert api("POST", "plans", {"date": day}).status_code == 404
    assert api("PUT", "plant", examples.PLANT).status_code == 200
    assert api("POST", "forecasts", examples.FORECAST).json["forecast"]["added"] == 2
    # A: 30 + 24.5 + 28 s; two on the U share P1 | P2 P3.
    assert [step["cycle_s"] for step in api.get("cells/A/balances")["balances"]["U"]] == [82.5, 52.5, 34.5]
    accepted = api("POST", "plans", {"date": day, "days": 2})
    assert accepted.json["state"] == "queued"
    job = api.finish(accepted)
    assert (job["state"], job["result"]["forecast_missing"]) == ("done", ["2027-01-05"])
    made = api.get(f"plans/{day}")
    assert (made["operators"], made["shortfall"], made["optimal"], made["state"]) == (3, 0, True, "draft")
    assert made["transfers"] == api.get(f"plans/{day}/transfers")["items"]
    assert made["transfers"][0] == {
        **{"operator": "op1", "from": "B", "to": "A", "shift": "early", "minutes": 3},
        "at": "2027-01-04T06:00:00+01:00",
    }
    assert api("GET", f"plans/{day}/published").status_code == 404
    assert api("POST", f"plans/{day}/publish", role="planner").json["published_by"] == "the planner"
    own = api.get(f"operators/op1/days/{day}?plan=published")
    assert (own["status"], [duty["cell"] for duty in own["duties"]]) == ("working", ["A"])
    events = api.get("events")
    assert [event["type"] for event in events["items"]] == ["plan.published"]
    assert api.get(f"events?after={events['cursor']}") == {"items": [], "cursor": events["cursor"]}


def test_a_sick_call_is_replanned_and_compared(api):
    plan(api.db, publish=True)
    absence = {"operator": "op2", "from": str(MONDAY), "to": str(MONDAY)}
    assert api("POST", "absences", absence).status_code == 201
    assert api.get(f"absences?from={MONDAY}")["items"] == [absence]
    assert api.get(f"absences?from={TUESDAY}")["items"] == []
    api.finish(api("POST", "plans", {"date": str(MONDAY)}))
    revisions = api.get(f"plans/{MONDAY}/revisions")["items"]
    assert [(one["state"], one["stale"]) for one in revisions] == [("draft", False), ("published", True)]
    compared = api.get(f"plans/{MONDAY}/comparison")
    assert (compared["after"]["shortfall"], compared["people"][0]["operator"]) == (225, "op2")
    assert api.get(f"operators/op2/days/{MONDAY}")["status"] == "absent"
    assert api.get(f"outlook?date={MONDAY}&days=1")["trainings"][0]["shortfall_removed"] == 225
    assert api("POST", "what-if", {"date": str(MONDAY), "present": ["op2"]}).json["plan"]["shortfall"] == 0
    assert api("DELETE", "absences", query_string=absence).status_code == 204
    assert not api.get(f"plans/{MONDAY}/revisions/1")["stale"]


def test_a_decision_on_a_transfer_is_a_pin(api):
    plan(api.db)
    pin = api("POST", f"plans/{MONDAY}/transfers/decisions", {"operator": "op2", "decision": "reject"}).json
    assert api.get("pins")["items"] == [pin] and pin["kind"] == "forbid"
    clash = api("POST", "pins", {"date": str(MONDAY), "kind": "assign", "cell": "A", "operator": "op2"})
    assert clash.status_code == 409 and "op2 does not work in A" in clash.json["detail"]
    assert [api("DELETE", f"pins/{pin['id']}").status_code for _ in range(2)] == [204, 404]


def test_a_relayout_is_proposed_by_a_job_and_applied_by_a_put(api):
    code = "hall 2/G ü"
    assert api("PUT", f"cells/{code}", GRAPH_CELL | {"code": code, "order": list("abcd")}).status_code == 200
    demand(api.db, **{code: 450})
    proposal = api.finish(api("POST", f"cells/{code}/relayout-proposals", {"weighted": True}))["result"]
    assert (proposal["order"], api.get(f"cells/{code}/order")["order"]) == (list("acbd"), list("abcd"))
    api("PUT", f"cells/{code}/order", {"order": proposal["order"]})
    assert api.get(f"cells/{code}/balances") == proposal["new"]


def test_a_plant_that_needs_a_long_search_becomes_a_job(api):
    stations = [{"code": f"s{n}", "manual_s": 10, "after": [f"s{n - 1}"] * bool(n)} for n in range(31)]
    accepted = api("PUT", "plant?order=best", {"cells": [{"code": "C", "stations": stations}]})
    assert api("GET", "cells/C").status_code == 404
    assert api.finish(accepted)["result"]["summary"] == ["Cells: 1 added (C)"]
    assert len(api.get("cells/C/order")["order"]) == 31


def test_the_calendar_and_neighbours_are_edited_piece_by_piece(api):
    api("PUT", f"closed-dates/{MONDAY}")
    assert plan(api.db).stored.plan.cells[0].reason == "closed"
    api("DELETE", f"closed-dates/{MONDAY}")
    assert api("PUT", "shifts/late", {"code": "late", "start": "13:00", "end": "13:00"}).status_code == 422
    assert api("PUT", "shifts/late", {"code": "late", "start": "14:00", "end": "22:00"}).status_code == 200
    calendar = api.get("calendar")
    assert (calendar["closed_dates"], len(calendar["shifts"])) == ([], 2)
    assert api("DELETE", "shifts/day").status_code == 409
    api("POST", "neighbours", {"cells": ["B", "A"], "minutes": 1.5})
    assert api.get("neighbours")["items"] == [{"cells": ["B", "A"], "minutes": 1.5, "batch": 1}]
    api("DELETE", "neighbours?one=B&other=A")
    assert api.get("neighbours")["total"] == 0


def test_rows_add_up_and_a_later_request_replaces_them(api):
    rows = [{"date": str(MONDAY), "cell": "A", "quantity": units} for units in (100, 20.5)]
    assert api("POST", "forecasts?dry_run=true", {"rows": rows}).json["forecast"]["replaced"] == 1
    assert api.get("forecasts?cell=A")["items"][0]["quantity"] == 450
    api("POST", "forecasts", {"rows": rows})
    refused = api("POST", "forecasts", {"rows": [rows[0], rows[0] | {"cell": "Z"}]})
    assert refused.json["errors"][0]["field"] == "rows[1].cell"
    assert [row["quantity"] for row in api.get("forecasts")["items"]] == [120.5, 450]
    assert api("DELETE", f"forecasts?from={MONDAY}&to={MONDAY}&cell=B").json == {"deleted": 1}


def test_the_template_and_the_exports_come_back_in(empty_api):
    api = empty_api
    assert api("POST", "imports", data=api("GET", "template").data).json["changed"]
    for export in ("plant", "plant?format=json", "forecast", "forecast?format=csv"):
        assert api("POST", "imports", data=api("GET", f"exports/{export}").data).json["changed"] is False, (
            export
        )
    assert api("GET", "exports/plant?format=csv").status_code == 422


def test_health_checks_the_database_and_the_scheduler(api):
    assert api("GET", "/healthz", role=None).json["status"] == "degraded"
    assert api("GET", "/healthz?strict=true", role=None).status_code == 503
    worker = Worker(api.db, Settings())
    worker.start()
    worker.stop()
    assert api("GET", "/healthz?strict=true", role=None).json["status"] == "ok"
    with api.db.write() as connection:
        connection.exec_driver_sql("DROP TABLE marks")
    down = api("GET", "/healthz", role=None)
    assert (down.status_code, down.json["database"]) == (503, "unreachable")
