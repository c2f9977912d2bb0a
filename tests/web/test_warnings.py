"""What is stored, but was probably not meant, is warned of on the page that follows."""

from planner.services.plant.reads import get_plant
from tests.small_plant import MONDAY, TUESDAY, demand, document, update
from tests.web.test_files import quantities


def warned(page, *facts):
    return page.status == 200 and any(all(str(fact) in one for fact in facts) for one in page.warnings)


def retire_a(db):
    update(db, cells=[document()["cells"][0] | {"to": str(MONDAY)}])


def test_a_home_cell_in_which_the_person_has_no_skill(planned, admin):
    update(planned, operators=[document()["operators"][2] | {"skills": {"B": "all"}}])
    assert admin.open("/people/person", code="op2").press("Save", {"home": "A"}).warnings == []
    assert warned(admin.open("/people/person", code="op3").press("Save", {"home": "A"}), "op3", "cell A")
    assert get_plant(planned).operator_by_code["op3"].home == "A"


def test_an_absence_after_a_leaver_s_last_day(planned, planner):
    update(planned, operators=[one | {"to": str(TUESDAY)} for one in document()["operators"]])
    form, leave = planner.open("/people/absences"), {"from": str(MONDAY), "to": "2100-01-08"}
    assert form.press("Add absence", leave | {"operator": "op1", "to": str(TUESDAY)}).warnings == []
    assert warned(form.press("Add absence", leave | {"operator": "op3"}), "op3", TUESDAY)
    own = planner.open(f"/day/{MONDAY}/person", operator="op4")
    assert warned(own.press("Mark absent", {"to": leave["to"]}), "op4", TUESDAY)


def test_a_last_day_that_comes_before_a_cell_s_demand(planned, admin):
    demand(planned, TUESDAY, A=70)
    assert warned(admin.open("/cell/settings", code="A").press("Save", {"to": str(MONDAY)}), MONDAY, TUESDAY)


def test_demand_after_a_cell_s_last_day_in_the_grid(planned, planner):
    retire_a(planned)
    saved = planner.open("/horizon", date=MONDAY).press("Save demand", {f"{TUESDAY}:cell:0:A": "70"})
    assert quantities(planned, TUESDAY) == {"A": 70}
    assert warned(saved, MONDAY, TUESDAY)


def test_demand_after_a_cell_s_last_day_in_an_order(planned, planner):
    retire_a(planned)
    typed = {"order": "SO-1", "item": "cell:A", "date": str(TUESDAY), "quantity": "70"}
    assert warned(planner.open("/orders/order").press("Save", typed), MONDAY, TUESDAY)


def test_demand_after_a_cell_s_last_day_in_a_file(planned, planner):
    retire_a(planned)
    preview = planner.upload(plan=f"date,cell,quantity\n{TUESDAY},A,70\n")
    assert any(str(MONDAY) in one.text and str(TUESDAY) in one.text for one in preview.all("li"))
    assert warned(preview.press("Import"), MONDAY, TUESDAY)
