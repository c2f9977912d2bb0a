"""Another code for a cell or an operator, in all that is stored. No plan goes stale by it."""

from collections import Counter

from sqlalchemy import Connection

from planner.domain.checks import check_code
from planner.domain.errors import ConflictError, refuse
from planner.domain.plant import CODED, Plant
from planner.services.changes.freshness import keeping_fresh
from planner.services.plans.staleness import call_scheduler
from planner.services.plant.reads import get_plant, item_of, require_plant
from planner.store.changes import log_change
from planner.store.database import Database
from planner.store.identity.aliases import add_aliases
from planner.store.identity.log import RENAMED
from planner.store.identity.recoding import Kind, Recoding
from planner.store.identity.references import recode
from planner.store.jobs import open_jobs
from planner.store.plants import note_rewritten
from planner.wording import say

# A code in these says only that it was once typed.
_PASSING = ("changes.", "jobs.", "mappings.")


def rename_cell(db: Database, actor: str, code: str, new_code: str) -> Plant:
    return _rename(db, actor, "cell", code, new_code)


def rename_operator(db: Database, actor: str, code: str, new_code: str) -> Plant:
    return _rename(db, actor, "operator", code, new_code)


def _rename(db: Database, actor: str, kind: Kind, code: str, new_code: str) -> Plant:
    refuse(check_code("code", new_code))
    with db.write() as connection:
        plant = require_plant(connection, ()).plant
        item_of(plant, f"{kind}s", code)
        if new_code != code:
            _refuse_taken(connection, plant, kind, new_code)
            apply_recoding(connection, Recoding(kind, code, new_code, others=other_words(plant, kind, code)))
            if kind == "operator":
                add_aliases(connection, new_code, [code])
            log_change(connection, actor, f"rename {kind}", code + RENAMED + new_code)
        return get_plant(db, ())


def apply_recoding(connection: Connection, recoding: Recoding) -> Counter[str]:
    with keeping_fresh(connection):
        counts = recode(connection, recoding)
        note_rewritten(connection)
    if open_jobs(connection, "plan"):
        # What is being solved now has the old code, and is dropped.
        call_scheduler(connection)
    return counts


def other_words(plant: Plant, kind: Kind, code: str) -> frozenset[str]:
    """The codes of everything else in the plant, and the names of everyone else."""
    coded = ((part, item.code) for part in CODED for item in getattr(plant, part))
    stations = (station.code for cell in plant.cells for station in cell.stations)
    names = (one.name for one in plant.operators if one.name and (kind, code) != ("operator", one.code))
    return frozenset([*(own for part, own in coded if (part, own) != (f"{kind}s", code)), *stations, *names])


def _refuse_taken(connection: Connection, plant: Plant, kind: Kind, code: str) -> None:
    if any(item.code == code for item in getattr(plant, f"{kind}s")):
        raise ConflictError.at("code", say("{code!r} is in use already; choose another", code=code))
    found = recode(connection, Recoding(kind, code, ""), dry_run=True)
    if any(not column.startswith(_PASSING) for column in found):
        raise ConflictError.at(
            "code",
            say("{code!r} was removed, but its history is still stored; choose another", code=code),
        )
