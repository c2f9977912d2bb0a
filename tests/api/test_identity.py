"""The routes that rename and anonymise."""

from tests.lived_plant import holding
from tests.small_plant import MONDAY, plan
from tests.store.test_anonymising import in_files


def test_a_renamed_cell_and_operator_are_served_under_their_new_codes(api):
    plan(api.db, publish=True)
    assert api("POST", "cells/A/rename", {"code": "A/2"}).json == {"code": "A/2"}
    assert api("POST", "operators/op2/rename", {"code": "op9"}).status_code == 200
    served = api.get(f"plans/{MONDAY}")
    assert [(one["operator"], one["to"]) for one in served["transfers"]] == [("op9", "A/2")]
    assert not served["stale"] and api.get("cells/A%2F2")["name"] == "Pumps"
    tries = [("cells/A/rename", "Z"), ("cells/B/rename", "A/2"), ("cells/B/rename", "")]
    assert [api("POST", path, {"code": code}).status_code for path, code in tries] == [404, 409, 422]


def test_anonymising_leaves_nothing_in_idempotency_records_and_can_itself_be_repeated(api):
    away = {"operator": "op2", "from": str(MONDAY)}
    assert api("POST", "absences", away, headers={"Idempotency-Key": "sick-op2"}).status_code == 201
    plan(api.db)
    first, again = (
        api("POST", "operators/op2/anonymise", headers={"Idempotency-Key": "forget-op2"}) for _ in range(2)
    )
    assert first.json == again.json == {"code": first.json["code"], "plans": 1, "imports_dropped": 0}
    assert [one["operator"] for one in api.get(f"plans/{MONDAY}")["absent"]] == [first.json["code"]]
    # The sealed answer is random text, in which so short a code may turn up by chance.
    assert holding(api.db, "op2", "Operator 2") <= {"idempotency_keys.answer"}
    assert not in_files(api.db, "sick-op2", "forget-op2", "Operator 2")
    assert api("POST", "absences", away, headers={"Idempotency-Key": "sick-op2"}).status_code == 422
