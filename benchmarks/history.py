"""What a year of history costs a levelled plant of twelve cells: its pages, renaming and anonymising."""

import argparse
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import date, timedelta
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from unittest.mock import patch

import time_machine
from flask.testing import FlaskClient
from sqlalchemy import Connection

from benchmarks.pages import timed
from benchmarks.rig.year import (
    ACTOR,
    DAYS,
    LEVELLED,
    Fortnights,
    clock_at,
    dated_edits,
    import_plant,
    schedule,
)
from planner.domain.calendar import horizon
from planner.domain.plant import Plant
from planner.domain.roster import Absence
from planner.server.factory import create_app
from planner.services.access import tokens as grants
from planner.services.plans.records import list_records
from planner.services.plant.dated_entries import add_absence
from planner.services.plant.edits import scheduled_changes
from planner.services.privacy import anonymising
from planner.services.privacy.renaming import rename_cell
from planner.services.settings import Settings
from planner.store.database import Database, open_database
from planner.store.engine import sqlite_url
from planner.store.wiping import wipe

MONDAY = date(2027, 1, 4)
TODAY = MONDAY + timedelta(days=1)
FORTNIGHTS, CHANGES, CHANGES_TO_COME = 26, 1000, 20
MOST_RATIO, MOST_S = 1.2, 1.0
ROUNDS = 9


