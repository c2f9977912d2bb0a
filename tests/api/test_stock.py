from tests.small_plant import MONDAY, TUESDAY, contents, demand, update
from tests.week import at, document, person


def start(db, **cell):
    update(db, **document(cell, operators=[person("e1"), person("e2")]))
    demand(db, A=100)
    demand(db, TUESDAY, A=900)


def test_a_plan_job_and_the_levelling_give_the_figures(empty_api):
    api = empty_api
    start(api.db, build_ahead_days=1)
    assert api.get(f"levelling?date={MONDAY}") == {"levelling": None}
    whole = api.finish(api("POST", "plans", {"date": str(MONDAY)}))["result"]["levelling"]
    assert [whole[part]["weighted_shortfall"] for part in ("figures", "bounds", "day_by_day")] == [
        100,
        100,
        450,
    ]
    stored = api.get(f"levelling?date={MONDAY}")["levelling"]
    assert [(c["due"], c["target"], c["stock"]) for c in stored.pop("cells")] == [
        (100, 450, 350),
        (900, 550, 0),
    ]
    assert stored == whole and api.get(f"outlook?date={MONDAY}&days=2&trainings=0")["building_ahead"] == []


def test_the_outlook_says_what_building_ahead_would_save(empty_api):
    start(empty_api.db)
    asked = f"outlook?date={MONDAY}&days=2&trainings=0"
    found = empty_api.get(asked)["building_ahead"]
    assert [(one["days"], one["shortfall"]) for one in found] == [(0, 450), (1, 100), (2, 100), (3, 100)]
    assert empty_api.get(asked + "&building_ahead=false")["building_ahead"] == []


def test_counts_are_stored_listed_refused_by_row_and_deleted(empty_api):
    api = empty_api
    start(api.db)
    api.finish(api("POST", "plans", {"date": str(MONDAY), "publish": True}))
    row = {"date": str(MONDAY), "cell": "A", "made": 45, "time": "08:00"}
    with at("08:00"):
        before = contents(api.db)
        for bad, field in (({"made": -1}, "made"), ({"cell": "Z"}, "cell"), ({"time": "08:01"}, "time")):
            refused = api("POST", "actuals", {"rows": [row, row | bad]})
            assert refused.status_code == 422 and f"rows[1].{field}" in refused.text
        assert contents(api.db) == before
        stored = api("POST", "actuals", {"rows": [row]}, role="planner").json
        assert (stored["stored"], stored["outdated"]) == (1, [str(MONDAY)])
        assert api.get("actuals")["items"] == [row | {"product": None}]
        assert api.get("efficiencies")["items"] == [
            {"cell": "A", "efficiency": 1, "implied": 0.75, "dates": 1}
        ]
        assert sorted(one["spare_days"] for one in api.get("turns")["items"]) == [0, 1]
        stock = {"date": str(MONDAY), "cell": "A", "stock": 7}
        api("POST", "stock-counts", {"rows": [stock]})
        assert api.get("stock-counts")["items"] == [stock]
        for path in ("actuals", "stock-counts"):
            assert api("DELETE", f"{path}?from={MONDAY}&to={MONDAY}").json == {"deleted": 1}


def test_a_plan_names_the_earlier_date_that_has_to_make_its_stock(empty_api):
    api = empty_api
    with at("04:00"):
        start(api.db, build_ahead_days=1)
        api.finish(api("POST", "plans", {"date": str(TUESDAY)}))
        assert api.get(f"plans/{TUESDAY}")["plan_first"] == [str(MONDAY)]
        assert api("POST", f"plans/{TUESDAY}/publish", {}).json["plan_first"] == [str(MONDAY)]
    with at("05:00", 1):
        assert api.get(f"plans/{TUESDAY}/published")["stale"]


def test_the_outlook_tries_other_ways_of_working_only_when_asked(empty_api):
    start(empty_api.db)
    asked = f"outlook?date={MONDAY}&days=2&trainings=0&building_ahead=false"
    assert not empty_api.get(asked)["methods"]
    assert empty_api.get(asked + "&methods=true")["methods"]


def test_an_absence_that_ends_before_it_starts_is_refused(empty_api):
    start(empty_api.db)
    away = {"operator": "e1", "from": str(MONDAY), "to": str(MONDAY), "start": "12:00", "end": "10:00"}
    refused = empty_api("POST", "absences", away)
    assert refused.status_code == 422 and "10:00 is before the start" in refused.text
