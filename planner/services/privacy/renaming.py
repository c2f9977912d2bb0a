"""Another code for a cell or an operator, in all that is stored. No plan goes stale by it."""

from datetime import timedelta

from sqlalchemy import Connection

from planner.domain.checks import check_code
from planner.domain.errors import ConflictError, refuse
from planner.domain.plant import CODED, Plant
from planner.domain.update import item_to_come
from planner.services.plans.staleness import keeping_fresh
from planner.services.plans.writing import writing
from planner.services.plant.reads import get_plant
from planner.store.changes import log_change
from planner.store.codes import CodeKind
from planner.store.database import Database
from planner.store.identity.aliases import add_aliases
from planner.store.identity.recoding import RENAMED, Recoding
from planner.store.identity.references import plans_naming, recode, uses_of, was_in_plant
from planner.store.jobs import open_jobs
from planner.store.marks import call_scheduler
from planner.store.plans import set_recoded
from planner.store.plants import note_rewritten, require_plant
from planner.wording import say

# Entries often correct the last few dates, and undoing one must still clear a plan's mark.
_KEPT_FRESH = timedelta(weeks=1)


def rename_cell(db: Database, actor: str, code: str, new_code: str) -> Plant:
    return _rename(db, actor, "cell", code, new_code)


def rename_operator(db: Database, actor: str, code: str, new_code: str) -> Plant:
    return _rename(db, actor, "operator", code, new_code)


def _rename(db: Database, actor: str, kind: CodeKind, code: str, new_code: str) -> Plant:
    refuse(check_code("code", new_code))
    with writing(db) as connection:
        plant = require_plant(connection, ()).plant
        item_to_come(plant, f"{kind}s", code)
        if new_code != code:
            _refuse_taken(connection, plant, kind, new_code)
            apply_recoding(connection, Recoding(kind, code, new_code, others=other_words(plant, kind, code)))
            if kind == "operator":
                add_aliases(connection, new_code, [code])
            log_change(connection, actor, f"rename {kind}", code + RENAMED + new_code)
        return get_plant(db, ())


def apply_recoding(connection: Connection, recoding: Recoding) -> None:
    since = require_plant(connection, ()).present - _KEPT_FRESH
    set_recoded(connection, since - timedelta(days=1))
    with keeping_fresh(connection, since):
        recode(connection, recoding)
        note_rewritten(connection)
    if open_jobs(connection, "plan"):
        # What is being solved now has the old code, and is dropped.
        call_scheduler(connection)


def other_words(plant: Plant, kind: CodeKind, code: str) -> frozenset[str]:
    """The codes of everything else in the plant, and the names of everyone else."""
    coded = ((part, item.code) for part in CODED for item in getattr(plant, part))
    stations = (station.code for cell in plant.cells for station in cell.stations)
    names = (one.name for one in plant.operators if one.name and (kind, code) != ("operator", one.code))
    return frozenset([*(own for part, own in coded if (part, own) != (f"{kind}s", code)), *stations, *names])


def _refuse_taken(connection: Connection, plant: Plant, kind: CodeKind, code: str) -> None:
    if code in plant.items_to_come(f"{kind}s"):
        raise ConflictError.at("code", say("{code!r} is in use already; choose another", code=code))
    # An id alone says only that the code was once typed.
    used = uses_of(connection, kind, code).keys() - {"codes.item"}
    if used or was_in_plant(connection, kind, code) or plans_naming(connection, kind, code):
        raise ConflictError.at(
            "code", say("{code!r} was removed, but its history is still stored; choose another", code=code)
        )
