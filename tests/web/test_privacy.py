"""The page that anonymises a person."""

import pytest

from planner.services.access.tokens import active_tokens, create_token
from planner.services.plant.edits import remove_item
from tests.lived_plant import holding
from tests.small_plant import MONDAY
from tests.web import plants
from tests.web.test_escaping import HOSTILE, assert_inert

PAGE, BUTTON = "/people/anonymise", "Anonymise for good"


def test_a_deleted_person_is_anonymised_once_their_code_is_typed_again(planned, admin):
    remove_item(planned, "test", "operators", "op2")
    asked = admin.open(PAGE).press("Show what is stored", {"code": "op2"})
    assert asked.stats == {"Plan revisions": "1", "Absences": "0"}
    assert "Operator 2" in asked.text and "has been deleted" in asked.text
    refused = asked.press(BUTTON, {"again": "op3"})
    assert refused.status == 422 and "type 'op2' exactly" in refused.text and holding(planned, "op2")
    assert "The person is now anon-" in refused.press(BUTTON, {"again": "op2"}).text
    assert not holding(planned, "Operator 2") and "op2" not in admin.open(f"/day/{MONDAY}").text


def test_an_unknown_code_is_asked_for_again(planned, admin):
    page = admin.open(PAGE, code="nobody")
    assert page.status == 404 and "unknown operator 'nobody'" in page.text
    assert page.value("Show what is stored", "code") == ["nobody"]


def test_hostile_names_are_shown_as_text_and_forgotten(db, admin):
    plants.hostile(db)
    asked = admin.open(PAGE, code=f"0{HOSTILE}")
    for page in (asked, asked.press(BUTTON, {"again": "x"}), admin.open(PAGE, code=HOSTILE)):
        assert_inert(page)
    assert "still in the plant" in asked.text
    assert "The person is now" in asked.press(BUTTON, {"again": f"0{HOSTILE}"}).text
    assert holding(db, f"0{HOSTILE}"[:12]) == {"stations.code"}  # A station is called the same.


@pytest.mark.parametrize("revoke", [True, False])
def test_the_token_in_a_person_s_name_is_offered_for_revoking(planned, admin, revoke):
    token, _ = create_token(planned, "test", "Operator 2", "viewer")
    assert admin.open(PAGE, code="op1").value(BUTTON, "revoke") == []
    asked = admin.open(PAGE, code="op2")
    assert asked.value(BUTTON, "revoke") == ["on"]
    done = asked.press(BUTTON, {"again": "op2", "revoke": ["on"] * revoke})
    still_active = token.id in [one.id for one in active_tokens(planned)]
    assert still_active == bool(done.warnings) == (not revoke)
    assert not holding(planned, "Operator 2")
