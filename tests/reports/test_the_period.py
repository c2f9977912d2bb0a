"""Two people in A and one in B work 7.5 hours. A unit has 120 s of manual work."""

import csv
import io
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

from tests.history.site import MON, NEXT_MON, SAT, THU, TUE, WED, of_cell
from tests.week import EARLY

RATES = {"currency": "EUR", "hour": 30, "overtime_hour": 40}


def count(site, day, made, cell="A", **more):
    site.send("POST", "actuals", {"rows": [{"date": str(day), "cell": cell, "made": made, **more}]})


def report(site, days=7):
    return site.run("report", "--date", MON, "--days", days, "--json")


def exported(site, what, days=2, day=MON):
    site.run("export", what, "out.csv", "--date", day, "--days", days, "--force")
    with Path("out.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.fixture
def worked(empty_site):
    """Monday has an hour of overtime in A. On Tuesday B's only person is sick."""
    site = empty_site
    site.start(shifts=[EARLY], costs=RATES)
    site.demand({MON: 510, TUE: 200})
    site.demand({MON: 200}, cell="B")
    site.send("POST", "overtime", {"cell": "A", "date": str(MON), "shift": "early", "minutes": 60})
    site.send("POST", "absences", {"operator": "op3", "from": str(TUE), "to": str(TUE), "reason": "sick"})
    site.plans(MON, 2, "--publish")
    return site


def test_each_figure(worked):
    worked.at(WED)
    count(worked, MON, 490, scrap=10)
    count(worked, TUE, 210)
    count(worked, MON, 200, "B")
    found = report(worked, 2)
    assert found["warnings"] == []
    figures = found["plant"]
    assert figures | {"weeks": len(figures["weeks"])} == {
        "made": 900,
        "plan_attainment": round(890 / 910, 4),
        "orders_on_time": None,
        "orders_due": 0,
        "units_per_paid_hour": round(900 / 39.5, 4),
        "earned_hours": 30,
        "paid_hours": 39.5,
        "earned_to_paid": round(30 / 39.5, 4),
        "spare_hours": 7.5,
        "overtime_hours": 2,
        "absence_hours": 7.5,
        "absence_rate": round(1 / 6, 4),
        "scrap": 10,
        "scrap_rate": round(10 / 910, 4),
        "labour_cost": 37.5 * 30 + 2 * 40,
        "cost_per_unit": round(1205 / 900, 4),
        "missing_counts": 0,
        "weeks": 1,
    }
    assert (of_cell(found, "B")["paid_hours"], of_cell(found, "B")["scrap"]) == (7.5, None)
    assert "op" not in {key[:2] for key in figures} and "op1" not in str(found)


def test_a_date_that_was_not_counted_to_its_end_is_not_shown_as_fact(worked):
    worked.at(WED)
    count(worked, MON, 255)
    count(worked, TUE, 50, time="08:00")
    found = report(worked)
    assert [(one["made"], one["missing_dates"]) for one in found["cells"]] == [
        (255, [str(TUE)]),
        (None, [str(MON)]),
    ]
    assert (of_cell(found)["plan_attainment"], of_cell(found)["units_per_paid_hour"]) == (0.5, 15)
    assert (of_cell(found, "B")["units_per_paid_hour"], found["plant"]["paid_hours"]) == (None, 39.5)
    assert any("Counts are missing: 2 of 3" in told for told in found["warnings"])
    assert "Cell B was not counted" in worked.run("report", "--date", MON)


def test_a_later_change_of_the_rates_or_the_roster_leaves_the_past_alone(worked):
    worked.at(WED)
    before = report(worked, 2), exported(worked, "hours")
    worked.change(costs={"hour": 99}, operators=[{"code": "op1", "home": "B", "shift": "early"}])
    assert (report(worked, 2), exported(worked, "hours")) == before


def test_orders_on_time(empty_site):
    site = empty_site
    site.start(shifts=[EARLY])
    rows = [(MON, "SO-1", 200), (MON, "SO-2", 200), (TUE, "SO-3", 100), (NEXT_MON, "SO-4", 100)]
    site.table("date,product,quantity,order\n" + "".join(f"{d},X,{n},{o}\n" for d, o, n in rows))
    site.plans(MON, 2, "--publish")
    site.at(THU)
    count(site, MON, 390)
    found = report(site, 14)
    assert (found["plant"]["orders_on_time"], of_cell(found)["orders_due"]) == (0.5, 2)
    assert any("1 order line is left out" in told for told in found["warnings"])


def test_hours_come_from_the_published_plan_and_then_from_the_record(worked):
    rows = [
        ["operator", "date", "normal_h", "overtime_h", "absent_h", "reason"],
        *(
            [code, str(MON), "7.5", more, "0", ""]
            for code, more in (("op1", "1"), ("op2", "1"), ("op3", "0"))
        ),
        *([code, str(TUE), "7.5", "0", "0", ""] for code in ("op1", "op2")),
        ["op3", str(TUE), "0", "0", "7.5", "sick"],
    ]
    assert exported(worked, "hours") == rows
    assert worked.get(f"hours?date={MON}&days=3")["left_out"] == [str(WED)]
    worked.at(WED)
    assert exported(worked, "hours") == rows
    worked.send("POST", "absences", {"operator": "op2", "from": str(MON), "to": str(MON), "start": "13:00"})
    assert exported(worked, "hours")[2] == ["op2", str(MON), "6.5", "0", "1", ""]


def test_an_extra_shift_has_a_column(empty_site):
    empty_site.start(shifts=[EARLY], costs={"hour": 30, "extra_shift_hour": 45})
    empty_site.demand({SAT: 100})
    empty_site.run("cover", "--date", SAT, "--days", 1, "--apply")
    empty_site.run("publish", "--date", SAT)
    header, *rows = exported(empty_site, "hours", 1, SAT)
    assert (header[-1], sorted(row[-1] for row in rows)) == ("extra_shift_h", ["0", "0", "7.5"])
    empty_site.at(NEXT_MON)
    assert report(empty_site)["plant"]["labour_cost"] == 337.5


def test_actuals_import_again(worked):
    worked.at(WED)
    count(worked, MON, 100, time="08:00", scrap=2)
    count(worked, MON, 490, scrap=10)
    before = worked.get("actuals")
    assert exported(worked, "actuals")[1] == [str(MON), "A", "", "08:00", "100", "2"]
    worked.send("DELETE", f"actuals?from={MON}&to={TUE}")
    worked.run("import", "out.csv")
    assert worked.get("actuals") == before


@pytest.mark.parametrize(
    "path", ["report?", "hours?", "exports/report?format=csv&", "exports/hours?format=csv&"]
)
def test_a_viewer_gets_no_money_and_no_reason(worked, path):
    worked.at(WED)
    asked = f"{path}date={MON}&days=2"
    seen = {role: worked.api("GET", asked, role=role).text for role in ("viewer", "planner")}
    secrets = ("sick",) if "hours" in path else ("labour_cost", "1205")
    assert [(one in seen["viewer"], one in seen["planner"]) for one in secrets] == [(False, True)] * len(
        secrets
    )


def test_the_workbook_defines_its_figures(worked):
    worked.at(WED)
    book = CalamineWorkbook.from_filelike(
        io.BytesIO(worked.api("GET", f"exports/report?date={MON}&days=2").data)
    )
    figures, defined, missing = (
        book.get_sheet_by_name(name, load_merged_cells=False).to_python()
        for name in ("figures", "definitions", "missing counts")
    )
    assert list(figures[0][4:]) == [row[0] for row in defined[1:]]
    assert len(missing) == 1 + 3


def test_payroll_is_told_what_its_hours_lack(worked):
    worked.send("POST", "absences", {"operator": "op1", "from": str(TUE), "to": str(TUE)})
    told = worked.api("GET", f"exports/hours?format=csv&date={MON}&days=3").headers["Planner-Warnings"]
    assert f"are left out: {WED}." in told and f"have changed since: {TUE}." in told
    worked.send("POST", "overtime", {"cell": "B", "date": str(WED), "shift": "early", "minutes": 60})
    worked.at(THU)
    assert worked.get(f"hours?date={WED}&days=1")["warnings"] == [
        f"No plan says who worked the overtime, so it is left out: {WED}."
    ]


def test_a_viewer_is_not_told_by_which_reason_an_import_was_filtered(worked):
    table = f"operator,from,to,reason\nop1,{WED},{WED},sick\nop2,{WED},{WED},leave\n"
    headers = {"Prefer": "respond-async", "Content-Type": "text/csv"}
    job = worked.api.finish(
        worked.api("POST", "imports?keep=reason=sick", role="planner", headers=headers, data=table)
    )
    seen = worked.api("GET", f"jobs/{job['id']}", role="viewer").text
    assert (job["state"], "sick" in str(job), "sick" in seen, "leave" in seen) == ("done", True, False, False)


def test_more_scrap_than_good_units_gets_a_warning_until_it_is_corrected(worked):
    worked.at(WED)
    given = (("100", "--scrap", 9000), ("400",), ("400", "--scrap", 9))
    told = [worked.run("actual", "set", "A", *own, "--date", MON) for own in given]
    assert ["more scrap than good units" in one for one in told] == [True, True, False]
