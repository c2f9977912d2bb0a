"""Limits, rates, reasons, scrap and temps: how they come in, how they go out, and who sees them."""

import re
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest

from planner.domain.labour import PersonHours
from planner.store.records import find_records
from tests.files.samples import read
from tests.history.site import FRI, MON, NEXT_MON, SAT, THU, TUE, WED, operator
from tests.roles import routes
from tests.week import EARLY
from tests.working_time.rosters import LIMITS, RATES, breaches, change_shift, on_one_line, overtime, start

SICK = {"operator": "op1", "from": str(TUE), "to": str(TUE), "reason": "sick"}
PARTS = {
    "working_time": LIMITS,
    "costs": RATES,
    "absences": [SICK],
    "operators": [operator(3, "B", temp=True)],
}


def new_data(plant):
    temps = [one["code"] for one in plant["operators"] if one.get("temp")]
    return (
        plant.get("working_time"),
        plant.get("costs"),
        [one.get("reason") for one in plant["absences"]],
        temps,
    )


ALL = (LIMITS, RATES, ["sick"], ["op3"])


def test_they_come_in_by_the_api(site):
    assert new_data(site.get("plant")) == (None, None, [], [])
    site.change(**PARTS)
    assert new_data(site.get("plant")) == ALL
    assert site.get("calendar")["working_time"] == LIMITS
    site.change(firm_days=1)
    assert new_data(site.get("plant")) == ALL
    site.change(working_time={"day_hours": 9}, costs=None)
    assert new_data(site.get("plant"))[:2] == ({"day_hours": 9}, None)


def test_they_come_in_by_a_plant_file(site):
    site.run("import", site.file("plant.json", PARTS))
    assert new_data(site.get("plant")) == ALL


def test_they_come_in_by_tables(site):
    rows = [
        f"{part}.{name},{value}" for part in ("working_time", "costs") for name, value in PARTS[part].items()
    ]
    site.table("\n".join(["setting,value", *rows]))
    site.table(f"operator,from,to,reason\nop1,{TUE},{TUE},sick")
    site.table("operator,home,temp\nop3,B,yes")
    assert new_data(site.get("plant")) == ALL


def test_a_table_of_settings_keeps_the_rows_that_it_leaves_out(site):
    site.change(**PARTS)
    site.table("setting;value\nday_hours;9,5\nweek_hours;\ncosts.hour;31,25")
    limits = {"rest_hours": 11, "day_hours": 9.5, "days_in_a_row": 6}
    assert new_data(site.get("plant"))[:2] == (limits, RATES | {"hour": 31.25})


@pytest.mark.parametrize(
    ("written", "reason"),
    [("Sick leave", "sick"), ("Urlaub", "leave"), ("formation", "training"), ("jury", "other"), ("", None)],
)
def test_a_reason_is_read_from_the_words_of_a_leave_system(site, written, reason):
    site.table(f"operator,from,to,reason\nop1,{TUE},{TUE},{written}")
    assert new_data(site.get("plant"))[2] == [reason]


def test_a_reason_is_entered_changed_and_kept_if_left_out(site):
    site.run("absence", "add", "op1", "--date", TUE, "--reason", "leave")
    assert site.run("absence", "list", "--date", TUE, "--json")["absences"] == [SICK | {"reason": "leave"}]
    site.send("POST", "absences", SICK, role="planner")
    site.table(f"operator,from,to\nop1,{TUE},{TUE}")
    assert site.api("GET", f"absences?from={TUE}", role="planner").json["items"] == [SICK]


@pytest.mark.parametrize("file", ["plant.json", "plant.xlsx"])
def test_an_export_brings_them_back(site, file):
    site.change(**PARTS)
    site.change(NEXT_MON, working_time=LIMITS | {"day_hours": 9.5}, costs=RATES | {"hour": 31})
    before = site.get("plant")
    site.run("export", "plant", file)
    for one in site.get("scheduled")["items"]:
        site.send("DELETE", f"scheduled/{one['id']}")
    site.change(
        working_time=None, costs=None, absences=[SICK | {"reason": "other"}], operators=[operator(3, "B")]
    )
    assert new_data(site.get("plant")) == (None, None, ["other"], [])
    site.run("import", file)
    assert site.get("plant") == before


@pytest.mark.parametrize("language", ["en", "de", "fr", "es"])
def test_the_template_shows_them(empty_site, language):
    empty_site.run("template", "template.xlsx", "--language", language)
    empty_site.run("import", "template.xlsx")
    assert new_data(empty_site.get("plant")) == (LIMITS, RATES, ["leave"], [])


def test_a_viewers_workbook_clears_no_rate_or_reason(site):
    site.change(**PARTS)
    Path("seen.xlsx").write_bytes(site.api("GET", "exports/plant", role="viewer").data)
    assert not read(Path("seen.xlsx").read_bytes(), plant=None).plant.costs
    site.run("import", "seen.xlsx")
    assert new_data(site.get("plant")) == ALL


