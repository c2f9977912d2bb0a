"""Uploads with their previews, downloads, and jobs."""

import json

import pytest

from planner.services.plant.reads import get_plant
from planner.store.forecasts import rows_on
from planner.store.plants import load_plant
from tests import small_plant
from tests.files.samples import workbook
from tests.small_plant import MONDAY, TUESDAY


def quantities(db, day):
    with db.read() as connection:
        return {row.item: row.quantity for row in rows_on(connection, day)}


def test_a_newcomer_is_led_from_the_template_to_a_first_plan(db, admin):
    assert admin.open("/").address == "/start" and "There is no plant yet" in admin.open("/horizon").text
    template = admin.client.get("/data/template.xlsx")
    assert "attachment" in template.headers["Content-Disposition"]
    preview = admin.upload(filled=template.data)
    assert "Cells: 2 added" in preview.text and "sheet Stations" in preview.text
    with db.read() as connection:
        assert load_plant(connection) is None
    page = preview.press("Import").press("Make the first plan").finished()
    assert page.address.startswith("/day/") and int(page.stats["People needed"]) > 0


def test_faults_are_listed_by_row_and_nothing_is_stored(planned, planner):
    page = planner.upload(plan=f"date,cell,quantity\n{TUESDAY},A,5\n{TUESDAY},AA,5\n{TUESDAY},B,lots\n")
    second, third = page.rows("Faults")
    assert "row 3" in second and "did you mean 'A'" in second and "row 4" in third and "'lots'" in third
    assert "Import" not in page.buttons() and quantities(planned, TUESDAY) == {}
    forced = planner.client.post(
        f"/data/uploads{page.address.removeprefix('/jobs')}/confirm", data={"csrf": planner.csrf}
    )
    assert forced.status_code == 409


def test_the_same_files_are_read_again_with_options(planned, planner):
    page = planner.upload(plan="when;cell;lot\n05/01/2100;A;70\n")
    page = page.press("Read again", {"columns": "lot"})
    assert page.status == 422 and page.value("Read again", "columns") == ["lot"]
    page = page.press("Read again", {"columns": "quantity=lot; date=when", "date_order": "dmy"})
    assert "“lot” → quantity" in page.text
    assert page.value("Read again", "columns") == ["quantity=lot; date=when"]
    assert "Imported" in page.press("Import").text
    assert quantities(planned, TUESDAY) == {"A": 70}


def test_a_planner_cannot_import_the_plant_even_from_an_admin_s_preview(planned, planner, admin):
    change = json.dumps({"move_at_breaks": True})
    assert "admin role" in planner.upload(plant=change).rows("Faults")[0]
    assert planner.open(admin.upload(plant=change).address).press("Import").status == 403
    assert not get_plant(planned).move_at_breaks


def test_a_preview_of_the_plant_is_void_once_the_plant_changes(planned, admin):
    page = admin.upload(plant=json.dumps({"operators": small_plant.document()["operators"][:3]}))
    page = page.press("Read again", {"prune": "on"})
    assert "1 removed (op4)" in page.text
    small_plant.update(planned, operators=[{"code": "op5", "home": "A", "shift": "day"}])
    page = page.press("Import")
    assert page.status == 409 and len(get_plant(planned).operators) == 5
    page = page.press("Read again")
    assert "2 removed (op4, op5)" in page.text
    page.press("Import")
    assert len(get_plant(planned).operators) == 3


def test_a_large_upload_is_previewed_and_imported_by_jobs(planned, planner, monkeypatch):
    monkeypatch.setattr("planner.services.jobs.uploads._QUICK_BYTES", 10)
    page = planner.upload(plan=f"date,cell,quantity\n{TUESDAY},B,9\n")
    assert "Queued" in page.text and page.all("progress")
    page = page.finished().press("Import")
    assert quantities(planned, TUESDAY) == {}
    assert "What changed" in page.finished().text and quantities(planned, TUESDAY) == {"B": 9}
    assert [row.split()[1] for row in planner.open("/jobs").rows("Jobs")] == ["Import", "Preview"]


