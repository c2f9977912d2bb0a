"""What an idle server, a rename and an anonymisation cost, in statements and never in seconds."""

from io import BytesIO

import pytest
from sqlalchemy import select

from planner.jobs.runner import run_pending
from planner.jobs.triggers import queue_due_plans
from planner.services.settings import Settings
from planner.store.tables.columns import now
from planner.store.tables.planning import plans
from tests.history.site import DAY, FRI, MON, THU, TUE, WED, cell, operator, statements, writes
from tests.lived_plant import holding
from tests.week import EARLY

SETTINGS = Settings(horizon_days=5, replan_delay_s=0)
USUAL_STATEMENTS = 13


def tick(db):
    queue_due_plans(db, SETTINGS, now())
    return run_pending(db, SETTINGS)


def documents(db):
    with db.read() as connection:
        return connection.execute(select(plans.c.date, plans.c.revision, plans.c.document)).all()


def test_a_sick_call_that_is_left_unpublished_leaves_the_server_idle(empty_site):
    site = empty_site
    site.start(shifts=[EARLY], cells=[cell(build_ahead_days=2, carry_over=True), cell("B")])
    site.demand({MON: 300, TUE: 450, WED: 500, THU: 450, FRI: 300})
    site.plans(MON, 5, "--publish")
    tick(site.db)
    site.at(MON, "08:00")
    site.run("absence", "add", "op2", "--date", MON)
    assert tick(site.db) and site.get(f"plans/{MON}")["state"] == "draft"
    for day, hour in ((MON, 14), (TUE, 3), (TUE, 15), (WED, 15)):
        for minute in range(3):
            site.at(day, f"{hour:02}:0{minute}")
            tick(site.db)
        revisions = documents(site.db)
        for minute in range(3, 13):
            site.at(day, f"{hour:02}:{minute:02}")
            with statements(site.db) as seen:
                assert tick(site.db) == 0
            assert not writes(seen) and len(seen) <= 2 * USUAL_STATEMENTS
        site.get("jobs")
        for path in (f"plans/{day + DAY}", f"plans/{day + DAY}/published", f"plans/{MON}"):
            with statements(site.db) as seen:
                site.get(path)
            assert not writes(seen) and len(seen) <= USUAL_STATEMENTS, (day, path, len(seen))
        assert documents(site.db) == revisions


@pytest.mark.parametrize(
    ("command", "gone"),
    [(("cell", "rename", "A", "Pumps"), '"A"'), (("operator", "anonymise", "op1", "--yes"), "op1")],
    ids=["rename", "anonymise"],
)
def test_another_code_rewrites_no_plan(site, command, gone):
    site.demand(dict.fromkeys((MON, TUE, WED, THU, FRI), 450))
    site.plans(MON, 5, "--publish")
    site.at(THU, "05:00")
    before = documents(site.db)
    assert gone in site.api("GET", f"plans/{MON}").text
    site.run(*command)
    assert documents(site.db) == before
    for day in (MON, FRI):
        served = site.api("GET", f"plans/{day}/published")
        assert gone not in served.text and not served.json["stale"]


UPLOADS = {
    "in the file's name": ("leave Xylo.csv", f"operator,absent from,absent to\nop7,{TUE},{WED}\n", "done"),
    "spelt another way": (
        "leave.csv",
        f'operator,absent from,absent to\n"XYLO, Op.",{TUE},{WED}\n',
        "failed",
    ),
}


@pytest.mark.mostly_slow(quick=2)
@pytest.mark.parametrize("queued", [True, False], ids=["as a job", "at once"])
@pytest.mark.parametrize("upload", UPLOADS)
def test_anonymising_takes_the_name_out_of_uploads(site, upload, queued):
    name, text, state = UPLOADS[upload]
    site.change(operators=[operator(7, name="Operator Xylo")])
    form, headers = {"file": (BytesIO(text.encode()), name)}, {"Prefer": "respond-async"} if queued else {}
    sent = site.api("POST", "imports", data=form, headers=headers)
    pages = ["/jobs"]
    if queued:
        job = site.api.finish(sent)
        assert job["state"] == state
        pages.append(f"/jobs/{job['id']}")
    else:
        assert sent.status_code == (200 if state == "done" else 422)
    site.send("POST", "operators/op7/anonymise")
    shown = [site.visitor().open(page).text for page in pages] + [
        str(site.get(one)) for one in ("jobs", "changes")
    ]
    assert not any("xylo" in text.lower() for text in shown)
    assert not holding(site.db, "Xylo")
