"""After anonymising, neither the name nor the code is anywhere."""

import json
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import pytest

from planner.domain.errors import BusyError, NotFoundError
from planner.files.source import Source
from planner.jobs.housekeeping import tidy
from planner.services.access.tokens import create_token, list_changes
from planner.services.files.imports import ImportChoices
from planner.services.jobs.queue import get_job, queue_import
from planner.services.plans.pins import remove_pin
from planner.services.plans.planning import plan_dates
from planner.services.plans.reads import get_plan
from planner.services.plant.edits import remove_item
from planner.services.plant.reads import get_plant
from planner.services.privacy.anonymising import anonymise, find_person
from planner.services.privacy.renaming import rename_operator
from planner.store.database import open_database
from planner.store.paging import EVERYTHING
from tests import lived_plant, small_plant
from tests.lived_plant import CODE, DATES, EARLIER_NAME, NAME, breaches, holding, revisions, texts
from tests.store import formats

WORDS = (CODE, *NAME.split(), "Quartz")


def in_files(db, *words):
    """Of the words, those that the bytes of a SQLite database's files spell, while it is still open."""
    if db.engine.dialect.name != "sqlite":
        return []
    file = Path(db.engine.url.database)
    content = b"".join(one.read_bytes() for one in file.parent.glob(f"{file.name}*")).lower()
    return [w for w in words if any(s.encode().lower() in content for s in (w, json.dumps(w)[1:-1]))]


def test_nothing_is_left_and_the_plans_are_as_good_as_they_were(empty_db):
    db = empty_db
    lived_plant.live(db)
    assert {name.partition(".")[0] for name in holding(db, *WORDS)} >= {
        *(
            "absences",
            "aliases",
            "changes",
            "day_links",
            "events",
            "job_files",
            "jobs",
            "mappings",
            "operators",
            "pins",
        ),
        *("plan_summaries", "plans", "publications", "shift_changes", "tokens", "webhooks"),
    }
    states, found = revisions(db), find_person(db, CODE)
    assert (found.name, found.aliases, found.absences) == (NAME, (EARLIER_NAME,), 2)
    done = anonymise(db, NAME, CODE)
    assert (holding(db, *WORDS), in_files(db, *WORDS)) == (set(), [])
    assert (revisions(db), breaches(db), done.plans) == (states, [], found.plans)
    assert not any(one.new for one in plan_dates(db, "test", DATES))
    assert (texts(db)["day_links.secret"], len(texts(db)["tokens.revoked_at"])) == ([], 1)
    assert get_plant(db).operator_by_code[done.code].name == ""
    assert f"{done.code} is absent on 2100-01-05" in " ".join(get_plan(db, DATES[1]).plan.warnings)


def test_someone_who_was_renamed_and_then_deleted_is_found_by_their_last_code(empty_db):
    db = empty_db
    lived_plant.live(db)
    rename_operator(db, "test", CODE, "wv5")
    remove_pin(db, "test", 1)
    remove_item(db, "test", "operators", "wv5")
    states, found = revisions(db), find_person(db, "wv5")
    assert (found.in_plant, set(found.aliases)) == (False, {CODE, NAME, EARLIER_NAME})
    anonymise(db, "test", "wv5")
    assert (holding(db, "wv5", *WORDS), in_files(db, "wv5", *WORDS), revisions(db)) == (set(), [], states)
    with pytest.raises(NotFoundError, match="code: unknown operator 'wv5'"):
        anonymise(db, "test", "wv5")


def test_only_uploads_that_may_name_the_person_are_dropped(small_db):
    contents = [
        b"operator,from,to\nOP2,2100-02-01,2100-02-01\n",
        "op2".encode("utf-16"),
        lived_plant.workbook("op2"),
        b"date,cell,quantity\n2100-01-05,A,10\n",
    ]
    small_plant.update(small_db, operators=[{"code": "op2", "name": NAME, "home": "B", "shift": "day"}])
    jobs = [queue_import(small_db, "test", [Source("f", one)], ImportChoices(), "admin") for one in contents]
    assert anonymise(small_db, "test", "op2").imports_dropped == 3
    after = [get_job(small_db, job.id) for job in jobs]
    assert [job.state for job in after] == ["failed"] * 3 + ["queued"]
    assert "send them again" in after[0].errors[0]["detail"]
    assert texts(small_db)["job_files.content"] == [contents[-1].decode()]


@pytest.mark.parametrize("code", ["1", "A", "P1", "day", "revision"])
def test_a_code_that_is_also_something_else_takes_only_the_person_with_it(small_db, code):
    rename_operator(small_db, "test", "op2", code)
    twin = {"code": f"{code}-b", "name": "Operator 2", "home": "B", "shift": "day"}
    small_plant.update(small_db, operators=[twin])
    create_token(small_db, "test", f"{code}-b", "viewer")
    before = small_plant.plan(small_db, publish=True).stored.plan
    new = anonymise(small_db, "test", code).code
    after, log = (
        get_plan(small_db, DATES[0]).plan,
        [one["detail"] for one in list_changes(small_db, EVERYTHING).items],
    )
    assert [one.explanation for one in after.cells] == [one.explanation for one in before.cells]
    assert ([move.operator for move in after.transfers], breaches(small_db, DATES[:1])) == ([new], [])
    assert {"2100-01-04 revision 1", f"1: {code}-b, viewer", f"Operators: 1 added ({code}-b)"} <= set(log)
    assert f"{new} → {new}" in log
    assert get_plant(small_db).name_of(f"{code}-b") == "Operator 2"


def test_the_first_releases_database_forgets_too(url, tmp_path):
    with closing(open_database(formats.load("0001-roster", url, tmp_path))) as db:
        names = {person.code: person.name for person in get_plant(db).operators}
        words = [*names, *filter(None, names.values())]
        assert len(words) > len(names)
        for code in names:
            anonymise(db, "test", code)
        assert (holding(db, *words), in_files(db, *words)) == (set(), [])


@pytest.mark.slow
def test_a_reader_that_holds_the_old_pages_is_reported_and_the_wipe_is_made_up_for(tmp_path, monkeypatch):
    monkeypatch.setattr("planner.store.wiping._READERS_SECONDS", 0)
    file = tmp_path / "planner.db"
    with closing(open_database(f"sqlite:///{file}")) as db:
        small_plant.store(db)
        with closing(sqlite3.connect(file)) as reader:
            reader.execute("BEGIN")
            reader.execute("SELECT * FROM operators").fetchall()
            with pytest.raises(BusyError, match="is anonymised, but old copies are still"):
                anonymise(db, "test", "op2")
            reader.rollback()
            assert (holding(db, "op2"), in_files(db, "op2")) == (set(), ["op2"])
            tidy(db, datetime.now(UTC))
            assert not in_files(db, "op2", "Operator 2")