def test_scrap_stands_beside_the_good_units(site):
    site.demand({MON: 400})
    site.at(THU)
    site.run("actual", "set", "A", 400, "--date", MON, "--scrap", 7)
    site.send("POST", "actuals", {"rows": [{"date": str(TUE), "cell": "A", "made": 300, "scrap": 0}]})
    site.table(f"date,cell,made,scrap\n{WED},A,200,12\n{WED},B,100,")
    site.count(MON, 410)
    rows = site.get(f"actuals?from={MON}&to={WED}")["items"]
    assert [(one["made"], one.get("scrap")) for one in rows] == [(410, 7), (300, 0), (200, 12), (100, None)]


def test_negative_scrap_and_an_unknown_reason_are_refused_by_name(site):
    with site.storing_nothing():
        assert "scrap" in site.run("actual", "set", "A", 400, "--date", MON, "--scrap", -1, exits=2)
        refused = site.api("POST", "absences", SICK | {"reason": "bored"})
    assert refused.status_code == 422 and "reason" in refused.text


@pytest.mark.parametrize(
    ("part", "name", "value"),
    [
        *(("costs", name, -1) for name in ("hour", "overtime_hour", "extra_shift_hour", "temp_hour")),
        ("working_time", "rest_hours", -1),
        ("working_time", "day_hours", 0),
        ("working_time", "day_hours", 25),
        ("working_time", "week_hours", 169),
        ("working_time", "days_in_a_row", 0),
    ],
)
def test_a_negative_rate_or_an_impossible_limit_is_refused_by_name(site, part, name, value):
    given, place = {part: {name: value}}, f"{part}.{name}"
    with site.storing_nothing():
        for path in ("plant", f"plant?valid_from={NEXT_MON}"):
            refused = site.api("PUT", path, given)
            assert refused.status_code == 422 and place in refused.text
        assert place in site.run("import", site.file("plant.json", given), exits=2)
        assert place in site.table(f"setting,value\n{place},{value}", exits=2)


def test_limits_rates_and_temps_can_be_scheduled(empty_site):
    site = empty_site
    start(site, day_hours=10)
    site.change(costs=RATES)
    temp = operator(1, shift=None, rota="five", temp=True)
    site.change(WED, working_time={"day_hours": 7}, costs=RATES | {"hour": 31}, operators=[temp])
    site.demand({TUE: 200, WED: 200})
    assert [breaches(plan) for plan in site.plans(TUE, 2)] == [[], [("op1", "day_hours", str(WED), 7.5)]]
    for today in (MON, FRI):
        site.at(today)
        assert new_data(site.get(f"plant?date={TUE}")) == ({"day_hours": 10}, RATES, [], [])
        assert new_data(site.get(f"plant?date={WED}")) == (
            {"day_hours": 7},
            RATES | {"hour": 31},
            [],
            ["op1"],
        )


def test_a_what_if_tries_other_limits_and_stores_nothing(empty_site):
    site = empty_site
    start(site)
    site.demand({TUE: 200})
    tried = {"working_time": {"day_hours": 7}, "costs": RATES}
    with site.storing_nothing():
        answer = site.send("POST", "what-if", {"date": str(TUE), "plant": tried}, role="viewer")
        printed = site.run("what-if", "--date", TUE, "--plant", site.file("tried.json", tried))
    assert breaches(answer["plan"]) == [("op1", "day_hours", str(TUE), 7.5)]
    assert "7 (day_hours)" in on_one_line(printed)


# No other figure or word of the plant is like these.
SECRET = re.compile(r"7[1-5][.,]37|XTS|\bsick\b", re.IGNORECASE)
SECRET_RATES = dict(zip(RATES, ("XTS", 71.37, 72.37, 73.37, 74.37), strict=True))


@pytest.fixture
def confidential(site):
    site.change(costs=SECRET_RATES, working_time=LIMITS, absences=[SICK | {"from": str(MON), "to": str(WED)}])
    site.change(NEXT_MON, costs=SECRET_RATES | {"hour": 75.37})
    site.demand({MON: 200, TUE: 200})
    site.plans(MON, 2, "--publish")
    sent = {"data": f"operator,from,to,reason\nop2,{FRI},{FRI},sick", "content_type": "text/csv"}
    upload = site.api("POST", "imports", role="planner", headers={"Prefer": "respond-async"}, **sent)
    assert site.api.finish(upload)["state"] == "done"
    site.at(TUE, "08:00")
    return site


def text_of(response):
    if not response.data.startswith(b"PK"):
        return response.data.decode(errors="replace")
    with ZipFile(BytesIO(response.data)) as book:
        return " ".join(book.read(name).decode() for name in book.namelist() if name.endswith(".xml"))


