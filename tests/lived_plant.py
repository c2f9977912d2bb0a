"""A small plant with a past, in which one cell and one person are named in every table that can name them."""

import json
from datetime import timedelta
from io import BytesIO

from sqlalchemy import LargeBinary, Text, cast, select
from xlsxwriter import Workbook

from planner.domain.counts import Actual, StockCount
from planner.domain.pins import Pin
from planner.domain.roster import Absence
from planner.files.options import ReadOptions
from planner.files.source import Source
from planner.jobs.runner import run_pending
from planner.services.access import day_links
from planner.services.access.tokens import create_token
from planner.services.counts.recording import record_counts
from planner.services.files.imports import ImportChoices
from planner.services.jobs.queue import queue_import, queue_relayout
from planner.services.plans.day_input import read_day
from planner.services.plans.pins import add_pin
from planner.services.plans.planning import PlanChoices, plan_dates
from planner.services.plans.writing import catch_up
from planner.services.plant.dated_entries import add_absence
from planner.services.plant.relayout import Search
from planner.services.settings import Settings
from planner.services.webhooks.subscriptions import add_webhook
from planner.staffing.checker import check_plan
from planner.store.codes import MARK, unpack
from planner.store.paging import EVERYTHING
from planner.store.plans import find_plan, page_of_revisions
from planner.store.tables import metadata
from planner.store.tokens import insert_token
from tests.small_plant import MONDAY, demand, document, update
from tests.week import at

CELL, CODE, NAME, EARLIER_NAME = "KX9", "zq7", "Opérateur Xylo", "Operator Quartz"
DATES = [MONDAY + timedelta(days=n) for n in range(4)]


def person(**changes):
    dated = {"pace": {CELL: 1}, "restrictions": {CELL: ["P4"]}, "skills_until": {CELL: "2100-06-30"}}
    skills = {CELL: ["P1", "P2", "P3"], "B": "all"}
    return {"code": CODE, "name": NAME, "home": "B", "shift": "day", "skills": skills} | dated | changes


def live(db):
    """Monday lends the person to the cell, on Tuesday they are away, and on Wednesday they lack a skill."""
    plant = json.loads(json.dumps(document()).replace('"A"', f'"{CELL}"'))
    plant["cells"][0] |= {"build_ahead_days": 1, "carry_over": True}
    plant["operators"][1] = person(name=EARLIER_NAME)
    mon, tue, _, thu = DATES
    update(
        db,
        **plant,
        shift_changes=[{"operator": CODE, "date": "2100-01-09", "shift": "day"}],
        downtime=[{"cell": CELL, "from": str(thu), "to": str(thu), "start": "13:00"}],
        overtime=[{"cell": CELL, "date": str(thu), "shift": "day", "minutes": 30}],
    )
    for day, units in zip(DATES[:3], (450, 225, 900), strict=True):
        demand(db, day, **{CELL: units, "B": 450})
    demand(db, thu, B=100)
    add_pin(db, "test", Pin(tue, "assign", CELL, operator=CODE))
    add_pin(db, "test", Pin(thu, "forbid", "B", from_cell=CELL))
    plan_dates(db, EARLIER_NAME, DATES, PlanChoices(publish=True))
    update(db, operators=[person()])
    add_absence(db, NAME, Absence(CODE, tue, tue))
    create_token(db, "test", f"phone of {NAME.upper()}", "viewer")
    add_webhook(db, NAME, "http://127.0.0.1:9/never-called", ["plan.published", "plan.shortfall"])
    day_links.secret_for(db, CODE)
    day_links.revoke(db, "test", CODE)
    day_links.secret_for(db, CODE)
    with db.write() as connection:
        insert_token(connection, NAME, "planner", "secret", subject=f"{CODE}@example.org")
    _run_jobs(db)
    with at("15:00"):
        record_counts(db, "test", [Actual(mon, CELL, 460), StockCount(mon, "cell", CELL, 500)])
    plan_dates(db, NAME, DATES, PlanChoices())
    with at("15:00", 15):
        catch_up(db)


def _run_jobs(db):
    mapped = ReadOptions(values={NAME: CODE}, save_mapping="absences")
    away = f"operator,from,to\n{CODE},2100-02-01,2100-02-02\n"
    for text, reading in ((away, mapped), (f"operator,from,to\n{CODE},{NAME},\n", ReadOptions())):
        queue_import(db, NAME, [Source(f"{CODE}_away.csv", text.encode())], ImportChoices(reading), "admin")
    queue_relayout(db, "test", CELL, Search())
    run_pending(db, Settings())


def workbook(*row):
    with Workbook(file := BytesIO()) as book:
        book.add_worksheet().write_row(0, 0, row)
    return file.getvalue()


def texts(db):
    """Every value of every column as text, by column. Ids are spelt out, and so is JSON, without escapes."""
    found = {}
    with db.read() as connection:
        for column in (column for table in metadata.sorted_tables for column in table.c):
            read = column if isinstance(column.type, LargeBinary) else cast(column, Text)
            values = connection.scalars(select(read).where(column.is_not(None)))
            found[str(column)] = sorted(_spelt(_with_codes(connection, value)) for value in values.all())
    return found


def _with_codes(connection, value):
    return unpack(connection, value.replace("\\u007f", MARK)) if isinstance(value, str) else value


def _spelt(value):
    text = value.decode(errors="replace") if isinstance(value, bytes) else value
    try:
        return json.dumps(json.loads(text), ensure_ascii=False, sort_keys=True) if text[:1] in "[{" else text
    except ValueError:
        return text


def holding(db, *words):
    """The columns in which one of the words is."""
    found = {name: "\n".join(values).casefold() for name, values in texts(db).items()}
    return {name for name, text in found.items() if any(word.casefold() in text for word in words)}


def revisions(db, dates=DATES):
    with db.read() as connection:
        found = (one for day in dates for one in page_of_revisions(connection, day, EVERYTHING).items)
        return [(one.date, one.revision, one.state, one.stale, one.operators, one.shortfall) for one in found]


def breaches(db, dates=DATES):
    """Of each date's latest plan, against what is stored now."""
    with db.read() as connection:
        given = ((read_day(connection, day), find_plan(connection, day).plan) for day in dates)
        return [
            breach
            for day, plan in given
            for breach in check_plan(
                day.plant, day.demand, plan, [pin for pin in day.pins if pin not in plan.pins_set_aside]
            )
        ]
