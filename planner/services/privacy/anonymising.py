"""Taking a person's name and code out of everything stored. Their work stays, under a random code."""

from collections.abc import Iterable
from dataclasses import dataclass
from secrets import token_hex

from sqlalchemy import Connection
from sqlalchemy.exc import OperationalError

from planner.domain.access import Token
from planner.domain.checks import check_code
from planner.domain.errors import BusyError, NotFoundError, refuse, unknown
from planner.domain.plant import Plant
from planner.services.access.tokens import revoke_token
from planner.services.plans.writing import writing
from planner.services.privacy.renaming import apply_recoding, other_words
from planner.store.changes import log_change
from planner.store.codes import ids_of
from planner.store.database import Database, cause_of
from planner.store.dated import forget_reasons
from planner.store.identity.aliases import aliases_of
from planner.store.identity.recoding import Recoding
from planner.store.identity.references import plans_naming, uses_of
from planner.store.identity.traces import drop_traces
from planner.store.marks import get_mark, set_mark
from planner.store.plant_history import forget_person
from planner.store.plants import require_plant
from planner.store.tables.columns import now
from planner.store.tokens import active_tokens
from planner.store.wiping import wipe
from planner.wording import say


@dataclass(frozen=True)
class Person:
    """What is stored of someone. `aliases` are their other names and codes, and `plans` counts revisions.

    The active `tokens` bear their name.
    """

    code: str
    name: str
    aliases: tuple[str, ...]
    in_plant: bool
    plans: int
    absences: int
    plant_version: str
    tokens: tuple[Token, ...] = ()


@dataclass(frozen=True)
class Anonymised:
    """`code` is the new one. The `tokens` bore their name, and are still active."""

    code: str
    plans: int
    imports_dropped: int
    tokens: tuple[Token, ...] = ()


def find_person(db: Database, code: str) -> Person:
    """Someone in the plant, or deleted and still in its history."""
    with db.read() as connection:
        return _find(connection, code)


def anonymise(db: Database, actor: str, code: str, *, revoke: bool = False) -> Anonymised:
    # The search is long, so it is done before the lock is taken.
    person = find_person(db, code)
    with writing(db) as connection:
        stored = require_plant(connection, ())
        if stored.version != person.plant_version:
            person = _find(connection, code)
        recoding = _forgetting(stored.plant, code, (person.name, *person.aliases))
        for token in person.tokens if revoke else ():
            revoke_token(db, actor, token.id)
        if not person.in_plant:
            forget_person(connection, code)
        # Colleagues remember who was away when, so a reason would still be about someone.
        forget_reasons(connection, code)
        dropped = drop_traces(connection, recoding)
        apply_recoding(connection, recoding)
        log_change(connection, recoding.swept(actor), "anonymise operator", recoding.new)
        set_mark(connection, "wipe_due", now())
        db.once_committed(lambda: wipe_if_due(db))
        theirs = {token.id for token in person.tokens}
        active = tuple(token for token in active_tokens(connection) if token.id in theirs)
    return Anonymised(recoding.new, person.plans, dropped, active)


def _forgetting(plant: Plant, code: str, names: Iterable[str]) -> Recoding:
    # A former code may have been given to someone else since.
    aliases = frozenset(filter(None, names)) - set(plant.operator_by_code)
    return Recoding(
        "operator", code, f"anon-{token_hex(4)}", True, aliases, other_words(plant, "operator", code)
    )


def wipe_if_due(db: Database) -> None:
    """Old copies of rows linger in the database's files. The debt is stored, so that no crash cancels it."""
    with db.read() as connection:
        if (due := get_mark(connection, "wipe_due")) is None:
            return
    try:
        cause = None if wipe(db.engine) else say("another program is reading it")
    except OperationalError as error:
        cause = cause_of(error)
    if cause:
        raise BusyError.at(
            "database",
            say(
                "the person is anonymised, but old copies are still in the database's files: {cause}. "
                "The running service tries again by itself",
                cause=cause,
            ),
        )
    with db.write() as connection:
        if get_mark(connection, "wipe_due") == due:
            set_mark(connection, "wipe_due", None)


def _find(connection: Connection, code: str) -> Person:
    refuse(check_code("code", code))
    stored = require_plant(connection, ())
    plant, counts = stored.plant, uses_of(connection, "operator", code)
    known, names = plant.operator_by_code.get(code), set(ids_of(connection, "operator", code).values())
    if not (known or counts):
        raise NotFoundError.at("code", unknown("operator", code, plant.operator_by_code))
    name = known.name if known else ""
    aliases = tuple(sorted((aliases_of(connection, code) | names) - {name, code, ""}))
    swept = _forgetting(plant, code, (name, *aliases)).swept
    return Person(
        code,
        name,
        aliases,
        code in plant.items_to_come("operators"),
        plans_naming(connection, "operator", code),
        counts["absences.operator"],
        stored.version,
        tuple(token for token in active_tokens(connection) if swept(token.name) != token.name),
    )
