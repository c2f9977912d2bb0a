"""Changes of what is stored that are no change of any plan's input."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from sqlalchemy import Connection

from planner.services.horizon.basis import basis_of
from planner.services.plans.kept_pins import answered
from planner.services.plant.reads import require_plant
from planner.store.horizon.levellings import levelled_between, replace_digest, targets_digest
from planner.store.plans import planned_fingerprints, replace_fingerprint
from planner.store.plants import fingerprint_of


@contextmanager
def keeping_fresh(connection: Connection, first: date = date.min, last: date = date.max) -> Iterator[None]:
    """Whatever stood for the input of these dates before the block stands for their input after it."""
    plans = {day: answered(connection, day) for day in planned_fingerprints(connection, first, last)}
    levelled = _of_levellings(connection, first, last)
    yield
    # The targets come first, since their digest is part of a plan's fingerprint.
    for (day, column), new in _of_levellings(connection, first, last).items():
        replace_digest(connection, day, column, levelled[day, column], new)
    for day, old in plans.items():
        if (new := fingerprint_of(connection, day)) != old:
            replace_fingerprint(connection, day, old, new)


def _of_levellings(connection: Connection, first: date, last: date) -> dict[tuple[date, str], str]:
    if not (rows := levelled_between(connection, first, last)):
        return {}
    stored, bases = require_plant(connection, ()), basis_of(connection, [row.date for row in rows]).digests
    digests = {(row.date, "digest"): targets_digest(stored, row.targets) for row in rows}
    return digests | {(day, "basis"): basis for day, basis in bases.items()}
