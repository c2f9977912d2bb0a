"""What all the forms of the plant share: faults, other people's changes, roles, and the board's words."""

import json
from dataclasses import fields, replace
from decimal import Decimal
from urllib.parse import urlencode

import pytest

from planner.domain.plant import LISTS
from planner.domain.product import Component, Product
from planner.domain.working_time import GROUPED_SETTINGS
from planner.services.plant.cell_entries import found_plant
from planner.services.plant.reads import get_plant
from planner.web.editing.catalogue import FORMS
from planner.web.places import board_advice, board_place
from tests import small_plant
from tests.small_plant import MONDAY, contents
from tests.test_round_trip import FULL

PERSON = "/people/person?code=op2"


def person(db):
    return get_plant(db).operator_by_code["op2"]


def test_every_field_of_the_plant_is_on_some_form():
    """Absences and shift changes are typed beside the days that they are about. Any form schedules."""
    assert set(LISTS) - {form.name for form in FORMS} == {"absences", "shift_changes", "scheduled"}
    reshaped = {"cells": {"order", "walking"}, "products": {"cells"}, "neighbours": {"cells"}}
    reshaped["settings"] = {*LISTS, *GROUPED_SETTINGS}
    for form in FORMS:
        inner = [other for other in FORMS if other.owner is form]
        offered = {field.attribute for one in (form, *inner) for field in one.fields} | {
            i.name for i in inner
        }
        missing = {field.name for field in fields(form.entries.model)} - offered - {"history"}
        assert missing == reshaped.get(form.name, set()), form.name


def test_every_entry_of_a_full_plant_reads_back_as_it_is_shown(db, admin):
    assembly = Product(
        "assembly", FULL.products[0].cells, components=(Component(FULL.products[0].code, Decimal("2.5"), 1),)
    )
    found_plant(db, "test", replace(FULL, products=(*FULL.products, assembly)))
    plant, before = get_plant(db), contents(db)
    for form in FORMS:
        owners = form.owner.entries.listed(plant) if form.owner else [""]
        keys = [(owner, key) for owner in owners for key in form.entries.listed(plant, owner)]
        assert keys, form.name
        for owner, key in keys:
            page = admin.open(f"{form.path}?{urlencode({'of': owner, 'code': key})}")
            assert "Nothing changed." in page.press("Save").text, (form.name, key)
            for field in (field for field in form.fields if field.only in (None, "stored")):
                value = form.entries.listed(plant, owner)[key][field.attribute]
                read = field.kind.read(page.value("Save", field.name))
                boxes = field.kind.widget == "some_of" and isinstance(value, tuple)
                read, value = (set(read), set(value)) if boxes else (read, None if value == "" else value)
                assert read == value, (form.name, key, field.name)
    assert contents(db) | {"idempotency_keys": []} == before


def test_every_fault_stands_beside_its_field_with_what_was_typed(planned, admin):
    before = contents(planned)
    typed = {"code": "P5", "name": "Press", "manual_s": "7,5", "copies": "two", "after": ["P1", "P3"]}
    page = admin.open("/cell/station?of=A").press("Save", typed)
    assert page.status == 422 and contents(planned) == before
    assert "must be a number" in page.fault("manual_s") and "whole number" in page.fault("copies")
    assert [page.value("Save", name) for name in typed] == [["P5"], ["Press"], ["7,5"], ["two"], ["P1", "P3"]]
    page = page.press("Save", {"manual_s": "7.5", "copies": "0"})
    assert "at least 1" in page.fault("copies")
    page = page.press("Save", {"copies": "2", "place": "2"})
    assert page.fault("place") == "puts 'P5' before its predecessor 'P3'"


def test_a_fault_in_a_row_names_the_row(planned, planner):
    page = planner.open("/plant/shift?code=day").press("Save", {"breaks": ["10:00", "10:30", "12:00", ""]})
    assert page.fault("breaks") == "row 2, Until: is required"
    assert page.value("Save", "breaks")[:4] == ["10:00", "10:30", "12:00", ""]


def test_changes_of_different_fields_are_both_kept(planned, admin):
    mine = admin.open(PERSON)
    admin.open(PERSON).press("Save", {"name": "Operator 20"})
    mine.press("Save", {"to": "2100-03-31"})
    assert (person(planned).name, str(person(planned).last)) == ("Operator 20", "2100-03-31")


def test_a_change_of_the_same_field_is_told_before_it_is_overwritten(planned, admin):
    mine = admin.open(PERSON)
    admin.open(PERSON).press("Save", {"name": "Theirs", "home": "A"})
    # Another fault must not count as having been told.
    mine = mine.press("Save", {"name": "Mine", "to": "soon"}).press("Save", {"to": ""})
    assert mine.status == 409 and "changed this to Theirs" in mine.fault("name")
    assert person(planned).name == "Theirs"
    mine.press("Save")
    assert (person(planned).name, person(planned).home) == ("Mine", "A")


def test_adding_never_replaces_what_has_the_same_code(planned, admin):
    page = admin.open("/people/person").press("Save", {"code": "op2", "home": "A", "shift": "day"})
    assert page.status == 409 and "already" in page.fault("code") and person(planned).home == "B"


