"""A new code for a cell or an operator."""

from contextlib import closing

import pytest

from planner.domain.errors import ConflictError, InputError, NotFoundError
from planner.domain.roster import Absence
from planner.services.plans.planning import plan_dates
from planner.services.plans.reads import get_plan, get_tally
from planner.services.plans.staleness import refresh
from planner.services.plant.dated_entries import add_absence
from planner.services.plant.edits import remove_item
from planner.services.privacy.renaming import rename_cell, rename_operator
from planner.store.database import open_database
from planner.store.plans import planned_fingerprints
from tests import lived_plant
from tests.lived_plant import CELL, CODE, DATES, breaches, holding, revisions, texts
from tests.small_plant import MONDAY, contents, event_types, plan
from tests.store import formats

HASHES = {
    *(
        "plant.version",
        "plant.closed_through",
        "plant.digest",
        "plans.fingerprint",
        "planned_dates.fingerprint",
    ),
    *("levelled_dates.basis", "levelled_dates.digest"),
}


def look_again(db):
    with db.write() as connection:
        dates = list(planned_fingerprints(connection))
        for day in dates:
            refresh(connection, day)
    return revisions(db, dates)


@pytest.mark.mostly_slow(quick=1)
@pytest.mark.parametrize(
    ("rename", "old", "new", "alike"),
    [
        (rename_cell, CELL, "KY8", ["P1", "X", "day", "1", "the", "op1", "staff"]),
        (rename_operator, CODE, "zr6", ["P1", "B", "day", "1", "added", "absent"]),
    ],
)
def test_a_code_is_followed_everywhere_and_nothing_that_is_spelt_alike(empty_db, rename, old, new, alike):
    db = empty_db
    lived_plant.live(db)
    before, states, events = texts(db), revisions(db), event_types(db)
    # By way of a station's code, a product's, a shift's, a number and words of the planner's own.
    for one, other in zip([old, *alike], [*alike, new], strict=True):
        rename(db, "test", one, other)
    after = texts(db)
    # A file's name and what it held are as they were sent.
    sent = {
        "job_files.name",
        "job_files.content",
        "jobs.errors",
        "jobs.result",
        "changes.action",
        "tokens.subject",
    }
    if rename is rename_operator:
        # Its `values` do not say what kind of code they mean, and B is a cell too.
        sent |= {"mappings.tables", "jobs.arguments"}
    for column in before.keys() - HASHES - sent:
        expected = sorted(text.replace(old, new) for text in before[column])
        if column.startswith(("changes.", "aliases.")):
            assert set(expected) <= set(after[column]), column
        else:
            assert after[column] == expected, column
    assert look_again(db) == states and event_types(db) == events and not breaches(db)
    assert not any(one.new for one in plan_dates(db, "test", DATES))
    assert texts(db)["levelled_dates.horizon"] == before["levelled_dates.horizon"]


@pytest.mark.slow
def test_the_past_names_the_cell_in_every_table_that_can(empty_db):
    lived_plant.live(empty_db)
    assert {name.partition(".")[0] for name in holding(empty_db, CELL)} >= {
        *("actuals", "actual_series", "balances", "cells", "changes", "downtime", "events", "forecasts"),
        *("jobs", "levelled_dates", "neighbours", "records", "operators", "overtime", "pins", "plans"),
        *("plan_summaries", "product_cells", "stations", "stock_counts"),
    }
    rename_cell(empty_db, "test", CELL, "new")
    rename_operator(empty_db, "test", CODE, "op9")
    assert holding(empty_db, CELL) == {"changes.detail"}
    assert not holding(empty_db, CODE) & {"mappings.tables", "jobs.arguments"}


def test_turns_follow_the_person_and_a_later_change_still_outdates_the_plan(small_db):
    plan(small_db, publish=True)
    rename_operator(small_db, "test", "op2", 'o"p\\ %é')
    assert get_tally(small_db, DATES[1]).lent == {'o"p\\ %é': 1}
    rename_operator(small_db, "test", 'o"p\\ %é', "op9")
    assert get_plan(small_db, MONDAY).plan.transfers[0].operator == "op9"
    add_absence(small_db, "test", Absence("op9", MONDAY, MONDAY))
    rename_cell(small_db, "test", "A", "Z")
    assert look_again(small_db)[0][3] is True


@pytest.mark.parametrize(
    ("code", "new", "error", "told"),
    [
        ("op9", "x", NotFoundError, "unknown operator 'op9'"),
        ("op1", " x", InputError, "code: ' x' starts or ends with a space"),
        ("op1", "op2", ConflictError, "code: 'op2' is in use already"),
        ("op1", "op4", ConflictError, "code: 'op4' was removed, but its history is still stored"),
    ],
)
def test_a_code_that_cannot_be_had_is_refused_and_nothing_changes(small_db, code, new, error, told):
    plan(small_db)
    remove_item(small_db, "test", "operators", "op4")
    before = contents(small_db)
    with pytest.raises(error, match=told):
        rename_operator(small_db, "test", code, new)
    rename_operator(small_db, "test", "op1", "op1")
    assert contents(small_db) == before


def test_a_failure_halfway_leaves_the_old_code_everywhere(small_db, monkeypatch):
    plan(small_db)
    before = contents(small_db)
    monkeypatch.setattr("planner.services.privacy.renaming.log_change", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        rename_cell(small_db, "test", "A", "Z")
    assert contents(small_db) == before and not plan(small_db).new


def test_the_first_releases_plain_sentences_and_log_follow(url, tmp_path):
    with closing(open_database(formats.load("0001-roster", url, tmp_path))) as db:
        states = look_again(db)
        for one, other in (("B", "demand"), ("demand", "BB"), ("A", "1"), ("1", "AA")):
            rename_cell(db, "test", one, other)
        rename_operator(db, "test", "op3", "day")
        rename_operator(db, "test", "day", "op33")
        assert look_again(db) == states
        told = "\n".join(texts(db)["plans.document"] + texts(db)["changes.detail"])
    for sentence in (
        r"The pin \"op33 works in BB\" is set aside: cell BB has no demand on 2100-01-07, so it stops.",
        "There is no forecast for AA, G.",
        "With 1 operator at a cycle of 120 s in shift day, the capacity is 225.",
        "Shifts: 2 added (day, night). Cells: 3 added (AA, BB, G)",
        "Neighbours: 2 added (AA–BB, BB–G). Operators: 5 added (op1, op2, op33, op4, op5)",
        "2100-01-04: BB has a crew of 1 in each shift",
        "2100-01-04: nobody transfers from BB to G",
        "2100-01-04: op2 works in AA for part of the shift",
        "Absences: 1 added (op33 2100-01-07)",
    ):
        assert sentence in told