def reading_paths(app):
    """Each route that reads the database, for today and for a finished date."""
    for rule, method, role in routes(app, "API"):
        if method != "GET" or role == "anyone" or rule.rule.endswith("/template"):
            continue
        part = rule.rule.split("/")[3]
        code = {"cells": "A", "products": "X", "shifts": "early", "operators": "op1"}.get(part, "1")
        for day in (MON, TUE):
            if kinds := re.search(r"<any\((.*)\):what>", rule.rule):
                for what in kinds[1].split(", "):
                    for form in ("xlsx", "csv", "json"):
                        yield f"/api/v1/exports/{what}?format={form}&date={day}"
            else:
                path = re.sub("<id:.*?>", "1", re.sub("<day:.*?>", str(day), rule.rule))
                path = re.sub("<.*?>", code, path)
                yield from (path, f"{path}?date={day}", f"{path}?from={day}&to={FRI}")
    yield from (f"/api/v1/jobs/{n}" for n in (2, 3))
    yield from (f"/api/v1/my-day?operator=op1&date={TUE}", f"/api/v1/plant?date={NEXT_MON}")


@pytest.mark.parametrize("role", ["display", "viewer"])
def test_no_route_shows_a_rate_or_a_reason_below_a_planner(confidential, role):
    api = confidential.api
    answers = {path: api("GET", path, role=role) for path in dict.fromkeys(reading_paths(api.app))}
    assert [path for path, one in answers.items() if one.status_code >= 500] == []
    assert [path for path, one in answers.items() if SECRET.search(text_of(one))] == []
    read_parts = {
        path.split("/")[3].partition("?")[0] for path, one in answers.items() if one.status_code == 200
    }
    if role == "display":
        assert read_parts == {"wall", "my-day"}
    else:
        assert read_parts >= {
            "plant",
            "scheduled",
            "absences",
            "exports",
            "jobs",
            "events",
            "records",
            "plans",
        }


def test_a_planner_sees_what_a_viewer_does_not_whoever_reads_first(confidential):
    everything = {"XTS", "71.37", "72.37", "73.37", "74.37", "75.37", "sick"}
    for role in ("viewer", "planner", "viewer", "admin"):
        for path in ("plant", "exports/plant"):
            found = set(SECRET.findall(text_of(confidential.api("GET", path, role=role))))
            assert found == (set() if role == "viewer" else everything), (role, path)


def test_a_viewers_what_if_is_the_same_for_the_real_rates_and_for_others(confidential):
    def answer(hour):
        asked = {"date": str(WED), "plant": {"costs": SECRET_RATES | {"hour": hour}}}
        told = confidential.send("POST", "what-if", asked, role="viewer")
        return told["changes"], told["warnings"]

    assert answer(71.37) == answer(20)


def test_anonymising_clears_the_persons_reasons_and_no_others(site):
    site.change(absences=[SICK, SICK | {"operator": "op2", "reason": "leave"}])
    site.at(THU)
    alias = site.run("operator", "anonymise", "op1", "--yes", "--json")["code"]
    left = {one["operator"]: one.get("reason") for one in site.get(f"absences?from={MON}")["items"]}
    assert left == {alias: None, "op2": "leave"}
    for path in ("changes", "events", f"plant?date={TUE}"):
        assert "sick" not in site.api("GET", path).text


def labour(site, day):
    with site.db.read() as connection:
        (record,) = find_records(connection, day, day)
    return record.labour


def ms(*hours):
    return tuple(round(3_600_000 * one) for one in hours)


def test_a_finished_date_keeps_its_labour(empty_site):
    """op1 works and stays on for two hours. op2 is a temp who is spare, and leaves at 12:00."""
    site = empty_site
    start(site, people=2, shifts=(EARLY,))
    away = {"operator": "op2", "from": str(TUE), "to": str(TUE), "start": "12:00"}
    site.change(operators=[operator(2, shift=None, rota="five", temp=True)], absences=[away])
    overtime(site, TUE, 120)
    change_shift(site, SAT, "early")
    site.demand({MON: 200, TUE: 285, SAT: 200})
    for day in (MON, TUE, SAT):
        site.plan(day, "--publish")
    site.at(NEXT_MON)
    site.change(firm_days=1)
    kept = labour(site, TUE)
    assert kept.people == {"op1": PersonHours(*ms(7.5, 2, 0)), "op2": PersonHours(*ms(5.5, 0, 2))}
    assert kept.cells["A"][:8] == (*ms(7.5, 0, 5.5, 2, 5.5, 2), 285, 120_000)
    assert labour(site, SAT).people == {"op1": PersonHours(*ms(7.5, 0, 0), extra_shift=True)}

    site.change(shifts=[EARLY | {"end": "13:00"}], operators=[operator(2)])
    site.count(MON, 150)
    site.count(TUE, 280)
    assert labour(site, TUE) == kept
    site.run("operator", "rename", "op1", "op9")
    site.run("cell", "rename", "A", "Z")
    assert labour(site, TUE).people == {"op9": kept.people["op1"], "op2": kept.people["op2"]}
    assert labour(site, TUE).cells == {"Z": kept.cells["A"]}
