from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from io import BytesIO
from threading import Event

import pytest

from planner.services import demand as forecasts
from planner.services.plant import station_orders
from planner.store.tables.columns import now
from tests.small_plant import MONDAY, contents, demand, document, plan, update

ROWS = {"rows": [{"date": str(MONDAY), "cell": "A", "quantity": 100}]}
KEY = {"Idempotency-Key": "first"}


def quantity(api):
    return api.get("forecasts?cell=A")["items"][0]["quantity"]


def test_polling_gets_304_until_the_plan_or_its_state_changes(api):
    plan(api.db)
    held = {"If-None-Match": api("GET", f"plans/{MONDAY}").headers["ETag"]}
    polled = api("GET", f"plans/{MONDAY}", headers=held)
    assert (polled.status_code, polled.data) == (304, b"")
    demand(api.db, A=1)
    assert api("GET", f"plans/{MONDAY}", headers=held).json["stale"]


@pytest.mark.parametrize(
    "path", ["plant", "cells/A", "operators/op1", "products/X", "calendar", "cells/A/order"]
)
def test_what_was_read_can_be_put_back_under_its_etag_and_no_other(api, path):
    read = api("GET", path)
    before = contents(api.db)
    assert api("PUT", path, read.json, headers={"If-Match": '"stale"'}).status_code == 412
    assert api("PUT", path, read.json, headers={"If-None-Match": "*"}).status_code == 412
    assert api("PUT", path, read.json, headers={"If-Match": read.headers["ETag"]}).status_code == 200
    assert contents(api.db) == before


def test_a_change_that_lands_while_a_conditional_put_is_at_work_gives_412(api, monkeypatch):
    read, balance = api("GET", "cells/B"), station_orders.ladders

    def overtaken(*arguments):
        monkeypatch.setattr(station_orders, "ladders", balance)
        with ThreadPoolExecutor(1) as other:
            other.submit(update, api.db, cells=[read.json | {"name": "Theirs"}]).result()
        return balance(*arguments)

    monkeypatch.setattr(station_orders, "ladders", overtaken)
    put = api("PUT", "cells/B", read.json | {"layout": "U"}, headers={"If-Match": read.headers["ETag"]})
    assert (put.status_code, api.get("cells/B")["name"], api.get("cells/B")["layout"]) == (412, "Theirs", "L")


def test_a_conditional_import_that_waits_as_a_job_fails_if_the_plant_changes(api):
    headers = {"If-Match": api("GET", "plant").headers["ETag"], "Prefer": "respond-async"}
    accepted = api("PUT", "plant", {"timezone": "UTC"}, headers=headers)
    update(api.db, move_at_breaks=True)
    assert api.finish(accepted)["errors"][0]["detail"].startswith("was changed while")
    assert api.get("plant")["timezone"] == "Europe/Paris"


def test_a_retry_gets_the_first_answer_and_changes_nothing(api):
    first = api("POST", "forecasts", ROWS, headers=KEY)
    demand(api.db, A=7)
    retry = api("POST", "forecasts", ROWS, headers=KEY)
    assert (retry.status_code, retry.data, retry.headers["Idempotent-Replayed"]) == (200, first.data, "true")
    assert quantity(api) == 7
    assert api("POST", "forecasts", {"rows": []}, headers=KEY).status_code == 422
    assert api("POST", "forecasts", ROWS, role="planner", headers=KEY).json["changed"]


def test_a_retried_plan_is_one_job_and_a_retried_refusal_stays_one(api):
    locations = {
        api("POST", "plans", {"date": str(MONDAY)}, headers=KEY).headers["Location"] for _ in range(2)
    }
    assert (len(locations), api.get("jobs")["total"]) == (1, 1)
    other = {"Idempotency-Key": "second"}
    assert api("POST", f"plans/{MONDAY}/publish", headers=other).status_code == 404
    plan(api.db)
    assert api("POST", f"plans/{MONDAY}/publish", headers=other).status_code == 404


def test_an_upload_is_the_same_request_whatever_its_boundary(api):
    def upload(units):
        file = BytesIO(f"date,cell,quantity\n{MONDAY},A,{units}\n".encode())
        return api("POST", "forecasts", data={"file": (file, "demand.csv")}, headers=KEY)

    assert [upload(units).status_code for units in (5, 5, 6)] == [200, 200, 422]
    assert quantity(api) == 5


