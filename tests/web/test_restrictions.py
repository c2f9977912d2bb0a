"""Only an admin learns of restrictions, by any route.

Everything is read twice, with the same person barred from one station and then from another. An answer that
tells of the restriction names one of the two more often than it did before.
"""

import re
from contextlib import closing
from io import BytesIO
from zipfile import ZipFile

import pytest

from planner.domain.pins import Pin
from planner.services.access import day_links
from planner.services.access.tokens import create_token
from planner.services.files.exports import EXPORTS
from planner.services.plans.pins import add_pin
from planner.services.plans.reads import get_plan
from planner.services.running.runtime import Runtime
from planner.services.settings import Settings
from planner.store.database import open_database
from tests import roles, small_plant
from tests.small_plant import MONDAY
from tests.web.visitors import Visitor

STATIONS = ("solvent-bath", "heavy-lift")
_CODES = {"operators": "op1", "cells": "C", "products": "X", "shifts": "day"}
_QUERIES = (
    "",
    f"date={MONDAY}&days=1",
    *(f"{key}&date={MONDAY}" for key in ("code=C", "code=op1", "operator=op1")),
)


def restrict(db, station, needed=False):
    """If it is `needed`, cell C has demand, and op1, who alone knows it, is pinned there."""
    small_plant.store(db)
    cell = {"code": "C", "stations": [{"code": code, "manual_s": 30} for code in STATIONS]}
    person = {"code": "op1", "home": "A", "shift": "day", "skills": {"A": "all", "C": "all"}}
    small_plant.update(db, cells=[cell], operators=[person])
    if needed:
        small_plant.update(db, neighbours=[{"cells": ["A", "C"], "minutes": 3}])
        small_plant.demand(db, C=100)
        add_pin(db, "test", Pin(MONDAY, "assign", "C", "op1"))
    small_plant.plan(db, publish=True)
    small_plant.update(db, operators=[person | {"restrictions": {"C": [station]}}])
    small_plant.plan(db, publish=True)
    if needed:
        plan = get_plan(db, MONDAY).plan
        assert {cell.cell: cell.shortfall for cell in plan.cells}["C"] == 100
        assert any("is set aside" in warning for warning in plan.warnings)


def addresses(app, db):
    for rule, method, _ in (*roles.routes(app, "PAGES"), *roles.routes(app, "API")):
        if method == "GET" and not rule.endpoint.startswith(("api_docs.", "board.static", "board.sign_in.")):
            code = next((code for part, code in _CODES.items() if part in rule.rule), "A")
            samples = {"day": MONDAY, "date": MONDAY, "code": code, "what": "plant"}
            samples["secret"] = day_links.secret_for(db, "op1")
            path = rule.build({name: samples.get(name, 1) for name in rule.arguments})[1]
            yield from ((f"{rule.rule}?{query}", f"{path}?{query}") for query in _QUERIES)
    for what, ending in ((what, ending) for what, endings in EXPORTS.items() for ending in endings):
        query = f"format={ending}&date={MONDAY}"
        yield from (
            (one, one) for one in (f"/api/v1/exports/{what}?{query}", f"/data/export?what={what}&{query}")
        )


def text_of(response):
    if not response.data.startswith(b"PK"):
        return response.data.decode(errors="replace")
    with ZipFile(BytesIO(response.data)) as workbook:
        parts = {name: workbook.read(name).decode() for name in workbook.namelist()}
    # A workbook may store each text once, and refer to it by its number.
    texts = re.findall(r"<si>(.*?)</si>", parts.pop("xl/sharedStrings.xml", ""), re.S)
    return re.sub(r't="s"[^>]*><v>(\d+)</v>', lambda found: texts[int(found[1])], "".join(parts.values()))


@pytest.mark.slow
@pytest.mark.parametrize("needed", [False, True])
@pytest.mark.parametrize("role", ["display", "viewer", "planner", "admin"])
def test_no_route_gives_a_restriction_to_anyone_but_an_admin(app, tmp_path, role, needed):
    mentions = []
    for station in STATIONS:
        with closing(open_database(f"sqlite:///{tmp_path / station}.db")) as db:
            app.extensions["planner"] = Runtime(db, Settings())
            restrict(db, station, needed)
            client, bearer = Visitor(app, role).client, create_token(db, "test", "mes", role)[1]
            headers = {"Authorization": f"Bearer {bearer}"}
            read = {name: text_of(client.get(path, headers=headers)) for name, path in addresses(app, db)}
        mentions.append({name: [text.count(one) for one in STATIONS] for name, text in read.items()})
    telling = {name for name, counts in mentions[0].items() if counts != mentions[1][name]}
    if role == "admin":
        exports = (f"/api/v1/exports/plant?format={ending}&date={MONDAY}" for ending in ("json",))
        assert telling >= {"/api/v1/plant?", "/api/v1/operators?", *exports}
    else:
        assert telling == set()


@pytest.mark.parametrize("station", [STATIONS[0], "solvent-bat"])
def test_an_admin_s_upload_and_its_faults_are_not_quoted_to_others(app, db, admin, planner, station):
    restrict(db, STATIONS[1])
    job = admin.upload(roster=f"operator,home,shift,restrictions\nop1,A,day,C: {station}\n")
    assert station in job.text
    bearer = {"Authorization": f"Bearer {create_token(db, 'test', 'mes', 'planner')[1]}"}
    for address in (job.address, "/jobs", f"/api/v1{job.address}", "/api/v1/jobs"):
        answer = planner.client.get(address, headers=bearer)
        assert answer.status_code == 200 and station not in answer.text, address
