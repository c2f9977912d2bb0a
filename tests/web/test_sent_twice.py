"""The same form of the same page is done once, however often it is sent."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from werkzeug import Response

from planner.services.access import tokens as grants
from planner.services.plant.reads import get_plant
from planner.web.visit import SESSION
from tests.small_plant import MONDAY, contents, update
from tests.web.test_escaping import guessed, views
from tests.web.visitors import fields_of

HIRE = {"code": "op12", "name": "Operator 12", "home": "A", "shift": "day"}
HALL = {"name": "hall 2", "role": "display"}


def secrets(page):
    return [field.attributes["value"] for field in page.all("input", "secret")]


def names(db):
    return [token.name for token in grants.active_tokens(db)]


def test_every_form_behind_the_sign_in_goes_through_the_one_mechanism(app, planned, admin, monkeypatch):
    monkeypatch.setattr("planner.web.forms.once", lambda act: Response(status=204))
    sent = {"csrf": admin.csrf}
    # Signing out ends the session that an answer is kept for.
    guarded = [
        rule
        for rule in views(app, "POST")
        if getattr(app.view_functions[rule.endpoint], "access", "admin") != "anyone"
        and rule.endpoint != "board.sign_in.sign_out"
    ]
    around = [
        one.endpoint for one in guarded if admin.client.post(guessed(one), data=sent).status_code != 204
    ]
    assert guarded and around == []


def test_each_showing_of_a_page_gives_all_its_forms_a_new_key(planned, planner):
    def keys():
        forms = planner.open(f"/day/{MONDAY}").all("form")
        return {fields_of(form)["once"] for form in forms if form.attributes.get("method") == "post"}

    (first,), (second,) = keys(), keys()
    assert first != second


def test_a_double_save_of_a_new_entry_gets_the_first_answer(planned, planner):
    form, other_tab = (planner.open("/people").follow("Add a person") for _ in range(2))
    first, stored = form.press("Save", HIRE), contents(planned)
    second = form.press("Save", HIRE)
    assert (second.status, second.address, second.notice) == (200, first.address, first.notice)
    assert first.notice and contents(planned) == stored
    assert other_tab.press("Save", HIRE).status in (409, 422)


def test_a_second_tap_on_a_decision_still_offers_to_undo_it(planned, planner):
    form = planner.open(f"/day/{MONDAY}/person", operator="op2")
    form.press("Will not come")
    again = form.press("Will not come")
    assert len(contents(planned)["jobs"]) == 1
    again.press("Undo")
    assert again.press("Undo").status == 200 and not get_plant(planned).absences


def test_reloading_shows_the_same_token_which_the_database_does_not(planned, admin):
    form = admin.open("/access")
    first, second = (secrets(form.press("Create token", HALL)) for _ in range(2))
    assert first == second and names(planned).count("hall 2") == 1
    assert first[0] not in str(contents(planned))


def test_two_sendings_at_once_store_once(app, planned, admin, monkeypatch):
    form, _ = admin.open("/access").form("Create token")
    fields, session = fields_of(form).to_dict() | HALL, admin.client.get_cookie(SESSION).value
    both_unanswered, create = Barrier(2, timeout=60), grants.create_token

    def create_together(*arguments):
        both_unanswered.wait()
        return create(*arguments)

    def send(_):
        client = app.test_client()
        client.set_cookie(SESSION, session)
        return client.post("/access", data=fields)

    monkeypatch.setattr(grants, "create_token", create_together)
    with ThreadPoolExecutor(2) as threads:
        first, second = threads.map(send, range(2))
    assert (first.status_code, second.status_code) == (200, 200) and first.text == second.text
    assert names(planned).count("hall 2") == 1


def test_a_changed_value_is_a_new_request(planned, planner):
    page = planner.open(f"/day/{MONDAY}")
    for minutes in (10, 20):
        page.press("Set overtime", {"cell": "A", "shift": "day", "minutes": str(minutes)})
        assert [extra.minutes for extra in get_plant(planned).overtime] == [minutes]


def test_a_refused_form_can_be_sent_again(planned, planner):
    form, hire = planner.open("/people").follow("Add a person"), HIRE | {"shift": "late"}
    assert form.press("Save", hire).status == 422
    update(planned, shifts=[{"code": "late", "start": "14:00", "end": "22:00"}])
    assert form.press("Save", hire).status == 200
    assert get_plant(planned).operator_by_code["op12"].shift == "late"
