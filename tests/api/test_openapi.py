import re
from contextlib import suppress
from datetime import timedelta
from http import HTTPStatus

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis.errors import Unsatisfiable
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_headers_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from planner.api import examples
from planner.server.factory import create_app
from planner.services.running.health import beat
from planner.services.settings import Settings

CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_headers_conformance,
    response_schema_conformance,
]


@pytest.fixture
def served(empty_api, monkeypatch):
    """The document's own examples, planned and published. No worker runs, so no webhook is ever called."""
    api = empty_api
    api("PUT", "plant", examples.PLANT)
    api("PUT", "plant", {"costs": {"overtime_hour": 40}})
    api("POST", "forecasts", examples.FORECAST)
    api("POST", "imports?save_mapping=1", data=f"date,cell,quantity\n{examples.DATE},B,0")
    api("POST", "pins", examples.PIN)
    api("PUT", "plant?valid_from=2199-01-01", {"move_at_breaks": not examples.PLANT.get("move_at_breaks")})
    api("POST", "webhooks", {"url": "http://127.0.0.1:9/never-called"})
    api.finish(api("POST", "plans", {"date": examples.DATE, "publish": True}))
    monkeypatch.setattr("planner.services.running.health._SILENCE", timedelta(hours=1))
    beat(api.db)
    return api


def operations(api):
    schema = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", api.app)
    schema.validate()
    schema.config.generation.update(modes=list(schemathesis.GenerationMode), with_security_parameters=False)
    found = [result.ok() for result in schema.get_all_operations()]
    # Reads first and the deletion of the plant's own items last, so that each finds what it refers to.
    methods = ["get", "post", "put", "delete"]
    return sorted(found, key=lambda one: (methods.index(one.method.lower()), one.path.endswith("{code}")))


def example_case(operation):
    raw = operation.definition.raw
    content = raw.get("requestBody", {}).get("content", {})
    media = next((media for media in content if media in ("application/json", "text/csv")), None)
    body = {"body": content[media]["example"], "media_type": media} if media else {}
    return operation.Case(
        path_parameters={p.name: p.definition["example"] for p in operation.path_parameters},
        query={p.name: p.definition["schema"]["example"] for p in operation.query if p.is_required},
        **body,
    )


def test_the_example_of_every_operation_is_accepted_and_answered_as_documented(served):
    headers = {"Authorization": f"Bearer {served.tokens['admin']}"}
    # These take away the codes that the other examples use, so test_identity.py tries them.
    # A swap and a changed pin need the plant as it was, so tests/floor tries those.
    # Applying and undoing a cover need a job that has found one, so tests/cover tries those.
    elsewhere = (
        "POST /api/v1/covers",
        "/covers/{id}",
        "/rename",
        "/anonymise",
        "/swaps",
        "PUT /api/v1/pins/{id}",
    )
    for operation in (one for one in operations(served) if not one.label.endswith(elsewhere)):
        response = example_case(operation).call_and_validate(headers=headers, checks=CHECKS)
        # Deleting the example cell, product or shift is rightly refused while the rest refers to it.
        allowed = (200, 201, 202, 204, 409) if operation.method.lower() == "delete" else (200, 201, 202, 204)
        assert response.status_code in allowed, (operation.label, response.text)


@pytest.mark.slow
@pytest.mark.parametrize("mode", list(schemathesis.GenerationMode))
def test_generated_requests_meet_no_server_error_and_no_breach_of_the_schema(served, mode):
    headers = {"Authorization": f"Bearer {served.tokens['admin']}"}
    sent = []
    for operation in operations(served):
        if operation.label == "DELETE /api/v1/tokens/{id}":
            continue

        @given(case=operation.as_strategy(generation_mode=mode))
        @settings(max_examples=6, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
        def fuzz(case):
            sent.append(case.call_and_validate(headers=headers, checks=CHECKS).status_code)

        # An operation that takes nothing has no invalid request.
        with suppress(Unsatisfiable):
            fuzz()
    assert len(sent) > 200 and 401 not in sent


def test_the_docs_page_loads_only_from_this_server(served):
    page = served("GET", "docs", role=None)
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    links = [link for link in re.findall(r'(?:src|href)="([^"]+)"', page.text) if link != "data:,"]
    assert [served("GET", link, role=None).status_code for link in links] == [200] * 4


def test_every_reference_resolves_whatever_python_calls_the_statuses(served, monkeypatch):
    monkeypatch.setattr(HTTPStatus(422), "phrase", "Unprocessable Content")
    answer = create_app(served.db, Settings()).test_client().get("/api/v1/openapi.json")
    for kind, name in set(re.findall(r"#/components/(\w+)/(\w+)", answer.text)):
        assert name in answer.json["components"][kind]
    assert served("GET", "plans/soon").json["title"] == "Unprocessable Entity"