def test_two_who_add_the_same_cell_to_a_person_do_not_overwrite_each_other(planned, admin):
    mine, theirs = (admin.open("/people/person/skill?of=op1&cell=B") for _ in range(2))
    theirs.press("Save", {"skills": ["at:P1"]})
    assert mine.press("Save", {"skills": ["all"]}).status == 409
    assert get_plant(planned).operator_by_code["op1"].skill("B") == ("P1",)


def test_an_entry_removed_meanwhile_does_not_come_back(planned, admin):
    mine = admin.open("/people/person?code=op4")
    admin.open("/people/person?code=op4").press("Remove")
    assert "removed it meanwhile" in mine.press("Save", {"name": "Operator 4"}).text
    assert "op4" not in get_plant(planned).operator_by_code


def test_a_planner_changes_when_someone_works_and_nothing_else_of_them(planned, planner):
    page = planner.open(PERSON)
    assert not page.value("Save", "home") and "Remove" not in page.buttons()
    assert "Saved." in page.press("Save", {"to": "2100-03-31"}).text
    forged = {"csrf": planner.csrf, "was:home": "B", "home": "A"}
    assert planner.client.post(PERSON, data=forged).status_code == 403
    assert person(planned).home == "B"


def test_a_viewer_reads_an_entry_and_is_offered_no_change(planned, viewer):
    page = viewer.open(PERSON)
    assert "Operator 2" in page.text and page.buttons() == ["Sign out"]


def test_restrictions_are_for_admins_alone_and_outlast_a_planner_s_save(planned, admin, planner):
    admin.open("/people/person/skill?of=op1&cell=B").press("Save", {"restrictions": ["at:P2"]})
    assert admin.open("/people/person?code=op1").rows("Skills")[1] == "B – – – P2 Change B"
    page = planner.open("/people/person?code=op1")
    assert len(page.rows("Skills")) == 1 and "never" not in page.text
    assert "P2" not in planner.open("/people/person/skill?of=op1&cell=B").text
    page.press("Save", {"to": "2100-03-31"})
    assert get_plant(planned).operator_by_code["op1"].restrictions == {"B": ("P2",)}


def test_what_still_needs_an_entry_is_named_in_the_board_s_words(planned, admin):
    page = admin.open("/cell/settings?code=B").press("Remove")
    assert page.status == 409 and "Operator op3, Home cell: still needs 'B'" in page.text
    assert "[" not in page.text and "unknown" not in page.text


@pytest.mark.parametrize("how", ["form", "upload"])
def test_removing_someone_takes_their_absences_along(planned, admin, how):
    small_plant.update(planned, absences=[{"operator": "op4", "from": str(MONDAY), "to": str(MONDAY)}])
    if how == "form":
        admin.open("/people/person?code=op4").press("Remove")
    else:
        page = admin.upload(plant=json.dumps({"operators": small_plant.document()["operators"][:3]}))
        page = page.press("Read again", {"prune": "on"})
        assert "Absences: 1 removed" in page.text
        page.press("Import")
    assert len(get_plant(planned).operators) == 3 and get_plant(planned).absences == ()


@pytest.mark.parametrize(
    ("place", "words"),
    [
        ("cells[A].order", "Cell A, Order of the stations"),
        ("plant.json: cells[A].stations[P1].manual_s", "plant.json: Cell A, Station P1, Manual seconds"),
        ("cells[1.2].max_operators", "Cell 1.2, Largest crew"),
        ("operators[op1].skills[B]", "Operator op1, Skills B"),
        ("overtime[A, 2100-01-04, day]", "Overtime A, 2100-01-04, day"),
        ("move_at_breaks", "People may change cell at a break"),
        ("closed_dates.csv", "closed_dates.csv"),
        ("plan[1].csv, row 3, column max_stock", "plan[1].csv, row 3, column max_stock"),
    ],
)
def test_places_are_put_in_the_board_s_words(place, words):
    assert board_place(place) == words


def test_stored_advice_names_no_flag(app):
    with app.test_request_context():
        assert board_advice("use the option prune (--prune)") == "use the option “Prune”"
        assert board_advice('the option date_order (--date-order "dmy")') == 'the option “Date order” ("dmy")'


def test_a_language_chosen_in_the_footer_is_kept(planned, viewer):
    viewer.open(PERSON).follow("Deutsch")
    assert viewer.open("/cells").all("html")[0].attributes["lang"] == "de"


@pytest.mark.parametrize(
    "content",
    [
        "cell,station,position\nA,P1,1\n",
        "foo,bar\n1,2\n",
        json.dumps({"cells": [{"code": "A", "stations": [{"code": "P9", "manual_s": 1}]}]}),
        json.dumps({"operators": [{"code": "op9", "home": "Z", "shift": "day"}]}),
    ],
)
def test_a_refused_upload_speaks_of_no_flag_and_no_path(planned, admin, content):
    faults = " ".join(admin.upload(file=content).rows("Faults"))
    assert faults and "--" not in faults and "[" not in faults