@pytest.mark.parametrize(("waited_s", "statuses"), [(0, (200, 409)), (31, (409, 200))])
def test_of_two_requests_at_work_under_one_key_only_one_acts(api, monkeypatch, waited_s, statuses):
    entered, released, check = Event(), Event(), forecasts.checked_rows

    def slow(*arguments):
        monkeypatch.setattr(forecasts, "checked_rows", check)
        entered.set()
        released.wait(30)
        return check(*arguments)

    monkeypatch.setattr(forecasts, "checked_rows", slow)
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(api, "POST", "forecasts", ROWS, headers=KEY)
        entered.wait(30)
        monkeypatch.setattr(
            "planner.services.running.idempotency.now", lambda: now() + timedelta(seconds=waited_s)
        )
        second = api("POST", "forecasts", ROWS, headers=KEY)
        released.set()
    assert (first.result().status_code, second.status_code) == statuses
    assert quantity(api) == 100


def test_a_request_that_fails_stores_nothing_and_frees_its_key(api, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr("planner.services.running.idempotency.store_answer", lambda *_: 1 / 0)
        assert api("POST", "forecasts", ROWS, headers=KEY).json["status"] == 500
    assert quantity(api) == 450
    assert api("POST", "forecasts", ROWS, headers=KEY).json["changed"]


def test_lists_are_paged(api):
    page = api.get("operators?page=2&page_size=3")
    assert ([one["code"] for one in page["items"]], page["total"]) == (["op4"], 4)
    assert api.get("forecasts?page=2&page_size=1")["items"][0]["cell"] == "B"


@pytest.mark.parametrize(
    ("method", "path", "body", "status", "told"),
    [
        ("PUT", "plant", b"[" * 100_000, 422, "32"),
        ("PUT", "plant", b'{"timezone": ', 422, "JSON"),
        ("PUT", "plant", b"null", 422, "must be an object"),
        ("PUT", "plant", b" " * (50 * 2**20 + 1), 413, "50 MB"),
        ("POST", "plans", b'{"days": 367}', 422, "days: must be from 1 to the limit of 366"),
        ("POST", "plans", b'{"dat": "2100-01-04"}', 422, "did you mean 'date'"),
        ("GET", "plans/2100-02-30", None, 422, "date: must be a real date"),
        ("GET", "plans/2100-01-04", None, 404, "has not been planned"),
        ("GET", "operators?pagesize=3", None, 422, "did you mean 'page_size'"),
        ("GET", "cells/a/balances", None, 404, "did you mean 'A'"),
        ("GET", "forecasts?cell=%00", None, 422, "control character"),
        ("GET", "jobs/99999999999999999999", None, 404, "not found"),
        ("PATCH", "plant", None, 405, "not allowed"),
    ],
    ids=lambda value: str(value[:20]) if isinstance(value, bytes) else None,
)
def test_errors_are_problem_documents(api, method, path, body, status, told):
    response = api(method, path, data=body, content_type="application/json")
    assert (response.status_code, response.mimetype) == (status, "application/problem+json")
    assert response.json["status"] == status and told in response.json["detail"]


@pytest.mark.parametrize(
    ("method", "path", "body", "field"),
    [
        ("DELETE", "operators/op4?dry_run=true", None, "dry_run"),
        ("PUT", "operators/op9?dry_run=true", {"code": "op9", "home": "A", "shift": "day"}, "dry_run"),
        ("POST", "plans?days=7", {}, "days"),
        ("GET", f"plans/{MONDAY}?plan=published", None, "plan"),
        ("POST", "forecasts?bucket=week", ROWS, "bucket"),
        ("DELETE", f"forecasts?from={MONDAY}&to={MONDAY}&cell=A&cell=B", None, "cell"),
        ("DELETE", f"forecasts?from={MONDAY}&to={MONDAY}&cell=A&product=X", None, "product"),
        ("DELETE", f"forecasts?from={MONDAY}&to=2099-01-01", None, "to"),
    ],
)
def test_a_parameter_that_would_have_no_effect_is_refused(api, method, path, body, field):
    before = contents(api.db)
    refused = api(method, path, body)
    assert (refused.status_code, refused.json["errors"][0]["field"]) == (422, field)
    assert contents(api.db) == before


def test_an_option_sent_as_a_form_field_is_refused(api):
    file = BytesIO(f"date,cell,quantity\n{MONDAY},A,1\n".encode())
    refused = api("POST", "imports", data={"file": (file, "demand.csv"), "dry_run": "true"})
    assert (refused.status_code, refused.json["errors"][0]["field"], quantity(api)) == (422, "dry_run", 450)


def test_a_create_only_import_that_waits_as_a_job_fails_if_a_plant_appears(empty_api):
    headers = {"If-None-Match": "*", "Prefer": "respond-async"}
    accepted = empty_api("PUT", "plant", document(timezone="UTC"), headers=headers)
    update(empty_api.db, **document())
    assert empty_api.finish(accepted)["state"] == "failed"
    assert empty_api.get("plant")["timezone"] == "Europe/Paris"
