"""Taking the nearest queued date and planning it, in any process."""

import logging
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from threading import Event, Thread
from typing import Any

from sqlalchemy import Connection
from sqlalchemy.exc import OperationalError

from planner.domain.plant import Plant
from planner.domain.turns import LOOK_BACK, Turns
from planner.services.plans.choices import PlanChoices
from planner.services.plans.planning import Planning
from planner.services.plans.summaries import history_before
from planner.services.running.watching import watched
from planner.store.database import Database
from planner.store.jobs import MOST_ATTEMPTS, urgent_dates
from planner.store.queued_dates import QueuedDate, any_held, free_dates, is_unchanged, update_date
from planner.store.tables.columns import now

log = logging.getLogger(__name__)

_TURNS_S = 0.01
Pulse = Callable[[], object]
"""Called several times a second. It stops the work by raising."""


class _LetGoError(Exception):
    """The date is no longer wanted, or someone else is planning it."""


@dataclass(frozen=True)
class Taker:
    """It takes the dates of one `run`, or else of every job. Helpers share their parent's `holder`."""

    db: Database
    run: str | None
    holder: str
    lease_s: float

    def plan_next(self, pulse: Pulse = lambda: None) -> bool:
        """False if no date is free."""
        if (one := self._take()) is None:
            return False
        outcome: dict[str, Any] = {"open": False}
        if one.attempts <= MOST_ATTEMPTS:
            with self._renewed(one):
                outcome = self._plan(one, pulse)
        with self.db.write() as connection:
            update_date(connection, one, holder=None, **outcome)
        return True

    def _take(self) -> QueuedDate | None:
        with self.db.read() as connection:
            if not free_dates(connection, self.run):
                return None
        with self.db.write() as connection:
            for one in free_dates(connection, self.run)[:1]:
                taken: dict[str, Any] = {"holder": self.holder, "attempts": one.attempts + 1}
                update_date(connection, one, held_until=now() + timedelta(seconds=self.lease_s), **taken)
                return replace(one, **taken)
        return None

    def _plan(self, one: QueuedDate, pulse: Pulse) -> dict[str, Any]:
        def confirm(connection: Connection) -> None:
            if not is_unchanged(connection, one, self.run):
                raise _LetGoError

        def guard(connection: Connection) -> None:
            confirm(connection)
            if one.date in urgent_dates(connection, now()):
                raise _LetGoError

        def progress(*_: object) -> None:
            pulse()

        report = watched(self.db, progress, guard)
        try:
            planned = Planning(self.db, one.actor, report, confirm).one(
                one.date,
                PlanChoices(**one.choices),
                history=lambda plant: _ComingTurns(self.db, plant, one.date, lambda: report("", 0, 1)),
            )
        except _LetGoError:
            return {"attempts": one.attempts - 1}
        except OperationalError:
            raise
        except Exception as error:
            # Whoever asked for the date then plans it, and so meets the error itself.
            log.info("%s is handed back: %r", one.date, error)
            return {"open": False}
        return {"open": False, "revision": planned.stored.revision.revision, "new": planned.new}

    @contextmanager
    def _renewed(self, one: QueuedDate) -> Iterator[None]:
        done = Event()

        def renew() -> None:
            while not done.wait(self.lease_s / 4):
                with suppress(OperationalError), self.db.write() as connection:
                    update_date(connection, one, held_until=now() + timedelta(seconds=self.lease_s))

        Thread(target=renew, name=f"hold-{one.date}", daemon=True).start()
        try:
            yield
        finally:
            done.set()


class _ComingTurns(Sequence[Turns]):
    """The history of a date, which waits for the earlier dates that are being planned.

    A day's search does not read it, and only the naming of people afterwards does. So the searches run side
    by side, and each date is named as if they had run one after another.
    """

    def __init__(self, db: Database, plant: Plant, day: date, pulse: Pulse) -> None:
        self._db, self._plant, self._day, self._pulse = db, plant, day, pulse
        self._turns: list[Turns] | None = None

    def _read(self) -> list[Turns]:
        first, last = self._day - LOOK_BACK, self._day - timedelta(days=1)
        while self._turns is None:
            with self._db.read() as connection:
                if not (self._plant.operators and any_held(connection, first, last)):
                    self._turns = history_before(connection, self._plant, self._day)
                    break
            self._pulse()
            time.sleep(_TURNS_S)
        return self._turns

    def __getitem__(self, index: Any) -> Any:
        return self._read()[index]

    def __len__(self) -> int:
        return len(self._read())