def test_an_import_that_takes_long_becomes_a_job(planned, admin, monkeypatch):
    monkeypatch.setattr("planner.services.plant.station_orders._QUICK_SEARCH", 0)
    page = admin.upload(plant=json.dumps({"cells": [small_plant.GRAPH_CELL]})).press("Import")
    assert "G" not in get_plant(planned).cell_by_code
    assert "Cells: 1 added (G)" in page.finished().text


def test_an_upload_needs_a_file_within_the_limit(app, planned, planner, monkeypatch):
    assert "choose at least one file" in planner.upload().text
    monkeypatch.setitem(app.config, "MAX_CONTENT_LENGTH", 1000)
    page = planner.upload(plan="x" * 2000)
    assert page.status == 413 and "The limit is 50 MB" in page.text


def test_a_planning_job_lists_its_days(planned, planner):
    page = planner.open("/horizon", date=MONDAY, days=2).press("Plan these days")
    assert "is being planned" in planner.open(f"/day/{TUESDAY}").text
    page.finished()
    rows = planner.open("/jobs/1").rows("Plans")
    assert rows == [f"{MONDAY} Revision 1 stands 3 0 Optimal", f"{TUESDAY} New revision 1 0 0 Optimal"]


@pytest.mark.parametrize(
    ("query", "held"),
    [
        ("what=plant&format=json", "Pumps"),
        ("what=forecast&format=csv", "450"),
        (f"what=transfers&format=csv&date={MONDAY}", "op2"),
    ],
)
def test_exports_download(planned, viewer, query, held):
    response = viewer.client.get(f"/data/export?{query}")
    assert held in response.text and "attachment" in response.headers["Content-Disposition"]


ORDERS = "Termin prod.;Gniazdo;Sztuk;Status\n{0};A;70;W toku\n{0};A;30;{1}\n"


def test_a_table_is_mapped_by_looking_and_the_mapping_reads_the_next_one(planned, planner):
    page = planner.upload(orders=ORDERS.format(TUESDAY, "Wstrzymane"))
    assert page.rows("First rows of orders")[0].split()[:3] == [str(TUESDAY), "A", "70"]
    fields = {"table-0": "forecast", "field-0-A": "date", "field-0-B": "cell", "field-0-C": "quantity"}
    page = page.press("Read this way", fields)
    assert "'W toku', 'Wstrzymane'" in page.rows("Faults")[0]
    page = page.press("Read this way", {"tick-0-D": ["W toku"], "save_as": "ERP orders"})
    assert "ERP orders" not in planner.open("/data").text
    assert "ERP orders" in page.press("Import").text and quantities(planned, TUESDAY) == {"A": 70}

    planner.upload(later=ORDERS.format(MONDAY, "Wstrzymane")).press("Import")
    assert quantities(planned, MONDAY)["A"] == 70
    assert "holds 'Nowe'" in planner.upload(later=ORDERS.format(MONDAY, "Nowe")).rows("Faults")[0]
    planner.open("/data").press("Remove ERP orders")
    assert "not recognised" in planner.upload(later=ORDERS.format(MONDAY, "W toku")).rows("Faults")[0]


def test_two_columns_for_one_field_are_refused_and_the_choices_stay(planned, planner):
    page = planner.upload(plan=f"date,cell,qty,lot\n{TUESDAY},A,5,6\n")
    page = page.press("Read this way", {"field-0-D": "quantity"})
    assert page.status == 422 and page.value("Read this way", "field-0-D") == ["quantity"]
    page.press("Read this way", {"field-0-C": ""}).press("Import")
    assert quantities(planned, TUESDAY) == {"A": 6}


def test_each_sheet_has_a_mapping_of_its_own(planned, planner):
    def book(units):
        head = ["date", "cell", "qty"]
        leave = [["who", "date"], ["op1", str(TUESDAY)]]
        return workbook(
            new=[head, [TUESDAY, "A", units]], old=[[*head, "v"], [TUESDAY, "A", 1, 1]], away=leave
        )

    chosen = {"table-1": "none", "table-2": "absences", "field-2-A": "operator", "field-2-B": "date"}
    planner.upload(book=book(5)).press("Read this way", {**chosen, "save_as": "book"}).press("Import")
    planner.upload(book=book(8)).press("Import")
    assert quantities(planned, TUESDAY) == {"A": 8} and "op1" in get_plant(planned).absent_on(TUESDAY)
