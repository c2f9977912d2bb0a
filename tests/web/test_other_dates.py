"""Pages that name what the present plant lacks: it is still to be added, or has been removed."""

from datetime import timedelta

from planner.services.plant.edits import remove_item
from tests import small_plant
from tests.small_plant import MONDAY, TUESDAY
from tests.web.plants import schedule
from tests.web.test_escaping import crawl
from tests.web.visitors import Visitor
from tests.week import at

DAY = str(MONDAY)
PARTS = {
    "shifts": [{"code": "late", "start": "14:00", "end": "22:00"}],
    "cells": [{"code": "C", "name": "Valves", "stations": [{"code": "P1", "manual_s": 30}]}],
    "products": [{"code": "Y", "cells": [{"cell": "C"}]}],
    "operators": [
        {"code": f"op{n}", "name": f"Operator {n}", "home": "C", "shift": "late"} for n in (12, 13)
    ],
}


def name_them_on_monday(db):
    small_plant.update(
        db,
        absences=[{"operator": "op13", "from": DAY, "to": DAY}],
        downtime=[{"cell": "C", "from": DAY, "to": DAY, "start": "15:00", "end": "16:00"}],
        overtime=[{"cell": "C", "date": DAY, "shift": "late", "minutes": 10}],
        shift_changes=[{"operator": "op3", "date": DAY, "shift": "late"}],
    )
    small_plant.demand(db, kind="product", Y=100)
    small_plant.plan(db, publish=True)


def open_mondays_pages(visitor):
    for address, named in {
        f"/day/{DAY}": "Operator 12",
        f"/day/{DAY}/cards": "Operator 12",
        f"/day/{DAY}/charts": "Valves",
        f"/cell?code=C&date={DAY}": "Valves",
        f"/cell/chart?code=C&date={DAY}": "Valves",
        f"/my-day?operator=op12&date={DAY}": "Valves",
        f"/wall?date={DAY}&shift=late": "Operator 12",
        f"/week?date={DAY}": "Operator 12",
        f"/horizon?date={MONDAY - timedelta(days=1)}&days=4": "Valves",
        f"/horizon/what-if?date={DAY}": "Operator 12",
    }.items():
        page = visitor.open(address)
        assert page.status == 200 and named in page.text, address


def test_what_only_a_scheduled_change_adds(db, admin):
    small_plant.store(db)
    schedule(db, MONDAY, **PARTS)
    name_them_on_monday(db)
    open_mondays_pages(admin)
    assert admin.open("/people/absences").rows("Absences")[0].startswith("op13 Operator 13 C late")
    assert "C · Valves" in admin.open("/plant/downtime/entry").text
    for path in ("/cell", "/cell/stations", "/cell/settings", "/people/skills", "/cell/relayout"):
        assert "Valves" in admin.open(path, code="C").text, path
    first = ("/cell?code=C", "/people/person?code=op12", "/plant/scheduled", f"/day/{DAY}")
    for start in first:
        assert not [page.address for page in crawl(admin, start) if page.status != 200]


def test_what_only_a_past_date_had(app, db):
    with at("04:00"):
        small_plant.store(db)
        small_plant.update(db, **PARTS)
        name_them_on_monday(db)
    with at("08:00", days=1):
        for part, code in (("operators", "op12"), ("operators", "op13"), ("products", "Y"), ("cells", "C")):
            remove_item(db, "test", part, code)
        admin = Visitor(app, "admin")
        open_mondays_pages(admin)
        assert "Stations and times" not in admin.open("/cell", code="C", date=DAY).text
        assert admin.open("/cell", code="C", date=TUESDAY).status == 404
        assert admin.open("/people/absences", past=1).status == 200
        assert all(page.status < 500 for page in crawl(admin, f"/day/{DAY}"))
