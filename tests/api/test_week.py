import pytest

from tests import small_plant
from tests.small_plant import contents
from tests.week import EARLY, at, person, publish_the_night

MONDAY, TUESDAY = str(small_plant.MONDAY), str(small_plant.TUESDAY)
CHANGE = {"operator": "e1", "date": MONDAY, "shift": None}
DOWN = {"cell": "A", "from": MONDAY, "to": MONDAY, "start": "09:00", "end": "12:00"}
EXTRA = {"cell": "A", "date": MONDAY, "shift": "early", "minutes": 45}
AWAY = {"operator": "e1", "from": MONDAY, "to": MONDAY, "start": "10:30"}
ROTA = {"code": "r", "from": "2100-01-11", "days": ["night", None]}


@pytest.fixture
def api(empty_api):
    publish_the_night(empty_api.db)
    return empty_api


def test_a_sick_call_at_night_is_for_that_night_and_adds_nobody_to_the_morning(api):
    with at("02:35", 1):
        dates = [api("POST", "absences", {"operator": code}).json["from"] for code in ("n1", "e1")]
        assert dates == [MONDAY, TUESDAY]
        for body, moment in (({"date": MONDAY}, "02:35"), ({"from": "01:00"}, "01:00")):
            assert api.finish(api("POST", "plans", body))["state"] == "done"
            made = api.get(f"plans/{MONDAY}")
            assert (made["shortfall"], made["from"]) == (235, f"{TUESDAY}T{moment}:00+01:00")
        assert api("POST", "what-if", {"date": MONDAY, "from": "06:00"}).json["plan"]["shortfall"] == 10


def test_next_week_s_rota_leaves_this_week_alone(api):
    assert api("PUT", "rotas/r", ROTA).json == ROTA
    api("PUT", "operators/e1", person("e1") | {"rota": "r"})
    assert not api.get(f"plans/{MONDAY}")["stale"]
    api("POST", "absences", {"operator": "e2", "from": MONDAY})
    api.finish(api("POST", "plans", {"date": MONDAY}))
    assert api.get(f"operators/e1/days/{MONDAY}")["shift"] == "early"
    assert api("DELETE", "rotas/r").status_code == 409


def test_someone_with_only_a_rota_is_served_with_an_empty_shift_that_can_be_sent_back(api):
    api("PUT", "rotas/r", ROTA)
    assert api("PUT", "operators/new", {"code": "new", "home": "A", "rota": "r"}).json["shift"] == ""
    plant = api.get("plant")
    assert (plant["operators"][-1]["shift"], api("PUT", "plant", plant).json["changed"]) == ("", False)


def test_holidays_and_hours_are_part_of_the_calendar(api):
    hours = [{"weekdays": ["fri"], "start": "06:00", "end": "12:00"}]
    api("PUT", "calendar", {"holidays": "DE-BY"})
    api("PUT", "shifts/early", EARLY | {"hours": hours})
    calendar = api.get("calendar")
    assert (calendar["holidays"], calendar["shifts"][0]["hours"][0]["end"]) == ("DE-BY", "12:00")


@pytest.mark.parametrize(
    ("path", "entry", "key"),
    [
        ("shift-changes", CHANGE, ("operator", "date")),
        ("downtime", DOWN, DOWN),
        ("overtime", EXTRA, ("cell", "date", "shift")),
        ("absences", AWAY, AWAY),
    ],
)
def test_a_planner_adds_and_removes_a_daily_entry(api, path, entry, key):
    assert api("POST", path, entry, role="planner").json == entry
    assert [api.get(f"{path}?from={day}")["items"] for day in (MONDAY, TUESDAY)] == [[entry], []]
    query = {name: entry[name] for name in key}
    assert api("DELETE", path, role="planner", query_string=query).status_code == 204
    assert api.get(path)["items"] == []


def test_bad_entries_are_refused_by_place_and_store_nothing(api):
    before = contents(api.db)
    for method, path, body, status, place in (
        ("PUT", "rotas/r", ROTA | {"days": ["x"]}, 422, "rotas[r].days"),
        ("PUT", "plant", {"shift_changes": [CHANGE, CHANGE]}, 422, "shift_changes"),
        ("PUT", "calendar", {"holidays": "XX"}, 422, "holidays"),
        ("POST", "downtime", DOWN | {"to": "2100-01-01"}, 422, "to"),
        ("POST", "absences", AWAY | {"end": "10:30"}, 422, "end"),
        ("POST", "overtime", EXTRA | {"minutes": 481}, 422, f"overtime[A, {MONDAY}, early]"),
        ("POST", "plans", {"date": MONDAY, "from": "noon"}, 422, "from"),
        ("POST", "plans", {"date": TUESDAY, "from": "10:00"}, 409, "from"),
    ):
        answer = api(method, path, body)
        assert (answer.status_code, answer.json["errors"][0]["field"]) == (status, place)
    assert contents(api.db) == before