def work_the_past(db: Database, work: Fortnights, fortnights: int) -> int:
    """Returns the number of dated changes."""
    pairs = CHANGES * fortnights // FORTNIGHTS // 2
    edits = list(dated_edits(work.plant, pairs))
    for number in range(fortnights):
        first = MONDAY - timedelta(days=DAYS * (fortnights - number))
        own = edits[2 * (pairs * number // fortnights) : 2 * (pairs * (number + 1) // fortnights)]
        with clock_at(work.plant, first - timedelta(days=2), 12):
            schedule(db, own, [day for day in horizon(first, DAYS) if work.plant.shifts_on(day)])
        with clock_at(work.plant, first, 4):
            counts = work.publish(db, first)
        for day, made in counts.items():
            work.count(db, day, made)
    return len(edits)


def work_the_present(db: Database, work: Fortnights, to_come: int) -> None:
    """The fortnight is published, and its Monday has been worked."""
    with clock_at(work.plant, MONDAY, 4):
        dates = [TODAY + timedelta(days=2 * number + 2) for number in range(to_come)]
        schedule(db, list(dated_edits(work.plant, to_come // 2)), dates)
        counts = work.publish(db, MONDAY)
    work.count(db, MONDAY, counts[MONDAY])


def addresses(long_ago: date) -> dict[str, str]:
    return {
        "Day": f"/day/{TODAY}",
        "Yesterday": f"/day/{MONDAY}",
        "A day long past": f"/day/{long_ago}",
        "Week": f"/week?date={TODAY}",
        "Horizon": f"/horizon?date={TODAY}",
        "Cell": f"/cell?code=C01&date={TODAY}",
        "People": "/people",
        "Absences": "/people/absences",
        "Wall": "/wall",
        "The API's plan": f"/api/v1/plans/{TODAY}",
    }


class Visitor:
    def __init__(self, db: Database, plant: Plant, long_ago: date) -> None:
        self._db, self._plant, self._addresses, self._changes = db, plant, addresses(long_ago), 0
        token, secret = grants.create_token(db, ACTOR, ACTOR, "planner")
        self._client: FlaskClient = create_app(db, Settings()).test_client()
        self._client.get(f"/sign-in/{grants.create_link(db, token)}")
        self._client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {secret}"

    def change(self) -> None:
        """An absence beyond the planned dates, which outdates the cached plant and no plan."""
        days, person = divmod(self._changes, len(self._plant.operators))
        day, self._changes = TODAY + timedelta(days=200 + 2 * days), self._changes + 1
        add_absence(self._db, ACTOR, Absence(self._plant.operators[person].code, day, day))

    def cpu_ms(self, page: str) -> float:
        started = time.process_time()
        timed(self._client, self._addresses[page])
        return 1000 * (time.process_time() - started)


def compare_pages(new: Visitor, old: Visitor) -> Iterator[str]:
    """The two take turns, so that a busy spell of the machine slows both. Yields the misses."""
    print(f"\nMilliseconds of CPU, the median of {ROUNDS}. The target is a ratio of at most {MOST_RATIO}.")
    print(f"{'':<16}{'Read again':>27}{'First read after a change':>33}")
    print(f"{'Page':<16}" + f"{'none':>9}{'history':>9}{'ratio':>9}      " * 2)
    for page in addresses(MONDAY):
        again: dict[Visitor, list[float]] = {new: [], old: []}
        first: dict[Visitor, list[float]] = {new: [], old: []}
        for visitor in [new, old] * ROUNDS:
            visitor.change()
            first[visitor].append(visitor.cpu_ms(page))
            again[visitor].append(visitor.cpu_ms(page))
        line = f"{page:<16}"
        for name, times in ((page, again), (f"{page} after a change", first)):
            without, with_history = median(times[new]), median(times[old])
            missed = (ratio := with_history / without) > MOST_RATIO
            line += f"{without:>9.1f}{with_history:>9.1f}{ratio:>9.2f}{' MISS ' * missed:<6}"
            if missed:
                yield name
        print(line.rstrip(), flush=True)


def lock_and_whole_s(db: Database, work: Callable[[], object]) -> tuple[float, float]:
    """The first is the time in write transactions, with their commits, and in rebuilding SQLite's file."""
    held = 0.0

    @contextmanager
    def holding() -> Iterator[None]:
        nonlocal held
        since = time.perf_counter()
        yield
        held += time.perf_counter() - since

    @contextmanager
    def transaction() -> Iterator[Connection]:
        with holding(), begin() as connection:
            yield connection

    begin = db.engine.begin
    with patch.object(db.engine, "begin", transaction), patch.object(anonymising, "wipe", holding()(wipe)):
        started = time.perf_counter()
        work()
        return held, time.perf_counter() - started


def time_recoding(db: Database, plant: Plant) -> Iterator[str]:
    print(f"\nSeconds, with history. The target is under {MOST_S:.0f} s.")
    print(f"{'':<20}{'lock held':>10}{'whole':>9}")
    works: dict[str, Callable[[], object]] = {
        "Rename a cell": lambda: rename_cell(db, ACTOR, plant.cells[0].code, "renamed"),
        "Anonymise a person": lambda: anonymising.anonymise(db, ACTOR, plant.operators[0].code),
    }
    for name, work in works.items():
        held, whole = lock_and_whole_s(db, work)
        print(f"{name:<20}{held:>10.2f}{whole:>9.2f}{' MISS' * (whole >= MOST_S)}")
        if whole >= MOST_S:
            yield name


def measure(new: Database, old: Database, fortnights: int) -> list[str]:
    started, first = time.perf_counter(), MONDAY - timedelta(days=DAYS * fortnights)
    with time_machine.travel(MONDAY - timedelta(days=3)):
        work = Fortnights(import_plant(new))
    work_the_present(new, work, 0)
    with time_machine.travel(first - timedelta(days=3)):
        import_plant(old)
    changes = work_the_past(old, work, fortnights)
    work_the_present(old, work, CHANGES_TO_COME)
    with clock_at(work.plant, TODAY, 9):
        print(
            f"{len(list_records(old, first, TODAY))} dates with a record, {changes:,} dated changes that "
            f"have taken effect and {len(scheduled_changes(old))} to come, on SQLite; "
            f"built in {time.perf_counter() - started:.0f} s",
            flush=True,
        )
        long_ago = MONDAY - timedelta(days=DAYS * ((fortnights + 1) // 2))
        visitors = Visitor(new, work.plant, MONDAY), Visitor(old, work.plant, long_ago)
        return [*compare_pages(*visitors), *time_recoding(old, work.plant)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fortnights", type=int, default=FORTNIGHTS, help="The length of the history.")
    parser.add_argument("--keep", type=Path, help="A new folder to leave the databases in, for profiling.")
    asked = parser.parse_args()
    if not LEVELLED.is_dir():
        print("Skipped: the reference data is not at ../shared/reference.")
        return
    with ExitStack() as stack:
        folder = asked.keep or Path(stack.enter_context(TemporaryDirectory()))
        new, old = (
            stack.enter_context(closing(open_database(sqlite_url(folder / name))))
            for name in ("none.db", "history.db")
        )
        missed = measure(new, old, asked.fortnights)
    if missed:
        sys.exit(f"\nTargets missed: {', '.join(missed)}")


if __name__ == "__main__":
    main()
