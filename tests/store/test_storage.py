from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from decimal import Decimal

import pytest
from sqlalchemy.exc import DBAPIError

from planner.balancing.ladder import ladders
from planner.domain.errors import InputError
from planner.domain.roster import Absence
from planner.services.plant.changes import NewInput, change_input
from planner.services.plant.dated_entries import add_absence
from planner.services.plant.reads import all_ladders, get_plant
from planner.store.database import open_database
from planner.store.events import emit, events_after
from planner.store.forecasts import rows_on
from tests.small_plant import GRAPH_CELL, MONDAY, TUESDAY, demand, document, event_types, update

AWKWARD = {
    "code": "Zelle/ü '\"%",
    "name": "=1+1 <b>",
    "efficiency": 0.8333333333333334,
    "priority": 3,
    "max_operators": 2,
    "shifts": ["day"],
    "walking": {"pitch_m": 1.25, "aisle_m": 0, "speed_m_s": 0.9},
    "stations": [
        {"code": "2", "manual_s": 0.001, "machine_s": 20, "after": ["01"], "x_m": -1.5, "y_m": 0},
        {"code": "01", "name": "Press", "manual_s": 7.5, "x_m": 0, "y_m": 2.25},
    ],
    "order": ["01", "2"],
}


def reopened(url):
    with closing(open_database(url)) as db:
        return get_plant(db), all_ladders(db)


def test_a_plant_and_its_ladders_come_back_as_they_went_in(small_db, url):
    stored = update(
        small_db,
        cells=[AWKWARD, GRAPH_CELL],
        closed_dates=["2100-05-01", "2100-01-01"],
        move_at_breaks=True,
        operators=[{"code": "op9", "home": "G", "shift": "day", "skills": {"G": ["b", "a"], "A": []}}],
        absences=[{"operator": "op9", "from": "2100-02-01", "to": "2100-02-03"}],
    ).plant
    plant, found = reopened(url)
    assert plant == stored
    assert found == {cell.code: ladders(cell.line, cell.max_operators) for cell in plant.cells}


def test_changed_and_pruned_rows_are_written(small_db, url):
    cell = {"code": "B", "stations": [{"code": "Q", "manual_s": 9}], "order": ["Q"]}
    operators = [{"code": "op4", "home": "B", "shift": "day"}, {"code": "op1", "home": "B", "shift": "day"}]
    demand(small_db, A=0)
    stored = update(small_db, prune=True, cells=[cell], products=[], neighbours=[], operators=operators).plant
    assert reopened(url) == (stored, {"B": ladders(stored.cells[0].line)})


def test_quantities_keep_their_decimals(small_db):
    demand(small_db, TUESDAY, A="999999999.999999", B="0.1")
    with small_db.read() as connection:
        assert [row.quantity for row in rows_on(connection, TUESDAY)] == [
            Decimal("999999999.999999"),
            Decimal("0.1"),
        ]


def test_writes_made_together_are_undone_together(small_db, url):
    with pytest.raises(ZeroDivisionError), small_db.together():
        update(small_db, timezone="UTC")
        demand(small_db, A=1)
        assert get_plant(small_db).timezone == "UTC"
        raise ZeroDivisionError
    assert get_plant(small_db).timezone == reopened(url)[0].timezone == "Europe/Paris"
    with small_db.read() as connection:
        assert rows_on(connection, MONDAY)[0].quantity == 450


def test_edits_from_several_processes_are_all_kept(small_db, url):
    absences = [Absence(op["code"], day, day) for op in document()["operators"] for day in (MONDAY, TUESDAY)]

    def add(absence):
        with closing(open_database(url)) as own:
            add_absence(own, "test", absence)

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(add, absences))
    assert set(get_plant(small_db).absences) == set(absences)


def test_a_cursor_skips_no_event_of_concurrent_writers(empty_db, url):
    def write(writer):
        with closing(open_database(url)) as own:
            for number in range(25):
                with own.write() as connection:
                    emit(connection, "plan.stale", {"n": [writer, number]})

    seen, writing = [], True
    with ThreadPoolExecutor(4) as pool:
        writers = [pool.submit(write, writer) for writer in range(4)]
        while writing:
            writing = not all(writer.done() for writer in writers)
            with empty_db.read() as connection:
                seen += events_after(connection, seen[-1].cursor if seen else 0, 1000)
    assert sorted(event.data["n"] for event in seen) == [[w, n] for w in range(4) for n in range(25)]


@pytest.mark.slow
def test_a_change_that_was_overtaken_is_prepared_again_without_the_write_lock(small_db, url):
    seen = []

    def prepare(plant):
        seen.append(len(plant.absences))
        # Under the lock, the second of these would wait for ever.
        if len(seen) < 3:
            add_absence(other, "test", Absence(f"op{len(seen)}", MONDAY, MONDAY))
        return NewInput(replace(plant, move_at_breaks=True))

    with closing(open_database(url)) as other:
        plant = change_input(small_db, "test", "edit", prepare).plant
    assert (seen, len(plant.absences), plant.move_at_breaks) == ([0, 1, 2], 2, True)


def test_postgresql_takes_the_lock_back_from_a_writer_that_has_gone_silent(new_postgres, monkeypatch):
    url = new_postgres()
    with closing(open_database(url)) as silent, closing(open_database(url)) as other:
        monkeypatch.setattr("planner.store.engine.BUSY_SECONDS", 1)
        with pytest.raises(DBAPIError), silent.write() as connection:
            monkeypatch.undo()
            emit(connection, "plan.published", {})
            with other.write() as second:
                emit(second, "plan.stale", {})
        assert event_types(other) == ["plan.stale"]


def test_a_writer_sees_the_last_commit_whatever_the_default_isolation(new_postgres):
    url = new_postgres() + "&options=-cdefault_transaction_isolation%3Dserializable"
    with closing(open_database(url)) as db:
        with db.read():
            pass
        with db.write() as connection:
            assert connection.exec_driver_sql("SHOW transaction_isolation").scalar() == "read committed"


@pytest.mark.parametrize("form", ["planner:hush@/name?host={}", "planner@/name?host={}&password=hush"])
def test_no_message_shows_the_password(form, tmp_path):
    with pytest.raises(InputError, match="cannot open") as refused:
        open_database("postgresql://" + form.format(tmp_path))
    assert "hush" not in str(refused.value)
